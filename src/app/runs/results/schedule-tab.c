#include "app/runs/results/schedule-tab.h"

#include "app/runs/results/pinning.h"
#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/common.h"
#include "app/runs/widgets/figures.h"
#include "app/widgets/notice.h"
#include "model/shortfalls.h"
#include "report/report.h"

#include <glib/gi18n-lib.h>

#define PROBLEMS_LISTED 200
#define FIGURES_HEIGHT 88

struct _StkScheduleTab {
    AdwBin parent_instance;
    GtkScrolledWindow *scroller;
    GtkLabel *note;
    GtkWidget *problems_box, *no_schedule;
    GtkLabel *problems_title;
    GtkListBox *problems;
    StkFigures *figures;
    StkChartCard *gantt, *dispatch;

    StkNotice *shortfalls;
    StkController *controller;
    StkRun *run;
};

G_DEFINE_FINAL_TYPE(StkScheduleTab, stk_schedule_tab, ADW_TYPE_BIN)

static const StkFault *problem_at(StkScheduleTab *self, int index)
{
    const GPtrArray *problems = self->run->result->problems;

    return index < MIN((int)problems->len, PROBLEMS_LISTED) ? g_ptr_array_index(problems, index)
                                                            : NULL;
}

static int first_unit_of(const StkFault *fault)
{
    return fault->units->len > 0 ? g_array_index(fault->units, int, 0) : -1;
}

/* Goes to where the problem can be mended. */
static void go_to_inputs(StkScheduleTab *self, const StkFault *fault)
{
    StkShell *shell = stk_controller_get_shell(self->controller);
    int profile = stk_project_find_profile(stk_controller_get_project(self->controller),
                                           stk_run_profile_name(self->run));
    int unit = first_unit_of(fault);

    if (profile >= 0)
        stk_document_set_profile_index(stk_controller_get_document(self->controller), profile);
    if (unit < 0) {
        stk_shell_go_to_period(shell, MAX(fault->period, 0));
        return;
    }
    const StkGenerator *generator = &self->run->problem->units[unit];
    if (fault->period >= 0 && generator->forced[fault->period] != STK_FORCED_FREE)
        stk_shell_go_to_availability(shell, generator->name, fault->period);
    else
        stk_shell_go_to_unit(shell, generator->name);
}

static void inputs_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkScheduleTab *self = STK_SCHEDULE_TAB(widget);

    go_to_inputs(self, problem_at(self, g_variant_get_int32(parameter)));
}

static void unpin_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkScheduleTab *self = STK_SCHEDULE_TAB(widget);
    g_autoptr(StkRun) run = stk_run_ref(self->run);

    /* The button is about to go, and the page would scroll to whatever got its focus. */
    gtk_root_set_focus(gtk_widget_get_root(widget), NULL);
    stk_controller_unpin_problem(self->controller, run,
                                 problem_at(self, g_variant_get_int32(parameter)));
}

static void scroll_to_gantt(StkScheduleTab *self)
{
    GtkAdjustment *position = gtk_scrolled_window_get_vadjustment(self->scroller);
    graphene_rect_t card;

    if (!gtk_widget_compute_bounds(GTK_WIDGET(self->gantt), GTK_WIDGET(self->scroller), &card))
        return;
    double hidden = card.origin.y + card.size.height - gtk_adjustment_get_page_size(position);
    if (hidden > 0)
        gtk_adjustment_set_value(position,
                                 gtk_adjustment_get_value(position) + MIN(hidden, card.origin.y));
}

static void on_problem_activated(StkScheduleTab *self, GtkListBoxRow *row)
{
    const StkFault *fault = problem_at(self, gtk_list_box_row_get_index(row));
    StkChartView *gantt = stk_chart_card_get_view(self->gantt);

    if (fault == NULL)
        return;
    if (self->run->result->schedule == NULL) {
        go_to_inputs(self, fault);
        return;
    }
    stk_view_state_go_to(stk_chart_view_get_state(gantt), fault->period, first_unit_of(fault));
    gtk_widget_grab_focus(GTK_WIDGET(gantt));
    scroll_to_gantt(self);
}

/* Offered for as long as the project has such a pin. */
static void offer_unpinning(StkScheduleTab *self, const StkProfile *profile)
{
    for (int index = 0; problem_at(self, index) != NULL; index++) {
        GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->problems, index);
        GtkButton *button = g_object_get_data(G_OBJECT(row), "unpin");
        int n_pins = 0;
        for (guint i = 0; profile != NULL && i < profile->availability->len; i++)
            n_pins += stk_pin_bears_on(profile->availability->pdata[i], self->run,
                                       problem_at(self, index));
        gtk_button_set_label(button, ngettext("Remove Pin", "Remove Pins", n_pins));
        gtk_widget_set_visible(GTK_WIDGET(button), n_pins > 0);
    }
}

static GtkWidget *new_problem_row(const StkFault *fault, int index)
{
    g_autofree char *title = stk_fault_sentence(fault);
    GtkWidget *row = adw_action_row_new();
    GtkWidget *edit = gtk_button_new_from_icon_name("document-edit-symbolic");
    GtkWidget *unpin = g_object_new(GTK_TYPE_BUTTON, "valign", GTK_ALIGN_CENTER, "tooltip-text",
                                    _("Remove the pins on these units and run again"), NULL);

    adw_preferences_row_set_use_markup(ADW_PREFERENCES_ROW(row), FALSE);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), title);
    gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(row), TRUE);
    gtk_widget_set_valign(edit, GTK_ALIGN_CENTER);
    gtk_widget_add_css_class(edit, "flat");
    gtk_widget_set_tooltip_text(edit, _("Go to the Inputs"));
    stk_name_for_screen_readers(edit, _("Go to the Inputs"));
    gtk_actionable_set_action_target(GTK_ACTIONABLE(edit), "i", index);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(edit), "schedule.go-to-inputs");
    gtk_actionable_set_action_target(GTK_ACTIONABLE(unpin), "i", index);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(unpin), "schedule.unpin");
    g_object_set_data(G_OBJECT(row), "unpin", unpin);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), unpin);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), edit);
    return row;
}

static void show_problems(StkScheduleTab *self)
{
    guint count = self->run->result->problems->len;
    g_autofree char *title =
        count > PROBLEMS_LISTED
            ? g_strdup_printf(_("Why there is no valid schedule: the first %d of %u problems"),
                              PROBLEMS_LISTED, count)
            : g_strdup_printf(ngettext("Why there is no valid schedule: %u problem",
                                       "Why there is no valid schedule: %u problems", count),
                              count);

    stk_list_box_clear(self->problems);
    for (int i = 0; problem_at(self, i) != NULL; i++)
        gtk_list_box_append(self->problems, new_problem_row(problem_at(self, i), i));
    gtk_label_set_text(self->problems_title, title);
    gtk_widget_set_visible(self->problems_box, count > 0);
}

static void show_shortfalls(StkScheduleTab *self)
{
    const StkRun *run = self->run;
    g_autoptr(GPtrArray) shortfalls =
        run->verdict != NULL
            ? stk_list_shortfalls(run->problem, run->result->schedule, run->verdict)
            : NULL;
    g_autoptr(GString) text = g_string_new(NULL);

    for (guint i = 0; shortfalls != NULL && i < shortfalls->len; i++)
        g_string_append_printf(text, "%s%s", i > 0 ? "\n" : "",
                               ((const StkShortfall *)shortfalls->pdata[i])->message);
    stk_notice_set_text(self->shortfalls, text->len > 0 ? text->str : NULL);
}

static void show_run(StkScheduleTab *self)
{
    gboolean has_schedule = self->run->result->schedule != NULL;

    show_shortfalls(self);
    show_problems(self);
    stk_figures_set_run(self->figures, self->run);
    gtk_widget_set_visible(GTK_WIDGET(self->figures), has_schedule);
    gtk_widget_set_visible(self->no_schedule,
                           self->run->result->outcome == STK_OUTCOME_NO_SOLUTION);
    stk_chart_card_offer_chart(self->gantt, stk_gantt_chart_new(self->run));
    stk_chart_card_offer_chart(self->dispatch, stk_dispatch_chart_new(self->run));
}

static void show_pins(StkScheduleTab *self)
{
    StkChartView *view = stk_chart_card_get_view(self->gantt);
    const StkProfile *profile = stk_controller_get_profile_of(self->controller, self->run);

    offer_unpinning(self, profile);
    if (stk_chart_view_get_chart(view) == NULL)
        return;
    if (profile == NULL)
        profile = self->run->problem->input->profile;
    stk_gantt_chart_set_pins(stk_chart_view_get_chart(view), profile->availability);
    gtk_widget_queue_resize(GTK_WIDGET(view));
}

static void refresh(StkScheduleTab *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);

    if (shown == NULL)
        return;
    if (stk_set_run(&self->run, shown->run))
        show_run(self);
    stk_show_text(self->note, shown->note);
    show_pins(self);
}

static void finalize(GObject *object)
{
    StkScheduleTab *self = STK_SCHEDULE_TAB(object);

    g_clear_object(&self->controller);
    stk_set_run(&self->run, NULL);
    G_OBJECT_CLASS(stk_schedule_tab_parent_class)->finalize(object);
}

static void stk_schedule_tab_class_init(StkScheduleTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_CHART_CARD);
    g_type_ensure(STK_TYPE_FIGURES);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("schedule-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, scroller);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, note);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, problems_box);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, problems_title);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, problems);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, no_schedule);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, figures);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, gantt);
    gtk_widget_class_bind_template_child(widget_class, StkScheduleTab, dispatch);
    gtk_widget_class_bind_template_callback(widget_class, on_problem_activated);
    gtk_widget_class_install_action(widget_class, "schedule.go-to-inputs", "i", inputs_action);
    gtk_widget_class_install_action(widget_class, "schedule.unpin", "i", unpin_action);
}

static void stk_schedule_tab_init(StkScheduleTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->shortfalls = stk_notice_new(TRUE);
    gtk_widget_add_css_class(GTK_WIDGET(self->shortfalls), "flush");
    gtk_box_prepend(GTK_BOX(gtk_widget_get_parent(GTK_WIDGET(self->note))),
                    GTK_WIDGET(self->shortfalls));
    stk_chart_card_fit_page(self->gantt, FIGURES_HEIGHT);
}

void stk_schedule_tab_attach(StkScheduleTab *self, StkController *controller, StkViewState *state)
{
    self->controller = g_object_ref(controller);
    stk_chart_view_set_state(stk_chart_card_get_view(self->gantt), state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->dispatch), state);
    stk_chart_card_add_row_tools(self->gantt);
    g_signal_connect_object(stk_controller_get_document(controller), "replaced",
                            G_CALLBACK(stk_view_state_show_all_rows), state, G_CONNECT_SWAPPED);
    stk_pinning_install(stk_chart_card_get_view(self->gantt), controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
