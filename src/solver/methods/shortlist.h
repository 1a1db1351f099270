/* The best drafts by estimate, waiting for the exact dispatch and the checker. */
#pragma once

#include "solver/methods/lessons.h"

typedef struct StkShortlist StkShortlist;

/* `lessons` are those that the workspaces read; they change only in stk_shortlist_settle(). */
StkShortlist *stk_shortlist_new(StkSearch *search, StkWorkspace *work, StkLessons *lessons);
void stk_shortlist_free(StkShortlist *shortlist);

/* Copies the scored draft if it has no violation and is among the best. */
void stk_shortlist_add(StkShortlist *shortlist, const StkDraft *draft);
/* Offers up to `most` drafts to the search, best first, while one could beat its best schedule. */
void stk_shortlist_settle(StkShortlist *shortlist, int most);
