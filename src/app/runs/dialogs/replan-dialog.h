/* Chooses the hour from which the run on show is planned again, and the unit that has failed. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_REPLAN_DIALOG (stk_replan_dialog_get_type())
G_DECLARE_FINAL_TYPE(StkReplanDialog, stk_replan_dialog, STK, REPLAN_DIALOG, AdwWindow)

/* `period` and `unit` are those under the charts' cursor, or -1. */
void stk_replan_dialog_present(StkController *controller, const StkRun *run, int period, int unit);
