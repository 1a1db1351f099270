/* One unit, prepared for being planned many times. All of `auto` counts money per hour of a period:
 * a start costs its price divided by the step. */
#pragma once

#include "solver/auto/units/pieces.h"
#include "solver/system/system.h"
#include "solver/unit-rules.h"

/* A reserve product that a unit may hold. */
typedef struct {
    int product;
    int place;  /* in a plan's awards */
    double cap; /* MW of it and of the quicker ones together, while the unit runs */
    gboolean while_off;
} StkHeldProduct;

typedef struct {
    const StkGenerator *data;
    int index;
    double size;                        /* its greatest output */
    int min_up, min_down, initial_hold; /* periods */
    gboolean begins_on;
    gboolean ramped;            /* whether a ramp limit can bind */
    gboolean ramp_caps_reserve; /* whether it does so when the unit sits at its minimum */
    double rise, fall;          /* finite */

    /* By period. Where reserve is sold, the share `call` of the cost falls on the reach. */
    const StkFunction **costs, **called_costs;
    double call;
    GPtrArray *functions; /* owns those; NULL in a stage */
    StkFunction burn;
    const double *standby; /* by period, as in the system */
    gboolean has_charges;  /* whether fuel or reserve can add to the cost of its output or starts */
    StkHeldProduct *held[2]; /* by StkDirection, the quickest first */
    int n_held[2];
    gboolean stands_by; /* whether it may hold any while off */

    /* By periods off. The last item holds from there on, and is never above the true cost. */
    double *start_cost;
    int cold_lag;
    double *first_start_cost; /* by period, for a unit that begins off */
    double start_cost_spread; /* the dearest less the cheapest */
    gboolean start_cost_rises;
    double stop_cost;
    gboolean switches_cost; /* whether no start or stop earns money */

    /* No MWh and no start costs less. NAN unless the unit could stay off and would earn nothing. */
    double least_rate, least_start_cost;

    /* In a stage of the horizon: what it costs to begin and to end in each state of states.h, or
     * NULL at an end of the horizon. Entering off is counted in `first_start_cost`, and in
     * `idle_price` if the unit stays off. */
    double *entry_prices, *exit_prices;
    double idle_price;
    double switch_price; /* for the whole's limit on switches */

    int twin;    /* the first unit identical to this one, perhaps itself */
    int n_twins; /* counting itself; 0 unless it is that first */
} StkUnitModel;

StkUnitModel *stk_unit_models_new(const StkSystem *system);
/* For a stage whose system begins in period `first` of the whole. They borrow from `whole`. */
StkUnitModel *stk_unit_models_for_stage(const StkUnitModel *whole, const StkSystem *system,
                                        int first);
void stk_unit_models_free(StkUnitModel *models, int count);

int stk_count_switches(const StkUnitModel *unit, const guint8 *on, int n_periods);

static inline gboolean stk_starts_at(const StkUnitModel *unit, const guint8 *on, int t)
{
    return on[t] && !(t > 0 ? on[t - 1] : unit->begins_on);
}
