/* What part of a horizon is on show, and what is marked in it. Charts that are given the same view
 * zoom, pan and point together. Periods count from 0, and period t lasts from t to t + 1. */
#pragma once

#include <glib.h>

typedef enum {
    STK_DRAG_NONE,
    STK_DRAG_SPAN, /* a neutral highlight */
    STK_DRAG_ON,   /* a pin on, or a must-run */
    STK_DRAG_OFF,  /* a pin off, or an outage */
} StkDrag;

/* What part of a map is on show. It belongs to one chart. */
typedef struct {
    double zoom; /* up to 1: all of it */
    double x, y; /* how far it is panned, as a share of the network's longer side */
    int item;    /* the selected bus or tie, or -1 */
    gboolean after_loss;
} StkMapView;

typedef struct {
    double start, end; /* the visible span; the whole horizon if end <= start */
    int cursor;        /* a period, or -1 */
    int unit;          /* the selected unit, or -1 */
    int entry;         /* the selected row of the availability table, or -1 */

    double first_row;  /* how far a chart with rows is scrolled, in rows */
    gboolean fit_rows; /* squeeze every row in, however thin, and do not scroll */
    int page_rows;     /* if above 0, this many rows fill the plot, as on a printed page */

    StkDrag drag;
    int drag_unit;          /* -1: the whole height */
    int drag_from, drag_to; /* periods, inclusive, in either order */
    const char *drag_note;  /* a few words beside the drag; may be NULL */
    gboolean drag_note_warns;

    StkMapView map;
} StkView;

#define STK_VIEW_INIT                                                                              \
    ((StkView){.cursor = -1, .unit = -1, .entry = -1, .drag_unit = -1, .map.item = -1})

/* The visible span, kept within the horizon. */
void stk_view_get_span(const StkView *view, int n_periods, double *start, double *end);
/* A `factor` above 1 zooms in. The time `anchor` stays where it is on the screen. */
void stk_view_zoom(StkView *view, int n_periods, double factor, double anchor);
void stk_view_pan(StkView *view, int n_periods, double periods);
/* Pans no further than it takes to show `period`. */
void stk_view_reveal(StkView *view, int n_periods, int period);
