/* The name under which a file is written, when the user types it without an extension. */
#include "app/widgets/save-dialog.h"
#include "harness.h"

#include <glib/gstdio.h>

static const StkFileKind kinds[] = {{"stoker", "Project"}, {NULL}};

static void keep_path(GObject *owner, const char *path, gpointer user_data)
{
    *(char **)user_data = g_strdup(path);
}

static void ask(StkWindow *window, char **chosen)
{
    stk_ask_where_to_save(GTK_WIDGET(window), &(StkSaveRequest){.title = "Save",
                                                                .name = "Untitled",
                                                                .kinds = kinds,
                                                                .chosen = keep_path,
                                                                .user_data = chosen});
}

static GtkFileChooser *wait_for_chooser(const char *name)
{
    GtkFileChooser *chooser = NULL;
    stk_test_wait_until((chooser = stk_test_find_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG)));
    stk_test_settle();
    g_autofree char *offered = gtk_file_chooser_get_current_name(chooser);
    g_assert_cmpstr(offered, ==, name);
    return chooser;
}

static void answer(GtkFileChooser *chooser, const char *path)
{
    gtk_file_chooser_set_current_name(chooser, path);
    gtk_dialog_response(GTK_DIALOG(chooser), GTK_RESPONSE_ACCEPT);
    stk_test_wait_until(stk_test_find_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG) != chooser);
}

static void test_extension_is_added(void)
{
    g_autoptr(GFile) typed = stk_test_file("week", NULL);
    g_autofree char *whole = g_strconcat(g_file_peek_path(typed), ".stoker", NULL);
    g_autofree char *chosen = NULL;
    StkWindow *window = stk_test_window_new();

    ask(window, &chosen);
    answer(wait_for_chooser("Untitled.stoker"), g_file_peek_path(typed));
    stk_test_wait_until(chosen);
    g_assert_cmpstr(chosen, ==, whole);
    stk_test_window_close(window);
}

static void test_portal_is_asked_for_the_whole_name(void)
{
    g_autofree char *folder = g_build_filename(g_get_user_runtime_dir(), "doc", "1f2e3d", NULL);
    g_autofree char *typed = g_build_filename(folder, "week", NULL);
    g_autofree char *whole = g_strconcat(typed, ".stoker", NULL);
    g_autofree char *chosen = NULL;
    StkWindow *window = stk_test_window_new();
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));

    ask(window, &chosen);
    answer(wait_for_chooser("Untitled.stoker"), typed);
    GtkFileChooser *second = wait_for_chooser("week.stoker");
    g_assert_null(chosen);
    answer(second, whole);
    stk_test_wait_until(chosen);
    g_assert_cmpstr(chosen, ==, whole);
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/save-dialog/extension-is-added", test_extension_is_added);
    g_test_add_func("/save-dialog/portal-is-asked-for-the-whole-name",
                    test_portal_is_asked_for_the_whole_name);
    return g_test_run();
}
