/* The prices of a dispatch as multipliers. Where the commitment hardly matters, as in a case whose
 * units all must run, they are the best there are, and steps would take long to find them. */
#pragma once

#include "solver/auto/lagrangian.h"
#include "solver/search.h"

/* Proves the dual function at the prices of the best schedule, if it came with any. */
void stk_prove_with_duals(const StkLagrangian *lagrangian, StkSearch *search);
/* If no unit has a choice in any period, dispatches that commitment and proves its bound. */
void stk_solve_if_committed(const StkLagrangian *lagrangian, StkSearch *search);
