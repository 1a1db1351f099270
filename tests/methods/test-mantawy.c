/* The mechanisms of Mantawy 1997 and of the memetic method, on examples worked by hand. */
#include "fixture.h"
#include "solver/methods/annealing/cooling.h"
#include "solver/methods/genetic/flips.h"
#include "solver/methods/genetic/published.h"

#include <math.h>

/* The unit of figure 2.1 runs in hours 5 to 8, beside one that covers the demand. */
static void assert_neighbours(const char *unit, const char *const *expected)
{
    g_autoptr(StkCase) input = stk_test_case_new("9 9 9 9 9 9 9 9 9 9 9 9");
    stk_test_add_unit(input, "Base", "pmax=10 must_run=yes initial_hours=1");
    stk_test_add_unit(input, "Unit", unit);
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    set_rows(fixture.solution, fixture.work, "############ ....####....");

    g_autoptr(GHashTable) found = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    StkNeighbourhood neighbourhood = {.propose = stk_propose_delay};
    for (int draw = 0; draw < 500; draw++) {
        StkMove move;
        gsize trial = stk_solution_begin(fixture.work);
        g_assert_true(stk_draw_neighbour(fixture.solution, fixture.work, &neighbourhood, 0, &move));
        g_autofree char *rows = rows_of(fixture.solution->on, fixture.rules);
        g_hash_table_add(found, g_strdup(strchr(rows, ' ') + 1));
        stk_solution_undo(fixture.solution, fixture.work, trial);
    }
    g_assert_cmpuint(g_hash_table_size(found), ==, g_strv_length((GStrv)expected));
    for (; *expected != NULL; expected++)
        g_assert_true(g_hash_table_contains(found, *expected));
    g_assert_cmpint(fixture.work->n_evaluations, ==, 1 + 500);
}

/* Figures 2.2 and 2.3, and the same rule on the first four hours where the run is long enough. */
static void test_neighbours_are_those_of_the_thesis(void)
{
    assert_neighbours("pmax=10 min_up=4 min_down=4",
                      (const char *[]){"............", "....########", "########....", NULL});
    assert_neighbours("pmax=10 min_up=2 min_down=1",
                      (const char *[]){".....###....", "......##....", "....#####...",
                                       "....######..", "....#######.", "##..####....",
                                       "###.####....", NULL});
}

/* Section 4.4.1.4's move 2: on from hour 1 to 6, and in hours 9 and 10. */
static void test_five_kinds_of_tabu_entry(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("0 0 0 0 0 0 0 0 0 0 0 0");
    stk_test_add_unit(input, "Unit", "pmax=10");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    StkMove move = {.unit = 0, .t = 6, .state = 1};
    set_rows(fixture.solution, fixture.work, "######..##..");
    g_assert_cmpuint(stk_tabu_attribute(STK_TABU_PERIOD, fixture.solution, move), ==, 6);
    g_assert_cmpuint(stk_tabu_attribute(STK_TABU_PERIODS_ON, fixture.solution, move), ==, 8);
    g_assert_cmpuint(stk_tabu_attribute(STK_TABU_ROW, fixture.solution, move), ==, 0xfcc);

    /* Another row with as many hours on, by the opposite move at the same hour. */
    g_autoptr(StkSolution) other = stk_solution_copy(fixture.solution);
    set_rows(other, fixture.work, ".#######...#");
    for (StkTabuKind kind = STK_TABU_PERIOD; kind <= STK_TABU_ROW; kind++) {
        gboolean confused = stk_tabu_attribute(kind, fixture.solution, move) ==
                            stk_tabu_attribute(kind, other, (StkMove){0, 6, 0});
        g_assert_cmpint(confused, ==, kind == STK_TABU_PERIOD || kind == STK_TABU_PERIODS_ON);
    }
}

static void test_tabu_tenure_and_aspiration(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("0");
    stk_test_add_unit(input, "A", "pmax=10");
    stk_test_add_unit(input, "B", "pmax=10");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    for (StkAspiration rule = STK_ASPIRE_TO_ENTRY; rule <= STK_ASPIRE_TO_BEST; rule++) {
        g_autoptr(StkTabuList) list = stk_tabu_list_new(fixture.rules, STK_TABU_ROW, 2, rule);
        stk_tabu_list_record(list, (StkTabuEntry){.unit = 0, .attribute = 5, .score = 100});
        stk_tabu_list_record(list, (StkTabuEntry){.unit = 1, .attribute = 6, .score = 80});
        stk_tabu_list_record(list, (StkTabuEntry){.unit = 0, .attribute = 7, .score = 120});

        g_assert_false(stk_tabu_list_admits(list, (StkTabuEntry){0, 5, 100}));
        g_assert_true(stk_tabu_list_admits(list, (StkTabuEntry){1, 5, 100}));
        g_assert_cmpint(stk_tabu_list_admits(list, (StkTabuEntry){0, 5, 90}), ==,
                        rule == STK_ASPIRE_TO_ENTRY);
        g_assert_true(stk_tabu_list_admits(list, (StkTabuEntry){0, 5, 79}));

        /* A third move of its own unit pushes the oldest out. */
        stk_tabu_list_record(list, (StkTabuEntry){.unit = 0, .attribute = 8, .score = 130});
        g_assert_true(stk_tabu_list_admits(list, (StkTabuEntry){0, 5, 500}));
        g_assert_false(stk_tabu_list_admits(list, (StkTabuEntry){0, 7, 500}));
    }
}

/* The only move is tabu, and is free again once its full list has aged by a place. */
static void test_a_search_without_moves_ages_its_lists(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("5");
    stk_test_add_unit(input, "Base", "pmax=10 must_run=yes initial_hours=1");
    stk_test_add_unit(input, "Unit", "pmax=10 no_load_cost=1");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    g_autoptr(StkTabuList) list =
        stk_tabu_list_new(fixture.rules, STK_TABU_ROW, 2, STK_ASPIRE_TO_ENTRY);
    StkTabuStep step = {.neighbourhood = {.propose = stk_propose_delay}, .n_neighbours = 5};
    const char *const expected[] = {"# #", "# .", "# .", "# #"};
    for (gsize i = 0; i < G_N_ELEMENTS(expected); i++) {
        stk_tabu_iterate(list, fixture.solution, fixture.work, &step, TRUE);
        assert_rows(fixture.solution, expected[i]);
    }
}

/* The chain has a deviation of 1, so equation 3.3 cools by far more than the added limit of 10%,
 * and equation 3.4 holds at once. */
static void test_published_cooling_has_no_safeguards(void)
{
    StkChain chain = {0};
    stk_chain_add(&chain, 2, TRUE, 10001);
    stk_chain_add(&chain, -2, TRUE, 9999);
    StkCooling added = {.distance = 0.3, .tolerance = 1e-5, .temperature = 100};
    StkCooling published = added;
    published.as_published = TRUE;
    g_assert_true(stk_cooling_cool(&added, &chain, 9999));
    g_assert_cmpfloat_with_epsilon(added.temperature, 90, 1e-9);
    g_assert_false(stk_cooling_cool(&published, &chain, 9999));
    g_assert_cmpfloat_with_epsilon(published.temperature, 100 / (1 + 100 * log(1.3) / 3), 1e-9);
}

/* Costs of 100, 200 and 400 have fitnesses of 12, 6 and 3 in 1200. With c = 2, a = 7/9 and
 * b = 14/9, which scales them to 98, 56 and 35 ninths. */
static void scale_three_members(StkHeuristic *heuristic, gconstpointer unused)
{
    g_autoptr(StkPopulation) population = stk_population_new(heuristic, 3, heuristic->blank);
    set_rows(population->members[0], heuristic->work, ". # .");
    set_rows(population->members[1], heuristic->work, ". . #");
    set_rows(population->members[2], heuristic->work, "# . .");
    stk_population_rank(population, 0);
    stk_population_scale_as_published(population, 2);
    const double sums[] = {98, 98 + 56, 98 + 56 + 35};
    for (int i = 0; i < 3; i++)
        g_assert_cmpfloat_with_epsilon(population->wheel[i] * 1200 * 9, sums[i], 1e-9);
}

static void test_fitness_is_scaled_linearly(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("10");
    stk_test_add_unit(input, "A", "pmax=10 linear_cost=10");
    stk_test_add_unit(input, "B", "pmax=10 linear_cost=20");
    stk_test_add_unit(input, "C", "pmax=10 linear_cost=40");
    run_as_method(input, scale_three_members);
    g_assert_cmpfloat(stk_published_fitness(-300, -500), ==, 300);
    g_assert_cmpfloat(stk_published_fitness(20, -500), ==, 0);
}

/* Hour 2 has the greatest surplus, and there C is the less loaded of two units at their minimum.
 * It stops although its restart costs more than that saves. */
static void test_second_mutation_stops_one_unit(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("150 100 150");
    stk_test_add_unit(input, "A", "pmax=200 linear_cost=10");
    stk_test_add_unit(input, "B", "pmin=20 pmax=50 linear_cost=30");
    stk_test_add_unit(input, "C", "pmin=10 pmax=50 linear_cost=20 hot_start_cost=500");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    set_rows(fixture.solution, fixture.work, "### ### ###");
    double before = fixture.solution->score;
    stk_mutate_by_stopping(fixture.solution, fixture.work);
    assert_rows(fixture.solution, "### ### #.#");
    g_assert_cmpfloat_with_epsilon(fixture.solution->score - before, 500 - 100, 1e-9);
}

static void test_repair_commits_any_unit(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("10");
    stk_test_add_unit(input, "Cheap", "pmax=10 linear_cost=1");
    stk_test_add_unit(input, "Dear", "pmax=10 linear_cost=100");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    int n_dear = 0;
    for (int round = 0; round < 400; round++) {
        set_rows(fixture.solution, fixture.work, ". .");
        g_assert_true(stk_repair_at_random(fixture.solution, fixture.work));
        g_assert_cmpint(fixture.solution->on[0] + fixture.solution->on[1], ==, 1);
        n_dear += fixture.solution->on[1];
    }
    g_assert_cmpint(ABS(n_dear - 200), <, 40);
}

static void test_one_opt_and_two_opt(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50 50");
    stk_test_add_unit(input, "A", "pmin=40 pmax=100 linear_cost=10");
    stk_test_add_unit(input, "B", "pmin=40 pmax=100 linear_cost=20");
    stk_test_add_unit(input, "Idle", "pmax=10 linear_cost=90 no_load_cost=5 min_up=2");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    set_rows(fixture.solution, fixture.work, "###. ...# ###.");

    g_assert_true(stk_one_opt(fixture.solution, fixture.work));
    assert_rows(fixture.solution, "###. ...# .##.");
    /* Any further flip breaks the balance or the minimum up time. */
    g_assert_false(stk_one_opt(fixture.solution, fixture.work));
    g_assert_true(stk_two_opt(fixture.solution, fixture.work));
    assert_rows(fixture.solution, "#### .... .##.");
    g_assert_true(stk_two_opt(fixture.solution, fixture.work));
    assert_rows(fixture.solution, "#### .... ....");
    g_assert_false(stk_two_opt(fixture.solution, fixture.work));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/mantawy/neighbours", test_neighbours_are_those_of_the_thesis);
    g_test_add_func("/methods/mantawy/tabu-entries", test_five_kinds_of_tabu_entry);
    g_test_add_func("/methods/mantawy/tenure-and-aspiration", test_tabu_tenure_and_aspiration);
    g_test_add_func("/methods/mantawy/ageing", test_a_search_without_moves_ages_its_lists);
    g_test_add_func("/methods/mantawy/cooling", test_published_cooling_has_no_safeguards);
    g_test_add_func("/methods/mantawy/scaling", test_fitness_is_scaled_linearly);
    g_test_add_func("/methods/mantawy/second-mutation", test_second_mutation_stops_one_unit);
    g_test_add_func("/methods/mantawy/repair", test_repair_commits_any_unit);
    g_test_add_func("/methods/memetic/one-opt-and-two-opt", test_one_opt_and_two_opt);
    return g_test_run();
}
