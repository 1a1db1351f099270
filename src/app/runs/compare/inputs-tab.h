/* The inputs and options in which the two compared runs differ. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_INPUTS_TAB (stk_inputs_tab_get_type())
G_DECLARE_FINAL_TYPE(StkInputsTab, stk_inputs_tab, STK, INPUTS_TAB, AdwBin)

void stk_inputs_tab_attach(StkInputsTab *self, StkController *controller);
