/* Marks on values that were copied from earlier days for want of a forecast. They stay until the
 * planner replaces or confirms the values, and validation warns of them meanwhile. */
#pragma once

#include "model/profile.h"

/* A flag for each period; NULL if none of the lane's values is marked. */
guint8 *stk_profile_copied_periods(const StkProfile *profile, int lane);
/* Replaces the lane's marks. `copied` has a flag for each period, or is NULL for none. */
void stk_profile_set_copied(StkProfile *profile, int lane, const guint8 *copied);
/* Takes the marks off the periods from `from` up to `to`, counted from 0. */
void stk_profile_confirm_periods(StkProfile *profile, int lane, int from, int to);

/* Has the marks follow a lane whose key has changed. */
void stk_profile_rename_copied(StkProfile *profile, const char *old_key, const char *key);

int stk_profile_first_copied_lane(const StkProfile *profile); /* -1 if there is none */
/* Such as "Demand, Price, from Tue 00:00 on; Wind"; NULL if nothing is marked. */
char *stk_profile_list_copied(const StkProfile *profile);
/* The same as a warning. */
char *stk_profile_describe_copied(const StkProfile *profile);
/* Titles with commas between, and a count in place of all but the first few. */
char *stk_list_titles(const GPtrArray *titles);
