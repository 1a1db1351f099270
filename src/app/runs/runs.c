#include "app/runs/runs.h"

#include "app/runs/activity.h"
#include "app/runs/compare-page.h"
#include "app/runs/export-dialog.h"
#include "app/runs/export.h"
#include "app/runs/options-dialog.h"
#include "app/runs/parts.h"
#include "app/runs/runs-page.h"
#include "app/runs/trials-dialog.h"
#include "app/widgets/chart-view.h"
#include "runs-resources.h"

#include <glib/gi18n-lib.h>

struct _StkRunsController {
    GObject parent_instance;
    StkDesk *desk;
    GSimpleActionGroup *actions;
    GtkWidget *runs_page, *compare_page, *run_button, *export_button;
    GtkWidget *working, *run_split; /* inside `run_button` */
    GtkLabel *progress;
};

G_DEFINE_FINAL_TYPE(StkRunsController, stk_runs_controller, G_TYPE_OBJECT)

static StkWindow *window_of(StkRunsController *self)
{
    return stk_desk_get_window(self->desk);
}

static const StkRun *shown_run(StkRunsController *self)
{
    return stk_desk_get_shown(self->desk)->run;
}

static void run(StkRunsController *self)
{
    stk_desk_run(self->desk, NULL);
}

static void choose_options(StkRunsController *self)
{
    stk_options_dialog_present(self->desk);
}

static void compare_objectives(StkRunsController *self)
{
    stk_desk_run_both_objectives(self->desk);
}

static void choose_trials(StkRunsController *self)
{
    stk_trials_dialog_present(self->desk);
}

static void stop(StkRunsController *self)
{
    stk_run_queue_stop_all(stk_desk_get_queue(self->desk));
}

static void show_progress_page(StkRunsController *self)
{
    const StkRunJob *job = stk_run_queue_get(stk_desk_get_queue(self->desk), 0);

    stk_window_show_page(window_of(self),
                         job->purpose == STK_JOB_SOLVE ? STK_PAGE_RUNS : STK_PAGE_COMPARE);
}

static void export_pdf(StkRunsController *self)
{
    stk_export_dialog_present(self->desk, FALSE);
}

static void print(StkRunsController *self)
{
    stk_export_dialog_present(self->desk, TRUE);
}

static void export_results(StkRunsController *self)
{
    stk_export_results(self->desk, stk_desk_get_shown(self->desk));
}

static void run_again(StkRunsController *self)
{
    stk_desk_run_again(self->desk, shown_run(self));
}

static void rename_run(StkRunsController *self)
{
    stk_runs_page_rename(STK_RUNS_PAGE(self->runs_page));
}

static void delete_run(StkRunsController *self)
{
    stk_desk_delete_run(self->desk, shown_run(self));
}

static void clear_pins(StkRunsController *self)
{
    stk_desk_clear_pins(self->desk, shown_run(self));
}

static void plan_next_week(StkRunsController *self)
{
    stk_desk_plan_next(self->desk, shown_run(self));
}

/* A what-if is set against the run without pins, and any other against its neighbour in time. */
static void compare_shown(StkRunsController *self)
{
    const StkRun *shown = shown_run(self);
    int index = stk_desk_index_of(self->desk, shown);
    const StkKeptRun *other = NULL;

    if (stk_pins_count(shown->problem->input->profile) > 0)
        other = stk_pins_find_baseline(stk_desk_get_project(self->desk), shown);
    if (other == NULL)
        other = stk_desk_get_kept(self->desk, index > 0 ? index - 1 : 1);
    stk_desk_set_compared(self->desk, other->run, shown);
    stk_window_show_page(window_of(self), STK_PAGE_COMPARE);
    stk_compare_page_show_pair(STK_COMPARE_PAGE(self->compare_page));
}

/* That of the chart with the focus, on any page; else that of the page, or NULL. */
static StkViewState *state_to_zoom(StkRunsController *self)
{
    GtkWidget *focus = gtk_root_get_focus(GTK_ROOT(window_of(self)));

    if (STK_IS_CHART_VIEW(focus) && gtk_widget_get_mapped(focus))
        return stk_chart_view_get_state(STK_CHART_VIEW(focus));
    if (gtk_widget_get_mapped(self->runs_page))
        return stk_runs_page_get_state(STK_RUNS_PAGE(self->runs_page));
    if (gtk_widget_get_mapped(self->compare_page))
        return stk_compare_page_get_state(STK_COMPARE_PAGE(self->compare_page));
    return NULL;
}

static void zoom(StkRunsController *self, void (*change)(StkViewState *state))
{
    StkViewState *state = state_to_zoom(self);

    if (state != NULL)
        change(state);
}

static void zoom_in(StkRunsController *self)
{
    zoom(self, stk_view_state_zoom_in);
}

static void zoom_out(StkRunsController *self)
{
    zoom(self, stk_view_state_zoom_out);
}

static void zoom_reset(StkRunsController *self)
{
    zoom(self, stk_view_state_show_all);
}

static gboolean has_units(StkRunsController *self)
{
    return stk_desk_get_project(self->desk)->fleet->units->len > 0;
}

static gboolean has_run(StkRunsController *self)
{
    return stk_desk_get_shown(self->desk) != NULL;
}

static gboolean has_two_runs(StkRunsController *self)
{
    return stk_desk_get_compared(self->desk, 0) != NULL;
}

static gboolean has_valid_run(StkRunsController *self)
{
    return has_run(self) && stk_run_is_valid(shown_run(self));
}

static gboolean has_pins(StkRunsController *self)
{
    const StkProfile *profile =
        has_run(self) ? stk_desk_get_profile_of(self->desk, shown_run(self)) : NULL;

    return profile != NULL && stk_pins_count(profile) > 0;
}

static const struct {
    const char *name;
    void (*activate)(StkRunsController *self);
    gboolean (*is_possible)(StkRunsController *self);
} commands[] = {
    {"run", run, has_units},
    {"run-options", choose_options, has_units},
    {"compare", compare_objectives, has_units},
    {"trials", choose_trials, has_units},
    {"stop", stop, stk_runs_controller_get_busy},
    {"show-progress", show_progress_page, stk_runs_controller_get_busy},
    {"export-pdf", export_pdf, has_run},
    {"print", print, has_run},
    {"export-results", export_results, has_run},
    {"run-again", run_again, has_run},
    {"rename", rename_run, has_run},
    {"delete", delete_run, has_run},
    {"compare-shown", compare_shown, has_two_runs},
    {"clear-pins", clear_pins, has_pins},
    {"plan-next-week", plan_next_week, has_valid_run},
    {"zoom-in", zoom_in, has_units},
    {"zoom-out", zoom_out, has_units},
    {"zoom-reset", zoom_reset, has_units},
};

static void show_progress(StkRunsController *self)
{
    const StkRunJob *job = stk_run_queue_get(stk_desk_get_queue(self->desk), 0);

    gtk_widget_set_visible(self->working, job != NULL);
    if (job != NULL) {
        g_autofree char *text = stk_run_job_describe_progress(job);
        gtk_label_set_text(self->progress, text);
    }
}

static void describe_run_button(StkRunsController *self)
{
    const StkProfile *profile = stk_document_get_profile(stk_desk_get_document(self->desk));
    const StkMethod *method = stk_method_find(stk_desk_get_options(self->desk)->method, NULL);
    g_autofree char *text = g_strdup_printf(stk_desk_get_project(self->desk)->settings->objective ==
                                                    STK_OBJECTIVE_PROFIT
                                                ? _("Solve “%s” for most profit with %s")
                                                : _("Solve “%s” for least cost with %s"),
                                            stk_profile_title(profile), method->name);

    gtk_widget_set_tooltip_text(self->run_split, text);
}

static void refresh(StkRunsController *self)
{
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++) {
        GAction *action = g_action_map_lookup_action(G_ACTION_MAP(self->actions), commands[i].name);
        g_simple_action_set_enabled(G_SIMPLE_ACTION(action), commands[i].is_possible(self));
    }
    gtk_widget_set_sensitive(self->export_button, has_run(self));
    describe_run_button(self);
    show_progress(self);
}

static void install_actions(StkRunsController *self)
{
    self->actions = g_simple_action_group_new();
    for (guint i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_autoptr(GSimpleAction) action = g_simple_action_new(commands[i].name, NULL);
        g_signal_connect_object(action, "activate", G_CALLBACK(commands[i].activate), self,
                                G_CONNECT_SWAPPED);
        g_action_map_add_action(G_ACTION_MAP(self->actions), G_ACTION(action));
    }
    gtk_widget_insert_action_group(GTK_WIDGET(window_of(self)), "runs",
                                   G_ACTION_GROUP(self->actions));
}

static void build_header_widgets(StkRunsController *self)
{
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(STK_RUNS_RESOURCE("header.ui"));

    self->run_button = g_object_ref(GTK_WIDGET(gtk_builder_get_object(builder, "run_button")));
    self->export_button =
        g_object_ref(GTK_WIDGET(gtk_builder_get_object(builder, "export_button")));
    self->working = GTK_WIDGET(gtk_builder_get_object(builder, "working"));
    self->run_split = GTK_WIDGET(gtk_builder_get_object(builder, "run_split"));
    self->progress = GTK_LABEL(gtk_builder_get_object(builder, "progress"));
}

static void finalize(GObject *object)
{
    StkRunsController *self = STK_RUNS_CONTROLLER(object);

    g_object_unref(self->runs_page);
    g_object_unref(self->compare_page);
    g_object_unref(self->run_button);
    g_object_unref(self->export_button);
    g_object_unref(self->actions);
    g_object_unref(self->desk);
    G_OBJECT_CLASS(stk_runs_controller_parent_class)->finalize(object);
}

static void stk_runs_controller_class_init(StkRunsControllerClass *klass)
{
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_resources_register(stk_runs_get_resource());
    gtk_css_provider_load_from_resource(style, STK_RUNS_RESOURCE("style.css"));
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void stk_runs_controller_init(StkRunsController *self)
{
    build_header_widgets(self);
}

StkRunsController *stk_runs_controller_new(StkWindow *window)
{
    StkRunsController *self = g_object_new(STK_TYPE_RUNS_CONTROLLER, NULL);

    self->desk = stk_desk_new(window);
    self->runs_page = g_object_ref_sink(stk_runs_page_new(self->desk));
    self->compare_page = g_object_ref_sink(stk_compare_page_new(self->desk));
    install_actions(self);
    g_signal_connect_object(self->desk, "changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(stk_desk_get_queue(self->desk), "progress", G_CALLBACK(show_progress),
                            self, G_CONNECT_SWAPPED);
    refresh(self);
    return self;
}

void stk_runs_controller_shut_down(StkRunsController *self)
{
    if (window_of(self) == NULL)
        return;
    gtk_widget_insert_action_group(GTK_WIDGET(window_of(self)), "runs", NULL);
    stk_desk_close(self->desk);
}

gboolean stk_runs_controller_get_busy(StkRunsController *self)
{
    return stk_run_queue_count(stk_desk_get_queue(self->desk)) > 0;
}

GtkWidget *stk_runs_controller_get_runs_page(StkRunsController *self)
{
    return self->runs_page;
}

GtkWidget *stk_runs_controller_get_compare_page(StkRunsController *self)
{
    return self->compare_page;
}

GtkWidget *stk_runs_controller_get_run_button(StkRunsController *self)
{
    return self->run_button;
}

GtkWidget *stk_runs_controller_get_export_button(StkRunsController *self)
{
    return self->export_button;
}
