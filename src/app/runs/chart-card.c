#include "app/runs/chart-card.h"

#include "app/runs/parts.h"

struct _StkChartCard {
    GtkBox parent_instance;
    GtkLabel *title, *hint;
    StkChartView *view;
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

void stk_chart_card_set_hint(StkChartCard *self, const char *hint)
{
    gtk_label_set_text(self->hint, hint != NULL ? hint : "");
}

StkChartView *stk_chart_card_get_view(StkChartCard *self)
{
    return self->view;
}
