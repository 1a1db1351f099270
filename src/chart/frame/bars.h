/* Bar charts: rows with their figures beside them, or columns over a value axis. */
#pragma once

#include "chart/frame/chart-private.h"

#define STK_MOST_PARTS 24

typedef struct {
    double value; /* NAN: none */
    StkMark mark;
    StkTint tint;
} StkBarPart;

typedef struct {
    const char *label;
    int unit, series; /* as in StkHit */
    StkBarPart parts[STK_MOST_PARTS];
    int n_parts;
    const char *figures[2]; /* one for a stack, or one for each bar of a pair; may be NULL */
    const char *remark;     /* a share or a difference; may be NULL */
    StkTint remark_tint;    /* zero: dim */
    const char *details;    /* lines for the tooltip; may be NULL */
} StkBar;

typedef enum {
    STK_BARS_ROWS,
    STK_BARS_PAIRED_ROWS,
    STK_BARS_COLUMNS,
    STK_BARS_PAIRED_COLUMNS,
} StkBarLayout;

/* The parts of a bar are stacked or, in the paired layouts, side by side. */
StkChart *stk_bar_chart_new(StkBarLayout layout, const char *title);
/* The bar's strings must last as long as the chart. */
void stk_bar_chart_add(StkChart *chart, const StkBar *bar);
/* Rows that are added from now on do not stretch the scale: a longer one is drawn broken off. */
void stk_bar_chart_hold_scale(StkChart *chart);
