#include "app/widgets/field-display.h"

#include "io/table/cells.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* What is typed is read with the locale's mark, so what is offered for typing must use it too. */
static char *with_locale_mark(char *text)
{
    return stk_locale_decimal_mark() == STK_DECIMAL_COMMA ? g_strdelimit(text, ".", ',') : text;
}

char *stk_number_for_editing(double value)
{
    if (!isfinite(value))
        return g_strdup("");
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    return with_locale_mark(g_strdup(stk_number_to_text(buffer, value)));
}

int stk_decimals_for(double value)
{
    if (!isfinite(value) || value == 0)
        return 0;
    int most = (int)fmin(fmax(3 - floor(log10(fabs(value))), 2), 8);
    for (int decimals = 0; decimals < most; decimals++) {
        if (fabs(value - round(value)) <= 1e-9 * fabs(value))
            return decimals;
        value *= 10;
    }
    return most;
}

char *stk_field_for_editing(const StkField *field, gconstpointer record)
{
    if (stk_field_holds_word(field, record))
        return g_strdup(_(field->word->label));
    switch (field->type) {
    case STK_FIELD_NUMBER:
    case STK_FIELD_WHOLE:
        return stk_number_for_editing(stk_field_get_number(field, record));
    case STK_FIELD_FLAG:
        return g_strdup(stk_field_get_number(field, record) != 0 ? "yes" : "no");
    case STK_FIELD_CHOICE:
        return g_strdup(_(field->choices[(int)stk_field_get_number(field, record)].label));
    case STK_FIELD_POINTS:
        return with_locale_mark(stk_field_to_text(field, record));
    default:
        return stk_field_to_text(field, record);
    }
}

char *stk_field_for_showing(const StkField *field, gconstpointer record, int decimals)
{
    if ((field->type != STK_FIELD_NUMBER && field->type != STK_FIELD_WHOLE) ||
        stk_field_holds_word(field, record))
        return stk_field_for_editing(field, record);
    double value = stk_field_get_number(field, record);
    return isfinite(value) ? stk_format_number(value, decimals) : stk_field_placeholder(field);
}

char *stk_field_placeholder(const StkField *field)
{
    if (field->type == STK_FIELD_POINTS)
        return g_strdup(_("Pairs such as 100:20 250:18.5"));
    if (field->type == STK_FIELD_TEXT || !isfinite(field->fallback))
        return g_strdup(field->fallback == INFINITY ? _("No limit") : "");
    return stk_number_for_editing(field->fallback);
}

StkField stk_field_in_case(const StkField *field, const StkSettings *settings)
{
    StkField own = *field;
    own.measure = stk_settings_measure(settings, field->measure);
    return own;
}

char *stk_field_measure(const StkField *field, const StkSettings *settings)
{
    const char *currency = settings->currency;
    if (!field->measure)
        return NULL;
    GString *measure = g_string_new(stk_settings_measure(settings, field->measure));
    /* Translators: stands for the currency in measures such as "money/MWh", until one is set. */
    g_string_replace(measure, "¤", currency && *currency ? currency : _("money"), 0);
    return g_string_free(measure, FALSE);
}

GStrv stk_choice_labels(const StkChoice *choices)
{
    g_autoptr(GStrvBuilder) labels = g_strv_builder_new();
    for (const StkChoice *choice = choices; choice->key; choice++)
        g_strv_builder_add(labels, _(choice->label));
    return g_strv_builder_end(labels);
}
