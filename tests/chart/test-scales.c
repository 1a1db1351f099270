/* Axes, the view, and the alignment of charts with each other. */
#include "chart/drawing/scale.h"
#include "sample.h"

#include <math.h>

static void assert_label(StkAxisScale scale, double value, const char *expected)
{
    g_autofree char *label = stk_scale_label(&scale, value);

    g_assert_cmpstr(label, ==, expected);
}

static void test_round_ticks(void)
{
    StkAxisScale scale = stk_scale_new((StkAxisRange){-13, 87}, 5, FALSE);

    g_assert_cmpfloat(scale.step, ==, 20);
    g_assert_cmpfloat(scale.low, ==, -20);
    g_assert_cmpfloat(scale.high, ==, 100);
    g_assert_cmpint(stk_scale_n_ticks(&scale), ==, 7);
    assert_label(stk_scale_new((StkAxisRange){0, 1}, 4, FALSE), 0.5, "0.50");
    assert_label(stk_scale_new((StkAxisRange){0, 5e6}, 2, FALSE), 2.5e6, "2.5M");
    assert_label(stk_scale_new((StkAxisRange){27000100, 27000500}, 4, FALSE), 27000200,
                 "27,000,200");
}

static void test_any_range_has_ticks(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (int i = 0; i < 2000; i++) {
        double low = g_rand_double_range(random, -1, 1) * pow(10, g_rand_int_range(random, -6, 13));
        double length = i % 10 ? pow(10, g_rand_double_range(random, -6, 13)) : 0;
        StkAxisScale scale = stk_scale_new((StkAxisRange){low, low + length}, 6, FALSE);
        g_assert_cmpfloat(scale.low, <, scale.high);
        g_assert_cmpfloat(scale.low, <=, low + 1e-5 * scale.step);
        g_assert_cmpfloat(scale.high, >=, low + length - 1e-5 * scale.step);
        g_assert_cmpint(stk_scale_n_ticks(&scale), >=, 2);
        g_assert_cmpint(stk_scale_n_ticks(&scale), <=, 9);
    }
}

static void assert_span(const StkView *view, double start, double end)
{
    double from, to;

    stk_view_get_span(view, 168, &from, &to);
    g_assert_cmpfloat_with_epsilon(from, start, 1e-9);
    g_assert_cmpfloat_with_epsilon(to, end, 1e-9);
}

static void test_zoom_and_pan(void)
{
    StkView view = STK_VIEW_INIT;

    assert_span(&view, 0, 168);
    stk_view_zoom(&view, 168, 4, 42);
    assert_span(&view, 31.5, 73.5);
    stk_view_pan(&view, 168, 1000);
    assert_span(&view, 126, 168);
    stk_view_reveal(&view, 168, 130);
    assert_span(&view, 126, 168);
    stk_view_reveal(&view, 168, 10);
    assert_span(&view, 10, 52);
    stk_view_reveal(&view, 168, 60);
    assert_span(&view, 19, 61);
    stk_view_zoom(&view, 168, 1e9, 19);
    assert_span(&view, 19, 23);
    stk_view_zoom(&view, 168, 1e-9, 19);
    assert_span(&view, 0, 168);
}

static void test_time_charts_align(void)
{
    g_autoptr(StkCase) input = stk_sample_case(10, 48, 60);
    stk_set_text(&((StkUnit *)input->fleet->units->pdata[7])->name, "A rather long name");
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkRun) other = stk_sample_run(input, 0.4);
    g_autoptr(GPtrArray) charts = stk_sample_charts(run, other);
    int n_compared = 0;

    for (guint i = 0; i < charts->len; i++) {
        StkChart *chart = charts->pdata[i];
        stk_chart_arrange(chart, 900, 300, NULL, NULL);
        if (stk_chart_get_n_periods(chart) == 0)
            continue;
        for (int t = 0; t <= 48; t += 48)
            g_assert_cmpfloat(stk_chart_x_of_time(chart, t), ==,
                              stk_chart_x_of_time(charts->pdata[0], t));
        n_compared++;
    }
    g_assert_cmpint(n_compared, ==, 10);
}

static void test_shared_scales(void)
{
    g_autoptr(StkCase) small = stk_sample_case(5, 24, 60);
    g_autoptr(StkCase) large = stk_sample_case(100, 24, 60);
    stk_set_text(&((StkUnit *)large->fleet->units->pdata[7])->name, "A rather long name");
    g_autoptr(StkRun) small_run = stk_sample_run(small, 0.1);
    g_autoptr(StkRun) large_run = stk_sample_run(large, 0.1);
    g_autoptr(StkChart) a = stk_dispatch_chart_new(small_run);
    g_autoptr(StkChart) b = stk_dispatch_chart_new(large_run);
    double low[2], high[2];

    stk_chart_share_scales(a, b);
    stk_chart_arrange(a, 1400, 400, NULL, NULL);
    stk_chart_arrange(b, 1400, 400, NULL, NULL);
    stk_chart_get_value_range(a, &low[0], &high[0]);
    stk_chart_get_value_range(b, &low[1], &high[1]);
    g_assert_cmpfloat(high[0], ==, high[1]);
    g_assert_cmpfloat(high[0], >, 10000);
    g_assert_cmpfloat(stk_chart_get_plot(a).x, ==, stk_chart_get_plot(b).x);
}

static void test_legends_of_a_pair_take_equal_room(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);
    g_autoptr(StkRun) valid = stk_sample_run(input, 0.1);
    g_autoptr(StkRun) closest = stk_sample_run(input, 0);
    g_autoptr(StkChart) a = stk_gantt_chart_new(valid);
    g_autoptr(StkChart) b = stk_gantt_chart_new(closest);

    g_assert_cmpfloat(stk_chart_natural_height(a, 400, NULL), <,
                      stk_chart_natural_height(b, 400, NULL));
    stk_chart_share_scales(a, b);
    stk_chart_arrange(a, 400, 300, NULL, NULL);
    stk_chart_arrange(b, 400, 300, NULL, NULL);
    g_assert_cmpfloat(stk_chart_y_of_row(a, 3), ==, stk_chart_y_of_row(b, 3));
}

static void test_axis_holds_still(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);
    g_autoptr(StkChart) before = stk_series_chart_new(input, STK_SERIES_DEMAND);
    double low, high;

    stk_chart_arrange(before, 800, 300, NULL, NULL);
    stk_chart_get_value_range(before, &low, &high);
    input->profile->series[STK_SERIES_DEMAND][3] = 1e6;

    g_autoptr(StkChart) after = stk_series_chart_new(input, STK_SERIES_DEMAND);
    stk_chart_set_value_range(after, low, high);
    stk_chart_arrange(after, 800, 300, NULL, NULL);
    g_assert_cmpfloat(stk_chart_y_of_value(after, 400), ==, stk_chart_y_of_value(before, 400));
    g_assert_cmpfloat_with_epsilon(stk_chart_value_at(after, stk_chart_y_of_value(after, 400)), 400,
                                   1e-6);
}

static void test_convergence_ignores_wild_start(void)
{
    StkProgress points[] = {{0.1, 9e9, 0}, {0.5, 1010, 990}, {1, 1001, 999}};
    StkTrace trace = {"auto", points, G_N_ELEMENTS(points)};
    g_autoptr(StkChart) chart = stk_convergence_chart_new(&trace, 1, STK_OBJECTIVE_COST, "$");
    double low, high;

    stk_chart_get_value_range(chart, &low, &high);
    g_assert_true(low > 900 && low <= 990);
    g_assert_true(high >= 1010 && high < 1100);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/scales/round-ticks", test_round_ticks);
    g_test_add_func("/scales/any-range-has-ticks", test_any_range_has_ticks);
    g_test_add_func("/scales/zoom-and-pan", test_zoom_and_pan);
    g_test_add_func("/scales/time-charts-align", test_time_charts_align);
    g_test_add_func("/scales/shared", test_shared_scales);
    g_test_add_func("/scales/legends-of-a-pair", test_legends_of_a_pair_take_equal_room);
    g_test_add_func("/scales/axis-holds-still", test_axis_holds_still);
    g_test_add_func("/scales/convergence", test_convergence_ignores_wild_start);
    return g_test_run();
}
