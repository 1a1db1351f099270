/* Reading one table into a case. */
#include "io/case/grid.h"

void stk_case_reading_init(StkCaseReading *reading, StkCase *input, const StkReadOptions *options,
                           StkPlaces *places, StkReadLog *log)
{
    *reading = (StkCaseReading){input,
                                options ? *options : (StkReadOptions){0},
                                places,
                                log,
                                .currencies = g_hash_table_new(g_str_hash, g_str_equal),
                                .used_rules = g_hash_table_new(NULL, NULL),
                                .texts = g_string_chunk_new(64)};
}

void stk_case_reading_clear(StkCaseReading *reading)
{
    g_hash_table_unref(reading->currencies);
    g_hash_table_unref(reading->used_rules);
    g_string_chunk_free(reading->texts);
}

const StkMappingRule *stk_case_reading_find_rule(StkCaseReading *reading, int kind,
                                                 const char *heading)
{
    const StkMappingRule *rule = stk_mapping_find(&reading->options, kind, heading);
    if (rule)
        g_hash_table_add(reading->used_rules, (gpointer)rule);
    return rule;
}

static gboolean read_grid(StkGrid *grid, GError **error)
{
    if (grid->kind == STK_TABLE_SETTINGS)
        return stk_grid_read_settings(grid, error);
    return grid->kind == STK_TABLE_PERIODS ? stk_grid_read_periods(grid, error)
                                           : stk_grid_read_records(grid, error);
}

gboolean stk_case_reading_take(StkCaseReading *reading, StkTableKind kind, const StkTable *table,
                               GError **error)
{
    g_auto(StkGrid) grid = {0};
    gboolean read = stk_grid_open(&grid, reading, kind, table, error) && read_grid(&grid, error);
    stk_grid_report(&grid);
    stk_places_set_source(reading->places, kind, stk_table_source(grid.table));
    for (guint c = 0; read && kind != STK_TABLE_SETTINGS && c < grid.columns->len; c++) {
        const StkGridColumn *column = grid.columns->pdata[c];
        if (column->key)
            stk_places_add_key(reading->places, kind, column->key, column->title, 0);
    }
    return read;
}

gboolean stk_case_read_table(StkCase *input, StkTableKind kind, const StkTable *table,
                             const StkReadOptions *options, StkReadLog *log, GError **error)
{
    g_auto(StkCaseReading) reading;
    stk_case_reading_init(&reading, input, options, NULL, log);
    return stk_case_reading_take(&reading, kind, table, error);
}

gboolean stk_case_merge_table(StkCase *input, GPtrArray *calendar, StkTableKind kind,
                              const StkTable *table, const StkReadOptions *options, StkReadLog *log,
                              GError **error)
{
    g_auto(StkCaseReading) reading;
    stk_case_reading_init(&reading, input, options, NULL, log);
    reading.merges = TRUE;
    reading.calendar = calendar;
    return stk_case_reading_take(&reading, kind, table, error);
}
