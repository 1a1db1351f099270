#include "model/error.h"
#include "support/builder.h"

#include <math.h>

/* A unit A with one rule, beside a unit B without any. Demand is 100 MW in each of four periods. */
typedef struct {
    const char *name, *unit, *settings, *availability;
    const char *good, *bad; /* the outputs of A */
    StkRule rule;
    int period;
    double mw;
} Breach;

static const Breach breaches[] = {
    {"outage", "", "", "from=2 to=2 status=outage", "50 - 50 50", "50 50 50 50",
     STK_RULE_AVAILABILITY, 1},
    {"must-run", "must_run=yes", "", "from=4 to=4 status=outage", "50 50 50 -", "50 50 - -",
     STK_RULE_AVAILABILITY, 2},
    {"min-up", "min_up=2", "", NULL, "50 50 - 50", "- 50 - -", STK_RULE_MIN_UP, 2},
    {"min-up-carried", "min_up=3 initial_hours=1", "", NULL, "50 50 - -", "50 - - -",
     STK_RULE_MIN_UP, 1},
    {"min-up-rounds-up", "min_up=0.3", "step_minutes=15", NULL, "50 50 - -", "50 - - -",
     STK_RULE_MIN_UP, 1},
    {"outage-cuts-only-carried-run", "min_up=9 initial_hours=9", "", "from=4 to=4 status=outage",
     "50 50 50 -", "- - 50 -", STK_RULE_MIN_UP, 3},
    {"min-down", "min_down=2", "", NULL, "50 - - 50", "50 - 50 50", STK_RULE_MIN_DOWN, 2},
    {"min-down-carried", "min_down=3 initial_hours=-2", "", NULL, "- 50 50 50", "50",
     STK_RULE_MIN_DOWN, 0},
    {"pmin", "", "", NULL, "19.99995", "20 20 19 20", STK_RULE_OUTPUT, 2, 1},
    {"pmax", "", "", NULL, "80.00005", "80 80.0002 80 80", STK_RULE_OUTPUT, 1, 0.0002},
    {"derated", "", "", "from=3 to=9 status=derated pmax=60", "80 80 60 -", "80 80 60 65",
     STK_RULE_OUTPUT, 3, 5},
    {"fixed", "", "", "from=1 to=1 status=fixed pmax=60", "60", "50", STK_RULE_OUTPUT, 0, 10},
    {"ramp-up", "ramp_up=10", "", NULL, "70 - 40 50", "20 30 45 50", STK_RULE_RAMP, 2, 5},
    {"ramp-down", "ramp_down=40 initial_hours=1 initial_power=70", "step_minutes=15", NULL, "60",
     "55", STK_RULE_RAMP, 0, 5},
    {"startup-limit", "startup_limit=30", "", NULL, "30 80 80 80", "- 40 80 80",
     STK_RULE_STARTUP_LIMIT, 1, 10},
    {"shutdown-limit", "shutdown_limit=30", "", NULL, "80 30 - 80", "80 40 - -",
     STK_RULE_SHUTDOWN_LIMIT, 1, 10},
    {"shutdown-at-once", "shutdown_limit=30 initial_hours=1 initial_power=50", "", NULL, "30 - - -",
     "-", STK_RULE_SHUTDOWN_LIMIT, 0, 20},
    {"zone", "prohibited_zones='50:60 30:50'", "", NULL, "30 50 60 20", "30 50 57 20",
     STK_RULE_ZONE, 2, 3},
    {"switches", "max_switches=2", "", NULL, "- 50 50 -", "50 - 50 50", STK_RULE_SWITCHES, -1},
    {"energy", "max_energy=100", "step_minutes=30", NULL, "50", "51", STK_RULE_ENERGY, -1},
    {"crew", "plant=P", "max_starts_per_plant=1", NULL, "- 50 50 50", "50", STK_RULE_CREW, 0},
    {"reserve", "", "reserve_mw=120", NULL, "50", "50 50 - 50", STK_RULE_RESERVE, 2, 20},
    {"ramp-reserve", "ramp_up=5", "reserve_mw=150 reserve_rule=ramp", NULL, "50", "50 50 40 40",
     STK_RULE_RESERVE, 3, 5},
};

static StkVerdict *check_with_filler(const StkProblem *problem, const char *outputs)
{
    g_autofree char *both = g_strconcat(outputs, " | 0", NULL);
    g_autoptr(StkSchedule) schedule = stk_test_schedule(problem, both);

    for (int t = 0; t < problem->n_periods; t++)
        schedule->power[problem->n_periods + t] = problem->demand[t] - schedule->power[t];
    return stk_check(problem, schedule);
}

static void assert_only_fault(const StkVerdict *verdict, StkRule rule, int period, double mw)
{
    g_assert_cmpuint(verdict->faults->len, ==, 1);

    const StkFault *fault = verdict->faults->pdata[0];
    g_assert_cmpstr(stk_rule_choices[fault->rule].key, ==, stk_rule_choices[rule].key);
    g_assert_cmpint(fault->period, ==, period);
    g_assert_cmpfloat_with_epsilon(fault->mw, mw, 1e-9);
}

static void test_breach(gconstpointer data)
{
    const Breach *breach = data;
    g_autoptr(StkCase) input = stk_test_case_new("100 100 100 100");
    g_autofree char *fields = g_strconcat("pmin=20 pmax=80 ", breach->unit, NULL);

    stk_test_add_unit(input, "A", fields);
    stk_test_add_unit(input, "B", "pmax=200 plant=P");
    stk_test_set(input, breach->settings);
    if (breach->availability)
        stk_test_add_availability(input, "A", breach->availability);

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkVerdict) good = check_with_filler(problem, breach->good);
    g_autoptr(StkVerdict) bad = check_with_filler(problem, breach->bad);
    g_assert_cmpuint(good->faults->len, ==, 0);
    assert_only_fault(bad, breach->rule, breach->period, breach->mw);
}

static StkVerdict *check(const StkCase *input, const char *outputs)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_test_schedule(problem, outputs);

    return stk_check(problem, schedule);
}

static void expect_fault(const StkCase *input, const char *outputs, StkRule rule, int period,
                         double mw)
{
    g_autoptr(StkVerdict) verdict = check(input, outputs);

    assert_only_fault(verdict, rule, period, mw);
}

static void expect_value(const StkCase *input, const char *outputs, double value)
{
    g_autoptr(StkVerdict) verdict = check(input, outputs);

    g_assert_cmpuint(verdict->faults->len, ==, 0);
    g_assert_cmpfloat_with_epsilon(verdict->value, value, 1e-6);
}

static void test_outage_waives_carried_rules(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("0 0");

    stk_test_add_unit(
        input, "A",
        "pmax=80 min_up=9 shutdown_limit=5 initial_hours=1 initial_power=50 shutdown_cost=7");
    stk_test_add_availability(input, "A", "from=1 to=1 status=outage");
    expect_value(input, "-", 7);
}

static void test_balance(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");

    stk_test_set_series(input, STK_SERIES_LOSSES, "- 5");
    stk_test_add_unit(input, "A", "pmax=200 linear_cost=1");
    stk_test_add_renewable(input, "Wind", NULL, "30", "10");
    expect_value(input, "70 95 | 30 10", 165);
    expect_fault(input, "70 70 | 30 30", STK_RULE_DEMAND, 1, 5);
    expect_fault(input, "72 75 | 30 30", STK_RULE_DEMAND, 0, 2);
    expect_fault(input, "69 75 | 31 30", STK_RULE_RENEWABLE, 0, 1);
    expect_fault(input, "70 99 | 30 6", STK_RULE_RENEWABLE, 1, 4);
}

static void test_output_while_off_or_not_a_number(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("10");

    stk_test_add_unit(input, "A", "pmax=200");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_test_schedule(problem, "10");
    schedule->on[0] = FALSE;
    g_autoptr(StkVerdict) off = stk_check(problem, schedule);
    assert_only_fault(off, STK_RULE_OUTPUT, 0, 10);

    schedule->on[0] = TRUE;
    schedule->power[0] = NAN;
    g_autoptr(StkVerdict) unknown = stk_check(problem, schedule);
    assert_only_fault(unknown, STK_RULE_OUTPUT, 0, 0);
}

/* In a triangle of equal lines, two thirds of the power take the direct one. */
static void test_lines(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("90");

    stk_test_add_bus(input, "N", 0);
    stk_test_add_bus(input, "E", 0);
    stk_test_add_bus(input, "S", 2);
    stk_test_add_line(input, "S", "N", 0.1, 50);
    stk_test_add_line(input, "N", "E", 0.1, INFINITY);
    stk_test_add_line(input, "E", "S", 0.1, INFINITY);
    stk_test_add_unit(input, "A", "pmax=200 bus=N");
    stk_test_add_unit(input, "B", "pmax=200 bus=S");
    expect_value(input, "75 | 15", 0);

    g_autoptr(StkVerdict) verdict = check(input, "90 | -");
    assert_only_fault(verdict, STK_RULE_LINE, 0, 10);
    g_assert_cmpfloat_with_epsilon(verdict->flow[0], -60, 1e-9);
    g_assert_cmpfloat_with_epsilon(verdict->flow[1], 30, 1e-9);
}

static void test_start_costs(void)
{
    const struct {
        const char *unit;
        double cost;
        StkEvent event;
    } starts[] = {
        {"min_down=2 cold_start_hours=1 initial_hours=-3", 100, STK_EVENT_HOT_START},
        {"min_down=2 cold_start_hours=1 initial_hours=-4", 300, STK_EVENT_COLD_START},
        {"cooling_hours=4 initial_hours=-2", 300 - 200 * exp(-0.5), STK_EVENT_HOT_START},
        {"cooling_hours=4", 300, STK_EVENT_COLD_START},
        {"start_tiers='2:10 4:20 8:30' initial_hours=-1", 10, STK_EVENT_HOT_START},
        {"start_tiers='2:10 4:20 8:30' initial_hours=-4", 20, STK_EVENT_HOT_START},
        {"start_tiers='2:10 4:20 8:30'", 30, STK_EVENT_COLD_START},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++) {
        g_autoptr(StkCase) input = stk_test_case_new("10");
        g_autofree char *fields =
            g_strconcat("pmax=10 hot_start_cost=100 cold_start_cost=300 ", starts[i].unit, NULL);
        stk_test_add_unit(input, "A", fields);
        g_autoptr(StkVerdict) verdict = check(input, "10");
        g_assert_cmpfloat_with_epsilon(verdict->total.start_cost, starts[i].cost, 1e-9);
        g_assert_cmpint(verdict->event[0], ==, starts[i].event);
    }
}

static void test_running_costs(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("130");

    stk_test_set(input, "step_minutes=30 co2_price=10");
    stk_test_set_series(input, STK_SERIES_PRICE, "20");
    stk_test_add_unit(input, "A", "pmax=100 no_load_cost=40 linear_cost=2 quadratic_cost=0.01");
    stk_test_add_unit(input, "B", "pmax=40 cost_curve='0:10 20:50 40:150' co2_rate=0.5");

    g_autoptr(StkVerdict) verdict = check(input, "100 | 30");
    g_assert_cmpfloat_with_epsilon(verdict->by_unit[0].cost, 170, 1e-9);
    g_assert_cmpfloat_with_epsilon(verdict->by_unit[1].running_cost, 50, 1e-9);
    g_assert_cmpfloat_with_epsilon(verdict->total.co2, 7.5, 1e-9);
    g_assert_cmpfloat_with_epsilon(verdict->value, 170 + 50 + 75, 1e-9);
    g_assert_cmpfloat_with_epsilon(verdict->total.income, 1300, 1e-9);
}

static StkVerdict *check_sale(const char *settings, double sold)
{
    g_autoptr(StkCase) input = stk_test_case_new("100");

    stk_test_set(input, "objective=profit reserve_call_probability=0.25 reserve_mw=30");
    stk_test_set(input, settings);
    stk_test_set_series(input, STK_SERIES_PRICE, "20");
    stk_test_set_series(input, STK_SERIES_RESERVE_PRICE, "8");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 startup_limit=70");

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_test_schedule(problem, "60");
    schedule->reserve[0] = sold;
    return stk_check(problem, schedule);
}

static void test_reserve_sales(void)
{
    g_autoptr(StkVerdict) unpaid = check_sale("", 20);
    g_autoptr(StkVerdict) delivered = check_sale("reserve_payment=delivered", 20);
    g_autoptr(StkVerdict) allocated = check_sale("reserve_payment=allocated", 20);
    g_autoptr(StkVerdict) unwanted = check_sale("reserve_payment=allocated", 35);
    g_autoptr(StkVerdict) unheld = check_sale("reserve_payment=allocated reserve_rule=ramp", 20);
    g_autoptr(StkVerdict) unserved = check_sale("must_serve=yes", 0);

    g_assert_cmpuint(unpaid->faults->len + delivered->faults->len + allocated->faults->len, ==, 0);
    g_assert_cmpfloat_with_epsilon(unpaid->value, 1200 - 600, 1e-9);
    g_assert_cmpfloat_with_epsilon(delivered->value, 1200 + 20 * 2 - 650, 1e-9);
    g_assert_cmpfloat_with_epsilon(allocated->value, 1200 + 20 * (6 + 5) - 650, 1e-9);
    assert_only_fault(unwanted, STK_RULE_RESERVE_SOLD, 0, 5);
    assert_only_fault(unheld, STK_RULE_RESERVE_SOLD, 0, 10);
    assert_only_fault(unserved, STK_RULE_DEMAND, 0, 40);
}

static void test_only_checked_runs_exist(void)
{
    static const struct {
        const char *outputs;
        StkOutcome outcome;
        double value, bound;
        const char *refusal;
    } claims[] = {
        {"50", STK_OUTCOME_OPTIMAL, 100.005, 100.005, NULL},
        {"50", STK_OUTCOME_FEASIBLE, 99, NAN, "claims 99.00"},
        {"50", STK_OUTCOME_FEASIBLE, 100, 101, "bound of 101.00 is false"},
        {"40", STK_OUTCOME_FEASIBLE, 80, NAN, "10 MW short"},
        {"40", STK_OUTCOME_INFEASIBLE, NAN, NAN, NULL},
        {"5", STK_OUTCOME_INFEASIBLE, NAN, NAN, "outside its output limits"},
        {NULL, STK_OUTCOME_OPTIMAL, 100, 100, "does not match"},
    };
    g_autoptr(StkCase) input = stk_test_case_new("50");
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    stk_test_add_unit(input, "A", "pmin=10 pmax=60 linear_cost=2");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    for (size_t i = 0; i < G_N_ELEMENTS(claims); i++) {
        g_autoptr(GError) error = NULL;
        StkResult *result = stk_result_new();
        result->schedule = claims[i].outputs ? stk_test_schedule(problem, claims[i].outputs) : NULL;
        result->outcome = claims[i].outcome;
        result->value = claims[i].value;
        result->bound = claims[i].bound;

        g_autoptr(StkRun) run = stk_run_new(problem, options, result, 0, "1", &error);
        if (claims[i].refusal) {
            g_assert_error(error, STK_ERROR, STK_ERROR_REJECTED);
            stk_assert_contains(error->message, claims[i].refusal);
        } else {
            g_assert_no_error(error);
            g_assert_cmpint(stk_run_is_valid(run), ==, claims[i].outcome == STK_OUTCOME_OPTIMAL);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(breaches); i++) {
        g_autofree char *path = g_strconcat("/check/catches/", breaches[i].name, NULL);
        g_test_add_data_func(path, &breaches[i], test_breach);
    }
    g_test_add_func("/check/outage-waives-carried-rules", test_outage_waives_carried_rules);
    g_test_add_func("/check/balance", test_balance);
    g_test_add_func("/check/off-or-not-a-number", test_output_while_off_or_not_a_number);
    g_test_add_func("/check/lines", test_lines);
    g_test_add_func("/check/start-costs", test_start_costs);
    g_test_add_func("/check/running-costs", test_running_costs);
    g_test_add_func("/check/reserve-sales", test_reserve_sales);
    g_test_add_func("/run/only-checked-runs-exist", test_only_checked_runs_exist);
    return g_test_run();
}
