/* Snapshots become periods. One that lasts longer than the step is repeated. */
#include "io/peers/pypsa/network.h"
#include "io/text/stamps.h"

#define TOLERANCE 1e-4

static double weight(const StkPypsa *network, int s, const char *heading)
{
    StkCsv *csv = network->snapshots;
    double value = stk_csv_number(csv, s, heading, stk_csv_number(csv, s, "weightings", 1));

    if (value > 0 && isfinite(value))
        return value;
    stk_csv_fail(csv, s, heading, _("A weight must be above 0."));
    return 1;
}

static gboolean is_whole(double value)
{
    return value > 0.5 && fabs(value - round(value)) < TOLERANCE;
}

/* The longest step that divides every snapshot; 0 if there is none. */
static int choose_step(const StkPypsa *network, const double *hours)
{
    for (int minutes = 60; minutes > 0; minutes--) {
        int s = 0;
        while (stk_step_is_usable(minutes) && s < network->n_snapshots &&
               is_whole(60 * hours[s] / minutes))
            s++;
        if (s == network->n_snapshots)
            return minutes;
    }
    return 0;
}

/* How many times a weight counts each hour, which must be the same throughout. */
static double weight_per_hour(const StkPypsa *network, const double *hours, const char *heading)
{
    double first = weight(network, 0, heading) / hours[0];

    for (int s = 1; s < network->n_snapshots; s++)
        if (fabs(weight(network, s, heading) / hours[s] / first - 1) > TOLERANCE)
            stk_csv_fail(network->snapshots, s, heading,
                         _("Some hours count for more than others, as representative days do. "
                           "Stoker schedules hours that follow each other, and would misrepresent "
                           "them."));
    return fabs(first - 1) < TOLERANCE ? 1 : first;
}

static gboolean read_instant(const char *text, gint64 *instant)
{
    StkWhen when = {0};
    int day = 0;

    if (!stk_parse_when(text, &when) || when.swappable ||
        !stk_day_number(when.year, when.month, when.day, &day))
        return FALSE;
    *instant = (gint64)day * STK_DAY_SECONDS + when.seconds - when.offset;
    return TRUE;
}

static void read_dates(const StkPypsa *network, const double *hours)
{
    int column = MAX(stk_csv_column(network->snapshots, "snapshot"), 0);
    gint64 start = 0, instant = 0;
    double elapsed = 0;

    if (!stk_parse_when(stk_csv_cell(network->snapshots, 0, column), &(StkWhen){0}))
        return;
    read_instant(stk_csv_cell(network->snapshots, 0, column), &start);
    for (int s = 0; s < network->n_snapshots; elapsed += 3600 * hours[s++]) {
        if (read_instant(stk_csv_cell(network->snapshots, s, column), &instant) &&
            fabs((double)(instant - start) - elapsed) < 60)
            continue;
        stk_peer_omit(network->peer, STK_HARMLESS,
                      _("The snapshots’ times are unclear, or do not follow from their weights. "
                        "The weights count, "
                        "as in PyPSA, and the periods have no dates."),
                      NULL);
        return;
    }
    g_autofree char *text = stk_format_instant(start, "");
    stk_set_text(&network->peer->input->profile->settings->start, text ? text : "");
}

static void lay_out_periods(StkPypsa *network, const double *hours, int step)
{
    double n_periods = 0;

    for (int s = 0; s < network->n_snapshots; s++)
        n_periods += round(60 * hours[s] / step);
    if (!stk_peer_set_periods(network->peer, n_periods, step))
        return;
    network->hours = n_periods * step / 60 / network->n_snapshots;
    network->snapshot = g_new(int, (gsize)n_periods);
    for (int s = 0, t = 0; s < network->n_snapshots; s++)
        for (int i = 0; i < (int)round(60 * hours[s] / step); i++)
            network->snapshot[t++] = s;
    if (n_periods > network->n_snapshots)
        stk_peer_omit(network->peer, STK_HARMLESS,
                      _("Each long snapshot is repeated over several periods."), NULL);
}

void stk_pypsa_read_snapshots(StkPypsa *network)
{
    StkPeer *peer = network->peer;
    StkCsv *csv = network->snapshots = stk_csv_open(peer, "snapshots.csv", NULL);
    /* Time passes only for storage. Without any, a snapshot lasts as long as it is paid for. */
    gboolean has_storage = stk_csv_n_rows(network->lists[STK_PYPSA_STORAGE_UNITS]) > 0 ||
                           stk_csv_n_rows(network->lists[STK_PYPSA_STORES]) > 0;

    if (stk_csv_column(csv, "period") >= 0 && stk_csv_column(csv, "timestep") >= 0)
        stk_csv_fail(csv, -1, "period",
                     _("This network has several investment periods. Stoker schedules the plant of "
                       "one, and would misrepresent it."));
    network->n_snapshots = MAX(stk_csv_n_rows(csv), 1);
    g_autofree double *hours = g_new(double, network->n_snapshots);
    double total = 0;
    for (int s = 0; s < network->n_snapshots; s++) {
        hours[s] = weight(network, s, has_storage ? "stores" : "objective");
        total += hours[s];
    }
    int step = choose_step(network, hours);
    if (!has_storage && (step == 0 || total * 60 / step > STK_MAX_PERIODS)) {
        step = 60;
        for (int s = 0; s < network->n_snapshots; s++)
            hours[s] = 1;
    }
    if (step == 0)
        stk_csv_fail(csv, -1, "stores",
                     _("The snapshots must last whole multiples of 5, 6, 10, 12, 15, 20, 30 or 60 "
                       "minutes."));
    network->cost_weight = weight_per_hour(network, hours, "objective");
    network->energy_weight = weight(network, 0, "generators") / hours[0];
    if (stk_csv_n_rows(network->lists[STK_PYPSA_CONSTRAINTS]) > 0 ||
        stk_csv_column(network->lists[STK_PYPSA_GENERATORS], "e_sum_max") >= 0 ||
        stk_csv_column(network->lists[STK_PYPSA_GENERATORS], "e_sum_min") >= 0)
        network->energy_weight = weight_per_hour(network, hours, "generators");
    if (peer->error)
        return;
    lay_out_periods(network, hours, step);
    read_dates(network, hours);
    if (network->cost_weight != 1)
        stk_peer_omit(peer, STK_HARMLESS,
                      _("Running costs are multiplied by the snapshots’ weight in the objective, "
                        "so prices are too."),
                      NULL);
}
