/* Putting a project in the window: a new one, an example, a file or recovered work. */
#include "app/import/days-dialog.h"
#include "app/import/import-dialog.h"
#include "app/import/questions.h"
#include "app/state/left-off.h"
#include "app/state/preferences.h"
#include "app/state/shell.h"
#include "app/widgets/left-out.h"
#include "app/window-private.h"
#include "io/examples.h"
#include "io/files.h"
#include "io/peers/peers.h"
#include "model/weeks/calendar.h"

#include <glib/gi18n-lib.h>

#define MOST_WARNINGS_SHOWN 12

typedef struct {
    char *path;
    StkAnswers answers;
    StkReadLog log;
    const char *screen;  /* to go back to if it fails */
    gboolean needs_days; /* it has these, and none have been chosen */
    int first_day, last_day;
} Opening;

static void show_project(StkWindow *self)
{
    StkPageId page = stk_page_left_off(self->document);
    stk_window_show_page(self, page);
    stk_window_show_screen(self, "project");
    gtk_widget_activate_action(GTK_WIDGET(self), "win.page", "i", (int)page);
    if (self->run_when_open) {
        stk_document_settle_initial_state(self->document);
        stk_window_show_page(self, STK_PAGE_RUNS);
        gtk_widget_activate_action(GTK_WIDGET(self), "runs.run", NULL);
    }
    self->run_when_open = FALSE;
}

void stk_window_start_empty(StkWindow *self)
{
    stk_document_replace(self->document, stk_project_new(), NULL, NULL);
    show_project(self);
}

static void start_empty(StkWindow *self, const char *argument)
{
    stk_window_start_empty(self);
}

void stk_window_new_project(StkWindow *self)
{
    self->run_when_open = FALSE;
    stk_window_guard_changes(self, start_empty, NULL);
}

static void close_project(StkWindow *self, const char *argument)
{
    stk_window_show_screen(self, "welcome");
    stk_document_replace(self->document, stk_project_new(), NULL, NULL);
}

static void open_example(StkWindow *self, const char *name)
{
    g_autoptr(GError) error = NULL;
    StkProject *project = stk_example_open(name, &error);
    if (!project) {
        stk_shell_show_error(self->shell, _("Could Not Open the Example"), error->message);
        return;
    }
    const StkExample *example = stk_examples();
    while (example->name && !g_str_equal(example->name, name))
        example++;
    stk_project_gather_calendar(project, NULL, NULL);
    stk_document_replace(self->document, project, NULL, example->name ? _(example->title) : name);
    show_project(self);
}

void stk_window_open_example(StkWindow *self, const char *name, gboolean then_run)
{
    self->run_when_open = then_run;
    stk_window_guard_changes(self, open_example, name);
}

static void opening_free(gpointer data)
{
    Opening *opening = data;
    g_free(opening->path);
    stk_answers_clear(&opening->answers);
    stk_read_log_clear(&opening->log);
    g_free(opening);
}

static void open_on_thread(GTask *task, gpointer window, gpointer data, GCancellable *cancellable)
{
    Opening *opening = data;
    GError *error = NULL;
    opening->needs_days =
        !opening->answers.from &&
        stk_peers_find_days(opening->path, &opening->first_day, &opening->last_day);
    if (opening->needs_days) {
        g_task_return_pointer(task, NULL, NULL);
        return;
    }
    StkOpened *opened = stk_open(opening->path, &opening->answers.options, &opening->log, &error);
    if (opened)
        g_task_return_pointer(task, opened, (GDestroyNotify)stk_opened_free);
    else
        g_task_return_error(task, error);
}

static void show_warnings(AdwToast *toast, StkWindow *self)
{
    stk_shell_show_error(self->shell, _("Opened with Warnings"),
                         g_object_get_data(G_OBJECT(toast), "warnings"));
}

static void tell_of_warnings(StkWindow *self, const StkReadLog *log)
{
    if (!log->warnings)
        return;
    guint n = log->warnings->len;
    AdwToast *toast = adw_toast_new_format(
        g_dngettext(GETTEXT_PACKAGE, "Opened with %u warning", "Opened with %u warnings", n), n);
    adw_toast_set_button_label(toast, _("_Details"));
    adw_toast_set_timeout(toast, 15);
    g_object_set_data_full(G_OBJECT(toast), "warnings",
                           stk_describe_warnings(log, MOST_WARNINGS_SHOWN), g_free);
    g_signal_connect_object(toast, "button-clicked", G_CALLBACK(show_warnings), self, 0);
    adw_toast_overlay_add_toast(self->toasts, toast);
}

/* A case is called after its folder or its file. */
static char *name_of_case(const char *path)
{
    gboolean is_table = stk_format_of_path(path) == STK_FORMAT_TABLE;
    g_autofree char *named = is_table ? g_path_get_dirname(path) : g_strdup(path);
    char *name = g_filename_display_basename(named);
    char *dot = g_str_has_suffix(name, ".json.gz") ? g_strrstr(name, ".json") : strrchr(name, '.');
    if (dot && dot != name && !g_file_test(named, G_FILE_TEST_IS_DIR))
        *dot = '\0';
    return name;
}

static void take_opened(StkWindow *self, const Opening *opening, StkOpened *opened)
{
    g_autoptr(GFile) file =
        opened->format == STK_FORMAT_PROJECT ? g_file_new_for_path(opening->path) : NULL;
    g_autofree char *name = name_of_case(opening->path);
    if (file)
        stk_left_off_recall(g_file_peek_path(file), opened->etag, opened->project->left_off);
    else
        stk_project_gather_calendar(opened->project, NULL, NULL);
    stk_document_replace(self->document, g_steal_pointer(&opened->project), file, name);
    stk_document_set_etag(self->document, opened->etag);
    stk_preferences_add_recent(self->settings, opening->path);
    show_project(self);
    tell_of_warnings(self, &opening->log);

    const char *left_out = stk_document_get_project(self->document)->settings->left_out;
    if (*left_out && !file)
        stk_left_out_present(
            GTK_WINDOW(self), _("What Stoker Reads Differently"),
            _("This list stays with the project, in its settings and its reports."), left_out);
}

static void start_opening(StkWindow *self, const char *path, const StkAnswers *answers);

static void on_answered(GtkWindow *window, const StkAnswers *answers, const char *path)
{
    start_opening(STK_WINDOW(window), path, answers);
}

static void map_columns(GtkWidget *dialog, const char *response, StkWindow *self)
{
    stk_window_start_empty(self);
    stk_import_dialog_present_file(self->shell, g_object_get_data(G_OBJECT(dialog), "path"));
}

/* Unfamiliar headings are no dead end: the tables can be imported one by one. */
static void offer_mapping(StkWindow *self, const char *path, const char *heading,
                          const char *message)
{
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(self), heading, message));
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "map", _("_Map Columns…"),
                                     NULL);
    adw_message_dialog_set_response_appearance(dialog, "map", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "map");
    g_object_set_data_full(G_OBJECT(dialog), "path",
                           stk_format_of_path(path) == STK_FORMAT_TABLE ? g_path_get_dirname(path)
                                                                        : g_strdup(path),
                           g_free);
    g_signal_connect(dialog, "response::map", G_CALLBACK(map_columns), self);
    self->run_when_open = FALSE;
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_opened(GObject *object, GAsyncResult *result, gpointer data)
{
    StkWindow *self = STK_WINDOW(object);
    const Opening *opening = g_task_get_task_data(G_TASK(result));
    g_autoptr(GError) error = NULL;
    g_autoptr(StkOpened) opened = g_task_propagate_pointer(G_TASK(result), &error);
    if (g_cancellable_is_cancelled(self->closing))
        return;
    if (opened) {
        take_opened(self, opening, opened);
        return;
    }
    stk_window_show_screen(self, opening->screen);
    if (opening->needs_days) {
        stk_ask_for_days(GTK_WINDOW(self), opening->first_day, opening->last_day, &opening->answers,
                         on_answered, opening->path);
        return;
    }
    if (stk_ask_question(GTK_WINDOW(self), opening->log.question, error->message, &opening->answers,
                         on_answered, opening->path))
        return;
    g_autofree char *name = g_filename_display_basename(opening->path);
    g_autofree char *heading = g_strdup_printf(_("Could Not Open “%s”"), name);
    if (opening->log.question == STK_QUESTION_MAPPING)
        offer_mapping(self, opening->path, heading, error->message);
    else
        stk_shell_show_error(self->shell, heading, error->message);
}

static void start_opening(StkWindow *self, const char *path, const StkAnswers *answers)
{
    if (gtk_spinner_get_spinning(self->spinner))
        return;
    Opening *opening = g_new0(Opening, 1);
    opening->path = g_strdup(path);
    opening->screen = stk_window_has_project(self) ? "project" : "welcome";
    if (answers)
        stk_answers_copy(&opening->answers, answers);
    /* Nothing can be edited meanwhile, since it would be lost. */
    stk_window_show_screen(self, "opening");
    g_autoptr(GTask) task = g_task_new(self, self->closing, on_opened, NULL);
    g_task_set_source_tag(task, start_opening);
    g_task_set_task_data(task, opening, opening_free);
    g_task_run_in_thread(task, open_on_thread);
}

static void open_case(StkWindow *self, const char *path)
{
    start_opening(self, path, NULL);
}

void stk_window_open_file(StkWindow *self, GFile *file, gboolean then_run)
{
    const char *path = g_file_peek_path(file);
    if (!path || !stk_path_holds_case(path)) {
        stk_window_import_file(self, file);
        return;
    }
    self->run_when_open = then_run;
    stk_window_guard_changes(self, open_case, path);
}

static void open_path(StkWindow *self, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    stk_window_open_file(self, file, FALSE);
}

static void recover(StkWindow *self, const char *id)
{
    g_autoptr(GError) error = NULL;
    self->run_when_open = FALSE;
    if (stk_recovery_restore(self->recovery, id, &error))
        show_project(self);
    else
        stk_shell_show_error(self->shell, _("Could Not Recover the Changes"), error->message);
}

void stk_window_offer_recovery(StkWindow *self)
{
    g_autoptr(GPtrArray) leftovers = stk_leftovers_list();
    if (leftovers->len == 0)
        return;
    const StkLeftover *latest = leftovers->pdata[0];
    g_autofree char *markup =
        g_markup_printf_escaped(_("Changes to “%s” were never saved"), latest->name);
    AdwToast *toast = adw_toast_new(markup);
    adw_toast_set_button_label(toast, _("_Recover"));
    adw_toast_set_action_name(toast, "win.recover");
    adw_toast_set_action_target(toast, "s", latest->id);
    adw_toast_set_timeout(toast, 15);
    adw_toast_overlay_add_toast(self->toasts, toast);
}

static void on_file_chosen(GtkNativeDialog *chooser, int response, StkWindowStep *then)
{
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT
                                ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser))
                                : NULL;
    GtkWindow *window = gtk_native_dialog_get_transient_for(chooser);
    if (window && file && g_file_peek_path(file))
        (*then)(STK_WINDOW(window), g_file_peek_path(file));
    else if (window && file)
        stk_window_import_file(STK_WINDOW(window), file);
    g_free(then);
    g_object_unref(chooser);
}

void stk_window_choose_file(StkWindow *self, const char *title, const char *filter_name,
                            const char *const *suffixes, StkWindowStep then)
{
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        title, GTK_WINDOW(self),
        suffixes ? GTK_FILE_CHOOSER_ACTION_OPEN : GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL,
        NULL);
    if (suffixes) {
        g_autoptr(GtkFileFilter) known =
            g_object_new(GTK_TYPE_FILE_FILTER, "name", filter_name, NULL);
        g_autoptr(GtkFileFilter) all =
            g_object_new(GTK_TYPE_FILE_FILTER, "name", _("All files"), NULL);
        for (int i = 0; suffixes[i]; i++)
            gtk_file_filter_add_suffix(known, suffixes[i]);
        gtk_file_filter_add_pattern(all, "*");
        gtk_file_chooser_add_filter(GTK_FILE_CHOOSER(chooser), known);
        gtk_file_chooser_add_filter(GTK_FILE_CHOOSER(chooser), all);
    }
    g_signal_connect(chooser, "response", G_CALLBACK(on_file_chosen),
                     g_memdup2(&then, sizeof then));
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void new_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_new_project(STK_WINDOW(widget));
}

static void open_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_choose_file(STK_WINDOW(widget), _("Open"), _("Projects and cases"),
                           (const char *[]){"stoker", "xlsx", "json", "gz", "m", "csv", NULL},
                           open_path);
}

static void open_folder_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_choose_file(STK_WINDOW(widget), _("Open Case Folder"), NULL, NULL, open_path);
}

static void open_path_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    open_path(STK_WINDOW(widget), g_variant_get_bytestring(parameter));
}

static void open_example_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_open_example(STK_WINDOW(widget), g_variant_get_string(parameter, NULL), FALSE);
}

static void recover_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_guard_changes(STK_WINDOW(widget), recover, g_variant_get_string(parameter, NULL));
}

static void close_project_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_guard_changes(STK_WINDOW(widget), close_project, NULL);
}

static void reload_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    GFile *file = stk_document_get_file(STK_WINDOW(widget)->document);
    if (file)
        stk_window_open_file(STK_WINDOW(widget), file, FALSE);
}

void stk_window_install_open_actions(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "win.new", NULL, new_action);
    gtk_widget_class_install_action(class, "win.open", NULL, open_action);
    gtk_widget_class_install_action(class, "win.open-folder", NULL, open_folder_action);
    gtk_widget_class_install_action(class, "win.open-path", "ay", open_path_action);
    gtk_widget_class_install_action(class, "win.open-example", "s", open_example_action);
    gtk_widget_class_install_action(class, "win.recover", "s", recover_action);
    gtk_widget_class_install_action(class, "win.close-project", NULL, close_project_action);
    gtk_widget_class_install_action(class, "win.reload", NULL, reload_action);
}
