/* The two runs that are compared, each chosen from a menu, with their figures and differences. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_PAIR_SUMMARY (stk_pair_summary_get_type())
G_DECLARE_FINAL_TYPE(StkPairSummary, stk_pair_summary, STK, PAIR_SUMMARY, GtkBox)

void stk_pair_summary_attach(StkPairSummary *self, StkController *controller);
