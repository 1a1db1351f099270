/* Reading case folders and pglib-uc files, and converting between the formats. */
#include "io/case/case-tables.h"
#include "scratch.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

#define UNITS                                                                                      \
    "name,pmin,pmax,linear_cost,min_up,must_run,initial_hours\nBig,150,1200,16.19,8,yes,8\nSmall," \
    "10,55,25.92,1,no,-1\n"
#define PERIODS "period,demand,reserve\n1,700,70\n2,1100.5,110\n"

static StkCase *open_with(const char *path, const StkReadOptions *options, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    StkCase *input = stk_open_case(path, NULL, options, log, &error);
    g_assert_no_error(error);
    return input;
}

static const char *folder_with(const char *units, const char *periods)
{
    return scratch_folder("units.csv", units, "periods.csv", periods, NULL);
}

static void test_clean_folder(void)
{
    g_autoptr(StkCase) expected = stk_test_case_new("700 1100.5");
    stk_test_set(expected, "title='A, b' step_minutes=30 reserve_percent=5");
    stk_test_add_unit(expected, "G", "pmax=1200 bus=N cost_curve='0:0 1200:9000' initial_hours=8");
    stk_test_add_renewable(expected, "Wind", "S", "5 6", "1 -");
    stk_test_add_availability(expected, "G", "from=2 to=2 status=derated pmax=1150");
    stk_test_add_bus(expected, "N", 1);
    stk_test_add_bus(expected, "S", 3);
    stk_set_text(&stk_test_add_line(expected, "N", "S", 0.1, INFINITY)->name, "L");

    g_auto(StkReadLog) log = {0};
    g_autoptr(StkCase) input = open_with(
        scratch_folder(
            "units.csv", "name,pmax,bus,cost_curve,initial_hours\nG,1200,N,0:0 1200:9000,8\n",
            "periods.csv",
            "period,demand,renewable_min:Wind,renewable:Wind@S\n1,700,1,5\n2,1100.5,,6\n",
            "settings.csv", "key,value\ntitle,\"A, b\"\nstep_minutes,30\nreserve_percent,5\n",
            "availability.csv", "unit,from,to,status,pmax\ng,2,2,derated,1150\n", "Buses.CSV",
            "name,load_share\nN,1\nS,3\n", "lines.tsv", "name\tfrom\tto\treactance\nL\tN\tS\t0.1\n",
            NULL),
        NULL, &log);
    g_assert_true(stk_case_equal(input, expected));
    g_assert_cmpstr(scratch_warnings(&log), ==, "");
}

static void test_tables_as_people_save_them(void)
{
    static const char *const cases[][2] = {
        {"\uFEFFOur fleet;;\r\n\r\nUnit;Pmin (MW);Pmax (MW);Linear cost;Min up time;Must "
         "run;Initial status\r\n"
         " Big ;150;1.200;16,19;8;WAHR;8\r\n;;;\r\nSmall;10;55;25,92;1;0;−1\r\nTotal;160;1.255\r\n",
         "Load\nHour;Load;Spinning reserve\n1;700;70\n2;1.100,5;110\nSum;1.800,5;180\n"},
        {"NAME\tPMIN\tPMAX\tLINEAR_COST\tMIN_UP\tMUST_RUN\tINITIAL_HOURS\n-\tMW\tGW\t$/"
         "MWh\tmin\t-\th\n"
         "Big\t150\t1.2\t16.19\t480\ttrue\t8\nSmall\t10\t0.055\t25.92\t60\t\t-1\n",
         "reserve,demand,period\n110,\"1,100.5\",2\n70,700,1\n"},
        {UNITS, "demand,reserve\n700,70\n1100.5,110"},
    };
    g_autoptr(StkCase) clean = open_with(folder_with(UNITS, PERIODS), NULL, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkCase) input = open_with(folder_with(cases[i][0], cases[i][1]), NULL, NULL);
        g_assert_true(stk_case_equal(input, clean));
    }
}

static void test_unit_named_total(void)
{
    g_autoptr(StkCase) input =
        open_with(folder_with("name,pmax\nA,900\nTotal,400\n", PERIODS), NULL, NULL);
    g_assert_cmpuint(input->fleet->units->len, ==, 2);
}

static void test_unknown_names_get_suggestions(void)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkCase) input =
        open_with(scratch_folder("units.csv", "name,pmax,ramp_upp\nG,1500,5\n", "periods.csv",
                                 "demand,Wind\n5,1\n", "settings.csv",
                                 "key,value\nobjectiv,profit\n", "availabilty.csv", "x", NULL),
                  NULL, &log);
    g_assert_true(isinf(((StkUnit *)input->fleet->units->pdata[0])->ramp_up));
    const char *warnings = scratch_warnings(&log);
    stk_assert_contains(warnings, "units.csv, row 1: The column “ramp_upp” is unknown and is "
                                  "ignored. Did you mean “ramp_up”?");
    stk_assert_contains(warnings, "Did you mean “renewable:Wind”?");
    stk_assert_contains(warnings, "Did you mean “objective”?");
    stk_assert_contains(warnings, "Should it be called “availability”?");
}

static StkQuestion question_of(const char *path)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(GError) error = NULL;
    g_assert_null(stk_open(path, NULL, &log, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS);
    return log.question;
}

static void test_decimal_mark(void)
{
    const char *open = folder_with("name;pmax\nG;1.200\n", "period;demand\n1;1\n");
    g_assert_cmpint(question_of(open), ==, STK_QUESTION_DECIMAL_MARK);
    g_assert_cmpint(question_of(folder_with("name,pmax\nG,\"1,200\"\n", "demand\n1\n")), ==,
                    STK_QUESTION_DECIMAL_MARK);

    g_autoptr(StkCase) chosen =
        open_with(open, &(StkReadOptions){.decimal_mark = STK_DECIMAL_POINT}, NULL);
    g_assert_cmpfloat(((StkUnit *)chosen->fleet->units->pdata[0])->pmax, ==, 1.2);
    g_autoptr(StkCase) settled =
        open_with(folder_with("name;pmax\nG;1.200\n", "period;demand\n1;0,5\n"), NULL, NULL);
    g_assert_cmpfloat(((StkUnit *)settled->fleet->units->pdata[0])->pmax, ==, 1200);
}

static void test_coefficient_order(void)
{
    static const char *const tables[] = {
        "name,pmax,a,b,c\nG,1455,1000,16.19,0.00048\n",
        "name,pmax,a,b,c\nG,1455,0.00048,16.19,1000\n",
    };
    for (gsize i = 0; i < G_N_ELEMENTS(tables); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkCase) input = open_with(folder_with(tables[i], PERIODS), NULL, &log);
        const StkUnit *unit = input->fleet->units->pdata[0];
        g_assert_cmpfloat(unit->no_load_cost, ==, 1000);
        g_assert_cmpfloat(unit->quadratic_cost, ==, 0.00048);
        stk_assert_contains(scratch_warnings(&log), "the cost is read as");
    }
    const char *open = folder_with("name,pmax,a,b,c\nG,1455,0.002,16,0.001\n", PERIODS);
    g_assert_cmpint(question_of(open), ==, STK_QUESTION_COEFFICIENT_ORDER);
    g_autoptr(StkCase) chosen = open_with(
        open, &(StkReadOptions){.coefficient_order = STK_COEFFICIENTS_QUADRATIC_FIRST}, NULL);
    g_assert_cmpfloat(((StkUnit *)chosen->fleet->units->pdata[0])->quadratic_cost, ==, 0.002);
}

static void test_times(void)
{
    static const struct {
        const char *periods, *start;
        double step, first_demand;
    } cases[] = {
        {"time,demand\n2027-01-04 00:00,200\n2027-01-04 00:15,300\n", "2027-01-04T00:00:00+01:00",
         15, 200},
        {"time,Load (MWh)\n13/01/2027 00:30,90\n13/01/2027 00:00,100\n",
         "2027-01-13T00:00:00+01:00", 30, 200},
        {"Date,Hour,demand\n04.01.2027,1,200\n04.01.2027,2,300\n", "2027-01-04T00:00:00+01:00", 60,
         200},
        {"period,time,demand\n1,2027-01-04T00:00Z,200\n2,2027-01-04T01:00Z,300\n",
         "2027-01-04T01:00:00+01:00", 60, 200},
        {"time,demand\n2026-10-25 02:00,200\n2026-10-25 02:00,300\n2026-10-25 03:00,300\n",
         "2026-10-25T02:00:00+02:00", 60, 200},
        {"time,demand\n23:30,200\n00:00,300\n", "", 30, 200},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkCase) input = open_with(folder_with(UNITS, cases[i].periods),
                                             &(StkReadOptions){.time_zone = "Europe/Berlin"}, NULL);
        g_assert_cmpstr(input->profile->settings->start, ==, cases[i].start);
        g_assert_cmpfloat(input->profile->settings->step_minutes, ==, cases[i].step);
        g_assert_cmpfloat(input->profile->series[STK_SERIES_DEMAND][0], ==, cases[i].first_demand);
    }
    g_assert_cmpint(question_of(folder_with(UNITS, "time,demand\n01/02/2027 00:00,200\n")), ==,
                    STK_QUESTION_DATE_ORDER);
}

static void test_import_one_table(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1 2 3");
    g_autoptr(StkTable) units = stk_table_from_text("Name\tPmin\tPmax\nG\t90\t50\n", NULL);
    g_autoptr(StkTable) bare = stk_table_from_text("G\t90\t50\n", NULL);
    g_assert_cmpint(stk_table_guess_kind(units, NULL, NULL), ==, STK_TABLE_UNITS);
    g_assert_cmpint(stk_table_guess_kind(bare, NULL, NULL), ==, -1);
    g_assert_true(stk_case_read_table(input, STK_TABLE_UNITS, units, NULL, NULL, NULL));
    g_assert_cmpfloat(((StkUnit *)input->fleet->units->pdata[0])->pmin, ==, 90);
    g_assert_cmpint(input->profile->n_periods, ==, 3);
}

static void test_pglib(void)
{
    g_autoptr(StkCase) expected = stk_test_case_new("100 120");
    stk_test_set(expected, "reserve_rule=ramp");
    stk_test_set_series(expected, STK_SERIES_RESERVE, "10 12");
    stk_test_add_unit(
        expected, "Süd 🔥",
        "pmin=20 pmax=100 ramp_up=30 ramp_down=40 startup_limit=50 shutdown_limit=25 min_up=3 "
        "min_down=2 initial_hours=5 initial_power=60 must_run=yes start_tiers='2:100 6:300' "
        "cost_curve='20:400 100:2400'");
    stk_test_add_unit(
        expected, "Peaker",
        "pmin=10 pmax=10 ramp_up=10 ramp_down=10 startup_limit=10 shutdown_limit=10 min_up=1 "
        "min_down=1 initial_hours=-7 start_tiers=1:5 cost_curve=10:900");
    stk_test_add_renewable(expected, "Wind", NULL, "30 40", "0 5");
    g_autoptr(StkCase) input = open_with(
        g_test_get_filename(G_TEST_DIST, "io", "samples", "two-units.json", NULL), NULL, NULL);
    g_assert_true(stk_case_equal(input, expected));
}

static void assert_survives_every_format(const StkCase *original)
{
    static const char *const names[] = {"first", "case.stoker", "case.xlsx", "last"};
    g_autoptr(StkCase) input = stk_case_copy(original);
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(GError) error = NULL;
        stk_save_case(input, scratch_path(names[i]), &error);
        g_assert_no_error(error);
        stk_case_free(input);
        input = open_with(scratch_path(names[i]), NULL, NULL);
        g_assert_true(stk_case_equal(input, original));
    }
    g_assert_cmpstr(scratch_read(scratch_path("first/units.csv")), ==,
                    scratch_read(scratch_path("last/units.csv")));
}

/* The folders are reused, so the tables of an earlier case must not show through either. */
static void test_random_round_trips(void)
{
    for (guint32 seed = 0; seed < 12; seed++) {
        g_autoptr(StkCase) input = seed == 0 ? stk_test_random_case(seed, 5, 6, STK_TEST_ALL_RULES)
                                             : stk_test_random_mix(seed, 4, 5, STK_TEST_ALL_RULES);
        if (seed % 3 == 0)
            stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM);
        if (seed % 2 == 1)
            stk_test_set(input, seed % 4 == 1
                                    ? "start=2026-10-25T01:00:00+02:00 time_zone=Europe/Berlin"
                                    : "start=2027-01-04T00:00:00");
        assert_survives_every_format(input);
    }
}

static void test_awkward_names_and_numbers(void)
{
    static const char *const names[] = {"=SUM(A1)", "<b>&",      "007",     "a,b;c\t\"d\"", "'=x",
                                        "-",        "東京\r\n2", "_x0041_", "#1",           "1,234",
                                        "a@b",      "Big (MW)",  "pmax"};
    g_autoptr(StkCase) input = stk_test_case_new("0.30000000000000004 1.234 1e-7");
    stk_test_set(input, "title==1+1 currency=1.5");
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        stk_test_add_unit(input, names[i], "pmax=123456.78901234567 linear_cost=-0.1");
        stk_test_add_availability(input, names[i], "from=1 to=1 status=outage");
        stk_test_add_renewable(input, names[i], NULL, "1 - 2", "0.5");
        ((StkRenewable *)input->profile->renewables->pdata[i])->must_take[1] = NAN;
        g_autofree char *store = g_strconcat("s:", names[i], NULL);
        stk_test_add(input, "storage", store, "max_discharge=1 max_charge=1 capacity=2");
        stk_test_set_named(input, "inflow", store, "- 0.5 -");
    }
    assert_survives_every_format(input);
    const char *units = scratch_read(scratch_path("first/units.csv"));
    stk_assert_contains(units, "\n\"'=SUM(A1)\",");
    stk_assert_contains(units, ",-0.1");
}

static void test_resources_in_another_letter_case(void)
{
    const char *folder = scratch_folder(
        "units.csv", "name,pmax,fuel,fuel_curve,fuel_price\nG,9,Gas,0:0 9:90,2\n", "storage.csv",
        "name,max_discharge,max_charge,capacity\nBattery,1,1,2\n", "hydro.csv",
        "name,pmax,mw_per_flow\nUpper Dam,5,1\n", "limits.csv",
        "name,quantity,max,members\nCap,energy,9,fuel=GAS; upper dam\n", "periods.csv",
        "period,demand,Inflow: upper dam (m3/s),Fuel price: gas\n1,5,3,7\n", NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(StkCase) input = stk_open_case(folder, NULL, NULL, NULL, &error);
    g_assert_no_error(error);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_assert_cmpfloat(problem->stations[0].inflow[0], ==, 3);
    g_assert_cmpfloat(problem->units[0].cost[0]->points[1].y, ==, 7 * 90);
    g_assert_cmpint(problem->limits[0].n_members, ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/cases/clean-folder", test_clean_folder);
    g_test_add_func("/cases/tables-as-people-save-them", test_tables_as_people_save_them);
    g_test_add_func("/cases/unit-named-total", test_unit_named_total);
    g_test_add_func("/cases/unknown-names-get-suggestions", test_unknown_names_get_suggestions);
    g_test_add_func("/cases/decimal-mark", test_decimal_mark);
    g_test_add_func("/cases/coefficient-order", test_coefficient_order);
    g_test_add_func("/cases/times", test_times);
    g_test_add_func("/cases/import-one-table", test_import_one_table);
    g_test_add_func("/cases/pglib", test_pglib);
    g_test_add_func("/cases/random-round-trips", test_random_round_trips);
    g_test_add_func("/cases/awkward-names-and-numbers", test_awkward_names_and_numbers);
    g_test_add_func("/cases/resources-in-another-letter-case",
                    test_resources_in_another_letter_case);
    return g_test_run();
}
