/* All that the periods before a window bear on it. Unlike the state that model/weeks/carry.h writes
 * for a planner, nothing here is rounded, since errors would add up over hundreds of joins. */
#pragma once

#include "studies/roll/course.h"

/* The arrays lie one after another, and may be packed as `count` numbers from `hours`. */
typedef struct {
    double *hours, *power; /* per unit, as its initial state */
    double *stays_on;      /* per unit: 1 if it holds reserve that it could not before a stop */
    double *level;         /* per level of the course; NAN if it may be anything */
    double *arrivals;      /* [station * longest_delay + t]: m³/s on their way to it */
    double *used;          /* per allowance, of its window under way; NAN if that is not known */
    /* One number: the share of its lag behind the guide that a window need not make up. It is NAN
     * in the unknown state. */
    double *grace;
    gsize count;
} StkHandover;

/* All zeros. */
StkHandover *stk_handover_new(const StkCourse *course);
void stk_handover_free(StkHandover *handover);

/* As the case has it. A cyclic level is NAN. */
StkHandover *stk_handover_initial(const StkCourse *course);
/* A state from which whatever is possible from any state is possible, with the help of cut.h. */
StkHandover *stk_handover_unknown(const StkCourse *course);
/* What the kept periods of a window's valid run leave. `limit_of` is as in cut.h. */
StkHandover *stk_handover_after(const StkCourse *course, const StkHandover *before,
                                StkRollWindow window, const StkRun *run, const GArray *limit_of);
/* Whether a schedule that follows one can follow the other, well within the rules' tolerances. */
gboolean stk_handovers_agree(const StkCourse *course, const StkHandover *a, const StkHandover *b);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkHandover, stk_handover_free)
