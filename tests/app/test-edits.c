/* Changes to whole profiles and tables. */
#include "app/edits/fleet-edits.h"
#include "app/edits/profile-edits.h"
#include "app/edits/record-edits.h"
#include "app/edits/series-edits.h"
#include "app/edits/table-edits.h"
#include "app/widgets/field-display.h"
#include "io/table/cells.h"
#include "io/text/typed-times.h"
#include "support/builder.h"
#include "support/comma-locale.h"

#include <locale.h>
#include <math.h>

static void assert_values(const double *values, int n, const char *expected)
{
    g_autoptr(StkCase) model = stk_test_case_new(expected);
    g_assert_cmpint(n, ==, model->profile->n_periods);
    for (int t = 0; t < n; t++)
        g_assert_true(stk_numbers_equal(values[t], model->profile->series[STK_SERIES_DEMAND][t]));
}

static void test_free_names(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1");
    const char *const pairs[][2] = {
        {"G9", "G11"}, {"GT 01", "GT 02"}, {"Hydro", "Hydro 2"}, {"G10", "G11"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
        stk_test_add_unit(input, pairs[i][0], "pmax=1");
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        g_autofree char *name =
            stk_fleet_free_name(input->fleet, &stk_tables[STK_TABLE_UNITS], pairs[i][0]);
        g_assert_cmpstr(name, ==, pairs[i][1]);
    }
}

static void test_decimals(void)
{
    g_assert_cmpint(stk_decimals_for(455), ==, 0);
    g_assert_cmpint(stk_decimals_for(16.19), ==, 2);
    g_assert_cmpint(stk_decimals_for(0.00048), ==, 5);
    g_assert_cmpint(stk_decimals_for(1000.0 / 3), ==, 2);
}

static void test_scaling(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("700 - 10");
    const StkRenewable *wind = stk_test_add_renewable(input, "Wind", NULL, "10", "4");
    stk_profile_scale(input->profile, STK_SERIES_DEMAND, 1.1);
    stk_profile_scale(input->profile, stk_renewable_lane(0), 0.25);
    assert_values(input->profile->series[STK_SERIES_DEMAND], 3, "770 - 11");
    assert_values(wind->must_take, 3, "1 1 1");
}

static void test_week_follows_the_clock(void)
{
    const struct {
        const char *dates;
        int n_periods;
    } weeks[] = {
        {"", 168},
        {"start=2027-03-22T00:00:00+01:00 time_zone=Europe/Berlin", 167},
        {"start=2027-10-25T00:00:00+02:00 time_zone=Europe/Berlin", 169},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(weeks); i++) {
        g_autoptr(StkCase) input =
            stk_test_case_new("0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23");
        stk_test_set_series(input, STK_SERIES_PRICE, "30");
        if (*weeks[i].dates)
            stk_test_set(input, weeks[i].dates);
        StkProfile *profile = input->profile;
        stk_profile_build_week(profile, 0, (double[]){1, 2, 1, 1, 1, 1, 0.5});
        g_assert_cmpint(profile->n_periods, ==, weeks[i].n_periods);
        g_assert_cmpfloat(profile->series[STK_SERIES_DEMAND][24 + 18], ==, 36);
        g_assert_cmpfloat(profile->series[STK_SERIES_DEMAND][profile->n_periods - 1], ==, 11.5);
        g_assert_cmpfloat(profile->series[STK_SERIES_PRICE][profile->n_periods - 1], ==, 30);
    }
}

static void test_week_from_a_skipped_midnight(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("- - - - - - - - - - - - - - - - - - - - - - - -");
    stk_test_set(input, "start=2018-11-04T01:00:00-02:00 time_zone=America/Sao_Paulo");
    stk_test_set_named(input, "demand", "North", "10");
    stk_profile_build_week(input->profile, 0, (double[]){1, 2, 1, 1, 1, 1, 1});
    g_assert_cmpint(input->profile->n_periods, ==, 167);

    stk_profile_scale_demand(input->profile, 3);
    g_assert_cmpfloat(stk_profile_find_named(input->profile, "demand", "North")->values[30], ==,
                      60);
}

static void test_step_keeps_energy_and_outages(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("10 20 30");
    const StkAvailability *outage =
        stk_test_add_availability(input, "A", "from=2 to=2 status=outage");
    StkProfile *profile = input->profile;
    stk_profile_change_step(profile, 30);
    assert_values(profile->series[STK_SERIES_DEMAND], profile->n_periods, "10 10 20 20 30 30");
    g_assert_cmpfloat(outage->from, ==, 3);
    g_assert_cmpfloat(outage->to, ==, 4);
    profile->series[STK_SERIES_DEMAND][1] = 12;
    stk_profile_change_step(profile, 60);
    assert_values(profile->series[STK_SERIES_DEMAND], profile->n_periods, "11 20 30");
    g_assert_cmpfloat(outage->from, ==, 2);
}

static void test_zone_keeps_the_clock(void)
{
    g_autoptr(StkProfile) profile = stk_profile_new("Week", 24);
    stk_set_text(&profile->settings->start, "2027-07-05T06:00:00Z");
    stk_profile_change_zone(profile, "Europe/Berlin");
    g_assert_cmpstr(profile->settings->start, ==, "2027-07-05T06:00:00+02:00");
}

static void test_typed_times(void)
{
    static const char *const texts[][2] = {
        {"2027-10-30", "2027-10-31 00:00"},
        {"2027-10-31 02:00", "2027-10-31 02:00"},
        {"2027-10-31T01:00:00Z", "2027-10-31 02:00+01:00"},
        {"30.10.2027 24:00", "2027-10-31 00:00"},
        {"30/10/2027 6:30", "2027-10-30 06:30"},
        {"sat 18:00", "2027-10-30 18:00"},
        {"03/04/2027", NULL},
        {"2027-02-30", NULL},
        {"Monday", NULL},
    };
    g_autoptr(StkProfile) profile = stk_profile_new("Week", 169);
    stk_test_set_fields(profile->settings,
                        "start=2027-10-25T00:00:00+02:00 time_zone=Europe/Berlin");
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        gint64 end = 0;
        g_autofree char *shown = stk_read_typed_time(profile, texts[i][0], TRUE, &end, NULL)
                                     ? stk_profile_instant_cell(profile, end)
                                     : NULL;
        g_assert_cmpstr(shown, ==, texts[i][1]);
    }
}

static StkProject *small_project(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 60 70");
    stk_test_add_unit(input, "A", "pmin=10 pmax=100 linear_cost=10 initial_hours=5");
    stk_test_add_unit(input, "B", "pmax=50");
    stk_test_add_availability(input, "B", "from=1 to=2 status=outage");
    return stk_project_from_case(input);
}

static gboolean take(StkProject *project, const char *text, gboolean replace)
{
    g_autoptr(StkTable) table = stk_table_from_text(text, NULL);
    g_autoptr(StkCase) input = stk_project_make_case(project, 0);
    int kind = stk_table_guess_kind(table, input, NULL);
    g_assert_cmpint(kind, >=, 0);
    return stk_project_take_table(project, 0, kind, table, replace, NULL, NULL, NULL);
}

static void test_table_changes_only_its_columns(void)
{
    g_autoptr(StkProject) project = small_project();
    g_assert_true(take(project, "Name\tPmax (MW)\tPmin\nA\t120\t0\nC\t30\t5\n", FALSE));
    const StkUnit *unit = project->fleet->units->pdata[0];
    g_assert_cmpuint(project->fleet->units->len, ==, 3);
    g_assert_cmpfloat(unit->pmax, ==, 120);
    g_assert_cmpfloat(unit->pmin, ==, 0);
    g_assert_cmpfloat(unit->linear_cost, ==, 10);
    g_assert_cmpfloat(
        stk_profile_ensure_initial_state(project->profiles->pdata[0], "A")->initial_hours, ==, 5);
}

static void test_replacing_units_drops_their_outages(void)
{
    g_autoptr(StkProject) project = small_project();
    StkProfile *profile = project->profiles->pdata[0];
    g_assert_true(take(project, "name\tpmax\tinitial_hours\nC\t30\t2\nA\t120\t-3\n", TRUE));
    g_assert_cmpstr(stk_record_name(project->fleet->units->pdata[0]), ==, "C");
    g_assert_cmpuint(project->fleet->units->len, ==, 2);
    g_assert_cmpuint(profile->availability->len, ==, 0);
    g_assert_cmpfloat(stk_profile_ensure_initial_state(profile, "A")->initial_hours, ==, -3);
}

static void test_prices_leave_the_demand(void)
{
    g_autoptr(StkProject) project = small_project();
    const StkProfile *profile = project->profiles->pdata[0];
    g_assert_true(take(project, "Period\tPrice\n1\t20,5\n2\t-3\n", FALSE));
    assert_values(profile->series[STK_SERIES_DEMAND], profile->n_periods, "50 60 70");
    assert_values(profile->series[STK_SERIES_PRICE], profile->n_periods, "20.5 -3 -");
    g_assert_true(take(project, "Load\n5\n6\n", TRUE));
    assert_values(profile->series[STK_SERIES_DEMAND], profile->n_periods, "5 6");
    g_assert_false(stk_profile_has_series(profile, STK_SERIES_PRICE));
}

static void test_tables_lean_on_the_project(void)
{
    g_autoptr(StkProject) project = small_project();
    StkProfile *profile = project->profiles->pdata[0];
    g_assert_true(take(project, "Unit\tFuel price\nB\t7,5\n", FALSE));
    const StkUnit *unit = project->fleet->units->pdata[1];
    g_assert_cmpfloat(unit->fuel_price, ==, 7.5);
    g_assert_cmpfloat(unit->pmax, ==, 50);

    stk_profile_add_renewable(profile, "North Shoal", "");
    g_assert_true(take(project, "North Shoal (MW)\tSolar (GW)\n1\t0.5\n2\t0\n3\t0\n", FALSE));
    g_assert_cmpuint(profile->renewables->len, ==, 2);
    g_assert_cmpint(stk_profile_find_renewable(profile, "Solar"), ==, 1);
    assert_values(stk_profile_lane(profile, stk_renewable_lane(0)), 3, "1 2 3");
    assert_values(stk_profile_lane(profile, stk_renewable_lane(1)), 3, "500 0 0");
}

static void test_series_goes_where_it_is_meant(void)
{
    g_autoptr(GDateTime) friday = g_date_time_new_utc(2027, 1, 1, 0, 0, 0);
    g_autoptr(StkTimeSeries) whole =
        stk_time_series_new(g_date_time_to_unix(friday), 60, 24 * 20, "UTC");
    for (int t = 0; t < whole->n_values; t++)
        whole->values[t] = t;
    g_autoptr(StkCase) input = stk_test_case_new("1 1");
    StkSeriesPlan plan = {0};

    stk_test_set(input, "start=2026-06-01T00:00:00Z");
    stk_series_plan_suggest(&plan, whole, input->profile);
    g_assert_cmpint(plan.into, ==, STK_INTO_NEW_PROFILE);
    g_assert_cmpint(plan.day, ==, 4);
    g_assert_cmpint(plan.n_days, ==, 7);

    stk_test_set(input, "start=2027-01-02T06:00:00Z");
    stk_series_plan_suggest(&plan, whole, input->profile);
    g_assert_cmpint(plan.into, ==, STK_INTO_OWN_DATES);
    whole->values[30] = NAN;
    g_autoptr(StkTimeSeries) unfilled =
        stk_series_plan_cut(&plan, whole, STK_FILL_NONE, input->profile, NULL);
    g_autoptr(StkTimeSeries) filled =
        stk_series_plan_cut(&plan, whole, STK_FILL_DAY_BEFORE, input->profile, NULL);
    assert_values(unfilled->values, unfilled->n_values, "- 31");
    assert_values(filled->values, filled->n_values, "6 31");
}

static void test_fields_survive_a_decimal_comma(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1");
    const StkUnit *unit = stk_test_add_unit(
        input, "No. 1",
        "pmax=1250.125 heat_rate='100:9.875 1200:9.5' start_tiers=1.125:1000 must_run=yes");
    if (!stk_test_use_decimal_comma())
        return;
    g_autoptr(GPtrArray) retyped = stk_records_new();
    g_ptr_array_add(retyped, stk_record_new(&stk_unit_type));
    for (int k = 0; k < stk_unit_type.n_fields; k++) {
        const StkField *field = &stk_unit_type.fields[k];
        g_autofree char *text = stk_field_for_editing(field, unit);
        g_assert_true(
            stk_field_from_cell(field, retyped->pdata[0], text, stk_locale_decimal_mark(), NULL));
        if (g_str_equal(field->key, "heat_rate"))
            g_assert_cmpstr(text, ==, "100:9,875 1200:9,5");
    }
    g_assert_true(stk_record_equal(retyped->pdata[0], unit));
    setlocale(LC_NUMERIC, "C");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/edits/free-names", test_free_names);
    g_test_add_func("/edits/decimals", test_decimals);
    g_test_add_func("/edits/scaling", test_scaling);
    g_test_add_func("/edits/week-follows-the-clock", test_week_follows_the_clock);
    g_test_add_func("/edits/step-keeps-energy-and-outages", test_step_keeps_energy_and_outages);
    g_test_add_func("/edits/zone-keeps-the-clock", test_zone_keeps_the_clock);
    g_test_add_func("/edits/table-changes-only-its-columns", test_table_changes_only_its_columns);
    g_test_add_func("/edits/replacing-units-drops-their-outages",
                    test_replacing_units_drops_their_outages);
    g_test_add_func("/edits/prices-leave-the-demand", test_prices_leave_the_demand);
    g_test_add_func("/edits/tables-lean-on-the-project", test_tables_lean_on_the_project);
    g_test_add_func("/edits/series-goes-where-it-is-meant", test_series_goes_where_it_is_meant);
    g_test_add_func("/edits/fields-survive-a-decimal-comma", test_fields_survive_a_decimal_comma);
    g_test_add_func("/edits/typed-times", test_typed_times);
    g_test_add_func("/edits/week-from-a-skipped-midnight", test_week_from_a_skipped_midnight);
    return g_test_run();
}
