#include "io/market/timeline.h"

#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#define END_WORDS "end|ending|ends|he|bis|ende|fin|settlementdate|hourending|intervalend|endtime"
#define MAX_MOMENTS 2000000

typedef struct {
    const StkMarketLayout *layout;
    const StkTable *table;
    StkReadLog *log;
    GArray *moments;
    GTimeZone *zone;
    int step;
    gboolean stamps_end;
} Timeline;

static const char *heading_of(const StkMarketLayout *layout, const StkTable *table, int column)
{
    return stk_table_cell(table, layout->header_row, column);
}

static gboolean blame(const Timeline *timeline, int row, int column, GError **error)
{
    const char *heading = heading_of(timeline->layout, timeline->table, column);
    return stk_table_blame(timeline->table, row, *heading ? heading : NULL, error);
}

static gboolean ask(const Timeline *timeline, StkQuestion question, int row, const char *message,
                    GError **error)
{
    g_set_error_literal(error, STK_ERROR, STK_ERROR_AMBIGUOUS, message);
    stk_read_log_ask(timeline->log, question, error);
    return blame(timeline, row, timeline->layout->time_column, error);
}

gboolean stk_market_cell_is_missing(const char *text)
{
    return stk_text_is_missing(text) ||
           (!g_ascii_isdigit(*text) && stk_word_in(text, "nan|none|#n/a|#nv|."));
}

gboolean stk_moment_is_missing(const StkMoment *moment, const StkTable *table)
{
    return moment->column >= 0 &&
           stk_market_cell_is_missing(stk_table_cell(table, moment->row, moment->column));
}

StkDateOrder stk_guess_date_order(const StkTable *table, const GArray *rows, int column)
{
    int low[2] = {G_MAXINT, G_MAXINT}, high[2] = {G_MININT, G_MININT};
    gboolean differ = FALSE;
    for (guint i = 0; i < rows->len; i++) {
        StkWhen when;
        int day[2] = {0};
        if (!stk_parse_when(stk_table_cell(table, g_array_index(rows, int, i), column), &when) ||
            !when.swappable)
            continue;
        if (!stk_day_number(when.year, when.month, when.day, &day[0]))
            return STK_DATES_DAY_FIRST;
        if (!stk_day_number(when.year, when.day, when.month, &day[1]))
            return STK_DATES_MONTH_FIRST;
        differ |= day[0] != day[1];
        for (int k = 0; k < 2; k++) {
            low[k] = MIN(low[k], day[k]);
            high[k] = MAX(high[k], day[k]);
        }
    }
    if (!differ)
        return STK_DATES_DETECT;
    gboolean close_by_month = high[0] - low[0] < 12, close_by_day = high[1] - low[1] < 12;
    if (close_by_month == close_by_day)
        return STK_DATES_DETECT;
    return close_by_month ? STK_DATES_MONTH_FIRST : STK_DATES_DAY_FIRST;
}

/* Some files end a day with 00:00 under that same day's date, where others write 24:00. */
static gboolean closes_its_day(const StkWhen *first, const StkWhen *before, const StkWhen *when)
{
    return when->has_time && when->seconds == 0 && when->duration == 0 && first->seconds > 0 &&
           first->seconds <= 3600 && before->seconds >= 23 * 3600 &&
           before->seconds < STK_DAY_SECONDS && before->day == when->day &&
           before->month == when->month;
}

StkStamp stk_guess_stamp(const StkMarketLayout *layout, const StkTable *table, const GArray *rows)
{
    gboolean by_hour = layout->hour_column >= 0 || layout->day_columns > 0;
    int column = layout->day_columns > 0 ? layout->value_column
                 : by_hour               ? layout->hour_column
                                         : layout->time_column;
    const char *heading = heading_of(layout, table, column);
    gboolean ends = stk_has_word(heading, END_WORDS) || g_ascii_strncasecmp(heading, "HE0", 3) == 0;
    gboolean begins = stk_has_word(heading, "beginning|start|starting|begin");

    int count = layout->day_columns > 0 ? layout->day_columns : (int)MIN(rows->len, 20000);
    StkWhen first = {0}, before = {0};
    for (int i = 0; i < count; i++) {
        const char *text = layout->day_columns > 0
                               ? heading_of(layout, table, column + i)
                               : stk_table_cell(table, g_array_index(rows, int, i), column);
        StkWhen when;
        if (!(by_hour ? stk_parse_hour(text, &when) : stk_parse_when(text, &when)))
            continue;
        if (when.number == 0 || when.duration > 0)
            return STK_STAMP_START;
        if (layout->hour_column >= 0) {
            StkWhen date;
            stk_parse_when(stk_table_cell(table, g_array_index(rows, int, i), layout->time_column),
                           &date);
            when.day = date.day;
            when.month = date.month;
        }
        ends |= (when.number > 0 && !begins) || when.seconds == STK_DAY_SECONDS ||
                closes_its_day(&first, &before, &when);
        before = when;
        if (i == 0)
            first = when;
    }
    return ends ? STK_STAMP_END : STK_STAMP_START;
}

static gboolean fail_to_parse(const Timeline *timeline, int row, int column, GError **error)
{
    g_autofree char *excerpt = stk_excerpt(stk_table_cell(timeline->table, row, column));
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("“%s” is not a date or time that can be read."), excerpt);
    return blame(timeline, row, column, error);
}

static gboolean add_hour(const Timeline *timeline, int row, int column, StkWhen *when,
                         GError **error)
{
    StkWhen hour;
    if (!stk_parse_hour(stk_table_cell(timeline->table, row, column), &hour))
        return fail_to_parse(timeline, row, column, error);
    hour.year = when->year;
    hour.month = when->month;
    hour.day = when->day;
    hour.swappable = when->swappable;
    *when = hour;
    return TRUE;
}

/* The number within the hour waits in `seconds` until the length of a period is known. */
static gboolean add_interval(const Timeline *timeline, int row, StkWhen *when, GError **error)
{
    StkWhen interval;
    int column = timeline->layout->interval_column;
    if (!stk_parse_hour(stk_table_cell(timeline->table, row, column), &interval) ||
        interval.number < 0 || interval.number > 60)
        return fail_to_parse(timeline, row, column, error);
    when->seconds = interval.number;
    return TRUE;
}

static gboolean collect_row(Timeline *timeline, int row, StkWhen *date, GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    const char *text = stk_table_cell(timeline->table, row, layout->time_column);
    /* A date beside hours may be written only in the first row of its day. */
    gboolean carried = !*text && layout->hour_column >= 0 && date->year > 0;
    if (!carried && !stk_parse_when(text, date))
        return fail_to_parse(timeline, row, layout->time_column, error);

    for (int k = 0; k < MAX(layout->day_columns, 1); k++) {
        StkMoment moment = {row, layout->value_column + k, *date};
        if (layout->day_columns > 0 &&
            !add_hour(timeline, layout->header_row, moment.column, &moment.when, error))
            return FALSE;
        if (layout->hour_column >= 0 &&
            !add_hour(timeline, row, layout->hour_column, &moment.when, error))
            return FALSE;
        if (layout->interval_column >= 0 && moment.when.number >= 0 &&
            !add_interval(timeline, row, &moment.when, error))
            return FALSE;
        if (layout->repeat_column >= 0)
            stk_parse_repeat_mark(stk_table_cell(timeline->table, row, layout->repeat_column),
                                  &moment.when);
        const StkMoment *all = (const StkMoment *)timeline->moments->data;
        guint count = timeline->moments->len;
        if (count > 0 && closes_its_day(&all[0].when, &all[count - 1].when, &moment.when))
            moment.when.seconds = STK_DAY_SECONDS;
        g_array_append_val(timeline->moments, moment);
    }
    return timeline->moments->len <= MAX_MOMENTS ||
           STK_FAIL(error, STK_ERROR_LIMIT, _("%s: There are more periods than the limit of %d."),
                    stk_table_source(timeline->table), MAX_MOMENTS);
}

static gboolean settle_days(Timeline *timeline, const GArray *rows, GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    StkDateOrder order = layout->date_order;
    gboolean guessed = order != STK_DATES_DETECT;
    for (guint i = 0; i < timeline->moments->len; i++) {
        StkMoment *moment = &g_array_index(timeline->moments, StkMoment, i);
        const StkWhen *when = &moment->when;
        if (when->swappable && !guessed) {
            order = stk_guess_date_order(timeline->table, rows, layout->time_column);
            guessed = TRUE;
        }
        if (when->swappable && order == STK_DATES_DETECT && when->month != when->day) {
            g_autofree char *excerpt =
                stk_excerpt(stk_table_cell(timeline->table, moment->row, layout->time_column));
            g_autofree char *message = g_strdup_printf(
                _("“%s” is ambiguous: the day or the month may come first. Choose the date order."),
                excerpt);
            return ask(timeline, STK_QUESTION_DATE_ORDER, moment->row, message, error);
        }
        gboolean swap = when->swappable && order == STK_DATES_DAY_FIRST;
        if (!stk_day_number(when->year, swap ? when->day : when->month,
                            swap ? when->month : when->day, &moment->day))
            return fail_to_parse(timeline, moment->row, layout->time_column, error);
    }
    return TRUE;
}

static gboolean open_zone(Timeline *timeline, GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    const char *name = layout->time_zone && *layout->time_zone ? layout->time_zone : NULL;
    if (name && !(timeline->zone = stk_time_zone_find(name)))
        return STK_BAD_INPUT(
            error, _("%s: The time zone “%s” is unknown. Use a name such as Europe/Berlin."),
            stk_table_source(timeline->table), name);
    if (g_strcmp0(stk_zone_in_heading(heading_of(layout, timeline->table, layout->time_column)),
                  "UTC") == 0 ||
        g_strcmp0(stk_zone_in_heading(heading_of(layout, timeline->table, layout->hour_column)),
                  "UTC") == 0) {
        g_clear_pointer(&timeline->zone, g_time_zone_unref);
        timeline->zone = g_time_zone_new_utc();
    }
    for (guint i = 0; !timeline->zone && i < timeline->moments->len; i++) {
        const StkMoment *moment = &g_array_index(timeline->moments, StkMoment, i);
        if (!moment->when.has_offset)
            return ask(
                timeline, STK_QUESTION_TIME_ZONE, moment->row,
                _("The file does not say which time zone its times are in. Choose the zone."),
                error);
    }
    if (!timeline->zone)
        timeline->zone = g_time_zone_new_utc();
    return TRUE;
}

static gint64 local_time(const StkMoment *moment)
{
    return (gint64)moment->day * STK_DAY_SECONDS + moment->when.seconds;
}

/* The shortest range if there are ranges, else the commonest distance between the stamps. */
static int find_step(const GArray *moments)
{
    int shortest = G_MAXINT;
    g_autoptr(GArray) times = g_array_sized_new(FALSE, FALSE, sizeof(gint64), moments->len);
    for (guint i = 0; i < moments->len; i++) {
        const StkMoment *moment = &g_array_index(moments, StkMoment, i);
        gint64 time = local_time(moment);
        g_array_append_val(times, time);
        if (moment->when.duration > 0)
            shortest = MIN(shortest, moment->when.duration);
    }
    if (shortest < G_MAXINT)
        return shortest;

    g_array_sort(times, stk_compare_int64);
    g_autofree int *counts = g_new0(int, STK_DAY_SECONDS + 1);
    int best = 3600;
    for (guint i = 1; i < times->len; i++) {
        gint64 distance = g_array_index(times, gint64, i) - g_array_index(times, gint64, i - 1);
        int gap = (int)MIN(distance, STK_DAY_SECONDS);
        if (gap > 0 &&
            (++counts[gap] > counts[best] || (counts[gap] == counts[best] && gap < best)))
            best = gap;
    }
    return best;
}

static void reverse_if_descending(GArray *moments)
{
    int balance = 0;
    StkMoment *all = (StkMoment *)moments->data;
    for (guint i = 1; i < moments->len; i++)
        balance += (local_time(&all[i]) > local_time(&all[i - 1])) -
                   (local_time(&all[i]) < local_time(&all[i - 1]));
    for (guint i = 0; balance < 0 && i < moments->len / 2; i++) {
        StkMoment first = all[i];
        all[i] = all[moments->len - 1 - i];
        all[moments->len - 1 - i] = first;
    }
}

/* An end stamp may be the start plus a step on the same clock, or the clock at the true end. */
static int possible_starts(const Timeline *timeline, const StkMoment *moment, gint64 starts[2])
{
    gint64 local = local_time(moment), ends[2];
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

/* Of an hour that comes twice, a stamp is the first unless it is marked, is met for the second
 * time, or follows a step back of the clock. */
static gboolean place_moments(Timeline *timeline, GError **error)
{
    g_autoptr(GHashTable) taken = g_hash_table_new(g_int64_hash, g_int64_equal);
    StkMoment *all = (StkMoment *)timeline->moments->data;
    gboolean second_pass = FALSE;
    guint kept = 0;
    for (guint i = 0; i < timeline->moments->len; i++) {
        StkMoment moment = all[i];
        gint64 starts[2] = {0};
        int count = possible_starts(timeline, &moment, starts);
        if ((count == 0 ||
             (count == 1 && moment.when.repeated && timeline->layout->day_columns > 0)) &&
            stk_moment_is_missing(&moment, timeline->table))
            continue;
        if (count == 0) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("This time does not exist in the zone %s, where the clocks went forward. "
                          "Check the zone, and whether the times begin or end their periods."),
                        g_time_zone_get_identifier(timeline->zone));
            return blame(timeline, moment.row, timeline->layout->time_column, error);
        }
        second_pass =
            count == 2 &&
            (second_pass || (kept > 0 && local_time(&moment) < local_time(&all[kept - 1]) &&
                             g_hash_table_contains(taken, &all[kept - 1].start)));
        gboolean later = count == 2 && (second_pass || moment.when.repeated ||
                                        g_hash_table_contains(taken, &starts[0]));
        moment.start = starts[later];
        all[kept] = moment;
        if (count == 2)
            g_hash_table_add(taken, &all[kept].start);
        kept++;
    }
    g_array_set_size(timeline->moments, kept);
    return kept > 0 ||
           STK_BAD_INPUT(error, _("%s: There are no values."), stk_table_source(timeline->table));
}

/* A flag that is set all summer says nothing about the repeated hour, which the order then tells.
 */
static void drop_summer_flags(GArray *moments)
{
    guint flagged = 0;
    for (guint i = 0; i < moments->len; i++)
        flagged += g_array_index(moments, StkMoment, i).when.repeated;
    for (guint i = 0; flagged > 1 && 8 * flagged > moments->len && i < moments->len; i++)
        g_array_index(moments, StkMoment, i).when.repeated = FALSE;
}

static gboolean read_moments(Timeline *timeline, const GArray *rows, GError **error)
{
    StkWhen date = {0};
    for (guint i = 0; i < rows->len; i++)
        if (!collect_row(timeline, g_array_index(rows, int, i), &date, error))
            return FALSE;
    if (!settle_days(timeline, rows, error) || !open_zone(timeline, error))
        return FALSE;

    guint numbered = 0;
    timeline->stamps_end = timeline->layout->stamp == STK_STAMP_END;
    for (guint i = 0; i < timeline->moments->len; i++) {
        const StkMoment *moment = &g_array_index(timeline->moments, StkMoment, i);
        if (moment->when.seconds == STK_DAY_SECONDS && !timeline->stamps_end)
            return ask(timeline, STK_QUESTION_STAMP, moment->row,
                       _("24:00 cannot begin a period. Choose that the times end their periods."),
                       error);
        numbered += moment->when.number >= 0;
        if (numbered > 0 && numbered <= i)
            return fail_to_parse(timeline, moment->row, timeline->layout->hour_column, error);
    }
    drop_summer_flags(timeline->moments);
    if (numbered > 0) {
        stk_moments_resolve_numbers(timeline->moments, timeline->table, timeline->zone,
                                    timeline->stamps_end, &timeline->step);
        timeline->stamps_end = FALSE;
    } else {
        timeline->step = find_step(timeline->moments);
    }
    reverse_if_descending(timeline->moments);
    return place_moments(timeline, error);
}

GArray *stk_timeline_read(const StkMarketLayout *layout, const StkTable *table, const GArray *rows,
                          int *step, StkReadLog *log, GError **error)
{
    g_autoptr(GArray) moments = g_array_new(FALSE, FALSE, sizeof(StkMoment));
    Timeline timeline = {layout, table, log, moments};
    gboolean read = read_moments(&timeline, rows, error);
    g_clear_pointer(&timeline.zone, g_time_zone_unref);
    *step = timeline.step;
    return read ? g_steal_pointer(&moments) : NULL;
}
