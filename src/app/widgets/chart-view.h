/* Shows any StkChart in the window's style and font, with tooltips, zoom, pan, a cursor, scrolling
 * rows, a keyboard interface and a menu that saves it as a picture.
 *
 * Ctrl+wheel or a pinch zooms; Shift+wheel or a drag pans. The arrow keys move the cursor and the
 * row, with Shift to mark a span; +, - and 0 zoom. A click moves the cursor and selects the unit,
 * or folds a section; so does Enter on a heading.
 *
 * A map shows the cursor's period. There zooming and panning move the map, Shift with the arrows
 * pans too, Up and Down select lines, and Page Up and Page Down buses.
 *
 * Signals, whose hits last only for the call:
 *   "clicked" (const StkHit *hit)     either button, before any menu; the cursor has moved there
 *   "activated" (const StkHit *hit)   a double click, Enter or Space
 *   "drag-begin" (const StkHit *start) -> gboolean   TRUE takes the drag, which otherwise pans
 *   "drag-update" (const StkHit *start, const StkHit *now)
 *   "drag-end" (const StkHit *start, const StkHit *now)   `now` is NULL if Escape cancelled it
 * In a drag, `now` holds the nearest period and row and the value at the pointer, even outside the
 * plot. A drag goes on when the chart is replaced. */
#pragma once

#include "app/state/view-state.h"
#include "chart/chart.h"

#include <gtk/gtk.h>

#define STK_TYPE_CHART_VIEW (stk_chart_view_get_type())
G_DECLARE_FINAL_TYPE(StkChartView, stk_chart_view, STK, CHART_VIEW, GtkWidget)

/* Takes `chart`, which may be NULL. A time chart sets the horizon of the view state. */
void stk_chart_view_set_chart(StkChartView *self, StkChart *chart);
StkChart *stk_chart_view_get_chart(StkChartView *self);

/* Views with one state zoom and point together. Each begins with a state of its own. */
void stk_chart_view_set_state(StkChartView *self, StkViewState *state);
StkViewState *stk_chart_view_get_state(StkChartView *self);
/* Scrolls the rows of both together; they must have as many rows. NULL parts them again. */
void stk_chart_view_share_rows(StkChartView *self, StkChartView *leader);

/* It asks for the chart's natural height, kept between these. With `least` below that height it
 * can shrink, as beside a table; a `least` of -1 insists on it, as in a scrolled page. The defaults
 * are 120 and 420. Also the properties "least-height" and "most-height". */
void stk_chart_view_set_heights(StkChartView *self, int least, int most);

/* Marks a span, as during a drag; STK_DRAG_NONE clears it. */
void stk_chart_view_set_mark(StkChartView *self, StkDrag drag, int unit, int from, int to);
/* A few words beside the marked span, until it is cleared; may be NULL. */
void stk_chart_view_set_mark_note(StkChartView *self, const char *note, gboolean warns);
/* The span marked with Shift and the arrow keys, else the cursor's period: inclusive and in order.
 * FALSE if there is no cursor. */
gboolean stk_chart_view_get_marked_span(StkChartView *self, int *from, int *to);
/* Highlights a row of the availability table; -1 is none. */
void stk_chart_view_set_entry(StkChartView *self, int entry);

/* These are for a map, as in chart/network/map.h. */
void stk_chart_view_set_after_loss(StkChartView *self, gboolean after_loss);
void stk_chart_view_zoom_map(StkChartView *self, int steps);  /* 0 shows all of it */
void stk_chart_view_go_to_item(StkChartView *self, int item); /* -1 selects none */

/* Items to put first in the context menu; may be NULL. */
void stk_chart_view_set_extra_menu(StkChartView *self, GMenuModel *menu);
/* The name of the pointer over the plot, such as "crosshair"; NULL is the default. Over the ends of
 * an availability entry it is a resize arrow. */
void stk_chart_view_set_pointer(StkChartView *self, const char *name);
