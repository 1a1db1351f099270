/* The checker as a search calls it, on one schedule after another. */
#pragma once

#include "model/check.h"

/* The faults, the value and all else are those of stk_check(), but for `worst_flow` and
 * `worst_loss`, which are exact only beyond a line's emergency limit. On a large grid that saves
 * most of the work. */
StkVerdict *stk_check_offer(const StkProblem *problem, const StkSchedule *schedule);
