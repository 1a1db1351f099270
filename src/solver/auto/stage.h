/* Some periods of the horizon as a problem of their own. Whatever passes between two stages, such
 * as a unit's state or a store's level, is free on either side and has a price. So the bounds of
 * the stages add up to a bound of the whole. A stage has no schedules. */
#pragma once

#include "solver/auto/decomposition.h"

typedef struct {
    int first;
    StkProblem problem; /* borrows from the whole, and is not counted by reference */
    StkSystem *system;
    StkSearch *search;
    StkDecomposition *decomposition;
} StkStage;

/* Periods (int) that divide the horizon into `count` stages of roughly equal length, where the
 * whole's recent plans leave least in doubt. */
GArray *stk_stages_choose_borders(const StkDecomposition *whole, int count);
/* Divides the horizon before each period of `borders` (int), at the whole's multipliers. Each stage
 * begins with those and with its cuts. The whole must have a schedule. NULL if the solve is
 * interrupted. */
GPtrArray *stk_stages_new(const StkDecomposition *whole, const GArray *borders);
