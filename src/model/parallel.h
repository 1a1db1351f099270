/* Loops on several threads. A loop is shared by the pool that the calling thread is in, and a
 * thread that is in none does it alone. Work may run loops of its own, which threads with nothing
 * else to do then join. */
#pragma once

#include <glib.h>

typedef struct StkWorkers StkWorkers;

/* The calling thread is one of them, in place of any earlier pool, until it frees this one. */
StkWorkers *stk_workers_new(int n_threads);
void stk_workers_free(StkWorkers *workers);
/* The threads of the caller's pool, or 1. */
int stk_workers_count(void);

/* `worker` is below stk_workers_count(), for indexing the scratch space of one loop. */
typedef void (*StkWorkFunc)(int index, int worker, gpointer user_data);
typedef void (*StkStretchFunc)(int first, int end, int worker, gpointer user_data);

/* Calls `work` for each index below `count`, in no fixed order, and waits for all. */
void stk_share_tasks(int count, StkWorkFunc work, gpointer user_data);
/* The same for many small items, in stretches. Where those end depends on the clock, so no result
 * may. `effort` is about the nanoseconds of all the items, and little work is not shared. */
void stk_share_stretches(int count, double effort, StkStretchFunc work, gpointer user_data);
/* The same in one stretch for each thread, for work that has a high cost for each stretch. */
void stk_share_parts(int count, double effort, StkStretchFunc work, gpointer user_data);

/* Asked now and then during long work, on any of its threads. */
typedef gboolean (*StkStopFunc)(gpointer data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkWorkers, stk_workers_free)
