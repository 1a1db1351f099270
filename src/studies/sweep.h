/* Solving a case at every point of a grid of inputs. */
#pragma once

#include "chart/chart.h"
#include "solver/solve.h"
#include "studies/variation.h"

/* Points are numbered with the last variation changing fastest. */
typedef struct {
    StkCase *input;
    StkOptions *options;
    GPtrArray *variations; /* StkVariation */
    int n_points;
    StkRun **runs; /* per point; NULL until it has been solved */
} StkSweep;

/* Called after each point, from any thread, one call at a time. */
typedef void (*StkSweepFunc)(int done, int total, gpointer user_data);

/* Copies the case and the options, and keeps a reference to `variations`. Fails, naming the point,
 * unless every point is a valid case that its method can solve. */
StkSweep *stk_sweep_new(const StkCase *input, const StkOptions *options, GPtrArray *variations,
                        GError **error);
void stk_sweep_free(StkSweep *sweep);

/* Which of its values a variation has at a point. */
int stk_sweep_value_index(const StkSweep *sweep, int point, int variation);
const char *stk_sweep_value(const StkSweep *sweep, int point, int variation);
/* "co2_price=80, demand*=1.1", without the variation `omitted` unless that is -1. */
char *stk_sweep_label(const StkSweep *sweep, int point, int omitted);

/* Solves the points that have no run yet, each with a proved bound, on all cores. If cancelled, it
 * keeps those that were finished. `on_point` may be NULL.
 *
 * The grid is cut into chains of neighbouring points. Each point of a chain starts from the one
 * before, and the chains do not depend on the threads or on each other, so neither do the results.
 */
gboolean stk_sweep_run(StkSweep *sweep, GCancellable *cancellable, StkSweepFunc on_point,
                       gpointer user_data, GError **error);
/* The point from whose run this one starts; -1 for the first of a chain. */
int stk_sweep_neighbour(const StkSweep *sweep, int point);

/* These leave out the points that have no run. */
char *stk_sweep_to_json(const StkSweep *sweep);
char *stk_sweep_to_csv(const StkSweep *sweep);

typedef enum {
    STK_SWEEP_VALUE,
    STK_SWEEP_COST,
    STK_SWEEP_PROFIT,
    STK_SWEEP_CO2,
    STK_SWEEP_STARTS,
    STK_SWEEP_ITERATIONS,
    STK_SWEEP_FUEL_MIX,
} StkSweepFigure;

extern const StkChoice stk_sweep_figure_choices[];

/* The figure against the last variation, with a line for each combination of the others. */
StkChart *stk_sweep_chart_new(const StkSweep *sweep, StkSweepFigure figure);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSweep, stk_sweep_free)
