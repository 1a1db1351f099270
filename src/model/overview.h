/* A long run in few figures: sums by day, week or month, and series sorted by size. The figures
 * leave out the run's look-ahead. */
#pragma once

#include "model/run.h"

typedef enum {
    STK_BY_DAY,
    STK_BY_WEEK,
    STK_BY_MONTH,
} StkDivision;

extern const StkChoice stk_division_choices[]; /* "day" and "Day", and so on */

/* Whether it is longer than a week, and so is worth an overview. */
gboolean stk_profile_outlasts_week(const StkProfile *profile);
/* The one that cuts it into few enough parts for a chart. */
StkDivision stk_profile_division(const StkProfile *profile);
/* The first period of each part, then the end, as ints. Weeks count from the first day. Without
 * dates, the first day is the first of January. */
GArray *stk_profile_part_starts(const StkProfile *profile, StkDivision division);
/* Such as "Tue 5 Jan", "From 5 Jan" or "Jan 2027", for the part `index` that begins at `t`. */
char *stk_profile_part_label(const StkProfile *profile, StkDivision division, int index, int t);
/* "Cost by month", of "Cost". */
char *stk_division_title(StkDivision division, const char *subject);

#define STK_MOST_SOURCES 24

/* Assets that are summed together: the units of one fuel, all wind farms, or all imports. */
typedef struct {
    char *name;
    int asset;      /* the first of them; -1 for unserved demand and for the rest of too many */
    gboolean takes; /* it is their charging or their exports, and so negative */
    double *energy; /* MWh in each part */
    double total;
} StkEnergySource;

/* At most STK_MOST_SOURCES of them that give or take anything, the largest fuel first. `starts` is
 * as above. The run must have a schedule, as below. */
GArray *stk_run_energy_sources(const StkRun *run, const GArray *starts);

typedef enum {
    STK_DURATION_DEMAND,
    STK_DURATION_NET_DEMAND, /* less the renewable power that is available */
    STK_DURATION_OUTPUT,     /* in a market that takes any amount */
    STK_DURATION_MARGINAL_PRICE,
    STK_DURATION_MARKET_PRICE,
    STK_N_DURATIONS,
} StkDuration;

extern const StkChoice stk_duration_choices[];

/* The series from its greatest value to its least, as doubles; empty if the run lacks it. */
GArray *stk_run_duration_curve(const StkRun *run, StkDuration series);
double stk_run_running_hours(const StkRun *run, int unit);
