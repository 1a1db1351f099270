/* Shared loops, one answer on any number of threads, and what Stop leaves. The cases are large
 * enough for their loops to be shared. */
#include "model/parallel.h"
#include "solver/dispatch.h"
#include "solver/dispatch/qp.h"
#include "solver/search-private.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#define N_TASKS 7
#define N_ITEMS 1000
#define MOST_THREADS 3
#define FLEET (STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_RAMPS | STK_TEST_RENEWABLES)

typedef struct {
    int visits[N_ITEMS];
    int in_use[MOST_THREADS];
} Visits;

static void visit(int first, int end, int worker, gpointer data)
{
    Visits *self = data;
    g_assert_cmpint(worker, <, stk_workers_count());
    g_assert_cmpint(g_atomic_int_add(&self->in_use[worker], 1), ==, 0);
    for (int k = first; k < end; k++)
        self->visits[k]++;
    g_thread_yield();
    g_atomic_int_add(&self->in_use[worker], -1);
}

static void visit_three_times(int index, int worker, gpointer data)
{
    Visits *self = (Visits *)data + index;
    int n_threads = stk_workers_count();
    stk_share_stretches(N_ITEMS, 1e9, visit, self);
    StkWorkers *inner = stk_workers_new(2);
    stk_share_stretches(N_ITEMS, 1e5 * index, visit, self);
    stk_workers_free(inner);
    g_assert_cmpint(stk_workers_count(), ==, n_threads);
    stk_share_parts(N_ITEMS, 1e9, visit, self);
}

static void test_loops_take_each_item_once(void)
{
    for (int n_threads = 0; n_threads <= MOST_THREADS; n_threads++) {
        g_autoptr(StkWorkers) workers = n_threads > 0 ? stk_workers_new(n_threads) : NULL;
        g_autofree Visits *all = g_new0(Visits, N_TASKS);
        stk_share_tasks(N_TASKS, visit_three_times, all);
        for (int k = 0; k < N_TASKS * N_ITEMS; k++)
            g_assert_cmpint(all[k / N_ITEMS].visits[k % N_ITEMS], ==, 3);
    }
}

static StkCase *secure_grid(void)
{
    StkCase *input = stk_test_random_case(4, 50, 56, FLEET);
    stk_test_add_grid(input, 4, 400, STK_TEST_SECURITY | STK_TEST_OVERLOADS | STK_TEST_LINKS);
    input->settings->unserved_price = 1000;
    for (guint l = 0; l < input->fleet->lines->len; l++) {
        StkLine *line = input->fleet->lines->pdata[l];
        line->limit /= 2;
        line->emergency_limit /= 2;
    }
    return input;
}

static StkCase *week_with_stores(void)
{
    StkCase *input = stk_test_random_case(2, 60, 168, FLEET);
    stk_test_add_system(input, 2, STK_TEST_STORAGE | STK_TEST_HYDRO | STK_TEST_PRODUCTS);
    return input;
}

static StkRun *solve(const StkCase *input, double gap, int n_threads, const StkSolveHooks *hooks)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;
    options->gap = gap;
    options->threads = n_threads;
    StkRun *run = stk_solve(input, options, hooks, &error);
    g_assert_no_error(error);
    return run;
}

static void assert_same_runs(const StkRun *a, const StkRun *b)
{
    gsize bytes = sizeof(double) * a->problem->n_periods;
    g_assert_cmpfloat(a->result->value, ==, b->result->value);
    g_assert_cmpfloat(a->result->bound, ==, b->result->bound);
    for (int output = 0; output < STK_N_OUTPUTS; output++) {
        for (int row = 0; row < stk_problem_n_rows(a->problem, stk_outputs[output].rows); row++) {
            const double *of_a = stk_run_output(a, output, row);
            const double *of_b = stk_run_output(b, output, row);
            g_assert_cmpmem(of_a, of_a ? bytes : 0, of_b, of_b ? bytes : 0);
        }
    }
}

static void test_one_answer(gconstpointer is_grid)
{
    g_autoptr(StkCase) input = is_grid ? secure_grid() : week_with_stores();
    g_autoptr(StkRun) alone = solve(input, 0.02, 1, NULL);
    g_assert_cmpint(alone->result->outcome, ==, STK_OUTCOME_OPTIMAL);
    g_assert_cmpint(alone->result->line_prices->len > 0, ==, is_grid != NULL);
    for (int n_threads = 2; n_threads <= MOST_THREADS; n_threads++) {
        g_autoptr(StkRun) together = solve(input, 0.02, n_threads, NULL);
        assert_same_runs(alone, together);
    }
}

/* Each row holds the columns of one stretch and the first of the next, and a point is known to meet
 * it. */
static StkQp chained_programme(int n_stretches, int width, int rows_of_each)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    StkQp qp = {0};
    for (int j = 0; j <= n_stretches * width; j++)
        stk_qp_add_column(&qp, 10, g_rand_double_range(random, 10, 50), j % 2);
    for (int r = 0; r < n_stretches * rows_of_each; r++) {
        stk_qp_add_row(&qp, 0, 0);
        for (int k = 0, j = r / rows_of_each * width; k <= width; k++, j++)
            stk_qp_add_terms(&qp, g_rand_double_range(random, -1, 1), -1 - j % 8, j, j + 1);
    }
    return qp;
}

static void test_one_interior_point(void)
{
    StkQp alone = chained_programme(40, 400, 16);
    StkQp unsolved = stk_qp_copy(&alone);
    g_assert_true(stk_qp_interior_point(&alone, NULL));
    for (int r = 0; r < alone.n_rows; r++)
        g_assert_cmpfloat_with_epsilon(stk_qp_row_value(&alone, r), alone.rows[r].low, 1e-5);
    for (int n_threads = 2; n_threads <= MOST_THREADS; n_threads++) {
        g_autoptr(StkWorkers) workers = stk_workers_new(n_threads);
        StkQp together = stk_qp_copy(&unsolved);
        g_assert_true(stk_qp_interior_point(&together, NULL));
        g_assert_cmpmem(alone.columns, sizeof(StkQpColumn) * alone.n_columns, together.columns,
                        sizeof(StkQpColumn) * together.n_columns);
        stk_qp_clear(&together);
    }
    stk_qp_clear(&alone);
    stk_qp_clear(&unsolved);
}

static void test_stopped_system_is_not_kept(void)
{
    g_autoptr(StkCase) input = secure_grid();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_autoptr(StkRun) run = solve(input, 0, 2, &(StkSolveHooks){.cancellable = cancellable});
    g_assert_null(stk_system_new_unless(run->problem, cancellable));
    g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_NO_SOLUTION);
    g_assert_cmpint(run->result->stop_reason, ==, STK_STOP_CANCELLED);
}

static gboolean count_down(gpointer data)
{
    return g_atomic_int_add((int *)data, -1) <= 0;
}

static void test_stopped_screen_ends_early(void)
{
    g_autoptr(StkWorkers) workers = stk_workers_new(2);
    g_autoptr(StkCase) input = secure_grid();
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    for (int t = 0; t < problem->n_periods; t++)
        schedule->power[t] = problem->demand[t];
    g_autofree double *injections = stk_system_injections(system, schedule);
    g_autoptr(StkLazyRows) whole = stk_lazy_rows_new(system);
    g_autoptr(StkLazyRows) stopped = stk_lazy_rows_new(system);
    int n_broken = stk_lazy_rows_add_broken(whole, injections, 0, G_MAXINT);
    int left = 10;
    int n_early = stk_lazy_rows_search(stopped, injections,
                                       (StkRowSearch){0, G_MAXINT, FALSE, count_down, &left});
    g_assert_cmpint(n_broken, >, problem->n_periods);
    g_assert_cmpint(n_early, <, 10);
    g_assert_cmpint(n_early + stk_lazy_rows_add_broken(stopped, injections, 0, G_MAXINT), ==,
                    n_broken);
}

static void note_value(const StkProgress *progress, gpointer value)
{
    *(double *)value = progress->value;
}

static StkCase *cheap_and_dear(void)
{
    StkCase *input = stk_test_case_new("100");
    stk_test_add_unit(input, "Cheap", "pmax=200 linear_cost=10");
    stk_test_add_unit(input, "Dear", "pmin=20 pmax=50 linear_cost=40");
    return input;
}

/* Both units run at first, and then a schedule without the dear one comes with no prices. */
static void assert_what_is_left(double dispatch_seconds, gboolean stops, double shown, double value)
{
    g_autoptr(StkCase) input = cheap_and_dear();
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    double last = NAN;
    StkSolveHooks hooks = {.cancellable = cancellable, .progress = note_value, .user_data = &last};
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, &hooks);
    stk_search_check_in_full(search);
    g_assert_cmpfloat(stk_search_offer_commitment(search, (guint8[]){TRUE, TRUE}), ==, 1600);
    search->prices->seconds = dispatch_seconds;
    g_autoptr(StkSchedule) better = stk_schedule_for(problem);
    better->on[0] = TRUE;
    better->power[0] = 100;
    stk_search_offer(search, better);
    g_assert_cmpfloat(stk_search_best_loss(search), ==, 1000);
    g_assert_cmpfloat(last, ==, shown);
    stk_search_prove_bound(search, 1000);
    if (stops)
        g_cancellable_cancel(cancellable);
    StkResult *result = stk_search_make_result(search);
    g_assert_cmpfloat(result->value, ==, value);
    g_assert_cmpfloat(last, ==, value);
    g_assert_cmpint(result->schedule->on[1], ==, value > 1000);
    g_assert_cmpint(result->stop_reason, ==, value > 1000 ? STK_STOP_CANCELLED : STK_STOP_FINISHED);
    g_assert_cmpfloat(result->marginal_price[0], ==, 10);
    g_assert_true(stk_full_check_is_of(result->check, problem, result->schedule));
    stk_result_free(result);
}

static void test_stop_leaves_prices(void)
{
    assert_what_is_left(0, TRUE, 1000, 1000);
    assert_what_is_left(5, TRUE, 1600, 1600);
    assert_what_is_left(5, FALSE, 1600, 1000);
}

/* A branch has the better schedule when Stop or the time limit comes. */
static void assert_what_is_adopted(gboolean stops, double value)
{
    g_autoptr(StkCase) input = cheap_and_dear();
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(StkSearch) search =
        stk_search_new(problem, options, NULL, &(StkSolveHooks){.cancellable = cancellable});
    g_autoptr(StkSearch) branch = stk_search_new_branch(search, problem, 0);
    stk_search_check_in_full(search);
    stk_search_offer_commitment(search, (guint8[]){TRUE, TRUE});
    g_assert_cmpfloat(stk_search_offer_commitment(branch, (guint8[]){TRUE, FALSE}), ==, 1000);
    if (stops)
        g_cancellable_cancel(cancellable);
    else
        options->time_limit = 0;
    stk_search_adopt(search, branch);
    StkResult *result = stk_search_make_result(search);
    const StkVerdict *verdict = result->check->whole;
    g_autoptr(StkRun) run = stk_run_new(problem, options, result, 0, NULL, NULL);
    g_assert_true(run->whole == verdict);
    g_assert_cmpfloat(run->whole->value, ==, value);
}

static void test_stop_waits_for_no_check(void)
{
    assert_what_is_adopted(TRUE, 1600);
    assert_what_is_adopted(FALSE, 1000);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/threads/loops-take-each-item-once", test_loops_take_each_item_once);
    g_test_add_data_func("/threads/one-answer-on-a-grid", "grid", test_one_answer);
    g_test_add_data_func("/threads/one-answer-with-stores", NULL, test_one_answer);
    g_test_add_func("/threads/one-interior-point", test_one_interior_point);
    g_test_add_func("/threads/stopped-system-is-not-kept", test_stopped_system_is_not_kept);
    g_test_add_func("/threads/stopped-screen-ends-early", test_stopped_screen_ends_early);
    g_test_add_func("/threads/stop-leaves-prices", test_stop_leaves_prices);
    g_test_add_func("/threads/stop-waits-for-no-check", test_stop_waits_for_no_check);
    return g_test_run();
}
