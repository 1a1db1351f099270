/* Solves jobs one after another on a worker thread. It uses no GTK. Call it from the thread of the
 * default main context, where its signals come too:
 *   "changed" ()                    a job was added, begun, stopped or removed
 *   "progress" ()                   the first job has gone on; several times a second
 *   "finished" (const StkRunJob *job)  the job is out of the queue, and lasts only for the call */
#pragma once

#include "studies/journal.h"

typedef enum {
    STK_JOB_SOLVE,
    STK_JOB_COMPARE_FIRST, /* solved like any other; the purpose is for whoever gets the run */
    STK_JOB_COMPARE_SECOND,
    STK_JOB_STUDY,
} StkRunJobPurpose;

/* The job owns every member. Only the first group is the caller's to set. */
typedef struct {
    StkRunJobPurpose purpose;
    char *name;
    StkCase *input;
    StkOptions *options;
    StkRun *start;   /* may be NULL */
    StkStudy *study; /* to go on with; of `options` it takes only the threads */

    double seconds;
    GArray *points; /* StkProgress, thinned in a long run */
    StkStudyProgress progress;
    StkStudy *latest; /* a recent copy of the study, or NULL; in the end, all that was done */
    gboolean stopping;

    StkRun *run;         /* a finished solve has a run or an error */
    StkJournal *journal; /* of a finished study; may be NULL */
    GError *error;
} StkRunJob;

/* Copies its arguments. */
StkRunJob *stk_run_job_new(const char *name, const StkCase *input, const StkOptions *options);
void stk_run_job_free(StkRunJob *job);

#define STK_TYPE_RUN_QUEUE (stk_run_queue_get_type())
G_DECLARE_FINAL_TYPE(StkRunQueue, stk_run_queue, STK, RUN_QUEUE, GObject)

/* Dropping the last reference cancels the work and waits for the worker. */
StkRunQueue *stk_run_queue_new(void);

void stk_run_queue_add(StkRunQueue *self, StkRunJob *job); /* takes it */
int stk_run_queue_count(StkRunQueue *self);
/* Job 0 is the one under way. NULL beyond the last. */
const StkRunJob *stk_run_queue_get(StkRunQueue *self, int index);

/* Job 0, which must have a `latest`, then has that as its `study`. */
void stk_run_queue_take_latest(StkRunQueue *self);

/* Job 0 then finishes with the best that it has; a waiting job is removed. */
void stk_run_queue_stop(StkRunQueue *self, int index);
void stk_run_queue_stop_all(StkRunQueue *self);
/* Forgets every job, so that none is reported as finished. It does not wait for the worker. */
void stk_run_queue_abandon(StkRunQueue *self);
/* Likewise, and waits. */
void stk_run_queue_drain(StkRunQueue *self);
