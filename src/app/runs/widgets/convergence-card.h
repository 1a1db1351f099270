/* The convergence of some runs, against time or, if they count them, iterations. */
#pragma once

#include "model/run.h"

#include <adwaita.h>

#define STK_TYPE_CONVERGENCE_CARD (stk_convergence_card_get_type())
G_DECLARE_FINAL_TYPE(StkConvergenceCard, stk_convergence_card, STK, CONVERGENCE_CARD, AdwBin)

/* Keeps references to the StkRun items. The card is hidden if they have nothing to show. */
void stk_convergence_card_set_runs(StkConvergenceCard *self, GPtrArray *runs);
