/* Raises the bound by moving the multipliers: subgradient steps with momentum, each multiplier with
 * a step size of its own. See docs/solver.md for the rule. */
#pragma once

#include "solver/auto/relaxation.h"
#include "solver/auto/resources/resource-plans.h"

typedef struct {
    StkRelaxation *relaxation;
    double *multipliers;
    StkStepMemory *memories;
    StkPenalty *step; /* the step sizes are its weights */
    StkResourcePlans *resources;
    int steps_taken;
    double optimism;     /* by how much the last guess at the dual function was too high */
    double bound;        /* the best proved */
    gboolean is_private; /* whether that is of one node of a tree, and not told to the search */
} StkSubgradient;

/* One stretch of steps, whose size falls geometrically. Sizes are shares of a typical price. */
typedef struct {
    int steps;
    double first_size, last_size;
    StkPlanEffort effort;
    gboolean adds_cuts;
    /* Unless `end` is 0, the steps in the other periods are never longer than `size_elsewhere`. */
    int first, end;
    double size_elsewhere;
} StkAscent;

/* Takes `resources`. */
StkSubgradient *stk_subgradient_new(const StkLagrangian *lagrangian, const double *multipliers,
                                    StkResourcePlans *resources);
void stk_subgradient_free(StkSubgradient *subgradient);
/* Proves each better bound to `search`, and ends early if that should stop. */
void stk_subgradient_ascend(StkSubgradient *subgradient, StkSearch *search, StkAscent ascent);
/* The dual function at the multipliers as they stand, which raises `bound` but tells the search
 * nothing. The cuts' shares stay as they are. */
double stk_subgradient_prove(StkSubgradient *subgradient, StkSearch *search);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSubgradient, stk_subgradient_free)
