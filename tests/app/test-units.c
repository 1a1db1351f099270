/* The table of units, and with it the sheet: typing, sorting, searching and the clipboard. */
#include "harness.h"
#include "support/builder.h"

enum {
    NAME,
    FUEL,
    PMIN,
    PMAX
};

static StkWindow *window_new(void)
{
    StkCase *input = stk_test_case_new("50 60");
    stk_test_add_unit(input, "G10", "fuel=Gas pmin=10 pmax=100 linear_cost=10 initial_hours=3");
    stk_test_add_unit(input, "G2", "fuel=Coal pmax=300.25");
    stk_test_add_unit(input, "=SUM(A1)", "fuel=<b>& pmax=20");
    stk_test_add_availability(input, "G2", "from=1 to=1 status=outage");
    return stk_test_window_with(input);
}

static const StkCase *case_of(StkWindow *window)
{
    return stk_document_get_case(stk_window_get_document(window));
}

static const StkUnit *unit_at(StkWindow *window, int index)
{
    return case_of(window)->fleet->units->pdata[index];
}

static char *copy_all(StkSheet *sheet, gboolean with_headings)
{
    stk_test_activate(sheet, "sheet.select-all");
    return stk_sheet_copy_text(sheet, with_headings);
}

static void test_typing_is_undone_and_redone(void)
{
    StkWindow *window = window_new();
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    g_assert_true(stk_test_type_cell(sheet, 0, PMAX, "1 200,5 MW"));
    g_assert_cmpfloat(unit_at(window, 0)->pmax, ==, 1200.5);
    stk_window_show_page(window, STK_PAGE_RESERVE);
    stk_test_activate(window, "win.undo");
    g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_UNITS);
    g_assert_cmpfloat(unit_at(window, 0)->pmax, ==, 100);
    stk_test_activate(window, "win.redo");
    g_assert_cmpfloat(unit_at(window, 0)->pmax, ==, 1200.5);
    stk_test_window_close(window);
}

static void test_bad_values_give_their_reason(void)
{
    StkWindow *window = window_new();
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    g_assert_false(stk_test_type_cell(sheet, 0, PMAX, "plenty"));
    g_assert_true(stk_test_shows_text(sheet, "plenty"));
    g_assert_false(stk_test_type_cell(sheet, 0, NAME, "G2"));
    g_assert_true(stk_test_shows_text(sheet, "already called"));
    g_assert_false(stk_document_is_dirty(stk_window_get_document(window)));

    g_assert_true(stk_test_type_cell(sheet, 0, PMIN, "150"));
    const StkFinding *finding = stk_document_get_first_error(stk_window_get_document(window));
    stk_window_show_page(window, STK_PAGE_SETTINGS);
    stk_shell_go_to_finding(stk_window_get_shell(window), finding);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(sheet, finding->message));
    g_assert_true(stk_test_shows_text(window, "1 problem"));
    stk_test_window_close(window);
}

static void test_sorting_and_searching(void)
{
    StkWindow *window = window_new();
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    stk_sheet_sort(sheet, NAME, TRUE);
    g_autofree char *by_name = copy_all(sheet, FALSE);
    g_assert_true(strstr(by_name, "G10") < strstr(by_name, "G2"));

    /* A block goes down the lines as they are shown. */
    stk_sheet_sort(sheet, PMAX, TRUE);
    stk_sheet_set_cursor(sheet, 1, PMIN);
    stk_sheet_paste_text(sheet, "7\n8\n");
    g_assert_cmpfloat(unit_at(window, 1)->pmin, ==, 7);
    g_assert_cmpfloat(unit_at(window, 0)->pmin, ==, 8);

    gtk_editable_set_text(stk_test_find(window, GTK_TYPE_SEARCH_ENTRY, "search"), "COAL");
    g_assert_cmpint(stk_sheet_count_shown_rows(sheet), ==, 1);
    g_assert_cmpint(stk_sheet_get_row(sheet), ==, 1);
    stk_shell_go_to_unit(stk_window_get_shell(window), "G10");
    g_assert_cmpint(stk_sheet_get_row(sheet), ==, 0);
    stk_test_window_close(window);
}

static void test_rows_come_and_go(void)
{
    StkWindow *window = window_new();
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    stk_test_activate(sheet, "rows.duplicate");
    g_assert_cmpstr(unit_at(window, 1)->name, ==, "G11");
    g_assert_cmpfloat(unit_at(window, 1)->pmax, ==, 100);
    g_assert_cmpint(stk_records_find(case_of(window)->profile->initial_states, "G11"), >=, 0);
    stk_test_activate(sheet, "rows.add");
    g_assert_cmpint(stk_sheet_get_row(sheet), ==, 4);

    stk_sheet_set_cursor(sheet, 2, NAME);
    stk_test_activate(sheet, "rows.delete");
    g_assert_cmpuint(case_of(window)->fleet->units->len, ==, 4);
    g_assert_cmpuint(case_of(window)->profile->availability->len, ==, 0);
    stk_test_activate(window, "win.undo");
    g_assert_cmpuint(case_of(window)->profile->availability->len, ==, 1);
    stk_test_window_close(window);
}

static void test_block_is_one_step_or_none(void)
{
    StkWindow *window = window_new();
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    stk_sheet_paste_text(sheet, "G2\tOil\t1\t2\nG10\tOil\t3\tx\n");
    g_assert_true(stk_test_shows_text(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG),
                                      "row 2, column “Maximum output”"));
    stk_test_respond("Nothing Was Pasted", "close");
    g_assert_false(stk_document_is_dirty(stk_window_get_document(window)));

    /* Two names change places, and the outage stays with its row. */
    stk_sheet_paste_text(sheet, "G2\tOil\t1\t2\nG10\tOil\t3\t4\nC\t\t\t5\nD\t\t\t6,5\n");
    g_assert_cmpstr(stk_record_name(case_of(window)->profile->availability->pdata[0]), ==, "G10");
    g_assert_cmpfloat(unit_at(window, 3)->pmax, ==, 6.5);
    stk_test_activate(window, "win.undo");
    g_assert_false(stk_document_is_dirty(stk_window_get_document(window)));
    stk_test_window_close(window);
}

static void test_copied_table_fills_an_empty_project(void)
{
    StkWindow *window = stk_test_window_new();
    stk_window_open_example(window, "example-week", FALSE);
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    GtkToggleButton *all_columns = stk_test_find(window, GTK_TYPE_TOGGLE_BUTTON, "all_columns");
    gtk_toggle_button_set_active(all_columns, TRUE);
    g_assert_true(stk_test_type_cell(sheet, 0, NAME, "=SUM(A1)"));
    g_autoptr(StkFleet) fleet = stk_fleet_copy(case_of(window)->fleet);
    stk_test_activate(sheet, "sheet.select-all");
    stk_test_activate(sheet, "sheet.copy-with-headings");
    gtk_toggle_button_set_active(all_columns, FALSE);

    stk_window_new_project(window);
    stk_test_respond("Save Changes?", "discard");
    g_assert_true(stk_test_shows_text(window, "No Units Yet"));
    stk_test_activate(window, "win.paste");
    stk_test_wait_until(case_of(window)->fleet->units->len > 0 ||
                        stk_test_find_dialog(ADW_TYPE_WINDOW));
    g_assert_true(stk_fleet_equal(case_of(window)->fleet, fleet));
    stk_test_window_close(window);
}

static void test_details_fit_a_heat_rate(void)
{
    StkWindow *window = window_new();
    stk_test_show_sheet(window, STK_PAGE_UNITS);
    stk_test_type_field(window, "heat_rate", "10:12 50:10 100:10.5");
    stk_test_type_field(window, "fuel_price", "3");
    g_assert_cmpuint(unit_at(window, 0)->heat_rate->len, ==, 3);
    g_assert_true(stk_test_shows_text(window, "misses a point by at most"));
    stk_test_type_field(window, "fuel_price", "dear");
    g_assert_true(stk_test_shows_text(window, "dear"));
    g_assert_cmpfloat(unit_at(window, 0)->fuel_price, ==, 3);
    stk_test_window_close(window);
}

static void press(GtkWidget *widget, guint key)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    gboolean handled = FALSE;
    gtk_widget_grab_focus(widget);
    for (guint i = 0; !handled && i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_KEY(controller))
            g_signal_emit_by_name(controller, "key-pressed", key, 0, 0, &handled);
    }
    g_assert_true(handled);
    stk_test_settle();
}

static void test_home_scrolls_back(void)
{
    StkWindow *window = window_new();
    GtkWidget *grid =
        stk_test_find(stk_test_show_sheet(window, STK_PAGE_UNITS), GTK_TYPE_SCROLLABLE, NULL);
    GtkAdjustment *across = gtk_scrollable_get_hadjustment(GTK_SCROLLABLE(grid));
    press(grid, GDK_KEY_End);
    g_assert_cmpfloat(gtk_adjustment_get_value(across), >, 0);
    press(grid, GDK_KEY_Home);
    g_assert_cmpfloat(gtk_adjustment_get_value(across), ==, 0);
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/units/typing-is-undone-and-redone", test_typing_is_undone_and_redone);
    g_test_add_func("/units/bad-values-give-their-reason", test_bad_values_give_their_reason);
    g_test_add_func("/units/sorting-and-searching", test_sorting_and_searching);
    g_test_add_func("/units/rows-come-and-go", test_rows_come_and_go);
    g_test_add_func("/units/block-is-one-step-or-none", test_block_is_one_step_or_none);
    g_test_add_func("/units/copied-table-fills-an-empty-project",
                    test_copied_table_fills_an_empty_project);
    g_test_add_func("/units/details-fit-a-heat-rate", test_details_fit_a_heat_rate);
    g_test_add_func("/units/home-scrolls-back", test_home_scrolls_back);
    return g_test_run();
}
