/* A tree for each stage of the horizon. The gap of a week is the sum of many days' gaps, and one
 * tree would need a leaf for every combination of their choices. Where the horizon is short, or
 * stages have done what they can, the forest is the one tree of the whole. */
#pragma once

#include "solver/auto/stage.h"
#include "solver/auto/tree.h"

typedef struct StkForest StkForest;

/* Borrows `whole`. It has no nodes until it grows. */
StkForest *stk_forest_new(const StkDecomposition *whole);
void stk_forest_free(StkForest *forest);
StkTree *stk_forest_whole_tree(const StkForest *forest);
/* Whether it has, or will next plant, more than one tree. */
gboolean stk_forest_is_staged(const StkForest *forest);
gboolean stk_forest_has_stages(const StkForest *forest);

/* Grows until `patience` stretches of work have each closed little of what is left to prove. It
 * begins again from the whole's multipliers if they prove more than it does. */
void stk_forest_grow(StkForest *forest, double patience);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkForest, stk_forest_free)
