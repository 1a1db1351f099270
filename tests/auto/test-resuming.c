/* Solves that begin from an earlier run, held against exact solves of the changed case. */
#include "io/project/project-xml.h"
#include "solver/auto/opening.h"
#include "solver/auto/restriction.h"
#include "solver/auto/resume.h"
#include "solver/solve.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

static StkRun *solve(const StkCase *input, const char *fields, const StkRun *start)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_test_set_fields(options, fields);
    g_autoptr(GError) error = NULL;
    StkRun *run = stk_solve(input, options,
                            &(StkSolveHooks){.start = start, .without_reasons = TRUE}, &error);
    g_assert_no_error(error);
    return run;
}

static gboolean restricts(const StkCase *after, const StkCase *before)
{
    g_autoptr(StkProblem) later = stk_problem_new(after, NULL);
    g_autoptr(StkProblem) earlier = stk_problem_new(before, NULL);
    return stk_problem_restricts(later, earlier);
}

/* Old begins on, too briefly to stop before period 3, and too high to stop at once. */
static StkCase *three_units(void)
{
    StkCase *input = stk_test_case_new("100 100 100 100");
    stk_test_add_unit(input, "Old", "pmin=20 pmax=150 linear_cost=50 min_up=3 initial_hours=1");
    stk_test_add_unit(input, "High",
                      "pmin=20 pmax=140 linear_cost=40 shutdown_limit=30 initial_hours=9 "
                      "initial_power=60");
    stk_test_add_unit(input, "Cheap", "pmax=200 linear_cost=10");
    return input;
}

static void test_what_restricts(void)
{
    static const struct {
        const char *unit, *row;
        gboolean restricts;
    } changes[] = {
        {"Cheap", "from=1 to=2 status=outage", TRUE},
        {"Old", "from=3 to=4 status=must_run", TRUE},
        {"Cheap", "from=2 to=2 status=derated pmax=90", TRUE},
        {"Cheap", "from=2 to=2 status=derated pmax=210", FALSE},
        {"Old", "from=2 to=2 status=derated pmin=10", FALSE},
        {"Old", "from=2 to=4 status=outage", FALSE},
        {"Old", "from=3 to=4 status=outage", TRUE},
        {"High", "from=1 to=4 status=outage", FALSE},
        {"High", "from=2 to=4 status=outage", TRUE},
    };
    g_autoptr(StkCase) before = three_units();
    for (gsize k = 0; k < G_N_ELEMENTS(changes); k++) {
        g_autoptr(StkCase) after = stk_case_copy(before);
        stk_test_add_availability(after, changes[k].unit, changes[k].row);
        g_assert_cmpint(restricts(after, before), ==, changes[k].restricts);
        if (changes[k].restricts)
            g_assert_false(restricts(before, after));
    }
}

static void test_what_else_relaxes(void)
{
    g_autoptr(StkCase) before = three_units();
    g_autoptr(StkCase) lighter = stk_case_copy(before);
    lighter->profile->series[STK_SERIES_DEMAND][1] = 99;
    g_assert_false(restricts(lighter, before));

    stk_test_add_availability(before, "Old", "from=4 to=4 status=must_run");
    g_autoptr(StkCase) overruled = stk_case_copy(before);
    stk_test_add_availability(overruled, "Old", "from=4 to=4 status=outage");
    g_assert_false(restricts(overruled, before));

    before->profile->settings->reserve_largest_unit = TRUE;
    g_autoptr(StkCase) without_largest = stk_case_copy(before);
    stk_test_add_availability(without_largest, "Cheap", "from=3 to=3 status=outage");
    g_assert_false(restricts(without_largest, before));
}

static void test_outage_that_saves_money(void)
{
    g_autoptr(StkCase) input = three_units();
    g_autoptr(StkRun) before = solve(input, "gap=0", NULL);
    g_assert_cmpfloat_with_epsilon(before->result->bound, 4000 + 2 * 20 * 40 + 20 * 30, 1e-3);
    stk_test_add_availability(input, "Old", "from=1 to=4 status=outage");
    g_autoptr(StkRun) after = solve(input, "gap=0", before);
    g_assert_cmpfloat_with_epsilon(after->result->value, 4000 + 20 * 30, 1e-3);
    g_assert_cmpfloat_with_epsilon(after->result->bound, 4000 + 20 * 30, 1e-3);
}

/* Adds or lifts an outage or a pin, of a unit or now and then of a store. */
static void change_availability(StkCase *input, GRand *rand)
{
    GPtrArray *rows = input->profile->availability;
    if (rows->len > 0 && g_rand_int_range(rand, 0, 4) == 0) {
        g_ptr_array_remove_index(rows, g_rand_int_range(rand, 0, (gint32)rows->len));
        return;
    }
    gboolean of_store = input->fleet->storage->len > 0 && g_rand_int_range(rand, 0, 6) == 0;
    const GPtrArray *table = of_store ? input->fleet->storage : input->fleet->units;
    const char *name = stk_record_name(table->pdata[g_rand_int_range(rand, 0, (gint32)table->len)]);
    int from = g_rand_boolean(rand) ? 1 : g_rand_int_range(rand, 1, input->profile->n_periods + 1);
    int to = from + g_rand_int_range(rand, 0, 3);
    stk_profile_add_availability(input->profile, name, from, MIN(to, input->profile->n_periods),
                                 of_store || g_rand_boolean(rand) ? STK_STATUS_OUTAGE
                                                                  : STK_STATUS_MUST_RUN);
}

static double loss_of(const StkRun *run, double value)
{
    return run->problem->for_profit ? -value : value;
}

typedef struct {
    int restrictions, savings;
} Tally;

/* The earlier solve is nearly exact, so a bound that is wrongly kept shows as soon as a change
 * saves anything. The later one has a wide gap, at which such a bound would end it. */
static void check_change(const StkRun *before, GRand *rand, Tally *tally)
{
    g_autoptr(StkCase) input = stk_case_copy(before->problem->input);
    change_availability(input, rand);
    g_autoptr(StkProblem) problem = stk_problem_new(input, NULL);
    if (!problem)
        return;
    g_autoptr(StkRun) exact = solve(input, "gap=0 method=milp threads=1", NULL);
    g_autoptr(StkRun) resumed = solve(input, "gap=0.01 threads=1", before);
    g_assert_cmpint(stk_run_is_valid(resumed), ==, stk_run_is_valid(exact));
    if (!stk_run_is_valid(exact))
        return;
    double least = loss_of(exact, exact->result->value);
    double rounding = 0.01 + 1e-6 * fabs(least);
    gboolean saves = least + rounding < loss_of(before, before->result->bound);
    gboolean is_restriction = stk_problem_restricts(problem, before->problem);
    g_assert_false(saves && is_restriction);
    g_assert_cmpfloat(loss_of(resumed, resumed->result->bound), <=, least + rounding);
    if (is_restriction)
        g_assert_cmpfloat(loss_of(resumed, resumed->result->bound), >=,
                          loss_of(before, before->result->bound) - rounding);
    tally->restrictions += is_restriction;
    tally->savings += saves;
}

static void test_kept_bound_is_true(void)
{
    Tally tally = {0};
    for (guint32 seed = 0; seed < (g_test_thorough() ? 200 : 14); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 4, 6, STK_TEST_ALL_RULES);
        if (seed % 2)
            stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
        input->profile->settings->reserve_largest_unit |= seed % 7 == 0;
        g_autoptr(StkRun) before = solve(input, "gap=0.0001 threads=1", NULL);
        for (int k = 0; k < 3 && stk_run_is_valid(before); k++)
            check_change(before, rand, &tally);
    }
    g_test_message("%d restrictions, %d savings", tally.restrictions, tally.savings);
    g_assert_cmpint(tally.restrictions, >=, 10);
    g_assert_cmpint(tally.savings, >=, 1);
}

static void test_last_run_is_kept_with_its_multipliers(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(3, 10, 12, STK_TEST_RESERVE);
    g_autoptr(StkRun) run = solve(input, "gap=0.01", NULL);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    stk_project_add_run(project, run, "First");
    stk_project_add_run(project, run, "Last");
    g_autoptr(GBytes) xml = stk_project_to_xml(project);
    g_autoptr(StkProject) read = stk_project_from_xml(xml, "test", NULL, NULL, NULL);
    const GArray *saved = run->result->restart;
    const GArray *last = ((StkKeptRun *)read->runs->pdata[1])->run->result->restart;
    g_assert_null(((StkKeptRun *)read->runs->pdata[0])->run->result->restart);
    g_assert_cmpmem(last->data, last->len * sizeof(double), saved->data,
                    saved->len * sizeof(double));
}

/* A file may hold any numbers in their place. The demand changes, so that no bound is kept. */
static void test_any_multipliers_give_a_true_bound(void)
{
    static const double strange[] = {-1, 0, 0.5, 3, -400, 1e5, 1e300, NAN};
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    g_autoptr(StkCase) input = stk_test_random_case(
        2, 6, 8, STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS | STK_TEST_RAMPS);
    g_autoptr(StkRun) before = solve(input, "gap=0.0001 threads=1", NULL);
    input->profile->series[STK_SERIES_DEMAND][3] *= 0.98;
    g_autoptr(StkRun) exact = solve(input, "gap=0 method=milp", NULL);
    GArray *restart = before->result->restart;
    for (int k = 0; k < (g_test_thorough() ? 2000 : 60); k++) {
        double *number =
            &g_array_index(restart, double, g_rand_int_range(rand, 0, (gint32)restart->len));
        double sound = *number;
        *number = strange[k % G_N_ELEMENTS(strange)];
        g_autoptr(StkRun) resumed = solve(input, "gap=0.01 threads=1", before);
        g_assert_true(stk_run_is_valid(resumed));
        g_assert_cmpfloat(resumed->result->bound, <=, exact->result->value + 0.01);
        *number = sound;
    }
}

typedef struct {
    StkProblem *problem;
    StkOptions *options;
    StkSearch *search;
    StkDecomposition *whole;
    StkForest *forest;
} Planting;

static Planting plant(const StkCase *input, const StkRun *start)
{
    Planting self = {stk_problem_new(input, NULL), stk_record_new(&stk_options_type)};
    self.options->gap = 0;
    self.search =
        stk_search_new(self.problem, self.options, NULL, &(StkSolveHooks){.start = start});
    self.whole = stk_decomposition_new(self.search, stk_random_seeded(1, 0));
    self.forest = stk_forest_new(self.whole);
    return self;
}

static void clear_planting(Planting *self)
{
    stk_forest_free(self->forest);
    stk_decomposition_free(self->whole);
    stk_search_free(self->search);
    stk_record_free(self->options);
    stk_problem_unref(self->problem);
}

/* With a `border` above 0 there are two stages. */
static StkRun *grow_a_little(const StkCase *input, int border, int *n_leaves)
{
    Planting first = plant(input, NULL);
    stk_open_cold(first.whole);
    g_autoptr(GArray) borders = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_vals(borders, &border, border > 0);
    gboolean grows =
        stk_search_has_schedule(first.search) && stk_forest_lay_out(first.forest, borders);
    for (int k = 0; grows && k < stk_forest_count_plots(first.forest); k++) {
        StkTree *tree = stk_forest_plot(first.forest, k).tree;
        stk_tree_follow_root(tree);
        for (int growth = 0; growth < 3; growth++)
            stk_tree_grow(tree, stk_tree_root(tree)->search, STK_FEW_NODES);
        g_autoptr(GArray) leaves = stk_tree_list_leaves(tree);
        *n_leaves += (int)leaves->len;
    }
    stk_resume_save(first.whole, first.forest, FALSE);
    StkRun *run = stk_run_new(first.problem, first.options, stk_search_make_result(first.search), 0,
                              "", NULL);
    clear_planting(&first);
    return run;
}

/* On a grid no master solves the nodes, so that even a small case keeps the leaves of its whole
 * tree. The demand falls, which would make the old bounds false. */
static void check_leaves_give_a_true_bound(int border, gboolean on_grid)
{
    int n_raised = 0;
    for (guint32 seed = 0; seed < (g_test_thorough() ? 200 : 10); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        g_autoptr(StkCase) input = stk_test_random_case(
            seed, 5, 8, STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS);
        if (on_grid)
            stk_test_add_grid(input, seed, 3, STK_TEST_OVERLOADS);
        else
            stk_test_add_system(input, seed, STK_TEST_STORAGE | STK_TEST_LEAST_POWERS);
        int n_leaves = 0;
        g_autoptr(StkRun) before = grow_a_little(input, border, &n_leaves);
        change_availability(input, rand);
        input->profile->series[STK_SERIES_DEMAND][6] *= 0.95;
        g_autoptr(StkProblem) problem = stk_problem_new(input, NULL);
        g_autoptr(StkRun) exact =
            problem ? solve(input, "gap=0 method=milp threads=1", NULL) : NULL;
        if (!exact || !stk_run_is_valid(exact) || !stk_run_is_valid(before) || n_leaves < 3)
            continue;
        Planting second = plant(input, before);
        g_assert_true(stk_resume_load(second.whole));
        StkAscent ascent = {30, 0.004, 0.0004, STK_PLAN_NEARBY, .first = 5, .end = 7};
        ascent.size_elsewhere = 1e-7;
        stk_decomposition_ascend(second.whole, ascent);
        stk_decomposition_augment(second.whole, 1, 3);
        if (stk_search_has_schedule(second.search) && !stk_search_should_stop(second.search))
            g_assert_cmpint(stk_resume_forest(second.whole, second.forest, (StkFocus){5, 7}), ==,
                            n_leaves);
        g_assert_cmpfloat(stk_search_bound(second.search), <=, exact->result->value + 0.01);
        n_raised += stk_search_bound(second.search) > second.whole->subgradient->bound + 0.01;
        clear_planting(&second);
    }
    g_test_message("%d bounds raised", n_raised);
    g_assert_cmpint(n_raised, >=, 1);
}

static void test_leaves_give_a_true_bound(void)
{
    check_leaves_give_a_true_bound(0, TRUE);
    check_leaves_give_a_true_bound(4, TRUE);
    check_leaves_give_a_true_bound(4, FALSE);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/resuming/what-restricts", test_what_restricts);
    g_test_add_func("/resuming/what-else-relaxes", test_what_else_relaxes);
    g_test_add_func("/resuming/outage-that-saves-money", test_outage_that_saves_money);
    g_test_add_func("/resuming/kept-bound-is-true", test_kept_bound_is_true);
    g_test_add_func("/resuming/last-run-is-kept-with-its-multipliers",
                    test_last_run_is_kept_with_its_multipliers);
    g_test_add_func("/resuming/any-multipliers-give-a-true-bound",
                    test_any_multipliers_give_a_true_bound);
    g_test_add_func("/resuming/leaves-give-a-true-bound", test_leaves_give_a_true_bound);
    return g_test_run();
}
