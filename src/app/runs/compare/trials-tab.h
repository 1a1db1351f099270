/* The last trials: each method's figures over its seeds, and their convergence curves overlaid. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_TRIALS_TAB (stk_trials_tab_get_type())
G_DECLARE_FINAL_TYPE(StkTrialsTab, stk_trials_tab, STK, TRIALS_TAB, AdwBin)

void stk_trials_tab_attach(StkTrialsTab *self, StkController *controller);
