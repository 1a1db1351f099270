/* `auto` and `milp` against exhaustive search and against each other. */
#include "exhaustive.h"

#include "solver/system/system.h"
#include "support/builder.h"

#include <math.h>

#define GAP 1e-6

/* Dispatch may use the tolerance of the rules, which is worth a little. */
static double margin(double loss)
{
    return 0.01 + 1e-8 * fabs(loss);
}

static void expect_optimum(const StkRun *run, double optimum, guint32 seed)
{
    const StkResult *result = run->result;
    double loss = as_loss(run, result->value);
    double bound = as_loss(run, result->bound);
    gboolean is_right = optimum == INFINITY
                            ? result->outcome == STK_OUTCOME_INFEASIBLE && result->problems->len > 0
                            : result->outcome == STK_OUTCOME_OPTIMAL &&
                                  bound <= optimum + margin(optimum) &&
                                  fabs(loss - optimum) <= GAP * fabs(optimum) + margin(optimum);
    if (is_right)
        return;
    g_test_message("seed %u: %s is %s with loss %.4f and bound %.4f, against %.4f", seed,
                   run->options->method, stk_outcome_choices[result->outcome].key, loss, bound,
                   optimum);
    g_test_fail();
}

static void check_against_exhaustive(guint32 seed, const char *method)
{
    static const int shapes[][2] = {{3, 3}, {2, 5}, {3, 4}, {1, 8}, {4, 2}};
    const int *shape = shapes[seed % G_N_ELEMENTS(shapes)];
    g_autoptr(StkCase) input = awkward_case(seed, shape[0], shape[1]);
    g_autoptr(StkRun) run = solve_with(input, method, GAP);
    expect_optimum(run, exhaustive_loss(run->problem), seed);
}

static void expect_agreement(const StkCase *input, guint32 seed, const char *method)
{
    g_autoptr(StkRun) reference = solve_with(input, "milp", GAP);
    g_autoptr(StkRun) run = solve_with(input, method, GAP);
    double optimum =
        stk_run_is_valid(reference) ? as_loss(reference, reference->result->value) : INFINITY;
    expect_optimum(reference, optimum, seed);
    expect_optimum(run, optimum, seed);
}

static void check_agreement(guint32 seed, const char *method)
{
    g_autoptr(StkCase) input = awkward_case(seed, 4 + (int)(seed % 3), 6 + (int)(seed % 5));
    expect_agreement(input, seed, method);
}

static void check_agreement_on_system(guint32 seed, const char *method)
{
    g_autoptr(StkCase) input = awkward_system(seed, 2 + (int)(seed % 3), 3 + (int)(seed % 5));
    expect_agreement(input, seed, method);
}

static gboolean has_choices(const StkProblem *problem)
{
    g_autoptr(StkSystem) system = stk_system_new(problem);
    for (int v = 0; v < system->n_variables; v++)
        if (system->variables[v].least_used > 0 || system->variables[v].excludes_next)
            return TRUE;
    return FALSE;
}

/* Every commitment is dispatched, so the dispatch and the MILP check each other. A dispatch need
 * not find the best way around the resources' choices, so it may only fail to reach the optimum. */
static void check_system_against_exhaustive(guint32 seed, const char *method)
{
    g_autoptr(StkCase) input = awkward_system(seed, 2, 3 + (int)(seed % 2));
    g_autoptr(StkRun) run = solve_with(input, method, GAP);
    double loss = exhaustive_loss(run->problem);
    if (has_choices(run->problem) && stk_run_is_valid(run))
        loss = MIN(loss, as_loss(run, run->result->value));
    expect_optimum(run, loss, seed);
}

static void test_system_against_exhaustive(void)
{
    for_each_seed(20, check_system_against_exhaustive, "milp");
}

static void test_agreement_on_systems(void)
{
    for_each_seed(24, check_agreement_on_system, "auto");
}

static void test_against_exhaustive(gconstpointer method)
{
    for_each_seed(120, check_against_exhaustive, method);
}

static void test_agreement(void)
{
    for_each_seed(50, check_agreement, "auto");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/optimality/milp", "milp", test_against_exhaustive);
    g_test_add_data_func("/optimality/auto", "auto", test_against_exhaustive);
    g_test_add_func("/optimality/auto-agrees-with-milp", test_agreement);
    g_test_add_func("/optimality/systems/milp", test_system_against_exhaustive);
    g_test_add_func("/optimality/systems/auto-agrees-with-milp", test_agreement_on_systems);
    return g_test_run();
}
