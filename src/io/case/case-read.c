/* Tables whose rows are records, and the settings. */
#include "io/case/case-tables.h"

#include "io/case/grid.h"
#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/headers.h"
#include "io/table/measures.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "model/text.h"

static gboolean read_cell(StkGrid *grid, int row, int column, const StkField *field, double scale,
                          gpointer record, GError **error)
{
    StkDecimalMark mark = grid->mark;
    const char *text = stk_table_cell(grid->table, row, column);
    if (!*text && field->required && field->type != STK_FIELD_TEXT)
        return STK_BAD_INPUT(error, _("This cell may not be empty."));
    if (field->word && g_ascii_strcasecmp(text, field->word->key) == 0)
        return stk_field_from_text(field, record, text, error);
    return !*text || ((field->type == STK_FIELD_TEXT ||
                       stk_grid_prepare_cell(grid, row, column, &mark, error)) &&
                      stk_field_from_scaled_cell(field, record, text, mark, scale, error));
}

/* One record for each row, from the columns that are fields of the type. */
static GPtrArray *read_records(StkGrid *grid, const StkRecordType *type, GError **error)
{
    g_autoptr(GPtrArray) records = stk_records_new();
    for (guint i = 0; i < grid->rows->len; i++)
        g_ptr_array_add(records, stk_record_new(type));

    for (int c = 0; c < (int)grid->keys->len; c++) {
        const StkField *field =
            grid->keys->pdata[c] ? stk_record_field(type, grid->keys->pdata[c]) : NULL;
        double scale = 1;
        if (field && !stk_grid_scale(grid, c, field, 0, &scale, error))
            return NULL;
        for (int i = 0; field && i < (int)records->len; i++) {
            if (!read_cell(grid, stk_grid_row(grid, i), c, field, scale, records->pdata[i],
                           error)) {
                stk_grid_blame(grid, stk_grid_row(grid, i), c, error);
                return NULL;
            }
        }
    }
    return g_steal_pointer(&records);
}

static gboolean replace_records(StkGrid *grid, GPtrArray **records, GError **error)
{
    GPtrArray *read = read_records(grid, stk_table_kind_type(grid->kind), error);
    if (!read)
        return FALSE;
    g_ptr_array_unref(*records);
    *records = read;
    return TRUE;
}

static gboolean read_fleet_table(StkGrid *grid, StkCase *input, GError **error)
{
    const StkTableType *table = &stk_tables[grid->kind];
    if (!replace_records(grid, G_STRUCT_MEMBER_P(input->fleet, table->offset), error))
        return FALSE;
    if (!table->state)
        return TRUE;
    g_autoptr(GPtrArray) states = read_records(grid, table->state, error);
    if (!states)
        return FALSE;

    GPtrArray *kept = stk_profile_states(input->profile, table);
    g_ptr_array_set_size(kept, 0);
    for (guint i = 0; i < states->len; i++) {
        if (stk_record_is_blank(states->pdata[i]))
            continue;
        g_ptr_array_add(kept, stk_record_copy(states->pdata[i]));
        stk_record_set_name(kept->pdata[kept->len - 1],
                            stk_record_name(stk_fleet_rows(input->fleet, table)->pdata[i]));
    }
    return TRUE;
}

static void warn_of_unknown_setting(const StkGrid *grid, int row, const char *name)
{
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (int i = 0; i < stk_settings_type.n_fields; i++)
        g_ptr_array_add(keys, (gpointer)stk_settings_type.fields[i].key);
    for (int i = 0; i < stk_profile_settings_type.n_fields; i++)
        g_ptr_array_add(keys, (gpointer)stk_profile_settings_type.fields[i].key);

    g_autofree char *place = stk_table_place(grid->table, row, NULL);
    g_autofree char *excerpt = stk_excerpt(name);
    const char *nearest = stk_nearest_word(excerpt, (const char *const *)keys->pdata);
    if (nearest)
        stk_read_log_warn(grid->log,
                          _("%s: The setting “%s” is unknown and is ignored. Did you mean “%s”?"),
                          place, excerpt, nearest);
    else
        stk_read_log_warn(grid->log, _("%s: The setting “%s” is unknown and is ignored."), place,
                          excerpt);
}

static gboolean read_setting(StkGrid *grid, int row, StkCase *input, GHashTable *seen,
                             GError **error)
{
    const char *name = stk_table_cell(grid->table, row, stk_grid_find(grid, "key"));
    int column = stk_grid_find(grid, "value");
    gpointer record = input->settings;
    const StkField *field = stk_match_field(&stk_settings_type, name);
    if (!field) {
        record = input->profile->settings;
        field = stk_match_field(&stk_profile_settings_type, name);
    }
    if (!field) {
        warn_of_unknown_setting(grid, row, name);
        return TRUE;
    }
    if (!g_hash_table_add(seen, (gpointer)field))
        return STK_BAD_INPUT(error, _("The setting “%s” is given twice."), field->key);
    if (*stk_table_cell(grid->table, row, column))
        stk_places_add_key(grid->places, STK_TABLE_SETTINGS, field->key, name,
                           stk_table_line(grid->table, row));

    g_autofree char *measure = stk_heading_measure(name);
    double scale = 1;
    stk_measure_scale(field, measure, &scale);
    if (read_cell(grid, row, column, field, scale, record, error))
        return TRUE;
    g_prefix_error(error, "%s: ", field->key);
    return FALSE;
}

static gboolean read_settings(StkGrid *grid, StkCase *input, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (int i = 0; i < (int)grid->rows->len; i++)
        if (!read_setting(grid, stk_grid_row(grid, i), input, seen, error))
            return stk_grid_blame(grid, stk_grid_row(grid, i), stk_grid_find(grid, "value"), error);
    return TRUE;
}

static gboolean read_grid(StkGrid *grid, StkCase *input, GError **error)
{
    switch (grid->kind) {
    case STK_TABLE_SETTINGS:
        return read_settings(grid, input, error);
    case STK_TABLE_UNITS:
        return stk_grid_settle_coefficients(grid, error) && read_fleet_table(grid, input, error);
    case STK_TABLE_PERIODS:
        return stk_grid_read_periods(grid, input, error);
    case STK_TABLE_AVAILABILITY:
        return replace_records(grid, &input->profile->availability, error);
    default:
        return read_fleet_table(grid, input, error);
    }
}

gboolean stk_case_read_placed_table(StkCase *input, StkTableKind kind, const StkTable *table,
                                    const StkReadOptions *options, StkPlaces *places,
                                    StkReadLog *log, GError **error)
{
    static const StkReadOptions defaults = {0};
    g_auto(StkGrid) grid = {table, kind, options ? options : &defaults, places, log};
    if (!stk_grid_open(&grid, error) || !read_grid(&grid, input, error))
        return FALSE;

    stk_places_set_source(places, kind, stk_table_source(table));
    if (kind == STK_TABLE_SETTINGS)
        return TRUE;
    for (int i = 0; i < (int)grid.rows->len; i++)
        stk_places_add_row(places, kind, stk_table_line(table, stk_grid_row(&grid, i)));
    for (int c = 0; c < (int)grid.keys->len; c++)
        if (grid.keys->pdata[c])
            stk_places_add_key(places, kind, grid.keys->pdata[c], stk_grid_heading(&grid, c), 0);
    return TRUE;
}

gboolean stk_case_read_table(StkCase *input, StkTableKind kind, const StkTable *table,
                             const StkReadOptions *options, StkReadLog *log, GError **error)
{
    return stk_case_read_placed_table(input, kind, table, options, NULL, log, error);
}
