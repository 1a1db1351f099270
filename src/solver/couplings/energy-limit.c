/* The fuel that a unit has on hand limits its energy over the horizon. */
#include "solver/system/coupling.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (isinf(unit->max_energy))
            continue;
        stk_builder_add_coupling(builder, (StkCoupling){.rule = STK_RULE_ENERGY,
                                                        .item = i,
                                                        .name = unit->name,
                                                        .amount = STK_AMOUNT_POWER});
        stk_builder_add_share(builder, i, 1);
        stk_builder_add_row(builder, stk_firm_row(0, problem->n_periods, -INFINITY,
                                                  unit->max_energy / problem->step));
    }
}

const StkCouplingKind stk_energy_limit_kind = {.describe = describe};
