#include "app/runs/widgets/activity.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/chart-view.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define PATIENCE_SECONDS 0.6 /* a quicker run would only make the page jump */
#define STRIP_HEIGHT 150
#define ALONE_HEIGHT 340
#define WAITING_SHOWN 3

struct _StkActivity {
    AdwBin parent_instance;
    GtkRevealer *revealer;
    GtkLabel *title, *elapsed, *value_title, *value, *bound, *gap;
    GtkWidget *stop;
    GtkBox *waiting;
    StkChartView *plot;

    StkController *controller;
    gboolean alone;
};

G_DEFINE_FINAL_TYPE(StkActivity, stk_activity, ADW_TYPE_BIN)

static StkProgress latest_progress(const StkRunJob *job)
{
    if (job->points->len == 0)
        return (StkProgress){0, NAN, NAN};
    return g_array_index(job->points, StkProgress, job->points->len - 1);
}

char *stk_run_job_describe_study(const StkRunJob *job)
{
    const StkStudyKind *kind = stk_study_kind_find(job->study->kind, NULL);

    if (job->stopping)
        return g_strdup(_("Stopping…"));
    return kind != NULL && job->progress.total > 0
               ? stk_study_describe_progress(kind, &job->progress)
               : g_strdup(_("Solving…"));
}

char *stk_run_job_describe_progress(const StkRunJob *job)
{
    StkProgress now = latest_progress(job);
    double gap = stk_relative_gap(now.value, now.bound);

    if (job->stopping)
        return g_strdup(_("Stopping…"));
    if (job->progress.total > 0 && !job->progress.is_opening)
        return g_strdup_printf(_("%u of %u"), (guint)job->progress.done,
                               (guint)job->progress.total);
    if (!isfinite(gap))
        return g_strdup(_("Solving…"));

    g_autofree char *percent = stk_format_percent(gap);
    return g_strdup_printf(_("Gap %s"), percent);
}

static void show_figure(GtkLabel *label, StkHeadline figure, double value, const StkRunJob *job)
{
    g_autofree char *text = stk_figure_format(figure, value, job->input->settings->currency);

    gtk_label_set_text(label, text);
}

/* The search knows only the whole horizon, whereas the finished run shows the week. */
static const char *value_title(const StkCase *input)
{
    gboolean for_profit = input->settings->objective == STK_OBJECTIVE_PROFIT;

    if (input->profile->settings->look_ahead_hours > 0)
        return for_profit ? _("Profit with look-ahead") : _("Cost with look-ahead");
    return for_profit ? _("Profit") : _("Cost");
}

static void show_solve(StkActivity *self, const StkRunJob *job)
{
    const StkSettings *settings = job->input->settings;
    StkProgress now = latest_progress(job);
    StkTrace trace = {job->name, (gpointer)job->points->data, (int)job->points->len};

    gtk_label_set_text(self->value_title, value_title(job->input));
    show_figure(self->value, STK_FIGURE_COST, now.value, job);
    show_figure(self->bound, STK_FIGURE_COST, now.bound, job);
    show_figure(self->gap, STK_FIGURE_GAP, stk_relative_gap(now.value, now.bound), job);
    stk_chart_view_set_chart(
        self->plot, stk_convergence_chart_new(&trace, 1, settings->objective, settings->currency));
}

static void show_progress(StkActivity *self)
{
    const StkRunJob *job = stk_run_queue_get(stk_controller_get_queue(self->controller), 0);

    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    if (job == NULL || self->alone || job->seconds >= PATIENCE_SECONDS)
        gtk_revealer_set_reveal_child(self->revealer, job != NULL);
    if (job == NULL)
        return;

    int seconds = (int)job->seconds;
    g_autofree char *elapsed = g_strdup_printf("%d:%02d", seconds / 60, seconds % 60);
    gtk_label_set_text(self->title, job->name);
    gtk_label_set_text(self->elapsed, elapsed);
    gtk_widget_set_sensitive(self->stop, !job->stopping);
    show_solve(self, job);
}

static void stop_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_run_queue_stop(stk_controller_get_queue(STK_ACTIVITY(widget)->controller),
                       g_variant_get_int32(parameter));
}

static GtkWidget *new_waiting_row(const StkRunJob *job, int index)
{
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    g_autofree char *text = g_strdup_printf(_("Next: %s"), job->name);
    GtkWidget *label = stk_label_new(text, "figure-detail");
    GtkWidget *remove = gtk_button_new_from_icon_name("window-close-symbolic");

    gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
    gtk_label_set_max_width_chars(GTK_LABEL(label), 1);
    gtk_widget_set_hexpand(label, TRUE);
    gtk_widget_add_css_class(remove, "flat");
    gtk_widget_add_css_class(remove, "small-button");
    gtk_widget_set_tooltip_text(remove, _("Remove from Queue"));
    stk_name_for_screen_readers(remove, _("Remove from Queue"));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(remove), "i", index);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(remove), "activity.stop");
    gtk_box_append(GTK_BOX(row), label);
    gtk_box_append(GTK_BOX(row), remove);
    return row;
}

static void refresh(StkActivity *self)
{
    StkRunQueue *queue = stk_controller_get_queue(self->controller);
    int n_waiting = stk_run_queue_count(queue) - 1, unlisted = n_waiting - WAITING_SHOWN;
    GtkWidget *child;

    while ((child = gtk_widget_get_first_child(GTK_WIDGET(self->waiting))) != NULL)
        gtk_box_remove(self->waiting, child);
    for (int i = 1; i <= MIN(n_waiting, WAITING_SHOWN); i++)
        gtk_box_append(self->waiting, new_waiting_row(stk_run_queue_get(queue, i), i));
    if (unlisted > 0) {
        g_autofree char *text = g_strdup_printf(
            ngettext("%d more is waiting", "%d more are waiting", unlisted), unlisted);
        gtk_box_append(self->waiting, stk_label_new(text, "figure-detail"));
    }
    show_progress(self);
}

/* Coming back to the page must not show a job that has ended in the meantime. */
static void unmap(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(stk_activity_parent_class)->unmap(widget);
    gtk_revealer_set_reveal_child(STK_ACTIVITY(widget)->revealer, FALSE);
}

static void finalize(GObject *object)
{
    g_clear_object(&STK_ACTIVITY(object)->controller);
    G_OBJECT_CLASS(stk_activity_parent_class)->finalize(object);
}

static void stk_activity_class_init(StkActivityClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    widget_class->unmap = unmap;
    g_type_ensure(STK_TYPE_CHART_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("activity.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkActivity, revealer);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, title);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, elapsed);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, value_title);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, value);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, bound);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, gap);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, stop);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, waiting);
    gtk_widget_class_bind_template_child(widget_class, StkActivity, plot);
    gtk_widget_class_install_action(widget_class, "activity.stop", "i", stop_action);
}

static void stk_activity_init(StkActivity *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_chart_view_set_heights(self->plot, STRIP_HEIGHT, STRIP_HEIGHT);
}

void stk_activity_attach(StkActivity *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    g_signal_connect_object(stk_controller_get_queue(controller), "progress",
                            G_CALLBACK(show_progress), self, G_CONNECT_SWAPPED);
}

void stk_activity_set_alone(StkActivity *self, gboolean alone)
{
    int height = alone ? ALONE_HEIGHT : STRIP_HEIGHT;

    if (self->alone == alone)
        return;
    self->alone = alone;
    stk_chart_view_set_heights(self->plot, height, height);
    show_progress(self);
}
