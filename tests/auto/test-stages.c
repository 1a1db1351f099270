/* The stages of a horizon, held against the whole's dual function and against exact solves. */
#include "model/parallel.h"
#include "solver/auto/forest.h"
#include "solver/auto/opening.h"
#include "solver/auto/resume.h"
#include "solver/milp/milp.h"
#include "solver/solve.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

#define N_PERIODS 10
#define ROUNDING 1e-6

static int n_seeds(int quick)
{
    return g_test_thorough() ? 30 * quick : quick;
}

typedef struct {
    StkProblem *problem;
    StkOptions *options;
    StkSearch *search;
    StkDecomposition *whole;
    GArray *borders;
} Opening;

static void opening_clear(Opening *self)
{
    g_array_unref(self->borders);
    stk_decomposition_free(self->whole);
    stk_search_free(self->search);
    stk_record_free(self->options);
    stk_problem_unref(self->problem);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Opening, opening_clear)

static Opening begin_input(const StkCase *input, guint32 seed, const StkRun *start)
{
    Opening self = {stk_test_problem(input), stk_record_new(&stk_options_type)};
    self.options->gap = 0;
    self.search =
        stk_search_new(self.problem, self.options, NULL, &(StkSolveHooks){.start = start});
    self.whole = stk_decomposition_new(self.search, stk_random_seeded(seed, 0));
    self.borders = g_array_new(FALSE, FALSE, sizeof(int));
    return self;
}

static Opening open_input(const StkCase *input, guint32 seed)
{
    Opening self = begin_input(input, seed, NULL);
    stk_open_cold(self.whole);
    stk_decomposition_ascend(self.whole, (StkAscent){100, 0.04, 0.001, STK_PLAN_NEARBY, TRUE});
    return self;
}

/* Its stages may be as short as one period, and so far shorter than a minimum time. */
static Opening open_case(guint32 seed, guint rules)
{
    static const guint systems[] = {0, STK_TEST_WHOLE_SYSTEM,
                                    STK_TEST_WHOLE_SYSTEM | STK_TEST_WHOLE_GRID};
    g_autoptr(StkCase) input = stk_test_random_mix(
        seed, 4, N_PERIODS, rules & ~(seed % 3 == 2 ? STK_TEST_PRICE_TAKER : 0));
    if (seed % 3 > 0)
        stk_test_add_system(input, seed, systems[seed % 3] | STK_TEST_BY_TOSS);
    Opening self = open_input(input, seed);
    StkRandom random = stk_random_seeded(seed, 3);
    for (int t = 1 + stk_random_below(&random, 6); t < N_PERIODS;
         t += 1 + stk_random_below(&random, 6))
        g_array_append_val(self.borders, t);
    return self;
}

static double prove_stages(const GPtrArray *stages)
{
    double sum = 0;
    for (guint k = 0; k < stages->len; k++) {
        const StkStage *stage = stages->pdata[k];
        sum += stk_subgradient_prove(stage->decomposition->subgradient, stage->search);
    }
    return sum;
}

static void test_nothing_is_lost_without_ramps(void)
{
    int n_compared = 0;
    for (int seed = 0; seed < n_seeds(60); seed++) {
        g_auto(Opening) opening = open_case(seed, STK_TEST_ALL_RULES & ~STK_TEST_RAMPS);
        if (!stk_search_has_schedule(opening.search) || opening.whole->lagrangian->has_ramps)
            continue;
        double whole = stk_subgradient_prove(opening.whole->subgradient, opening.search);
        g_autoptr(GPtrArray) stages = stk_stages_new(opening.whole, opening.borders);
        g_assert_cmpfloat_with_epsilon(prove_stages(stages), whole, ROUNDING * fabs(whole) + 0.01);
        n_compared++;
    }
    g_assert_cmpint(n_compared, >, n_seeds(60) / 3);
}

/* Other prices lead the units through states that were far from their best plans. */
static void test_no_state_is_shut_out(void)
{
    int n_lower = 0;
    for (int seed = 0; seed < n_seeds(60); seed++) {
        g_auto(Opening) opening = open_case(seed, STK_TEST_ALL_RULES);
        if (!stk_search_has_schedule(opening.search))
            continue;
        StkSubgradient *whole = opening.whole->subgradient;
        /* A stage may lack a cut, and at other prices it could gain by that. */
        g_array_set_size(whole->relaxation->cuts->list, 0);
        stk_subgradient_prove(whole, opening.search);
        g_autoptr(GPtrArray) stages = stk_stages_new(opening.whole, opening.borders);
        StkRandom random = stk_random_seeded(seed, 4);
        for (int trial = 0; trial < 8; trial++) {
            for (guint k = 0; k < stages->len; k++) {
                const StkStage *stage = stages->pdata[k];
                for (int t = 0; t < stage->problem.n_periods; t++)
                    whole->multipliers[stage->first + t] =
                        stage->decomposition->subgradient->multipliers[t] =
                            opening.whole->lagrangian->typical_price *
                            (stk_random_below(&random, 9) - 3);
            }
            double most = stk_subgradient_prove(whole, opening.search);
            double sum = prove_stages(stages);
            g_assert_cmpfloat(sum, <=, most + ROUNDING * fabs(most) + 0.01);
            n_lower += sum < most - 1;
        }
    }
    g_assert_cmpint(n_lower, >, n_seeds(60));
}

static void test_forest_proves_a_true_bound(void)
{
    int n_raised = 0;
    for (int seed = 0; seed < n_seeds(24); seed++) {
        g_auto(Opening) opening = open_case(seed, STK_TEST_ALL_RULES);
        if (!stk_search_has_schedule(opening.search))
            continue;
        g_autoptr(StkSearch) exact = stk_search_new_branch(opening.search, opening.problem, 1e-6);
        stk_milp_improve(exact, &(StkMilpTask){0});
        double least = stk_search_best_loss(exact);
        g_autoptr(StkForest) forest = stk_forest_new(opening.whole);
        g_assert_true(stk_forest_lay_out(forest, opening.borders));
        double sum = 0;
        for (int k = 0; k < stk_forest_count_plots(forest); k++) {
            StkTree *tree = stk_forest_plot(forest, k).tree;
            StkSearch *search = stk_tree_root(tree)->search;
            stk_tree_follow_root(tree);
            for (int growth = 0; growth < 4; growth++)
                stk_tree_grow(tree, search, STK_FEW_NODES);
            sum += stk_search_bound(search);
        }
        g_assert_cmpfloat(sum, <=, least + ROUNDING * fabs(least) + 0.01);
        double root = opening.whole->subgradient->bound;
        n_raised += sum - root > (least - root) / 10 + 1;
    }
    g_assert_cmpint(n_raised, >, n_seeds(24) / 8);
}

static StkCase *long_case(void)
{
    StkCase *input = stk_test_random_case(
        1, 6, 84, STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS);
    stk_test_add_grid(input, 1, 3, STK_TEST_OVERLOADS);
    return input;
}

static StkRun *grow_forest(const StkCase *input, int n_threads)
{
    g_autoptr(StkWorkers) workers = stk_workers_new(n_threads);
    g_auto(Opening) opening = open_input(input, 1);
    g_autoptr(StkForest) forest = stk_forest_new(opening.whole);
    g_assert_true(stk_forest_is_staged(forest));
    stk_forest_grow(forest, 1);
    g_assert_cmpfloat(stk_search_bound(opening.search), >, opening.whole->subgradient->bound + 1);
    stk_resume_save(opening.whole, forest, FALSE);
    return stk_run_new(opening.problem, opening.options, stk_search_make_result(opening.search), 0,
                       "", NULL);
}

/* Its repairs are made while its trees grow. */
static StkResult *mend(const StkCase *input, const StkRun *start, int n_threads)
{
    g_autoptr(StkWorkers) workers = stk_workers_new(n_threads);
    g_auto(Opening) opening = begin_input(input, 1, start);
    g_autoptr(StkForest) forest = stk_forest_new(opening.whole);
    g_assert_true(stk_open_search(opening.whole, forest));
    g_assert_cmpfloat(stk_search_bound(opening.search), >, opening.whole->subgradient->bound + 1);
    return stk_search_make_result(opening.search);
}

static void test_one_answer_on_any_threads(void)
{
    g_autoptr(StkCase) input = long_case();
    g_autoptr(StkRun) alone = grow_forest(input, 1);
    g_autoptr(StkRun) shared = grow_forest(input, 3);
    g_assert_cmpfloat(shared->result->bound, ==, alone->result->bound);

    int idle = 0;
    while (alone->result->schedule->on[idle * alone->problem->n_periods + 20])
        idle++;
    stk_test_add_availability(input, alone->problem->units[idle].name,
                              "from=20 to=22 status=must_run");
    g_autoptr(StkResult) mended_alone = mend(input, alone, 1);
    g_autoptr(StkResult) mended_shared = mend(input, alone, 3);
    g_assert_cmpfloat(mended_alone->value, >, mended_alone->bound);
    g_assert_cmpfloat(mended_shared->value, ==, mended_alone->value);
    g_assert_cmpfloat(mended_shared->bound, ==, mended_alone->bound);
}

static void test_spoilt_tree_is_dropped(void)
{
    g_autoptr(StkCase) input = long_case();
    g_auto(Opening) opening = open_input(input, 1);
    g_autoptr(StkTree) tree = stk_tree_new(opening.whole, stk_random_seeded(1, 1));
    stk_tree_follow_root(tree);
    for (int growth = 0; growth < 6; growth++)
        stk_tree_grow(tree, opening.search, STK_FEW_NODES);
    g_autoptr(GArray) leaves = stk_tree_list_leaves(tree);
    double gain = stk_tree_gain(tree);
    g_assert_cmpfloat(gain, >, 1);

    g_autoptr(StkTree) kept = stk_tree_new(opening.whole, stk_random_seeded(1, 1));
    g_assert_true(stk_tree_replant(kept, leaves, gain));
    g_assert_cmpfloat(stk_tree_gain(kept), >, gain / 2);
    g_autoptr(StkTree) dropped = stk_tree_new(opening.whole, stk_random_seeded(1, 1));
    g_assert_false(stk_tree_replant(dropped, leaves, 1000 * gain));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/stages/nothing-is-lost-without-ramps", test_nothing_is_lost_without_ramps);
    g_test_add_func("/stages/no-state-is-shut-out", test_no_state_is_shut_out);
    g_test_add_func("/stages/forest-proves-a-true-bound", test_forest_proves_a_true_bound);
    g_test_add_func("/stages/one-answer-on-any-threads", test_one_answer_on_any_threads);
    g_test_add_func("/stages/spoilt-tree-is-dropped", test_spoilt_tree_is_dropped);
    return g_test_run();
}
