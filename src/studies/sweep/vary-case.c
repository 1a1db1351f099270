/* Changing one input of a case by its key. */
#include "model/effects.h"
#include "model/error.h"
#include "model/tables.h"
#include "model/text.h"
#include "studies/sweep/variation.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

/* A column of one row, or a setting. */
typedef struct {
    gpointer record;
    const StkField *field;
} RecordCell;

static gboolean G_GNUC_PRINTF(2, 3) refuse(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(STK_ERROR, STK_ERROR_INPUT, format, arguments));
    va_end(arguments);
    return FALSE;
}

static RecordCell cell_of(gpointer record, const char *key)
{
    return (RecordCell){record, stk_record_field(((StkRecord *)record)->type, key)};
}

static RecordCell find_setting(StkCase *input, const char *key)
{
    RecordCell cell = cell_of(input->settings, key);
    return cell.field != NULL ? cell : cell_of(input->profile->settings, key);
}

/* `record` is NULL if no table has a row of that name, and `field` if the row has no such column.
 */
static RecordCell find_column(StkCase *input, const char *name, const char *key)
{
    RecordCell cell = {0};
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        int row = stk_records_find(rows, name);
        if (row < 0)
            continue;
        cell = cell_of(rows->pdata[row], key);
        if (cell.field == NULL && table->state != NULL &&
            stk_record_field(table->state, key) != NULL)
            cell = cell_of(stk_profile_ensure_state(input->profile, table, name), key);
        if (cell.field != NULL)
            break;
    }
    return cell;
}

static void add_keys(GPtrArray *keys, const char *suffix, const StkField *fields, int n_fields)
{
    for (int i = 0; i < n_fields; i++)
        g_ptr_array_add(keys, g_strconcat(fields[i].key, suffix, NULL));
}

static gboolean refuse_key(const StkCase *input, const char *key, GError **error)
{
    g_autoptr(GPtrArray) keys = g_ptr_array_new_with_free_func(g_free);
    add_keys(keys, "", stk_settings_type.fields, stk_settings_type.n_fields);
    add_keys(keys, "", stk_profile_settings_type.fields, stk_profile_settings_type.n_fields);
    add_keys(keys, "*", stk_series_fields, STK_N_SERIES);
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        for (guint row = 0; strchr(key, '.') != NULL && row < rows->len; row++) {
            for (int i = 1; i < table->type->n_fields; i++)
                g_ptr_array_add(keys, g_strconcat(stk_record_name(rows->pdata[row]), ".",
                                                  table->type->fields[i].key, NULL));
        }
    }
    g_ptr_array_add(keys, NULL);

    const char *nearest = stk_nearest_word(key, (const char *const *)keys->pdata);
    if (nearest != NULL)
        return refuse(error, _("The case has no “%s” to vary. Did you mean “%s”?"), key, nearest);
    return refuse(
        error,
        _("The case has no “%s” to vary. A key is a setting (co2_price), a factor on a series "
          "(demand*), a row’s column (G1.pmax) or a method’s parameter (set.cooling)."),
        key);
}

/* Each of these returns whether there was a number to scale. */
static gboolean scale_cells(double *cells, int count, double factor)
{
    gboolean any = FALSE;
    for (int t = 0; t < count; t++) {
        any |= isfinite(cells[t]) && cells[t] != 0;
        cells[t] *= factor;
    }
    return any;
}

static gboolean scale_cell(RecordCell cell, double factor)
{
    if (cell.field == NULL ||
        (cell.field->type != STK_FIELD_NUMBER && cell.field->type != STK_FIELD_WHOLE))
        return FALSE;
    double value = stk_field_get_number(cell.field, cell.record);
    if (isfinite(value))
        stk_field_set_number(cell.field, cell.record, value * factor);
    return isfinite(value) && value != 0;
}

/* A NULL name stands for every name. */
static gboolean is_named(const char *name, const char *wanted)
{
    return wanted == NULL || g_str_equal(name, wanted);
}

static gboolean scale_series(StkProfile *profile, const char *key, const char *name, double factor)
{
    gboolean any = FALSE;
    for (int i = 0; name == NULL && i < STK_N_SERIES; i++) {
        if (g_str_equal(stk_series_fields[i].key, key))
            any |= scale_cells(profile->series[i], profile->n_periods, factor);
    }
    for (guint i = 0; i < profile->named_series->len; i++) {
        StkNamedSeries *series = profile->named_series->pdata[i];
        if (g_str_equal(series->key, key) && is_named(series->name, name))
            any |= scale_cells(series->values, profile->n_periods, factor);
    }
    for (guint i = 0; g_str_equal(key, "renewable") && i < profile->renewables->len; i++) {
        StkRenewable *renewable = profile->renewables->pdata[i];
        if (is_named(renewable->name, name)) {
            any |= scale_cells(renewable->available, profile->n_periods, factor);
            scale_cells(renewable->must_take, profile->n_periods, factor);
        }
    }
    return any;
}

/* An empty cell of a series means the value in a table or a setting, so those are scaled too. */
static gboolean scale_fallbacks(StkCase *input, const char *key, const char *name, double factor)
{
    gboolean any = name == NULL && scale_cell(find_setting(input, key), factor);
    if (g_str_equal(key, stk_loose_series_fields[STK_LOOSE_FUEL_PRICE].key)) {
        for (guint u = 0; u < input->fleet->units->len; u++) {
            StkUnit *unit = input->fleet->units->pdata[u];
            if (is_named(unit->fuel, name) && stk_unit_burns_fuel(unit))
                any |= scale_cell(cell_of(unit, key), factor);
        }
        return any;
    }
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        for (guint row = 0; row < rows->len; row++) {
            if (is_named(stk_record_name(rows->pdata[row]), name))
                any |= scale_cell(cell_of(rows->pdata[row], key), factor);
        }
    }
    return any;
}

/* A key is split into the name of a row, which may be NULL, and a column or series. */
typedef struct {
    char *key, *name;
    gboolean is_series; /* written KEY:NAME */
} InputName;

static InputName split_key(StkCase *input, const char *text)
{
    const char *dot = strrchr(text, '.');
    const char *colon = strchr(text, ':');
    g_autofree char *row = dot != NULL ? g_strndup(text, dot - text) : NULL;
    if (row != NULL && (colon == NULL || find_column(input, row, dot + 1).record != NULL))
        return (InputName){g_strdup(dot + 1), g_steal_pointer(&row)};
    if (colon != NULL)
        return (InputName){g_strndup(text, colon - text), g_strdup(colon + 1), TRUE};
    return (InputName){g_strdup(text)};
}

/* Fails if a series takes the place of the cell. `name` is that of its row. */
static gboolean check_no_series(const StkCase *input, RecordCell cell, const char *name,
                                GError **error)
{
    const char *key = cell.field->key;
    if (((StkRecord *)cell.record)->type == &stk_unit_type &&
        g_str_equal(key, stk_loose_series_fields[STK_LOOSE_FUEL_PRICE].key))
        name = ((StkUnit *)cell.record)->fuel;

    const StkNamedSeries *series =
        stk_profile_find_named(input->profile, key, name != NULL ? name : "");
    if (series != NULL && stk_cells_are_filled(series->values, input->profile->n_periods)) {
        g_autofree char *column = stk_named_series_column(series->key, series->name);
        return refuse(error,
                      _("The series “%s” takes the place of this value. Vary a factor on it, "
                        "“%s*”, instead."),
                      column, column);
    }
    return TRUE;
}

/* The name of a fuel, a source or a series that is nearest to `name`; NULL if none is near. */
static const char *find_near_name(const StkCase *input, const char *name)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (guint u = 0; u < input->fleet->units->len; u++)
        g_ptr_array_add(names, ((StkUnit *)input->fleet->units->pdata[u])->fuel);
    for (guint i = 0; i < input->profile->renewables->len; i++)
        g_ptr_array_add(names, ((StkRenewable *)input->profile->renewables->pdata[i])->name);
    for (guint i = 0; i < input->profile->named_series->len; i++)
        g_ptr_array_add(names, ((StkNamedSeries *)input->profile->named_series->pdata[i])->name);
    return stk_nearest_word(name, (const char *const *)names->pdata);
}

static gboolean scale_input(StkCase *input, InputName input_name, const char *whole,
                            const char *value, GError **error)
{
    const char *key = input_name.key;
    const char *name = input_name.name;
    double factor = 0;
    if (!stk_number_from_text(value, &factor) || factor < 0)
        return refuse(error, _("A factor is a number that is not negative, which “%s” is not."),
                      value);

    gboolean is_column = name != NULL && !input_name.is_series;
    RecordCell column = is_column      ? find_column(input, name, key)
                        : name == NULL ? find_setting(input, key)
                                       : (RecordCell){0};
    /* That series belongs to the fuel, even if a unit has the same name. */
    gboolean is_unit_price =
        is_column && g_str_equal(key, stk_loose_series_fields[STK_LOOSE_FUEL_PRICE].key);
    gboolean any = !is_unit_price && scale_series(input->profile, key, name, factor);
    if (!any && column.field != NULL && !check_no_series(input, column, name, error))
        return FALSE;
    any |= is_column ? scale_cell(column, factor) : scale_fallbacks(input, key, name, factor);
    if (any)
        return TRUE;

    const char *near = input_name.is_series ? find_near_name(input, name) : NULL;
    if (near != NULL && !g_str_equal(near, name) && g_ascii_strcasecmp(near, name) == 0) {
        g_autofree char *meant = g_strconcat(key, ":", near, "*", NULL);
        return refuse(error, _("The case has no “%s” to vary. Did you mean “%s”?"), whole, meant);
    }

    gboolean is_known = is_column ? column.field != NULL
                                  : g_str_equal(key, "renewable") ||
                                        find_setting(input, key).field != NULL ||
                                        stk_named_series_field(NULL, key, "") != NULL;
    for (int i = 0; i < STK_N_SERIES; i++)
        is_known |= g_str_equal(stk_series_fields[i].key, key);
    if (is_known)
        return refuse(error,
                      _("The case has no numbers under “%s”, so a factor would change nothing."),
                      whole);
    return refuse_key(input, whole, error);
}

static gboolean fill_series(StkCase *input, InputName input_name, const char *whole,
                            const char *value, GError **error)
{
    const StkField *field = stk_named_series_field(input->fleet, input_name.key, input_name.name);
    double number = 0;
    if (field == NULL)
        return refuse_key(input, whole, error);
    if (!stk_number_from_text(value, &number))
        return refuse(error, _("“%s” is not a number."), value);

    g_autoptr(GArray) possible = stk_list_series_slots(input->fleet, input->profile);
    for (guint i = 0; i < possible->len; i++) {
        const StkSeriesSlot *series = &g_array_index(possible, StkSeriesSlot, i);
        if (!g_str_equal(series->field->key, input_name.key) ||
            !g_str_equal(series->name, input_name.name))
            continue;
        double *cells =
            stk_profile_ensure_named(input->profile, input_name.key, input_name.name)->values;
        for (int t = 0; t < input->profile->n_periods; t++)
            cells[t] = number;
        return TRUE;
    }
    return refuse_key(input, whole, error);
}

static gboolean set_input(StkCase *input, InputName input_name, const char *whole,
                          const char *value, GError **error)
{
    const char *key = input_name.key;
    const char *name = input_name.name;
    RecordCell cell = name != NULL ? find_column(input, name, key) : find_setting(input, key);
    if (cell.field == NULL)
        return refuse_key(input, whole, error);
    return check_no_series(input, cell, name, error) &&
           stk_field_from_text(cell.field, cell.record, value, error);
}

gboolean stk_case_vary(StkCase *input, const char *key, const char *value, GError **error)
{
    gboolean is_factor = g_str_has_suffix(key, "*");
    g_autofree char *plain = g_strndup(key, strlen(key) - is_factor);
    InputName name = split_key(input, plain);
    gboolean done = is_factor        ? scale_input(input, name, key, value, error)
                    : name.is_series ? fill_series(input, name, key, value, error)
                                     : set_input(input, name, key, value, error);
    g_free(name.key);
    g_free(name.name);
    return done;
}

const char *stk_case_why_key_is_idle(const StkCase *input, const char *key)
{
    g_autofree char *plain = g_strndup(key, strlen(key) - g_str_has_suffix(key, "*"));
    /* Looking up a state adds it. */
    g_autoptr(StkCase) copy = stk_case_copy(input);
    InputName name = split_key(copy, plain);
    g_autofree char *column = name.key, *row = name.name;
    if (stk_is_risk_key(column))
        return _("only a study of risk uses it");
    /* A factor reaches the series too. */
    if (name.is_series || stk_profile_find_named(copy->profile, column, row ? row : "") != NULL)
        return NULL;

    RecordCell cell = row != NULL ? find_column(copy, row, column) : find_setting(copy, column);
    return cell.field != NULL ? stk_field_why_idle(copy, cell.record, cell.field) : NULL;
}

static const StkField *find_field(StkCase *input, InputName name)
{
    if (name.name != NULL && !name.is_series)
        return find_column(input, name.name, name.key).field;
    for (int i = 0; name.name == NULL && i < STK_N_SERIES; i++) {
        if (g_str_equal(stk_series_fields[i].key, name.key))
            return &stk_series_fields[i];
    }
    const StkField *setting = name.name == NULL ? find_setting(input, name.key).field : NULL;
    return setting != NULL
               ? setting
               : stk_named_series_field(input->fleet, name.key, name.name ? name.name : "");
}

/* `value` may be NULL. */
static char *describe(const StkCase *input, const char *key, const char *value)
{
    gboolean is_factor = g_str_has_suffix(key, "*");
    g_autofree char *plain = g_strndup(key, strlen(key) - is_factor);
    /* Looking up a state adds it. */
    g_autoptr(StkCase) copy = stk_case_copy(input);
    InputName name = split_key(copy, plain);
    g_autofree char *column = name.key, *row = name.name;
    const StkField *field = find_field(copy, name);
    const char *label = g_str_equal(column, "renewable") ? N_("Renewables")
                        : field != NULL                  ? field->label
                                                         : NULL;
    if (label == NULL)
        return g_strjoin("=", key, value, NULL);

    GString *text = g_string_new(_(label));
    if (row != NULL)
        g_string_append_printf(text, ", %s", row);
    const char *measure =
        field != NULL && !is_factor ? stk_settings_measure(input->settings, field->measure) : NULL;
    if (value != NULL)
        g_string_append_printf(text, "%s%s%s%s", is_factor ? " × " : " = ", value,
                               measure != NULL ? " " : "", measure != NULL ? measure : "");
    else if (is_factor || measure != NULL)
        g_string_append_printf(text, " (%s)", is_factor ? _("factor") : measure);
    const char *currency = input->settings->currency;
    g_string_replace(text, "¤", *currency != '\0' ? currency : "¤", 0);
    return g_string_free(text, FALSE);
}

char *stk_case_describe_key(const StkCase *input, const char *key)
{
    return describe(input, key, NULL);
}

char *stk_case_describe_value(const StkCase *input, const char *key, const char *value)
{
    return describe(input, key, value);
}
