/* Fields to and from the text of clean files. */
#include "model/error.h"
#include "model/record.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define SPACE " \t\r\n"
#define LONGEST_QUOTE 40

static char *points_to_text(const GArray *points)
{
    GString *text = g_string_new(NULL);
    char x[G_ASCII_DTOSTR_BUF_SIZE], y[G_ASCII_DTOSTR_BUF_SIZE];

    for (guint i = 0; i < points->len; i++) {
        StkPoint point = g_array_index(points, StkPoint, i);
        g_string_append_printf(text, "%s%s:%s", i ? " " : "", stk_number_to_text(x, point.x),
                               stk_number_to_text(y, point.y));
    }
    return g_string_free(text, FALSE);
}

char *stk_field_to_text(const StkField *field, gconstpointer record)
{
    if (field->type == STK_FIELD_TEXT)
        return g_strdup(stk_field_get_text(field, record));
    if (field->type == STK_FIELD_POINTS)
        return points_to_text(stk_field_get_points(field, record));

    double value = stk_field_get_number(field, record);
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    if (stk_numbers_equal(value, field->fallback) && !(field->required && !isnan(value)))
        return g_strdup("");
    if (field->type == STK_FIELD_FLAG)
        return g_strdup(value != 0 ? "yes" : "no");
    if (field->type == STK_FIELD_CHOICE)
        return g_strdup(field->choices[(int)value].key);
    if (stk_field_holds_word(field, record))
        return g_strdup(field->word->key);
    return g_strdup(stk_number_to_text(buffer, value));
}

/* The beginning of a long text is enough to recognise it in a message. */
static char *shorten(const char *text)
{
    if (g_utf8_strlen(text, -1) <= LONGEST_QUOTE)
        return g_strdup(text);
    g_autofree char *start = g_utf8_substring(text, 0, LONGEST_QUOTE);
    return g_strconcat(start, "…", NULL);
}

gboolean stk_field_check_number(const StkField *field, double value, GError **error)
{
    if (stk_numbers_equal(value, field->fallback) || (field->word && value == STK_WORD))
        return TRUE;

    gboolean is_fraction = field->type == STK_FIELD_WHOLE && value != floor(value);
    if (value >= field->low && value <= field->high && !is_fraction)
        return TRUE;

    char given[G_ASCII_DTOSTR_BUF_SIZE], limit[G_ASCII_DTOSTR_BUF_SIZE];
    stk_number_to_text(given, value);
    if (isnan(value))
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT, _("A number is required."));
    else if (value < field->low)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s is below the least value allowed, %s."), given,
                    stk_number_to_text(limit, field->low));
    else if (field->is_share && value > 1 && value <= 100 * field->high)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s is above 1. This is a share, so for %s%% write %s."), given, given,
                    stk_number_to_text(limit, round(value * 1e8) / 1e10));
    else if (value > field->high)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s is above the greatest value allowed, %s."), given,
                    stk_number_to_text(limit, field->high));
    else
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("%s is not a whole number."), given);
    return FALSE;
}

static gboolean parse_number(const char *text, double *value, GError **error)
{
    if (stk_number_from_text(text, value))
        return TRUE;
    g_autofree char *quote = shorten(text);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not a number."), quote);
    return FALSE;
}

static gboolean parse_flag(const char *text, double *value, GError **error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "0", "1"};

    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        if (g_ascii_strcasecmp(text, words[i]) == 0) {
            *value = (double)(i % 2);
            return TRUE;
        }
    }
    g_autofree char *quote = shorten(text);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is neither “yes” nor “no”."), quote);
    return FALSE;
}

static gboolean parse_choice(const StkChoice *choices, const char *text, double *value,
                             GError **error)
{
    g_autoptr(GString) keys = g_string_new(NULL);

    for (int i = 0; choices[i].key; i++) {
        if (g_ascii_strcasecmp(text, choices[i].key) == 0) {
            *value = i;
            return TRUE;
        }
        g_string_append_printf(keys, "%s%s", i ? ", " : "", choices[i].key);
    }
    g_autofree char *quote = shorten(text);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not one of: %s."), quote, keys->str);
    return FALSE;
}

static gboolean parse_point(const char *pair, StkPoint *point, GError **error)
{
    g_auto(GStrv) halves = g_strsplit(pair, ":", 2);

    if (g_strv_length(halves) == 2 && stk_number_from_text(halves[0], &point->x) &&
        stk_number_from_text(halves[1], &point->y))
        return TRUE;
    g_autofree char *quote = shorten(pair);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("“%s” is not two numbers joined by a colon, such as 100:2500."), quote);
    return FALSE;
}

static gboolean set_points(GArray **target, const char *text, GError **error)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(StkPoint));

    for (text += strspn(text, SPACE); *text; text += strspn(text, SPACE)) {
        if (points->len == STK_MAX_POINTS) {
            g_set_error(error, STK_ERROR, STK_ERROR_LIMIT, _("There are more than %d points."),
                        STK_MAX_POINTS);
            return FALSE;
        }
        size_t length = strcspn(text, SPACE);
        g_autofree char *pair = g_strndup(text, length);
        StkPoint point;
        if (!parse_point(pair, &point, error))
            return FALSE;
        g_array_append_val(points, point);
        text += length;
    }
    g_array_unref(*target);
    *target = g_steal_pointer(&points);
    return TRUE;
}

/* XML and spreadsheets cannot hold these, so a name with one could not be saved. */
static gboolean has_control_character(const char *text)
{
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar c = g_utf8_get_char(text);
        if ((c < ' ' && !strchr(SPACE, (int)c)) || c == 0xFFFE || c == 0xFFFF)
            return TRUE;
    }
    return FALSE;
}

static gboolean parse_scalar(const StkField *field, const char *text, double *value, GError **error)
{
    if (*text == '\0') {
        *value = field->fallback;
        return TRUE;
    }
    if (field->type == STK_FIELD_FLAG)
        return parse_flag(text, value, error);
    if (field->type == STK_FIELD_CHOICE)
        return parse_choice(field->choices, text, value, error);
    if (field->word && g_ascii_strcasecmp(text, field->word->key) == 0) {
        *value = STK_WORD;
        return TRUE;
    }
    return parse_number(text, value, error) && stk_field_check_number(field, *value, error);
}

gboolean stk_field_from_text(const StkField *field, gpointer record, const char *text,
                             GError **error)
{
    if (!g_utf8_validate(text, -1, NULL) || has_control_character(text)) {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                            _("The text holds a character that is not printable."));
        return FALSE;
    }
    if (field->type == STK_FIELD_TEXT) {
        stk_set_text(G_STRUCT_MEMBER_P(record, field->offset), text);
        return TRUE;
    }
    if (field->type == STK_FIELD_POINTS)
        return set_points(G_STRUCT_MEMBER_P(record, field->offset), text, error);

    g_autofree char *bare = g_strstrip(g_strdup(text));
    double value = 0;
    if (!parse_scalar(field, bare, &value, error))
        return FALSE;
    stk_field_set_number(field, record, value);
    return TRUE;
}

gboolean stk_records_set(const gpointer *records, const char *key, const char *text, GError **error)
{
    g_autoptr(GString) keys = g_string_new(NULL);

    for (; *records; records++) {
        const StkRecordType *type = ((const StkRecord *)*records)->type;
        const StkField *field = stk_record_field(type, key);
        if (field && stk_field_from_text(field, *records, text, error))
            return TRUE;
        if (field) {
            g_prefix_error(error, "%s: ", key);
            return FALSE;
        }
        for (int i = 0; i < type->n_fields; i++)
            g_string_append_printf(keys, "%s%s", keys->len ? ", " : "", type->fields[i].key);
    }
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not one of: %s."), key, keys->str);
    return FALSE;
}

gboolean stk_records_assign(const gpointer *records, const char *assignment, GError **error)
{
    g_auto(GStrv) halves = g_strsplit(assignment, "=", 2);

    if (g_strv_length(halves) == 2)
        return stk_records_set(records, halves[0], halves[1], error);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not of the form KEY=VALUE."),
                assignment);
    return FALSE;
}
