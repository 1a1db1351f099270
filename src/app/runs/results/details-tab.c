#include "app/runs/results/details-tab.h"

#include "app/runs/widgets/common.h"
#include "app/runs/widgets/convergence-card.h"
#include "model/text.h"
#include "solver/saving.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkDetailsTab {
    AdwBin parent_instance;
    StkConvergenceCard *convergence;
    GtkListBox *outcome, *options;
    GtkWidget *saving_list, *calculate;
    GtkLabel *saving;

    StkController *controller;
    StkRun *run;
    GCancellable *calculating;
};

G_DEFINE_FINAL_TYPE(StkDetailsTab, stk_details_tab, ADW_TYPE_BIN)

/* Takes `value`. */
static void add_fact(GtkListBox *list, const char *title, char *value)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", value, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, "xalign", 1.0, "justify",
                                    GTK_JUSTIFY_RIGHT, "hexpand", TRUE, NULL);

    gtk_box_append(GTK_BOX(box), stk_label_new(title, "card-hint"));
    gtk_box_append(GTK_BOX(box), label);
    gtk_list_box_append(
        list, g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "activatable", FALSE, NULL));
    g_free(value);
}

static char *describe_verdict(const StkRun *run)
{
    if (run->verdict == NULL)
        return g_strdup(_("No schedule to check"));

    guint broken = run->verdict->faults->len;
    if (broken == 0)
        return g_strdup(_("Every rule is kept"));
    return g_strdup_printf(ngettext("%u rule is broken", "%u rules are broken", broken), broken);
}

static void show_outcome(StkDetailsTab *self)
{
    const StkResult *result = self->run->result;
    const char *currency = stk_run_currency(self->run);

    stk_list_box_clear(self->outcome);
    add_fact(self->outcome, _("Checker"), describe_verdict(self->run));
    add_fact(self->outcome, self->run->problem->for_profit ? _("Profit") : _("Cost"),
             stk_format_money(result->value, 2, currency));
    if (stk_run_looks_ahead(self->run))
        add_fact(self->outcome, _("Look-ahead"), stk_run_describe_look_ahead(self->run));
    add_fact(self->outcome, _("Proved bound"), stk_format_money(result->bound, 2, currency));
    add_fact(self->outcome, _("Proved gap"),
             stk_format_percent(stk_relative_gap(result->value, result->bound)));
    add_fact(self->outcome, _("Time taken"), stk_format_seconds(result->seconds));
    if (!isnan(result->work.iterations)) {
        add_fact(self->outcome, _("Iterations"), stk_format_number(result->work.iterations, 0));
        add_fact(self->outcome, _("Best at iteration"),
                 stk_format_number(result->work.best_iteration, 0));
        add_fact(self->outcome, _("Evaluations"), stk_format_number(result->work.evaluations, 0));
    }
    add_fact(self->outcome, _("Ended"),
             g_strdup(_(stk_stop_reason_choices[result->stop_reason].label)));
}

static void show_options(StkDetailsTab *self)
{
    stk_list_box_clear(self->options);
    for (StkRunOption option = 0; option < STK_N_RUN_OPTIONS; option++)
        add_fact(self->options, stk_option_title(option), stk_option_format(option, self->run));
}

static void find_saving(GTask *task, gpointer source, gpointer run, GCancellable *cancellable)
{
    double saving = stk_run_saving_over_priority_list(run, cancellable);

    g_task_return_pointer(task, g_memdup2(&saving, sizeof saving), g_free);
}

static char *describe_saving(const StkRun *run, double saving)
{
    if (isnan(saving))
        return g_strdup(_("The priority list finds no schedule"));

    double theirs = run->result->value + (run->problem->for_profit ? -saving : saving);
    g_autofree char *amount = stk_format_money(saving, 0, stk_run_currency(run));
    g_autofree char *share = stk_format_percent(theirs != 0 ? saving / fabs(theirs) : NAN);
    return g_strdup_printf("%s (%s)", amount, share);
}

static void on_saving_found(GObject *source, GAsyncResult *result, gpointer user_data)
{
    g_autofree double *saving = g_task_propagate_pointer(G_TASK(result), NULL);

    if (saving == NULL) /* cancelled, so the tab may be gone */
        return;
    StkDetailsTab *self = user_data;
    g_autofree char *text = describe_saving(self->run, *saving);
    stk_show_text(self->saving, text);
}

static void stop_calculating(StkDetailsTab *self)
{
    g_cancellable_cancel(self->calculating);
    g_clear_object(&self->calculating);
}

static void on_calculate(StkDetailsTab *self)
{
    stop_calculating(self);
    self->calculating = g_cancellable_new();
    gtk_widget_hide(self->calculate);
    stk_show_text(self->saving, _("Calculating…"));

    g_autoptr(GTask) task = g_task_new(NULL, self->calculating, on_saving_found, self);
    g_task_set_task_data(task, stk_run_ref(self->run), (GDestroyNotify)stk_run_unref);
    g_task_run_in_thread(task, find_saving);
}

static void refresh(StkDetailsTab *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);

    if (shown == NULL || !stk_set_run(&self->run, shown->run))
        return;
    stop_calculating(self);
    stk_show_text(self->saving, NULL);
    gtk_widget_show(self->calculate);
    gtk_widget_set_visible(self->saving_list, stk_run_is_valid(self->run));
    show_outcome(self);
    show_options(self);

    g_autoptr(GPtrArray) only = g_ptr_array_new();
    g_ptr_array_add(only, self->run);
    stk_convergence_card_set_runs(self->convergence, only);
}

static void dispose(GObject *object)
{
    StkDetailsTab *self = STK_DETAILS_TAB(object);

    stop_calculating(self);
    g_clear_object(&self->controller);
    stk_set_run(&self->run, NULL);
    G_OBJECT_CLASS(stk_details_tab_parent_class)->dispose(object);
}

static void stk_details_tab_class_init(StkDetailsTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = dispose;
    g_type_ensure(STK_TYPE_CONVERGENCE_CARD);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("details-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkDetailsTab, convergence);
    gtk_widget_class_bind_template_child(widget_class, StkDetailsTab, outcome);
    gtk_widget_class_bind_template_child(widget_class, StkDetailsTab, options);
    gtk_widget_class_bind_template_child(widget_class, StkDetailsTab, saving_list);
    gtk_widget_class_bind_template_child(widget_class, StkDetailsTab, calculate);
    gtk_widget_class_bind_template_child(widget_class, StkDetailsTab, saving);
    gtk_widget_class_bind_template_callback(widget_class, on_calculate);
}

static void stk_details_tab_init(StkDetailsTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void stk_details_tab_attach(StkDetailsTab *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
