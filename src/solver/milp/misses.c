/* What it costs to miss a rule of the system: its own price, if it has one, or else the penalty by
 * which the closest plan ranks it. */
#include "solver/milp/formulation-private.h"

#include "solver/unit-rules.h"

/* Far enough apart to rank the rules. A planner's own limit gives way first, so that the plan names
 * it whenever it has a part in the conflict; what cannot be helped in the plant gives way last. */
double stk_breach_penalty(StkRule rule)
{
    switch (rule) {
    case STK_RULE_LIMIT:
        return 0.1;
    case STK_RULE_PRODUCT:
        return 0.5;
    case STK_RULE_RESERVE:
        return 1;
    case STK_RULE_DEMAND:
        return 1e3;
    case STK_RULE_ISLAND:
        return 2e3;
    case STK_RULE_LINE:
        return 1e6;
    default:
        return stk_rule_is_own(rule) ? INFINITY : 1e8;
    }
}

/* Emissions and fuel count by the output that causes them. */
double stk_coupling_penalty(const StkSystem *system, const StkCoupling *coupling)
{
    double per_mw = 0;
    for (int k = coupling->first_share; k < coupling->end_share && coupling->rule == STK_RULE_LIMIT;
         k++) {
        StkShare share = system->shares[k];
        if (coupling->amount == STK_AMOUNT_FUEL) {
            const StkGenerator *unit = &system->problem->units[share.member];
            share.weight *=
                unit->pmax[0] > 0 ? stk_curve_cost(&unit->burn, unit->pmax[0]) / unit->pmax[0] : 0;
        }
        per_mw = MAX(per_mw, fabs(share.weight));
    }
    return stk_breach_penalty(coupling->rule) / (per_mw > 0 ? per_mw : 1);
}

double stk_blame_of_periods(const double *blame, int first, int end)
{
    double greatest = blame ? 0 : 1;
    for (int t = first; t < end && blame; t++)
        greatest = MAX(greatest, blame[t]);
    return greatest;
}

StkSum stk_add_miss_term(StkFormulation *formulation, int sign, double price, double penalty,
                         int first, int end, StkLabel label)
{
    double cost = formulation->problem->step * price;
    if (formulation->options.goal == STK_GOAL_CLOSEST) {
        double weight = stk_blame_of_periods(formulation->options.blame, first, end);
        cost = isfinite(price) ? 0 : isinf(penalty) ? INFINITY : weight * penalty;
    }
    if (isinf(cost))
        return stk_sum_constant(0);
    StkSum miss = stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0, INFINITY, label);
    stk_program_add_cost(formulation->program, cost, miss);
    stk_program_add_term(formulation->program, sign, miss);
    return miss;
}
