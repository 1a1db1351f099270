/* Saving and exporting the project, and asking before anything is lost. */
#include "app/state/preferences.h"
#include "app/widgets/left-out.h"
#include "app/widgets/save-dialog.h"
#include "app/window-private.h"
#include "io/files.h"
#include "io/peers/pypsa/pypsa.h"
#include "model/calendar-entry.h"
#include "model/weeks/carry.h"

#include <glib/gi18n-lib.h>

/* What the user set out to do before the questions began. Shared by the dialogs on the way. */
typedef struct {
    StkWindow *window;
    StkWindowStep step; /* may be NULL */
    char *argument;
} Errand;

static Errand *errand_new(StkWindow *window, StkWindowStep step, const char *argument)
{
    Errand *errand = g_rc_box_new(Errand);
    *errand = (Errand){window, step, g_strdup(argument)};
    return errand;
}

static void errand_clear(gpointer errand)
{
    g_free(((Errand *)errand)->argument);
}

static void errand_unref(gpointer errand)
{
    g_rc_box_release_full(errand, errand_clear);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Errand, errand_unref)

static void carry_on(const Errand *errand)
{
    if (errand->step)
        errand->step(errand->window, errand->argument);
}

typedef void (*ResponseFunc)(AdwMessageDialog *dialog, const char *response, Errand *errand);

/* The answer may close the window. The click that gave it keeps the dialog alive for longer, and
 * GTK would then reach for the freed parent. */
static void leave_parent(GtkWindow *dialog)
{
    gtk_window_set_transient_for(dialog, NULL);
}

/* Has a Cancel button; add the others. */
static AdwMessageDialog *question_new(Errand *errand, const char *heading, const char *body,
                                      ResponseFunc respond)
{
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(errand->window), heading, body));
    adw_message_dialog_add_response(dialog, "cancel", _("_Cancel"));
    adw_message_dialog_set_close_response(dialog, "cancel");
    g_object_set_data_full(G_OBJECT(dialog), "errand", g_rc_box_acquire(errand), errand_unref);
    g_signal_connect(dialog, "response", G_CALLBACK(leave_parent), NULL);
    g_signal_connect(dialog, "response", G_CALLBACK(respond), errand);
    return dialog;
}

static void add_destructive(AdwMessageDialog *dialog, const char *id, const char *label)
{
    adw_message_dialog_add_response(dialog, id, label);
    adw_message_dialog_set_response_appearance(dialog, id, ADW_RESPONSE_DESTRUCTIVE);
}

static void add_suggested(AdwMessageDialog *dialog, const char *id, const char *label)
{
    adw_message_dialog_add_response(dialog, id, label);
    adw_message_dialog_set_response_appearance(dialog, id, ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, id);
}

static void save_to(Errand *errand, GFile *file);

static void on_name_chosen(GObject *window, const char *path, gpointer errand)
{
    /* The chooser has asked before replacing the file, whoever wrote it last. */
    g_autoptr(GFile) file = g_file_new_for_path(path);
    GFile *own = stk_document_get_file(STK_WINDOW(window)->document);
    if (own && g_file_equal(own, file))
        stk_document_set_etag(STK_WINDOW(window)->document, NULL);
    save_to(errand, file);
}

static void save_as(Errand *errand)
{
    static const StkFileKind kinds[] = {{"stoker", N_("Stoker projects")}, {NULL}};
    stk_ask_where_to_save(GTK_WIDGET(errand->window),
                          &(StkSaveRequest){
                              .title = _("Save Project"),
                              .name = stk_document_get_name(errand->window->document),
                              .kinds = kinds,
                              .chosen = on_name_chosen,
                              .user_data = g_rc_box_acquire(errand),
                              .destroy = errand_unref,
                          });
}

static void on_not_saved(AdwMessageDialog *dialog, const char *response, Errand *errand)
{
    StkDocument *document = errand->window->document;
    if (g_str_equal(response, "save-as")) {
        save_as(errand);
    } else if (g_str_equal(response, "overwrite")) {
        stk_document_set_etag(document, NULL);
        save_to(errand, stk_document_get_file(document));
    }
}

static void save_to(Errand *errand, GFile *file)
{
    StkWindow *self = errand->window;
    g_autoptr(GError) error = NULL;
    stk_run_actions_keep_progress(self->runs);
    if (stk_document_save(self->document, file, &error)) {
        stk_preferences_add_recent(self->settings, g_file_peek_path(file));
        stk_window_watch_file(self);
        carry_on(errand);
        return;
    }
    AdwMessageDialog *dialog =
        question_new(errand, _("Could Not Save the Project"), error->message, on_not_saved);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG)) {
        adw_message_dialog_set_heading(dialog, _("File Changed on Disk"));
        adw_message_dialog_format_body(dialog,
                                       _("Another program has changed “%s” since it was opened. "
                                         "Overwriting it loses those changes."),
                                       stk_document_get_name(self->document));
        add_destructive(dialog, "overwrite", _("_Overwrite"));
    }
    add_suggested(dialog, "save-as", _("Save _As…"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void save(Errand *errand)
{
    GFile *file = stk_document_get_file(errand->window->document);
    if (file)
        save_to(errand, file);
    else
        save_as(errand);
}

void stk_window_save_to(StkWindow *self, GFile *file)
{
    g_autoptr(Errand) errand = errand_new(self, NULL, NULL);
    save_to(errand, file);
}

static void on_guard_response(AdwMessageDialog *dialog, const char *response, Errand *errand)
{
    if (g_str_equal(response, "save"))
        save(errand);
    else if (g_str_equal(response, "discard"))
        carry_on(errand);
}

void stk_window_guard_changes(StkWindow *self, StkWindowStep then, const char *argument)
{
    g_autoptr(Errand) errand = errand_new(self, then, argument);
    stk_window_finish_typing(self);
    gboolean dirty = stk_document_is_dirty(self->document),
             busy = stk_run_actions_get_busy(self->runs);
    if (!dirty && !busy) {
        carry_on(errand);
        return;
    }
    const char *of_run = _("A run or a study is under way, and will be stopped.");
    g_autofree char *of_changes =
        g_strdup_printf(_("“%s” has changes that are lost unless you save them."),
                        stk_document_get_name(self->document));
    g_autofree char *body = g_strjoin(" ", of_changes, busy ? of_run : NULL, NULL);
    AdwMessageDialog *dialog = question_new(errand, dirty ? _("Save Changes?") : _("Stop the Run?"),
                                            dirty ? body : of_run, on_guard_response);
    add_destructive(dialog, "discard", dirty ? _("_Discard") : _("_Stop"));
    if (dirty)
        add_suggested(dialog, "save",
                      stk_document_get_file(self->document) ? _("_Save") : _("_Save…"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_file_event(StkWindow *self, GFile *file, GFile *other, GFileMonitorEvent event)
{
    if (event == G_FILE_MONITOR_EVENT_CHANGES_DONE_HINT || event == G_FILE_MONITOR_EVENT_CREATED)
        gtk_info_bar_set_revealed(self->changed_bar, stk_document_changed_on_disk(self->document));
}

void stk_window_watch_file(StkWindow *self)
{
    GFile *file = stk_document_get_file(self->document);
    gtk_info_bar_set_revealed(self->changed_bar, FALSE);
    g_clear_object(&self->monitor);
    self->monitor = file ? g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL) : NULL;
    if (self->monitor)
        g_signal_connect_object(self->monitor, "changed", G_CALLBACK(on_file_event), self,
                                G_CONNECT_SWAPPED);
}

static void save_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    g_autoptr(Errand) errand = errand_new(STK_WINDOW(widget), NULL, NULL);
    if (!stk_window_finish_typing(errand->window))
        return;
    if (g_str_equal(name, "win.save"))
        save(errand);
    else
        save_as(errand);
}

static void export_case(StkWindow *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkCase) input = stk_case_copy(stk_document_get_case(self->document));
    stk_case_steady_outflows(input);
    stk_profile_clip_availability(input->profile);
    if (stk_save_case(input, path, &error))
        stk_announce_saved(GTK_WIDGET(self), path);
    else
        stk_shell_show_error(self->shell, _("Could Not Export the Case"), error->message);
}

static void on_workbook_chosen(GObject *window, const char *path, gpointer data)
{
    export_case(STK_WINDOW(window), path);
}

static void export_workbook_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    static const StkFileKind kinds[] = {{"xlsx", N_("Workbooks")}, {NULL}};
    if (stk_window_finish_typing(STK_WINDOW(widget)))
        stk_ask_where_to_save(
            widget, &(StkSaveRequest){.title = _("Export Case as Workbook"),
                                      .name = stk_document_get_name(STK_WINDOW(widget)->document),
                                      .kinds = kinds,
                                      .chosen = on_workbook_chosen});
}

static void on_replace_case(AdwMessageDialog *dialog, const char *response, Errand *errand)
{
    if (g_str_equal(response, "replace"))
        carry_on(errand);
}

static void on_folder_chosen(StkWindow *self, const char *path)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    if (!folder || !g_dir_read_name(folder)) {
        export_case(self, path);
        return;
    }
    g_autoptr(Errand) errand = errand_new(self, export_case, path);
    AdwMessageDialog *dialog = question_new(errand, _("Write into This Folder?"),
                                            _("The folder is not empty. The tables of any case in "
                                              "it, such as units.csv, are replaced."),
                                            on_replace_case);
    add_destructive(dialog, "replace", _("_Replace"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void export_folder_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    if (stk_window_finish_typing(STK_WINDOW(widget)))
        stk_window_choose_file(STK_WINDOW(widget), _("Export Case into Folder"), NULL, NULL,
                               on_folder_chosen);
}

static void export_pypsa(StkWindow *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) omissions = stk_omissions_new();
    if (!stk_pypsa_write(stk_document_get_case(self->document), path, omissions, &error)) {
        stk_shell_show_error(self->shell, _("Could Not Export the Case"), error->message);
        return;
    }
    g_autofree char *left_out = stk_omissions_describe(omissions);
    stk_announce_saved(GTK_WIDGET(self), path);
    if (*left_out)
        stk_left_out_present(GTK_WINDOW(self), _("Exported for PyPSA"),
                             _("PyPSA cannot hold all of this case."), left_out);
}

static void export_pypsa_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    if (stk_window_finish_typing(STK_WINDOW(widget)))
        stk_window_choose_file(STK_WINDOW(widget), _("Export for PyPSA into Folder"), NULL, NULL,
                               export_pypsa);
}

void stk_window_install_save_actions(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "win.save", NULL, save_action);
    gtk_widget_class_install_action(class, "win.save-as", NULL, save_action);
    gtk_widget_class_install_action(class, "win.export-workbook", NULL, export_workbook_action);
    gtk_widget_class_install_action(class, "win.export-folder", NULL, export_folder_action);
    gtk_widget_class_install_action(class, "win.export-pypsa", NULL, export_pypsa_action);
}
