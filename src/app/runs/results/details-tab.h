/* How the run on show was solved: its convergence, options and proof, and on request its saving
 * over the priority list. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_DETAILS_TAB (stk_details_tab_get_type())
G_DECLARE_FINAL_TYPE(StkDetailsTab, stk_details_tab, STK, DETAILS_TAB, AdwBin)

void stk_details_tab_attach(StkDetailsTab *self, StkController *controller);
