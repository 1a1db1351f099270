/* The best drafts by estimate, waiting for the exact dispatch and the checker. A dispatch that
 * fails widens a margin, which steers the estimate away from drafts like that one. */
#pragma once

#include "solver/methods/draft.h"

typedef struct StkShortlist StkShortlist;

/* `margins` is the array that the workspaces read; it changes only in stk_shortlist_settle(). */
StkShortlist *stk_shortlist_new(StkSearch *search, StkWorkspace *work, StkMargin *margins);
void stk_shortlist_free(StkShortlist *shortlist);

/* Copies the scored draft if it has no violation and is among the best. */
void stk_shortlist_add(StkShortlist *shortlist, const StkDraft *draft);
/* Offers up to `most` drafts to the search, best first, while one could beat its best schedule. */
void stk_shortlist_settle(StkShortlist *shortlist, int most);
