#include "app/runs/widgets/chart-card.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/row-tools.h"

#define FRAME_HEIGHT 48 /* the title and the margins */
#define LEAST_FITTED_HEIGHT 300
#define AMPLE_HEIGHT 500
#define NEXT_CARD_HEIGHT 385

struct _StkChartCard {
    GtkBox parent_instance;
    GtkLabel *title, *hint;
    StkChartView *view;
    int above;
};

G_DEFINE_FINAL_TYPE(StkChartCard, stk_chart_card, GTK_TYPE_BOX)

enum {
    PROP_HINT = 1,
    PROP_MOST_HEIGHT,
};

static void save_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    gtk_widget_activate_action(GTK_WIDGET(STK_CHART_CARD(widget)->view),
                               g_variant_get_string(parameter, NULL), NULL);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
    StkChartCard *self = STK_CHART_CARD(object);

    if (id == PROP_HINT)
        stk_chart_card_set_hint(self, g_value_get_string(value));
    else
        stk_chart_view_set_heights(self->view, -1, g_value_get_int(value));
}

static void stk_chart_card_class_init(StkChartCardClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    const GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;

    object_class->set_property = set_property;
    g_object_class_install_property(object_class, PROP_HINT,
                                    g_param_spec_string("hint", NULL, NULL, NULL, flags));
    g_object_class_install_property(
        object_class, PROP_MOST_HEIGHT,
        g_param_spec_int("most-height", NULL, NULL, 0, G_MAXINT, 0, flags));

    g_type_ensure(STK_TYPE_CHART_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("chart-card.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkChartCard, title);
    gtk_widget_class_bind_template_child(widget_class, StkChartCard, hint);
    gtk_widget_class_bind_template_child(widget_class, StkChartCard, view);
    gtk_widget_class_install_action(widget_class, "card.save", "s", save_action);
}

static void stk_chart_card_init(StkChartCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void stk_chart_card_set_chart(StkChartCard *self, StkChart *chart)
{
    gtk_label_set_text(self->title, chart != NULL ? stk_chart_get_title(chart) : "");
    gtk_widget_set_visible(GTK_WIDGET(self), chart != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "card.save",
                                  chart != NULL && !stk_chart_is_empty(chart));
    stk_chart_view_set_chart(self->view, chart);
}

void stk_chart_card_offer_chart(StkChartCard *self, StkChart *chart)
{
    if (chart != NULL && stk_chart_is_empty(chart))
        g_clear_pointer(&chart, stk_chart_free);
    stk_chart_card_set_chart(self, chart);
}

static GtkAdjustment *page_position(StkChartCard *self)
{
    GtkWidget *page = gtk_widget_get_ancestor(GTK_WIDGET(self), GTK_TYPE_SCROLLED_WINDOW);

    return gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(page));
}

static gboolean fit_page(GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
    StkChartCard *self = STK_CHART_CARD(widget);
    int room = (int)gtk_adjustment_get_page_size(page_position(self)) - self->above - FRAME_HEIGHT;

    /* On a tall screen the chart below comes into sight before this one grows further. */
    room = MAX(MIN(room, AMPLE_HEIGHT), room - NEXT_CARD_HEIGHT);
    stk_chart_view_set_heights(self->view, -1, MAX(room, LEAST_FITTED_HEIGHT));
    return G_SOURCE_REMOVE;
}

/* The page is being laid out, so a new size has to wait for the next frame. */
static void on_page_resized(StkChartCard *self)
{
    gtk_widget_add_tick_callback(GTK_WIDGET(self), fit_page, NULL, NULL);
}

void stk_chart_card_fit_page(StkChartCard *self, int above)
{
    self->above = above;
    g_signal_connect_object(page_position(self), "notify::page-size", G_CALLBACK(on_page_resized),
                            self, G_CONNECT_SWAPPED);
}

void stk_chart_card_set_hint(StkChartCard *self, const char *hint)
{
    gtk_label_set_text(self->hint, hint != NULL ? hint : "");
}

StkChartView *stk_chart_card_get_view(StkChartCard *self)
{
    return self->view;
}

void stk_chart_card_add_tool(StkChartCard *self, GtkWidget *tool)
{
    gtk_box_insert_child_after(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(self->hint))), tool,
                               GTK_WIDGET(self->hint));
}

void stk_chart_card_add_row_tools(StkChartCard *self)
{
    StkRowTools *tools = g_object_new(STK_TYPE_ROW_TOOLS, NULL);

    stk_row_tools_attach(tools, stk_chart_view_get_state(self->view), self->view, TRUE);
    stk_chart_card_add_tool(self, GTK_WIDGET(tools));
}
