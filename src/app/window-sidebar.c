/* The list of pages. Those of storage, rivers and the like are listed only while the project has
 * such a thing, and one button adds them. */
#include "app/pages/page.h"
#include "app/state/margin.h"
#include "app/window-private.h"

#include <glib/gi18n-lib.h>

#define NARROW_WIDTH                                                                               \
    980 /* below this, side panes would leave tables and charts too little room                    \
         */

static const char *const icons[STK_PAGE_FIRST_TABLE] = {
    [STK_PAGE_UNITS] = "stoker-units-symbolic",
    [STK_PAGE_PROFILES] = "stoker-profiles-symbolic",
    [STK_PAGE_RESERVE] = "stoker-reserve-symbolic",
    [STK_PAGE_AVAILABILITY] = "stoker-availability-symbolic",
    [STK_PAGE_NETWORK] = "stoker-network-symbolic",
    [STK_PAGE_SETTINGS] = "emblem-system-symbolic",
    [STK_PAGE_RUNS] = "stoker-runs-symbolic",
    [STK_PAGE_COMPARE] = "stoker-compare-symbolic",
    [STK_PAGE_STUDIES] = "stoker-studies-symbolic",
    [STK_PAGE_FUELS] = "stoker-fuels-symbolic",
};

static void add_sidebar_row(StkWindow *self, StkPageId page)
{
    g_autofree char *icon = page < STK_PAGE_FIRST_TABLE ? g_strdup(icons[page])
                                                        : stk_table_icon_name(stk_page_table(page));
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
    gtk_widget_set_can_focus(row, FALSE);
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
    gtk_box_append(GTK_BOX(content),
                   g_object_new(GTK_TYPE_LABEL, "label", _("Add More"), "hexpand", TRUE, "xalign",
                                0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL));

    GtkWidget *button = g_object_new(
        GTK_TYPE_MENU_BUTTON, "child", content, "menu-model", menu, "has-frame", FALSE,
        "tooltip-text", _("Add Storage, Hydro, Trades, Limits, Reserve Products or Fuel Prices"),
        NULL);
    /* The button would centre its child, out of line with the pages above. */
    gtk_widget_set_halign(gtk_widget_get_parent(content), GTK_ALIGN_FILL);
    gtk_widget_set_hexpand(button, FALSE);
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

/* A list selects whichever row gets the focus. With only the selected row open to it, Tab passes
 * through the sidebar and leaves the page alone, while the arrows still move. */
static void on_row_selected(StkWindow *self, GtkListBoxRow *row)
{
    if (!row || !self->runs)
        return;
    gtk_widget_set_can_focus(GTK_WIDGET(row), TRUE);
    if (GTK_IS_LIST_BOX_ROW(gtk_widget_get_focus_child(GTK_WIDGET(self->sidebar))))
        gtk_widget_grab_focus(GTK_WIDGET(row));
    for (int page = 0; page < STK_N_PAGES; page++) {
        if (self->page_rows[page] == GTK_WIDGET(row))
            stk_window_show_page(self, page);
        else
            gtk_widget_set_can_focus(self->page_rows[page], FALSE);
    }
}

static void on_row_activated(StkWindow *self, GtkListBoxRow *row)
{
    gtk_widget_grab_focus(GTK_WIDGET(row));
    if (adw_flap_get_folded(self->flap))
        adw_flap_set_reveal_flap(self->flap, FALSE);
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
    g_signal_connect_swapped(self->sidebar, "row-activated", G_CALLBACK(on_row_activated), self);
}

static void show_badge(GtkWidget *label, const char *text, gboolean is_error)
{
    gtk_label_set_text(GTK_LABEL(label), text ? text : "");
    gtk_widget_set_visible(label, text != NULL);
    gtk_widget_set_css_classes(
        label, (const char *[]){"page-count", is_error ? "error" : "warning", NULL});
}

/* A shortage is the greater news, so it hides a count. */
static void show_count(GtkWidget *label, int count, gboolean has_error, gboolean is_short)
{
    g_autofree char *number = count > 99 ? g_strdup("99+") : g_strdup_printf("%d", count);

    /* Translators: a badge of few letters: capacity does not cover demand plus reserve. */
    show_badge(label,
               is_short    ? C_("badge", "Short")
               : count > 0 ? number
                           : NULL,
               has_error || is_short);
}

/* NULL if there is none, or if the fleet is free to serve less. */
static char *describe_shortage(const StkCase *input)
{
    if (input->fleet->units->len == 0 ||
        (input->settings->objective == STK_OBJECTIVE_PROFIT && !input->settings->must_serve))
        return NULL;

    StkMargin margin = stk_case_margin(input, 0, G_MAXINT);
    return margin.n_short > 0 ? stk_margin_describe(margin, input->profile) : NULL;
}

void stk_window_update_sidebar(StkWindow *self)
{
    const GPtrArray *findings = stk_document_get_findings(self->document);
    g_autofree char *shortage = describe_shortage(stk_document_get_case(self->document));
    int counts[STK_N_PAGES] = {0};
    gboolean has_error[STK_N_PAGES] = {0};

    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        counts[stk_page_of_finding(finding)]++;
        has_error[stk_page_of_finding(finding)] |= finding->severity == STK_SEVERITY_ERROR;
    }
    for (int page = 0; page < STK_N_PAGES; page++) {
        gtk_widget_set_visible(
            self->page_rows[page],
            page == (int)stk_window_get_page(self) ||
                stk_page_is_in_use(page, stk_document_get_project(self->document)));
        show_count(self->page_counts[page], counts[page], has_error[page],
                   shortage && page == STK_PAGE_RESERVE);
    }
    show_count(self->folded_badge, (int)findings->len,
               stk_document_get_first_error(self->document) != NULL, shortage != NULL);

    GtkWidget *row = self->page_rows[STK_PAGE_RESERVE];
    gtk_widget_set_tooltip_text(row, shortage);
    gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   shortage ? shortage : "", -1);
}

static gboolean fold_to_width(GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
    StkWindow *self = STK_WINDOW(widget);
    gboolean narrow = gtk_widget_get_width(widget) < NARROW_WIDTH;

    adw_flap_set_fold_policy(self->flap,
                             narrow ? ADW_FLAP_FOLD_POLICY_ALWAYS : ADW_FLAP_FOLD_POLICY_AUTO);
    stk_shell_set_narrow(self->shell, narrow);
    return G_SOURCE_REMOVE;
}

/* The window is being laid out, so folding has to wait for the next frame. */
void stk_window_follow_width(StkWindow *self, int width)
{
    if ((width < NARROW_WIDTH) != stk_shell_is_narrow(self->shell))
        gtk_widget_add_tick_callback(GTK_WIDGET(self), fold_to_width, NULL, NULL);
}
