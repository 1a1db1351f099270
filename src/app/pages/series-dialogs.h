/* Dialogs that change the current profile as a whole. */
#pragma once

#include "app/state/shell.h"

void stk_ask_to_scale(StkShell *shell, int lane);
/* Offers the day that holds `period` as the one to repeat. */
void stk_ask_to_build_week(StkShell *shell, int period);
