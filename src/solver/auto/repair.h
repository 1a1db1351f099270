/* Makes an earlier schedule fit changed inputs by solving again only the hours round the change. */
#pragma once

#include "solver/auto/decomposition.h"

typedef struct {
    double margin_hours; /* on each side of the change */
    int steps;           /* of the multipliers */
    gboolean adds_cuts;
    int n_augmented; /* 0: only dispatch */
    double growth;
} StkRepairEffort;

typedef struct StkRepair StkRepair;

/* Of the schedule that the search of `whole` starts from. Borrows `whole`. */
StkRepair *stk_repair_new(StkDecomposition *whole);
void stk_repair_free(StkRepair *repair);
/* Whether only the availability has changed, in hours that are few enough to repair. */
gboolean stk_repair_is_local(const StkRepair *repair);
/* Makes one attempt, and offers what it finds if that keeps every rule. Meanwhile `job` runs, which
 * may use the whole's search but must not change its multipliers. */
void stk_repair_try(StkRepair *repair, StkRepairEffort effort, StkSideJob job);
/* Has `ascent` keep its long steps to the hours within `margin_hours` of the change. */
void stk_repair_focus(const StkRepair *repair, double margin_hours, StkAscent *ascent);
/* Whether a dispatch is worth its time now: the search has no schedule yet, or the best attempt is
 * then likely to be within the gap. */
gboolean stk_repair_wants_dispatch(const StkRepair *repair);
/* Dispatches the best attempt over the whole horizon and offers it, unless that has been done. */
void stk_repair_dispatch(StkRepair *repair);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRepair, stk_repair_free)
