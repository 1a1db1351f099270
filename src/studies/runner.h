/* Doing the pieces of a study. */
#pragma once

#include "studies/kind.h"

/* Share `index`, from 1, of `count`. Zeros mean the whole study. */
typedef struct {
    int index, count;
} StkPart;

typedef struct {
    int done, total;     /* of this part, without the openings */
    int resumed;         /* of those done, how many were there at the start */
    gboolean is_opening; /* the openings are still being solved */
    double seconds_left; /* NAN until it can be told */
} StkStudyProgress;

/* Called at the start and after each piece, from any thread, one call at a time. The study does
 * not change during the call, and may be copied. */
typedef void (*StkStudyFunc)(const StkStudyProgress *progress, gpointer user_data);

typedef struct StkJournal StkJournal;

/* Every member may be zero. */
typedef struct {
    StkPart part;
    gboolean openings_only;
    StkJournal *journal; /* gets each piece as it is done */
    GCancellable *cancellable;
    StkStudyFunc progress;
    gpointer user_data;
} StkStudyHooks;

/* Adds the missing pieces to `study`, which nobody else may hold meanwhile, on as many threads as
 * its options give. Being cancelled is no error. On an error too, it keeps the pieces that were
 * finished. `hooks` may be NULL. */
gboolean stk_study_run(StkStudy *study, const StkStudyHooks *hooks, GError **error);

/* For each piece, the part that does it; 0 for an opening. */
int *stk_study_plan_parts(const StkStudyPlan *plan, int n_parts);
StkStudyProgress stk_study_count(const StkStudyPlan *plan, const StkStudy *study, StkPart part);

char *stk_study_describe_count(const StkStudyKind *kind, int done,
                               int total);    /* "3 of 12 points" */
char *stk_describe_time_left(double seconds); /* "about 2 min left" */
/* "3 of 12 points, about 2 min left". */
char *stk_study_describe_progress(const StkStudyKind *kind, const StkStudyProgress *progress);
