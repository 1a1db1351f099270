/* Chooses methods and a number of seeds, then starts the trials. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_TRIALS_DIALOG (stk_trials_dialog_get_type())
G_DECLARE_FINAL_TYPE(StkTrialsDialog, stk_trials_dialog, STK, TRIALS_DIALOG, AdwWindow)

void stk_trials_dialog_present(StkController *controller);
