/* What a schedule saves over the simplest rule. */
#pragma once

#include "solver/solve.h"

/* By how much the run beats `priority-list` on the same case, in its currency; NAN if either has
 * no schedule. */
double stk_run_saving_over_priority_list(const StkRun *run, GCancellable *cancellable);
