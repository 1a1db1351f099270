#include "app/runs/studies/study-dialog.h"
#include "driver.h"
#include "io/files.h"
#include "studies/sweep/sweep.h"
#include "support/builder.h"

/* The least cost is 10 for each MWh up to 100 MW, and 30 beyond. */
static StkWindow *window_new(void)
{
    StkCase *input = stk_test_case_new("50 150");

    stk_test_add_unit(input, "Cheap", "pmin=10 pmax=100 linear_cost=10 min_up=3 initial_hours=1");
    stk_test_add_unit(input, "Dear", "pmin=10 pmax=100 linear_cost=30");
    return stk_test_window_with(input);
}

static GtkWindow *open_form(StkWindow *window, const char *kind)
{
    g_assert_true(gtk_widget_activate_action(GTK_WIDGET(window), "runs.new-study", "s", kind));
    return wait_for_dialog(STK_TYPE_STUDY_DIALOG);
}

static const StkKeptStudy *only_study(StkWindow *window)
{
    g_assert_cmpuint(project_of(window)->studies->len, ==, 1);
    return project_of(window)->studies->pdata[0];
}

static void act(StkWindow *window, const char *action)
{
    stk_test_activate(stk_test_find(window, GTK_TYPE_LABEL, "origin"), action);
}

static void open_row(StkWindow *window, int row)
{
    StkSheet *sheet = stk_test_find(window, STK_TYPE_SHEET, NULL);

    stk_sheet_set_cursor(sheet, row, 0);
    g_signal_emit_by_name(sheet, "activated", row, 0);
}

static void test_sweep(void)
{
    StkWindow *window = window_new();
    StkDocument *document = stk_window_get_document(window);
    GtkWindow *dialog = open_form(window, "sweep");
    GtkEditable *values = stk_test_find(dialog, GTK_TYPE_ENTRY, NULL);

    gtk_editable_set_text(values, "1, much");
    click(dialog, "start");
    g_assert_true(stk_test_shows_text(dialog, "demand*=much"));
    gtk_editable_set_text(values, "1, 1.2");
    click(dialog, "start");
    stk_test_wait_until(stk_test_shows_text(window, "to 4,000 (at 1.2)"));
    g_assert_cmpstr(only_study(window)->name, ==, "Demand");

    for (int i = 0; i < 2; i++) {
        stk_window_show_page(window, STK_PAGE_STUDIES);
        stk_test_settle();
        open_row(window, 1);
        g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 4000, 0.01);
    }

    stk_window_show_page(window, STK_PAGE_STUDIES);
    stk_document_begin(document, "Edit");
    stk_document_draft_profile(document)->series[STK_SERIES_DEMAND][0] += 5;
    stk_document_commit(document);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "Out of date"));
    act(window, "study.delete");
    g_assert_true(stk_test_shows_text(window, "No Studies Yet"));
    stk_test_activate(window, "win.undo");
    stk_test_activate(window, "win.undo");
    stk_window_show_page(window, STK_PAGE_STUDIES);
    stk_test_wait_until(stk_test_shows_text(window, "to 4,000 (at 1.2)"));
    g_assert_false(stk_test_shows_text(window, "Out of date"));

    g_autoptr(GFile) file = stk_test_file("sweep.pdf", NULL);
    act(window, "study.export");
    choose_file(file);
    stk_test_wait_until(g_file_query_exists(file, NULL));
    stk_test_window_close(window);
}

static void test_trials(void)
{
    StkWindow *window = window_new();
    GtkWindow *dialog = open_form(window, "trials");

    stk_test_type_field(dialog, "seeds", "2");
    click(dialog, "start");
    stk_test_wait_until(stk_test_shows_text(window, "Cost by method"));
    g_assert_cmpint(stk_study_n_done(only_study(window)->study), ==, 2);
    open_row(window, 0);
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 3000, 0.01);
    stk_test_window_close(window);
}

/* Entering an outage rate leaves the run up to date, but dates the study. */
static void test_risk(void)
{
    StkWindow *window = window_new();
    StkDocument *document = stk_window_get_document(window);
    GtkWindow *dialog = open_form(window, "risk");

    g_assert_true(stk_test_shows_text(dialog, "Nothing can go wrong yet"));
    stk_test_type_field(dialog, "reserve_levels", "much");
    click(dialog, "start");
    g_assert_true(stk_test_shows_text(dialog, "“much” is neither"));
    stk_test_type_field(dialog, "reserve_levels", "10");
    stk_test_type_field(dialog, "draws", "20");
    click(dialog, "start");
    stk_test_wait_until(stk_study_is_finished(only_study(window)->study));
    stk_test_wait_until(stk_test_shows_text(window, "Expected cost"));
    open_row(window, 0);

    const StkRun *run = wait_for_runs(window, 1);
    StkProject *draft = stk_document_begin(document, "Edit");
    ((StkUnit *)draft->fleet->units->pdata[1])->forced_outage_rate = 1;
    stk_document_commit(document);
    g_assert_false(stk_project_run_is_stale(project_of(window), run));
    g_assert_true(stk_project_study_is_stale(project_of(window), only_study(window)->study));

    dialog = open_form(window, "risk");
    g_assert_true(stk_test_shows_text(dialog, "the run “As planned”"));
    stk_test_type_field(dialog, "draws", "20");
    click(dialog, "start");
    stk_test_wait_until(stk_test_shows_text(window, "Expect 50.0 MWh of unserved energy"));
    stk_test_window_close(window);
}

static void stop_after_one(const StkStudyProgress *progress, gpointer cancellable)
{
    if (progress->done == 1)
        g_cancellable_cancel(cancellable);
}

/* The project has the study as it began, and only the journal has its first point. */
static void test_resume_after_a_kill(void)
{
    StkWindow *window = window_new();
    StkDocument *document = stk_window_get_document(window);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    StkSweepParameters parameters = {{stk_sweep_kind.parameters}, (char *)"demand*=0.8,1,1.2"};
    g_autoptr(StkStudy) begun = stk_study_begin(&stk_sweep_kind, stk_document_get_case(document),
                                                options, &parameters, NULL, NULL);
    g_autoptr(StkStudy) killed = stk_study_copy(begun);
    g_autoptr(GCancellable) stop = g_cancellable_new();
    StkJournal *journal = stk_journal_open(killed, (StkPart){0}, NULL);

    stk_study_run(killed, &(StkStudyHooks){{0}, FALSE, journal, stop, stop_after_one, stop}, NULL);
    stk_journal_close(journal);
    stk_document_add_study(document, begun, "Killed");
    stk_window_show_page(window, STK_PAGE_STUDIES);
    stk_test_wait_until(stk_test_shows_text(window, "stopped after 1 of 3 points"));

    GVariant *first = only_study(window)->study->pieces[0];
    act(window, "study.resume");
    stk_test_wait_until(stk_test_shows_text(window, "to 4,000 (at 1.2)"));
    g_assert_true(only_study(window)->study->pieces[0] == first);
    g_assert_false(stk_test_shows_text(window, "Stopped"));
    stk_test_window_close(window);
}

static void test_runs_beside_a_study(void)
{
    StkWindow *window = window_new();
    GtkWindow *dialog = open_form(window, "risk");

    stk_test_type_field(dialog, "draws", "500000");
    click(dialog, "start");
    stk_test_activate(window, "runs.run");
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 3000, 0.01);
    g_assert_cmpint(stk_study_n_done(only_study(window)->study), ==, 0);

    stk_window_show_page(window, STK_PAGE_STUDIES);
    stk_test_wait_until(stk_test_shows_text(window, "Expected cost"));

    g_autoptr(GFile) file = stk_test_file("running.stoker", NULL);
    stk_window_save_to(window, file);
    g_autoptr(StkOpened) saved = stk_open(g_file_peek_path(file), NULL, NULL, NULL);
    const StkKeptStudy *kept = saved->project->studies->pdata[0];
    g_assert_cmpint(stk_study_n_done(kept->study), >, 0);
    g_assert_true(stk_test_shows_text(window, "Running"));
    stk_test_activate(window, "runs.stop");
    stk_test_wait_until(stk_test_shows_text(window, "Stopped"));
    stk_test_window_close(window);
}

static void test_unreadable_study(void)
{
    StkWindow *window = window_new();
    g_autoptr(GFile) file = stk_test_file("kept.stoker", NULL);
    g_autofree char *saved = NULL;

    click(open_form(window, "roll"), "start");
    stk_test_wait_until(stk_study_is_finished(only_study(window)->study));
    stk_window_save_to(window, file);
    g_assert_true(g_file_load_contents(file, NULL, &saved, NULL, NULL, NULL));

    g_autoptr(GString) text = g_string_new(saved);
    g_assert_cmpuint(g_string_replace(text, "</piece>", "!</piece><piece/>", 1), ==, 1);
    g_autoptr(GFile) broken = stk_test_file("broken.stoker", text->str);
    stk_window_open_file(window, broken, FALSE);
    stk_test_wait_until(project_of(window)->failed_runs != NULL);
    stk_window_show_page(window, STK_PAGE_STUDIES);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "The stored study “Rolling horizon” cannot be read"));
    g_assert_false(stk_test_shows_text(window, "The stored run"));
    stk_test_window_close(window);
}

static void test_roll(void)
{
    StkCase *input = stk_case_new(15 * 24);

    for (int t = 0; t < input->profile->n_periods; t++)
        input->profile->series[STK_SERIES_DEMAND][t] = 50;
    stk_test_add_unit(input, "Cheap", "pmax=100 linear_cost=10");

    StkWindow *window = stk_test_window_with(input);
    click(open_form(window, "roll"), "start");
    stk_test_wait_until(stk_test_shows_text(window, "all 360 h costs 180,000"));
    g_assert_true(gtk_widget_activate_action(stk_test_find(window, GTK_TYPE_LABEL, "origin"),
                                             "study.open", "i", -1));
    g_assert_cmpfloat_with_epsilon(wait_for_runs(window, 1)->result->value, 180000, 0.01);
    show_tab(window, "overview");
    g_assert_true(stk_test_shows_text(window, "Load duration curve"));
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/studies/sweep", test_sweep);
    g_test_add_func("/studies/risk", test_risk);
    g_test_add_func("/studies/roll", test_roll);
    g_test_add_func("/studies/trials", test_trials);
    g_test_add_func("/studies/resume-after-a-kill", test_resume_after_a_kill);
    g_test_add_func("/studies/runs-beside-a-study", test_runs_beside_a_study);
    g_test_add_func("/studies/unreadable", test_unreadable_study);
    return g_test_run();
}
