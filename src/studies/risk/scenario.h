/* The problem that one draw poses. It is the run's own with some arrays replaced, so the solver's
 * dispatch and the checker take it like any other. docs/risk.md says what each change is for. */
#pragma once

#include "model/run.h"
#include "studies/risk/events.h"

/* What all draws of one schedule have in common. */
typedef struct {
    const StkRun *run; /* valid */
    double unserved_price;
    double borrowing_price; /* per MWh by which a store or a reservoir ends too low */
    gboolean recommits;
} StkStakes;

/* Each step gives up more than the one before, and is tried if that has no dispatch. */
typedef enum {
    STK_EASE_NOTHING,
    STK_EASE_SURPLUS, /* power that nothing can take is thrown away, which breaks no rule */
    STK_EASE_LIMITS,  /* limits, line ratings, prohibited zones and least powers give way */
    STK_EASE_RAMPS,
    STK_N_EASES,
} StkEase;

typedef struct {
    StkProblem problem; /* not counted by references, so no run can be made of it */
    const StkProblem *planned;
    const StkStakes *stakes;
    const StkEvents *events;
} StkScenario;

/* The highest cost of a MWh that any unit or import has. */
double stk_dearest_energy(const StkProblem *problem);

/* For dispatching the commitment `on`, in which failed units are off. Borrows its arguments. */
StkScenario *stk_scenario_new(const StkStakes *stakes, const StkEvents *events, const guint8 *on,
                              StkEase ease);
/* For choosing a commitment with the events known. */
StkScenario *stk_scenario_new_open(const StkStakes *stakes, const StkEvents *events, StkEase ease);
void stk_scenario_free(StkScenario *scenario);

/* The checker's verdict on the week, with the stores valued as in the run. `borrowed` gets the cost
 * of ending them too low. */
StkVerdict *stk_scenario_check(const StkScenario *scenario, const StkSchedule *schedule,
                               double *borrowed);

/* The least and the most that a unit can give in each period of its commitment `on`, and 0 while it
 * is off. `out` is its row of failures. */
void stk_unit_reach(const StkProblem *planned, int index, const guint8 *on, const guint8 *out,
                    double *low, double *high);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkScenario, stk_scenario_free)
