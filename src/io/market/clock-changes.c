/* From times on a local clock to instants, across the hour that spring skips and the one that
 * autumn repeats. */
#include "io/market/timeline-private.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"

#include <math.h>

#define HOUR 3600

char *stk_standard_time_of(const char *name)
{
    g_autoptr(GTimeZone) zone = stk_time_zone_find(name);
    gint64 now = g_get_real_time() / G_USEC_PER_SEC, least = 0;
    for (gint64 season = 0; zone && season < 4; season++) {
        gint64 local = now + season * 91 * STK_DAY_SECONDS;
        gint64 offset = local - stk_zone_first_instant(zone, local);
        least = season == 0 ? offset : MIN(least, offset);
    }
    if (least == -5 * HOUR || least == -7 * HOUR)
        return g_strdup(least == -5 * HOUR ? "EST" : "MST");
    g_autofree char *offset = stk_zone_of_offset((int)least);
    return g_strconcat(least != 0 ? "UTC" : "", offset, NULL);
}

/* An end stamp may be the start plus a step on the same clock, or the clock at the true end. */
static int possible_starts(const StkStampReading *timeline, const StkMoment *moment,
                           gint64 starts[2])
{
    gint64 local = stk_moment_local_time(moment), ends[2];
    int back = timeline->stamps_end && moment->when.duration == 0 ? timeline->step : 0;
    if (moment->when.has_offset) {
        starts[0] = local - moment->when.offset - back;
        return 1;
    }
    int count = stk_zone_instants(timeline->zone, local - back, starts);
    int n_ends = back > 0 && count < 2 ? stk_zone_instants(timeline->zone, local, ends) : 0;
    for (int i = 0; i < n_ends && count < 2; i++)
        if (count == 0 || ends[i] - back > starts[0])
            starts[count++] = ends[i] - back;
    return count;
}

static double value_of(const StkStampReading *timeline, const StkMoment *moment)
{
    double value = NAN;
    stk_table_number(timeline->table, moment->row, moment->column, timeline->layout->decimal_mark,
                     &value, NULL);
    return value;
}

/* A filler is a zero, or a copy of a value in the hour before or after. Neither says anything where
 * the values around it are all alike. */
static gboolean is_filler(const StkStampReading *timeline, guint index)
{
    const StkMoment *all = (const StkMoment *)timeline->moments->data;
    double value = value_of(timeline, &all[index]);
    guint reach = 2 * HOUR / CLAMP(timeline->step, 60, HOUR);
    int same = 0, other = 0;
    for (guint i = index - MIN(index, reach); i <= index + reach && i < timeline->moments->len;
         i++) {
        if (possible_starts(timeline, &all[i], (gint64[2]){0}) == 0)
            continue;
        gboolean is_same = value_of(timeline, &all[i]) == value;
        same += is_same &&
                ABS(stk_moment_local_time(&all[i]) - stk_moment_local_time(&all[index])) <= HOUR;
        other += !is_same;
    }
    return value == 0 ? same == 0 && other > 0 : same > 0 && other > same;
}

static gboolean fail_as_skipped(const StkStampReading *timeline, int row, GError **error)
{
    const char *zone = timeline->layout->time_zone;
    g_autofree char *standard = stk_standard_time_of(zone);
    gboolean can_drop = timeline->layout->value_column >= 0;
    g_set_error(
        error, STK_ERROR, can_drop ? STK_ERROR_AMBIGUOUS : STK_ERROR_INPUT,
        _("This time does not exist in the zone %s, where the clocks went forward. A day of "
          "24 hours here suggests standard time all year, which is the zone %s. Otherwise "
          "check whether the times begin or end their periods."),
        zone, standard);
    if (can_drop)
        stk_error_append(error, _("If these rows are only fillers, choose to drop them."));
    stk_read_log_ask(timeline->log, STK_QUESTION_SKIPPED_HOUR, error);
    return stk_timeline_blame(timeline, row, timeline->layout->time_column, error);
}

/* In spring, end stamps have the time at which the clocks jump, and lack the one that they jump to.
 */
static gboolean looks_like_end(const StkStampReading *timeline, const StkMoment *skipped)
{
    const StkMoment *all = (const StkMoment *)timeline->moments->data;
    gint64 local = stk_moment_local_time(skipped);
    gboolean resumes = FALSE;
    if (timeline->layout->stamp == STK_STAMP_END || skipped->when.duration > 0 ||
        stk_zone_instants(timeline->zone, local - timeline->step, (gint64[2]){0}) == 0)
        return FALSE;
    for (guint i = 0; i < timeline->moments->len; i++) {
        gint64 after = stk_moment_local_time(&all[i]) - local;
        if (after > 0 && after <= HOUR)
            return FALSE;
        resumes |= after == HOUR + timeline->step;
    }
    return resumes;
}

static gboolean ask_for_end(const StkStampReading *timeline, int row, GError **error)
{
    gboolean has_choice = timeline->layout->value_column >= 0;
    g_autofree char *message = g_strdup_printf(
        _("No period begins at this time in the zone %1$s, where the clocks went forward. The "
          "hour after it is absent, so the times seem to end their periods. %2$s"),
        timeline->layout->time_zone,
        has_choice ? _("If so, choose that.") : _("If so, call the column “period end”."));
    if (has_choice)
        return stk_timeline_ask(timeline, STK_QUESTION_STAMP, row, message, error);
    g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT, message);
    return stk_timeline_blame(timeline, row, timeline->layout->time_column, error);
}

/* Marks the moments that have no instant by a row of -1, if they may be dropped. */
static gboolean drop_skipped(StkStampReading *timeline, GError **error)
{
    StkMoment *all = (StkMoment *)timeline->moments->data;
    g_autoptr(GArray) dropped = g_array_new(FALSE, FALSE, sizeof(guint));
    int first = -1, fillers = 0;
    for (guint i = 0; i < timeline->moments->len; i++) {
        int count = possible_starts(timeline, &all[i], (gint64[2]){0});
        gboolean is_spare = count == 1 && all[i].when.repeated && timeline->layout->day_columns > 0;
        if (count > 0 && !(is_spare && stk_moment_is_missing(&all[i], timeline->table)))
            continue;
        g_array_append_val(dropped, i);
        if (stk_moment_is_missing(&all[i], timeline->table))
            continue;
        gboolean detects = timeline->layout->skipped_hour != STK_SKIPPED_HOUR_DROP;
        if (detects && looks_like_end(timeline, &all[i]))
            return ask_for_end(timeline, all[i].row, error);
        if (detects && !is_filler(timeline, i))
            return fail_as_skipped(timeline, first >= 0 ? first : all[i].row, error);
        first = fillers++ == 0 ? all[i].row : first;
    }
    for (guint i = 0; i < dropped->len; i++)
        all[g_array_index(dropped, guint, i)].row = -1;
    if (fillers > 0) {
        g_autofree char *place = stk_table_place(timeline->table, first, NULL);
        stk_read_log_warn(timeline->log,
                          _("%s: The clocks skipped this hour, so its values are taken for fillers "
                            "and dropped (values: %d)."),
                          place, fillers);
    }
    return TRUE;
}

static void warn_of_single_hour(const StkStampReading *timeline, int row)
{
    g_autofree char *place = stk_table_place(timeline->table, row, NULL);
    g_autofree char *standard = stk_standard_time_of(timeline->layout->time_zone);
    stk_read_log_warn(
        timeline->log,
        _("%s: The clocks went back here, but the file has this hour only once. If it "
          "keeps standard time all year, choose the zone %s."),
        place, standard);
}

/* Of an hour that comes twice, a stamp is the first unless it is marked, is met for the second
 * time, or follows a step back of the clock. */
gboolean stk_timeline_place(StkStampReading *timeline, GError **error)
{
    if (!drop_skipped(timeline, error))
        return FALSE;
    g_autoptr(GHashTable) taken = g_hash_table_new(g_int64_hash, g_int64_equal);
    StkMoment *all = (StkMoment *)timeline->moments->data;
    gboolean second_pass = FALSE, has_second = FALSE;
    int doubled_row = -1;
    guint kept = 0;
    for (guint i = 0; i < timeline->moments->len; i++) {
        StkMoment moment = all[i];
        if (moment.row < 0)
            continue;
        gint64 starts[2] = {0};
        gboolean twice = possible_starts(timeline, &moment, starts) == 2;
        second_pass =
            twice &&
            (second_pass ||
             (kept > 0 && stk_moment_local_time(&moment) < stk_moment_local_time(&all[kept - 1]) &&
              g_hash_table_contains(taken, &all[kept - 1].start)));
        gboolean later = twice && (second_pass || moment.when.repeated ||
                                   g_hash_table_contains(taken, &starts[0]));
        moment.start = starts[later];
        all[kept] = moment;
        if (twice)
            g_hash_table_add(taken, &all[kept].start);
        doubled_row =
            twice && doubled_row < 0 && i + 1 < timeline->moments->len ? moment.row : doubled_row;
        has_second |= later;
        kept++;
    }
    g_array_set_size(timeline->moments, kept);
    if (doubled_row >= 0 && !has_second)
        warn_of_single_hour(timeline, doubled_row);
    return kept > 0 ||
           STK_BAD_INPUT(error, _("%s: There are no values."), stk_table_source(timeline->table));
}
