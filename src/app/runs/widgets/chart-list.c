#include "app/runs/widgets/chart-list.h"

#include "app/runs/widgets/chart-card.h"
#include "chart/overview/overview.h"
#include "model/overview.h"

#define MOST_HEIGHT 520
#define MOST_BARS_HEIGHT 220

static void empty_box(GtkBox *box)
{
    for (GtkWidget *card; (card = gtk_widget_get_first_child(GTK_WIDGET(box))) != NULL;)
        gtk_box_remove(box, card);
}

gboolean stk_show_topics(GtkBox *box, StkTopic first, StkTopic last, const StkNamedRun *run,
                         const StkNamedRun *other, StkViewState *state)
{
    g_autoptr(GPtrArray) charts = g_ptr_array_new();

    empty_box(box);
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

static GtkWidget *overview_card_new(const StkRun *run, StkOverview which)
{
    StkChartCard *card = g_object_new(STK_TYPE_CHART_CARD, "most-height", MOST_HEIGHT, NULL);

    stk_chart_card_offer_chart(card, stk_overview_chart_new(run, which));
    return GTK_WIDGET(card);
}

gboolean stk_show_overview(GtkBox *box, const StkRun *run)
{
    empty_box(box);
    if (!stk_run_is_valid(run) || !stk_profile_outlasts_week(run->problem->input->profile))
        return FALSE;

    GtkBox *curves =
        g_object_new(GTK_TYPE_BOX, "spacing", gtk_box_get_spacing(box), "homogeneous", TRUE, NULL);
    gtk_box_append(curves, overview_card_new(run, STK_OVERVIEW_LOAD_DURATION));
    gtk_box_append(curves, overview_card_new(run, STK_OVERVIEW_PRICE_DURATION));
    gtk_box_append(box, overview_card_new(run, STK_OVERVIEW_ENERGY));
    gtk_box_append(box, GTK_WIDGET(curves));
    gtk_box_append(box, overview_card_new(run, STK_OVERVIEW_LEVELS));
    gtk_box_append(box, overview_card_new(run, STK_OVERVIEW_RUNNING));
    return TRUE;
}
