#include "app/runs/results/map-card.h"

#include "app/runs/control/controller.h"
#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/common.h"
#include "chart/network/map.h"

#include <math.h>

#define MOST_BUSES_AT_ONCE 200 /* so quick to lay out that a thread would only make it flicker */
#define FEWEST_BUSES_TO_SEARCH 20
#define SLIDER_HEIGHT 56

struct _StkMapCard {
    GtkBox parent_instance;
    StkChartCard *card;
    GtkWidget *waiting, *tools, *bar, *losses, *search, *slider, *earlier, *later;
    GtkToggleButton *intact, *after_loss;
    GtkAdjustment *period;

    StkViewState *state;
    StkRun *run;
    GCancellable *laying_out;
    gboolean following;
};

G_DEFINE_FINAL_TYPE(StkMapCard, stk_map_card, GTK_TYPE_BOX)

static StkChartView *view_of(StkMapCard *self)
{
    return stk_chart_card_get_view(self->card);
}

/* NULL while it is being laid out. */
static const StkChart *map_of(StkMapCard *self)
{
    return stk_chart_view_get_chart(view_of(self));
}

static void follow_cursor(StkMapCard *self)
{
    int cursor = stk_view_state_get_cursor(self->state);

    if (map_of(self) == NULL)
        return;

    int n_periods = self->run->problem->n_periods;
    int period = cursor >= 0 && cursor < n_periods ? cursor : stk_map_default_period(map_of(self));
    g_autofree char *label = stk_profile_period_label(self->run->problem->input->profile, period);
    self->following = TRUE;
    gtk_adjustment_configure(self->period, period, 0, n_periods - 1, 1,
                             MAX(1, round(24 / self->run->problem->step)), 0);
    self->following = FALSE;
    gtk_widget_set_sensitive(self->earlier, period > 0);
    gtk_widget_set_sensitive(self->later, period < n_periods - 1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                   label, -1);
}

static void go_to_period(StkMapCard *self, double period)
{
    stk_view_state_go_to(self->state, (int)lround(period), stk_view_state_get_unit(self->state));
}

static void on_slid(StkMapCard *self)
{
    if (!self->following)
        go_to_period(self, gtk_adjustment_get_value(self->period));
}

static void on_step(StkMapCard *self, GtkWidget *button)
{
    go_to_period(self, gtk_adjustment_get_value(self->period) + (button == self->later ? 1 : -1));
}

static void on_most_congested(StkMapCard *self)
{
    go_to_period(self, stk_map_default_period(map_of(self)));
}

static void on_losses_toggled(StkMapCard *self)
{
    stk_chart_view_set_after_loss(view_of(self), gtk_toggle_button_get_active(self->after_loss));
}

static void on_search(StkMapCard *self)
{
    const char *text = gtk_editable_get_text(GTK_EDITABLE(self->search));
    int item = map_of(self) != NULL ? stk_map_find(map_of(self), text) : -1;

    (*text && item < 0 ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(self->search,
                                                                                 "error");
    stk_chart_view_go_to_item(view_of(self), item);
}

static void zoom_action(GtkWidget *widget, const char *name, GVariant *steps)
{
    stk_chart_view_zoom_map(view_of(STK_MAP_CARD(widget)), g_variant_get_int32(steps));
}

/* Whether the grid is strained only after a loss in the period that the map opens on. */
static gboolean losses_matter(const StkRun *run, int t)
{
    StkLoading worst = {.lost = -1};

    for (int tie = 0; tie < run->problem->n_lines; tie++) {
        StkLoading loading = stk_run_worst_loading(run, tie, t);
        worst = loading.share > worst.share ? loading : worst;
    }
    return worst.lost >= 0 && worst.load >= STK_LOAD_FULL;
}

/* Takes `map`, which is NULL while it is awaited. */
static void show_map(StkMapCard *self, StkChart *map)
{
    stk_chart_card_set_chart(self->card, map);
    gtk_widget_set_visible(self->waiting, map == NULL);
    if (map != NULL)
        gtk_toggle_button_set_active(
            losses_matter(self->run, stk_map_default_period(map)) ? self->after_loss : self->intact,
            TRUE);
    follow_cursor(self);
}

static void lay_out(GTask *task, gpointer source, gpointer run, GCancellable *cancellable)
{
    if (!g_task_return_error_if_cancelled(task))
        g_task_return_pointer(task, stk_map_chart_new(run), (GDestroyNotify)stk_chart_free);
}

static void on_laid_out(GObject *source, GAsyncResult *result, gpointer self)
{
    StkChart *map = g_task_propagate_pointer(G_TASK(result), NULL);

    if (map != NULL) /* else it was cancelled, and the card may be gone */
        show_map(self, map);
}

static void stop_laying_out(StkMapCard *self)
{
    g_cancellable_cancel(self->laying_out);
    g_clear_object(&self->laying_out);
}

void stk_map_card_set_run(StkMapCard *self, const StkRun *run)
{
    const StkProblem *before = self->run != NULL ? self->run->problem : NULL;

    /* Another run of the same grid keeps the part of it that is on show. */
    if (before == NULL || before->n_buses != run->problem->n_buses ||
        stk_problem_n_ties(before) != stk_problem_n_ties(run->problem)) {
        stk_chart_view_go_to_item(view_of(self), -1);
        stk_chart_view_zoom_map(view_of(self), 0);
    }
    stop_laying_out(self);
    stk_set_run(&self->run, run);
    gtk_widget_set_visible(self->losses, stk_run_studies_losses(run));
    gtk_widget_set_visible(self->search, run->problem->n_buses >= FEWEST_BUSES_TO_SEARCH);
    gtk_widget_set_visible(self->bar, run->problem->n_periods > 1);
    if (run->problem->n_buses <= MOST_BUSES_AT_ONCE) {
        show_map(self, stk_map_chart_new(run));
        return;
    }
    show_map(self, NULL);
    self->laying_out = g_cancellable_new();

    g_autoptr(GTask) task = g_task_new(NULL, self->laying_out, on_laid_out, self);
    g_task_set_task_data(task, stk_run_ref(run), (GDestroyNotify)stk_run_unref);
    g_task_run_in_thread(task, lay_out);
}

void stk_map_card_show_limit(StkMapCard *self, const StkBindingLimit *limit)
{
    go_to_period(self, limit->worst_period);
    gtk_toggle_button_set_active(limit->lost >= 0 ? self->after_loss : self->intact, TRUE);
    if (map_of(self) != NULL)
        stk_chart_view_go_to_item(view_of(self), stk_map_item_of_tie(map_of(self), limit->tie));
}

void stk_map_card_set_state(StkMapCard *self, StkViewState *state)
{
    self->state = g_object_ref(state);
    stk_chart_view_set_state(view_of(self), state);
    stk_chart_card_fit_page(self->card, SLIDER_HEIGHT);
    g_signal_connect_object(state, "changed", G_CALLBACK(follow_cursor), self, G_CONNECT_SWAPPED);
}

static void dispose(GObject *object)
{
    StkMapCard *self = STK_MAP_CARD(object);

    stop_laying_out(self);
    if (self->state != NULL)
        g_signal_handlers_disconnect_by_data(self->state, self);
    g_clear_object(&self->state);
    stk_set_run(&self->run, NULL);
    G_OBJECT_CLASS(stk_map_card_parent_class)->dispose(object);
}

#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkMapCard, child)

static void stk_map_card_class_init(StkMapCardClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = dispose;
    g_type_ensure(STK_TYPE_CHART_CARD);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("map-card.ui"));
    BIND(card);
    BIND(waiting);
    BIND(tools);
    BIND(bar);
    BIND(losses);
    BIND(search);
    BIND(slider);
    BIND(earlier);
    BIND(later);
    BIND(intact);
    BIND(after_loss);
    BIND(period);
    gtk_widget_class_bind_template_callback(widget_class, on_slid);
    gtk_widget_class_bind_template_callback(widget_class, on_step);
    gtk_widget_class_bind_template_callback(widget_class, on_most_congested);
    gtk_widget_class_bind_template_callback(widget_class, on_losses_toggled);
    gtk_widget_class_bind_template_callback(widget_class, on_search);
    gtk_widget_class_install_action(widget_class, "map.zoom", "i", zoom_action);
}

static void stk_map_card_init(StkMapCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_chart_card_add_tool(self->card, self->tools);
    gtk_box_append(GTK_BOX(self->card), self->bar);
}
