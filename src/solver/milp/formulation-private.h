/* The parts of a formulation, in the order in which they are added. */
#pragma once

#include "solver/milp/formulation.h"

/* status.c: on, start and stop, with minimum times, switch limits and their costs. */
void stk_formulate_status(StkFormulation *formulation, StkGroup *group);

/* output.c: output and reserve, with their limits, ramps and zones. */
void stk_formulate_output(StkFormulation *formulation, StkGroup *group);
/* Add to the open row `factor` times the output, and times the most that output plus reserve can
 * be, in whole-number columns only. */
void stk_add_power_terms(StkFormulation *formulation, const StkGroup *group, int t, double factor);
void stk_add_capacity_terms(StkFormulation *formulation, const StkGroup *group, int t);
/* The start-up or shut-down `limit` as it acts in period `t`: between pmin and pmax. */
double stk_limit_in_period(const StkGenerator *unit, double limit, int t);

/* running-cost.c: a level of output above pmin, priced at `weight` times the running cost. */
StkSum stk_formulate_priced_level(StkFormulation *formulation, const StkGroup *group, int t,
                                  gboolean is_called, double weight);
/* Adds the cost per hour to the open row. Only for a case with zones, which has no segments. */
void stk_add_running_cost_terms(StkFormulation *formulation, const StkGroup *group, int t);

/* For a group whose fuel a coupling sums: the columns for that, and its terms per hour. */
void stk_formulate_fuel(StkFormulation *formulation, StkGroup *group);
void stk_add_fuel_terms(StkFormulation *formulation, const StkGroup *group, int t, double factor);

/* awards.c */
void stk_formulate_awards(StkFormulation *formulation, StkGroup *group);

/* resources.c */
void stk_formulate_resources(StkFormulation *formulation);
void stk_add_resource_terms(StkFormulation *formulation, int resource, int t, int amount,
                            double factor);

/* balance.c: demand, spinning reserve and the units' income in one period. */
void stk_formulate_period(StkFormulation *formulation, int t);

/* couplings.c. It stops early if `search`, which may be NULL, is interrupted. */
void stk_formulate_coupling_rows(StkFormulation *formulation, StkSearch *search);

/* lazy.c: likewise, the lazy rows of the options. */
void stk_formulate_lazy_rows(StkFormulation *formulation, StkSearch *search);

/* misses.c: adds to the open row `sign` times the amount by which a rule of the periods from
 * `first` to before `end` is missed, and returns that. It is 0 for a rule that must be kept. */
StkSum stk_add_miss_term(StkFormulation *formulation, int sign, double price, double penalty,
                         int first, int end, StkLabel label);

static inline gboolean stk_period_is_frozen(const StkFormulation *formulation, int t)
{
    return formulation->frozen && formulation->frozen[t];
}

/* Whether the period needs a reserve row. Through a ramp, a frozen period's reserve still depends
 * on the period before, and a shortfall there must still be paid for. */
static inline gboolean stk_reserve_matters(const StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    if (stk_period_is_frozen(formulation, t) && isinf(problem->reserve_shortfall_price) &&
        (t == 0 || stk_period_is_frozen(formulation, t - 1) || !problem->ramp_limits_reserve))
        return FALSE;
    return problem->reserve[t] > 0 && (problem->must_serve || problem->sells_reserve);
}
