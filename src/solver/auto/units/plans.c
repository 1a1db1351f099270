/* The plans of a whole fleet, and what a plan adds to the couplings. */
#include "solver/auto/units/plan-private.h"

#include <string.h>

static int count_places(const StkProblem *problem)
{
    int most = 0;
    for (int i = 0; i < problem->n_units; i++) {
        int count = 0;
        for (int p = 0; p < problem->n_products; p++)
            count += problem->products[p].may_hold[i];
        most = MAX(most, count);
    }
    return most;
}

StkPlans *stk_plans_new(const StkProblem *problem)
{
    gsize cells = (gsize)problem->n_units * problem->n_periods;
    int n_places = count_places(problem);
    StkPlans *plans = g_new(StkPlans, 1);
    *plans = (StkPlans){
        .n_periods = problem->n_periods,
        .n_places = n_places,
        .all = {g_new0(guint8, cells + 1), g_new0(double, cells + 1), g_new0(double, cells + 1),
                g_new0(double, cells *n_places + 1)},
    };
    return plans;
}

void stk_plans_free(StkPlans *plans)
{
    g_free(plans->all.on);
    g_free(plans->all.power);
    g_free(plans->all.reach);
    g_free(plans->all.awards);
    g_free(plans);
}

void stk_plans_write(const StkPlans *plans, const StkProblem *problem, StkSchedule *schedule)
{
    gsize n_periods = plans->n_periods;
    for (gsize cell = 0; cell < problem->n_units * n_periods; cell++) {
        schedule->on[cell] = plans->all.on[cell];
        schedule->power[cell] = plans->all.power[cell];
        schedule->reserve[cell] = plans->all.reach[cell] - plans->all.power[cell];
    }
    for (int i = 0; i < problem->n_units; i++)
        for (int p = 0, place = 0; p < problem->n_products; p++)
            if (problem->products[p].may_hold[i])
                memcpy(stk_schedule_row(schedule, STK_OUTPUT_AWARD, p * problem->n_assets + i),
                       stk_plan_in(plans, i).awards + place++ * n_periods,
                       sizeof(double) * n_periods);
}

gboolean stk_plan_is_idle(const StkPlanner *planner, const StkUnitModel *unit, StkPlan plan)
{
    return !unit->stands_by && !memchr(plan.on, TRUE, planner->problem->n_periods);
}

/* The unit must be one that may hold the product. */
static int place_of(const StkProblem *problem, const StkUnitModel *unit, int product)
{
    const StkHeldProduct *held = unit->held[problem->products[product].direction];
    while (held->product != product)
        held++;
    return held->place;
}

const double *stk_plan_amounts(StkPlanner *planner, const StkUnitModel *unit, StkPlan plan,
                               int amount)
{
    const StkProblem *problem = planner->problem;
    if (amount == STK_AMOUNT_POWER)
        return plan.power;
    if (amount >= STK_AMOUNT_AWARD)
        return plan.awards +
               (gsize)place_of(problem, unit, amount - STK_AMOUNT_AWARD) * problem->n_periods;
    for (int t = 0; t < problem->n_periods; t++) {
        gboolean starts = stk_starts_at(unit, plan.on, t);
        double *value = &planner->by_period[t];
        *value = amount == STK_AMOUNT_STARTS ? starts : plan.on[t];
        if (amount == STK_AMOUNT_FUEL && plan.on[t])
            *value = stk_function_at(&unit->burn, plan.power[t]) +
                     starts * unit->data->start_fuel / problem->step;
    }
    return planner->by_period;
}
