/* The MILP back end as other solvers call it: tasks, work limits, cancelling and threads. */
#include "exhaustive.h"

#include "solver/milp/milp.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>
#include <signal.h>

#define HARD_RULES                                                                                 \
    (STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS | STK_TEST_RAMPS |               \
     STK_TEST_RAMP_RESERVE)

/* A search with what it borrows. */
typedef struct {
    StkProblem *problem;
    StkOptions *options;
    StkSearch *search;
} Bench;

static Bench bench_new(const StkCase *input, const StkSolveHooks *hooks)
{
    Bench bench = {stk_test_problem(input), stk_record_new(&stk_options_type)};
    bench.options->gap = 1e-6;
    bench.search = stk_search_new(bench.problem, bench.options, NULL, hooks);
    return bench;
}

static void bench_clear(Bench *bench)
{
    stk_search_free(bench->search);
    stk_record_free(bench->options);
    stk_problem_unref(bench->problem);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Bench, bench_clear)

static double optimum_of(const StkCase *input)
{
    g_autoptr(StkRun) run = solve_with(input, "milp", 1e-7);
    return stk_run_is_valid(run) ? as_loss(run, run->result->value) : INFINITY;
}

static StkCase *cheap_and_dear(void)
{
    StkCase *input = stk_test_case_new("50 50");
    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10");
    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30");
    return input;
}

static const gint8 without_cheap[] = {STK_FORCED_OFF, STK_FORCED_FREE, STK_FORCED_FREE,
                                      STK_FORCED_FREE};

static void test_neighbourhood_proves_nothing(void)
{
    g_autoptr(StkCase) input = cheap_and_dear();
    g_auto(Bench) bench = bench_new(input, NULL);
    g_assert_true(stk_milp_improve(bench.search, &(StkMilpTask){.fixed = without_cheap}));
    g_assert_cmpfloat_with_epsilon(stk_search_best_loss(bench.search), 2000, 1e-4);

    const gint8 all_off[4] = {STK_FORCED_OFF};
    g_assert_true(stk_milp_improve(bench.search, &(StkMilpTask){.fixed = all_off}));
    g_assert_cmpfloat(stk_search_bound(bench.search), ==, -INFINITY);
}

static void test_bound_is_capped_by_the_fixing(void)
{
    g_autoptr(StkCase) input = cheap_and_dear();
    g_auto(Bench) bench = bench_new(input, NULL);
    StkMilpTask task = {.fixed = without_cheap, .fixing_is_proved = TRUE, .fixed_cutoff = 900};
    g_assert_true(stk_milp_improve(bench.search, &task));
    g_assert_cmpfloat(stk_search_bound(bench.search), ==, 900);
}

/* Outputs far from the open periods are frozen, which must not lose what the window can gain. */
static void test_window_is_mended(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50 50 50 50 50 50 50 50 50 50");
    stk_test_set(input, "reserve_rule=ramp reserve_mw=5");
    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10 ramp_up=20 ramp_down=20");
    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30");
    g_auto(Bench) bench = bench_new(input, NULL);
    guint8 on[24];
    gint8 fixed[24];
    for (int cell = 0; cell < 24; cell++) {
        on[cell] = TRUE;
        fixed[cell] = cell == 17 || cell == 18 ? STK_FORCED_FREE : STK_FORCED_ON;
    }
    double before = stk_search_offer_commitment(bench.search, on);
    stk_milp_improve(bench.search, &(StkMilpTask){.fixed = fixed});
    g_assert_cmpfloat_with_epsilon(stk_search_best_loss(bench.search), before - 2 * 10 * 20, 1e-3);
}

/* The first unit back must be the one that has just stopped, although the other stopped first. */
static void test_identical_units_restart_hot(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("200 100 100 100 0 100");
    const char *fields = "pmin=100 pmax=100 linear_cost=1 initial_hours=5 min_down=1 "
                         "hot_start_cost=10 cold_start_cost=500";
    stk_test_add_unit(input, "A", fields);
    stk_test_add_unit(input, "B", fields);
    g_assert_cmpfloat_with_epsilon(optimum_of(input), 610, 1e-4);
}

static void test_dear_hot_start_is_paid(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 0 100");
    stk_test_add_unit(input, "A",
                      "pmin=100 pmax=100 linear_cost=1 initial_hours=5 cold_start_hours=1 "
                      "hot_start_cost=500 cold_start_cost=10");
    g_autoptr(StkRun) run = solve_with(input, "milp", 1e-6);
    g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_OPTIMAL);
    g_assert_cmpfloat_with_epsilon(run->result->bound, 700, 1e-3);
}

/* A work limit stops the simplex method in mid-flight just as cancelling does, but repeatably. */
static void test_stopping_never_proves_too_much(void)
{
    int n_cut_short = 0;
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 40 : 3); seed++) {
        g_autoptr(StkCase) input =
            stk_test_random_case(seed, 6, 10, HARD_RULES | (seed % 3 ? 0 : STK_TEST_ZONES));
        double optimum = optimum_of(input);
        gboolean is_exhausted = FALSE;
        for (gint64 limit = 1; !is_exhausted; limit += 1 + limit / 3) {
            g_auto(Bench) bench = bench_new(input, NULL);
            is_exhausted = stk_milp_improve(bench.search, &(StkMilpTask){.max_iterations = limit});
            g_assert_cmpfloat(stk_search_bound(bench.search), <=, optimum + 0.01);
            if (is_exhausted)
                g_assert_cmpfloat(stk_search_best_loss(bench.search), <=, optimum * (1 + 2e-6));
            n_cut_short += !is_exhausted;
        }
    }
    g_assert_cmpint(n_cut_short, >, 20);
}

static void cancel_now(const StkProgress *progress, gpointer cancellable)
{
    g_cancellable_cancel(cancellable);
}

static void test_cancelling(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(1, 60, 96, HARD_RULES);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    StkSolveHooks hooks = {NULL, cancellable, cancel_now, cancellable};
    g_auto(Bench) bench = bench_new(input, &hooks);
    struct sigaction before;
    struct sigaction after;
    sigaction(SIGINT, NULL, &before);
    g_assert_false(stk_milp_improve(bench.search, &(StkMilpTask){0}));
    g_assert_cmpfloat(stk_search_bound(bench.search), <, INFINITY);
    sigaction(SIGINT, NULL, &after);
    g_assert_true(before.sa_handler == after.sa_handler);
}

static gpointer solve_on_thread(gpointer input)
{
    return solve_with(input, "milp", 1e-6);
}

static void test_threads_give_the_same_schedule(void)
{
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 20 : 2); seed++) {
        g_autoptr(StkCase) input = stk_test_random_case(seed, 6, 10, HARD_RULES);
        g_autoptr(StkRun) alone = solve_on_thread(input);
        GThread *threads[3];
        for (guint k = 0; k < G_N_ELEMENTS(threads); k++)
            threads[k] = g_thread_new("milp", solve_on_thread, input);
        for (guint k = 0; k < G_N_ELEMENTS(threads); k++) {
            g_autoptr(StkRun) run = g_thread_join(threads[k]);
            g_assert_cmpint(run->result->outcome, ==, alone->result->outcome);
            if (stk_run_is_valid(alone))
                g_assert_cmpmem(run->result->schedule->power, 60 * sizeof(double),
                                alone->result->schedule->power, 60 * sizeof(double));
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/milp/neighbourhood-proves-nothing", test_neighbourhood_proves_nothing);
    g_test_add_func("/milp/bound-is-capped-by-the-fixing", test_bound_is_capped_by_the_fixing);
    g_test_add_func("/milp/window-is-mended", test_window_is_mended);
    g_test_add_func("/milp/identical-units-restart-hot", test_identical_units_restart_hot);
    g_test_add_func("/milp/dear-hot-start-is-paid", test_dear_hot_start_is_paid);
    g_test_add_func("/milp/stopping-never-proves-too-much", test_stopping_never_proves_too_much);
    g_test_add_func("/milp/cancelling", test_cancelling);
    g_test_add_func("/milp/threads-give-the-same-schedule", test_threads_give_the_same_schedule);
    return g_test_run();
}
