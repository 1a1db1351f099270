#pragma once

#include "solver/diagnosis/evidence.h"

/* Changes the demand by bus and the limits of the lines in `eased`, a copy of the evidence's
 * problem, to what its plan gives. Returns the memory that they then take. */
GPtrArray *stk_ease_grid(StkProblem *eased, const StkEvidence *evidence);
