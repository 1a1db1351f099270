#include "solver/parallel.h"

typedef struct {
    StkWorkers *pool;
    int number;
    GThread *thread;
} Worker;

struct StkWorkers {
    GMutex lock;
    GCond work_posted, work_done;
    Worker *helpers;
    int n_helpers;

    /* The current loop, all guarded by `lock`. */
    StkWorkFunc work;
    gpointer user_data;
    int count, next, unfinished;
    gboolean closing;
};

/* Called and returns with the lock held. */
static void take_indices(StkWorkers *pool, int worker)
{
    while (pool->next < pool->count) {
        int index = pool->next++;
        StkWorkFunc work = pool->work;
        gpointer user_data = pool->user_data;
        g_mutex_unlock(&pool->lock);
        work(index, worker, user_data);
        g_mutex_lock(&pool->lock);
        if (--pool->unfinished == 0)
            g_cond_signal(&pool->work_done);
    }
}

static gpointer serve(gpointer data)
{
    Worker *worker = data;
    StkWorkers *pool = worker->pool;
    g_mutex_lock(&pool->lock);
    for (take_indices(pool, worker->number); !pool->closing; take_indices(pool, worker->number))
        g_cond_wait(&pool->work_posted, &pool->lock);
    g_mutex_unlock(&pool->lock);
    return NULL;
}

StkWorkers *stk_workers_new(int n_threads)
{
    StkWorkers *pool = g_new0(StkWorkers, 1);
    g_mutex_init(&pool->lock);
    g_cond_init(&pool->work_posted);
    g_cond_init(&pool->work_done);
    pool->n_helpers = MAX(n_threads - 1, 0);
    pool->helpers = g_new0(Worker, pool->n_helpers);
    for (int k = 0; k < pool->n_helpers; k++) {
        pool->helpers[k] = (Worker){.pool = pool, .number = k + 1};
        pool->helpers[k].thread = g_thread_new("stk-worker", serve, &pool->helpers[k]);
    }
    return pool;
}

void stk_workers_free(StkWorkers *workers)
{
    g_mutex_lock(&workers->lock);
    workers->closing = TRUE;
    g_cond_broadcast(&workers->work_posted);
    g_mutex_unlock(&workers->lock);
    for (int k = 0; k < workers->n_helpers; k++)
        g_thread_join(workers->helpers[k].thread);
    g_cond_clear(&workers->work_posted);
    g_cond_clear(&workers->work_done);
    g_mutex_clear(&workers->lock);
    g_free(workers->helpers);
    g_free(workers);
}

void stk_workers_run(StkWorkers *workers, int count, StkWorkFunc work, gpointer user_data)
{
    g_mutex_lock(&workers->lock);
    workers->work = work;
    workers->user_data = user_data;
    workers->count = workers->unfinished = count;
    workers->next = 0;
    if (count > 1)
        g_cond_broadcast(&workers->work_posted);
    take_indices(workers, 0);
    while (workers->unfinished > 0)
        g_cond_wait(&workers->work_done, &workers->lock);
    g_mutex_unlock(&workers->lock);
}
