/* The methods' building blocks, each on a case small enough to work out by hand. */
#include "fixture.h"
#include "solver/methods/annealing/cooling.h"
#include "solver/methods/genetic/flips.h"
#include "solver/methods/priority/charged-system.h"
#include "solver/methods/solution/repair.h"
#include "solver/methods/solution/shortlist.h"
#include "solver/methods/tabu/tabu-list.h"

#include <math.h>

static void test_merit_order_keeps_minimum_times(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("80 150 80 150 80 80 210 80");
    stk_test_add_unit(input, "Peak", "pmax=100 linear_cost=30");
    stk_test_add_unit(input, "Middle", "pmax=100 linear_cost=20 min_down=2 min_up=2");
    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    stk_commit_by_merit(fixture.solution, fixture.work, STK_GREED_STRICT);
    assert_rows(fixture.solution, "......#. .###..## ########");
}

static void test_repair_spreads_starts_over_the_crew(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 250");
    stk_test_set(input, "max_starts_per_plant=1");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 initial_hours=1");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=20 plant=P");
    stk_test_add_unit(input, "C", "pmax=100 linear_cost=30 plant=P");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    stk_solution_set_commitment(fixture.solution, fixture.work,
                                (guint8[]){1, 1, 1, 0, 0, 1, 0, 0, 1});
    g_assert_cmpfloat(stk_solution_violation(fixture.solution, fixture.work), >, 0);
    g_assert_true(stk_repair(fixture.solution, fixture.work, STK_GREED_STRICT, -1));
    assert_rows(fixture.solution, "### .## ..#");
}

static StkCase *three_units_for_one_hour(void)
{
    StkCase *input = stk_test_case_new("50");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 no_load_cost=10");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=20 no_load_cost=20");
    stk_test_add_unit(input, "C", "pmax=100 linear_cost=30 no_load_cost=30");
    return input;
}

static void test_tabu_forbids_returning_unless_better(void)
{
    g_autoptr(StkCase) input = three_units_for_one_hour();
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    g_autoptr(StkTabuList) list =
        stk_tabu_list_new(fixture.rules, STK_TABU_ROW, 7, STK_ASPIRE_TO_ENTRY);
    StkTabuStep step = {{stk_propose_reversal}, 100};
    stk_solution_set_commitment(fixture.solution, fixture.work, (guint8[]){1, 1, 0});

    /* The fourth move cannot start B again, since that is no better than the last time. */
    const char *const expected[] = {"# . .", "# # .", "# # #", "# # ."};
    for (gsize i = 0; i < G_N_ELEMENTS(expected); i++) {
        stk_tabu_list_record(list, stk_tabu_move(list, fixture.solution, fixture.work, &step));
        assert_rows(fixture.solution, expected[i]);
    }

    g_autoptr(StkTabuList) aspiring =
        stk_tabu_list_new(fixture.rules, STK_TABU_ROW, 7, STK_ASPIRE_TO_ENTRY);
    stk_tabu_list_record(aspiring, (StkTabuEntry){.unit = 1, .attribute = 0, .score = 511});
    g_assert_cmpfloat(stk_tabu_move(aspiring, fixture.solution, fixture.work, &step).score, ==,
                      510);
}

static void test_two_opt_swaps_two_units(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50");
    stk_test_add_unit(input, "A", "pmin=40 pmax=100 linear_cost=10");
    stk_test_add_unit(input, "B", "pmin=40 pmax=100 linear_cost=20");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    stk_solution_set_commitment(fixture.solution, fixture.work, (guint8[]){0, 1});
    stk_solution_score(fixture.solution, fixture.work);
    StkFlipScan scan = {0};
    g_assert_true(stk_flips_improve(&scan, fixture.solution, fixture.work, 100));
    assert_rows(fixture.solution, "# .");
    g_assert_false(stk_flips_improve(&scan, fixture.solution, fixture.work, 100));
}

static void test_cooling_follows_its_equations(void)
{
    StkChain chain = {0};
    stk_chain_add(&chain, 300, TRUE, 1400);
    stk_chain_add(&chain, -800, TRUE, 600);
    stk_chain_add(&chain, 100, FALSE, 600);
    stk_chain_add(&chain, -1, TRUE, 1400);

    StkCooling polynomial = {STK_COOLING_POLYNOMIAL, 0.3, 1e-5};
    g_assert_false(stk_cooling_heat(&polynomial, &chain, 0.8));
    double first = 200 / log(2 / 1.2);
    g_assert_cmpfloat_with_epsilon(polynomial.temperature, first, 1e-9);
    g_assert_true(stk_cooling_cool(&polynomial, &chain, 1400));
    g_assert_cmpfloat_with_epsilon(polynomial.temperature, first / (1 + first * log(1.3) / 1200),
                                   1e-9);

    StkCooling kirkpatrick = {STK_COOLING_KIRKPATRICK, .factor = 0.9, .temperature = 30};
    g_assert_true(stk_cooling_heat(&kirkpatrick, &chain, 0.8));
    g_assert_true(stk_cooling_cool(&kirkpatrick, &chain, 1400));
    g_assert_cmpfloat_with_epsilon(kirkpatrick.temperature, 36, 1e-9);
}

static double distance_from_target(const double *position, gpointer user_data)
{
    return hypot(position[0] - 0.3, position[1] - 0.8);
}

/* As many random draws would come about 0.025 near on average. */
static void test_charged_particles_converge(void)
{
    StkChargedSystem system = {2, 10, 40, distance_from_target, NULL, 0};
    double mean = 0;
    for (int seed = 0; seed < 20; seed++) {
        StkRandom random = stk_random_seeded(seed, 0);
        double best[2];
        double distance = stk_charged_system_search(&system, &random, best);
        g_assert_cmpfloat(distance, ==, distance_from_target(best, NULL));
        mean += distance / 20;
    }
    g_assert_cmpfloat(mean, <, 0.01);
}

/* The slow unit can follow any two periods with the quick one's help, but not all three. */
static void test_failed_dispatch_leaves_a_margin(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 90 130");
    stk_test_add_unit(input, "Slow", "pmax=200 linear_cost=10 ramp_up=20 initial_hours=1");
    stk_test_add_unit(input, "Quick", "pmax=30 linear_cost=20");
    stk_test_add_unit(input, "Spare", "pmax=300 linear_cost=90 no_load_cost=50");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(fixture.problem, options, NULL, NULL);
    StkShortlist *shortlist = stk_shortlist_new(search, fixture.work, fixture.corrections);

    stk_solution_set_commitment(fixture.solution, fixture.work,
                                (guint8[]){1, 1, 1, 1, 1, 1, 0, 0, 0});
    for (int round = 0; round < 2; round++) {
        g_assert_true(isinf(stk_search_best_loss(search)));
        g_assert_cmpint(stk_solution_violation(fixture.solution, fixture.work) > 0, ==, round);
        g_assert_true(stk_repair(fixture.solution, fixture.work, STK_GREED_STRICT, -1));
        stk_solution_score(fixture.solution, fixture.work);
        stk_shortlist_add(shortlist, fixture.solution);
        stk_shortlist_dispatch(shortlist, 1);
    }
    assert_rows(fixture.solution, "### ### ..#");
    g_assert_cmpfloat_with_epsilon(stk_search_best_loss(search), 2100 + 1000 + 950, 1e-3);
    stk_shortlist_free(shortlist);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/blocks/merit-order", test_merit_order_keeps_minimum_times);
    g_test_add_func("/methods/blocks/crews", test_repair_spreads_starts_over_the_crew);
    g_test_add_func("/methods/blocks/tabu", test_tabu_forbids_returning_unless_better);
    g_test_add_func("/methods/blocks/two-opt", test_two_opt_swaps_two_units);
    g_test_add_func("/methods/blocks/cooling", test_cooling_follows_its_equations);
    g_test_add_func("/methods/blocks/charged-system", test_charged_particles_converge);
    g_test_add_func("/methods/blocks/margins", test_failed_dispatch_leaves_a_margin);
    return g_test_run();
}
