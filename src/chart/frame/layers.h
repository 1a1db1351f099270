/* Charts of series over time: areas and lines, with a step for each period where there is room. */
#pragma once

#include "chart/frame/chart-private.h"

#define STK_LAYER_THINNEST 1e-4 /* anything thinner is rounding */

typedef struct {
    const char *label; /* in tooltips; NULL keeps it out of them */
    StkMark mark;      /* an area, or a line along `high` */
    StkTint tint;
    double *low, *high; /* per period; not finite where absent */
    gboolean is_band; /* part of a stack: parted from its neighbours, and named where it is thick */
    gboolean ends_group; /* a band with a rule along its top, on paper */
    int unit;            /* the one that it stands for, or -1 */
} StkLayer;

typedef struct {
    StkChart chart;
    GPtrArray *layers; /* StkLayer, from back to front */
} StkLayerChart;

/* For a StkChartClass. */
void stk_layers_draw(StkChart *chart);
void stk_layers_describe(const StkChart *chart, const StkHit *hit, GString *text);
void stk_layers_clear(StkChart *chart);

/* A chart of layers and nothing else. */
extern const StkChartClass stk_layer_chart_class;

/* A layer of zeros, for the caller to fill. The chart must have its horizon. */
StkLayer *stk_layers_add(StkLayerChart *self, const char *label, StkMark mark, StkTint tint);
/* Drops the layers that show nothing, gives a key to each labelled one that is not a band, and
 * fits the value axis around them all and zero. */
void stk_layers_finish(StkLayerChart *self);
void stk_layer_paint(StkChart *chart, const StkLayer *layer);
/* A value with the chart's measure. */
char *stk_layers_format(const StkChart *chart, double value);
