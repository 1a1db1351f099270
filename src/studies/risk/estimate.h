/* What a sample of draws says of the mean and the spread, and how sure that is. */
#pragma once

#include <glib.h>

/* NAN where there are too few draws to tell. */
typedef struct {
    double mean, standard_error;
    double low, high; /* the mean lies between these with 95% confidence */
} StkEstimate;

typedef struct {
    double value, standard_error;
} StkStatistic;

#define STK_N_PERCENTILES 3
extern const int stk_percentiles[STK_N_PERCENTILES]; /* 5, 50 and 95 */

typedef struct {
    StkEstimate estimate;
    StkStatistic deviation, percentiles[STK_N_PERCENTILES];
    double least, most;
} StkSpread;

/* The interval allows for skew (Hall 1992), since lost load is zero in most draws and large in a
 * few. */
StkEstimate stk_estimate_mean(const double *values, int count);
/* The same of `count` values of which only `n_given` are listed, the others being 0. */
StkEstimate stk_estimate_sparse_mean(const double *values, int n_given, int count);
/* Of a chance, with Wilson's interval, which has a width even if there are no hits. */
StkEstimate stk_estimate_chance(int hits, int count);
StkSpread stk_estimate_spread(const double *values, int count);
