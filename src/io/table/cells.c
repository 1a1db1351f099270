#include "io/table/cells.h"

#include "io/fail.h"
#include "io/table/headers.h"
#include "io/table/measures.h"
#include "io/text/words.h"
#include "model/text.h"

#include <math.h>

#define YES_WORDS "yes|y|true|t|1|1.0|1,0|x|on|✓|ja|j|wahr|sí|si|verdadero|oui|vrai"
#define NO_WORDS "no|n|false|f|0|0.0|0,0|off|nein|falsch|falso|non|faux"
#define NO_LIMIT_WORDS "inf|+inf|infinity|infinite|∞|no limit|none|unlimited"
#define FOR_EVER_WORDS "-inf|-infinity|-∞|−∞"

static gboolean means_default(const StkField *field, const char *text)
{
    if (g_ascii_isdigit(*text))
        return FALSE;
    if (isinf(field->fallback) && field->fallback > 0)
        return stk_text_is_missing(text) || stk_word_in(text, NO_LIMIT_WORDS) ||
               stk_word_in(text, _("no limit"));
    return stk_text_is_missing(text) ||
           (isinf(field->fallback) && stk_word_in(text, FOR_EVER_WORDS));
}

/* A number that is followed by its measure, as in "0.4 GW" or "5%". */
static gboolean parse_measured(const StkField *field, const char *text, StkDecimalMark mark,
                               double *value)
{
    const char *measure = text + strlen(text);
    for (const char *at = text; *at && !*measure; at++)
        if (g_ascii_isalpha(*at) || *at == '%' || g_str_has_prefix(at, "°"))
            measure = at;
    g_autofree char *number = g_strndup(text, measure - text);
    double scale = 1;
    if (stk_measure_scale(field, measure, &scale) != STK_SCALE_KNOWN ||
        !stk_parse_number(number, mark, value, NULL))
        return FALSE;
    *value = stk_apply_scale(*value, scale);
    return TRUE;
}

/* A length of time as a spreadsheet shows it: "36:30" or "-8:00:00". */
static gboolean parse_duration(const StkField *field, const char *text, double *value)
{
    gboolean in_minutes = g_strcmp0(field->measure, "min") == 0;
    if ((!in_minutes && g_strcmp0(field->measure, "h") != 0) ||
        !g_regex_match_simple("^-?[0-9]+(:[0-5][0-9]){1,2}$", text, 0, 0))
        return FALSE;
    g_auto(GStrv) parts = g_strsplit(text + (*text == '-'), ":", 3);
    double seconds = 3600 * g_ascii_strtod(parts[0], NULL) + 60 * g_ascii_strtod(parts[1], NULL) +
                     (parts[2] ? g_ascii_strtod(parts[2], NULL) : 0);
    *value = (*text == '-' ? -seconds : seconds) / (in_minutes ? 60 : 3600);
    return TRUE;
}

static gboolean set_number(const StkField *field, gpointer record, const char *text,
                           StkDecimalMark mark, double scale, GError **error)
{
    double value = 0;
    if (means_default(field, text))
        return stk_field_from_text(field, record, "", error);
    if (stk_parse_number(text, mark, &value, NULL))
        value = stk_apply_scale(value, scale);
    else if (!parse_duration(field, text, &value) && !parse_measured(field, text, mark, &value))
        return stk_parse_number(text, mark, &value, error);

    if (!stk_field_check_number(field, value, error))
        return FALSE;
    stk_field_set_number(field, record, value);
    return TRUE;
}

static gboolean set_flag(const StkField *field, gpointer record, const char *text, GError **error)
{
    if (stk_text_is_missing(text))
        return stk_field_from_text(field, record, "", error);
    g_autofree char *word = g_utf8_strdown(text, -1);
    if (!stk_word_in(word, YES_WORDS) && !stk_word_in(word, NO_WORDS)) {
        g_autofree char *excerpt = stk_excerpt(text);
        return STK_BAD_INPUT(error, _("“%s” is neither “yes” nor “no”."), excerpt);
    }
    stk_field_set_number(field, record, stk_word_in(word, YES_WORDS));
    return TRUE;
}

static gboolean set_choice(const StkField *field, gpointer record, const char *text, GError **error)
{
    int choice = stk_match_choice(field->choices, text);
    if (choice < 0) {
        g_autofree char *excerpt = stk_excerpt(stk_text_is_missing(text) ? "" : text);
        return stk_field_from_text(field, record, excerpt, error);
    }
    stk_field_set_number(field, record, choice);
    return TRUE;
}

/* Cuts the text between two colons into the end of one point and the start of the next. */
static char *split_between_points(char *piece)
{
    char *gap = strpbrk(g_strstrip(piece), ";|");
    if (!gap)
        gap = strpbrk(piece, " \t\n");
    if (!gap && strchr(piece, ',') == strrchr(piece, ','))
        gap = strchr(piece, ',');
    if (!gap)
        return NULL;
    *gap = '\0';
    if (gap > piece && gap[-1] == ',')
        gap[-1] = '\0';
    return gap + 1;
}

static gboolean append_coordinate(GString *clean, const char *text, StkDecimalMark mark, char after,
                                  GError **error)
{
    char exact[G_ASCII_DTOSTR_BUF_SIZE];
    double value = 0;
    if (!stk_parse_number(text, mark, &value, error))
        return FALSE;
    g_string_append_c(g_string_append(clean, stk_number_to_text(exact, value)), after);
    return TRUE;
}

static gboolean set_points(const StkField *field, gpointer record, const char *text,
                           StkDecimalMark mark, GError **error)
{
    if (stk_text_is_missing(text))
        return stk_field_from_text(field, record, "", error);
    g_auto(GStrv) pieces = g_strsplit(text, ":", 10000);
    g_autoptr(GString) clean = g_string_new(NULL);
    const char *x = pieces[0];
    for (int i = 1; x && pieces[i]; i++) {
        const char *next = pieces[i + 1] ? split_between_points(pieces[i]) : "";
        if (next && (!append_coordinate(clean, x, mark, ':', error) ||
                     !append_coordinate(clean, pieces[i], mark, ' ', error)))
            return FALSE;
        x = next;
    }
    if (!x || clean->len == 0) {
        g_autofree char *excerpt = stk_excerpt(text);
        return STK_BAD_INPUT(error, _("“%s” is not a list of pairs such as “100:2500 200:4800”."),
                             excerpt);
    }
    return stk_field_from_text(field, record, g_strchomp(clean->str), error);
}

gboolean stk_field_from_scaled_cell(const StkField *field, gpointer record, const char *text,
                                    StkDecimalMark mark, double scale, GError **error)
{
    gsize length = strlen(text);
    stk_trim(&text, &length);
    g_autofree char *copy = text[length] ? g_strndup(text, length) : NULL;
    if (copy)
        text = copy;

    switch (field->type) {
    case STK_FIELD_NUMBER:
    case STK_FIELD_WHOLE:
        return set_number(field, record, text, mark, scale, error);
    case STK_FIELD_FLAG:
        return set_flag(field, record, text, error);
    case STK_FIELD_CHOICE:
        return set_choice(field, record, text, error);
    case STK_FIELD_POINTS:
        return set_points(field, record, text, mark, error);
    default:
        return stk_field_from_text(field, record, text, error);
    }
}

gboolean stk_field_from_cell(const StkField *field, gpointer record, const char *text,
                             StkDecimalMark mark, GError **error)
{
    return stk_field_from_scaled_cell(field, record, text, mark, 1, error);
}

typedef struct {
    StkRecord record;
    double value;
} SeriesCell;

gboolean stk_series_value_from_scaled_cell(const StkField *field, const char *text,
                                           StkDecimalMark mark, double scale, double *value,
                                           GError **error)
{
    SeriesCell cell = {.value = NAN};
    StkField in_cell = *field;
    in_cell.offset = offsetof(SeriesCell, value);
    if (!stk_field_from_scaled_cell(&in_cell, &cell, text, mark, scale, error))
        return FALSE;
    *value = cell.value;
    return TRUE;
}

gboolean stk_series_value_from_cell(const StkField *field, const char *text, StkDecimalMark mark,
                                    double *value, GError **error)
{
    return stk_series_value_from_scaled_cell(field, text, mark, 1, value, error);
}
