/* Charts that take in a long run at a glance. Like those of chart/kinds.h, they never fail. */
#pragma once

#include "chart/kinds.h"

typedef enum {
    STK_OVERVIEW_ENERGY, /* by fuel, and by day, week or month as suits the length */
    STK_OVERVIEW_LEVELS,
    STK_OVERVIEW_RUNNING, /* hours and starts by unit */
    STK_OVERVIEW_LOAD_DURATION,
    STK_OVERVIEW_PRICE_DURATION,
    STK_N_OVERVIEWS,
} StkOverview;

StkChart *stk_overview_chart_new(const StkRun *run, StkOverview which);
StkChart *stk_duration_chart_new(const StkRun *run, gboolean of_prices);
/* For a finished chart of a run's prices over time. In a long run a few hours of shortage would
 * flatten all the rest, so the axis ends below them and the legend says so. */
void stk_cut_off_price_peaks(StkChart *chart);
