/* Profiles, reserve, availability, network, settings and help. */
#include "app/help/help-window.h"
#include "app/import/paste.h"
#include "app/pages/page.h"
#include "app/widgets/chart-view.h"
#include "harness.h"
#include "support/builder.h"
#include "support/random-case.h"

static StkWindow *window_new(void)
{
    StkCase *input = stk_test_case_new("50 60 70 80 90 100");
    stk_test_set(input, "start=2027-01-04T00:00:00Z");
    stk_test_add_unit(input, "A", "pmax=100");
    stk_test_add_unit(input, "B", "pmin=10 pmax=50");
    return stk_test_window_with(input);
}

static const StkProfile *profile_of(StkWindow *window)
{
    return stk_document_get_profile(stk_window_get_document(window));
}

static void show_tab(StkWindow *window, const char *name)
{
    stk_window_show_page(window, STK_PAGE_PROFILES);
    gtk_stack_set_visible_child_name(stk_test_find(window, GTK_TYPE_STACK, "tabs"), name);
    stk_test_settle();
}

static void drag(StkWindow *window, StkHit start, StkHit end)
{
    StkChartView *chart = stk_test_find(window, STK_TYPE_CHART_VIEW, NULL);
    gboolean taken = FALSE;
    g_signal_emit_by_name(chart, "drag-begin", &start, &taken);
    g_assert_true(taken);
    g_signal_emit_by_name(chart, "drag-update", &start, &end);
    stk_test_settle();
    g_signal_emit_by_name(chart, "drag-end", &start, &end);
    stk_test_settle();
}

static void test_every_page_fits_a_small_screen(void)
{
    StkWindow *window =
        stk_test_window_with(stk_test_random_case(1, 100, 168, STK_TEST_COST_RULES));
    const char *const tabs[] = {"renewables", "units", "settings", "periods"};
    for (int i = 0; i < STK_N_PAGES + (int)G_N_ELEMENTS(tabs); i++) {
        if (i < STK_N_PAGES)
            stk_window_show_page(window, i);
        else
            show_tab(window, tabs[i - STK_N_PAGES]);
        stk_test_settle();
        GtkRequisition least;
        gtk_widget_get_preferred_size(GTK_WIDGET(window), &least, NULL);
        g_assert_cmpint(least.width, <=, 1024);
        g_assert_cmpint(least.height, <=, 700);
    }
    g_assert_false(stk_document_is_dirty(stk_window_get_document(window)));
    stk_test_window_close(window);
}

static void test_a_pasted_day_becomes_a_week(void)
{
    StkWindow *window = stk_test_window_new();
    stk_window_new_project(window);
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_PROFILES);
    g_autoptr(GString) day = g_string_new(NULL);
    for (int hour = 0; hour < 24; hour++)
        g_string_append_printf(day, "%d\n", 100 + hour);
    stk_sheet_paste_text(sheet, day->str);
    g_assert_cmpint(profile_of(window)->n_periods, ==, 24);

    stk_test_activate(sheet, "series.build-week");
    stk_test_respond("Build a Week", "apply");
    g_assert_cmpfloat(profile_of(window)->series[STK_SERIES_DEMAND][167], ==, 123);

    stk_test_activate(sheet, "series.scale");
    gtk_spin_button_set_value(
        stk_test_find(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG), GTK_TYPE_SPIN_BUTTON, NULL),
        110);
    stk_test_respond("Scale Series", "apply");
    g_assert_cmpfloat(profile_of(window)->series[STK_SERIES_DEMAND][24], ==, 110);
    stk_test_window_close(window);
}

static void test_dragging_a_point_is_one_step(void)
{
    StkWindow *window = window_new();
    stk_test_show_sheet(window, STK_PAGE_PROFILES);
    drag(window, (StkHit){.period = 2, .value = 70}, (StkHit){.period = 3, .value = 85.0004});
    g_assert_cmpfloat(profile_of(window)->series[STK_SERIES_DEMAND][2], ==, 85);
    g_assert_cmpfloat(profile_of(window)->series[STK_SERIES_DEMAND][3], ==, 80);
    stk_test_activate(window, "win.undo");
    g_assert_false(stk_document_is_dirty(stk_window_get_document(window)));
    stk_test_window_close(window);
}

static void type_entry(StkWindow *window, const char *id, const char *text)
{
    GtkEntry *entry = stk_test_find(window, GTK_TYPE_ENTRY, id);
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    g_signal_emit_by_name(entry, "activate");
}

static void test_profiles_and_their_calendar(void)
{
    StkWindow *window = window_new();
    StkDocument *document = stk_window_get_document(window);
    show_tab(window, "settings");
    GtkWidget *chooser = stk_test_find(window, GTK_TYPE_MENU_BUTTON, "button");
    stk_test_activate(chooser, "profile.duplicate");
    type_entry(window, "name", "Cold <snap>");
    type_entry(window, "start", "2027-02-01 06:00");
    gtk_drop_down_set_selected(stk_test_find(window, GTK_TYPE_DROP_DOWN, "step"), 1);
    g_assert_cmpint(stk_document_get_profile_index(document), ==, 1);
    g_assert_cmpstr(profile_of(window)->settings->name, ==, "Cold <snap>");
    g_assert_cmpstr(profile_of(window)->settings->start, ==, "2027-02-01T06:00:00+00:00");
    g_assert_cmpint(profile_of(window)->n_periods, ==, 12);
    type_entry(window, "start", "soon");
    g_assert_true(stk_test_shows_text(window, "is not a time such as"));

    stk_test_activate(chooser, "profile.delete");
    g_assert_cmpuint(stk_document_get_project(document)->profiles->len, ==, 1);
    g_assert_cmpint(profile_of(window)->n_periods, ==, 6);
    stk_test_window_close(window);
}

static void test_a_list_shows_names_whole(void)
{
    StkWindow *window = window_new();
    show_tab(window, "settings");
    GtkWidget *chooser = stk_test_find(window, GTK_TYPE_MENU_BUTTON, "button");
    type_entry(window, "name", "A cold and still week in the middle of January");
    stk_test_activate(chooser, "profile.duplicate");
    type_entry(window, "name", "Mild");
    gtk_toggle_button_set_active(stk_test_find(chooser, GTK_TYPE_TOGGLE_BUTTON, NULL), TRUE);
    stk_test_wait_until(stk_test_shows_text(chooser, "January"));
    stk_test_settle();
    GtkLabel *label =
        stk_test_find(stk_test_find(chooser, GTK_TYPE_LIST_BOX, NULL), GTK_TYPE_LABEL, NULL);
    g_assert_true(g_str_has_suffix(gtk_label_get_text(label), "January"));
    g_assert_false(pango_layout_is_ellipsized(gtk_label_get_layout(label)));
    gtk_popover_popdown(stk_test_find(chooser, GTK_TYPE_POPOVER, NULL));
    stk_test_window_close(window);
}

static void test_renewables_and_initial_state(void)
{
    StkWindow *window = window_new();
    show_tab(window, "renewables");
    stk_test_activate(stk_test_find(window, ADW_TYPE_STATUS_PAGE, NULL), "renewables.add");
    StkSheet *sheet = stk_test_find(window, STK_TYPE_SHEET, NULL);
    g_assert_true(stk_test_type_cell(sheet, 0, 0, "Solar"));
    stk_test_activate(sheet, "renewables.values");
    g_assert_true(stk_test_type_cell(stk_test_find(window, STK_TYPE_SHEET, NULL), 1, -1, "12"));
    const StkRenewable *solar = profile_of(window)->renewables->pdata[0];
    g_assert_cmpstr(solar->name, ==, "Solar");
    g_assert_cmpfloat(solar->available[1], ==, 12);

    show_tab(window, "units");
    g_assert_true(stk_test_type_cell(stk_test_find(window, STK_TYPE_SHEET, NULL), 1, 1, "-4"));
    const GPtrArray *states = profile_of(window)->initial_states;
    g_assert_cmpfloat(
        ((StkInitialState *)states->pdata[stk_records_find(states, "B")])->initial_hours, ==, -4);
    stk_test_window_close(window);
}

static void test_shortage_shows_before_a_run(void)
{
    StkWindow *window = window_new();
    stk_window_show_page(window, STK_PAGE_RESERVE);
    stk_test_type_field(window, "reserve_percent", "10");
    g_assert_true(stk_test_shows_text(window, "Mon 05:00, with 40 MW to spare"));
    stk_test_type_field(window, "reserve_mw", "65");
    g_assert_true(
        stk_test_shows_text(window, "2 periods are short. The worst is Mon 05:00, by 15 MW."));
    stk_test_window_close(window);
}

static void assert_entry(StkWindow *window, int from, int to)
{
    const StkAvailability *entry =
        stk_document_get_case(stk_window_get_document(window))->profile->availability->pdata[0];
    g_assert_cmpstr(entry->unit, ==, "B");
    g_assert_cmpfloat(entry->from, ==, from);
    g_assert_cmpfloat(entry->to, ==, to);
}

static void test_outage_is_drawn_moved_and_typed(void)
{
    StkWindow *window = window_new();
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_AVAILABILITY);
    drag(window, (StkHit){.period = 3, .unit = 1, .entry = -1}, (StkHit){.period = 1});
    assert_entry(window, 2, 4);
    drag(window, (StkHit){.period = 3, .unit = 1, .edge = STK_EDGE_END}, (StkHit){.period = 4});
    assert_entry(window, 2, 5);
    drag(window, (StkHit){.period = 3, .unit = 1}, (StkHit){.period = 0});
    assert_entry(window, 1, 4);
    g_assert_true(stk_test_type_cell(sheet, 0, 2, "2027-01-05"));
    g_assert_true(stk_test_type_cell(sheet, 0, 1, "2027-01-04 02:00"));
    assert_entry(window, 3, 48);
    g_assert_cmpuint(profile_of(window)->availability->len, ==, 0);

    gtk_toggle_button_set_active(stk_test_find(window, GTK_TYPE_TOGGLE_BUTTON, "own"), TRUE);
    drag(window, (StkHit){.period = 4, .unit = 0, .entry = -1}, (StkHit){.period = 5});
    g_assert_true(stk_test_type_cell(sheet, 0, 1, "Mon 03:00"));
    show_tab(window, "settings");
    type_entry(window, "start", "2027-01-04 01:00");
    assert_entry(window, 2, 47);
    g_assert_cmpfloat(((StkAvailability *)profile_of(window)->availability->pdata[0])->from, ==, 3);

    stk_test_activate(stk_test_show_sheet(window, STK_PAGE_AVAILABILITY),
                      "availability.move-to-calendar");
    g_assert_cmpuint(profile_of(window)->availability->len, ==, 0);
    g_assert_cmpuint(stk_document_get_project(stk_window_get_document(window))->calendar->len, ==,
                     2);
    stk_test_window_close(window);
}

static gpointer show_network_table(StkWindow *window, const char *table)
{
    stk_shell_go_to_finding(stk_window_get_shell(window), &(StkFinding){.table = table});
    stk_test_settle();
    return stk_test_find(window, STK_TYPE_TABLE_PAGE, NULL);
}

static void test_links_demand_and_outages(void)
{
    StkWindow *window = window_new();
    StkDocument *document = stk_window_get_document(window);
    stk_window_show_page(window, STK_PAGE_SETTINGS);
    stk_test_settle();
    g_assert_false(stk_test_shows_text(window, "Price of overloads"));
    stk_import_paste_table(stk_window_get_shell(window),
                           "name\tarea\tload_share\nA\tUp\t1\nB\tUp\t3\n");
    stk_import_paste_table(stk_window_get_shell(window), "name\tfrom\tto\tNTC\nDC\tA\tB\t50\n");
    stk_table_page_add_row(show_network_table(window, "lines"));
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "2 buses · 1 line · 1 link"));

    stk_test_activate(show_network_table(window, "buses"), "table.area-demand");
    gtk_widget_activate_action(show_network_table(window, "links"), "table.vary", "s",
                               "reverse_limit");
    stk_test_activate(show_network_table(window, "lines"), "table.outage");
    const StkProfile *profile = stk_document_get_case(document)->profile;
    g_assert_nonnull(stk_profile_find_named(profile, "demand", "Up"));
    g_assert_cmpfloat(stk_profile_find_named(profile, "reverse_limit", "DC")->values[0], ==, 50);
    g_assert_cmpint(stk_records_find(profile->availability, "Line 1"), >=, 0);

    stk_window_show_page(window, STK_PAGE_SETTINGS);
    stk_test_settle();
    stk_test_type_field(window, "overload_price", "400");
    g_assert_cmpfloat(stk_document_get_project(document)->settings->overload_price, ==, 400);
    stk_test_window_close(window);
}

static void test_network_and_settings(void)
{
    StkWindow *window = window_new();
    StkDocument *document = stk_window_get_document(window);
    stk_window_show_page(window, STK_PAGE_NETWORK);
    g_assert_true(stk_test_shows_text(window, "No Network"));
    g_assert_true(stk_import_paste_table(stk_window_get_shell(window),
                                         "name\tload_share\nNorth\t1\nSouth\t3\n"));
    stk_test_settle();
    stk_table_page_add_row(show_network_table(window, "lines"));
    stk_test_settle();
    StkSheet *buses = stk_test_find(show_network_table(window, "buses"), STK_TYPE_SHEET, "sheet");
    g_assert_true(stk_test_type_cell(buses, 1, 0, "Coast"));
    const StkLine *line = stk_document_get_project(document)->fleet->lines->pdata[0];
    g_assert_cmpstr(line->from, ==, "North");
    g_assert_cmpstr(line->to, ==, "Coast");

    stk_window_show_page(window, STK_PAGE_SETTINGS);
    stk_test_type_field(window, "currency", "£");
    g_assert_cmpstr(stk_document_get_project(document)->settings->currency, ==, "£");
    g_assert_true(stk_test_shows_text(window, "£/t"));
    stk_test_window_close(window);
}

static void test_help_shows_the_walk_through(void)
{
    StkWindow *window = stk_test_window_new();
    stk_test_activate(window, "app.help");
    GtkWindow *help = stk_test_find_dialog(STK_TYPE_HELP_WINDOW);
    g_assert_true(stk_test_shows_text(help, "A walk through four weeks"));
    g_assert_false(stk_test_shows_text(help, "**"));
    g_assert_false(stk_test_shows_text(help, "]("));
    gtk_window_destroy(help);
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/pages/every-page-fits-a-small-screen", test_every_page_fits_a_small_screen);
    g_test_add_func("/pages/a-pasted-day-becomes-a-week", test_a_pasted_day_becomes_a_week);
    g_test_add_func("/pages/dragging-a-point-is-one-step", test_dragging_a_point_is_one_step);
    g_test_add_func("/pages/profiles-and-their-calendar", test_profiles_and_their_calendar);
    g_test_add_func("/pages/a-list-shows-names-whole", test_a_list_shows_names_whole);
    g_test_add_func("/pages/renewables-and-initial-state", test_renewables_and_initial_state);
    g_test_add_func("/pages/shortage-shows-before-a-run", test_shortage_shows_before_a_run);
    g_test_add_func("/pages/outage-is-drawn-moved-and-typed", test_outage_is_drawn_moved_and_typed);
    g_test_add_func("/pages/network-and-settings", test_network_and_settings);
    g_test_add_func("/pages/help-shows-the-walk-through", test_help_shows_the_walk_through);
    g_test_add_func("/pages/links-demand-and-outages", test_links_demand_and_outages);
    return g_test_run();
}
