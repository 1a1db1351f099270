/* The Grid tab in the real window, with the solver's own prices. */
#include "app/runs/results/map-card.h"
#include "chart/grids.h"
#include "driver.h"
#include "io/examples.h"
#include "model/areas.h"
#include "solver/solve.h"

#include <math.h>

static StkWindow *window_with_run(const StkRun *run)
{
    StkWindow *window = stk_test_window_with(stk_case_copy(run->problem->input));
    StkDocument *document = stk_window_get_document(window);

    stk_project_add_run(stk_document_begin(document, "Run"), run, "Run");
    stk_document_commit(document);
    stk_window_show_page(window, STK_PAGE_RUNS);
    stk_test_settle();
    show_tab(window, "grid");
    return window;
}

static StkChartView *map_in(StkWindow *window)
{
    gpointer card = stk_test_find(window, STK_TYPE_MAP_CARD, NULL);

    stk_test_wait_until(!stk_test_shows_text(card, "Laying out"));
    stk_test_settle();
    return stk_test_find(card, STK_TYPE_CHART_VIEW, NULL);
}

static void test_tab(void)
{
    g_autoptr(StkRun) run = stk_triangle_run();
    StkWindow *window = window_with_run(run);
    StkChartView *map = map_in(window);
    StkViewState *state = stk_chart_view_get_state(map);

    g_assert_true(stk_test_shows_text(window, "2 limits bind, with a congestion rent of 2,600"));
    g_assert_cmpint(stk_view_state_get_cursor(state), ==, -1);
    g_assert_true(press(map, GDK_KEY_Down, 0));
    g_assert_true(stk_test_shows_text(map, "80 MW from A to C"));
    g_assert_true(press(map, GDK_KEY_Left, 0));
    g_assert_cmpint(stk_view_state_get_cursor(state), ==, 0);
    g_assert_true(stk_chart_view_get_state(chart_in(window, "lines")) == state);
    click(window, "later");
    g_assert_cmpint(stk_view_state_get_cursor(state), ==, 1);
    g_assert_true(press(map, GDK_KEY_Page_Down, 0));
    g_assert_true(stk_test_shows_text(map, "Price: 70.00"));

    click(window, "earlier");
    stk_sheet_set_cursor(stk_test_find(window, STK_TYPE_SHEET, "sheet"), 1, -1);
    g_assert_cmpint(stk_view_state_get_cursor(state), ==, 1);
    g_assert_true(press(map, GDK_KEY_End, 0));
    g_assert_true(stk_test_shows_text(map, "20 MW from C to D"));
    stk_test_window_close(window);
}

/* This one is laid out on a thread, which must also outlive a window that closes at once. */
static void test_large_grid(void)
{
    g_autoptr(StkRun) run = stk_lattice_run(15, 1);
    StkWindow *window = window_with_run(run);

    stk_test_window_close(window);
    window = window_with_run(run);

    StkChartView *map = map_in(window);
    gpointer search = stk_test_find(window, GTK_TYPE_SEARCH_ENTRY, "search");
    gpointer pending = search;
    g_signal_connect_swapped(search, "search-changed", G_CALLBACK(g_nullify_pointer), &pending);
    gtk_editable_set_text(search, "bus 117");
    stk_test_wait_until(pending == NULL);
    g_assert_true(press(map, GDK_KEY_Home, 0));
    g_assert_true(stk_test_shows_text(map, "Bus 117"));
    stk_test_window_close(window);
}

/* What demand pays at its buses' prices, less what the resources get at theirs. */
static double surplus_of(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    double surplus = 0;

    for (int t = 0; t < problem->n_periods; t++) {
        for (int bus = 0; bus < problem->n_buses; bus++)
            surplus +=
                stk_run_bus_price(run, bus, t) * (stk_run_bus_demand(run, bus, t) -
                                                  stk_run_output(run, STK_OUTPUT_UNSERVED, bus)[t]);
        for (const StkAsset *asset = problem->assets; asset < problem->assets + problem->n_assets;
             asset++)
            surplus -= stk_run_bus_price(run, asset->bus, t) *
                       stk_schedule_power(run->result->schedule, asset)[t];
    }
    return surplus * problem->step;
}

static void test_example(void)
{
    g_autoptr(StkProject) project = stk_example_open("example-grid", NULL);
    g_autoptr(StkCase) input = stk_project_make_case(project, 0);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    double rent = 0;
    int n_after_loss = 0;

    stk_test_set_fields(options, "gap=0.05 threads=1");

    g_autoptr(StkRun) run = stk_solve(input, options, NULL, NULL);
    g_autoptr(GArray) limits = stk_run_list_congestion(run);
    for (guint i = 0; i < limits->len; i++) {
        rent += g_array_index(limits, StkBindingLimit, i).rent;
        n_after_loss += g_array_index(limits, StkBindingLimit, i).lost >= 0;
    }
    g_assert_cmpint(n_after_loss, >, 0);
    g_assert_cmpfloat_with_epsilon(rent / surplus_of(run), 1, 1e-4);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/grid/tab", test_tab);
    g_test_add_func("/grid/large", test_large_grid);
    g_test_add_func("/grid/example", test_example);
    return g_test_run();
}
