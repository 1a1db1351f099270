/* The cells of every table of a case, by the descriptions in model/tables.h. */
#include "api/api-private.h"

#include "io/fail.h"
#include "model/renaming.h"
#include "model/text.h"

#include <math.h>

/* The record types that make up a row of a table: its own, and that which the profile keeps. */
typedef struct {
    const StkTableType *table;
    StkTableKind kind;
    const StkRecordType *types[2];
} RowTypes;

static gboolean find_shape(const char *key, RowTypes *shape, GError **error)
{
    for (StkTableKind kind = 0; kind < STK_N_TABLES; kind++) {
        const StkTableType *table = &stk_tables[kind];
        if (kind == STK_TABLE_PERIODS || !g_str_equal(table->key, key))
            continue;
        *shape = (RowTypes){table, kind, {table->type, table->state}};
        if (kind == STK_TABLE_SETTINGS)
            *shape = (RowTypes){table, kind, {&stk_settings_type, &stk_profile_settings_type}};
        return TRUE;
    }
    g_auto(GStrv) tables = stoker_list_tables();
    g_autofree char *names = g_strjoinv(", ", tables);
    return STK_BAD_INPUT(error, _("“%s” is not one of: %s."), key, names);
}

/* NULL for the settings. */
static GPtrArray *rows_of(const StkCase *input, const RowTypes *shape)
{
    if (shape->kind == STK_TABLE_AVAILABILITY)
        return input->profile->availability;
    return shape->kind == STK_TABLE_SETTINGS ? NULL : stk_fleet_rows(input->fleet, shape->table);
}

/* The index of the row, the number of rows if it would be a new one, or -1 if it can be neither. */
static int find_row(const GPtrArray *rows, const RowTypes *shape, const char *name)
{
    guint64 number = 0;
    if (!name)
        return -1;
    if (shape->kind == STK_TABLE_AVAILABILITY)
        return g_ascii_string_to_unsigned(name, 10, 0, rows->len, &number, NULL) ? (int)number : -1;
    int index = stk_records_find(rows, name);
    return index >= 0 ? index : (int)rows->len;
}

static gboolean fail_for_row(const RowTypes *shape, const char *name, GError **error)
{
    return STK_BAD_INPUT(error, _("The table “%s” has no row “%s”."), shape->table->key,
                         name ? name : "");
}

/* The field, and which of the shape's types has it. A state's own name is no column. */
static const StkField *find_field(const RowTypes *shape, const char *key, int *part, GError **error)
{
    for (*part = 0; *part < 2 && shape->types[*part]; ++*part) {
        const StkField *field = stk_record_field(shape->types[*part], key);
        if (field &&
            (shape->types[*part] != shape->table->state || field != shape->table->state->fields))
            return field;
    }
    g_auto(GStrv) columns = stoker_list_columns(shape->table->key, NULL);
    g_autofree char *names = g_strjoinv(", ", columns);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not one of: %s."), key, names);
    return NULL;
}

/* NULL if the row, or its state, is not there yet. */
static gpointer find_record(const StkCase *input, const RowTypes *shape, int part, int index,
                            const char *name)
{
    const GPtrArray *rows = rows_of(input, shape);
    if (!rows)
        return part == 0 ? (gpointer)input->settings : (gpointer)input->profile->settings;
    if (part == 1)
        return stk_profile_find_state(input->profile, shape->table, name);
    return index < (int)rows->len ? rows->pdata[index] : NULL;
}

GStrv stoker_list_tables(void)
{
    g_autoptr(GStrvBuilder) keys = g_strv_builder_new();
    for (StkTableKind kind = 0; kind < STK_N_TABLES; kind++)
        if (kind != STK_TABLE_PERIODS)
            g_strv_builder_add(keys, stk_tables[kind].key);
    return g_strv_builder_end(keys);
}

GStrv stoker_list_columns(const char *table, GError **error)
{
    g_return_val_if_fail(table, NULL);

    RowTypes shape;
    if (!find_shape(table, &shape, error))
        return NULL;
    g_autoptr(GStrvBuilder) keys = g_strv_builder_new();
    for (int part = 0; part < 2 && shape.types[part]; part++)
        for (int i = shape.types[part] == shape.table->state; i < shape.types[part]->n_fields; i++)
            g_strv_builder_add(keys, shape.types[part]->fields[i].key);
    return g_strv_builder_end(keys);
}

GStrv stoker_case_list_rows(const StokerCase *input, const char *table, GError **error)
{
    g_return_val_if_fail(input && table, NULL);

    RowTypes shape;
    if (!find_shape(table, &shape, error))
        return NULL;
    const GPtrArray *rows = rows_of(input->inner, &shape);
    GStrv names = g_new0(char *, rows ? rows->len + 1 : 2);
    if (!rows)
        names[0] = g_strdup("");
    for (guint i = 0; rows && i < rows->len; i++)
        names[i] = shape.kind == STK_TABLE_AVAILABILITY ? g_strdup_printf("%u", i)
                                                        : g_strdup(stk_record_name(rows->pdata[i]));
    return names;
}

static char *text_of(const StkField *field, gconstpointer record)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    g_autofree char *text = stk_field_to_text(field, record);
    if (*text || field->type == STK_FIELD_TEXT || field->type == STK_FIELD_POINTS)
        return g_steal_pointer(&text);
    double value = stk_field_get_number(field, record);
    if (field->type == STK_FIELD_CHOICE)
        return g_strdup(field->choices[(int)value].key);
    if (field->type == STK_FIELD_FLAG)
        return g_strdup(value != 0 ? "yes" : "no");
    return g_strdup(isfinite(value) ? stk_number_to_text(buffer, value) : "");
}

char *stoker_case_get_cell(const StokerCase *input, const char *table, const char *row,
                           const char *key, GError **error)
{
    g_return_val_if_fail(input && table && key, NULL);

    RowTypes shape;
    int part = 0;
    const StkField *field =
        find_shape(table, &shape, error) ? find_field(&shape, key, &part, error) : NULL;
    if (!field)
        return NULL;
    const GPtrArray *rows = rows_of(input->inner, &shape);
    int index = rows ? find_row(rows, &shape, row) : 0;
    if (rows && (guint)index >= rows->len) {
        fail_for_row(&shape, row, error);
        return NULL;
    }
    gconstpointer record = find_record(input->inner, &shape, part, index, row);
    gpointer blank = stk_record_new(shape.types[part]);
    char *text = text_of(field, record ? record : blank);
    stk_record_free(blank);
    return text;
}

/* Returns whether it was new. */
static gboolean ensure_row(GPtrArray *rows, const RowTypes *shape, int index, const char *name)
{
    if (!rows || index < (int)rows->len)
        return FALSE;
    g_ptr_array_add(rows, stk_record_new(shape->types[0]));
    if (shape->kind != STK_TABLE_AVAILABILITY)
        stk_record_set_name(rows->pdata[index], name);
    return TRUE;
}

gboolean stoker_case_set_cell(StokerCase *input, const char *table, const char *row,
                              const char *key, const char *value, GError **error)
{
    g_return_val_if_fail(input && table && key && value, FALSE);

    RowTypes shape;
    int part = 0;
    const StkField *field =
        find_shape(table, &shape, error) ? find_field(&shape, key, &part, error) : NULL;
    if (!field)
        return FALSE;
    GPtrArray *rows = rows_of(input->inner, &shape);
    int index = rows ? find_row(rows, &shape, row) : -1;
    if (rows && (index < 0 || !g_utf8_validate(row, -1, NULL)))
        return fail_for_row(&shape, index < 0 ? row : "?", error);
    if (stk_table_is_of_fleet(shape.kind) && field == shape.types[0]->fields &&
        !g_str_equal(row, value))
        return STK_BAD_INPUT(
            error,
            _("A row cannot be renamed. Add one with the new name, and remove the old one."));

    /* The value is tried on a copy, so that a failure leaves neither a row nor a state behind. */
    gpointer record = find_record(input->inner, &shape, part, index, row);
    gpointer before = record ? stk_record_copy(record) : stk_record_new(shape.types[part]);
    gpointer after = stk_record_copy(before);
    gboolean fits = stk_records_set((const gpointer[]){after, NULL}, key, value, error);
    gboolean differs = fits && !stk_field_equal(field, before, after);
    stk_record_free(before);
    stk_record_free(after);
    if (!fits)
        return FALSE;

    gboolean added = ensure_row(rows, &shape, index, row);
    if (differs) {
        record = rows && part == 1
                     ? stk_profile_ensure_state(input->inner->profile, shape.table, row)
                     : find_record(input->inner, &shape, part, index, row);
        stk_field_from_text(field, record, value, NULL);
    }
    stk_note_edit(input, shape.table->key, index, key, added || differs);
    input->last_edit.record = differs ? record : NULL;
    return TRUE;
}

/* What refers to a row is mended in a project, so one borrows the parts of the case. */
static void remove_from_fleet(StkCase *input, StkTableKind kind, int index)
{
    g_autoptr(StkProject) project = stk_project_new();
    StkFleet *own_fleet = project->fleet;
    gpointer own_profile = project->profiles->pdata[0];

    project->fleet = input->fleet;
    project->profiles->pdata[0] = input->profile;
    stk_project_remove_row(project, kind, index);
    project->fleet = own_fleet;
    project->profiles->pdata[0] = own_profile;
}

gboolean stoker_case_remove_row(StokerCase *input, const char *table, const char *row,
                                GError **error)
{
    g_return_val_if_fail(input && table && row, FALSE);

    RowTypes shape;
    if (!find_shape(table, &shape, error))
        return FALSE;
    GPtrArray *rows = rows_of(input->inner, &shape);
    int index = rows ? find_row(rows, &shape, row) : -1;
    if (!rows || (guint)index >= rows->len)
        return fail_for_row(&shape, row, error);

    if (stk_table_is_of_fleet(shape.kind))
        remove_from_fleet(input->inner, shape.kind, index);
    else
        g_ptr_array_remove_index(rows, index);
    stk_note_edit(input, NULL, -1, NULL, TRUE);
    return TRUE;
}

gboolean stoker_case_set(StokerCase *input, const char *key, const char *value, GError **error)
{
    return stoker_case_set_cell(input, "settings", "", key, value, error);
}

gboolean stoker_case_set_unit(StokerCase *input, const char *unit, const char *key,
                              const char *value, GError **error)
{
    return stoker_case_set_cell(input, "units", unit, key, value, error);
}

gboolean stoker_case_add_outage(StokerCase *input, const char *unit, int first, int last,
                                GError **error)
{
    g_return_val_if_fail(input && unit, FALSE);

    StkProfile *profile = input->inner->profile;
    gboolean is_new = TRUE;
    if (!stk_fleet_find_outage_owner(input->inner->fleet, unit))
        return STK_BAD_INPUT(error, _("There is no unit named “%s”."), unit);
    if (first < 0 || first > last || last == G_MAXINT)
        return STK_BAD_INPUT(error, _("The periods from %d to %d are no range that counts from 0."),
                             first, last);
    for (guint i = 0; i < profile->availability->len; i++) {
        const StkAvailability *other = profile->availability->pdata[i];
        if (g_str_equal(other->unit, unit) && other->from <= last + 1 && other->to >= first + 1)
            is_new = other->status != STK_STATUS_OUTAGE ||
                     (is_new && (other->from > first + 1 || other->to < last + 1));
    }
    stk_profile_add_availability(profile, unit, first + 1, last + 1, STK_STATUS_OUTAGE);
    stk_note_edit(input, "availability", (int)profile->availability->len - 1, NULL, is_new);
    return TRUE;
}
