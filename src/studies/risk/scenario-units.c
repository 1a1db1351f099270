/* Units in a scenario, and the limits on groups of them. */
#include "studies/risk/scenario-private.h"

#include <string.h>

void stk_unit_reach(const StkProblem *planned, int index, const guint8 *on, const guint8 *out,
                    double *low, double *high)
{
    const StkGenerator *unit = &planned->units[index];
    int last = planned->n_periods - 1;
    gboolean was_on = unit->initial_hours > 0;
    double before = isnan(unit->initial_power) ? INFINITY : unit->initial_power;

    for (int t = 0; t <= last; was_on = on[t++]) {
        low[t] = high[t] = 0;
        if (!on[t])
            continue;
        double most = was_on ? before + unit->ramp_up : unit->startup_limit;
        /* A unit that trips does so from any output. */
        if (t < last && !on[t + 1] && !out[t + 1])
            most = MIN(most, unit->shutdown_limit);
        before = high[t] = MIN(unit->pmax[t], most);
        /* One that comes back into a fixed output climbs to it. */
        low[t] = MIN(unit->pmin[t], high[t]);
    }
    for (int t = last; t > 0; t--) {
        if (on[t] && on[t - 1]) {
            high[t - 1] = MIN(high[t - 1], high[t] + unit->ramp_down);
            low[t - 1] = MIN(low[t - 1], high[t - 1]);
        }
    }
}

/* Takes away the rules that a failure would break. The price of a start stays what it was. */
static void waive_times(StkGenerator *unit)
{
    unit->cold_start_hours += unit->min_down;
    unit->min_up = unit->min_down = 0;
    unit->max_switches = unit->shutdown_limit = unit->shutdown_reserve_limit = INFINITY;
}

void stk_scenario_hold_units(StkScenario *scenario, const guint8 *on, StkEase ease)
{
    StkProblem *problem = &scenario->problem;
    gsize n_periods = problem->n_periods;
    double *low = stk_scenario_new0(scenario, double, problem->n_units *n_periods);
    double *high = stk_scenario_new0(scenario, double, problem->n_units *n_periods);
    gint8 *forced = stk_scenario_new0(scenario, gint8, problem->n_units * n_periods);

    problem->units = stk_scenario_copy(scenario, problem->units, problem->n_units);
    problem->max_starts_per_plant = INFINITY;
    for (int i = 0; i < problem->n_units; i++) {
        StkGenerator *unit = &problem->units[i];
        gsize row = i * n_periods;
        const guint8 *out = scenario->events->out + row;

        for (gsize t = 0; t < n_periods; t++)
            forced[row + t] = (gint8)(out[t] ? STK_FORCED_OFF : unit->forced[t]);
        stk_unit_reach(scenario->planned, i, on + row, out, low + row, high + row);
        waive_times(unit);
        unit->forced = forced + row;
        /* A unit that is off may still sell reserve, by its own limits. */
        for (gsize t = 0; problem->n_products > 0 && t < n_periods; t++)
            high[row + t] = on[row + t] ? high[row + t] : unit->pmax[t];
        unit->pmin = low + row;
        unit->pmax = high + row;
        if (ease >= STK_EASE_LIMITS) {
            unit->n_zones = 0;
            unit->max_energy = INFINITY;
        }
        if (ease >= STK_EASE_RAMPS)
            unit->ramp_up = unit->ramp_down = INFINITY;
    }
}

void stk_scenario_free_units(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;
    gsize n_periods = problem->n_periods;
    g_autofree guint8 *may_run = g_new0(guint8, n_periods);

    problem->units = stk_scenario_copy(scenario, problem->units, problem->n_units);
    for (int i = 0; i < problem->n_units; i++) {
        StkGenerator *unit = &problem->units[i];
        const guint8 *out = scenario->events->out + i * n_periods;
        if (!memchr(out, TRUE, n_periods))
            continue;

        unit->forced = stk_scenario_copy(scenario, unit->forced, n_periods);
        unit->pmin = stk_scenario_copy(scenario, unit->pmin, n_periods);
        g_autofree double *low = g_new0(double, n_periods), *high = g_new0(double, n_periods);
        for (gsize t = 0; t < n_periods; t++) {
            unit->forced[t] = (gint8)(out[t] ? STK_FORCED_OFF : unit->forced[t]);
            may_run[t] = unit->forced[t] != STK_FORCED_OFF;
        }
        stk_unit_reach(scenario->planned, i, may_run, out, low, high);
        for (gsize t = 0; t < n_periods; t++)
            unit->pmin[t] = unit->forced[t] == STK_FORCED_ON ? low[t] : unit->pmin[t];
        waive_times(unit);
    }
}

/* What the run drew from a member in a period that the member can no longer give. */
static double find_loss(const StkScenario *scenario, StkLimitQuantity quantity, int member, int t)
{
    const StkProblem *problem = &scenario->problem;
    const StkSchedule *plan = scenario->stakes->run->result->schedule;
    const StkAsset *asset = &problem->assets[member];
    double power = stk_schedule_power(plan, asset)[t];
    double scale = quantity == STK_LIMIT_POWER ? 1 : problem->step;

    if (asset->kind == STK_ASSET_RENEWABLE)
        return scale * fmax(0, power - problem->renewables[asset->index].high[t]);
    if (asset->kind != STK_ASSET_UNIT)
        return 0;

    gsize cell = (gsize)member * problem->n_periods + t;
    const StkGenerator *unit = &problem->units[member];
    if (quantity == STK_LIMIT_RUNNING || quantity == STK_LIMIT_STARTS)
        return scenario->events->out[cell] && plan->on[cell];
    scale *= quantity == STK_LIMIT_CO2 ? unit->co2_rate : 1;
    return scale * (scenario->events->out[cell] ? power : fmax(0, power - unit->pmax[t]));
}

static void lower_minimums(StkScenario *scenario, StkGroupLimit *limit)
{
    limit->windows = stk_scenario_copy(scenario, limit->windows, limit->n_windows);
    for (int k = 0; k < limit->n_windows; k++) {
        StkLimitWindow *window = &limit->windows[k];
        for (int m = 0; isfinite(window->min) && m < limit->n_members; m++)
            for (int t = window->first; t < window->end; t++)
                window->min -= find_loss(scenario, limit->quantity, limit->members[m], t);
    }
}

void stk_scenario_change_limits(StkScenario *scenario, gboolean is_open, StkEase ease)
{
    StkProblem *problem = &scenario->problem;

    problem->limits = stk_scenario_copy(scenario, problem->limits, problem->n_limits);
    for (int i = 0; i < problem->n_limits; i++) {
        StkGroupLimit *limit = &problem->limits[i];
        gboolean is_of_commitment =
            limit->quantity == STK_LIMIT_STARTS || limit->quantity == STK_LIMIT_RUNNING;
        if (isfinite(limit->penalty))
            continue;
        if (ease >= STK_EASE_LIMITS || (is_of_commitment && !is_open))
            limit->n_windows = 0;
        else
            lower_minimums(scenario, limit);
    }
}
