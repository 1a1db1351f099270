/* Turns multipliers into a schedule with an augmented Lagrangian. Units and resources are planned
 * one at a time against the others as they stand, under a penalty on what is short that rises until
 * nothing is. See docs/solver.md for the penalty. */
#pragma once

#include "solver/auto/cuts.h"
#include "solver/auto/resources/resource-plans.h"
#include "solver/random.h"

/* A penalty of 1 moves the price by a typical price for each typical unit that is short. */
typedef struct {
    double first_penalty;
    double growth;      /* of the penalty in each sweep */
    double power_share; /* the penalty on output, as a share of that on reach */
    double step; /* the share of the way to the felt prices that the multipliers go in a sweep */
    double gap;  /* a schedule that is within this of the bound is not tried again */
    StkRandom random;
    /* What it begins from. */
    double bound;
    const double *multipliers;
    const StkResourcePlans *resources;
    const StkCongestion *congestion; /* may be NULL */
    const GArray *cuts;              /* StkCut, priced together with `multipliers`; may be NULL */
} StkAugmentedOptions;

/* Dispatches a schedule whose resources already keep their minimum powers, and offers it. Returns
 * its loss, or INFINITY. */
double stk_dispatch_planned(const StkLagrangian *lagrangian, StkSearch *search,
                            StkSchedule *schedule, double bound);
/* Offers `search` the schedule, if it finds one. */
void stk_augmented_solve(const StkLagrangian *lagrangian, StkSearch *search,
                         StkAugmentedOptions options);
