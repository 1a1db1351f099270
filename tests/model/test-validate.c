#include "model/error.h"
#include "model/sizes.h"
#include "model/validate.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define ERROR STK_SEVERITY_ERROR
#define WARNING STK_SEVERITY_WARNING

static StkCase *sound_case(void)
{
    StkCase *input = stk_test_case_new("50 60 70");

    stk_test_add_unit(input, "Alder", "pmin=20 pmax=100 linear_cost=10");
    return input;
}

static void expect(const StkCase *input, StkSeverity severity, const char *place, const char *words)
{
    g_autoptr(GPtrArray) findings = stk_case_validate(input);

    g_assert_cmpuint(findings->len, ==, 1);
    const StkFinding *finding = findings->pdata[0];
    g_autofree char *found = g_strdup_printf("%s %d %s", finding->table, finding->row,
                                             finding->column ? finding->column : "-");
    stk_assert_contains(finding->message, words);
    g_assert_cmpstr(found, ==, place);
    g_assert_cmpint(finding->severity, ==, severity);
    g_assert_cmpint(stk_case_check_valid(input, NULL), ==, severity == WARNING);
}

static void test_units(void)
{
    static const struct {
        const char *fields;
        StkSeverity severity;
        const char *column, *words;
    } rows[] = {
        {"pmax=", ERROR, "pmax", "required"},
        {"name=Alder", ERROR, "name", "“Alder” is used twice"},
        {"pmin=120", ERROR, "pmin", "120 MW is above the maximum output (pmax) of 100 MW"},
        {"initial_hours=0", ERROR, "initial_hours", "ambiguous"},
        {"cost_curve='20:0 60:800 100:1200'", ERROR, "cost_curve", "falls from 20 to 10"},
        {"cost_curve='30:0 100:800'", ERROR, "cost_curve", "must cover"},
        {"cost_curve='20:0 20:5 100:800'", ERROR, "cost_curve", "rising order"},
        {"start_tiers='1:50 4:40'", ERROR, "start_tiers", "40 follows 50"},
        {"prohibited_zones=60:50", ERROR, "prohibited_zones", "above its end"},
        {"startup_limit=15", WARNING, "startup_limit",
         "15 MW is below its minimum output of 20 MW"},
        {"shutdown_limit=15", WARNING, "shutdown_limit", "Birch can never stop"},
        {"initial_hours=2 initial_power=130", WARNING, "initial_power", "130 MW is above"},
        {"initial_hours=2 initial_power=5", WARNING, "initial_power", "5 MW is below"},
        {"initial_hours=-2 initial_power=30", WARNING, "initial_power", "ignored"},
        {"prohibited_zones='50:110 10:60'", WARNING, "prohibited_zones", "can never run"},
        {"max_energy=10", WARNING, "max_energy", "can never run"},
        {"heat_rate='20:10 100:9'", WARNING, "fuel_price", "no fuel price"},
        {"ramp_up=0.02", WARNING, "ramp_up", "hours to cross its range"},
        {"fuel_price=3", WARNING, "fuel_price", "nothing is burnt"},
        {"start_tiers=0:5 hot_start_cost=3", WARNING, "hot_start_cost",
         "there are start cost tiers"},
        {"hot_start_cost=9 cold_start_cost=3", WARNING, "cold_start_cost", "less than a hot"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(StkCase) input = sound_case();
        g_autofree char *fields = g_strconcat("pmin=20 pmax=100 ", rows[i].fields, NULL);
        g_autofree char *place = g_strconcat("units 1 ", rows[i].column, NULL);
        stk_test_add_unit(input, "Birch", fields);
        expect(input, rows[i].severity, place, rows[i].words);
    }
}

static void test_odd_but_sound_units(void)
{
    g_autoptr(StkCase) input = sound_case();

    stk_test_add_unit(input, "Idle", "pmax=0 cost_curve=0:0");
    stk_test_add_unit(input, "Block", "pmin=30 pmax=30 cost_curve=30:500");
    stk_test_add_unit(input, "Short", "pmax=0.3 cost_curve='0:0 0.29999999999999993:9'");
    stk_test_add_unit(input, "Rounded", "pmax=90 cost_curve='0:100 30:433.34 60:766.67 90:1100'");
    g_autoptr(GPtrArray) findings = stk_case_validate(input);
    g_assert_cmpuint(findings->len, ==, 0);
}

static void test_values_set_in_code(void)
{
    g_autoptr(StkCase) input = sound_case();
    StkUnit *unit = input->fleet->units->pdata[0];

    unit->linear_cost = NAN;
    expect(input, ERROR, "units 0 linear_cost", "A number is required");
    unit->linear_cost = 0;
    unit->quadratic_cost = -1;
    expect(input, ERROR, "units 0 quadratic_cost", "below the least");
}

static void test_settings_and_series(void)
{
    static const char *const rows[][4] = {
        {"step_minutes=25", "50", "settings -1 step_minutes", "does not divide"},
        {"time_zone=Mars/Olympus", "50", "settings -1 time_zone", "not a known time zone"},
        {"time_zone=leapseconds", "50", "settings -1 time_zone", "not a known time zone"},
        {"time_zone=../zoneinfo/UTC", "50", "settings -1 time_zone", "not a known time zone"},
        {"start=tomorrow", "50", "settings -1 start", "not a date"},
        {"objective=profit", "50", "periods -1 price", "needs prices"},
        {"", "50 - 50", "periods 1 demand", "period 2: the demand is missing"},
        {"", "50 50 -4", "periods 2 demand", "below the least"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(StkCase) input = sound_case();
        stk_test_set(input, rows[i][0]);
        stk_test_set_series(input, STK_SERIES_DEMAND, rows[i][1]);
        expect(input, ERROR, rows[i][2], rows[i][3]);
    }

    g_autoptr(StkCase) windy = sound_case();
    stk_test_add_renewable(windy, "Wind", NULL, "5 5 5", "0 6 0");
    expect(windy, ERROR, "periods 1 renewable_min:Wind", "only 5 MW");
}

static void test_availability(void)
{
    static const char *const rows[][4] = {
        {"Adler", "from=1 to=1", "availability 0 unit", "Did you mean “Alder”?"},
        {"Alder", "from=3 to=2", "availability 0 to", "comes before"},
        {"Alder", "from=2 to=2 status=derated pmax=10", "availability 0 pmax", "period 2"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(StkCase) input = sound_case();
        stk_test_add_availability(input, rows[i][0], rows[i][1]);
        expect(input, ERROR, rows[i][2], rows[i][3]);
    }
}

static void test_network(void)
{
    g_autoptr(StkCase) input = sound_case();

    stk_test_add_bus(input, "North", 1);
    stk_test_add_bus(input, "South", 1);
    stk_test_add_line(input, "North", "South", 0.1, 50);
    expect(input, ERROR, "units 0 bus", "needs a bus");
    stk_test_set_fields(input->fleet->units->pdata[0], "bus=North");
    stk_test_add_bus(input, "Isle", 0);
    expect(input, ERROR, "buses 2 name", "disconnected");
    stk_test_add_line(input, "South", "Ilse", 0.1, 50);
    expect(input, ERROR, "lines 1 to", "Did you mean “Isle”?");
}

static void test_oversize(void)
{
    g_autoptr(StkCase) input = stk_case_new(STK_MAX_PERIODS);
    g_autoptr(GError) error = NULL;

    for (int i = 0; i <= STK_MAX_UNIT_PERIODS / STK_MAX_PERIODS; i++)
        g_ptr_array_add(input->fleet->units, stk_record_new(&stk_unit_type));
    expect(input, ERROR, "units -1 -", "Units times periods");
    g_assert_null(stk_problem_new(input, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_LIMIT);
}

static void test_random_cases_are_valid(void)
{
    for (guint32 seed = 0; seed < 500; seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 4, 6, STK_TEST_ALL_RULES);
        g_autoptr(StkCase) again = stk_test_random_mix(seed, 4, 6, STK_TEST_ALL_RULES);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_assert_true(stk_case_equal(problem->input, again));
    }
}

static void test_doubtful_systems(void)
{
    static const char *const rows[][4] = {
        {"trades", "max_import=10", "trades 0 import_price", "its power costs nothing"},
        {"hydro", "pmax=10 mw_per_flow=353", "hydro 1 mw_per_flow", "no station gives 353 MW"},
        {"hydro", "pmax=10 mw_per_flow=1 max_volume=4e7", "hydro 1 max_volume", "Is it in m³"},
        {"hydro", "pmax=10 mw_per_flow=1 inflow=5 downstream=Weir delay_hours=2",
         "hydro 1 initial_outflow", "none of its water reaches Weir in the first 2 h"},
        {"limits", "quantity=fuel max=900", "limits 0 members", "counts Gas and Coal together"},
        {"reserves", "requirement=5 members=Wind", "reserves 0 members", "only units, stores"},
        {"reserves", "requirement=5 members=Weir", "reserves 0 members", "set to hold no reserve"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(StkCase) input = sound_case();
        stk_test_add_unit(input, "Birch", "pmax=50 fuel=Gas heat_rate=50:8 fuel_price=3");
        stk_test_add_unit(input, "Cedar", "pmax=50 fuel=Coal heat_rate=50:9 fuel_price=2");
        stk_test_add(input, "hydro", "Weir", "pmax=10 mw_per_flow=1 holds_reserve=no");
        stk_test_add_renewable(input, "Wind", NULL, "5", NULL);
        stk_test_add(input, rows[i][0], "X", rows[i][1]);
        expect(input, WARNING, rows[i][2], rows[i][3]);
    }
}

static void test_doubtful_series(void)
{
    g_autoptr(StkCase) input = sound_case();
    StkUnit *unit = stk_test_add_unit(input, "Birch", "pmax=50 fuel=Gas heat_rate=50:8");

    stk_test_set_named(input, "fuel_price", "Gas", "3 3 -");
    expect(input, WARNING, "periods 2 fuel_price:Gas", "Birch has none of its own, so it is zero");

    unit->fuel_price = 4;
    stk_profile_resize(input->profile, 26);
    stk_test_set_series(input, STK_SERIES_DEMAND, "50");
    stk_test_set_named(input, "fuel_price", "Gas",
                       "3 - - - - - - - - - - - - - - - - - - - - - - - 5 -");
    expect(input, WARNING, "periods 1 fuel_price:Gas", "fill it down");

    stk_test_set_named(input, "fuel_price", "Gas", "3");
    stk_test_set(input, "look_ahead_hours=2");
    stk_test_add(input, "limits", "Cap", "quantity=energy max=9000");
    stk_test_add(input, "limits", "Daily", "quantity=energy max=9000 every=24");
    stk_test_add(input, "limits", "Week", "quantity=energy max=9000 to=24");
    expect(input, WARNING, "limits 0 to", "give it the last period 24");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/validate/units", test_units);
    g_test_add_func("/validate/odd-but-sound-units", test_odd_but_sound_units);
    g_test_add_func("/validate/values-set-in-code", test_values_set_in_code);
    g_test_add_func("/validate/settings-and-series", test_settings_and_series);
    g_test_add_func("/validate/availability", test_availability);
    g_test_add_func("/validate/network", test_network);
    g_test_add_func("/validate/oversize", test_oversize);
    g_test_add_func("/validate/random-cases-are-valid", test_random_cases_are_valid);
    g_test_add_func("/validate/doubtful-systems", test_doubtful_systems);
    g_test_add_func("/validate/doubtful-series", test_doubtful_series);
    return g_test_run();
}
