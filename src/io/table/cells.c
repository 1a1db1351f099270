#include "io/table/cells.h"

#include "io/fail.h"
#include "io/table/headers.h"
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

char *stk_cell_measure(const char *text, char **number)
{
    const char *first = strpbrk(text, "0123456789"), *end = first;
    if (!first || strchr(text, ':'))
        return NULL;
    while (g_ascii_isdigit(*end) || *end == '.' || *end == ',' || *end == '\'' ||
           (stk_space_length(end) > 0 && g_ascii_isdigit(end[stk_space_length(end)])) ||
           (g_ascii_tolower(*end) == 'e' &&
            g_ascii_isdigit(end[1 + (end[1] == '-' || end[1] == '+')])))
        end += stk_space_length(end) > 0 ? stk_space_length(end) : 1 + (end[0] > '9');
    /* The point of "Rs.5" is no decimal mark, but that of "$.5" is. */
    if (first > text && first[-1] == '.' && (first - 1 == text || !g_ascii_isalpha(first[-2])))
        first--;
    gboolean leads = *text == '-', follows = first > text && first[-1] == '-';
    if (first <= text + leads && !*end)
        return NULL;
    g_autofree char *before = g_strndup(text + leads, MAX(first - text - leads - follows, 0));
    g_autofree char *measure = g_strstrip(g_strjoin(" ", before, end, NULL));
    g_autofree char *digits = g_strndup(first, end - first);
    /* Brackets and signs belong to the number, and "12a" or "5m" may be anything. */
    if (strpbrk(measure, "()") || g_str_has_suffix(measure, "-") ||
        stk_word_in(measure, "a|y|m|k|f|c|x") || !stk_measure_parse(measure, &(StkQuantity){0}))
        return NULL;
    *number = g_strconcat(leads || follows ? "-" : "", digits, NULL);
    return g_steal_pointer(&measure);
}

/* Takes off the noise of a conversion, so that 40% of 300 MW is 120 MW. */
static double convert(double value, const StkConversion *conversion)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (conversion->scale == 1 && conversion->offset == 0)
        return value;
    g_ascii_formatd(text, sizeof text, "%.15g", stk_convert(value, conversion));
    return g_ascii_strtod(text, NULL);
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
                           StkDecimalMark mark, const StkScale *scale, GError **error)
{
    double value = 0;
    if (field->word &&
        (stk_word_in(text, field->word->key) || stk_word_in(text, _(field->word->label))))
        return stk_field_from_text(field, record, field->word->key, error);
    if (means_default(field, text))
        return stk_field_from_text(field, record, "", error);
    if (stk_parse_number(text, mark, &value, NULL))
        value = convert(value, &scale->y);
    else if (!parse_duration(field, text, &value))
        return stk_parse_number(text, mark, &value, error);

    if (!stk_field_check_number(field, value, error))
        return FALSE;
    stk_field_set_number(field, record, value == 0 ? 0 : value); /* and not -0 */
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

static gboolean append_coordinate(GString *clean, const char *text, StkDecimalMark mark,
                                  const StkConversion *conversion, char after, GError **error)
{
    char exact[G_ASCII_DTOSTR_BUF_SIZE];
    double value = 0;
    if (!stk_parse_number(text, mark, &value, error))
        return FALSE;
    g_string_append_c(g_string_append(clean, stk_number_to_text(exact, convert(value, conversion))),
                      after);
    return TRUE;
}

/* NAN if the record has no maximum output. */
static double capacity_of(gconstpointer record)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    const StkField *pmax = type ? stk_record_field(type, "pmax") : NULL;
    return pmax ? stk_field_get_number(pmax, record) : NAN;
}

/* One point makes a heat rate that is the same at any output. Tables give 0 for none. */
static gboolean set_single_rate(const StkField *field, gpointer record, const char *text,
                                StkDecimalMark mark, const StkScale *scale, GError **error)
{
    char x[G_ASCII_DTOSTR_BUF_SIZE], y[G_ASCII_DTOSTR_BUF_SIZE];
    double rate = 0, pmax = capacity_of(record);
    if (!stk_parse_number(text, mark, &rate, error))
        return FALSE;
    g_autofree char *point = g_strjoin(":", stk_number_to_text(x, pmax > 0 ? pmax : 1),
                                       stk_number_to_text(y, convert(rate, &scale->y)), NULL);
    return stk_field_from_text(field, record, rate == 0 ? "" : point, error);
}

static gboolean set_points(const StkField *field, gpointer record, const char *text,
                           StkDecimalMark mark, const StkScale *scale, GError **error)
{
    if (stk_text_is_missing(text))
        return stk_field_from_text(field, record, "", error);
    if (g_str_equal(field->key, "heat_rate") && !strchr(text, ':'))
        return set_single_rate(field, record, text, mark, scale, error);
    g_auto(GStrv) pieces = g_strsplit(text, ":", 10000);
    g_autoptr(GString) clean = g_string_new(NULL);
    const char *x = pieces[0];
    for (int i = 1; x && pieces[i]; i++) {
        const char *next = pieces[i + 1] ? split_between_points(pieces[i]) : "";
        if (next && (!append_coordinate(clean, x, mark, &scale->x, ':', error) ||
                     !append_coordinate(clean, pieces[i], mark, &scale->y, ' ', error)))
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
                                    StkDecimalMark mark, const StkScale *scale, GError **error)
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
        return set_points(field, record, text, mark, scale, error);
    default:
        return stk_field_from_text(field, record, text, error);
    }
}

gboolean stk_field_from_cell(const StkField *field, gpointer record, const char *text,
                             StkDecimalMark mark, GError **error)
{
    g_autofree char *number = NULL;
    g_autofree char *measure =
        stk_field_takes_measure(field) ? stk_cell_measure(text, &number) : NULL;
    StkScale scale;
    gboolean converts = measure && stk_scale_find(&scale, field, measure, 0) &&
                        scale.y.per != STK_PER_FUEL && scale.y.fuel <= STK_BASE_HEAT;
    if (converts && scale.y.per == STK_PER_CAPACITY)
        scale.y.scale *= g_str_equal(field->key, "pmax") ? NAN : capacity_of(record);
    if (converts && !isnan(scale.y.scale))
        return stk_field_from_scaled_cell(field, record, number, mark, &scale, error);
    return stk_field_from_scaled_cell(field, record, text, mark, &STK_NO_SCALE, error);
}

typedef struct {
    StkRecord record;
    double value;
} SeriesCell;

gboolean stk_series_value_from_cell(const StkField *field, const char *text, StkDecimalMark mark,
                                    double *value, GError **error)
{
    SeriesCell cell = {.value = NAN};
    StkField in_cell = *field;
    in_cell.offset = offsetof(SeriesCell, value);
    if (!stk_field_from_cell(&in_cell, &cell, text, mark, error))
        return FALSE;
    *value = cell.value;
    return TRUE;
}
