/* The exported model, read back and solved by Cbc's own readers and driver. */
#include "exhaustive.h"

#include "solver/milp/milp.h"
#include "solver/unit-rules.h"
#include "support/builder.h"
#include "support/seeds.h"

#include <Cbc_C_Interface.h>
#include <glib/gstdio.h>
#include <math.h>

/* INFINITY if it has no solution. */
static double solve_export(const StkProblem *problem, StkMilpFormat format)
{
    g_autoptr(GString) text = stk_milp_export(problem, format);
    g_autofree char *path = NULL;
    g_close(g_file_open_tmp(format == STK_MILP_LP ? "stoker-XXXXXX.lp" : "stoker-XXXXXX.mps", &path,
                            NULL),
            NULL);
    g_assert_true(
        g_file_set_contents_full(path, text->str, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));

    Cbc_Model *model = Cbc_newModel();
    Cbc_setLogLevel(model, 0);
    g_assert_cmpint(format == STK_MILP_LP ? Cbc_readLp(model, path) : Cbc_readMps(model, path), ==,
                    0);
    g_unlink(path);
    Cbc_setParameter(model, "preprocess", "off");
    Cbc_setParameter(model, "heuristics", "off");
    Cbc_solve(model);
    double loss = Cbc_isProvenOptimal(model) ? Cbc_getObjValue(model) : INFINITY;
    Cbc_deleteModel(model);
    return loss;
}

/* The tangents miss by a share of this. */
static double full_load_cost(const StkProblem *problem)
{
    double cost = 0;
    for (int i = 0; i < problem->n_units; i++) {
        for (int t = 0; t < problem->n_periods; t++)
            cost += problem->step *
                    stk_curve_cost(problem->units[i].cost[t], problem->units[i].pmax[t]);
    }
    return cost;
}

static void test_same_optimum(gconstpointer format)
{
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 450 : stk_test_n_seeds(36)); seed++) {
        g_autoptr(StkCase) input = seed % 3 == 1   ? awkward_case(seed, 3, 5)
                                   : seed % 3 == 2 ? awkward_system(seed / 3, 3, 4)
                                                   : awkward_grid(seed / 3, 3, 4);
        g_autoptr(StkRun) run = solve_with(input, "milp", 1e-7);
        double loss = solve_export(run->problem, GPOINTER_TO_INT(format));
        g_test_message("seed %u", seed);
        if (!stk_run_is_valid(run)) {
            g_assert_cmpfloat(loss, ==, INFINITY);
            continue;
        }
        double optimum = as_loss(run, run->result->value);
        g_assert_cmpfloat(loss, <=, optimum + 0.01);
        g_assert_cmpfloat(loss, >=, optimum - 0.01 - 2e-4 * full_load_cost(run->problem));
    }
}

static void test_names_stay_in_comments(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50");
    stk_test_add_unit(input, "End: a <= b", "pmax=100 linear_cost=2");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(GString) text = stk_milp_export(problem, STK_MILP_LP);
    stk_assert_contains(text->str, "\\ Unit 1: End: a <= b\n");
    g_assert_cmpfloat_with_epsilon(solve_export(problem, STK_MILP_LP), 100, 1e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/export/lp", GINT_TO_POINTER(STK_MILP_LP), test_same_optimum);
    g_test_add_data_func("/export/mps", GINT_TO_POINTER(STK_MILP_MPS), test_same_optimum);
    g_test_add_func("/export/names-stay-in-comments", test_names_stay_in_comments);
    return g_test_run();
}
