#include "app/runs/widgets/chart-list.h"

#include "app/runs/widgets/chart-card.h"

#define MOST_HEIGHT 520
#define MOST_BARS_HEIGHT 220

gboolean stk_show_topics(GtkBox *box, StkTopic first, StkTopic last, const StkNamedRun *run,
                         const StkNamedRun *other, StkViewState *state)
{
    g_autoptr(GPtrArray) charts = g_ptr_array_new();

    for (GtkWidget *card; (card = gtk_widget_get_first_child(GTK_WIDGET(box))) != NULL;)
        gtk_box_remove(box, card);
    for (StkTopic topic = first; topic <= last; topic++)
        stk_add_topic_charts(charts, topic, run, other);
    for (guint i = 0; i < charts->len; i++) {
        StkChart *chart = charts->pdata[i];
        gboolean is_bars = stk_chart_get_n_rows(chart) == 0 && stk_chart_get_n_periods(chart) == 0;
        StkChartCard *card = g_object_new(STK_TYPE_CHART_CARD, "most-height",
                                          is_bars ? MOST_BARS_HEIGHT : MOST_HEIGHT, NULL);
        stk_chart_view_set_state(stk_chart_card_get_view(card), state);
        stk_chart_card_set_chart(card, chart);
        gtk_box_append(box, GTK_WIDGET(card));
    }
    gtk_widget_set_visible(GTK_WIDGET(box), charts->len > 0);
    return charts->len > 0;
}
