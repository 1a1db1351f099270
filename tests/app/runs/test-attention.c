/* What the window brings to the planner's attention, and how it copes with little room. */
#include "app/runs/export/export-dialog.h"
#include "app/widgets/notice.h"
#include "driver.h"
#include "support/builder.h"

/* "Dear" comes first in the table and last in merit order. */
static StkCase *case_new(const char *demand)
{
    StkCase *input = stk_test_case_new(demand);

    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30 hot_start_cost=7");
    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10 hot_start_cost=500");
    return input;
}

static StkWindow *solved_window_new(StkCase *input)
{
    StkWindow *window = stk_test_window_with(input);

    stk_test_activate(window, "runs.run");
    wait_for_runs(window, 1);
    return window;
}

/* Sends a key to the controllers that see it before the focus does. */
static void press_in_dialog(gpointer dialog, guint key)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(dialog);
    gboolean handled = FALSE;

    for (guint i = 0; !handled && i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GtkEventController) keys = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_KEY(keys) &&
            gtk_event_controller_get_propagation_phase(keys) == GTK_PHASE_CAPTURE)
            g_signal_emit_by_name(keys, "key-pressed", key, 0, 0, &handled);
    }
    g_assert_true(handled);
}

static StkWindow *new_fleet_window(void)
{
    StkWindow *window = stk_test_window_with(stk_test_case_new("1"));
    g_autoptr(StkCase) input = case_new("50 60");

    stk_document_replace(stk_window_get_document(window), stk_project_from_case(input), NULL, NULL);
    stk_test_activate(window, "runs.run");
    return window;
}

static void test_new_fleet_is_asked_for_its_state(void)
{
    StkWindow *window = new_fleet_window();

    stk_test_respond("Already Running", "enter");
    g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_PROFILES);
    stk_test_activate(window, "runs.run");
    stk_test_respond("Already Running", "estimate");
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 1100, 0.01);
    stk_test_window_close(window);

    window = new_fleet_window();
    stk_test_respond("Already Running", "cold");
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 1600, 0.01);
    g_assert_true(stk_test_shows_text(window, "Within 0.1%"));
    stk_test_window_close(window);
}

static void test_pin_is_named_and_removed(void)
{
    StkWindow *window = solved_window_new(case_new("50 150 50"));

    drag_along(chart_in(window, "gantt"), 1, 1, 1);
    stk_test_activate(window, "runs.run-again");
    g_assert_false(stk_run_is_valid(wait_for_runs(window, 2)));
    g_assert_true(stk_test_shows_text(window, "Dear is pinned off"));
    g_assert_false(stk_test_shows_text(window, "outage"));
    g_assert_true(stk_test_shows_text(window, "Remove Pin"));
    gtk_widget_activate_action(stk_test_find(window, GTK_TYPE_LIST_BOX, "problems"),
                               "schedule.unpin", "i", 0);
    g_assert_true(stk_run_is_valid(wait_for_runs(window, 3)));
    stk_test_window_close(window);
}

static void test_store_is_shown_and_pinned(void)
{
    StkCase *input = case_new("50 205 50");

    stk_test_set(input, "unserved_price=1000");
    stk_test_add(input, "storage", "Battery", "max_discharge=20 max_charge=20 capacity=60");

    StkWindow *window = solved_window_new(input);
    g_assert_false(stk_test_shows_text(window, "unserved"));
    drag_along(chart_in(window, "gantt"), 2, 1, 1);
    stk_test_activate(window, "runs.run-again");
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 2)->verdict->total.unserved, 5, 1e-4);
    g_assert_true(stk_test_shows_text(window, "Demand unserved"));
    g_assert_true(stk_test_shows_text(stk_test_find(window, STK_TYPE_NOTICE, NULL), "5 MW"));
    show_tab(window, "resources");
    g_assert_true(stk_test_shows_text(window, "Storage and reservoir levels"));
    show_tab(window, "table");
    stk_window_show_page(window, STK_PAGE_COMPARE);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "Storage and reservoir levels"));
    stk_test_window_close(window);
}

static void test_shortage_has_a_badge(void)
{
    StkWindow *window = stk_test_window_with(case_new("50 150 50"));
    GtkWidget *sidebar = stk_test_find(window, GTK_TYPE_LIST_BOX, "sidebar");

    stk_window_show_page(window, STK_PAGE_AVAILABILITY);
    stk_test_settle();
    g_assert_false(stk_test_shows_text(sidebar, "Short"));
    drag_along(stk_test_find(window, STK_TYPE_CHART_VIEW, NULL), 0, 0, 1);
    g_assert_true(stk_test_shows_text(sidebar, "Short"));
    stk_window_show_page(window, STK_PAGE_RESERVE);
    g_assert_cmpstr(gtk_widget_get_tooltip_text(
                        GTK_WIDGET(gtk_list_box_get_selected_row(GTK_LIST_BOX(sidebar)))),
                    ==, "Short by 50 MW · period 2");
    g_assert_cmpstr(stk_record_name(stk_document_get_case(stk_window_get_document(window))
                                        ->profile->availability->pdata[0]),
                    ==, "Cheap");
    stk_test_window_close(window);
}

static void test_compare_tells_of_energy_served(void)
{
    StkCase *input = case_new("50 150 50");

    for (int t = 0; t < 3; t++)
        input->profile->series[STK_SERIES_PRICE][t] = 20;

    StkWindow *window = stk_test_window_with(input);
    stk_test_activate(window, "runs.compare");
    wait_for_runs(window, 2);
    g_assert_true(
        stk_test_shows_text(window, "“Most profit” serves 50 MWh (20%) less than “Least cost”"));
    stk_test_window_close(window);
}

static void test_find_and_report(void)
{
    StkWindow *window = solved_window_new(case_new("50 150 50"));
    StkChartView *view = chart_in(window, "gantt");
    g_autoptr(GFile) file = stk_test_file("report.pdf", NULL);

    stk_test_activate(window, "win.search");
    GtkWidget *entry =
        gtk_widget_get_ancestor(gtk_root_get_focus(GTK_ROOT(window)), GTK_TYPE_SEARCH_ENTRY);
    gtk_editable_set_text(GTK_EDITABLE(entry), "dea");
    g_signal_emit_by_name(entry, "activate");
    g_assert_cmpint(stk_chart_get_n_rows(stk_chart_view_get_chart(view)), ==, 1);
    g_assert_cmpint(stk_view_state_get_unit(stk_chart_view_get_state(view)), ==, 0);
    stk_view_state_go_to(stk_chart_view_get_state(view), 0, 1);
    g_assert_cmpint(stk_chart_row_of_unit(stk_chart_view_get_chart(view), 1), ==, 0);

    stk_test_activate(window, "runs.export-pdf");
    GtkWindow *dialog = wait_for_dialog(STK_TYPE_EXPORT_DIALOG);
    gtk_text_buffer_set_text(
        gtk_text_view_get_buffer(stk_test_find(dialog, GTK_TYPE_TEXT_VIEW, NULL)), "Approved", -1);
    gtk_widget_grab_focus(stk_test_find(dialog, GTK_TYPE_CHECK_BUTTON, NULL));
    press_in_dialog(dialog, GDK_KEY_Return);
    choose_file(file);
    stk_test_wait_until(stk_test_shows_text(window, "Saved “report.pdf”"));
    g_assert_cmpstr(((StkKeptRun *)project_of(window)->runs->pdata[0])->note, ==, "Approved");
    stk_test_window_close(window);
}

static void test_failed_run_is_removed(void)
{
    StkWindow *window = solved_window_new(case_new("50 60"));
    g_autoptr(GFile) file = stk_test_file("week.stoker", NULL);
    g_autofree char *saved = NULL;

    stk_window_save_to(window, file);
    g_assert_true(g_file_load_contents(file, NULL, &saved, NULL, NULL, NULL));
    g_autoptr(GString) text = g_string_new(saved);
    g_assert_cmpuint(g_string_replace(text, "<power>50 60", "<power>50 70", 1), ==, 1);
    g_autoptr(GFile) broken = stk_test_file("broken.stoker", text->str);
    stk_window_open_file(window, broken, FALSE);
    stk_test_wait_until(project_of(window)->failed_runs != NULL);
    stk_window_show_page(window, STK_PAGE_RUNS);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "The stored run “Least cost” failed its check"));
    stk_test_activate(window, "runs.remove-failed");
    g_assert_false(stk_test_shows_text(window, "The stored run"));
    stk_window_save_to(window, broken);
    g_clear_pointer(&saved, g_free);
    g_assert_true(g_file_load_contents(broken, NULL, &saved, NULL, NULL, NULL));
    g_assert_null(strstr(saved, "<power>"));
    stk_test_activate(window, "win.undo");
    g_assert_nonnull(project_of(window)->failed_runs);
    stk_test_window_close(window);
}

static void test_tab_leaves_the_page_alone(void)
{
    StkWindow *window = stk_test_window_with(case_new("50 60"));
    GtkWidget *sidebar = stk_test_find(window, GTK_TYPE_LIST_BOX, "sidebar");

    stk_window_show_page(window, STK_PAGE_RESERVE);
    stk_test_settle();
    for (int backwards = 0; backwards < 2; backwards++) {
        int n_stops = 0;
        gtk_root_set_focus(GTK_ROOT(window), NULL);
        for (int i = 0;
             i < 60 && gtk_widget_child_focus(GTK_WIDGET(window), backwards ? GTK_DIR_TAB_BACKWARD
                                                                            : GTK_DIR_TAB_FORWARD);
             i++) {
            n_stops += gtk_widget_is_ancestor(gtk_root_get_focus(GTK_ROOT(window)), sidebar);
            g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_RESERVE);
        }
        g_assert_cmpint(n_stops, >, 0);
    }
    stk_test_window_close(window);
}

static void test_cell_has_the_focus(void)
{
    StkWindow *window = stk_test_window_with(case_new("50 60"));
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);

    gtk_widget_grab_focus(GTK_WIDGET(sheet));
    stk_sheet_set_cursor(sheet, 1, 3);
    GtkAccessible *cell = GTK_ACCESSIBLE(gtk_root_get_focus(GTK_ROOT(window)));
    gtk_test_accessible_assert_role(cell, GTK_ACCESSIBLE_ROLE_GRID_CELL);
    g_autofree char *value =
        gtk_test_accessible_check_property(cell, GTK_ACCESSIBLE_PROPERTY_LABEL, "100");
    g_autofree char *place = gtk_test_accessible_check_property(
        cell, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, "Maximum output (MW), Cheap.");
    g_assert_cmpstr(value, ==, NULL);
    g_assert_cmpstr(place, ==, NULL);
    stk_test_window_close(window);
}

static void test_panes_fold(void)
{
    StkWindow *window = solved_window_new(case_new("50 150 50"));
    GtkWidget *sidebar = stk_test_find(window, GTK_TYPE_LIST_BOX, "sidebar");

    stk_test_show_sheet(window, STK_PAGE_UNITS);
    GtkWidget *pane = stk_test_find(window, GTK_TYPE_WIDGET, "pane");
    gtk_window_set_default_size(GTK_WINDOW(window), 800, 600);
    stk_test_wait_until(!gtk_widget_get_mapped(sidebar) && !gtk_widget_get_mapped(pane));
    for (int page = 0; page < STK_N_PAGES; page++) {
        stk_window_show_page(window, page);
        stk_test_settle();
        g_assert_cmpint(gtk_widget_get_width(GTK_WIDGET(window)), <=, 800);
        g_assert_cmpint(gtk_widget_get_height(GTK_WIDGET(window)), <=, 600);
    }
    stk_window_show_page(window, STK_PAGE_UNITS);
    gtk_window_set_default_size(GTK_WINDOW(window), 1100, 700);
    stk_test_wait_until(gtk_widget_get_mapped(sidebar) && gtk_widget_get_mapped(pane));
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/attention/new-fleet-is-asked-for-its-state",
                    test_new_fleet_is_asked_for_its_state);
    g_test_add_func("/attention/shortage-has-a-badge", test_shortage_has_a_badge);
    g_test_add_func("/attention/compare-tells-of-energy-served",
                    test_compare_tells_of_energy_served);
    g_test_add_func("/attention/find-and-report", test_find_and_report);
    g_test_add_func("/attention/failed-run-is-removed", test_failed_run_is_removed);
    g_test_add_func("/attention/tab-leaves-the-page-alone", test_tab_leaves_the_page_alone);
    g_test_add_func("/attention/cell-has-the-focus", test_cell_has_the_focus);
    g_test_add_func("/attention/panes-fold", test_panes_fold);
    g_test_add_func("/attention/pin-is-named-and-removed", test_pin_is_named_and_removed);
    g_test_add_func("/attention/store-is-shown-and-pinned", test_store_is_shown_and_pinned);
    return g_test_run();
}
