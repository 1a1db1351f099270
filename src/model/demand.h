/* The demand of a profile: that of the whole system, plus the series `demand:NAME` of buses and
 * areas. */
#pragma once

#include "model/profile.h"

gboolean stk_series_is_demand(const StkNamedSeries *series);
gboolean stk_profile_lane_is_demand(const StkProfile *profile, int lane);
/* Whether any bus or area has demand of its own. */
gboolean stk_profile_has_local_demand(const StkProfile *profile);
/* Whether any demand is given at all. */
gboolean stk_profile_has_demand(const StkProfile *profile);
/* Whether, in every period, the demand of `area` is about the sum of that of the buses in `buses`,
 * a set of names. With NULL for both, whether the system's is the sum of all that buses and areas
 * have. */
gboolean stk_profile_demand_repeats_parts(const StkProfile *profile, const StkNamedSeries *area,
                                          GHashTable *buses);
/* All of it by period, without losses; NAN where none is given. Free with g_free(). */
double *stk_profile_total_demand(const StkProfile *profile);
