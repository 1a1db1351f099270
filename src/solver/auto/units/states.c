#include "solver/auto/units/states.h"

#include "solver/auto/units/plan-private.h"

static double *new_prices(const StkUnitModel *unit, double price)
{
    double *prices = g_new0(double, stk_count_states(unit));
    for (int k = 0; k < stk_count_states(unit); k++)
        prices[k] = price;
    return prices;
}

/* Of the first start in period `t` of a stage that is entered in a state that is off. */
static double start_cost_from(const StkUnitModel *whole, const StkUnitStage *stage, int state,
                              int t)
{
    if (state == STK_STATE_UNUSED)
        return !whole->begins_on && stage->first + t >= whole->initial_hold
                   ? whole->first_start_cost[stage->first + t]
                   : INFINITY;
    int periods = state - stk_state_off(whole, 0) + t;
    return periods >= whole->min_down ? whole->start_cost[MIN(periods, whole->cold_lag)] : INFINITY;
}

/* The state after a stage that is entered in `state` and stays off. */
static int aged(const StkUnitStage *stage, int state)
{
    int periods = state - stk_state_off(stage->unit, 0) + stage->planner->problem->n_periods;
    return state == STK_STATE_UNUSED ? state : stk_state_off(stage->unit, periods);
}

static int count_off_states(const StkUnitModel *unit)
{
    return stk_state_on(unit, 1);
}

/* Takes the prices, which are NULL at the ends of the horizon. */
static void set_prices(const StkUnitModel *whole, const StkUnitStage *stage, double *entry,
                       double *exit)
{
    StkUnitModel *unit = stage->unit;
    g_free(unit->entry_prices);
    g_free(unit->exit_prices);
    unit->entry_prices = entry;
    unit->exit_prices = exit;
    unit->idle_price = entry ? INFINITY : stk_exit_price(unit, STK_STATE_UNUSED);
    for (int t = 0; entry && t < stage->planner->problem->n_periods; t++)
        unit->first_start_cost[t] = INFINITY;
    for (int state = 0; entry && state < count_off_states(unit); state++) {
        if (entry[state] == INFINITY)
            continue;
        unit->idle_price =
            fmin(unit->idle_price, entry[state] + stk_exit_price(unit, aged(stage, state)));
        for (int t = 0; t < stage->planner->problem->n_periods; t++)
            unit->first_start_cost[t] = fmin(
                unit->first_start_cost[t], entry[state] + start_cost_from(whole, stage, state, t));
    }
}

static double plan(const StkUnitStage *stage)
{
    return stk_plan_value(stage->planner, stage->unit, 0);
}

static double *copy_prices(const StkUnitModel *unit, const double *prices)
{
    return prices ? g_memdup2(prices, sizeof(double) * stk_count_states(unit)) : NULL;
}

/* The least that it costs to leave the stage in each state. A run may be held for longer than it
 * must be, which keeps the prices in the order that the ramp programme relies on. */
static double *find_costs_so_far(const StkUnitModel *whole, const StkUnitStage *stage,
                                 const double *before)
{
    StkPlanner *planner = stage->planner;
    double *costs = planner->exit_costs = new_prices(whole, INFINITY);
    set_prices(whole, stage, copy_prices(whole, before), new_prices(whole, 0));
    plan(stage);
    planner->exit_costs = NULL;
    for (int state = 0; planner->off.never_ran && state < count_off_states(whole); state++) {
        double cost = before ? before[state] : state == STK_STATE_UNUSED ? 0 : INFINITY;
        costs[aged(stage, state)] = fmin(costs[aged(stage, state)], cost);
    }
    for (int state = stk_state_on(whole, 2); state < stk_count_states(whole); state++)
        costs[state] = fmin(costs[state], costs[state - 1]);
    for (int state = 0; state < stk_count_states(whole); state++)
        costs[state] -= planner->standby_income;
    return costs;
}

/* The least that it costs to go on from each state in which the stage may be entered. */
static double *find_costs_to_come(const StkUnitModel *whole, const StkUnitStage *stage,
                                  const double *after)
{
    StkUnitModel *unit = stage->unit;
    double *costs = new_prices(whole, INFINITY);
    set_prices(whole, stage, new_prices(whole, INFINITY), copy_prices(whole, after));
    for (int t = 0; t < stage->planner->problem->n_periods; t++) {
        unit->first_start_cost[t] = 0;
        double onward = plan(stage);
        unit->first_start_cost[t] = INFINITY;
        for (int state = 0; state < count_off_states(whole); state++)
            costs[state] = fmin(costs[state], start_cost_from(whole, stage, state, t) + onward);
    }
    unit->idle_price = 0;
    double idle = plan(stage);
    unit->idle_price = INFINITY;
    for (int state = 0; state < count_off_states(whole); state++)
        costs[state] = fmin(costs[state], idle + stk_exit_price(unit, aged(stage, state)));
    for (int state = stk_state_on(whole, 1); state < stk_count_states(whole); state++) {
        unit->entry_prices[state] = 0;
        costs[state] = plan(stage);
        unit->entry_prices[state] = INFINITY;
    }
    return costs;
}

void stk_price_states(const StkUnitModel *whole, const StkUnitStage *stages, int count)
{
    /* By the stage that follows the border. They become the prices of entering and of leaving. */
    g_autofree double **so_far = g_new0(double *, count + 1);
    g_autofree double **to_come = g_new0(double *, count + 1);
    for (int k = 1; k < count; k++)
        so_far[k] = find_costs_so_far(whole, &stages[k - 1], so_far[k - 1]);
    for (int k = count - 1; k > 0; k--)
        to_come[k] = find_costs_to_come(whole, &stages[k], to_come[k + 1]);
    for (int k = 1; k < count; k++) {
        for (int state = 0; state < stk_count_states(whole); state++) {
            double price = (so_far[k][state] - to_come[k][state]) / 2;
            /* No plan passes through such a state, whatever the offers. */
            gboolean is_barred = !isfinite(price);
            so_far[k][state] = is_barred ? INFINITY : price;
            to_come[k][state] = is_barred ? INFINITY : -price;
        }
    }
    for (int k = 0; k < count; k++)
        set_prices(whole, &stages[k], so_far[k], to_come[k + 1]);
}
