/* What all kinds of chart share. A kind puts StkChart first in its own struct, fills in legend,
 * rows and ranges when it is made, and draws only the inside of the plot. */
#pragma once

#include "chart/drawing/palette.h"
#include "chart/drawing/scale.h"
#include "chart/kinds.h"
#include "model/phrase.h"

/* Every function may be NULL. */
typedef struct {
    size_t size;
    double row_height;       /* ems */
    double least_row_height; /* ems; rows scroll before they get thinner */
    double plot_height;      /* ems, for a chart without rows */
    gboolean overflows;      /* draws beyond the plot, and so is not clipped to it */
    gboolean orders_rows;    /* its rows are items, which a StkRowOrder arranges */
    /* For a map: it places its own plot in the frame, and `draw` draws all, without axes. */
    void (*arrange)(StkChart *chart);
    void (*draw)(StkChart *chart);
    void (*draw_row)(StkChart *chart, int item, double top, double bottom);
    /* Adds to a hit what only the kind knows. `value` and `along` are NAN for the keyboard. */
    void (*refine_hit)(const StkChart *chart, StkHit *hit);
    /* Appends lines with stk_say(). A time chart's heading and problems are added for it. */
    void (*describe_hit)(const StkChart *chart, const StkHit *hit, GString *text);
    void (*clear)(StkChart *chart);
} StkChartClass;

typedef struct {
    const char *label;
    StkMark mark;
    StkTint tint;
    gboolean on_paper_only;
} StkKey;

typedef struct {
    const char *label;
    int unit;            /* -1 if it is none */
    int item;            /* -1 for a heading */
    const char *section; /* a heading's name in StkRowOrder.toggled */
    gboolean is_folded;
} StkChartRow;

/* A unit or anything else that may get a row, with all that ordering needs to know of it. */
typedef struct {
    const char *label;
    int unit;                 /* -1 if it is none */
    const char *fuel, *plant; /* its groups; may be NULL */
    double merit, capacity;
    gboolean is_idle, switches, is_restricted;
} StkRowItem;

typedef struct {
    StkProfile *profile; /* its settings and length alone */
    GDateTime *first;    /* NULL if there are no dates */
    GArray *day_starts;
    int step_minutes;
} StkCalendar;

/* Where things were last put. */
typedef struct {
    double width, height;
    cairo_rectangle_t plot;
    StkView view;
    StkAxisScale values, along; /* `along` is in periods on a time axis */
    /* The visible periods are drawn `stride` at a time, from `first` up to `last`. */
    int first, last, stride;
    double first_row, row_height;
} StkFrame;

struct StkChart {
    const StkChartClass *class;
    StkPhrases *words; /* owns every string of the chart */
    const char *title, *description;
    const char *absence; /* why there is nothing to show; else NULL */
    const char *warning; /* a badge before the legend; may be NULL */
    GArray *keys;        /* StkKey */
    /* The legend of a chart that shares its scales, for which it leaves room so that both align. */
    const char *peer_warning;
    GArray *peer_keys;
    GArray *rows;           /* StkChartRow */
    GArray *items;          /* StkRowItem */
    const char *idle_title; /* heads the idle items; NULL if they are never folded */
    GPtrArray *widest;      /* the names that decide the left margin */

    const char *measure; /* the caption of the value axis; may be NULL */
    StkAxisRange values;
    gboolean values_are_fixed;
    const char *along_measure; /* the caption of a horizontal number axis; else NULL */
    StkAxisRange along;
    double footer; /* ems that the kind draws in under the plot */

    StkCalendar *calendar; /* NULL without a time axis */
    int n_periods;
    guint8 *troubled; /* per period: to be marked in red; may be NULL */
    StkRun *run;      /* may be NULL */

    StkCanvas canvas;
    StkFrame frame;
};

gpointer stk_chart_new(const StkChartClass *class, const char *title);
/* These return text that lasts as long as the chart. The first takes `text`. */
const char *stk_chart_keep(StkChart *chart, char *text);
const char *stk_chart_print(StkChart *chart, const char *format, ...) G_GNUC_PRINTF(2, 3);
void stk_chart_add_key(StkChart *chart, const char *label, StkMark mark, StkTint tint);
void stk_chart_add_row(StkChart *chart, const char *label, int unit);
/* For a class that orders its rows: add every item, then call stk_chart_order_rows(). */
void stk_chart_add_item(StkChart *chart, const StkRowItem *item);
StkRowItem stk_row_item_of_unit(const StkUnit *unit, int index);
/* Makes an item idle only if it is so in `other` too, and likewise for the filters. */
void stk_chart_share_items(StkChart *chart, const StkChart *other);
void stk_draw_heading_row(StkChart *chart, const StkChartRow *row, double top, double bottom);
/* Gives it a time axis, and the left margin of every time chart of that fleet. */
void stk_chart_set_horizon(StkChart *chart, const StkCase *input);
void stk_chart_mark_trouble(StkChart *chart, int period);
/* Keeps the run and marks a closest plan. FALSE, with the chart empty, if there is no schedule. */
gboolean stk_chart_set_run(StkChart *chart, const StkRun *run);
/* Both of those, with the periods of the run's problems marked. */
gboolean stk_chart_follow_run(StkChart *chart, const StkRun *run);

/* Appends a line. */
void stk_say(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Appends the line "label: figure", and takes `figure`. */
void stk_say_figure(GString *text, const char *label, char *figure);

/* Lays the legend out between `left` and `right`, and draws it if the canvas has a context. */
double stk_legend_flow(StkChart *chart, double left, double right);

StkCalendar *stk_calendar_new(const StkProfile *profile);
void stk_calendar_free(StkCalendar *calendar);
/* Days and hours under the plot, with their grid behind it. */
void stk_draw_time_axis(StkChart *chart);

static inline double stk_frame_x(const StkFrame *frame, double along)
{
    return frame->plot.x + frame->plot.width * stk_scale_share(&frame->along, along);
}

/* Kept near the plot, since cairo's coordinates have 24 bits. */
static inline double stk_frame_y(const StkFrame *frame, double value)
{
    double share = stk_scale_share(&frame->values, value);

    return frame->plot.y + frame->plot.height * (1 - CLAMP(share, -100, 100));
}

static inline double stk_frame_right(const StkFrame *frame)
{
    return frame->plot.x + frame->plot.width;
}

static inline double stk_frame_bottom(const StkFrame *frame)
{
    return frame->plot.y + frame->plot.height;
}

/* Saves the context, and clips it to the plot's height, with `slack` above and below. */
void stk_clip_to_plot(StkChart *chart, double left, double right, double slack);
void stk_draw_trouble(StkChart *chart);
void stk_draw_drag(StkChart *chart);
void stk_draw_cursor(StkChart *chart);

/* Adds a box over the periods from `from` up to `to`, as far as they are visible. */
void stk_add_span(StkChart *chart, double from, double to, double top, double bottom);
/* Paints every such stretch. */
void stk_paint_stretches(StkChart *chart, const guint8 *cells, guint8 wanted, double top,
                         double bottom, StkMark mark, StkTint tint);
/* The mean of the finite values in the stride that begins at `t`; NAN if there are none. */
double stk_stride_mean(const StkChart *chart, const double *values, int t);
/* Adds a box for each stride, as high as `values` is a share of `full`, up to all the height. */
void stk_add_levels(StkChart *chart, const double *values, double full, double top, double bottom);
