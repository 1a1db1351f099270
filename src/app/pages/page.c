#include "app/pages/page.h"

#include "app/edits/record-edits.h"
#include "app/widgets/chart-view.h"

#include <glib/gi18n-lib.h>

typedef struct {
    StkShell *shell;
    StkDocument *document;
    GPtrArray *settings_forms; /* borrowed */
    gboolean stale;
} StkEditPagePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(StkEditPage, stk_edit_page, ADW_TYPE_BIN)

static gboolean edits_profile(StkRecordForm *form)
{
    return ((const StkRecord *)stk_record_form_get_record(form))->type ==
           &stk_profile_settings_type;
}

static void catch_up(StkEditPage *self)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(self);
    if (!priv->stale)
        return;
    priv->stale = FALSE;
    const StkSettings *settings = stk_document_get_project(priv->document)->settings;
    const StkProfileSettings *profile = stk_document_get_profile(priv->document)->settings;
    for (guint i = 0; i < priv->settings_forms->len; i++) {
        StkRecordForm *form = priv->settings_forms->pdata[i];
        stk_record_form_set_record(form,
                                   edits_profile(form) ? &profile->record : &settings->record);
        stk_record_form_set_currency(form, settings->currency);
        stk_record_form_show_findings(form, stk_document_get_findings(priv->document), "settings",
                                      -1);
    }
    if (STK_EDIT_PAGE_GET_CLASS(self)->refresh)
        STK_EDIT_PAGE_GET_CLASS(self)->refresh(self);
}

static void on_changed(StkEditPage *self)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(self);
    priv->stale = TRUE;
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        catch_up(self);
}

static void on_replaced(StkEditPage *self)
{
    if (STK_EDIT_PAGE_GET_CLASS(self)->reset)
        STK_EDIT_PAGE_GET_CLASS(self)->reset(self);
}

static void stk_edit_page_map(GtkWidget *widget)
{
    catch_up(STK_EDIT_PAGE(widget));
    GTK_WIDGET_CLASS(stk_edit_page_parent_class)->map(widget);
}

static void stk_edit_page_dispose(GObject *object)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(STK_EDIT_PAGE(object));
    if (priv->document)
        g_signal_handlers_disconnect_by_data(priv->document, object);
    G_OBJECT_CLASS(stk_edit_page_parent_class)->dispose(object);
}

static void stk_edit_page_finalize(GObject *object)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(STK_EDIT_PAGE(object));
    g_clear_object(&priv->document);
    g_ptr_array_unref(priv->settings_forms);
    G_OBJECT_CLASS(stk_edit_page_parent_class)->finalize(object);
}

static void stk_edit_page_class_init(StkEditPageClass *class)
{
    G_OBJECT_CLASS(class)->dispose = stk_edit_page_dispose;
    G_OBJECT_CLASS(class)->finalize = stk_edit_page_finalize;
    GTK_WIDGET_CLASS(class)->map = stk_edit_page_map;
    g_type_ensure(STK_TYPE_SHEET);
    g_type_ensure(STK_TYPE_CHART_VIEW);
}

static void stk_edit_page_init(StkEditPage *self)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(self);
    priv->settings_forms = g_ptr_array_new();
}

GtkWidget *stk_edit_page_new(GType type, StkShell *shell)
{
    StkEditPage *self = g_object_new(type, NULL);
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(self);
    priv->shell = shell;
    priv->document = g_object_ref(stk_shell_get_document(shell));
    priv->stale = TRUE;
    g_signal_connect_swapped(priv->document, "changed", G_CALLBACK(on_changed), self);
    g_signal_connect_swapped(priv->document, "replaced", G_CALLBACK(on_replaced), self);
    if (STK_EDIT_PAGE_GET_CLASS(self)->attach)
        STK_EDIT_PAGE_GET_CLASS(self)->attach(self);
    return GTK_WIDGET(self);
}

StkShell *stk_edit_page_get_shell(gpointer page)
{
    return ((StkEditPagePrivate *)stk_edit_page_get_instance_private(page))->shell;
}

StkDocument *stk_edit_page_get_document(gpointer page)
{
    return ((StkEditPagePrivate *)stk_edit_page_get_instance_private(page))->document;
}

void stk_edit_page_go_to(StkEditPage *self, const char *table, int row, const char *column)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(self);
    catch_up(self);
    for (guint i = 0; i < priv->settings_forms->len; i++)
        if (stk_record_form_focus_field(priv->settings_forms->pdata[i], column))
            return;
    if (STK_EDIT_PAGE_GET_CLASS(self)->go_to)
        STK_EDIT_PAGE_GET_CLASS(self)->go_to(self, table, row, column);
}

static StkSheet *main_sheet(StkEditPage *self)
{
    StkEditPageClass *class = STK_EDIT_PAGE_GET_CLASS(self);
    catch_up(self);
    return class->main_sheet ? class->main_sheet(self) : NULL;
}

void stk_edit_page_paste(StkEditPage *self)
{
    StkSheet *sheet = main_sheet(self);
    if (sheet)
        stk_sheet_paste_clipboard(sheet);
}

void stk_edit_page_focus(StkEditPage *self)
{
    GtkWidget *sheet = (GtkWidget *)main_sheet(self);
    if (sheet && gtk_widget_get_mapped(sheet)) {
        gtk_widget_grab_focus(sheet);
        return;
    }
    /* The focus may still be on a sheet that an empty state has just replaced. */
    gtk_root_set_focus(gtk_widget_get_root(GTK_WIDGET(self)), NULL);
    gtk_widget_child_focus(GTK_WIDGET(self), GTK_DIR_TAB_FORWARD);
}

static void on_setting_edited(StkRecordForm *form, const char *key, StkEditPage *self)
{
    StkDocument *document = stk_edit_page_get_document(self);
    StkProject *project = stk_document_begin(document, _("Change Setting"));
    StkProfile *profile = stk_document_draft_profile(document);
    stk_field_copy_by_key(
        key, edits_profile(form) ? &profile->settings->record : &project->settings->record,
        stk_record_form_get_record(form));
    stk_document_commit(document);
}

GtkWidget *stk_edit_page_add_settings_form(StkEditPage *self, const StkRecordType *type,
                                           const char *const *keys)
{
    StkEditPagePrivate *priv = stk_edit_page_get_instance_private(self);
    GtkWidget *form = stk_record_form_new(type, keys);
    g_signal_connect(form, "edited", G_CALLBACK(on_setting_edited), self);
    g_ptr_array_add(priv->settings_forms, form);
    return form;
}

static void on_paste_refused(StkEditPage *self, const char *why)
{
    stk_shell_show_error(stk_edit_page_get_shell(self), _("Nothing Was Pasted"), why);
}

void stk_edit_page_adopt_sheet(StkEditPage *self, StkSheet *sheet)
{
    g_signal_connect_object(sheet, "paste-refused", G_CALLBACK(on_paste_refused), self,
                            G_CONNECT_SWAPPED);
}
