/* Seeds and threads: repeated trials, and one schedule for a seed. */
#include "brief.h"
#include "model/error.h"
#include "solver/saving.h"
#include "studies/runner.h"
#include "studies/trials/trials.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define DAY_RULES (STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS | STK_TEST_TWINS)

static void test_threads_do_not_change_a_schedule(gconstpointer extra_rules)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(7, 10, 16, DAY_RULES | GPOINTER_TO_UINT(extra_rules));
    FOR_EACH_PAPER_METHOD(method)
    {
        for (int as_published = 0; as_published < 2; as_published++) {
            g_autoptr(StkOptions) options = brief_options(*method);
            add_settings(options, as_published ? "as_published=yes" : "");
            g_autoptr(StkRun) alone = solve_without_error(input, options, NULL);
            options->threads = 3;
            g_autoptr(StkRun) shared = solve_without_error(input, options, NULL);
            g_assert_true(stk_run_is_valid(alone));
            g_assert_cmpfloat(alone->result->value, ==, shared->result->value);
            g_assert_cmpmem(alone->result->schedule->on, 10 * 16, shared->result->schedule->on,
                            10 * 16);
            g_assert_cmpfloat(alone->result->work.evaluations, ==,
                              shared->result->work.evaluations);
        }
    }
}

/* Returns the StkTrial items. */
static GPtrArray *run_trials(const StkCase *input, const StkOptions *options, const char *methods,
                             int n_seeds, const StkStudyHooks *hooks, GError **error)
{
    StkTrialsParameters parameters = {{stk_trials_kind.parameters}, (char *)methods, n_seeds};
    g_autoptr(StkStudy) study =
        stk_study_begin(&stk_trials_kind, input, options, &parameters, NULL, error);
    if (study == NULL)
        return NULL;
    g_assert_true(stk_study_run(study, hooks, NULL));
    g_autoptr(StkAnswer) answer = stk_answer_new(study, NULL);
    return g_ptr_array_ref(answer->figures);
}

static void test_figures(gconstpointer extra_rules)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(7, 10, 24, DAY_RULES | GPOINTER_TO_UINT(extra_rules));
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_set_text(&options->parameters, "iterations=3");
    options->seed = 11;
    options->threads = 2;
    g_autoptr(GPtrArray) trials = run_trials(input, options, "tabu,priority-list", 4, NULL, NULL);
    g_assert_cmpuint(trials->len, ==, 2);

    const StkTrial *trial = trials->pdata[0];
    double low = INFINITY;
    double high = -INFINITY;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < 4; i++) {
        const StkRun *run = trial->runs->pdata[i];
        g_assert_cmpfloat(run->options->seed, ==, 11 + i);
        low = MIN(low, run->result->value);
        high = MAX(high, run->result->value);
        sum += run->result->value;
        squares += pow(run->result->value - trial->mean, 2);
    }
    gboolean for_profit = input->settings->objective == STK_OBJECTIVE_PROFIT;
    g_assert_cmpint(trial->n_valid, ==, 4);
    g_assert_cmpfloat(low, <, high);
    g_assert_cmpfloat(trial->best, ==, for_profit ? high : low);
    g_assert_cmpfloat(trial->worst, ==, for_profit ? low : high);
    g_assert_cmpfloat(((StkRun *)trial->runs->pdata[trial->best_run])->result->value, ==,
                      trial->best);
    g_assert_cmpfloat_with_epsilon(trial->mean, sum / 4, 1e-6);
    g_assert_cmpfloat(trial->mean_work.iterations, ==, 3);
    g_assert_cmpfloat_with_epsilon(trial->deviation, sqrt(squares / 3), 1e-6);
}

static void test_bad_requests_fail_before_any_run(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(1, 3, 4, 0);
    const struct {
        const char *method, *settings;
        int n_seeds;
        const char *message;
    } requests[] = {
        {"taboo", "", 1, "taboo"},
        {"tabu", "population=9", 1, "population"},
        {"tabu", "tabu_size=0", 1, "tabu_size"},
        {"tabu", "", 0, "seeds"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(requests); i++) {
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        g_autoptr(GError) error = NULL;
        stk_set_text(&options->parameters, requests[i].settings);
        g_autofree char *methods = g_strconcat("priority-list ", requests[i].method, NULL);
        g_assert_null(run_trials(input, options, methods, requests[i].n_seeds, NULL, &error));
        g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
        stk_assert_contains(error->message, requests[i].message);
    }
}

static void test_a_refusal_does_not_stop_the_others(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50");
    stk_test_add_unit(input, "Hydro", "pmax=100 linear_cost=2 holds_reserve=no");
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GPtrArray) trials = run_trials(input, options, "tabu,auto", 1, NULL, NULL);
    const StkTrial *refused = trials->pdata[0];
    stk_assert_contains(refused->refusal, "reserve");
    g_assert_cmpint(refused->best_run, ==, -1);
    g_assert_true(isnan(refused->best) && isnan(refused->mean));
    g_assert_cmpfloat_with_epsilon(((StkTrial *)trials->pdata[1])->best, 200, 1e-4);
}

static void cancel_after_two(const StkStudyProgress *progress, gpointer cancellable)
{
    if (progress->done == 2)
        g_cancellable_cancel(cancellable);
}

static void test_cancelled_trials_hold_what_was_done(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(7, 10, 24, DAY_RULES);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    options->threads = 1;
    StkStudyHooks hooks = {
        .cancellable = cancellable, .progress = cancel_after_two, .user_data = cancellable};
    g_autoptr(GPtrArray) trials = run_trials(input, options, "priority-list", 50, &hooks, NULL);
    g_assert_cmpint(((StkTrial *)trials->pdata[0])->n_valid, ==, 2);
}

/* The list starts the large unit, which is the cheaper at full load, for 20 MW. */
static void test_saving_over_the_priority_list(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("20");
    stk_test_set_series(input, STK_SERIES_PRICE, "50");
    stk_test_add_unit(input, "Large", "pmax=500 no_load_cost=500 linear_cost=10");
    stk_test_add_unit(input, "Small", "pmax=50 linear_cost=20");
    g_autoptr(StkRun) for_cost = stk_test_run(input, "- | 20", NULL);
    g_assert_cmpfloat_with_epsilon(stk_run_saving_over_priority_list(for_cost, NULL), 300, 1e-6);
    stk_test_set(input, "objective=profit");
    g_autoptr(StkRun) for_profit = stk_test_run(input, "- | 20", NULL);
    g_assert_cmpfloat_with_epsilon(stk_run_saving_over_priority_list(for_profit, NULL), 300, 1e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/trials/threads", GUINT_TO_POINTER(0),
                         test_threads_do_not_change_a_schedule);
    g_test_add_data_func(
        "/trials/threads-with-ramps",
        GUINT_TO_POINTER(STK_TEST_RAMPS | STK_TEST_CREWS | STK_TEST_LINES | STK_TEST_ENERGY),
        test_threads_do_not_change_a_schedule);
    g_test_add_data_func("/trials/figures-for-cost", GUINT_TO_POINTER(0), test_figures);
    g_test_add_data_func("/trials/figures-for-profit", GUINT_TO_POINTER(STK_TEST_PROFIT),
                         test_figures);
    g_test_add_func("/trials/bad-requests", test_bad_requests_fail_before_any_run);
    g_test_add_func("/trials/refusal", test_a_refusal_does_not_stop_the_others);
    g_test_add_func("/trials/cancelled", test_cancelled_trials_hold_what_was_done);
    g_test_add_func("/trials/saving", test_saving_over_the_priority_list);
    return g_test_run();
}
