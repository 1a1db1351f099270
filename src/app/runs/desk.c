/* The desk's state. Jobs are in desk-jobs.c and edits in desk-edits.c. */
#include "app/runs/desk-private.h"

#include "app/runs/wording.h"

G_DEFINE_FINAL_TYPE(StkDesk, stk_desk, G_TYPE_OBJECT)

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

void stk_desk_notify(StkDesk *self)
{
    if (self->window != NULL)
        g_signal_emit(self, changed_signal, 0);
}

static void forget_runs(StkDesk *self)
{
    stk_set_run(&self->shown, NULL);
    stk_set_run(&self->compared[0], NULL);
    stk_set_run(&self->compared[1], NULL);
    stk_set_run(&self->first_of_pair, NULL);
    g_clear_pointer(&self->trials, g_ptr_array_unref);
    g_clear_pointer(&self->trials_case, stk_case_free);
}

/* A project comes back with the gap and the time limit that it was last solved with. */
static void on_replaced(StkDesk *self)
{
    const GPtrArray *runs = stk_desk_get_project(self)->runs;

    forget_runs(self);
    stk_record_free(self->options);
    self->options = stk_record_new(&stk_options_type);
    for (guint i = 0; i < runs->len; i++) {
        const StkRun *run = stk_desk_get_kept(self, (int)i)->run;
        if (g_str_equal(stk_run_method_name(run), stk_methods()[0]->name)) {
            self->options->gap = run->options->gap;
            self->options->time_limit = run->options->time_limit;
        }
    }
    stk_run_queue_abandon(self->queue);
}

static void finalize(GObject *object)
{
    StkDesk *self = STK_DESK(object);

    forget_runs(self);
    stk_record_free(self->options);
    g_object_unref(self->queue);
    g_object_unref(self->document);
    G_OBJECT_CLASS(stk_desk_parent_class)->finalize(object);
}

static void stk_desk_class_init(StkDeskClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    changed_signal = g_signal_new("changed", STK_TYPE_DESK, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 0);
}

static void stk_desk_init(StkDesk *self)
{
    self->queue = stk_run_queue_new();
    self->options = stk_record_new(&stk_options_type);
}

StkDesk *stk_desk_new(StkWindow *window)
{
    StkDesk *self = g_object_new(STK_TYPE_DESK, NULL);

    self->window = window;
    self->document = g_object_ref(stk_window_get_document(window));
    g_signal_connect_object(self->document, "replaced", G_CALLBACK(on_replaced), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->document, "changed", G_CALLBACK(stk_desk_notify), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->queue, "changed", G_CALLBACK(stk_desk_notify), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->queue, "finished", G_CALLBACK(stk_desk_file_job), self,
                            G_CONNECT_SWAPPED);
    return self;
}

void stk_desk_close(StkDesk *self)
{
    self->window = NULL;
    stk_run_queue_drain(self->queue);
}

StkWindow *stk_desk_get_window(StkDesk *self)
{
    return self->window;
}

StkDocument *stk_desk_get_document(StkDesk *self)
{
    return self->document;
}

const StkProject *stk_desk_get_project(StkDesk *self)
{
    return stk_document_get_project(self->document);
}

StkRunQueue *stk_desk_get_queue(StkDesk *self)
{
    return self->queue;
}

static void refresh_if_mapped(GtkWidget *widget)
{
    GCallback *refresh = g_object_get_data(G_OBJECT(widget), "stk-refresh");

    if (gtk_widget_get_mapped(widget))
        ((void (*)(GtkWidget *))(*refresh))(widget);
}

void stk_desk_watch(StkDesk *self, gpointer widget, GCallback refresh)
{
    g_object_set_data_full(widget, "stk-refresh", g_memdup2(&refresh, sizeof refresh), g_free);
    g_signal_connect_object(self, "changed", G_CALLBACK(refresh_if_mapped), widget,
                            G_CONNECT_SWAPPED);
    g_signal_connect_after(widget, "map", refresh, NULL);
}

void stk_desk_present_dialog(StkDesk *self, GtkWindow *dialog)
{
    gtk_window_set_transient_for(dialog, GTK_WINDOW(self->window));
    gtk_window_set_modal(dialog, TRUE);
    gtk_window_set_destroy_with_parent(dialog, TRUE);
    g_signal_connect_object(self->document, "replaced", G_CALLBACK(gtk_window_destroy), dialog,
                            G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
    /* The focus would fall on Cancel, and Enter would then close the dialog. */
    if (gtk_window_get_default_widget(dialog) != NULL)
        gtk_widget_grab_focus(gtk_window_get_default_widget(dialog));
}

int stk_desk_index_of(StkDesk *self, const StkRun *run)
{
    const GPtrArray *runs = stk_desk_get_project(self)->runs;

    for (int i = 0; i < (int)runs->len; i++) {
        if (stk_desk_get_kept(self, i)->run == run)
            return i;
    }
    return -1;
}

const StkKeptRun *stk_desk_get_kept(StkDesk *self, int index)
{
    const GPtrArray *runs = stk_desk_get_project(self)->runs;

    return index >= 0 && index < (int)runs->len ? g_ptr_array_index(runs, index) : NULL;
}

void stk_desk_list_names(StkDesk *self, GtkStringList *list, guint n_leading)
{
    const GPtrArray *runs = stk_desk_get_project(self)->runs;
    guint n_listed = g_list_model_get_n_items(G_LIST_MODEL(list)) - n_leading;
    g_autofree const char **names = g_new0(const char *, runs->len + 1);
    gboolean same = n_listed == runs->len;

    for (guint i = 0; i < runs->len; i++) {
        names[i] = stk_desk_get_kept(self, (int)i)->name;
        same = same && g_str_equal(names[i], gtk_string_list_get_string(list, n_leading + i));
    }
    if (!same)
        gtk_string_list_splice(list, n_leading, n_listed, names);
}

const StkKeptRun *stk_desk_get_shown(StkDesk *self)
{
    int index = stk_desk_index_of(self, self->shown);

    return stk_desk_get_kept(self,
                             index >= 0 ? index : (int)stk_desk_get_project(self)->runs->len - 1);
}

void stk_desk_set_shown(StkDesk *self, const StkRun *run)
{
    if (stk_set_run(&self->shown, run))
        stk_desk_notify(self);
}

/* A side that is not chosen gets the newest run that the other side leaves. */
const StkKeptRun *stk_desk_get_compared(StkDesk *self, int side)
{
    int newest = (int)stk_desk_get_project(self)->runs->len - 1;
    int first = stk_desk_index_of(self, self->compared[0]);
    int second = stk_desk_index_of(self, self->compared[1]);

    if (newest < 1)
        return NULL;
    if (second < 0)
        second = first == newest ? newest - 1 : newest;
    if (first < 0)
        first = second == newest ? newest - 1 : newest;
    return stk_desk_get_kept(self, side == 0 ? first : second);
}

void stk_desk_set_compared(StkDesk *self, const StkRun *first, const StkRun *second)
{
    stk_set_run(&self->compared[0], first);
    stk_set_run(&self->compared[1], second);
    stk_desk_notify(self);
}

const StkOptions *stk_desk_get_options(StkDesk *self)
{
    return self->options;
}

void stk_desk_set_options(StkDesk *self, const StkOptions *options)
{
    StkOptions *copy = stk_record_copy(options);

    stk_record_free(self->options);
    self->options = copy;
    stk_desk_notify(self);
}

GPtrArray *stk_desk_get_trials(StkDesk *self)
{
    return self->trials;
}

const StkCase *stk_desk_get_trials_case(StkDesk *self)
{
    return self->trials_case;
}
