/* Chooses what to solve and how, then runs it. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_OPTIONS_DIALOG (stk_options_dialog_get_type())
G_DECLARE_FINAL_TYPE(StkOptionsDialog, stk_options_dialog, STK, OPTIONS_DIALOG, AdwWindow)

void stk_options_dialog_present(StkController *controller);
