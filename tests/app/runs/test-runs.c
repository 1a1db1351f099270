#include "app/runs/dialogs/options-dialog.h"
#include "app/runs/export/export.h"
#include "app/runs/widgets/convergence-card.h"
#include "app/widgets/record-form.h"
#include "driver.h"
#include "support/builder.h"
#include "support/random-case.h"

/* The least cost is 10 for each MWh up to 100 MW, and 30 beyond. */
static StkWindow *window_new(const char *demand)
{
    StkCase *input = stk_test_case_new(demand);

    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10 min_up=3 initial_hours=1");
    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30");
    return stk_test_window_with(input);
}

static StkWindow *solved_window_new(void)
{
    StkWindow *window = window_new("50 60 70 80 150 150 80 70 60 50 40 120");

    stk_test_activate(window, "runs.run");
    wait_for_runs(window, 1);
    return window;
}

static const StkProfile *profile_of(StkWindow *window)
{
    return stk_document_get_profile(stk_window_get_document(window));
}

static void raise_demand(StkWindow *window)
{
    StkDocument *document = stk_window_get_document(window);

    stk_document_begin(document, "Edit");
    stk_document_draft_profile(document)->series[STK_SERIES_DEMAND][0] += 5;
    stk_document_commit(document);
    stk_test_settle();
}

static void test_undo_keeps_runs(void)
{
    StkWindow *window = window_new("50 150");

    raise_demand(window);
    stk_test_activate(window, "runs.run");
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 3050, 0.01);
    g_assert_false(stk_test_shows_text(window, "Changed since this run"));

    stk_test_activate(window, "win.undo");
    stk_window_show_page(window, STK_PAGE_RUNS);
    g_assert_true(stk_test_shows_text(window, "Changed since this run: Demand"));
    stk_test_activate(window, "runs.run-again");
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 2)->result->value, 3000, 0.01);
    stk_test_window_close(window);
}

static void test_rename_and_delete(void)
{
    StkWindow *window = solved_window_new();

    stk_test_activate(window, "runs.rename");
    GtkEntry *name = stk_test_find(window, GTK_TYPE_ENTRY, "name_entry");
    GtkTextView *note = stk_test_find(window, GTK_TYPE_TEXT_VIEW, "note_view");
    gtk_editable_set_text(GTK_EDITABLE(name), " <b>Friday & ");
    gtk_text_buffer_set_text(gtk_text_view_get_buffer(note), "Sent at noon", -1);
    g_signal_emit_by_name(name, "activate");
    stk_test_settle();

    stk_test_activate(window, "runs.delete");
    g_assert_true(stk_test_shows_text(window, "No Runs Yet"));
    stk_test_activate(window, "win.undo");
    const StkKeptRun *kept = project_of(window)->runs->pdata[0];
    g_assert_cmpstr(kept->name, ==, "<b>Friday &");
    g_assert_true(stk_test_shows_text(window, "Sent at noon"));
    stk_test_window_close(window);
}

static void test_options(void)
{
    StkWindow *window = solved_window_new();
    GtkWindow *dialog = open_options(window, "memetic");

    /* Enter must run, not cancel. */
    g_assert_true(gtk_window_get_focus(dialog) == gtk_window_get_default_widget(dialog));
    stk_test_type_field(dialog, "population", "-3");
    click(dialog, "run");
    g_assert_true(stk_test_shows_text(dialog, "Mend the values"));

    choose(dialog, "method", "priority-list");
    choose(dialog, "start", "Least cost");
    stk_test_type_field(dialog, "gap", "2");
    gtk_switch_set_active(stk_test_find(dialog, GTK_TYPE_SWITCH, "bound"), TRUE);
    click(dialog, "run");
    const StkRun *run = wait_for_runs(window, 2);
    g_assert_cmpstr(run->options->method, ==, "priority-list");
    g_assert_cmpfloat(run->options->gap, ==, 0.02);
    g_assert_cmpfloat(run->result->bound, <=, run->result->value);

    show_tab(window, "details");
    click(window, "calculate");
    stk_test_wait_until(stk_test_shows_text(window, "0 (0%)"));
    stk_test_window_close(window);
}

static void test_profit_needs_prices(void)
{
    StkWindow *window = window_new("50 150");

    stk_test_activate(window, "runs.compare");
    stk_test_respond("Not Ready to Run", "show");
    g_assert_cmpint(stk_window_get_page(window), <, STK_PAGE_RUNS);
    g_assert_false(stk_test_shows_text(window, "Solving"));
    stk_test_window_close(window);
}

static void test_problem_leads_to_its_hour(void)
{
    StkWindow *window = window_new("50 60 90 130 60");
    StkDocument *document = stk_window_get_document(window);

    stk_document_begin(document, "Edit");
    stk_profile_add_availability(stk_document_draft_profile(document), "Dear", 4, 4,
                                 STK_STATUS_OUTAGE);
    stk_document_commit(document);
    stk_test_activate(window, "runs.run");
    wait_for_runs(window, 1);
    g_assert_true(stk_test_shows_text(window, "This is the closest plan"));

    GtkListBox *problems = stk_test_find(window, GTK_TYPE_LIST_BOX, "problems");
    g_signal_emit_by_name(problems, "row-activated", gtk_list_box_get_row_at_index(problems, 0));
    StkViewState *state = stk_chart_view_get_state(chart_in(window, "dispatch"));
    g_assert_cmpint(stk_view_state_get_cursor(state), ==, 3);
    g_assert_cmpint(stk_view_state_get_unit(state), ==, 1);

    g_signal_emit_by_name(stk_test_find(problems, GTK_TYPE_BUTTON, NULL), "clicked");
    g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_AVAILABILITY);
    stk_test_window_close(window);
}

static void test_keyboard(void)
{
    StkWindow *window = solved_window_new();
    StkChartView *gantt = chart_in(window, "gantt");
    StkViewState *state = stk_chart_view_get_state(chart_in(window, "dispatch"));
    double from, to;

    press(gantt, GDK_KEY_Right, 0);
    press(gantt, GDK_KEY_Down, 0);
    press(gantt, GDK_KEY_Right, GDK_SHIFT_MASK);
    g_assert_true(stk_test_shows_text(gantt, "Dear"));
    press(gantt, GDK_KEY_Return, 0);
    g_assert_cmpint(stk_pins_get(profile_of(window), "Dear", 0), ==, STK_FORCED_ON);
    g_assert_cmpint(stk_pins_get(profile_of(window), "Dear", 1), ==, STK_FORCED_ON);
    g_assert_cmpint(stk_pins_get(profile_of(window), "Dear", 2), ==, STK_FORCED_FREE);
    press(gantt, GDK_KEY_Left, 0);
    stk_test_activate(gantt, "pin.remove");
    g_assert_cmpint(stk_pins_count(profile_of(window)), ==, 0);

    press(gantt, GDK_KEY_plus, 0);
    press(gantt, GDK_KEY_End, 0);
    stk_view_state_get_span(state, &from, &to);
    g_assert_cmpfloat(from, >, 0);
    g_assert_cmpfloat_with_epsilon(to, 12, 1e-9);
    stk_test_activate(window, "runs.zoom-reset");
    g_assert_false(stk_view_state_is_zoomed(state));
    g_assert_false(press(gantt, GDK_KEY_Tab, 0));

    show_tab(window, "table");
    StkSheet *table = stk_test_find(window, STK_TYPE_SHEET, NULL);
    g_assert_cmpint(stk_sheet_get_row(table), ==, 11);
    stk_sheet_set_cursor(table, 4, 1);
    g_autofree char *demand = stk_sheet_copy_text(table, FALSE);
    g_assert_cmpfloat(g_ascii_strtod(demand, NULL), ==, 150);
    stk_test_window_close(window);
}

static void test_pin_spares_the_initial_state(void)
{
    StkWindow *window = solved_window_new();

    drag_along(chart_in(window, "gantt"), 0, 0, 3);
    g_assert_true(stk_test_shows_text(window, "initial state holds it"));
    g_assert_cmpint(stk_pins_get(profile_of(window), "Cheap", 1), ==, STK_FORCED_FREE);
    g_assert_cmpint(stk_pins_get(profile_of(window), "Cheap", 2), ==, STK_FORCED_OFF);
    stk_test_activate(window, "runs.clear-pins");
    g_assert_cmpint(stk_pins_count(profile_of(window)), ==, 0);
    stk_test_window_close(window);
}

static void test_plan_next_week(void)
{
    StkWindow *window = solved_window_new();

    stk_test_activate(window, "runs.plan-next-week");
    g_assert_cmpint(stk_document_get_profile_index(stk_window_get_document(window)), ==, 1);
    const GPtrArray *states = profile_of(window)->initial_states;
    const StkInitialState *dear = states->pdata[stk_records_find(states, "Dear")];
    g_assert_cmpfloat(dear->initial_hours, ==, 1);
    g_assert_cmpfloat_with_epsilon(dear->initial_power, 20, 1e-6);
    stk_test_window_close(window);
}

static void test_as_published_and_iterations(void)
{
    StkWindow *window = window_new("50 150");
    GtkWindow *dialog = open_options(window, "tabu");

    stk_test_type_field(dialog, "iterations", "30");
    g_assert_true(
        stk_record_form_focus_field(stk_test_find(stk_test_find(dialog, ADW_TYPE_BIN, "parameters"),
                                                  STK_TYPE_RECORD_FORM, NULL),
                                    "as_published"));
    gtk_switch_set_active(GTK_SWITCH(gtk_window_get_focus(dialog)), TRUE);
    click(dialog, "run");
    const StkRun *run = wait_for_runs(window, 1);
    g_assert_cmpstr(run->options->parameters, ==, "as_published=yes iterations=30");

    show_tab(window, "details");
    g_assert_true(stk_test_shows_text(window, "Evaluations"));
    GtkWidget *card = stk_test_find(window, STK_TYPE_CONVERGENCE_CARD, "convergence");
    GtkWidget *by_time = stk_test_find(card, GTK_TYPE_TOGGLE_BUTTON, NULL);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(gtk_widget_get_next_sibling(by_time)), TRUE);
    const char *description = stk_chart_get_description(
        stk_chart_view_get_chart(stk_test_find(card, STK_TYPE_CHART_VIEW, NULL)));
    stk_assert_contains(description, "over the iterations");
    stk_assert_contains(description, "Current solution");
    stk_test_window_close(window);
}

static void test_leaving_during_a_run(void)
{
    StkWindow *window = window_new("50 150 80 120");

    start_endless_run(window);
    stk_test_activate(window, "runs.run");
    stk_window_open_example(window, "kazarlis-10-day", FALSE);
    stk_test_respond("Stop the Run?", "discard");
    g_assert_false(stk_test_shows_text(window, "Solving"));

    /* This one starts only when the first has ended, and that was not filed here. */
    start_endless_run(window);
    g_assert_cmpuint(project_of(window)->runs->len, ==, 0);
    open_options(window, "auto");
    stk_test_window_close(window);
    g_assert_null(stk_test_find_dialog(STK_TYPE_OPTIONS_DIALOG));
}

static void assert_file_begins(GFile *file, const char *beginning)
{
    g_autofree char *contents = NULL;

    stk_test_wait_until(g_file_query_exists(file, NULL));
    g_assert_true(g_file_load_contents(file, NULL, &contents, NULL, NULL, NULL));
    g_assert_true(g_str_has_prefix(contents, beginning));
}

static void test_exports(void)
{
    StkWindow *window = solved_window_new();
    g_autoptr(GFile) results = stk_test_file("results.json", NULL);
    g_autoptr(GFile) bare = stk_test_file("chart", NULL);
    g_autoptr(GFile) picture = stk_test_file("chart.png", NULL);
    g_autoptr(GFile) printed = stk_test_file("printed.pdf", NULL);

    stk_test_activate(window, "runs.export-results");
    choose_file(results);
    assert_file_begins(results, "{");
    stk_test_activate(chart_in(window, "gantt"), "chart.save-png");
    choose_file(bare);
    assert_file_begins(picture, "\x89PNG");

    g_autoptr(GtkPrintOperation) printing = stk_print_operation_new(
        stk_report_request_new(stk_window_get_document(window), project_of(window)->runs->pdata[0],
                               NULL, STK_PAPER_A4, 0));
    gtk_print_operation_set_export_filename(printing, g_file_peek_path(printed));
    g_assert_cmpint(
        gtk_print_operation_run(printing, GTK_PRINT_OPERATION_ACTION_EXPORT, NULL, NULL), ==,
        GTK_PRINT_OPERATION_RESULT_APPLY);
    assert_file_begins(printed, "%PDF-");
    stk_test_window_close(window);
}

static void assert_tabs_fit(StkWindow *window, StkPageId page, const char *names)
{
    g_auto(GStrv) tabs = g_strsplit(names, " ", -1);
    GtkRequisition least;

    stk_window_show_page(window, page);
    stk_test_settle();
    for (int i = 0; tabs[i] != NULL; i++) {
        show_tab(window, tabs[i]);
        gtk_widget_get_preferred_size(GTK_WIDGET(window), &least, NULL);
        g_assert_cmpint(least.width, <=, 1024);
        g_assert_cmpint(least.height, <=, 700);
    }
}

/* Runs of other fleets and horizons, one of them infeasible, beside a run under way. */
static void test_unlike_runs_fit_a_small_screen(void)
{
    StkWindow *window = window_new("50 150 80 120");
    g_autoptr(StkCase) large = stk_test_random_case(1, 100, 48, STK_TEST_RESERVE);
    g_autoptr(StkCase) short_of_power = stk_test_case_new("500 20 500");
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    stk_test_add_unit(short_of_power, "A unit with a name that goes on and on and on", "pmax=100");
    stk_test_set_fields(options, "method=priority-list");
    g_autoptr(StkRun) valid = stk_solve(large, options, NULL, NULL);
    stk_test_set_fields(options, "method=auto");
    g_autoptr(StkRun) closest = stk_solve(short_of_power, options, NULL, NULL);
    g_autofree char *long_name = g_strnfill(200, 'W');
    stk_document_add_run(stk_window_get_document(window), valid, long_name);
    assert_tabs_fit(window, STK_PAGE_RUNS, "schedule system money table details");
    stk_document_add_run(stk_window_get_document(window), closest, "Short");
    start_endless_run(window);
    assert_tabs_fit(window, STK_PAGE_RUNS, "schedule system money table details");
    assert_tabs_fit(window, STK_PAGE_COMPARE, "ranking inputs money schedules");
    g_assert_true(stk_test_shows_text(window, "“Short” is only the closest plan"));
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/runs/undo-keeps-runs", test_undo_keeps_runs);
    g_test_add_func("/runs/rename-and-delete", test_rename_and_delete);
    g_test_add_func("/runs/options", test_options);
    g_test_add_func("/runs/profit-needs-prices", test_profit_needs_prices);
    g_test_add_func("/runs/problem-leads-to-its-hour", test_problem_leads_to_its_hour);
    g_test_add_func("/runs/keyboard", test_keyboard);
    g_test_add_func("/runs/pin-spares-the-initial-state", test_pin_spares_the_initial_state);
    g_test_add_func("/runs/plan-next-week", test_plan_next_week);
    g_test_add_func("/runs/as-published", test_as_published_and_iterations);
    g_test_add_func("/runs/leaving-during-a-run", test_leaving_during_a_run);
    g_test_add_func("/runs/exports", test_exports);
    g_test_add_func("/runs/unlike-runs-fit-a-small-screen", test_unlike_runs_fit_a_small_screen);
    return g_test_run();
}
