/* The sidebar, and going to a page or to a place on it. */
#include "app/pages/page.h"
#include "app/widgets/row-tools.h"
#include "app/window-private.h"

static const struct {
    const char *icon;
    GType (*get_type)(void); /* NULL for the pages of results */
} pages[STK_N_PAGES] = {
    [STK_PAGE_UNITS] = {"stoker-units-symbolic", stk_units_page_get_type},
    [STK_PAGE_PROFILES] = {"stoker-profiles-symbolic", stk_profiles_page_get_type},
    [STK_PAGE_RESERVE] = {"stoker-reserve-symbolic", stk_reserve_page_get_type},
    [STK_PAGE_AVAILABILITY] = {"stoker-availability-symbolic", stk_availability_page_get_type},
    [STK_PAGE_NETWORK] = {"stoker-network-symbolic", stk_network_page_get_type},
    [STK_PAGE_SETTINGS] = {"emblem-system-symbolic", stk_settings_page_get_type},
    [STK_PAGE_RUNS] = {"stoker-runs-symbolic"},
    [STK_PAGE_COMPARE] = {"stoker-compare-symbolic"},
};

static void add_sidebar_row(StkWindow *self, StkPageId page)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "spacing", 10, "css-classes",
                                  (const char *[]){"page-row", NULL}, NULL);
    GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    self->page_counts[page] =
        g_object_new(GTK_TYPE_LABEL, "valign", GTK_ALIGN_CENTER, "visible", FALSE, NULL);
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_IMAGE, "icon-name", pages[page].icon, "accessible-role",
                                GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", stk_page_title(page), "xalign", 0.0,
                                "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL));
    gtk_box_append(GTK_BOX(box), self->page_counts[page]);
    gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   stk_page_title(page), -1);
    gtk_list_box_append(self->sidebar, row);
}

static void separate_results(GtkListBoxRow *row, GtkListBoxRow *before, gpointer data)
{
    if (gtk_list_box_row_get_index(row) == STK_PAGE_RUNS && !gtk_list_box_row_get_header(row))
        gtk_list_box_row_set_header(row, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
}

/* An editing page is made when it is first needed, which keeps the start quick. */
static gpointer page_widget(StkWindow *self, StkPageId page)
{
    if (!self->page_widgets[page]) {
        self->page_widgets[page] = stk_edit_page_new(pages[page].get_type(), self->shell);
        gtk_stack_add_child(self->pages, self->page_widgets[page]);
    }
    return self->page_widgets[page];
}

void stk_window_add_pages(StkWindow *self)
{
    self->page_widgets[STK_PAGE_RUNS] = stk_run_actions_get_runs_page(self->runs);
    self->page_widgets[STK_PAGE_COMPARE] = stk_run_actions_get_compare_page(self->runs);
    gtk_stack_add_child(self->pages, self->page_widgets[STK_PAGE_RUNS]);
    gtk_stack_add_child(self->pages, self->page_widgets[STK_PAGE_COMPARE]);
    for (int page = 0; page < STK_N_PAGES; page++)
        add_sidebar_row(self, page);
    gtk_list_box_set_header_func(self->sidebar, separate_results, NULL, NULL);
}

void stk_window_show_page(StkWindow *self, StkPageId page)
{
    g_return_if_fail(page < STK_N_PAGES);

    stk_window_finish_typing(self);
    stk_shell_set_page(self->shell, page);
    gtk_stack_set_visible_child(self->pages, page_widget(self, page));
    gtk_list_box_select_row(self->sidebar, gtk_list_box_get_row_at_index(self->sidebar, (int)page));
}

StkPageId stk_window_get_page(StkWindow *self)
{
    return stk_shell_get_page(self->shell);
}

void stk_window_count_findings(StkWindow *self)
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
        gtk_label_set_text(GTK_LABEL(label), text);
        gtk_widget_set_visible(label, counts[page] > 0);
        gtk_widget_set_css_classes(
            label, (const char *[]){"page-count", has_error[page] ? "error" : "warning", NULL});
    }
}

static void go_to_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    const char *table = NULL, *column = NULL;
    int page = 0, row = 0;
    g_variant_get(parameter, "(i&sim&s)", &page, &table, &row, &column);
    stk_window_show_page(STK_WINDOW(widget), page);
    stk_edit_page_go_to(page_widget(STK_WINDOW(widget), page), table, row, column);
}

static void go_to_availability_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    const char *unit = NULL;
    int period = 0;
    g_variant_get(parameter, "(m&si)", &unit, &period);
    stk_window_show_page(STK_WINDOW(widget), STK_PAGE_AVAILABILITY);
    stk_availability_page_show(page_widget(STK_WINDOW(widget), STK_PAGE_AVAILABILITY), unit,
                               period);
}

static void show_page_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_window_show_page(STK_WINDOW(widget), g_variant_get_int32(parameter));
}

/* The keyboard's way to a page, which takes the focus along. */
static void page_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkWindow *self = STK_WINDOW(widget);
    stk_window_show_page(self, g_variant_get_int32(parameter));
    if (STK_IS_EDIT_PAGE(self->page_widgets[stk_window_get_page(self)]))
        stk_edit_page_focus(page_widget(self, stk_window_get_page(self)));
}

/* In the page on show if it can be searched, and else among the units. */
static void search_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkWindow *self = STK_WINDOW(widget);
    if (stk_focus_search_in(gtk_stack_get_visible_child(self->pages)))
        return;
    stk_window_show_page(self, STK_PAGE_UNITS);
    stk_focus_search_in(page_widget(self, STK_PAGE_UNITS));
}

static void paste_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkWindow *self = STK_WINDOW(widget);
    if (STK_IS_EDIT_PAGE(self->page_widgets[stk_window_get_page(self)]))
        stk_edit_page_paste(page_widget(self, stk_window_get_page(self)));
}

void stk_window_install_page_actions(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "win.go-to", "(isims)", go_to_action);
    gtk_widget_class_install_action(class, "win.go-to-availability", "(msi)",
                                    go_to_availability_action);
    gtk_widget_class_install_action(class, "win.show-page", "i", show_page_action);
    gtk_widget_class_install_action(class, "win.page", "i", page_action);
    gtk_widget_class_install_action(class, "win.search", NULL, search_action);
    gtk_widget_class_install_action(class, "win.paste", NULL, paste_action);
    gtk_widget_class_add_binding_action(class, GDK_KEY_v, GDK_CONTROL_MASK, "win.paste", NULL);
}
