/* The first moves of `auto`, which end with good multipliers and as a rule a first schedule. */
#pragma once

#include "solver/auto/forest.h"

/* From an earlier run's multipliers and schedule if the search has them, and otherwise cold.
 * Returns whether it has mended that run, as it does if only a few hours have changed. The cuts
 * then have prices, and `forest` may have leaves. */
gboolean stk_open_search(StkDecomposition *self, StkForest *forest);
void stk_open_cold(StkDecomposition *self);
