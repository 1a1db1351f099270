/* Sorting, grouping, filtering and folding the rows of units. */
#include "sample.h"

static StkRun *small_run(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 150 100");

    stk_test_add_unit(input, "G10", "pmax=50 linear_cost=30 fuel=Gas plant=North");
    stk_test_add_unit(input, "Spare", "pmax=70 linear_cost=90 fuel=Oil");
    stk_test_add_unit(input, "Base",
                      "pmax=100 linear_cost=10 fuel=Coal plant=North initial_hours=9");
    stk_test_add_unit(input, "G2", "pmax=60 linear_cost=40 fuel=gas plant=Süd");
    stk_profile_add_availability(input->profile, "G2", 1, 2, STK_STATUS_OUTAGE);
    return stk_test_run(input, "- 50 - | - - - | 100 100 100 | - - -", NULL);
}

/* Each row by the first line of its tooltip. */
static void assert_rows(StkChart *chart, StkRowOrder order, const char *expected)
{
    g_autoptr(GString) rows = g_string_new(NULL);

    stk_chart_order_rows(chart, &order);
    for (int row = 0; row < stk_chart_get_n_rows(chart); row++) {
        StkHit hit;
        stk_chart_hit_at(chart, row, -1, &hit);
        g_autofree char *text = stk_chart_tooltip(chart, &hit);
        g_string_append_printf(rows, "%s%.*s", row ? "|" : "", (int)strcspn(text, "\n"), text);
        if (hit.unit >= 0)
            g_assert_cmpint(stk_chart_row_of_unit(chart, hit.unit), ==, row);
    }
    g_assert_cmpstr(rows->str, ==, expected);
}

static void test_sorting(void)
{
    g_autoptr(StkRun) run = small_run();
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    StkHit hit;

    stk_chart_hit_at(chart, 1, 1, &hit);
    g_autofree char *text = stk_chart_tooltip(chart, &hit);
    stk_assert_contains(text, "G10 · period 2\nOutput: 50 MW of 50 MW");
    assert_rows(chart, (StkRowOrder){0}, "Base|G10|G2|Spare");
    assert_rows(chart, (StkRowOrder){STK_SORT_NAME}, "Base|G2|G10|Spare");
    assert_rows(chart, (StkRowOrder){STK_SORT_CAPACITY}, "Base|Spare|G2|G10");
    assert_rows(chart, (StkRowOrder){STK_SORT_TABLE}, "G10|Spare|Base|G2");
}

static void test_groups_fold(void)
{
    g_autoptr(StkRun) run = small_run();
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    StkHit hit;

    assert_rows(chart, (StkRowOrder){.group = STK_GROUP_PLANT},
                "North · 2 units, 150 MW|Base|G10|Süd · 1 unit, 60 MW|G2|No plant given · 1 unit, "
                "70 MW|Spare");
    assert_rows(
        chart, (StkRowOrder){.group = STK_GROUP_FUEL, .idle = STK_IDLE_FOLD},
        "Coal · 1 unit, 100 MW|Base|Gas · 2 units, 110 MW|G10|G2|Idle throughout · 1 unit, 70 MW");
    stk_chart_hit_at(chart, 2, 0, &hit);
    assert_rows(chart,
                (StkRowOrder){.group = STK_GROUP_FUEL,
                              .toggled = (const char *[]){hit.section, NULL},
                              .revealed = "G2"},
                "Coal · 1 unit, 100 MW|Base|Gas · 2 units, 110 MW|G2|Oil · 1 unit, 70 MW|Spare");
}

static void test_filters(void)
{
    g_autoptr(StkRun) run = small_run();
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    g_autoptr(StkChart) availability = stk_availability_chart_new(run->problem->input);

    assert_rows(chart, (StkRowOrder){.filter = STK_FILTER_SWITCHING}, "G10");
    assert_rows(chart, (StkRowOrder){.filter = STK_FILTER_RESTRICTED}, "G2");
    assert_rows(chart, (StkRowOrder){.search = " SÜD"}, "G2");
    assert_rows(chart, (StkRowOrder){.search = "oil", .idle = STK_IDLE_FOLD}, "Spare");
    assert_rows(chart, (StkRowOrder){.search = "wind"}, "No unit matches.");
    assert_rows(availability, (StkRowOrder){.idle = STK_IDLE_FOLD},
                "G2|Always available · 3 units, 220 MW");
}

static void test_compared_charts_keep_the_same_rows(void)
{
    g_autoptr(StkCase) input = stk_sample_case(60, 24, 60);
    g_autoptr(StkRun) tight = stk_sample_run(input, 0.1);
    g_autoptr(StkRun) generous = stk_sample_run(input, 0.3);
    g_autoptr(StkChart) a = stk_gantt_chart_new(tight);
    g_autoptr(StkChart) b = stk_gantt_chart_new(generous);
    int n_rows = stk_chart_get_n_rows(b);

    g_assert_cmpint(stk_chart_get_n_rows(a), <, n_rows);
    g_assert_cmpint(n_rows, <, 60);
    stk_chart_share_scales(a, b);
    g_assert_cmpint(stk_chart_get_n_rows(a), ==, n_rows);
    g_assert_cmpint(stk_chart_get_n_rows(b), ==, n_rows);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/rows/sorting", test_sorting);
    g_test_add_func("/rows/groups-fold", test_groups_fold);
    g_test_add_func("/rows/filters", test_filters);
    g_test_add_func("/rows/compared-charts-keep-the-same-rows",
                    test_compared_charts_keep_the_same_rows);
    return g_test_run();
}
