/* Making solutions that serve the demand, and mending those that do not. */
#pragma once

#include "solver/methods/solution/solution.h"

/* Units are tried in merit order, and each is taken with a probability called the greed. */
#define STK_GREED_STRICT 1.0
#define STK_GREED_EFFICIENT 0.6
#define STK_GREED_RANDOM 0.3

/* Commits units where capacity is short, stops units where the least output is too much, and moves
 * starts that have no crew. Leaves the unit `spared` alone; it may be -1. Returns whether the
 * solution then has no violation. */
gboolean stk_repair(StkSolution *solution, StkWorkspace *work, double greed, int spared);
/* The same, and where that is stuck, a walk that trades one unit for others. */
gboolean stk_repair_thoroughly(StkSolution *solution, StkWorkspace *work);

/* Adds units in merit order wherever they are needed or, in a profit run, pay; then repairs. Units
 * that are needed in every period are taken whatever the greed. */
void stk_commit_by_merit(StkSolution *solution, StkWorkspace *work, double greed);
/* Switches random units on at random hours, then repairs (Mantawy 1997, 2.5). */
void stk_commit_at_random(StkSolution *solution, StkWorkspace *work);

/* Tries to stop the unit from period `t` to the nearer end of its run, or for the whole run. */
gboolean stk_try_shortening(StkSolution *solution, StkWorkspace *work, int unit, int t);
