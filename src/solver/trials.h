/* Several methods over several seeds. */
#pragma once

#include "solver/solve.h"

typedef struct {
    char *method;
    char *refusal;   /* why the method cannot solve this case; else NULL */
    GPtrArray *runs; /* StkRun, in order of seed */
    int n_valid;     /* runs that found a schedule; the figures below are NAN if none did */
    int best_run;    /* index into `runs`, or -1 */
    double best, mean, worst, deviation, mean_seconds;
    StkEffort mean_work;
} StkTrial;

/* Called after each run, from any thread, one call at a time. */
typedef void (*StkTrialFunc)(const StkRun *run, int done, int total, gpointer user_data);

/* Runs each of `methods` (ends with NULL) with seeds from `options->seed` up, on all cores. Returns
 * an array that owns a StkTrial for each; if cancelled, they hold what was done. */
GPtrArray *stk_trials_run(const StkCase *input, const StkOptions *options,
                          const char *const *methods, int n_seeds, GCancellable *cancellable,
                          StkTrialFunc on_run, gpointer user_data, GError **error);

/* By how much the run beats `priority-list` on the same case, in its currency; NAN if either has
 * no schedule. */
double stk_run_saving_over_priority_list(const StkRun *run, GCancellable *cancellable);
