/* Exact economic dispatch of a fixed commitment, under every rule. */
#pragma once

#include "solver/search.h"

/* Arrays as in StkResult. Absent prices are NAN. */
typedef struct {
    double *energy, *reserve, *bus;
} StkPrices;

StkPrices *stk_prices_new(const StkProblem *problem);
StkPrices *stk_prices_copy(const StkProblem *problem, const StkPrices *prices);
void stk_prices_free(StkPrices *prices);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPrices, stk_prices_free)

/* Fills in power, reserve and renewables for `schedule->on`. FALSE if no dispatch exists, or if
 * `search` is interrupted during a long one. `prices` and `search` may be NULL.
 *
 * A unit whose `power` on entry lies between two prohibited zones is first tried there. */
gboolean stk_dispatch(const StkProblem *problem, StkSchedule *schedule, StkPrices *prices,
                      StkSearch *search);
