#include "app/import/folder-series.h"

#include "app/import/import-dialog.h"
#include "io/peers/peers.h"
#include "model/weeks/imports.h"

#include <glib/gi18n-lib.h>

static void take_series(StkShell *shell, const char *path)
{
    StkDocument *document = stk_shell_get_document(shell);
    const StkProfile *profile = stk_document_get_profile(document);
    StkFormat format = STK_FORMAT_FOLDER;
    g_autofree char *folder = stk_peers_find_folder(path, &format);
    g_autoptr(GError) error = NULL;
    g_autoptr(StkCase) read =
        folder ? stk_peers_read_days_of(folder, format, profile, NULL, NULL, &error) : NULL;

    if (!read || !stk_timelines_overlap(stk_profile_timeline(profile),
                                        stk_profile_timeline(read->profile))) {
        stk_shell_show_error(shell, _("Could Not Take the Series"),
                             error ? error->message
                                   : _("The folder has no values on the dates of this profile."));
        return;
    }

    int index = stk_document_get_profile_index(document);
    g_autofree char *name = g_filename_display_basename(folder);
    /* Translators: the name of a folder. */
    g_autofree char *news = g_strdup_printf(_("Took the series of these days from “%s”"), name);
    StkProject *draft = stk_document_begin(document, _("Import"));
    stk_project_take_dated(draft, index, read->profile, name);
    stk_project_take_availability(draft, index, read->profile);
    stk_import_commit(shell, index, "periods", "demand", news);
}

static void on_answered(GObject *dialog, const char *response, StkShell *shell)
{
    const char *path = g_object_get_data(dialog, "path");

    if (g_str_equal(response, "series"))
        take_series(shell, path);
    else if (g_str_equal(response, "table"))
        stk_import_dialog_present_file(shell, path);
}

gboolean stk_folder_series_offer(StkShell *shell, GtkWindow *window, const char *path)
{
    const StkProfile *profile = stk_document_get_profile(stk_shell_get_document(shell));
    StkFormat format = STK_FORMAT_FOLDER;
    g_autofree char *folder = stk_peers_find_folder(path, &format);

    if (!folder || !stk_profile_timeline(profile).dated)
        return FALSE;

    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
        adw_message_dialog_new(window, _("Take the Series of This Folder?"), NULL));
    adw_message_dialog_format_body(
        dialog,
        _("This table is a part of a case for %s. The profile can take all "
          "of that case’s series for its own days."),
        format == STK_FORMAT_RTS ? "RTS-GMLC" : "PyPSA");
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "table",
                                     _("_Import Only the Table"), "series", _("_Take the Series"),
                                     NULL);
    adw_message_dialog_set_response_appearance(dialog, "series", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "series");
    g_object_set_data_full(G_OBJECT(dialog), "path", g_strdup(path), g_free);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_answered), shell, 0);
    gtk_window_present(GTK_WINDOW(dialog));
    return TRUE;
}
