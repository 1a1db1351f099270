/* Reading a market file by its layout. */
#include "io/market/market-private.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"

#include <math.h>

#define MAX_VALUES 2000000
#define LONGEST_STEP (6 * 3600)

void stk_market_layout_free(StkMarketLayout *layout)
{
    if (!layout)
        return;
    for (int c = 0; c < layout->n_columns; c++) {
        g_free(layout->columns[c].heading);
        g_free(layout->columns[c].measure);
    }
    for (int k = 0; k < layout->n_keys; k++)
        g_free(layout->keys[k].value);
    g_free(layout->columns);
    g_free(layout->date);
    g_free(layout->measure);
    g_free(layout->time_zone);
    g_free(layout);
}

typedef struct {
    const StkMarketLayout *layout;
    const StkTable *table;
    StkReadLog *log;
    const char *measure;
    StkConversion conversion;
    int converted_seconds; /* the length of a period for which that holds */
    GArray *moments;
    int step;
    StkTimeSeries *series;
    int *filled_by; /* for each period, the row plus 1 */
    int repeats;
} MarketReader;

static gboolean blame(const MarketReader *reader, int row, int column, GError **error)
{
    gboolean has_heading = column >= 0 && column < reader->layout->n_columns;
    return stk_table_blame(reader->table, row,
                           has_heading ? reader->layout->columns[column].heading : NULL, error);
}

static double convert(MarketReader *reader, double value, int seconds)
{
    if (seconds != reader->converted_seconds)
        stk_market_conversion(reader->measure, seconds / 60.0, &reader->conversion);
    reader->converted_seconds = seconds;
    return stk_convert(value, &reader->conversion);
}

static int duration_of(const MarketReader *reader, const StkMoment *moment)
{
    return MAX(moment->when.duration, reader->step);
}

static gboolean check_row_shape(const MarketReader *reader, int row, GError **error)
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

static gboolean store(MarketReader *reader, const StkMoment *moment, GError **error)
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
    value = convert(reader, value, duration_of(reader, moment));

    gint64 first = (moment->start - reader->series->start) / reader->step;
    for (gint64 i = first; i < first + duration_of(reader, moment) / reader->step; i++) {
        if (reader->filled_by[i] && reader->series->values[i] != value) {
            g_autofree char *time = stk_format_instant(moment->start, "UTC");
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("The time %s already has another value, in row %d. If the clocks went "
                          "back here, check the time zone. If the rows are of different series, "
                          "choose one."),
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
static gboolean drop_strays(MarketReader *reader, GError **error)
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

static gboolean make_series(MarketReader *reader, GError **error)
{
    const char *source = stk_table_source(reader->table);
    if (reader->step < 60 || reader->step % 60 != 0 || reader->step > LONGEST_STEP)
        return STK_BAD_INPUT(error,
                             _("%s: The times are %g minutes apart, but a step must be whole "
                               "minutes and at most 6 hours. If a column gives the time of day or "
                               "numbers the periods, choose it as the hour column."),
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

static void warn_of_doubts(const MarketReader *reader)
{
    const char *source = stk_table_source(reader->table);
    const StkWhen *first = &g_array_index(reader->moments, StkMoment, 0).when;
    const StkWhen *last = &g_array_index(reader->moments, StkMoment, reader->moments->len - 1).when;
    if (reader->moments->len == 1 && first->number < 0 && !first->duration &&
        !reader->layout->slot_minutes)
        stk_read_log_warn(reader->log,
                          _("%s: There is only one time, so its period is taken to last an hour. "
                            "If that is wrong, choose its length."),
                          source);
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

static gboolean check_measure(const StkMarketLayout *layout, const StkTable *table,
                              const char *measure, StkReadLog *log, GError **error)
{
    if (stk_market_conversion(measure, 60, &(StkConversion){0}))
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS,
                _("The values seem to be in %s, which does not tell their MW or their price per "
                  "MWh. Choose the measure."),
                measure);
    stk_read_log_ask(log, STK_QUESTION_MEASURE, error);
    return stk_table_blame(table, layout->header_row, layout->columns[layout->value_column].heading,
                           error);
}

StkTimeSeries *stk_market_read(const StkMarketLayout *layout, const StkTable *table,
                               StkReadLog *log, GError **error)
{
    g_autofree char *measure = stk_market_measure(layout, table);
    if (!stk_market_check_chosen(layout, table, log, error) ||
        !check_measure(layout, table, measure, log, error))
        return NULL;
    g_autoptr(GArray) rows = stk_market_rows(layout, table, layout->n_keys);
    MarketReader reader = {layout, table, log, measure};
    g_autoptr(GArray) moments = reader.moments =
        stk_timeline_read(layout, table, rows, &reader.step, log, error);
    if (moments)
        reader.step = stk_moments_fit_steps(moments, reader.step, layout, table, log);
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
    stk_market_warn_of_values(layout, table, series, &reader.conversion, log);
    stk_market_warn_of_rows(layout, table, rows, log);
    return g_steal_pointer(&series);
}
