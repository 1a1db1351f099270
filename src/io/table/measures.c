#include "io/table/measures.h"

#include "io/table/measure-words.h"
#include "io/text/words.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define LONGEST_MEASURE 80
#define GJ_PER_MWH 3.6

typedef struct {
    StkQuantity *whole;
    StkQuantity last; /* the word before, which a power or "th" changes */
    int sign;         /* -1 below the stroke */
    int outer_sign;   /* at the opening bracket */
    int n_words, n_multiples;
    gboolean has_year, is_unfinished, says_more;
} Parser;

static void multiply(StkQuantity *whole, const StkQuantity *part, int power)
{
    whole->scale *= pow(part->scale, power);
    for (int base = 0; base < STK_N_BASES; base++)
        whole->powers[base] += part->powers[base] * power;
    whole->freezing_point += part->freezing_point;
    whole->fuel_size = part->fuel_size > 0 ? part->fuel_size : whole->fuel_size;
    whole->currency = part->currency ? part->currency : whole->currency;
    whole->heating_value = MAX(whole->heating_value, part->heating_value);
    whole->is_share |= part->is_share;
    whole->is_apparent |= part->is_apparent;
    whole->is_yearly |= part->is_yearly;
}

static const StkQuantity thermal = {
    GJ_PER_MWH, {[STK_BASE_ENERGY] = -1, [STK_BASE_HEAT] = 1}, .fuel_size = GJ_PER_MWH};

static void take_word(Parser *parser, const StkMeasureWord *word)
{
    parser->is_unfinished = word->role == STK_WORD_PER || word->role == STK_WORD_LINK;
    /* "MW max" and "MW start" say what is measured, and are more than a measure. */
    parser->says_more |=
        word->role == STK_WORD_BASIS && parser->sign > 0 && !parser->whole->is_share;
    if (word->role == STK_WORD_PER) {
        parser->sign = -parser->outer_sign;
    } else if (word->role == STK_WORD_THERMAL) {
        if (parser->last.powers[STK_BASE_ENERGY])
            multiply(parser->whole, &thermal, parser->sign);
    } else if (word->measure.powers[STK_BASE_MONEY] && parser->last.powers[STK_BASE_MONEY] &&
               stk_currencies_agree(word->measure.currency, parser->last.currency)) {
        /* "US$ cents" is money once. */
        StkQuantity part = {word->measure.scale, .currency = word->measure.currency};
        multiply(parser->whole, &part, parser->sign);
    } else {
        multiply(parser->whole, &word->measure, parser->sign);
    }
    parser->n_words += word->role == STK_WORD_PLAIN;
    parser->n_multiples += word->role == STK_WORD_MULTIPLE;
    parser->last = word->role == STK_WORD_PLAIN ? word->measure : (StkQuantity){1};
}

/* A letter that means one thing or another by its neighbours. */
static const char *spell_out(const Parser *parser, const char *at)
{
    if (!g_ascii_isalpha(*at) || g_ascii_isalnum(at[1]) || at[1] == '^' || at[1] == '.' ||
        g_unichar_islower(g_utf8_get_char(at + 1)))
        return NULL;
    const char *next = at + 1 + strspn(at + 1, " _");
    gboolean leads = *next == '/' || g_str_has_prefix(next, "per");
    switch (*at) {
    case 'c':
        if (at[1] == '$')
            return NULL;
        return leads || g_str_has_prefix(next, "€") ? "cent" : "°c";
    case 'p':
        return leads ? "pence" : NULL;
    case 'r':
        return leads || (*next && *next != '$') ? "¤" : NULL;
    case 'k':
        return parser->sign < 0 && !*next ? "°c" : NULL;
    case 'm':
        return parser->sign > 0 && (*next || parser->last.powers[STK_BASE_MONEY]) ? "million"
                                                                                  : "min";
    default:
        return NULL;
    }
}

/* A power as in "MW^2", a factor as in "15 min" or "10^6 Btu", or the year of a currency. */
static gboolean take_number(Parser *parser, const char **at, gboolean follows_word)
{
    char *end = NULL;
    gboolean raised = **at == '^';
    double number = g_ascii_strtod(*at + raised, &end);
    if (end == *at + raised || !isfinite(number))
        return FALSE;
    if (raised || (follows_word && (number == 2 || number == -1))) {
        if (number != 2 && number != -1)
            return FALSE;
        multiply(parser->whole, &parser->last, parser->sign * ((int)number - 1));
    } else if (number >= 1990 && number < 2100) {
        parser->has_year = TRUE;
    } else {
        if (*end == '^')
            number = pow(number, g_ascii_strtod(end + 1, &end));
        else if (number == 103 || number == 106) /* raised digits, which NFKC has lowered */
            number = pow(10, number - 100);
        if (number < 1e-12 || number > 1e12 || (follows_word && number < 1000))
            return FALSE;
        parser->whole->scale *= pow(number, parser->sign);
        parser->n_multiples += number == 1e3 || number == 1e6;
    }
    parser->is_unfinished &= parser->sign < 0;
    *at = end;
    return TRUE;
}

/* In lower case, with the words that depend on letter case or on the currency replaced. */
static char *spell_plainly(const char *text)
{
    static const char *const south_asian[] = {"rs",  "rs.", "₹",     "inr",
                                              "pkr", "tk",  "paise", "paisa"};
    g_autoptr(GString) cased = g_string_new(text);
    g_string_replace(cased, "GBp", "pence", 0);
    g_string_replace(cased, "分/", "cent/", 0);  /* a fen, and elsewhere a minute */
    g_string_replace(cased, "/MT", "/t", 0);     /* a metric tonne, where Mt is a million */
    g_string_replace(cased, _("money"), "¤", 0); /* as the window's headings have it */
    char *lower = g_utf8_strdown(cased->str, -1);
    /* There, a price for a "unit" is for a kWh. */
    for (gsize i = 0; g_str_has_suffix(lower, "/unit") && i < G_N_ELEMENTS(south_asian); i++)
        if (g_str_has_prefix(lower, south_asian[i]) && lower[strlen(south_asian[i])] == '/')
            g_strlcpy(strrchr(lower, '/'), "/kwh", sizeof "/kwh");
    return lower;
}

gboolean stk_measure_parse(const char *text, StkQuantity *measure)
{
    *measure = (StkQuantity){1};
    g_autofree char *normal = strnlen(text, LONGEST_MEASURE) < LONGEST_MEASURE
                                  ? g_utf8_normalize(text, -1, G_NORMALIZE_NFKC)
                                  : NULL;
    /* "Rm" is a million rand, or a ringgit. */
    if (!normal || (g_str_has_prefix(normal, "Rm") && !g_ascii_isalpha(normal[2])))
        return FALSE;
    g_autofree char *lower = spell_plainly(normal);
    Parser parser = {measure, {1}, 1, 1};
    gboolean follows_word = FALSE;
    for (const char *at = lower; *at;) {
        StkMeasureWord word;
        const char *spelt = spell_out(&parser, at);
        gunichar c = g_utf8_get_char(at);
        if (stk_measure_word_read(spelt ? &spelt : &at, &word)) {
            at += spelt != NULL;
            take_word(&parser, &word);
            follows_word = word.role == STK_WORD_PLAIN;
        } else if (g_ascii_isdigit(*at) || c == '^' ||
                   (follows_word && c == '-' && at[1] == '1' && !g_ascii_isdigit(at[2]))) {
            if (!take_number(&parser, &at, follows_word))
                return FALSE;
            follows_word = FALSE;
        } else if (c == 0xB7 || c == 0x22C5 || (c < 0x80 && strchr(" \t\r\n*-_.,()[]", (int)c))) {
            if (c == '(' || c == ')')
                parser.outer_sign = c == '(' ? parser.sign : 1;
            follows_word = FALSE;
            at = g_utf8_next_char(at);
        } else {
            return FALSE;
        }
    }
    return parser.n_words + parser.n_multiples > 0 && !parser.is_unfinished && !parser.says_more &&
           (!parser.has_year || measure->powers[STK_BASE_MONEY]) && isnormal(measure->scale);
}

static gboolean is_like(const StkQuantity *a, const StkQuantity *b)
{
    return memcmp(a->powers, b->powers, sizeof a->powers) == 0;
}

static StkQuantity times(StkQuantity measure, const StkQuantity *factor, int power)
{
    multiply(&measure, factor, power);
    return measure;
}

/* Takes off the noise of multiplying powers of ten. */
static double tidy(double scale)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.15g", scale), NULL);
}

static gboolean fit(StkQuantity from, const StkQuantity *to, StkConversion *conversion)
{
    int fuel = to->powers[STK_BASE_HEAT];
    StkBase base = fuel ? STK_BASE_HEAT : STK_BASE_MONEY;
    if (fuel && !from.powers[STK_BASE_HEAT]) {
        if (from.powers[STK_BASE_MASS] == fuel || from.powers[STK_BASE_VOLUME] == fuel) {
            base = from.powers[STK_BASE_MASS] == fuel ? STK_BASE_MASS : STK_BASE_VOLUME;
            from.powers[STK_BASE_HEAT] = from.powers[base];
            from.powers[base] = 0;
        } else if (!from.is_share) {
            multiply(&from, &thermal, fuel);
        }
    }
    if (!is_like(&from, to))
        return FALSE;
    conversion->scale = tidy(from.scale / to->scale);
    conversion->fuel = base;
    conversion->fuel_size = fuel ? from.fuel_size : 0;
    if (to->powers[STK_BASE_DEGREE] == 1)
        conversion->offset = -from.freezing_point;
    return TRUE;
}

/* People leave out the hour of a ramp, a price or a cost, or name only the currency. */
static gboolean fit_loosely(const StkQuantity *from, const StkQuantity *to,
                            StkConversion *conversion)
{
    static const StkQuantity hour = {1, {[STK_BASE_TIME] = 1}}, money = {1, {[STK_BASE_MONEY] = 1}},
                             number = {1};
    gboolean is_money = to->powers[STK_BASE_MONEY] != 0, is_fuel = to->powers[STK_BASE_HEAT] > 0;
    if (to->powers[STK_BASE_TIME] == -2 || (is_fuel && to->powers[STK_BASE_TIME] == -1))
        return fit(times(*from, &hour, -1), to, conversion);
    if (!is_money && !is_fuel)
        return FALSE;
    if (is_money &&
        (is_like(from, &money) || (is_like(from, &number) && !from->is_share && from->scale > 1))) {
        conversion->scale = from->scale;
        return TRUE;
    }
    return to->powers[STK_BASE_ENERGY] < 0 && (is_money || from->powers[STK_BASE_HEAT] > 0) &&
           (fit(times(*from, &hour, -1), to, conversion) ||
            (to->powers[STK_BASE_ENERGY] == -2 && fit(times(*from, &hour, 1), to, conversion)));
}

gboolean stk_measure_convert(const StkQuantity *from, const char *to, double step_minutes,
                             StkConversion *conversion)
{
    static const StkQuantity megawatt = {1, {[STK_BASE_ENERGY] = 1, [STK_BASE_TIME] = -1}},
                             emission = {1, {[STK_BASE_MASS] = 1, [STK_BASE_ENERGY] = -1}},
                             per_fuel = {1, {[STK_BASE_MASS] = 1, [STK_BASE_HEAT] = -1}};
    StkQuantity step = {step_minutes / 60, {[STK_BASE_TIME] = 1}}, given = *from, wanted = {1};
    *conversion = (StkConversion){1, .uses_step = from->powers[STK_BASE_PERIOD] != 0};
    if ((to && *to && !stk_measure_parse(to, &wanted)) || (conversion->uses_step && !step.scale))
        return FALSE;
    multiply(&given, &step, given.powers[STK_BASE_PERIOD]);
    given.powers[STK_BASE_PERIOD] = 0;
    /* In "Rs per unit", the unit is a kWh to some and a generator to others. */
    if (given.is_share && given.powers[STK_BASE_MONEY])
        return FALSE;
    /* "Per MWh" */
    if (wanted.powers[STK_BASE_MONEY] && !given.powers[STK_BASE_MONEY] && !given.is_share) {
        gboolean only_divides = FALSE;
        for (int base = 0; base < STK_N_BASES; base++)
            only_divides |= given.powers[base] < 0;
        only_divides &= given.powers[STK_BASE_ENERGY] <= 0 && given.powers[STK_BASE_HEAT] <= 0 &&
                        given.powers[STK_BASE_MASS] <= 0 && given.powers[STK_BASE_VOLUME] <= 0;
        given.powers[STK_BASE_MONEY] = only_divides;
    }
    if (fit(given, &wanted, conversion))
        return TRUE;
    conversion->is_loose = fit_loosely(&given, &wanted, conversion);
    if (conversion->is_loose)
        return TRUE;
    if (step.scale > 0 && wanted.powers[STK_BASE_TIME] == -1 && !wanted.powers[STK_BASE_MONEY] &&
        !given.is_share && fit(times(given, &step, -1), &wanted, conversion)) {
        conversion->uses_step = conversion->is_amount = true;
        return TRUE;
    }
    if (is_like(&wanted, &emission) && is_like(&given, &per_fuel)) {
        conversion->per = STK_PER_FUEL;
        return fit(given, &per_fuel, conversion);
    }
    /* A cost per kW and year is owed whether the unit runs or not. */
    conversion->per = STK_PER_CAPACITY;
    return !given.is_yearly && (given.is_share || !is_like(&wanted, &megawatt)) &&
           wanted.powers[STK_BASE_ENERGY] >= 0 && to && *to &&
           fit(times(given, &megawatt, 1), &wanted, conversion);
}

double stk_apply_scale(double value, double scale)
{
    double divisor = round(1 / scale);
    return scale < 1 && fabs(divisor * scale - 1) < 1e-13 ? value / divisor : value * scale;
}

double stk_convert(double value, const StkConversion *conversion)
{
    return stk_apply_scale(value + conversion->offset, conversion->scale);
}

gboolean stk_is_measure(const char *text)
{
    gboolean bracketed = (*text == '(' || *text == '[') && !g_ascii_isdigit(text[1]) &&
                         strchr(")]", text[strlen(text) - 1]);
    /* Words that are more often a heading or a name, and cells that are values. */
    if (!bracketed && (g_ascii_isdigit(*text) ||
                       stk_word_in(text, "a|y|f|c|t|m|k|day|week|month|year|period|interval|step|"
                                         "tag|jahr|monat|stunde|hora|heure|dia|día|jour|share")))
        return FALSE;
    return bracketed || g_str_equal(text, "-") || stk_measure_parse(text, &(StkQuantity){0});
}

/* The longest run of last words that is a measure. */
static const char *trailing_measure(const char *heading)
{
    for (const char *at = heading; *at; at++)
        /* "P min" is a minimum and not minutes. */
        if (at > heading && strchr(" _,", at[-1]) && !stk_word_in(at, "min") && stk_is_measure(at))
            return at;
    return NULL;
}

char *stk_heading_measure(const char *heading)
{
    const char *open = strpbrk(heading, "([");
    return open ? g_strndup(open + 1, strcspn(open + 1, ")]"))
                : g_strdup(trailing_measure(heading));
}

gboolean stk_measure_in_heading(const char *heading, StkQuantity *measure)
{
    g_autofree char *plain = g_utf8_normalize(heading, -1, G_NORMALIZE_NFKC);
    for (const char *open = plain; open && (open = strpbrk(open, "([")); open++) {
        g_autofree char *inside = g_strndup(open + 1, strcspn(open + 1, ")]"));
        if (stk_measure_parse(inside, measure))
            return TRUE;
    }
    const char *last = plain ? trailing_measure(plain) : NULL;
    return last && stk_measure_parse(last, measure);
}
