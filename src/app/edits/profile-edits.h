/* Changes to a whole profile. */
#pragma once

#include "model/project.h"

#define STK_DAYS_PER_WEEK 7

/* A profile's lanes of values: its StkSeries, then the available and the must-take power of each
 * renewable. */
int stk_profile_n_lanes(const StkProfile *profile);
double *stk_profile_lane(const StkProfile *profile, int lane);
const StkField *stk_lane_field(int lane); /* for the measure and the range */
char *stk_profile_lane_title(const StkProfile *profile, int lane);
int stk_lane_renewable(int lane); /* its index, or -1 */
int stk_renewable_lane(int renewable);
gboolean stk_lane_is_must_take(int lane);
int stk_profile_find_renewable(const StkProfile *profile, const char *name); /* -1 if unknown */
char *stk_profile_free_renewable_name(const StkProfile *profile, const char *wish);
/* Between lanes and the names of their columns in files and findings. An unknown one gives -1. */
int stk_profile_find_lane(const StkProfile *profile, const char *column);
char *stk_profile_lane_key(const StkProfile *profile, int lane);

/* The greatest value of a lane; NAN if it is empty. */
double stk_profile_lane_peak(const StkProfile *profile, int lane);
gboolean stk_profile_is_blank(const StkProfile *profile);
int stk_profile_periods_per_day(const StkProfile *profile);

void stk_profile_scale(StkProfile *profile, int lane, double factor);
/* Makes the profile seven days long and repeats day `day` (from 0) in every lane, by the clock.
 * Demand, losses and reserve are multiplied by each day's factor. */
void stk_profile_build_week(StkProfile *profile, int day, const double factors[STK_DAYS_PER_WEEK]);
/* Keeps the length in time. Values become means, and availability covers at least its old hours. */
void stk_profile_change_step(StkProfile *profile, int minutes);

/* Reads "2027-01-04" or "2027-01-04 06:00" on the profile's clock; NULL for anything else. */
GDateTime *stk_profile_parse_time(const StkProfile *profile, const char *text);
void stk_profile_set_start(StkProfile *profile, GDateTime *start); /* NULL: no dates */
/* The profile goes on beginning at the same time on the clock. */
void stk_profile_change_zone(StkProfile *profile, const char *zone);

/* Such as "Mon 4 Jan – Sun 10 Jan", or "7 days" without dates. */
char *stk_profile_describe_span(const StkProfile *profile);
char *stk_profile_describe_length(const StkProfile *profile);
/* `wish`, or it with the next free number at its end. */
char *stk_project_free_profile_name(const StkProject *project, const char *wish);
/* Appends an empty profile with the dates, reserve policy and initial state of profile `model`. */
StkProfile *stk_project_add_profile_like(StkProject *project, int model, const char *wish);
