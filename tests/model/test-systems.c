/* The checker, the prices and the reasons of storage, rivers, trades, limits and reserve products.
 * The expected figures follow from the rules in docs/model.md. */
#include "model/shortfalls.h"
#include "support/builder.h"

#define assert_near(a, b) g_assert_cmpfloat_with_epsilon(a, b, 1e-6)

static StkCase *case_with_unit(const char *demand, const char *fields)
{
    StkCase *input = stk_test_case_new(demand);
    g_autofree char *all = g_strconcat("pmax=200 linear_cost=10 initial_hours=9 ", fields, NULL);

    stk_test_add_unit(input, "G", all);
    return input;
}

static StkVerdict *judge(const StkCase *input, const char *outputs)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_test_schedule(problem, outputs);

    return stk_check(problem, schedule);
}

static void assert_value(const StkCase *input, const char *outputs, double value)
{
    g_autoptr(StkVerdict) verdict = judge(input, outputs);
    double sum = 0;

    if (verdict->faults->len > 0)
        g_error("%s: %s", outputs, ((StkFault *)verdict->faults->pdata[0])->message);
    assert_near(verdict->value, value);
    for (int part = 0; part < STK_N_COST_PARTS; part++)
        sum += stk_totals_part(&verdict->total, &stk_cost_parts[part]);
    assert_near(sum, verdict->total.cost);
}

static void assert_breaks(const StkCase *input, const char *outputs, StkRule rule,
                          const char *words)
{
    g_autoptr(StkVerdict) verdict = judge(input, outputs);

    g_assert_cmpuint(verdict->faults->len, >, 0);
    stk_assert_contains(((StkFault *)verdict->faults->pdata[0])->message, words);
    g_assert_cmpint(((StkFault *)verdict->faults->pdata[0])->rule, ==, rule);
}

static void test_fuel_by_period(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 50 100");
    stk_test_add_unit(
        input, "G",
        "pmax=100 fuel=Gas fuel_curve='0:100 50:400 100:900' fuel_price=2 "
        "quadratic_cost=0.01 variable_cost=3 start_fuel=40 hot_start_cost=7 co2_rate=0.5");
    stk_test_set(input, "co2_price=10");
    stk_test_set_named(input, "fuel_price", "Gas", "5 - 0");
    stk_test_set_named(input, "co2_price", "", "- 20 -");
    g_autoptr(StkVerdict) verdict = judge(input, "100 50 100");

    assert_near(verdict->total.start_cost, 7 + 40 * 5);
    assert_near(verdict->total.co2_cost, 500 + 500 + 500);
    assert_near(verdict->total.running_cost, 900 * 5 + 400 * 2 + 225 + 3 * 250);
    assert_near(verdict->fuel[0], 940);
    assert_near(verdict->total.fuel, 2240);
}

static void test_curves_add_up(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("20 70");
    stk_test_add_unit(
        input, "G",
        "pmax=100 cost_curve='0:0 30:30 100:240' fuel_curve='0:10 60:70 120:250' fuel_price=2");
    assert_value(input, "20 70", 20 + 2 * 30 + 150 + 2 * 100);

    g_autoptr(StkCase) fitted = stk_test_case_new("50 100");
    stk_test_add_unit(fitted, "G", "pmax=100 fuel=Coal heat_rate='50:12 100:10' fuel_price=9");
    stk_test_set_named(fitted, "fuel_price", "Coal", "1 3");
    assert_value(fitted, "50 100", 600 + 3000);
}

static void test_storage(void)
{
    g_autoptr(StkCase) input = case_with_unit("100 100", "");
    StkStorage *store =
        stk_test_add(input, "storage", "B",
                     "max_discharge=40 max_charge=50 capacity=100 min_charge=20 "
                     "charge_efficiency=0.8 discharge_efficiency=0.5 discharge_cost=2");

    assert_value(input, "150 80 | -50 20 | storage_level 0: 90 50", 2300 + 40);
    assert_breaks(input, "150 75 | -50 25 | storage_level 0: 90 40", STK_RULE_LEVEL,
                  "B ends with 40 MWh, but must end with at least 50 MWh");
    assert_breaks(input, "150 80 | -50 20 | storage_level 0: 91 50", STK_RULE_LEVEL,
                  "said to hold 91");
    assert_breaks(input, "150 150 | -50 -50 | storage_level 0: 90 130", STK_RULE_LEVEL,
                  "holds 130 MWh");
    assert_breaks(input, "110 100 | -10 0 | storage_level 0: 58", STK_RULE_POWER, "B takes 10 MW");
    assert_breaks(input, "100 | 0 | storage_spill 0: 1 0 | storage_level 0: 49", STK_RULE_POWER,
                  "spills");

    store->end_value = 30;
    assert_value(input, "150 75 | -50 25 | storage_level 0: 90 40", 2250 + 50 + 30 * 10);
    stk_test_add_availability(input, "B", "from=2 to=2 status=outage");
    assert_breaks(input, "150 75 | -50 25 | storage_level 0: 90 40", STK_RULE_POWER,
                  "B gives 25 MW");
}

static void test_cyclic_storage_with_losses(void)
{
    g_autoptr(StkCase) input = case_with_unit("100 100", "");
    stk_test_set(input, "step_minutes=30");
    stk_test_add(
        input, "storage", "B",
        "max_discharge=40 max_charge=50 capacity=200 loss_per_hour=0.19 initial_level=cyclic");

    /* Half an hour keeps 0.9 of the level. */
    assert_value(input, "120 | -20 | storage_level 0: 100", 1200);
    assert_breaks(input, "120 | -20 | storage_level 0: 82 80", STK_RULE_LEVEL, "said to hold 80");
}

static void test_river(void)
{
    g_autoptr(StkCase) input = case_with_unit("100 100 100", "");
    stk_test_add(input, "hydro", "Low", "pmax=90 mw_per_flow=1");
    stk_test_add(input, "hydro", "Dam",
                 "pmax=100 pmin=30 mw_per_flow=2 max_volume=2 downstream=Low delay_hours=1.5 "
                 "min_outflow=10 water_value=1000 initial_outflow=5 recent_outflow=1:8");

    assert_value(
        input,
        "55 92 80 | 5 8 20 | 40 0 0 | hydro_spill 1: 0 10 10 | hydro_volume 1: 0.928 0.892 0.856",
        2270 + 144);
    assert_breaks(
        input,
        "55 92 80 | 5 8 20 | 40 0 0 | hydro_spill 1: 0 0 10 | hydro_volume 1: 0.928 0.928 0.892",
        STK_RULE_OUTFLOW, "Dam lets 0 m³/s pass");
    assert_breaks(
        input,
        "75 92 90 | 5 8 10 | 20 0 0 | hydro_spill 1: 0 10 10 | hydro_volume 1: 0.964 0.928 0.892",
        STK_RULE_POWER, "Dam gives 20 MW");
    assert_breaks(
        input,
        "52 95 80 | 8 5 20 | 40 0 0 | hydro_spill 1: 0 10 10 | hydro_volume 1: 0.928 0.892 0.856",
        STK_RULE_LEVEL, "Low holds");

    stk_case_fold_recent_outflow(input);
    g_assert_cmpuint(((StkHydroState *)input->profile->hydro_states->pdata[1])->recent_outflow->len,
                     ==, 0);
    assert_value(
        input,
        "55 92 80 | 5 8 20 | 40 0 0 | hydro_spill 1: 0 10 10 | hydro_volume 1: 0.928 0.892 0.856",
        2270 + 144);
}

static void test_trades_and_renewables(void)
{
    g_autoptr(StkCase) input = case_with_unit("100 100 100", "");
    stk_test_add_renewable(input, "Wind", NULL, "10", NULL);
    stk_test_set_named(input, "renewable_cost", "Wind", "-5 - -");
    stk_test_add(input, "trades", "Cable", "max_import=30 max_export=20 import_price=40");
    stk_test_set_named(input, "export_price", "Cable", "- 25 -");

    assert_value(input, "60 110 100 | 10 | 30 -20 -10", 2700 - 50 + 1200 - 500 - 400);
    assert_breaks(input, "50 90 90 | 10 | 40 0 0", STK_RULE_POWER, "Cable imports 40 MW");
    assert_breaks(input, "120 90 90 | 10 | -30 0 0", STK_RULE_POWER, "Cable exports 30 MW");
}

static void test_limits(void)
{
    static const struct {
        const char *fields, *fault;
        double penalty;
    } cases[] = {
        {"quantity=energy members=H max=80", "comes to 90 MWh by period 3; its maximum is 80 MWh",
         10},
        {"quantity=energy members='Fuel = Gas' min=70 every=2", "comes to 40 MWh", 30},
        {"quantity=fuel max=100 from=2 to=2", "comes to 330 GJ", 230},
        {"quantity=co2 max=40", "comes to 45 t", 5},
        {"quantity=starts max=0", "comes to 1 by", 1},
        {"quantity=power members=plant=Hill max=45", "period 3: The limit L comes to 50 MW", 5},
        {"quantity=running min=2", "period 1: The limit L comes to 1; its minimum is 2", 1},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkCase) input = case_with_unit("100 100 100", "");
        stk_test_add_unit(
            input, "H",
            "pmax=100 fuel=Gas plant=Hill fuel_curve='0:0 100:800' start_fuel=10 co2_rate=0.5");
        StkLimit *limit = stk_test_add(input, "limits", "L", cases[i].fields);
        assert_breaks(input, "100 60 50 | - 40 50", STK_RULE_LIMIT, cases[i].fault);
        limit->penalty = 2;
        assert_value(input, "100 60 50 | - 40 50", 2100 + 2 * cases[i].penalty);
    }
}

/* Awards lie in row product * n_assets + asset, and there are three assets here. */
static void test_products(void)
{
    g_autoptr(StkCase) input = case_with_unit("150", "pmin=140 ramp_up=120");
    stk_test_add_unit(input, "Jet", "pmax=50 start_minutes=20 startup_limit=35");
    stk_test_add(input, "storage", "B", "max_discharge=40 capacity=30 initial_level=10");
    stk_test_add(input, "reserves", "Fast", "requirement=25 minutes=10");
    stk_test_add(input, "reserves", "Slow",
                 "requirement=70 minutes=30 offline=yes shortfall_price=3");
    stk_test_add(input, "reserves", "Down", "direction=down requirement=0 members=G");
#define PLAN "150 | - | 0 | storage_level 0: 10 | award "

    assert_value(input, PLAN "0: 20 | award 2: 5 | award 3: 30 | award 4: 35", 1500 + 3 * 5);
    assert_breaks(input, PLAN "0: 20", STK_RULE_PRODUCT, "Fast is 5 MW short");
    assert_breaks(input, PLAN "0: 25", STK_RULE_AWARD, "its ramp limit allows 20 MW");
    assert_breaks(input, PLAN "0: 10 | award 2: 15", STK_RULE_AWARD,
                  "B holds 15 MW of upward reserve, but has room for 10");
    assert_breaks(input, PLAN "0: 20 | award 1: 5", STK_RULE_AWARD, "Jet is given 5 MW of Fast");
    assert_breaks(input, PLAN "0: 20 | award 2: 5 | award 4: 36", STK_RULE_AWARD, "room for 35");
    assert_breaks(input, PLAN "0: 20 | award 2: 5 | award 6: 11", STK_RULE_AWARD, "downward");
}

static void test_compact_awards(void)
{
    g_autoptr(StkCase) input = case_with_unit("150 150", "");
    stk_test_add_unit(input, "H", "pmax=50");
    stk_test_add(input, "reserves", "North", "requirement=20 members=G");
    stk_test_add(input, "reserves", "South", "requirement=5 members=H");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) full =
        stk_test_schedule(problem, "150 150 | 0 0 | award 0: 20 21 | award 1: 7 7 | award 3: 5 6");
    g_autoptr(StkSchedule) compact = stk_schedule_compact_for(problem);

    stk_schedule_copy_periods(compact, 0, full, 0, 2);
    g_autoptr(StkSchedule) copy = stk_schedule_copy(compact);
    g_autoptr(StkVerdict) verdict = stk_check(problem, copy);
    g_assert_cmpuint(verdict->faults->len, ==, 0);
    g_assert_cmpmem(verdict->product_held, 4 * sizeof(double), ((double[]){20, 21, 5, 6}),
                    4 * sizeof(double));
    stk_schedule_expand(copy);
    g_assert_cmpmem(copy->award, 8 * sizeof(double), ((double[]){20, 21, 0, 0, 0, 0, 5, 6}),
                    8 * sizeof(double));
}

static void test_products_for_profit(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("- -");
    stk_test_set(input, "objective=profit");
    stk_test_set_series(input, STK_SERIES_PRICE, "10 50");
    stk_test_add(input, "storage", "B", "max_discharge=40 max_charge=40 capacity=100");
    stk_test_add(input, "reserves", "Up", "requirement=30 price=4");

    assert_value(input, "-40 40 | storage_level 0: 90 50 | award 0: 30 0", 1600 + 120);
    assert_breaks(input, "-40 40 | storage_level 0: 90 50 | award 0: 31 0", STK_RULE_PRODUCT,
                  "the market buys 30");
}

static void test_shortfalls(void)
{
    g_autoptr(StkCase) input = case_with_unit("190 230", "");
    stk_test_add(input, "storage", "B", "max_discharge=40 capacity=12");
    stk_test_set(input, "reserve_mw=20 reserve_hours=2");
    assert_breaks(input, "190 200 | 0 | storage_level 0: 6", STK_RULE_RESERVE, "7 MW short");

    stk_test_set(input, "unserved_price=1000 reserve_shortfall_price=50");
    assert_value(input, "190 200 | 0 | storage_level 0: 6 | unserved 0: 0 30",
                 3900 + 30000 + 50 * 24);
    assert_breaks(input, "195 200 | 0 | storage_level 0: 6 | unserved 0: -5 30", STK_RULE_DEMAND,
                  "unserved");

    g_autoptr(StkRun) run =
        stk_test_run(input, "190 200 | 0 | storage_level 0: 6 | unserved 0: 0 30", NULL);
    g_autoptr(GPtrArray) list =
        stk_list_shortfalls(run->problem, run->result->schedule, run->verdict);
    g_assert_cmpuint(list->len, ==, 2);
    g_assert_cmpstr(((StkShortfall *)list->pdata[0])->message, ==,
                    "30 MWh of demand is unserved, over 1 h; at worst 30 MW, at period 2.");
    stk_assert_contains(((StkShortfall *)list->pdata[1])->message,
                        "missed for 2 h; at worst by 17 MW");

    ((StkUnit *)input->fleet->units->pdata[0])->holds_reserve = FALSE;
    assert_value(input, "190 200 | 0 | storage_level 0: 6 | unserved 0: 0 30",
                 3900 + 30000 + 50 * 34);
}

static void test_flows_count_every_resource(void)
{
    g_autoptr(StkCase) input = case_with_unit("100", "bus=A");
    stk_test_add_bus(input, "A", 0);
    stk_test_add_bus(input, "B", 1);
    stk_test_add_line(input, "A", "B", 1, 70);
    stk_test_add(input, "trades", "T", "bus=A max_import=50");
    stk_test_set(input, "unserved_price=100");

    assert_value(input, "50 | 20 | unserved 1: 30", 3500);
    assert_breaks(input, "50 | 30 | unserved 1: 20", STK_RULE_LINE, "carries 80 MW");
    assert_breaks(input, "50 | 10 | unserved 0: 10 | unserved 1: 30", STK_RULE_DEMAND,
                  "demand is 0 MW");
}

static void assert_reason(const StkRun *run, int asset, int t, const char *words)
{
    g_autofree char *reason = stk_run_explain(run, asset, t);

    stk_assert_contains(reason, words);
}

static void test_reasons(void)
{
    g_autoptr(StkCase) input = case_with_unit("100 100 100", "");
    stk_test_add_unit(input, "Cheap", "pmax=50 pmin=10 linear_cost=5");
    stk_test_add(input, "storage", "B",
                 "max_discharge=20 max_charge=20 capacity=20 initial_level=0");
    stk_test_add(input, "hydro", "Dam", "pmax=30 mw_per_flow=1 max_volume=2 inflow=10");
    stk_test_add(input, "trades", "Cable", "max_import=10 import_price=30");
    stk_test_add(input, "limits", "Gas", "quantity=energy members=Cheap max=20");
    g_autoptr(StkRun) run =
        stk_test_run(input,
                     "120 100 20 | - - 20 | -20 0 20 | 0 0 30 | 0 0 10 | storage_level 0: 20 20 0 "
                     "| hydro_volume 0: 1.036 1.072 1",
                     "20 25 60");
    run->result->water_value =
        g_memdup2((double[]){41 / 0.0036, 41 / 0.0036, 41 / 0.0036}, 3 * sizeof(double));

    assert_reason(run, 1, 0, "The limit Gas leaves no room for more.");
    assert_reason(run, 2, 0,
                  "Charging at its maximum of 20 MW. Power costs 20.00 per MWh now, and is worth "
                  "60.00 at period 3.");
    assert_reason(run, 2, 1, "Idle and full. Saving energy for period 3");
    assert_reason(run, 2, 2, "Discharging at its maximum of 20 MW.");
    assert_reason(run, 3, 0, "Saving water for period 3, worth 41.00 per MWh.");
    assert_reason(run, 3, 2, "Power is worth 60.00 per MWh now, against 41.00 if it is kept.");
    assert_reason(run, 4, 0, "No trade: imports cost 30.00 per MWh.");
    assert_reason(run, 4, 2, "Importing its maximum of 10 MW, at 30.00 per MWh.");
}

static void test_reserve_holds_a_store_back(void)
{
    g_autoptr(StkCase) input = case_with_unit("100 100", "");
    stk_test_add(input, "storage", "B", "max_discharge=20 capacity=100 final_level=0");
    stk_test_add(input, "reserves", "Fast", "members=B");
    g_autoptr(StkRun) run =
        stk_test_run(input, "85 100 | 15 0 | storage_level 0: 35 | award 1: 5 20", "60 60");
    run->result->storage_value = g_memdup2((double[]){41, 41}, 2 * sizeof(double));

    assert_reason(run, 1, 0,
                  "Discharging at 15 MW. It keeps room for reserve, although power is worth 60.00");
    assert_reason(run, 1, 1, "Idle. It keeps room for reserve");
    assert_reason(run, 1, 1, "It holds 20 MW of Fast.");
}

static void test_pump_without_room(void)
{
    g_autoptr(StkCase) input = case_with_unit("50 50", "");
    stk_test_add(input, "storage", "Tarn",
                 "max_discharge=30 max_charge=20 min_charge=20 capacity=100 initial_level=90 "
                 "final_level=0");
    g_autoptr(StkRun) run = stk_test_run(input, "50 20 | 0 30 | storage_level 0: 90 60", "10 40");

    assert_reason(run, 1, 0, "too full to charge at its minimum of 20 MW. Saving energy");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/systems/fuel-by-period", test_fuel_by_period);
    g_test_add_func("/systems/curves-add-up", test_curves_add_up);
    g_test_add_func("/systems/storage", test_storage);
    g_test_add_func("/systems/cyclic-storage-with-losses", test_cyclic_storage_with_losses);
    g_test_add_func("/systems/river", test_river);
    g_test_add_func("/systems/trades-and-renewables", test_trades_and_renewables);
    g_test_add_func("/systems/limits", test_limits);
    g_test_add_func("/systems/products", test_products);
    g_test_add_func("/systems/compact-awards", test_compact_awards);
    g_test_add_func("/systems/products-for-profit", test_products_for_profit);
    g_test_add_func("/systems/shortfalls", test_shortfalls);
    g_test_add_func("/systems/flows-count-every-resource", test_flows_count_every_resource);
    g_test_add_func("/systems/reasons", test_reasons);
    g_test_add_func("/systems/reserve-holds-a-store-back", test_reserve_holds_a_store_back);
    g_test_add_func("/systems/pump-without-room", test_pump_without_room);
    return g_test_run();
}
