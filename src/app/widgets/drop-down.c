#include "app/widgets/choosers.h"

#include "app/widgets/field-display.h"

#include <glib/gi18n-lib.h>

#define MOST_CHARS_IN_LIST 60
#define MOST_ITEMS_WITHOUT_SEARCH 40

static const int steps[] = {60, 30, 20, 15, 12, 10, 6, 5};

static void set_up_label(GtkListItemFactory *factory, GtkListItem *item, gpointer most_chars)
{
    gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                               PANGO_ELLIPSIZE_MIDDLE, "max-width-chars",
                                               GPOINTER_TO_INT(most_chars), NULL));
}

static void bind_label(GtkListItemFactory *factory, GtkListItem *item, gpointer data)
{
    gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                       gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

GtkListItemFactory *stk_label_factory_new(int most_chars)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_label), GINT_TO_POINTER(most_chars));
    g_signal_connect(factory, "bind", G_CALLBACK(bind_label), NULL);
    return factory;
}

/* A list is only as wide as its labels insist on, and one that may be cut short insists on nothing.
 */
static void insist_on_width(GtkListItemFactory *factory, GtkListItem *item, gpointer data)
{
    GtkLabel *label = GTK_LABEL(gtk_list_item_get_child(item));
    gboolean too_long = g_utf8_strlen(gtk_label_get_text(label), -1) > MOST_CHARS_IN_LIST;
    gtk_label_set_ellipsize(label, too_long ? PANGO_ELLIPSIZE_MIDDLE : PANGO_ELLIPSIZE_NONE);
    gtk_label_set_width_chars(label, too_long ? MOST_CHARS_IN_LIST : -1);
}

void stk_drop_down_prepare(GtkDropDown *drop_down, int most_chars)
{
    g_autoptr(GtkListItemFactory) button = stk_label_factory_new(most_chars);
    g_autoptr(GtkListItemFactory) list = stk_label_factory_new(MOST_CHARS_IN_LIST);
    g_signal_connect(list, "bind", G_CALLBACK(insist_on_width), NULL);
    gtk_drop_down_set_factory(drop_down, button);
    gtk_drop_down_set_list_factory(drop_down, list);
}

static gboolean has_items(GListModel *model, const char *const *items)
{
    guint n = 0;
    for (; model && items[n]; n++)
        if (g_strcmp0(gtk_string_list_get_string(GTK_STRING_LIST(model), n), items[n]) != 0)
            return FALSE;
    return model && g_list_model_get_n_items(model) == n;
}

void stk_drop_down_show(GtkDropDown *drop_down, const char *const *items, int selected)
{
    if (!has_items(gtk_drop_down_get_model(drop_down), items)) {
        g_autoptr(GtkStringList) list = gtk_string_list_new(items);
        gtk_drop_down_set_model(drop_down, G_LIST_MODEL(list));
        gboolean is_long = g_list_model_get_n_items(G_LIST_MODEL(list)) > MOST_ITEMS_WITHOUT_SEARCH;
        if (is_long && !gtk_drop_down_get_expression(drop_down)) {
            g_autoptr(GtkExpression) text =
                gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string");
            gtk_drop_down_set_expression(drop_down, text);
        }
        gtk_drop_down_set_enable_search(drop_down, is_long);
    }
    gtk_drop_down_set_selected(drop_down, (guint)selected);
}

void stk_drop_down_show_choices(GtkDropDown *drop_down, const StkChoice *choices, int selected)
{
    g_auto(GStrv) labels = stk_choice_labels(choices);
    stk_drop_down_show(drop_down, (const char *const *)labels, selected);
}

void stk_step_drop_down_show(GtkDropDown *drop_down, int minutes)
{
    g_auto(GStrv) labels = g_new0(char *, G_N_ELEMENTS(steps) + 1);
    int selected = 0;
    for (int i = 0; i < (int)G_N_ELEMENTS(steps); i++) {
        labels[i] = g_strdup_printf(
            g_dngettext(GETTEXT_PACKAGE, "%d minute", "%d minutes", steps[i]), steps[i]);
        if (steps[i] == minutes)
            selected = i;
    }
    stk_drop_down_show(drop_down, (const char *const *)labels, selected);
}

int stk_step_drop_down_get_minutes(GtkDropDown *drop_down)
{
    guint selected = gtk_drop_down_get_selected(drop_down);
    return steps[selected < G_N_ELEMENTS(steps) ? selected : 0];
}
