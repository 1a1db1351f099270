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
/* All of it by period, without losses; NAN where none is given. Free with g_free(). */
double *stk_profile_total_demand(const StkProfile *profile);
