/* Relaxations of a system: if one of them has no schedule, neither has the whole. */
#pragma once

#include "solver/system/system.h"

/* The first periods of `whole`, as many as `part` has, with the units of `part`, which are the
 * whole's from `first_unit` on. Couplings are kept, if `with_couplings`, where all their members
 * are. Borrows `part`. */
StkSystem *stk_subsystem_new(const StkSystem *whole, const StkProblem *part, int first_unit,
                             gboolean with_resources, gboolean with_couplings);
