/* A chart that draws on any cairo context and tells what lies under a point. chart/kinds.h makes
 * them. A chart keeps what it needs of its data, so make a new one when the data changes; that is
 * cheap. Use each chart from one thread at a time. */
#pragma once

#include "chart/row-order.h"
#include "chart/theme.h"
#include "chart/view.h"

#include <cairo.h>

typedef struct StkChart StkChart;

void stk_chart_free(StkChart *chart);

/* Such as "Commitment". It is drawn only in exported files: a window or page adds its own. */
const char *stk_chart_get_title(const StkChart *chart);
/* A few sentences on what the chart shows, for screen readers. */
const char *stk_chart_get_description(const StkChart *chart);
/* Whether there is nothing to show, such as line loading without lines. It then draws a sentence
 * that says so. */
gboolean stk_chart_is_empty(const StkChart *chart);
/* 0 if the chart has no time axis; it then ignores the view's span and cursor. */
int stk_chart_get_n_periods(const StkChart *chart);

/* Gives two charts of one kind the same value axis and margins. Time charts of one fleet always
 * have equal margins, so that they align when they are stacked at one width. */
void stk_chart_share_scales(StkChart *a, StkChart *b);
/* Whether its rows stand for units, and so can be ordered. They are in merit order at first. */
gboolean stk_chart_can_order_rows(const StkChart *chart);
/* Does nothing to other charts. `order` may be NULL. Two charts that share their scales keep the
 * same rows, if they are ordered after that. */
void stk_chart_order_rows(StkChart *chart, const StkRowOrder *order);
gboolean stk_chart_folds_idle(const StkChart *chart, StkIdleRows idle);
/* Gives up the room for unit names, in a chart without rows that need not align with others. */
void stk_chart_ignore_names(StkChart *chart);
/* Fixes the value axis, so that it holds still while a point is dragged. */
void stk_chart_set_value_range(StkChart *chart, double low, double high);
void stk_chart_get_value_range(const StkChart *chart, double *low, double *high);

/* The height that suits it at this width. For a chart with rows it shows them all, so limit it and
 * scroll with StkView.first_row: the legend and the axis then stay in place. */
double stk_chart_natural_height(StkChart *chart, double width, const StkTheme *theme);
double stk_chart_height_for_rows(StkChart *chart, double width, const StkTheme *theme, int n_rows);

/* Draws from (0, 0), with legend and axes, and no background: put it on the theme's view or card
 * colour. `view` and `theme` may be NULL for the defaults. */
void stk_chart_draw(StkChart *chart, cairo_t *cr, double width, double height, const StkView *view,
                    const StkTheme *theme);
/* Lays the chart out as stk_chart_draw() does, without drawing. */
void stk_chart_arrange(StkChart *chart, double width, double height, const StkView *view,
                       const StkTheme *theme);

/* The contents for a file at `path`: SVG, PNG (at twice the size) or PDF, by its extension, with
 * the title and a background and without the view's cursor. A `height` of 0 is the natural one. */
GBytes *stk_chart_render(StkChart *chart, const char *path, double width, double height,
                         const StkView *view, const StkTheme *theme, GError **error);

/* What follows speaks of the chart as it was last drawn or arranged. */

typedef enum {
    STK_EDGE_NONE,
    STK_EDGE_START,
    STK_EDGE_END,
} StkEdge;

/* Members that do not apply are -1, or NAN. */
typedef struct {
    int period;
    int unit;     /* or any other asset, by its number; the first run's in a comparison */
    int row;      /* in a chart with rows: a unit, a line, a cost part or a ranked run */
    int item;     /* what that row shows, however rows are ordered; -1 for a heading */
    int series;   /* the curve, band or bar; by day, the day; in a ranking, the index of the run */
    int entry;    /* the row of the availability table */
    StkEdge edge; /* whether the point is at an end of that entry, to resize it */
    double value; /* on the value axis, at the point */
    double along; /* on the horizontal axis: periods, MW or seconds */
    const char *section; /* on a heading: its name for StkRowOrder.toggled; else NULL */
} StkHit;

/* FALSE if the point is outside the plot and its row labels. */
gboolean stk_chart_hit(const StkChart *chart, double x, double y, StkHit *hit);
/* The hit for a keyboard cursor. Either of `row` and `period` may be -1. In a time chart without
 * rows, `row` is a unit. */
void stk_chart_hit_at(const StkChart *chart, int row, int period, StkHit *hit);
/* Lines of plain text, not markup, the first being a heading; NULL if there is nothing to say. */
char *stk_chart_tooltip(const StkChart *chart, const StkHit *hit);

cairo_rectangle_t stk_chart_get_plot(const StkChart *chart);
/* Between points and data, for dragging. A point outside the plot gives the nearest period or row;
 * times and values go on beyond it. */
double stk_chart_time_at(const StkChart *chart, double x);
int stk_chart_period_at(const StkChart *chart, double x);
double stk_chart_value_at(const StkChart *chart, double y);
int stk_chart_row_at(const StkChart *chart, double y); /* -1 if it has no rows */
double stk_chart_x_of_time(const StkChart *chart, double time);
double stk_chart_y_of_value(const StkChart *chart, double value);
double stk_chart_y_of_row(const StkChart *chart, double row); /* its top; add 0.5 for the middle */

int stk_chart_get_n_rows(const StkChart *chart); /* headings included; 0 if the chart has no rows */
int stk_chart_row_of_unit(const StkChart *chart, int unit); /* -1 if it is not on show */
const char *stk_chart_name_of_unit(const StkChart *chart,
                                   int unit);             /* NULL if the chart lacks it */
double stk_chart_get_visible_rows(const StkChart *chart); /* the page size of a scroll bar */
/* Scrolls `view` no further than it takes to show `row`. */
void stk_chart_reveal_row(const StkChart *chart, StkView *view, int row);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkChart, stk_chart_free)
