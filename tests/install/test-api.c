#include <stoker.h>

#include <math.h>

static StokerCase *one_unit(void)
{
    StokerCase *input = stoker_case_new(2, NULL);

    g_assert_true(stoker_case_set_unit(input, "A", "pmax", "100", NULL));
    g_assert_true(stoker_case_set_unit(input, "A", "linear_cost", "2", NULL));
    g_assert_true(stoker_case_set_series(input, "demand", (double[]){30, 50}, 2, NULL));
    return input;
}

static void count_call(double seconds, double value, double bound, gpointer calls)
{
    (*(int *)calls)++;
}

static void test_solves(void)
{
    g_autoptr(StokerCase) input = one_unit();
    int calls = 0;
    g_autoptr(StokerRun) run =
        stoker_solve(input, (const char *[]){"gap=0", NULL}, NULL, count_call, &calls, NULL);

    g_assert_cmpint(stoker_run_get_status(run), ==, STOKER_STATUS_OPTIMAL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(run), 160, 1e-6);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_bound(run), 160, 0.01);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_power(run, 0, 1), 50, 1e-6);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_marginal_price(run, 1), 2, 1e-4);
    g_assert_true(stoker_run_is_on(run, 0, 0));
    g_assert_null(stoker_run_get_problem(run, 0));
    g_assert_cmpint(calls, >, 0);
}

static void test_hides_the_closest_plan(void)
{
    g_autoptr(StokerCase) input = one_unit();

    g_assert_true(stoker_case_add_outage(input, "A", 1, 1, NULL));
    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpint(stoker_run_get_status(run), ==, STOKER_STATUS_INFEASIBLE);
    g_assert_true(g_str_has_prefix(stoker_run_get_problem(run, 0), "period 2"));
    g_assert_true(isnan(stoker_run_get_power(run, 0, 0)));
}

static void test_failures_change_nothing(void)
{
    g_autoptr(StokerCase) input = one_unit();
    g_autoptr(GError) error = NULL;

    g_assert_false(stoker_case_set_unit(input, "B", "pmax", "many", NULL));
    g_assert_false(stoker_case_set(input, "colour", "red", NULL));
    g_assert_false(stoker_case_set_series(input, "demand", (double[]){1}, 1, NULL));
    g_assert_false(stoker_case_add_outage(input, "B", 0, 0, NULL));
    g_assert_null(stoker_solve(input, (const char *[]){"gap=2", NULL}, NULL, NULL, NULL, &error));
    g_assert_error(error, STOKER_ERROR, STOKER_ERROR_INPUT);

    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpint(stoker_run_get_n_units(run), ==, 1);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(run), 160, 1e-6);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/api/solves", test_solves);
    g_test_add_func("/api/hides-the-closest-plan", test_hides_the_closest_plan);
    g_test_add_func("/api/failures-change-nothing", test_failures_change_nothing);
    return g_test_run();
}
