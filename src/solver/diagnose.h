/* Why no schedule exists. */
#pragma once

#include "solver/search.h"

/* Quick necessary conditions: TRUE proves that no schedule exists, FALSE proves nothing. */
gboolean stk_plainly_infeasible(const StkSystem *system);

/* For a problem with no schedule yet: tries to prove that there is none or, if it is large, to
 * offer one however dear, without solving all of it at once. It may do neither. */
void stk_probe_feasibility(StkSearch *search);

/* For a problem proved infeasible: fills `result->problems`, never leaving it empty, and puts the
 * closest plan in `result->schedule` if one is found before the search is interrupted. */
void stk_diagnose(StkSearch *search, StkResult *result);
