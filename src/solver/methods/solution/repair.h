/* Repairing solutions that break the rules that couple units. */
#pragma once

#include "solver/methods/solution/solution.h"

/* Units are tried in merit order, and each is taken with a probability called the greed. */
#define STK_GREED_STRICT 1.0
#define STK_GREED_EFFICIENT 0.6
#define STK_GREED_RANDOM 0.3

/* Commits units where capacity is short, stops units where the least output is too much, moves
 * starts that have no crew, and relieves lines and energy limits. Leaves the unit `spared` alone;
 * it may be -1. Returns whether the solution then has no violation. */
gboolean stk_repair(StkSolution *solution, StkWorkspace *work, double greed, int spared);
/* The same with units in random order (Mantawy 1997, 5.2.5). */
gboolean stk_repair_at_random(StkSolution *solution, StkWorkspace *work);
/* The same in merit order, and where that is stuck, a walk that trades one unit for others. */
gboolean stk_repair_thoroughly(StkSolution *solution, StkWorkspace *work);
/* Lengthens the unit's runs where it would otherwise still be ramping while capacity is short. */
void stk_allow_for_ramping(StkSolution *solution, StkWorkspace *work, int unit);
