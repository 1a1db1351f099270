/* The check that a run is made of. It may be done before there is a run, and can then be stopped.
 */
#pragma once

#include "model/check.h"
#include "model/parallel.h"

typedef struct StkFullCheck {
    const StkProblem *problem; /* borrowed */
    guint64 digest;            /* of the schedule */
    StkVerdict *whole;
    StkVerdict *week; /* the sums of the periods before a look-ahead; NULL if there is none */
} StkFullCheck;

/* NULL if `should_stop`, which may be NULL, says so meanwhile. */
StkFullCheck *stk_full_check_new(const StkProblem *problem, const StkSchedule *schedule,
                                 StkStopFunc should_stop, gpointer data);
void stk_full_check_free(StkFullCheck *check); /* takes NULL too */
/* FALSE if `check` is NULL, or if it is of another problem or schedule. */
gboolean stk_full_check_is_of(const StkFullCheck *check, const StkProblem *problem,
                              const StkSchedule *schedule);
/* Whether it could take so long that a planner who has pressed Stop would notice. */
gboolean stk_full_check_is_slow(const StkProblem *problem);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkFullCheck, stk_full_check_free)
