/* The sums, charts, sheets and report of a long run. */
#include "chart/money/ledger.h"
#include "chart/overview/overview.h"
#include "io/results/results.h"
#include "io/table/table.h"
#include "report/report.h"
#include "sample.h"

/* From 1 January 2027 in Berlin. Coal gives 100 MW and wind 20 MW throughout, and gas gives 50 MW
 * from 18:00 to 20:00 of standard time, at the one dear price. */
static StkRun *long_run(int n_days)
{
    int n_periods = 24 * n_days;
    g_autoptr(StkCase) input = stk_case_new(n_periods);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    StkResult *result = stk_result_new();

    stk_test_set(input, "start=2027-01-01T00:00:00+01:00 time_zone=Europe/Berlin");
    stk_test_add_unit(input, "Peaker", "pmax=50 linear_cost=80 fuel=Gas");
    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10 fuel=Coal initial_hours=9");
    stk_test_add_renewable(input, "Wind", NULL, "20", NULL);
    for (int t = 0; t < n_periods; t++)
        input->profile->series[STK_SERIES_DEMAND][t] = t % 24 / 2 == 9 ? 170 : 120;

    g_autoptr(StkProblem) problem = stk_test_problem(input);
    StkSchedule *schedule = result->schedule = stk_schedule_for(problem);
    result->marginal_price = g_new(double, n_periods);
    for (int t = 0; t < n_periods; t++) {
        schedule->power[t] = problem->demand[t] - 120;
        schedule->on[t] = schedule->power[t] > 0;
        schedule->power[n_periods + t] = 100;
        schedule->on[n_periods + t] = TRUE;
        schedule->renewable[t] = 20;
        result->marginal_price[t] = schedule->on[t] ? 80 : 10;
    }
    result->outcome = STK_OUTCOME_FEASIBLE;
    result->value = n_days * (24000.0 + 8000);

    StkRun *run = stk_run_new(problem, options, result, 0, "1.1.0", NULL);
    g_assert_nonnull(run);
    return run;
}

static const StkTable *find_sheet(const GPtrArray *sheets, const char *name)
{
    for (guint i = 0; i < sheets->len; i++)
        if (g_str_equal(stk_table_name(sheets->pdata[i]), name))
            return sheets->pdata[i];
    return NULL;
}

static void assert_row(const StkTable *table, int row, const char *cells)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (int column = 0; column < stk_table_row_length(table, row); column++)
        g_string_append_printf(text, "%s%s", column > 0 ? " " : "",
                               stk_table_cell(table, row, column));
    g_assert_cmpstr(text->str, ==, cells);
}

static void test_sheets(void)
{
    g_autoptr(StkRun) run = long_run(100);
    g_autoptr(StkRun) week = long_run(7);
    g_autoptr(GPtrArray) sheets = stk_run_list_sheets(run);
    g_autoptr(GPtrArray) few = stk_run_list_sheets(week);
    const StkTable *months = find_sheet(sheets, "energy_by_month");
    const StkTable *curves = find_sheet(sheets, "duration_curves");

    assert_row(months, 0, "month from to Coal Gas Wind");
    assert_row(months, 2, "2027-02 745 1416 67200 2800 13440");
    /* March loses an hour to summer time. */
    assert_row(months, 3, "2027-03 1417 2159 74300 3100 14860");
    g_assert_cmpint(stk_table_n_rows(months), ==, 5);
    assert_row(curves, 0, "hours demand net_demand marginal_price");
    assert_row(curves, 200, "200 170 150 80");
    assert_row(curves, 201, "201 120 100 10");
    assert_row(find_sheet(sheets, "running_hours"), 1, "Peaker Gas 200 100 10000");
    g_assert_null(find_sheet(few, "duration_curves"));
}

static void test_sums_suit_the_length(void)
{
    const struct {
        int n_days;
        const char *title, *second;
        double cost;
    } lengths[] = {
        {14, "Cost by day", "Sat 2 Jan", 32000},
        {42, "Cost by week", "From 8 Jan", 7 * 32000},
        {70, "Cost by month", "Feb 2027", 28 * 32000},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(lengths); k++) {
        g_autoptr(StkRun) run = long_run(lengths[k].n_days);
        g_autoptr(StkChart) chart = stk_day_money_chart_new(run, STK_MONEY_COST);
        g_autoptr(GArray) accounts = stk_accounts_by_time(run, NULL);
        const StkAccount *second = &g_array_index(accounts, StkAccount, 1);
        g_assert_cmpstr(stk_chart_get_title(chart), ==, lengths[k].title);
        g_assert_cmpstr(second->name, ==, lengths[k].second);
        g_assert_cmpfloat(second->totals[0].cost, ==, lengths[k].cost);
    }
}

/* What the chart says at a share of the way along its plot, near the top. */
static char *tooltip_at(const StkRun *run, StkOverview which, double share)
{
    g_autoptr(StkChart) chart = stk_overview_chart_new(run, which);
    StkHit hit;

    stk_chart_arrange(chart, 900, 300, NULL, NULL);

    cairo_rectangle_t plot = stk_chart_get_plot(chart);
    g_assert_true(stk_chart_hit(chart, plot.x + share * plot.width, plot.y + 3, &hit));
    return stk_chart_tooltip(chart, &hit);
}

static void test_charts(void)
{
    g_autoptr(StkRun) run = long_run(100);
    g_autofree char *february = tooltip_at(run, STK_OVERVIEW_ENERGY, 0.3);
    g_autofree char *peak = tooltip_at(run, STK_OVERVIEW_LOAD_DURATION, 0.05);
    g_autofree char *usual = tooltip_at(run, STK_OVERVIEW_PRICE_DURATION, 0.5);
    g_autofree char *longest = tooltip_at(run, STK_OVERVIEW_RUNNING, 0.5);

    stk_assert_contains(february, "Feb 2027");
    stk_assert_contains(february, "Coal: 67 GWh");
    stk_assert_contains(peak, "Demand less renewables: 150 MW");
    stk_assert_contains(usual, "Marginal price: 10 ");
    stk_assert_contains(longest, "Running hours: 2,400 h");
}

static int count_pages(int n_days, guint sections)
{
    g_autoptr(StkRun) run = long_run(n_days);
    g_autoptr(StkReport) report =
        stk_report_new(&(StkNamedRun){NULL, run}, NULL, &(StkReportOptions){.sections = sections});

    return stk_report_get_n_pages(report);
}

static void test_report_stays_short(void)
{
    g_assert_cmpint(count_pages(365, 0), <=, 10);
    g_assert_cmpint(count_pages(365, STK_SECTIONS_ALL & ~STK_SECTION_COSTS), <=, 10);
    g_assert_cmpint(count_pages(365, STK_SECTION_ORDERS), >, 8);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/overview/sheets", test_sheets);
    g_test_add_func("/overview/sums-suit-the-length", test_sums_suit_the_length);
    g_test_add_func("/overview/charts", test_charts);
    g_test_add_func("/overview/report-stays-short", test_report_stays_short);
    return g_test_run();
}
