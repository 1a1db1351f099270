/* Colours and families, and how many units become few without losing any power or money. */
#include "chart/drawing/palette.h"
#include "chart/money/ledger.h"
#include "sample.h"

#include <math.h>

static StkCase *fleet_without_fuels(int n_units)
{
    StkCase *input = stk_sample_case(n_units, 24, 60);

    for (int i = 0; i < n_units; i++)
        stk_set_text(&((StkUnit *)input->fleet->units->pdata[i])->fuel, "");
    return input;
}

static void test_families_by_fuel(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1");

    stk_test_add_unit(input, "A", "pmax=1 fuel=Coal");
    stk_test_add_unit(input, "B", "pmax=1 fuel=coal");
    stk_test_add_unit(input, "C", "pmax=1 fuel=Steinkohle");
    stk_test_add_unit(input, "D", "pmax=1");

    g_autoptr(StkPalette) palette = stk_palette_new(input->fleet, "");
    g_assert_cmpint(palette->n_families, ==, 3);
    g_assert_cmpint(palette->family[0], ==, palette->family[1]);
    g_assert_cmpstr(palette->families[palette->family[3]].name, ==, "Others");
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < i; j++)
            g_assert_cmpuint(palette->tints[i].light, !=, palette->tints[j].light);
}

static void test_too_many_fuels(void)
{
    g_autoptr(StkCase) input = stk_sample_case(30, 24, 60);

    for (guint i = 0; i < 30; i++) {
        StkUnit *unit = input->fleet->units->pdata[i];
        stk_set_text(&unit->fuel, unit->name);
    }

    g_autoptr(StkPalette) palette = stk_palette_new(input->fleet, "");
    g_assert_cmpint(palette->n_families, ==, STK_MOST_FAMILIES);
    g_assert_cmpint(palette->families[STK_MOST_FAMILIES - 1].n_units, ==, 30 - 11);
}

static void test_cost_tiers(void)
{
    g_autoptr(StkCase) input = fleet_without_fuels(60);
    g_autoptr(StkPalette) palette = stk_palette_new(input->fleet, "$");

    g_assert_cmpint(palette->kind, ==, STK_FAMILY_COST);
    g_assert_cmpstr(palette->families[0].name, ==, "11.5–22.0 $/MWh");
    for (int i = 0; i < 60; i++)
        g_assert_cmpint(palette->family[i], ==, i / 10);
}

static double figure_after(const char *text, const char *label)
{
    stk_assert_contains(text, label);
    g_autoptr(GString) figure = g_string_new(strstr(text, label) + strlen(label));
    g_string_replace(figure, ",", "", 0);
    return g_ascii_strtod(figure->str, NULL);
}

static void test_folded_dispatch(void)
{
    g_autoptr(StkCase) input = stk_sample_case(100, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkChart) chart = stk_dispatch_chart_new(run);
    StkHit hit;

    stk_chart_arrange(chart, 900, 400, NULL, NULL);
    g_assert_true(stk_chart_hit(chart, stk_chart_x_of_time(chart, 10.5),
                                stk_chart_y_of_value(chart, 100), &hit));
    g_assert_cmpint(hit.unit, ==, -1);

    /* One of the twenty is on outage. */
    g_autofree char *text = stk_chart_tooltip(chart, &hit);
    stk_assert_contains(text, "Nuclear: 3,800 MW\n19 units are on.");
}

static double sum_of_rows(const StkChart *chart, const char *label)
{
    double sum = 0;

    for (int row = 0; row < stk_chart_get_n_rows(chart); row++) {
        StkHit hit;
        stk_chart_hit_at(chart, row, -1, &hit);
        g_autofree char *text = stk_chart_tooltip(chart, &hit);
        sum += figure_after(text, label);
    }
    return sum;
}

static void test_money_adds_up(void)
{
    g_autoptr(StkCase) input = stk_sample_case(100, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkRun) other = stk_sample_run(input, 0.5);
    StkNamedRun a = {"A", run}, b = {"B", other};
    g_autoptr(StkChart) units = stk_unit_money_chart_new(run, STK_MONEY_COST);
    g_autoptr(StkChart) parts = stk_cost_breakdown_chart_new(run);
    g_autoptr(StkChart) pairs = stk_unit_comparison_chart_new(&a, &b, STK_MONEY_COST);
    double cost = run->verdict->total.cost;

    g_assert_cmpint(stk_chart_get_n_rows(units), ==, 30);
    g_assert_cmpfloat_with_epsilon(sum_of_rows(units, "Cost: €"), cost, 15);
    g_assert_cmpfloat_with_epsilon(sum_of_rows(parts, "\n€"), cost, 4);
    g_assert_cmpfloat_with_epsilon(sum_of_rows(pairs, "B: €"), other->verdict->total.cost, 15);
}

static void test_units_match_by_name(void)
{
    g_autoptr(StkCase) first = stk_test_case_new("30");
    g_autoptr(StkCase) second = stk_test_case_new("30");

    stk_test_add_unit(first, "Old", "pmax=50 linear_cost=1");
    stk_test_add_unit(first, "Both", "pmax=50 linear_cost=2");
    stk_test_add_unit(second, "Both", "pmax=50 linear_cost=2");
    stk_test_add_unit(second, "New", "pmax=50 linear_cost=3");

    g_autoptr(StkRun) a = stk_test_run(first, "10 | 20", NULL);
    g_autoptr(StkRun) b = stk_test_run(second, "25 | 5", NULL);
    g_autoptr(GArray) accounts = stk_accounts_by_unit(a, b);
    const StkAccount *account = (const StkAccount *)accounts->data;
    g_assert_cmpuint(accounts->len, ==, 3);
    g_assert_false(account[0].present[1]);
    g_assert_cmpfloat(account[1].totals[0].cost, ==, 40);
    g_assert_cmpfloat(account[1].totals[1].cost, ==, 50);
    g_assert_cmpint(account[2].asset, ==, -1);
}

static void test_days_across_a_clock_change(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("1");

    stk_profile_resize(input->profile, 49);
    stk_test_set_series(input, STK_SERIES_DEMAND, "10");
    stk_test_set(input, "start=2027-10-30T00:00:00+02:00 time_zone=Europe/Berlin");
    stk_test_add_unit(input, "A", "pmax=50 linear_cost=1");

    g_autoptr(StkRun) run = stk_test_run(input, "10", NULL);
    g_autoptr(GArray) days = stk_accounts_by_time(run, NULL);
    g_assert_cmpuint(days->len, ==, 2);
    g_assert_cmpfloat(g_array_index(days, StkAccount, 1).totals[0].cost, ==, 250);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/folding/families-by-fuel", test_families_by_fuel);
    g_test_add_func("/folding/too-many-fuels", test_too_many_fuels);
    g_test_add_func("/folding/cost-tiers", test_cost_tiers);
    g_test_add_func("/folding/dispatch", test_folded_dispatch);
    g_test_add_func("/folding/money-adds-up", test_money_adds_up);
    g_test_add_func("/folding/units-match-by-name", test_units_match_by_name);
    g_test_add_func("/folding/clock-change", test_days_across_a_clock_change);
    return g_test_run();
}
