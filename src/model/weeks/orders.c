#include "model/weeks/orders.h"

#include "model/availability.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define NO_POWER 1e-6 /* MW */

const StkChoice stk_order_kind_choices[] = {
    {"", N_("Stop")},
    {"hot", N_("Hot start")},
    {"cold", N_("Cold start")},
    {"generate", N_("Start generating")},
    {"charge", N_("Start charging")},
    {NULL},
};

const StkChoice stk_order_cause_choices[] = {
    {"", ""}, {"outage", N_("Outage")}, {"must_run", N_("Must run")}, {"pin", N_("Pin")}, {NULL},
};

/* A machine with a minimum power is started and stopped. Any other resource only follows its
 * output. */
static gboolean takes_orders(const StkProblem *problem, const StkAsset *asset)
{
    if (asset->kind == STK_ASSET_STORE)
        return problem->stores[asset->index].min_charge > 0 ||
               problem->stores[asset->index].min_discharge > 0;
    return asset->kind == STK_ASSET_STATION && problem->stations[asset->index].pmin > 0;
}

/* 1 while it is on, -1 while it charges, and else 0. */
static int state_at(const StkRun *run, int asset, int t)
{
    if (asset < run->problem->n_units)
        return run->result->schedule->on[(gsize)asset * run->problem->n_periods + t] != 0;

    double power = stk_schedule_power(run->result->schedule, &run->problem->assets[asset])[t];
    return (power > NO_POWER) - (power < -NO_POWER);
}

static gboolean has_order(const StkRun *run, int asset, int t)
{
    if (asset < run->problem->n_units)
        return run->verdict->event[(gsize)asset * run->problem->n_periods + t] != STK_EVENT_NONE;
    /* Only units have a state before the first period. */
    return takes_orders(run->problem, &run->problem->assets[asset]) &&
           state_at(run, asset, t) != (t > 0 ? state_at(run, asset, t - 1) : 0);
}

static StkOrderKind kind_at(const StkRun *run, int asset, int t)
{
    int state = state_at(run, asset, t);

    if (state == 0)
        return STK_ORDER_STOP;
    if (asset >= run->problem->n_units)
        return state > 0 ? STK_ORDER_GENERATE : STK_ORDER_CHARGE;
    return run->verdict->event[(gsize)asset * run->problem->n_periods + t] == STK_EVENT_HOT_START
               ? STK_ORDER_HOT_START
               : STK_ORDER_COLD_START;
}

static StkOrderCause cause_at(const StkProblem *problem, int asset, int t)
{
    const StkAvailability *row =
        stk_profile_ruling_row(problem->input->profile, problem->assets[asset].name, t);

    if (row && row->pinned)
        return STK_ORDER_FOR_PIN;
    if (row && row->status == STK_STATUS_OUTAGE)
        return STK_ORDER_FOR_OUTAGE;
    return asset < problem->n_units && problem->units[asset].forced[t] == STK_FORCED_ON
               ? STK_ORDER_FOR_MUST_RUN
               : STK_ORDER_CHOSEN;
}

static StkOrder order_at(const StkRun *run, int asset, int t)
{
    const StkProblem *problem = run->problem;
    int state = state_at(run, asset, t), end = t;

    while (end < problem->n_periods && state_at(run, asset, end) == state)
        end++;
    return (StkOrder){
        .asset = asset,
        .period = t,
        /* A store or a station is a plant of its own. */
        .plant = asset < problem->n_units
                     ? ((const StkUnit *)problem->input->fleet->units->pdata[asset])->plant
                     : problem->assets[asset].name,
        .kind = kind_at(run, asset, t),
        .cause = cause_at(problem, asset, t),
        .output = state != 0 ? stk_schedule_power(run->result->schedule, &problem->assets[asset])[t]
                             : NAN,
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
        for (int asset = 0; asset < problem->n_assets; asset++) {
            if (!has_order(run, asset, t))
                continue;
            StkOrder order = order_at(run, asset, t);
            g_array_append_val(orders, order);
        }
    }
    if (by_plant)
        g_array_sort(orders, compare_plants);
    return orders;
}
