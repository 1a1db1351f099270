/* Stores, rivers, trades, limits and their series, as a utility's own sheets have them. */
#include "io/table/cells.h"
#include "model/outputs.h"
#include "scratch.h"

#include <math.h>

#define UNITS "name,pmax,fuel,Heat rate (GJ/MWh),Fuel price ($/GJ)\nAlder,100,Gas,8,3\n"
#define UNNAMED_FUEL "name,pmax,fuel,heat_rate,fuel_price\nAlder,100,Gas,8,3\n"
#define MMBTU 1.05505585262
#define CFS 0.028316846592
#define ACRE_FOOT (43560e-6 * CFS)

static StkCase *open_with(const char *folder, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    StkCase *input = stk_open_case(folder, NULL, NULL, log, &error);
    g_assert_no_error(error);
    return input;
}

/* `figures` are pairs such as "capacity=200", of the table's first row or of its state. */
static void assert_row(const StkCase *input, const char *key, const char *figures)
{
    const StkTableType *table = stk_table_type_find(key);
    gconstpointer row = stk_fleet_rows(input->fleet, table)->pdata[0];
    g_auto(GStrv) words = g_strsplit_set(figures, " =", -1);
    for (char **word = words; *word; word += 2) {
        const StkField *field = stk_record_field(table->type, word[0]);
        double value = field ? stk_field_get_number(field, row)
                             : stk_field_get_number(stk_record_field(table->state, word[0]),
                                                    stk_profile_find_state(input->profile, table,
                                                                           stk_record_name(row)));
        g_test_message("%s", word[0]);
        g_assert_cmpfloat_with_epsilon(value, g_ascii_strtod(word[1], NULL), 1e-4);
    }
}

static void test_data_sheets(void)
{
    static const char *const cases[][4] = {
        {"storage", "Name,Power (MW),Duration (h),Efficiency (%)\nB,50,4,86\n",
         "max_discharge=50 max_charge=50 capacity=200 charge_efficiency=0.86",
         "B is taken to charge at this power too"},
        {"storage", "Name,Power (MW),Duration (h),Energy (MWh),Inflow (MW)\nB,50,4,190,5\n",
         "max_charge=0 capacity=190", "“Duration (h)” is ignored"},
        {"storage", "Name,max_discharge,capacity,RTE\nB,50,200,0.9\n", "max_charge=0",
         "cannot be charged"},
        {"storage",
         "Name,Capacity (MW),Capacity (MWh),RTE,Initial SoC,Min SoC,Max SoC\n"
         "B,50,200,0.86,0.5,0.1,0.9\n",
         "capacity=180 min_level=20 initial_level=100", "taken as shares of the capacity"},
        {"storage", "name,max_discharge,max_charge,capacity,Start SOC,Min SOC\nB,50,50,400,50,1\n",
         "min_level=4 initial_level=200", "taken as percentages of the capacity"},
        {"storage", "name,max_discharge,max_charge,capacity,Initial SoC\nB,50,50,400,150\n",
         "initial_level=150"},
        {"storage",
         "name,p_nom,max_hours,efficiency_store,state_of_charge_initial\nB,50,4,0.9,20\n",
         "max_charge=50 capacity=200 initial_level=20", "taken to be h"},
        {"storage",
         "Name,Turbine (MW),Pump (MW),Storage (GWh),Start level (GWh),Fixed speed,VOM ($/MWh),"
         "Min generation (MW)\nP,50,40,2,1.5,yes,3,20\n",
         "max_discharge=50 max_charge=40 min_charge=40 min_discharge=20 capacity=2000 "
         "initial_level=1500 discharge_cost=3"},
        {"hydro",
         "Station,Capacity (MW),Water rate (kW/cfs),Max storage (TAF),Initial storage (acre-ft),"
         "Local inflow (kcfs)\nD,60,10,40,30000,3\n",
         "mw_per_flow=0.35315 max_volume=49.33927 initial_volume=37.00446 inflow=84.95054"},
        {"hydro", "Plant,Capacity (MW),Max discharge (m3/s),Reservoir (Mm3)\nD,60,50,40\n",
         "mw_per_flow=1.2 max_volume=40"},
        {"hydro", "name,pmax,mw_per_flow,Design flow (m3/s)\nD,60,1.1,50\n",
         "pmax=55 mw_per_flow=1.1", "gives only 55 MW"},
        {"trades",
         "Name,Import (MW),Export (MW),Buy price ($/MWh),Sell price ($/MWh)\nT,200,150,40,38\n",
         "max_import=200 max_export=150 import_price=40 export_price=38"},
        {"reserves", "Product,Direction,Volume (MW),Shortage price ($/MWh)\nR,Lower,25,500\n",
         "requirement=25 shortfall_price=500"},
        {"limits", "Constraint,Applies to,Type,Window,Limit,Unit\nG,fuel=Gas,Fuel,daily,1000,Dth\n",
         "max=1055.05585 every=24"},
        {"limits", "Limit,quantity,Max (MMBtu/day)\nG,fuel,1000\n", "max=1055.05585 every=24"},
        {"limits", "name,quantity,max,every\nG,fuel,2 GWh/d,12\n", "max=3600 every=12"},
        {"limits", "name,quantity,min,max\nE,energy,1 GWh per week,2 GWh/week\n",
         "min=1000 max=2000 every=168"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autofree char *file = g_strconcat(cases[i][0], ".csv", NULL);
        g_test_message("%s", cases[i][1]);
        g_autoptr(StkCase) input =
            open_with(scratch_folder("units.csv", UNITS, "periods.csv", "demand\n50\n", file,
                                     cases[i][1], NULL),
                      &log);
        assert_row(input, cases[i][0], cases[i][2]);
        if (cases[i][3])
            stk_assert_contains(scratch_warnings(&log), cases[i][3]);
        else
            g_assert_cmpstr(scratch_warnings(&log), ==, "");
    }
}

static void test_series_in_words(void)
{
    static const struct {
        const char *heading, *key, *name;
        double value;
    } cases[] = {
        {"Upper Dam inflow (cfs)", "inflow", "Upper Dam", 10 * CFS},
        {"Inflow - upper dam", "inflow", "Upper Dam", 10},
        {"Upper Dam: min flow [cfs]", "min_outflow", "Upper Dam", 10 * CFS},
        {"Gas price ($/MMBtu)", "fuel_price", "Gas", 10 / MMBTU},
        {"Price of gas ($/GJ)", "fuel_price", "Gas", 10},
        {"Mid-C price", "import_price", "Mid-C", 10},
        {"Mid-C export limit (MW)", "max_export", "Mid-C", 10},
        {"Reg up requirement (%)", "requirement", "Reg up", 5},
        {"min_volume:Upper Dam (%)", "min_volume", "Upper Dam", 4},
        {"Upper Dam min storage (acre-ft)", "min_volume", "Upper Dam", 10 * ACRE_FOOT},
        {"Upper Dam inflow (last year)"},
        {"Coal price"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *periods = g_strdup_printf("demand,%s\n50,10\n", cases[i].heading);
        g_test_message("%s", periods);
        g_autoptr(StkCase) input =
            open_with(scratch_folder("units.csv", UNITS, "periods.csv", periods, "hydro.csv",
                                     "name,pmax,mw_per_flow,max_volume\nUpper Dam,60,1,40\n",
                                     "trades.csv", "name,max_import,import_price\nMid-C,20,30\n",
                                     "reserves.csv", "name,requirement\nReg up,1\n", NULL),
                      NULL);
        g_assert_cmpuint(input->profile->named_series->len, ==, cases[i].key != NULL);
        if (cases[i].key)
            g_assert_cmpfloat_with_epsilon(
                stk_profile_find_named(input->profile, cases[i].key, cases[i].name)->values[0],
                cases[i].value, 1e-9);
    }
}

/* The heat rates are then in MMBtu, as the price is, so the limit must stay in MMBtu too. */
static void test_limit_beside_unnamed_fuel(void)
{
    const char *limits = "name,quantity,max,penalty\nG,fuel,1000 MMBtu,4 $/MMBtu\n";
    g_autoptr(StkCase) priced = open_with(scratch_folder("units.csv", UNNAMED_FUEL, "periods.csv",
                                                         "demand,fuel_price:Gas ($/MMBtu)\n50,3\n",
                                                         "limits.csv", limits, NULL),
                                          NULL);
    assert_row(priced, "limits", "max=1000 penalty=4");

    g_auto(StkReadLog) log = {0};
    g_autoptr(StkCase) bare = open_with(scratch_folder("units.csv", UNNAMED_FUEL, "periods.csv",
                                                       "demand\n50\n", "limits.csv", limits, NULL),
                                        &log);
    assert_row(bare, "limits", "max=1055.05585");
    stk_assert_contains(scratch_warnings(&log), "they are taken to count it in GJ");
}

static void test_fuel_in_mmbtu(void)
{
    static const struct {
        const char *units;
        double rate;
        const char *fields;
    } cases[] = {
        {"heat_rate,fuel_price\nAlder,100,Gas,8,3", 8, "fuel_price=3"},
        {"heat_rate,fuel_price\nAlder,100,Gas,8000,3", 8, "fuel_price=3"},
        {"Heat rate (Btu/kWh),Fuel price ($/GJ),CO2 (kg/MMBtu)\nAlder,100,Gas,8000,1,50", 8,
         "fuel_price=1.05505585262 co2_rate=0.4"},
        {"Efficiency (%),Fuel price ($/MMBtu)\nAlder,100,Gas,50,3", 6.824283266, "fuel_price=3"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *units = g_strconcat("name,pmax,fuel,", cases[i].units, NULL);
        g_autoptr(StkCase) input = open_with(
            scratch_folder("settings.csv", "key,value\nfuel_measure,MMBtu\n", "units.csv", units,
                           "periods.csv", "demand,fuel_price:Gas ($/GJ)\n50,2\n", "limits.csv",
                           "name,quantity,max,penalty\nG,fuel,1055.05585262 GJ,4 $/MMBtu\n", NULL),
            NULL);
        const StkUnit *unit = input->fleet->units->pdata[0];
        g_assert_cmpfloat_with_epsilon(g_array_index(unit->heat_rate, StkPoint, 0).y, cases[i].rate,
                                       1e-6);
        assert_row(input, "units", cases[i].fields);
        assert_row(input, "limits", "max=1000 penalty=4");
        g_assert_cmpfloat_with_epsilon(
            stk_profile_find_named(input->profile, "fuel_price", "Gas")->values[0], 2 * MMBTU,
            1e-9);

        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autofree char *burnt = stk_output_measure(problem, STK_OUTPUT_FUEL, 0);
        g_autofree char *worth = stk_output_measure(problem, STK_OUTPUT_LIMIT_PRICE, 0);
        g_assert_cmpstr(burnt, ==, "MMBtu");
        g_assert_cmpstr(worth, ==, "¤/MMBtu");
    }
}

/* As in a cell of the window, whose field has the measure of the case. */
static void test_typed_fuel(void)
{
    StkField price = *stk_record_field(&stk_unit_type, "fuel_price");
    double value = 0;

    price.measure =
        stk_settings_measure(&(StkSettings){.fuel_measure = STK_FUEL_IN_MMBTU}, price.measure);
    g_assert_true(stk_series_value_from_cell(&price, "2 $/GJ", STK_DECIMAL_DETECT, &value, NULL));
    g_assert_cmpfloat_with_epsilon(value, 2 * MMBTU, 1e-9);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/resources/data-sheets", test_data_sheets);
    g_test_add_func("/resources/series-in-words", test_series_in_words);
    g_test_add_func("/resources/limit-beside-unnamed-fuel", test_limit_beside_unnamed_fuel);
    g_test_add_func("/resources/fuel-in-mmbtu", test_fuel_in_mmbtu);
    g_test_add_func("/resources/typed-fuel", test_typed_fuel);
    return g_test_run();
}
