/* The plan with the least unserved or excess energy, and then the least missing reserve. */
#pragma once

#include "solver/diagnosis/envelope.h"
#include "solver/search.h"

/* Whether it is too large to be given to the elastic programme whole. */
gboolean stk_needs_windows(const StkProblem *problem);

/* For a problem whose units each have a schedule of their own. `blame` weighs each period's
 * misses. One that needs windows begins from `start`, which may be NULL, and opens them `hours` to
 * each side of a miss. Returns NULL if no plan is found. */
StkSchedule *stk_find_closest_plan(StkSearch *search, const StkEnvelope *envelope,
                                   const double *blame, const StkSchedule *start, double hours);

/* A cheaper plan that misses by no more in any period, or a copy of `plan`. */
StkSchedule *stk_economise_plan(StkSearch *search, const StkSchedule *plan);
