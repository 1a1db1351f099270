#include "io/table/numbers.h"

#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "model/text.h"

#include <locale.h>
#include <math.h>

#define MAX_LENGTH 80

/* Reduces the text to ASCII digits, signs, marks and brackets, with ' for any kind of space. */
static gboolean simplify(const char *text, char plain[MAX_LENGTH + 1])
{
    int n = 0;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar c = (guchar)*at < 0x80 ? (guchar)*at : g_utf8_get_char_validated(at, -1);
        if (n == MAX_LENGTH || (gint32)c < 0)
            return FALSE;
        if (c >= 0xFF01 && c <= 0xFF5E) /* full-width forms */
            c -= 0xFF01 - '!';
        if (c < 0x80 && (g_ascii_isdigit(c) || strchr(".,+-eE()'", (int)c)))
            plain[n++] = (char)c;
        else if (c == 0x2212 || c == 0x2013 || c == 0x2010 || c == 0x2011)
            plain[n++] = '-';
        else if (c == 0x2019 || stk_space_length(at) > 0 ||
                 g_unichar_type(c) == G_UNICODE_CURRENCY_SYMBOL)
            plain[n++] = '\'';
        else if (g_unichar_isdigit(c))
            plain[n++] = (char)('0' + g_unichar_digit_value(c));
        else
            return FALSE;
    }
    plain[n] = '\0';
    return TRUE;
}

static char *strip_spaces(char *text)
{
    text += strspn(text, "'");
    for (gsize n = strlen(text); n > 0 && text[n - 1] == '\''; n--)
        text[n - 1] = '\0';
    return text;
}

/* Takes off a sign in front or behind, or an accountant's brackets. */
static char *strip_sign(char *text, gboolean *negative)
{
    text = strip_spaces(text);
    gsize n = strlen(text);
    if (n < 2)
        return text;
    gboolean bracketed = text[0] == '(' && text[n - 1] == ')';
    *negative = bracketed || text[0] == '-' || text[n - 1] == '-';
    if (bracketed || (text[n - 1] == '-' && text[0] != '-' && text[0] != '+'))
        text[n - 1] = '\0';
    return strip_spaces(text + (bracketed || text[0] == '-' || text[0] == '+'));
}

/* Thousands come in threes, though India puts twos before the last three. */
static const char *read_whole_part(const char *at, char decimal, char **out)
{
    char group = 0;
    for (gboolean first = TRUE;; first = FALSE, at++) {
        gsize n = strspn(at, "0123456789");
        char next = at[n];
        gboolean more = next != decimal && (next == '.' || next == ',' || next == '\'');
        if (first ? more && (n < 1 || n > 3 || *at == '0')
                  : n != 3 && !(more && n == 2 && group == ','))
            return NULL;
        memcpy(*out, at, n);
        *out += n;
        at += n;
        if (!more)
            return at;
        if (group && next != group)
            return NULL;
        group = next;
    }
}

static gboolean read_with_mark(const char *text, char decimal, double *value)
{
    char clean[MAX_LENGTH + 1], *out = clean, *end = NULL;
    const char *at = read_whole_part(text, decimal, &out);
    if (!at || (out == clean && *at != decimal) || strchr(at, decimal == '.' ? ',' : '.'))
        return FALSE;
    g_strlcpy(out, at, clean + sizeof clean - out);
    if (*at == decimal)
        *out = '.';
    *value = g_ascii_strtod(clean, &end);
    return end > clean && !*end && isfinite(*value);
}

gboolean stk_spell_number(const char *text, StkSpelling *spelling)
{
    char plain[MAX_LENGTH + 1];
    gboolean negative = FALSE;
    if (!simplify(text, plain))
        return FALSE;
    const char *digits = strip_sign(plain, &negative), *mark = strpbrk(digits, ".,");

    double point = 0, comma = 0;
    gboolean by_point = read_with_mark(digits, '.', &point);
    gboolean by_comma = mark && read_with_mark(digits, ',', &comma);
    if (!by_point && !by_comma)
        return FALSE;
    double sign = negative ? -1 : 1;
    *spelling = (StkSpelling){
        .with_point = sign * (by_point ? point : comma),
        .with_comma = sign * (by_comma ? comma : point),
    };
    /* Nobody writes thousands marks before an exponent. */
    if (by_point && by_comma && strpbrk(digits, "eE")) {
        by_point = *mark == '.';
        by_comma = !by_point;
        spelling->with_point = spelling->with_comma = sign * (by_point ? point : comma);
    }
    if (by_point && by_comma)
        spelling->doubtful = *mark;
    else if (mark)
        spelling->proves = by_point ? STK_DECIMAL_POINT : STK_DECIMAL_COMMA;
    return TRUE;
}

static gboolean fail_as_ambiguous(const char *text, const StkSpelling *spelling, GError **error)
{
    char small[G_ASCII_DTOSTR_BUF_SIZE];
    double large = spelling->doubtful == ',' ? spelling->with_point : spelling->with_comma;
    return STK_FAIL(error, STK_ERROR_AMBIGUOUS,
                    _("“%s” is ambiguous: it is %s if that is a thousands mark, and a thousand "
                      "times less if it is a decimal mark. Choose the decimal mark."),
                    text, stk_number_to_text(small, large));
}

gboolean stk_parse_number(const char *text, StkDecimalMark mark, double *value, GError **error)
{
    StkSpelling spelling;
    if (!stk_spell_number(text, &spelling)) {
        g_autofree char *excerpt = stk_excerpt(text);
        return STK_BAD_INPUT(error, _("“%s” is not a number."), excerpt);
    }
    if (spelling.doubtful == ',' && mark == STK_DECIMAL_DETECT)
        return fail_as_ambiguous(text, &spelling, error);
    *value = mark == STK_DECIMAL_COMMA ? spelling.with_comma : spelling.with_point;
    return TRUE;
}

gboolean stk_text_is_missing(const char *text)
{
    return !*text ||
           (!g_ascii_isdigit(*text) && stk_word_in(text, "-|--|–|—|n/a|na|n.a.|n/e|null|k.a."));
}

StkDecimalMark stk_locale_decimal_mark(void)
{
    return *localeconv()->decimal_point == ',' ? STK_DECIMAL_COMMA : STK_DECIMAL_POINT;
}

StkDecimalMark stk_table_decimal_mark(const StkTable *table)
{
    int votes[3] = {0};
    for (int row = 0; row < stk_table_n_rows(table); row++) {
        for (int column = 0; column < stk_table_row_length(table, row); column++) {
            const char *text = stk_table_cell(table, row, column);
            StkSpelling spelling;
            if (stk_table_cell_kind(table, row, column) == STK_CELL_TYPED && strpbrk(text, ".,") &&
                stk_spell_number(text, &spelling))
                votes[spelling.proves]++;
        }
        /* So many to none is proof enough, and spares reading a whole year. */
        if (ABS(votes[STK_DECIMAL_POINT] - votes[STK_DECIMAL_COMMA]) > 1000)
            break;
    }
    /* A stray "v1.2" or "3.1" in a title does not outweigh a table of the other kind. */
    if (votes[STK_DECIMAL_POINT] > 10 * votes[STK_DECIMAL_COMMA])
        return STK_DECIMAL_POINT;
    return votes[STK_DECIMAL_COMMA] > 10 * votes[STK_DECIMAL_POINT] ? STK_DECIMAL_COMMA
                                                                    : STK_DECIMAL_DETECT;
}

StkDecimalMark stk_table_choose_mark(const StkTable *table, const StkReadOptions *options)
{
    if (options && options->decimal_mark != STK_DECIMAL_DETECT)
        return options->decimal_mark;
    return stk_table_decimal_mark(table);
}

gboolean stk_table_cell_mark(const StkTable *table, int row, int column, StkDecimalMark *mark,
                             GError **error)
{
    const char *text = stk_table_cell(table, row, column);
    StkSpelling spelling;
    if (!stk_table_check_cell(table, row, column, error))
        return FALSE;
    if (stk_table_cell_kind(table, row, column) == STK_CELL_NUMBER)
        *mark = STK_DECIMAL_POINT;
    if (*mark == STK_DECIMAL_DETECT && table->separator && table->separator != ',' &&
        stk_spell_number(text, &spelling) && spelling.doubtful)
        return fail_as_ambiguous(text, &spelling, error);
    return TRUE;
}

gboolean stk_table_number(const StkTable *table, int row, int column, StkDecimalMark mark,
                          double *value, GError **error)
{
    return stk_table_cell_mark(table, row, column, &mark, error) &&
           stk_parse_number(stk_table_cell(table, row, column), mark, value, error);
}

gboolean stk_table_has_number(const StkTable *table, int row, int column)
{
    return stk_spell_number(stk_table_cell(table, row, column), &(StkSpelling){0});
}

gboolean stk_has_values(const double *values, int count)
{
    for (int i = 0; values && i < count; i++)
        if (!isnan(values[i]))
            return TRUE;
    return FALSE;
}

int stk_compare_int64(gconstpointer a, gconstpointer b)
{
    return (*(const gint64 *)a > *(const gint64 *)b) - (*(const gint64 *)a < *(const gint64 *)b);
}
