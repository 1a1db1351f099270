/* Opening and saving from the window, and what it asks before anything is lost. */
#include "app/state/preferences.h"
#include "app/state/recovery.h"
#include "harness.h"
#include "io/files.h"

static StkWindow *window_with_case(const char *units)
{
    g_autoptr(GFile) periods = stk_test_file("case/periods.csv", "period,demand\n1,50\n2,60\n");
    g_autoptr(GFile) table = stk_test_file("case/units.csv", units);
    g_autoptr(GFile) folder = g_file_get_parent(table);
    StkWindow *window = stk_test_window_new();
    stk_window_open_file(window, folder, FALSE);
    stk_test_wait_until(stk_window_has_project(window) ||
                        stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG));
    return window;
}

static StkWindow *window_with_file(GFile *file)
{
    StkWindow *window = window_with_case("name,pmax\nA,100\n");
    stk_window_save_to(window, file);
    return window;
}

static void set_pmax(StkWindow *window, const char *text)
{
    g_assert_true(stk_test_type_cell(stk_test_show_sheet(window, STK_PAGE_UNITS), 0, 3, text));
}

static double pmax_in(const StkProject *project)
{
    return ((StkUnit *)project->fleet->units->pdata[0])->pmax;
}

static double pmax_shown(StkWindow *window)
{
    return pmax_in(stk_document_get_project(stk_window_get_document(window)));
}

static double pmax_saved(GFile *file)
{
    g_autoptr(StkOpened) opened = stk_open(g_file_peek_path(file), NULL, NULL, NULL);
    g_assert_nonnull(opened);
    return pmax_in(opened->project);
}

static void test_closing_asks_first(void)
{
    g_autoptr(GFile) file = stk_test_file("a <b>.stoker", NULL);
    StkWindow *window = window_with_file(file);
    set_pmax(window, "200");
    gtk_window_close(GTK_WINDOW(window));
    stk_test_respond("Save Changes?", "cancel");
    g_assert_cmpfloat(pmax_saved(file), ==, 100);
    stk_test_activate(window, "win.close-project");
    stk_test_respond("Save Changes?", "save");
    g_assert_cmpfloat(pmax_saved(file), ==, 200);
    g_assert_false(stk_window_has_project(window));

    g_auto(GStrv) recent = stk_preferences_get_recent(stk_window_get_settings(window));
    g_assert_cmpstr(recent[0], ==, g_file_peek_path(file));
    g_assert_true(stk_test_shows_text(window, "a <b>.stoker"));
    stk_test_window_close(window);
}

static void test_saving_takes_in_what_is_being_typed(void)
{
    g_autoptr(GFile) file = stk_test_file("week.stoker", NULL);
    StkWindow *window = window_with_file(file);
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    stk_sheet_set_cursor(sheet, 0, 3);
    stk_sheet_start_editing(sheet);
    gtk_editable_set_text(stk_test_find(sheet, GTK_TYPE_ENTRY, NULL), "333");
    stk_test_activate(window, "win.save");
    g_assert_cmpfloat(pmax_saved(file), ==, 333);
    stk_test_window_close(window);
}

static void test_unfinished_project_is_saved_and_reopened(void)
{
    g_autoptr(GFile) file = stk_test_file("draft.stoker", NULL);
    StkWindow *window = window_with_case("name,pmax\nA,100\n");
    StkDocument *document = stk_window_get_document(window);
    stk_test_activate(stk_test_show_sheet(window, STK_PAGE_UNITS), "rows.add");
    StkSheet *availability = stk_test_show_sheet(window, STK_PAGE_AVAILABILITY);
    stk_test_activate(availability, "rows.add");
    g_assert_true(stk_test_type_cell(availability, 0, 0, ""));
    g_assert_true(stk_test_type_cell(availability, 0, 1, ""));
    g_assert_nonnull(stk_document_get_first_error(document));
    g_autoptr(StkCase) draft = stk_case_copy(stk_document_get_case(document));

    stk_window_save_to(window, file);
    stk_window_open_file(window, file, FALSE);
    stk_test_wait_until(stk_window_has_project(window));
    g_assert_null(stk_document_get_undo_label(document));
    g_assert_true(stk_case_equal(stk_document_get_case(document), draft));
    stk_test_window_close(window);
}

static void test_changed_file_is_noticed(void)
{
    g_autoptr(GFile) file = stk_test_file("week.stoker", NULL);
    StkWindow *window = window_with_file(file);
    StkWindow *other = window_with_file(file);
    set_pmax(other, "150");
    stk_test_activate(other, "win.save");
    stk_test_window_close(other);
    stk_test_wait_until(stk_test_shows_text(window, "Another program has changed"));

    set_pmax(window, "200");
    stk_test_activate(window, "win.save");
    stk_test_respond("File Changed on Disk", "cancel");
    g_assert_cmpfloat(pmax_saved(file), ==, 150);
    stk_test_activate(window, "win.save");
    stk_test_respond("File Changed on Disk", "overwrite");
    g_assert_cmpfloat(pmax_saved(file), ==, 200);
    stk_test_window_close(window);
}

static void test_failures_leave_the_project(void)
{
    g_autoptr(GFile) broken = stk_test_file("broken.stoker", "<stoker");
    g_autoptr(GFile) nowhere = g_file_get_child(broken, "week.stoker");
    StkWindow *window = window_with_case("name,pmax\nA,100\n");
    set_pmax(window, "200");
    stk_window_save_to(window, nowhere);
    stk_test_respond("Could Not Save", "cancel");
    stk_window_open_file(window, broken, FALSE);
    stk_test_respond("Save Changes?", "discard");
    stk_test_respond("Could Not Open “broken.stoker”", "close");
    g_assert_true(stk_window_has_project(window));
    g_assert_true(stk_document_is_dirty(stk_window_get_document(window)));
    g_assert_cmpfloat(pmax_shown(window), ==, 200);
    stk_test_window_close(window);
}

/* As after a click on Discard, whose event holds the dialog. */
static void test_question_outlives_the_window(void)
{
    StkWindow *window = window_with_case("name,pmax\nA,100\n");
    set_pmax(window, "200");
    g_object_add_weak_pointer(G_OBJECT(window), (gpointer *)&window);
    gtk_window_close(GTK_WINDOW(window));
    stk_test_wait_until(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG));
    g_autoptr(GtkWindow) dialog = g_object_ref(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG));
    stk_test_respond("Save Changes?", "discard");
    stk_test_wait_until(window == NULL);
    g_assert_null(gtk_window_get_transient_for(dialog));
}

static void test_ambiguous_case_asks(void)
{
    StkWindow *window = window_with_case("name;pmax\nA;1,234\n");
    gtk_drop_down_set_selected(
        stk_test_find(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG), GTK_TYPE_DROP_DOWN, NULL), 1);
    stk_test_respond("How Should This Be Read?", "open");
    stk_test_wait_until(stk_window_has_project(window));
    g_assert_cmpfloat(pmax_shown(window), ==, 1.234);
    g_assert_cmpstr(stk_document_get_name(stk_window_get_document(window)), ==, "case");
    stk_test_window_close(window);
}

/* Run in a process of its own, which ends without a chance to tidy up. */
static void edit_and_crash(void)
{
    StkWindow *window = window_with_case("name,pmax\nA,100\n");
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "stoker", "recovery", NULL);
    set_pmax(window, "444");
    for (gint64 deadline = g_get_monotonic_time() + G_TIME_SPAN_MINUTE;;) {
        g_autoptr(GDir) copies = g_dir_open(folder, 0, NULL);
        for (const char *name; copies && (name = g_dir_read_name(copies));)
            if (name[0] != '.' && g_str_has_suffix(name, ".stoker"))
                (void)raise(SIGKILL);
        stk_test_wait_a_little(deadline, "there is a recovery copy");
    }
}

static void test_edits_survive_a_crash(void)
{
    if (g_test_subprocess())
        edit_and_crash();
    g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
    g_test_trap_assert_failed();

    StkWindow *window = stk_test_window_new();
    g_assert_true(stk_test_shows_text(window, "Unsaved Work"));
    g_signal_emit_by_name(
        stk_test_find(stk_test_find(window, GTK_TYPE_LIST_BOX, "unsaved"), GTK_TYPE_BUTTON, NULL),
        "clicked");
    g_assert_true(stk_window_has_project(window));
    g_assert_cmpfloat(pmax_shown(window), ==, 444);
    stk_test_window_close(window);
    g_autoptr(GPtrArray) leftovers = stk_leftovers_list();
    g_assert_cmpuint(leftovers->len, ==, 0);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/projects/closing-asks-first", test_closing_asks_first);
    g_test_add_func("/projects/saving-takes-in-what-is-being-typed",
                    test_saving_takes_in_what_is_being_typed);
    g_test_add_func("/projects/unfinished-project-is-saved-and-reopened",
                    test_unfinished_project_is_saved_and_reopened);
    g_test_add_func("/projects/changed-file-is-noticed", test_changed_file_is_noticed);
    g_test_add_func("/projects/failures-leave-the-project", test_failures_leave_the_project);
    g_test_add_func("/projects/question-outlives-the-window", test_question_outlives_the_window);
    g_test_add_func("/projects/ambiguous-case-asks", test_ambiguous_case_asks);
    g_test_add_func("/projects/edits-survive-a-crash", test_edits_survive_a_crash);
    return g_test_run();
}
