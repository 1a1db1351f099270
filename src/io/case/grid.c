/* Finding a table's headings, and telling from them what table it is. */
#include "io/case/grid.h"

#include "io/case/extras.h"
#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#include <math.h>

#define HEADER_SEARCH_ROWS 40
#define HEADER_SEARCH_COLUMNS 64
#define MOST_TURNED_ROWS 200

const StkTableType *stk_table_kind_table(StkTableKind kind)
{
    return stk_table_is_of_fleet(kind) ? &stk_tables[kind] : NULL;
}

int stk_table_kind_find(const char *key)
{
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        if (g_str_equal(stk_tables[kind].key, key))
            return kind;
    return -1;
}

/* The type of a kind's rows, then those of its other columns, then NULL. */
static void list_types(StkTableKind kind, const StkRecordType *types[4])
{
    const StkTableType *table = stk_table_kind_table(kind);
    int n = 0;
    if (kind == STK_TABLE_PERIODS)
        types[n++] = &stk_series_columns;
    else if (kind == STK_TABLE_AVAILABILITY)
        types[n++] = &stk_availability_type;
    else if (table)
        types[n++] = table->type;
    if (table && table->state)
        types[n++] = table->state;
    types[n++] = stk_extras_type(kind);
    types[n] = NULL;
}

const StkVocabulary *stk_table_kind_vocabulary(StkTableKind kind)
{
    const StkRecordType *types[4];
    list_types(kind, types);
    return stk_vocabulary_for(types);
}

/* The distinct keys among a row's first cells. */
static GHashTable *keys_in_row(StkCaseReading *reading, StkTableKind kind, const StkTable *table,
                               int row)
{
    GHashTable *keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int c = 0; c < MIN(stk_table_row_length(table, row), HEADER_SEARCH_COLUMNS); c++) {
        g_auto(StkHeading) heading = {0};
        char *key = stk_column_key(reading, kind, stk_table_cell(table, row, c), &heading);
        if (key)
            g_hash_table_add(keys, key);
    }
    return keys;
}

/* The first required field that is not among the keys. */
static const StkField *first_missing(StkTableKind kind, GHashTable *keys)
{
    const StkRecordType *types[4];
    list_types(kind, types);
    for (const StkField *field = types[0]->fields; field < types[0]->fields + types[0]->n_fields;
         field++) {
        /* A list of outages need not say that they are, nor when they end. */
        gboolean implied =
            kind == STK_TABLE_AVAILABILITY &&
            (g_str_equal(field->key, "status") ||
             (g_str_equal(field->key, "to") && g_hash_table_contains(keys, "duration")));
        /* Units without names are numbered. */
        implied |=
            kind == STK_TABLE_UNITS && field == types[0]->fields && g_hash_table_size(keys) > 2;
        /* Lines without names are called after their ends. */
        implied |= kind == STK_TABLE_LINES && field == types[0]->fields;
        implied |=
            g_str_equal(field->key, "mw_per_flow") && g_hash_table_contains(keys, "max_flow");
        if (field->required && !implied && !g_hash_table_contains(keys, field->key))
            return field;
    }
    return NULL;
}

static gboolean has_demand(GHashTable *keys)
{
    GHashTableIter iter;
    gpointer key;
    g_hash_table_iter_init(&iter, keys);
    while (g_hash_table_iter_next(&iter, &key, NULL))
        if (g_str_equal(key, "demand") || g_str_has_prefix(key, "demand:"))
            return TRUE;
    return FALSE;
}

static gboolean is_complete(StkTableKind kind, GHashTable *keys)
{
    /* One known heading is not enough: a title line such as "Load" has as much. */
    return g_hash_table_size(keys) > 1 && !first_missing(kind, keys) &&
           (kind != STK_TABLE_PERIODS || has_demand(keys) || g_hash_table_contains(keys, "price"));
}

static void count_cells(const StkTable *table, int row, int *texts, int *numbers)
{
    *texts = *numbers = 0;
    for (int c = 0; c < MIN(stk_table_row_length(table, row), HEADER_SEARCH_COLUMNS); c++)
        if (*stk_table_cell(table, row, c))
            *(stk_table_has_number(table, row, c) ? numbers : texts) += 1;
}

typedef struct {
    int row; /* -1 if there is none */
    guint n_keys;
    gboolean is_complete;
} Header;

/* The first row with all that is needed, else the one with the most known headings among the rows
 * without numbers that are about as full as any. */
static Header find_header(StkCaseReading *reading, StkTableKind kind, const StkTable *table)
{
    int n_rows = MIN(stk_table_n_rows(table), HEADER_SEARCH_ROWS), fullest = 0, texts, numbers;
    for (int row = 0; row < n_rows; row++) {
        count_cells(table, row, &texts, &numbers);
        fullest = MAX(fullest, texts + numbers);
    }
    Header best = {-1};
    gboolean below_data = FALSE;
    for (int row = 0; row < n_rows; row++) {
        count_cells(table, row, &texts, &numbers);
        gboolean is_full = 2 * (texts + numbers) > fullest;
        below_data |= is_full && numbers > 0 && numbers * 4 > texts;
        if (texts <= numbers)
            continue;
        g_autoptr(GHashTable) keys = keys_in_row(reading, kind, table, row);
        Header found = {row, g_hash_table_size(keys), is_complete(kind, keys)};
        if (found.is_complete)
            return found;
        gboolean is_better = best.row < 0 || found.n_keys > best.n_keys ||
                             (found.n_keys == best.n_keys && fullest == 1 && found.n_keys > 0);
        if (is_better && (is_full || found.n_keys > 1) && (!below_data || found.n_keys > 1))
            best = found;
    }
    return best;
}

/* Papers often give each unit a column. NULL unless the table reads better that way. */
static StkTable *turn(StkCaseReading *reading, StkTableKind kind, const StkTable *table,
                      Header upright)
{
    if (kind != STK_TABLE_UNITS || upright.is_complete ||
        stk_table_n_rows(table) > MOST_TURNED_ROWS)
        return NULL;
    g_autofree char *source = g_strdup_printf(_("%s with rows and columns swapped"), table->source);
    g_autoptr(StkTable) turned = stk_table_new(table->name, source);
    for (int c = 0; c < stk_table_n_columns(table); c++) {
        stk_table_add_row(turned, 0);
        for (int row = 0; row < stk_table_n_rows(table); row++)
            stk_table_add_cell(turned, stk_table_cell(table, row, c),
                               stk_table_cell_kind(table, row, c));
    }
    turned->separator = table->separator;
    Header header = find_header(reading, kind, turned);
    return header.is_complete && header.row == 0 ? g_steal_pointer(&turned) : NULL;
}

static gboolean names_known_row(const StkCase *input, StkTableKind kind, const StkTable *table,
                                int row)
{
    const StkTableType *type = stk_table_kind_table(kind);
    return type &&
           stk_records_find(stk_fleet_rows(input->fleet, type), stk_table_cell(table, row, 0)) >= 0;
}

/* A list of outages also has a name, "from" and "to", so links must show more than that. */
static gboolean looks_like_links(StkCaseReading *reading, const StkTable *table, int header)
{
    for (int c = 0; c < MIN(stk_table_row_length(table, header), HEADER_SEARCH_COLUMNS); c++) {
        g_auto(StkHeading) heading = {0};
        g_autofree char *key =
            stk_column_key(reading, STK_TABLE_LINKS, stk_table_cell(table, header, c), &heading);
        const char *cell = stk_table_cell(table, header + 1, c);
        if (reading->merges ? g_strcmp0(key, "from") == 0 &&
                                  stk_records_find(reading->input->fleet->buses, cell) >= 0
                            : g_strcmp0(key, "limit") == 0)
            return TRUE;
    }
    return names_known_row(reading->input, STK_TABLE_LINKS, table, header + 1);
}

/* Whether the table brings figures for a case's periods or rows, though not all that they need. */
static gboolean updates_rows(StkCaseReading *reading, StkTableKind kind, const StkTable *table,
                             Header header)
{
    const StkTableType *type = stk_table_kind_table(kind);
    for (int c = 0; c < MIN(stk_table_row_length(table, header.row), HEADER_SEARCH_COLUMNS); c++) {
        g_auto(StkHeading) heading = {0};
        g_autofree char *key =
            stk_column_key(reading, kind, stk_table_cell(table, header.row, c), &heading);
        /* A number below tells a heading from a fuel called Wind. */
        if (kind == STK_TABLE_PERIODS && header.row == 0 && key &&
            heading.meaning.field->type == STK_FIELD_NUMBER &&
            strpbrk(stk_table_cell(table, 1, c), "0123456789"))
            return TRUE;
        if (type && header.n_keys > 1 && g_strcmp0(key, "name") == 0)
            return stk_fleet_rows(reading->input->fleet, type)->len > 0;
    }
    return FALSE;
}

int stk_table_guess_kind(const StkTable *table, const StkCase *input, const StkReadOptions *options)
{
    g_auto(StkCaseReading) reading;
    g_autoptr(StkCase) blank = input ? NULL : stk_case_new(0);
    stk_case_reading_init(&reading, input ? (StkCase *)input : blank, options, NULL, NULL);
    reading.merges = input != NULL;
    int best = -1;
    guint most = 0;
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        Header header = find_header(&reading, kind, table);
        g_autoptr(StkTable) turned = turn(&reading, kind, table, header);
        if (turned)
            header = find_header(&reading, kind, turned);
        /* Of two that fit equally well, the one that has the first row wins, and else the units. */
        guint score = 4 * header.n_keys + (kind == STK_TABLE_UNITS);
        score +=
            input && header.row >= 0 && names_known_row(input, kind, table, header.row + 1) ? 2 : 0;
        if (!header.is_complete && input && header.row >= 0 &&
            updates_rows(&reading, kind, table, header))
            header.is_complete = TRUE;
        if (header.is_complete && score > most &&
            (kind != STK_TABLE_LINKS || looks_like_links(&reading, table, header.row))) {
            most = score;
            best = kind;
        }
    }
    return best;
}

gboolean stk_table_fits_kind(const StkTable *table, StkTableKind kind,
                             const StkReadOptions *options)
{
    g_auto(StkCaseReading) reading;
    g_autoptr(StkCase) blank = stk_case_new(0);
    stk_case_reading_init(&reading, blank, options, NULL, NULL);
    return find_header(&reading, kind, table).n_keys > (kind != STK_TABLE_PERIODS);
}

static gboolean check_required_columns(const StkGrid *grid, GError **error)
{
    g_autoptr(GHashTable) keys = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint c = 0; c < grid->columns->len; c++)
        if (((StkGridColumn *)grid->columns->pdata[c])->key)
            g_hash_table_add(keys, ((StkGridColumn *)grid->columns->pdata[c])->key);
    const StkField *missing = first_missing(grid->kind, keys);
    if (grid->header < 0 && (missing || g_hash_table_size(keys) == 0))
        return stk_grid_refuse(grid, -1, -1, error, _("There is no row of headings, such as “%s”."),
                               missing ? missing->key : "demand");
    /* Beside a project, a table of names can bring a single new figure. */
    if (!missing || (grid->reading->merges && stk_table_kind_table(grid->kind) &&
                     g_hash_table_contains(keys, "name") &&
                     stk_fleet_rows(grid->reading->input->fleet, &stk_tables[grid->kind])->len > 0))
        return TRUE;
    return stk_grid_refuse(grid, grid->header, -1, error,
                           _("The column “%s” is missing. If the table has it under another "
                             "heading, rename or map that column."),
                           missing->key);
}

gboolean stk_grid_open(StkGrid *grid, StkCaseReading *reading, StkTableKind kind,
                       const StkTable *table, GError **error)
{
    *grid = (StkGrid){reading, kind, table, reading->log};
    grid->rows = g_array_new(FALSE, FALSE, sizeof(int));
    grid->notes = g_array_new(FALSE, FALSE, sizeof(int));
    grid->clocks[0] = grid->clocks[1] = -1;
    grid->mark = stk_table_choose_mark(table, &reading->options);
    Header header = find_header(reading, kind, table);
    grid->turned = turn(reading, kind, table, header);
    if (grid->turned) {
        stk_grid_warn(grid, -1, -1, _("Each column is read as a unit."));
        grid->table = grid->turned;
        header.row = 0;
    }
    grid->header = kind == STK_TABLE_SETTINGS && !header.is_complete ? -1 : header.row;
    if (!stk_grid_read_headings(grid, error) || !stk_grid_pick_rows(grid, error))
        return FALSE;
    stk_grid_take_noted_measures(grid);
    if (kind == STK_TABLE_UNITS)
        stk_grid_sort_out_units(grid);
    else if (kind == STK_TABLE_AVAILABILITY || kind == STK_TABLE_LIMITS)
        stk_grid_sort_out_times(grid);
    else if (kind == STK_TABLE_STORAGE)
        stk_grid_sort_out_stores(grid);
    else if (kind == STK_TABLE_LINES)
        stk_grid_sort_out_lines(grid);
    if (kind == STK_TABLE_LIMITS)
        stk_grid_sort_out_limits(grid);
    gboolean sound = stk_grid_settle_twins(grid, error) &&
                     (kind != STK_TABLE_UNITS || stk_grid_settle_units(grid, error)) &&
                     (kind != STK_TABLE_LINES || stk_grid_settle_lines(grid, error));
    stk_grid_list_unused_columns(grid);
    return sound && check_required_columns(grid, error);
}

void stk_grid_clear(StkGrid *grid)
{
    g_clear_pointer(&grid->columns, g_ptr_array_unref);
    g_clear_pointer(&grid->rows, g_array_unref);
    g_clear_pointer(&grid->notes, g_array_unref);
    g_clear_pointer(&grid->turned, stk_table_free);
}

StkGridColumn *stk_grid_column(const StkGrid *grid, const char *key)
{
    for (guint c = 0; c < grid->columns->len; c++)
        if (g_strcmp0(((StkGridColumn *)grid->columns->pdata[c])->key, key) == 0)
            return grid->columns->pdata[c];
    return NULL;
}

int stk_grid_find(const StkGrid *grid, const char *key)
{
    const StkGridColumn *column = stk_grid_column(grid, key);
    return column ? column->index : -1;
}

int stk_grid_row(const StkGrid *grid, int index)
{
    return g_array_index(grid->rows, int, index);
}

const char *stk_grid_heading(const StkGrid *grid, int column)
{
    return column >= 0 && column < (int)grid->columns->len
               ? ((StkGridColumn *)grid->columns->pdata[column])->title
               : "";
}

gboolean stk_grid_range(const StkGrid *grid, const StkGridColumn *column, double *least,
                        double *greatest)
{
    *least = INFINITY;
    *greatest = -INFINITY;
    for (guint i = 0; column && i < grid->rows->len; i++) {
        double value = 0;
        if (stk_table_number(grid->table, stk_grid_row(grid, (int)i), column->index, grid->mark,
                             &value, NULL) &&
            value != 0) {
            *least = fmin(*least, value);
            *greatest = fmax(*greatest, value);
        }
    }
    return *least <= *greatest;
}

static char *describe_place(const StkGrid *grid, int row, int column)
{
    const char *heading = stk_grid_heading(grid, column);
    g_autofree char *number = g_strdup_printf("%d", column + 1);
    return stk_table_place(grid->table, row, *heading ? heading : column >= 0 ? number : NULL);
}

gboolean stk_grid_blame(const StkGrid *grid, int row, int column, GError **error)
{
    g_autofree char *place = describe_place(grid, row, column);
    if (grid->log && grid->log->question == STK_QUESTION_NONE)
        stk_read_log_ask(grid->log, STK_QUESTION_DECIMAL_MARK, error);
    g_prefix_error(error, "%s: ", place);
    return FALSE;
}

void stk_grid_warn(const StkGrid *grid, int row, int column, const char *format, ...)
{
    if (!stk_read_log_has_room(grid->log))
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *place = describe_place(grid, row, column);
    stk_read_log_warn(grid->log, "%s: %s", place, message);
}

gboolean stk_grid_refuse(const StkGrid *grid, int row, int column, GError **error,
                         const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(STK_ERROR, STK_ERROR_INPUT, format, arguments));
    va_end(arguments);
    if (grid->log)
        grid->log->question = STK_QUESTION_MAPPING;
    return stk_grid_blame(grid, row, column, error);
}
