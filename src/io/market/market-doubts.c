/* What a market file's reader has left out, and values that are probably not as they were read. */
#include "io/market/market-private.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"

#include <math.h>

#define MOST_LIKELY_MW 1.5e6 /* the peak of the largest grid */
#define FEWEST_RISING_MINUTES (4 * 24 * 60)

/* Loggers write -999 or -9999 where they have no value. */
static gboolean is_placeholder(double value, const StkConversion *conversion)
{
    double digits = log10(1 - value / conversion->scale + conversion->offset);
    return digits > 2.5 && fabs(digits - round(digits)) < 1e-9;
}

void stk_market_warn_of_values(const StkMarketLayout *layout, const StkTable *table,
                               const StkTimeSeries *series, const StkConversion *conversion,
                               StkReadLog *log)
{
    const StkMarketColumn *column = &layout->columns[layout->value_column];
    const char *source = stk_table_source(table);
    g_autofree char *unread = layout->measure ? NULL : stk_market_unread_measure(column->heading);
    double peak = 0, least = INFINITY;
    gboolean only_rises = series->n_values * series->step_minutes > FEWEST_RISING_MINUTES;
    for (int i = 0; i < series->n_values; i++) {
        only_rises &= !(series->values[i] < peak);
        peak = fmax(peak, series->values[i]);
        least = fmin(least, series->values[i]);
    }
    if (unread)
        stk_read_log_warn(log,
                          _("%s: The measure “%s” is not understood in full. If it holds a "
                            "multiple, such as a thousand, choose the measure."),
                          source, unread);
    if (column->series != STK_SERIES_PRICE && is_placeholder(least, conversion))
        stk_read_log_warn(log,
                          _("%s: The number %g is read as a value. If it stands for a missing one, "
                            "empty those cells."),
                          source, least / conversion->scale - conversion->offset);
    if (column->series != STK_SERIES_DEMAND)
        return;
    if (only_rises && peak > least && conversion->is_amount)
        stk_read_log_warn(log,
                          _("%s: The values never fall. They are read as the energy of each "
                            "period, so a meter’s running total must be turned into differences."),
                          source);
    /* Without a measure in the file, their size is all that shows that they are not MW. */
    if (peak > MOST_LIKELY_MW && !layout->measure)
        stk_read_log_warn(log,
                          _("%s: The values reach %.0f, which is too much for MW. If they are "
                            "power or energy, choose their measure."),
                          source, peak);
}

static void warn_of_rows_above(const StkMarketLayout *layout, const StkTable *table,
                               StkReadLog *log)
{
    int figures = 0;
    for (int row = 0; row < layout->first_row - (layout->day_columns > 0); row++)
        figures += stk_table_has_number(table, row, layout->value_column) ||
                   stk_table_has_number(table, row, 0);
    g_autofree char *place = stk_table_place(table, layout->first_row, NULL);
    if (figures > 1)
        stk_read_log_warn(
            log, _("%s: The table begins with this row. The figures above it are not used."),
            place);
}

/* Totals and notes end a table, and so would rows whose times cannot be read. */
static void warn_of_rows_below(const StkMarketLayout *layout, const StkTable *table,
                               const GArray *rows, StkReadLog *log)
{
    int below = g_array_index(rows, int, rows->len - 1) + 1;
    while (below < stk_table_n_rows(table) && stk_table_row_length(table, below) == 0)
        below++;
    if (below >= stk_table_n_rows(table))
        return;
    g_autofree char *place = stk_table_place(table, below, NULL);
    stk_read_log_warn(
        log, _("%s: The table ends before this row. The rest of the file is not used."), place);
}

static void warn_of_summaries(const StkMarketLayout *layout, const StkTable *table,
                              const GArray *rows, StkReadLog *log)
{
    for (guint i = 1; i < rows->len; i++) {
        for (int row = g_array_index(rows, int, i - 1) + 1; row < g_array_index(rows, int, i);
             row++) {
            if (!stk_market_row_is_summary(layout, table, row))
                continue;
            g_autofree char *place = stk_table_place(table, row, NULL);
            stk_read_log_warn(log, _("%s: Rows of totals are ignored, here and below."), place);
            return;
        }
    }
}

static gboolean have_same_time(const StkMarketLayout *layout, const StkTable *table, int a, int b)
{
    for (int c = 0; c < layout->n_columns; c++)
        if (stk_market_is_time(layout, c) && *stk_table_cell(table, a, c) &&
            *stk_table_cell(table, b, c) &&
            !g_str_equal(stk_table_cell(table, a, c), stk_table_cell(table, b, c)))
            return FALSE;
    return TRUE;
}

/* A row whose key is misspelt leaves a gap, but at either end it would leave no trace. */
void stk_market_warn_of_rows(const StkMarketLayout *layout, const StkTable *table,
                             const GArray *read, StkReadLog *log)
{
    warn_of_rows_above(layout, table, log);
    g_autoptr(GArray) all = stk_market_rows(layout, table, 0);
    if (!have_same_time(layout, table, g_array_index(all, int, 0), g_array_index(read, int, 0)) ||
        !have_same_time(layout, table, g_array_index(all, int, all->len - 1),
                        g_array_index(read, int, read->len - 1)))
        stk_read_log_warn(
            log, _("%s: The chosen series does not begin and end at the same times as the file."),
            stk_table_source(table));
    warn_of_summaries(layout, table, all, log);
    warn_of_rows_below(layout, table, all, log);
}
