#include "app/widgets/save-dialog.h"

#include "app/window.h"

#include <glib/gi18n-lib.h>

#define LAST_FOLDER_KEY "stk-export-folder"

typedef struct {
    StkSaveRequest request;
    GtkWidget *owner;
    GtkFileChooserNative *chooser;
    char *path;
} Asking;

static void asking_free(Asking *asking)
{
    if (asking->request.destroy != NULL)
        asking->request.destroy(asking->request.user_data);
    g_object_unref(asking->owner);
    g_object_unref(asking->chooser);
    g_free(asking->path);
    g_free(asking);
}

/* The main window, also for a widget in one of its dialogs; NULL if there is none. */
static StkWindow *main_window_of(GtkWidget *widget)
{
    GtkRoot *root = gtk_widget_get_root(widget);
    GtkWindow *window = GTK_IS_WINDOW(root) ? GTK_WINDOW(root) : NULL;

    while (window != NULL && !STK_IS_WINDOW(window))
        window = gtk_window_get_transient_for(window);
    return (StkWindow *)window;
}

static gboolean has_known_extension(const char *path, const StkFileKind *kinds)
{
    const char *dot = strrchr(path, '.');

    for (const StkFileKind *kind = kinds; dot != NULL && kind->extension != NULL; kind++) {
        if (g_ascii_strcasecmp(dot + 1, kind->extension) == 0)
            return TRUE;
    }
    return FALSE;
}

static const char *chosen_extension(const Asking *asking)
{
    GtkFileFilter *filter = gtk_file_chooser_get_filter(GTK_FILE_CHOOSER(asking->chooser));

    for (const StkFileKind *kind = asking->request.kinds; kind->extension != NULL; kind++) {
        if (filter != NULL && g_strcmp0(gtk_file_filter_get_name(filter), _(kind->label)) == 0)
            return kind->extension;
    }
    return asking->request.kinds[0].extension;
}

static void deliver(Asking *asking)
{
    StkWindow *window = main_window_of(asking->owner);

    if (window != NULL)
        g_object_set_data_full(G_OBJECT(window), LAST_FOLDER_KEY, g_path_get_dirname(asking->path),
                               g_free);
    asking->request.chosen(G_OBJECT(asking->owner), asking->path, asking->request.user_data);
}

static void on_replace_response(AdwMessageDialog *dialog, const char *response, Asking *asking)
{
    /* Saving may close the window, which the dialog must not point to while the click holds it. */
    gtk_window_set_transient_for(GTK_WINDOW(dialog), NULL);
    if (g_str_equal(response, "replace"))
        deliver(asking);
}

/* The chooser asked only about the name as it was typed, before an extension was added. */
static void ask_before_replacing(Asking *asking)
{
    g_autofree char *name = g_filename_display_basename(asking->path);
    GtkWidget *widget = adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(asking->owner)),
                                               _("Replace File?"), NULL);
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(widget);

    adw_message_dialog_format_body(dialog, _("A file named “%s” already exists."), name);
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "replace", _("_Replace"),
                                     NULL);
    adw_message_dialog_set_response_appearance(dialog, "replace", ADW_RESPONSE_DESTRUCTIVE);
    g_object_set_data_full(G_OBJECT(dialog), "asking", asking, (GDestroyNotify)asking_free);
    g_signal_connect(dialog, "response", G_CALLBACK(on_replace_response), asking);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void on_response(GtkNativeDialog *dialog, int response, Asking *asking)
{
    g_autoptr(GFile) file = NULL;

    if (response == GTK_RESPONSE_ACCEPT && gtk_widget_get_root(asking->owner) != NULL)
        file = gtk_file_chooser_get_file(GTK_FILE_CHOOSER(dialog));
    if (file == NULL) {
        asking_free(asking);
        return;
    }

    const char *typed = g_file_peek_path(file);
    if (typed == NULL) {
        stk_announce_failure(asking->owner, _("Could Not Save the File"),
                             _("Choose a folder on this computer or on a mounted drive."));
    } else if (has_known_extension(typed, asking->request.kinds)) {
        asking->path = g_strdup(typed);
        deliver(asking);
    } else {
        asking->path = g_strconcat(typed, ".", chosen_extension(asking), NULL);
        if (g_file_test(asking->path, G_FILE_TEST_EXISTS)) {
            ask_before_replacing(asking);
            return;
        }
        deliver(asking);
    }
    asking_free(asking);
}

/* Picking another kind of file changes the extension of the name. */
static void on_filter_changed(GtkFileChooser *chooser, GParamSpec *pspec, Asking *asking)
{
    g_autofree char *name = gtk_file_chooser_get_current_name(chooser);

    if (name == NULL || !has_known_extension(name, asking->request.kinds))
        return;
    *strrchr(name, '.') = '\0';
    g_autofree char *renamed = g_strconcat(name, ".", chosen_extension(asking), NULL);
    gtk_file_chooser_set_current_name(chooser, renamed);
}

/* Where the last export went, else beside the project. */
static GFile *suggested_folder(GtkWidget *owner)
{
    StkWindow *window = main_window_of(owner);

    if (window == NULL)
        return NULL;
    const char *last = g_object_get_data(G_OBJECT(window), LAST_FOLDER_KEY);
    if (last != NULL)
        return g_file_new_for_path(last);
    GFile *project = stk_document_get_file(stk_window_get_document(window));
    return project != NULL ? g_file_get_parent(project) : NULL;
}

void stk_ask_where_to_save(GtkWidget *owner, const StkSaveRequest *request)
{
    Asking *asking = g_new0(Asking, 1);
    g_autoptr(GFile) folder = suggested_folder(owner);
    g_autofree char *name = g_strconcat(request->name, ".", request->kinds[0].extension, NULL);

    asking->request = *request;
    asking->owner = g_object_ref(owner);
    asking->chooser =
        gtk_file_chooser_native_new(request->title, GTK_WINDOW(gtk_widget_get_root(owner)),
                                    GTK_FILE_CHOOSER_ACTION_SAVE, _("_Save"), _("_Cancel"));

    GtkFileChooser *chooser = GTK_FILE_CHOOSER(asking->chooser);
    for (const StkFileKind *kind = request->kinds; kind->extension != NULL; kind++) {
        g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
        gtk_file_filter_set_name(filter, _(kind->label));
        gtk_file_filter_add_suffix(filter, kind->extension);
        gtk_file_chooser_add_filter(chooser, filter);
    }
    if (folder != NULL)
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    gtk_file_chooser_set_current_name(chooser, g_strdelimit(name, "/\n", '-'));
    g_signal_connect(chooser, "notify::filter", G_CALLBACK(on_filter_changed), asking);
    g_signal_connect(chooser, "response", G_CALLBACK(on_response), asking);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void open_saved_file(AdwToast *toast, GtkWindow *window)
{
    gtk_show_uri(window, g_object_get_data(G_OBJECT(toast), "uri"), GDK_CURRENT_TIME);
}

void stk_announce_saved(GtkWidget *widget, const char *path)
{
    StkWindow *window = main_window_of(widget);

    if (window == NULL)
        return;
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *markup = g_markup_printf_escaped(_("Saved “%s”"), name);
    AdwToast *toast = adw_toast_new(markup);

    adw_toast_set_button_label(toast, _("_Open"));
    g_object_set_data_full(G_OBJECT(toast), "uri", g_file_get_uri(file), g_free);
    g_signal_connect_object(toast, "button-clicked", G_CALLBACK(open_saved_file), window, 0);
    stk_window_add_toast(window, toast);
}

void stk_announce_failure(GtkWidget *widget, const char *heading, const char *body)
{
    GtkRoot *root = gtk_widget_get_root(widget);

    if (!GTK_IS_WINDOW(root))
        return;
    GtkWidget *dialog = adw_message_dialog_new(GTK_WINDOW(root), heading, body);
    adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}
