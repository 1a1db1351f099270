/* The Compare page: two runs side by side, and the ranking of all. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/state/view-state.h"

#define STK_TYPE_COMPARE_PAGE (stk_compare_page_get_type())
G_DECLARE_FINAL_TYPE(StkComparePage, stk_compare_page, STK, COMPARE_PAGE, GtkBox)

GtkWidget *stk_compare_page_new(StkController *controller);
StkViewState *stk_compare_page_get_state(StkComparePage *self);
void stk_compare_page_show_pair(StkComparePage *self); /* turns to the two schedules */
