#include "app/state/shell.h"

#include <glib/gi18n-lib.h>

#define SHELL_KEY "stk-shell"

struct _StkShell {
    GObject parent;

    GtkWindow *host; /* borrowed */
    StkDocument *document;
    GSettings *settings;
    StkPageId page;
    gboolean narrow;
};

G_DEFINE_FINAL_TYPE(StkShell, stk_shell, G_TYPE_OBJECT)

/* Untranslated, these also name the pages in a project file. */
static const char *const titles[STK_PAGE_FIRST_TABLE] = {
    [STK_PAGE_UNITS] = N_("Units"),     [STK_PAGE_PROFILES] = N_("Profiles"),
    [STK_PAGE_RESERVE] = N_("Reserve"), [STK_PAGE_AVAILABILITY] = N_("Availability"),
    [STK_PAGE_NETWORK] = N_("Network"), [STK_PAGE_SETTINGS] = N_("Settings"),
    [STK_PAGE_RUNS] = N_("Runs"),       [STK_PAGE_COMPARE] = N_("Compare"),
    [STK_PAGE_STUDIES] = N_("Studies"), [STK_PAGE_FUELS] = N_("Fuel Prices"),
};

const StkTableType *stk_page_table(StkPageId page)
{
    return page < STK_PAGE_FIRST_TABLE
               ? NULL
               : &stk_tables[STK_TABLE_UNITS + 1 + page - STK_PAGE_FIRST_TABLE];
}

static const char *title_of(StkPageId page)
{
    return stk_page_table(page) ? stk_page_table(page)->label : titles[page];
}

const char *stk_page_title(StkPageId page)
{
    return _(title_of(page));
}

static gboolean has_fuel_prices(const StkProfile *profile)
{
    for (guint i = 0; i < profile->named_series->len; i++) {
        const char *key = ((const StkNamedSeries *)profile->named_series->pdata[i])->key;
        if (g_str_equal(key, "fuel_price") || g_str_equal(key, "co2_price"))
            return TRUE;
    }
    return FALSE;
}

gboolean stk_page_is_in_use(StkPageId page, const StkProject *project)
{
    if (stk_page_table(page))
        return stk_fleet_rows(project->fleet, stk_page_table(page))->len > 0;
    for (guint i = 0; page == STK_PAGE_FUELS && i < project->profiles->len; i++)
        if (has_fuel_prices(project->profiles->pdata[i]))
            return TRUE;
    return page != STK_PAGE_FUELS;
}

StkPageId stk_page_left_off(StkDocument *document)
{
    const StkProject *project = stk_document_get_project(document);
    for (int page = 0; page < STK_N_PAGES; page++)
        if (g_str_equal(title_of(page), project->left_off->page))
            return page;
    if (project->runs->len > 0)
        return STK_PAGE_RUNS;
    return project->studies->len > 0 ? STK_PAGE_STUDIES : STK_PAGE_UNITS;
}

StkPageId stk_page_of_finding(const StkFinding *finding)
{
    const char *table = finding->table, *column = finding->column ? finding->column : "";
    if (g_str_equal(table, "units"))
        return g_str_has_prefix(column, "initial_") ? STK_PAGE_PROFILES : STK_PAGE_UNITS;
    if (g_str_equal(table, "periods"))
        return STK_PAGE_PROFILES;
    if (g_str_equal(table, "availability") || g_str_equal(table, "calendar"))
        return STK_PAGE_AVAILABILITY;
    for (int page = STK_PAGE_FIRST_TABLE; page < STK_N_PAGES; page++)
        if (g_str_equal(table, stk_page_table(page)->key))
            return page;
    if (!g_str_equal(table, "settings"))
        return STK_PAGE_NETWORK;
    if (!stk_record_field(&stk_profile_settings_type, column))
        return STK_PAGE_SETTINGS;
    return g_str_has_prefix(column, "reserve_") ? STK_PAGE_RESERVE : STK_PAGE_PROFILES;
}

static void stk_shell_finalize(GObject *object)
{
    g_object_unref(STK_SHELL(object)->document);
    g_object_unref(STK_SHELL(object)->settings);
    G_OBJECT_CLASS(stk_shell_parent_class)->finalize(object);
}

static void stk_shell_class_init(StkShellClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_shell_finalize;
    g_signal_new("narrow-changed", STK_TYPE_SHELL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void stk_shell_init(StkShell *self)
{
}

StkShell *stk_shell_new(GtkWindow *host, StkDocument *document, GSettings *settings)
{
    StkShell *self = g_object_new(STK_TYPE_SHELL, NULL);
    self->host = host;
    self->document = g_object_ref(document);
    self->settings = g_object_ref(settings);
    g_signal_connect_object(document, "idle-edit", G_CALLBACK(stk_shell_toast), self,
                            G_CONNECT_SWAPPED);
    g_object_set_data_full(G_OBJECT(host), SHELL_KEY, self, g_object_unref);
    return self;
}

StkShell *stk_shell_of(GtkWidget *widget)
{
    GtkRoot *root = gtk_widget_get_root(widget);
    GtkWindow *window = GTK_IS_WINDOW(root) ? GTK_WINDOW(root) : NULL;
    for (; window; window = gtk_window_get_transient_for(window))
        if (g_object_get_data(G_OBJECT(window), SHELL_KEY))
            return g_object_get_data(G_OBJECT(window), SHELL_KEY);
    return NULL;
}

GtkWindow *stk_shell_get_host(StkShell *self)
{
    return self->host;
}

StkDocument *stk_shell_get_document(StkShell *self)
{
    return self->document;
}

GSettings *stk_shell_get_settings(StkShell *self)
{
    return self->settings;
}

StkPageId stk_shell_get_page(StkShell *self)
{
    return self->page;
}

void stk_shell_set_page(StkShell *self, StkPageId page)
{
    self->page = page;
    stk_set_text(&stk_document_get_left_off(self->document)->page, title_of(page));
    stk_document_set_place(self->document, (int)page);
}

gboolean stk_shell_is_narrow(StkShell *self)
{
    return self->narrow;
}

void stk_shell_set_narrow(StkShell *self, gboolean narrow)
{
    if (self->narrow == narrow)
        return;
    self->narrow = narrow;
    g_signal_emit_by_name(self, "narrow-changed");
}

void stk_shell_toast_with_button(StkShell *self, const char *text, const char *button,
                                 const char *action)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.toast", "(sss)", valid, button, action);
}

void stk_shell_toast(StkShell *self, const char *text)
{
    stk_shell_toast_with_button(self, text, "", "");
}

void stk_shell_toast_with_undo(StkShell *self, const char *text)
{
    stk_shell_toast_with_button(self, text, _("_Undo"), "win.undo");
}

void stk_shell_show_error(StkShell *self, const char *heading, const char *body)
{
    g_autofree char *valid = g_utf8_make_valid(body, -1);
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.show-error", "(ss)", heading, valid);
}

void stk_shell_show_page(StkShell *self, StkPageId page)
{
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.show-page", "i", page);
}

void stk_shell_go_to_finding(StkShell *self, const StkFinding *finding)
{
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.go-to", "(isims)",
                               stk_page_of_finding(finding), finding->table, finding->row,
                               finding->column);
}

void stk_shell_go_to_unit(StkShell *self, const char *name)
{
    int row = stk_records_find(stk_document_get_project(self->document)->fleet->units, name);
    stk_shell_go_to_finding(self, &(StkFinding){.table = "units", .row = row});
}

void stk_shell_go_to_period(StkShell *self, int period)
{
    stk_shell_go_to_finding(self, &(StkFinding){.table = "periods", .row = period});
}

void stk_shell_go_to_availability(StkShell *self, const char *unit, int period)
{
    gtk_widget_activate_action(GTK_WIDGET(self->host), "win.go-to-availability", "(msi)", unit,
                               period);
}
