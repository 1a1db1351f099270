/* Every series of a profile in one list of lanes: its StkSeries, then the available and the
 * must-take power of each renewable, then its named series. */
#pragma once

#include "model/fleet.h"
#include "model/profile.h"

int stk_profile_n_lanes(const StkProfile *profile);
double *stk_profile_lane(const StkProfile *profile, int lane);
/* For the measure and the range. The fleet tells the inflow of a store from that of a station. */
const StkField *stk_profile_lane_field(const StkProfile *profile, const StkFleet *fleet, int lane);
char *stk_profile_lane_title(const StkProfile *profile, int lane);
/* Between lanes and the names of their columns in files and findings. An unknown one gives -1. */
char *stk_profile_lane_key(const StkProfile *profile, int lane);
int stk_profile_find_lane(const StkProfile *profile, const char *column);
/* The lane that stands for one of another profile's, added if need be. */
int stk_profile_ensure_lane_like(StkProfile *profile, const StkProfile *other, int lane);
/* With empty cells, for a reader that knows that the profile has no such series yet. */
StkNamedSeries *stk_profile_add_named(StkProfile *profile, const char *key, const char *name);

int stk_profile_find_renewable(const StkProfile *profile, const char *name); /* -1 if unknown */
int stk_renewable_lane(int renewable);
int stk_profile_lane_renewable(const StkProfile *profile, int lane);         /* its index, or -1 */
StkNamedSeries *stk_profile_lane_named(const StkProfile *profile, int lane); /* or NULL */
/* Such a lane follows that of the renewable's available power. */
gboolean stk_profile_lane_is_must_take(const StkProfile *profile, int lane);

/* The greatest value of a lane; NAN if it is empty. */
double stk_profile_lane_peak(const StkProfile *profile, int lane);
gboolean stk_profile_is_blank(const StkProfile *profile);
