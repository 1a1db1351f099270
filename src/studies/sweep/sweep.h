/* Solving a case at every point of a grid of inputs. A piece is one point's packed run.
 *
 * The grid is cut into chains of neighbouring points, in which each point starts from the one
 * before. The chains depend on the grid alone, and so neither threads nor parts change a result. */
#pragma once

#include "studies/kind.h"
#include "studies/sweep/variation.h"

typedef struct {
    StkRecord record;
    char *vary; /* a variation on each line */
} StkSweepParameters;

extern const StkStudyKind stk_sweep_kind;

/* The plan's data. Points are numbered with the last variation changing fastest. */
typedef struct {
    const StkCase *input;
    StkOptions *options;
    GPtrArray *variations; /* StkVariation */
    int n_points;
} StkSweepGrid;

/* The answer's figures. */
typedef struct {
    const StkSweepGrid *grid;
    const StkRun **runs; /* per point, borrowed from the answer; NULL if it is not solved */
} StkSweep;

typedef enum {
    STK_SWEEP_VALUE,
    STK_SWEEP_COST,
    STK_SWEEP_PROFIT,
    STK_SWEEP_FUEL_MIX,
    STK_SWEEP_CO2,
    STK_SWEEP_STARTS,
    STK_SWEEP_ITERATIONS,
} StkSweepFigure;

const char *stk_sweep_value(const StkSweepGrid *grid, int point, int variation);
/* "CO₂ price = 80 €/t; Demand × 1.1", without the variation `omitted` unless that is -1. */
char *stk_sweep_label(const StkSweepGrid *grid, int point, int omitted);

/* The members of the kind that are in other files. They leave out the points that have no run. */
void stk_sweep_describe(StkAnswer *answer);
char *stk_sweep_to_json(const StkAnswer *answer);
void stk_sweep_add_sheets(const StkAnswer *answer, GPtrArray *sheets);
/* The figure against the last variation, with a line for each combination of the others. */
StkChart *stk_sweep_chart_new(const StkAnswer *answer, int figure);
