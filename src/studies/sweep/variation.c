#include "studies/sweep/variation.h"

#include "model/error.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define PARAMETER_PREFIX "set."
/* The end of a range counts as reached within this share of a step, so that 0.1:0.3:0.1 has 0.3. */
#define STEP_ROUNDING 1e-9

static gboolean add_range(GPtrArray *values, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", -1);
    double numbers[3] = {0};
    gboolean is_range = g_strv_length(parts) == G_N_ELEMENTS(numbers);
    for (gsize i = 0; is_range && i < G_N_ELEMENTS(numbers); i++)
        is_range = stk_number_from_text(g_strstrip(parts[i]), &numbers[i]);
    if (!is_range || numbers[2] == 0) {
        g_set_error(
            error, STK_ERROR, STK_ERROR_INPUT,
            _("A range is written FROM:TO:STEP, with a step other than 0, which “%s” is not."),
            text);
        return FALSE;
    }

    double step = copysign(numbers[2], numbers[1] - numbers[0]);
    double count = floor((numbers[1] - numbers[0]) / step + STEP_ROUNDING) + 1;
    if (count + values->len > STK_MOST_SWEEP_POINTS) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("“%s” has more than %d values. Take a larger step."), text,
                    STK_MOST_SWEEP_POINTS);
        return FALSE;
    }
    for (int i = 0; i < count; i++) {
        char digits[G_ASCII_DTOSTR_BUF_SIZE];
        double value = numbers[0] + i * step;
        g_ascii_formatd(digits, sizeof digits, "%.12g",
                        fabs(value) < STEP_ROUNDING * fabs(step) ? 0 : value);
        g_ptr_array_add(values, g_strdup(digits));
    }
    return TRUE;
}

StkVariation *stk_variation_parse(const char *text, GError **error)
{
    /* A row's name may hold an equals sign, and a value never does. */
    const char *equals = strrchr(text, '=');
    if (equals == NULL || equals == text || !g_utf8_validate(text, -1, NULL)) {
        g_autofree char *shown = g_utf8_make_valid(text, -1);
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("A variation is written KEY=A,B,C or KEY=FROM:TO:STEP, which “%s” is not."),
                    shown);
        return NULL;
    }

    g_autofree char *key = g_strstrip(g_strndup(text, equals - text));
    g_auto(GStrv) items = g_strsplit(equals[1] != '\0' ? equals + 1 : " ", ",", -1);
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
    for (char **item = items; *item != NULL; item++) {
        if (*g_strstrip(*item) == '\0') {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("%s: a value is missing."), key);
            return NULL;
        }
        if (item > items && (*item)[0] == '0' && g_ascii_isdigit((*item)[1])) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("%s: “%s” looks like the end of a number. Commas part the values, so "
                          "write 1500 or 1.05, without a comma."),
                        key, *item);
            return NULL;
        }
        if (strchr(*item, ':') == NULL) {
            g_ptr_array_add(values, g_strdup(*item));
        } else if (!add_range(values, *item, error)) {
            g_prefix_error(error, "%s: ", key);
            return NULL;
        }
    }

    StkVariation *variation = g_new(StkVariation, 1);
    *variation = (StkVariation){.key = g_steal_pointer(&key), .n_values = (int)values->len};
    g_ptr_array_add(values, NULL);
    variation->values = (GStrv)g_ptr_array_steal(values, NULL);
    return variation;
}

void stk_variation_free(StkVariation *variation)
{
    g_free(variation->key);
    g_strfreev(variation->values);
    g_free(variation);
}

gboolean stk_variation_changes_case(const StkVariation *variation)
{
    return !g_str_has_prefix(variation->key, PARAMETER_PREFIX) &&
           !g_str_equal(variation->key, "method") && !g_str_equal(variation->key, "seed");
}

gboolean stk_variation_apply(const StkVariation *variation, int index, StkCase *input,
                             StkOptions *options, GError **error)
{
    const char *key = variation->key;
    const char *value = variation->values[index];
    if (stk_variation_changes_case(variation))
        return stk_case_vary(input, key, value, error);
    if (!g_str_has_prefix(key, PARAMETER_PREFIX))
        return stk_field_from_text(stk_record_field(&stk_options_type, key), options, value, error);

    /* Of two settings of one parameter the later wins. */
    g_autofree char *parameters =
        g_strdup_printf("%s %s=%s", options->parameters, key + strlen(PARAMETER_PREFIX), value);
    stk_set_text(&options->parameters, g_strchug(parameters));
    return TRUE;
}
