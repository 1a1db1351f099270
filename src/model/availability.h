/* A unit's limits in each period, after derating and the availability table. Private to the model.
 */
#pragma once

#include "model/problem.h"

typedef struct {
    const StkProfile *profile;
    GHashTable *rows_by_unit;
    /* Per period, for the unit that was resolved last. */
    double *pmin, *pmax;
    gint8 *forced;
    int *row; /* the last availability row that set a limit; -1 if none did */
} StkLimits;

/* The profile is borrowed, and need not be valid. */
StkLimits *stk_limits_new(const StkProfile *profile);
void stk_limits_free(StkLimits *limits);
void stk_limits_resolve(StkLimits *limits, const StkUnit *unit);

/* Sorted, with those that overlap merged. Zones that only touch leave that one output allowed. */
GArray *stk_unit_merged_zones(const StkUnit *unit);

/* The row that holds a resource on or off in period `t`; NULL if none does. */
const StkAvailability *stk_profile_ruling_row(const StkProfile *profile, const char *name, int t);
/* Whether it is a pin, and no outage or must-run, that holds the unit in period `t`. */
gboolean stk_profile_is_pinned(const StkProfile *profile, const char *unit, int t);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkLimits, stk_limits_free)
