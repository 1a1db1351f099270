/* The numbers of the run on show: a row for each period, or for each unit. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/state/view-state.h"

#define STK_TYPE_RUN_TABLE (stk_run_table_get_type())
G_DECLARE_FINAL_TYPE(StkRunTable, stk_run_table, STK, RUN_TABLE, GtkBox)

/* The table's cursor and that of `state` follow each other. */
void stk_run_table_attach(StkRunTable *self, StkController *controller, StkViewState *state);
