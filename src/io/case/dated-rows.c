/* Outages and limits whose `from` and `to` are dates, and not the numbers of periods. */
#include "io/case/records.h"

#include "io/fail.h"
#include "io/market/timeline.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/stamps.h"
#include "io/text/words.h"
#include "io/text/zone-words.h"
#include "model/calendar-entry.h"
#include "model/time-zone.h"

#include <math.h>

#define OPEN_WORDS "open|ongoing|indefinite|indefinitely|until further notice|tbd|tba"

static gboolean parse_cell(const StkGrid *grid, int row, int column, StkWhen *when)
{
    const char *text = stk_table_cell(grid->table, row, column);
    /* No row begins in a period whose number is as high as a spreadsheet's day numbers. */
    g_autofree char *first = stk_table_serial_date(grid->table, row, stk_grid_find(grid, "from"));
    g_autofree char *serial = first ? stk_table_serial_date(grid->table, row, column) : NULL;
    if (serial && stk_parse_when(serial, when)) {
        when->has_time = when->seconds > 0 || !g_str_has_suffix(first, "00:00:00");
        return TRUE;
    }
    /* A period's number may have as many digits as a Unix time. */
    gboolean is_count =
        text[strspn(text, "0123456789")] == '\0' && strlen(text) != strlen("20270114");
    return !is_count && stk_parse_when(text, when);
}

/* With the time of day, if that has a column of its own. */
static gboolean parse_date(const StkGrid *grid, int row, int column, StkWhen *when)
{
    const char *clock =
        stk_table_cell(grid->table, row, grid->clocks[column == stk_grid_find(grid, "to")]);
    StkWhen time;
    if (!parse_cell(grid, row, column, when))
        return FALSE;
    if (stk_text_is_missing(clock))
        return TRUE;
    if (!stk_parse_hour(clock, &time) || !time.has_time)
        return FALSE;
    when->has_time = TRUE;
    when->seconds = time.seconds;
    return TRUE;
}

gboolean stk_grid_row_is_dated(const StkGrid *grid, int row)
{
    return (grid->kind == STK_TABLE_AVAILABILITY || grid->kind == STK_TABLE_LIMITS) &&
           (parse_cell(grid, row, stk_grid_find(grid, "from"), &(StkWhen){0}) ||
            parse_cell(grid, row, stk_grid_find(grid, "to"), &(StkWhen){0}));
}

/* Under "to" a time names the last period, as a number there does. Under "end" it is the end. */
static gboolean names_last_period(const StkGrid *grid)
{
    const char *heading = stk_grid_heading(grid, stk_grid_find(grid, "to"));
    return stk_heading_is(heading, "to") || stk_has_word(heading, "last|through|inclusive");
}

/* On its "return date" a unit is back, where on its "end date" it is still out. */
static gboolean names_return(const StkGrid *grid)
{
    return stk_has_word(stk_grid_heading(grid, stk_grid_find(grid, "to")), "return|back");
}

static void explain_ends(const StkGrid *grid, int row)
{
    const StkGridColumn *duration = stk_grid_column(grid, "duration");
    int to = stk_grid_find(grid, "to");
    StkWhen when;
    if (duration && !duration->heading.measure && duration->measure_column < 0 &&
        stk_table_has_number(grid->table, duration->sample_row, duration->index))
        stk_grid_warn(grid, grid->header, duration->index,
                      _("No measure is given, so it is taken to be hours, and not days."));
    if (names_return(grid) && parse_date(grid, row, to, &when) && !when.has_time)
        stk_grid_warn(grid, grid->header, to,
                      _("A unit is taken to be back at the beginning of this day. If it is out "
                        "until the day ends, call the column “end”."));
}

static gboolean has_year_first(const StkGrid *grid, const int *columns)
{
    StkYearEvidence years = {0};
    StkWhen when, first = {0};
    int first_row = -1, first_column = -1;
    for (guint i = 0; i < 2 * grid->rows->len; i++) {
        int row = stk_grid_row(grid, (int)i / 2);
        if (!stk_grid_row_is_dated(grid, row) || !parse_date(grid, row, columns[i % 2], &when))
            continue;
        stk_year_evidence_add(&years, &when);
        if (first_row < 0) {
            first = when;
            first_row = row;
            first_column = columns[i % 2];
        }
    }
    g_autoptr(GDateTime) start = stk_profile_period_start(grid->reading->input->profile, 0);
    StkYearPlace year = stk_year_evidence_place(&years, grid->reading->options.date_order, start);
    if (year == STK_YEAR_IN_DOUBT) {
        g_autofree char *place = stk_table_place(grid->table, first_row, NULL);
        stk_warn_of_short_year(grid->log, place,
                               stk_table_cell(grid->table, first_row, first_column), &first);
    }
    return year == STK_YEAR_FIRST;
}

/* What an order says of dates that end with their year. */
static StkDateOrder with_year_last(StkDateOrder order)
{
    return order == STK_DATES_YEAR_FIRST ? STK_DATES_DETECT : order;
}

gboolean stk_grid_settle_dates(StkGrid *grid, StkDateOrder *order, GError **error)
{
    int columns[] = {stk_grid_find(grid, "from"), stk_grid_find(grid, "to")}, doubtful = -1,
        where = -1, timed = -1, first = -1;
    *order = with_year_last(grid->reading->options.date_order);
    for (guint i = 0; i < 2 * grid->rows->len; i++) {
        int row = stk_grid_row(grid, (int)i / 2), column = columns[i % 2];
        StkWhen when;
        if (!stk_grid_row_is_dated(grid, row) || !parse_date(grid, row, column, &when))
            continue;
        first = first < 0 ? row : first;
        if (when.swappable && *order == STK_DATES_DETECT && MAX(when.month, when.day) > 12)
            *order = when.month > 12 ? STK_DATES_DAY_FIRST : STK_DATES_MONTH_FIRST;
        if (when.swappable && when.month != when.day && doubtful < 0) {
            doubtful = row;
            where = column;
        }
        if (i % 2 == 1 && when.has_time && timed < 0 &&
            !g_str_equal(stk_table_cell(grid->table, row, column),
                         stk_table_cell(grid->table, row, columns[0])))
            timed = row;
    }
    if (first >= 0)
        explain_ends(grid, first);
    if (timed >= 0 && names_last_period(grid))
        stk_grid_warn(grid, timed, columns[1],
                      _("The period that begins at this time is included, here and below. If the "
                        "times are those of the return to service, call the column “end”."));
    if (has_year_first(grid, columns))
        *order = STK_DATES_YEAR_FIRST;
    else if (*order == STK_DATES_DETECT)
        *order = with_year_last(grid->reading->date_order);
    if (doubtful < 0 || *order != STK_DATES_DETECT)
        return TRUE;
    g_set_error(
        error, STK_ERROR, STK_ERROR_AMBIGUOUS,
        _("“%s” is ambiguous: the day may come first, or the month. Choose the order of dates."),
        stk_table_cell(grid->table, doubtful, where));
    stk_read_log_ask(grid->log, STK_QUESTION_DATE_ORDER, error);
    return stk_grid_blame(grid, doubtful, where, error);
}

static const char *own_zone(const StkGrid *grid)
{
    const char *own = grid->reading->input->profile->settings->time_zone;
    const char *chosen = grid->reading->options.time_zone;
    return *own || !chosen ? own : chosen;
}

static const char *zone_of(const StkGrid *grid, int column)
{
    const char *named = stk_zone_in_heading(stk_grid_heading(grid, column));
    return named ? named : own_zone(grid);
}

/* The case's zone decides what CST means, in a cell or in its heading. */
static void settle_zone_word(const StkGrid *grid, int row, const StkGridColumn *column,
                             gint64 local, StkWhen *when)
{
    const StkZoneWord *above = stk_zone_word_of_two_meanings(column->title);
    g_autoptr(GTimeZone) zone = stk_time_zone_find(own_zone(grid));
    StkWhen meant = *when;
    if (!when->has_offset && above && g_str_equal(above->zone, zone_of(grid, column->index)))
        meant = (StkWhen){.offset = 3600 * above->hours, .other_offset = 3600 * above->other_hours};
    if (!zone || !meant.other_offset)
        return;
    if (!stk_when_fit_zone(&meant, zone, local) && row == column->sample_row) {
        g_autofree char *doubt = stk_zone_word_describe(stk_zone_word_of_when(&meant));
        stk_grid_warn(grid, row, column->index, "%s", doubt);
    }
    if (meant.offset == meant.other_offset) {
        when->has_offset = TRUE;
        when->offset = meant.offset;
    }
}

/* A date without a time is a whole day, so as an end it is the next midnight. */
static gboolean read_instant(StkGrid *grid, int row, StkGridColumn *column, StkDateOrder order,
                             StkWhen *when, gint64 *instant, GError **error)
{
    const char *text = stk_table_cell(grid->table, row, column->index);
    g_autoptr(GTimeZone) zone = stk_time_zone_find(zone_of(grid, column->index));
    gboolean is_date = parse_date(grid, row, column->index, when);
    int day = 0;
    if (!zone || !is_date || !stk_when_day(when, order, &day)) {
        const char *clock =
            stk_table_cell(grid->table, row, grid->clocks[g_str_equal(column->key, "to")]);
        g_autofree char *whole = g_strchomp(g_strjoin(" ", text, clock, NULL));
        g_autofree char *excerpt = stk_excerpt(zone ? whole : zone_of(grid, column->index));
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    zone ? _("“%s” is not a date, though the row is given by dates.")
                         : _("“%s” is not a known time zone."),
                    excerpt);
        return stk_grid_blame(grid, row, column->index, error);
    }
    day += !when->has_time && g_str_equal(column->key, "to") &&
           (!names_return(grid) ||
            g_str_equal(text, stk_table_cell(grid->table, row, stk_grid_find(grid, "from"))));
    gint64 local = (gint64)day * STK_DAY_SECONDS + when->seconds;
    settle_zone_word(grid, row, column, local, when);
    *instant = when->has_offset ? local - when->offset : stk_zone_first_instant(zone, local);
    if (row == column->sample_row && !column->sample_value)
        column->sample_value =
            stk_format_instant(*instant, grid->reading->input->profile->settings->time_zone);
    return TRUE;
}

gboolean stk_grid_read_span(StkGrid *grid, int row, StkDateOrder order, double hours,
                            StkDatedSpan *span, GError **error)
{
    StkGridColumn *from = stk_grid_column(grid, "from"), *to = stk_grid_column(grid, "to");
    const char *end = stk_table_cell(grid->table, row, to ? to->index : -1);
    gint64 step = (gint64)grid->reading->input->profile->settings->step_minutes * 60;
    StkWhen when = {0};
    *span = (StkDatedSpan){0, STK_OPEN_END};
    if (from &&
        (grid->kind == STK_TABLE_AVAILABILITY || *stk_table_cell(grid->table, row, from->index)) &&
        !read_instant(grid, row, from, order, &when, &span->from, error))
        return FALSE;
    if (!to || stk_text_is_missing(end) || stk_word_in(end, OPEN_WORDS)) {
        if (hours > 0)
            span->to = span->from + llround(fmin(hours, 1e7) * 3600);
        else if (grid->kind == STK_TABLE_AVAILABILITY)
            stk_grid_warn(grid, row, -1,
                          _("This row has no end, so it holds until further notice."));
        return TRUE;
    }
    if (!read_instant(grid, row, to, order, &when, &span->to, error))
        return FALSE;
    if (when.has_time && when.seconds < STK_DAY_SECONDS && when.seconds % step == 0 &&
        (names_last_period(grid) || span->to == span->from))
        span->to += step;
    if (span->to > span->from)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("This lies before the row’s beginning."));
    return stk_grid_blame(grid, row, to->index, error);
}

gboolean stk_grid_span_periods(const StkGrid *grid, int row, StkDatedSpan span, double *from,
                               double *to, GError **error)
{
    const StkProfile *profile = grid->reading->input->profile;
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    if (!start) {
        g_set_error(
            error, STK_ERROR, STK_ERROR_INPUT,
            _("This row is given by dates, but the periods have none. Give the periods "
              "their times or the setting “start”, or give “from” and “to” as period numbers."));
        return stk_grid_blame(grid, row, -1, error);
    }
    double zero = (double)g_date_time_to_unix(start), step = profile->settings->step_minutes * 60;
    *from = fmax(1, floor(((double)span.from - zero) / step) + 1);
    *to = span.to == STK_OPEN_END ? (grid->kind == STK_TABLE_LIMITS ? NAN : STK_LAST_PERIOD)
                                  : ceil(((double)span.to - zero) / step);
    return TRUE;
}
