/* Tables and series that come in by importing or by a drop on the window. */
#include "app/import/folder-series.h"
#include "app/import/import-dialog.h"
#include "app/window-private.h"
#include "io/files.h"
#include "io/peers/peers.h"

#include <glib/gi18n-lib.h>

static gboolean has_units_sheet(const char *path)
{
    g_autoptr(GPtrArray) sheets = stk_tables_from_file(path, NULL, NULL, NULL);
    for (guint i = 0; sheets && i < sheets->len; i++)
        if (g_ascii_strcasecmp(stk_table_name(sheets->pdata[i]), "units") == 0)
            return sheets->len > 1;
    return sheets == NULL;
}

static gboolean is_units_of_folder(const char *path)
{
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *parent = g_path_get_dirname(path);
    g_autoptr(GDir) folder = g_ascii_strncasecmp(name, "units.", strlen("units.")) == 0
                                 ? g_dir_open(parent, 0, NULL)
                                 : NULL;
    for (const char *entry; folder && (entry = g_dir_read_name(folder));)
        if (g_ascii_strncasecmp(entry, "periods.", strlen("periods.")) == 0)
            return TRUE;
    return FALSE;
}

gboolean stk_path_holds_case(const char *path)
{
    StkFormat format = stk_format_of_path(path);
    if (format == STK_FORMAT_WORKBOOK)
        return has_units_sheet(path);
    g_autofree char *tables = stk_peers_find_folder(path, &format);
    return format != STK_FORMAT_TABLE || is_units_of_folder(path);
}

void stk_window_import_file(StkWindow *self, GFile *file)
{
    const char *path = g_file_peek_path(file);
    if (!path) {
        stk_shell_show_error(self->shell, _("Could Not Read the File"),
                             _("Stoker reads only files on this computer or on a mounted drive."));
        return;
    }
    if (gtk_spinner_get_spinning(self->spinner))
        return;
    stk_window_finish_typing(self);
    if (!stk_window_has_project(self))
        stk_window_start_empty(self);
    if (!stk_folder_series_offer(self->shell, GTK_WINDOW(self), path))
        stk_import_dialog_present_file(self->shell, path);
}

void stk_window_drop_file(StkWindow *self, GFile *file)
{
    const char *path = g_file_peek_path(file);
    if (path && stk_format_of_path(path) == STK_FORMAT_TABLE && stk_window_has_project(self))
        stk_window_import_file(self, file);
    else
        stk_window_open_file(self, file, FALSE);
}

static gboolean on_drop(StkWindow *self, const GValue *value)
{
    g_autoptr(GSList) files = gdk_file_list_get_files(g_value_get_boxed(value));
    if (!files)
        return FALSE;
    if (files->next)
        stk_shell_toast(self->shell,
                        _("Only the first file is used. Drop a folder to open a whole case."));
    stk_window_drop_file(self, files->data);
    return TRUE;
}

void stk_window_accept_drops(StkWindow *self)
{
    GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self->toasts), GTK_EVENT_CONTROLLER(target));
}

static void import_path(StkWindow *self, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    stk_window_import_file(self, file);
}

static void import_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_choose_file(STK_WINDOW(widget), _("Import"), _("Tables"),
                           (const char *[]){"csv", "tsv", "txt", "xlsx", NULL}, import_path);
}

void stk_window_install_import_actions(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "win.import", NULL, import_action);
}
