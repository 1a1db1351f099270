/* Market files in the shapes that operators publish. Each is made from a known series, in which
 * the value of period i is 1000.5 + i, over three days around a clock change. */
#include "io/market/market.h"
#include "scratch.h"

#include <math.h>

typedef struct {
    const char *name, *head;
    /* {format} is the start, <format> the true end, and $ a code: see expand_code(). */
    const char *row;
    const char *zone, *column;
    int step;
    gboolean zone_is_given, descending;
} Shape;

static const Shape shapes[] = {
    {"range", "\"Time (CET/CEST)\",\"Load [MW]\",\"Currency\"\n",
     "\"{%d.%m.%Y %H:%M} - <%d.%m.%Y %H:%M>\",\"$v\"\n", "Europe/Berlin", NULL, 60},
    {"quarter-range", "MTU (CET/CEST),Area,Price (EUR/MWh)\n",
     "{%d/%m/%Y %H:%M:%S (%Z)} - <%d/%m/%Y %H:%M:%S (%Z)>,BZN|FI,$v\n", "Europe/Berlin", NULL, 15},
    {"energy", "\uFEFFDatum von;Datum bis;Netzlast [MWh];Rest [MWh]\n",
     "{%d.%m.%Y %H:%M};<%d.%m.%Y %H:%M>;$e;1,5\n", "Europe/Berlin", "netzlast", 15},
    {"utc-and-local", "begin_ept,begin_utc,zone,mw\n", "{%-m/%-d/%Y %-I:%M:%S %p},$u,RTO,$v\n",
     "America/New_York", "mw", 60},
    {"hour-ending", "Hour Ending,COAST,ERCOT\n", "{%m/%d/%Y} $h:00$d,1,$v\n", "America/Chicago",
     "ERCOT", 60},
    {"true-end", "Interval End,Load\n", "<%Y-%m-%d %H:%M>,$v\n", "America/Chicago", NULL, 60, TRUE},
    {"five-minute-end", "Interval End,Load\n", "<%Y/%m/%d %H:%M:%S>,$v\n", "America/New_York", NULL,
     5, TRUE},
    {"titles", "Load report\nCreated,2027-01-01 10:00\n\nDate,Hour,Load\n,,MW\n",
     "{%Y-%m-%d},$h,$v\n", "America/New_York", NULL, 60, TRUE},
    {"hours-in-order", "Fecha;Hora;Precio\n", "{%d/%m/%Y};$o;$v\n", "Europe/Madrid", NULL, 60,
     TRUE},
    {"hour-25", "OPR_DT,OPR_HR,MW\n", "{%Y-%m-%d},$x,$v\n", "America/Los_Angeles", NULL, 60, TRUE},
    {"half-hours", "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND\n", "{%d-%b-%Y},$o,$v\n", "Europe/London",
     NULL, 30, TRUE},
    {"intervals", "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Price\n",
     "{%m/%d/%Y},$h,$i,$f,$v\n", "America/Chicago", NULL, 15, TRUE},
    {"date-and-clock", "Datum;Anfang;Ende;Last\n", "{%d.%m.%Y;%H:%M};<%H:%M>;$v\n", "Europe/Berlin",
     NULL, 15, TRUE},
    {"interleaved", "Time Stamp,Time Zone,Name,PTID,Load\n",
     "{%m/%d/%Y %H:%M:%S,%Z},WEST,61752,7\n{%m/%d/%Y %H:%M:%S,%Z},N.Y.C.,61761,$v\n",
     "America/New_York", "N.Y.C.", 5},
    {"interleaved-unmarked", "time,zone,load\n", "{%F %H:%M},A,$v\n{%F %H:%M},B,7\n",
     "Europe/Dublin", "A", 30, TRUE},
    {"newest-first", "time,load\n", "{%F %H:%M},$v\n", "Europe/Berlin", NULL, 15, TRUE, TRUE},
    {"offsets-no-headings", "", "{%FT%T%:z},$v\n", "Europe/Berlin", NULL, 60, TRUE},
    {"row-per-day",
     "Date,H1,H2,H3,H4,H5,H6,H7,H8,H9,H10,H11,H12,H13,H14,H15,H16,H17,H18,H19,H20,H21,H22,H23,H24,"
     "H25",
     "$n,$v", "Europe/Madrid", NULL, 60, TRUE},
    {"row-per-day-3b",
     "Day,Hour 1,Hour 2,Hour 3A,Hour 3B,Hour 4,Hour 5,Hour 6,Hour 7,Hour 8,Hour 9,Hour 10,Hour "
     "11,Hour 12,Hour 13,"
     "Hour 14,Hour 15,Hour 16,Hour 17,Hour 18,Hour 19,Hour 20,Hour 21,Hour 22,Hour 23,Hour 24",
     "$n$b,$v", "Europe/Berlin", NULL, 60, TRUE},
};

typedef struct {
    GDateTime *start, *end;
    int index, in_day;
    int hour, hour_before; /* on the clock, now and an hour ago */
} Period;

static void append_time(GString *text, GDateTime *time, const char *format)
{
    g_autofree char *formatted = g_date_time_format(time, format);
    g_string_append(text, formatted);
}

static void expand_code(GString *text, char code, const Period *period)
{
    gboolean repeated = period->hour == period->hour_before;
    g_autoptr(GDateTime) utc = g_date_time_to_utc(period->start);
    int quarters = 4002 + 4 * period->index; /* sixteenths of the energy in a quarter hour */
    if (code == 'v')
        g_string_append_printf(text, "%d.5", 1000 + period->index);
    else if (code == 'e')
        g_string_append_printf(text, "%d,%04d", quarters / 16, quarters % 16 * 625);
    else if (code == 'u')
        append_time(text, utc, "%-m/%-d/%Y %-I:%M:%S %p");
    else if (code == 'h' || code == 'x')
        g_string_append_printf(text, "%02d", code == 'x' && repeated ? 25 : period->hour + 1);
    else if (code == 'o')
        g_string_append_printf(text, "%d", period->in_day + 1);
    else if (code == 'i')
        g_string_append_printf(text, "%d", g_date_time_get_minute(period->start) / 15 + 1);
    else if (code == 'd' || code == 'f')
        g_string_append(text, code == 'f' ? (repeated ? "Y" : "N") : (repeated ? " DST" : ""));
    else if (code == 'n' && period->in_day == 0)
        append_time(text, period->start, "\n%d.%m.%Y");
    else if (code == 'b' && period->hour == 3)
        g_string_append_len(text, ",,", 4 - period->in_day);
}

static void expand_row(GString *text, const char *row, const Period *period)
{
    for (const char *at = row; *at; at++) {
        if (*at == '$') {
            expand_code(text, *++at, period);
        } else if (*at == '{' || *at == '<') {
            g_autofree char *format = g_strndup(at + 1, strcspn(at + 1, "}>"));
            append_time(text, *at == '{' ? period->start : period->end, format);
            at += strlen(format) + 1;
        } else {
            g_string_append_c(text, *at);
        }
    }
}

static char *make_file(const Shape *shape, GDateTime *first, int n_periods)
{
    GString *text = g_string_new(shape->head);
    for (int i = 0, in_day = 0; i < n_periods; i++, in_day++) {
        g_autoptr(GDateTime) start = g_date_time_add_minutes(first, i * shape->step);
        g_autoptr(GDateTime) end = g_date_time_add_minutes(start, shape->step);
        g_autoptr(GDateTime) before = g_date_time_add_hours(start, -1);
        g_autoptr(GString) row = g_string_new(NULL);
        if (g_date_time_get_hour(start) + g_date_time_get_minute(start) == 0)
            in_day = 0;
        expand_row(row, shape->row,
                   &(Period){start, end, i, in_day, g_date_time_get_hour(start),
                             g_date_time_get_hour(before)});
        g_string_insert(text, shape->descending ? (gssize)strlen(shape->head) : -1, row->str);
    }
    return g_string_free(g_string_append_c(text, '\n'), FALSE);
}

static StkTimeSeries *read_series(const char *text, const char *column, const char *zone,
                                  StkReadLog *log, GError **error)
{
    g_autoptr(GPtrArray) tables =
        stk_tables_from_file(scratch_write("download.csv", text), NULL, log, error);
    g_autoptr(StkMarketLayout) layout =
        stk_market_guess(tables->pdata[0], &(StkReadOptions){.time_zone = zone}, error);
    if (!layout ||
        (column && !stk_market_choose(layout, tables->pdata[0], STK_CHOOSE_COLUMN, column, error)))
        return NULL;
    return stk_market_read(layout, tables->pdata[0], log, error);
}

static void test_shape(gconstpointer data)
{
    const Shape *shape = data;
    /* The Saturdays before the changes of 2026, in Europe and in America. */
    static const int saturdays[2][2][2] = {{{3, 28}, {10, 24}}, {{3, 7}, {10, 31}}};
    g_autoptr(GTimeZone) zone = g_time_zone_new_identifier(shape->zone);
    for (int autumn = 0; autumn < 2; autumn++) {
        const int *date = saturdays[g_str_has_prefix(shape->zone, "America")][autumn];
        g_autoptr(GDateTime) first = g_date_time_new(zone, 2026, date[0], date[1], 0, 0, 0);
        int n_periods = (autumn ? 73 : 71) * 60 / shape->step;
        g_autofree char *text = make_file(shape, first, n_periods);
        g_autoptr(GError) error = NULL;
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkTimeSeries) series = read_series(
            text, shape->column, shape->zone_is_given ? shape->zone : NULL, &log, &error);
        g_assert_no_error(error);
        g_assert_cmpstr(scratch_warnings(&log), ==, "");
        g_assert_cmpstr(series->time_zone, ==, shape->zone);
        g_assert_cmpint(series->start, ==, g_date_time_to_unix(first));
        g_assert_cmpint(series->step_minutes, ==, shape->step);
        g_assert_cmpint(series->n_values, ==, n_periods);
        for (int i = 0; i < n_periods; i++)
            g_assert_cmpfloat(series->values[i], ==, 1000.5 + i);
    }
}

static void assert_series(const char *text, const char *expected)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkTimeSeries) series = read_series(text, NULL, NULL, NULL, &error);
    g_assert_no_error(error);
    g_autofree char *csv = stk_time_series_to_csv(series);
    g_assert_cmpstr(csv + strlen("time,value\n"), ==, expected);
}

static void test_gaps(void)
{
    assert_series("Time (CET),Load\n29.03.2026 00:00,n/e\n29.03.2026 01:00,5\n29.03.2026 "
                  "02:00,\n29.03.2026 03:00,6\n"
                  "29.03.2026 05:00,7\n29.03.2026 06:00,-\nTotal,18\n",
                  "2026-03-28T23:00:00Z,\n2026-03-29T00:00:00Z,5\n2026-03-29T01:00:00Z,6\n"
                  "2026-03-29T02:00:00Z,\n2026-03-29T03:00:00Z,7\n2026-03-29T04:00:00Z,\n");
}

static void test_midnight_that_closes_its_day(void)
{
    g_autoptr(GString) rows = g_string_new("Date (UTC),Time,Load\n");
    g_autoptr(GString) expected = g_string_new(NULL);
    for (int hour = 1; hour <= 24; hour++) {
        g_string_append_printf(rows, "2027-01-04,%02d:00,%d\n", hour % 24, hour);
        g_string_append_printf(expected, "2027-01-04T%02d:00:00Z,%d\n", hour - 1, hour);
    }
    assert_series(rows->str, expected->str);
}

static void test_step_that_changes(void)
{
    assert_series("MTU (UTC),Load (MWh)\n30.09.2026 23:00 - 01.10.2026 00:00,8\n01.10.2026 00:00 - "
                  "01.10.2026 00:30,5\n",
                  "2026-09-30T23:00:00Z,8\n2026-09-30T23:30:00Z,8\n2026-10-01T00:00:00Z,10\n");
}

static void test_open_questions(void)
{
    static const struct {
        const char *text;
        StkQuestion question;
    } cases[] = {
        {"time,load\n2027-01-04 00:00,5\n", STK_QUESTION_TIME_ZONE},
        {"UTC,load\n01/02/2027 00:00,5\n01/02/2027 01:00,5\n", STK_QUESTION_DATE_ORDER},
        {"UTC;load\n2027-01-04 00:00;8.706\n", STK_QUESTION_DECIMAL_MARK},
        {"UTC,north,south\n2027-01-04 00:00,5,6\n", STK_QUESTION_COLUMN},
        {"UTC,zone,load\n2027-01-04 00:00,A,5\n2027-01-04 00:00,B,6\n", STK_QUESTION_AREA},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_auto(StkReadLog) log = {0};
        g_assert_null(read_series(cases[i].text, NULL, NULL, &log, &error));
        g_assert_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS);
        g_assert_cmpint(log.question, ==, cases[i].question);
    }
}

static void test_refusals(void)
{
    static const char *const cases[][3] = {
        {"time,load\n2026-03-29 01:00,5\n2026-03-29 02:00,5\n", "Europe/Berlin",
         "row 3, column time: This time does not exist"},
        {"time,load\n2026-10-25 02:00,5\n2026-10-25 02:00,6\n", "UTC",
         "already has another value, in row 2"},
        {"time,load\n2026-10-25 02:00,5\n", "Mars/Olympus", "“Mars/Olympus” is unknown"},
        {"time,load\n2026-10-25 02:00,5\n2026-10-25 03:00,5\n2026-10-2", "UTC",
         "row 4: The file ends in the middle"},
        {"time,load\n2026-10-25,5\n2026-10-26,5\n", "UTC", "1440 minutes apart"},
        {"name,pmax\nA,5\n", "UTC", "no row with both a date and a number"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(read_series(cases[i][0], NULL, cases[i][1], NULL, &error));
        stk_assert_contains(error->message, cases[i][2]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(shapes); i++) {
        g_autofree char *path = g_strconcat("/market/shape/", shapes[i].name, NULL);
        g_test_add_data_func(path, &shapes[i], test_shape);
    }
    g_test_add_func("/market/gaps", test_gaps);
    g_test_add_func("/market/midnight-that-closes-its-day", test_midnight_that_closes_its_day);
    g_test_add_func("/market/step-that-changes", test_step_that_changes);
    g_test_add_func("/market/open-questions", test_open_questions);
    g_test_add_func("/market/refusals", test_refusals);
    return g_test_run();
}
