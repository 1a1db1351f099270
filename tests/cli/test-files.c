#include "harness.h"

#include "io/market/market.h"

static void test_usage(void)
{
    static const char *const mistakes[][2] = {
        {"", "Commands:"},
        {"slove small", "Did you mean “solve”?"},
        {"solve", "Usage: stoker-cli solve CASE"},
        {"solve small extra", "Usage:"},
        {"solve small --fast", "--fast"},
        {"solve small --gap -1", "--gap: -1 is below"},
        {"solve small --time-limit soon", "“soon” is not a number"},
        {"solve small --objective glory", "not one of: cost, profit"},
        {"solve small --method magic", "magic"},
        {"solve small --outage Nobody:1", "no unit named “Nobody”"},
        {"solve small --pin Base:4:on", "from 1 to 3"},
        {"solve small --pin Base:1", "must end with :on or :off"},
        {"solve small --profile Winter", "no profile named “Winter”"},
        {"solve small --setting colour=red", "“colour” is not one of"},
        {"solve small --json nowhere/out.json", "cannot be written"},
        {"solve small --save out.txt", "must end with .stoker"},
        {"solve small --export pie=out.svg", "“pie” is not one of"},
        {"solve small --paper a0", "--paper"},
        {"solve missing", "missing"},
        {"solve example:none", "none"},
        {"show small", "holds no runs"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        const Output *output = cli(2, mistakes[i][0]);
        stk_assert_contains(output->err, mistakes[i][1]);
        g_assert_cmpstr(output->out, ==, "");
    }
    stk_assert_contains(cli(0, "--help")->out, "Exit status");
    stk_assert_contains(cli(0, "solve --help")->out, "--time-limit=SECONDS");
    stk_assert_contains(cli(0, "--version")->out, STK_VERSION);
}

static void test_mapping(void)
{
    g_file_set_contents("small/units.csv", "Wer,Wieviel,linear_cost\nBase,900000,10\n", -1, NULL);
    stk_assert_contains(cli(2, "convert small a.stoker")->err, "Settle this with --map");
    stk_assert_contains(
        cli(0, "convert small a.stoker --columns --map Wer=name --map 'Wieviel=pmax (kW)'")->err,
        "Wieviel = pmax (kW): 900000 → 900");
    stk_assert_contains(cli(0, "solve small --map-from a.stoker --setting co2_price=80")->err,
                        "co2_price=80 has no effect, because no unit has a CO₂ rate");
}

static void test_bad_cases(void)
{
    static const char *const tables[][2] = {
        {"name,pmin,pmax\nA,50,40\n", "pmin"},
        {"name,pmax\nA,NaN\n", "pmax"},
        {"name,pmax\nA,200\nA,200\n", "twice"},
        {"name,pmax,cost_curve\nA,200,0:0 100:900 200:1000\n", "not convex"},
        {"", "units"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        scratch_write("small/units.csv", tables[i][0]);
        const char *message = cli(2, "solve small")->err;
        stk_assert_contains(message, "units.csv");
        stk_assert_contains(message, tables[i][1]);
    }
}

static void test_warnings(void)
{
    scratch_write("small/units.csv",
                  "name,pmin,pmax,startup_limit,ramp_upp\nA,0,200,,\nB,30,90,10,5\n");

    const char *warnings = cli(0, "solve small")->err;
    stk_assert_contains(warnings, "“ramp_up”");
    stk_assert_contains(warnings, "B can never start");
}

static void test_ambiguity(void)
{
    scratch_write("vague/units.csv", "name;pmax;linear_cost\nA;2000;1\n");
    scratch_write("vague/periods.csv", "period;demand\n1;1,250\n");
    stk_assert_contains(cli(2, "solve vague")->err, "--decimal point|comma");
    g_assert_cmpfloat(number_after(cli(0, "solve vague --decimal comma")->out, "Total cost"), ==,
                      1.25);
    g_assert_cmpfloat(number_after(cli(0, "solve vague --decimal point")->out, "Total cost"), ==,
                      1250);
}

static void test_convert_round_trip(void)
{
    static const char *const tables[] = {"units", "periods", "availability", "settings"};

    stk_assert_contains(cli(0, "convert example:example-week first")->err, "only the profile");
    cli(0, "convert first week.stoker");
    cli(0, "convert week.stoker week.xlsx");
    cli(0, "convert week.xlsx second");
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        g_autofree char *first_path = g_strdup_printf("first/%s.csv", tables[i]);
        g_autofree char *second_path = g_strdup_printf("second/%s.csv", tables[i]);
        g_assert_cmpstr(scratch_read(first_path), ==, scratch_read(second_path));
    }
}

static void test_convert_clips_dated_outages(void)
{
    scratch_write("small/settings.csv", "key,value\nstart,2027-01-04T00:00:00Z\n");
    scratch_write("small/availability.csv", "unit,from,to,status\n"
                                            "Peak,2027-01-04 02:00,,outage\n"
                                            "Peak,2027-02-01 00:00,2027-02-03 00:00,outage\n");
    cli(0, "convert small clipped");
    g_assert_cmpstr(scratch_read("clipped/availability.csv"), ==,
                    "unit,from,to,status\nPeak,3,3,outage\n");
}

static void test_export(void)
{
    cli(0, "solve small --save week.stoker --report week.pdf --sections summary --paper letter");
    cli(0, "export week.stoker m.lp m.mps r.csv r.xlsx r.json gantt.png dispatch=d.svg");
    stk_assert_contains(scratch_read("week.pdf"), "%PDF");
    stk_assert_contains(scratch_read("m.lp"), "Minimize");
    stk_assert_contains(scratch_read("m.mps"), "ENDATA");
    stk_assert_contains(scratch_read("r.csv"), "Peak");
    stk_assert_contains(scratch_read("r.xlsx"), "PK");
    stk_assert_contains(scratch_read("gantt.png"), "PNG");
    stk_assert_contains(scratch_read("d.svg"), "<svg");
    cli(0, "check small r.json");
}

static void test_export_orders(void)
{
    cli(0, "solve small --save week.stoker --export orders=o.xlsx --orders-by-plant");
    cli(0, "export week.stoker orders=o.csv g.svg --group-units fuel --sort-units name");
    stk_assert_contains(scratch_read("o.xlsx"), "PK");
    stk_assert_contains(scratch_read("o.csv"),
                        "period,plant,unit,order,start_kind,first_output,hours,cause");
    stk_assert_contains(scratch_read("o.csv"), "\n2,,Peak,start,cold,");
    stk_assert_contains(cli(2, "export week.stoker orders=o.pdf")->err, ".csv or .xlsx");
    stk_assert_contains(cli(2, "export week.stoker g.svg --group-units bus")->err, "plant");
}

static void test_export_grid(void)
{
    scratch_write("grid/units.csv", "name,bus,pmax,linear_cost\nCheap,A,200,10\nDear,B,200,30\n");
    scratch_write("grid/buses.csv", "name,area,load_share\nA,Hill,0\nB,Town,1\n");
    scratch_write("grid/lines.csv", "name,from,to,reactance,limit\nTie,A,B,1,60\n");
    scratch_write("grid/periods.csv", "demand\n100\n");
    cli(0, "solve grid --threads 1 --save g.stoker --export map=m.svg --export binding=b.csv");
    cli(0, "export g.stoker areas=a.csv");
    stk_assert_contains(scratch_read("m.svg"), "<svg");
    g_assert_cmpfloat_with_epsilon(number_after(scratch_read("b.csv"), "\nTie,line,A,B,,1,"),
                                   30 - 10, 1e-6);
    g_assert_cmpfloat(number_after(scratch_read("a.csv"), "\nTown,"), ==, 100);
}

static void test_fuel_in_mmbtu(void)
{
    scratch_write("us/units.csv", "name,pmax,fuel,heat_rate,fuel_price\nG,100,Gas,8,3\n");
    scratch_write("us/periods.csv", "demand\n100\n");
    scratch_write("us/settings.csv", "key,value\nfuel_measure,mmbtu\n");
    const char *out = cli(0, "solve us --threads 1 --json r.json")->out;
    g_assert_cmpfloat(number_after(out, "Fuel burnt (MMBtu)"), ==, 800);
    stk_assert_contains(scratch_read("r.json"), "\"fuel_measure\": \"MMBtu\"");
}

static void test_full_disk_spares_other_outputs(void)
{
    stk_assert_contains(cli(2, "solve small --json /dev/full --save week.stoker")->err,
                        "/dev/full");
    g_assert_cmpfloat(number_after(cli(0, "show week.stoker")->out, "Total cost"), ==, SMALL_COST);
}

static void test_series(void)
{
    scratch_write("load.csv", "Time,Load (MW),Price\n2027-01-04 00:00,10,1\n2027-01-04 00:30,20,1\n"
                              "2027-01-04 01:00,N/A,1\n2027-01-04 01:30,40,1\n");

    const Output *output = cli(0, "series load.csv --column load --zone Europe/Berlin");
    stk_assert_contains(output->out, "time,value\n2027-01-03T23:00:00Z,10\n");
    stk_assert_contains(output->out, "2027-01-04T00:00:00Z,\n");
    stk_assert_contains(output->err, "2027-01-04T00:00:00Z");
    g_assert_cmpstr(
        cli(0, "series load.csv --column load --zone UTC --fill interpolate --step 60")->out, ==,
        "time,value\n2027-01-04T00:00:00Z,15\n2027-01-04T01:00:00Z,35\n");
    stk_assert_contains(cli(2, "series load.csv --column load")->err, "--zone");
}

/* The window remembers a market file's choices in the project. */
static void test_series_by_project(void)
{
    const char *text = "time,a,b\n2027-01-14 07:00,1,2\n2027-01-14 08:00,3,4\n";
    g_assert_true(g_file_set_contents("m.csv", text, -1, NULL));
    g_autoptr(GPtrArray) tables = stk_tables_from_file("m.csv", NULL, NULL, NULL);
    const StkTable *table = tables->pdata[0];
    g_autoptr(StkMarketLayout) layout = stk_market_guess(table, NULL, NULL);
    g_assert_true(stk_market_choose(layout, table, STK_CHOOSE_COLUMN, "b", NULL));
    g_assert_true(stk_market_choose(layout, table, STK_CHOOSE_MEASURE, "GW", NULL));
    g_assert_true(stk_market_choose(layout, table, STK_CHOOSE_ZONE, "UTC+7", NULL));
    g_autoptr(StkOpened) opened = stk_open("small", NULL, NULL, NULL);
    stk_market_remember(layout, table, "demand", opened->project->mapping);
    g_assert_true(stk_save_project(opened->project, "week.stoker", NULL, NULL));

    cli(2, "series m.csv");
    g_assert_cmpstr(cli(0, "series m.csv --project week.stoker")->out, ==,
                    "time,value\n2027-01-14T00:00:00Z,2000\n2027-01-14T01:00:00Z,4000\n");
    stk_assert_contains(cli(0, "series m.csv --project week.stoker --zone UTC --measure MW")->out,
                        "2027-01-14T07:00:00Z,2\n");
}

static void test_every_example_is_sound(void)
{
    g_auto(GStrv) lines = g_strsplit(cli(0, "examples")->out, "\n", -1);

    g_assert_cmpuint(g_strv_length(lines), >, 5);
    for (char **line = lines; **line; line++) {
        g_autofree char *command =
            g_strdup_printf("convert %.*s copy.stoker", (int)strcspn(*line, " "), *line);
        g_assert_cmpstr(cli(0, command)->err, ==, "");
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    harness_add("/files/usage", test_usage);
    harness_add("/files/mapping", test_mapping);
    harness_add("/files/bad-cases", test_bad_cases);
    harness_add("/files/warnings", test_warnings);
    harness_add("/files/ambiguity", test_ambiguity);
    harness_add("/files/convert-round-trip", test_convert_round_trip);
    harness_add("/files/export", test_export);
    harness_add("/files/export-orders", test_export_orders);
    harness_add("/files/export-grid", test_export_grid);
    harness_add("/files/fuel-in-mmbtu", test_fuel_in_mmbtu);
    harness_add("/files/full-disk", test_full_disk_spares_other_outputs);
    harness_add("/files/series", test_series);
    harness_add("/files/series-by-project", test_series_by_project);
    harness_add("/files/examples", test_every_example_is_sound);
    harness_add("/files/convert-clips-dated-outages", test_convert_clips_dated_outages);
    return g_test_run();
}
