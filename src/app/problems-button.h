/* Says whether the inputs are ready to run, and lists what is wrong with them. */
#pragma once

#include "app/state/shell.h"

#define STK_TYPE_PROBLEMS_BUTTON (stk_problems_button_get_type())
G_DECLARE_FINAL_TYPE(StkProblemsButton, stk_problems_button, STK, PROBLEMS_BUTTON, AdwBin)

void stk_problems_button_attach(StkProblemsButton *self, StkShell *shell);
