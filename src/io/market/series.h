/* Evenly spaced values in time, such as a year of load. */
#pragma once

#include "model/profile.h"

typedef struct {
    gint64 start; /* Unix time at which the first period begins */
    int step_minutes;
    int n_values;
    double *values;  /* MW, or currency per MWh; NAN is missing */
    char *time_zone; /* in which its days are counted; "UTC" if there is no other */
} StkTimeSeries;

typedef enum {
    STK_FILL_NONE,
    STK_FILL_INTERPOLATE,
    STK_FILL_PREVIOUS,
    STK_FILL_DAY_BEFORE, /* the same time a day earlier, else a day later */
    STK_FILL_ZERO,
} StkFill;

/* Keys: "none", "interpolate", "previous", "day-before", "zero". */
extern const StkChoice stk_fill_choices[];

/* Every value missing. */
StkTimeSeries *stk_time_series_new(gint64 start, int step_minutes, int n_values,
                                   const char *time_zone);
void stk_time_series_free(StkTimeSeries *series);

/* The start of period `index`, in the series' zone. */
GDateTime *stk_time_series_time(const StkTimeSeries *series, int index);
/* The first period of each calendar day, then `n_values`, as ints. */
GArray *stk_time_series_day_starts(const StkTimeSeries *series);

int stk_time_series_count_missing(const StkTimeSeries *series);
/* "5 values are missing: 2016-10-30T01:00:00Z, …", with at most `most` times or stretches of time;
 * NULL if none is missing. */
char *stk_time_series_describe_missing(const StkTimeSeries *series, int most);
/* Returns how many values it filled. */
int stk_time_series_fill(StkTimeSeries *series, StkFill fill);

/* Means over time, which keep the energy; a shorter step repeats values. A period that overlaps a
 * missing value is missing, and partly covered periods at the ends are dropped. NULL if no whole
 * period is left. */
StkTimeSeries *stk_time_series_resample(const StkTimeSeries *series, int step_minutes);
/* `n_values` periods from the one that holds Unix time `start`; those outside are missing. */
StkTimeSeries *stk_time_series_cut(const StkTimeSeries *series, gint64 start, int n_values);
/* `n_days` calendar days from that date's midnight, so a week may have 167 or 169 hours. */
StkTimeSeries *stk_time_series_cut_days(const StkTimeSeries *series, int year, int month, int day,
                                        int n_days);

/* Gives the profile this series' start, zone, step and length. Copy the values yourself. */
void stk_time_series_shape_profile(const StkTimeSeries *series, StkProfile *profile);

/* "time,value" and a line for each period, with UTC starts; a missing value is empty. */
char *stk_time_series_to_csv(const StkTimeSeries *series);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTimeSeries, stk_time_series_free)
