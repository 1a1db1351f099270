#include "model/validate/validator.h"
#include "model/error.h"
#include "model/sizes.h"
#include "model/tables.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Suggestions cost a pass over every name, so a table full of errors gets only a few. */
#define MOST_SUGGESTIONS 20
/* Every reserve product has a row for each resource. */
#define MOST_RESULT_CELLS (4 * STK_MAX_UNIT_PERIODS)

static void finding_free(gpointer data)
{
    StkFinding *finding = data;

    g_free(finding->column);
    g_free(finding->message);
    g_free(finding);
}

static void add_finding(StkValidator *validator, StkSeverity severity, const char *column,
                        char *message)
{
    StkFinding *finding = g_new(StkFinding, 1);

    *finding = (StkFinding){severity, validator->table, validator->row, g_strdup(column)};
    finding->message = message;
    g_ptr_array_add(validator->findings, finding);
    validator->n_errors += severity == STK_SEVERITY_ERROR;
}

void stk_validator_move(StkValidator *validator, const char *table, int row)
{
    validator->table = table;
    validator->row = row;
}

void stk_validator_error(StkValidator *validator, const char *column, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    add_finding(validator, STK_SEVERITY_ERROR, column, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void stk_validator_warn(StkValidator *validator, const char *column, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    add_finding(validator, STK_SEVERITY_WARNING, column, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

static char *points_fault(const GArray *points)
{
    if (points->len > STK_MAX_POINTS)
        return g_strdup_printf(_("There are more than %d points."), STK_MAX_POINTS);
    for (guint i = 0; i < points->len; i++) {
        StkPoint point = g_array_index(points, StkPoint, i);
        if (!(point.x >= 0 && point.x <= STK_MAX_HOURS && fabs(point.y) <= STK_MAX_MONEY))
            return g_strdup_printf(_("Point %u is negative or too large."), i + 1);
    }
    return NULL;
}

/* What is wrong with one field, or NULL. */
static char *field_fault(const StkField *field, gconstpointer record)
{
    if (field->type == STK_FIELD_POINTS)
        return points_fault(stk_field_get_points(field, record));
    if (field->type == STK_FIELD_FLAG || field->type == STK_FIELD_CHOICE)
        return NULL;

    gboolean is_text = field->type == STK_FIELD_TEXT;
    if (field->required && (is_text ? *stk_field_get_text(field, record) == '\0'
                                    : isnan(stk_field_get_number(field, record))))
        return g_strdup(_("A value is required."));

    g_autoptr(GError) error = NULL;
    if (is_text || stk_field_check_number(field, stk_field_get_number(field, record), &error))
        return NULL;
    return g_strdup(error->message);
}

gboolean stk_validate_fields(StkValidator *validator, const char *owner, gconstpointer record)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    int errors_before = validator->n_errors;

    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        g_autofree char *fault = field_fault(field, record);
        if (fault && owner && *owner)
            stk_validator_error(validator, field->key, "%s, %s: %s", owner, _(field->label), fault);
        else if (fault)
            stk_validator_error(validator, field->key, "%s: %s", _(field->label), fault);
    }
    return validator->n_errors == errors_before;
}

void stk_validate_unique(StkValidator *validator, GHashTable *seen, const char *column,
                         const char *name)
{
    if (*name && !g_hash_table_add(seen, (gpointer)name))
        stk_validator_error(validator, column, _("The name “%s” is used twice."), name);
}

gboolean stk_validate_reference(StkValidator *validator, GHashTable *by_name, const char *column,
                                const char *name, const char *unknown)
{
    if (g_hash_table_contains(by_name, name))
        return TRUE;

    const char *nearest = NULL;
    if (validator->n_errors < MOST_SUGGESTIONS) {
        g_autofree gpointer *names = g_hash_table_get_keys_as_array(by_name, NULL);
        nearest = stk_nearest_word(name, (const char *const *)names);
    }
    g_autofree char *hint = nearest ? g_strdup_printf(_("Did you mean “%s”?"), nearest) : NULL;
    stk_validator_error(validator, column, "%s%s%s", unknown, hint ? " " : "", hint ? hint : "");
    return FALSE;
}

static gboolean within_limit(gsize count, int limit, const char *what, GError **error)
{
    if (count <= (gsize)limit)
        return TRUE;

    g_autofree char *given = stk_format_number((double)count, 0);
    g_autofree char *most = stk_format_number(limit, 0);
    g_set_error(error, STK_ERROR, STK_ERROR_LIMIT, _("%s: %s is beyond the limit of %s."), what,
                given, most);
    return FALSE;
}

gboolean stk_check_dimensions(gsize n_units, gsize n_periods, GError **error)
{
    return within_limit(n_units, STK_MAX_UNITS, _("Number of units"), error) &&
           within_limit(n_periods, STK_MAX_PERIODS, _("Number of periods"), error) &&
           within_limit(n_units * n_periods, STK_MAX_UNIT_PERIODS, _("Units times periods"), error);
}

/* The table that is too large, or NULL. */
static const char *find_oversize_table(const StkCase *input, GError **error)
{
    const StkFleet *fleet = input->fleet;
    const StkProfile *profile = input->profile;
    gsize n_periods = (gsize)profile->n_periods;

    if (!stk_check_dimensions((gsize)fleet->units->len + profile->renewables->len, n_periods,
                              error))
        return n_periods > STK_MAX_PERIODS ? "periods" : "units";
    if (!within_limit(fleet->buses->len, STK_MAX_BUSES, _("Number of buses"), error) ||
        !within_limit(fleet->buses->len * n_periods, STK_MAX_GRID_PERIODS, _("Buses times periods"),
                      error))
        return "buses";
    if (!within_limit(fleet->lines->len, STK_MAX_LINES, _("Number of lines"), error) ||
        !within_limit((fleet->lines->len + fleet->links->len) * n_periods, STK_MAX_GRID_PERIODS,
                      _("Lines and links times periods"), error))
        return "lines";
    for (STK_EACH_TABLE(table))
        if (!within_limit(stk_fleet_rows(fleet, table)->len, table->most_rows, _(table->label),
                          error))
            return table->key;
    if (!within_limit(stk_case_count_rows(input) * n_periods, MOST_RESULT_CELLS,
                      _("Resources times reserve products times periods"), error))
        return "periods";
    if (!within_limit(profile->availability->len, STK_MAX_AVAILABILITY_ROWS,
                      _("Number of availability rows"), error))
        return "availability";
    return NULL;
}

static GPtrArray *validate(const StkCase *input, StkStopFunc should_stop, gpointer data)
{
    g_autoptr(StkPhrases) words = stk_phrases_new();
    StkValidator validator = {input, g_ptr_array_new_with_free_func(finding_free), words,
                              should_stop, data};
    g_autoptr(GError) oversize = NULL;
    const char *table = find_oversize_table(input, &oversize);

    if (table) {
        stk_validator_move(&validator, table, -1);
        stk_validator_error(&validator, NULL, "%s", oversize->message);
        return validator.findings;
    }
    stk_validate_units(&validator);
    stk_validate_sense(&validator);
    stk_validate_profile(&validator);
    stk_validate_tables(&validator);
    stk_validate_grid(&validator);
    if (validator.n_errors == 0)
        stk_validate_flows(&validator);
    if (validator.n_errors == 0)
        stk_validate_by_period(&validator);
    if (validator.n_errors == 0)
        stk_validate_system_sense(&validator);
    return validator.findings;
}

GPtrArray *stk_case_validate(const StkCase *input)
{
    return validate(input, NULL, NULL);
}

static void set_error_from(const StkFinding *finding, GError **error)
{
    g_autoptr(GString) place = g_string_new(finding->table);

    if (finding->row >= 0) {
        g_string_append(place, ", ");
        g_string_append_printf(place, _("row %d"), finding->row + 1);
    }
    if (finding->column) {
        g_string_append(place, ", ");
        g_string_append_printf(place, _("column %s"), finding->column);
    }
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, "%s: %s", place->str, finding->message);
}

gboolean stk_case_check_valid(const StkCase *input, GError **error)
{
    return stk_case_check_valid_until(input, NULL, NULL, error);
}

gboolean stk_case_check_valid_until(const StkCase *input, StkStopFunc should_stop, gpointer data,
                                    GError **error)
{
    if (find_oversize_table(input, error))
        return FALSE;

    g_autoptr(GPtrArray) findings = validate(input, should_stop, data);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->severity == STK_SEVERITY_ERROR) {
            set_error_from(finding, error);
            return FALSE;
        }
    }
    return TRUE;
}
