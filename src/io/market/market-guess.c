/* Working out the shape of a market file. */
#include "io/market/market-private.h"

#include "io/fail.h"
#include "io/table/headers.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#define SAMPLE_ROWS 300
#define MAX_COLUMNS 2000
#define MAX_LABEL_COLUMNS 16
#define MOST_SLOTS 300
#define SLOT_SEARCH_ROWS 20000

typedef struct {
    int dates, plain_dates; /* the latter are not all digits, and so cannot be values */
    int clocks, numbers, texts, hours;
    gboolean has_time; /* some date has a time of day other than midnight */
} Census;

typedef struct {
    const StkTable *table;
    StkMarketLayout *layout;
    Census *census;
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
             (before = stk_filled_row_before(table, row)) >= 0 && has_date(table, before, column);)
            row = before;
        return row;
    }
    return -1;
}

static gboolean is_measure_row(const StkTable *table, int row, int time_column)
{
    int measures = 0, others = 0, described = 0;
    for (int c = 0; c < stk_table_row_length(table, row); c++) {
        const char *text = stk_table_cell(table, row, c);
        if (*text && c != time_column)
            *(stk_is_measure(text) ? &measures : &others) += 1;
        described += stk_measure_in_heading(text, &(StkQuantity){0});
    }
    int above = stk_filled_row_before(table, row);
    /* "Power (MW)" under a row of headings, with nothing under that of the time. */
    gboolean continues = !*stk_table_cell(table, row, time_column) && described > 0;
    return (measures > others || continues) && *stk_table_cell(table, above, time_column) &&
           stk_table_row_length(table, above) >= stk_table_row_length(table, row);
}

static StkHolds holds_of(const Census *census)
{
    if (census->plain_dates + census->clocks > 0 &&
        2 * (census->plain_dates + census->clocks) >= census->texts)
        return STK_HOLDS_TIMES;
    if (census->numbers + census->texts == 0)
        return STK_HOLDS_NOTHING;
    return census->numbers > census->texts ? STK_HOLDS_NUMBERS : STK_HOLDS_LABELS;
}

/* Text that is laid out with tabs has one less of them after a long heading, which then stands in
 * another column than its values. Gives the column of each one's heading. */
static void align_headings(const Guess *guess, int *sources)
{
    const StkMarketLayout *layout = guess->layout;
    const StkTable *table = guess->table;
    gboolean is_laid_out = table->separator == '\t';
    int spare = 0;
    for (int c = 0; c < layout->n_columns; c++) {
        gboolean has_value = *stk_table_cell(table, layout->first_row, c) != '\0';
        sources[c] = c;
        spare += (*stk_table_cell(table, layout->header_row, c) != '\0') - has_value;
        /* Its gaps come after a value, and are empty all the way down. */
        is_laid_out &= has_value ? c == 0 || !*stk_table_cell(table, layout->first_row, c - 1)
                                 : guess->census[c].numbers == 0;
    }
    for (int c = 0, next = 0; is_laid_out && spare == 0 && c < layout->n_columns; c++) {
        gboolean has_value = *stk_table_cell(table, layout->first_row, c) != '\0';
        while (has_value && !*stk_table_cell(table, layout->header_row, next))
            next++;
        sources[c] = has_value ? next++ : -1;
    }
}

/* Headings that come twice are told apart by the one that spans them in the row above. */
static void qualify_twins(const Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    g_autoptr(GHashTable) counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int c = 0; c < layout->n_columns; c++) {
        const char *heading = layout->columns[c].heading;
        g_hash_table_insert(counts, g_strdup(heading),
                            GINT_TO_POINTER(g_hash_table_contains(counts, heading)));
    }
    const char *group = "";
    for (int c = 0; c < layout->n_columns; c++) {
        const char *above = stk_table_cell(guess->table, layout->header_row - 1, c);
        group = *above && c > 0 ? above : group;
        if (!g_hash_table_lookup(counts, layout->columns[c].heading))
            continue;
        g_autofree char *own = layout->columns[c].heading;
        layout->columns[c].heading =
            *group ? g_strjoin(" ", group, own, NULL) : g_strdup_printf("%s #%d", own, c + 1);
    }
}

static void read_headings(Guess *guess, int time_column)
{
    StkMarketLayout *layout = guess->layout;
    int measures = stk_filled_row_before(guess->table, layout->first_row);
    layout->header_row = measures;
    if (measures >= 0 && is_measure_row(guess->table, measures, time_column))
        layout->header_row = stk_filled_row_before(guess->table, measures);
    else
        measures = -1;

    g_autofree int *sources = g_new0(int, layout->n_columns);
    align_headings(guess, sources);
    for (int c = 0; c < layout->n_columns; c++) {
        const char *heading = stk_table_cell(guess->table, layout->header_row, sources[c]);
        const char *below = stk_table_cell(guess->table, measures, c);
        g_autofree char *whole = g_strdup_printf(
            stk_is_measure(below) && !strpbrk(below, "([") ? "%s (%s)" : "%s %s", heading, below);
        StkSeries series = stk_market_series_in(whole);
        layout->columns[c] = (StkMarketColumn){
            .heading = *heading ? g_strdup(heading) : g_strdup_printf(_("Column %d"), c + 1),
            .holds = holds_of(&guess->census[c]),
            .measure = stk_market_measure_in(whole, series),
            .series = series,
        };
    }
    qualify_twins(guess);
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
            !stk_heading_says_end(heading);
        if (score > best_score) {
            best_score = score;
            best = c;
        }
    }
    return best;
}

/* Whether the column counts through a whole day, whatever it is called. */
static gboolean numbers_periods(const Guess *guess, int column)
{
    gboolean seen[MOST_SLOTS + 2] = {0};
    int first = guess->layout->first_row, highest = 0, others = 0;
    for (int row = first; row < MIN(stk_table_n_rows(guess->table), first + SLOT_SEARCH_ROWS);
         row++) {
        StkWhen when;
        if (!stk_parse_hour(stk_table_cell(guess->table, row, column), &when) || when.number < 0 ||
            when.number > MOST_SLOTS) {
            others += stk_table_has_number(guess->table, row, column) &&
                      stk_market_row_date(guess->layout, guess->table, row, &when);
            continue;
        }
        seen[when.number] = TRUE;
        highest = MAX(highest, when.number);
    }
    int count = 1;
    while (seen[count])
        count++;
    return others == 0 && count > highest && stk_slot_seconds(highest + seen[0]) > 0;
}

/* "Time block" beside "Hour" says all that the hour does, and more. */
static gboolean refines_hours(const Guess *guess, int column)
{
    const StkMarketLayout *layout = guess->layout;
    if (column != layout->hour_column + 1 || guess->census[layout->hour_column].clocks > 0 ||
        stk_heading_says_end(layout->columns[column].heading) ||
        !stk_has_word(layout->columns[column].heading, STK_PERIOD_WORDS "|time"))
        return FALSE;
    StkWhen when;
    for (int row = layout->first_row; row < layout->first_row + SAMPLE_ROWS; row++)
        if (stk_parse_hour(stk_table_cell(guess->table, row, column), &when) &&
            when.seconds > 3600 && when.seconds % 3600 != 0)
            return TRUE;
    return FALSE;
}

static void find_hour_columns(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    for (int c = 0; c < layout->n_columns; c++) {
        const Census *census = &guess->census[c];
        const char *heading = layout->columns[c].heading;
        gboolean counts = census->hours > 0 && 2 * census->hours > census->numbers + census->texts;
        gboolean named = stk_has_word(heading, STK_PERIOD_WORDS "|time|zeit") ||
                         (layout->header_row < 0 && c == layout->time_column + 1);
        gboolean is_minute = stk_has_word(heading, "minute|minutes|min|mn|minuto");
        if (stk_market_is_time(layout, c))
            continue;
        if (layout->hour_column < 0 ? 2 * census->clocks > census->texts || (counts && named)
                                    : refines_hours(guess, c)) {
            if (layout->hour_column >= 0)
                layout->columns[layout->hour_column].holds = STK_HOLDS_TIMES;
            layout->hour_column = c;
        } else if (layout->interval_column < 0 && layout->hour_column >= 0 && counts &&
                   (stk_has_word(heading, "interval|quarter|deliveryinterval") ||
                    (is_minute && c == layout->hour_column + 1))) {
            layout->interval_column = c;
            layout->interval_is_minute = is_minute;
        }
    }
    for (int c = 0; layout->hour_column < 0 && c < MIN(layout->n_columns, MAX_LABEL_COLUMNS); c++)
        if (!stk_market_is_time(layout, c) && guess->census[c].hours > 0 &&
            numbers_periods(guess, c))
            layout->hour_column = c;
}

static void find_repeat_column(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    for (int c = 0; c < layout->n_columns; c++)
        if (stk_heading_is(layout->columns[c].heading,
                           "dst|dstflag|repeatedhour|repeatedhourflag|timezone|tz|utcoffset"))
            layout->repeat_column = c;
}

static void find_values(StkMarketLayout *layout)
{
    int count = 0, likely = 0, chosen = -1;
    for (int c = 0; c < layout->n_columns; c++) {
        StkMarketColumn *column = &layout->columns[c];
        column->has_values = column->holds == STK_HOLDS_NUMBERS && !stk_market_is_time(layout, c) &&
                             stk_market_key_of(layout, c) < 0;
        if (layout->day_columns > 0)
            column->has_values = c == layout->value_column;
        gboolean is_likely = column->has_values &&
                             (column->measure || column->series != STK_SERIES_DEMAND ||
                              stk_has_word(column->heading, "load|demand|ahead") ||
                              !stk_has_word(column->heading, STK_ID_WORDS "|" STK_PERIOD_WORDS));
        count += column->has_values;
        likely += is_likely;
        if (is_likely || (column->has_values && likely == 0))
            chosen = c;
    }
    if (layout->value_column < 0 || !layout->columns[layout->value_column].has_values)
        layout->value_column = likely == 1 || count == 1 ? chosen : -1;
}

void stk_market_guess_rest(StkMarketLayout *layout, const StkTable *table)
{
    g_autoptr(GArray) rows = stk_market_rows(layout, table, 0);
    stk_market_guess_keys(layout, table, rows);
    find_values(layout);
    layout->stamp = stk_guess_stamp(layout, table, rows);
}

/* Finds the first row, and the column or the other place that has the dates. */
static gboolean find_dates(Guess *guess)
{
    StkMarketLayout *layout = guess->layout;
    const StkTable *table = guess->table;
    take_census(guess, 0);
    int column = most_dated_column(guess);
    int first = guess->census[column].dates > 0 ? find_first_row(table, column) : -1;
    gboolean is_plain = first >= 0 && guess->census[column].plain_dates > 1;
    if (!is_plain && stk_market_find_split_date(layout, table))
        return TRUE;
    /* A few dates may belong to a title, or to notes beside a table that has none. */
    gboolean are_few =
        first < 0 || 4 * guess->census[column].dates < MIN(stk_table_n_rows(table), SAMPLE_ROWS);
    if (are_few && stk_market_find_undated(layout, table) &&
        (first < 0 ||
         (!has_date(table, layout->first_row, column) && (layout->date || layout->dates_across))))
        return TRUE;
    g_clear_pointer(&layout->date, g_free);
    layout->day_columns = layout->dates_across = 0;
    layout->value_column = -1;
    layout->first_row = first;
    layout->time_column = column;
    layout->hour_column = -1;
    return first >= 0;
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
    };
    g_autofree Census *census = g_new0(Census, n_columns);
    Guess guess = {table, layout, census};
    if (!find_dates(&guess)) {
        g_set_error(
            error, STK_ERROR, STK_ERROR_INPUT,
            _("%s: There is no row with both a date and a number. A row needs a time such as "
              "2027-01-04 06:00, or a date and an hour in columns of their own."),
            stk_table_source(table));
        return NULL;
    }

    take_census(&guess, layout->first_row);
    read_headings(&guess, MAX(layout->time_column, 0));
    if (layout->time_column >= 0 && !layout->date_is_split)
        layout->time_column = choose_time_column(&guess, layout->time_column);
    if (layout->time_column >= 0 && !census[layout->time_column].has_time &&
        !stk_market_find_hours_across(layout, table, layout->header_row))
        find_hour_columns(&guess);
    find_repeat_column(&guess);
    stk_market_guess_rest(layout, table);

    int c = 0;
    while (c < n_columns && !layout->columns[c].has_values)
        c++;
    if (c == n_columns) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: There is no column of numbers beside the times."),
                    stk_table_source(table));
        return NULL;
    }
    stk_market_guess_conventions(layout, table, options ? options : &(StkReadOptions){0});
    if (options)
        stk_market_recall(layout, table, options);
    return g_steal_pointer(&layout);
}
