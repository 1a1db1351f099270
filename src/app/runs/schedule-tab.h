/* The first thing shown of a run: its note, problems, figures, Gantt chart and dispatch. */
#pragma once

#include "app/runs/desk.h"
#include "app/widgets/view-state.h"

#define STK_TYPE_SCHEDULE_TAB (stk_schedule_tab_get_type())
G_DECLARE_FINAL_TYPE(StkScheduleTab, stk_schedule_tab, STK, SCHEDULE_TAB, AdwBin)

void stk_schedule_tab_attach(StkScheduleTab *self, StkDesk *desk, StkViewState *state);
