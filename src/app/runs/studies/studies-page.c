#include "app/runs/studies/studies-page.h"

#include "app/runs/export/export.h"
#include "app/runs/results/failed-runs-notice.h"
#include "app/runs/studies/answer-view.h"
#include "app/runs/studies/study-dialog.h"
#include "app/runs/studies/study-list.h"
#include "app/runs/widgets/activity.h"
#include "app/runs/widgets/common.h"
#include "app/widgets/notice.h"

#include <glib/gi18n-lib.h>

/* While a study runs, working out its answer takes at most this share of a core. */
#define LIVE_SHARE 0.1

struct _StkStudiesPage {
    GtkBox parent_instance;
    GtkWidget *empty, *content, *working, *stop;
    GtkListBox *kinds;
    GtkBox *notices;
    GtkLabel *name, *status, *origin, *progress;
    GtkProgressBar *share_done;
    GtkMenuButton *new_study, *open, *rename;
    GtkEditable *name_entry;
    GtkWidget *checking;
    StkAnswerView *view;
    StkStudyList *list;
    StkNotice *stopped, *stale, *failure;

    StkController *controller;
    StkStudy *asked; /* whose answer is on show or on its way */
    StkStudy *renamed;
    gboolean is_concluding;
    gint64 rests_until;
};

G_DEFINE_FINAL_TYPE(StkStudiesPage, stk_studies_page, GTK_TYPE_BOX)

static const StkStudy *shown_study(StkStudiesPage *self)
{
    const StkKeptStudy *shown = stk_controller_get_shown_study(self->controller);

    return shown != NULL ? shown->study : NULL;
}

/* NULL unless the study on show is running or waiting. */
static const StkRunJob *shown_job(StkStudiesPage *self)
{
    return shown_study(self) == NULL
               ? NULL
               : stk_run_queue_get(
                     stk_controller_get_study_queue(self->controller),
                     stk_controller_find_study_job(self->controller, shown_study(self)));
}

static void show_answer(StkStudiesPage *self, StkAnswer *answer)
{
    g_autoptr(GMenu) menu = g_menu_new();

    for (guint i = 0; answer != NULL && answer->row_runs->len == 0 && i < answer->runs->len; i++) {
        g_autoptr(GString) label = g_string_new(((const StkKeptRun *)answer->runs->pdata[i])->name);
        g_autofree char *action = g_strdup_printf("study.open(%u)", i);
        g_string_replace(label, "_", "__", 0);
        g_menu_append(menu, label->str, action);
    }
    if (answer != NULL && answer->schedule != NULL && answer->runs->len == 0)
        g_menu_append(menu, _("The Whole Schedule"), "study.open(-1)");
    gtk_menu_button_set_menu_model(self->open, G_MENU_MODEL(menu));
    gtk_widget_set_visible(GTK_WIDGET(self->open),
                           g_menu_model_get_n_items(G_MENU_MODEL(menu)) > 0);
    stk_answer_view_set_answer(self->view, answer);
}

typedef struct {
    StkStudy *study;
    gboolean is_idle; /* so that a journal may have more of it, from before a kill */
    gint64 began;
} Conclusion;

static void free_conclusion(gpointer data)
{
    stk_study_unref(((Conclusion *)data)->study);
    g_free(data);
}

static void conclude(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Conclusion *asked = data;
    g_autoptr(StkStudy) study =
        asked->is_idle ? stk_study_recover(asked->study) : stk_study_ref(asked->study);
    GError *error = NULL;
    StkAnswer *answer = stk_answer_new(study, &error);

    if (answer != NULL)
        g_task_return_pointer(task, answer, (GDestroyNotify)stk_answer_free);
    else
        g_task_return_error(task, error);
}

static void refresh(StkStudiesPage *self);

static void on_concluded(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(StkStudiesPage) self = data;
    const Conclusion *asked = g_task_get_task_data(G_TASK(result));
    g_autoptr(GError) error = NULL;
    g_autoptr(StkAnswer) answer = g_task_propagate_pointer(G_TASK(result), &error);
    gint64 now = g_get_monotonic_time();

    self->is_concluding = FALSE;
    gtk_widget_set_visible(self->checking, FALSE);
    self->rests_until = now + (gint64)((double)(now - asked->began) / LIVE_SHARE);
    if (stk_controller_get_shell(self->controller) == NULL)
        return;
    if (asked->study == self->asked) {
        g_autoptr(StkStudy) found = answer != NULL ? stk_study_ref(answer->study) : NULL;
        stk_notice_set_text(self->failure, error != NULL ? error->message : NULL);
        if (answer != NULL)
            stk_answer_name_tested(answer, stk_controller_get_project(self->controller));
        show_answer(self, answer != NULL && stk_study_n_done(found) > 0 ? g_steal_pointer(&answer)
                                                                        : NULL);
        if (found != NULL && found != asked->study && shown_job(self) == NULL) {
            stk_set_study(&self->asked, found);
            stk_controller_advance_study(self->controller, asked->study, found);
        }
    }
    refresh(self);
}

/* Copies of one study have the same inputs, and began at the same time. */
static gboolean is_same_study(const StkStudy *a, const StkStudy *b)
{
    return a != NULL && b != NULL && a->created == b->created && g_str_equal(a->kind, b->kind) &&
           g_strv_equal((const char *const *)a->parameters, (const char *const *)b->parameters);
}

/* Checking every schedule again can take seconds, so it is done on a thread, one at a time. */
static void ask_for_answer(StkStudiesPage *self)
{
    const StkRunJob *job = shown_job(self);
    const StkStudy *study = job != NULL && job->latest != NULL ? job->latest : shown_study(self);

    if (self->asked != NULL && !is_same_study(self->asked, study)) {
        stk_set_study(&self->asked, NULL);
        stk_notice_set_text(self->failure, NULL);
        show_answer(self, NULL);
    }
    if (study == NULL || study == self->asked || self->is_concluding ||
        (job != NULL && self->asked != NULL && g_get_monotonic_time() < self->rests_until))
        return;

    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_concluded, g_object_ref(self));
    Conclusion asked = {stk_study_ref(study), job == NULL, g_get_monotonic_time()};
    gtk_widget_set_visible(self->checking, self->asked == NULL && job == NULL);
    stk_set_study(&self->asked, study);
    self->is_concluding = TRUE;
    g_task_set_task_data(task, g_memdup2(&asked, sizeof asked), free_conclusion);
    g_task_run_in_thread(task, conclude);
}

static void show_progress(StkStudiesPage *self)
{
    const StkRunJob *job = shown_job(self);
    const StkRunJob *first = stk_run_queue_get(stk_controller_get_study_queue(self->controller), 0);

    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    ask_for_answer(self);
    gtk_widget_set_visible(self->working, job != NULL);
    if (job == NULL)
        return;

    g_autofree char *text = job != first ? g_strdup_printf(_("Waiting for “%s”"), first->name)
                                         : stk_run_job_describe_study(job);
    gtk_label_set_text(self->progress, text);
    gtk_progress_bar_set_fraction(self->share_done,
                                  (double)job->progress.done / MAX(job->progress.total, 1));
    gtk_widget_set_sensitive(self->stop, !job->stopping);
}

static void show_notices(StkStudiesPage *self, const StkStudy *study)
{
    const StkAnswer *answer = stk_answer_view_get_answer(self->view);
    gboolean is_idle = shown_job(self) == NULL;
    gboolean is_stale =
        stk_project_study_is_stale(stk_controller_get_project(self->controller), study);
    const char *stopped = answer != NULL && answer->study == study && answer->warnings->len > 0
                              ? answer->warnings->pdata[0]
                              : _("The study is not finished.");

    stk_notice_set_text(self->stopped, is_idle && !stk_study_is_finished(study) ? stopped : NULL);
    stk_notice_set_text(self->stale,
                        is_stale ? _("The inputs have changed since this study began.") : NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "study.export",
                                  is_idle && stk_study_n_done(study) > 0);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "study.repeat",
                                  stk_study_kind_find(study->kind, NULL) != NULL);
}

static void refresh(StkStudiesPage *self)
{
    const StkKeptStudy *shown = stk_controller_get_shown_study(self->controller);

    gtk_widget_set_visible(self->empty, shown == NULL);
    gtk_widget_set_visible(self->content, shown != NULL);
    show_progress(self);
    if (shown == NULL)
        return;

    g_autofree char *origin = stk_study_describe_origin(shown->study);
    gtk_label_set_text(self->name, shown->name);
    gtk_label_set_text(self->origin, origin);
    stk_show_badge(self->status, stk_study_badge(self->controller, shown->study));
    show_notices(self, shown->study);
}

static void repeat(StkStudiesPage *self, const StkStudy *study)
{
    int profile = stk_project_find_profile(stk_controller_get_project(self->controller),
                                           study->input->profile->settings->name);

    if (profile >= 0)
        stk_document_set_profile_index(stk_controller_get_document(self->controller), profile);
    stk_study_dialog_present(self->controller, stk_study_kind_find(study->kind, NULL), study);
}

/* Resume goes away. The focus would pass on to some chart, and scroll the page to it. */
static void resume(StkStudiesPage *self, const StkStudy *study)
{
    stk_controller_resume_study(self->controller, study);
    gtk_widget_grab_focus(self->stop);
}

static void open_run(StkStudiesPage *self, int index)
{
    const StkAnswer *answer = stk_answer_view_get_answer(self->view);
    const StkKeptRun *kept = index >= 0 ? answer->runs->pdata[index] : NULL;

    stk_controller_open_as_run(self->controller, kept != NULL ? kept->run : answer->schedule,
                               kept != NULL ? kept->name : gtk_label_get_text(self->name));
}

static void study_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkStudiesPage *self = STK_STUDIES_PAGE(widget);
    g_autoptr(StkStudy) study = shown_study(self) != NULL ? stk_study_ref(shown_study(self)) : NULL;

    if (study == NULL)
        return;
    if (g_str_equal(name, "study.stop"))
        stk_run_queue_stop(stk_controller_get_study_queue(self->controller),
                           stk_controller_find_study_job(self->controller, study));
    else if (g_str_equal(name, "study.resume"))
        resume(self, study);
    else if (g_str_equal(name, "study.repeat"))
        repeat(self, study);
    else if (g_str_equal(name, "study.rename"))
        gtk_menu_button_popup(self->rename);
    else if (g_str_equal(name, "study.delete"))
        stk_controller_delete_study(self->controller, study);
    else if (g_str_equal(name, "study.export"))
        stk_export_study(self->controller, stk_controller_get_shown_study(self->controller));
    else
        open_run(self, g_variant_get_int32(parameter));
}

static void on_rename_shown(StkStudiesPage *self)
{
    stk_set_study(&self->renamed, shown_study(self));
    gtk_editable_set_text(self->name_entry, gtk_label_get_text(self->name));
    gtk_editable_select_region(self->name_entry, 0, -1);
}

/* However the editor closes, what was typed is kept; undo takes it back. The study may have gone on
 * in the meantime. */
static void on_rename_closed(StkStudiesPage *self)
{
    g_autoptr(StkStudy) study = g_steal_pointer(&self->renamed);
    g_autofree char *name = g_strdup(gtk_editable_get_text(self->name_entry));

    if (stk_controller_get_shell(self->controller) != NULL &&
        is_same_study(study, shown_study(self)))
        stk_controller_rename_study(self->controller, shown_study(self), g_strstrip(name));
}

static void on_rename_done(StkStudiesPage *self)
{
    gtk_menu_button_popdown(self->rename);
}

static void finalize(GObject *object)
{
    StkStudiesPage *self = STK_STUDIES_PAGE(object);

    g_clear_object(&self->controller);
    stk_set_study(&self->asked, NULL);
    stk_set_study(&self->renamed, NULL);
    G_OBJECT_CLASS(stk_studies_page_parent_class)->finalize(object);
}

static void stk_studies_page_class_init(StkStudiesPageClass *klass)
{
    static const char *const actions[] = {"study.stop",   "study.resume", "study.repeat",
                                          "study.rename", "study.delete", "study.export"};
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_ANSWER_VIEW);
    g_type_ensure(STK_TYPE_STUDY_LIST);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("studies-page.ui"));
#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkStudiesPage, child)
    BIND(empty);
    BIND(content);
    BIND(working);
    BIND(stop);
    BIND(kinds);
    BIND(notices);
    BIND(name);
    BIND(status);
    BIND(origin);
    BIND(progress);
    BIND(share_done);
    BIND(new_study);
    BIND(open);
    BIND(rename);
    BIND(name_entry);
    BIND(checking);
    BIND(view);
    BIND(list);
    gtk_widget_class_bind_template_callback(widget_class, on_rename_shown);
    gtk_widget_class_bind_template_callback(widget_class, on_rename_closed);
    gtk_widget_class_bind_template_callback(widget_class, on_rename_done);
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
        gtk_widget_class_install_action(widget_class, actions[i], NULL, study_action);
    gtk_widget_class_install_action(widget_class, "study.open", "i", study_action);
}

GMenuModel *stk_new_study_menu(void)
{
    GMenu *menu = g_menu_new();

    for (const StkStudyKind *const *kind = stk_study_kinds(); *kind != NULL; kind++) {
        g_autofree char *label = g_strconcat(_((*kind)->label), "…", NULL);
        g_autofree char *action = g_strconcat("runs.new-study::", (*kind)->key, NULL);
        g_menu_append(menu, label, action);
    }
    return G_MENU_MODEL(menu);
}

static StkNotice *add_notice(StkStudiesPage *self, const char *button, const char *action)
{
    StkNotice *notice = stk_notice_new(TRUE);

    if (button != NULL)
        stk_notice_add_button(notice, button, action);
    stk_notice_set_text(notice, NULL);
    gtk_box_append(self->notices, GTK_WIDGET(notice));
    return notice;
}

static void stk_studies_page_init(StkStudiesPage *self)
{
    g_autoptr(GMenuModel) menu = stk_new_study_menu();

    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_menu_button_set_menu_model(self->new_study, menu);
    self->failure = add_notice(self, NULL, NULL);
    self->stale = add_notice(self, _("Run _Again…"), "study.repeat");
    self->stopped = add_notice(self, _("Res_ume"), "study.resume");
    for (const StkStudyKind *const *kind = stk_study_kinds(); *kind != NULL; kind++) {
        GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", _((*kind)->label), "subtitle",
                                      _((*kind)->summary), "activatable", TRUE, NULL);
        gtk_actionable_set_action_target(GTK_ACTIONABLE(row), "s", (*kind)->key);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(row), "runs.new-study");
        adw_action_row_add_suffix(ADW_ACTION_ROW(row),
                                  g_object_new(GTK_TYPE_IMAGE, "icon-name", "go-next-symbolic",
                                               "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION,
                                               NULL));
        gtk_list_box_append(self->kinds, row);
    }
}

GtkWidget *stk_studies_page_new(StkController *controller)
{
    StkStudiesPage *self = g_object_new(STK_TYPE_STUDIES_PAGE, NULL);

    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    gtk_box_prepend(GTK_BOX(self),
                    stk_failed_runs_notice_new(stk_controller_get_document(controller)));
    stk_answer_view_attach(self->view, controller);
    stk_study_list_attach(self->list, controller);
    g_signal_connect_object(stk_controller_get_study_queue(controller), "progress",
                            G_CALLBACK(show_progress), self, G_CONNECT_SWAPPED);
    return GTK_WIDGET(self);
}
