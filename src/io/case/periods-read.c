/* The periods table: putting its rows in order by their numbers or times. */
#include "io/case/grid.h"

#include "io/case/case-size.h"
#include "io/fail.h"
#include "io/market/timeline.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/stamps.h"
#include "io/text/words.h"
#include "io/text/zone-words.h"
#include "model/sizes.h"

#include <math.h>

/* Puts each row at its position, from 0. The positions must leave no gap. */
static gboolean order_rows(StkGrid *grid, int column, const gint64 *positions, GError **error)
{
    int n = (int)grid->rows->len, beyond = -1;
    g_autofree int *ordered = g_new0(int, n); /* each a row plus 1 */
    for (int i = 0; i < n; i++) {
        if (positions[i] >= n)
            continue;
        if (ordered[positions[i]]) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("This period is already in row %d."),
                        stk_table_line(grid->table, ordered[positions[i]] - 1));
            return stk_grid_blame(grid, stk_grid_row(grid, i), column, error);
        }
        ordered[positions[i]] = stk_grid_row(grid, i) + 1;
    }
    int gap = 0;
    while (gap < n && ordered[gap])
        gap++;
    for (int i = 0; gap < n && i < n; i++)
        if (positions[i] > gap && (beyond < 0 || positions[i] < positions[beyond]))
            beyond = i;
    if (beyond >= 0) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("Period %d is missing before this row."),
                    gap + 1);
        return stk_grid_blame(grid, stk_grid_row(grid, beyond), column, error);
    }
    for (int i = 0; i < n; i++)
        g_array_index(grid->rows, int, i) = ordered[i] - 1;
    return TRUE;
}

static gboolean adopt_step(const StkGrid *grid, int column, int seconds,
                           StkProfileSettings *settings, GError **error)
{
    double minutes = seconds / 60.0;
    if (grid->rows->len < 2 || minutes == settings->step_minutes)
        return TRUE;
    if (stk_places_has_key(grid->reading->places, STK_TABLE_SETTINGS, "step_minutes")) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The times are %g minutes apart, but the setting step_minutes is %g."),
                    minutes, settings->step_minutes);
    } else if (seconds < 300 || seconds % 60 != 0 || 3600 % seconds != 0) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The times are %g minutes apart, but a step must be 5 to 60 minutes and "
                      "divide an hour."),
                    minutes);
    } else {
        settings->step_minutes = minutes;
        return TRUE;
    }
    return stk_grid_blame(grid, stk_grid_row(grid, 1), column, error);
}

static gboolean read_numbers(const StkGrid *grid, int column, double *numbers, GError **error)
{
    for (int i = 0; i < (int)grid->rows->len; i++) {
        int row = stk_grid_row(grid, i);
        const char *text = stk_table_cell(grid->table, row, column);
        /* A period is whole, so the mark in "1.008" or "1,008" can only be for thousands. */
        StkSpelling spelling = {0};
        StkWhen when;
        numbers[i] = -1;
        if (stk_spell_number(text, &spelling))
            numbers[i] = spelling.doubtful && i < 999
                             ? fmin(spelling.with_point, spelling.with_comma)
                             : fmax(spelling.with_point, spelling.with_comma);
        else if (stk_parse_hour(text, &when))
            numbers[i] = when.number;
        if (numbers[i] < 0 || numbers[i] != floor(numbers[i])) {
            g_autofree char *excerpt = stk_excerpt(text);
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("“%s” is neither the number of a period nor a time."), excerpt);
            return stk_grid_blame(grid, row, column, error);
        }
    }
    return TRUE;
}

/* How many numbers go by before they begin again, if they count each day's periods; else 0. */
static int periods_a_day(const double *numbers, int n)
{
    int count = 1;
    while (count < n && numbers[count] != numbers[0])
        count++;
    for (int i = 0; i < n; i++)
        if (numbers[i] != numbers[0] + i % count)
            return 0;
    return count < n && count * stk_slot_seconds(count) == STK_DAY_SECONDS ? count : 0;
}

/* The distance between the numbers, if it is always the same; else 0. */
static double even_distance(const double *numbers, int n)
{
    for (int i = 2; i < n; i++)
        if (numbers[i] - numbers[i - 1] != numbers[1] - numbers[0])
            return 0;
    return n > 1 ? fmax(numbers[1] - numbers[0], 0) : 0;
}

/* The heading may say that what it numbers are not hours. */
static gboolean settle_numbered_step(const StkGrid *grid, int column, StkProfileSettings *settings,
                                     GError **error)
{
    const char *heading = stk_grid_heading(grid, column);
    int n = (int)grid->rows->len;
    if (stk_has_word(heading, "half|halfhour|quarter|quarterhour"))
        return adopt_step(grid, column, stk_has_word(heading, "half|halfhour") ? 1800 : 900,
                          settings, error);
    if (!stk_has_word(heading, "block|slot|settlement|trading|day|weekday") ||
        stk_places_has_key(grid->reading->places, STK_TABLE_SETTINGS, "step_minutes"))
        return TRUE;
    if (n * stk_slot_seconds(n) == STK_DAY_SECONDS && !stk_has_word(heading, "day|weekday") &&
        !grid->reading->merges)
        settings->step_minutes = stk_slot_seconds(n) / 60.0;
    stk_grid_warn(grid, grid->header, column,
                  _("Each row is read as %g minutes. If that is wrong, give the setting "
                    "step_minutes."),
                  settings->step_minutes);
    return TRUE;
}

static gboolean order_by_number(StkGrid *grid, int column, StkProfileSettings *settings,
                                GError **error)
{
    int n = (int)grid->rows->len, first = 1;
    g_autofree double *numbers = g_new0(double, n);
    if (!read_numbers(grid, column, numbers, error))
        return FALSE;
    int daily = stk_grid_find(grid, "date") >= 0 ? periods_a_day(numbers, n) : 0;
    if (daily > 0) {
        stk_grid_warn(grid, grid->header, stk_grid_find(grid, "date"),
                      _("These are no dates, so the days are taken in the order of their rows."));
        return adopt_step(grid, column, stk_slot_seconds(daily), settings, error);
    }
    double minutes = fmin(even_distance(numbers, n), STK_DAY_SECONDS);
    if (minutes > 0 && stk_heading_is(stk_grid_heading(grid, column), "minute|minutes"))
        return adopt_step(grid, column, 60 * (int)minutes, settings, error);

    g_autofree gint64 *positions = g_new(gint64, n);
    for (int i = 0; i < n; i++)
        first = numbers[i] == 0 ? 0 : first;
    for (int i = 0; i < n; i++)
        positions[i] = (gint64)fmin(numbers[i], G_MAXINT) - first;
    if (first == 0)
        stk_read_log_warn(grid->log,
                          _("%s: The periods are numbered from 0. They count from 1 here and in "
                            "the other tables."),
                          stk_table_source(grid->table));
    return order_rows(grid, column, positions, error) &&
           settle_numbered_step(grid, column, settings, error);
}

/* Times of day without dates give the step and nothing else. */
static gboolean check_clock_times(const StkGrid *grid, int column, StkProfileSettings *settings,
                                  GError **error)
{
    int step = 0, before = 0;
    for (int i = 0; i < (int)grid->rows->len; i++) {
        StkWhen when = {0};
        gboolean read =
            stk_parse_hour(stk_table_cell(grid->table, stk_grid_row(grid, i), column), &when);
        int since = (when.seconds - before + STK_DAY_SECONDS) % STK_DAY_SECONDS;
        step = i == 1 ? since : step;
        before = when.seconds;
        if (!read || !when.has_time || (i > 0 && since != step)) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("This is not the time of day one step after the row before."));
            return stk_grid_blame(grid, stk_grid_row(grid, i), column, error);
        }
    }
    return adopt_step(grid, column, step, settings, error);
}

static void adopt_start(const StkGrid *grid, gint64 start, const char *zone, StkProfile *profile)
{
    StkProfileSettings *settings = profile->settings;
    if (!*settings->time_zone && !g_str_equal(zone, "UTC")) {
        stk_set_text(&settings->time_zone, zone);
    }
    g_autoptr(GDateTime) stated = stk_profile_period_start(profile, 0);
    if (stated && g_date_time_to_unix(stated) == start)
        return;
    if (stk_places_has_key(grid->reading->places, STK_TABLE_SETTINGS, "start"))
        stk_read_log_warn(grid->log,
                          _("%s: The times do not begin at the setting “start”, which is ignored."),
                          stk_table_source(grid->table));
    g_free(settings->start);
    settings->start = stk_format_instant(start, settings->time_zone);
}

static char *choose_zone(const StkGrid *grid, int column, const StkWhen *first,
                         const StkProfileSettings *settings)
{
    const char *named = stk_zone_in_heading(stk_grid_heading(grid, column));
    if (*settings->time_zone)
        return g_strdup(settings->time_zone);
    if (grid->reading->options.time_zone && *grid->reading->options.time_zone)
        return g_strdup(grid->reading->options.time_zone);
    return named ? g_strdup(named) : stk_zone_of_offset(first->offset);
}

static void warn_of_times(const StkGrid *grid, const StkMarketLayout *layout, const GArray *moments,
                          int step)
{
    const StkMoment *first = &g_array_index(moments, StkMoment, 0),
                    *last = &g_array_index(moments, StkMoment, moments->len - 1);
    const char *named = stk_zone_in_heading(stk_grid_heading(grid, layout->time_column));
    g_autoptr(GDateTime) meant = named ? stk_instant_in_zone(first->start, named) : NULL;
    g_autoptr(GDateTime) read = stk_instant_in_zone(first->start, layout->time_zone);
    if (first->when.has_offset)
        return;
    /* A column in UTC is read so in any zone. */
    if (meant && read && !g_str_equal(named, "UTC") &&
        g_date_time_get_utc_offset(meant) != g_date_time_get_utc_offset(read))
        stk_grid_warn(grid, grid->header, layout->time_column,
                      _("These times are read in the zone %s, and not in the heading’s %s."),
                      layout->time_zone, named);
    if (layout->stamp == STK_STAMP_START && moments->len > 1 && first->when.seconds == step &&
        last->when.seconds == 0 && !first->when.duration)
        stk_grid_warn(grid, grid->header, layout->time_column,
                      _("The times run from one step after midnight to midnight, and are read as "
                        "the starts of their periods. If they are the ends, call the column "
                        "“period end”."));
}

static gboolean order_by_time(StkGrid *grid, int column, int hour_column, const StkWhen *first,
                              StkProfile *profile, GError **error)
{
    g_autofree char *zone = choose_zone(grid, column, first, profile->settings);
    const char *chosen = grid->reading->options.time_zone;
    StkMarketLayout layout = {
        .header_row = grid->header,
        .time_column = column,
        .hour_column = first->has_time && first->seconds != 0 ? -1 : hour_column,
        .interval_column = -1,
        .repeat_column = -1,
        .value_column = -1,
        .time_zone = zone,
        .assumed_zone =
            *profile->settings->time_zone || (chosen && *chosen) ? NULL : g_intern_string(zone),
        .date_order = grid->reading->options.date_order,
    };
    /* Beside whole time stamps, a column of numbers merely counts the periods. */
    StkWhen second = {0};
    if (grid->rows->len > 1 &&
        stk_parse_when(stk_table_cell(grid->table, stk_grid_row(grid, 1), column), &second) &&
        second.seconds != 0)
        layout.hour_column = -1;
    layout.stamp = stk_guess_stamp(&layout, grid->table, grid->rows);

    grid->reading->date_order = layout.date_order
                                    ? layout.date_order
                                    : stk_guess_date_order(grid->table, grid->rows, column);

    int step = 0;
    g_autoptr(GArray) moments =
        stk_timeline_read(&layout, grid->table, grid->rows, &step, grid->log, error);
    if (!moments || !adopt_step(grid, column, step, profile->settings, error))
        return FALSE;

    gint64 start = G_MAXINT64;
    for (guint i = 0; i < moments->len; i++)
        start = MIN(start, g_array_index(moments, StkMoment, i).start);
    g_autofree gint64 *positions = g_new0(gint64, grid->rows->len);
    for (guint i = 0; i < moments->len; i++) {
        const StkMoment *moment = &g_array_index(moments, StkMoment, i);
        g_array_index(grid->rows, int, i) = moment->row;
        positions[i] = (moment->start - start) / step;
        if ((moment->start - start) % step != 0) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("This time is not a whole number of steps from the first."));
            return stk_grid_blame(grid, moment->row, column, error);
        }
    }
    if (!order_rows(grid, column, positions, error)) {
        if (g_str_equal(zone, "UTC"))
            stk_error_append(
                error, _("If the clocks changed here, name the zone in the setting time_zone."));
        return FALSE;
    }
    warn_of_times(grid, &layout, moments, step);
    adopt_start(grid, start, zone, profile);
    return TRUE;
}

static gboolean order_periods(StkGrid *grid, StkProfile *profile, GError **error)
{
    int date = stk_grid_find(grid, "date"), time = stk_grid_find(grid, "time"),
        period = stk_grid_find(grid, "period");
    int inner = time >= 0 ? time : period, outer = date >= 0 ? date : inner;
    int row = stk_grid_row(grid, 0);
    StkWhen when;
    if (stk_parse_when(stk_table_cell(grid->table, row, inner), &when))
        return order_by_time(grid, inner, inner == time ? period : -1, &when, profile, error);
    if (stk_parse_when(stk_table_cell(grid->table, row, outer), &when))
        return order_by_time(grid, outer, inner, &when, profile, error);
    if (outer < 0)
        return TRUE;
    /* "Monday" or "1" is no date, and leaves the order to the hours. */
    if (inner >= 0 && stk_heading_is(stk_grid_heading(grid, outer), "day|weekday"))
        outer = inner;
    if (stk_parse_hour(stk_table_cell(grid->table, row, outer), &when) && when.has_time)
        return check_clock_times(grid, outer, profile->settings, error);
    gboolean undated = period >= 0 && !*stk_table_cell(grid->table, row, outer);
    return order_by_number(grid, undated ? period : outer, profile->settings, error);
}

gboolean stk_grid_read_periods(StkGrid *grid, GError **error)
{
    const StkCase *input = grid->reading->input;
    StkProfile *profile = input->profile;
    gint64 n_resources = input->fleet->units->len;
    for (guint c = 0; c < grid->columns->len; c++) {
        const char *key = ((StkGridColumn *)grid->columns->pdata[c])->key;
        n_resources += key && g_str_has_prefix(key, STK_RENEWABLE_PREFIX);
    }
    if (grid->rows->len == 0)
        return STK_BAD_INPUT(error, _("%s: There are no periods below the headings."),
                             stk_table_source(grid->table));
    if (!stk_check_dimensions(n_resources, grid->rows->len, error))
        return stk_table_blame(grid->table, -1, NULL, error);
    if ((gint64)grid->columns->len * grid->rows->len > STK_MAX_GRID_PERIODS)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("%s: Its series hold more than the limit of %d values."),
                        stk_table_source(grid->table), STK_MAX_GRID_PERIODS);
    if (!order_periods(grid, profile, error))
        return FALSE;

    for (int i = 0; i < (int)grid->rows->len; i++)
        stk_places_add_row(grid->reading->places, grid->kind,
                           stk_table_line(grid->table, stk_grid_row(grid, i)));
    g_ptr_array_set_size(profile->renewables, 0);
    g_ptr_array_set_size(profile->named_series, 0);
    stk_profile_resize(profile, (int)grid->rows->len);
    return stk_grid_read_series(grid, error);
}
