#include "app/runs/control/queue.h"
#include "model/error.h"
#include "studies/trials/trials.h"
#include "support/builder.h"

#include <math.h>

typedef struct {
    StkRunQueue *queue;
    GString *order; /* the names of the finished jobs */
    GPtrArray *runs;
    StkStudy *study;
    GError *error;
} Fixture;

static void on_finished(StkRunQueue *queue, const StkRunJob *job, Fixture *fixture)
{
    g_string_append(fixture->order, job->name);
    if (job->run != NULL)
        g_ptr_array_add(fixture->runs, stk_run_ref(job->run));
    if (job->latest != NULL)
        fixture->study = stk_study_ref(job->latest);
    if (job->journal != NULL)
        stk_journal_clear(job->journal);
    if (job->error != NULL)
        fixture->error = g_error_copy(job->error);
}

static void set_up(Fixture *fixture, gconstpointer data)
{
    *fixture = (Fixture){stk_run_queue_new(), g_string_new(NULL),
                         g_ptr_array_new_with_free_func((GDestroyNotify)stk_run_unref)};
    g_signal_connect(fixture->queue, "finished", G_CALLBACK(on_finished), fixture);
}

static void tear_down(Fixture *fixture, gconstpointer data)
{
    g_assert_finalize_object(fixture->queue);
    g_string_free(fixture->order, TRUE);
    g_ptr_array_unref(fixture->runs);
    stk_study_unref(fixture->study);
    g_clear_error(&fixture->error);
}

/* The least cost is 10 for each MWh up to 100 MW, and 30 beyond. */
static StkRunJob *new_job(const char *name, const char *demand, const char *fields)
{
    g_autoptr(StkCase) input = stk_test_case_new(demand);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10");
    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30");
    stk_test_set_fields(options, "threads=1");
    stk_test_set_fields(options, fields);
    return stk_run_job_new(name, input, options);
}

/* Returns once the job, which would go on for hours, has reported a schedule. */
static void start_endless_job(Fixture *fixture, const char *name)
{
    stk_run_queue_add(
        fixture->queue,
        new_job(name, "50 150 80 120",
                "method=memetic parameters='population=500 generations=1000000 patience=1000000'"));

    const GArray *points = stk_run_queue_get(fixture->queue, 0)->points;
    while (points->len == 0 || isnan(g_array_index(points, StkProgress, points->len - 1).value)) {
        g_main_context_iteration(NULL, TRUE);
        g_assert_no_error(fixture->error);
        g_assert_cmpint(stk_run_queue_count(fixture->queue), >, 0);
    }
}

static void wait_until_empty(Fixture *fixture)
{
    while (stk_run_queue_count(fixture->queue) > 0)
        g_main_context_iteration(NULL, TRUE);
}

static const StkResult *result_at(Fixture *fixture, guint index)
{
    g_assert_cmpuint(index, <, fixture->runs->len);
    return ((StkRun *)g_ptr_array_index(fixture->runs, index))->result;
}

static void test_order(Fixture *fixture, gconstpointer data)
{
    stk_run_queue_add(fixture->queue, new_job("a", "50 150", "seed=1"));
    stk_run_queue_add(fixture->queue, new_job("b", "60 60", "seed=1"));
    stk_run_queue_add(fixture->queue, new_job("c", "70 70", "seed=1"));
    stk_run_queue_stop(fixture->queue, 1);
    wait_until_empty(fixture);

    g_assert_cmpstr(fixture->order->str, ==, "ac");
    g_assert_cmpfloat_with_epsilon(result_at(fixture, 0)->value, 3000, 0.01);
    g_assert_cmpfloat_with_epsilon(result_at(fixture, 1)->value, 1400, 0.01);
}

static void test_error(Fixture *fixture, gconstpointer data)
{
    stk_run_queue_add(fixture->queue, new_job("a", "50", "method=guesswork"));
    stk_run_queue_add(fixture->queue, new_job("b", "50", "seed=1"));
    wait_until_empty(fixture);

    g_assert_error(fixture->error, STK_ERROR, STK_ERROR_INPUT);
    g_assert_cmpstr(fixture->order->str, ==, "ab");
    g_assert_cmpuint(fixture->runs->len, ==, 1);
}

static void test_stop_keeps_the_best(Fixture *fixture, gconstpointer data)
{
    start_endless_job(fixture, "a");
    stk_run_queue_add(fixture->queue, new_job("b", "50", "seed=1"));
    stk_run_queue_stop(fixture->queue, 0);
    wait_until_empty(fixture);

    g_assert_cmpstr(fixture->order->str, ==, "ab");
    g_assert_cmpint(result_at(fixture, 0)->stop_reason, ==, STK_STOP_CANCELLED);
    g_assert_true(stk_run_is_valid(g_ptr_array_index(fixture->runs, 0)));
    g_assert_cmpint(result_at(fixture, 1)->outcome, ==, STK_OUTCOME_OPTIMAL);
}

static void test_stop_all(Fixture *fixture, gconstpointer data)
{
    start_endless_job(fixture, "a");
    stk_run_queue_add(fixture->queue, new_job("b", "50", "seed=1"));
    stk_run_queue_stop_all(fixture->queue);
    wait_until_empty(fixture);
    g_assert_cmpstr(fixture->order->str, ==, "a");
}

static void test_abandon(Fixture *fixture, gconstpointer data)
{
    start_endless_job(fixture, "a");
    stk_run_queue_add(fixture->queue, new_job("b", "50", "seed=1"));
    stk_run_queue_abandon(fixture->queue);
    g_assert_cmpint(stk_run_queue_count(fixture->queue), ==, 0);

    stk_run_queue_add(fixture->queue, new_job("c", "50", "seed=1"));
    wait_until_empty(fixture);
    g_assert_cmpstr(fixture->order->str, ==, "c");
    g_assert_cmpint(result_at(fixture, 0)->outcome, ==, STK_OUTCOME_OPTIMAL);
}

static void test_stop_behind_an_abandoned_job(Fixture *fixture, gconstpointer data)
{
    start_endless_job(fixture, "a");
    stk_run_queue_abandon(fixture->queue);
    stk_run_queue_add(fixture->queue, new_job("b", "50", "seed=1"));
    stk_run_queue_stop(fixture->queue, 0);
    wait_until_empty(fixture);
    g_assert_cmpstr(fixture->order->str, ==, "b");
    g_assert_cmpint(result_at(fixture, 0)->stop_reason, ==, STK_STOP_CANCELLED);
}

static void test_drain(Fixture *fixture, gconstpointer data)
{
    start_endless_job(fixture, "a");
    stk_run_queue_drain(fixture->queue);
    g_assert_null(g_main_context_find_source_by_user_data(NULL, fixture->queue));
    g_assert_cmpstr(fixture->order->str, ==, "");

    /* Tearing down drops the queue in the middle of this one. */
    start_endless_job(fixture, "b");
}

static void test_study(Fixture *fixture, gconstpointer data)
{
    StkRunJob *job = new_job("a", "50 150", "threads=2");
    StkTrialsParameters parameters = {{stk_trials_kind.parameters}, (char *)"priority-list mpl", 3};
    g_autoptr(StkStudy) begun =
        stk_study_begin(&stk_trials_kind, job->input, job->options, &parameters, NULL, NULL);

    job->purpose = STK_JOB_STUDY;
    job->study = stk_study_ref(begun);
    stk_run_queue_add(fixture->queue, job);
    wait_until_empty(fixture);

    g_assert_no_error(fixture->error);
    g_assert_cmpint(stk_study_n_done(begun), ==, 0);
    g_assert_cmpint(stk_study_n_done(fixture->study), ==, 6);
}

static void add(const char *path, void (*test)(Fixture *fixture, gconstpointer data))
{
    g_test_add(path, Fixture, NULL, set_up, test, tear_down);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add("/queue/order", test_order);
    add("/queue/error", test_error);
    add("/queue/stop-keeps-the-best", test_stop_keeps_the_best);
    add("/queue/stop-all", test_stop_all);
    add("/queue/abandon", test_abandon);
    add("/queue/stop-behind-an-abandoned-job", test_stop_behind_an_abandoned_job);
    add("/queue/drain", test_drain);
    add("/queue/study", test_study);
    return g_test_run();
}
