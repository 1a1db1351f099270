/* The Runs page: the work under way, the run on show with its tabs, and the list of runs. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/state/view-state.h"

#define STK_TYPE_RUNS_PAGE (stk_runs_page_get_type())
G_DECLARE_FINAL_TYPE(StkRunsPage, stk_runs_page, STK, RUNS_PAGE, GtkBox)

GtkWidget *stk_runs_page_new(StkController *controller);
StkViewState *stk_runs_page_get_state(StkRunsPage *self);
/* Opens the editor of the run's name and note. */
void stk_runs_page_rename(StkRunsPage *self);
