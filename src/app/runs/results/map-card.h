/* The map of a run's grid, with a search, zoom buttons and a slider that moves the cursor. */
#pragma once

#include "app/state/view-state.h"
#include "model/congestion.h"

#include <adwaita.h>

#define STK_TYPE_MAP_CARD (stk_map_card_get_type())
G_DECLARE_FINAL_TYPE(StkMapCard, stk_map_card, STK, MAP_CARD, GtkBox)

/* It must be in a scrolled page by now. */
void stk_map_card_set_state(StkMapCard *self, StkViewState *state);
/* `run` has a schedule and a grid. A large one is laid out on a thread. */
void stk_map_card_set_run(StkMapCard *self, const StkRun *run);
/* Selects the tie, in the period and the state of the grid in which the limit binds hardest. */
void stk_map_card_show_limit(StkMapCard *self, const StkBindingLimit *limit);
