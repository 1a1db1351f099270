/* The current profile, in four tabs. */
#include "app/pages/page.h"
#include "app/pages/profile-chooser.h"

#include <glib/gi18n-lib.h>

struct _StkProfilesPage {
    StkEditPage parent;
    GtkBox *toolbar;
    GtkStack *tabs;
};

G_DEFINE_FINAL_TYPE(StkProfilesPage, stk_profiles_page, STK_TYPE_EDIT_PAGE)

static void attach(StkEditPage *page)
{
    StkProfilesPage *self = STK_PROFILES_PAGE(page);
    StkShell *shell = stk_edit_page_get_shell(page);
    gtk_box_prepend(self->toolbar, stk_profile_chooser_new(shell));
    gtk_stack_add_titled(self->tabs, stk_edit_page_new(STK_TYPE_SERIES_TAB, shell), "periods",
                         _("Series"));
    gtk_stack_add_titled(self->tabs, stk_edit_page_new(STK_TYPE_RENEWABLES_TAB, shell),
                         "renewables", _("Renewables"));
    gtk_stack_add_titled(self->tabs, stk_edit_page_new(STK_TYPE_INITIAL_TAB, shell), "units",
                         _("Initial State"));
    gtk_stack_add_titled(self->tabs, stk_edit_page_new(STK_TYPE_DATES_TAB, shell), "settings",
                         _("Dates"));
}

static void reset(StkEditPage *page)
{
    gtk_stack_set_visible_child_name(STK_PROFILES_PAGE(page)->tabs, "periods");
}

/* Each tab has the name of the table whose findings it shows. */
static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    GtkStack *tabs = STK_PROFILES_PAGE(page)->tabs;
    gboolean is_whole_renewable = row < 0 && column && g_str_has_prefix(column, "renewable:");
    gtk_stack_set_visible_child_name(tabs, is_whole_renewable ? "renewables" : table);
    stk_edit_page_go_to(STK_EDIT_PAGE(gtk_stack_get_visible_child(tabs)), table, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    StkEditPage *tab = STK_EDIT_PAGE(gtk_stack_get_visible_child(STK_PROFILES_PAGE(page)->tabs));
    StkEditPageClass *class = STK_EDIT_PAGE_GET_CLASS(tab);
    return class->main_sheet ? class->main_sheet(tab) : NULL;
}

static void stk_profiles_page_class_init(StkProfilesPageClass *class)
{
    class->parent_class.attach = attach;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("profiles-page"));
    gtk_widget_class_bind_template_child(widget_class, StkProfilesPage, toolbar);
    gtk_widget_class_bind_template_child(widget_class, StkProfilesPage, tabs);
}

static void stk_profiles_page_init(StkProfilesPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
