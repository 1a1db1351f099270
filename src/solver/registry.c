/* The table of methods, and their parameters as text. */
#include "model/error.h"
#include "model/text.h"
#include "solver/auto/auto.h"
#include "solver/methods/methods.h"
#include "solver/milp/milp.h"

#include <glib/gi18n-lib.h>
#include <string.h>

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

gboolean stk_method_supports(const StkMethod *method, const StkProblem *problem, GError **error)
{
    StkFeatures allowed = features_of(method);

    /* A method without a bound of its own leaves bounds and proofs of infeasibility to `auto`. */
    if (!method->proves_bound)
        allowed &= features_of(&stk_method_auto);
    return stk_features_require(problem->features, allowed, method->name, error) &&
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

gboolean stk_method_parse_parameters(const StkMethod *method, const char *text, gpointer *record,
                                     GError **error)
{
    *record = method->parameters ? stk_record_new(method->parameters) : NULL;
    g_auto(GStrv) settings = g_strsplit_set(text ? text : "", " \t\n", -1);
    for (char **setting = settings; *setting; setting++) {
        if (**setting && !set_parameter(method, *record, *setting, error)) {
            g_clear_pointer(record, stk_record_free);
            return FALSE;
        }
    }
    return TRUE;
}
