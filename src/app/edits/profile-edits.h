/* Changes to a whole profile. */
#pragma once

#include "model/lanes.h"
#include "model/project.h"

char *stk_profile_free_renewable_name(const StkProfile *profile, const char *wish);
int stk_profile_periods_per_day(const StkProfile *profile);

void stk_profile_scale(StkProfile *profile, int lane, double factor);
/* That of the system, and of every bus and area. */
void stk_profile_scale_demand(StkProfile *profile, double factor);
/* Makes the profile seven days long and repeats day `day` (from 0) in every lane, by the clock.
 * Demand, losses and reserve are multiplied by each day's factor. */
void stk_profile_build_week(StkProfile *profile, int day, const double factors[STK_DAYS_PER_WEEK]);
/* Keeps the length in time. Values become means, and availability covers at least its old hours. */
void stk_profile_change_step(StkProfile *profile, int minutes);

/* The profile goes on beginning at the same time on the clock. */
void stk_profile_change_zone(StkProfile *profile, const char *zone);

/* Such as "Mon 4 Jan – Sun 10 Jan", or "7 days" without dates. */
char *stk_profile_describe_span(const StkProfile *profile);
char *stk_profile_describe_length(const StkProfile *profile);
/* Its name, and its first date in several spellings, for a search to look in. */
char *stk_profile_search_words(const StkProfile *profile);
/* `wish`, or it with the next free number at its end. */
char *stk_project_free_profile_name(const StkProject *project, const char *wish);
/* Appends an empty profile with the dates, reserve policy and initial state of profile `model`. */
StkProfile *stk_project_add_profile_like(StkProject *project, int model, const char *wish);

/* Its cost, its groups, the marks on its copied values and its kept imports follow the name. */
void stk_project_rename_renewable(StkProject *project, int profile, int renewable,
                                  const char *name);
