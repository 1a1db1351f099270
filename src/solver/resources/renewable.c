/* Wind and sun: any power between what must be taken and what is available. */
#include "solver/system/resource.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int item = 0; item < problem->n_renewables; item++) {
        const StkSource *source = &problem->renewables[item];
        stk_builder_add_resource(
            builder, (StkResource){.item = item, .name = source->name, .bus = source->bus});
        for (int t = 0; t < problem->n_periods; t++)
            stk_builder_add_variable(builder, (StkVariable){.period = t,
                                                            .amount = STK_AMOUNT_POWER,
                                                            .factor = 1,
                                                            .lower = source->low[t],
                                                            .upper = source->high[t],
                                                            .cost = source->cost[t]});
    }
}

static double *series(const StkSchedule *schedule, int item, int amount)
{
    return amount == STK_AMOUNT_POWER ? stk_schedule_row(schedule, STK_OUTPUT_RENEWABLE, item)
                                      : NULL;
}

const StkResourceKind stk_renewable_kind = {
    .name = "renewable",
    .describe = describe,
    .series = series,
};
