/* The charts and the report of a system with storage, a river, a trade, a limit and a product. */
#include "chart/money/ledger.h"
#include "model/weeks/orders.h"
#include "report/report.h"
#include "sample.h"

#include <string.h>

static void set_row(StkSchedule *schedule, StkOutput output, int row, const double values[4])
{
    memcpy(stk_schedule_row(schedule, output, row), values, 4 * sizeof *values);
}

static StkCase *system_case(void)
{
    StkCase *input = stk_test_case_new("50 100 150 130");

    stk_test_set(input, "unserved_price=1000");
    stk_test_add_unit(input, "Coal",
                      "pmax=100 fuel=Coal fuel_price=2 fuel_curve='0:0 100:1000' initial_hours=9");
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=20 max_charge=20 min_charge=5 capacity=60 end_value=30");
    stk_test_add(input, "hydro", "Weir", "pmax=10 mw_per_flow=1");
    stk_test_add(input, "hydro", "Dam", "pmax=10 mw_per_flow=1 max_volume=2 downstream=Weir");
    stk_test_add(input, "trades", "Cable",
                 "max_import=40 max_export=40 import_price=50 export_price=5");
    stk_test_add(input, "limits", "Cap", "quantity=energy members=Coal max=180 every=2 penalty=3");
    stk_test_add(input, "reserves", "Fast", "requirement=5 members=Battery shortfall_price=7");
    return input;
}

/* The battery charges twice and gives once, and 10 MW go unserved in the third period. */
static StkRun *system_run(void)
{
    g_autoptr(StkCase) input = system_case();
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;
    StkResult *result = stk_result_new();
    StkSchedule *schedule = result->schedule = stk_schedule_for(problem);

    memset(schedule->on, TRUE, 4);
    set_row(schedule, STK_OUTPUT_POWER, 0, (double[]){80, 100, 100, 100});
    set_row(schedule, STK_OUTPUT_STORAGE_POWER, 0, (double[]){-20, -5, 0, 10});
    set_row(schedule, STK_OUTPUT_STORAGE_LEVEL, 0, (double[]){50, 55, 55, 45});
    set_row(schedule, STK_OUTPUT_HYDRO_VOLUME, 1, (double[]){1, 1, 1, 1});
    set_row(schedule, STK_OUTPUT_TRADE, 0, (double[]){-10, 5, 40, 20});
    set_row(schedule, STK_OUTPUT_UNSERVED, 0, (double[]){0, 0, 10, 0});
    set_row(schedule, STK_OUTPUT_AWARD, problem->first_asset[STK_ASSET_STORE],
            (double[]){5, 5, 3, 5});
    result->storage_value = g_memdup2((double[]){20, 30, 30, 30}, 4 * sizeof(double));

    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    result->outcome = STK_OUTCOME_FEASIBLE;
    result->value = verdict->value;
    StkRun *run = stk_run_new(problem, options, result, 0, "1.0.0", &error);
    g_assert_no_error(error);
    return run;
}

static void assert_says(const StkChart *chart, int row, int period, const char *part)
{
    StkHit hit;

    stk_chart_hit_at(chart, row, period, &hit);
    g_autofree char *text = stk_chart_tooltip(chart, &hit);
    stk_assert_contains(text, part);
}

static void assert_band(StkChart *chart, int period, double value, const char *part)
{
    StkHit hit;

    g_assert_true(stk_chart_hit(chart, stk_chart_x_of_time(chart, period + 0.5),
                                stk_chart_y_of_value(chart, value), &hit));
    g_autofree char *text = stk_chart_tooltip(chart, &hit);
    stk_assert_contains(text, part);
}

static void test_dispatch_and_commitment(void)
{
    g_autoptr(StkRun) run = system_run();
    g_autoptr(StkChart) dispatch = stk_dispatch_chart_new(run);
    g_autoptr(StkChart) commitment = stk_gantt_chart_new(run);
    g_autofree char *reason = stk_run_explain(run, 1, 0);

    stk_chart_arrange(dispatch, 800, 500, NULL, NULL);
    assert_band(dispatch, 0, -5, "Cable: -10 MW");
    assert_band(dispatch, 0, -25, "Battery: -20 MW");
    assert_band(dispatch, 3, 125, "Battery: 10 MW");
    assert_band(dispatch, 2, 145, "Unserved: 10 MW");
    g_assert_cmpint(stk_chart_get_n_rows(commitment), ==, 5);
    assert_says(commitment, 1, 0, "Battery · period 1\nCharging: 20 MW\nLevel: 50 MWh");
    assert_says(commitment, 1, 0, reason);
    assert_says(commitment, 4, 2, "Importing: 40 MW");
}

static void test_levels_limits_and_values(void)
{
    g_autoptr(StkRun) run = system_run();
    StkNamedRun named = {"First", run}, other = {"Second", run};
    g_autoptr(StkChart) levels = stk_level_chart_new(&named, NULL);
    g_autoptr(StkChart) both = stk_level_chart_new(&named, &other);
    g_autoptr(StkChart) limits = stk_limit_chart_new(&named, NULL);
    g_autoptr(StkChart) values = stk_stored_value_chart_new(&named, NULL);

    g_assert_cmpint(stk_chart_get_n_rows(levels), ==, 2);
    assert_says(levels, 0, 1, "Level: 55 MWh\nMaximum: 60 MWh");
    assert_says(both, 1, 1, "First: 1 hm³\nSecond: 1 hm³");
    assert_says(limits, 0, 1, "Use: 180 MWh\nMaximum: 180 MWh");
    assert_says(limits, 0, 2, "Use: 100 MWh");
    assert_says(limits, 0, 3, "Use: 200 MWh");
    assert_says(values, 0, 0, "Value of stored energy: 20");
}

static void test_river_product_and_fuel(void)
{
    g_autoptr(StkRun) run = system_run();
    g_autoptr(StkChart) river = stk_river_chart_new(run);
    g_autoptr(StkChart) product = stk_product_chart_new(run, 0);
    g_autoptr(StkChart) fuel = stk_fuel_chart_new(&(StkNamedRun){NULL, run}, NULL, 0);

    assert_says(river, 0, -1,
                "Dam\n10 MW, with a reservoir of 2 hm³. Its water reaches Weir at once.");
    assert_says(river, 1, -1, "Weir\n10 MW, run of river.");
    assert_says(product, -1, 2, "Battery: 3 MW\nMissed: 2 MW\nRequired: 5 MW");
    stk_assert_contains(stk_chart_get_description(fuel),
                        "Coal burnt by day. The total is 3,800 GJ.");
}

static void test_a_pump_gets_orders(void)
{
    g_autoptr(StkRun) run = system_run();
    g_autoptr(GArray) orders = stk_run_orders(run, FALSE);
    const StkOrder *order = (const StkOrder *)orders->data;

    g_assert_cmpuint(orders->len, ==, 3);
    g_assert_cmpint(order[0].kind, ==, STK_ORDER_CHARGE);
    g_assert_cmpfloat(order[0].output, ==, -20);
    g_assert_cmpfloat(order[0].hours, ==, 2);
    g_assert_cmpint(order[1].kind, ==, STK_ORDER_STOP);
    g_assert_cmpint(order[2].kind, ==, STK_ORDER_GENERATE);
    g_assert_cmpint(order[2].period, ==, 3);
}

static void test_cost_parts_add_up(void)
{
    g_autoptr(StkRun) run = system_run();
    g_autoptr(StkChart) breakdown = stk_cost_breakdown_chart_new(run);
    g_autoptr(GArray) accounts = stk_accounts_by_unit(run, NULL);
    const char *const parts[] = {"Running: 7,600",          "Imports less exports: 3,200",
                                 "Unserved energy: 10,000", "Missed reserve: 14",
                                 "Limits broken: 60",       "Stored energy: -450"};
    double sum = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        stk_assert_contains(stk_chart_get_description(breakdown), parts[i]);
    for (guint i = 0; i < accounts->len; i++)
        sum += g_array_index(accounts, StkAccount, i).totals[0].cost;
    g_assert_cmpfloat_with_epsilon(sum, 7600 + 3200 + 10000 + 14 + 60 - 450, 1e-6);
}

static void test_unlike_runs_are_reported(void)
{
    g_autoptr(StkRun) run = system_run();
    g_autoptr(StkCase) thermal = stk_sample_case(5, 24, 60);
    g_autoptr(StkRun) plain = stk_sample_run(thermal, 0.1);
    g_autoptr(StkRun) none = stk_sample_run_without_schedule(run->problem->input);
    const StkNamedRun pairs[][2] = {{{"A", run}, {"B", run}},
                                    {{"A", run}, {"B", plain}},
                                    {{"A", plain}, {"B", run}},
                                    {{"A", none}, {"B", run}}};
    g_autoptr(GPtrArray) charts = g_ptr_array_new();
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 200, 150);
    cairo_t *cr = cairo_create(surface);

    for (StkTopic topic = STK_TOPIC_PRODUCTS; topic <= STK_TOPIC_FUEL; topic++)
        stk_add_topic_charts(charts, topic, &(StkNamedRun){NULL, plain}, NULL);
    g_assert_cmpuint(charts->len, ==, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        g_autoptr(StkReport) report = stk_report_new(
            &pairs[i][0], &pairs[i][1], &(StkReportOptions){.sections = STK_SECTION_RESOURCES});
        g_assert_cmpint(stk_report_get_n_pages(report), >=, 2);
        for (int page = 0; page < stk_report_get_n_pages(report); page++)
            stk_report_draw_page(report, cr, page);
    }
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/resources/dispatch-and-commitment", test_dispatch_and_commitment);
    g_test_add_func("/resources/levels-limits-and-values", test_levels_limits_and_values);
    g_test_add_func("/resources/river-product-and-fuel", test_river_product_and_fuel);
    g_test_add_func("/resources/cost-parts-add-up", test_cost_parts_add_up);
    g_test_add_func("/resources/unlike-runs-are-reported", test_unlike_runs_are_reported);
    g_test_add_func("/resources/a-pump-gets-orders", test_a_pump_gets_orders);
    return g_test_run();
}
