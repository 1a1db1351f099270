/* Dialogs that change the current profile as a whole. */
#pragma once

#include "app/state/workspace.h"

void stk_ask_to_scale(StkWorkspace *workspace, int lane);
/* Offers the day that holds `period` as the one to repeat. */
void stk_ask_to_build_week(StkWorkspace *workspace, int period);
