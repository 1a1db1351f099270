#include "solver/dispatch/convex.h"

#include <math.h>

static StkRange range_in_period(const StkProblem *problem, const StkGenerator *unit,
                                const guint8 *on, int t)
{
    StkRange range = {unit->pmin[t], unit->pmax[t], unit->pmax[t]};
    if (t > 0 ? !on[t - 1] : unit->initial_hours < 0) {
        range.high = MIN(range.high, unit->startup_limit);
    } else if (t == 0 && !isnan(unit->initial_power)) {
        range.low = MAX(range.low, unit->initial_power - unit->ramp_down);
        range.high = MIN(range.high, unit->initial_power + unit->ramp_up);
    }
    gboolean is_last = t + 1 < problem->n_periods && !on[t + 1];
    if (problem->ramp_limits_reserve)
        range.top = MIN(range.high, is_last ? unit->shutdown_reserve_limit : INFINITY);
    if (is_last)
        range.high = MIN(range.high, unit->shutdown_limit);
    return range;
}

StkRange *stk_ranges_new(const StkSystem *system, const guint8 *on)
{
    const StkProblem *problem = system->problem;
    int first_variable = stk_first_variable_range(system);
    gsize n_periods = problem->n_periods;
    StkRange *ranges = g_new0(StkRange, stk_count_ranges(system) + 1);
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            if (on[i * n_periods + t])
                ranges[i * n_periods + t] =
                    range_in_period(problem, &problem->units[i], on + i * n_periods, t);
    for (int v = 0; v < system->first_plain_variable; v++)
        ranges[first_variable + v] =
            (StkRange){system->variables[v].lower, system->variables[v].upper};
    return ranges;
}

StkRange *stk_ranges_copy(const StkSystem *system, const StkRange *ranges)
{
    return g_memdup2(ranges, sizeof(StkRange) * (stk_count_ranges(system) + 1));
}

static void narrow(StkRange *range, const StkRange *neighbour, double fall, double rise)
{
    range->low = MAX(range->low, neighbour->low - fall);
    range->high = MIN(range->high, neighbour->high + rise);
}

static gboolean propagate_unit(const StkProblem *problem, const StkGenerator *unit,
                               const guint8 *on, StkRange *ranges)
{
    for (int t = 1; t < problem->n_periods; t++)
        if (on[t] && on[t - 1])
            narrow(&ranges[t], &ranges[t - 1], unit->ramp_down, unit->ramp_up);
    for (int t = problem->n_periods - 1; t > 0; t--)
        if (on[t] && on[t - 1])
            narrow(&ranges[t - 1], &ranges[t], unit->ramp_up, unit->ramp_down);
    for (int t = 0; t < problem->n_periods; t++) {
        if (ranges[t].low > ranges[t].high + STK_QP_SLACK)
            return FALSE;
        ranges[t].high = MAX(ranges[t].high, ranges[t].low);
        if (problem->ramp_limits_reserve && t > 0 && on[t] && on[t - 1])
            ranges[t].top = MIN(ranges[t].top, ranges[t - 1].high + unit->ramp_up);
    }
    return TRUE;
}

gboolean stk_ranges_propagate(const StkSystem *system, const guint8 *on, StkRange *ranges)
{
    const StkProblem *problem = system->problem;
    const StkRange *variables = ranges + stk_first_variable_range(system);
    for (int v = 0; v < system->first_plain_variable; v++)
        if (variables[v].low > variables[v].high + STK_QP_SLACK)
            return FALSE;
    gsize n_periods = problem->n_periods;
    for (int i = 0; i < problem->n_units; i++)
        if (!propagate_unit(problem, &problem->units[i], on + i * n_periods,
                            ranges + i * n_periods))
            return FALSE;
    return TRUE;
}
