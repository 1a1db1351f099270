/* What a market file's values are, and in which measure. */
#include "io/market/market-private.h"

#include "io/fail.h"
#include "io/table/headers.h"
#include "io/text/words.h"

#define PRICE_WORDS                                                                                \
    "price|prices|preis|precio|prix|prezzo|preço|pris|prijs|cena|fiyat|lmp|lbmp|rrp|spp|smp|mcp|" \
    "eur|usd|gbp"
#define CENT_WORDS "ct|c|cent|cents|p|pence|öre|øre|ore|snt|sen|paise|paisa"
#define MEASURE_HEADINGS                                                                           \
    "unit|units|uom|measure|valueunits|unitofmeasure|einheit|unidad|unité|unite"
#define PLAIN_WORDS "average|avg|mean|actual|forecast|total|hourly|per"
#define MOST_TITLE_CELLS 40

const StkChoice stk_measure_choices[] = {
    {"as-is", N_("MW, or price per MWh")},
    {"kw", N_("kW")},
    {"gw", N_("GW")},
    {"mwh", N_("MWh per period")},
    {"kwh", N_("kWh per period")},
    {"gwh", N_("GWh per period")},
    {"per-kwh", N_("Price per kWh")},
    {"cents-per-kwh", N_("Cents per kWh")},
    {NULL},
};

static gboolean is_price(StkSeries series)
{
    return series == STK_SERIES_PRICE || series == STK_SERIES_RESERVE_PRICE;
}

/* The series that a measure can be of; -1 if none. */
static int convert(const char *measure, double minutes, StkConversion *conversion)
{
    static const char *const spellings[][2] = {
        {"as-is", "MW"}, {"per-kwh", "¤/kWh"}, {"cents-per-kwh", "cent/kWh"}};
    for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++)
        measure = g_str_equal(measure, spellings[i][0]) ? spellings[i][1] : measure;
    StkQuantity quantity;
    /* To some these are monetary units, and in India they are GWh. */
    if (g_str_equal(measure, "MU") || !stk_measure_parse(measure, &quantity))
        return -1;
    int money = quantity.powers[STK_BASE_MONEY], energy = quantity.powers[STK_BASE_ENERGY];
    /* "Cents" alone does not say for how much energy. */
    if (money && !energy && quantity.scale != 1)
        return -1;
    StkSeries series = money || energy < 0                ? STK_SERIES_PRICE
                       : quantity.powers[STK_BASE_DEGREE] ? STK_SERIES_TEMPERATURE
                                                          : STK_SERIES_DEMAND;
    return stk_measure_convert(&quantity, stk_series_fields[series].measure, minutes, conversion) &&
                   conversion->per == STK_PER_NOTHING
               ? (int)series
               : -1;
}

gboolean stk_market_conversion(const char *measure, double minutes, StkConversion *conversion)
{
    return convert(measure, minutes, conversion) >= 0;
}

static int series_of_measure(const char *measure)
{
    return convert(measure, 60, &(StkConversion){0});
}

/* The first text in brackets that is a measure of a series, else one that is of something else. */
static char *measure_in_brackets(const char *heading, gboolean of_series)
{
    for (const char *open = heading; (open = strpbrk(open, "([")); open++) {
        g_autofree char *inside = g_strstrip(g_strndup(open + 1, strcspn(open + 1, ")]")));
        StkQuantity quantity;
        /* "(15 min)" or "(hourly)" is the step. */
        if (of_series
                ? series_of_measure(inside) >= 0
                : stk_measure_parse(inside, &quantity) && quantity.powers[STK_BASE_TIME] <= 0 &&
                      !quantity.powers[STK_BASE_PERIOD] &&
                      g_utf8_strlen(inside, -1) > (*inside != '%'))
            return g_steal_pointer(&inside);
    }
    return NULL;
}

/* As in "load_kw", "GrossConsumptionMWh", "MW平均" or "price in ct per kWh". Only the watts and
 * what touches them count, since "hourly MW" is no product. */
static char *measure_among_words(const char *heading, StkSeries series)
{
    g_autoptr(GRegex) watts =
        g_regex_new("(/|per[ _]?)?((?:万|千|百万|[тТ]ыс\\. "
                    "?)?(?:(?<![A-Za-z])(?i:[kmgt]wh?|(?:kilo|mega|giga)watts?(?:[ -]?hours?)?)|"
                    "(?<=[a-z])[kMGT]Wh?|[кМГ]Вт(?:.?ч)?)(?:/h)?)(?![A-Za-z])",
                    0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(watts, heading, 0, &match))
        return NULL;
    g_autofree char *stroke = g_match_info_fetch(match, 1), *measure = g_match_info_fetch(match, 2);
    if (!*stroke && !is_price(series))
        return g_steal_pointer(&measure);
    gboolean in_cents = stk_has_word(heading, CENT_WORDS) || strstr(heading, "¢");
    return g_strconcat(in_cents && g_ascii_tolower(*measure) == 'k' ? "cent/" : "¤/", measure,
                       NULL);
}

/* Where a heading clearly names a multiple, as in "Load x1000 MW"; NULL if it does not. */
static const char *find_multiple(const char *heading)
{
    g_autoptr(GRegex) multiples = g_regex_new("(?i:\\b(thousands?|millions?|lakhs?|crores?)\\b)|("
                                              "\\bx|×) ?1,?000\\b|(?<=\\bin )1,?000\\b|'000|"
                                              "\\bk([€$£]|EUR|USD|GBP)",
                                              0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    int start = 0;
    return g_regex_match(multiples, heading, 0, &match) &&
                   g_match_info_fetch_pos(match, 0, &start, NULL)
               ? heading + start
               : NULL;
}

char *stk_market_measure_in(const char *heading, StkSeries series)
{
    g_autofree char *plain = g_utf8_normalize(heading, -1, G_NORMALIZE_NFKC);
    if (!plain)
        return NULL;
    /* A letter that a wrong encoding has lost may have been a multiple. */
    if (strstr(plain, "\uFFFDkW") || strstr(plain, "\uFFFDMW"))
        return g_steal_pointer(&plain);
    g_autofree char *bracketed = measure_in_brackets(plain, TRUE);
    int kind = bracketed ? series_of_measure(bracketed) : -1;
    /* "Price (EUR)" may have its "per kWh" elsewhere, and "Price (MWh)" is no energy. */
    if (kind >= 0 && (kind != STK_SERIES_DEMAND || !is_price(series)) &&
        (kind != STK_SERIES_PRICE || strpbrk(bracketed, "/wW")))
        return g_steal_pointer(&bracketed);
    if (stk_is_measure(plain) && strchr(plain, '/') && series_of_measure(plain) >= 0)
        return g_steal_pointer(&plain);
    const char *multiple = find_multiple(plain);
    if (multiple && !bracketed && series_of_measure(multiple) >= 0)
        return g_strdup(multiple);
    char *among_words = measure_among_words(plain, series);
    if (among_words || bracketed)
        return among_words ? among_words : g_steal_pointer(&bracketed);
    if (strstr(plain, "°F") ||
        (series == STK_SERIES_TEMPERATURE && stk_has_word(plain, "f|degf|fahrenheit")))
        return g_strdup("°F");
    return measure_in_brackets(plain, FALSE);
}

char *stk_market_unread_measure(const char *heading)
{
    g_auto(GStrv) pieces = g_strsplit_set(heading, "()[],;", MOST_TITLE_CELLS);
    for (int i = 1; pieces[0] && pieces[i]; i++) {
        g_autofree char *watts = measure_among_words(g_strstrip(pieces[i]), STK_SERIES_DEMAND);
        /* One word before the stroke is just a currency, known or not. */
        gboolean has_words = strcspn(pieces[i], " ") < strcspn(pieces[i], "/") &&
                             !stk_has_word(pieces[i], PLAIN_WORDS);
        if (watts && has_words && !stk_measure_parse(pieces[i], &(StkQuantity){0}))
            return g_strdup(pieces[i]);
    }
    g_autofree char *read = stk_market_measure_in(heading, STK_SERIES_DEMAND);
    g_autofree char *prefixed = read ? g_strconcat("in ", read, NULL) : NULL;
    return find_multiple(heading) && !(read && find_multiple(prefixed)) ? g_strdup(heading) : NULL;
}

StkSeries stk_market_series_in(const char *heading)
{
    int series = stk_match_series(heading);
    if (series >= 0)
        return series;
    g_autofree char *measure = stk_market_measure_in(heading, STK_SERIES_DEMAND);
    series = measure ? series_of_measure(measure) : -1;
    gboolean named = strchr(heading, '$') || strstr(heading, "€") || strstr(heading, "£") ||
                     stk_has_word(heading, PRICE_WORDS);
    /* "Price-sensitive load (MW)" */
    if (series == STK_SERIES_PRICE || (named && !stk_has_word(heading, "load|demand|volume")))
        return stk_has_word(heading, "reserve|spinning") ? STK_SERIES_RESERVE_PRICE
                                                         : STK_SERIES_PRICE;
    return series == STK_SERIES_TEMPERATURE || stk_has_word(heading, "temperature|temperatur|temp")
               ? STK_SERIES_TEMPERATURE
               : STK_SERIES_DEMAND;
}

static gboolean same_conversion(const char *a, const char *b)
{
    StkConversion first, second;
    int series = convert(a, 15, &first), other = convert(b, 15, &second);
    return series >= 0 && other >= 0 && first.scale == second.scale &&
           first.offset == second.offset && first.is_amount == second.is_amount &&
           (series == other || first.scale == 1);
}

/* The row after `row` among those above the headings and the notes at the very end. */
static int next_line_of_text(const StkMarketLayout *layout, const StkTable *table, int row)
{
    if (row + 1 != CLAMP(layout->header_row, 0, MOST_TITLE_CELLS))
        return row + 1;
    int first = stk_table_n_rows(table);
    while (first > MAX(layout->first_row + 1, stk_table_n_rows(table) - MOST_TITLE_CELLS) &&
           stk_table_row_length(table, first - 1) <= 1)
        first--;
    return MAX(first, row + 1);
}

/* The one that the title or a footnote gives for such a series, or both if they give two. */
static char *measure_in_title(const StkMarketLayout *layout, const StkTable *table,
                              StkSeries series)
{
    g_autofree char *found = NULL;
    for (int row = next_line_of_text(layout, table, -1); row < stk_table_n_rows(table);
         row = next_line_of_text(layout, table, row)) {
        /* A title is short; a full row belongs to the headings or to another table. */
        int filled = 0;
        for (int c = 0; c < stk_table_row_length(table, row); c++)
            filled += *stk_table_cell(table, row, c) != '\0';
        for (int c = 0; filled <= MAX(2, layout->n_columns / 2) &&
                        c < MIN(stk_table_row_length(table, row), MOST_TITLE_CELLS);
             c++) {
            const char *text = stk_table_cell(table, row, c);
            /* "Total: 12 GWh" is a figure of its own. */
            if (g_regex_match_simple("[0-9] *[kMGT]W", text, G_REGEX_CASELESS, 0) ||
                (c > 0 && g_ascii_isdigit(*stk_table_cell(table, row, c - 1))) ||
                g_ascii_isdigit(*stk_table_cell(table, row, c + 1)))
                continue;
            g_autofree char *measure = stk_market_measure_in(text, STK_SERIES_DEMAND);
            int kind = measure ? series_of_measure(measure) : -1;
            if (kind < 0 || (is_price(series) && kind != STK_SERIES_PRICE) ||
                (series == STK_SERIES_TEMPERATURE) != (kind == STK_SERIES_TEMPERATURE))
                continue;
            if (found && !same_conversion(found, measure))
                return g_strdup_printf(_("%s or %s"), found, measure);
            if (!found)
                found = g_steal_pointer(&measure);
        }
    }
    return g_steal_pointer(&found);
}

/* What a column of measures, or the chosen value of a key, says in the first row that is read. */
static char *measure_in_rows(const StkMarketLayout *layout, const StkTable *table, StkSeries series)
{
    g_autoptr(GArray) rows = NULL;
    for (int c = 0; c < layout->n_columns; c++) {
        if (layout->columns[c].holds != STK_HOLDS_LABELS ||
            (stk_market_key_of(layout, c) < 0 &&
             !stk_heading_is(layout->columns[c].heading, MEASURE_HEADINGS)))
            continue;
        rows = rows ? rows : stk_market_rows(layout, table, layout->n_keys);
        const char *text =
            rows->len > 0 ? stk_table_cell(table, g_array_index(rows, int, 0), c) : "";
        char *measure =
            stk_market_measure_in(text, stk_is_measure(text) ? series : stk_market_series_in(text));
        if (measure && series_of_measure(measure) >= 0)
            return measure;
        g_free(measure);
    }
    return NULL;
}

char *stk_market_measure(const StkMarketLayout *layout, const StkTable *table)
{
    g_autofree char *measure = g_strdup(layout->measure);
    if (!measure && layout->value_column >= 0) {
        const StkMarketColumn *column = &layout->columns[layout->value_column];
        measure = column->measure ? g_strdup(column->measure)
                                  : measure_in_rows(layout, table, column->series);
        if (!measure)
            measure = measure_in_title(layout, table, column->series);
    }
    for (const StkChoice *choice = stk_measure_choices; choice->key; choice++)
        if (!measure || same_conversion(choice->key, measure))
            return g_strdup(choice->key);
    return g_steal_pointer(&measure);
}
