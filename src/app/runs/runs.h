/* Running, reading, comparing and exporting: all that the window needs to know of them. */
#pragma once

#include <adwaita.h>

#include "app/document.h"

#define STK_TYPE_RUNS_CONTROLLER (stk_runs_controller_get_type())
G_DECLARE_FINAL_TYPE(StkRunsController, stk_runs_controller, STK, RUNS_CONTROLLER, GObject)

/* Installs the action group "runs" on the window, which must outlive the controller.
 *
 * Actions: run, run-options, compare, trials, stop, export-pdf, print, export-results, run-again,
 * clear-pins, plan-next-week, zoom-in, zoom-out and zoom-reset.
 *
 * Signals for the window to act on:
 *   "show-page" (const char *name)  "runs", "compare", "profiles" or "units" should be shown
 *   "toast" (AdwToast *toast)       transfer none: take a reference before adding it
 *
 * Property "busy" (gboolean, read only): whether a run is under way or waiting. */
StkRunsController *stk_runs_controller_new(GtkWindow *window, StkDocument *document);

/* Call when another project replaces the one in the window, whether or not `document` is the same
 * object, and with NULL when there is none. Runs under way are cancelled and dropped. */
void stk_runs_controller_set_document(StkRunsController *self, StkDocument *document);
/* Cancels every run and waits for the worker. Call when the window closes; then drop the
 * controller. */
void stk_runs_controller_shut_down(StkRunsController *self);
gboolean stk_runs_controller_get_busy(StkRunsController *self);

/* The controller keeps a reference to each of these; the window only places them. */
GtkWidget *stk_runs_controller_get_runs_page(StkRunsController *self);
GtkWidget *stk_runs_controller_get_compare_page(StkRunsController *self);
GtkWidget *stk_runs_controller_get_run_button(StkRunsController *self);
GtkWidget *stk_runs_controller_get_export_button(StkRunsController *self);
