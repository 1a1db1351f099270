/* The table of methods, and their parameters as text. */
#include "model/error.h"
#include "model/text.h"
#include "solver/auto/auto.h"
#include "solver/methods/methods.h"
#include "solver/milp/milp.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#define AS_PUBLISHED "as_published"
/* The papers' methods weigh every member in the limit of every line. */
#define MOST_DENSE_BUSES 1000
#define MOST_DENSE_LINES 2000

static const StkMethod *const methods[] = {
    &stk_method_auto,
    &stk_method_priority_list,
    &stk_method_annealing,
    &stk_method_tabu,
    &stk_method_tabu_advanced,
    &stk_method_genetic,
    &stk_method_annealing_tabu,
    &stk_method_genetic_tabu,
    &stk_method_genetic_annealing_tabu,
    &stk_method_memetic,
    &stk_method_immune,
    &stk_method_immune_tabu,
    &stk_method_clonal,
    &stk_method_mpl,
    &stk_method_mpl_css,
    &stk_method_milp,
    NULL,
};

const StkMethod *const *stk_methods(void)
{
    return methods;
}

const StkMethod *stk_method_find(const char *name, GError **error)
{
    if (!name || !*name)
        return methods[0];
    const char *names[G_N_ELEMENTS(methods)] = {NULL};
    for (int k = 0; methods[k]; k++) {
        if (g_ascii_strcasecmp(methods[k]->name, name) == 0)
            return methods[k];
        names[k] = methods[k]->name;
    }
    const char *nearest = stk_nearest_word(name, names);
    if (nearest)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("There is no method “%s”. Did you mean “%s”?"), name, nearest);
    else
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("There is no method “%s”."), name);
    return NULL;
}

static StkFeatures features_of(const StkMethod *method)
{
    return STK_FEATURES_THERMAL | (method->features ? method->features() : 0);
}

static gboolean check_grid_size(const StkMethod *method, const StkProblem *problem, GError **error)
{
    if (problem->n_buses <= MOST_DENSE_BUSES && problem->n_lines <= MOST_DENSE_LINES)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_UNSUPPORTED,
                _("The method %s takes at most %d buses and %d lines. Use auto."), method->name,
                MOST_DENSE_BUSES, MOST_DENSE_LINES);
    return FALSE;
}

gboolean stk_method_supports(const StkMethod *method, const StkProblem *problem, GError **error)
{
    StkFeatures allowed = features_of(method);

    /* A method without a bound of its own leaves bounds and proofs of infeasibility to `auto`. */
    if (!method->proves_bound)
        allowed &= features_of(&stk_method_auto);
    return stk_features_require(problem->features, allowed, method->name, error) &&
           (method->proves_bound || check_grid_size(method, problem, error)) &&
           (!method->supports || method->supports(problem, error));
}

static void refuse_key(const StkMethod *method, const char *key, GError **error)
{
    if (!method->parameters) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The method %s has no parameters, so “%s” cannot be set."), method->name,
                    key);
        return;
    }
    g_autoptr(GString) keys = g_string_new(NULL);
    for (int k = 0; k < method->parameters->n_fields; k++)
        g_string_append_printf(keys, "%s%s", k ? ", " : "", method->parameters->fields[k].key);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("The method %s has no parameter “%s”. It has: %s."), method->name, key,
                keys->str);
}

static gboolean set_parameter(const StkMethod *method, gpointer record, const char *setting,
                              GError **error)
{
    const char *equals = strchr(setting, '=');
    if (!equals) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("A parameter is written key=value, which “%s” is not."), setting);
        return FALSE;
    }
    g_autofree char *key = g_strndup(setting, equals - setting);
    const StkField *field = record ? stk_record_field(method->parameters, key) : NULL;
    if (!field) {
        refuse_key(method, key, error);
        return FALSE;
    }
    if (!stk_field_from_text(field, record, equals + 1, error)) {
        g_prefix_error(error, "%s, %s: ", method->name, key);
        return FALSE;
    }
    return TRUE;
}

static gboolean set_parameters(const StkMethod *method, gpointer record, const char *text,
                               GError **error)
{
    g_auto(GStrv) settings = g_strsplit_set(text ? text : "", " \t\n", -1);
    for (char **setting = settings; *setting; setting++) {
        if (**setting && !set_parameter(method, record, *setting, error))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_parameters_are_as_published(gconstpointer record)
{
    const StkField *field =
        record ? stk_record_field(((const StkRecord *)record)->type, AS_PUBLISHED) : NULL;
    return field && stk_field_get_number(field, record) != 0;
}

gpointer stk_method_default_parameters(const StkMethod *method, gboolean as_published)
{
    gpointer record = stk_record_new(method->parameters);
    if (as_published && set_parameters(method, record, AS_PUBLISHED "=yes", NULL))
        g_warn_if_fail(set_parameters(method, record, method->published, NULL));
    return record;
}

gboolean stk_method_lacks_as_published(const StkMethod *method, const char *key)
{
    g_auto(GStrv) keys = g_strsplit(method->additions ? method->additions : "", " ", -1);
    return g_strv_contains((const char *const *)keys, key);
}

static gboolean check_no_additions(const StkMethod *method, gconstpointer record, GError **error)
{
    gpointer defaults = stk_method_default_parameters(method, TRUE);
    const StkField *changed = NULL;
    for (int k = 0; k < method->parameters->n_fields; k++) {
        const StkField *field = &method->parameters->fields[k];
        if (stk_method_lacks_as_published(method, field->key) &&
            !stk_field_equal(field, record, defaults))
            changed = field;
    }
    stk_record_free(defaults);
    if (changed)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The method %s has no “%s” as published. Leave that out, or as_published."),
                    method->name, changed->key);
    return !changed;
}

gboolean stk_method_parse_parameters(const StkMethod *method, const char *text, gpointer *record,
                                     GError **error)
{
    *record = method->parameters ? stk_method_default_parameters(method, FALSE) : NULL;
    gboolean valid = set_parameters(method, *record, text, error);
    /* Wherever it stands in the text, as_published changes the defaults and not what is given. */
    if (valid && stk_parameters_are_as_published(*record)) {
        stk_record_free(*record);
        *record = stk_method_default_parameters(method, TRUE);
        valid = set_parameters(method, *record, text, error) &&
                check_no_additions(method, *record, error);
    }
    if (!valid)
        g_clear_pointer(record, stk_record_free);
    return valid;
}

/* Unlike stk_field_to_text(), this spells out the field's own default too. */
static char *parameter_to_text(const StkField *field, gconstpointer record)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    char *text = stk_field_to_text(field, record);
    if (*text || (field->type != STK_FIELD_NUMBER && field->type != STK_FIELD_WHOLE))
        return text;
    g_free(text);
    return g_strdup(stk_number_to_text(number, field->fallback));
}

char *stk_method_format_parameters(const StkMethod *method, gconstpointer record)
{
    GString *text = g_string_new(NULL);
    gboolean as_published = stk_parameters_are_as_published(record);
    gpointer defaults = stk_method_default_parameters(method, as_published);
    if (as_published)
        g_string_append(text, AS_PUBLISHED "=yes");
    for (int k = 0; k < method->parameters->n_fields; k++) {
        const StkField *field = &method->parameters->fields[k];
        g_autofree char *value = parameter_to_text(field, record);
        if (!stk_field_equal(field, record, defaults))
            g_string_append_printf(text, "%s%s=%s", text->len > 0 ? " " : "", field->key, value);
    }
    stk_record_free(defaults);
    return g_string_free(text, FALSE);
}
