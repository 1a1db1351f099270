/* Small market files in unusual layouts, each with the right reading or the right question. */
#include "io/market/market.h"
#include "scratch.h"

#define HOURS "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24"
#define PRICES "20,21,22,23,24,25,26,27,28,29,30,31,32,33,34,35,36,37,38,39,40,41,42,43"

typedef struct {
    const char *name, *text;
    const char *choices;  /* "zone=UTC|area=A" */
    const char *expected; /* the first start in UTC, the step, the count and the first values */
    const char *message;  /* a part of a warning or of the refusal; NULL if there is none */
    StkQuestion question;
} Sample;

static const Sample samples[] = {
    {"am-and-pm",
     "Region,Timestamp (Hour Ending),Demand (MWh)\nA,6/14/2027 11 p.m. PDT,25\n"
     "A,6/15/2027 12 a.m. PDT,24\nA,6/15/2027 1 a.m. PDT,23\n",
     "", "2027-06-15T05:00 60 3: 25 24 23"},
    {"interval-end-in-gmt",
     "Interval,GMTIntervalEnd,Location,LMP\n01/14/2027 07:00:00,01/14/2027 13:00:00,A,27.5\n"
     "01/14/2027 08:00:00,01/14/2027 14:00:00,A,28.5\n",
     "", "2027-01-14T12:00 60 2: 27.5 28.5"},
    {"utc-within-a-word", "HourDK,HourUTC,SpotPriceEUR\n2027-01-14 02:00,2027-01-14 01:00,5\n", "",
     "2027-01-14T01:00 60 1: 5"},
    {"offset-in-heading", "Time (UTC+7),Load\n2027-07-01 12:00,5\n", "",
     "2027-07-01T05:00 60 1: 5"},
    {"offset-as-zone", "time,load\n2027-07-01 12:00,5\n", "zone=UTC+7", "2027-07-01T05:00 60 1: 5"},
    {"japanese-dates", "日時,需要\n2027年1月14日 0:00,5\n2027年1月14日 0:30,6\n", "zone=Asia/Tokyo",
     "2027-01-13T15:00 30 2: 5 6"},
    {"named-slots", "受渡日,コマ,価格(円/kWh)\n2027/1/14,1,10.25\n2027/1/14,2,10.5\n",
     "zone=Asia/Tokyo|hour-column=コマ|slot=30", "2027-01-13T15:00 30 2: 10250 10500"},
    {"few-slots", "Date,Period,Load\n2027-01-14,1,5\n2027-01-14,2,6\n", "zone=UTC",
     "2027-01-14T00:00 60 2: 5 6", "read as 60 minutes each"},
    {"split-date", "Day,Month,Year,Hour,North\n14,1,2027,1,701\n14,1,2027,2,702\n", "zone=UTC",
     "2027-01-14T00:00 60 2: 701 702"},
    {"split-date-with-minutes",
     "Year,Month,Day,Hour,Minute,Load\n2027,1,14,0,0,5\n2027,1,14,0,30,6\n", "zone=UTC",
     "2027-01-14T00:00 30 2: 5 6"},
    {"date-in-title",
     "Prices\n01/14/2027\n\nNode,Type," HOURS "\nA,Hub," HOURS "\nB,Hub," PRICES "\n",
     "zone=EST|area=B", "2027-01-14T05:00 60 24: 20 21 22"},
    {"date-in-title-hours-down",
     "Demand for 14 January 2027 in GW\nIssued,2027-01-13\nHour,Actual\n1,5\n2,6\n3,7\n",
     "zone=UTC", "2027-01-14T00:00 60 3: 5000 6000 7000"},
    {"no-date", "Node," HOURS "\nA," PRICES "\n", "zone=UTC", NULL, "Choose the date",
     STK_QUESTION_DATE},
    {"given-date", "Node," HOURS "\nA," PRICES "\n", "zone=UTC|date=2027-01-14",
     "2027-01-14T00:00 60 24: 20 21 22"},
    {"dates-across", "Time,14.01.2027,15.01.2027\n00:00,1,5\n06:00,2,6\n12:00,3,7\n18:00,4,8\n",
     "zone=UTC", "2027-01-14T00:00 360 8: 1 2 3 4 5"},
#define TWO_KEYS                                                                                   \
    "UTC,Node,Part,MW\n2027-01-14 00:00,N1,LMP,30\n2027-01-14 00:00,N1,MCC,1\n"                    \
    "2027-01-14 00:00,N2,LMP,35\n2027-01-14 00:00,N2,MCC,6\n"
    {"one-of-two-keys", TWO_KEYS, "area=N1", NULL,
     "“Part” tells apart. Choose one of: “LMP”, “MCC”", STK_QUESTION_AREA},
    {"two-keys", TWO_KEYS, "area=mcc|area=Node=N2", "2027-01-14T00:00 60 1: 6"},
    {"key-in-another-case", "UTC,Zone,Load\n2027-01-14 00:00,a,5\n2027-01-14 01:00,A,6\n", "area=A",
     "2027-01-14T00:00 60 2: 5 6"},
    {"misspelt-key", "UTC,Zone,Load\n2027-01-14 00:00,A.,5\n2027-01-14 01:00,A,6\n", "area=A",
     "2027-01-14T01:00 60 1: 6", "does not begin and end"},
    {"utc-in-capitals", "GMTINTERVALEND,LMP\n2027-01-14 13:00,5\n", "zone=CET",
     "2027-01-14T12:00 60 1: 5"},
    {"single-time", "End (UTC),LMP\n2027-01-14 13:00,5\n", "slot=0", "2027-01-14T12:00 60 1: 5",
     "only one time"},
    {"single-time-with-its-length", "End (UTC),LMP\n2027-01-14 13:00,5\n", "slot=5",
     "2027-01-14T12:55 5 1: 5"},
    {"too-much-for-megawatts", "UTC,Load\n2027-01-14 00:00,6400000\n", "",
     "2027-01-14T00:00 60 1: 6.4e+06", "too much for MW"},
    {"trading-day",
     "Date,Time,Load\n2027-01-14,22:00,1\n2027-01-14,23:00,2\n2027-01-14,00:00,3\n2027-01-14,01:00,"
     "4\n",
     "zone=UTC", "2027-01-14T22:00 60 4: 1 2 3 4", "past midnight"},
    {"twin-headings", ",Solar,,Wind,\nUTC,Actual,Cut,Actual,Cut\n2027-01-14 00:00,1,2,3,4\n",
     "column=wind cut", "2027-01-14T00:00 60 1: 4"},
    {"notes-beside",
     "Report for "
     "2027-01-14\nTime,Price,,Note\n00:00,1\n01:00,2\n02:00,3\n03:00,4,sent,2027-01-13\n",
     "zone=UTC", "2027-01-14T00:00 60 4: 1 2 3 4"},
    {"offset-in-a-column", "time,Time zone,Load\n2027-07-01 12:00,UTC+7,5\n", "",
     "2027-07-01T05:00 60 1: 5"},
    {"place-in-title", "Time zone: Asia/Kolkata\ntime,Load\n2027-07-01 12:00,5\n", "",
     "2027-07-01T06:30 60 1: 5"},
    {"central-time", "time,Load\n2027-07-01 12:00 CST,5\n", "zone=America/Chicago",
     "2027-07-01T18:00 60 1: 5"},
    {"china-by-choice", "time,Load\n2027-07-01 12:00 CST,5\n", "zone=UTC+8",
     "2027-07-01T04:00 60 1: 5"},
    {"china-by-script", "时间,负荷\n2027-07-01 12:00 CST,5\n", "", "2027-07-01T04:00 60 1: 5"},
    {"central-time-assumed", "time,Load\n2027-07-01 12:00 CST,5\n", "", "2027-07-01T18:00 60 1: 5",
     "row 2: CST has several meanings, and is taken for UTC-6. If it means UTC+8"},
    {"central-time-confirmed", "time,Load\n2027-07-01 12:00 CST,5\n", "zone=-06:00",
     "2027-07-01T18:00 60 1: 5"},
    {"central-time-from-afar", "time,Load\n2027-07-01 12:00 CST,5\n", "zone=Europe/Berlin",
     "2027-07-01T18:00 60 1: 5", "CST has several meanings"},
    {"central-time-by-publisher", "time,ERCOT\n2027-01-14 12:00 CST,5\n", "",
     "2027-01-14T18:00 60 1: 5"},
    {"pacific-time-in-heading", "Time (PST),Load\n2027-07-01 12:00,5\n", "",
     "2027-07-01T20:00 60 1: 5", "row 1: PST has several meanings"},
    {"pacific-time-beside-its-summer",
     "time,Load\n2027-03-14 01:00 PST,5\n2027-03-14 03:00 PDT,6\n2027-03-14 04:00 PDT,7\n", "",
     "2027-03-14T09:00 60 3: 5 6 7"},
    {"malaysia-by-choice", "time,Load\n2027-07-01 12:00 MST,5\n", "zone=UTC+8",
     "2027-07-01T04:00 60 1: 5"},
    {"short-year-first", "UTC,Load\n27-01-14 23:00,5\n27-01-15 00:00,6\n", "",
     "2027-01-14T23:00 60 2: 5 6"},
    {"short-year-last", "UTC,Load\n14/01/27 23:00,5\n15/01/27 00:00,6\n", "",
     "2027-01-14T23:00 60 2: 5 6"},
    {"short-year-beside-hours",
     "Date,Time,Load\n27.01.14,22:00,4\n27.01.14,23:00,5\n27.01.15,00:00,6\n", "zone=UTC",
     "2027-01-14T22:00 60 3: 4 5 6"},
    {"short-year-that-is-no-day", "UTC,Load\n30-02-14 23:00,5\n30-02-15 00:00,6\n", "",
     "2030-02-14T23:00 60 2: 5 6"},
    {"short-year-in-doubt", "UTC,Load\n27-01-14 23:00,5\n", "", "2014-01-27T23:00 60 1: 5",
     "is read as a date in 2014. If it is in 2027"},
#define SPRING_ENDS                                                                                \
    "time,Load\n2027-03-14 01:00,11\n2027-03-14 02:00,12\n2027-03-14 04:00,13\n"                   \
    "2027-03-14 05:00,14\n"
    {"ends-in-spring", SPRING_ENDS, "zone=America/New_York", NULL, "seem to end their periods",
     STK_QUESTION_STAMP},
    {"ends-in-spring-chosen", SPRING_ENDS, "zone=America/New_York|stamp=end",
     "2027-03-14T05:00 60 4: 11 12 13 14"},
    {"india-or-ireland", "time,Load\n2027-07-01 12:00 IST,5\n", "", NULL, "Choose the zone",
     STK_QUESTION_TIME_ZONE},
    {"atlantic-marks", "Time,Load\n20271107010000AD,1\n20271107010000AS,2\n20271107020000AS,3\n",
     "", "2027-11-07T04:00 60 3: 1 2 3"},
    {"inserted-hour",
     "Data;Godzina;Moc\n2027-10-31;1;1\n2027-10-31;2;2\n2027-10-31;2A;3\n2027-10-31;3;4\n"
     "2027-10-31;4;5\n",
     "zone=Europe/Warsaw", "2027-10-30T22:00 60 5: 1 2 3 4 5"},
    {"blocks-beside-hours",
     "Date,Hour,Time Block,Price\n2027-01-14,1,00:45 - 01:00,1\n2027-01-14,2,01:00 - 01:15,2\n"
     "2027-01-14,2,01:15 - 01:30,3\n2027-01-14,Max,,3\n",
     "zone=UTC", "2027-01-14T00:45 15 3: 1 2 3", "row 5: The table ends"},
    {"daily-totals",
     "Date,Hour,Load\n2027-01-14,23,1\n2027-01-14,24,2\nDaily total,,3\n2027-01-15,1,4\n",
     "zone=UTC", "2027-01-14T22:00 60 3: 1 2 4", "row 4: Rows of totals are ignored"},
    {"measure-in-footnote", "UTC,Load\n2027-01-14 00:00,5000\nAll values in kW\n", "",
     "2027-01-14T00:00 60 1: 5", "row 3: The table ends"},
    {"measure-known-in-part", "UTC,Cena (tisíc Kč/MWh)\n2027-01-14 00:00,5\n", "",
     "2027-01-14T00:00 60 1: 5", "“tisíc Kč/MWh” is not understood in full"},
    {"multiple-apart", "UTC,Load (MW) (x1000)\n2027-01-14 00:00,5\n", "",
     "2027-01-14T00:00 60 1: 5", "is not understood in full"},
    {"multiple-among-words", "UTC,Price in thousand VND per MWh\n2027-01-14 00:00,5\n", "",
     "2027-01-14T00:00 60 1: 5000"},
    {"million-units", "UTC,Energy met (MU)\n2027-01-14 00:00,5\n", "", NULL, "seem to be in MU",
     STK_QUESTION_MEASURE},
    {"placeholder", "UTC,Load (kW)\n2027-01-14 00:00,5000\n2027-01-14 01:00,-9999\n", "",
     "2027-01-14T00:00 60 2: 5", "The number -9999 is read as a value"},
    {"absent-area", "UTC,Zone,Load\n2027-01-14 00:00,A,5\n", "area=B", NULL, "no rows for “B”"},
    {"coarser-column",
     "UTC,Load (MWh),Forecast\n2027-01-14 00:00,300,1\n2027-01-14 00:15,,1\n2027-01-14 "
     "00:30,310,1\n"
     "2027-01-14 00:45,,1\n2027-01-14 01:00,320,1\n2027-01-14 01:15,,1\n",
     "column=Load", "2027-01-14T00:00 30 3: 600 620 640", "only every 30 minutes"},
    {"coarser-column-of-ends",
     "End (UTC),Load\n2027-01-14 00:15,\n2027-01-14 00:30,6\n2027-01-14 00:45,\n"
     "2027-01-14 01:00,7\n2027-01-14 01:15,\n2027-01-14 01:30,8\n",
     "", "2027-01-14T00:00 30 3: 6 7 8", "only every 30 minutes"},
    {"padded-spring",
     "Date;Heures;Load\n2027-03-28;01:00;500\n2027-03-28;01:30;490\n2027-03-28;02:00;480\n"
     "2027-03-28;02:30;490\n2027-03-28;03:00;480\n2027-03-28;03:30;470\n",
     "zone=Europe/Paris", "2027-03-28T00:00 30 4: 500 490 480 470",
     "row 4: The clocks skipped this hour"},
#define FULL_SPRING_DAY                                                                            \
    "Date,Hour,Load\n2027-03-14,1,11\n2027-03-14,2,12\n2027-03-14,3,13\n2027-03-14,4,14\n"
    {"standard-time", FULL_SPRING_DAY, "zone=America/Toronto", NULL,
     "standard time all year, which is the zone EST", STK_QUESTION_SKIPPED_HOUR},
    {"standard-time-chosen", FULL_SPRING_DAY, "zone=EST", "2027-03-14T05:00 60 4: 11 12 13 14"},
    {"spring-hour-dropped", FULL_SPRING_DAY, "zone=America/Toronto|skipped-hour=drop",
     "2027-03-14T05:00 60 3: 11 12 14", "dropped"},
    {"standard-time-in-autumn",
     "time,load\n2026-10-25 01:00,1\n2026-10-25 02:00,2\n2026-10-25 03:00,3\n",
     "zone=Europe/Berlin", "2026-10-24T23:00 60 4: 1 2 nan 3", "choose the zone UTC+01:00"},
    {"rows-below", "UTC,load\n2027-01-14 00:00,5\nTotal,5\n", "", "2027-01-14T00:00 60 1: 5",
     "row 3: The table ends"},
    {"second-table",
     "UTC,load\n2027-01-14 00:00,5\n\nEvery minute\nUTC,other\n2027-01-14 00:00,6\n", "",
     "2027-01-14T00:00 60 1: 5", "row 4: The table ends"},
    {"laid-out-with-tabs",
     "UTC\t\tGEOTHERMAL\tSMALL HYDRO\tWIND\n2027-01-14 00:00\t\t1\t\t2\t\t3\n", "column=WIND",
     "2027-01-14T00:00 60 1: 3"},
    {"measure-in-a-column", "UTC,Unit,Value\n2027-01-14 00:00,kW,500\n", "",
     "2027-01-14T00:00 60 1: 0.5"},
    {"measure-under-heading", "UTC,Load\n,Power (GW)\n2027-01-14 00:00,5\n", "",
     "2027-01-14T00:00 60 1: 5000"},
    {"measure-of-something-else", "UTC,Wind (%)\n2027-01-14 00:00,5\n", "", NULL, "seem to be in %",
     STK_QUESTION_MEASURE},
    {"chosen-measure", "UTC,Load\n2027-01-14 00:00,5\n", "measure=10 MW",
     "2027-01-14T00:00 60 1: 50"},
};

static StkTimeSeries *read_sample(const char *text, const char *choices, StkReadLog *log,
                                  GError **error)
{
    g_autoptr(GPtrArray) tables =
        stk_tables_from_file(scratch_write("m.csv", text), NULL, log, error);
    const StkTable *table = tables->pdata[0];
    g_autoptr(StkMarketLayout) layout = stk_market_guess(table, NULL, error);
    /* Most samples are shorter for having a single time. */
    if (layout && layout->hour_column < 0 && layout->day_columns == 0)
        layout->slot_minutes = 60;
    g_auto(GStrv) pairs = g_strsplit(choices, "|", 0);
    for (char **pair = pairs; layout && *pair; pair++) {
        g_auto(GStrv) parts = g_strsplit(*pair, "=", 2);
        StkMarketChoice choice = 0;
        while (!g_str_equal(stk_market_choice_keys[choice], parts[0]))
            choice++;
        if (!stk_market_choose(layout, table, choice, parts[1], error))
            return NULL;
    }
    return layout ? stk_market_read(layout, table, log, error) : NULL;
}

static void assert_begins(const StkTimeSeries *series, const char *expected)
{
    g_autoptr(GDateTime) start = g_date_time_new_from_unix_utc(series->start);
    g_autofree char *time = g_date_time_format(start, "%Y-%m-%dT%H:%M");
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "%s %d %d:", time, series->step_minutes, series->n_values);
    for (int i = 0; i < series->n_values && text->len < strlen(expected); i++)
        g_string_append_printf(text, " %g", series->values[i]);
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_sample(gconstpointer data)
{
    const Sample *sample = data;
    g_auto(StkReadLog) log = {0};
    g_autoptr(GError) error = NULL;
    g_autoptr(StkTimeSeries) series = read_sample(sample->text, sample->choices, &log, &error);
    if (sample->expected) {
        g_assert_no_error(error);
        assert_begins(series, sample->expected);
    }
    g_assert_true((series != NULL) == (sample->expected != NULL));
    g_assert_cmpint(log.question, ==, sample->question);
    if (sample->message)
        stk_assert_contains(error ? error->message : scratch_warnings(&log), sample->message);
    else
        g_assert_cmpstr(scratch_warnings(&log), ==, "");
}

/* Each column has 50 in two quarter hours. */
static void test_measures(void)
{
    static const char *const cases[][2] = {
        {"実績(万kW)", "500"},      {"Load [GW]", "50000"},         {"load_kw", "0.05"},
        {"Verbrauch (kWh)", "0.2"}, {"GrossConsumptionMWh", "200"}, {"Load (MWh/h)", "50"},
        {"Hourly MW", "50"},        {"Load (15 min)", "50"},        {"Preis (ct/kWh)", "500"},
        {"price_eur_kwh", "50000"}, {"Price (MWh)", "50"},          {"Price in p per kWh", "500"},
        {"MCP (Rs/kWh)", "50000"},  {"Temperature (°F)", "10"},     {"LMP ($/MWHr)", "50"},
        {"Price k€/MWh", "50000"},  {"Load x1000 MW", "50000"},     {"Demand in 1000 kWh", "200"},
        {"Node 1000 MW", "50"},     {"电价(分/kWh)", "500"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text =
            g_strdup_printf("UTC,%s\n2027-01-14 00:00,50\n2027-01-14 00:15,50\n", cases[i][0]);
        g_autofree char *expected = g_strconcat("2027-01-14T00:00 15 2: ", cases[i][1], NULL);
        g_autoptr(GError) error = NULL;
        g_test_message("%s", cases[i][0]);
        g_autoptr(StkTimeSeries) series = read_sample(text, "", NULL, &error);
        g_assert_no_error(error);
        assert_begins(series, expected);
    }
}

static void test_slots_under_any_heading(void)
{
    g_autoptr(GString) text = g_string_new("Datum,Kod,Pris\n");
    for (int i = 0; i < 96; i++)
        g_string_append_printf(text, "2027-01-%d,%d,%d.5\n", 14 + i / 48, i % 48 + 1, i);
    g_autoptr(StkTimeSeries) series = read_sample(text->str, "zone=UTC", NULL, NULL);
    assert_begins(series, "2027-01-14T00:00 30 96: 0.5 1.5");
}

static void test_running_total(void)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(GString) text = g_string_new("UTC,Meter (kWh)\n");
    for (int i = 0; i < 168; i++)
        g_string_append_printf(text, "2027-01-%d %02d:00,%d\n", 14 + i / 24, i % 24, 9000 + 7 * i);
    g_autoptr(StkTimeSeries) series = read_sample(text->str, "", &log, NULL);
    assert_begins(series, "2027-01-14T00:00 60 168: 9");
    stk_assert_contains(scratch_warnings(&log), "a meter’s running total");
}

/* Ten hours and then three more in quarters, or the other way round, by their starts or ends. */
static void test_step_that_changes(void)
{
    for (int form = 0; form < 4; form++) {
        gboolean ends = form % 2, hours_first = form / 2;
        g_autoptr(GString) text = g_string_new(ends ? "End (UTC),MWh\n" : "UTC,MWh\n");
        for (int minute = 0, length; minute < 13 * 60; minute += length) {
            length = (hours_first ? minute < 600 : minute >= 180) ? 60 : 15;
            int shown = minute + ends * length;
            g_string_append_printf(text, "2027-01-14 %02d:%02d,%d\n", shown / 60, shown % 60,
                                   length);
        }
        g_autoptr(StkTimeSeries) series = read_sample(text->str, "", NULL, NULL);
        assert_begins(series, "2027-01-14T00:00 15 52:");
        for (int i = 0; i < series->n_values; i++)
            g_assert_cmpfloat(series->values[i], ==, 60);
    }
}

/* The choices for one week's file hold for the next, unless its headings differ. */
static void test_choices_are_remembered(void)
{
    static const char *const files[] = {
        "time,zone,a,b\n14/01/2027 00:00,N,1,2\n14/01/2027 00:00,S,3,4\n",
        "time,zone,a,b\n01/02/2027 08:00,N,1,2\n01/02/2027 08:00,S,3,5\n",
        "time,zone,a,b\n01/02/2027 08:00,N,1,2\n",
        "time,zone,b,c\n01/02/2027 08:00,S,1,2\n",
    };
    g_autoptr(GPtrArray) mapping = stk_records_new();
    for (gsize i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autoptr(GPtrArray) tables =
            stk_tables_from_file(scratch_write("m.csv", files[i]), NULL, NULL, NULL);
        const StkTable *table = tables->pdata[0];
        g_autoptr(StkMarketLayout) layout =
            stk_market_guess(table, &(StkReadOptions){.remembered = mapping}, NULL);
        g_assert_cmpint(layout->is_recalled, ==, i == 1 || i == 2);
        static const char *const answers[STK_N_MARKET_CHOICES] = {[STK_CHOOSE_COLUMN] = "b",
                                                                  [STK_CHOOSE_AREA] = "S",
                                                                  [STK_CHOOSE_MEASURE] = "GW",
                                                                  [STK_CHOOSE_STAMP] = "end",
                                                                  [STK_CHOOSE_ZONE] = "UTC+7"};
        for (StkMarketChoice choice = 0; i == 0 && choice < STK_N_MARKET_CHOICES; choice++)
            g_assert_true(!answers[choice] ||
                          stk_market_choose(layout, table, choice, answers[choice], NULL));
        if (i == 0) {
            layout->date_order = STK_DATES_DAY_FIRST;
            stk_market_remember(layout, table, "losses", mapping);
        }
        g_autoptr(StkTimeSeries) series = stk_market_read(layout, table, NULL, NULL);
        g_assert_cmpint(series != NULL, ==, i < 2);
        if (i == 1) {
            assert_begins(series, "2027-02-01T00:00 60 1: 5000");
            g_assert_cmpstr(stk_market_recall_series(layout, mapping), ==, "losses");
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_autofree char *path = g_strconcat("/layouts/", samples[i].name, NULL);
        g_test_add_data_func(path, &samples[i], test_sample);
    }
    g_test_add_func("/layouts/measures", test_measures);
    g_test_add_func("/layouts/slots-under-any-heading", test_slots_under_any_heading);
    g_test_add_func("/layouts/running-total", test_running_total);
    g_test_add_func("/layouts/step-that-changes", test_step_that_changes);
    g_test_add_func("/layouts/choices-are-remembered", test_choices_are_remembered);
    return g_test_run();
}
