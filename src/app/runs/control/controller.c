/* The controller's state. Jobs are in controller-jobs.c, edits in controller-edits.c and studies in
 * controller-studies.c. */
#include "app/runs/control/controller-private.h"

#include "app/runs/control/wording.h"
#include "model/weeks/replan.h"

G_DEFINE_FINAL_TYPE(StkController, stk_controller, G_TYPE_OBJECT)

static guint changed_signal;

gboolean stk_set_run(StkRun **slot, const StkRun *run)
{
    StkRun *before = *slot;

    if (before == run)
        return FALSE;
    *slot = run != NULL ? stk_run_ref(run) : NULL;
    if (before != NULL)
        stk_run_unref(before);
    return TRUE;
}

/* Of the profile of that name; NULL if it has none. */
static const StkKeptRun *newest_run_of(StkController *self, const char *profile)
{
    for (int i = (int)stk_controller_get_project(self)->runs->len - 1; i >= 0; i--) {
        if (g_str_equal(stk_run_profile_name(stk_controller_get_kept(self, i)->run), profile))
            return stk_controller_get_kept(self, i);
    }
    return NULL;
}

static void on_document_changed(StkController *self)
{
    const char *current = stk_document_get_profile(self->document)->settings->name;

    if (g_strcmp0(current, self->profile) != 0 &&
        (self->shown == NULL || !g_str_equal(stk_run_profile_name(self->shown), current)) &&
        newest_run_of(self, current) != NULL)
        stk_set_run(&self->shown, newest_run_of(self, current)->run);
    stk_set_text(&self->profile, current);
    if (!stk_document_is_dirty(self->document))
        stk_controller_drop_journal(self);
    stk_controller_notify(self);
}

void stk_controller_notify(StkController *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self);
    g_autofree char *fingerprint = shown != NULL ? stk_run_fingerprint(shown->run) : g_strdup("");

    stk_set_text(&stk_document_get_left_off(self->document)->run, fingerprint);
    if (self->shell != NULL)
        g_signal_emit(self, changed_signal, 0);
}

static void forget_runs(StkController *self)
{
    stk_set_run(&self->shown, NULL);
    stk_set_run(&self->compared[0], NULL);
    stk_set_run(&self->compared[1], NULL);
    stk_set_run(&self->first_of_pair, NULL);
    stk_set_study(&self->study, NULL);
    stk_controller_drop_journal(self);
}

/* A project comes back with the gap and the time limit that it was last solved with. */
static void on_replaced(StkController *self)
{
    const GPtrArray *runs = stk_controller_get_project(self)->runs;
    const StkKeptRun *last_shown = stk_project_find_run(
        stk_controller_get_project(self), stk_document_get_left_off(self->document)->run);

    forget_runs(self);
    stk_set_run(&self->shown, last_shown != NULL ? last_shown->run : NULL);
    g_clear_pointer(&self->profile, g_free);
    stk_record_free(self->options);
    self->options = stk_record_new(&stk_options_type);
    for (guint i = 0; i < runs->len; i++) {
        const StkRun *run = stk_controller_get_kept(self, (int)i)->run;
        if (g_str_equal(stk_run_method_name(run), stk_methods()[0]->name)) {
            self->options->gap = run->options->gap;
            self->options->time_limit = run->options->time_limit;
        }
    }
    stk_run_queue_abandon(self->queue);
    stk_run_queue_abandon(self->study_queue);
}

static void finalize(GObject *object)
{
    StkController *self = STK_CONTROLLER(object);

    forget_runs(self);
    stk_record_free(self->options);
    g_free(self->profile);
    g_object_unref(self->queue);
    g_object_unref(self->study_queue);
    g_object_unref(self->document);
    G_OBJECT_CLASS(stk_controller_parent_class)->finalize(object);
}

static void stk_controller_class_init(StkControllerClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    changed_signal = g_signal_new("changed", STK_TYPE_CONTROLLER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void stk_controller_init(StkController *self)
{
    self->queue = stk_run_queue_new();
    self->study_queue = stk_run_queue_new();
    self->options = stk_record_new(&stk_options_type);
}

StkController *stk_controller_new(StkShell *shell)
{
    StkController *self = g_object_new(STK_TYPE_CONTROLLER, NULL);

    self->shell = shell;
    self->document = g_object_ref(stk_shell_get_document(shell));
    g_signal_connect_object(self->document, "replaced", G_CALLBACK(on_replaced), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "changed", G_CALLBACK(on_document_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->queue, "changed", G_CALLBACK(stk_controller_notify), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->queue, "finished", G_CALLBACK(stk_controller_file_job), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->study_queue, "changed", G_CALLBACK(stk_controller_notify), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->study_queue, "finished", G_CALLBACK(stk_controller_file_study),
                            self, G_CONNECT_SWAPPED);
    return self;
}

void stk_controller_close(StkController *self)
{
    self->shell = NULL;
    stk_run_queue_drain(self->queue);
    stk_run_queue_drain(self->study_queue);
    stk_controller_drop_journal(self);
}

StkShell *stk_controller_get_shell(StkController *self)
{
    return self->shell;
}

StkDocument *stk_controller_get_document(StkController *self)
{
    return self->document;
}

const StkProject *stk_controller_get_project(StkController *self)
{
    return stk_document_get_project(self->document);
}

StkRunQueue *stk_controller_get_queue(StkController *self)
{
    return self->queue;
}

static void refresh_if_mapped(GtkWidget *widget)
{
    GCallback *refresh = g_object_get_data(G_OBJECT(widget), "stk-refresh");

    if (gtk_widget_get_mapped(widget))
        ((void (*)(GtkWidget *))(*refresh))(widget);
}

void stk_controller_watch(StkController *self, gpointer widget, GCallback refresh)
{
    g_object_set_data_full(widget, "stk-refresh", g_memdup2(&refresh, sizeof refresh), g_free);
    g_signal_connect_object(self, "changed", G_CALLBACK(refresh_if_mapped), widget,
                            G_CONNECT_SWAPPED);
    g_signal_connect_after(widget, "map", refresh, NULL);
}

void stk_controller_present_dialog(StkController *self, GtkWindow *dialog)
{
    gtk_window_set_transient_for(dialog, stk_shell_get_host(self->shell));
    gtk_window_set_modal(dialog, TRUE);
    gtk_window_set_destroy_with_parent(dialog, TRUE);
    g_signal_connect_object(self->document, "replaced", G_CALLBACK(gtk_window_destroy), dialog,
                            G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
    /* The focus would fall on Cancel, and Enter would then close the dialog. */
    if (gtk_window_get_default_widget(dialog) != NULL)
        gtk_widget_grab_focus(gtk_window_get_default_widget(dialog));
}

int stk_controller_index_of(StkController *self, const StkRun *run)
{
    const GPtrArray *runs = stk_controller_get_project(self)->runs;

    for (int i = 0; i < (int)runs->len; i++) {
        if (stk_controller_get_kept(self, i)->run == run)
            return i;
    }
    return -1;
}

const StkKeptRun *stk_controller_get_kept(StkController *self, int index)
{
    const GPtrArray *runs = stk_controller_get_project(self)->runs;

    return index >= 0 && index < (int)runs->len ? g_ptr_array_index(runs, index) : NULL;
}

void stk_controller_list_names(StkController *self, GtkStringList *list, guint n_leading)
{
    const GPtrArray *runs = stk_controller_get_project(self)->runs;
    guint n_listed = g_list_model_get_n_items(G_LIST_MODEL(list)) - n_leading;
    g_autofree const char **names = g_new0(const char *, runs->len + 1);
    gboolean same = n_listed == runs->len;

    for (guint i = 0; i < runs->len; i++) {
        names[i] = stk_controller_get_kept(self, (int)i)->name;
        same = same && g_str_equal(names[i], gtk_string_list_get_string(list, n_leading + i));
    }
    if (!same)
        gtk_string_list_splice(list, n_leading, n_listed, names);
}

const StkKeptRun *stk_controller_get_shown(StkController *self)
{
    const StkKeptRun *kept =
        stk_controller_get_kept(self, stk_controller_index_of(self, self->shown));

    if (kept == NULL)
        kept = newest_run_of(self, stk_document_get_profile(self->document)->settings->name);
    return kept != NULL ? kept
                        : stk_controller_get_kept(
                              self, (int)stk_controller_get_project(self)->runs->len - 1);
}

void stk_controller_set_shown(StkController *self, const StkRun *run)
{
    int profile =
        stk_project_find_profile(stk_controller_get_project(self), stk_run_profile_name(run));
    gboolean is_other = stk_set_run(&self->shown, run);

    if (profile >= 0 && profile != stk_document_get_profile_index(self->document))
        stk_document_set_profile_index(self->document, profile);
    else if (is_other)
        stk_controller_notify(self);
}

/* A side that is not chosen gets the newest run that the other side leaves. */
const StkKeptRun *stk_controller_get_compared(StkController *self, int side)
{
    int newest = (int)stk_controller_get_project(self)->runs->len - 1;
    int first = stk_controller_index_of(self, self->compared[0]);
    int second = stk_controller_index_of(self, self->compared[1]);

    if (newest < 1)
        return NULL;
    if (second < 0)
        second = first == newest ? newest - 1 : newest;
    if (first < 0)
        first = second == newest ? newest - 1 : newest;
    return stk_controller_get_kept(self, side == 0 ? first : second);
}

void stk_controller_set_compared(StkController *self, const StkRun *first, const StkRun *second)
{
    stk_set_run(&self->compared[0], first);
    stk_set_run(&self->compared[1], second);
    stk_controller_notify(self);
}

const StkOptions *stk_controller_get_options(StkController *self)
{
    return self->options;
}

void stk_controller_set_options(StkController *self, const StkOptions *options)
{
    StkOptions *copy = stk_record_copy(options);

    stk_record_free(self->options);
    self->options = copy;
    stk_controller_notify(self);
}
