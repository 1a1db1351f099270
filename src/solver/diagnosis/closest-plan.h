/* The plan with the least unserved or excess energy, and then the least missing reserve. */
#pragma once

#include "solver/diagnosis/envelope.h"
#include "solver/search.h"

/* For a problem whose units each have a schedule of their own. `blame` weighs each period's
 * misses. `start` is a plan to improve on, and may be NULL. Returns NULL if none is found. */
StkSchedule *stk_find_closest_plan(StkSearch *search, const StkEnvelope *envelope,
                                   const double *blame, const StkSchedule *start);

/* A cheaper plan that misses by no more in any period, or a copy of `plan`. */
StkSchedule *stk_economise_plan(StkSearch *search, const StkSchedule *plan);
