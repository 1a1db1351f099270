/* Where a market file keeps its dates if no column has them whole: in three columns, across the
 * top, or once in its title. */
#include "io/market/market-private.h"

#include "io/table/headers.h"
#include "io/table/numbers.h"
#include "io/text/words.h"

#define SEARCH_ROWS 60
#define SEARCH_COLUMNS 32
#define FEWEST_DAY_COLUMNS 23
#define LONGEST_DATE 24
#define ISSUE_WORDS                                                                                \
    "published|publish|publication|created|updated|issued|emisión|emision|printed|exported|"      \
    "generated|erstellt|update"

int stk_filled_row_before(const StkTable *table, int row)
{
    do
        row--;
    while (row >= 0 && stk_table_row_length(table, row) == 0);
    return row;
}

static int filled_row_after(const StkTable *table, int row)
{
    do
        row++;
    while (row < stk_table_n_rows(table) && stk_table_row_length(table, row) == 0);
    return row;
}

static int column_headed(const StkTable *table, int row, const char *words)
{
    for (int c = 0; c < MIN(stk_table_row_length(table, row), SEARCH_COLUMNS); c++) {
        g_autofree char *lower = g_utf8_strdown(stk_table_cell(table, row, c), -1);
        if (stk_word_in(lower, words) || stk_heading_is(lower, words))
            return c;
    }
    return -1;
}

static gboolean has_split_date(const StkMarketLayout *layout, const StkTable *table, int row)
{
    return stk_market_row_date(layout, table, row, &(StkWhen){0});
}

gboolean stk_market_find_split_date(StkMarketLayout *layout, const StkTable *table)
{
    StkMarketLayout trial = *layout;
    trial.date_is_split = TRUE;
    for (int row = 0; row < MIN(stk_table_n_rows(table), SEARCH_ROWS); row++) {
        int next = filled_row_after(table, row);
        trial.time_column = column_headed(
            table, row, "year|yr|yyyy|jahr|año|ano|anio|année|annee|anno|år|rok|yıl|год|年|년");
        trial.month_column = column_headed(
            table, row, "month|mo|mon|mm|monat|mes|mês|mois|mese|maand|ay|месяц|月|월");
        trial.day_column = column_headed(
            table, row, "day|dy|dd|dayofmonth|tag|día|dia|jour|giorno|dag|gün|день|日|일");
        /* A row of measures may come between, and a first row that is faulty is to be reported. */
        int second = filled_row_after(table, next);
        trial.first_row = stk_table_has_number(table, next, trial.time_column) ||
                                  stk_table_has_number(table, next, trial.day_column)
                              ? next
                              : second;
        if (!has_split_date(&trial, table, next) && !has_split_date(&trial, table, second)) {
            /* Without headings, only a row that begins with year, month and day is plain. */
            trial.time_column = 0;
            trial.month_column = 1;
            trial.day_column = 2;
            trial.first_row = row;
            if (strlen(stk_table_cell(table, row, 0)) != 4 || !has_split_date(&trial, table, row) ||
                !has_split_date(&trial, table, next) ||
                stk_table_row_length(table, stk_filled_row_before(table, row)) > 2)
                continue;
        }
        *layout = trial;
        return TRUE;
    }
    return FALSE;
}

gboolean stk_market_find_hours_across(StkMarketLayout *layout, const StkTable *table, int row)
{
    StkWhen before = {0}, when;
    for (int c = 0, run = 0; row >= 0 && c < layout->n_columns; c++) {
        gboolean is_hour = stk_parse_hour(stk_table_cell(table, row, c), &when);
        /* Small whole values are no hours unless they count up. */
        gboolean follows = when.number < 0 || when.number - before.number == 1 ||
                           when.number == before.number || when.number == 25 || before.number == 25;
        run = !is_hour ? 0 : follows ? run + 1 : 1;
        before = when;
        if (run >= FEWEST_DAY_COLUMNS && run > layout->day_columns) {
            layout->day_columns = run;
            layout->value_column = c + 1 - run;
        }
    }
    return layout->day_columns > 0;
}

/* The longest date without a time that begins at `at`; NULL if there is none. */
static char *date_at(const char *at)
{
    for (gsize length = strnlen(at, LONGEST_DATE); length >= 6; length--) {
        g_autofree char *text = g_strndup(at, length);
        StkWhen when;
        if (!g_ascii_isdigit(at[length]) && g_utf8_validate(text, -1, NULL) &&
            stk_parse_when(text, &when) && !when.has_time)
            return g_strstrip(g_steal_pointer(&text));
    }
    return NULL;
}

/* Returns FALSE if the text has a date other than `*date`. */
static gboolean note_dates(const char *text, char **date)
{
    if (stk_has_word(text, ISSUE_WORDS))
        return TRUE;
    for (const char *at = text; *at; at++) {
        gboolean begins =
            g_ascii_isalnum(*at) && (at == text || !g_ascii_isalnum(at[-1]) ||
                                     (g_ascii_isdigit(*at) && g_ascii_isalpha(at[-1])));
        g_autofree char *found = begins ? date_at(at) : NULL;
        if (!found)
            continue;
        if (*date && !g_str_equal(*date, found))
            return FALSE;
        at += strlen(found) - 1;
        stk_set_text(date, found);
    }
    return TRUE;
}

/* The one date in the lines above `row`, else in the name of the file or sheet; NULL if none. */
static char *title_date(const StkTable *table, int row)
{
    g_autofree char *date = NULL;
    for (int above = 0; above <= row; above++)
        for (int c = 0; c < MIN(stk_table_row_length(table, above), SEARCH_COLUMNS); c++)
            if (!stk_has_word(stk_table_cell(table, above, c - 1), ISSUE_WORDS) ||
                strpbrk(stk_table_cell(table, above, c - 1), "0123456789"))
                if (!note_dates(stk_table_cell(table, above, c), &date))
                    return NULL;
    return date || note_dates(stk_table_name(table), &date) ? g_steal_pointer(&date) : NULL;
}

/* A column of times of day, or of numbers under a heading such as "Hour"; -1 if there is none. */
static int hours_down(const StkTable *table, int header, int first)
{
    for (int c = 0; c < MIN(stk_table_row_length(table, first), SEARCH_COLUMNS); c++) {
        StkWhen when;
        if (stk_parse_hour(stk_table_cell(table, filled_row_after(table, first), c), &when) &&
            stk_parse_hour(stk_table_cell(table, first, c), &when) &&
            (!stk_table_has_number(table, first, c) ||
             stk_has_word(stk_table_cell(table, header, c), STK_PERIOD_WORDS)))
            return c;
    }
    return -1;
}

static void find_dates_across(StkMarketLayout *layout, const StkTable *table, int row)
{
    int first = layout->hour_column + 1, end = first;
    while (end < layout->n_columns &&
           stk_parse_when(stk_table_cell(table, row, end), &(StkWhen){0}))
        end++;
    layout->dates_across = end > first;
    layout->day_columns = end - first;
    layout->value_column = end > first ? first : -1;
}

gboolean stk_market_find_undated(StkMarketLayout *layout, const StkTable *table)
{
    for (int row = 0; row < MIN(stk_table_n_rows(table), SEARCH_ROWS); row++) {
        int first = filled_row_after(table, row);
        if (first >= stk_table_n_rows(table) || stk_table_row_length(table, row) < 2)
            continue;
        if (!stk_market_find_hours_across(layout, table, row)) {
            layout->hour_column = hours_down(table, row, first);
            if (layout->hour_column < 0)
                continue;
            find_dates_across(layout, table, row);
        }
        layout->first_row = first;
        layout->time_column = -1;
        layout->date = layout->dates_across ? NULL : title_date(table, row);
        return TRUE;
    }
    return FALSE;
}
