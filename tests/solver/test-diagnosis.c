/* Why there is no schedule: the periods, the MW, the units and the rules. */
#include "exhaustive.h"

#include "solver/diagnose.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

/* That there is one problem, in `period` (from 1), whose message has each of the parts that follow.
 */
G_GNUC_NULL_TERMINATED
static void expect_problem(const StkCase *input, int period, double mw, ...)
{
    g_autoptr(StkRun) run = solve_with(input, "auto", 1e-3);
    g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_INFEASIBLE);
    g_assert_cmpuint(run->result->problems->len, ==, 1);
    const StkFault *fault = run->result->problems->pdata[0];
    g_test_message("%s", fault->message);
    g_assert_cmpint(fault->period + 1, ==, period);
    g_assert_cmpfloat_with_epsilon(fault->mw, mw, 1e-3);
    va_list parts;
    va_start(parts, mw);
    for (const char *part = va_arg(parts, char *); part; part = va_arg(parts, char *))
        stk_assert_contains(fault->message, part);
    va_end(parts);
}

static void test_capacity(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 130 50");
    stk_test_add_unit(input, "A", "pmax=100");
    expect_problem(input, 2, 30, "30 MW short of demand.", "capacity is 100 MW", NULL);
}

static void test_outage_and_minimum_down_time(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 90 50 50");
    stk_test_set(input, "reserve_mw=20 start=2027-01-05T17:00:00Z");
    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_add_unit(input, "B", "pmax=80");
    stk_test_add_unit(input, "C", "pmax=60 initial_hours=-1 min_down=4");
    stk_test_add_availability(input, "B", "from=2 to=2 status=outage");
    expect_problem(input, 2, 10, "Tue 18:00: 10 MW short of demand plus reserve.", "B is on outage",
                   "C must stay off until Tue 20:00", NULL);

    g_autoptr(StkRun) run = solve_with(input, "milp", 1e-3);
    const GArray *units = ((StkFault *)run->result->problems->pdata[0])->units;
    const int expected[] = {1, 2};
    g_assert_cmpmem(units->data, units->len * sizeof(int), expected, sizeof expected);
}

static void test_minimum_output(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 40 100 100");
    stk_test_add_unit(input, "A", "pmin=30 pmax=100 must_run=yes initial_hours=1");
    stk_test_add_unit(input, "B", "pmin=20 pmax=100 initial_hours=1 min_up=4");
    stk_test_add_renewable(input, "Wind", NULL, "20", "5");
    expect_problem(input, 2, 15, "15 MW in excess", "A must run", "B must stay on until period 4",
                   "5 MW of Wind must be taken", NULL);
}

static void test_ramp(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("40 40 90 70");
    stk_test_add_unit(input, "A", "pmax=100 initial_hours=1 ramp_up=30");
    expect_problem(input, 3, 20, "A can ramp up only to 70 MW", NULL);
}

static void test_crew(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("0 150 100");
    stk_test_set(input, "max_starts_per_plant=1");
    stk_test_add_unit(input, "A", "pmin=20 pmax=100 plant=Harbour");
    stk_test_add_unit(input, "B", "pmin=60 pmax=80 plant=Harbour");
    expect_problem(input, 1, 20, "20 MW in excess", "A has to start", "crew of Harbour", NULL);

    stk_test_set_series(input, STK_SERIES_DEMAND, "150 150 100");
    expect_problem(input, 1, 50, "B cannot start: the crew of Harbour", NULL);
}

static void test_forced_starts_overload_a_crew(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_set(input, "max_starts_per_plant=1");
    stk_test_add_unit(input, "A", "pmax=100 plant=Harbour must_run=yes");
    stk_test_add_unit(input, "B", "pmax=100 plant=Harbour must_run=yes");
    expect_problem(input, 1, 0, "Harbour", "A has to start", "B has to start", NULL);
}

static void test_energy(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50");
    stk_test_add_unit(input, "A", "pmax=100 max_energy=130");
    expect_problem(input, 3, 20, "energy limit of 130 MWh", NULL);
}

static void test_switch_limit(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("150 50 50 50 120");
    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_add_unit(input, "B", "pmin=80 pmax=100 initial_hours=1 max_switches=1");
    expect_problem(input, 5, 20, "B is kept off by its limit on starts and stops", NULL);
}

static StkCase *two_buses(const char *demand, const char *fields)
{
    StkCase *input = stk_test_case_new(demand);
    stk_test_add_bus(input, "Hill", 0);
    stk_test_add_bus(input, "Town", 1);
    stk_test_add_line(input, "Hill", "Town", 0.1, 60);
    stk_test_add_unit(input, "A", fields);
    return input;
}

static void test_line(void)
{
    g_autoptr(StkCase) held_back = two_buses("50 90", "pmax=100 bus=Hill");
    expect_problem(held_back, 2, 30, "at its limit of 60 MW", "A is held back by the line", NULL);
    g_autoptr(StkCase) overloaded = two_buses("70", "pmin=70 pmax=100 bus=Hill must_run=yes");
    expect_problem(overloaded, 1, 10, "carries 70 MW", "A must run", NULL);
}

static void test_own_rules(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50 50");
    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_add_unit(input, "B", "pmax=100 must_run=yes initial_hours=1 min_down=3 ramp_up=10");
    stk_test_add_availability(input, "B", "from=2 to=2 status=outage");
    expect_problem(input, 3, 0,
                   "The rules of B contradict each other. It must run. It has an outage. Its "
                   "minimum down time is 3 h.",
                   NULL);
}

/* The closest plan runs B, and so has too much power in period 2, which is no fault of its own. */
static void test_innocent_period_is_not_named(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("300 30 60");
    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_add_unit(input, "B", "pmin=40 pmax=100 min_up=2");
    expect_problem(input, 1, 100, "100 MW short", NULL);
}

static void test_closest_plan_serves_first_and_cheaply(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 190");
    stk_test_set(input, "reserve_mw=30");
    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30");
    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10");
    g_autoptr(StkRun) run = solve_with(input, "auto", 1e-3);
    g_assert_false(stk_run_is_valid(run));
    g_assert_cmpfloat_with_epsilon(run->verdict->generation[1], 190, 1e-4);
    g_assert_cmpfloat_with_epsilon(run->verdict->reserve[1], 10, 1e-4);
    g_assert_cmpfloat_with_epsilon(run->verdict->value, 500 + 1000 + 2700, 0.01);
}

/* Large enough to be solved in windows. */
static void test_large_case(void)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(1, 30, 48, STK_TEST_RESERVE | STK_TEST_MIN_TIMES);
    double capacity = 0;
    for (guint i = 0; i < input->fleet->units->len; i++) {
        StkUnit *unit = input->fleet->units->pdata[i];
        unit->min_up = MIN(unit->min_up, 3);
        unit->min_down = MIN(unit->min_down, 3);
        capacity += unit->pmax;
    }
    input->profile->series[STK_SERIES_DEMAND][30] = capacity;
    expect_problem(input, 31, input->profile->series[STK_SERIES_RESERVE][30], NULL);
}

/* Each period could be served, but the units cannot climb from the one to the next. */
static void test_large_case_that_is_not_plain(void)
{
    g_autoptr(StkCase) input = stk_case_new(48);
    stk_test_set_series(input, STK_SERIES_DEMAND, "1000");
    for (int i = 0; i < 25; i++) {
        g_autofree char *name = g_strdup_printf("G%d", i + 1);
        stk_test_add_unit(input, name, "pmax=100 ramp_up=20 must_run=yes initial_hours=1");
    }
    input->profile->series[STK_SERIES_DEMAND][30] = 1600;
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_assert_false(stk_plainly_infeasible(system));
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    stk_probe_feasibility(search);
    g_assert_cmpfloat(stk_search_bound(search), ==, INFINITY);
    expect_problem(input, 31, 100, "can ramp up only to", NULL);

    input->profile->series[STK_SERIES_DEMAND][30] = 1500;
    g_autoptr(StkProblem) possible = stk_test_problem(input);
    g_autoptr(StkSearch) second = stk_search_new(possible, options, NULL, NULL);
    stk_probe_feasibility(second);
    g_assert_cmpfloat(stk_search_best_loss(second), <, INFINITY);
}

static void test_no_time_for_a_plan(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 130 50");
    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_add_unit(input, "B", "pmax=100");
    stk_test_add_availability(input, "B", "from=2 to=2 status=outage");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->time_limit = 0;
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_autoptr(StkResult) result = stk_result_new();
    stk_diagnose(search, result);
    g_assert_null(result->schedule);
    g_assert_cmpuint(result->problems->len, ==, 1);
    g_assert_cmpstr(((StkFault *)result->problems->pdata[0])->message, ==,
                    "period 2: 30 MW short of demand. B is on outage.");
}

static StkCase *one_unit(const char *demand)
{
    StkCase *input = stk_test_case_new(demand);
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 co2_rate=0.5");
    return input;
}

static void test_empty_store(void)
{
    g_autoptr(StkCase) input = one_unit("100 150 100");
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=60 capacity=40 initial_level=30 final_level=0");
    expect_problem(input, 2, 20, "20 MW short of demand.", "Battery is empty.", NULL);
}

static void test_store_must_end_full(void)
{
    g_autoptr(StkCase) input = one_unit("100 130 90");
    stk_test_add(input, "storage", "Battery", "max_discharge=60 max_charge=5 capacity=80");
    expect_problem(input, 2, 25, "Battery must keep enough to end with 40 MWh.", NULL);
}

/* Each station could keep its own rules, but the lower one needs what the upper one must keep. */
static void test_river_runs_dry(void)
{
    g_autoptr(StkCase) input = one_unit("50 50 50 50");
    stk_test_add(input, "hydro", "Upper",
                 "pmax=20 mw_per_flow=1 max_volume=1 initial_volume=0.36 downstream=Lower");
    stk_test_add(input, "hydro", "Lower", "pmax=20 mw_per_flow=2 min_outflow=10");
    expect_problem(input, 4, 0, "Upper ends 0.14 hm³ short of the 0.36 hm³", NULL);
}

/* The pump would overfill it, so nothing can make up for the losses. */
static void test_pump_too_large(void)
{
    g_autoptr(StkCase) input = one_unit("50 50 50 50 50 50");
    stk_test_add(input, "storage", "Tarn",
                 "max_discharge=10 min_charge=60 max_charge=60 capacity=49 min_level=9 "
                 "loss_per_hour=0.02 initial_level=cyclic");
    expect_problem(input, 1, 0, "Tarn lacks 1.08 MWh", "until period 6", NULL);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    stk_probe_feasibility(search);
    g_assert_cmpfloat(stk_search_bound(search), ==, INFINITY);
}

static void test_rows_without_a_plan(void)
{
    g_autoptr(StkCase) input = one_unit("50 50");
    stk_test_add_unit(input, "B", "pmin=30 pmax=50 must_run=yes");
    stk_test_add(input, "reserves", "Fast", "requirement=10");
    stk_test_set_named(input, "requirement", "Fast", "- 125");
    stk_test_add(input, "limits", "Water", "quantity=energy members=B max=45");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->time_limit = 0;
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_assert_true(stk_plainly_infeasible(stk_search_system(search)));
    g_autoptr(StkResult) result = stk_result_new();
    stk_diagnose(search, result);
    g_assert_cmpuint(result->problems->len, ==, 2);
    stk_assert_contains(((StkFault *)result->problems->pdata[0])->message, "Water comes to 60 MWh");
    stk_assert_contains(((StkFault *)result->problems->pdata[1])->message,
                        "period 2: Fast is 5 MW short");
}

static void test_limit_in_each_period(void)
{
    g_autoptr(StkCase) input = one_unit("40 70 90 70 40");
    stk_test_add(input, "limits", "Cable", "quantity=power max=60");
    expect_problem(input, 2, 30, "Cable comes to 70 MW", "until period 4, by up to 30 MW.", NULL);
}

static void test_imports_are_counted(void)
{
    g_autoptr(StkCase) input = one_unit("150");
    stk_test_add(input, "trades", "Link", "max_import=30");
    expect_problem(input, 1, 20, "100 MW in all. The other resources can give 30 MW at most.",
                   NULL);
}

static void test_limit(void)
{
    g_autoptr(StkCase) input = one_unit("10 10 80 80");
    stk_test_add(input, "limits", "Carbon", "quantity=co2 every=2 max=60");
    expect_problem(input, 3, 0, "The limit Carbon comes to 80 t by period 4; its maximum is 60 t.",
                   NULL);
    g_autoptr(StkRun) run = solve_with(input, "milp", 1e-3);
    g_assert_cmpstr(((StkFault *)run->result->problems->pdata[0])->others->pdata[0], ==, "Carbon");
}

static void test_product(void)
{
    g_autoptr(StkCase) input = one_unit("50 90 50");
    stk_test_add_unit(input, "B", "pmax=50");
    stk_test_add_availability(input, "B", "from=2 to=2 status=outage");
    stk_test_add(input, "reserves", "Fast", "requirement=25");
    expect_problem(input, 2, 15, "Fast is 15 MW short of its requirement of 25 MW.",
                   "B is on outage.", NULL);
}

/* Exhaustive search, in test-optimality.c, shows that no possible case is called impossible. */
static void test_every_impossible_case_is_placed(void)
{
    int n_impossible = 0;
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 5000 : 150); seed++) {
        g_autoptr(StkCase) input = (seed % 3 ? awkward_case : awkward_system)(seed, 3, 5);
        g_autoptr(StkRun) run = solve_with(input, "milp", 0.1);
        const GPtrArray *problems = run->result->problems;
        g_assert_cmpint(stk_run_is_valid(run), ==, problems->len == 0);
        n_impossible += problems->len > 0;
        for (guint k = 0; k < problems->len; k++) {
            const StkFault *fault = problems->pdata[k];
            g_assert_true(fault->period >= 0 ||
                          (fault->rule == STK_RULE_ENERGY && problems->len > 1));
            if (!run->result->schedule && fault->others->len == 0)
                stk_assert_contains(fault->message, "contradict");
        }
    }
    g_assert_cmpint(n_impossible, >, 10);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/diagnosis/capacity", test_capacity);
    g_test_add_func("/diagnosis/outage-and-minimum-down-time", test_outage_and_minimum_down_time);
    g_test_add_func("/diagnosis/minimum-output", test_minimum_output);
    g_test_add_func("/diagnosis/ramp", test_ramp);
    g_test_add_func("/diagnosis/crew", test_crew);
    g_test_add_func("/diagnosis/forced-starts", test_forced_starts_overload_a_crew);
    g_test_add_func("/diagnosis/energy", test_energy);
    g_test_add_func("/diagnosis/switch-limit", test_switch_limit);
    g_test_add_func("/diagnosis/line", test_line);
    g_test_add_func("/diagnosis/own-rules", test_own_rules);
    g_test_add_func("/diagnosis/innocent-period", test_innocent_period_is_not_named);
    g_test_add_func("/diagnosis/closest-plan", test_closest_plan_serves_first_and_cheaply);
    g_test_add_func("/diagnosis/large-case", test_large_case);
    g_test_add_func("/diagnosis/large-case-that-is-not-plain", test_large_case_that_is_not_plain);
    g_test_add_func("/diagnosis/no-time-for-a-plan", test_no_time_for_a_plan);
    g_test_add_func("/diagnosis/empty-store", test_empty_store);
    g_test_add_func("/diagnosis/store-must-end-full", test_store_must_end_full);
    g_test_add_func("/diagnosis/river-runs-dry", test_river_runs_dry);
    g_test_add_func("/diagnosis/pump-too-large", test_pump_too_large);
    g_test_add_func("/diagnosis/rows-without-a-plan", test_rows_without_a_plan);
    g_test_add_func("/diagnosis/limit-in-each-period", test_limit_in_each_period);
    g_test_add_func("/diagnosis/imports", test_imports_are_counted);
    g_test_add_func("/diagnosis/limit", test_limit);
    g_test_add_func("/diagnosis/product", test_product);
    g_test_add_func("/diagnosis/every-impossible-case", test_every_impossible_case_is_placed);
    return g_test_run();
}
