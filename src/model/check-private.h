/* What the explanations share with the checker. */
#pragma once

#include "model/check.h"
#include "model/curve.h"
#include "model/phrase.h"

static inline double stk_checker_hourly_cost(const StkGenerator *unit, double power)
{
    return stk_curve_at(unit->cost[0], power);
}
