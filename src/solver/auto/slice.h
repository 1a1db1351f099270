/* A stretch of periods as a problem of its own, with the rest of a schedule held as it is. Any
 * valid schedule of the slice fits back into the whole, at no more cost than it has in the slice.
 */
#pragma once

#include "solver/auto/market.h"

typedef struct {
    StkProblem problem; /* borrows from the whole, and is not counted by reference */
    int first, end; /* the periods that may change; the problem has one more unless they are last */
    StkSchedule *schedule; /* the whole's schedule over the slice */
    GPtrArray *memory;
} StkSlice;

StkSlice *stk_slice_new(const StkMarket *whole, const StkSchedule *schedule, int first, int end);
void stk_slice_free(StkSlice *slice);

/* The whole's prices laid out for `part`, the slice's market. Free with g_free(). */
double *stk_slice_prices(const StkSlice *slice, const StkMarket *whole, const StkMarket *part,
                         const double *prices);
/* Moves the whole's `plain` prices of output and reach to the slice's, and `with_cuts` by as much.
 */
void stk_slice_return_prices(const StkSlice *slice, const StkMarket *part, const double *prices,
                             const StkMarket *whole, double *plain, double *with_cuts);
void stk_slice_splice(const StkSlice *slice, const StkSchedule *part, StkSchedule *whole);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSlice, stk_slice_free)
