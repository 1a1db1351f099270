/* The candidate sets of the published `mpl` and `mpl-css` (Wu et al. 2017, 3.1.1). */
#pragma once

#include <glib.h>

/* A unit in a priority list. */
typedef struct {
    int unit, kind;
    double capacity;
    double switching_cost; /* of running it in this period, over that of not running it */
} StkListedUnit;

/* The first `n_base` units of a list, and the one at place `other` unless that is -1. */
typedef struct {
    int n_base, other;
} StkUnitSet;

/* Fills `sets`, an array of StkUnitSet, with the sets that have `missing` MW. The first is X, the
 * shortest head of the list that does, or the whole list (equations 10 and 18). The rest are Y: a
 * shorter head and one later unit (equations 12 and 19). Of units that are alike only the first is
 * taken for that. */
void stk_list_unit_sets(const StkListedUnit *list, int length, double missing, GArray *sets);

static inline gboolean stk_unit_set_has(StkUnitSet set, int place)
{
    return place < set.n_base || place == set.other;
}
