#include "harness.h"

#include "app/application.h"
#include "app/widgets/record-form.h"

static GtkApplication *application;

void stk_test_init_application(int *argc, char ***argv)
{
    g_test_init(argc, argv, NULL);
    application = GTK_APPLICATION(stk_application_new());
    g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
}

static void run_until_idle(void)
{
    /* A spinner or a live plot may never let the loop go idle. */
    for (int turn = 0; turn < 200 && g_main_context_iteration(NULL, FALSE); turn++)
        continue;
}

void stk_test_wait_a_little(gint64 deadline, const char *condition)
{
    if (g_get_monotonic_time() > deadline)
        g_error("Gave up waiting until %s", condition);
    g_usleep(2 * G_TIME_SPAN_MILLISECOND);
    run_until_idle();
}

static void paint(GtkWidget *window)
{
    GdkFrameClock *clock = gtk_widget_get_frame_clock(window);
    if (!clock || !gtk_widget_get_mapped(window))
        return;
    gint64 frame = gdk_frame_clock_get_frame_counter(clock);
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_LAYOUT);
    stk_test_wait_until(!gtk_widget_get_mapped(window) ||
                        gdk_frame_clock_get_frame_counter(clock) > frame);
}

void stk_test_settle(void)
{
    run_until_idle();
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        paint(window);
    }
}

StkWindow *stk_test_window_new(void)
{
    StkWindow *window = stk_window_new(application);
    gtk_window_set_default_size(GTK_WINDOW(window), 1024, 700);
    gtk_window_present(GTK_WINDOW(window));
    stk_test_settle();
    return window;
}

StkWindow *stk_test_window_with(StkCase *input)
{
    StkWindow *window = stk_test_window_new();
    stk_window_new_project(window);
    stk_document_replace(stk_window_get_document(window), stk_project_from_case(input), NULL, NULL);
    stk_document_settle_initial_state(stk_window_get_document(window));
    stk_case_free(input);
    stk_test_settle();
    return window;
}

void stk_test_window_close(StkWindow *window)
{
    gpointer watched = window;
    g_object_add_weak_pointer(G_OBJECT(window), &watched);
    gtk_window_destroy(GTK_WINDOW(window));
    stk_test_wait_until(watched == NULL);
}

typedef gboolean (*MatchFunc)(GtkWidget *widget, const char *text);

static gpointer search(GtkWidget *widget, GType type, MatchFunc matches, const char *text)
{
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type) && matches(widget, text))
        return widget;
    gpointer found = NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
         child = gtk_widget_get_next_sibling(child))
        found = search(child, type, matches, text);
    return found;
}

static gboolean has_id(GtkWidget *widget, const char *id)
{
    return !id || g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), id) == 0;
}

gpointer stk_test_find(gpointer root, GType type, const char *id)
{
    gpointer found = search(root, type, has_id, id);
    if (!found)
        g_error("No %s %s is on show", g_type_name(type), id ? id : "");
    return found;
}

static gboolean has_text(GtkWidget *label, const char *part)
{
    return strstr(gtk_label_get_text(GTK_LABEL(label)), part) != NULL;
}

gboolean stk_test_shows_text(gpointer root, const char *part)
{
    return search(root, GTK_TYPE_LABEL, has_text, part) != NULL;
}

gpointer stk_test_find_dialog(GType type)
{
    GListModel *windows = gtk_window_get_toplevels();
    for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
        g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);
        if (G_TYPE_CHECK_INSTANCE_TYPE(window, type) && gtk_widget_get_mapped(window))
            return window;
    }
    return NULL;
}

void stk_test_respond(const char *heading, const char *response)
{
    stk_test_wait_until(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG));
    g_autoptr(AdwMessageDialog) dialog =
        g_object_ref(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG));
    if (!strstr(adw_message_dialog_get_heading(dialog), heading))
        g_error("The dialog is “%s”, not “%s”", adw_message_dialog_get_heading(dialog), heading);
    stk_test_settle();
    gtk_widget_hide(GTK_WIDGET(dialog));
    adw_message_dialog_response(dialog, response);
    gtk_window_destroy(GTK_WINDOW(dialog));
    stk_test_settle();
}

void stk_test_activate(gpointer widget, const char *action)
{
    g_autoptr(GtkShortcutAction) named = gtk_named_action_new(action);
    if (!gtk_shortcut_action_activate(named, GTK_SHORTCUT_ACTION_EXCLUSIVE, widget, NULL))
        g_error("The action %s is missing or disabled", action);
    stk_test_settle();
}

StkSheet *stk_test_show_sheet(StkWindow *window, StkPageId page)
{
    stk_window_show_page(window, page);
    stk_test_settle();
    return stk_test_find(window, STK_TYPE_SHEET, NULL);
}

gboolean stk_test_type_cell(StkSheet *sheet, int row, int column, const char *text)
{
    stk_sheet_set_cursor(sheet, row, column);
    stk_sheet_start_editing(sheet);
    gtk_editable_set_text(stk_test_find(sheet, GTK_TYPE_ENTRY, NULL), text);
    gboolean accepted = stk_sheet_finish_editing(sheet);
    stk_test_settle();
    return accepted;
}

static gboolean focuses_field(GtkWidget *form, const char *key)
{
    return stk_record_form_focus_field(STK_RECORD_FORM(form), key);
}

void stk_test_type_field(gpointer window, const char *key, const char *text)
{
    g_assert_nonnull(search(GTK_WIDGET(window), STK_TYPE_RECORD_FORM, focuses_field, key));
    GtkWidget *entry = gtk_window_get_focus(GTK_WINDOW(window));
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    g_signal_emit_by_name(entry, "activate");
    stk_test_settle();
}

GFile *stk_test_file(const char *name, const char *contents)
{
    g_autofree char *path = g_build_filename(g_get_home_dir(), g_test_get_path(), name, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    if (contents)
        g_assert_true(g_file_set_contents(path, contents, -1, NULL));
    return g_file_new_for_path(path);
}
