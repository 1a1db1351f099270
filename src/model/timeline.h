/* A profile's periods as instants, which are Unix times. */
#pragma once

#include "model/profile.h"

#define STK_DAYS_PER_WEEK 7

typedef struct {
    gboolean dated;
    gint64 start; /* 0 without dates */
    int step;     /* seconds */
    int n_periods;
} StkTimeline;

StkTimeline stk_profile_timeline(const StkProfile *profile);
/* When period `t` (from 0) begins. It may lie outside the timeline, like the results below. */
gint64 stk_timeline_instant(StkTimeline timeline, gint64 t);
gint64 stk_timeline_end(StkTimeline timeline);
/* The period that holds the instant, and the first that begins at or after it. */
gint64 stk_timeline_floor(StkTimeline timeline, gint64 instant);
gint64 stk_timeline_ceil(StkTimeline timeline, gint64 instant);
gboolean stk_timeline_covers(StkTimeline timeline, gint64 from, gint64 to);
/* The mean of `values`, one for each period, over a time that the timeline must cover. */
double stk_timeline_mean(StkTimeline timeline, const double *values, gint64 from, gint64 to);

/* The instant on the profile's clock; NULL beyond the years 1 to 9999. */
GDateTime *stk_profile_clock(const StkProfile *profile, gint64 instant);
/* The same time on the profile's clock, `days` calendar days later or earlier. */
gint64 stk_profile_add_days(const StkProfile *profile, gint64 instant, int days);
/* When so many calendar days from `start` end. Unlike the above, days that begin with a day's first
 * instant end with one, even where the clocks skip midnight. */
gint64 stk_profile_end_of_days(const StkProfile *profile, gint64 start, int days);
/* As files hold it, such as "2027-01-04T00:00:00+01:00". */
char *stk_profile_instant_text(const StkProfile *profile, gint64 instant);
/* Such as "Wed 24 Mar 14:00", or the period's number if the profile has no dates. */
char *stk_profile_instant_label(const StkProfile *profile, gint64 instant);
/* As tables show it, such as "2027-03-24 14:00", with its offset if the clock shows it twice. */
char *stk_profile_instant_cell(const StkProfile *profile, gint64 instant);
/* Reads those forms, or a date alone, on the profile's clock. As an `end`, a date alone takes in
 * that whole day. */
gboolean stk_profile_read_instant(const StkProfile *profile, const char *text, gboolean end,
                                  gint64 *instant);

/* Such as "From 22 Mar 2027"; NULL without dates. */
char *stk_profile_dated_name(const StkProfile *profile);
/* What to call it: its name, or failing that its first day. */
const char *stk_profile_title(const StkProfile *profile);

/* How many periods its settings ask for. */
int stk_profile_look_ahead_periods(const StkProfile *profile);
/* The periods before the look-ahead: at least one, unless the profile has none. */
int stk_profile_week_periods(const StkProfile *profile);

/* As stk_profile_day_starts(), for those periods. */
GArray *stk_profile_week_day_starts(const StkProfile *profile);
