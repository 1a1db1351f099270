#include "io/table/table-private.h"

#include "io/fail.h"
#include "io/text/words.h"
#include "model/sizes.h"
#include "model/text.h"

#include <math.h>

#define ROWS_BETWEEN_GUARDS 1024

StkTable *stk_table_new(const char *name, const char *source)
{
    StkTable *table = g_new0(StkTable, 1);
    table->name = g_strdup(name);
    table->source = g_strdup(source);
    table->pool = g_string_new_len((char[]){STK_CELL_TYPED, '\0'}, 2);
    table->rows = g_array_new(FALSE, FALSE, sizeof(StkTableRow));
    return table;
}

void stk_table_free(StkTable *table)
{
    if (!table)
        return;
    g_free(table->name);
    g_free(table->source);
    g_string_free(table->pool, TRUE);
    g_free(table->cells);
    g_array_unref(table->rows);
    g_free(table);
}

GPtrArray *stk_tables_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)stk_table_free);
}

static StkTableRow *row_at(const StkTable *table, int row)
{
    return row >= 0 && row < stk_table_n_rows(table) ? &g_array_index(table->rows, StkTableRow, row)
                                                     : NULL;
}

void stk_table_add_row(StkTable *table, int line)
{
    StkTableRow row = {
        .first_cell = table->n_cells,
        .line = line > 0 ? line : stk_table_line(table, stk_table_n_rows(table) - 1) + 1,
    };
    g_array_append_val(table->rows, row);
}

static void add_to_pool(StkTable *table, const char *text, gsize length, StkCellKind kind)
{
    g_string_append_c(table->pool, (char)kind);
    g_string_append_len(table->pool, text, (gssize)length);
    g_string_append_c(table->pool, '\0');
}

static void add_slice(StkTable *table, const char *text, gsize length, StkCellKind kind)
{
    StkTableRow *row = row_at(table, stk_table_n_rows(table) - 1);
    g_return_if_fail(row != NULL);

    if (table->n_cells == table->cell_room) {
        table->cell_room = MAX(64, 2 * table->cell_room);
        table->cells = g_renew(guint32, table->cells, table->cell_room);
    }
    table->cells[table->n_cells++] = length > 0 ? table->pool->len : 0;
    if (length == 0)
        return;
    add_to_pool(table, text, length, kind);
    table->n_filled_rows += row->length == 0;
    row->length = (int)(table->n_cells - row->first_cell);
    table->n_columns = MAX(table->n_columns, row->length);
}

void stk_table_add_trimmed(StkTable *table, const char *text, gsize length, StkCellKind kind)
{
    if (length > STK_MAX_CELL_BYTES) {
        table->has_overlong_cell = TRUE;
        length = 0;
    }
    stk_trim(&text, &length);
    add_slice(table, text, length, kind);
}

void stk_table_add_cell(StkTable *table, const char *text, StkCellKind kind)
{
    add_slice(table, text, strlen(text), kind);
}

void stk_table_add_text(StkTable *table, const char *text)
{
    stk_table_add_cell(table, text, STK_CELL_TEXT);
}

void stk_table_add_number(StkTable *table, double value)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    stk_table_add_cell(table, isfinite(value) ? stk_number_to_text(buffer, value) : "",
                       STK_CELL_NUMBER);
}

void stk_table_replace_cell(StkTable *table, int row, int column, const char *text,
                            StkCellKind kind)
{
    g_return_if_fail(column >= 0 && column < stk_table_row_length(table, row));

    table->cells[row_at(table, row)->first_cell + column] = table->pool->len;
    add_to_pool(table, text, strlen(text), kind);
}

gboolean stk_table_check_size(const StkTable *table, GError **error)
{
    const StkTableRow *last = row_at(table, stk_table_n_rows(table) - 1);
    if (table->has_overlong_cell)
        return STK_FAIL(error, STK_ERROR_LIMIT, _("A cell is longer than the limit of %d bytes."),
                        STK_MAX_CELL_BYTES);
    if (table->guard && table->n_filled_rows % ROWS_BETWEEN_GUARDS == 0 &&
        !table->guard(table, error))
        return FALSE;
    if (table->rows->len <= STK_MAX_TABLE_ROWS && table->n_cells <= STK_MAX_TABLE_CELLS &&
        table->pool->len <= STK_MAX_UNPACKED_BYTES &&
        (!last || table->n_cells - last->first_cell <= STK_MAX_TABLE_COLUMNS))
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_LIMIT,
                _("The table is beyond the limit of %d rows, %d columns, %d cells or %d MiB."),
                STK_MAX_TABLE_ROWS, STK_MAX_TABLE_COLUMNS, STK_MAX_TABLE_CELLS,
                STK_MAX_UNPACKED_BYTES >> 20);
    return FALSE;
}

const char *stk_table_name(const StkTable *table)
{
    return table->name;
}

const char *stk_table_source(const StkTable *table)
{
    return table->source;
}

int stk_table_n_rows(const StkTable *table)
{
    return (int)table->rows->len;
}

int stk_table_n_columns(const StkTable *table)
{
    return table->n_columns;
}

int stk_table_row_length(const StkTable *table, int row)
{
    const StkTableRow *found = row_at(table, row);
    return found ? found->length : 0;
}

int stk_table_line(const StkTable *table, int row)
{
    const StkTableRow *found = row_at(table, row);
    return found ? found->line : 0;
}

static const char *entry_at(const StkTable *table, int row, int column)
{
    const StkTableRow *found = row_at(table, row);
    if (!found || column < 0 || column >= found->length)
        return table->pool->str;
    return table->pool->str + table->cells[found->first_cell + column];
}

const char *stk_table_cell(const StkTable *table, int row, int column)
{
    return entry_at(table, row, column) + 1;
}

StkCellKind stk_table_cell_kind(const StkTable *table, int row, int column)
{
    return (StkCellKind)entry_at(table, row, column)[0];
}

char *stk_table_place(const StkTable *table, int row, const char *heading)
{
    return stk_place_in_table(table->source, stk_table_line(table, row), heading);
}

gboolean stk_table_blame(const StkTable *table, int row, const char *heading, GError **error)
{
    g_autofree char *place = stk_table_place(table, row, heading);
    g_prefix_error(error, "%s: ", place);
    return FALSE;
}
