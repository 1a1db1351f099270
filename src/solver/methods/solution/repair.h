/* Making solutions that serve the demand, and mending those that do not. */
#pragma once

#include "solver/methods/solution/solution.h"

/* Makes a new solution out of the blank one. */
typedef void (*StkCreateFunc)(StkSolution *solution, StkWorkspace *work);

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

/* Adds units in merit order wherever they are needed or, in a profit run, pay; then repairs. Units
 * that are needed in every period are taken whatever the greed. */
void stk_commit_by_merit(StkSolution *solution, StkWorkspace *work, double greed);
/* A random first solution (Mantawy 1997, 2.5): in each hour a unit that is off is switched on. */
void stk_commit_hour_by_hour(StkSolution *solution, StkWorkspace *work);
/* With additions: runs last at most a day, and the repair favours cheap units. */
void stk_commit_at_random(StkSolution *solution, StkWorkspace *work);

/* Tries to stop the unit from period `t` to the nearer end of its run, or for the whole run. */
gboolean stk_try_shortening(StkSolution *solution, StkWorkspace *work, int unit, int t);
