/* Exact economic dispatch of a fixed commitment, under every rule. */
#pragma once

#include "solver/search.h"
#include "solver/system/lazy-rows.h"

/* The duals of a dispatch: what the loss per hour gains if a right-hand side rises by one. A price
 * that the dispatch does not decide is NAN. */
struct StkPrices {
    double *energy, *reserve; /* by period; the second includes the income of reserve sold */
    double *row;              /* by coupling row */
    double *constraint;
    gsize count;       /* of all four, which follow each other in memory */
    StkLazyRows *lazy; /* those that the dispatch met, each with its price; may be NULL */
    /* What stk_prices_settle() needs, shared among copies. NULL after a search through choices. */
    GPtrArray *solved_blocks;
    double seconds; /* that the dispatch took */
};

StkPrices *stk_prices_new(const StkSystem *system);
StkPrices *stk_prices_copy(const StkPrices *prices);
void stk_prices_free(StkPrices *prices);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPrices, stk_prices_free)

static inline double stk_price_at_bus(const StkPrices *prices, int bus, int t)
{
    return prices->energy[t] + stk_lazy_rows_price_at(prices->lazy, bus, t);
}

/* Fills in everything but the commitment, `schedule->on`. FALSE if no dispatch is found, or if
 * `search` is interrupted during a long one. `prices` and `search` may be NULL.
 *
 * The outputs on entry, if there are any, are a hint: they suggest the rules that bind, and the
 * side of each prohibited zone and of each choice of a resource. `prices` may come from another
 * dispatch of the system, and then suggest the rules that bind too. */
gboolean stk_dispatch(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                      StkSearch *search);
/* The same, keeping to the sides of the hint, which spares a search through the others. */
gboolean stk_dispatch_near(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                           StkSearch *search);

/* Of the prices that are valid for the dispatch `schedule`, takes those nearest to the merit-order
 * price. `prices` must have come with it, and have their solved blocks. */
void stk_prices_settle(StkPrices *prices, const StkSystem *system, const StkSchedule *schedule,
                       StkSearch *search);
