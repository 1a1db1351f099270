/* Dated values from files: placing them in a profile, and keeping those of a longer file for the
 * weeks to come. Confirming copied values is the other way to be rid of their marks. */
#pragma once

#include "model/project.h"

/* Whether both have dates, and some time in common. */
gboolean stk_timelines_overlap(StkTimeline a, StkTimeline b);
/* Whether the values have at least half of the profile's week, or it has half of theirs. */
gboolean stk_profile_fits_dates(const StkProfile *profile, StkTimeline timeline);
/* Puts the values into the periods of a dated profile that they cover, as means over each period,
 * and takes the copied marks off those. Other periods are left alone. Returns how many it set. */
int stk_profile_place_values(StkProfile *profile, int lane, StkTimeline timeline,
                             const double *values);
/* Keeps the values if they reach beyond the profile's week, in place of the kept values of that
 * series that they cover. Returns whether it did. `file` may be NULL. */
gboolean stk_project_keep_import(StkProject *project, int profile, int lane, const char *file,
                                 StkTimeline timeline, const double *values);
/* Both steps for every series that the dated profile `read` has values of. Returns the most periods
 * that it set in one series. */
int stk_project_take_dated(StkProject *project, int profile, const StkProfile *read,
                           const char *file);
/* Adds the availability of `read`, as far as it falls in the profile and is not there already. */
void stk_project_take_availability(StkProject *project, int profile, const StkProfile *read);

/* Confirms a whole lane, or all of them if `lane` is -1. The profile's runs that were solved with
 * these same values are replaced by ones without the marks, so that their reports agree. */
void stk_project_confirm(StkProject *project, int profile, int lane);
