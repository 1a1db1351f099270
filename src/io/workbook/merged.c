/* A merged range stores its value in its first cell alone, but shows it for all of them. */
#include "io/workbook/book.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/workbook/xlsx.h"

#define MAX_COVERED_CELLS 1000000

typedef struct {
    const StkTable *table;
    GHashTable *sources; /* from the position of a covered cell to that of its range's first */
    gsize visited;
} Spread;

static gpointer position_of(int row, int column)
{
    return GSIZE_TO_POINTER((gsize)row * STK_MAX_TABLE_COLUMNS + column);
}

/* The first row at or after that line; the table has only the rows that hold something. */
static int row_at_line(const StkTable *table, int line)
{
    int low = 0, high = stk_table_n_rows(table);
    while (low < high) {
        int middle = (low + high) / 2;
        if (stk_table_line(table, middle) < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static gboolean has_figures(Spread *spread, int row)
{
    for (int c = 0; c < stk_table_row_length(spread->table, row); c++, spread->visited++)
        if (g_ascii_isdigit(*stk_table_cell(spread->table, row, c)) ||
            stk_table_has_number(spread->table, row, c))
            return TRUE;
    return FALSE;
}

/* Text that is merged across is a title or a note, and text that is merged down into a row without
 * figures is a heading two rows high. Neither is repeated. Returns whether any cell was. */
static gboolean spread_range(Spread *spread, const StkBookRange *range)
{
    const StkTable *table = spread->table;
    int top = row_at_line(table, range->first_line), left = range->first_column;
    if (stk_table_line(table, top) != range->first_line || !*stk_table_cell(table, top, left))
        return FALSE;
    gboolean is_text = stk_table_cell_kind(table, top, left) == STK_CELL_TYPED &&
                       !stk_table_has_number(table, top, left);
    int right = is_text ? left : MIN(range->last_column, stk_table_n_columns(table) - 1);
    guint before = g_hash_table_size(spread->sources);
    for (int row = top, end = row_at_line(table, range->last_line + 1);
         row < end && spread->visited <= MAX_COVERED_CELLS; row++) {
        if (is_text && !has_figures(spread, row))
            continue;
        for (int c = row == top ? left + 1 : left; c <= right; c++, spread->visited++)
            g_hash_table_insert(spread->sources, position_of(row, c), position_of(top, left));
    }
    return g_hash_table_size(spread->sources) > before;
}

static StkTable *copy_with_sources(const Spread *spread, GError **error)
{
    const StkTable *table = spread->table;
    g_autoptr(StkTable) copy = stk_table_new(stk_table_name(table), stk_table_source(table));
    for (int row = 0; row < stk_table_n_rows(table); row++) {
        stk_table_add_row(copy, stk_table_line(table, row));
        for (int c = 0; c < stk_table_n_columns(table); c++) {
            gpointer position = NULL;
            if (!g_hash_table_lookup_extended(spread->sources, position_of(row, c), NULL,
                                              &position))
                position = position_of(row, c);
            int from_row = (int)(GPOINTER_TO_SIZE(position) / STK_MAX_TABLE_COLUMNS);
            int from_column = (int)(GPOINTER_TO_SIZE(position) % STK_MAX_TABLE_COLUMNS);
            stk_table_add_cell(copy, stk_table_cell(table, from_row, from_column),
                               stk_table_cell_kind(table, from_row, from_column));
            if (!stk_table_check_size(copy, error))
                return NULL;
        }
    }
    return g_steal_pointer(&copy);
}

gboolean stk_sheet_spread_merged(StkTable **table, const GArray *ranges, StkReadLog *log,
                                 GError **error)
{
    g_autoptr(GHashTable) sources = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) names = g_string_new(NULL);
    Spread spread = {*table, sources};
    for (guint i = 0; i < ranges->len; i++) {
        const StkBookRange *range = &g_array_index(ranges, StkBookRange, i);
        if (!spread_range(&spread, range))
            continue;
        g_autofree char *first = stk_cell_reference(range->first_line, range->first_column);
        g_autofree char *last = stk_cell_reference(range->last_line, range->last_column);
        g_autofree char *name = g_strjoin(":", first, last, NULL);
        stk_list_append(names, name);
    }
    if (!stk_workbook_check_count(spread.visited, MAX_COVERED_CELLS, error))
        return stk_table_blame(*table, -1, NULL, error);
    if (names->len == 0)
        return TRUE;
    StkTable *copy = copy_with_sources(&spread, error);
    if (!copy)
        return stk_table_blame(*table, -1, NULL, error);
    stk_read_log_warn(log,
                      _("%s: Each cell of a merged range has the whole value of the range: %s."),
                      stk_table_source(copy), names->str);
    stk_table_free(*table);
    *table = copy;
    return TRUE;
}
