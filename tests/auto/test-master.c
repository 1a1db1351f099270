/* The master programme, its simplex method, and the bundle method that is made of them. */
#include "solver/auto/master/bundle.h"
#include "solver/auto/master/simplex.h"
#include "solver/auto/tree.h"
#include "solver/linear/engine.h"
#include "solver/milp/milp.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"
#include "support/seeds.h"

#include <math.h>

#define N_ROWS 9
#define N_COLUMNS 30
#define ROW_PRICE 5

static int n_seeds(int usual)
{
    return g_test_thorough() ? 30 * usual : (int)stk_test_n_seeds(usual);
}

typedef struct {
    StkSimplexColumn columns[N_COLUMNS];
    double entries[N_COLUMNS][N_ROWS];
    double needs[N_ROWS];
} DenseProgramme;

/* Small whole numbers make many ties. The last half of the columns come after the first solve. */
static DenseProgramme random_programme(guint32 seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    DenseProgramme self;
    for (int c = 0; c < N_COLUMNS; c++) {
        double lower = c < N_COLUMNS / 2 ? g_rand_int_range(rand, -1, 2) : 0;
        self.columns[c] = (StkSimplexColumn){g_rand_double_range(rand, -1, 3), lower,
                                             lower + g_rand_int_range(rand, 0, 4),
                                             c < N_COLUMNS / 2 ? g_rand_int_range(rand, 0, 3) : 0};
        for (int i = 0; i < N_ROWS; i++)
            self.entries[c][i] = g_rand_boolean(rand) ? g_rand_int_range(rand, -2, 3) : 0;
    }
    for (int i = 0; i < N_ROWS; i++)
        self.needs[i] = g_rand_int_range(rand, -6, 7);
    return self;
}

static gboolean never(gpointer data)
{
    return FALSE;
}

static double value_by_clp(const DenseProgramme *dense)
{
    g_autoptr(StkProgram) program = stk_program_new();
    StkLabel label = {.name = "x"};
    StkSum sums[N_COLUMNS];
    for (int c = 0; c < N_COLUMNS; c++) {
        StkSimplexColumn column = dense->columns[c];
        sums[c] =
            stk_program_add_column(program, STK_COLUMN_REAL, column.lower, column.upper, label);
        stk_program_add_cost(program, column.cost, sums[c]);
    }
    for (int i = 0; i < N_ROWS; i++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            StkSum miss = stk_program_add_column(program, STK_COLUMN_REAL, 0, 1000, label);
            stk_program_add_cost(program, ROW_PRICE, miss);
            stk_program_add_term(program, sign, miss);
        }
        for (int c = 0; c < N_COLUMNS; c++)
            stk_program_add_term(program, dense->entries[c][i], sums[c]);
        stk_program_end_row(program, dense->needs[i], dense->needs[i]);
    }
    StkBudget budget = {G_MAXINT64, G_MAXINT64, never, NULL};
    g_autoptr(StkEngine) engine = stk_engine_new(program, &budget);
    g_assert_cmpint(stk_engine_relax(engine), ==, STK_LP_OPTIMAL);
    return stk_engine_value(engine);
}

static void test_simplex_agrees_with_clp(void)
{
    for (int seed = 0; seed < n_seeds(200); seed++) {
        DenseProgramme dense = random_programme(seed);
        g_autoptr(StkSimplex) simplex = stk_simplex_new(N_ROWS, N_COLUMNS);
        for (int i = 0; i < N_ROWS; i++)
            stk_simplex_price_row(simplex, i, -ROW_PRICE, ROW_PRICE);
        for (int c = 0; c < N_COLUMNS; c++) {
            if (c == N_COLUMNS / 2) {
                stk_simplex_begin(simplex, dense.needs);
                g_assert_true(stk_simplex_solve(simplex, 1000));
            }
            stk_simplex_add_column(simplex, dense.columns[c], dense.entries[c]);
        }
        g_assert_true(stk_simplex_solve(simplex, 1000));
        g_assert_cmpfloat_with_epsilon(stk_simplex_objective(simplex), value_by_clp(&dense), 1e-6);
    }
}

/* A ramped unit keeps its zones in some plans and not in others. */
static StkCase *suitable_case(guint32 seed)
{
    StkCase *input =
        stk_test_random_mix(seed, 5, 6, STK_TEST_ALL_RULES & ~(STK_TEST_LINES | STK_TEST_ZONES));
    if (seed % 3)
        stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
    return input;
}

static const StkAscent ascent = {.steps = 200,
                                 .first_size = 0.04,
                                 .last_size = 0.001,
                                 .effort = STK_PLAN_NEARBY,
                                 .adds_cuts = TRUE};

/* At its duals, the master's value less what new plans would save is the dual function. That holds
 * only if it is the same Lagrangian, term by term. */
static void test_master_is_the_lagrangian(void)
{
    int n_compared = 0;
    for (int seed = 0; seed < n_seeds(90); seed++) {
        g_autoptr(StkCase) input = suitable_case(seed);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
        g_autoptr(StkDecomposition) whole = stk_decomposition_new(search, stk_random_seeded(1, 0));
        StkSubgradient *subgradient = whole->subgradient;
        stk_decomposition_ascend(whole, ascent);
        if (isinf(stk_subgradient_prove(subgradient, search)) || isinf(subgradient->bound))
            continue;
        g_autoptr(StkMaster) master =
            stk_master_new(subgradient->relaxation, subgradient->multipliers, NULL);
        for (int turn = 0; turn < 4; turn++, n_compared++) {
            double value = stk_master_solve(master, subgradient->multipliers);
            double proved = stk_subgradient_prove(subgradient, search) / problem->step;
            value -= stk_master_add_plans(master);
            double scale = whole->lagrangian->typical_price * whole->lagrangian->typical_size;
            g_assert_cmpfloat_with_epsilon(value, proved, 1e-4 * scale + 1e-6 * fabs(proved));
        }
    }
    g_assert_cmpint(n_compared, >, 2 * n_seeds(90));
}

static void test_exact_tree_proves_the_optimum(void)
{
    int n_open = 0;
    int n_closed = 0;
    for (int seed = 0; seed < n_seeds(40); seed++) {
        g_autoptr(StkCase) input = suitable_case(seed);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        options->gap = 1e-6;
        g_autoptr(StkSearch) exact = stk_search_new(problem, options, NULL, NULL);
        stk_milp_improve(exact, &(StkMilpTask){0});
        double least = stk_search_best_loss(exact);

        options->gap = 1e-4;
        g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
        g_autoptr(StkDecomposition) whole = stk_decomposition_new(search, stk_random_seeded(1, 0));
        stk_decomposition_ascend(whole, ascent);
        stk_decomposition_augment(whole, 1, 1.3);
        g_autoptr(StkTree) tree = stk_tree_new(whole, stk_random_seeded(seed, 1));
        if (!stk_tree_is_exact(tree) || stk_search_should_stop(search))
            continue;
        stk_tree_follow_root(tree);
        for (int k = 0; k < 30 && !stk_search_should_stop(search); k++)
            stk_tree_grow(tree, search, STK_FEW_NODES);
        g_assert_cmpfloat(stk_search_bound(search), <=, least + 1e-6 * fabs(least) + 1e-3);
        n_open += isfinite(least);
        n_closed += isfinite(least) && stk_search_should_stop(search);
    }
    g_assert_cmpint(n_closed, >, n_open * 3 / 4);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/master/simplex-agrees-with-clp", test_simplex_agrees_with_clp);
    g_test_add_func("/master/is-the-lagrangian", test_master_is_the_lagrangian);
    g_test_add_func("/master/exact-tree-proves-the-optimum", test_exact_tree_proves_the_optimum);
    return g_test_run();
}
