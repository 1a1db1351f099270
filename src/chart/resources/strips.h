/* Time charts with a strip for each series, each on a scale of its own, so that a battery and a
 * lake, or tonnes and starts, can stand in one chart. */
#pragma once

#include "chart/frame/chart-private.h"

typedef struct {
    const char *measure;
    StkTint tint;
    gboolean is_area;   /* an amount that is held or used, as opposed to a price */
    double *values[2];  /* per period, of each run; NAN where absent */
    double *low, *high; /* its limits; not finite where there are none */
    StkOutput output;   /* with `index`, where it comes from */
    int index;
    StkAxisRange range;
} StkStrip;

/* Appends to a tooltip what only the kind of chart knows. */
typedef void (*StkStripRemark)(const StkRun *run, const StkStrip *strip, int t, GString *text);

/* `other` and `remark` may be NULL. The chart is empty if the run has no schedule. */
StkChart *stk_strip_chart_new(const char *title, const StkNamedRun *run, const StkNamedRun *other,
                              StkStripRemark remark);
/* A strip with one row of an output, and no limits yet; NULL if the run lacks that output. `asset`
 * may be -1. */
StkStrip *stk_strip_chart_add(StkChart *chart, StkOutput output, int row, int asset, StkTint tint);
/* Fits the scales. Without strips the chart is empty, and says `absence`. Returns the chart. */
StkChart *stk_strip_chart_finish(StkChart *chart, const char *description, const char *absence);

/* The row of the same name in another run; -1 if it has none. */
int stk_matching_row(const StkRun *run, StkOutput output, int row, const StkRun *other);
