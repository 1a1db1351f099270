/* Entering storage, rivers, limits and fuel prices in the real window. */
#include "app/pages/page.h"
#include "app/window-private.h"
#include "harness.h"
#include "support/builder.h"

#define PAGE_OF(kind) (STK_PAGE_FIRST_TABLE + (kind)-STK_TABLE_STORAGE)

static const StkCase *case_of(StkWindow *window)
{
    return stk_document_get_case(stk_window_get_document(window));
}

static gboolean is_listed(StkWindow *window, StkPageId page)
{
    return gtk_widget_get_visible(window->page_rows[page]);
}

static StkCase *two_days(void)
{
    StkCase *input = stk_case_new(48);
    stk_test_set_series(input, STK_SERIES_DEMAND, "100");
    stk_test_add_unit(input, "G", "pmax=200 fuel=Gas fuel_curve='0:0 200:1600' fuel_price=3");
    return input;
}

static void activate(gpointer widget, const char *action, const char *parameter)
{
    g_assert_true(
        gtk_widget_activate_action_variant(widget, action, g_variant_new_string(parameter)));
    stk_test_settle();
}

static void test_a_page_comes_and_goes_with_its_rows(void)
{
    StkWindow *window = stk_test_window_with(two_days());
    StkPageId page = PAGE_OF(STK_TABLE_STORAGE);
    for (int other = STK_PAGE_FUELS; other < STK_N_PAGES; other++)
        g_assert_false(is_listed(window, other));

    gtk_widget_activate_action(GTK_WIDGET(window), "win.add-to-system", "i", page);
    stk_test_settle();
    stk_table_page_add_row(stk_test_find(window, STK_TYPE_TABLE_PAGE, NULL));
    stk_test_settle();
    StkSheet *sheet = stk_test_find(window, STK_TYPE_SHEET, "sheet");
    stk_sheet_finish_editing(sheet);
    stk_sheet_set_cursor(sheet, 0, 0);
    stk_sheet_paste_text(sheet, "Battery\t50\t40\t200");
    g_assert_true(
        stk_test_type_cell(stk_test_find(window, STK_TYPE_SHEET, "state_sheet"), 0, 1, "cyclic"));

    g_autoptr(StkProblem) problem = stk_test_problem(case_of(window));
    g_assert_cmpstr(problem->stores[0].name, ==, "Battery");
    g_assert_cmpfloat(problem->stores[0].capacity[0], ==, 200);
    g_assert_true(problem->stores[0].cyclic);
    g_assert_false(stk_test_type_cell(sheet, 0, 0, "G"));
    g_assert_false(stk_test_type_cell(sheet, 0, 5, "90"));
    g_assert_true(stk_test_type_cell(sheet, 0, 5, "90%"));

    stk_window_show_page(window, STK_PAGE_UNITS);
    g_assert_true(is_listed(window, page));
    while (stk_document_get_undo_label(stk_window_get_document(window)))
        stk_test_activate(window, "win.undo");
    stk_window_show_page(window, STK_PAGE_UNITS);
    g_assert_cmpuint(case_of(window)->fleet->storage->len, ==, 0);
    g_assert_false(is_listed(window, page));
    stk_test_window_close(window);
}

static void test_a_river_is_pasted_and_varied(void)
{
    StkWindow *window = stk_test_window_with(two_days());
    stk_sheet_paste_text(stk_test_show_sheet(window, STK_PAGE_UNITS),
                         "Name\tPmax (MW)\tmw_per_flow\tInflow\tDownstream\tinitial_outflow\n"
                         "Dam\t30\t1.2\t7\tWeir\t4\nWeir\t9\t0.5\t1\t\t\n");
    stk_test_settle();
    g_assert_cmpint(stk_window_get_page(window), ==, PAGE_OF(STK_TABLE_HYDRO));

    StkSheet *sheet = stk_test_find(window, STK_TYPE_SHEET, "sheet");
    stk_sheet_set_cursor(sheet, 1, 0);
    activate(sheet, "table.vary", "inflow");
    g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_PROFILES);
    StkSheet *series = stk_test_find(window, STK_TYPE_SHEET, NULL);
    g_assert_true(stk_test_shows_text(window, "m³/s"));
    g_assert_true(stk_test_type_cell(series, 3, stk_sheet_get_column(series), "-0.5"));

    stk_window_show_page(window, PAGE_OF(STK_TABLE_HYDRO));
    stk_test_settle();
    g_assert_true(stk_test_type_cell(sheet, 1, 0, "Mill"));
    stk_sheet_set_cursor(sheet, 1, 0);
    stk_test_activate(sheet, "rows.duplicate");
    g_autoptr(StkProblem) problem = stk_test_problem(case_of(window));
    g_assert_cmpint(problem->stations[0].downstream, ==, 1);
    g_assert_cmpstr(problem->stations[2].name, ==, "Mill 2");
    g_assert_cmpfloat(problem->stations[1].inflow[2], ==, 1);
    g_assert_cmpfloat(problem->stations[2].inflow[3], ==, -0.5);

    stk_shell_go_to_finding(window->shell,
                            &(StkFinding){.table = "periods", .column = (char *)"inflow:Mill"});
    stk_test_settle();
    stk_test_activate(series, "series.remove");
    g_assert_cmpuint(case_of(window)->profile->named_series->len, ==, 1);
    stk_test_window_close(window);
}

static void test_fuel_prices_by_week_and_by_day(void)
{
    StkWindow *window = stk_test_window_with(two_days());
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_FUELS);

    g_assert_true(stk_test_type_cell(sheet, 0, 2, "5"));
    g_assert_true(stk_test_type_cell(sheet, 0, 4, "7.5"));
    g_assert_true(stk_test_type_cell(sheet, 1, 3, "80"));
    g_assert_false(stk_test_type_cell(sheet, 0, 3, "-1"));
    g_assert_true(stk_test_type_cell(sheet, 0, 3, "5"));
    g_autoptr(StkProblem) problem = stk_test_problem(case_of(window));
    g_assert_cmpfloat(problem->units[0].cost[23]->points[1].y, ==, 5 * 1600);
    g_assert_cmpfloat(problem->units[0].cost[24]->points[1].y, ==, 7.5 * 1600);
    g_assert_cmpfloat(problem->co2_price[23], ==, 80);
    g_assert_cmpfloat(problem->co2_price[24], ==, 0);

    stk_test_activate(sheet, "sheet.select-all");
    stk_test_activate(sheet, "sheet.cut");
    g_assert_cmpuint(case_of(window)->profile->named_series->len, ==, 0);
    stk_test_window_close(window);
}

static void test_findings_lead_to_their_cells(void)
{
    StkCase *input = two_days();
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=9 max_charge=1 capacity=100 final_level=99");
    StkWindow *window = stk_test_window_with(input);
    const StkFinding *finding =
        stk_document_get_findings(stk_window_get_document(window))->pdata[0];

    stk_shell_go_to_finding(window->shell, finding);
    stk_test_settle();
    g_assert_cmpint(stk_window_get_page(window), ==, PAGE_OF(STK_TABLE_STORAGE));
    g_assert_cmpint(stk_sheet_get_column(stk_test_find(window, STK_TYPE_SHEET, "state_sheet")), ==,
                    2);
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/systems/page-comes-and-goes", test_a_page_comes_and_goes_with_its_rows);
    g_test_add_func("/systems/river-is-pasted-and-varied", test_a_river_is_pasted_and_varied);
    g_test_add_func("/systems/fuel-prices", test_fuel_prices_by_week_and_by_day);
    g_test_add_func("/systems/findings-lead-to-their-cells", test_findings_lead_to_their_cells);
    return g_test_run();
}
