/* A link takes power out at one bus and puts it in at another, without loss and at no cost. */
#include "solver/system/resource.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int item = 0; item < problem->n_links; item++) {
        const StkTransfer *link = &problem->links[item];
        stk_builder_add_resource(builder, (StkResource){.item = item,
                                                        .name = link->name,
                                                        .bus = link->to,
                                                        .source_bus = link->from});
        for (int t = 0; t < problem->n_periods; t++)
            stk_builder_add_variable(builder, (StkVariable){.period = t,
                                                            .amount = STK_AMOUNT_TRANSFER,
                                                            .factor = 1,
                                                            .lower = -link->reverse_limit[t],
                                                            .upper = link->limit[t]});
    }
}

static double *series(const StkSchedule *schedule, int item, int amount)
{
    return amount == STK_AMOUNT_TRANSFER ? stk_schedule_row(schedule, STK_OUTPUT_LINK_FLOW, item)
                                         : NULL;
}

const StkResourceKind stk_link_kind = {
    .name = "link",
    .features = STK_FEATURE_LINKS,
    .describe = describe,
    .series = series,
};
