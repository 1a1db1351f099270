#include "solver/dispatch/result-prices.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define CONVEX_RULES (STK_TEST_ALL_RULES & ~STK_TEST_ZONES)

static int n_seeds(void)
{
    return g_test_thorough() ? 5000 : 150;
}

static StkSchedule *all_running(const StkProblem *problem)
{
    StkSchedule *schedule =
        stk_schedule_new(problem->n_units, problem->n_renewables, problem->n_periods);
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            schedule->on[i * problem->n_periods + t] =
                problem->units[i].forced[t] != STK_FORCED_OFF;
    return schedule;
}

/* Rules of commitment are no concern of dispatch. INFINITY if any other is broken. */
static double loss_of(const StkProblem *problem, const StkSchedule *schedule)
{
    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        if (fault->rule != STK_RULE_MIN_UP && fault->rule != STK_RULE_MIN_DOWN &&
            fault->rule != STK_RULE_SWITCHES && fault->rule != STK_RULE_CREW &&
            !(fault->rule == STK_RULE_SHUTDOWN_LIMIT && fault->period == 0))
            return INFINITY;
    }
    return problem->for_profit ? -verdict->value : verdict->value;
}

static double dispatched_loss(const StkProblem *problem, StkSchedule *schedule, StkPrices *prices)
{
    g_autoptr(StkSystem) system = stk_system_new(problem);
    if (!stk_dispatch(system, schedule, prices, NULL))
        return INFINITY;
    double loss = loss_of(problem, schedule);
    g_assert_true(isfinite(loss));
    return loss;
}

static void test_equal_incremental_cost(void)
{
    /* 10 + 0.02 a = 12 + 0.04 b with a + b = 400 gives 300 and 100 MW at 16. */
    g_autoptr(StkCase) input = stk_test_case_new("420");
    stk_test_add_unit(input, "A", "pmax=500 linear_cost=10 quadratic_cost=0.01");
    stk_test_add_unit(input, "B", "pmax=500 linear_cost=12 quadratic_cost=0.02");
    stk_test_add_unit(input, "C", "pmin=20 pmax=50 linear_cost=30");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = all_running(problem);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkPrices) prices = stk_prices_new(system);
    g_assert_true(stk_dispatch(system, schedule, prices, NULL));
    g_assert_cmpfloat_with_epsilon(schedule->power[0], 300, 1e-9);
    g_assert_cmpfloat_with_epsilon(schedule->power[1], 100, 1e-9);
    g_assert_cmpfloat(schedule->power[2], ==, 20);
    g_assert_cmpfloat_with_epsilon(prices->energy[0], 16, 1e-9);
    g_assert_true(isnan(prices->reserve[0]));
}

static void test_ramp_links_prices(void)
{
    /* A MW more in period 1 lets A save 20 in period 2, so its price is 10 - 20. */
    g_autoptr(StkCase) input = stk_test_case_new("100 200");
    stk_test_add_unit(input, "A", "pmax=300 linear_cost=10 ramp_up=50");
    stk_test_add_unit(input, "B", "pmax=300 linear_cost=30");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = all_running(problem);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkPrices) prices = stk_prices_new(system);
    g_assert_cmpfloat_with_epsilon(dispatched_loss(problem, schedule, prices), 4000, 1e-4);
    g_assert_cmpfloat_with_epsilon(prices->energy[0], -10, 1e-4);
    g_assert_cmpfloat_with_epsilon(prices->energy[1], 30, 1e-4);
}

static void test_congestion_splits_prices(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100");
    stk_test_add_bus(input, "Pit", 0);
    stk_test_add_bus(input, "Town", 1);
    stk_test_add_line(input, "Pit", "Town", 0.1, 60);
    stk_test_add_unit(input, "A", "pmax=300 linear_cost=10 bus=Pit");
    stk_test_add_unit(input, "B", "pmax=300 linear_cost=30 bus=Town");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = all_running(problem);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkPrices) prices = stk_prices_new(system);
    g_assert_cmpfloat_with_epsilon(dispatched_loss(problem, schedule, prices), 1800, 1e-4);
    g_autoptr(StkResult) result = stk_result_new();
    stk_result_take_prices(result, system, prices);
    g_assert_cmpfloat_with_epsilon(result->bus_price[0], 10, 1e-4);
    g_assert_cmpfloat_with_epsilon(result->bus_price[1], 30, 1e-4);
}

/* The line and the product bind while C is off, and neither does while it runs. */
static void test_earlier_prices_only_suggest(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100");
    stk_test_add_bus(input, "Pit", 0);
    stk_test_add_bus(input, "Town", 1);
    stk_test_add_line(input, "Pit", "Town", 0.1, 60);
    stk_test_add_unit(input, "A", "pmax=300 linear_cost=10 bus=Pit");
    stk_test_add_unit(input, "B", "pmax=45 linear_cost=30 bus=Town");
    stk_test_add_unit(input, "C", "pmin=50 pmax=90 linear_cost=40 bus=Town");
    stk_test_add(input, "reserves", "Fast", "requirement=20 members=B shortfall_price=7");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_schedule_compact_for(problem);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkPrices) prices = stk_prices_new(system);
    schedule->on[0] = schedule->on[1] = TRUE;
    for (int turn = 0; turn < 3; turn++) {
        gboolean runs = schedule->on[2] = turn == 1;
        g_assert_true(stk_dispatch(system, schedule, prices, NULL));
        g_assert_cmpfloat_with_epsilon(loss_of(problem, schedule), runs ? 2500 : 1905, 1e-4);
        g_assert_cmpfloat_with_epsilon(stk_price_at_bus(prices, 1, 0), runs ? 10 : 37, 1e-4);
        g_assert_cmpfloat_with_epsilon(prices->row[0], runs ? 0 : 7, 1e-4);
    }
}

static void test_far_side_of_a_zone(void)
{
    /* Alone A would run at 190. Its nearer edge, 200, leaves B under its minimum. */
    g_autoptr(StkCase) input = stk_test_case_new("240");
    stk_test_add_unit(input, "A", "pmin=50 pmax=300 linear_cost=10 prohibited_zones=120:200");
    stk_test_add_unit(input, "B", "pmin=50 pmax=300 linear_cost=30 prohibited_zones=100:150");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = all_running(problem);
    g_assert_cmpfloat_with_epsilon(dispatched_loss(problem, schedule, NULL), 5400, 1e-6);
    g_assert_cmpfloat_with_epsilon(schedule->power[0], 90, 1e-6);
}

static void test_no_dispatch(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 260");
    stk_test_add_unit(input, "A", "pmax=300 linear_cost=10 ramp_up=80");
    stk_test_add_unit(input, "B", "pmax=300 linear_cost=30 ramp_up=79");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = all_running(problem);
    g_assert_true(isinf(dispatched_loss(problem, schedule, NULL)));
}

/* No valid shift of output between two units, over one period or several, lowers the loss. */
static void assert_no_better_shift(const StkProblem *problem, const StkSchedule *schedule,
                                   GRand *rand)
{
    double loss = loss_of(problem, schedule);
    for (int trial = 0; trial < 40; trial++) {
        g_autoptr(StkSchedule) shifted = stk_schedule_copy(schedule);
        int from = g_rand_int_range(rand, 0, problem->n_units);
        int to = g_rand_int_range(rand, 0, problem->n_units);
        int first = g_rand_int_range(rand, 0, problem->n_periods);
        int end = g_rand_int_range(rand, first, problem->n_periods) + 1;
        double mw = g_rand_double_range(rand, 0.05, 2);
        for (int t = first; t < end; t++) {
            shifted->power[from * problem->n_periods + t] -= mw;
            shifted->power[to * problem->n_periods + t] += mw;
        }
        g_assert_cmpfloat(loss_of(problem, shifted), >=, loss - 1e-4);
    }
}

/* The cost is convex in demand, so the marginal price must lie between its slopes on either side.
 */
static void assert_price_is_slope(StkCase *input, double loss, double price, int t)
{
    double demand = input->profile->series[STK_SERIES_DEMAND][t];
    for (int sign = -1; sign <= 1; sign += 2) {
        input->profile->series[STK_SERIES_DEMAND][t] = demand + sign * 0.5;
        g_autoptr(StkProblem) changed = stk_test_problem(input);
        g_autoptr(StkSchedule) schedule = all_running(changed);
        g_assert_cmpfloat(dispatched_loss(changed, schedule, NULL), >=,
                          loss + sign * 0.5 * price * changed->step - 1e-3);
    }
    input->profile->series[STK_SERIES_DEMAND][t] = demand;
}

static void test_optimality_conditions(void)
{
    int solved = 0;
    for (int seed = 0; seed < n_seeds(); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 6, CONVEX_RULES);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkSchedule) schedule = all_running(problem);
        g_autoptr(StkSystem) system = stk_system_new(problem);
        g_autoptr(StkPrices) prices = stk_prices_new(system);
        double loss = dispatched_loss(problem, schedule, prices);
        if (loss == INFINITY)
            continue;
        solved++;
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        assert_no_better_shift(problem, schedule, rand);
        g_autoptr(StkResult) result = stk_result_new();
        result->schedule = stk_schedule_copy(schedule);
        stk_result_take_prices(result, system, prices);
        for (int t = 0; !problem->for_profit && t < problem->n_periods; t++)
            if (!isnan(prices->energy[t]))
                assert_price_is_slope(input, loss, result->marginal_price[t], t);
        /* Its own answer as a hint leads to other rows and must lead to the same loss. */
        g_assert_cmpfloat_with_epsilon(dispatched_loss(problem, schedule, NULL), loss, 1e-3);
    }
    g_assert_cmpint(solved, >, n_seeds() / 5);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dispatch/equal-incremental-cost", test_equal_incremental_cost);
    g_test_add_func("/dispatch/ramp-links-prices", test_ramp_links_prices);
    g_test_add_func("/dispatch/congestion-splits-prices", test_congestion_splits_prices);
    g_test_add_func("/dispatch/earlier-prices-only-suggest", test_earlier_prices_only_suggest);
    g_test_add_func("/dispatch/far-side-of-a-zone", test_far_side_of_a_zone);
    g_test_add_func("/dispatch/none", test_no_dispatch);
    g_test_add_func("/dispatch/optimality-conditions", test_optimality_conditions);
    return g_test_run();
}
