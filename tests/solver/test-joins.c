/* Whatever a run has planned after some period must be a valid plan, at the same cost, for a
 * re-plan from that period: minimum times, ramps, start costs, levels, water on its way and what is
 * left of each limit all cross the join. */
#include "model/weeks/carry.h"
#include "model/weeks/next.h"
#include "solver/solve.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

#define N_UNITS 3
#define N_PERIODS 6

/* The run's schedule from period `from`, as a run of the re-plan that it adds to the project. */
static StkRun *carry_on(StkProject *project, const StkRun *run, int from)
{
    StkNextRequest request = {.from = from, .days = STK_REST_OF_WEEK, .look_ahead_hours = NAN};
    g_autoptr(GError) error = NULL;

    g_ptr_array_add(project->profiles, stk_project_plan_next(project, run, &request, NULL, &error));
    g_assert_no_error(error);

    g_autoptr(StkCase) input = stk_project_make_case(project, (int)project->profiles->len - 1);
    g_autoptr(StkProblem) problem = stk_problem_new(input, &error);
    g_assert_no_error(error);
    StkResult *result = stk_result_new();
    result->schedule = stk_schedule_for(problem);
    stk_schedule_copy_periods(result->schedule, 0, run->result->schedule, from, problem->n_periods);

    g_autoptr(StkVerdict) verdict = stk_check(problem, result->schedule);
    result->outcome = STK_OUTCOME_FEASIBLE;
    result->value = verdict->value;
    StkRun *rest = stk_run_new(problem, run->options, result, 0, "", &error);
    g_assert_no_error(error);
    stk_project_add_run(project, rest, "Rest");
    return rest;
}

/* A limit that is broken before the join has been paid for by then. */
static double cost_but_penalties(const StkRun *run, int from)
{
    double cost = 0;

    for (int t = from; t < run->problem->n_periods; t++)
        cost += run->verdict->by_period[t].cost - run->verdict->by_period[t].penalty_cost;
    return cost;
}

static void assert_fits_with_steady_outflows(const StkRun *run)
{
    g_autoptr(StkCase) input = stk_case_copy(run->problem->input);

    stk_case_steady_outflows(input);
    for (guint i = 0; i < input->profile->hydro_states->len; i++)
        g_assert_cmpuint(
            ((StkHydroState *)input->profile->hydro_states->pdata[i])->recent_outflow->len, ==, 0);

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkVerdict) verdict = stk_check(problem, run->result->schedule);
    g_assert_cmpuint(verdict->faults->len, ==, 0);
}

static gboolean check_joins(guint32 seed)
{
    g_autoptr(StkCase) input = stk_test_random_mix(seed, N_UNITS, N_PERIODS, STK_TEST_ALL_RULES);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
    stk_test_set_fields(options, "method=milp gap=0.2 threads=1");

    g_autoptr(GError) error = NULL;
    g_autoptr(StkRun) run = stk_solve(input, options, NULL, &error);
    g_assert_no_error(error);
    if (!stk_run_is_valid(run))
        return FALSE;

    g_autoptr(StkProject) project = stk_project_from_case(input);
    stk_project_add_run(project, run, "Whole");
    for (int from = 0; from < N_PERIODS - 1; from++) {
        g_test_message("seed %u, from period %d", seed, from + 1);
        g_autoptr(StkRun) rest = carry_on(project, run, from);
        g_autoptr(StkRun) rest_of_rest = carry_on(project, rest, 1);
        assert_fits_with_steady_outflows(rest);
        g_assert_cmpfloat_with_epsilon(cost_but_penalties(rest, 0), cost_but_penalties(run, from),
                                       0.01);
        g_assert_cmpfloat_with_epsilon(cost_but_penalties(rest_of_rest, 0),
                                       cost_but_penalties(run, from + 1), 0.01);
    }
    return TRUE;
}

static void test_the_rest_of_a_run_fits_its_replan(void)
{
    int n_seeds = g_test_thorough() ? 1000 : 30, n_checked = 0;

    for (int seed = 1; seed <= n_seeds; seed++)
        n_checked += check_joins((guint32)seed);
    g_assert_cmpint(n_checked, >, n_seeds / 3);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/joins/the-rest-of-a-run-fits-its-replan",
                    test_the_rest_of_a_run_fits_its_replan);
    return g_test_run();
}
