/* A line's flow is the sum of every member's power times the shift factor of its bus. */
#include "model/network.h"
#include "solver/system/coupling.h"

/* A smaller factor is what rounding leaves of 0. */
#define LEAST_FACTOR 1e-12

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    g_autofree double *factors = stk_network_dense_factors(problem);
    for (int item = 0; item < problem->n_lines; item++) {
        const StkBranch *line = &problem->lines[item];
        if (isinf(line->limit[0]))
            continue;
        stk_builder_add_coupling(builder, (StkCoupling){.rule = STK_RULE_LINE,
                                                        .item = item,
                                                        .name = line->name,
                                                        .amount = STK_AMOUNT_POWER});
        for (int member = 0; member < stk_builder_count_members(builder); member++) {
            double factor =
                factors[item * problem->n_buses + stk_builder_member_bus(builder, member)];
            if (fabs(factor) > LEAST_FACTOR)
                stk_builder_add_share(builder, member, factor);
        }
        for (int t = 0; t < problem->n_periods; t++)
            stk_builder_add_row(builder, stk_firm_row(t, t + 1, -line->limit[t], line->limit[t]));
    }
}

const StkCouplingKind stk_line_kind = {.describe = describe};
