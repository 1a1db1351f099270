/* A first solution in whole numbers, by rounding and solving again. */
#pragma once

#include "solver/linear/engine.h"

/* Whether every column that must be a whole number is one. */
gboolean stk_solution_is_whole(const StkProgram *program, const double *solution);

/* From a solved relaxation. Returns a solution below `cutoff`, to be freed, or NULL. The engine's
 * bounds and basis are put back, but it must be solved again. A step that costs more than
 * `dear` is taken only if rounding the other way is no cheaper. */
double *stk_dive(StkEngine *engine, const StkProgram *program, double cutoff, double dear);
