/* The best solutions by estimate, waiting for the exact dispatch and the checker. */
#pragma once

#include "solver/methods/solution/corrections.h"

typedef struct StkShortlist StkShortlist;

/* `corrections` are those that the workspaces read; they change only in stk_shortlist_dispatch().
 */
StkShortlist *stk_shortlist_new(StkSearch *search, StkWorkspace *work, StkCorrections *corrections);
void stk_shortlist_free(StkShortlist *shortlist);

/* Copies the scored solution if it has no violation and is among the best. */
void stk_shortlist_add(StkShortlist *shortlist, const StkSolution *solution);
/* Offers up to `most` solutions to the search, best first, while one could beat its best schedule.
 */
void stk_shortlist_dispatch(StkShortlist *shortlist, int most);
/* The loss of the best solution that is known exactly, dispatched yet or not; else INFINITY. */
double stk_shortlist_best_loss(const StkShortlist *shortlist);
