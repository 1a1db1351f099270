/* What the planner should know of the run on show before acting on it: that Run would solve another
 * profile, that the run has been re-planned, or that it rests on copied series. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_WEEK_NOTICES (stk_week_notices_get_type())
G_DECLARE_FINAL_TYPE(StkWeekNotices, stk_week_notices, STK, WEEK_NOTICES, GtkBox)

void stk_week_notices_attach(StkWeekNotices *self, StkController *controller);
