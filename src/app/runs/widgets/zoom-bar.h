/* Zoom buttons for a view state, and a scroll bar while it is zoomed. */
#pragma once

#include "app/state/view-state.h"

#include <gtk/gtk.h>

#define STK_TYPE_ZOOM_BAR (stk_zoom_bar_get_type())
G_DECLARE_FINAL_TYPE(StkZoomBar, stk_zoom_bar, STK, ZOOM_BAR, GtkBox)

/* Call it once. The state must outlive the bar's use. */
void stk_zoom_bar_attach(StkZoomBar *self, StkViewState *state);
