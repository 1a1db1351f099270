/* Running, reading, comparing and exporting: all that the window needs to know of them. */
#pragma once

#include "app/state/shell.h"

#define STK_TYPE_RUN_ACTIONS (stk_run_actions_get_type())
G_DECLARE_FINAL_TYPE(StkRunActions, stk_run_actions, STK, RUN_ACTIONS, GObject)

/* Follows the window's document, and installs the action group "runs" on the window: run,
 * run-options, compare, new-study, stop, export-pdf, print, export-results, run-again, clear-pins,
 * plan-next-week, zoom-in, zoom-out, zoom-reset and others. When the document is replaced, runs
 * under way are cancelled and dropped. */
StkRunActions *stk_run_actions_new(StkShell *shell);

/* Cancels every run, waits for the worker and lets go of the window. Call it before the window is
 * disposed of; a second call does nothing. */
void stk_run_actions_shut_down(StkRunActions *self);
/* Whether a run or a study is under way or waiting. */
gboolean stk_run_actions_get_busy(StkRunActions *self);
/* Call it before a save, so that the file has what a running study has done so far. */
void stk_run_actions_keep_progress(StkRunActions *self);

/* The controller keeps a reference to each of these; the window only places them. */
GtkWidget *stk_run_actions_get_runs_page(StkRunActions *self);
GtkWidget *stk_run_actions_get_compare_page(StkRunActions *self);
GtkWidget *stk_run_actions_get_studies_page(StkRunActions *self);
GtkWidget *stk_run_actions_get_run_button(StkRunActions *self);
GtkWidget *stk_run_actions_get_export_button(StkRunActions *self);
