/* Congestion rent and area balances against values worked by hand, and how they are shown. */
#include "grids.h"

#include "chart/network/wording.h"
#include "io/results/grid-tables.h"
#include "report/report.h"

#include <math.h>

#define assert_near(value, wanted) g_assert_cmpfloat_with_epsilon(value, wanted, 1e-6)

static const StkBindingLimit *limit_at(const GArray *limits, guint index)
{
    g_assert_cmpuint(index, <, limits->len);
    return &g_array_index(limits, StkBindingLimit, index);
}

/* Loads pay 130 × 50 + 50 × 70 an hour and units get 90 × 10 + 60 × 30 + 30 × 70. The difference of
 * 5,200 is 60 × 80 on the line and 20 × 20 on the link, and the period lasts half an hour. */
static void test_rent(void)
{
    g_autoptr(StkRun) run = stk_triangle_run();
    g_autoptr(GArray) limits = stk_run_list_congestion(run);
    const StkBindingLimit *line = limit_at(limits, 0), *link = limit_at(limits, 1);

    g_assert_cmpuint(limits->len, ==, 2);
    g_assert_cmpint(line->tie, ==, STK_TRIANGLE_LINE);
    g_assert_cmpint(line->lost, ==, -1);
    assert_near(line->hours, 0.5);
    assert_near(line->mean_price, 60);
    assert_near(line->rent, 2400);
    g_assert_cmpint(line->worst_period, ==, 1);
    g_assert_true(stk_problem_tie(run->problem, link->tie).is_link);
    assert_near(link->highest_price, 20);
    assert_near(link->rent, 200);
    g_assert_cmpint(stk_run_most_congested_period(run), ==, 1);
}

static void test_areas(void)
{
    static const double wanted[2][STK_N_AREA_FIGURES] = {
        /* West has no demand, so its prices count alike: (10 + 20) / 2. */
        {0, 95, 0, 95, 15, 10, 30},
        /* (40 × 10 + 130 × 50 + 50 × 70) / 220 */
        {110, 15, 0, -95, 10400.0 / 220, 10, 70},
    };
    g_autoptr(StkRun) run = stk_triangle_run();
    g_autoptr(GArray) areas = stk_run_list_areas(run);

    g_assert_cmpuint(areas->len, ==, 2);
    for (int i = 0; i < 2; i++)
        for (int figure = 0; figure < STK_N_AREA_FIGURES; figure++)
            assert_near(g_array_index(areas, StkAreaBalance, i).totals[figure], wanted[i][figure]);
    assert_near(g_array_index(areas, StkAreaBalance, 1).series[STK_AREA_EXPORT][1], -150);
    assert_near(g_array_index(areas, StkAreaBalance, 1).series[STK_AREA_PRICE][1], 10000.0 / 180);
}

static StkCase *twin_lines(void)
{
    StkCase *input = stk_test_case_new("200");

    stk_test_set(input, "security=n-1");
    stk_test_add_bus(input, "A", 0);
    stk_test_add_bus(input, "B", 1);
    stk_test_add(input, "lines", "One", "from=A to=B reactance=1 limit=110 emergency_limit=120");
    stk_test_add(input, "lines", "Two", "from=B to=A reactance=1 limit=110 emergency_limit=120");
    stk_test_add_unit(input, "Cheap", "pmax=300 linear_cost=10 bus=A");
    stk_test_add_unit(input, "Dear", "pmax=300 linear_cost=40 bus=B");
    return input;
}

/* Either line alone must carry all that A sends. The price happens to lie on the second. */
static void test_contingency(void)
{
    g_autoptr(StkCase) input = twin_lines();
    g_autoptr(StkRun) run =
        stk_priced_run(input, "120 | 80", (double[]){10, 40}, &(StkLinePrice){1, 0, 0, -1, 30}, 1);
    g_autoptr(StkGridTable) table = stk_binding_table_new(run);
    g_autoptr(GString) text = g_string_new(NULL);

    g_assert_cmpuint(table->rows->len, ==, 2);
    assert_near(limit_at(table->rows, 0)->rent, 3600);
    assert_near(limit_at(table->rows, 0)->hours, 1);
    assert_near(limit_at(table->rows, 1)->rent, 0);
    g_assert_cmpstr(stk_grid_table_cell(table, 0, 0)->text, ==, "Two");
    g_assert_cmpstr(stk_grid_table_cell(table, 0, 1)->text, ==, "One");
    g_assert_cmpstr(stk_grid_table_cell(table, 0, (int)table->columns->len - 1)->text, ==, "A → B");
    g_assert_cmpint(stk_run_loading(run, 0, 0, FALSE).load, ==, STK_LOAD_HEAVY);
    g_assert_cmpint(stk_run_loading(run, 0, 0, TRUE).load, ==, STK_LOAD_FULL);
    stk_say_loading(text, run, 1, 0);
    stk_assert_contains(text->str, "60 MW from A to B");
    stk_assert_contains(text->str, "If One were lost: 120 MW");
    stk_assert_contains(text->str, "Shadow price: 30.00");
}

/* Overloading both lines costs 20 and saves 30, so A sends all 200 MW across a price gap of 20. */
static void test_overload(void)
{
    g_autoptr(StkCase) input = twin_lines();

    stk_test_set(input, "overload_price=10");
    g_autoptr(StkRun) run =
        stk_priced_run(input, "200 | -", (double[]){10, 30},
                       (StkLinePrice[]){{0, 1, 0, 1, 10}, {1, 0, 0, -1, 10}}, 2);
    g_autoptr(GArray) limits = stk_run_list_congestion(run);
    assert_near(limit_at(limits, 0)->rent + limit_at(limits, 1)->rent, 200 * 20);
    assert_near(limit_at(limits, 0)->overload, 80);
    g_assert_cmpint(stk_run_worst_loading(run, 0, 0).load, ==, STK_LOAD_OVER);
}

static void test_without_prices(void)
{
    g_autoptr(StkCase) input = twin_lines();
    const double *bus_prices[] = {NULL, (double[]){10, 40}};

    for (int i = 0; i < 2; i++) {
        g_autoptr(StkRun) run = stk_priced_run(input, "120 | 80", bus_prices[i], NULL, 0);
        g_autoptr(StkGridTable) table = stk_binding_table_new(run);
        g_assert_true(isnan(limit_at(table->rows, 1)->rent));
        stk_assert_contains(table->summary, "no shadow prices");
    }
}

static void test_result_tables(void)
{
    g_autoptr(StkRun) run = stk_triangle_run();
    g_autoptr(StkTable) binding = stk_binding_result_table(run);
    g_autoptr(StkTable) areas = stk_area_result_table(run);
    g_autofree char *limits = stk_table_to_csv(binding);
    g_autofree char *balances = stk_table_to_csv(areas);

    stk_assert_contains(limits, "Cable,link,C,D,,0.5,20,20,200,0,2,20,20");
    stk_assert_contains(balances, "West,0,95,0,95,15,10,30");
}

static int count_pages(const StkRun *run, guint sections)
{
    g_autoptr(StkReport) report =
        stk_report_new(&(StkNamedRun){NULL, run}, NULL, &(StkReportOptions){.sections = sections});
    cairo_surface_t *surface = cairo_recording_surface_create(CAIRO_CONTENT_COLOR, NULL);
    cairo_t *cr = cairo_create(surface);

    for (int page = 0; page < stk_report_get_n_pages(report); page++)
        stk_report_draw_page(report, cr, page);
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    return stk_report_get_n_pages(report);
}

static void test_no_grid(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50");

    stk_test_add(input, "buses", "A", "area=North load_share=1");
    stk_test_add(input, "buses", "B", "area=South load_share=1");
    stk_test_add_unit(input, "G", "pmax=100 linear_cost=10 bus=A");

    g_autoptr(StkRun) run = stk_test_run(input, "50", NULL);
    g_autoptr(StkChart) map = stk_map_chart_new(run);
    g_autoptr(StkChart) balances = stk_area_balance_chart_new(run);
    g_assert_true(stk_chart_is_empty(map));
    g_assert_true(stk_chart_is_empty(balances));
    g_assert_cmpint(count_pages(run, STK_SECTION_DISPATCH | STK_SECTION_GRID), ==,
                    count_pages(run, STK_SECTION_DISPATCH));
}

static void test_large_grid(void)
{
    g_autoptr(StkRun) run = stk_lattice_run(20, 2);
    g_autoptr(StkChart) lines = stk_line_chart_new(run);

    g_assert_cmpint(stk_chart_get_n_rows(lines), ==, 30);
    stk_assert_contains(stk_chart_get_title(lines), "of 760");
    g_assert_cmpint(count_pages(run, STK_SECTION_GRID), >=, 2);
    g_assert_cmpint(count_pages(run, STK_SECTION_GRID), <=, 5);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/grid/rent", test_rent);
    g_test_add_func("/grid/areas", test_areas);
    g_test_add_func("/grid/contingency", test_contingency);
    g_test_add_func("/grid/overload", test_overload);
    g_test_add_func("/grid/without-prices", test_without_prices);
    g_test_add_func("/grid/result-tables", test_result_tables);
    g_test_add_func("/grid/no-grid", test_no_grid);
    g_test_add_func("/grid/large", test_large_grid);
    stk_add_map_tests();
    return g_test_run();
}
