#include "harness.h"

/* The week from Monday 15 March 2027 in Berlin. Peak is needed from 17:00 to 19:00, and Old is out
 * from Sunday until Monday noon. */
static void write_week(void)
{
    g_autoptr(GString) periods = g_string_new("time,demand\n");

    for (int hour = 0; hour < 168; hour++)
        g_string_append_printf(periods, "2027-03-%dT%02d:00+01:00,%d\n", 15 + hour / 24, hour % 24,
                               hour % 24 == 17 || hour % 24 == 18 ? 150 : 80);
    scratch_write("week/periods.csv", periods->str);
    scratch_write("week/settings.csv", "key,value\ntime_zone,Europe/Berlin\nprofile,First\n");
    scratch_write("week/units.csv", "name,pmin,pmax,linear_cost,initial_hours\n"
                                    "Base,20,100,10,5\nPeak,10,200,30,-5\nOld,10,200,50,-5\n");
    scratch_write("week/availability.csv", "unit,from,to,status\nOld,160,180,outage\n");
    cli(0, "solve week --threads 1 --save p.stoker");
}

static void test_next_week(void)
{
    write_week();

    const Output *output = cli(0, "next p.stoker --name Second --save p.stoker");
    stk_assert_contains(output->out,
                        "167 periods of 60 min, from 2027-03-22 00:00 to 2027-03-29 00:00");
    stk_assert_contains(output->err, "not yet replaced or confirmed: Demand");
    cli(0, "convert p.stoker second --profile Second");
    stk_assert_contains(scratch_read("second/availability.csv"), "Old,1,12,outage");
    stk_assert_contains(scratch_read("second/units.csv"), "173,80");

    stk_assert_contains(cli(0, "solve p.stoker --threads 1")->err, "last at “Second”");
    stk_assert_contains(cli(0, "solve p.stoker --threads 1 --profile Second --save p.stoker")->err,
                        "Copied");
    stk_assert_contains(cli(0, "export p.stoker report.pdf")->err, "Copied");
    g_assert_cmpstr(cli(0, "export p.stoker report.pdf --profile Second --confirm all")->err, ==,
                    "");

    scratch_write("monday.csv", "time,demand\n2027-03-29 00:00,90\n2027-03-29 01:00,95\n");
    output = cli(0, "next p.stoker --days 1 --import monday.csv --save p.stoker");
    stk_assert_contains(output->out,
                        "24 periods of 60 min, from 2027-03-29 00:00 to 2027-03-30 00:00");
    stk_assert_contains(output->err, "Demand, from Mon 02:00 on");
}

static void test_next_from_pypsa(void)
{
    g_autoptr(GString) snapshots = g_string_new(",snapshot\n"), load = g_string_new(",L\n");
    g_autoptr(GString) most = g_string_new(",G\n");

    for (int hour = 0; hour < 72; hour++) {
        g_string_append_printf(snapshots, "%d,2030-01-0%d %02d:00:00\n", hour, 1 + hour / 24,
                               hour % 24);
        g_string_append_printf(load, "%d,%d\n", hour, 100 + hour);
        g_string_append_printf(most, "%d,%s\n", hour, hour == 30 ? "0.5" : "1");
    }
    scratch_write("net/snapshots.csv", snapshots->str);
    scratch_write("net/loads-p_set.csv", load->str);
    scratch_write("net/generators-p_max_pu.csv", most->str);
    scratch_write("net/buses.csv", "name\nB\n");
    scratch_write("net/loads.csv", "name,bus\nL,B\n");
    scratch_write("net/generators.csv",
                  "name,bus,p_nom,marginal_cost,committable\nG,B,300,10,True\n");
    cli(0, "solve net --days 1 --threads 1 --save p.stoker");

    const Output *output =
        cli(0, "next p.stoker --days 2 --import net --name Next --save p.stoker");
    g_assert_null(strstr(output->err, "Copied"));
    cli(0, "convert p.stoker next --profile Next");
    stk_assert_contains(scratch_read("next/periods.csv"), ",124\n");
    stk_assert_contains(scratch_read("next/periods.csv"), ",171\n");
    stk_assert_contains(scratch_read("next/availability.csv"), "G,7,7,derated,150\n");
}

static void test_next_from_rts(void)
{
    g_autoptr(GString) load = g_string_new("Year,Month,Day,Period,1\n");

    for (int hour = 0; hour < 72; hour++)
        g_string_append_printf(load, "2020,1,%d,%d,%d\n", 1 + hour / 24, 1 + hour % 24, 100 + hour);
    scratch_write("rts/load.csv", load->str);
    scratch_write("rts/timeseries_pointers.csv", "Simulation,Category,Object,Parameter,Data File\n"
                                                 "DAY_AHEAD,Area,1,MW Load,load.csv\n");
    scratch_write("rts/bus.csv", "Bus ID,MW Load,Area\n11,1,1\n12,1,1\n");
    scratch_write("rts/branch.csv", "UID,From Bus,To Bus,X,Cont Rating\nA,11,12,0.1,500\n");
    scratch_write("rts/gen.csv", "GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,VOM\n"
                                 "G,11,CC,NG,300,0,10\n");
    cli(0, "solve rts --days 1 --threads 1 --save p.stoker");

    const Output *output =
        cli(0, "next p.stoker --days 2 --import rts --name Next --save p.stoker");
    g_assert_null(strstr(output->err, "Copied"));
    cli(0, "convert p.stoker next --profile Next");
    stk_assert_contains(scratch_read("next/periods.csv"), ",124\n");
    stk_assert_contains(scratch_read("next/periods.csv"), ",171\n");
}

static void test_look_ahead(void)
{
    write_week();
    cli(0, "next p.stoker --days 1 --look-ahead 18 --name Day --save p.stoker");

    double day = 22 * 800 + 2 * 2500, ahead = 17 * 800 + 2500;
    const char *json = cli(0, "solve p.stoker --threads 1 --profile Day --gap 0 --json -")->out;
    g_assert_cmpfloat_with_epsilon(number_after(json, "\"value\""), day + ahead, 0.01);
    g_assert_cmpfloat_with_epsilon(number_after(strstr(json, "\"totals\""), "\"cost\""),
                                   day + ahead, 0.01);
    g_assert_cmpfloat_with_epsilon(number_after(strstr(json, "\"week\""), "\"value\""), day, 0.01);

    const char *summary = cli(0, "solve p.stoker --threads 1 --profile Day --gap 0")->out;
    g_assert_cmpfloat(number_after(summary, "Total cost"), ==, day);
    stk_assert_contains(summary, "for all 42 h");
}

static void test_replan(void)
{
    write_week();

    const char *out =
        cli(0, "next p.stoker --from 2027-03-17T14:00 --rest --trip 'Base=2027-03-17 20:00' "
               "--state Peak:initial_hours=1 --solve --gap 0 --threads 1 --save p.stoker")
            ->out;
    stk_assert_contains(out, "106 periods");
    stk_assert_contains(out, "Stop (forced)");
    stk_assert_contains(out, "State corrected");
    stk_assert_contains(out, "1 h later");
    stk_assert_contains(cli(0, "show p.stoker")->out, "1 h later");
    stk_assert_contains(cli(0, "show p.stoker --list")->out, "re-planned");
    stk_assert_contains(cli(0, "next p.stoker --save p.stoker")->out, "from 2027-03-22 00:00");
}

static void test_outages_by_date(void)
{
    write_week();
    cli(0, "next p.stoker --outage 'Old:Fri 06:00..Tue 06:00' --name Second --solve --threads 1 "
           "--save p.stoker");
    cli(0, "next p.stoker --name Third --save p.stoker");
    cli(0,
        "convert p.stoker p.stoker --outage Peak:2027-03-31..2027-03-31 --outage Old:2027-04-04..");

    /* A folder's rows end with its periods. */
    cli(0, "convert p.stoker second --profile Second");
    stk_assert_contains(scratch_read("second/availability.csv"), "Old,103,167,outage");
    cli(0, "convert p.stoker third --profile Third");
    stk_assert_contains(scratch_read("third/availability.csv"), "Old,1,30,outage");
    stk_assert_contains(scratch_read("third/availability.csv"), "Peak,49,72,outage");
    stk_assert_contains(scratch_read("third/availability.csv"), "Old,145,168,outage");
}

static void test_files_of_the_run(void)
{
    write_week();

    const char *json = cli(0, "next p.stoker --days 1 --solve --threads 1 --gap 0 --json - "
                              "--export orders=orders.csv --save p.stoker")
                           ->out;
    g_assert_true(g_str_has_prefix(json, "{"));
    g_assert_cmpfloat_with_epsilon(number_after(json, "\"value\""), 22 * 800 + 2 * 2500, 0.01);
    stk_assert_contains(scratch_read("orders.csv"), "2027-03-22 17:00");
    stk_assert_contains(cli(0, "show p.stoker --list")->out, "Least cost, 22 Mar");
}

static void test_report_of_a_replanned_run(void)
{
    const char *const command[] = {"pdftotext", "old.pdf", "-", NULL};
    g_autofree char *text = NULL;

    write_week();
    cli(0, "next p.stoker --from 'Wed 14:00' --rest --name Rest --save p.stoker");
    cli(0, "export p.stoker old.pdf --sections summary");
    g_assert_true(g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &text,
                               NULL, NULL, NULL));
    stk_assert_contains(text, "was planned again, in “Rest”");
    g_assert_null(strstr(text, "no warnings"));
}

static void test_unnamed_week(void)
{
    write_week();
    scratch_write("week/settings.csv", "key,value\ntime_zone,Europe/Berlin\n");
    cli(0, "convert week q.stoker");
    stk_assert_contains(cli(0, "show q.stoker --profiles")->out, "From 15 Mar 2027");
    cli(0, "convert q.stoker again --profile 'From 15 Mar 2027'");
}

static void test_short_case(void)
{
    cli(0, "solve small --threads 1 --save p.stoker");
    stk_assert_contains(cli(0, "next p.stoker --days 1 --name Day --save p.stoker")->out,
                        "24 periods");
    cli(0, "convert p.stoker day --profile Day");
    stk_assert_contains(scratch_read("day/periods.csv"), "\n4,80,20\n5,150,25\n");
}

static void test_refusals(void)
{
    static const char *const mistakes[][2] = {
        {"", "--save"},
        {"--save q.stoker --from 2027-03-23T00:00", "from Mon 15 Mar 00:00 to Mon 22 Mar 00:00"},
        {"--save q.stoker --from 2027-03-17T14:30", "No period of the run begins"},
        {"--save q.stoker --from noon", "not a time"},
        {"--save q.stoker --days 0", "--days"},
        {"--save q.stoker --rest", "--rest needs --from"},
        {"--save q.stoker --name First", "already has a profile"},
        {"--save q.stoker --run Other", "no run “Other”"},
        {"--save q.stoker --trip Nobody", "no unit named"},
        {"--save q.stoker --outage 'Nobody:Tue 06:00..'", "named “Nobody”"},
        {"--save q.stoker --outage Old:2027-03-25..2027-03-23", "must be back after"},
        {"--save q.stoker --outage 'Old:Tue 06:00-Wed 06:00'", "two dots"},
        {"--save q.stoker --outage Old:..", "not a time"},
        {"--save q.stoker --report week.pdf", "need --solve"},
        {"--save q.stoker --state Base:colour=red", "“colour”"},
        {"--save q.stoker --confirm wind", "no series “wind”"},
        {"--save q.stoker --import week/periods.csv", "no values on the dates"},
    };

    write_week();
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        g_autofree char *line = g_strconcat("next p.stoker ", mistakes[i][0], NULL);
        stk_assert_contains(cli(2, line)->err, mistakes[i][1]);
    }
    g_assert_false(g_file_test("q.stoker", G_FILE_TEST_EXISTS));
}

static void test_idle_outages_and_pins(void)
{
    static const char *const cases[][2] = {
        {"--outage Old:161-165", "Old is out then already"},
        {"--outage 'Old:2027-03-21 20:00..2027-03-25'", "Old is out then already"},
        {"--outage Peak:2027-05-01..2027-05-03", "lies outside its dates"},
        {"--pin Old:1-9:off --outage Old:1-9", "Old is out then already"},
        {"--pin Peak:1-9:on --pin Peak:2-3:on", "2-3:on has no effect, because Peak must run"},
        {"--outage Old:150-165 --pin Peak:1-2:on --outage Old:2027-03-16..2027-03-17", NULL},
    };

    write_week();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *line = g_strconcat("solve week --threads 1 ", cases[i][0], NULL);
        if (cases[i][1])
            stk_assert_contains(cli(0, line)->err, cases[i][1]);
        else
            g_assert_null(strstr(cli(0, line)->err, "no effect"));
    }
    stk_assert_contains(cli(2, "solve week --outage Old:27-03-16..")->err, "year first or last");
}

static void test_doubtful_imports(void)
{
    write_week();
    scratch_write("gaps.csv", "time,demand\n2027-03-22 00:00,90\n2027-03-22 01:00,\n"
                              "2027-03-22 02:00,\n2027-03-22 03:00,95\n");
    stk_assert_contains(cli(0, "next p.stoker --import gaps.csv --save q.stoker")->err,
                        "gaps.csv: Demand is empty for 2 periods, which keep their earlier values");

    scratch_write("short.csv", "time,demand,M\xE4rz\n27-03-22 00:00,90\n27-03-22 01:00,95\n");
    const char *err = cli(2, "next p.stoker --import short.csv --save q.stoker")->err;
    stk_assert_contains(err, "WINDOWS-1252");
    stk_assert_contains(err, "--encoding NAME");
    stk_assert_contains(err, "--dates day-first|month-first|year-first");
    err = cli(0, "next p.stoker --import short.csv --dates year-first --save q.stoker")->err;
    stk_assert_contains(err, "Demand, from Mon 02:00 on");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    harness_add("/next/next-week", test_next_week);
    harness_add("/next/from-rts", test_next_from_rts);
    harness_add("/next/from-pypsa", test_next_from_pypsa);
    harness_add("/next/look-ahead", test_look_ahead);
    harness_add("/next/replan", test_replan);
    harness_add("/next/outages-by-date", test_outages_by_date);
    harness_add("/next/files-of-the-run", test_files_of_the_run);
    harness_add("/next/report-of-a-replanned-run", test_report_of_a_replanned_run);
    harness_add("/next/unnamed-week", test_unnamed_week);
    harness_add("/next/short-case", test_short_case);
    harness_add("/next/idle-outages-and-pins", test_idle_outages_and_pins);
    harness_add("/next/doubtful-imports", test_doubtful_imports);
    harness_add("/next/refusals", test_refusals);
    return g_test_run();
}
