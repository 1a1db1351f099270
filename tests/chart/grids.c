#include "grids.h"

StkRun *stk_priced_run(const StkCase *input, const char *outputs, const double *bus_prices,
                       const StkLinePrice *line_prices, guint n_line_prices)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;
    StkResult *result = stk_result_new();

    result->outcome = STK_OUTCOME_FEASIBLE;
    result->schedule = stk_test_schedule(problem, outputs);

    g_autoptr(StkVerdict) verdict = stk_check(problem, result->schedule);
    result->value = verdict->value;
    if (bus_prices)
        result->bus_price =
            g_memdup2(bus_prices, sizeof *bus_prices * problem->n_buses * problem->n_periods);
    g_array_append_vals(result->line_prices, line_prices, n_line_prices);

    StkRun *run = stk_run_new(problem, options, result, 0, "1", &error);
    g_assert_no_error(error);
    return run;
}

/* Two thirds of what A gives and a third of what B gives take the line from A to C. So with 150 MW
 * drawn at C, its limit of 80 leaves 90 for A. One more MW at C costs 2 × 30 − 10, and one more MW
 * of the limit saves 3 × (30 − 10). */
StkRun *stk_triangle_run(void)
{
    static const double prices[] = {10, 10, 10, 30, 10, 50, 10, 70};
    g_autoptr(StkCase) input = stk_test_case_new("0 0");

    input->profile->settings->step_minutes = 30;
    stk_test_add(input, "buses", "A", "area=West x=0 y=0");
    stk_test_add(input, "buses", "B", "area=West x=0 y=100");
    stk_test_add(input, "buses", "C", "area=East x=100 y=50 load_share=1");
    stk_test_add(input, "buses", "D", "area=East x=200 y=50");
    stk_test_add_line(input, "A", "B", 1, 500);
    stk_test_add_line(input, "B", "C", 1, 500);
    stk_test_add_line(input, "A", "C", 1, 80);
    stk_test_add(input, "links", "Cable", "from=C to=D limit=20");
    stk_test_set_named(input, "demand", "C", "30 130");
    stk_test_set_named(input, "demand", "D", "10 50");
    stk_test_add_unit(input, "Cheap", "pmax=200 linear_cost=10 bus=A");
    stk_test_add_unit(input, "Middle", "pmax=200 linear_cost=30 bus=B");
    stk_test_add_unit(input, "Dear", "pmax=200 linear_cost=70 bus=D");
    return stk_priced_run(input, "40 90 | - 60 | - 30 | link_flow 0: 10 20", prices,
                          &(StkLinePrice){STK_TRIANGLE_LINE, -1, 1, 1, 60}, 1);
}

StkRun *stk_lattice_run(int side, int n_periods)
{
    g_autoptr(StkCase) input = stk_case_new(n_periods);
    g_autofree double *prices = g_new(double, (gsize)side *side *n_periods);

    stk_test_set_series(input, STK_SERIES_DEMAND, "1000");
    for (int bus = 0; bus < side * side; bus++) {
        g_autofree char *name = g_strdup_printf("Bus %d", bus);
        g_autofree char *left = g_strdup_printf("Bus %d", bus - 1);
        g_autofree char *above = g_strdup_printf("Bus %d", bus - side);
        stk_test_add_bus(input, name, 1);
        if (bus % side > 0)
            stk_test_add_line(input, left, name, 1, 510);
        if (bus >= side)
            stk_test_add_line(input, above, name, 1, 510);
        for (int t = 0; t < n_periods; t++)
            prices[bus * n_periods + t] = 10 + bus % side + t;
    }
    stk_test_add_unit(input, "Corner", "pmax=1000 linear_cost=10 bus='Bus 0'");
    return stk_priced_run(input, "1000", prices, NULL, 0);
}
