#include "app/runs/widgets/convergence-card.h"

#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/common.h"

#include <glib/gi18n-lib.h>

#define MOST_HEIGHT 300

struct _StkConvergenceCard {
    AdwBin parent_instance;
    StkChartCard *card;
    GtkWidget *axes;
    GtkToggleButton *by_iterations;

    GPtrArray *runs;
};

G_DEFINE_FINAL_TYPE(StkConvergenceCard, stk_convergence_card, ADW_TYPE_BIN)

static void refresh(StkConvergenceCard *self)
{
    const StkSettings *settings = NULL;
    gboolean counts = FALSE;

    for (guint i = 0; i < self->runs->len; i++) {
        const StkRun *run = g_ptr_array_index(self->runs, i);
        settings = run->problem->input->settings;
        counts |= run->result->work.iterations > 0;
    }
    gboolean by_iterations = counts && gtk_toggle_button_get_active(self->by_iterations);

    gtk_widget_set_visible(self->axes, counts);
    stk_chart_card_offer_chart(
        self->card,
        settings != NULL ? stk_overlay_chart_new(self->runs, settings, by_iterations) : NULL);
    gtk_widget_set_visible(GTK_WIDGET(self), gtk_widget_get_visible(GTK_WIDGET(self->card)));
}

static void finalize(GObject *object)
{
    g_ptr_array_unref(STK_CONVERGENCE_CARD(object)->runs);
    G_OBJECT_CLASS(stk_convergence_card_parent_class)->finalize(object);
}

static void stk_convergence_card_class_init(StkConvergenceCardClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
}

static GtkToggleButton *add_axis(StkConvergenceCard *self, const char *label, const char *tooltip,
                                 GtkToggleButton *group)
{
    GtkToggleButton *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", label, "tooltip-text",
                                           tooltip, "group", group, "active", group == NULL, NULL);

    gtk_widget_add_css_class(GTK_WIDGET(button), "flat");
    gtk_box_append(GTK_BOX(self->axes), GTK_WIDGET(button));
    return button;
}

static void stk_convergence_card_init(StkConvergenceCard *self)
{
    self->runs = g_ptr_array_new_with_free_func((GDestroyNotify)stk_run_unref);
    self->card = g_object_new(STK_TYPE_CHART_CARD, "most-height", MOST_HEIGHT, NULL);
    self->axes = g_object_new(GTK_TYPE_BOX, "spacing", 2, "valign", GTK_ALIGN_CENTER, NULL);

    GtkToggleButton *by_time = add_axis(self, _("Time"), _("Draw against time"), NULL);
    self->by_iterations = add_axis(self, _("Iterations"), _("Draw against iterations"), by_time);
    g_signal_connect_object(self->by_iterations, "toggled", G_CALLBACK(refresh), self,
                            G_CONNECT_SWAPPED);
    stk_chart_card_add_tool(self->card, self->axes);
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->card));
}

void stk_convergence_card_set_runs(StkConvergenceCard *self, GPtrArray *runs)
{
    g_ptr_array_set_size(self->runs, 0);
    for (guint i = 0; i < runs->len; i++)
        g_ptr_array_add(self->runs, stk_run_ref(g_ptr_array_index(runs, i)));
    refresh(self);
}
