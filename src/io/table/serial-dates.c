/* A spreadsheet that has lost a column's date format saves days since 1900: 46391.25. */
#include "io/table/table-private.h"

#include "io/table/headers.h"
#include "io/text/stamps.h"

#include <math.h>

#define TIME_HEADINGS "time|date|datetime|timestamp|datum|zeit|zeitstempel|fecha"
#define MAX_HEADING_ROW 30
#define FIRST_SERIAL 36526 /* 2000-01-01, which is above the number of any period */
#define LAST_SERIAL 73051  /* 2100-01-01 */
#define SERIAL_DIGITS 5
#define MINUTES_PER_DAY 1440
#define MAX_ROUNDING_MINUTES 0.1 /* what four decimals can be off by */

/* Minutes since the spreadsheets' epoch; -1 if the text is no date to the minute. */
static gint64 serial_minutes(const char *text)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE], *end = NULL;
    if (strspn(text, "0123456789") != SERIAL_DIGITS ||
        g_strlcpy(number, text, sizeof number) >= sizeof number)
        return -1;
    double days = g_ascii_strtod(g_strdelimit(number, ",", '.'), &end);
    double minutes = days * MINUTES_PER_DAY;
    if (*end || days < FIRST_SERIAL || days >= LAST_SERIAL ||
        fabs(minutes - round(minutes)) > MAX_ROUNDING_MINUTES)
        return -1;
    return llround(minutes);
}

static gboolean has_only_serials(const StkTable *table, int first_row, int column)
{
    for (int row = first_row; row < stk_table_n_rows(table); row++) {
        const char *text = stk_table_cell(table, row, column);
        if (g_ascii_isdigit(*text) && serial_minutes(text) < 0)
            return FALSE;
    }
    return TRUE;
}

char *stk_table_serial_date(const StkTable *table, int row, int column)
{
    gint64 minutes = serial_minutes(stk_table_cell(table, row, column));
    if (minutes < 0)
        return NULL;
    if (table->from_1904)
        minutes += (gint64)STK_DAYS_FROM_1900_TO_1904 * MINUTES_PER_DAY;
    return stk_format_serial_time(60 * minutes);
}

static void spell_column(StkTable *table, int first_row, int column)
{
    for (int row = first_row; row < stk_table_n_rows(table); row++) {
        g_autofree char *text = stk_table_serial_date(table, row, column);
        if (text)
            stk_table_replace_cell(table, row, column, text, STK_CELL_TIME);
    }
}

void stk_table_spell_serial_dates(StkTable *table)
{
    for (int column = 0; column < stk_table_n_columns(table); column++) {
        int first = 1;
        while (first <= MAX_HEADING_ROW && serial_minutes(stk_table_cell(table, first, column)) < 0)
            first++;
        int heading = first - 1;
        while (heading > 0 && !*stk_table_cell(table, heading, column))
            heading--;
        if (first <= MAX_HEADING_ROW &&
            stk_heading_is(stk_table_cell(table, heading, column), TIME_HEADINGS) &&
            has_only_serials(table, first, column))
            spell_column(table, first, column);
    }
}
