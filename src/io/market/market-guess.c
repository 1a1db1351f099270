/* Working out the shape of a market file. */
#include "io/market/market.h"

#include "io/fail.h"
#include "io/market/timeline.h"
#include "io/table/headers.h"
#include "io/table/measures.h"
#include "io/table/numbers.h"
#include "io/text/words.h"

#define SAMPLE_ROWS 300
#define MAX_COLUMNS 2000
#define MAX_LABEL_COLUMNS 16
#define FEWEST_DAY_COLUMNS 23

#define END_WORDS "end|ending|bis|ende|to|until|fin|endtime"
#define HOUR_WORDS                                                                                 \
    "hour|hours|hr|he|hourending|stunde|hora|ora|heure|heures|period|periode|periodo|"             \
    "settlementperiod|deliveryhour|interval"
#define ID_WORDS                                                                                   \
    "id|ptid|no|nr|number|year|month|day|week|weekday|flag|version|sequence|group|pos|index|code"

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

typedef struct {
    int dates, plain_dates; /* the latter are not all digits, and so cannot be values */
    int clocks, numbers, texts, hours;
    gboolean has_time; /* some date has a time of day other than midnight */
} Census;

typedef struct {
    const StkTable *table;
    StkMarketLayout *layout;
    Census *census;
    GArray *rows;
} Guess;

static gboolean has_date(const StkTable *table, int row, int column)
{
    return stk_parse_when(stk_table_cell(table, row, column), &(StkWhen){0});
}

static void count_cell(Census *census, const StkTable *table, int row, int column)
{
    const char *text = stk_table_cell(table, row, column);
    StkWhen when;
    if (stk_market_cell_is_missing(text))
        return;
    gboolean number = stk_table_has_number(table, row, column);
    census->numbers += number;
    if (stk_parse_when(text, &when)) {
        census->dates++;
        census->plain_dates += !number;
        census->has_time |= when.seconds != 0 || when.duration != 0;
    } else if (stk_parse_hour(text, &when)) {
        census->clocks += when.has_time && !number;
        census->hours += when.number >= 0;
    }
    census->texts += !number;
}

/* The first rows, and then rows spread over the rest. */
static void take_census(Guess *guess, int first_row)
{
    int n_rows = stk_table_n_rows(guess->table), stride = MAX(n_rows / SAMPLE_ROWS, 1);
    memset(guess->census, 0, guess->layout->n_columns * sizeof(Census));
    for (int row = first_row; row < n_rows; row += row < first_row + 60 ? 1 : stride)
        for (int c = 0; c < MIN(stk_table_row_length(guess->table, row), guess->layout->n_columns);
             c++)
            count_cell(&guess->census[c], guess->table, row, c);
}

static int most_dated_column(const Guess *guess)
{
    int best = 0;
    for (int c = 1; c < guess->layout->n_columns; c++)
        if (guess->census[c].dates + 30 * guess->census[c].plain_dates >
            guess->census[best].dates + 30 * guess->census[best].plain_dates)
            best = c;
    return best;
}

static gboolean has_value(const StkTable *table, int row, int except)
{
    for (int c = 0; c < stk_table_row_length(table, row); c++)
        if (c != except && stk_table_has_number(table, row, c))
            return TRUE;
    return FALSE;
}

static int filled_row_before(const StkTable *table, int row)
{
    do
        row--;
    while (row >= 0 && stk_table_row_length(table, row) == 0);
    return row;
}

/* A title line may have a date too, but the line after it is then no row of data. */
static int find_first_row(const StkTable *table, int column)
{
    for (int row = 0; row < stk_table_n_rows(table); row++) {
        const char *next = stk_table_cell(table, row + 1, column);
        if (!has_date(table, row, column) || !has_value(table, row, column) ||
            (row < SAMPLE_ROWS && *next && !has_date(table, row + 1, column) &&
             !has_value(table, row + 1, column) && has_date(table, row + 2, column)))
            continue;
        for (int before;
             (before = filled_row_before(table, row)) >= 0 && has_date(table, before, column);)
            row = before;
        return row;
    }
    return -1;
}

static gboolean is_measure_row(const StkTable *table, int row, int time_column)
{
    int measures = 0, others = 0;
    for (int c = 0; c < stk_table_row_length(table, row); c++) {
        const char *text = stk_table_cell(table, row, c);
        if (*text && c != time_column)
            *(stk_is_measure(text) ? &measures : &others) += 1;
    }
    int above = filled_row_before(table, row);
    return measures > others && *stk_table_cell(table, above, time_column) &&
           stk_table_row_length(table, above) >= stk_table_row_length(table, row);
}

static StkMeasure measure_of(const char *heading)
{
    g_autofree char *lower = g_utf8_strdown(heading, -1);
    if (strstr(lower, "/kwh") || strstr(lower, "per kwh"))
        return stk_has_word(lower, "ct|c|cent|cents|p|öre|øre") ? STK_MEASURE_CENTS_PER_KWH
                                                                : STK_MEASURE_PER_KWH;
    if (strstr(lower, "/mwh") || strstr(lower, "wh/h") ||
        stk_has_word(heading, "per|price|preis|precio|prix|lmp|eur|usd|gbp"))
        return STK_MEASURE_AS_IS;
    for (int measure = STK_MEASURE_KW; measure <= STK_MEASURE_GWH; measure++)
        if (stk_has_word(lower, stk_measure_choices[measure].key))
            return measure;
    return stk_has_word(lower, "megawatthours") && !stk_has_word(lower, "mw") ? STK_MEASURE_MWH
                                                                              : STK_MEASURE_AS_IS;
}

static StkSeries series_of(const char *heading)
{
    int series = stk_match_series(heading);
    if (series >= 0)
        return series;
    if (strchr(heading, '$') || strstr(heading, "€") || strstr(heading, "£") ||
        stk_has_word(heading, "price|prices|preis|precio|prix|lmp|lbmp|rrp|spp|eur|usd|gbp"))
        return stk_has_word(heading, "reserve|spinning") ? STK_SERIES_RESERVE_PRICE
                                                         : STK_SERIES_PRICE;
    return stk_has_word(heading, "temperature|temperatur|temp") ? STK_SERIES_TEMPERATURE
                                                                : STK_SERIES_DEMAND;
}

static void read_headings(Guess *guess, int time_column)
{
    StkMarketLayout *layout = guess->layout;
    int measures = filled_row_before(guess->table, layout->first_row);
    layout->header_row = measures;
    if (measures >= 0 && is_measure_row(guess->table, measures, time_column))
        layout->header_row = filled_row_before(guess->table, measures);
    else
        measures = -1;

    for (int c = 0; c < layout->n_columns; c++) {
        const char *heading = stk_table_cell(guess->table, layout->header_row, c);
        g_autofree char *whole =
            g_strjoin(" ", heading, stk_table_cell(guess->table, measures, c), NULL);
        layout->columns[c] = (StkMarketColumn){
            .heading = *heading ? g_strdup(heading) : g_strdup_printf(_("Column %d"), c + 1),
            .measure = measure_of(whole),
            .series = series_of(whole),
        };
    }
}

/* Times in UTC leave no doubt, and a start needs no step to be known. */
static int choose_time_column(const Guess *guess, int most_dated)
{
    int best = most_dated, best_score = -1;
    for (int c = 0; c < guess->layout->n_columns; c++) {
        const Census *census = &guess->census[c];
        const char *heading = guess->layout->columns[c].heading;
        if (c != most_dated && 2 * census->plain_dates <= guess->census[most_dated].dates)
            continue;
        int score =
            8 * !stk_has_word(heading, "published|publish|created|updated|creation|issued") +
            4 * census->has_time + 2 * (g_strcmp0(stk_zone_in_heading(heading), "UTC") == 0) +
            !stk_has_word(heading, END_WORDS);
        if (score > best_score) {
            best_score = score;
            best = c;
        }
    }
    return best;
}

static void find_day_columns(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    int run = 0;
    for (int c = 0; layout->header_row >= 0 && c < layout->n_columns; c++) {
        gboolean is_hour =
            stk_parse_hour(stk_table_cell(guess->table, layout->header_row, c), &(StkWhen){0});
        run = is_hour ? run + 1 : 0;
        if (run >= FEWEST_DAY_COLUMNS && run > layout->day_columns) {
            layout->day_columns = run;
            layout->value_column = c + 1 - run;
        }
    }
}

static void find_hour_columns(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    for (int c = 0; c < layout->n_columns; c++) {
        const Census *census = &guess->census[c];
        const char *heading = layout->columns[c].heading;
        gboolean counts = census->hours > 0 && 2 * census->hours > census->numbers + census->texts;
        gboolean named = stk_has_word(heading, HOUR_WORDS "|time|zeit") ||
                         (layout->header_row < 0 && c == layout->time_column + 1);
        if (c == layout->time_column)
            continue;
        if (layout->hour_column < 0 && (2 * census->clocks > census->texts || (counts && named)))
            layout->hour_column = c;
        else if (layout->interval_column < 0 && layout->hour_column >= 0 && counts &&
                 stk_has_word(heading, "interval|quarter|deliveryinterval"))
            layout->interval_column = c;
    }
}

static void find_repeat_column(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    for (int c = 0; c < layout->n_columns; c++)
        if (stk_heading_is(layout->columns[c].heading,
                           "dst|dstflag|repeatedhour|repeatedhourflag|timezone|tz|utcoffset"))
            layout->repeat_column = c;
}

static gboolean is_part_of_time(const StkMarketLayout *layout, int c)
{
    return c == layout->time_column || c == layout->hour_column || c == layout->interval_column ||
           c == layout->repeat_column;
}

/* How many different pairs of a time and a cell of `column` there are; `column` may be -1. */
static guint count_distinct(const Guess *guess, int column)
{
    const StkMarketLayout *layout = guess->layout;
    const int parts[] = {layout->time_column, layout->hour_column, layout->interval_column, column};
    g_autoptr(GArray) hashes = g_array_sized_new(FALSE, FALSE, sizeof(guint64), guess->rows->len);
    const char *date = "";
    for (guint i = 0; i < guess->rows->len; i++) {
        guint64 hash = 0;
        for (gsize k = 0; k < G_N_ELEMENTS(parts); k++) {
            const char *text =
                stk_table_cell(guess->table, g_array_index(guess->rows, int, i), parts[k]);
            if (k == 0)
                text = date = *text ? text : date;
            do
                hash = (hash ^ (guchar)*text) * 0x100000001B3 + 1;
            while (*text++);
        }
        g_array_append_val(hashes, hash);
    }
    g_array_sort(hashes, stk_compare_int64);
    guint count = hashes->len > 0;
    for (guint i = 1; i < hashes->len; i++)
        count += g_array_index(hashes, guint64, i) != g_array_index(hashes, guint64, i - 1);
    return count;
}

/* If each time comes several times, the zones are in the column that best tells the rows apart. */
static void find_area_column(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    guint most = count_distinct(guess, -1);
    if (4 * most > 3 * guess->rows->len)
        return;
    most += most / 4;
    for (int numeric = 0; numeric < 2 && layout->area_column < 0; numeric++) {
        for (int c = 0; c < MIN(layout->n_columns, MAX_LABEL_COLUMNS); c++) {
            const Census *census = &guess->census[c];
            gboolean is_label =
                numeric ? stk_has_word(layout->columns[c].heading,
                                       ID_WORDS "|zone|area|node|bus|region")
                        : census->texts > census->numbers && census->dates + census->clocks == 0;
            guint count = is_label && !is_part_of_time(layout, c) ? count_distinct(guess, c) : 0;
            if (count > most) {
                most = count;
                layout->area_column = c;
            }
        }
    }
}

static gboolean find_values(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    int count = 0, likely = 0, chosen = -1;
    for (int c = 0; c < layout->n_columns; c++) {
        StkMarketColumn *column = &layout->columns[c];
        column->has_values = guess->census[c].numbers > guess->census[c].texts &&
                             !is_part_of_time(layout, c) && c != layout->area_column;
        if (layout->day_columns > 0)
            column->has_values = c == layout->value_column;
        g_autofree char *measure = stk_heading_measure(column->heading);
        gboolean is_likely =
            column->has_values && (measure || column->series != STK_SERIES_DEMAND ||
                                   stk_has_word(column->heading, "load|demand") ||
                                   !stk_has_word(column->heading, ID_WORDS "|" HOUR_WORDS));
        count += column->has_values;
        likely += is_likely;
        if (is_likely || (column->has_values && likely == 0))
            chosen = c;
    }
    if (likely == 1 || count == 1)
        stk_market_set_column(layout, chosen);
    return count > 0;
}

/* The title lines, the headings and the name of the file. */
static char *join_preamble(const Guess *guess)
{
    GString *text = g_string_new(stk_table_name(guess->table));
    for (int row = 0; row < MIN(guess->layout->first_row, SAMPLE_ROWS); row++)
        for (int c = 0; c < MIN(stk_table_row_length(guess->table, row), MAX_LABEL_COLUMNS); c++)
            g_string_append_printf(text, " %s", stk_table_cell(guess->table, row, c));
    return g_string_free(text, FALSE);
}

static char *guess_zone(const Guess *guess, const char *preamble)
{
    const StkMarketLayout *layout = guess->layout;
    const char *zone = NULL;
    for (int c = 0; c < layout->n_columns; c++) {
        gboolean of_time = guess->census[c].plain_dates > 0 || is_part_of_time(layout, c);
        const char *named = of_time ? stk_zone_in_heading(layout->columns[c].heading) : NULL;
        if (named && (!zone || g_str_equal(zone, "UTC")))
            zone = named;
    }
    for (gsize i = 0; (!zone || g_str_equal(zone, "UTC")) && i < G_N_ELEMENTS(publishers); i++)
        if (stk_has_word(preamble, publishers[i].words))
            zone = publishers[i].zone;
    if (!zone && stk_has_word(preamble, "utc|cet|cest|eet|est|ept|cpt"))
        zone = stk_zone_in_heading(preamble);
    if (zone)
        return g_strdup(zone);

    StkWhen when;
    stk_parse_when(stk_table_cell(guess->table, layout->first_row, layout->time_column), &when);
    stk_parse_repeat_mark(stk_table_cell(guess->table, layout->first_row, layout->repeat_column),
                          &when);
    return when.has_offset ? stk_zone_of_offset(when.offset) : NULL;
}

static void guess_conventions(Guess *guess, const StkReadOptions *options)
{
    StkMarketLayout *layout = guess->layout;
    g_autofree char *preamble = join_preamble(guess);
    if (layout->day_columns > 0) {
        StkMarketColumn *column = &layout->columns[layout->value_column];
        column->measure = layout->measure = measure_of(preamble);
        column->series = series_of(preamble);
    }
    layout->time_zone = options->time_zone && *options->time_zone ? g_strdup(options->time_zone)
                                                                  : guess_zone(guess, preamble);
    layout->stamp = stk_guess_stamp(layout, guess->table, guess->rows);
    layout->decimal_mark = stk_table_choose_mark(guess->table, options);
    layout->date_order = options->date_order;
    if (layout->date_order == STK_DATES_DETECT)
        layout->date_order = stk_guess_date_order(guess->table, guess->rows, layout->time_column);
}

StkMarketLayout *stk_market_guess(const StkTable *table, const StkReadOptions *options,
                                  GError **error)
{
    int n_columns = CLAMP(stk_table_n_columns(table), 1, MAX_COLUMNS);
    g_autoptr(StkMarketLayout) layout = g_new(StkMarketLayout, 1);
    *layout = (StkMarketLayout){
        .columns = g_new0(StkMarketColumn, n_columns),
        .n_columns = n_columns,
        .hour_column = -1,
        .interval_column = -1,
        .repeat_column = -1,
        .value_column = -1,
        .area_column = -1,
    };
    g_autofree Census *census = g_new0(Census, n_columns);
    Guess guess = {table, layout, census};
    take_census(&guess, 0);
    int most_dated = most_dated_column(&guess);
    layout->first_row = census[most_dated].dates > 0 ? find_first_row(table, most_dated) : -1;
    if (layout->first_row < 0) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: There is no row with both a date and a number."),
                    stk_table_source(table));
        return NULL;
    }

    take_census(&guess, layout->first_row);
    read_headings(&guess, most_dated);
    layout->time_column = choose_time_column(&guess, most_dated);
    if (!census[layout->time_column].has_time)
        find_day_columns(&guess);
    if (!census[layout->time_column].has_time && layout->day_columns == 0)
        find_hour_columns(&guess);
    find_repeat_column(&guess);

    g_autoptr(GArray) rows = stk_market_rows(layout, table, FALSE);
    guess.rows = rows;
    find_area_column(&guess);
    if (!find_values(&guess)) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: There is no column of numbers beside the times."),
                    stk_table_source(table));
        return NULL;
    }
    guess_conventions(&guess, options ? options : &(StkReadOptions){0});
    return g_steal_pointer(&layout);
}
