/* The walk-through in the real window: four weeks in a row from the example, across a clock change,
 * with a long outage, a forecast each week, a trip, and the window closed between weeks. */
#include "app/import/import-dialog.h"
#include "app/runs/dialogs/replan-dialog.h"
#include "driver.h"
#include "model/copied.h"
#include "support/builder.h"

#define LONG_OUTAGE "Ashwick 1"
#define TRIPPED "Brownmoor A"
#define LOOK_AHEAD 24

static StkDocument *document_of(StkWindow *window)
{
    return stk_window_get_document(window);
}

static const StkProfile *profile_of(StkWindow *window)
{
    return stk_document_get_profile(document_of(window));
}

static int unit_of(const StkRun *run, const char *name)
{
    return stk_records_find(run->problem->input->fleet->units, name);
}

static int hours_out(const StkRun *run, const char *name)
{
    int count = 0;

    for (int t = 0; t < stk_run_week_periods(run); t++)
        count += run->problem->units[unit_of(run, name)].forced[t] == STK_FORCED_OFF;
    return count;
}

static void import_sample(StkWindow *window, const char *name)
{
    g_autoptr(GFile) file =
        g_file_new_for_path(g_test_get_filename(G_TEST_DIST, "..", "data", "samples", name, NULL));
    guint n_profiles = project_of(window)->profiles->len;

    stk_window_open_file(window, file, FALSE);
    stk_test_activate(wait_for_dialog(STK_TYPE_IMPORT_DIALOG), "import.accept");
    stk_test_wait_until(!stk_test_find_dialog(STK_TYPE_IMPORT_DIALOG));
    g_assert_cmpuint(project_of(window)->profiles->len, ==, n_profiles);
}

static const StkRun *wait_for_valid_run(StkWindow *window, guint count)
{
    const StkRun *run = wait_for_runs(window, count);

    g_assert_true(stk_run_is_valid(run));
    g_assert_false(stk_project_run_is_stale(project_of(window), run));
    g_assert_cmpstr(run->problem->input->profile->settings->name, ==,
                    profile_of(window)->settings->name);
    return run;
}

static const StkRun *solve(StkWindow *window)
{
    guint count = project_of(window)->runs->len;

    stk_test_activate(window, "runs.run");
    return wait_for_valid_run(window, count + 1);
}

/* The first run, which sets the gap for those after it. */
static const StkRun *solve_roughly(StkWindow *window)
{
    GtkWindow *options = open_options(window, "auto");

    stk_test_type_field(options, "gap", "3");
    click(options, "run");
    return wait_for_valid_run(window, 1);
}

static StkWindow *close_and_open(StkWindow *window, GFile *file)
{
    g_autofree char *profile = g_strdup(profile_of(window)->settings->name);
    StkPageId page = stk_window_get_page(window);

    stk_test_window_close(window);

    window = stk_test_window_new();
    stk_window_open_file(window, file, FALSE);
    stk_test_wait_until(stk_document_get_file(document_of(window)) != NULL);
    stk_test_settle();
    g_assert_cmpstr(profile_of(window)->settings->name, ==, profile);
    g_assert_cmpint(stk_window_get_page(window), ==, page);
    return window;
}

static StkWindow *reopen(StkWindow *window, GFile *file)
{
    stk_test_activate(window, "win.save");
    if (!stk_document_get_file(document_of(window)))
        choose_file(file);
    stk_test_wait_until(!stk_document_is_dirty(document_of(window)));
    return close_and_open(window, file);
}

static void plan_first_week(StkWindow *window)
{
    stk_window_open_example(window, "example-week", FALSE);
    StkSheet *calendar = stk_test_show_sheet(window, STK_PAGE_AVAILABILITY);
    stk_test_activate(calendar, "rows.add");
    g_assert_true(stk_test_type_cell(calendar, 2, 0, LONG_OUTAGE));
    g_assert_true(stk_test_type_cell(calendar, 2, 2, "2027-04-07"));
    g_assert_true(stk_test_type_cell(calendar, 2, 1, "Sat 06:00"));

    import_sample(window, "prices-spring-2027.csv");
    import_sample(window, "forecast-2027-03-15.csv");
    show_tab(window, "settings");
    /* Tab leads on to the list of kept files, which the edit refreshes. */
    GtkWidget *look_ahead = stk_test_find(window, GTK_TYPE_SPIN_BUTTON, "look_ahead");
    GtkListBox *kept = stk_test_find(window, GTK_TYPE_LIST_BOX, "imports");
    g_autoptr(GtkListBoxRow) row = g_object_ref(gtk_list_box_get_row_at_index(kept, 0));
    gtk_widget_grab_focus(look_ahead);
    gtk_editable_set_text(GTK_EDITABLE(look_ahead), G_STRINGIFY(LOOK_AHEAD));
    g_signal_emit_by_name(window, "move-focus", GTK_DIR_TAB_FORWARD);
    gtk_spin_button_update(GTK_SPIN_BUTTON(look_ahead));
    g_assert_true(gtk_list_box_get_row_at_index(kept, 0) == row);
    g_assert_cmpuint(stk_document_get_findings(document_of(window))->len, ==, 0);

    g_assert_cmpint(hours_out(solve_roughly(window), LONG_OUTAGE), ==, 42);
    g_assert_true(stk_test_shows_text(window, "For all 192 h"));
}

/* Every unit goes on as the run's week left it. */
static void assert_follows(const StkRun *run, const StkRun *next)
{
    int last = stk_run_week_periods(run) - 1;

    for (int unit = 0; unit < run->problem->n_units; unit++) {
        int cell = unit * run->problem->n_periods + last;
        g_assert_cmpint(next->problem->units[unit].initial_hours > 0, ==,
                        run->result->schedule->on[cell]);
        if (run->result->schedule->on[cell])
            g_assert_cmpfloat_with_epsilon(next->problem->units[unit].initial_power,
                                           run->result->schedule->power[cell], 1e-6);
    }
}

static const StkRun *plan_next_week(StkWindow *window, const char *start, int hours)
{
    const StkRun *before = wait_for_runs(window, project_of(window)->runs->len);
    g_autofree char *forecast = g_strdup_printf("forecast-%.10s.csv", start);

    stk_test_activate(window, "runs.plan-next-week");
    g_assert_cmpstr(profile_of(window)->settings->start, ==, start);
    g_assert_cmpint(profile_of(window)->n_periods, ==, hours + LOOK_AHEAD);
    /* Prices come from the long file, and Monday from the last forecast. */
    g_assert_true(
        stk_test_shows_text(window, "confirmed: Demand, North Shoal Wind, Upland Wind, from Tue"));

    import_sample(window, forecast);
    g_assert_cmpint(stk_profile_first_copied_lane(profile_of(window)), ==, -1);
    g_assert_false(stk_test_shows_text(window, "confirmed:"));

    const StkRun *run = solve(window);
    assert_follows(before, run);
    return run;
}

static void replan_after_a_trip(StkWindow *window, const StkRun *planned)
{
    const int wednesday_14 = 2 * 24 + 14;
    guint count = project_of(window)->runs->len;

    stk_view_state_go_to(stk_chart_view_get_state(chart_in(window, "gantt")), wednesday_14,
                         unit_of(planned, TRIPPED));
    stk_test_activate(window, "runs.replan");
    GtkWidget *dialog = wait_for_dialog(STK_TYPE_REPLAN_DIALOG);
    gtk_editable_set_text(stk_test_find(dialog, GTK_TYPE_ENTRY, "back"), "Tue 06:00");
    click(dialog, "accept");

    const StkRun *run = wait_for_valid_run(window, count + 1);
    g_assert_cmpint(stk_run_week_periods(run), ==, 167 - wednesday_14);
    g_assert_cmpint(hours_out(run, TRIPPED), ==, 167 - wednesday_14);
    g_assert_true(stk_test_shows_text(window, "From Wed 14:00"));
    g_autofree char *first = NULL;
    StkSheet *changes = stk_test_find(window, STK_TYPE_SHEET, NULL);
    stk_sheet_set_filter(changes, "forced");
    stk_sheet_set_cursor(changes, -1, 0);
    first = stk_sheet_copy_text(changes, FALSE);
    stk_assert_contains(first, TRIPPED);
}

/* Next week's forecast comes in early, and is confirmed in part; then this week goes otherwise. */
static void test_next_week_follows_a_correction(void)
{
    StkWindow *window = stk_test_window_new();

    stk_window_open_example(window, "example-week", FALSE);
    solve_roughly(window);
    import_sample(window, "forecast-2027-03-22.csv");
    g_assert_false(stk_project_run_is_stale(project_of(window), wait_for_runs(window, 1)));
    stk_test_activate(window, "runs.plan-next-week");
    g_assert_true(stk_test_shows_text(window, "confirmed: Price."));
    gtk_widget_activate_action(stk_test_find(window, STK_TYPE_SHEET, NULL), "series.confirm", "b",
                               TRUE);
    g_assert_cmpuint(stk_document_get_findings(document_of(window))->len, ==, 0);

    stk_window_show_page(window, STK_PAGE_RUNS);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "The current profile is “From 22 Mar 2027”"));
    stk_view_state_go_to(stk_chart_view_get_state(chart_in(window, "gantt")), 160, -1);
    stk_test_activate(window, "runs.replan");
    GtkWidget *dialog = wait_for_dialog(STK_TYPE_REPLAN_DIALOG);
    gtk_switch_set_active(stk_test_find(dialog, GTK_TYPE_SWITCH, "correct"), TRUE);
    click(dialog, "accept");
    g_assert_true(stk_test_type_cell(stk_test_find(window, STK_TYPE_SHEET, NULL), 0, 1, "1000"));
    solve(window);

    stk_test_activate(window, "runs.plan-next-week");
    stk_test_respond("Next Week Has a Profile", "update");
    g_assert_cmpuint(project_of(window)->profiles->len, ==, 4);
    g_assert_cmpstr(profile_of(window)->settings->name, ==, "From 22 Mar 2027");
    g_assert_cmpfloat(
        ((StkInitialState *)profile_of(window)->initial_states->pdata[0])->initial_hours, ==, 1008);
    stk_test_window_close(window);
}

static void test_four_weeks(void)
{
    g_autoptr(GFile) file = stk_test_file("spring.stoker", NULL);
    StkWindow *window = stk_test_window_new();

    plan_first_week(window);

    window = reopen(window, file);
    const StkRun *run = plan_next_week(window, "2027-03-22T00:00:00+01:00", 167);
    g_assert_cmpint(hours_out(run, LONG_OUTAGE), ==, 167);
    replan_after_a_trip(window, run);

    window = reopen(window, file);
    g_assert_true(stk_test_shows_text(window, "From Wed 14:00"));
    run = plan_next_week(window, "2027-03-29T00:00:00+02:00", 168);
    g_assert_cmpint(hours_out(run, TRIPPED), ==, 24 + 6);

    window = reopen(window, file);
    run = plan_next_week(window, "2027-04-05T00:00:00+02:00", 168);
    g_assert_cmpint(hours_out(run, LONG_OUTAGE), ==, 3 * 24);
    g_assert_cmpint(hours_out(run, TRIPPED), ==, 0);

    /* Looking back is no change to the project, and is remembered all the same. */
    window = reopen(window, file);
    stk_document_set_profile_index(document_of(window), 0);
    g_assert_true(stk_test_shows_text(window, "Forecast · auto"));
    window = close_and_open(window, file);
    g_assert_true(stk_test_shows_text(window, "Forecast · auto"));
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/four-weeks/walk-through", test_four_weeks);
    g_test_add_func("/four-weeks/next-week-follows-a-correction",
                    test_next_week_follows_a_correction);
    return g_test_run();
}
