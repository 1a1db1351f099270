/* Tables laid out for the eye, with groups, subtotals and footnotes, and lists of outages. */
#include "io/case/mapping.h"
#include "scratch.h"

#define UNITS "name,pmax,linear_cost\nAlder,100,10\n"
#define ONE_PERIOD "period,demand\n1,50\n"

static StkCase *open_case(const char *folder, const char *rule, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) mapping = stk_records_new();
    g_assert_true(!rule || stk_mapping_add(mapping, rule, NULL));
    StkCase *input =
        stk_open_case(folder, NULL, &(StkReadOptions){.mapping = mapping}, log, &error);
    g_assert_no_error(error);
    return input;
}

static StkCase *open_fleet(const char *units, const char *rule, StkReadLog *log)
{
    g_test_message("%s", units);
    return open_case(scratch_folder("units.csv", units, "periods.csv", ONE_PERIOD, NULL), rule,
                     log);
}

static void test_measures_outside_the_heading(void)
{
    static const struct {
        const char *units, *expected, *warning, *rule;
    } cases[] = {
        {"Island (all power in kW; costs in $/kWh)\nUnit,Pmax,Marginal cost\nA,1200,0.25\n",
         "pmax=1.2 linear_cost=250", "column Pmax: This is taken to be in kW, as row 1 says."},
        {"Costs in k€\nUnit,Pmax,Marginal cost,Start cost\nA,100,30,12\n",
         "pmax=100 linear_cost=30 hot_start_cost=12000",
         "column Marginal cost: This is not taken to be in k€"},
        {"Unit,Pmax,Start cost*,Stop cost\nA,100,12,5\n* in thousands of dollars\n",
         "pmax=100 hot_start_cost=12000 shutdown_cost=5", "as row 3 says"},
        {"Capacities (kW)\nUnit,Pmax\nA,4000\n", "pmax=4", "as row 1 says"},
        {"Fleet (kW)\nUnit,Pmax\nA,4000\n", "pmax=4000", "not taken to be in kW"},
        {"Currency: kEUR\nUnit,Pmax,Start cost\nA,40,5\n", "pmax=40 hot_start_cost=5000",
         "as row 1 says"},
        {"Unit,Pmax,Start cost (₹ lakh),Stop cost (₹ lakh)\nA,40,₹2.5 lakh,₹2\n",
         "pmax=40 hot_start_cost=250000 shutdown_cost=200000", ""},
        {"Unit,Pmax,Marginal cost (ct/kWh)\nA,40,8 ct\n", "pmax=40 linear_cost=80", ""},
        {"Unit,Pmax,Marginal cost (US cents/kWh)\nA,40,8\n", "pmax=40 linear_cost=80", ""},
        {"Costs in $/kWh\nUnit,Pmax,Marginal cost ($)\nA,40,0.25\n", "pmax=40 linear_cost=250",
         "as row 1 says"},
        {"Power in kW\nUnit,Pmax (MW)\nA,100\n", "pmax=100", "above the headings"},
        {"Start times in minutes\nUnit,Pmax,Min up time\nA,100,4\n", "pmax=100 min_up=4",
         "not taken to be in minutes"},
        {"Unit,Capacity,,Ramp,\n,Min,Max,Up,Down\n,kW,kW,MW/min,MW/min\nA,1000,4000,1,2\n",
         "pmin=1 pmax=4 ramp_up=60 ramp_down=120", ""},
        {"Unit,Pmax,Min up (min)\nA,100,90\n", "pmax=100 min_up=1.5", ""},
        {"Unit,Rating (kVA)\nA,1500\n", "pmax=1.5", "as if the power factor were 1"},
        {"name,pmax,Start cost (Rm)\nA,100,2\n", "pmax=100", "with “Rm” it may not mean"},
        {"name,pmax,b ($/MWh)\nA,100,16\n", "pmax=100 linear_cost=16", ""},
        {"BMU,MEL (MW),SEL (MW),MZT\nA,440,220,360\n", "pmax=440 pmin=220 min_down=6", ""},
        {"name,Wieviel (kW)\nA,5000\n", "pmax=5", "", "Wieviel=pmax"},
        {"name,Pmax (MW)\nA,50\n", "pmax=50", "has no effect", "Pmax=(kW)"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkCase) expected = stk_test_case_new("50"),
                           input = open_fleet(cases[i].units, cases[i].rule, &log);
        stk_test_add_unit(expected, "A", cases[i].expected);
        g_assert_true(stk_case_equal(input, expected));
        stk_assert_contains(scratch_warnings(&log), cases[i].warning);
    }
}

static void test_groups_and_subtotals(void)
{
    static const char *const cases[][3] = {
        {"Unit,Fuel,Pmax,MC\nCOAL\nC1,Coal,300,25\nC2,Coal,300,26\nCoal,,600,\nPeakers\n"
         "G1,Gas,200,45\nG2,Oil,150,47\nSum,,350,46\nAll units,,950,\n",
         "C1,C2,G1,G2", "row 5: The row of totals"},
        {"Unit,Pmax,MC\nNorth\nA,300,25\nSouth\nB,200,45\n", "A,B", "“South” is taken for a note"},
        {"Plant,Unit,Pmax,MC\nAsh,1,300,25\n,2,300,26\nAsh Total,,600,\nElm,1,200,45\n,2,150,47\n",
         "Ash 1,Ash 2,Elm 1,Elm 2", "row 4: The row of totals"},
        {"Unit,Fuel,Pmax,MC\nTotal,,600,\nCoal,,600,\nA,Coal,300,25\nB,Coal,300,26\n", "A,B",
         "row 3: The row of totals"},
        {"Unit,Pmax,MC\nNorth,600,\nA,300,25\nB,300,26\n", "North,A,B",
         "row 2: This row is read like the others, but is as large"},
        {"Unit,Pmax,MC\nA,300,25\nB,300,26\nDam,600,\nC,50,70\n", "A,B,Dam,C",
         "row 4: This row is read like the others, but is as large"},
        {"Pmax,MC,Fuel,Unit\n300,25,Coal,A\n300,26,Coal,B\n600,,,Coal\n", "A,B",
         "row 4: The row of totals"},
        {"Unit,Pmax,Available\nA,300,Yes\nB,300,No\n", "A,B", "B has the status"},
        {"Unit,Pmax,MC\nA,300,25\nEND", "A", "“END” is taken for a note"},
        {"Unit,Pmax,Status\nA,300,Retired\nB,300,Mothballed\n", "A,B", "B has the status"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkCase) input = open_fleet(cases[i][0], NULL, &log);
        g_autoptr(GString) names = g_string_new(NULL);
        for (guint u = 0; u < input->fleet->units->len; u++)
            g_string_append_printf(names, "%s%s", u ? "," : "",
                                   stk_record_name(input->fleet->units->pdata[u]));
        g_assert_cmpstr(names->str, ==, cases[i][1]);
        stk_assert_contains(scratch_warnings(&log), cases[i][2]);
    }
    /* A unit whose figures were forgotten heads no group. */
    stk_assert_contains(scratch_refusal(scratch_folder("units.csv", "Unit,Pmax,MC\nA\nB,200,45\n",
                                                       "periods.csv", ONE_PERIOD, NULL),
                                        STK_ERROR_INPUT),
                        "row 2, column Pmax: This cell may not be empty.");
}

static void test_numbered_periods(void)
{
    static const struct {
        const char *headings, *prefix;
        int count, first, stride, cycle; /* of the numbers; there are none if `stride` is 0 */
        const char *below;
        double minutes, demand;
    } cases[] = {
        {"Block,Demand", "", 96, 1, 1, 96, "", 15, 10},
        {"Half hour,Demand (MWh)", "", 6, 1, 1, 6, "", 30, 20},
        {"Minute,Demand", "", 8, 0, 15, 8, "", 15, 10},
        {"Date,Settlement period,Demand", "2027-01-04,", 48, 1, 1, 48, "", 30, 10},
        {"Day,Hour,Demand", "Mon,", 48, 1, 1, 24, "", 60, 10},
        {"period,demand", "", 96, 1, 1, 96, "Peak,10\n", 60, 10},
        {"demand", "", 24, 0, 0, 24, "240\n", 60, 10},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(cases[i].headings);
        g_test_message("%s", text->str);
        for (int t = 0; t < cases[i].count; t++) {
            g_string_append_printf(text, "\n%s", cases[i].prefix);
            if (cases[i].stride > 0)
                g_string_append_printf(text, "%d,",
                                       cases[i].first + t % cases[i].cycle * cases[i].stride);
            g_string_append(text, "10");
        }
        g_string_append_printf(text, "\n%s", cases[i].below);
        g_autoptr(StkCase) input = open_case(
            scratch_folder("units.csv", UNITS, "periods.csv", text->str, NULL), NULL, NULL);
        g_assert_cmpint(input->profile->n_periods, ==, cases[i].count);
        g_assert_cmpfloat(input->profile->settings->step_minutes, ==, cases[i].minutes);
        g_assert_cmpfloat(input->profile->series[STK_SERIES_DEMAND][0], ==, cases[i].demand);
    }
}

static void test_lists_of_outages(void)
{
    static const char *const cases[][3] = {
        {"Unit,Start date,Start time,End date,End time\nAlder,2027-01-14,06:00,2027-01-15,18:00\n",
         "7-42", ""},
        {"Unit,Start,Time,End,Time\nAlder,2027-01-14,06:00,2027-01-15,18:00\n", "7-42", ""},
        {"Unit,Start (UTC),End (UTC)\nAlder,2027-01-14 00:00,2027-01-14 06:00\n", "9-14", ""},
        {"Unit,Start,End\nAlder,2027-01-14 01:00 CST,2027-01-14 03:00 CST\n", "2-3", ""},
        {"Unit,Start (CST),End (CST)\nAlder,2027-01-14 01:00,2027-01-14 03:00\n", "2-3", ""},
        {"Unit,Start,End\nAlder,2027-01-14 01:00 BST,2027-01-14 03:00 BST\n", "9-10",
         "BST has several meanings"},
        {"Unit,Start,End\nAlder,27-01-15,27-01-15\n", "25-48", ""},
        {"Unit,Start,End\nAlder,15-01-27,15-01-27\n", "25-48", ""},
        {"Unit,Out from,Return date\nAlder,2027-01-14,2027-01-16\n", "1-48",
         "back at the beginning"},
        {"Unit,Start,Duration\nAlder,2027-01-14,2\n", "1-2", "hours, and not days"},
        {"Unit,Start,End,Status\nAlder,2027-01-14,2027-01-14,Cancelled\n"
         "Alder,2027-01-15,2027-01-15,Active\n",
         "25-48", "row 2: This row is marked as cancelled"},
        {"Unit,Start,End,MW "
         "lost\nAlder,2027-01-14,2027-01-16,100\nAlder,2027-01-15,2027-01-15,30\n",
         "1-72 25-48", "row 3: This row overlaps row 2 and leaves more output"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_test_message("%s", cases[i][0]);
        g_autoptr(StkCase) input =
            open_case(scratch_folder("units.csv", UNITS, "periods.csv", ONE_PERIOD, "settings.csv",
                                     "key,value\nstart,2027-01-14 00:00\ntime_zone,Asia/Shanghai\n",
                                     "outages.csv", cases[i][0], NULL),
                      NULL, &log);
        g_autoptr(GString) spans = g_string_new(NULL);
        for (guint r = 0; r < input->profile->availability->len; r++) {
            const StkAvailability *row = input->profile->availability->pdata[r];
            g_string_append_printf(spans, "%s%g-%g", r ? " " : "", row->from, row->to);
        }
        g_assert_cmpstr(spans->str, ==, cases[i][1]);
        stk_assert_contains(scratch_warnings(&log), cases[i][2]);
    }
}

static void test_doubtful_times(void)
{
    static const char *const cases[][3] = {
        {"Time (UTC+7)", "2027-01-04T01:00:00+01:00", "not in the heading’s +07:00"},
        {"Time", "2027-01-04T01:00:00+01:00", "call the column “period end”"},
        {"Period end", "2027-01-04T00:00:00+01:00", ""},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(GString) text = g_string_new(NULL);
        g_string_printf(text, "%s,demand\n", cases[i][0]);
        for (int t = 1; t <= 24; t++)
            g_string_append_printf(text, "2027-01-0%d %02d:00,10\n", 4 + t / 24, t % 24);
        g_autoptr(StkCase) input =
            open_case(scratch_folder("units.csv", UNITS, "periods.csv", text->str, "settings.csv",
                                     "key,value\ntime_zone,Europe/Berlin\n", NULL),
                      NULL, &log);
        g_assert_cmpstr(input->profile->settings->start, ==, cases[i][1]);
        stk_assert_contains(scratch_warnings(&log), cases[i][2]);
    }
}

static void test_doubtful_settings(void)
{
    static const char *const cases[][2] = {
        {"key,value\nreserve_percent,0.1\n", "read as 0.1%, and not as 10%"},
        {"key,value\nstart,2027-03-28 02:30\ntime_zone,Europe/Berlin\n", "The clocks skip"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkCase) input =
            open_case(scratch_folder("units.csv", UNITS, "periods.csv", ONE_PERIOD, "settings.csv",
                                     cases[i][0], NULL),
                      NULL, &log);
        stk_assert_contains(scratch_warnings(&log), cases[i][1]);
    }
}

static void test_sheet_of_a_file(void)
{
    const char *source = scratch_folder("units.csv", UNITS, "periods.csv", ONE_PERIOD, NULL);
    const char *folder = scratch_folder("units.csv", UNITS, NULL);
    g_autoptr(StkCase) written = open_case(source, NULL, NULL);
    g_autofree char *workbook = g_build_filename(folder, "periods.xlsx", NULL);
    g_assert_true(stk_save_case(written, workbook, NULL));
    g_assert_null(stk_open_case(folder, NULL, NULL, NULL, NULL));

    g_auto(StkReadLog) log = {0};
    g_autoptr(StkCase) input = open_case(folder, "periods=periods", &log);
    g_assert_cmpfloat(input->profile->series[STK_SERIES_DEMAND][0], ==, 50);
    stk_assert_contains(scratch_warnings(&log), "sheet units: This sheet is ignored");
}

static void test_web_page(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(
        stk_tables_from_file(scratch_write("prices.xls", "\n<html><table>"), NULL, NULL, &error));
    stk_assert_contains(error->message, "This is a web page");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/spreadsheets/measures-outside-the-heading",
                    test_measures_outside_the_heading);
    g_test_add_func("/spreadsheets/groups-and-subtotals", test_groups_and_subtotals);
    g_test_add_func("/spreadsheets/numbered-periods", test_numbered_periods);
    g_test_add_func("/spreadsheets/lists-of-outages", test_lists_of_outages);
    g_test_add_func("/spreadsheets/doubtful-times", test_doubtful_times);
    g_test_add_func("/spreadsheets/doubtful-settings", test_doubtful_settings);
    g_test_add_func("/spreadsheets/sheet-of-a-file", test_sheet_of_a_file);
    g_test_add_func("/spreadsheets/web-page", test_web_page);
    return g_test_run();
}
