/* A stretch of periods as a problem of its own, with the rest of a schedule held as it is. Any
 * valid schedule of the window fits back into the whole, at no more cost than it has in the window.
 */
#pragma once

#include "solver/auto/market.h"

typedef struct {
    StkProblem problem; /* borrows from the whole, and is not counted by reference */
    int first, end; /* the periods that may change; the problem has one more unless they are last */
    StkSchedule *schedule; /* the whole's schedule over the window */
    GPtrArray *memory;
} StkWindow;

StkWindow *stk_window_cut(const StkMarket *whole, const StkSchedule *schedule, int first, int end);
void stk_window_free(StkWindow *window);

/* The whole's prices laid out for `part`, the window's market. Free with g_free(). */
double *stk_window_prices(const StkWindow *window, const StkMarket *whole, const StkMarket *part,
                          const double *prices);
/* Moves the whole's `plain` prices of output and reach to the window's, and `with_cuts` by as much.
 */
void stk_window_return_prices(const StkWindow *window, const StkMarket *part, const double *prices,
                              const StkMarket *whole, double *plain, double *with_cuts);
void stk_window_splice(const StkWindow *window, const StkSchedule *part, StkSchedule *whole);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkWindow, stk_window_free)
