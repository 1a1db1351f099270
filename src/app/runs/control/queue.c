#include "app/runs/control/queue.h"

#include <pthread.h>

#define POLL_MILLISECONDS 25
#define POLLS_PER_REPORT 6
#define MOST_POINTS 2000

/* The two threads meet only here. The main one looks in on a timer, so no callback can outlive the
 * queue. The lock is a POSIX one because race detectors cannot see a GMutex. */
typedef struct {
    StkRunJob *job; /* the worker reads what was asked, and writes the outcome */
    GThread *thread;
    GCancellable *cancellable;
    gint64 began;
    StkStudy *study; /* the worker's own */
    gint64 copied_at;

    pthread_mutex_t lock;
    GArray *new_points;
    StkStudyProgress progress;
    StkStudy *new_copy;
    gboolean done;
} SolveThread;

struct _StkRunQueue {
    GObject parent_instance;
    GPtrArray *jobs;
    SolveThread *worker;
    gboolean abandoned; /* the worker's job is no longer in `jobs` */
    guint timer;
    guint polls;
};

G_DEFINE_FINAL_TYPE(StkRunQueue, stk_run_queue, G_TYPE_OBJECT)

static guint changed_signal, progress_signal, finished_signal;

StkRunJob *stk_run_job_new(const char *name, const StkCase *input, const StkOptions *options)
{
    StkRunJob *job = g_new0(StkRunJob, 1);

    job->name = g_strdup(name);
    job->input = stk_case_copy(input);
    job->options = stk_record_copy(options);
    job->points = g_array_new(FALSE, FALSE, sizeof(StkProgress));
    return job;
}

void stk_run_job_free(StkRunJob *job)
{
    g_free(job->name);
    stk_case_free(job->input);
    stk_record_free(job->options);
    g_clear_pointer(&job->start, stk_run_unref);
    stk_study_unref(job->study);
    g_array_unref(job->points);
    stk_study_unref(job->latest);
    g_clear_pointer(&job->run, stk_run_unref);
    stk_journal_close(job->journal);
    g_clear_error(&job->error);
    g_free(job);
}

static void post_point(const StkProgress *progress, gpointer user_data)
{
    SolveThread *worker = user_data;

    pthread_mutex_lock(&worker->lock);
    g_array_append_val(worker->new_points, *progress);
    pthread_mutex_unlock(&worker->lock);
}

static void post_progress(const StkStudyProgress *progress, gpointer user_data)
{
    SolveThread *worker = user_data;
    gint64 now = g_get_monotonic_time();

    pthread_mutex_lock(&worker->lock);
    worker->progress = *progress;
    if (now - worker->copied_at > G_TIME_SPAN_SECOND && progress->done > progress->resumed) {
        stk_study_unref(worker->new_copy);
        worker->new_copy = stk_study_copy(worker->study);
        worker->copied_at = now;
    }
    pthread_mutex_unlock(&worker->lock);
}

/* Without a journal the study still runs, and only a kill would cost its work. */
static void run_study(SolveThread *worker)
{
    StkRunJob *job = worker->job;

    worker->study = stk_study_copy(job->study);
    worker->study->options->threads = job->options->threads;
    job->journal = stk_journal_open(worker->study, (StkPart){0}, NULL);
    stk_study_run(worker->study,
                  &(StkStudyHooks){.journal = job->journal,
                                   .cancellable = worker->cancellable,
                                   .progress = post_progress,
                                   .user_data = worker},
                  &job->error);
    pthread_mutex_lock(&worker->lock);
    stk_study_unref(worker->new_copy);
    worker->new_copy = g_steal_pointer(&worker->study);
    pthread_mutex_unlock(&worker->lock);
}

static gpointer work(gpointer user_data)
{
    SolveThread *worker = user_data;
    StkRunJob *job = worker->job;

    if (job->purpose == STK_JOB_STUDY) {
        run_study(worker);
    } else {
        StkSolveHooks hooks = {job->start, worker->cancellable, post_point, worker};
        job->run = stk_solve(job->input, job->options, &hooks, &job->error);
    }
    pthread_mutex_lock(&worker->lock);
    worker->done = TRUE;
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

static SolveThread *worker_start(StkRunJob *job)
{
    SolveThread *worker = g_new0(SolveThread, 1);

    worker->job = job;
    worker->cancellable = g_cancellable_new();
    worker->began = g_get_monotonic_time();
    worker->new_points = g_array_new(FALSE, FALSE, sizeof(StkProgress));
    worker->copied_at = worker->began;
    pthread_mutex_init(&worker->lock, NULL);
    if (job->stopping)
        g_cancellable_cancel(worker->cancellable);
    worker->thread = g_thread_new("stoker-solve", work, worker);
    return worker;
}

/* Returns its job. */
static StkRunJob *worker_join(SolveThread *worker)
{
    StkRunJob *job = worker->job;

    g_thread_join(worker->thread);
    pthread_mutex_destroy(&worker->lock);
    g_object_unref(worker->cancellable);
    g_array_unref(worker->new_points);
    stk_study_unref(worker->new_copy);
    g_free(worker);
    return job;
}

/* Drops every other point, but never the first or the last. */
static void thin_out(GArray *points)
{
    StkProgress last = g_array_index(points, StkProgress, points->len - 1);
    guint kept = 0;

    for (guint i = 0; i + 1 < points->len; i += 2)
        g_array_index(points, StkProgress, kept++) = g_array_index(points, StkProgress, i);
    g_array_index(points, StkProgress, kept++) = last;
    g_array_set_size(points, kept);
}

/* Moves the news into the job. TRUE if the worker is done. */
static gboolean worker_collect(SolveThread *worker)
{
    StkRunJob *job = worker->job;

    pthread_mutex_lock(&worker->lock);
    gboolean done = worker->done;
    g_array_append_vals(job->points, worker->new_points->data, worker->new_points->len);
    g_array_set_size(worker->new_points, 0);
    job->progress = worker->progress;
    if (worker->new_copy != NULL) {
        stk_study_unref(job->latest);
        job->latest = g_steal_pointer(&worker->new_copy);
    }
    pthread_mutex_unlock(&worker->lock);

    while (job->points->len > MOST_POINTS)
        thin_out(job->points);
    job->seconds = (double)(g_get_monotonic_time() - worker->began) / G_USEC_PER_SEC;
    return done;
}

static gboolean poll_worker(gpointer user_data);

static void start_next(StkRunQueue *self)
{
    if (self->worker != NULL || self->jobs->len == 0)
        return;
    self->worker = worker_start(g_ptr_array_index(self->jobs, 0));
    self->timer = g_timeout_add(POLL_MILLISECONDS, poll_worker, self);
}

static gboolean poll_worker(gpointer user_data)
{
    g_autoptr(StkRunQueue) self = g_object_ref(user_data);

    if (!worker_collect(self->worker)) {
        if (!self->abandoned && ++self->polls % POLLS_PER_REPORT == 0)
            g_signal_emit(self, progress_signal, 0);
        return G_SOURCE_CONTINUE;
    }

    StkRunJob *job = worker_join(g_steal_pointer(&self->worker));
    gboolean wanted = !self->abandoned;
    self->timer = 0;
    self->abandoned = FALSE;
    if (wanted)
        g_ptr_array_steal_index(self->jobs, 0);
    start_next(self);
    if (wanted)
        g_signal_emit(self, finished_signal, 0, job);
    stk_run_job_free(job);
    g_signal_emit(self, changed_signal, 0);
    return G_SOURCE_REMOVE;
}

static void forget_jobs(StkRunQueue *self)
{
    if (self->worker != NULL && !self->abandoned) {
        g_ptr_array_steal_index(self->jobs, 0);
        self->abandoned = TRUE;
        g_cancellable_cancel(self->worker->cancellable);
    }
    g_ptr_array_set_size(self->jobs, 0);
}

static void end_work(StkRunQueue *self)
{
    forget_jobs(self);
    g_clear_handle_id(&self->timer, g_source_remove);
    if (self->worker != NULL)
        stk_run_job_free(worker_join(g_steal_pointer(&self->worker)));
    self->abandoned = FALSE;
}

static void finalize(GObject *object)
{
    StkRunQueue *self = STK_RUN_QUEUE(object);

    end_work(self);
    g_ptr_array_unref(self->jobs);
    G_OBJECT_CLASS(stk_run_queue_parent_class)->finalize(object);
}

static void stk_run_queue_class_init(StkRunQueueClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    changed_signal = g_signal_new("changed", STK_TYPE_RUN_QUEUE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
    progress_signal = g_signal_new("progress", STK_TYPE_RUN_QUEUE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                   NULL, G_TYPE_NONE, 0);
    finished_signal = g_signal_new("finished", STK_TYPE_RUN_QUEUE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                   NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
}

static void stk_run_queue_init(StkRunQueue *self)
{
    self->jobs = g_ptr_array_new_with_free_func((GDestroyNotify)stk_run_job_free);
}

StkRunQueue *stk_run_queue_new(void)
{
    return g_object_new(STK_TYPE_RUN_QUEUE, NULL);
}

void stk_run_queue_add(StkRunQueue *self, StkRunJob *job)
{
    g_ptr_array_add(self->jobs, job);
    start_next(self);
    g_signal_emit(self, changed_signal, 0);
}

int stk_run_queue_count(StkRunQueue *self)
{
    return (int)self->jobs->len;
}

const StkRunJob *stk_run_queue_get(StkRunQueue *self, int index)
{
    return index >= 0 && index < (int)self->jobs->len ? g_ptr_array_index(self->jobs, index) : NULL;
}

/* There is a copy only once the worker has done with the job's own study. */
void stk_run_queue_take_latest(StkRunQueue *self)
{
    StkRunJob *job = g_ptr_array_index(self->jobs, 0);

    stk_study_unref(job->study);
    job->study = stk_study_ref(job->latest);
}

void stk_run_queue_stop(StkRunQueue *self, int index)
{
    if (stk_run_queue_get(self, index) == NULL)
        return;
    if (index > 0) {
        g_ptr_array_remove_index(self->jobs, index);
    } else {
        ((StkRunJob *)g_ptr_array_index(self->jobs, 0))->stopping = TRUE;
        g_cancellable_cancel(self->worker->cancellable);
    }
    g_signal_emit(self, changed_signal, 0);
}

void stk_run_queue_stop_all(StkRunQueue *self)
{
    if (self->jobs->len > 1)
        g_ptr_array_set_size(self->jobs, 1);
    stk_run_queue_stop(self, 0);
}

void stk_run_queue_abandon(StkRunQueue *self)
{
    forget_jobs(self);
    g_signal_emit(self, changed_signal, 0);
}

void stk_run_queue_drain(StkRunQueue *self)
{
    end_work(self);
    g_signal_emit(self, changed_signal, 0);
}
