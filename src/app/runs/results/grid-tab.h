/* The grid of a run: its map, the lines that bind, their loading over time, and its areas. */
#pragma once

#include "app/state/view-state.h"
#include "model/run.h"

#include <adwaita.h>

#define STK_TYPE_GRID_TAB (stk_grid_tab_get_type())
G_DECLARE_FINAL_TYPE(StkGridTab, stk_grid_tab, STK, GRID_TAB, AdwBin)

void stk_grid_tab_set_state(StkGridTab *self, StkViewState *state);
/* `run` has a schedule and a grid, or is NULL. Nothing is worked out until the tab is in sight. */
void stk_grid_tab_set_run(StkGridTab *self, const StkRun *run);
