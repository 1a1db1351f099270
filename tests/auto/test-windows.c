#include "solver/auto/decomposition.h"
#include "solver/dispatch.h"
#include "solver/milp/milp.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

static StkDecomposition *augmented(StkSearch *search, guint32 seed, double growth)
{
    StkDecomposition *decomposition = stk_decomposition_new(search, stk_random_seeded(seed, 0));
    stk_decomposition_ascend(
        decomposition,
        (StkAscent){.steps = 30, .first_size = 0.03, .last_size = 0.01, .effort = STK_PLAN_NEARBY});
    stk_decomposition_augment(decomposition, 1, growth);
    return decomposition;
}

/* Returns whether the window's best schedule is better than the one that it began with. */
static gboolean assert_window_is_true(StkDecomposition *whole, int first, int end)
{
    g_autoptr(StkSchedule) schedule = stk_search_copy_best(whole->search);
    double loss = stk_search_best_loss(whole->search);
    g_autoptr(StkTimeWindow) window =
        stk_time_window_new(whole->lagrangian, whole->search, schedule, first, end);
    g_autoptr(StkSearch) search = stk_time_window_search(window, 1e-4);
    double before = stk_search_offer(search, window->schedule);
    g_assert_true(isfinite(before));

    /* What is valid in the window's own system fits into the whole, at no more than its loss. */
    g_autoptr(StkSchedule) again = stk_schedule_copy(window->schedule);
    if (stk_dispatch(window->system, again, NULL, NULL))
        g_assert_true(isfinite(stk_search_offer(search, again)));
    stk_milp_improve(search, &(StkMilpTask){0});
    double after = stk_search_best_loss(search);
    g_assert_cmpfloat(stk_search_bound(search), >=, after - 2e-4 * fabs(after) - 0.01);

    g_autoptr(StkSchedule) found = stk_search_copy_best(search);
    stk_time_window_splice(window, found, schedule);
    g_assert_cmpfloat_with_epsilon(stk_search_offer(whole->search, schedule), loss + after - before,
                                   0.01);
    return after < before - 0.01;
}

static void test_any_window_fits_back(void)
{
    int n_seeds = g_test_thorough() ? 2000 : 80;
    int improved = 0;
    for (int seed = 0; seed < n_seeds; seed++) {
        g_test_message("seed %d", seed);
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 14, STK_TEST_ALL_RULES);
        if (seed % 2)
            stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
        g_autoptr(StkDecomposition) whole = augmented(search, seed, 2);
        int first = seed % 9;
        if (isfinite(stk_search_best_loss(search)))
            improved += assert_window_is_true(whole, first, MIN(first + 3 + seed % 5, 14));
    }
    g_assert_cmpint(improved, >, n_seeds / 20);
}

static void assert_schedules(guint32 seed, int n_units, int n_periods, guint rules,
                             guint system_rules)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(seed, n_units, n_periods,
                             rules | STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_RENEWABLES);
    if (system_rules)
        stk_test_add_system(input, seed, system_rules);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_autoptr(StkDecomposition) decomposition = augmented(search, seed, 1.3);
    g_assert_cmpfloat(stk_relative_gap(stk_search_best_loss(search), stk_search_bound(search)), <,
                      0.08);
}

/* These are too large for Cbc to rescue, so the first augmented Lagrangian must succeed. */
static void test_schedules_without_cbc(void)
{
    guint ramps = STK_TEST_RAMPS | STK_TEST_START_STOP_LIMITS | STK_TEST_RAMP_RESERVE;
    assert_schedules(2, 30, 72, ramps | STK_TEST_ZONES, 0);
    assert_schedules(4, 30, 72, ramps | STK_TEST_ZONES, 0);
    assert_schedules(1, 30, 72, ramps | STK_TEST_LINES, 0);
    assert_schedules(1, 40, 1000, 0, 0);
    assert_schedules(1, 30, 72, STK_TEST_RAMPS, STK_TEST_WHOLE_SYSTEM & ~STK_TEST_LIMITS);
}

/* Base can serve all but the fifth hour alone. */
static void test_needless_runs_are_trimmed(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("80 80 80 80 110 80 80 80");
    stk_test_add_unit(input, "Base", "pmin=20 pmax=100 linear_cost=10 initial_hours=9");
    stk_test_add_unit(input, "Peaker", "pmin=10 pmax=20 linear_cost=100");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_autoptr(StkDecomposition) whole = stk_decomposition_new(search, stk_random_seeded(1, 0));
    static const guint8 wasteful[] = {1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 0, 1, 1, 1, 0, 0};
    g_assert_cmpfloat_with_epsilon(stk_search_offer_commitment(search, wasteful), 10300, 1e-6);
    stk_decomposition_search_windows(whole, (StkWindowSearch){.periods = 16});
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    static const guint8 needed[] = {0, 0, 0, 0, 1, 0, 0, 0};
    g_assert_cmpmem(best->on + 8, 8, needed, 8);
    g_assert_cmpfloat_with_epsilon(stk_search_best_loss(search), 7600, 1e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/windows/any-window-fits-back", test_any_window_fits_back);
    g_test_add_func("/windows/schedules-without-cbc", test_schedules_without_cbc);
    g_test_add_func("/windows/needless-runs-are-trimmed", test_needless_runs_are_trimmed);
    return g_test_run();
}
