/* A planner's whole job in the real window, on a case small enough to solve by hand. */
#include "app/runs/control/pins.h"
#include "app/runs/export/export-dialog.h"
#include "driver.h"
#include "io/files.h"
#include "model/text.h"

enum {
    COAL,
    GAS,
    PEAKER
};

static const char units[] = "Name\tPmin\tPmax\tLinear cost\n"
                            "Coal\t50\t200\t20\n"
                            "Gas\t20\t150\t40\n"
                            "Peaker <&>\t10\t100\t90\n";

static const char load[] = "Period\tDemand\tPrice\n"
                           "1\t150\t30\n2\t180\t30\n3\t260\t50\n"
                           "4\t300\t50\n5\t240\t50\n6\t195\t30\n";

/* Coal leads. The peaker covers for Gas in hour 3, and reserve keeps Gas on in hour 6. */
#define LEAST_COST (3000 + 3600 + 9400 + 8000 + 5600 + 4300)
/* Each unit sells only while the price is above its cost. */
#define MOST_PROFIT (1500 + 1800 + 6000 + 7000 + 6400 + 1950)
/* For two hours, 10 MW at 90 take the place of 10 MW at 20. */
#define PIN_COST 1400

static const StkProfile *profile_of(const StkProject *project)
{
    return project->profiles->pdata[0];
}

static void assert_shows_amount(StkWindow *window, const char *before, double amount)
{
    g_autofree char *digits = stk_format_number(amount, 0);
    g_autofree char *text = g_strconcat(before, digits, NULL);

    g_assert_true(stk_test_shows_text(window, text));
}

static void paste(StkWindow *window, StkPageId page, const char *text)
{
    stk_window_show_page(window, page);
    stk_test_settle();
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)), text);
    stk_test_activate(window, "win.paste");
}

static void enter_inputs(StkWindow *window)
{
    stk_test_activate(window, "win.new");
    paste(window, STK_PAGE_UNITS, units);
    stk_test_wait_until(project_of(window)->fleet->units->len == 3);
    paste(window, STK_PAGE_PROFILES, load);
    stk_test_wait_until(profile_of(project_of(window))->n_periods == 6);

    stk_window_show_page(window, STK_PAGE_RESERVE);
    stk_test_settle();
    stk_test_type_field(window, "reserve_percent", "10");

    stk_window_show_page(window, STK_PAGE_AVAILABILITY);
    stk_test_settle();
    drag_along(stk_test_find(window, STK_TYPE_CHART_VIEW, NULL), GAS, 2, 2);
    g_assert_cmpuint(profile_of(project_of(window))->availability->len, ==, 1);
}

static void undo_and_redo(StkWindow *window)
{
    stk_test_activate(window, "win.undo");
    g_assert_cmpuint(profile_of(project_of(window))->availability->len, ==, 0);
    stk_test_activate(window, "win.undo");
    g_assert_cmpfloat(profile_of(project_of(window))->settings->reserve_percent, ==, 0);
    stk_test_activate(window, "win.redo");
    stk_test_activate(window, "win.redo");
}

static void run_both_objectives(StkWindow *window)
{
    stk_test_activate(window, "runs.compare");
    stk_test_respond("Already Running", "estimate");
    wait_for_runs(window, 2);
    g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_COMPARE);
}

static void stop_a_run(StkWindow *window)
{
    start_endless_run(window);
    click(window, "stop");
    wait_for_runs(window, 3);
    g_assert_true(stk_test_shows_text(window, "Stopped"));
}

static void compare(StkWindow *window)
{
    stk_window_show_page(window, STK_PAGE_COMPARE);
    stk_test_settle();
    /* The profit run drops the peaker's hour, at 5400, and Gas's last, at 400 more than Coal. */
    assert_shows_amount(window, "−", 5800);
    g_assert_false(stk_chart_is_empty(stk_chart_view_get_chart(chart_in(window, "difference"))));

    show_tab(window, "inputs");
    StkSheet *sheet = stk_test_find(window, STK_TYPE_SHEET, NULL);
    g_assert_cmpint(stk_sheet_count_shown_rows(sheet), ==, 1);
    show_tab(window, "ranking");
    g_assert_cmpint(stk_sheet_count_shown_rows(stk_test_find(window, STK_TYPE_SHEET, NULL)), ==, 3);
}

static void pin(StkWindow *window)
{
    StkSheet *ranking = stk_test_find(window, STK_TYPE_SHEET, NULL);

    /* By cost the profit run is first, and the cost run is next. */
    gtk_drop_down_set_selected(stk_test_find(window, GTK_TYPE_DROP_DOWN, "money"), 0);
    g_signal_emit_by_name(ranking, "activated", 1, 0);
    stk_test_settle();
    g_assert_cmpstr(gtk_label_get_text(stk_test_find(window, GTK_TYPE_LABEL, "name")), ==,
                    "Least cost");

    drag_along(chart_in(window, "gantt"), PEAKER, 1, 0);
    click(window, "solve_pins");
    wait_for_runs(window, 4);
    assert_shows_amount(window, "Pinning costs ", PIN_COST);
}

static void assert_run(const StkProject *project, int index, const char *name, double value)
{
    const StkKeptRun *kept = project->runs->pdata[index];

    g_assert_cmpstr(kept->name, ==, name);
    g_assert_cmpint(kept->run->result->outcome, ==, STK_OUTCOME_OPTIMAL);
    g_assert_cmpfloat_with_epsilon(kept->run->result->value, value, 0.01);
    g_assert_false(stk_project_run_is_stale(project, kept->run));
}

static void assert_saved(GFile *file)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkOpened) opened = stk_open(g_file_peek_path(file), NULL, NULL, &error);

    g_assert_no_error(error);
    const StkProject *project = opened->project;
    const StkProfile *profile = profile_of(project);
    g_assert_cmpuint(project->fleet->units->len, ==, 3);
    g_assert_cmpstr(stk_record_name(project->fleet->units->pdata[PEAKER]), ==, "Peaker <&>");
    g_assert_cmpfloat(profile->series[STK_SERIES_DEMAND][5], ==, 195);
    g_assert_cmpfloat(profile->settings->reserve_percent, ==, 10);

    g_assert_cmpuint(profile->availability->len, ==, 2);
    const StkAvailability *outage = profile->availability->pdata[0];
    g_assert_cmpstr(outage->unit, ==, "Gas");
    g_assert_true(outage->status == STK_STATUS_OUTAGE && outage->from == 3 && outage->to == 3);
    g_assert_false(outage->pinned);
    g_assert_cmpint(stk_pins_get(profile, "Peaker <&>", 1), ==, STK_FORCED_ON);
    g_assert_cmpint(stk_pins_get(profile, "Peaker <&>", 2), ==, STK_FORCED_FREE);

    g_assert_cmpuint(project->runs->len, ==, 4);
    assert_run(project, 0, "Least cost", LEAST_COST);
    assert_run(project, 1, "Most profit", MOST_PROFIT);
    assert_run(project, 3, "What-if", LEAST_COST + PIN_COST);
    const StkRun *stopped = ((StkKeptRun *)project->runs->pdata[2])->run;
    g_assert_cmpint(stopped->result->stop_reason, ==, STK_STOP_CANCELLED);
    g_assert_nonnull(strstr(stopped->options->parameters, "population=500"));
    g_assert_cmpfloat(stopped->result->value, >=, LEAST_COST - 0.01);
}

static void export_pdf(StkWindow *window)
{
    g_autoptr(GFile) file = stk_test_file("report.pdf", NULL);
    g_autofree char *contents = NULL;
    gsize size = 0;

    stk_test_activate(window, "runs.export-pdf");
    GtkWindow *dialog = wait_for_dialog(STK_TYPE_EXPORT_DIALOG);
    choose(dialog, "other", "Least cost");
    choose(dialog, "paper", "US Letter");
    stk_test_wait_until(stk_test_shows_text(dialog, "Page 1 of"));
    click(dialog, "accept");
    choose_file(file);
    stk_test_wait_until(stk_test_shows_text(window, "Saved “report.pdf”"));

    g_assert_true(g_file_load_contents(file, NULL, &contents, &size, NULL, NULL));
    g_assert_true(g_str_has_prefix(contents, "%PDF-"));
    g_assert_cmpuint(size, >, 10000);
    g_assert_nonnull(strstr(contents + size - 8, "%%EOF"));
}

static void test_whole_job(void)
{
    g_autoptr(GFile) file = stk_test_file("week.stoker", NULL);
    StkWindow *window = stk_test_window_new();

    enter_inputs(window);
    undo_and_redo(window);
    run_both_objectives(window);
    stop_a_run(window);
    compare(window);
    pin(window);

    stk_test_activate(window, "win.save");
    choose_file(file);
    stk_test_wait_until(!stk_document_is_dirty(stk_window_get_document(window)));
    stk_test_window_close(window);
    assert_saved(file);

    window = stk_test_window_new();
    stk_window_open_file(window, file, FALSE);
    wait_for_runs(window, 4);
    assert_shows_amount(window, "Pinning costs ", PIN_COST);
    export_pdf(window);
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/week/whole-job", test_whole_job);
    return g_test_run();
}
