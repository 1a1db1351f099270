#include "app/runs/compare/compare-page.h"

#include "app/runs/compare/inputs-tab.h"
#include "app/runs/compare/pair-summary.h"
#include "app/runs/compare/ranking-tab.h"
#include "app/runs/widgets/activity.h"
#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/chart-list.h"
#include "app/runs/widgets/common.h"
#include "app/runs/widgets/zoom-bar.h"
#include "app/widgets/row-tools.h"

#define SUMMARY_HEIGHT 150

struct _StkComparePage {
    GtkBox parent_instance;
    StkActivity *activity;
    GtkWidget *empty, *content;
    GtkStack *tabs;
    StkZoomBar *zoom_bar;
    StkRowTools *row_tools;
    GtkToggleButton *stacked;
    GtkDropDown *money;
    StkPairSummary *schedules_summary, *money_summary;
    GtkBox *gantts, *dispatches, *resources;
    StkChartCard *difference, *gantt_a, *gantt_b, *dispatch_a, *dispatch_b;
    StkChartCard *totals, *by_day, *by_unit;
    StkInputsTab *inputs;
    StkRankingTab *ranking;

    StkController *controller;
    StkViewState *state;
    StkRun *runs[2];
    char *names[2];
};

G_DEFINE_FINAL_TYPE(StkComparePage, stk_compare_page, GTK_TYPE_BOX)

static StkNamedRun side(StkComparePage *self, int index)
{
    return (StkNamedRun){self->names[index], self->runs[index]};
}

static void show_money(StkComparePage *self)
{
    StkMoney money = gtk_drop_down_get_selected(self->money);
    StkNamedRun a = side(self, 0), b = side(self, 1);

    stk_ranking_tab_set_money(self->ranking, money);
    if (a.run == NULL)
        return;
    stk_chart_card_set_chart(self->by_day, stk_day_comparison_chart_new(&a, &b, money));
    stk_chart_card_set_chart(self->by_unit, stk_unit_comparison_chart_new(&a, &b, money));
}

static void show_alike(StkComparePage *self, StkChartCard *card_a, StkChartCard *card_b,
                       StkChart *(*new_chart)(const StkRun *run))
{
    const StkProblem *a = self->runs[0]->problem, *b = self->runs[1]->problem;
    StkChart *chart_a = new_chart(self->runs[0]), *chart_b = new_chart(self->runs[1]);
    StkChartView *view_a = stk_chart_card_get_view(card_a),
                 *view_b = stk_chart_card_get_view(card_b);
    g_autoptr(StkViewState) apart = stk_view_state_new();

    stk_chart_share_scales(chart_a, chart_b);
    stk_chart_card_set_chart(card_a, chart_a);
    stk_chart_card_set_chart(card_b, chart_b);
    stk_chart_card_set_hint(card_a, self->names[0]);
    stk_chart_card_set_hint(card_b, self->names[1]);
    stk_chart_view_set_state(view_b, a->n_periods == b->n_periods ? self->state : apart);
    stk_chart_view_share_rows(
        view_b, stk_chart_get_n_rows(chart_a) == stk_chart_get_n_rows(chart_b) ? view_a : NULL);
}

static void show_pair(StkComparePage *self)
{
    StkNamedRun a = side(self, 0), b = side(self, 1);

    stk_view_state_set_unit(self->state, -1);
    stk_chart_card_set_chart(self->difference, stk_difference_chart_new(&a, &b));
    show_alike(self, self->gantt_a, self->gantt_b, stk_gantt_chart_new);
    show_alike(self, self->dispatch_a, self->dispatch_b, stk_dispatch_chart_new);
    stk_show_topics(self->resources, STK_TOPIC_PRODUCTS, STK_TOPIC_FUEL, &a, &b, self->state);
    stk_view_state_set_horizon(self->state, a.run->problem->n_periods);
    stk_chart_card_set_chart(self->totals, stk_totals_comparison_chart_new(&a, &b));
    show_money(self);
}

static gboolean take_side(StkComparePage *self, int index)
{
    const StkKeptRun *kept = stk_controller_get_compared(self->controller, index);
    gboolean renamed = g_strcmp0(self->names[index], kept->name) != 0;

    stk_set_text(&self->names[index], kept->name);
    return stk_set_run(&self->runs[index], kept->run) || renamed;
}

static void show_tab_tools(StkComparePage *self)
{
    const char *tab = gtk_stack_get_visible_child_name(self->tabs);
    gboolean on_schedules = g_strcmp0(tab, "schedules") == 0;

    gtk_widget_set_visible(GTK_WIDGET(self->zoom_bar), on_schedules);
    gtk_widget_set_visible(GTK_WIDGET(self->row_tools), on_schedules);
    gtk_widget_set_visible(GTK_WIDGET(self->stacked), on_schedules);
    gtk_widget_set_visible(GTK_WIDGET(self->money),
                           g_strcmp0(tab, "money") == 0 || g_strcmp0(tab, "ranking") == 0);
}

static void on_stacked(StkComparePage *self)
{
    GtkOrientation orientation = gtk_toggle_button_get_active(self->stacked)
                                     ? GTK_ORIENTATION_VERTICAL
                                     : GTK_ORIENTATION_HORIZONTAL;

    gtk_orientable_set_orientation(GTK_ORIENTABLE(self->gantts), orientation);
    gtk_orientable_set_orientation(GTK_ORIENTABLE(self->dispatches), orientation);
}

static void refresh(StkComparePage *self)
{
    gboolean has_pair = stk_controller_get_compared(self->controller, 0) != NULL;
    gboolean busy = stk_run_queue_count(stk_controller_get_queue(self->controller)) > 0;

    stk_activity_set_alone(self->activity, !has_pair);
    gtk_widget_set_visible(self->empty, !has_pair && !busy);
    gtk_widget_set_visible(self->content, has_pair);
    if (has_pair) {
        gboolean first_changed = take_side(self, 0);
        if (take_side(self, 1) || first_changed)
            show_pair(self);
    }
    show_tab_tools(self);
}

/* The page turns to what the user has been waiting for. */
static void on_job_finished(StkComparePage *self, const StkRunJob *job)
{
    if (job->purpose != STK_JOB_COMPARE_SECOND || job->run == NULL)
        return;
    stk_compare_page_show_pair(self);
    gtk_drop_down_set_selected(self->money, STK_MONEY_PROFIT);
}

static void finalize(GObject *object)
{
    StkComparePage *self = STK_COMPARE_PAGE(object);

    g_clear_object(&self->controller);
    g_clear_object(&self->state);
    for (int i = 0; i < 2; i++) {
        stk_set_run(&self->runs[i], NULL);
        g_free(self->names[i]);
    }
    G_OBJECT_CLASS(stk_compare_page_parent_class)->finalize(object);
}

#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkComparePage, child)

static void stk_compare_page_class_init(StkComparePageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_ACTIVITY);
    g_type_ensure(STK_TYPE_CHART_CARD);
    g_type_ensure(STK_TYPE_INPUTS_TAB);
    g_type_ensure(STK_TYPE_PAIR_SUMMARY);
    g_type_ensure(STK_TYPE_RANKING_TAB);
    g_type_ensure(STK_TYPE_ROW_TOOLS);
    g_type_ensure(STK_TYPE_ZOOM_BAR);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("compare-page.ui"));
    BIND(activity);
    BIND(empty);
    BIND(content);
    BIND(tabs);
    BIND(zoom_bar);
    BIND(row_tools);
    BIND(stacked);
    BIND(money);
    BIND(schedules_summary);
    BIND(money_summary);
    BIND(gantts);
    BIND(resources);
    BIND(dispatches);
    BIND(difference);
    BIND(gantt_a);
    BIND(gantt_b);
    BIND(dispatch_a);
    BIND(dispatch_b);
    BIND(totals);
    BIND(by_day);
    BIND(by_unit);
    BIND(inputs);
    BIND(ranking);
    gtk_widget_class_bind_template_callback(widget_class, on_stacked);
}

static void stk_compare_page_init(StkComparePage *self)
{
    self->state = stk_view_state_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_chart_card_fit_page(self->gantt_a, SUMMARY_HEIGHT);
    stk_chart_card_fit_page(self->gantt_b, SUMMARY_HEIGHT);
    stk_drop_down_offer_money(self->money);
    stk_zoom_bar_attach(self->zoom_bar, self->state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->difference), self->state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->gantt_a), self->state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->dispatch_a), self->state);
    stk_row_tools_attach(self->row_tools, self->state, stk_chart_card_get_view(self->gantt_a),
                         TRUE);
    g_signal_connect_object(self->money, "notify::selected", G_CALLBACK(show_money), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->tabs, "notify::visible-child", G_CALLBACK(show_tab_tools), self,
                            G_CONNECT_SWAPPED);
}

GtkWidget *stk_compare_page_new(StkController *controller)
{
    StkComparePage *self = g_object_new(STK_TYPE_COMPARE_PAGE, NULL);

    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    stk_activity_attach(self->activity, controller);
    stk_pair_summary_attach(self->schedules_summary, controller);
    stk_pair_summary_attach(self->money_summary, controller);
    stk_inputs_tab_attach(self->inputs, controller);
    stk_ranking_tab_attach(self->ranking, controller);
    g_signal_connect_object(stk_controller_get_queue(controller), "finished",
                            G_CALLBACK(on_job_finished), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}

StkViewState *stk_compare_page_get_state(StkComparePage *self)
{
    return self->state;
}

void stk_compare_page_show_pair(StkComparePage *self)
{
    gtk_stack_set_visible_child_name(self->tabs, "schedules");
}
