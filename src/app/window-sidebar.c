/* The list of pages. Those of storage, rivers and the like are listed only while the project has
 * such a thing, and one button adds them. */
#include "app/pages/page.h"
#include "app/window-private.h"

#include <glib/gi18n-lib.h>

static const char *const icons[STK_PAGE_FIRST_TABLE] = {
    [STK_PAGE_UNITS] = "stoker-units-symbolic",
    [STK_PAGE_PROFILES] = "stoker-profiles-symbolic",
    [STK_PAGE_RESERVE] = "stoker-reserve-symbolic",
    [STK_PAGE_AVAILABILITY] = "stoker-availability-symbolic",
    [STK_PAGE_NETWORK] = "stoker-network-symbolic",
    [STK_PAGE_SETTINGS] = "emblem-system-symbolic",
    [STK_PAGE_RUNS] = "stoker-runs-symbolic",
    [STK_PAGE_COMPARE] = "stoker-compare-symbolic",
    [STK_PAGE_FUELS] = "stoker-fuels-symbolic",
};

static void add_sidebar_row(StkWindow *self, StkPageId page)
{
    g_autofree char *icon =
        stk_page_table(page) ? stk_table_icon_name(stk_page_table(page)) : g_strdup(icons[page]);
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "spacing", 10, "css-classes",
                                  (const char *[]){"page-row", NULL}, NULL);
    GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    self->page_counts[page] =
        g_object_new(GTK_TYPE_LABEL, "valign", GTK_ALIGN_CENTER, "visible", FALSE, NULL);
    gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_IMAGE, "icon-name", icon, "accessible-role",
                                              GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", stk_page_title(page), "xalign", 0.0,
                                "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
    gtk_box_append(GTK_BOX(box), self->page_counts[page]);
    gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   stk_page_title(page), -1);
    self->page_rows[page] = row;
    gtk_list_box_append(self->sidebar, row);
}

static void add_menu_item(GMenu *menu, StkPageId page)
{
    g_autofree char *action = g_strdup_printf("win.add-to-system(%d)", page);
    g_menu_append(menu, stk_page_title(page), action);
}

static GtkWidget *add_button_new(void)
{
    g_autoptr(GMenu) menu = g_menu_new();
    for (int page = STK_PAGE_FIRST_TABLE; page < STK_N_PAGES; page++)
        add_menu_item(menu, page);
    add_menu_item(menu, STK_PAGE_FUELS);

    GtkWidget *content = g_object_new(GTK_TYPE_BOX, "spacing", 10, NULL);
    gtk_box_append(GTK_BOX(content),
                   g_object_new(GTK_TYPE_IMAGE, "icon-name", "list-add-symbolic", "accessible-role",
                                GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    gtk_box_append(GTK_BOX(content), g_object_new(GTK_TYPE_LABEL, "label", _("Add More"),
                                                  "ellipsize", PANGO_ELLIPSIZE_END, NULL));

    GtkWidget *button = g_object_new(
        GTK_TYPE_MENU_BUTTON, "child", content, "menu-model", menu, "has-frame", FALSE,
        "tooltip-text", _("Add Storage, Hydro, Trades, Limits, Reserve Products or Fuel Prices"),
        NULL);
    gtk_widget_add_css_class(button, "add-more");
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Add More"), -1);
    return button;
}

static void separate_results(GtkListBoxRow *row, GtkListBoxRow *before, gpointer self)
{
    if (GTK_WIDGET(row) != STK_WINDOW(self)->page_rows[STK_PAGE_RUNS] ||
        gtk_list_box_row_get_header(row))
        return;
    GtkWidget *header = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_widget_add_css_class(header, "end-of-inputs");
    gtk_box_append(GTK_BOX(header), add_button_new());
    gtk_box_append(GTK_BOX(header), gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    gtk_list_box_row_set_header(row, header);
}

static void on_row_selected(StkWindow *self, GtkListBoxRow *row)
{
    for (int page = 0; row && self->runs && page < STK_N_PAGES; page++)
        if (self->page_rows[page] == GTK_WIDGET(row))
            stk_window_show_page(self, page);
}

void stk_window_fill_sidebar(StkWindow *self)
{
    add_sidebar_row(self, STK_PAGE_UNITS);
    for (int page = STK_PAGE_FIRST_TABLE; page < STK_N_PAGES; page++)
        add_sidebar_row(self, page);
    add_sidebar_row(self, STK_PAGE_FUELS);
    for (int page = STK_PAGE_UNITS + 1; page < STK_PAGE_FUELS; page++)
        add_sidebar_row(self, page);
    gtk_list_box_set_header_func(self->sidebar, separate_results, self, NULL);
    g_signal_connect_swapped(self->sidebar, "row-selected", G_CALLBACK(on_row_selected), self);
}

void stk_window_update_sidebar(StkWindow *self)
{
    const GPtrArray *findings = stk_document_get_findings(self->document);
    int counts[STK_N_PAGES] = {0};
    gboolean has_error[STK_N_PAGES] = {0};
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        counts[stk_page_of_finding(finding)]++;
        has_error[stk_page_of_finding(finding)] |= finding->severity == STK_SEVERITY_ERROR;
    }
    for (int page = 0; page < STK_N_PAGES; page++) {
        GtkWidget *label = self->page_counts[page];
        g_autofree char *text =
            counts[page] > 99 ? g_strdup("99+") : g_strdup_printf("%d", counts[page]);
        gtk_widget_set_visible(
            self->page_rows[page],
            page == (int)stk_window_get_page(self) ||
                stk_page_is_in_use(page, stk_document_get_project(self->document)));
        gtk_label_set_text(GTK_LABEL(label), text);
        gtk_widget_set_visible(label, counts[page] > 0);
        gtk_widget_set_css_classes(
            label, (const char *[]){"page-count", has_error[page] ? "error" : "warning", NULL});
    }
}
