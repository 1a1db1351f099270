/* Zones break the convexity on which the ramp programme rests. For a schedule it is enough to
 * choose a stretch between zones for each period, near a plan that ignored them, and plan again in
 * those. */
#include "solver/auto/units/plan-private.h"

/* The stretch nearest to `wanted` that meets `reachable`, as low:high. */
static StkPoint stretch_near(const StkGenerator *unit, double wanted, StkPoint reachable)
{
    double power = fmin(fmax(wanted, reachable.x), reachable.y);
    const StkPoint *inside = stk_zone_around(unit, power);
    if (inside) {
        gboolean nearer_above = inside->y - power < power - inside->x;
        gboolean above = inside->x < reachable.x || (nearer_above && inside->y <= reachable.y);
        power = above ? inside->y : inside->x;
    }
    StkPoint stretch = {-INFINITY, INFINITY};
    for (const StkPoint *zone = unit->zones; zone < unit->zones + unit->n_zones; zone++) {
        if (2 * power > zone->x + zone->y)
            stretch.x = zone->y;
        else
            stretch.y = fmin(stretch.y, zone->x);
    }
    return stretch;
}

static void choose_stretches(StkPlanner *planner, StkPlan plan)
{
    const StkUnitModel *unit = planner->unit;
    const StkGenerator *data = unit->data;
    StkPoint before = {data->initial_power, data->initial_power};
    for (int t = 0; t < planner->problem->n_periods; t++) {
        StkPoint reachable = {data->pmin[t], data->pmax[t]};
        if (!plan.on[t] || stk_starts_at(unit, plan.on, t))
            reachable.y = fmin(reachable.y, data->startup_limit);
        else
            reachable = (StkPoint){fmax(reachable.x, before.x - unit->fall),
                                   fmin(reachable.y, before.y + unit->rise)};
        StkPoint stretch = planner->stretches[t] = stretch_near(data, plan.power[t], reachable);
        before = (StkPoint){fmax(stretch.x, reachable.x), fmin(stretch.y, reachable.y)};
    }
}

void stk_plan_out_of_zones(StkPlanner *planner, StkPlan plan)
{
    gboolean trespasses = FALSE;
    for (int t = 0; t < planner->problem->n_periods; t++)
        trespasses |= plan.on[t] && stk_zone_around(planner->unit->data, plan.power[t]);
    if (!trespasses)
        return;
    g_autofree StkPoint *stretches = g_new0(StkPoint, planner->problem->n_periods);
    planner->stretches = stretches;
    choose_stretches(planner, plan);
    stk_plan_with_ramps(planner, plan);
    stk_plan_reserves(planner, plan);
    planner->stretches = NULL;
}
