#include "model/text.h"

#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <langinfo.h>
#include <math.h>
#include <string.h>

#define ABSENT "–"
#define LONGEST_WORD 64
#define FINEST_DECIMALS 5 /* ten watts */

/* Most numbers of a schedule have few decimals, and printing those needs no long arithmetic. */
static gboolean write_short_number(char *buffer, double value)
{
    double millionths = round(fabs(value) * 1e6);
    if (!(millionths < 1e15) || millionths / 1e6 != fabs(value) || (value != 0 && millionths < 100))
        return FALSE;
    char digits[16];
    int count = 0;
    for (gint64 rest = (gint64)millionths; rest > 0 || count < 7; rest /= 10)
        digits[count++] = (char)('0' + rest % 10);
    int last = 0;
    while (last < 6 && digits[last] == '0')
        last++;
    if (signbit(value))
        *buffer++ = '-';
    while (count-- > last) {
        if (count == 5)
            *buffer++ = '.';
        *buffer++ = digits[count];
    }
    *buffer = '\0';
    return TRUE;
}

char *stk_number_to_text(char buffer[G_ASCII_DTOSTR_BUF_SIZE], double value)
{
    static const char *const formats[] = {"%.15g", "%.16g"};

    if (write_short_number(buffer, value))
        return buffer;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(buffer, G_ASCII_DTOSTR_BUF_SIZE, formats[i], value);
        if (g_ascii_strtod(buffer, NULL) == value)
            return buffer;
    }
    return g_ascii_formatd(buffer, G_ASCII_DTOSTR_BUF_SIZE, "%.17g", value);
}

gboolean stk_number_from_text(const char *text, double *value)
{
    /* strtod alone would also take "nan", hexadecimal and leading space. */
    if (*text == '\0' || text[strspn(text, "0123456789+-.eE")] != '\0')
        return FALSE;

    char *end = NULL;
    double parsed = g_ascii_strtod(text, &end);
    if (*end != '\0' || !isfinite(parsed))
        return FALSE;
    *value = parsed;
    return TRUE;
}

void stk_find_translations(void)
{
    const char *folder = g_getenv("STOKER_LOCALE_DIR");

    bindtextdomain(GETTEXT_PACKAGE, folder && *folder ? folder : STK_LOCALE_DIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
}

char *stk_format_locale_number(double value, int decimals)
{
    if (isnan(value))
        return g_strdup(ABSENT);
    if (isinf(value))
        return g_strdup(value > 0 ? "∞" : "-∞");
    if (fabs(value) <= 0.5 * pow(10, -decimals))
        value = 0; /* never "-0.00" */

    char *text = g_strdup_printf("%'.*f", decimals, value);
    if (g_utf8_validate(text, -1, NULL))
        return text;
    g_autofree char *in_locale = text;
    text = g_locale_to_utf8(in_locale, -1, NULL, NULL, NULL);
    return text ? text : g_utf8_make_valid(in_locale, -1);
}

char *stk_format_number(double value, int decimals)
{
    g_autofree char *text = stk_format_locale_number(value, decimals);
    GString *grouped = g_string_new(text);

    if (!*nl_langinfo(THOUSEP) && *nl_langinfo(RADIXCHAR) == '.') {
        int sign = text[0] == '-';
        for (int place = (int)strspn(text + sign, "0123456789") - 3; place > 0; place -= 3)
            g_string_insert_c(grouped, sign + place, ',');
    }
    return g_string_free(grouped, FALSE);
}

static int without_trailing_zeros(double value, int decimals, int fewest)
{
    double scaled = round(value * pow(10, decimals));

    for (; decimals > fewest && fmod(scaled, 10) == 0; decimals--)
        scaled /= 10;
    return decimals;
}

int stk_quantity_decimals(double value, int usual)
{
    double size = fabs(value);

    /* Less than the rules can tell apart is the solver's rounding. */
    if (!(size >= STK_MW_TOLERANCE / 2) || size >= pow(10, 1 - usual))
        return usual;
    int three_digits = MIN(2 - (int)floor(log10(size)), FINEST_DECIMALS);
    return without_trailing_zeros(size, MAX(three_digits, usual), usual);
}

char *stk_format_quantity(double value, int usual_decimals)
{
    return stk_format_number(value, stk_quantity_decimals(value, usual_decimals));
}

char *stk_format_short(double value, int usual_decimals)
{
    int decimals = stk_quantity_decimals(value, usual_decimals);

    return stk_format_number(value, without_trailing_zeros(value, decimals, 0));
}

char *stk_format_power(double mw)
{
    if (isnan(mw))
        return g_strdup(ABSENT);

    double size = fabs(mw);
    g_autofree char *number = stk_format_short(mw, size >= 10 ? 1 : size >= 1 ? 2 : 3);
    return g_strdup_printf("%s MW", number);
}

char *stk_format_hours(double hours)
{
    g_autofree char *number = stk_format_number(hours, without_trailing_zeros(hours, 2, 0));
    return g_strdup_printf("%s h", number);
}

static gboolean goes_before_amount(const char *currency)
{
    gboolean is_symbol = g_utf8_strlen(currency, -1) == 1 &&
                         g_unichar_type(g_utf8_get_char(currency)) == G_UNICODE_CURRENCY_SYMBOL;
    return is_symbol && nl_langinfo(CRNCYSTR)[0] != '+';
}

char *stk_format_money(double value, int decimals, const char *currency)
{
    gboolean needs_cents = fabs(value) >= 0.005 && fabs(value) < 10;
    g_autofree char *number = stk_format_number(value, needs_cents ? MAX(decimals, 2) : decimals);

    if (isnan(value) || !currency || !*currency)
        return g_steal_pointer(&number);
    if (!goes_before_amount(currency))
        return g_strconcat(number, " ", currency, NULL);
    if (number[0] == '-')
        return g_strconcat("-", currency, number + 1, NULL);
    return g_strconcat(currency, number, NULL);
}

char *stk_format_percent(double share)
{
    if (isnan(share))
        return g_strdup(ABSENT);

    double size = fabs(100 * share);
    int decimals = size >= 100 ? 0 : size >= 10 ? 1 : 2;
    if (size > 0 && size < 0.1)
        decimals = MIN(5, 1 - (int)floor(log10(size)));
    g_autofree char *number = stk_format_short(100 * share, decimals);
    /* Translators: a percentage. */
    return g_strdup_printf(_("%s%%"), number);
}

char *stk_format_seconds(double seconds)
{
    if (!isfinite(seconds))
        return g_strdup(ABSENT);
    if (seconds >= 120 && seconds < G_MAXINT) {
        int whole = (int)round(seconds);
        return g_strdup_printf("%d min %d s", whole / 60, whole % 60);
    }
    g_autofree char *number = stk_format_number(seconds, seconds < 10 ? 2 : 1);
    return g_strdup_printf("%s s", number);
}

/* Insertions, deletions, changes and swaps of neighbours, whatever the letter case. */
static int edit_distance(const char *a, int n, const char *b, int m)
{
    int rows[3][LONGEST_WORD + 1] = {{0}};

    for (int j = 0; j <= m; j++)
        rows[0][j] = j;
    for (int i = 1; i <= n; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (int j = 1; j <= m; j++) {
            int change = g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]);
            row[j] = MIN(MIN(above[j], row[j - 1]) + 1, above[j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[n % 3][m];
}

const char *stk_nearest_word(const char *word, const char *const *candidates)
{
    int length = (int)strnlen(word, LONGEST_WORD);
    int nearest_distance = MAX(2, length / 3 + 1) + (length > 4);
    const char *nearest = NULL;

    for (; length > 0 && *candidates; candidates++) {
        int other = (int)strnlen(*candidates, LONGEST_WORD);
        int distance = edit_distance(word, length, *candidates, other);
        /* The beginning of a name, such as "startup", is as near as a slip of the finger. */
        if (length >= 4 && g_ascii_strncasecmp(word, *candidates, (gsize)length) == 0)
            distance = MIN(distance, 2);
        if (distance < nearest_distance) {
            nearest_distance = distance;
            nearest = *candidates;
        }
    }
    return nearest;
}
