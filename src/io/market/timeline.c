#include "io/market/timeline-private.h"

#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#define MAX_MOMENTS 2000000

static const char *heading_of(const StkMarketLayout *layout, const StkTable *table, int column)
{
    return stk_table_cell(table, layout->header_row, column);
}

gboolean stk_timeline_blame(const StkStampReading *timeline, int row, int column, GError **error)
{
    const char *heading = heading_of(timeline->layout, timeline->table, column);
    return stk_table_blame(timeline->table, row, *heading ? heading : NULL, error);
}

gboolean stk_timeline_ask(const StkStampReading *timeline, StkQuestion question, int row,
                          const char *message, GError **error)
{
    g_set_error_literal(error, STK_ERROR, STK_ERROR_AMBIGUOUS, message);
    stk_read_log_ask(timeline->log, question, error);
    return stk_timeline_blame(timeline, row, timeline->layout->time_column, error);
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

gboolean stk_market_row_date(const StkMarketLayout *layout, const StkTable *table, int row,
                             StkWhen *when)
{
    const char *text = stk_table_cell(table, row, layout->time_column);
    if (!layout->date_is_split)
        return stk_parse_when(layout->date ? layout->date : text, when);
    /* Tools that know only decimals write the year as "2027.0". */
    const char *month = stk_table_cell(table, row, layout->month_column),
               *day = stk_table_cell(table, row, layout->day_column);
    g_autofree char *whole =
        g_strdup_printf("%.*s-%.*s-%.*s", (int)strcspn(text, "."), text, (int)strcspn(month, "."),
                        month, (int)strcspn(day, "."), day);
    return strcspn(text, ".") == 4 && stk_parse_when(whole, when);
}

gboolean stk_timeline_fail_to_parse(const StkStampReading *timeline, int row, int column,
                                    GError **error)
{
    g_autofree char *excerpt = stk_excerpt(stk_table_cell(timeline->table, row, column));
    if (!*excerpt)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The row has no date or time."));
    else if (stk_table_check_cell(timeline->table, row, column, error))
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("“%s” is not a date or time that can be read."), excerpt);
    return stk_timeline_blame(timeline, row, column, error);
}

static gboolean fail_as_no_date(const StkStampReading *timeline, int row, GError **error)
{
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("The year, month and day of this row make no date."));
    return stk_timeline_blame(timeline, row, -1, error);
}

static gboolean add_hour(const StkStampReading *timeline, int row, int column, StkWhen *when,
                         GError **error)
{
    StkWhen hour;
    if (!stk_parse_hour(stk_table_cell(timeline->table, row, column), &hour))
        return stk_timeline_fail_to_parse(timeline, row, column, error);
    hour.year = when->year;
    hour.month = when->month;
    hour.day = when->day;
    hour.year_first = when->year_first;
    hour.swappable = when->swappable;
    *when = hour;
    return TRUE;
}

/* The number within the hour waits in `seconds` until the length of a period is known. */
static gboolean add_interval(const StkStampReading *timeline, int row, StkWhen *when,
                             GError **error)
{
    StkWhen interval;
    int column = timeline->layout->interval_column;
    if (!stk_parse_hour(stk_table_cell(timeline->table, row, column), &interval) ||
        interval.number < 0 || interval.number > 60)
        return stk_timeline_fail_to_parse(timeline, row, column, error);
    when->seconds = interval.number;
    if (timeline->layout->interval_is_minute) {
        when->seconds = 3600 * when->number + 60 * interval.number;
        when->number = -1;
        when->has_time = TRUE;
    }
    return when->seconds <= STK_DAY_SECONDS ||
           stk_timeline_fail_to_parse(timeline, row, column, error);
}

/* A trading day that begins in the morning runs past midnight under the same date. */
static int days_beyond_date(const StkMoment *first, const StkMoment *before, const StkWhen *when)
{
    if (!when->has_time || first->when.seconds <= 3600 || when->day != before->when.day ||
        when->month != before->when.month || when->year != before->when.year)
        return 0;
    return before->day || (before->when.seconds >= 23 * 3600 && when->seconds <= 3600);
}

/* In Poland, "2A" follows hour 2, and is the first of the two hours that end at 3. */
static gboolean is_inserted_hour(const StkStampReading *timeline, const StkMoment *before,
                                 const StkMoment *moment)
{
    int column = timeline->layout->hour_column;
    const char *own = stk_table_cell(timeline->table, moment->row, column),
               *above = stk_table_cell(timeline->table, before->row, column);
    return moment->when.number > 0 && g_str_has_prefix(own, above) &&
           g_ascii_strcasecmp(own + strlen(above), "a") == 0;
}

/* `column` has the value. */
static gboolean add_moment(StkStampReading *timeline, int row, int column, const StkWhen *date,
                           GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    StkMoment moment = {row, column, *date};
    if (layout->day_columns > 0 && !layout->dates_across &&
        !add_hour(timeline, layout->header_row, column, &moment.when, error))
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
    moment.when.number += count > 0 && is_inserted_hour(timeline, &all[count - 1], &moment);
    if (count > 0 && stk_closes_its_day(&all[0].when, &all[count - 1].when, &moment.when))
        moment.when.seconds = STK_DAY_SECONDS;
    else if (count > 0 && (layout->hour_column >= 0 || layout->day_columns > 0))
        moment.day = days_beyond_date(&all[0], &all[count - 1], &moment.when);
    g_array_append_val(timeline->moments, moment);
    return timeline->moments->len <= MAX_MOMENTS ||
           STK_FAIL(error, STK_ERROR_LIMIT, _("%s: There are more periods than the limit of %d."),
                    stk_table_source(timeline->table), MAX_MOMENTS);
}

static gboolean collect_by_row(StkStampReading *timeline, const GArray *rows, GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    if (layout->time_column < 0 && !layout->date)
        return stk_timeline_ask(
            timeline, STK_QUESTION_DATE, layout->header_row,
            _("The table has hours but no dates, and its title does not name one day. "
              "Choose the date."),
            error);
    StkWhen date = {0};
    for (guint i = 0; i < rows->len; i++) {
        int row = g_array_index(rows, int, i);
        /* A date beside hours may be written only in the first row of its day. */
        gboolean carried = !*stk_table_cell(timeline->table, row, layout->time_column) &&
                           layout->hour_column >= 0 && date.year > 0;
        if (!carried && !stk_market_row_date(layout, timeline->table, row, &date))
            return layout->date_is_split
                       ? fail_as_no_date(timeline, row, error)
                       : stk_timeline_fail_to_parse(timeline, row, layout->time_column, error);
        for (int k = 0; k < MAX(layout->day_columns, 1); k++)
            if (!add_moment(timeline, row, layout->value_column + k, &date, error))
                return FALSE;
    }
    return TRUE;
}

static gboolean collect_by_column(StkStampReading *timeline, const GArray *rows, GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    for (int c = layout->value_column; c < layout->value_column + layout->day_columns; c++) {
        StkWhen date;
        stk_parse_when(heading_of(layout, timeline->table, c), &date);
        for (guint i = 0; i < rows->len; i++)
            if (!add_moment(timeline, g_array_index(rows, int, i), c, &date, error))
                return FALSE;
    }
    return TRUE;
}

static gboolean open_zone(StkStampReading *timeline, GError **error)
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
            return stk_timeline_ask(
                timeline, STK_QUESTION_TIME_ZONE, moment->row,
                _("The file does not say which time zone its times are in. Choose the zone."),
                error);
    }
    if (!timeline->zone)
        timeline->zone = g_time_zone_new_utc();
    stk_timeline_settle_zone_words(timeline);
    return TRUE;
}

/* The shortest range if there are ranges, else the commonest distance between the stamps. */
static int find_step(const GArray *moments, int fallback)
{
    int shortest = G_MAXINT;
    g_autoptr(GArray) times = g_array_sized_new(FALSE, FALSE, sizeof(gint64), moments->len);
    for (guint i = 0; i < moments->len; i++) {
        const StkMoment *moment = &g_array_index(moments, StkMoment, i);
        gint64 time = stk_moment_local_time(moment);
        g_array_append_val(times, time);
        if (moment->when.duration > 0)
            shortest = MIN(shortest, moment->when.duration);
    }
    if (shortest < G_MAXINT)
        return shortest;

    g_array_sort(times, stk_compare_int64);
    g_autofree int *counts = g_new0(int, STK_DAY_SECONDS + 1);
    int best = fallback;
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
        balance += (stk_moment_local_time(&all[i]) > stk_moment_local_time(&all[i - 1])) -
                   (stk_moment_local_time(&all[i]) < stk_moment_local_time(&all[i - 1]));
    for (guint i = 0; balance < 0 && i < moments->len / 2; i++) {
        StkMoment first = all[i];
        all[i] = all[moments->len - 1 - i];
        all[moments->len - 1 - i] = first;
    }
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

static gboolean read_moments(StkStampReading *timeline, const GArray *rows, GError **error)
{
    gboolean collected = timeline->layout->dates_across ? collect_by_column(timeline, rows, error)
                                                        : collect_by_row(timeline, rows, error);
    if (!collected || !stk_timeline_settle_days(timeline, error) || !open_zone(timeline, error))
        return FALSE;

    guint numbered = 0;
    timeline->stamps_end = timeline->layout->stamp == STK_STAMP_END;
    for (guint i = 0; i < timeline->moments->len; i++) {
        const StkMoment *moment = &g_array_index(timeline->moments, StkMoment, i);
        if (moment->when.seconds == STK_DAY_SECONDS && !timeline->stamps_end)
            return stk_timeline_ask(
                timeline, STK_QUESTION_STAMP, moment->row,
                _("24:00 cannot begin a period. Choose that the times end their periods."), error);
        numbered += moment->when.number >= 0;
        if (numbered > 0 && numbered <= i)
            return stk_timeline_fail_to_parse(timeline, moment->row, timeline->layout->hour_column,
                                              error);
    }
    drop_summer_flags(timeline->moments);
    if (numbered > 0) {
        stk_timeline_resolve_numbers(timeline);
        timeline->stamps_end = FALSE;
    } else {
        timeline->step =
            find_step(timeline->moments,
                      timeline->layout->slot_minutes ? 60 * timeline->layout->slot_minutes : 3600);
    }
    reverse_if_descending(timeline->moments);
    return stk_timeline_place(timeline, error);
}

GArray *stk_timeline_read(const StkMarketLayout *layout, const StkTable *table, const GArray *rows,
                          int *step, StkReadLog *log, GError **error)
{
    g_autoptr(GArray) moments = g_array_new(FALSE, FALSE, sizeof(StkMoment));
    StkStampReading timeline = {layout, table, log, moments};
    gboolean read = read_moments(&timeline, rows, error);
    g_clear_pointer(&timeline.zone, g_time_zone_unref);
    *step = timeline.step;
    return read ? g_steal_pointer(&moments) : NULL;
}
