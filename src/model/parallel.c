#include "model/parallel.h"

/* Nanoseconds. Less work than the first is done before another thread has woken. */
#define LEAST_SHARED_EFFORT 80e3
#define LEAST_STRETCH_EFFORT 8e3
/* A stretch is a part of one thread's share of what is left, so that all threads end together. */
#define STRETCHES_OF_A_SHARE 3

typedef struct Loop {
    StkWorkFunc task; /* one of these two is NULL */
    StkStretchFunc stretch;
    gpointer user_data;
    int first, end; /* the items that no thread has taken */
    int unfinished, shortest;
    const struct Loop *outer;
} Loop;

typedef struct {
    StkWorkers *pool;
    int number;
    GThread *thread;
    const Loop *inside; /* the innermost that it works on */
} Worker;

struct StkWorkers {
    Worker *workers; /* the first is the thread that made the pool */
    int n_workers;
    Worker *earlier; /* what that thread was before */

    GMutex lock; /* guards what follows */
    GCond changed;
    GPtrArray *open; /* Loop: those with items left, the oldest first */
    int n_waiting;
    gboolean closing;
};

static _Thread_local Worker *this_worker;

static void wake_others(StkWorkers *pool)
{
    if (pool->n_waiting > 0)
        g_cond_broadcast(&pool->changed);
}

/* Called and returns with the lock held. Helpers take stretches from the far end, so that from one
 * loop to the next most items stay in the same processor's cache. */
static void take_items(Worker *worker, Loop *loop, gboolean is_helper)
{
    StkWorkers *pool = worker->pool;
    int left = loop->end - loop->first;
    int count = loop->task ? 1 : left / (STRETCHES_OF_A_SHARE * pool->n_workers);
    count = MIN(MAX(count, loop->shortest), left);
    int first = loop->first;
    if (is_helper && loop->stretch)
        first = loop->end -= count;
    else
        loop->first += count;
    if (count == left)
        g_ptr_array_remove(pool->open, loop);
    const Loop *before = worker->inside;
    worker->inside = loop;
    g_mutex_unlock(&pool->lock);
    if (loop->task)
        loop->task(first, worker->number, loop->user_data);
    else if (loop->stretch)
        loop->stretch(first, first + count, worker->number, loop->user_data);
    g_mutex_lock(&pool->lock);
    worker->inside = before;
    loop->unfinished -= count;
    if (loop->unfinished == 0 && is_helper)
        wake_others(pool);
}

static gboolean lies_inside(const Loop *loop, const Loop *outer)
{
    while (loop && loop != outer)
        loop = loop->outer;
    return loop == outer;
}

/* A thread that waits for a loop helps only inside it. Other work could keep it long, or need a
 * lock that it holds. */
static void help_or_wait(Worker *worker, const Loop *awaited)
{
    StkWorkers *pool = worker->pool;
    for (guint k = 0; k < pool->open->len; k++) {
        if (lies_inside(pool->open->pdata[k], awaited)) {
            take_items(worker, pool->open->pdata[k], TRUE);
            return;
        }
    }
    pool->n_waiting++;
    g_cond_wait(&pool->changed, &pool->lock);
    pool->n_waiting--;
}

static gpointer serve(gpointer data)
{
    Worker *worker = this_worker = data;
    g_mutex_lock(&worker->pool->lock);
    while (!worker->pool->closing)
        help_or_wait(worker, NULL);
    g_mutex_unlock(&worker->pool->lock);
    return NULL;
}

StkWorkers *stk_workers_new(int n_threads)
{
    StkWorkers *pool = g_new0(StkWorkers, 1);
    g_mutex_init(&pool->lock);
    g_cond_init(&pool->changed);
    pool->open = g_ptr_array_new();
    pool->n_workers = MAX(n_threads, 1);
    pool->workers = g_new0(Worker, pool->n_workers);
    for (int k = 0; k < pool->n_workers; k++) {
        pool->workers[k] = (Worker){.pool = pool, .number = k};
        if (k > 0)
            pool->workers[k].thread = g_thread_new("stk-worker", serve, &pool->workers[k]);
    }
    pool->earlier = this_worker;
    this_worker = pool->workers;
    return pool;
}

void stk_workers_free(StkWorkers *workers)
{
    g_return_if_fail(this_worker == workers->workers);
    this_worker = workers->earlier;
    g_mutex_lock(&workers->lock);
    workers->closing = TRUE;
    wake_others(workers);
    g_mutex_unlock(&workers->lock);
    for (int k = 1; k < workers->n_workers; k++)
        g_thread_join(workers->workers[k].thread);
    g_cond_clear(&workers->changed);
    g_mutex_clear(&workers->lock);
    g_ptr_array_unref(workers->open);
    g_free(workers->workers);
    g_free(workers);
}

int stk_workers_count(void)
{
    return this_worker ? this_worker->pool->n_workers : 1;
}

static void share(Loop loop)
{
    Worker *caller = this_worker;
    StkWorkers *pool = caller->pool;
    loop.unfinished = loop.end;
    loop.outer = caller->inside;
    g_mutex_lock(&pool->lock);
    g_ptr_array_add(pool->open, &loop);
    wake_others(pool);
    while (loop.first < loop.end)
        take_items(caller, &loop, FALSE);
    while (loop.unfinished > 0)
        help_or_wait(caller, &loop);
    g_mutex_unlock(&pool->lock);
}

void stk_share_tasks(int count, StkWorkFunc work, gpointer user_data)
{
    if (count > 1 && stk_workers_count() > 1)
        share((Loop){.task = work, .user_data = user_data, .end = count});
    else
        for (int index = 0; index < count; index++)
            work(index, 0, user_data);
}

static void share_if_worth_it(Loop loop, double effort)
{
    if (loop.end > loop.shortest && effort >= LEAST_SHARED_EFFORT && stk_workers_count() > 1)
        share(loop);
    else if (loop.end > 0)
        loop.stretch(0, loop.end, 0, loop.user_data);
}

void stk_share_stretches(int count, double effort, StkStretchFunc work, gpointer user_data)
{
    int shortest = 1 + (int)(count * LEAST_STRETCH_EFFORT / MAX(effort, LEAST_SHARED_EFFORT));
    share_if_worth_it(
        (Loop){.stretch = work, .user_data = user_data, .end = count, .shortest = shortest},
        effort);
}

void stk_share_parts(int count, double effort, StkStretchFunc work, gpointer user_data)
{
    int n_parts = (int)CLAMP(2 * effort / LEAST_SHARED_EFFORT, 1, stk_workers_count());
    share_if_worth_it((Loop){.stretch = work,
                             .user_data = user_data,
                             .end = count,
                             .shortest = (count + n_parts - 1) / n_parts},
                      effort);
}
