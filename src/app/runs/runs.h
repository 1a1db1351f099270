/* Running, reading, comparing and exporting: all that the window needs to know of them. */
#pragma once

#include "app/window.h"

#define STK_TYPE_RUNS_CONTROLLER (stk_runs_controller_get_type())
G_DECLARE_FINAL_TYPE(StkRunsController, stk_runs_controller, STK, RUNS_CONTROLLER, GObject)

/* Follows the window's document, and installs the action group "runs" on the window: run,
 * run-options, compare, trials, stop, export-pdf, print, export-results, run-again, clear-pins,
 * plan-next-week, zoom-in, zoom-out, zoom-reset and others. When the document is replaced, runs
 * under way are cancelled and dropped. */
StkRunsController *stk_runs_controller_new(StkWindow *window);

/* Cancels every run, waits for the worker and lets go of the window. Call it before the window is
 * disposed of; a second call does nothing. */
void stk_runs_controller_shut_down(StkRunsController *self);
/* Whether a run is under way or waiting. */
gboolean stk_runs_controller_get_busy(StkRunsController *self);

/* The controller keeps a reference to each of these; the window only places them. */
GtkWidget *stk_runs_controller_get_runs_page(StkRunsController *self);
GtkWidget *stk_runs_controller_get_compare_page(StkRunsController *self);
GtkWidget *stk_runs_controller_get_run_button(StkRunsController *self);
GtkWidget *stk_runs_controller_get_export_button(StkRunsController *self);
