/* A limit on the energy, fuel, CO2, starts, power or running units of a group. */
#include "solver/system/coupling.h"

static StkAmount amount_of(StkLimitQuantity quantity)
{
    switch (quantity) {
    case STK_LIMIT_FUEL:
        return STK_AMOUNT_FUEL;
    case STK_LIMIT_STARTS:
        return STK_AMOUNT_STARTS;
    case STK_LIMIT_RUNNING:
        return STK_AMOUNT_RUNNING;
    default:
        return STK_AMOUNT_POWER;
    }
}

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int item = 0; item < problem->n_limits; item++) {
        const StkGroupLimit *limit = &problem->limits[item];
        gboolean is_co2 = limit->quantity == STK_LIMIT_CO2;
        gboolean is_by_hour =
            is_co2 || limit->quantity == STK_LIMIT_ENERGY || limit->quantity == STK_LIMIT_FUEL;
        double scale = is_by_hour ? problem->step : 1;
        stk_builder_add_coupling(builder, (StkCoupling){.rule = STK_RULE_LIMIT,
                                                        .item = item,
                                                        .name = limit->name,
                                                        .amount = amount_of(limit->quantity)});
        for (const int *member = limit->members; member < limit->members + limit->n_members;
             member++)
            stk_builder_add_share(builder, *member, is_co2 ? problem->units[*member].co2_rate : 1);
        for (int k = 0; k < limit->n_windows; k++) {
            StkLimitWindow window = limit->windows[k];
            StkCouplingRow row =
                stk_firm_row(window.first, window.end, window.min / scale, window.max / scale);
            row.shortfall_price = row.excess_price = limit->penalty * scale / problem->step;
            stk_builder_add_row(builder, row);
        }
    }
}

const StkCouplingKind stk_group_limit_kind = {.features = STK_FEATURE_LIMITS, .describe = describe};
