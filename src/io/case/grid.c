#include "io/case/grid.h"

#include "io/case/case-size.h"
#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/headers.h"
#include "io/table/measures.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "model/text.h"

#include <math.h>

#define HEADER_SEARCH_ROWS 40
#define HEADER_SEARCH_COLUMNS 48
#define MAX_UNKNOWN_COLUMNS 500
#define TOTAL_WORDS "total|totals|grandtotal|sum|summe|gesamt|suma|average|mean"

/* The columns without which a table of that kind cannot be read. */
static const char *const needed_keys[STK_N_TABLES][5] = {
    [STK_TABLE_SETTINGS] = {"key", "value"},
    [STK_TABLE_UNITS] = {"name", "pmax"},
    [STK_TABLE_STORAGE] = {"name", "max_discharge", "capacity"},
    [STK_TABLE_HYDRO] = {"name", "pmax", "mw_per_flow"},
    [STK_TABLE_TRADES] = {"name"},
    [STK_TABLE_LIMITS] = {"name", "quantity"},
    [STK_TABLE_RESERVES] = {"name"},
    [STK_TABLE_AVAILABILITY] = {"unit", "from", "to", "status"},
    [STK_TABLE_BUSES] = {"name"},
    [STK_TABLE_LINES] = {"name", "from", "to", "reactance"},
};

const StkRecordType *stk_table_kind_type(StkTableKind kind)
{
    return stk_tables[kind].type;
}

static char *renewable_key(const char *heading, const char *colon)
{
    g_autofree char *prefix = g_strndup(heading, colon - heading);
    gboolean must_take = stk_heading_is(prefix, "renewablemin|renewableminimum|musttake");
    if (!must_take && !stk_heading_is(prefix, "renewable|renewables"))
        return NULL;
    g_autofree char *name = g_strdup(colon + 1);
    char *open = strrchr(name, g_str_has_suffix(name, "]") ? '[' : '(');
    if (open && stk_word_in(open, "(mw)|[mw]|(kw)|[kw]|(gw)|[gw]|(mwh)|[mwh]"))
        *open = '\0';
    return g_strconcat(must_take ? STK_MUST_TAKE_PREFIX : STK_RENEWABLE_PREFIX, g_strstrip(name),
                       NULL);
}

static char *period_key(const char *heading)
{
    const char *colon = strchr(heading, ':');
    char *key = colon ? renewable_key(heading, colon) : NULL;
    if (key)
        return key;
    if (stk_heading_is(
            heading,
            "period|t|hour|hr|h|hourending|he|interval|periodno|stunde|periode|hora|periodo"))
        return g_strdup("period");
    if (stk_heading_is(heading,
                       "time|datetime|timestamp|start|starttime|periodstart|timeutc|zeit|uhrzeit"))
        return g_strdup("time");
    if (stk_heading_is(heading, "date|datum|fecha"))
        return g_strdup("date");
    int series = stk_match_series(heading);
    return series >= 0 ? g_strdup(stk_series_fields[series].key) : NULL;
}

static char *column_key(StkTableKind kind, const char *heading)
{
    if (!*heading || g_ascii_isdigit(*heading))
        return NULL;
    if (kind == STK_TABLE_PERIODS)
        return period_key(heading);
    if (kind == STK_TABLE_SETTINGS && stk_heading_is(heading, "key|setting|name|parameter|option"))
        return g_strdup("key");
    if (kind == STK_TABLE_SETTINGS)
        return stk_heading_is(heading, "value") ? g_strdup("value") : NULL;

    const StkField *field = stk_match_field(stk_table_kind_type(kind), heading);
    if (!field && stk_tables[kind].state) {
        if (kind == STK_TABLE_UNITS && stk_heading_is(heading, "a|b|c"))
            return g_ascii_strdown(heading + strcspn(heading, "abcABC"), 1);
        field = stk_match_field(stk_tables[kind].state, heading);
        if (field && field->type == STK_FIELD_TEXT)
            field = NULL;
    }
    return field ? g_strdup(field->key) : NULL;
}

/* The distinct keys among a row's first cells. */
static GHashTable *keys_in_row(const StkTable *table, StkTableKind kind, int row)
{
    GHashTable *keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int c = 0; c < MIN(stk_table_row_length(table, row), HEADER_SEARCH_COLUMNS); c++) {
        char *key = column_key(kind, stk_table_cell(table, row, c));
        if (key)
            g_hash_table_add(keys, key);
    }
    return keys;
}

static gboolean has_needed_keys(StkTableKind kind, GHashTable *keys)
{
    for (const char *const *key = needed_keys[kind]; *key; key++)
        if (!g_hash_table_contains(keys, *key))
            return FALSE;
    if (kind != STK_TABLE_PERIODS)
        return TRUE;
    /* One series is not enough: a title line such as "Load" has as much. */
    return g_hash_table_size(keys) > 1 &&
           (g_hash_table_contains(keys, "demand") || g_hash_table_contains(keys, "price"));
}

/* The first row with all that is needed, else the last of those with the most known headings. */
static int find_header(const StkTable *table, StkTableKind kind, GHashTable **found)
{
    int best = -1;
    guint most = 0;
    for (int row = 0; row < MIN(stk_table_n_rows(table), HEADER_SEARCH_ROWS); row++) {
        g_autoptr(GHashTable) keys = keys_in_row(table, kind, row);
        if (has_needed_keys(kind, keys)) {
            *found = g_steal_pointer(&keys);
            return row;
        }
        if (g_hash_table_size(keys) >= MAX(most, 1) &&
            !stk_is_measure(stk_table_cell(table, row, 0))) {
            most = g_hash_table_size(keys);
            best = row;
        }
    }
    return best;
}

int stk_table_guess_kind(const StkTable *table)
{
    static const StkTableKind order[] = {STK_TABLE_AVAILABILITY, STK_TABLE_LINES,
                                         STK_TABLE_UNITS,        STK_TABLE_PERIODS,
                                         STK_TABLE_SETTINGS,     STK_TABLE_BUSES};
    for (gsize i = 0; i < G_N_ELEMENTS(order); i++) {
        g_autoptr(GHashTable) keys = NULL;
        find_header(table, order[i], &keys);
        if (keys && (order[i] != STK_TABLE_BUSES || g_hash_table_contains(keys, "load_share")))
            return order[i];
    }
    return -1;
}

int stk_grid_find(const StkGrid *grid, const char *key)
{
    for (guint c = 0; c < grid->keys->len; c++)
        if (g_strcmp0(grid->keys->pdata[c], key) == 0)
            return (int)c;
    return -1;
}

int stk_grid_row(const StkGrid *grid, int index)
{
    return g_array_index(grid->rows, int, index);
}

const char *stk_grid_heading(const StkGrid *grid, int column)
{
    return stk_table_cell(grid->table, grid->header, column);
}

static void add_field_keys(GPtrArray *keys, const StkField *fields, int count)
{
    for (int i = 0; i < count; i++)
        g_ptr_array_add(keys, (gpointer)fields[i].key);
}

static char *suggest_key(StkTableKind kind, const char *heading)
{
    if (kind == STK_TABLE_PERIODS && stk_has_word(heading, "wind|solar|pv|renewable"))
        return g_strconcat(STK_RENEWABLE_PREFIX,
                           strchr(heading, ':') ? strchr(heading, ':') + 1 : heading, NULL);
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    const StkRecordType *type = stk_table_kind_type(kind);
    if (type)
        add_field_keys(keys, type->fields, type->n_fields);
    if (kind == STK_TABLE_UNITS)
        add_field_keys(keys, stk_initial_state_type.fields + 1,
                       stk_initial_state_type.n_fields - 1);
    if (kind == STK_TABLE_PERIODS) {
        add_field_keys(keys, stk_series_fields, STK_N_SERIES);
        g_ptr_array_add(keys, (gpointer) "period");
    }
    g_autofree char *lower = g_utf8_strdown(heading, -1);
    return g_strdup(stk_nearest_word(lower, (const char *const *)keys->pdata));
}

static void warn_of_ignored(const StkGrid *grid, int column, const char *better)
{
    g_autofree char *heading = stk_excerpt(stk_grid_heading(grid, column));
    g_autofree char *place = stk_table_place(grid->table, grid->header, NULL);
    g_autofree char *nearest = better ? NULL : suggest_key(grid->kind, heading);
    if (better)
        stk_read_log_warn(grid->log,
                          _("%s: The column “%s” is ignored, because there is a column “%s”."),
                          place, heading, better);
    else if (nearest)
        stk_read_log_warn(grid->log,
                          _("%s: The column “%s” is unknown and is ignored. Did you mean “%s”?"),
                          place, heading, nearest);
    else
        stk_read_log_warn(grid->log, _("%s: The column “%s” is unknown and is ignored."), place,
                          heading);
}

static gboolean is_proper_name(const char *heading, const char *key)
{
    g_autofree char *plain = stk_heading_key(key);
    return stk_heading_is(heading, plain);
}

/* Of two columns for one key, the one that bears its proper name wins over an alias. */
static gboolean settle_twins(StkGrid *grid, int first, int second, GError **error)
{
    const char *key = grid->keys->pdata[first];
    gboolean first_wins = is_proper_name(stk_grid_heading(grid, first), key);
    if (first_wins == is_proper_name(stk_grid_heading(grid, second), key) &&
        (first_wins || !g_str_equal(key, "name"))) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The columns %d and %d both give “%s”. Remove or rename one of them."),
                    first + 1, second + 1, key);
        return stk_grid_blame(grid, grid->header, second, error);
    }
    gboolean second_wins = !first_wins && is_proper_name(stk_grid_heading(grid, second), key);
    int loser = second_wins ? first : second;
    warn_of_ignored(grid, loser, stk_grid_heading(grid, first + second - loser));
    g_clear_pointer(&grid->keys->pdata[loser], g_free);
    return TRUE;
}

static gboolean read_headings(StkGrid *grid, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    int unknown = 0;
    for (int c = 0; c < stk_table_row_length(grid->table, grid->header); c++) {
        char *key = column_key(grid->kind, stk_grid_heading(grid, c));
        g_ptr_array_add(grid->keys, key);
        if (!key && *stk_grid_heading(grid, c))
            warn_of_ignored(grid, c, NULL);
        if (key && !g_hash_table_add(seen, g_strdup(key))) {
            if (!settle_twins(grid, stk_grid_find(grid, key), c, error))
                return FALSE;
        }
        if (!grid->keys->pdata[c] && ++unknown > MAX_UNKNOWN_COLUMNS) {
            g_set_error(error, STK_ERROR, STK_ERROR_LIMIT,
                        _("There are more unknown columns than the limit of %d."),
                        MAX_UNKNOWN_COLUMNS);
            return stk_table_blame(grid->table, grid->header, NULL, error);
        }
    }
    for (const char *const *key = needed_keys[grid->kind]; *key; key++) {
        if (!g_hash_table_contains(seen, *key)) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The column “%s” is missing."), *key);
            return stk_table_blame(grid->table, grid->header, NULL, error);
        }
    }
    return TRUE;
}

static gboolean is_measure_row(const StkGrid *grid, int row)
{
    int measures = 0, others = 0;
    for (int c = 0; c < stk_table_row_length(grid->table, row); c++) {
        const char *text = stk_table_cell(grid->table, row, c);
        if (stk_table_has_number(grid->table, row, c))
            return FALSE;
        measures += *text && stk_is_measure(text);
        others += *text && !stk_is_measure(text);
    }
    /* A row that begins with a name is data, even if dashes are all that follows. */
    const char *first = stk_table_cell(grid->table, row, 0);
    gboolean named =
        *first && !stk_is_measure(first) && !stk_word_in(first, "unit|units|text|no.|#");
    return measures >= MAX(others, 1) && !named && grid->kind != STK_TABLE_SETTINGS;
}

static gboolean sums_its_column(const StkGrid *grid, int column)
{
    double sum = 0, value = 0;
    for (guint i = 0; i < grid->rows->len; i++) {
        sum += value;
        if (!stk_table_number(grid->table, stk_grid_row(grid, (int)i), column, grid->mark, &value,
                              NULL))
            value = 0;
    }
    return value != 0 && fabs(sum - value) <= 1e-6 * fabs(value);
}

/* A unit may well be called Total, so in a table of names the figures have to agree. */
static gboolean ends_with_totals(const StkGrid *grid)
{
    int last = stk_grid_row(grid, (int)grid->rows->len - 1), label = 0;
    while (!*stk_table_cell(grid->table, last, label))
        label++;
    if (!stk_heading_is(stk_table_cell(grid->table, last, label), TOTAL_WORDS))
        return FALSE;
    if (grid->kind == STK_TABLE_PERIODS || grid->kind == STK_TABLE_SETTINGS)
        return TRUE;
    static const char *const sizes[STK_N_TABLES] = {[STK_TABLE_UNITS] = "pmax",
                                                    [STK_TABLE_AVAILABILITY] = "status",
                                                    [STK_TABLE_BUSES] = "load_share",
                                                    [STK_TABLE_LINES] = "reactance"};
    int column = stk_grid_find(grid, sizes[grid->kind]);
    return column >= 0 &&
           (!*stk_table_cell(grid->table, last, column) || sums_its_column(grid, column));
}

static gboolean check_row_shape(const StkGrid *grid, int row, GError **error)
{
    const StkTable *table = grid->table;
    if (table->separator && stk_table_row_length(table, row) > (int)grid->keys->len)
        return STK_BAD_INPUT(error,
                             _("The row has more cells than there are headings. If a cell "
                               "holds the separator, such as a decimal comma, put it in quotes."));
    if (table->cut_short && row == stk_table_n_rows(table) - 1)
        return STK_BAD_INPUT(error,
                             _("The file ends in the middle of this row. It may be cut off."));
    /* One more than the limit may still turn out to be a row of totals. */
    return stk_check_row_count(grid->kind, grid->rows->len, error);
}

static gboolean pick_rows(StkGrid *grid, GError **error)
{
    const StkTable *table = grid->table;
    for (int row = grid->header + 1; row < stk_table_n_rows(table); row++) {
        int length = stk_table_row_length(table, row);
        if (length == 0 ||
            (length == 1 && grid->keys->len > 1 && *stk_table_cell(table, row, 0) == '#'))
            continue;
        if (grid->rows->len == 0 && grid->measure_row < 0 && is_measure_row(grid, row))
            grid->measure_row = row;
        else if (check_row_shape(grid, row, error))
            g_array_append_val(grid->rows, row);
        else
            return stk_table_blame(table, row, NULL, error);
    }
    grid->mark = stk_table_choose_mark(table, grid->options);
    if (grid->rows->len > 1 && ends_with_totals(grid)) {
        g_autofree char *place =
            stk_table_place(table, stk_grid_row(grid, (int)grid->rows->len - 1), NULL);
        stk_read_log_warn(grid->log, _("%s: The row of totals is ignored."), place);
        g_array_set_size(grid->rows, grid->rows->len - 1);
    }
    return stk_check_row_count(grid->kind, grid->rows->len, error) ||
           stk_table_blame(table, -1, NULL, error);
}

gboolean stk_grid_open(StkGrid *grid, GError **error)
{
    g_autoptr(GHashTable) complete = NULL;
    grid->keys = g_ptr_array_new_with_free_func(g_free);
    grid->rows = g_array_new(FALSE, FALSE, sizeof(int));
    grid->measure_row = -1;
    grid->header = find_header(grid->table, grid->kind, &complete);
    if (grid->kind == STK_TABLE_SETTINGS && !complete) {
        grid->header = -1;
        g_ptr_array_add(grid->keys, g_strdup("key"));
        g_ptr_array_add(grid->keys, g_strdup("value"));
    } else if (grid->header < 0) {
        return STK_BAD_INPUT(error, _("%s: There is no row of headings, such as “%s”."),
                             stk_table_source(grid->table),
                             grid->kind == STK_TABLE_PERIODS ? "demand"
                                                             : needed_keys[grid->kind][0]);
    } else if (!read_headings(grid, error)) {
        return FALSE;
    }
    return pick_rows(grid, error);
}

void stk_grid_clear(StkGrid *grid)
{
    g_clear_pointer(&grid->keys, g_ptr_array_unref);
    g_clear_pointer(&grid->rows, g_array_unref);
}

gboolean stk_grid_scale(const StkGrid *grid, int column, const StkField *field, double step_minutes,
                        double *scale, GError **error)
{
    const char *below = stk_table_cell(grid->table, grid->measure_row, column);
    g_autofree char *measure =
        *below ? g_strdup(below) : stk_heading_measure(stk_grid_heading(grid, column));
    StkScaleKind kind = stk_measure_scale(field, measure, scale);
    if (kind == STK_SCALE_ENERGY && step_minutes > 0)
        *scale *= 60 / step_minutes;
    if (kind != STK_SCALE_WRONG)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("This column must be in %s, not in %s."),
                field->measure, measure);
    return stk_grid_blame(grid, grid->header, column, error);
}

gboolean stk_grid_prepare_cell(StkGrid *grid, int row, int column, StkDecimalMark *mark,
                               GError **error)
{
    const char *text = stk_table_cell(grid->table, row, column);
    if (g_ascii_isalpha(*text) && !grid->warned_of_blank && stk_text_is_missing(text)) {
        g_autofree char *place = stk_table_place(grid->table, row, stk_grid_heading(grid, column));
        stk_read_log_warn(grid->log, _("%s: “%s” is read as an empty cell, here and below."), place,
                          text);
        grid->warned_of_blank = TRUE;
    }
    *mark = grid->mark;
    return stk_table_cell_mark(grid->table, row, column, mark, error);
}

gboolean stk_grid_blame(const StkGrid *grid, int row, int column, GError **error)
{
    const char *heading = stk_grid_heading(grid, column);
    stk_read_log_ask(grid->log, STK_QUESTION_DECIMAL_MARK, error);
    return stk_table_blame(grid->table, row, *heading ? heading : NULL, error);
}
