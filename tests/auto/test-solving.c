/* A whole solve as its callers see it. */
#include "model/error.h"
#include "solver/solve.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

#define FLEET_RULES                                                                                \
    (STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS | STK_TEST_RAMPS |               \
     STK_TEST_RENEWABLES)

static StkCase *big_case(void)
{
    return stk_test_random_case(3, 60, 48, FLEET_RULES);
}

static StkRun *solve(const StkCase *input, const char *fields, const StkSolveHooks *hooks)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_test_set_fields(options, fields);
    g_autoptr(GError) error = NULL;
    StkRun *run = stk_solve(input, options, hooks, &error);
    g_assert_no_error(error);
    return run;
}

static void assert_same_on_any_threads(const StkCase *input, double gap)
{
    g_autofree char *alone = g_strdup_printf("gap=%g threads=1", gap);
    g_autofree char *together = g_strdup_printf("gap=%g threads=3", gap);
    g_autoptr(StkRun) one = solve(input, alone, NULL);
    g_autoptr(StkRun) three = solve(input, together, NULL);
    g_assert_cmpint(one->result->outcome, ==, STK_OUTCOME_OPTIMAL);
    gsize bytes = sizeof(double) * one->problem->n_units * one->problem->n_periods;
    g_assert_cmpmem(one->result->schedule->power, bytes, three->result->schedule->power, bytes);
    g_assert_cmpfloat(one->result->bound, ==, three->result->bound);
}

static void test_same_on_any_threads(void)
{
    g_autoptr(StkCase) input = big_case();
    assert_same_on_any_threads(input, 0.001);
    stk_test_add_system(input, 3, STK_TEST_WHOLE_SYSTEM & ~STK_TEST_LIMITS);
    assert_same_on_any_threads(input, 0.003);
}

/* These are small, and at this gap end in the race between Cbc and the tree. */
static void test_race_is_the_same_on_any_threads(void)
{
    for (guint32 seed = 1; seed <= 4; seed++) {
        g_autoptr(StkCase) input = stk_test_random_case(
            seed, 8, 12, STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS);
        assert_same_on_any_threads(input, 1e-5);
    }
}

typedef struct {
    GCancellable *cancellable;
    double first_value;
} Watch;

static void cancel_at_first_schedule(const StkProgress *progress, gpointer data)
{
    Watch *watch = data;
    if (isnan(watch->first_value))
        watch->first_value = progress->value;
    if (!isnan(progress->value))
        g_cancellable_cancel(watch->cancellable);
}

static void test_cancel_keeps_the_schedule(void)
{
    g_autoptr(StkCase) input = big_case();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Watch watch = {cancellable, NAN};
    StkSolveHooks hooks = {NULL, cancellable, cancel_at_first_schedule, &watch};
    g_autoptr(StkRun) run = solve(input, "gap=0", &hooks);
    g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_FEASIBLE);
    g_assert_cmpint(run->result->stop_reason, ==, STK_STOP_CANCELLED);
    g_assert_cmpfloat_with_epsilon(run->result->value, watch.first_value, 0.01);
    g_assert_nonnull(run->result->marginal_price);
}

static void test_no_time_is_not_infeasible(void)
{
    g_autoptr(StkCase) input = big_case();
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->time_limit = 1e-9;
    g_autoptr(StkRun) run = stk_solve(input, options, NULL, NULL);
    g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_NO_SOLUTION);
    g_assert_cmpint(run->result->stop_reason, ==, STK_STOP_TIME_LIMIT);
    g_assert_null(run->result->schedule);
}

/* Limits, demand and an outage all change, so a price or a cut kept as it was would be false. */
static void test_resumed_bound_is_true(void)
{
    int compared = 0;
    for (int seed = 0; seed < (g_test_thorough() ? 600 : 12); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 8, STK_TEST_ALL_RULES);
        if (seed % 2)
            stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
        g_autoptr(StkRun) before = solve(input, "gap=0.0001", NULL);
        for (guint i = 0; i < input->fleet->units->len; i++) {
            StkUnit *unit = input->fleet->units->pdata[i];
            unit->max_energy = unit->max_switches = INFINITY;
            unit->startup_limit *= 1.2;
        }
        input->profile->series[STK_SERIES_DEMAND][2] *= 0.9;
        const StkUnit *last = input->fleet->units->pdata[4];
        stk_test_add_availability(input, last->name, "from=5 to=6 status=outage");
        g_autoptr(StkRun) warm = solve(input, "gap=0.0001", &(StkSolveHooks){.start = before});
        g_autoptr(StkRun) cold = solve(input, "gap=0.0001 method=milp", NULL);
        g_assert_cmpint(warm->result->outcome, ==, cold->result->outcome);
        if (!stk_run_is_valid(cold))
            continue;
        compared++;
        double sign = cold->problem->for_profit ? -1 : 1;
        g_assert_cmpfloat(sign * warm->result->bound, <=, sign * cold->result->value + 0.01);
    }
    g_assert_cmpint(compared, >=, 3);
}

static void test_any_method_explains_an_impossible_case(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 260");
    stk_test_add_unit(input, "A", "pmax=300 linear_cost=10 ramp_up=80 must_run=yes");
    stk_test_add_unit(input, "B", "pmax=300 linear_cost=30 ramp_up=70 must_run=yes");
    g_autoptr(StkRun) run = solve(input, "method=priority-list", NULL);
    g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_INFEASIBLE);
    const StkFault *fault = run->result->problems->pdata[0];
    g_assert_cmpfloat_with_epsilon(fault->mw, 10, 1e-3);
}

static void test_unknown_names(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(stk_method_find("atuo", &error));
    stk_assert_contains(error->message, "“auto”");
    g_clear_error(&error);
    gpointer parameters = NULL;
    g_assert_false(
        stk_method_parse_parameters(stk_method_find("", NULL), "a=1", &parameters, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/solving/same-on-any-threads", test_same_on_any_threads);
    g_test_add_func("/solving/race-is-the-same-on-any-threads",
                    test_race_is_the_same_on_any_threads);
    g_test_add_func("/solving/cancel-keeps-the-schedule", test_cancel_keeps_the_schedule);
    g_test_add_func("/solving/no-time-is-not-infeasible", test_no_time_is_not_infeasible);
    g_test_add_func("/solving/resumed-bound-is-true", test_resumed_bound_is_true);
    g_test_add_func("/solving/any-method-explains-an-impossible-case",
                    test_any_method_explains_an_impossible_case);
    g_test_add_func("/solving/unknown-names", test_unknown_names);
    return g_test_run();
}
