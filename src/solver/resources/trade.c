/* A trade imports and exports at its own prices. An export never fetches more than an import costs,
 * so doing both at once gains nothing and need not be forbidden. */
#include "solver/system/resource.h"

static void add_way(StkBuilder *builder, int t, double sign, double most, double price)
{
    stk_builder_add_variable(builder, (StkVariable){.period = t,
                                                    .amount = STK_AMOUNT_POWER,
                                                    .factor = sign,
                                                    .upper = most,
                                                    .cost = sign * price});
}

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int item = 0; item < problem->n_trades; item++) {
        const StkExchange *trade = &problem->trades[item];
        stk_builder_add_resource(
            builder, (StkResource){.item = item, .name = trade->name, .bus = trade->bus});
        for (int t = 0; t < problem->n_periods; t++) {
            add_way(builder, t, 1, trade->max_import[t], trade->import_price[t]);
            add_way(builder, t, -1, trade->max_export[t], trade->export_price[t]);
        }
    }
}

static double *series(const StkSchedule *schedule, int item, int amount)
{
    return amount == STK_AMOUNT_POWER ? stk_schedule_row(schedule, STK_OUTPUT_TRADE, item) : NULL;
}

const StkResourceKind stk_trade_kind = {
    .name = "trade",
    .features = STK_FEATURE_TRADES,
    .describe = describe,
    .series = series,
};
