/* The checker as a search calls it, on one schedule after another. */
#pragma once

#include "model/check.h"
#include "model/parallel.h"

/* The faults, the value and all else are those of stk_check(), but for `worst_flow` and
 * `worst_loss`, which are exact only beyond a line's emergency limit. On a large grid that saves
 * most of the work. */
StkVerdict *stk_check_offer(const StkProblem *problem, const StkSchedule *schedule);
/* The same, but it often asks `should_stop` while it checks a grid. A check that is stopped has a
 * fault that says so. */
StkVerdict *stk_check_offer_until(const StkProblem *problem, const StkSchedule *schedule,
                                  StkStopFunc should_stop, gpointer data);
