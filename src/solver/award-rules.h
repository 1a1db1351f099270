/* What limits a unit's awards of reserve products. Its awards in one direction share its room, and
 * those that are due within a product's minutes share what it can ramp in that time. */
#pragma once

#include "solver/system/system.h"

/* The product that a coupling sums, or -1. */
static inline int stk_coupling_product(const StkCoupling *coupling)
{
    return coupling->amount >= STK_AMOUNT_AWARD ? coupling->amount - STK_AMOUNT_AWARD : -1;
}

static inline gboolean stk_product_is_up(const StkProblem *problem, int product)
{
    return problem->products[product].direction == STK_DIRECTION_UP;
}

/* MW that a running unit can ramp in the product's minutes; may be INFINITY. */
static inline double stk_award_cap(const StkProblem *problem, int unit, int product)
{
    const StkGenerator *self = &problem->units[unit];
    double ramp = stk_product_is_up(problem, product) ? self->ramp_up : self->ramp_down;
    double minutes = problem->products[product].minutes;
    return isinf(ramp) || isinf(minutes) ? INFINITY : ramp / problem->step * minutes / 60;
}

/* Whether awards of `product` count against the cap of `other`. */
static inline gboolean stk_award_counts_against(const StkProblem *problem, int product, int other)
{
    return problem->products[product].direction == problem->products[other].direction &&
           problem->products[product].minutes <= problem->products[other].minutes;
}

/* The most of one product that a unit can hold in period `t`, running or not. */
static inline double stk_most_award(const StkSystem *system, int unit, int t, int product,
                                    gboolean is_on)
{
    const StkProblem *problem = system->problem;
    if (is_on)
        return MIN(stk_award_cap(problem, unit, product),
                   problem->units[unit].pmax[t] - problem->units[unit].pmin[t]);
    return problem->products[product].may_hold_off[unit]
               ? system->standby[(gsize)unit * problem->n_periods + t]
               : 0;
}
