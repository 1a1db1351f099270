#include "app/runs/widgets/common.h"

#include <glib/gi18n-lib.h>

void stk_show_text(GtkLabel *label, const char *text)
{
    gtk_label_set_text(label, text != NULL ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(label), text != NULL && text[0] != '\0');
}

void stk_show_badge(GtkLabel *label, StkBadge badge)
{
    const char *classes[] = {"badge", badge.style, NULL};

    stk_show_text(label, badge.text);
    gtk_widget_set_css_classes(GTK_WIDGET(label), classes);
    gtk_widget_set_tooltip_text(GTK_WIDGET(label), badge.help);
}

GtkWidget *stk_label_new(const char *text, const char *style)
{
    GtkWidget *label = gtk_label_new(text);

    gtk_label_set_xalign(GTK_LABEL(label), 0);
    if (style != NULL)
        gtk_widget_add_css_class(label, style);
    return label;
}

void stk_stack_offer(GtkStack *stack, const char *name, gboolean offered)
{
    GtkWidget *child = gtk_stack_get_child_by_name(stack, name);

    gtk_widget_set_visible(child, offered);
    gtk_stack_page_set_visible(gtk_stack_get_page(stack, child), offered);
}

void stk_list_box_clear(GtkListBox *list)
{
    GtkListBoxRow *row;

    while ((row = gtk_list_box_get_row_at_index(list, 0)) != NULL)
        gtk_list_box_remove(list, GTK_WIDGET(row));
}

void stk_name_for_screen_readers(gpointer widget, const char *name)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void stk_drop_down_offer_money(GtkDropDown *drop_down)
{
    const char *titles[] = {_("Cost"), _("Income"), _("Profit"), NULL};
    g_autoptr(GtkStringList) list = gtk_string_list_new(titles);

    gtk_drop_down_set_model(drop_down, G_LIST_MODEL(list));
    stk_name_for_screen_readers(drop_down, _("Figure to show"));
}

GtkStringList *stk_combo_row_offer_list(AdwComboRow *row)
{
    g_autoptr(GtkStringList) list = gtk_string_list_new(NULL);

    adw_combo_row_set_model(row, G_LIST_MODEL(list));
    return GTK_STRING_LIST(adw_combo_row_get_model(row));
}

void stk_combo_row_on_chosen(AdwComboRow *row, GCallback handler, gpointer object)
{
    g_signal_connect_object(row, "notify::selected", handler, object, G_CONNECT_SWAPPED);
}

char *stk_method_describe(const StkMethod *method)
{
    if (method->source == NULL)
        return g_markup_escape_text(_(method->summary), -1);
    return g_markup_printf_escaped("%s (%s)", _(method->summary), method->source);
}

StkChart *stk_overlay_chart_new(const GPtrArray *runs, const StkSettings *settings,
                                gboolean by_iterations)
{
    g_autofree StkTrace *traces = g_new0(StkTrace, runs->len + 1);

    for (guint i = 0; i < runs->len; i++) {
        const StkRun *run = g_ptr_array_index(runs, i);
        const GArray *history = run->result->history;
        traces[i] =
            (StkTrace){stk_run_method_name(run), (gpointer)history->data, (int)history->len};
    }
    return (by_iterations ? stk_iteration_chart_new : stk_convergence_chart_new)(
        traces, (int)runs->len, settings->objective, settings->currency);
}
