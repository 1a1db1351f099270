/* Buses, lines and links, in three tabs. */
#include "app/pages/page.h"
#include "model/phrase.h"

#include <glib/gi18n-lib.h>

struct _StkNetworkPage {
    StkEditPage parent;

    GtkStack *stack, *tabs; /* each tab has the key of its table */
    GtkLabel *summary;
};

G_DEFINE_FINAL_TYPE(StkNetworkPage, stk_network_page, STK_TYPE_EDIT_PAGE)

static void attach(StkEditPage *page)
{
    for (StkTableKind kind = STK_TABLE_BUSES; kind <= STK_TABLE_LINKS; kind++)
        gtk_stack_add_titled(STK_NETWORK_PAGE(page)->tabs,
                             stk_table_page_new(stk_edit_page_get_shell(page), &stk_tables[kind]),
                             stk_tables[kind].key, _(stk_tables[kind].label));
}

static char *summarise(const StkProject *project)
{
    const StkFleet *fleet = project->fleet;
    guint n_buses = fleet->buses->len, n_lines = fleet->lines->len, n_links = fleet->links->len;
    g_autoptr(StkPhrases) words = stk_phrases_new();

    if (!stk_fleet_has_grid(fleet))
        return g_strdup(_("Buses give only areas until lines or links join them."));

    GString *text = g_string_new(NULL);
    g_string_printf(text, g_dngettext(GETTEXT_PACKAGE, "%s bus", "%s buses", n_buses),
                    stk_phrase_number(words, n_buses));
    if (n_lines > 0)
        g_string_append_printf(g_string_append(text, " · "),
                               g_dngettext(GETTEXT_PACKAGE, "%s line", "%s lines", n_lines),
                               stk_phrase_number(words, n_lines));
    if (n_links > 0)
        g_string_append_printf(g_string_append(text, " · "),
                               g_dngettext(GETTEXT_PACKAGE, "%s link", "%s links", n_links),
                               stk_phrase_number(words, n_links));
    if (n_lines > 0 && project->settings->security == STK_SECURITY_N_1)
        g_string_append_printf(text, " · %s", _("N-1 security"));
    return g_string_free(text, FALSE);
}

static void refresh(StkEditPage *page)
{
    StkNetworkPage *self = STK_NETWORK_PAGE(page);
    const StkProject *project = stk_document_get_project(stk_edit_page_get_document(page));
    gboolean is_empty = project->fleet->buses->len == 0 && !stk_fleet_has_grid(project->fleet);
    g_autofree char *summary = summarise(project);
    gtk_stack_set_visible_child_name(self->stack, is_empty ? "empty" : "tables");
    gtk_label_set_text(self->summary, summary);
}

static void reset(StkEditPage *page)
{
    gtk_stack_set_visible_child_name(STK_NETWORK_PAGE(page)->tabs, "buses");
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    GtkStack *tabs = STK_NETWORK_PAGE(page)->tabs;
    gtk_stack_set_visible_child_name(tabs, table);
    stk_edit_page_go_to(STK_EDIT_PAGE(gtk_stack_get_visible_child(tabs)), table, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    StkEditPage *tab = STK_EDIT_PAGE(gtk_stack_get_visible_child(STK_NETWORK_PAGE(page)->tabs));
    return STK_EDIT_PAGE_GET_CLASS(tab)->main_sheet(tab);
}

static void add_first_bus(StkNetworkPage *self)
{
    reset(STK_EDIT_PAGE(self));
    stk_table_page_add_row(STK_TABLE_PAGE(gtk_stack_get_visible_child(self->tabs)));
}

static void stk_network_page_class_init(StkNetworkPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("network-page"));
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, tabs);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, summary);
    gtk_widget_class_bind_template_callback(widget_class, add_first_bus);

    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;
}

static void stk_network_page_init(StkNetworkPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
