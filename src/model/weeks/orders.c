#include "model/weeks/orders.h"

#include "model/availability.h"

#include <glib/gi18n-lib.h>
#include <math.h>

const StkChoice stk_order_cause_choices[] = {
    {"", ""}, {"outage", N_("Outage")}, {"must_run", N_("Must run")}, {"pin", N_("Pin")}, {NULL},
};

static StkOrder order_at(const StkRun *run, int unit, int t)
{
    const StkProblem *problem = run->problem;
    const StkGenerator *generator = &problem->units[unit];
    gsize row = (gsize)unit * problem->n_periods;
    const guint8 *on = run->result->schedule->on + row;
    int end = t;

    while (end < problem->n_periods && on[end] == on[t])
        end++;
    return (StkOrder){
        .unit = unit,
        .period = t,
        .plant = ((const StkUnit *)problem->input->fleet->units->pdata[unit])->plant,
        .event = run->verdict->event[row + t],
        .cause = generator->forced[t] == STK_FORCED_FREE ? STK_ORDER_CHOSEN
                 : stk_profile_is_pinned(problem->input->profile, generator->name, t)
                     ? STK_ORDER_FOR_PIN
                 : on[t] ? STK_ORDER_FOR_MUST_RUN
                         : STK_ORDER_FOR_OUTAGE,
        .output = on[t] ? run->result->schedule->power[row + t] : NAN,
        .hours = end < problem->n_periods ? (end - t) * problem->step : NAN,
    };
}

static int compare_plants(gconstpointer first, gconstpointer second)
{
    const char *a = ((const StkOrder *)first)->plant, *b = ((const StkOrder *)second)->plant;

    if (!*a || !*b)
        return !*a - !*b;

    int order = g_utf8_collate(a, b);
    return order ? order : g_strcmp0(a, b);
}

GArray *stk_run_orders(const StkRun *run, gboolean by_plant)
{
    const StkProblem *problem = run->problem;
    GArray *orders = g_array_new(FALSE, FALSE, sizeof(StkOrder));

    for (int t = 0; t < stk_run_week_periods(run); t++) {
        for (int unit = 0; unit < problem->n_units; unit++) {
            if (run->verdict->event[(gsize)unit * problem->n_periods + t] == STK_EVENT_NONE)
                continue;
            StkOrder order = order_at(run, unit, t);
            g_array_append_val(orders, order);
        }
    }
    if (by_plant)
        g_array_sort(orders, compare_plants);
    return orders;
}
