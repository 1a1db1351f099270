/* The crew of a plant can start only so many of its units in one period. */
#include "solver/system/coupling.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    double most = floor(problem->max_starts_per_plant);
    for (int plant = 0; isfinite(most) && plant < problem->n_plants; plant++) {
        stk_builder_add_coupling(builder, (StkCoupling){.rule = STK_RULE_CREW,
                                                        .item = plant,
                                                        .name = problem->plants[plant],
                                                        .amount = STK_AMOUNT_STARTS});
        for (int i = 0; i < problem->n_units; i++)
            if (problem->units[i].plant == plant)
                stk_builder_add_share(builder, i, 1);
        for (int t = 0; t < problem->n_periods; t++)
            stk_builder_add_row(builder, stk_firm_row(t, t + 1, -INFINITY, most));
    }
}

const StkCouplingKind stk_crew_kind = {.describe = describe};
