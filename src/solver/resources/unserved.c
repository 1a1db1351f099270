/* Demand that is left unserved at a bus is power put in there, at the price of lost load. */
#include "solver/system/resource.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int bus = 0; problem->most_unserved && bus < problem->n_buses; bus++) {
        if (stk_builder_is_cancelled(builder))
            return;
        const char *name = stk_problem_row_name(problem, STK_ROWS_LOADS, bus);
        stk_builder_add_resource(builder, (StkResource){.item = bus, .name = name, .bus = bus});
        for (int t = 0; t < problem->n_periods; t++) {
            /* It is not sold, so it pays back the price that all power earns. */
            double income = problem->for_profit ? problem->price[t] : 0;
            stk_builder_add_variable(
                builder,
                (StkVariable){.period = t,
                              .amount = STK_AMOUNT_POWER,
                              .factor = 1,
                              .upper = problem->most_unserved[bus * problem->n_periods + t],
                              .cost = problem->unserved_price + income});
        }
    }
}

static double *series(const StkSchedule *schedule, int item, int amount)
{
    return amount == STK_AMOUNT_POWER ? stk_schedule_row(schedule, STK_OUTPUT_UNSERVED, item)
                                      : NULL;
}

const StkResourceKind stk_unserved_kind = {
    .name = "unserved",
    .features = STK_FEATURE_UNSERVED,
    .describe = describe,
    .series = series,
};
