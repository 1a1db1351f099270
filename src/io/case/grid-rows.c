/* Telling a table's data from its titles and notes. */
#include "io/case/grid.h"

#include "io/case/case-size.h"
#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#include <math.h>

#define NOTE_WORDS                                                                                 \
    "source|sources|note|notes|nb|quelle|hinweis|anmerkung|fuente|nota|remark|remarks"

typedef struct {
    int n_filled;
    int n_figures;     /* cells that are numbers or dates */
    const char *first; /* filled cell */
} Shape;

static Shape shape_of(const StkTable *table, int row)
{
    Shape shape = {0, 0, ""};
    const char *before = "";
    for (int c = 0; c < stk_table_row_length(table, row); c++) {
        const char *text = stk_table_cell(table, row, c);
        gboolean is_figure =
            g_ascii_isdigit(*text) || (*text && stk_table_has_number(table, row, c));
        /* A merged cell repeats its text. */
        if (!*text || (!is_figure && g_str_equal(text, before)))
            continue;
        shape.first = shape.n_filled++ ? shape.first : text;
        shape.n_figures += is_figure;
        before = text;
    }
    return shape;
}

int stk_grid_count_filled(const StkGrid *grid, int row)
{
    return shape_of(grid->table, row).n_filled;
}

static gboolean begins_as_note(const char *text)
{
    g_autofree char *word = g_strndup(text, strcspn(text, " :."));
    return (*text && strchr("*#", *text) && !g_ascii_isdigit(text[1])) ||
           g_str_has_prefix(text, "†") || g_str_has_prefix(text, "注") ||
           g_str_has_prefix(text, "※") || g_str_equal(text, "END") || g_str_equal(text, "EOF") ||
           (stk_word_in(word, NOTE_WORDS) && (!text[strlen(word)] || strchr(text, ':')));
}

static gboolean is_sentence(const char *text)
{
    int spaces = 0;
    for (const char *at = text; *at; at++)
        spaces += *at == ' ';
    return spaces >= 3 || strstr(text, ": ") || g_str_has_suffix(text, ":");
}

/* The column that every row of data must fill and that totals add up; -1 if there is none. */
static int size_column(const StkGrid *grid)
{
    static const char *const keys[] = {"pmax",       "max_discharge", "max_import", "requirement",
                                       "load_share", "reactance",     "demand"};
    if (grid->kind == STK_TABLE_AVAILABILITY)
        return stk_grid_find(grid, "from");
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
        if (stk_grid_find(grid, keys[i]) >= 0)
            return stk_grid_find(grid, keys[i]);
    return -1;
}

static gboolean follows_gap(const StkGrid *grid, int row)
{
    return row > grid->first_row &&
           (stk_table_row_length(grid->table, row - 1) == 0 ||
            stk_table_line(grid->table, row) > stk_table_line(grid->table, row - 1) + 1);
}

static gboolean is_note(const StkGrid *grid, int row, Shape shape, gboolean after_note)
{
    const StkTableType *table = stk_table_kind_table(grid->kind);
    /* Where a name alone makes a row, only its wording tells. */
    gboolean may_be_bare = grid->kind == STK_TABLE_SETTINGS;
    for (int f = 1; table && f <= table->type->n_fields; f++) {
        may_be_bare = f == table->type->n_fields;
        if (!may_be_bare && table->type->fields[f].required)
            break;
    }
    if (begins_as_note(shape.first))
        return shape.n_filled == 1 || (shape.n_figures == 0 && !may_be_bare) ||
               strstr(shape.first, ": ");
    if (may_be_bare || stk_table_has_number(grid->table, row, 0) ||
        stk_text_is_missing(shape.first))
        return FALSE;
    if (shape.n_figures > 0)
        return shape.n_filled == 1 && grid->kind != STK_TABLE_PERIODS && is_sentence(shape.first);
    /* Beside a project, a name with empty cells clears them. */
    if (grid->reading->merges && table &&
        stk_records_find(stk_fleet_rows(grid->reading->input->fleet, table), shape.first) >= 0)
        return FALSE;
    return is_sentence(shape.first) ||
           (shape.n_filled == 1 && (after_note || follows_gap(grid, row)));
}

static gboolean is_lone_text(const StkGrid *grid, int row)
{
    Shape shape = shape_of(grid->table, row);
    return shape.n_filled == 1 && shape.n_figures == 0 &&
           shape_of(grid->table, row + 1).n_figures > 0;
}

/* "Coal" above the coal units. A unit whose figures were forgotten looks the same, so the row below
 * must name the group too, or the table must have such rows from its first one on. */
static gboolean heads_group(const StkGrid *grid, int row, gboolean has_groups)
{
    if (grid->kind != STK_TABLE_UNITS || !is_lone_text(grid, row) ||
        stk_grid_find(grid, "pmax") < 0)
        return FALSE;
    if (has_groups || stk_grid_row_names_group(grid, row, row + 1))
        return TRUE;
    for (int other = row + 2; grid->rows->len == 0 && other < stk_table_n_rows(grid->table);
         other++)
        if (is_lone_text(grid, other))
            return TRUE;
    return FALSE;
}

static gboolean repeats_headings(const StkGrid *grid, int row)
{
    int length = stk_table_row_length(grid->table, grid->header);
    for (int c = 0; c < length; c++)
        if (!g_str_equal(stk_table_cell(grid->table, row, c),
                         stk_table_cell(grid->table, grid->header, c)))
            return FALSE;
    return length > 1;
}

static gboolean begins_other_table(const StkGrid *grid, int row, Shape shape, gboolean after_note)
{
    int size = size_column(grid);
    return grid->rows->len > 0 && (after_note || follows_gap(grid, row)) && shape.n_filled > 1 &&
           shape.n_figures == 0 && size >= 0 && row + 1 < stk_table_n_rows(grid->table) &&
           !stk_text_is_missing(stk_table_cell(
               grid->table, row, MIN(size, stk_table_row_length(grid->table, row) - 1)));
}

static void skip_row(StkGrid *grid, int row)
{
    g_array_append_val(grid->notes, row);
    g_autoptr(GString) text = g_string_new(NULL);
    for (int c = 0; c < stk_table_row_length(grid->table, row); c++) {
        const char *cell = stk_table_cell(grid->table, row, c);
        if (*cell && !g_str_has_suffix(text->str, cell))
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", cell);
    }
    g_autofree char *excerpt = stk_excerpt(text->str);
    stk_grid_warn(grid, row, -1,
                  row < grid->header ? _("“%s” is above the headings and is ignored.")
                                     : _("“%s” is taken for a note and is ignored."),
                  excerpt);
}

static gboolean check_row_shape(const StkGrid *grid, int row, GError **error)
{
    const StkTable *table = grid->table;
    int n_headings = MAX(stk_table_row_length(table, grid->header),
                         stk_table_row_length(table, grid->first_row - 1));
    if (grid->kind == STK_TABLE_SETTINGS)
        n_headings = MAX(n_headings, 2);
    if (table->separator && !grid->turned && n_headings > 0 &&
        stk_table_row_length(table, row) > n_headings)
        return STK_BAD_INPUT(error,
                             _("The row has more cells than there are headings. If a cell "
                               "holds the separator, such as a decimal comma, put it in quotes."));
    if (table->cut_short && row == stk_table_n_rows(table) - 1)
        return STK_BAD_INPUT(error,
                             _("The file ends in the middle of this row. It may be cut off."));
    /* One more than the limit may still turn out to be a row of totals. */
    return stk_check_row_count(grid->kind, grid->rows->len, error);
}

static void add_row(StkGrid *grid, int row)
{
    g_array_append_val(grid->rows, row);
    for (int c = 0; c < stk_table_row_length(grid->table, row); c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (column->sample_row < 0 && *stk_table_cell(grid->table, row, c))
            column->sample_row = row;
    }
}

gboolean stk_grid_pick_rows(StkGrid *grid, GError **error)
{
    const StkTable *table = grid->table;
    for (int row = 0; row < grid->header - grid->uses_row_above; row++)
        if (stk_table_row_length(table, row) > 0)
            skip_row(grid, row);

    StkGridSums sums = {size_column(grid)};
    gboolean after_note = FALSE, has_groups = FALSE;
    for (int row = grid->first_row; row < stk_table_n_rows(table); row++) {
        Shape shape = shape_of(table, row);
        if (shape.n_filled == 0)
            continue;
        if (repeats_headings(grid, row)) {
            stk_grid_warn(grid, row, -1, _("This row repeats the headings and is ignored."));
        } else if (heads_group(grid, row, has_groups)) {
            skip_row(grid, row);
            sums = (StkGridSums){sums.column, sums.all};
            has_groups = TRUE;
        } else if (stk_grid_row_is_cancelled(grid, row)) {
            stk_grid_warn(grid, row, -1, _("This row is marked as cancelled and is ignored."));
        } else if (is_note(grid, row, shape, after_note)) {
            skip_row(grid, row);
            after_note = TRUE;
        } else if (begins_other_table(grid, row, shape, after_note)) {
            stk_grid_warn(
                grid, row, -1,
                _("Another table seems to begin here, so the rows from here to %d are ignored."),
                stk_table_line(table, stk_table_n_rows(table) - 1));
            break;
        } else if (stk_grid_is_total(grid, row, &sums)) {
            stk_grid_warn(grid, row, -1, _("The row of totals is ignored."));
        } else if (check_row_shape(grid, row, error)) {
            add_row(grid, row);
            after_note = FALSE;
        } else {
            return stk_grid_blame(grid, row, -1, error);
        }
    }
    return stk_check_row_count(grid->kind, grid->rows->len, error) ||
           stk_grid_blame(grid, -1, -1, error);
}
