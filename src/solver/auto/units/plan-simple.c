/* The programme for a unit whose ramps never bind: each period's output is chosen alone, and only
 * the first and last period of a run differ from the rest. */
#include "solver/auto/units/plan-private.h"

#include <string.h>

/* The best output with no upper limit but the unit's own. */
static inline double best_output(const StkFunction *cost, const StkOffer *offer, double low,
                                 double high)
{
    const StkPiece *piece = cost->pieces;
    const StkPiece *last = piece + cost->count - 1;
    double from = low;
    while (piece < last &&
           piece->linear + (2 * piece->square + offer->power_fade) * piece->end < offer->power) {
        from = MAX(from, piece->end);
        piece++;
    }
    double gain = offer->power - piece->linear;
    double curvature = 2 * piece->square + offer->power_fade;
    double at = curvature > 0 ? gain / curvature : (gain > 0 ? high : from);
    at = MAX(at, from);
    return MIN(at, high);
}

static inline double output_value(const StkFunction *cost, const StkOffer *offer, double power)
{
    return stk_function_at(cost, power) - (offer->power - offer->power_fade * power / 2) * power;
}

/* The better edge of the zone that holds `power`, if one does; NAN if neither is in range. */
static double leave_zones(const StkPlanner *planner, int t, double power, double low, double high)
{
    const StkOffer *offer = &planner->offers[t];
    const StkPoint *zone = stk_zone_around(planner->unit->data, power);
    if (!zone)
        return power;
    gboolean below = zone->x >= low - STK_POINT_SLACK;
    if (zone->y > high + STK_POINT_SLACK)
        return below ? zone->x : NAN;
    gboolean cheaper = output_value(planner->costs[t], offer, zone->x) <=
                       output_value(planner->costs[t], offer, zone->y);
    return below && cheaper ? zone->x : zone->y;
}

/* NAN if the unit cannot run under `limit`. */
static inline double limited_output(const StkPlanner *planner, int t, double limit)
{
    const StkGenerator *data = planner->unit->data;
    if (limit < data->pmin[t] - STK_POINT_SLACK)
        return NAN;
    double power = MIN(planner->by_period[t], limit);
    if (data->n_zones == 0)
        return power;
    return leave_zones(planner, t, power, data->pmin[t], MIN(limit, data->pmax[t]));
}

static inline double limited_reach(const StkPlanner *planner, int t, double limit)
{
    double pmax = planner->unit->data->pmax[t];
    return planner->problem->ramp_limits_reserve ? MIN(pmax, limit) : pmax;
}

static inline double period_value(const StkPlanner *planner, int t, StkCeiling limit)
{
    const StkOffer *offer = &planner->offers[t];
    double power = limited_output(planner, t, limit.power);
    if (isnan(power))
        return INFINITY;
    return output_value(planner->costs[t], offer, power) -
           stk_reach_income(offer, limited_reach(planner, t, limit.reach));
}

static inline StkRunValues period_values(StkPlanner *planner, int t)
{
    const StkGenerator *data = planner->unit->data;
    const StkOffer *offer = &planner->offers[t];
    if (data->forced[t] == STK_FORCED_OFF)
        return (StkRunValues){INFINITY, INFINITY, INFINITY, INFINITY};
    double pmax = data->pmax[t];
    double power = planner->by_period[t] =
        best_output(planner->costs[t], offer, data->pmin[t], pmax);
    double middle = data->n_zones > 0 ? period_value(planner, t, stk_ceiling(data, FALSE, FALSE))
                                      : output_value(planner->costs[t], offer, power) -
                                            stk_reach_income(offer, pmax);
    if (data->startup_limit >= pmax && data->shutdown_limit >= pmax)
        return (StkRunValues){middle - offer->bonus, middle - offer->first_bonus,
                              middle - offer->last_bonus, middle - stk_single_bonus(offer, data)};
    double first = data->startup_limit >= pmax
                       ? middle
                       : period_value(planner, t, stk_ceiling(data, TRUE, FALSE));
    double last = data->shutdown_limit >= pmax ? middle : first;
    if (data->shutdown_limit < pmax && (data->shutdown_limit != data->startup_limit ||
                                        data->shutdown_limit != data->shutdown_reserve_limit))
        last = period_value(planner, t, stk_ceiling(data, FALSE, TRUE));
    double single = data->startup_limit <= data->shutdown_limit ? first
                    : data->startup_limit >= data->shutdown_reserve_limit
                        ? last
                        : period_value(planner, t, stk_ceiling(data, TRUE, TRUE));
    return (StkRunValues){middle - offer->bonus, first - offer->first_bonus,
                          last - offer->last_bonus, single - stk_single_bonus(offer, data)};
}

static void read_outputs(const StkPlanner *planner, StkPlan plan)
{
    const StkUnitModel *unit = planner->unit;
    int n_periods = planner->problem->n_periods;
    for (int t = 0; t < n_periods; t++) {
        plan.power[t] = plan.reach[t] = 0;
        if (!plan.on[t])
            continue;
        StkCeiling limit = stk_ceiling(unit->data, stk_is_first(planner, plan.on, t),
                                       stk_is_last(planner, plan.on, t));
        plan.power[t] = limited_output(planner, t, limit.power);
        plan.reach[t] = limited_reach(planner, t, limit.reach);
    }
}

static inline StkPath cheaper(StkPath path, double value, int from)
{
    return value < path.value ? (StkPath){value, from} : path;
}

/* Values every period. Returns the value of keeping the initial state throughout if no period gains
 * by leaving it, as for base load and the last peakers, and otherwise NAN. */
static double value_periods(StkPlanner *planner)
{
    const StkUnitModel *unit = planner->unit;
    gboolean stays = unit->switches_cost && planner->switch_price >= 0;
    double total = 0;
    for (int t = 0; t < planner->problem->n_periods; t++) {
        StkRunValues values = planner->values[t] = period_values(planner, t);
        if (!stays)
            continue;
        double kept = unit->begins_on ? values.middle : 0;
        total += kept;
        stays = kept <= 0 && kept <= values.middle && kept <= values.first && kept <= values.last &&
                kept <= values.single && planner->offers[t].start_price >= 0 &&
                (unit->begins_on || unit->data->forced[t] != STK_FORCED_ON);
    }
    return stays ? total : NAN;
}

static double find_runs(StkPlanner *planner, guint8 *on)
{
    const StkUnitModel *unit = planner->unit;
    int n_periods = planner->problem->n_periods;
    /* Every open run pays the same for a middle period, so runs are valued less `paid`. */
    double *opened = planner->by_period + n_periods;
    double paid = 0;
    int open_since = 0;
    StkPath mature = {INFINITY, 0};
    int wait = stk_longest_hold(unit);

    stk_off_begin(planner);
    for (int t = 0; t < n_periods; t++) {
        if (t - wait >= open_since)
            mature = cheaper(mature, opened[t - wait], t - wait);
        if (t <= wait && open_since == 0)
            mature = cheaper(mature, stk_carry_price(unit, t + 1), STK_FROM_BEFORE);
        StkRunValues values = planner->values[t];
        double start = stk_off_start(planner, t);
        StkPath ending = {mature.value + paid + values.last, mature.from};
        if (unit->min_up == 1)
            ending = cheaper(ending, start + values.single, t);
        stk_off_stop_after(planner, t, ending);
        if (values.middle == INFINITY) {
            mature.value = INFINITY;
            open_since = t + 1;
        } else {
            paid += values.middle;
        }
        opened[t] = start + values.first - paid;
    }

    StkPath running = {stk_end_running(planner, 0, mature.value + paid), mature.from};
    for (int t = n_periods; t <= wait && open_since == 0; t++)
        running = cheaper(running, stk_end_running(planner, t, stk_carry_price(unit, t + 1) + paid),
                          STK_FROM_BEFORE);
    for (int t = MAX(n_periods - wait, open_since); t < n_periods; t++)
        running =
            cheaper(running, stk_end_running(planner, t + unit->min_up - 1, opened[t] + paid), t);
    StkPath resting = stk_off_finish(planner);
    gboolean ends_on = running.value < resting.value;
    StkPath best = ends_on ? running : resting;
    if (on && best.value < INFINITY)
        stk_trace_runs(planner, best.from, ends_on, on);
    return best.value;
}

double stk_plan_without_ramps(StkPlanner *planner, StkPlan plan)
{
    double value = value_periods(planner);
    if (isnan(value))
        value = find_runs(planner, plan.on);
    else if (plan.on)
        stk_trace_runs(planner, STK_FROM_BEFORE, planner->unit->begins_on, plan.on);
    if (plan.on && value < INFINITY)
        read_outputs(planner, plan);
    return value - planner->standby_income;
}
