/* The rows of a market file, and the key columns that sort them into series. */
#include "io/market/market-private.h"

#include "io/table/numbers.h"
#include "io/text/words.h"

#define MAX_KEY_COLUMNS 32
#define MAX_TITLE_ROWS 4
#define SUMMARY_WORDS                                                                              \
    "total|subtotal|sum|summe|summary|average|avg|mean|peak|max|maximum|min|minimum"

gboolean stk_market_is_time(const StkMarketLayout *layout, int column)
{
    return column == layout->time_column || column == layout->hour_column ||
           column == layout->interval_column || column == layout->repeat_column ||
           (layout->date_is_split &&
            (column == layout->month_column || column == layout->day_column));
}

int stk_market_key_of(const StkMarketLayout *layout, int column)
{
    for (int k = 0; k < layout->n_keys; k++)
        if (layout->keys[k].column == column)
            return k;
    return -1;
}

/* A line that begins like a time but is none counts, so that it is reported as cut off. */
static gboolean may_be_data(const StkMarketLayout *layout, const StkTable *table, int row)
{
    const char *date = stk_table_cell(table, row, layout->time_column);
    const char *hour = stk_table_cell(table, row, layout->hour_column);
    StkWhen when;
    if (layout->time_column < 0 && layout->hour_column < 0)
        return stk_table_row_length(table, row) > layout->value_column;
    return *date ? g_ascii_isdigit(*date) || stk_parse_when(date, &when)
                 : stk_parse_hour(hour, &when);
}

static gboolean has_chosen_keys(const StkMarketLayout *layout, const StkTable *table, int row,
                                int n_keys)
{
    for (const StkMarketKey *key = layout->keys; key < layout->keys + n_keys; key++)
        if (key->value &&
            g_ascii_strcasecmp(key->value, stk_table_cell(table, row, key->column)) != 0)
            return FALSE;
    return TRUE;
}

static gboolean repeats_headings(const StkMarketLayout *layout, const StkTable *table, int row)
{
    for (int c = 0; c < stk_table_row_length(table, row); c++)
        if (!g_str_equal(stk_table_cell(table, row, c),
                         stk_table_cell(table, layout->header_row, c)))
            return FALSE;
    return stk_table_row_length(table, row) > 0;
}

/* Text after an empty line, unless this table goes on below it. */
static gboolean begins_another_table(const StkMarketLayout *layout, const StkTable *table, int row)
{
    if (stk_table_row_length(table, row) == 0 ||
        (stk_table_row_length(table, row - 1) > 0 &&
         stk_table_line(table, row - 1) + 1 >= stk_table_line(table, row)) ||
        may_be_data(layout, table, row))
        return FALSE;
    for (int last = row + MAX_TITLE_ROWS; row <= last; row++) {
        if (repeats_headings(layout, table, row) ||
            stk_parse_when(stk_table_cell(table, row, layout->time_column), &(StkWhen){0}))
            return FALSE;
        if (stk_table_row_length(table, row) > 1)
            return TRUE;
    }
    return TRUE;
}

gboolean stk_market_row_is_summary(const StkMarketLayout *layout, const StkTable *table, int row)
{
    /* The label stands in place of the date or the hour, or between them. */
    int last = MAX(layout->time_column, layout->hour_column);
    int first = layout->time_column < 0 || layout->hour_column < 0
                    ? last
                    : MIN(layout->time_column, layout->hour_column);
    if (may_be_data(layout, table, row) &&
        (layout->hour_column < 0 ||
         stk_parse_hour(stk_table_cell(table, row, layout->hour_column), &(StkWhen){0})))
        return FALSE;
    for (int c = first; c <= last; c++)
        if (stk_has_word(stk_table_cell(table, row, c), SUMMARY_WORDS))
            return TRUE;
    return FALSE;
}

/* Notes and totals follow the data, and joined downloads repeat their headings. */
GArray *stk_market_rows(const StkMarketLayout *layout, const StkTable *table, int n_keys)
{
    int column = layout->time_column >= 0 ? layout->time_column : layout->hour_column;
    int last = stk_table_n_rows(table) - 1;
    const char *heading = stk_table_cell(table, layout->header_row, column);
    while (last > layout->first_row &&
           (!may_be_data(layout, table, last) || stk_market_row_is_summary(layout, table, last)))
        last--;

    GArray *rows = g_array_new(FALSE, FALSE, sizeof(int));
    for (int row = layout->first_row; row <= last && !begins_another_table(layout, table, row);
         row++)
        if (stk_table_row_length(table, row) > 0 &&
            (*heading ? !g_str_equal(heading, stk_table_cell(table, row, column))
                      : !repeats_headings(layout, table, row)) &&
            has_chosen_keys(layout, table, row, n_keys) &&
            (row == layout->first_row || !stk_market_row_is_summary(layout, table, row)))
            g_array_append_val(rows, row);
    return rows;
}

GStrv stk_market_key_values(const StkMarketLayout *layout, const StkTable *table, int key)
{
    g_autoptr(GStrvBuilder) values = g_strv_builder_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) rows = stk_market_rows(layout, table, key);
    for (guint i = 0; i < rows->len; i++) {
        const char *value =
            stk_table_cell(table, g_array_index(rows, int, i), layout->keys[key].column);
        if (g_hash_table_add(seen, (gpointer)value))
            g_strv_builder_add(values, value);
    }
    return g_strv_builder_end(values);
}

/* Mixes a column into the hash of each row. With `carry`, an empty cell repeats the one above. */
static void mix_column(GArray *hashes, const StkTable *table, const GArray *rows, int column,
                       gboolean carry)
{
    const char *above = "";
    for (guint i = 0; column >= 0 && i < rows->len; i++) {
        const char *text = stk_table_cell(table, g_array_index(rows, int, i), column);
        text = above = *text || !carry ? text : above;
        guint64 *hash = &g_array_index(hashes, guint64, i);
        do
            *hash = (*hash ^ (guchar)*text) * 0x100000001B3 + 1;
        while (*text++);
    }
}

/* How many different rows there would be with that column, which may be -1. */
static guint count_distinct(GArray *hashes, const StkTable *table, const GArray *rows, int column)
{
    g_autoptr(GArray) mixed = g_array_copy(hashes);
    mix_column(mixed, table, rows, column, FALSE);
    g_array_sort(mixed, stk_compare_int64);
    guint count = mixed->len > 0;
    for (guint i = 1; i < mixed->len; i++)
        count += g_array_index(mixed, guint64, i) != g_array_index(mixed, guint64, i - 1);
    return count;
}

static gboolean may_be_key(const StkMarketLayout *layout, int c, StkHolds holds)
{
    const StkMarketColumn *column = &layout->columns[c];
    return column->holds == holds && !stk_market_is_time(layout, c) &&
           stk_market_key_of(layout, c) < 0 &&
           (holds != STK_HOLDS_NUMBERS ||
            stk_has_word(column->heading, STK_ID_WORDS "|zone|area|node|bus|region"));
}

/* The column that best tells the rows apart; -1 if none does. A name is a better key than a number,
 * and that a better one than the time at which a forecast was made. */
static int next_key(const StkMarketLayout *layout, GArray *hashes, const StkTable *table,
                    const GArray *rows)
{
    static const StkHolds kinds[] = {STK_HOLDS_LABELS, STK_HOLDS_NUMBERS, STK_HOLDS_TIMES};
    guint most = count_distinct(hashes, table, rows, -1);
    int best = -1;
    if (4 * most > 3 * rows->len)
        return -1;
    most += most / 4;
    for (gsize i = 0; i < G_N_ELEMENTS(kinds) && best < 0; i++) {
        for (int c = 0; c < MIN(layout->n_columns, MAX_KEY_COLUMNS) && most < rows->len; c++) {
            guint count =
                may_be_key(layout, c, kinds[i]) ? count_distinct(hashes, table, rows, c) : 0;
            best = count > most ? c : best;
            most = MAX(most, count);
        }
    }
    return best;
}

void stk_market_guess_keys(StkMarketLayout *layout, const StkTable *table, const GArray *rows)
{
    while (layout->n_keys > 0)
        g_free(layout->keys[--layout->n_keys].value);
    g_autoptr(GArray) hashes = g_array_sized_new(FALSE, TRUE, sizeof(guint64), rows->len);
    g_array_set_size(hashes, rows->len);
    for (int c = 0; c < layout->n_columns; c++)
        if (stk_market_is_time(layout, c) && c != layout->repeat_column)
            mix_column(hashes, table, rows, c, TRUE);
    for (int c; layout->n_keys < STK_MAX_MARKET_KEYS &&
                (c = next_key(layout, hashes, table, rows)) >= 0;) {
        layout->keys[layout->n_keys++] = (StkMarketKey){c};
        mix_column(hashes, table, rows, c, FALSE);
    }
}
