/* Which of the charts of a whole system a run gets, for the window and the report alike. */
#include "chart/kinds.h"

static void offer(GPtrArray *charts, StkChart *chart)
{
    if (stk_chart_is_empty(chart))
        stk_chart_free(chart);
    else
        g_ptr_array_add(charts, chart);
}

/* Heat rates alone also tell what is burnt, but such a fleet has not asked to see it. */
static gboolean minds_fuel(const StkProblem *problem)
{
    for (int i = 0; i < problem->n_units; i++)
        if (((const StkUnit *)problem->input->fleet->units->pdata[i])->fuel_curve->len > 0)
            return TRUE;
    return (problem->features & ~STK_FEATURES_THERMAL) != 0 ||
           problem->input->profile->named_series->len > 0;
}

void stk_add_topic_charts(GPtrArray *charts, StkTopic topic, const StkNamedRun *run,
                          const StkNamedRun *other)
{
    const StkProblem *problem = run->run->problem;

    switch (topic) {
    case STK_TOPIC_PRODUCTS:
        for (int i = 0; !other && i < problem->n_products; i++)
            offer(charts, stk_product_chart_new(run->run, i));
        offer(charts, stk_product_price_chart_new(run, other));
        break;
    case STK_TOPIC_STORAGE:
        offer(charts, stk_level_chart_new(run, other));
        if (!other)
            offer(charts, stk_river_chart_new(run->run));
        offer(charts, stk_stored_value_chart_new(run, other));
        break;
    case STK_TOPIC_LIMITS:
        offer(charts, stk_limit_chart_new(run, other));
        offer(charts, stk_limit_value_chart_new(run, other));
        break;
    default:
        for (int i = 0; minds_fuel(problem) && i < problem->n_fuels; i++)
            offer(charts, stk_fuel_chart_new(run, other, i));
    }
}
