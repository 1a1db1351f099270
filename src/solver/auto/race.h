/* Cbc and a tree on the Lagrangian, side by side. Neither is the quicker on every case. */
#pragma once

#include "solver/auto/tree.h"
#include "solver/milp/milp.h"

/* Both go on for the task's iterations, or until one of them proves the gap. The winner is the one
 * that needs less work, whichever ends first by the clock. */
void stk_race(StkSearch *search, StkMilpTask task, StkTree *tree);
