/* Raises the bound by moving the prices: subgradient steps with momentum, each price at its own
 * pace. */
#pragma once

#include "solver/auto/relaxation.h"

typedef struct {
    StkRelaxation *relaxation;
    double *prices;
    StkPace *paces;
    double *unsold; /* by period, in the last step */
    int steps_taken;
    double bound; /* the best proved */
} StkAscent;

/* One stretch of steps. A pace is the size of a step as a share of a typical price. */
typedef struct {
    int steps;
    double first_pace, last_pace;
    StkPlanEffort effort;
    int steps_between_cuts; /* 0: no new cuts */
} StkClimb;

#define STK_STEPS_BETWEEN_CUTS 11

/* `prices` may be NULL, and `workers` too. */
StkAscent *stk_ascent_new(const StkMarket *market, const double *prices, StkWorkers *workers,
                          int n_threads);
void stk_ascent_free(StkAscent *ascent);
/* Proves each better bound to `search`, and ends early if that should stop. */
void stk_ascent_climb(StkAscent *ascent, StkSearch *search, StkClimb climb);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkAscent, stk_ascent_free)
