/* The state of one augmented Lagrangian: every plan, what they add up to, and the multipliers. */
#pragma once

#include "solver/auto/augmented.h"

typedef struct {
    const StkLagrangian *lagrangian;
    const StkProblem *problem;
    StkPlanner *planner;
    StkPlans *plans;
    StkResourcePlans *resources;
    double *multipliers;
    StkPenalty *penalty;
    StkCongestion *congestion;
    StkCut *cuts; /* with prices and shortfalls of their own */
    int n_cuts;
    StkSlack *slack;
    double *yielded;  /* by period: what the slack gives up if the unit being planned runs */
    gboolean is_late; /* whether the penalty has left little to choose */
    int *order;
    int *idle; /* by unit: the plans in a row in which it has given nothing */
    int sweeps;
} StkAugmented;

/* Each unit begins with its own choice at the multipliers. */
StkAugmented *stk_augmented_new(const StkLagrangian *lagrangian,
                                const StkAugmentedOptions *options);
void stk_augmented_free(StkAugmented *augmented);
/* Plans every unit again, in random order, and moves the multipliers. FALSE if interrupted. */
gboolean stk_augmented_sweep(StkAugmented *augmented, StkSearch *search,
                             StkAugmentedOptions *options);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkAugmented, stk_augmented_free)
