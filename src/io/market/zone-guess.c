/* What the title, the headings and the name of a market file say about all of it: above all, its
 * time zone. */
#include "io/market/market-private.h"

#include "io/table/numbers.h"
#include "io/text/words.h"

#define MAX_TITLE_ROWS 300
#define MAX_TITLE_COLUMNS 16

/* Files that name no zone, but whose publisher is plain from their headings or their name. */
static const struct {
    const char *words, *zone;
} publishers[] = {
    {"ercot|hubbusavg", "America/Chicago"},
    {"pjm|nyiso|lbmp|ptid|isone", "America/New_York"},
    {"caiso", "America/Los_Angeles"},
    {"miso|ieso", "-05:00"},
    {"aeso", "America/Edmonton"},
    {"smard|netzlast|originalauflösungen|berechnete|epex", "Europe/Berlin"},
    {"omie", "Europe/Madrid"},
    {"elexon|neso", "Europe/London"},
    {"aemo|totaldemand", "Australia/Brisbane"},
};

/* The title lines, the headings and the name of the file. */
static char *join_preamble(const StkMarketLayout *layout, const StkTable *table)
{
    GString *text = g_string_new(stk_table_name(table));
    for (int row = 0; row < MIN(layout->first_row, MAX_TITLE_ROWS); row++)
        for (int c = 0; c < MIN(stk_table_row_length(table, row), MAX_TITLE_COLUMNS); c++)
            g_string_append_printf(text, " %s", stk_table_cell(table, row, c));
    return g_string_free(text, FALSE);
}

/* As in the line "Time zone: Asia/Kolkata". */
static const char *place_in(const char *preamble)
{
    g_autoptr(GRegex) places =
        g_regex_new("(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)(/[A-Za-z_-]+)+",
                    0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autofree char *name =
        g_regex_match(places, preamble, 0, &match) ? g_match_info_fetch(match, 0) : NULL;
    g_autoptr(GTimeZone) zone = name ? stk_time_zone_find(name) : NULL;
    return zone ? g_intern_string(name) : NULL;
}

static const char *zone_of_publisher(const char *preamble)
{
    for (gsize i = 0; i < G_N_ELEMENTS(publishers); i++)
        if (stk_has_word(preamble, publishers[i].words))
            return publishers[i].zone;
    return NULL;
}

static char *guess_zone(const StkMarketLayout *layout, const StkTable *table, const char *preamble)
{
    const char *zone = NULL;
    for (int c = 0; c < layout->n_columns; c++) {
        gboolean of_time =
            layout->columns[c].holds == STK_HOLDS_TIMES || stk_market_is_time(layout, c);
        const char *named = of_time ? stk_zone_in_heading(layout->columns[c].heading) : NULL;
        if (named && (!zone || g_str_equal(zone, "UTC")))
            zone = named;
    }
    zone = zone ? zone : place_in(preamble);
    if ((!zone || g_str_equal(zone, "UTC")) && zone_of_publisher(preamble))
        zone = zone_of_publisher(preamble);
    if (!zone && stk_has_word(preamble, "utc|gmt|cet|cest|eet|est|ept|cpt|jst|aest"))
        zone = stk_zone_in_heading(preamble);
    if (zone)
        return g_strdup(zone);

    /* "PDT" after a time is a zone, where an offset is only that. */
    const char *first = stk_table_cell(table, layout->first_row, layout->time_column);
    StkWhen when;
    stk_parse_when(first, &when);
    if (when.has_offset && (zone = stk_zone_in_heading(first)))
        return g_strdup(zone);
    stk_parse_repeat_mark(stk_table_cell(table, layout->first_row, layout->repeat_column), &when);
    return when.has_offset ? stk_zone_of_offset(when.offset) : NULL;
}

void stk_market_guess_conventions(StkMarketLayout *layout, const StkTable *table,
                                  const StkReadOptions *options)
{
    g_autofree char *preamble = join_preamble(layout, table);
    if (layout->day_columns > 0)
        layout->columns[layout->value_column].series = stk_market_series_in(preamble);
    layout->time_zone = options->time_zone && *options->time_zone
                            ? g_strdup(options->time_zone)
                            : guess_zone(layout, table, preamble);
    const char *known = place_in(preamble) ? place_in(preamble) : zone_of_publisher(preamble);
    if (!(options->time_zone && *options->time_zone) &&
        !(known && (g_str_has_prefix(known, "America/") || *known == '-' ||
                    g_strcmp0(known, layout->time_zone) == 0)))
        layout->assumed_zone = g_intern_string(layout->time_zone);
    /* In a Chinese file, CST is China Standard Time. */
    if (!(options->time_zone && *options->time_zone) &&
        g_strcmp0(layout->time_zone, stk_zone_word_find("cst")->zone) == 0 &&
        g_regex_match_simple("\\p{Han}", preamble, 0, 0))
        stk_set_text(&layout->time_zone, "Asia/Shanghai");
    layout->decimal_mark = stk_table_choose_mark(table, options);
    layout->date_order = options->date_order;
}
