/* The multipliers and cuts of one solve, kept as plain numbers so that the next can begin from
 * them. They are only a place to begin: cuts are made again from the new problem, so the bound
 * stays true. */
#pragma once

#include "solver/auto/decomposition.h"

GArray *stk_warm_start_save(const StkDecomposition *decomposition);
/* FALSE if `saved`, which may be NULL, is of a problem of another shape. */
gboolean stk_warm_start_load(StkDecomposition *decomposition, const GArray *saved);
