/* What the programmes see of fuel prices, reserve products and a unit that holds no reserve: each
 * is a convex function of output, which is added to the period's cost. */
#include "solver/auto/units/plan-private.h"

#include <string.h>

StkOffer *stk_planner_offers(StkPlanner *planner)
{
    return planner->offers;
}

void stk_add_charge(StkPlanner *planner, int t)
{
    StkFunction *sum = &planner->scratch;
    stk_function_add(sum, planner->costs[t], &planner->charge);
    StkFunction free = planner->charged[t];
    planner->charged[t] = *sum;
    planner->costs[t] = &planner->charged[t];
    *sum = free;
}

void stk_planner_end_offers(StkPlanner *planner, const StkUnitModel *unit)
{
    planner->unit = unit;
    planner->standby_income = 0;
    planner->costs = unit->costs;
}

/* No less than running in period `t` can gain, but for its awards. */
static inline double most_gain(StkPlanner *planner, int t)
{
    const StkUnitModel *unit = planner->unit;
    const StkOffer *offer = &planner->offers[t];
    double pmin = unit->data->pmin[t];
    double pmax = unit->data->pmax[t];
    double margin = offer->power - unit->least_rate;
    double bonus = MAX(offer->first_bonus, offer->last_bonus);
    return MAX(margin * pmin, margin * pmax) + MAX(offer->reach, 0) * pmax +
           MAX(bonus, offer->bonus);
}

gboolean stk_no_run_pays(StkPlanner *planner)
{
    const StkUnitModel *unit = planner->unit;
    if (isnan(unit->least_rate) || planner->switch_price < 0 || planner->costs != unit->costs)
        return FALSE;
    double *from_awards =
        memset(planner->by_period, 0, sizeof(double) * planner->problem->n_periods);
    stk_add_award_gains(planner, from_awards);
    double best_run = -INFINITY;
    for (int t = 0; t < planner->problem->n_periods; t++) {
        double start = unit->least_start_cost + planner->offers[t].start_price;
        best_run = MAX(best_run, -start) + most_gain(planner, t) + from_awards[t];
        if (!(best_run <= 0) || planner->offers[t].fuel_price < 0)
            return FALSE;
    }
    return TRUE;
}

void stk_add_charges(StkPlanner *planner)
{
    const StkProblem *problem = planner->problem;
    const StkUnitModel *unit = planner->unit;
    const StkGenerator *data = unit->data;
    if (!unit->has_charges || planner->costs == planner->charged_costs)
        return;
    planner->costs =
        memcpy(planner->charged_costs, unit->costs, sizeof(StkFunction *) * problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        StkOffer *offer = &planner->offers[t];
        offer->start_price +=
            (data->start_fuel_cost[t] + offer->fuel_price * data->start_fuel) / problem->step;
        if (offer->fuel_price != 0) {
            stk_function_clip(&planner->charge, &unit->burn, -INFINITY, INFINITY, 0);
            stk_function_scale(&planner->charge, offer->fuel_price, (StkPiece){0});
            stk_add_charge(planner, t);
        }
        if (!data->holds_reserve && offer->reach > 0) {
            stk_describe_reach_income(&planner->charge, offer, data->pmin[t], data->pmax[t]);
            stk_add_charge(planner, t);
            offer->reach = 0;
        }
    }
    stk_charge_for_awards(planner);
}
