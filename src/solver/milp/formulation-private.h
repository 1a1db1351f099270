/* The parts of a formulation, in the order in which they are added. */
#pragma once

#include "solver/milp/formulation.h"

/* status.c: on, start and stop, with minimum times, switch limits and their costs. */
void stk_formulate_status(StkFormulation *formulation, StkGroup *group);

/* output.c: output and reserve, with their limits, ramps, zones and energy. */
void stk_formulate_output(StkFormulation *formulation, StkGroup *group);
/* Add to the open row `factor` times the output, and times the most that output plus reserve can
 * be, in whole-number columns only. */
void stk_add_power_terms(StkFormulation *formulation, const StkGroup *group, int t, double factor);
void stk_add_capacity_terms(StkFormulation *formulation, const StkGroup *group, int t);
/* The start-up or shut-down `limit` as it acts in period `t`: between pmin and pmax. */
double stk_limit_in_period(const StkGenerator *unit, double limit, int t);

/* running-cost.c: a level of output above pmin, priced at `weight` times the running cost. */
StkQuantity stk_formulate_priced_level(StkFormulation *formulation, const StkGroup *group, int t,
                                       gboolean is_called, double weight);
/* Adds the cost per hour to the open row. Only for a case with zones, which has no segments. */
void stk_add_running_cost_terms(StkFormulation *formulation, const StkGroup *group, int t);

/* system.c: demand, reserve, lines, crews and income in one period. */
void stk_formulate_period(StkFormulation *formulation, int t);

static inline gboolean stk_period_is_frozen(const StkFormulation *formulation, int t)
{
    return formulation->frozen && formulation->frozen[t];
}

/* Whether the period needs a reserve row. Through a ramp, a frozen period's reserve still depends
 * on the period before. */
static inline gboolean stk_reserve_matters(const StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    if (stk_period_is_frozen(formulation, t) &&
        (t == 0 || stk_period_is_frozen(formulation, t - 1) || !problem->ramp_limits_reserve))
        return FALSE;
    return problem->reserve[t] > 0 && (problem->must_serve || problem->sells_reserve);
}
