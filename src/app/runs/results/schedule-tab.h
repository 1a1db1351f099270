/* The first thing shown of a run: its note, problems, figures, Gantt chart and dispatch. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/state/view-state.h"

#define STK_TYPE_SCHEDULE_TAB (stk_schedule_tab_get_type())
G_DECLARE_FINAL_TYPE(StkScheduleTab, stk_schedule_tab, STK, SCHEDULE_TAB, AdwBin)

void stk_schedule_tab_attach(StkScheduleTab *self, StkController *controller, StkViewState *state);
