#include "solver/auto/units/plan-private.h"

#include <string.h>

/* A start seldom moves further between two plans, and exact plans come often enough if it does. */
#define NEARBY_HOURS 2

StkPlanner *stk_planner_new(const StkProblem *problem)
{
    gsize n_periods = problem->n_periods;
    StkPlanner *planner = g_new0(StkPlanner, 1);
    planner->problem = problem;
    planner->offers = g_new0(StkOffer, n_periods);
    planner->off.stops = g_new0(StkPath, n_periods + 1);
    planner->off.start_from = g_new0(int, n_periods);
    planner->off.warm = g_new0(int, n_periods);
    planner->may_start = g_new0(guint8, n_periods);
    planner->by_period = g_new0(double, 2 * n_periods);
    planner->values = g_new0(StkRunValues, n_periods);
    planner->ramp = stk_ramp_memory_new(problem->n_periods);
    planner->charged_costs = g_new0(const StkFunction *, n_periods);
    planner->charged = g_new0(StkFunction, n_periods);
    planner->awards = stk_award_memory_new(problem);
    return planner;
}

void stk_planner_free(StkPlanner *planner)
{
    g_free(planner->offers);
    g_free(planner->off.stops);
    g_free(planner->off.start_from);
    g_free(planner->off.warm);
    g_free(planner->may_start);
    g_free(planner->by_period);
    g_free(planner->values);
    stk_ramp_memory_free(planner->ramp);
    for (int t = 0; t < planner->problem->n_periods; t++)
        stk_function_clear(&planner->charged[t]);
    stk_function_clear(&planner->charge);
    stk_function_clear(&planner->scratch);
    g_free(planner->charged_costs);
    g_free(planner->charged);
    stk_award_memory_free(planner->awards);
    g_free(planner);
}

void stk_off_begin(StkPlanner *planner)
{
    StkOffTimes *off = &planner->off;
    off->warm_first = off->warm_end = off->off_since = 0;
    off->cold = (StkPath){INFINITY, 0};
    off->never_ran = !planner->unit->begins_on || planner->unit->entry_prices;
    gboolean may_stop_at_once = !off->never_ran && planner->unit->initial_hold == 0;
    stk_off_stop_after(planner, -1, (StkPath){may_stop_at_once ? 0 : INFINITY, STK_FROM_BEFORE});
}

StkPath stk_off_finish(const StkPlanner *planner)
{
    const StkOffTimes *off = &planner->off;
    const StkUnitModel *unit = planner->unit;
    int n_periods = planner->problem->n_periods;
    StkPath best = {off->never_ran ? unit->idle_price : INFINITY, STK_FROM_BEFORE};
    for (int t = off->off_since; t < n_periods + (unit->exit_prices != NULL); t++) {
        double value = stk_end_in(planner, stk_state_off(unit, n_periods - t), off->stops[t].value);
        if (value < best.value)
            best = (StkPath){value, t};
    }
    return best;
}

void stk_trace_runs(StkPlanner *planner, int last, gboolean ends_on, guint8 *on)
{
    int end = planner->problem->n_periods;
    gboolean running = ends_on;
    for (int from = last; from != STK_FROM_BEFORE; running = !running) {
        memset(on + from, running, end - from);
        end = from;
        from = running ? planner->off.start_from[from] : planner->off.stops[from].from;
    }
    memset(on, running, end);
    planner->starts_at_once = !running;
    planner->stops_at_end = !ends_on;
}

static void allow_starts_near(StkPlanner *planner, const guint8 *on)
{
    int n_periods = planner->problem->n_periods;
    int radius = (int)(NEARBY_HOURS / planner->problem->step);
    for (int t = 0; t < n_periods; t++) {
        int from = MAX(t - radius, 0);
        if (stk_starts_at(planner->unit, on, t))
            memset(planner->may_start + from, TRUE, MIN(t + radius + 1, n_periods) - from);
    }
}

static double plan_outputs(StkPlanner *planner, StkPlanEffort effort, StkPlan plan)
{
    const StkUnitModel *unit = planner->unit;
    int n_periods = planner->problem->n_periods;
    memset(planner->may_start, TRUE, n_periods);
    /* Reserve that may be called has a cost of its own, which only the full programme knows. */
    if (unit->call > 0)
        return stk_plan_with_ramps(planner, plan);
    if (!unit->ramped || effort == STK_PLAN_RELAXED)
        return stk_plan_without_ramps(planner, plan);

    if (effort == STK_PLAN_NEARBY) {
        memset(planner->may_start, FALSE, n_periods);
        planner->may_start[0] = unit->entry_prices != NULL;
        allow_starts_near(planner, plan.on);
    }
    double value = stk_plan_without_ramps(planner, plan);
    if (value == INFINITY || !memchr(plan.on, TRUE, n_periods))
        return value;
    allow_starts_near(planner, plan.on);
    value = stk_plan_with_ramps(planner, plan);
    if (value < INFINITY || effort == STK_PLAN_EXACT)
        return value;
    memset(planner->may_start, TRUE, n_periods);
    return stk_plan_with_ramps(planner, plan);
}

void stk_plan_reserves(StkPlanner *planner, StkPlan plan)
{
    if (!planner->unit->data->holds_reserve)
        memcpy(plan.reach, plan.power, sizeof(double) * planner->problem->n_periods);
    stk_plan_awards(planner, plan);
}

double stk_plan_unit(StkPlanner *planner, const StkUnitModel *unit, double switch_price,
                     StkPlanEffort effort, StkPlan plan)
{
    planner->unit = unit;
    planner->switch_price = switch_price + unit->switch_price;
    if (stk_no_run_pays(planner)) {
        gsize n_periods = planner->problem->n_periods;
        memset(plan.on, FALSE, n_periods);
        memset(plan.power, 0, sizeof(double) * n_periods);
        memset(plan.reach, 0, sizeof(double) * n_periods);
        stk_plan_awards(planner, plan);
        return 0;
    }
    stk_add_charges(planner);
    double value = plan_outputs(planner, effort, plan);
    stk_plan_reserves(planner, plan);
    return value;
}

double stk_plan_value(StkPlanner *planner, const StkUnitModel *unit, double switch_price)
{
    planner->unit = unit;
    planner->switch_price = switch_price + unit->switch_price;
    stk_add_charges(planner);
    memset(planner->may_start, TRUE, planner->problem->n_periods);
    if (unit->ramped || unit->call > 0)
        return stk_plan_with_ramps(planner, (StkPlan){NULL});
    return stk_plan_without_ramps(planner, (StkPlan){NULL});
}
