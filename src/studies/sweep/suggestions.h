/* The inputs that planners most often sweep, for a form to offer. */
#pragma once

#include "model/case.h"

/* "co2_price=0,30,60" and so on: only those that bear on the case, with values around its own. */
GStrv stk_suggest_variations(const StkCase *input);
