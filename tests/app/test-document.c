/* Undo, the saved state and recovery, without a window. */
#include "app/state/recovery.h"
#include "io/files.h"
#include "support/builder.h"

#include <glib/gstdio.h>

static StkDocument *document_new(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 60");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
    StkDocument *document = stk_document_new();
    stk_document_replace(document, stk_project_from_case(input), NULL, "Plan");
    return document;
}

static void set_pmax(StkDocument *document, double pmax)
{
    ((StkUnit *)stk_document_begin(document, "Resize")->fleet->units->pdata[0])->pmax = pmax;
    stk_document_commit(document);
}

static double pmax_of(StkDocument *document)
{
    return ((StkUnit *)stk_document_get_case(document)->fleet->units->pdata[0])->pmax;
}

static GFile *project_file(void)
{
    g_mkdir_with_parents(g_get_user_data_dir(), 0700);
    return g_file_new_build_filename(g_get_user_data_dir(), "week.stoker", NULL);
}

static void test_undo_and_redo(void)
{
    g_autoptr(StkDocument) document = document_new();
    set_pmax(document, 200);
    set_pmax(document, 300);
    g_assert_cmpstr(stk_document_get_undo_label(document), ==, "Resize");
    stk_document_undo(document);
    g_assert_cmpfloat(pmax_of(document), ==, 200);
    stk_document_undo(document);
    stk_document_undo(document);
    g_assert_cmpfloat(pmax_of(document), ==, 100);
    g_assert_false(stk_document_is_dirty(document));
    stk_document_redo(document);
    g_assert_cmpfloat(pmax_of(document), ==, 200);
    g_assert_true(stk_document_is_dirty(document));

    set_pmax(document, 200);
    g_assert_nonnull(stk_document_get_redo_label(document));
    set_pmax(document, 250);
    g_assert_null(stk_document_get_redo_label(document));
}

static void test_history_is_bounded(void)
{
    g_autoptr(StkDocument) document = document_new();
    for (int i = 1; i <= 600; i++)
        set_pmax(document, 100 + i);
    while (stk_document_get_undo_label(document))
        stk_document_undo(document);
    g_assert_cmpfloat(pmax_of(document), ==, 200);
    g_assert_true(stk_document_is_dirty(document));
}

static void test_undo_returns_to_the_profile(void)
{
    g_autoptr(StkDocument) document = document_new();
    g_ptr_array_add(stk_document_begin(document, "Add")->profiles, stk_profile_new("Second", 4));
    stk_document_commit_to_profile(document, 1);
    stk_document_undo(document);
    g_assert_cmpint(stk_document_get_profile_index(document), ==, 0);
    stk_document_redo(document);
    g_assert_cmpint(stk_document_get_case(document)->profile->n_periods, ==, 4);
}

static void test_runs_outlive_undo(void)
{
    g_autoptr(StkDocument) document = document_new();
    set_pmax(document, 200);
    g_autoptr(StkRun) run = stk_test_run(stk_document_get_case(document), "50 60", NULL);
    stk_document_add_run(document, run, "First");
    stk_document_undo(document);

    const StkProject *project = stk_document_get_project(document);
    g_assert_cmpuint(project->runs->len, ==, 1);
    g_assert_true(stk_project_run_is_stale(project, run));
    g_assert_true(stk_document_is_dirty(document));
}

static void test_findings_follow_edits(void)
{
    g_autoptr(StkDocument) document = document_new();
    g_assert_null(stk_document_get_first_error(document));
    set_pmax(document, -1);
    g_assert_cmpstr(stk_document_get_first_error(document)->column, ==, "pmax");
    stk_document_undo(document);
    g_assert_null(stk_document_get_first_error(document));
}

static void test_changed_file_is_not_overwritten(void)
{
    g_autoptr(StkDocument) document = document_new();
    g_autoptr(StkDocument) other = document_new();
    g_autoptr(GFile) file = project_file();
    g_autoptr(GError) error = NULL;
    set_pmax(document, 200);
    g_assert_true(stk_document_save(document, file, NULL));
    g_assert_cmpstr(stk_document_get_name(document), ==, "week");
    g_assert_false(stk_document_is_dirty(document));
    g_assert_false(stk_document_changed_on_disk(document));

    g_assert_true(stk_document_save(other, file, NULL));
    set_pmax(document, 300);
    g_assert_true(stk_document_changed_on_disk(document));
    g_assert_false(stk_document_save(document, file, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG);
    g_assert_true(stk_document_is_dirty(document));
    g_assert_false(stk_document_changed_on_disk(other));
}

static guint count_leftovers(void)
{
    g_autoptr(GPtrArray) leftovers = stk_leftovers_list();
    return leftovers->len;
}

/* The timer's callback starts a write, which holds a reference until it is done. */
static void wait_for_write(StkRecovery *recovery)
{
    while (g_atomic_int_get(&G_OBJECT(recovery)->ref_count) == 1)
        g_main_context_iteration(NULL, TRUE);
    while (g_atomic_int_get(&G_OBJECT(recovery)->ref_count) > 1)
        g_main_context_iteration(NULL, FALSE);
}

static void test_recovery_restores_edits(void)
{
    g_autoptr(StkDocument) crashed = document_new();
    g_autoptr(GFile) file = project_file();
    StkRecovery *keeper = stk_recovery_new(crashed, 1);
    g_assert_true(stk_document_save(crashed, file, NULL));
    set_pmax(crashed, 222);
    wait_for_write(keeper);
    g_assert_cmpuint(count_leftovers(), ==, 0);
    g_object_unref(keeper);

    g_autoptr(GPtrArray) leftovers = stk_leftovers_list();
    g_assert_cmpuint(leftovers->len, ==, 1);
    const StkLeftover *leftover = leftovers->pdata[0];
    g_assert_cmpstr(leftover->name, ==, "week");

    g_autoptr(StkDocument) document = stk_document_new();
    keeper = stk_recovery_new(document, 1);
    g_assert_true(stk_recovery_restore(keeper, leftover->id, NULL));
    g_assert_cmpfloat(pmax_of(document), ==, 222);
    g_assert_true(stk_document_is_dirty(document));
    g_assert_true(g_file_equal(stk_document_get_file(document), file));
    g_assert_cmpstr(stk_document_get_etag(document), ==, stk_document_get_etag(crashed));
    /* A second crash at once loses nothing either. */
    g_object_unref(keeper);
    g_assert_cmpuint(count_leftovers(), ==, 1);
}

static void test_nothing_is_left_after_saving_or_leaving(void)
{
    g_autoptr(StkDocument) document = document_new();
    g_autoptr(GFile) file = project_file();
    for (int leaves = 0; leaves < 2; leaves++) {
        StkRecovery *keeper = stk_recovery_new(document, 1);
        set_pmax(document, 200 + leaves);
        wait_for_write(keeper);
        if (leaves)
            stk_recovery_discard(keeper);
        else
            g_assert_true(stk_document_save(document, file, NULL));
        g_object_unref(keeper);
        g_assert_cmpuint(count_leftovers(), ==, 0);
    }
}

static void count_failure(int *count)
{
    (*count)++;
}

static void test_failing_recovery_is_told_once(void)
{
    g_autofree char *in_the_way = g_build_filename(g_get_user_state_dir(), "stoker", NULL);
    g_mkdir_with_parents(g_get_user_state_dir(), 0700);
    g_assert_true(g_file_set_contents(in_the_way, "", 0, NULL));
    g_autoptr(StkDocument) document = document_new();
    g_autoptr(StkRecovery) keeper = stk_recovery_new(document, 1);
    int failures = 0;
    g_signal_connect_swapped(keeper, "failed", G_CALLBACK(count_failure), &failures);
    for (int i = 0; i < 2; i++) {
        set_pmax(document, 200 + i);
        wait_for_write(keeper);
    }
    g_assert_cmpint(failures, ==, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    g_test_add_func("/document/undo-and-redo", test_undo_and_redo);
    g_test_add_func("/document/history-is-bounded", test_history_is_bounded);
    g_test_add_func("/document/undo-returns-to-the-profile", test_undo_returns_to_the_profile);
    g_test_add_func("/document/runs-outlive-undo", test_runs_outlive_undo);
    g_test_add_func("/document/findings-follow-edits", test_findings_follow_edits);
    g_test_add_func("/document/changed-file-is-not-overwritten",
                    test_changed_file_is_not_overwritten);
    g_test_add_func("/document/recovery-restores-edits", test_recovery_restores_edits);
    g_test_add_func("/document/nothing-is-left-after-saving-or-leaving",
                    test_nothing_is_left_after_saving_or_leaving);
    g_test_add_func("/document/failing-recovery-is-told-once", test_failing_recovery_is_told_once);
    return g_test_run();
}
