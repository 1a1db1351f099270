/* Where the user is looking: the zoom, cursor and selected unit that a group of charts shares. Time
 * is in periods from 0, and period t lasts from t to t + 1.
 *
 * Signals, all without arguments:
 *   "changed"   the span, the cursor or the unit is different
 *   "hovered"   the pointer is over another period
 *   "reordered" the order of rows is different */
#pragma once

#include "chart/row-order.h"
#include "chart/view.h"

#include <glib-object.h>

#define STK_TYPE_VIEW_STATE (stk_view_state_get_type())
G_DECLARE_FINAL_TYPE(StkViewState, stk_view_state, STK, VIEW_STATE, GObject)

StkViewState *stk_view_state_new(void);

/* A different length shows the whole horizon and drops a cursor that lies beyond it. */
void stk_view_state_set_horizon(StkViewState *self, int n_periods);
int stk_view_state_get_horizon(StkViewState *self);

void stk_view_state_get_span(StkViewState *self, double *from, double *to);
/* A `factor` above 1 zooms in. The time `anchor` stays in place; NAN means the cursor if it is in
 * sight, else the middle. */
void stk_view_state_zoom(StkViewState *self, double factor, double anchor);
void stk_view_state_zoom_in(StkViewState *self); /* by one step, about the cursor */
void stk_view_state_zoom_out(StkViewState *self);
void stk_view_state_pan(StkViewState *self, double periods);
void stk_view_state_show_all(StkViewState *self);
gboolean stk_view_state_is_zoomed(StkViewState *self);

/* -1 is none. */
void stk_view_state_set_cursor(StkViewState *self, int period);
int stk_view_state_get_cursor(StkViewState *self);
void stk_view_state_set_unit(StkViewState *self, int unit);
int stk_view_state_get_unit(StkViewState *self);
/* While the pointer is over a period, the charts show their cursor there. */
void stk_view_state_set_hover(StkViewState *self, int period);

/* Moves the cursor and the selection, and pans until the period is in sight. */
void stk_view_state_go_to(StkViewState *self, int period, int unit);

/* Sets the span, cursor and unit of `view`, and leaves the rest. */
void stk_view_state_apply(StkViewState *self, StkView *view);

/* Its texts last until the order is set again. */
StkRowOrder stk_view_state_get_row_order(StkViewState *self);
void stk_view_state_set_row_order(StkViewState *self, const StkRowOrder *order); /* copies it */
/* Folds or unfolds a section, named as in a hit. */
void stk_view_state_toggle_section(StkViewState *self, const char *section);
/* Drops the search, the filter and the folds, which suit one fleet only. */
void stk_view_state_show_all_rows(StkViewState *self);
