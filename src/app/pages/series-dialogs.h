/* Dialogs that change the current profile as a whole. */
#pragma once

#include "app/window.h"

void stk_ask_to_scale(StkWindow *window, int lane);
/* Offers the day that holds `period` as the one to repeat. */
void stk_ask_to_build_week(StkWindow *window, int period);
