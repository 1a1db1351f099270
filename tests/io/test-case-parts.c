/* The tables beside the units: outages by date, series in other measures, and stray files. */
#include "io/case/mapping.h"
#include "model/calendar-entry.h"
#include "scratch.h"

#include <math.h>

#define UNITS "name,pmax,linear_cost,fuel\nAlder,100,10,Gas\nBirch,100,50,\n"
#define HOURS "time,demand\n2027-01-14 00:00,60\n2027-01-14 01:00,60\n2027-01-14 02:00,60\n"

static StkCase *open_with(const char *folder, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    StkCase *input = stk_open_case(folder, NULL, NULL, log, &error);
    g_assert_no_error(error);
    return input;
}

static const char *folder_with(const char *name, const char *content)
{
    return scratch_folder("units.csv", UNITS, "periods.csv", HOURS, name, content, NULL);
}

static void test_outages_by_date(void)
{
    static const struct {
        const char *table;
        double from, to, pmax;
    } cases[] = {
        {"unit,from,to,status\nAlder,2027-01-14 01:00,2027-01-14 01:00,outage\n", 2, 2, NAN},
        {"unit,from,to,status\nAlder,2027-01-14 00:00,2027-01-14 01:00,outage\n", 1, 2, NAN},
        {"Unit,Start,End,Type\nAlder,2027-01-14 00:30,2027-01-14 02:00,Planned\n", 1, 2, NAN},
        {"Unit,Start,End\nalder,13/01/2027,14/01/2027\n", 1, 24, NAN},
        {"Unit,Start,End\nAlder,2027-01-14T02:00+01:00,\n", 2, STK_LAST_PERIOD, NAN},
        {"Unit,Start,Duration (days),Available (%)\nAlder,2027-01-14 02:00,2,40\n", 3, 50, 40},
        {"Unit,Start,End,Unavailable "
         "(MW)\nBirch,2027-01-01,2027-01-02,\nAlder,2027-01-14,2027-01-14 23:59,30\n",
         1, 24, 70},
        {"Unit,Start,End\nAlder,46401.0416666667,46401.125\n", 2, 3, NAN},
        {"unit,from,duration\nAlder,2,3\n", 2, 4, NAN},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("%s", cases[i].table);
        g_autoptr(StkCase) input = open_with(folder_with("Outages.csv", cases[i].table), NULL);
        g_assert_cmpuint(input->profile->availability->len, ==, 1);
        const StkAvailability *row = input->profile->availability->pdata[0];
        g_assert_cmpstr(row->unit, ==, "Alder");
        g_assert_cmpfloat(row->from, ==, cases[i].from);
        g_assert_cmpfloat(row->to, ==, cases[i].to);
        g_assert_true(stk_numbers_equal(row->pmax, cases[i].pmax));
        g_assert_cmpint(row->status, ==, isnan(row->pmax) ? STK_STATUS_OUTAGE : STK_STATUS_DERATED);
    }
}

static void test_dates_that_cannot_be_placed(void)
{
    stk_assert_contains(scratch_refusal(folder_with("availability.csv",
                                                    "unit,from,to\nAlder,01/02/2027,03/02/2027\n"),
                                        STK_ERROR_AMBIGUOUS),
                        "row 2, column from: “01/02/2027” is ambiguous");
    stk_assert_contains(
        scratch_refusal(folder_with("availability.csv", "unit,from,to\nAlder,2027-01-14,5\n"),
                        STK_ERROR_INPUT),
        "column to: “5” is not a date");
    stk_assert_contains(
        scratch_refusal(scratch_folder("units.csv", UNITS, "periods.csv", "demand\n5\n",
                                       "availability.csv",
                                       "unit,from,to\nAlder,2027-01-14,2027-01-15\n", NULL),
                        STK_ERROR_INPUT),
        "the periods have none");
}

static void test_series(void)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkCase) input = open_with(
        folder_with("periods.csv", "Load (GW),Reserve (down),Losses (%),Price (ct/kWh),Temperature "
                                   "(°F),renewable:Wind (kW)\n0.09,30,2,5,68,500\n"),
        &log);
    double *const *series = input->profile->series;
    g_assert_cmpfloat(series[STK_SERIES_DEMAND][0], ==, 90);
    g_assert_true(isnan(series[STK_SERIES_RESERVE][0]));
    g_assert_cmpfloat(series[STK_SERIES_LOSSES][0], ==, 1.8);
    g_assert_cmpfloat(series[STK_SERIES_PRICE][0], ==, 50);
    g_assert_cmpfloat(series[STK_SERIES_TEMPERATURE][0], ==, 20);
    g_assert_cmpfloat(((StkRenewable *)input->profile->renewables->pdata[0])->available[0], ==,
                      0.5);
    stk_assert_contains(scratch_warnings(&log),
                        "“Reserve (down)” is ignored: “reserve” is upward only");
}

static void test_whole_system_in_other_measures(void)
{
    g_autoptr(StkCase) input = open_with(
        scratch_folder(
            "units.csv", "name,pmax,fuel,Heat rate (Btu/kWh)\nAlder,100,Gas,8000\n", "periods.csv",
            "demand,fuel_price:Gas,Inflow:Dam (l/s),CO2 price (€/t)\n50,3,2500,80\n", "storage.csv",
            "Name,Power (kW),Capacity (GWh),Round-trip efficiency,Initial level (%),Loss per hour "
            "(%)\nBank,5000,0.02,85,25,1\n",
            "hydro.csv",
            "name,pmax,Productivity (kWh/m3),Max volume (1000 m3),Delay "
            "(min)\nDam,50,0.25,4000,90\n",
            "limits.csv", "name,quantity,max\nGas,fuel,1000\nAll,energy,2 GWh\n", NULL),
        NULL);
    const StkStorage *store = input->fleet->storage->pdata[0];
    const StkHydro *dam = input->fleet->hydro->pdata[0];
    double rate =
        g_array_index(((StkUnit *)input->fleet->units->pdata[0])->heat_rate, StkPoint, 0).y;
    g_assert_cmpfloat(store->max_discharge, ==, 5);
    g_assert_cmpfloat(store->capacity, ==, 20);
    g_assert_cmpfloat(store->charge_efficiency, ==, 0.85);
    g_assert_cmpfloat(store->loss_per_hour, ==, 0.01);
    g_assert_cmpfloat(((StkStorageState *)input->profile->storage_states->pdata[0])->initial_level,
                      ==, 5);
    g_assert_cmpfloat(dam->mw_per_flow, ==, 0.9);
    g_assert_cmpfloat(dam->max_volume, ==, 4);
    g_assert_cmpfloat(dam->delay_hours, ==, 1.5);
    g_assert_cmpfloat(stk_profile_find_named(input->profile, "inflow", "Dam")->values[0], ==, 2.5);
    g_assert_cmpfloat(stk_profile_find_named(input->profile, "co2_price", "")->values[0], ==, 80);
    /* Fuel without a measure is in that of the heat rates, in every table. */
    g_assert_cmpfloat_with_epsilon(
        rate * stk_profile_find_named(input->profile, "fuel_price", "Gas")->values[0], 24, 1e-9);
    g_assert_cmpfloat_with_epsilon(((StkLimit *)input->fleet->limits->pdata[0])->max / rate, 125,
                                   1e-9);
    g_assert_cmpfloat(((StkLimit *)input->fleet->limits->pdata[1])->max, ==, 2000);
}

static void test_money_kept_in_thousands(void)
{
    g_autoptr(StkCase) input = open_with(
        scratch_folder("units.csv", "name,pmax,Start cost (k€),Marginal cost (€/MWh)\nA,100,2,20\n",
                       "periods.csv", HOURS, "settings.csv",
                       "key,value,unit\ncurrency,k€\nFixed reserve,5000,kW\n", NULL),
        NULL);
    g_assert_cmpfloat(((StkUnit *)input->fleet->units->pdata[0])->hot_start_cost, ==, 2);
    g_assert_cmpfloat(((StkUnit *)input->fleet->units->pdata[0])->linear_cost, ==, 0.02);
    g_assert_cmpfloat(input->profile->settings->reserve_mw, ==, 5);
}

static void test_every_file_is_accounted_for(void)
{
    g_auto(StkReadLog) log = {0};
    const char *folder = scratch_folder("Generators.csv", UNITS, "week 2.csv", HOURS, "notes.md",
                                        "x", "Plan.csv", "unit,from,to\nAlder,1,1\n", NULL);
    g_autoptr(StkCase) input = open_with(folder, &log);
    stk_assert_contains(scratch_warnings(&log),
                        "Generators.csv: This is read as the table “units”.");
    stk_assert_contains(scratch_warnings(&log), "week 2.csv: This is read as the table “periods”.");
    stk_assert_contains(scratch_warnings(&log), "notes.md: This file is not a part of the case");
    stk_assert_contains(scratch_warnings(&log),
                        "Plan.csv: This table is ignored. Should it be called “availability”?");

    g_autoptr(GPtrArray) mapping = stk_records_new();
    stk_mapping_add(mapping, "Plan=availability", NULL);
    g_autoptr(StkOpened) opened =
        stk_open(folder, &(StkReadOptions){.mapping = mapping}, NULL, NULL);
    g_assert_true(stk_save_project(opened->project, scratch_path("kept.stoker"), NULL, NULL));
    g_autoptr(StkOpened) kept = stk_open(scratch_path("kept.stoker"), NULL, NULL, NULL);
    g_autoptr(StkCase) again = stk_open_case(
        folder, NULL, &(StkReadOptions){.remembered = kept->project->mapping}, NULL, NULL);
    g_assert_cmpuint(again->profile->availability->len, ==, 1);
}

static void test_merging_names_a_misspelling(void)
{
    g_autoptr(StkCase) input = open_with(folder_with(NULL, NULL), NULL);
    g_autoptr(StkTable) prices = stk_table_from_text("Unit\tMarginal cost\nAldre\t12\n", NULL);
    g_autoptr(StkTable) whole =
        stk_table_from_text("Unit\tPmax\tMin load (%)\nbirch\t200\t10\nAlderr\t5\t\n", NULL);
    g_autoptr(GError) error = NULL;
    g_auto(StkReadLog) log = {0};
    g_assert_cmpint(stk_table_guess_kind(prices, input, NULL), ==, STK_TABLE_UNITS);
    g_autoptr(StkTable) outages =
        stk_table_from_text("Unit\tStart\tEnd\tMax\nAlder\t1\t2\t5\n", NULL);
    g_assert_cmpint(stk_table_guess_kind(outages, input, NULL), ==, STK_TABLE_AVAILABILITY);
    g_assert_false(stk_case_merge_table(input, NULL, STK_TABLE_UNITS, prices, NULL, NULL, &error));
    stk_assert_contains(error->message,
                        "The project has no “Aldre”. Is it a misspelling of “Alder”?");

    g_assert_true(stk_case_merge_table(input, NULL, STK_TABLE_UNITS, whole, NULL, &log, NULL));
    const StkUnit *birch = input->fleet->units->pdata[1];
    g_assert_cmpfloat(birch->pmin, ==, 20);
    g_assert_cmpfloat(birch->linear_cost, ==, 50);
    stk_assert_contains(scratch_warnings(&log),
                        "“Alderr” is added as a new row. Is it a misspelling of “Alder”?");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/case-parts/outages-by-date", test_outages_by_date);
    g_test_add_func("/case-parts/dates-that-cannot-be-placed", test_dates_that_cannot_be_placed);
    g_test_add_func("/case-parts/series", test_series);
    g_test_add_func("/case-parts/whole-system-in-other-measures",
                    test_whole_system_in_other_measures);
    g_test_add_func("/case-parts/money-kept-in-thousands", test_money_kept_in_thousands);
    g_test_add_func("/case-parts/every-file-is-accounted-for", test_every_file_is_accounted_for);
    g_test_add_func("/case-parts/merging-names-a-misspelling", test_merging_names_a_misspelling);
    return g_test_run();
}
