#include "support/builder.h"

#include <math.h>

#define assert_series(values, ...)                                                                 \
    G_STMT_START                                                                                   \
    {                                                                                              \
        const double expected[] = {__VA_ARGS__};                                                   \
        for (size_t t = 0; t < G_N_ELEMENTS(expected); t++)                                        \
            g_assert_cmpfloat_with_epsilon((values)[t], expected[t], 1e-9);                        \
    }                                                                                              \
    G_STMT_END

static void test_later_rows_win(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1 1 1 1 1");

    stk_test_add_unit(input, "A", "pmin=10 pmax=100 must_run=yes");
    stk_test_add_availability(input, "A", "from=2 to=4 status=outage");
    stk_test_add_availability(input, "A", "from=3 to=9 status=derated pmax=70");
    stk_test_add_availability(input, "A", "from=4 to=4 status=fixed");

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    assert_series(problem->units[0].forced, 1, 0, 0, 1, 1);
    assert_series(problem->units[0].pmax, 100, 100, 70, 70, 70);
    assert_series(problem->units[0].pmin, 10, 10, 10, 70, 10);
}

static void test_temperature_derating(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1 1 1 1 1");

    stk_test_set_series(input, STK_SERIES_TEMPERATURE, "5 - 25 60 25");
    stk_test_add_unit(input, "A", "pmin=50 pmax=100 derating_slope=2 derating_temperature=20");
    stk_test_add_availability(input, "A", "from=5 to=5 status=derated pmax=95");

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    assert_series(problem->units[0].pmax, 100, 100, 90, 50, 90);
}

static void test_reserve_is_the_greatest_policy(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100 900 100");

    stk_test_set(input, "reserve_percent=10 reserve_mw=45 reserve_largest_unit=yes");
    stk_test_set_series(input, STK_SERIES_RESERVE, "- - - 70");
    stk_test_add_unit(input, "Large", "pmax=60");
    stk_test_add_unit(input, "Small", "pmax=30");
    stk_test_add_availability(input, "Large", "from=2 to=2 status=outage");

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autofree StkOutlook *outlook = stk_case_outlook(input);
    assert_series(problem->reserve, 60, 45, 90, 70);
    g_assert_cmpfloat(outlook[1].capacity, ==, 30);
}

static StkCostFit fit(const char *points)
{
    g_autoptr(StkCase) input = stk_test_case_new("1");
    StkUnit *unit = stk_test_add_unit(input, "A", "fuel_price=2");
    StkCostFit result;

    g_assert_true(
        stk_field_from_text(stk_record_field(&stk_unit_type, "heat_rate"), unit, points, NULL));
    g_assert_true(stk_unit_fit_heat_rate(unit, &result));
    return result;
}

static void assert_fit(StkCostFit found, StkCostFit wanted)
{
    const double figures[] = {found.no_load, found.linear, found.quadratic, found.worst_error};

    assert_series(figures, wanted.no_load, wanted.linear, wanted.quadratic, wanted.worst_error);
}

static void test_heat_rate_fit(void)
{
    /* Fuel per hour is 100 + 8 P + 0.01 P². */
    assert_fit(fit("50:10.5 100:10 200:10.5 400:12.25"), (StkCostFit){200, 16, 0.02, 0});
    assert_fit(fit("100:9"), (StkCostFit){0, 18, 0, 0});
    assert_fit(fit("50:12 100:10"), (StkCostFit){400, 16, 0, 0});
    /* Costs of 200, 480 and 600 bend the wrong way, so the fit is a line. */
    assert_fit(fit("10:10 20:12 30:10"), (StkCostFit){80.0 / 3, 20, 0, 2.0 / 15});
}

static void test_rounded_curve_becomes_convex(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1");
    const StkUnit *unit = stk_test_add_unit(
        input, "A", "pmax=120 cost_curve='0:100 30:433.34 60:766.67 90:1100 120:1500'");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    const StkPoint *curve = problem->units[0].cost[0]->points;
    int n_points = problem->units[0].cost[0]->n_points;
    double slope = -INFINITY;

    g_assert_cmpfloat(curve[0].x, ==, 0);
    g_assert_cmpfloat(curve[n_points - 1].x, ==, 120);
    for (int i = 1; i < n_points; i++) {
        double next = (curve[i].y - curve[i - 1].y) / (curve[i].x - curve[i - 1].x);
        g_assert_cmpfloat(next, >, slope);
        g_assert_cmpfloat_with_epsilon(
            (curve[i].y + curve[i - 1].y) / 2,
            stk_unit_hourly_cost(unit, (curve[i].x + curve[i - 1].x) / 2), 1e-7);
        slope = next;
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/problem/later-rows-win", test_later_rows_win);
    g_test_add_func("/problem/temperature-derating", test_temperature_derating);
    g_test_add_func("/problem/reserve-policy", test_reserve_is_the_greatest_policy);
    g_test_add_func("/problem/heat-rate-fit", test_heat_rate_fit);
    g_test_add_func("/problem/rounded-curve", test_rounded_curve_becomes_convex);
    return g_test_run();
}
