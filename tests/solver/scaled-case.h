/* The same case in another currency, or with larger or smaller plant. */
#pragma once

#include "model/case.h"

/* A copy in which every amount of money is multiplied by `money`, and the whole system, with what
 * it burns and costs, by `power`. The optimum is multiplied by both. */
StkCase *stk_test_scaled_case(const StkCase *input, double money, double power);
