/* Committing units for a first solution, and stopping those that are not needed. */
#pragma once

#include "solver/methods/solution/repair.h"

/* Makes a new solution out of the blank one. */
typedef void (*StkCreateFunc)(StkSolution *solution, StkWorkspace *work);

/* Adds units in merit order wherever they are needed or, in a profit run, pay; then repairs. Units
 * that are needed in every period are taken whatever the greed. */
void stk_commit_by_merit(StkSolution *solution, StkWorkspace *work, double greed);
/* A random first solution (Mantawy 1997, 2.5): in each hour a unit that is off is switched on. */
void stk_commit_hour_by_hour(StkSolution *solution, StkWorkspace *work);
/* With additions: runs last at most a day, and the repair favours cheap units. */
void stk_commit_at_random(StkSolution *solution, StkWorkspace *work);

/* Tries to stop the unit from period `t` to the nearer end of its run, or for the whole run. */
gboolean stk_try_shortening(StkSolution *solution, StkWorkspace *work, int unit, int t);
