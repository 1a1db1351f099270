#include "app/widgets/save-dialog.h"

#include "app/state/shell.h"

#include <glib/gi18n-lib.h>

#define LAST_FOLDER_KEY "stk-export-folder"

typedef struct {
    StkSaveRequest request;
    GtkWidget *owner;
    GtkFileChooserNative *chooser;
    char *path;
} SavePrompt;

static void prompt_free(SavePrompt *prompt)
{
    if (prompt->request.destroy != NULL)
        prompt->request.destroy(prompt->request.user_data);
    g_object_unref(prompt->owner);
    g_object_unref(prompt->chooser);
    g_free(prompt->path);
    g_free(prompt);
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

static const char *chosen_extension(const SavePrompt *prompt)
{
    GtkFileFilter *filter = gtk_file_chooser_get_filter(GTK_FILE_CHOOSER(prompt->chooser));

    for (const StkFileKind *kind = prompt->request.kinds; kind->extension != NULL; kind++) {
        if (filter != NULL && g_strcmp0(gtk_file_filter_get_name(filter), _(kind->label)) == 0)
            return kind->extension;
    }
    return prompt->request.kinds[0].extension;
}

static void deliver(SavePrompt *prompt)
{
    StkShell *shell = stk_shell_of(prompt->owner);

    if (shell != NULL)
        g_object_set_data_full(G_OBJECT(shell), LAST_FOLDER_KEY, g_path_get_dirname(prompt->path),
                               g_free);
    prompt->request.chosen(G_OBJECT(prompt->owner), prompt->path, prompt->request.user_data);
}

static void on_replace_response(AdwMessageDialog *dialog, const char *response, SavePrompt *prompt)
{
    /* Saving may close the window, which the dialog must not point to while the click holds it. */
    gtk_window_set_transient_for(GTK_WINDOW(dialog), NULL);
    if (g_str_equal(response, "replace"))
        deliver(prompt);
}

/* The chooser asked only about the name as it was typed, before an extension was added. */
static void ask_before_replacing(SavePrompt *prompt)
{
    g_autofree char *name = g_filename_display_basename(prompt->path);
    GtkWidget *widget = adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(prompt->owner)),
                                               _("Replace File?"), NULL);
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(widget);

    adw_message_dialog_format_body(dialog, _("A file named “%s” already exists."), name);
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "replace", _("_Replace"),
                                     NULL);
    adw_message_dialog_set_response_appearance(dialog, "replace", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_default_response(dialog, "replace");
    g_object_set_data_full(G_OBJECT(dialog), "asking", prompt, (GDestroyNotify)prompt_free);
    g_signal_connect(dialog, "response", G_CALLBACK(on_replace_response), prompt);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void show_chooser(SavePrompt *prompt, const char *title, const char *name,
                         const char *extension);

/* The document portal grants one name, in a folder doc/ID of its own. It lets any other name be
 * written there, but as a hidden temporary file. */
static gboolean is_only_name_granted(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *mount = g_path_get_dirname(folder);
    g_autofree char *own = g_build_filename(g_get_user_runtime_dir(), "doc", NULL);

    return g_str_equal(mount, own) || g_pattern_match_simple("/run/*/doc", mount);
}

static void ask_for_whole_name(SavePrompt *prompt, const char *typed)
{
    g_autofree char *name = g_filename_display_basename(typed);
    const char *extension = chosen_extension(prompt);
    g_autofree char *title = g_strdup_printf(_("The Name Must End in “.%s”"), extension);

    show_chooser(prompt, title, name, extension);
}

static void on_response(GtkNativeDialog *dialog, int response, SavePrompt *prompt)
{
    g_autoptr(GFile) file = NULL;

    if (response == GTK_RESPONSE_ACCEPT && gtk_widget_get_root(prompt->owner) != NULL)
        file = gtk_file_chooser_get_file(GTK_FILE_CHOOSER(dialog));
    if (file == NULL) {
        prompt_free(prompt);
        return;
    }

    const char *typed = g_file_peek_path(file);
    if (typed == NULL) {
        stk_announce_failure(prompt->owner, _("Could Not Save the File"),
                             _("Choose a folder on this computer or on a mounted drive."));
    } else if (has_known_extension(typed, prompt->request.kinds)) {
        prompt->path = g_strdup(typed);
        deliver(prompt);
    } else if (is_only_name_granted(typed)) {
        ask_for_whole_name(prompt, typed);
        return;
    } else {
        prompt->path = g_strconcat(typed, ".", chosen_extension(prompt), NULL);
        if (g_file_test(prompt->path, G_FILE_TEST_EXISTS)) {
            ask_before_replacing(prompt);
            return;
        }
        deliver(prompt);
    }
    prompt_free(prompt);
}

/* Picking another kind of file changes the extension of the name. */
static void on_filter_changed(GtkFileChooser *chooser, GParamSpec *pspec, SavePrompt *prompt)
{
    g_autofree char *name = gtk_file_chooser_get_current_name(chooser);

    if (name == NULL || !has_known_extension(name, prompt->request.kinds))
        return;
    *strrchr(name, '.') = '\0';
    g_autofree char *renamed = g_strconcat(name, ".", chosen_extension(prompt), NULL);
    gtk_file_chooser_set_current_name(chooser, renamed);
}

/* Where the last export went, else beside the project. */
static GFile *suggested_folder(GtkWidget *owner)
{
    StkShell *shell = stk_shell_of(owner);

    if (shell == NULL)
        return NULL;
    const char *last = g_object_get_data(G_OBJECT(shell), LAST_FOLDER_KEY);
    if (last != NULL)
        return g_file_new_for_path(last);
    GFile *project = stk_document_get_file(stk_shell_get_document(shell));
    return project != NULL ? g_file_get_parent(project) : NULL;
}

static void show_chooser(SavePrompt *prompt, const char *title, const char *name,
                         const char *extension)
{
    g_autoptr(GFile) folder = suggested_folder(prompt->owner);
    g_autofree char *file_name = g_strconcat(name, ".", extension, NULL);

    g_clear_object(&prompt->chooser);
    prompt->chooser =
        gtk_file_chooser_native_new(title, GTK_WINDOW(gtk_widget_get_root(prompt->owner)),
                                    GTK_FILE_CHOOSER_ACTION_SAVE, _("_Save"), _("_Cancel"));

    GtkFileChooser *chooser = GTK_FILE_CHOOSER(prompt->chooser);
    for (const StkFileKind *kind = prompt->request.kinds; kind->extension != NULL; kind++) {
        g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
        gtk_file_filter_set_name(filter, _(kind->label));
        gtk_file_filter_add_suffix(filter, kind->extension);
        gtk_file_chooser_add_filter(chooser, filter);
        if (g_str_equal(kind->extension, extension))
            gtk_file_chooser_set_filter(chooser, filter);
    }
    if (folder != NULL)
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    gtk_file_chooser_set_current_name(chooser, g_strdelimit(file_name, "/\n", '-'));
    g_signal_connect(chooser, "notify::filter", G_CALLBACK(on_filter_changed), prompt);
    g_signal_connect(chooser, "response", G_CALLBACK(on_response), prompt);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void stk_ask_where_to_save(GtkWidget *owner, const StkSaveRequest *request)
{
    SavePrompt *prompt = g_new0(SavePrompt, 1);

    prompt->request = *request;
    prompt->owner = g_object_ref(owner);
    show_chooser(prompt, request->title, request->name, request->kinds[0].extension);
}

void stk_announce_saved(GtkWidget *widget, const char *path)
{
    StkShell *shell = stk_shell_of(widget);

    if (shell == NULL)
        return;
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *text = g_strdup_printf(_("Saved “%s”"), name);
    g_autofree char *uri = g_file_get_uri(file);
    g_autoptr(GVariant) target = g_variant_ref_sink(g_variant_new_string(uri));
    g_autofree char *action = g_action_print_detailed_name("win.show-uri", target);

    stk_shell_toast_with_button(shell, text, _("_Open"), action);
}

void stk_announce_failure(GtkWidget *widget, const char *heading, const char *body)
{
    GtkRoot *root = gtk_widget_get_root(widget);

    if (!GTK_IS_WINDOW(root))
        return;
    GtkWidget *dialog = adw_message_dialog_new(GTK_WINDOW(root), heading, body);
    adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Close"));
    adw_message_dialog_set_default_response(ADW_MESSAGE_DIALOG(dialog), "close");
    gtk_window_present(GTK_WINDOW(dialog));
}
