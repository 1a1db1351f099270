/* What a re-plan changes in the orders. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_CHANGES_TAB (stk_changes_tab_get_type())
G_DECLARE_FINAL_TYPE(StkChangesTab, stk_changes_tab, STK, CHANGES_TAB, GtkBox)

void stk_changes_tab_attach(StkChangesTab *self, StkController *controller);
