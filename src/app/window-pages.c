/* Going to a page or to a place on it. */
#include "app/pages/page.h"
#include "app/widgets/row-tools.h"
#include "app/window-private.h"

/* The pages of results and of plain tables are not listed. */
static GType (*const page_types[STK_PAGE_FIRST_TABLE])(void) = {
    [STK_PAGE_UNITS] = stk_units_page_get_type,
    [STK_PAGE_PROFILES] = stk_profiles_page_get_type,
    [STK_PAGE_RESERVE] = stk_reserve_page_get_type,
    [STK_PAGE_AVAILABILITY] = stk_availability_page_get_type,
    [STK_PAGE_NETWORK] = stk_network_page_get_type,
    [STK_PAGE_SETTINGS] = stk_settings_page_get_type,
    [STK_PAGE_FUELS] = stk_fuels_page_get_type,
};

/* An editing page is made when it is first needed, which keeps the start quick. */
static gpointer page_widget(StkWindow *self, StkPageId page)
{
    if (!self->page_widgets[page]) {
        self->page_widgets[page] = stk_page_table(page)
                                       ? stk_table_page_new(self->shell, stk_page_table(page))
                                       : stk_edit_page_new(page_types[page](), self->shell);
        gtk_stack_add_child(self->pages, self->page_widgets[page]);
    }
    return self->page_widgets[page];
}

void stk_window_add_pages(StkWindow *self)
{
    self->page_widgets[STK_PAGE_RUNS] = stk_run_actions_get_runs_page(self->runs);
    self->page_widgets[STK_PAGE_COMPARE] = stk_run_actions_get_compare_page(self->runs);
    self->page_widgets[STK_PAGE_STUDIES] = stk_run_actions_get_studies_page(self->runs);
    for (int page = STK_PAGE_RUNS; page <= STK_PAGE_STUDIES; page++)
        gtk_stack_add_child(self->pages, self->page_widgets[page]);
    stk_window_fill_sidebar(self);
}

void stk_window_show_page(StkWindow *self, StkPageId page)
{
    g_return_if_fail(page < STK_N_PAGES);

    stk_window_finish_typing(self);
    stk_shell_set_page(self->shell, page);
    gtk_stack_set_visible_child(self->pages, page_widget(self, page));
    stk_window_update_sidebar(self);
    gtk_list_box_select_row(self->sidebar, GTK_LIST_BOX_ROW(self->page_rows[page]));
}

StkPageId stk_window_get_page(StkWindow *self)
{
    return stk_shell_get_page(self->shell);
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

/* A table that is still empty first offers to take a row, a paste or a file. */
static void add_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkWindow *self = STK_WINDOW(widget);
    StkPageId page = g_variant_get_int32(parameter);
    page_action(widget, name, parameter);
    if (stk_page_table(page) && stk_page_is_in_use(page, stk_document_get_project(self->document)))
        stk_table_page_add_row(page_widget(self, page));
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
    gtk_widget_class_install_action(class, "win.add-to-system", "i", add_action);
    gtk_widget_class_install_action(class, "win.search", NULL, search_action);
    gtk_widget_class_install_action(class, "win.paste", NULL, paste_action);
    gtk_widget_class_add_binding_action(class, GDK_KEY_v, GDK_CONTROL_MASK, "win.paste", NULL);
}
