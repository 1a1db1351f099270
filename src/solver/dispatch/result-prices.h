/* From the duals of a dispatch to the prices of a result, in the planner's own measures. */
#pragma once

#include "solver/dispatch.h"

/* `result` must have its schedule. */
void stk_result_take_prices(StkResult *result, const StkSystem *system, const StkPrices *prices);
