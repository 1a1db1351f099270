/* The plan that keeps every member's own rules and breaks the system's least. */
#pragma once

#include "solver/milp/formulation.h"

typedef struct {
    StkSchedule *plan; /* NULL if none was found */
    /* No plan's breaches cost less; INFINITY if some unit has no schedule of its own. */
    double bound;
} StkClosest;

/* Does a limited amount of work, so the plan need not be the very closest. `search` only tells it
 * when to stop, and `system` need not be its own. It seeks no plan if the relaxation's bound is
 * above `enough`. */
StkClosest stk_milp_find_closest(StkSearch *search, const StkSystem *system,
                                 const StkFormulationOptions *options, double enough);
