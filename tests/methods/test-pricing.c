/* The methods' three dispatch routines and their running sums, against the default dispatch. */
#include "fixture.h"
#include "solver/dispatch.h"
#include "solver/methods/pricing/loading.h"
#include "solver/methods/solution/neighbour.h"
#include "solver/methods/solution/repair.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

#define RAMP_RULES (STK_TEST_RAMPS | STK_TEST_START_STOP_LIMITS | STK_TEST_RAMP_RESERVE)
#define SEPARABLE_RULES                                                                            \
    (STK_TEST_ALL_RULES & ~(RAMP_RULES | STK_TEST_ZONES | STK_TEST_ENERGY | STK_TEST_LINES))

static double exact_loss(const StkSolution *solution)
{
    const StkProblem *problem = solution->rules->problem;
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    memcpy(schedule->on, solution->on, (gsize)problem->n_units * problem->n_periods);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    if (!stk_dispatch(system, schedule, NULL, NULL))
        return INFINITY;
    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    if (verdict->faults->len > 0)
        return INFINITY;
    return problem->for_profit ? -verdict->value : verdict->value;
}

/* Moves the solution about, in and out of feasibility, with some moves undone. */
static void wander(Fixture *fixture, int step)
{
    StkNeighbourhood anywhere = {stk_propose_reversal, 0.3, .may_be_short = TRUE};
    StkMove move;
    gsize trial = stk_solution_begin(fixture->work);
    stk_draw_neighbour(fixture->solution, fixture->work, &anywhere, INFINITY, &move);
    stk_solution_undo(fixture->solution, fixture->work, trial);
    stk_draw_neighbour(fixture->solution, fixture->work, &anywhere, INFINITY, &move);
    if (step % 2 == 0)
        stk_repair(fixture->solution, fixture->work, STK_GREED_RANDOM, -1);
    stk_solution_score(fixture->solution, fixture->work);
}

static void test_routine_matches_default_dispatch(gconstpointer routine)
{
    int n_feasible = 0;
    int n_infeasible = 0;
    for (guint32 seed = 1; seed <= 120; seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 6, 5, SEPARABLE_RULES);
        stk_test_add_system(input, seed,
                            STK_TEST_FUELS | STK_TEST_VARYING_COSTS | STK_TEST_BY_TOSS);
        g_auto(Fixture) fixture = fixture_for(input, GPOINTER_TO_INT(routine));
        for (int step = 0; fixture.solution != NULL && step < 6; step++) {
            wander(&fixture, step);
            double exact = exact_loss(fixture.solution);
            g_assert_cmpint(fixture.solution->violation == 0, ==, isfinite(exact));
            if (isfinite(exact))
                g_assert_cmpfloat_with_epsilon(fixture.solution->loss, exact,
                                               1e-3 + 1e-8 * fabs(exact));
            *(isfinite(exact) ? &n_feasible : &n_infeasible) += 1;
        }
    }
    g_assert_cmpint(MIN(n_feasible, n_infeasible), >, 50);
}

static void test_estimate_with_ramps_is_a_relaxation(void)
{
    int n_feasible = 0;
    for (guint32 seed = 1; seed <= 80; seed++) {
        guint rules_in_use = RAMP_RULES | (STK_TEST_COST_RULES & SEPARABLE_RULES);
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 6, rules_in_use);
        g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
        for (int step = 0; fixture.solution != NULL && step < 6; step++) {
            wander(&fixture, step);
            double exact = exact_loss(fixture.solution);
            if (isinf(exact))
                continue;
            g_assert_cmpfloat(fixture.solution->violation, ==, 0);
            g_assert_cmpfloat(fixture.solution->loss, <=, exact + 1e-3);
            n_feasible++;
        }
    }
    g_assert_cmpint(n_feasible, >, 100);
}

/* Only a quadratic cost is an estimate, since the redispatch cuts it into steps. */
static void test_lines_are_judged_as_by_the_dispatch(void)
{
    int n_overloaded = 0;
    int n_feasible = 0;
    for (guint32 seed = 1; seed <= 150; seed++) {
        guint rules = STK_TEST_LINES | STK_TEST_RESERVE | STK_TEST_COST_CURVES |
                      (seed % 2 ? STK_TEST_RENEWABLES : STK_TEST_TWINS) |
                      (seed % 3 ? 0 : STK_TEST_PROFIT);
        g_autoptr(StkCase) input = stk_test_random_case(seed, 6, 3, rules);
        stk_test_add_system(input, seed, STK_TEST_VARYING_COSTS | STK_TEST_BY_TOSS);
        for (guint i = 0; i < input->fleet->lines->len; i++)
            ((StkLine *)input->fleet->lines->pdata[i])->limit *= 0.4;
        gboolean is_linear = seed % 5 > 0;
        for (guint u = 0; is_linear && u < input->fleet->units->len; u++)
            ((StkUnit *)input->fleet->units->pdata[u])->quadratic_cost = 0;
        g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
        for (int step = 0; fixture.solution != NULL && step < 6; step++) {
            wander(&fixture, step);
            double exact = exact_loss(fixture.solution);
            g_assert_cmpint(fixture.solution->violation == 0, ==, isfinite(exact));
            if (isfinite(exact))
                g_assert_cmpfloat_with_epsilon(fixture.solution->loss, exact,
                                               is_linear ? 0.01 : 100);
            n_feasible += isfinite(exact);
            n_overloaded += stk_solution_overload(fixture.solution, fixture.work, 1) > 0;
        }
    }
    g_assert_cmpint(MIN(n_feasible, n_overloaded), >, 20);
}

/* Hydro replaces gas at 30, so a MWh of it is worth 28, and at that value the estimate is exact. */
static void test_limited_energy_is_valued_by_the_dispatch(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50");
    stk_test_add_unit(input, "Hydro", "pmax=100 linear_cost=2 max_energy=120");
    stk_test_add_unit(input, "Gas", "pmax=100 linear_cost=30");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    set_rows(fixture.solution, fixture.work, "### ...");
    g_assert_cmpfloat(fixture.solution->violation, ==, 30);
    set_rows(fixture.solution, fixture.work, "### ###");
    g_assert_cmpfloat(fixture.solution->loss, ==, 300);

    g_autoptr(StkSchedule) schedule = stk_schedule_for(fixture.problem);
    g_autoptr(StkPrices) prices = stk_prices_new(fixture.system);
    memcpy(schedule->on, fixture.solution->on, 6);
    g_assert_true(stk_dispatch(fixture.system, schedule, prices, NULL));
    stk_corrections_value_energy(fixture.corrections, fixture.solution, schedule, prices);
    g_assert_cmpfloat_with_epsilon(fixture.corrections->energy_values[0], 28, 1e-4);
    g_assert_cmpfloat_with_epsilon(stk_solution_score(fixture.solution, fixture.work), 1140, 0.01);
}

static void test_running_sums_match_a_fresh_count(void)
{
    for (guint32 seed = 1; seed <= 40; seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 6, 12, SEPARABLE_RULES | RAMP_RULES);
        g_auto(Fixture) worn = fixture_for(input, STK_DISPATCH_MERIT);
        g_auto(Fixture) fresh = fixture_for(input, STK_DISPATCH_MERIT);
        if (worn.solution == NULL)
            continue;
        for (int step = 0; step < 50; step++)
            wander(&worn, step);
        stk_solution_set_commitment(fresh.solution, fresh.work, worn.solution->on);
        stk_solution_score(fresh.solution, fresh.work);
        g_assert_cmpfloat(worn.solution->loss, ==, fresh.solution->loss);
        g_assert_cmpfloat_with_epsilon(worn.solution->violation, fresh.solution->violation, 1e-6);
    }
}

static void test_routines_share_out_alike(void)
{
    /* At a marginal cost of 12: 100 MW, all 30 of the flat piece below it, 40 MW, and none. */
    const StkCostPiece pieces[] = {{200, 10, 0.02}, {30, -5, 0}, {100, 8, 0.1}, {50, 12.5, 0}};
    const double expected[] = {100, 30, 40, 0};
    double by_lambda[G_N_ELEMENTS(pieces)];
    double by_lemke[G_N_ELEMENTS(pieces)];
    stk_load_by_lambda_iteration(pieces, G_N_ELEMENTS(pieces), 170, by_lambda);
    g_assert_true(stk_load_by_lemke_pivoting(pieces, G_N_ELEMENTS(pieces), 170, by_lemke));
    for (gsize i = 0; i < G_N_ELEMENTS(pieces); i++) {
        g_assert_cmpfloat_with_epsilon(by_lambda[i], expected[i], 1e-6);
        g_assert_cmpfloat_with_epsilon(by_lemke[i], expected[i], 1e-6);
    }
}

/* The search falls back on the merit walk if pivoting fails, so that must be seen not to happen. */
static void test_pivoting_survives_ties(void)
{
    enum {
        N_PIECES = 12
    };
    StkRandom random = stk_random_seeded(1, 0);
    for (int round = 0; round < 500; round++) {
        StkCostPiece pieces[N_PIECES];
        int widths = 0;
        for (int i = 0; i < N_PIECES; i++) {
            pieces[i].width = 10 * (1 + stk_random_below(&random, 2));
            pieces[i].slope = stk_random_below(&random, 3);
            pieces[i].curvature = 0.1 * stk_random_below(&random, 2);
            widths += (int)pieces[i].width / 10;
        }
        double mw = 10 * stk_random_below(&random, widths);
        double by_lambda[N_PIECES];
        double by_lemke[N_PIECES];
        stk_load_by_lambda_iteration(pieces, N_PIECES, mw, by_lambda);
        g_assert_true(stk_load_by_lemke_pivoting(pieces, N_PIECES, mw, by_lemke));
        double difference = 0;
        for (int i = 0; i < N_PIECES; i++) {
            double mean = (by_lambda[i] + by_lemke[i]) / 2;
            difference +=
                (by_lambda[i] - by_lemke[i]) * (pieces[i].slope + pieces[i].curvature * mean);
            mw -= by_lemke[i];
        }
        g_assert_cmpfloat_with_epsilon(mw, 0, 1e-6);
        g_assert_cmpfloat_with_epsilon(difference, 0, 1e-6);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/methods/pricing/merit", GINT_TO_POINTER(STK_DISPATCH_MERIT),
                         test_routine_matches_default_dispatch);
    g_test_add_data_func("/methods/pricing/lambda", GINT_TO_POINTER(STK_DISPATCH_LAMBDA),
                         test_routine_matches_default_dispatch);
    g_test_add_data_func("/methods/pricing/lemke", GINT_TO_POINTER(STK_DISPATCH_LEMKE),
                         test_routine_matches_default_dispatch);
    g_test_add_func("/methods/pricing/estimate-with-ramps",
                    test_estimate_with_ramps_is_a_relaxation);
    g_test_add_func("/methods/pricing/lines", test_lines_are_judged_as_by_the_dispatch);
    g_test_add_func("/methods/pricing/energy", test_limited_energy_is_valued_by_the_dispatch);
    g_test_add_func("/methods/pricing/running-sums", test_running_sums_match_a_fresh_count);
    g_test_add_func("/methods/pricing/routines-share-out-alike", test_routines_share_out_alike);
    g_test_add_func("/methods/pricing/pivoting-survives-ties", test_pivoting_survives_ties);
    return g_test_run();
}
