#include "app/state/workspace.h"

#include <glib/gi18n-lib.h>

#define WORKSPACE_KEY "stk-workspace"

struct _StkWorkspace {
    GObject parent;

    GtkWindow *host; /* borrowed */
    StkDocument *document;
    GSettings *settings;
    StkPageId page;
};

G_DEFINE_FINAL_TYPE(StkWorkspace, stk_workspace, G_TYPE_OBJECT)

const char *stk_page_title(StkPageId page)
{
    static const char *const titles[STK_N_PAGES] = {
        [STK_PAGE_UNITS] = N_("Units"),     [STK_PAGE_PROFILES] = N_("Profiles"),
        [STK_PAGE_RESERVE] = N_("Reserve"), [STK_PAGE_AVAILABILITY] = N_("Availability"),
        [STK_PAGE_NETWORK] = N_("Network"), [STK_PAGE_SETTINGS] = N_("Settings"),
        [STK_PAGE_RUNS] = N_("Runs"),       [STK_PAGE_COMPARE] = N_("Compare"),
    };
    return _(titles[page]);
}

StkPageId stk_page_of_finding(const StkFinding *finding)
{
    const char *table = finding->table, *column = finding->column ? finding->column : "";
    if (g_str_equal(table, "units"))
        return g_str_has_prefix(column, "initial_") ? STK_PAGE_PROFILES : STK_PAGE_UNITS;
    if (g_str_equal(table, "periods"))
        return STK_PAGE_PROFILES;
    if (g_str_equal(table, "availability"))
        return STK_PAGE_AVAILABILITY;
    if (!g_str_equal(table, "settings"))
        return STK_PAGE_NETWORK;
    if (!stk_record_field(&stk_profile_settings_type, column))
        return STK_PAGE_SETTINGS;
    return g_str_has_prefix(column, "reserve_") ? STK_PAGE_RESERVE : STK_PAGE_PROFILES;
}

static void stk_workspace_finalize(GObject *object)
{
    g_object_unref(STK_WORKSPACE(object)->document);
    g_object_unref(STK_WORKSPACE(object)->settings);
    G_OBJECT_CLASS(stk_workspace_parent_class)->finalize(object);
}

static void stk_workspace_class_init(StkWorkspaceClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_workspace_finalize;
}

static void stk_workspace_init(StkWorkspace *self)
{
}

StkWorkspace *stk_workspace_new(GtkWindow *host, StkDocument *document, GSettings *settings)
{
    StkWorkspace *self = g_object_new(STK_TYPE_WORKSPACE, NULL);
    self->host = host;
    self->document = g_object_ref(document);
    self->settings = g_object_ref(settings);
    g_object_set_data_full(G_OBJECT(host), WORKSPACE_KEY, self, g_object_unref);
    return self;
}

StkWorkspace *stk_workspace_of(GtkWidget *widget)
{
    GtkRoot *root = gtk_widget_get_root(widget);
    GtkWindow *window = GTK_IS_WINDOW(root) ? GTK_WINDOW(root) : NULL;
    for (; window; window = gtk_window_get_transient_for(window))
        if (g_object_get_data(G_OBJECT(window), WORKSPACE_KEY))
            return g_object_get_data(G_OBJECT(window), WORKSPACE_KEY);
    return NULL;
}

GtkWindow *stk_workspace_get_host(StkWorkspace *self)
{
    return self->host;
}

StkDocument *stk_workspace_get_document(StkWorkspace *self)
{
    return self->document;
}

GSettings *stk_workspace_get_settings(StkWorkspace *self)
{
    return self->settings;
}

StkPageId stk_workspace_get_page(StkWorkspace *self)
{
    return self->page;
}

void stk_workspace_set_page(StkWorkspace *self, StkPageId page)
{
    self->page = page;
    stk_document_set_place(self->document, (int)page);
}

void stk_workspace_toast_with_button(StkWorkspace *self, const char *text, const char *button,
                                     const char *action)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.toast", "(sss)", valid, button, action);
}

void stk_workspace_toast(StkWorkspace *self, const char *text)
{
    stk_workspace_toast_with_button(self, text, "", "");
}

void stk_workspace_toast_with_undo(StkWorkspace *self, const char *text)
{
    stk_workspace_toast_with_button(self, text, _("_Undo"), "win.undo");
}

void stk_workspace_show_error(StkWorkspace *self, const char *heading, const char *body)
{
    g_autofree char *valid = g_utf8_make_valid(body, -1);
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.show-error", "(ss)", heading, valid);
}

void stk_workspace_show_page(StkWorkspace *self, StkPageId page)
{
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.show-page", "i", page);
}

void stk_workspace_go_to_finding(StkWorkspace *self, const StkFinding *finding)
{
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.go-to", "(isims)",
                               stk_page_of_finding(finding), finding->table, finding->row,
                               finding->column);
}

void stk_workspace_go_to_unit(StkWorkspace *self, const char *name)
{
    int row = stk_records_find(stk_document_get_project(self->document)->fleet->units, name);
    stk_workspace_go_to_finding(self, &(StkFinding){.table = "units", .row = row});
}

void stk_workspace_go_to_period(StkWorkspace *self, int period)
{
    stk_workspace_go_to_finding(self, &(StkFinding){.table = "periods", .row = period});
}

void stk_workspace_go_to_availability(StkWorkspace *self, const char *unit, int period)
{
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.go-to-availability", "(msi)", unit,
                               period);
}
