#include "app/runs/actions.h"

#include "app/runs/compare/compare-page.h"
#include "app/runs/dialogs/initial-state-dialog.h"
#include "app/runs/dialogs/options-dialog.h"
#include "app/runs/dialogs/replan-dialog.h"
#include "app/runs/export/export-dialog.h"
#include "app/runs/export/export.h"
#include "app/runs/results/runs-page.h"
#include "app/runs/studies/studies-page.h"
#include "app/runs/studies/study-dialog.h"
#include "app/runs/widgets/activity.h"
#include "app/runs/widgets/common.h"
#include "app/widgets/chart-view.h"
#include "runs-resources.h"

#include <glib/gi18n-lib.h>

struct _StkRunActions {
    GObject parent_instance;
    StkController *controller;
    GSimpleActionGroup *actions;
    GtkWidget *runs_page, *compare_page, *studies_page, *run_button, *export_button;
    GtkWidget *working, *run_split; /* inside `run_button` */
    GtkLabel *progress;
};

G_DEFINE_FINAL_TYPE(StkRunActions, stk_run_actions, G_TYPE_OBJECT)

static StkShell *shell_of(StkRunActions *self)
{
    return stk_controller_get_shell(self->controller);
}

static const StkRun *shown_run(StkRunActions *self)
{
    return stk_controller_get_shown(self->controller)->run;
}

static void run(StkRunActions *self)
{
    if (!stk_ask_for_initial_state(shell_of(self), "runs.run"))
        stk_controller_run(self->controller, NULL);
}

static void choose_options(StkRunActions *self)
{
    if (!stk_ask_for_initial_state(shell_of(self), "runs.run-options"))
        stk_options_dialog_present(self->controller);
}

static void compare_objectives(StkRunActions *self)
{
    if (!stk_ask_for_initial_state(shell_of(self), "runs.compare"))
        stk_controller_run_both_objectives(self->controller);
}

static void new_study(StkRunActions *self, GVariant *key)
{
    const StkStudyKind *kind = stk_study_kind_find(g_variant_get_string(key, NULL), NULL);
    g_autofree char *action = g_action_print_detailed_name("runs.new-study", key);

    if (kind != NULL && !stk_ask_for_initial_state(shell_of(self), action))
        stk_study_dialog_present(self->controller, kind, NULL);
}

/* The one that the header bar shows and stops. Stopping a run leaves a study going. */
static StkRunQueue *front_queue(StkRunActions *self)
{
    StkRunQueue *runs = stk_controller_get_queue(self->controller);

    return stk_run_queue_count(runs) > 0 ? runs : stk_controller_get_study_queue(self->controller);
}

static void stop(StkRunActions *self)
{
    stk_run_queue_stop_all(front_queue(self));
}

static void show_progress_page(StkRunActions *self)
{
    const StkRunJob *job = stk_run_queue_get(front_queue(self), 0);

    if (job->purpose == STK_JOB_STUDY) {
        stk_controller_set_shown_study(self->controller, job->study);
        stk_shell_show_page(shell_of(self), STK_PAGE_STUDIES);
    } else {
        stk_shell_show_page(shell_of(self),
                            job->purpose == STK_JOB_SOLVE ? STK_PAGE_RUNS : STK_PAGE_COMPARE);
    }
}

/* The report orders its units as the page that it is asked for from. */
static void present_export(StkRunActions *self, gboolean for_printing)
{
    StkViewState *state = gtk_widget_get_mapped(self->compare_page)
                              ? stk_compare_page_get_state(STK_COMPARE_PAGE(self->compare_page))
                              : stk_runs_page_get_state(STK_RUNS_PAGE(self->runs_page));

    stk_export_dialog_present(self->controller, state, for_printing);
}

static void export_pdf(StkRunActions *self)
{
    present_export(self, FALSE);
}

static void print(StkRunActions *self)
{
    present_export(self, TRUE);
}

static void export_results(StkRunActions *self)
{
    stk_export_results(self->controller, stk_controller_get_shown(self->controller));
}

static void run_again(StkRunActions *self)
{
    stk_controller_run_again(self->controller, shown_run(self));
}

static void rename_run(StkRunActions *self)
{
    stk_runs_page_rename(STK_RUNS_PAGE(self->runs_page));
}

static void delete_run(StkRunActions *self)
{
    stk_controller_delete_run(self->controller, shown_run(self));
}

static void remove_failed_runs(StkRunActions *self)
{
    stk_controller_remove_failed_runs(self->controller);
}

static void export_orders(StkRunActions *self)
{
    stk_export_orders(self->controller, stk_controller_get_shown(self->controller));
}

static void clear_pins(StkRunActions *self)
{
    stk_controller_clear_pins(self->controller, shown_run(self));
}

static void plan_next_week(StkRunActions *self)
{
    stk_controller_plan_next(self->controller, shown_run(self));
}

static void replan(StkRunActions *self)
{
    StkViewState *state = stk_runs_page_get_state(STK_RUNS_PAGE(self->runs_page));

    stk_replan_dialog_present(self->controller, shown_run(self), stk_view_state_get_cursor(state),
                              stk_view_state_get_unit(state));
}

static void print_changes(StkRunActions *self)
{
    stk_export_print(self->controller,
                     stk_report_request_new(stk_controller_get_document(self->controller),
                                            stk_controller_get_shown(self->controller), NULL,
                                            stk_paper_default(), STK_SECTION_CHANGES));
}

/* A what-if is set against the run without pins, and any other against its neighbour in time. */
static void compare_shown(StkRunActions *self)
{
    const StkRun *shown = shown_run(self);
    int index = stk_controller_index_of(self->controller, shown);
    const StkKeptRun *other = NULL;

    if (stk_pins_count(shown->problem->input->profile) > 0)
        other = stk_pins_find_baseline(stk_controller_get_project(self->controller), shown);
    if (other == NULL)
        other = stk_controller_get_kept(self->controller, index > 0 ? index - 1 : 1);
    stk_controller_set_compared(self->controller, other->run, shown);
    stk_shell_show_page(shell_of(self), STK_PAGE_COMPARE);
    stk_compare_page_show_pair(STK_COMPARE_PAGE(self->compare_page));
}

/* That of the chart with the focus, on any page; else that of the page, or NULL. */
static StkViewState *state_to_zoom(StkRunActions *self)
{
    GtkWidget *focus = gtk_root_get_focus(GTK_ROOT(stk_shell_get_host(shell_of(self))));

    if (STK_IS_CHART_VIEW(focus) && gtk_widget_get_mapped(focus))
        return stk_chart_view_get_state(STK_CHART_VIEW(focus));
    if (gtk_widget_get_mapped(self->runs_page))
        return stk_runs_page_get_state(STK_RUNS_PAGE(self->runs_page));
    if (gtk_widget_get_mapped(self->compare_page))
        return stk_compare_page_get_state(STK_COMPARE_PAGE(self->compare_page));
    return NULL;
}

static void zoom(StkRunActions *self, void (*change)(StkViewState *state))
{
    StkViewState *state = state_to_zoom(self);

    if (state != NULL)
        change(state);
}

static void zoom_in(StkRunActions *self)
{
    zoom(self, stk_view_state_zoom_in);
}

static void zoom_out(StkRunActions *self)
{
    zoom(self, stk_view_state_zoom_out);
}

static void zoom_reset(StkRunActions *self)
{
    zoom(self, stk_view_state_show_all);
}

static gboolean has_units(StkRunActions *self)
{
    return stk_controller_get_project(self->controller)->fleet->units->len > 0;
}

static gboolean has_run(StkRunActions *self)
{
    return stk_controller_get_shown(self->controller) != NULL;
}

static gboolean has_failed_runs(StkRunActions *self)
{
    return stk_controller_get_project(self->controller)->failed_runs != NULL;
}

static gboolean has_two_runs(StkRunActions *self)
{
    return stk_controller_get_compared(self->controller, 0) != NULL;
}

static gboolean has_valid_run(StkRunActions *self)
{
    return has_run(self) && stk_run_is_valid(shown_run(self));
}

static gboolean has_pins(StkRunActions *self)
{
    const StkProfile *profile =
        has_run(self) ? stk_controller_get_profile_of(self->controller, shown_run(self)) : NULL;

    return profile != NULL && stk_pins_count(profile) > 0;
}

static const struct {
    const char *name;
    void (*activate)(StkRunActions *self);
    gboolean (*is_possible)(StkRunActions *self);
} commands[] = {
    {"run", run, has_units},
    {"run-options", choose_options, has_units},
    {"compare", compare_objectives, has_units},
    {"stop", stop, stk_run_actions_get_busy},
    {"show-progress", show_progress_page, stk_run_actions_get_busy},
    {"export-pdf", export_pdf, has_run},
    {"print", print, has_run},
    {"export-results", export_results, has_run},
    {"export-orders", export_orders, has_valid_run},
    {"remove-failed", remove_failed_runs, has_failed_runs},
    {"run-again", run_again, has_run},
    {"rename", rename_run, has_run},
    {"delete", delete_run, has_run},
    {"compare-shown", compare_shown, has_two_runs},
    {"clear-pins", clear_pins, has_pins},
    {"plan-next-week", plan_next_week, has_valid_run},
    {"replan", replan, has_valid_run},
    {"print-changes", print_changes, has_valid_run},
    {"zoom-in", zoom_in, has_units},
    {"zoom-out", zoom_out, has_units},
    {"zoom-reset", zoom_reset, has_units},
};

static void show_progress(StkRunActions *self)
{
    const StkRunJob *job = stk_run_queue_get(front_queue(self), 0);

    gtk_widget_set_visible(self->working, job != NULL);
    if (job != NULL) {
        g_autofree char *text = stk_run_job_describe_progress(job);
        gtk_label_set_text(self->progress, text);
    }
}

static void describe_run_button(StkRunActions *self)
{
    const StkProfile *profile =
        stk_document_get_profile(stk_controller_get_document(self->controller));
    const StkMethod *method =
        stk_method_find(stk_controller_get_options(self->controller)->method, NULL);
    g_autofree char *text = g_strdup_printf(
        stk_controller_get_project(self->controller)->settings->objective == STK_OBJECTIVE_PROFIT
            ? _("Solve “%s” for most profit with %s")
            : _("Solve “%s” for least cost with %s"),
        stk_profile_title(profile), method->name);

    gtk_widget_set_tooltip_text(self->run_split, text);
}

static void refresh(StkRunActions *self)
{
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++) {
        GAction *action = g_action_map_lookup_action(G_ACTION_MAP(self->actions), commands[i].name);
        g_simple_action_set_enabled(G_SIMPLE_ACTION(action), commands[i].is_possible(self));
    }
    g_simple_action_set_enabled(
        G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), "new-study")),
        has_units(self));
    gtk_widget_set_sensitive(self->export_button, has_run(self));
    describe_run_button(self);
    show_progress(self);
}

static void install_actions(StkRunActions *self)
{
    g_autoptr(GSimpleAction) study = g_simple_action_new("new-study", G_VARIANT_TYPE_STRING);

    self->actions = g_simple_action_group_new();
    g_signal_connect_object(study, "activate", G_CALLBACK(new_study), self, G_CONNECT_SWAPPED);
    g_action_map_add_action(G_ACTION_MAP(self->actions), G_ACTION(study));
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_autoptr(GSimpleAction) action = g_simple_action_new(commands[i].name, NULL);
        g_signal_connect_object(action, "activate", G_CALLBACK(commands[i].activate), self,
                                G_CONNECT_SWAPPED);
        g_action_map_add_action(G_ACTION_MAP(self->actions), G_ACTION(action));
    }
    gtk_widget_insert_action_group(GTK_WIDGET(stk_shell_get_host(shell_of(self))), "runs",
                                   G_ACTION_GROUP(self->actions));
}

static void build_header_widgets(StkRunActions *self)
{
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(STK_RUNS_RESOURCE("header.ui"));
    g_autoptr(GMenuModel) studies = stk_new_study_menu();

    g_menu_append_section(G_MENU(gtk_builder_get_object(builder, "run_menu")), _("Studies"),
                          studies);
    self->run_button = g_object_ref(GTK_WIDGET(gtk_builder_get_object(builder, "run_button")));
    self->export_button =
        g_object_ref(GTK_WIDGET(gtk_builder_get_object(builder, "export_button")));
    self->working = GTK_WIDGET(gtk_builder_get_object(builder, "working"));
    self->run_split = GTK_WIDGET(gtk_builder_get_object(builder, "run_split"));
    self->progress = GTK_LABEL(gtk_builder_get_object(builder, "progress"));
}

static void finalize(GObject *object)
{
    StkRunActions *self = STK_RUN_ACTIONS(object);

    g_object_unref(self->runs_page);
    g_object_unref(self->compare_page);
    g_object_unref(self->studies_page);
    g_object_unref(self->run_button);
    g_object_unref(self->export_button);
    g_object_unref(self->actions);
    g_object_unref(self->controller);
    G_OBJECT_CLASS(stk_run_actions_parent_class)->finalize(object);
}

static void stk_run_actions_class_init(StkRunActionsClass *klass)
{
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_resources_register(stk_runs_get_resource());
    gtk_css_provider_load_from_resource(style, STK_RUNS_RESOURCE("style.css"));
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void stk_run_actions_init(StkRunActions *self)
{
    build_header_widgets(self);
}

StkRunActions *stk_run_actions_new(StkShell *shell)
{
    StkRunActions *self = g_object_new(STK_TYPE_RUN_ACTIONS, NULL);

    self->controller = stk_controller_new(shell);
    self->runs_page = g_object_ref_sink(stk_runs_page_new(self->controller));
    self->compare_page = g_object_ref_sink(stk_compare_page_new(self->controller));
    self->studies_page = g_object_ref_sink(stk_studies_page_new(self->controller));
    install_actions(self);
    g_signal_connect_object(self->controller, "changed", G_CALLBACK(refresh), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(stk_controller_get_queue(self->controller), "progress",
                            G_CALLBACK(show_progress), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(stk_controller_get_study_queue(self->controller), "progress",
                            G_CALLBACK(show_progress), self, G_CONNECT_SWAPPED);
    refresh(self);
    return self;
}

void stk_run_actions_shut_down(StkRunActions *self)
{
    if (shell_of(self) == NULL)
        return;
    gtk_widget_insert_action_group(GTK_WIDGET(stk_shell_get_host(shell_of(self))), "runs", NULL);
    stk_controller_close(self->controller);
}

gboolean stk_run_actions_get_busy(StkRunActions *self)
{
    return stk_run_queue_count(front_queue(self)) > 0;
}

void stk_run_actions_keep_progress(StkRunActions *self)
{
    stk_controller_keep_progress(self->controller);
}

GtkWidget *stk_run_actions_get_runs_page(StkRunActions *self)
{
    return self->runs_page;
}

GtkWidget *stk_run_actions_get_compare_page(StkRunActions *self)
{
    return self->compare_page;
}

GtkWidget *stk_run_actions_get_studies_page(StkRunActions *self)
{
    return self->studies_page;
}

GtkWidget *stk_run_actions_get_run_button(StkRunActions *self)
{
    return self->run_button;
}

GtkWidget *stk_run_actions_get_export_button(StkRunActions *self)
{
    return self->export_button;
}
