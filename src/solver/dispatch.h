/* Exact economic dispatch of a fixed commitment, under every rule. */
#pragma once

#include "solver/search.h"

/* Arrays as in StkResult, which the caller allocates. Absent prices are NAN. */
typedef struct {
    double *energy, *reserve, *bus;
} StkPrices;

/* Fills in power, reserve and renewables for `schedule->on`. FALSE if no dispatch exists, or if
 * `search` is interrupted during a long one. `prices` and `search` may be NULL.
 *
 * A unit whose `power` on entry lies between two prohibited zones is first tried there. */
gboolean stk_dispatch(const StkProblem *problem, StkSchedule *schedule, StkPrices *prices,
                      StkSearch *search);
