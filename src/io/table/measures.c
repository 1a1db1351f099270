#include "io/table/measures.h"

#include "io/text/words.h"

#include <math.h>

#define HOURS "h|hr|hrs|hour|hours"
#define CURRENCIES "$|€|£|¥|¤|eur|usd|gbp"

static const struct {
    const char *model; /* the measure of a field, simplified */
    const char *written;
    StkScaleKind kind;
    double scale;
} conversions[] = {
    {"mw", "mw|mwe|mwh/h", STK_SCALE_KNOWN, 1},
    {"mw", "kw", STK_SCALE_KNOWN, 1e-3},
    {"mw", "gw", STK_SCALE_KNOWN, 1e3},
    {"mw", "mwh", STK_SCALE_ENERGY, 1},
    {"mw", "kwh", STK_SCALE_ENERGY, 1e-3},
    {"mw", "gwh", STK_SCALE_ENERGY, 1e3},
    {"mw", "%|pu|p.u.", STK_SCALE_WRONG, 1},
    {"mwh", "kwh", STK_SCALE_KNOWN, 1e-3},
    {"mwh", "gwh", STK_SCALE_KNOWN, 1e3},
    {"mw/h", "mw|mw/hr|mw/hour", STK_SCALE_KNOWN, 1},
    {"mw/h", "mw/min|mw/minute", STK_SCALE_KNOWN, 60},
    {"mw/h", "kw/h|kw", STK_SCALE_KNOWN, 1e-3},
    {"mw/h", "%|%/h|%/min", STK_SCALE_WRONG, 1},
    {"h", HOURS, STK_SCALE_KNOWN, 1},
    {"h", "min|mins|minutes", STK_SCALE_KNOWN, 1 / 60.0},
    {"h", "d|day|days", STK_SCALE_KNOWN, 24},
    {"min", "min|mins|minutes", STK_SCALE_KNOWN, 1},
    {"min", HOURS, STK_SCALE_KNOWN, 60},
    {"¤/mwh", "¤/kwh", STK_SCALE_KNOWN, 1e3},
    {"¤/mwh", "ct/kwh|c/kwh|cent/kwh|cents/kwh|p/kwh", STK_SCALE_KNOWN, 10},
    {"t/mwh", "kg/mwh|g/kwh", STK_SCALE_KNOWN, 1e-3},
    {"t/mwh", "kg/kwh", STK_SCALE_KNOWN, 1},
    {"°c", "c", STK_SCALE_KNOWN, 1},
    {"°c", "°f|f|k", STK_SCALE_WRONG, 1},
    {"", "%", STK_SCALE_KNOWN, 1e-2},
};

/* In lower case, without spaces or brackets, and with ¤ for any currency. */
static char *simplify(const char *measure)
{
    GString *plain = g_string_new(NULL);
    for (const char *at = measure; *at && plain->len < 40; at++)
        if (!strchr(" ()[]", *at))
            g_string_append_c(plain, g_ascii_tolower(*at));
    gsize length = strcspn(plain->str, "/");
    g_autofree char *head = g_strndup(plain->str, length);
    if (stk_word_in(head, CURRENCIES))
        g_string_prepend(g_string_erase(plain, 0, (gssize)length), "¤");
    return g_string_free(plain, FALSE);
}

StkScaleKind stk_measure_scale(const StkField *field, const char *measure, double *scale)
{
    g_autofree char *model = simplify(field->measure ? field->measure : "");
    g_autofree char *written = simplify(measure ? measure : "");
    *scale = 1;
    for (gsize i = 0; i < G_N_ELEMENTS(conversions); i++) {
        if (g_str_equal(model, conversions[i].model) &&
            stk_word_in(written, conversions[i].written)) {
            *scale = conversions[i].scale;
            return conversions[i].kind;
        }
    }
    return *model && g_str_equal(model, written) ? STK_SCALE_KNOWN : STK_SCALE_UNKNOWN;
}

double stk_apply_scale(double value, double scale)
{
    return scale < 1 ? value / round(1 / scale) : value * scale;
}

gboolean stk_is_measure(const char *text)
{
    g_autofree char *plain = simplify(text);
    gboolean bracketed = (*text == '(' || *text == '[') && !g_ascii_isdigit(text[1]) &&
                         strchr(")]", text[strlen(text) - 1]);
    const char *per = strchr(plain, '/');
    return bracketed ||
           stk_word_in(plain, "-|mw|kw|gw|mwh|kwh|gwh|%|¤|min|minutes|°c|pu|p.u.|" HOURS) ||
           (per &&
            (g_str_has_prefix(per, "/mw") || stk_word_in(per + 1, "kwh|min|t|start|" HOURS)));
}

char *stk_heading_measure(const char *heading)
{
    const char *open = strpbrk(heading, "([");
    if (open)
        return g_strndup(open + 1, strcspn(open + 1, ")]"));
    const char *last = heading + strlen(heading);
    while (last > heading && !strchr(" _,", last[-1]))
        last--;
    /* "P min" is a minimum and not minutes. */
    return last > heading && stk_is_measure(last) && !stk_word_in(last, "min") ? g_strdup(last)
                                                                               : NULL;
}
