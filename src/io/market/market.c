/* Reading a market file by its layout. */
#include "io/market/market.h"

#include "io/fail.h"
#include "io/market/timeline.h"
#include "io/table/measures.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#include <math.h>

#define MAX_VALUES 2000000
#define LONGEST_STEP (6 * 3600)
#define MAX_LISTED 30

const StkChoice stk_stamp_choices[] = {
    {"start", N_("Start of the period")},
    {"end", N_("End of the period")},
    {NULL},
};

const StkChoice stk_measure_choices[] = {
    {"as-is", N_("MW, or price per MWh")},
    {"kw", N_("kW")},
    {"gw", N_("GW")},
    {"mwh", N_("MWh per period")},
    {"kwh", N_("kWh per period")},
    {"gwh", N_("GWh per period")},
    {"per-kwh", N_("Price per kWh")},
    {"cents-per-kwh", N_("Cents per kWh")},
    {NULL},
};

void stk_market_layout_free(StkMarketLayout *layout)
{
    if (!layout)
        return;
    for (int c = 0; c < layout->n_columns; c++)
        g_free(layout->columns[c].heading);
    g_free(layout->columns);
    g_free(layout->area);
    g_free(layout->time_zone);
    g_free(layout);
}

void stk_market_set_column(StkMarketLayout *layout, int column)
{
    g_return_if_fail(column >= 0 && column < layout->n_columns);
    layout->value_column = column;
    layout->measure = layout->columns[column].measure;
}

static gboolean holds_time(const StkMarketLayout *layout, const StkTable *table, int row)
{
    const char *text = stk_table_cell(table, row, layout->time_column);
    StkWhen when;
    return *text ? stk_parse_when(text, &when)
                 : stk_parse_hour(stk_table_cell(table, row, layout->hour_column), &when);
}

/* Notes and totals follow the data, and joined downloads repeat their headings. */
GArray *stk_market_rows(const StkMarketLayout *layout, const StkTable *table, gboolean of_area)
{
    const char *heading = stk_table_cell(table, layout->header_row, layout->time_column);
    const char *area = of_area && layout->area_column >= 0 ? layout->area : NULL;
    int last = stk_table_n_rows(table) - 1;
    /* A last line that begins like a date but is none is reported, since it was cut off. */
    while (last > layout->first_row && !holds_time(layout, table, last) &&
           !g_ascii_isdigit(*stk_table_cell(table, last, layout->time_column)))
        last--;

    GArray *rows = g_array_new(FALSE, FALSE, sizeof(int));
    for (int row = layout->first_row; row <= last; row++)
        if (stk_table_row_length(table, row) > 0 &&
            (!*heading || !g_str_equal(heading, stk_table_cell(table, row, layout->time_column))) &&
            (!area || g_str_equal(area, stk_table_cell(table, row, layout->area_column))))
            g_array_append_val(rows, row);
    return rows;
}

GStrv stk_market_areas(const StkMarketLayout *layout, const StkTable *table)
{
    g_autoptr(GStrvBuilder) areas = g_strv_builder_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) rows = stk_market_rows(layout, table, FALSE);
    for (guint i = 0; layout->area_column >= 0 && i < rows->len; i++) {
        const char *area = stk_table_cell(table, g_array_index(rows, int, i), layout->area_column);
        if (g_hash_table_add(seen, (gpointer)area))
            g_strv_builder_add(areas, area);
    }
    return g_strv_builder_end(areas);
}

static char *list_names(const char *const *names)
{
    GString *list = g_string_new(NULL);
    for (int i = 0; names[i] && i <= MAX_LISTED; i++) {
        g_autofree char *excerpt = stk_excerpt(names[i]);
        g_string_append(list, i > 0 ? ", " : "");
        g_string_append_printf(list, i < MAX_LISTED ? _("“%s”") : "…", excerpt);
    }
    return g_string_free(list, FALSE);
}

static char *list_columns(const StkMarketLayout *layout)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (int c = 0; c < layout->n_columns; c++)
        if (layout->columns[c].has_values)
            g_ptr_array_add(names, layout->columns[c].heading);
    return list_names((const char *const *)names->pdata);
}

typedef enum {
    MATCH_EXACT,
    MATCH_ANY_CASE,
    MATCH_PART,
} Match;

static gboolean matches(const char *text, const char *name, Match match)
{
    g_autofree char *folded_text = g_utf8_casefold(text, -1),
                    *folded_name = g_utf8_casefold(name, -1);
    if (match == MATCH_PART)
        return strstr(folded_text, folded_name) != NULL;
    return match == MATCH_EXACT ? g_str_equal(text, name) : g_str_equal(folded_text, folded_name);
}

gboolean stk_market_choose_column(StkMarketLayout *layout, const StkTable *table, const char *name,
                                  GError **error)
{
    g_autofree char *wanted = g_strstrip(g_utf8_make_valid(name, -1));
    g_auto(GStrv) areas = stk_market_areas(layout, table);
    int count = 0;
    for (Match match = MATCH_EXACT; match <= MATCH_PART && count == 0; match++) {
        int column = -1, area = -1;
        for (int c = 0; c < layout->n_columns; c++) {
            /* Named in full, a column is taken even if the sample showed no numbers in it. */
            gboolean eligible =
                layout->columns[c].has_values || (match != MATCH_PART && layout->day_columns == 0);
            if (eligible && matches(layout->columns[c].heading, wanted, match) && count++ == 0)
                column = c;
        }
        for (int a = 0; column < 0 && areas[a]; a++)
            if (matches(areas[a], wanted, match) && count++ == 0)
                area = a;
        if (count == 1 && column >= 0)
            stk_market_set_column(layout, column);
        else if (count == 1)
            stk_set_text(&layout->area, areas[area]);
    }
    if (count == 1)
        return TRUE;
    g_autofree char *columns = list_columns(layout);
    return STK_BAD_INPUT(error,
                         count == 0 ? _("%s: There is no column “%s”. The columns are: %s.")
                                    : _("%s: “%s” fits several columns. The columns are: %s."),
                         stk_table_source(table), wanted, columns);
}

static gboolean check_chosen(const StkMarketLayout *layout, const StkTable *table, StkReadLog *log,
                             GError **error)
{
    if (layout->value_column < 0) {
        g_autofree char *columns = list_columns(layout);
        g_set_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS,
                    _("%s: There are several columns of values. Choose one of: %s."),
                    stk_table_source(table), columns);
        stk_read_log_ask(log, STK_QUESTION_COLUMN, error);
        return FALSE;
    }
    if (layout->area_column < 0)
        return TRUE;
    g_auto(GStrv) areas = stk_market_areas(layout, table);
    if (layout->area ? g_strv_contains((const char *const *)areas, layout->area)
                     : g_strv_length(areas) == 1)
        return TRUE;
    g_autofree char *names = list_names((const char *const *)areas);
    g_set_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS,
                _("%s: The file holds several areas. Choose one of: %s."), stk_table_source(table),
                names);
    stk_read_log_ask(log, STK_QUESTION_AREA, error);
    return FALSE;
}

typedef struct {
    const StkMarketLayout *layout;
    const StkTable *table;
    StkReadLog *log;
    GArray *moments;
    int step;
    StkTimeSeries *series;
    int *filled_by; /* for each period, the row plus 1 */
    int repeats;
} Reader;

static gboolean blame(const Reader *reader, int row, int column, GError **error)
{
    gboolean has_heading = column >= 0 && column < reader->layout->n_columns;
    return stk_table_blame(reader->table, row,
                           has_heading ? reader->layout->columns[column].heading : NULL, error);
}

static double convert(double value, StkMeasure measure, int seconds)
{
    static const double scales[] = {1, 1e-3, 1e3, 1, 1e-3, 1e3, 1e3, 10};
    value = stk_apply_scale(value, scales[measure]);
    return measure >= STK_MEASURE_MWH && measure <= STK_MEASURE_GWH ? value * (3600.0 / seconds)
                                                                    : value;
}

static int duration_of(const Reader *reader, const StkMoment *moment)
{
    return MAX(moment->when.duration, reader->step);
}

static gboolean check_row_shape(const Reader *reader, int row, GError **error)
{
    const StkTable *table = reader->table;
    int header = reader->layout->header_row;
    if (table->cut_short && row == stk_table_n_rows(table) - 1)
        return STK_BAD_INPUT(error,
                             _("The file ends in the middle of this row. It may be cut off."));
    /* A title of one cell is no row of headings. */
    if (table->separator == ',' && stk_table_row_length(table, header) > 1 &&
        stk_table_row_length(table, row) > stk_table_row_length(table, header))
        return STK_BAD_INPUT(error,
                             _("The row has more cells than there are headings. If a cell "
                               "holds the separator, such as a decimal comma, put it in quotes."));
    return TRUE;
}

static gboolean store(Reader *reader, const StkMoment *moment, GError **error)
{
    double value = NAN;
    if (!check_row_shape(reader, moment->row, error))
        return blame(reader, moment->row, -1, error);
    if (stk_moment_is_missing(moment, reader->table))
        return TRUE;
    if (!stk_table_number(reader->table, moment->row, moment->column, reader->layout->decimal_mark,
                          &value, error)) {
        stk_read_log_ask(reader->log, STK_QUESTION_DECIMAL_MARK, error);
        return blame(reader, moment->row, moment->column, error);
    }
    value = convert(value, reader->layout->measure, duration_of(reader, moment));

    gint64 first = (moment->start - reader->series->start) / reader->step;
    for (gint64 i = first; i < first + duration_of(reader, moment) / reader->step; i++) {
        if (reader->filled_by[i] && reader->series->values[i] != value) {
            g_autofree char *time = stk_format_instant(moment->start, "UTC");
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("The time %s already has another value, in row %d. If the clocks went "
                          "back here, check the time zone."),
                        time, stk_table_line(reader->table, reader->filled_by[i] - 1));
            return blame(reader, moment->row, reader->layout->time_column, error);
        }
        reader->repeats += reader->filled_by[i] != 0;
        reader->filled_by[i] = moment->row + 1;
        reader->series->values[i] = value;
    }
    return TRUE;
}

/* Some operators add a row between two steps whenever they dispatch anew. A few are passed over. */
static gboolean drop_strays(Reader *reader, GError **error)
{
    StkMoment *all = (StkMoment *)reader->moments->data;
    g_autofree int *votes = g_new0(int, reader->step);
    int phase = 0, first_stray = -1;
    for (guint i = 0; i < reader->moments->len; i++) {
        int own = (int)((all[i].start % reader->step + reader->step) % reader->step);
        phase = ++votes[own] > votes[phase] ? own : phase;
    }
    guint kept = 0;
    for (guint i = 0; i < reader->moments->len; i++) {
        if ((all[i].start - phase) % reader->step == 0)
            all[kept++] = all[i];
        else if (first_stray < 0)
            first_stray = all[i].row;
    }
    guint strays = reader->moments->len - kept;
    g_array_set_size(reader->moments, kept);
    if (strays > kept / 10) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("This time does not keep the file’s step of %d minutes."), reader->step / 60);
        return blame(reader, first_stray, reader->layout->time_column, error);
    }
    if (strays > 0) {
        g_autofree char *place = stk_table_place(reader->table, first_stray, NULL);
        stk_read_log_warn(
            reader->log,
            _("%s: Times between the steps of %d minutes are ignored, here and below (rows: %u)."),
            place, reader->step / 60, strays);
    }
    return TRUE;
}

static gboolean make_series(Reader *reader, GError **error)
{
    const char *source = stk_table_source(reader->table);
    if (reader->step < 60 || reader->step % 60 != 0 || reader->step > LONGEST_STEP)
        return STK_BAD_INPUT(error,
                             _("%s: The times are %g minutes apart, but a step must be whole "
                               "minutes and at most 6 hours."),
                             source, reader->step / 60.0);
    if (!drop_strays(reader, error))
        return FALSE;
    gint64 start = G_MAXINT64, end = G_MININT64;
    for (guint i = 0; i < reader->moments->len; i++) {
        const StkMoment *moment = &g_array_index(reader->moments, StkMoment, i);
        start = MIN(start, moment->start);
        end = MAX(end, moment->start + duration_of(reader, moment));
    }
    gint64 count = (end - start) / reader->step;
    if (count > MAX_VALUES)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("%s: There are more periods than the limit of %d."), source, MAX_VALUES);
    reader->series =
        stk_time_series_new(start, reader->step / 60, (int)count, reader->layout->time_zone);
    reader->filled_by = g_new0(int, count);
    return TRUE;
}

static void warn_of_doubts(const Reader *reader)
{
    const char *source = stk_table_source(reader->table);
    const StkWhen *first = &g_array_index(reader->moments, StkMoment, 0).when;
    const StkWhen *last = &g_array_index(reader->moments, StkMoment, reader->moments->len - 1).when;
    if (reader->repeats > 0)
        stk_read_log_warn(reader->log,
                          _("%s: Some times come twice with the same value, which counts once."),
                          source);
    if (reader->layout->stamp == STK_STAMP_START && first->seconds == reader->step &&
        last->seconds == 0 && !first->duration && !first->has_offset)
        stk_read_log_warn(
            reader->log,
            _("%s: The times run from one step after midnight to midnight. They are read as "
              "the starts of their periods; if they are the ends, choose so."),
            source);
}

StkTimeSeries *stk_market_read(const StkMarketLayout *layout, const StkTable *table,
                               StkReadLog *log, GError **error)
{
    if (!check_chosen(layout, table, log, error))
        return NULL;
    g_autoptr(GArray) rows = stk_market_rows(layout, table, TRUE);
    Reader reader = {layout, table, log};
    g_autoptr(GArray) moments = reader.moments =
        stk_timeline_read(layout, table, rows, &reader.step, log, error);
    if (!moments || !make_series(&reader, error))
        return NULL;

    g_autoptr(StkTimeSeries) series = reader.series;
    gboolean stored = TRUE;
    for (guint i = 0; stored && i < moments->len; i++)
        stored = store(&reader, &g_array_index(moments, StkMoment, i), error);
    g_free(reader.filled_by);
    if (!stored)
        return NULL;
    warn_of_doubts(&reader);
    return g_steal_pointer(&series);
}
