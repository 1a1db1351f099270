/* The unit programmes and the bound that is made of them. */
#include "solver/auto/tree.h"
#include "solver/milp/milp.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

/* The rules that the programme of one unit keeps exactly. */
#define PLAN_RULES                                                                                 \
    (STK_TEST_ALL_RULES &                                                                          \
     ~(STK_TEST_ZONES | STK_TEST_ENERGY | STK_TEST_SWITCHES | STK_TEST_LINES |                     \
       STK_TEST_RENEWABLES | STK_TEST_MUST_SERVE | STK_TEST_TWINS))

#define UNIT_SYSTEM_RULES                                                                          \
    (STK_TEST_FUELS | STK_TEST_VARYING_COSTS | STK_TEST_NO_RESERVE | STK_TEST_PRODUCTS |           \
     STK_TEST_BY_TOSS)

static int n_seeds(int usual)
{
    return g_test_thorough() ? 30 * usual : usual;
}

/* A lone unit that sells any amount of power and reserve faces nothing but prices. */
static StkCase *price_taker(guint32 seed, int n_periods)
{
    StkCase *input = stk_test_random_mix(seed, 1, n_periods, PLAN_RULES);
    stk_test_set(input, "objective=profit max_starts_per_plant=");
    stk_test_set_series(input, STK_SERIES_DEMAND, "-");
    stk_test_set_series(input, STK_SERIES_LOSSES, "-");
    stk_test_set_series(input, STK_SERIES_RESERVE, "100000");
    if (seed % 2)
        stk_test_add_system(input, seed, UNIT_SYSTEM_RULES);
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    const StkUnit *unit = input->fleet->units->pdata[0];
    double cost = stk_unit_hourly_cost(unit, unit->pmax) / unit->pmax;
    for (int t = 0; t < n_periods; t++) {
        input->profile->series[STK_SERIES_PRICE][t] = cost * g_rand_double_range(rand, -0.5, 2.7);
        input->profile->series[STK_SERIES_RESERVE_PRICE][t] =
            cost * g_rand_double_range(rand, 0, 1.5);
    }
    return input;
}

static double loss_of_best_commitment(StkSearch *search, int n_periods)
{
    g_autofree guint8 *on = g_new0(guint8, n_periods);
    for (guint bits = 0; bits < 1U << n_periods; bits++) {
        for (int t = 0; t < n_periods; t++)
            on[t] = (bits >> t) & 1;
        stk_search_offer_commitment(search, on);
    }
    return stk_search_best_loss(search);
}

static void test_plan_is_exact(void)
{
    int ramped = 0;
    for (int seed = 0; seed < n_seeds(120); seed++) {
        g_autoptr(StkCase) input = price_taker(seed, 7);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        for (int k = 0; k < problem->n_products * problem->n_periods; k++)
            problem->products[k / problem->n_periods].requirement[k % problem->n_periods] = 100000;
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
        double least = loss_of_best_commitment(search, problem->n_periods);

        g_autoptr(StkLagrangian) lagrangian = stk_lagrangian_new(stk_search_system(search));
        g_autoptr(StkPlanner) planner = stk_planner_new(problem);
        g_autofree double *multipliers = g_new0(double, lagrangian->at.count);
        for (int t = 0; t < problem->n_periods; t++) {
            double reserve = multipliers[lagrangian->at.reach + t] =
                MAX(problem->reserve_income[t], 0);
            multipliers[lagrangian->at.power + t] = problem->price[t] - reserve;
        }
        stk_offer_multipliers(lagrangian, multipliers, 0, planner);
        stk_planner_end_offers(planner, lagrangian->units);
        g_autoptr(StkPlans) plans = stk_plans_new(problem);
        double value =
            stk_plan_unit(planner, lagrangian->units, 0, STK_PLAN_EXACT, stk_plan_in(plans, 0));
        g_assert_cmpint(isinf(value), ==, isinf(least));
        if (isinf(least))
            continue;
        ramped += lagrangian->has_ramps;
        g_assert_cmpfloat_with_epsilon(value * problem->step, least, 1e-2);
        g_assert_cmpfloat_with_epsilon(stk_plan_value(planner, lagrangian->units, 0), value, 1e-6);
        g_autoptr(StkSchedule) plan = stk_schedule_for(problem);
        stk_plans_write(plans, problem, plan);
        g_assert_cmpfloat_with_epsilon(stk_search_offer(search, plan), least, 1e-2);
    }
    g_assert_cmpint(ramped, >, n_seeds(120) / 10);
}

/* By how much a schedule keeps a cut that has no last resorts. */
static double margin_of_cut(const StkLagrangian *lagrangian, const StkCut *cut,
                            const StkSchedule *schedule)
{
    const StkSystem *system = lagrangian->system;
    int t = cut->period;
    double sum = 0;
    for (int i = 0; i < system->problem->n_units; i++) {
        gsize first = (gsize)i * schedule->n_periods;
        StkPlan plan = {.on = schedule->on + first, .power = schedule->power + first};
        sum += stk_cut_amount(cut, &lagrangian->units[i], plan, schedule->n_periods);
    }
    for (int p = 0; p < system->problem->n_products; p++) {
        if (!stk_knapsack_has(cut->knapsack, p))
            continue;
        const StkCouplingRow *row = &system->rows[stk_requirement_row(system, p, t)];
        sum += cut->scale *
               MAX(row->low - stk_system_sum(system, schedule, row->coupling, t, t + 1), 0);
    }
    return sum - cut->need;
}

typedef struct {
    int raised_by_cuts, raised_by_tree, product_cuts, cuts_from_minimum;
} CutCounts;

/* The solver hides a bound that passes its schedule, so the ascent's own is checked here. */
static void check_bound_with_cuts(const StkCase *input, int seed, CutCounts *counts)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->gap = 1e-6;
    g_autoptr(StkSearch) exact = stk_search_new(problem, options, NULL, NULL);
    stk_milp_improve(exact, &(StkMilpTask){0});
    double least = stk_search_best_loss(exact);
    g_autoptr(StkSchedule) best = stk_search_copy_best(exact);

    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_autoptr(StkDecomposition) decomposition =
        stk_decomposition_new(search, stk_random_seeded(seed, 0));
    StkAscent ascent = {
        .steps = 200, .first_size = 0.04, .last_size = 0.001, .effort = STK_PLAN_NEARBY};
    stk_decomposition_ascend(decomposition, ascent);
    double plain = decomposition->subgradient->bound;
    ascent.steps = 300;
    ascent.adds_cuts = TRUE;
    stk_decomposition_ascend(decomposition, ascent);
    double bound = decomposition->subgradient->bound;
    g_assert_cmpfloat(bound, <=, least + 1e-3);
    counts->raised_by_cuts += isfinite(least) && bound - plain > (least - plain) / 2 + 1;

    const GArray *cuts = decomposition->subgradient->relaxation->cuts->list;
    for (guint k = 0; best && k < cuts->len; k++) {
        const StkCut *cut = &g_array_index(cuts, StkCut, k);
        if (cut->resort_weight == 0)
            g_assert_cmpfloat(margin_of_cut(decomposition->lagrangian, cut, best), >=, -1e-6);
        counts->product_cuts += cut->knapsack.products != 0;
        counts->cuts_from_minimum += cut->knapsack.from_minimum;
    }

    g_autoptr(StkTree) tree = stk_tree_new(decomposition, stk_random_seeded(seed, 1));
    stk_tree_follow_root(tree);
    for (int k = 0; k < 3 && !stk_search_should_stop(search); k++)
        stk_tree_grow(tree, search, STK_FEW_NODES);
    g_assert_cmpfloat(stk_search_bound(search), <=, least + 1e-3);
    counts->raised_by_tree += stk_search_bound(search) - bound > (least - bound) / 2 + 1;
}

static void test_bound_with_cuts_is_true(void)
{
    CutCounts counts = {0};
    for (int seed = 0; seed < n_seeds(40); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 4, 6, STK_TEST_ALL_RULES);
        if (seed % 2)
            stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
        check_bound_with_cuts(input, seed, &counts);
    }
    g_assert_cmpint(counts.raised_by_cuts, >, n_seeds(40) / 10);
    g_assert_cmpint(counts.raised_by_tree, >, n_seeds(40) / 20);
}

static void test_cuts_on_products_are_true(void)
{
    static const guint others[] = {0, STK_TEST_UNSERVED, STK_TEST_NO_RESERVE, STK_TEST_STORAGE};
    CutCounts counts = {0};
    for (int seed = 0; seed < n_seeds(24); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 4, STK_TEST_COST_RULES);
        stk_test_add_system(input, seed, STK_TEST_PRODUCTS | others[seed % G_N_ELEMENTS(others)]);
        check_bound_with_cuts(input, seed, &counts);
    }
    g_assert_cmpint(counts.product_cuts, >, n_seeds(24) / 2);
}

/* Free wind keeps the units at their minimum, where their ramps cap the reserve. */
static void test_cuts_from_the_minimum_are_true(void)
{
    CutCounts counts = {0};
    for (int seed = 0; seed < n_seeds(16); seed++) {
        g_autoptr(StkCase) input =
            stk_test_random_case(seed, 5, 5,
                                 STK_TEST_RESERVE | STK_TEST_RAMPS | STK_TEST_RAMP_RESERVE |
                                     (seed % 2 ? STK_TEST_START_STOP_LIMITS | STK_TEST_AVAILABILITY
                                               : STK_TEST_MIN_TIMES));
        stk_test_add_renewable(input, "Wind", NULL, "10000", NULL);
        check_bound_with_cuts(input, seed, &counts);
    }
    g_assert_cmpint(counts.cuts_from_minimum, >, n_seeds(16) / 4);
}

/* With every unit on, nothing but the resources' choices keeps the bound from the optimum. */
static void test_bound_is_tight_if_convex(void)
{
    int n_solved = 0;
    int n_tight = 0;
    for (int seed = 0; seed < n_seeds(30); seed++) {
        g_autoptr(StkCase) input =
            stk_test_random_mix(seed, 3, 8,
                                STK_TEST_RESERVE | STK_TEST_RENEWABLES | STK_TEST_SHORT_STEPS |
                                    STK_TEST_PROFIT | STK_TEST_MUST_SERVE);
        stk_test_add_system(input, seed,
                            (STK_TEST_WHOLE_SYSTEM & ~STK_TEST_LEAST_POWERS) | STK_TEST_BY_TOSS);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autofree guint8 *on = g_new(guint8, (gsize)problem->n_units * problem->n_periods);
        for (int cell = 0; cell < problem->n_units * problem->n_periods; cell++)
            on[cell] = problem->units[cell / problem->n_periods].forced[cell % problem->n_periods] =
                STK_FORCED_ON;
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        options->gap = 1e-3;
        g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
        if (isinf(stk_search_offer_commitment(search, on)))
            continue;
        g_autoptr(StkDecomposition) decomposition =
            stk_decomposition_new(search, stk_random_seeded(seed, 0));
        stk_decomposition_ascend(
            decomposition, (StkAscent){.steps = 600, .first_size = 0.04, .last_size = 0.0002});
        n_solved++;
        n_tight += stk_search_should_stop(search);
    }
    g_assert_cmpint(n_solved, >, n_seeds(30) / 3);
    g_assert_cmpint(n_tight, >=, n_solved * 9 / 10);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/multipliers/plan-is-exact", test_plan_is_exact);
    g_test_add_func("/multipliers/bound-with-cuts-is-true", test_bound_with_cuts_is_true);
    g_test_add_func("/multipliers/cuts-on-products-are-true", test_cuts_on_products_are_true);
    g_test_add_func("/multipliers/cuts-from-the-minimum-are-true",
                    test_cuts_from_the_minimum_are_true);
    g_test_add_func("/multipliers/bound-is-tight-if-convex", test_bound_is_tight_if_convex);
    return g_test_run();
}
