/* Turns prices into a schedule with an augmented Lagrangian. Units are planned one at a time
 * against the others as they stand, under a penalty on what is short that rises until nothing is.
 */
#pragma once

#include "solver/auto/cuts.h"
#include "solver/random.h"

/* A penalty of 1 moves the price by a typical price for each typical unit that is short. */
typedef struct {
    double first_penalty;
    double growth;        /* of the penalty in each sweep */
    double power_share;   /* the penalty on output, as a share of that on reach */
    const double *prices; /* to begin from */
    StkRandom random;
    const GArray *cuts; /* StkCut, priced together with `prices`; may be NULL */
} StkSettling;

/* Offers `search` the schedule, if it finds one. */
void stk_settle(const StkMarket *market, StkSearch *search, StkSettling settling);
