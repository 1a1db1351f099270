/* A stretch of a long series, such as one week of a year's load, worked into a project. */
#pragma once

#include "io/market/series.h"
#include "model/project.h"

typedef enum {
    STK_INTO_NEW_PROFILE,
    STK_INTO_MOVED_PROFILE, /* the current one, which takes on the plan's dates */
    STK_INTO_OWN_DATES,     /* the current one, on the dates that it has */
} StkInto;

typedef struct {
    StkInto into;
    int year, month, day, n_days, step_minutes; /* not used for a profile's own dates */
    int lane;                                   /* see profile-edits.h; -1 makes a new renewable */
    const char *renewable_name;
    const char *file; /* for display; may be NULL */
} StkSeriesPlan;

/* Sets where the series goes and its dates, as they are most likely meant. */
void stk_series_plan_suggest(StkSeriesPlan *plan, const StkTimeSeries *whole,
                             const StkProfile *profile);

/* The periods that the plan takes, at its step. */
StkTimeSeries *stk_series_plan_cut(const StkSeriesPlan *plan, const StkTimeSeries *whole,
                                   StkFill fill, const StkProfile *profile, GError **error);

/* Puts such a cut in, and keeps `whole` if it runs on into later weeks. `*profile_index` and
 * `*lane` become the place where it went. */
gboolean stk_project_take_series(StkProject *project, const StkSeriesPlan *plan,
                                 const StkTimeSeries *whole, const StkTimeSeries *cut,
                                 int *profile_index, int *lane, GError **error);
