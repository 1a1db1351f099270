/* Snapshots become periods. One that lasts longer than the step is repeated. */
#include "io/peers/common/days.h"
#include "io/peers/pypsa/network.h"
#include "io/peers/pypsa/pypsa.h"
#include "io/text/stamps.h"

#define TOLERANCE 1e-4
#define MOST_DAYS_UNASKED 31

/* Of all the snapshots that are listed. Without dates they begin in 1970. */
typedef struct {
    double *hours, total;
    int step; /* minutes */
    gboolean is_dated;
    gint64 start;
    int first_day, last_day;
} Timing;

static void timing_clear(Timing *timing)
{
    g_free(timing->hours);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Timing, timing_clear)

static double weight(const StkPypsa *network, int s, const char *heading)
{
    StkCsv *csv = network->has_weights ? network->snapshots : NULL;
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

static gboolean read_instant(const char *text, StkDateOrder order, gint64 *instant)
{
    StkWhen when = {0};
    int day = 0;

    if (!stk_parse_when(text, &when))
        return FALSE;
    gboolean swaps = when.swappable && order == STK_DATES_DAY_FIRST;
    if (order == STK_DATES_YEAR_FIRST && when.year_first.year
            ? !stk_day_number(when.year_first.year, when.year_first.month, when.year_first.day,
                              &day)
            : !stk_day_number(when.year, swaps ? when.day : when.month,
                              swaps ? when.month : when.day, &day))
        return FALSE;
    *instant = (gint64)day * STK_DAY_SECONDS + when.seconds - when.offset;
    return TRUE;
}

static const char *stamp(const StkPypsa *network, int s)
{
    return stk_csv_cell(network->snapshots, s,
                        MAX(stk_csv_column(network->snapshots, "snapshot"), 0));
}

/* Whether the times, read in that order, are as far apart as the snapshots last. */
static gboolean follows_hours(const StkPypsa *network, const double *hours, StkDateOrder order,
                              gint64 *start)
{
    gint64 instant = 0;
    double elapsed = 0;

    read_instant(stamp(network, 0), order, start);
    for (int s = 0; s < network->n_listed; elapsed += 3600 * hours[s++])
        if (!read_instant(stamp(network, s), order, &instant) ||
            fabs((double)(instant - *start) - elapsed) >= 60)
            return FALSE;
    return TRUE;
}

static gboolean read_start(const StkPypsa *network, const double *hours, gint64 *start)
{
    StkDateOrder order = network->peer->options.date_order;
    gint64 other = 0;

    if (order != STK_DATES_DETECT)
        return follows_hours(network, hours, order, start);
    if (!follows_hours(network, hours, STK_DATES_DAY_FIRST, &other))
        return follows_hours(network, hours, STK_DATES_MONTH_FIRST, start);
    if (follows_hours(network, hours, STK_DATES_MONTH_FIRST, start) && *start != other)
        return FALSE;
    *start = other;
    return TRUE;
}

/* A folder that was put together by hand often leaves the snapshots to its series. */
static void open_snapshots(StkPypsa *network)
{
    static const char *const series[] = {"loads-p_set.csv", "generators-p_max_pu.csv"};

    network->snapshots = stk_csv_open(network->peer, "snapshots.csv", NULL);
    network->has_weights = network->snapshots != NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(series) && !network->snapshots; i++) {
        network->snapshots = stk_csv_open(network->peer, series[i], NULL);
        if (network->snapshots)
            stk_peer_omit(network->peer, STK_COULD_MATTER,
                          _("There is no snapshots.csv, so each row of a series is a snapshot of "
                            "one hour."),
                          series[i]);
    }
    network->n_listed = network->n_snapshots = MAX(stk_csv_n_rows(network->snapshots), 1);
}

static void read_timing(StkPypsa *network, Timing *timing)
{
    /* Time passes only for storage. Without any, a snapshot lasts as long as it is paid for. */
    gboolean has_storage = stk_csv_n_rows(network->lists[STK_PYPSA_STORAGE_UNITS]) > 0 ||
                           stk_csv_n_rows(network->lists[STK_PYPSA_STORES]) > 0;

    open_snapshots(network);
    StkCsv *csv = network->snapshots;
    if (stk_csv_column(csv, "period") >= 0 && stk_csv_column(csv, "timestep") >= 0)
        stk_csv_fail(csv, -1, "period",
                     _("This network has several investment periods. Stoker schedules the plant of "
                       "one, and would misrepresent it."));
    timing->hours = g_new(double, network->n_listed);
    for (int s = 0; s < network->n_listed; s++) {
        timing->hours[s] = weight(network, s, has_storage ? "stores" : "objective");
        timing->total += timing->hours[s];
    }
    timing->step = choose_step(network, timing->hours);
    if (!has_storage &&
        (timing->step == 0 || timing->total * 60 / timing->step > STK_MAX_PERIODS)) {
        timing->step = 60;
        timing->total = network->n_listed;
        for (int s = 0; s < network->n_listed; s++)
            timing->hours[s] = 1;
    }
    if (timing->step == 0)
        stk_csv_fail(csv, -1, stk_csv_column(csv, "stores") >= 0 ? "stores" : "weightings",
                     _("The snapshots must last whole multiples of 5, 6, 10, 12, 15, 20, 30 or 60 "
                       "minutes."));
    timing->is_dated = !network->peer->error && read_start(network, timing->hours, &timing->start);
    timing->start = timing->is_dated ? timing->start : 0;
    /* A snapshot belongs to the day on which it begins. */
    double before_last = timing->total - timing->hours[network->n_listed - 1];
    timing->first_day = (int)floor((double)timing->start / STK_DAY_SECONDS);
    timing->last_day = (int)fmin(
        floor(((double)timing->start + round(3600 * before_last)) / STK_DAY_SECONDS), G_MAXINT / 2);
}

static gboolean is_long(const Timing *timing)
{
    return timing->is_dated && timing->last_day - timing->first_day >= MOST_DAYS_UNASKED;
}

gboolean stk_pypsa_read_days(StkPeer *peer, int *first, int *last)
{
    g_auto(StkPypsa) network = {.peer = peer};
    g_auto(Timing) timing = {0};

    stk_pypsa_open_lists(&network);
    read_timing(&network, &timing);
    *first = timing.first_day;
    *last = timing.last_day;
    return is_long(&timing);
}

static void warn_of_length(StkPeer *peer, const Timing *timing)
{
    g_autofree char *first = stk_day_text(timing->first_day),
                    *last = stk_day_text(timing->last_day);

    stk_read_log_warn(peer->log,
                      _("%1$s: The series run from %2$s to %3$s. No dates were chosen, so all of "
                        "them are taken."),
                      peer->source, first, last);
    stk_read_log_note_guess(peer->log, STK_QUESTION_DAYS);
}

/* Takes the snapshots that begin on the chosen days, and moves the start to the first of them. */
static void choose_snapshots(StkPypsa *network, Timing *timing)
{
    StkPeer *peer = network->peer;
    int day = 0, n_days = 0, end = 0;
    double taken = 0, elapsed = 0, origin = (double)timing->start;

    if (!timing->is_dated &&
        ((peer->options.from && *peer->options.from) ||
         (isfinite(peer->options.days) && peer->options.days > timing->last_day + 1))) {
        stk_peer_fail(peer, STK_ERROR_INPUT, NULL,
                      _("The snapshots have no clear dates, so only a number of days from their "
                        "start can be chosen, of at most %d."),
                      timing->last_day + 1);
        return;
    }
    if (!stk_peer_choose_days(peer, timing->first_day, timing->last_day, &day, &n_days))
        return;
    for (int s = 0; s < network->n_listed; elapsed += timing->hours[s++]) {
        double instant = origin + round(3600 * elapsed), days = instant / STK_DAY_SECONDS - day;
        if (days < 0 || days >= n_days)
            continue;
        if (end == 0) {
            network->first = s;
            timing->start = (gint64)instant;
        }
        end = s + 1;
        taken += timing->hours[s];
    }
    if (end == 0) {
        stk_peer_fail(peer, STK_ERROR_INPUT, NULL, _("No snapshot begins on these days."));
        return;
    }
    network->n_snapshots = end - network->first;
    network->share = network->n_snapshots < network->n_listed ? taken / timing->total : 1;
    if (network->share < 1)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Only some days are taken. Units and storage begin them in the state that "
                        "is given for the first snapshot."),
                      NULL);
}

/* `hours` begins at the first snapshot that is taken. */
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
            network->snapshot[t++] = network->first + s;
    if (n_periods > network->n_snapshots)
        stk_peer_omit(network->peer, STK_HARMLESS,
                      _("Each long snapshot is repeated over several periods."), NULL);
}

void stk_pypsa_read_snapshots(StkPypsa *network)
{
    StkPeer *peer = network->peer;
    g_auto(Timing) timing = {0};

    read_timing(network, &timing);
    network->share = 1;
    network->cost_weight = weight_per_hour(network, timing.hours, "objective");
    network->energy_weight = weight(network, 0, "generators") / timing.hours[0];
    if (stk_csv_n_rows(network->lists[STK_PYPSA_CONSTRAINTS]) > 0 ||
        stk_csv_column(network->lists[STK_PYPSA_GENERATORS], "e_sum_max") >= 0 ||
        stk_csv_column(network->lists[STK_PYPSA_GENERATORS], "e_sum_min") >= 0)
        network->energy_weight = weight_per_hour(network, timing.hours, "generators");
    if (!peer->error && stk_peer_has_chosen_days(peer))
        choose_snapshots(network, &timing);
    else if (is_long(&timing))
        warn_of_length(peer, &timing);
    if (peer->error)
        return;
    lay_out_periods(network, timing.hours + network->first, timing.step);

    g_autofree char *start = timing.is_dated ? stk_format_instant(timing.start, "") : NULL;
    stk_set_text(&peer->input->profile->settings->start, start ? start : "");
    if (!timing.is_dated && stk_parse_when(stamp(network, 0), &(StkWhen){0}))
        stk_peer_omit(peer, STK_HARMLESS,
                      _("The snapshots’ times are unclear, or do not follow from their weights. "
                        "The weights count, as in PyPSA, and the periods have no dates."),
                      NULL);
    if (network->cost_weight != 1)
        stk_peer_omit(peer, STK_HARMLESS,
                      _("Running costs are multiplied by the snapshots’ weight in the objective, "
                        "so prices are too."),
                      NULL);
}
