/* A stretch of periods as a system of its own, with the rest of a schedule held as it is. A
 * schedule of the window is judged by splicing it into the whole and checking that. */
#pragma once

#include "solver/auto/lagrangian.h"
#include "solver/search.h"

/* A window must know every series of a unit or of the problem that these features bring. */
#define STK_WINDOWS_VALID_FOR                                                                      \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)

typedef struct {
    const StkLagrangian *whole;
    StkSearch *search;       /* of the whole */
    const StkSchedule *held; /* of the whole */
    int first, end; /* the periods that may change; the problem has one more unless they are last */
    StkProblem problem; /* borrows from the whole, and is not counted by reference */
    StkSystem *system;
    GArray *whole_rows;    /* for each coupling row, the whole's (int) */
    StkSchedule *schedule; /* `held` over the window */
    double loss_outside;
    GPtrArray *memory;
} StkTimeWindow;

/* Borrows its arguments. */
StkTimeWindow *stk_time_window_new(const StkLagrangian *whole, StkSearch *search,
                                   const StkSchedule *held, int first, int end);
void stk_time_window_free(StkTimeWindow *window);
/* A branch that searches the window. */
StkSearch *stk_time_window_search(StkTimeWindow *window, double gap);
void stk_time_window_splice(const StkTimeWindow *window, const StkSchedule *part,
                            StkSchedule *whole);
/* The verdict on the held schedule with `part` spliced into it. */
StkVerdict *stk_time_window_check(const StkTimeWindow *window, const StkSchedule *part);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTimeWindow, stk_time_window_free)
