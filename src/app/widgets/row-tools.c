#include "app/widgets/row-tools.h"

#include <glib/gi18n-lib.h>

struct _StkRowTools {
    GtkBox parent;
    GtkWidget *search, *button;
    GSimpleActionGroup *actions;
    StkViewState *state;
    StkChartView *view; /* borrowed; may be NULL */
};

G_DEFINE_FINAL_TYPE(StkRowTools, stk_row_tools, GTK_TYPE_BOX)

static void set_action_state(StkRowTools *self, const char *name, GVariant *state)
{
    g_simple_action_set_state(
        G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), name)), state);
}

static void show_order(StkRowTools *self)
{
    StkRowOrder order = stk_view_state_get_row_order(self->state);
    StkChart *chart = self->view ? stk_chart_view_get_chart(self->view) : NULL;
    const char *search = order.search ? order.search : "";

    set_action_state(self, "sort", g_variant_new_int32(order.sort));
    set_action_state(self, "group", g_variant_new_int32(order.group));
    set_action_state(self, "filter", g_variant_new_int32(order.filter));
    set_action_state(self, "fold",
                     g_variant_new_boolean(chart ? stk_chart_folds_idle(chart, order.idle)
                                                 : order.idle == STK_IDLE_FOLD));
    if (!g_str_equal(gtk_editable_get_text(GTK_EDITABLE(self->search)), search))
        gtk_editable_set_text(GTK_EDITABLE(self->search), search);
    /* A filter that hides units must not go unnoticed. */
    if (order.filter != STK_FILTER_NONE)
        gtk_widget_add_css_class(self->button, "filtering");
    else
        gtk_widget_remove_css_class(self->button, "filtering");
}

static void on_chosen(GSimpleAction *action, GVariant *value, gpointer data)
{
    StkRowTools *self = data;
    StkRowOrder order = stk_view_state_get_row_order(self->state);
    const char *name = g_action_get_name(G_ACTION(action));

    if (g_str_equal(name, "sort")) {
        order.sort = g_variant_get_int32(value);
    } else if (g_str_equal(name, "group")) {
        order.group = g_variant_get_int32(value);
    } else if (g_str_equal(name, "filter")) {
        order.filter = g_variant_get_int32(value);
    } else {
        order.idle = g_variant_get_boolean(value) ? STK_IDLE_FOLD : STK_IDLE_SHOW;
        order.toggled = NULL;
    }
    stk_view_state_set_row_order(self->state, &order);
}

static void on_search_changed(StkRowTools *self)
{
    StkRowOrder order = stk_view_state_get_row_order(self->state);
    const char *text = gtk_editable_get_text(GTK_EDITABLE(self->search));

    if (g_str_equal(text, order.search ? order.search : ""))
        return;
    order.search = text;
    stk_view_state_set_row_order(self->state, &order);
}

static void go_to_first_match(StkRowTools *self)
{
    StkChart *chart = self->view ? stk_chart_view_get_chart(self->view) : NULL;
    StkHit hit = {.unit = -1};

    if (!chart) {
        gtk_widget_activate_default(GTK_WIDGET(self));
        return;
    }
    for (int row = 0; row < stk_chart_get_n_rows(chart) && hit.unit < 0; row++)
        stk_chart_hit_at(chart, row, -1, &hit);
    if (hit.unit < 0)
        return;
    stk_view_state_set_unit(self->state, hit.unit);
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static void on_stop_search(StkRowTools *self)
{
    gtk_editable_set_text(GTK_EDITABLE(self->search), "");
    if (self->view)
        gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static void add_choices(GMenu *menu, const char *title, const char *action,
                        const StkChoice *choices, int left_out)
{
    g_autoptr(GMenu) section = g_menu_new();

    for (int i = 0; choices[i].key; i++) {
        g_autofree char *detailed = g_strdup_printf("row-order.%s(%d)", action, i);
        if (i != left_out)
            g_menu_append(section, _(choices[i].label), detailed);
    }
    g_menu_append_section(menu, title, G_MENU_MODEL(section));
}

static GMenuModel *new_menu(gboolean has_schedule)
{
    GMenu *menu = g_menu_new();
    g_autoptr(GMenu) folding = g_menu_new();

    add_choices(menu, _("Sort by"), "sort", stk_row_sort_choices, -1);
    add_choices(menu, _("Group by"), "group", stk_row_group_choices, -1);
    add_choices(menu, _("Show"), "filter", stk_row_filter_choices,
                has_schedule ? -1 : STK_FILTER_SWITCHING);
    g_menu_append(folding,
                  has_schedule ? _("Fold idle units") : _("Fold units that are always available"),
                  "row-order.fold");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(folding));
    return G_MENU_MODEL(menu);
}

static void stk_row_tools_finalize(GObject *object)
{
    g_clear_object(&STK_ROW_TOOLS(object)->state);
    g_clear_object(&STK_ROW_TOOLS(object)->actions);
    G_OBJECT_CLASS(stk_row_tools_parent_class)->finalize(object);
}

static void stk_row_tools_class_init(StkRowToolsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_row_tools_finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "rowtools");
}

static void stk_row_tools_init(StkRowTools *self)
{
    static const GActionEntry entries[] = {
        {"sort", NULL, "i", "0", on_chosen},
        {"group", NULL, "i", "0", on_chosen},
        {"filter", NULL, "i", "0", on_chosen},
        {"fold", NULL, NULL, "false", on_chosen},
    };

    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                    self);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "row-order", G_ACTION_GROUP(self->actions));
    self->search = g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text", _("Find units"),
                                "tooltip-text", _("Find Units by Name, Fuel or Plant"),
                                "width-chars", 7, "max-width-chars", 10, NULL);
    self->button =
        g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "view-sort-descending-symbolic",
                     "tooltip-text", _("Sort, Group and Filter Units"), "has-frame", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->search), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Find units"), -1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Sort, Group and Filter Units"), -1);
    g_object_set(self, "spacing", 4, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_box_append(GTK_BOX(self), self->search);
    gtk_box_append(GTK_BOX(self), self->button);
}

void stk_row_tools_attach(StkRowTools *self, StkViewState *state, StkChartView *view,
                          gboolean has_schedule)
{
    g_autoptr(GMenuModel) menu = new_menu(has_schedule);

    self->state = g_object_ref(state);
    self->view = view;
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->button), menu);
    g_signal_connect_object(state, "reordered", G_CALLBACK(show_order), self, G_CONNECT_SWAPPED);
    /* Whether idle units are folded may depend on the chart, which changes without notice. */
    g_signal_connect_swapped(gtk_menu_button_get_popover(GTK_MENU_BUTTON(self->button)), "show",
                             G_CALLBACK(show_order), self);
    g_signal_connect_swapped(self->search, "changed", G_CALLBACK(on_search_changed), self);
    g_signal_connect_swapped(self->search, "activate", G_CALLBACK(go_to_first_match), self);
    g_signal_connect_swapped(self->search, "stop-search", G_CALLBACK(on_stop_search), self);
    show_order(self);
}

/* The widget after `widget` in a walk through all that is on show within `root`. */
static GtkWidget *next_within(GtkWidget *widget, GtkWidget *root)
{
    if (gtk_widget_get_mapped(widget) && gtk_widget_get_first_child(widget))
        return gtk_widget_get_first_child(widget);
    while (widget != root && !gtk_widget_get_next_sibling(widget))
        widget = gtk_widget_get_parent(widget);
    return widget == root ? NULL : gtk_widget_get_next_sibling(widget);
}

gboolean stk_focus_search_in(GtkWidget *widget)
{
    for (GtkWidget *at = widget; at; at = next_within(at, widget))
        if (GTK_IS_SEARCH_ENTRY(at) && gtk_widget_get_mapped(at))
            return gtk_widget_grab_focus(at);
    return FALSE;
}
