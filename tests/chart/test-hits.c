/* What lies under a point, and what its tooltip says. */
#include "sample.h"

#include <math.h>

static StkRun *small_run(const char *outputs, const char *prices)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 150 120");

    stk_test_add_unit(input, "Base", "pmax=120 linear_cost=10 initial_hours=5");
    stk_test_add_unit(input, "<b>&", "pmin=10 pmax=80 linear_cost=30 hot_start_cost=50");
    return stk_test_run(input, outputs, prices);
}

static StkHit hit_in_row(const StkChart *chart, int row, double time)
{
    StkHit hit;

    g_assert_true(stk_chart_hit(chart, stk_chart_x_of_time(chart, time),
                                stk_chart_y_of_row(chart, row + 0.5), &hit));
    return hit;
}

static StkHit hit_at_value(const StkChart *chart, double along, double value)
{
    StkHit hit;

    g_assert_true(stk_chart_hit(chart, stk_chart_x_of_time(chart, along),
                                stk_chart_y_of_value(chart, value), &hit));
    return hit;
}

static void assert_tooltip(const StkChart *chart, StkHit hit, const char *part)
{
    g_autofree char *text = stk_chart_tooltip(chart, &hit);

    stk_assert_contains(text, part);
}

static void test_gantt(void)
{
    g_autoptr(StkRun) run = small_run("100 120 120 | - 30 -", "10 30 10");
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    g_autofree char *reason = stk_run_explain(run, 1, 1);

    stk_chart_arrange(chart, 600, 200, NULL, NULL);

    StkHit hit = hit_in_row(chart, 1, 1.9);
    g_assert_cmpint(hit.unit, ==, 1);
    g_assert_cmpint(hit.period, ==, 1);
    assert_tooltip(chart, hit, "<b>& · period 2\nOutput: 30 MW of 80 MW\n");
    assert_tooltip(chart, hit, reason);
    g_assert_true(stk_chart_hit(chart, 5, stk_chart_y_of_row(chart, 0.5), &hit));
    g_assert_cmpint(hit.period, ==, -1);
    assert_tooltip(chart, hit, "Base\nEnergy: 340 MWh");
    g_assert_false(stk_chart_hit(chart, 300, 199, &hit));
    g_assert_cmpint(stk_chart_period_at(chart, -50), ==, 0);
    g_assert_cmpint(stk_chart_period_at(chart, 5000), ==, 2);
}

static void test_pins_replace_the_runs_own(void)
{
    g_autoptr(StkRun) run = small_run("100 120 120 | - 30 -", NULL);
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    g_autoptr(StkProfile) edited = stk_profile_copy(run->problem->input->profile);
    StkHit hit;

    stk_profile_add_availability(edited, "<b>&", 3, 99, STK_STATUS_MUST_RUN)->pinned = TRUE;
    stk_profile_add_availability(edited, "Gone", 1, 2, STK_STATUS_OUTAGE)->pinned = TRUE;
    stk_gantt_chart_set_pins(chart, edited->availability);
    stk_chart_hit_at(chart, 1, 2, &hit);
    assert_tooltip(chart, hit, "Pinned on");
}

static void test_scrolled_and_zoomed(void)
{
    g_autoptr(StkCase) input = stk_sample_case(200, 168, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    StkView view = STK_VIEW_INIT;
    StkHit hit;

    stk_chart_order_rows(chart, &(StkRowOrder){.idle = STK_IDLE_SHOW});
    view.start = 48;
    view.end = 72;
    stk_chart_arrange(chart, 900, 400, &view, NULL);
    g_assert_cmpfloat(stk_chart_get_visible_rows(chart), <, 40);
    stk_chart_reveal_row(chart, &view, 150);
    stk_chart_arrange(chart, 900, 400, &view, NULL);

    cairo_rectangle_t plot = stk_chart_get_plot(chart);
    g_assert_true(stk_chart_hit(chart, plot.x + 1, plot.y + plot.height - 1, &hit));
    g_assert_cmpint(hit.unit, ==, 150);
    g_assert_cmpint(hit.period, ==, 48);

    view.fit_rows = TRUE;
    stk_chart_arrange(chart, 900, 400, &view, NULL);
    g_assert_cmpint(stk_chart_row_at(chart, 0), ==, 0);
    g_assert_cmpint(stk_chart_row_at(chart, 400), ==, 199);
}

static void test_dispatch(void)
{
    g_autoptr(StkRun) run = small_run("100 120 120 | - 30 -", "10 30 10");
    g_autoptr(StkChart) chart = stk_dispatch_chart_new(run);
    g_autofree char *reason = stk_run_explain(run, 1, 1);

    stk_chart_arrange(chart, 600, 300, NULL, NULL);
    g_assert_cmpint(hit_at_value(chart, 1.5, 119).unit, ==, 0);
    g_assert_cmpint(hit_at_value(chart, 1.5, 121).unit, ==, 1);
    g_assert_cmpint(hit_at_value(chart, 0.5, 121).unit, ==, -1);
    assert_tooltip(chart, hit_at_value(chart, 1.5, 121), reason);
    assert_tooltip(chart, hit_at_value(chart, 0.5, 121), "Demand: 100 MW");
}

static void test_absent_prices(void)
{
    g_autoptr(StkRun) run = small_run("100 120 120 | - 30 -", "10 - -5");
    g_autoptr(StkRun) unpriced = small_run("100 120 120 | - 30 -", NULL);
    g_autoptr(StkChart) chart = stk_price_chart_new(run);
    g_autoptr(StkChart) none = stk_price_chart_new(unpriced);
    g_autoptr(StkChart) profit = stk_unit_money_chart_new(run, STK_MONEY_PROFIT);

    stk_chart_arrange(chart, 600, 300, NULL, NULL);
    assert_tooltip(chart, hit_at_value(chart, 1.5, 0), "Marginal price: none");
    assert_tooltip(chart, hit_at_value(chart, 2.5, -4), "Marginal price: -5.00 per MWh");
    g_assert_true(stk_chart_is_empty(none));
    g_assert_true(stk_chart_is_empty(profit));
}

static void test_lines(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 100");

    stk_test_add_bus(input, "Town", 1);
    stk_test_add_bus(input, "Coast", 0);
    stk_test_add_line(input, "Town", "Coast", 0.1, 100);
    stk_test_add_unit(input, "A", "pmax=200 bus=Coast");

    g_autoptr(StkRun) run = stk_test_run(input, "50 100", NULL);
    g_autoptr(StkChart) chart = stk_line_chart_new(run);
    stk_chart_arrange(chart, 600, 200, NULL, NULL);
    g_assert_cmpint(hit_in_row(chart, 0, 0.5).unit, ==, -1);
    assert_tooltip(chart, hit_in_row(chart, 0, 0.5), "50 MW from Coast to Town\nLoading: 50%");
    stk_assert_contains(stk_chart_get_description(chart), "1 of 1");
}

static void test_availability(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);

    stk_profile_add_availability(input->profile, "Unit 4", 3, 12, STK_STATUS_DERATED)->pmax = 80;
    stk_profile_add_availability(input->profile, "Unit 4", 10, 40, STK_STATUS_OUTAGE);
    stk_profile_add_availability(input->profile, "Unit 4", 1, 2, STK_STATUS_OUTAGE)->from = NAN;

    g_autoptr(StkChart) chart = stk_availability_chart_new(input);
    stk_chart_arrange(chart, 900, 300, NULL, NULL);
    g_assert_cmpint(hit_in_row(chart, 3, 1.5).entry, ==, -1);
    g_assert_cmpint(hit_in_row(chart, 3, 2.05).edge, ==, STK_EDGE_START);
    g_assert_cmpint(hit_in_row(chart, 3, 5).edge, ==, STK_EDGE_NONE);
    g_assert_cmpint(hit_in_row(chart, 3, 5).entry, ==, 1);
    g_assert_cmpint(hit_in_row(chart, 3, 10.5).entry, ==, 2);
    g_assert_cmpint(hit_in_row(chart, 1, 12.95).edge, ==, STK_EDGE_END);
    assert_tooltip(chart, hit_in_row(chart, 3, 5), "Derated · 80 MW\nFirst period: Mon 02:00");
}

static void test_shortage(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 95 120");

    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_set(input, "reserve_mw=10");

    g_autoptr(StkChart) chart = stk_outlook_chart_new(input);
    stk_chart_arrange(chart, 600, 300, NULL, NULL);
    g_assert_cmpstr(stk_chart_get_description(chart), ==,
                    "Capacity is short in 2 periods, by up to 30 MW (period 3).");
    assert_tooltip(chart, hit_at_value(chart, 1.5, 50), "Shortage: 5 MW");
}

static void test_closest_plan(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);

    input->profile->series[STK_SERIES_DEMAND][20] = 5000;

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(GPtrArray) charts = stk_sample_charts(run, run);
    const StkFault *problem = run->result->problems->pdata[0];
    for (int i = 0; i < 4; i++) {
        StkHit hit;
        stk_chart_hit_at(charts->pdata[i], 0, 20, &hit);
        assert_tooltip(charts->pdata[i], hit, problem->message);
        stk_assert_contains(stk_chart_get_description(charts->pdata[i]), "Closest plan");
    }
}

static void test_difference(void)
{
    g_autoptr(StkRun) first = small_run("100 120 120 | - 30 -", NULL);
    g_autoptr(StkRun) second = small_run("90 120 110 | 10 30 10", NULL);
    StkNamedRun a = {"A", first}, b = {"B", second};
    g_autoptr(StkChart) chart = stk_difference_chart_new(&a, &b);
    g_autoptr(StkChart) same = stk_difference_chart_new(&a, &a);
    g_autoptr(StkChart) totals = stk_totals_comparison_chart_new(&a, &b);

    stk_chart_arrange(chart, 600, 200, NULL, NULL);
    g_assert_cmpint(stk_chart_get_n_rows(chart), ==, 1);
    g_assert_cmpint(hit_in_row(chart, 0, 0.5).unit, ==, 1);
    stk_assert_contains(stk_chart_get_description(chart), "Unit-hours that differ: 2.");
    stk_assert_contains(stk_chart_get_description(totals), "A: 4,350\nB: 4,750\nDifference: +400");
    g_assert_true(stk_chart_is_empty(same));
}

static void test_ranking(void)
{
    g_autoptr(StkRun) cheap = small_run("100 120 120 | - 30 -", NULL);
    g_autoptr(StkRun) dear = small_run("90 120 110 | 10 30 10", NULL);
    g_autoptr(StkRun) none = stk_sample_run_without_schedule(cheap->problem->input);
    StkNamedRun runs[] = {{"None", none}, {"Dear", dear}, {"Cheap", cheap}};
    g_autoptr(StkChart) chart = stk_ranking_chart_new(runs, 3, STK_MONEY_COST);

    for (int row = 0; row < 3; row++) {
        StkHit hit;
        stk_chart_hit_at(chart, row, -1, &hit);
        g_assert_cmpint(hit.series, ==, 2 - row);
    }
}

static void test_cost_curve(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50");

    stk_test_add_unit(input, "A", "pmin=20 pmax=100 heat_rate='20:12 50:9 100:8' fuel_price=2");

    g_autoptr(StkChart) chart = stk_cost_curve_chart_new(input->fleet, 0, "");
    stk_chart_arrange(chart, 600, 300, NULL, NULL);
    assert_tooltip(chart, hit_at_value(chart, 50, 100), "50 MW\nCost per hour: 900.00");
}

static void test_traces(void)
{
    StkProgress slow[] = {{0.5, 1010, NAN}, {2, 1004, NAN}}, fast[] = {{0.1, 1001, 999}};
    StkTrace traces[] = {{"slow", slow, 2}, {"fast", fast, 1}, {"none", NULL, 0}};
    g_autoptr(StkChart) chart = stk_convergence_chart_new(traces, 3, STK_OBJECTIVE_COST, "");

    stk_chart_arrange(chart, 600, 300, NULL, NULL);
    assert_tooltip(chart, hit_at_value(chart, 1, 1009), "slow · 1.00 s\nBest cost: 1,010.00");
    assert_tooltip(chart, hit_at_value(chart, 1, 1002), "Gap: 0.2%");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/hits/gantt", test_gantt);
    g_test_add_func("/hits/pins", test_pins_replace_the_runs_own);
    g_test_add_func("/hits/scrolled-and-zoomed", test_scrolled_and_zoomed);
    g_test_add_func("/hits/dispatch", test_dispatch);
    g_test_add_func("/hits/absent-prices", test_absent_prices);
    g_test_add_func("/hits/lines", test_lines);
    g_test_add_func("/hits/availability", test_availability);
    g_test_add_func("/hits/shortage", test_shortage);
    g_test_add_func("/hits/closest-plan", test_closest_plan);
    g_test_add_func("/hits/difference", test_difference);
    g_test_add_func("/hits/ranking", test_ranking);
    g_test_add_func("/hits/cost-curve", test_cost_curve);
    g_test_add_func("/hits/traces", test_traces);
    return g_test_run();
}
