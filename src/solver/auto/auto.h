/* The default solver: a bound from prices, schedules from those prices, and Cbc for what is left.
 */
#pragma once

#include "solver/search.h"

extern const StkMethod stk_method_auto;

/* A bound on the loss that leaves `search` as it is, in a part of the time that is left.
 * INFINITY proves that no schedule exists. */
double stk_auto_prove_bound(StkSearch *search);
