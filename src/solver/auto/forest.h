/* A tree for each stage of the horizon. The gap of a week is the sum of many days' gaps, and one
 * tree would need a leaf for every combination of their choices. Where the horizon is short, or
 * stages have done what they can, the forest is the one tree of the whole. */
#pragma once

#include "solver/auto/stage.h"
#include "solver/auto/tree.h"
#include "solver/auto/warm-start.h"

typedef struct StkForest StkForest;

/* Borrows `whole`. It has no nodes until it grows. */
StkForest *stk_forest_new(const StkDecomposition *whole);
void stk_forest_free(StkForest *forest);
/* Drops its nodes and its stages. */
void stk_forest_clear(StkForest *forest);
StkTree *stk_forest_whole_tree(const StkForest *forest);
/* Whether it has, or will next plant, more than one tree. */
gboolean stk_forest_is_staged(const StkForest *forest);
/* Whether it has them now. */
gboolean stk_forest_has_stages(const StkForest *forest);

/* A tree, and the period of the whole with which its own begin. */
typedef struct {
    StkTree *tree;
    int first;
} StkPlot;

int stk_forest_count_plots(const StkForest *forest);
StkPlot stk_forest_plot(const StkForest *forest, int k);
/* Gives it empty trees, for stages that are divided at `borders` (int), of which there may be none.
 * The whole must have a schedule. FALSE if that fails. */
gboolean stk_forest_lay_out(StkForest *forest, const GArray *borders);
/* What is kept of a tree. */
typedef struct {
    GArray *leaves; /* StkLeaf */
    double gain;
} StkKeptTree;

/* Gives each of those trees its leaves, and proves their bounds afresh. The stages that meet
 * `changed` are the first to grow. */
void stk_forest_replant(StkForest *forest, const StkKeptTree *trees, StkFocus changed);

/* Grows for at least so many stretches of work. */
void stk_forest_grow_for(StkForest *forest, double stretches);
/* The same, if so little is left to prove that this is likely to do it.
 */
void stk_forest_try(StkForest *forest, double stretches);
/* Grows until `patience` stretches of work have each closed little of what is left to prove. Stages
 * keep the multipliers that the whole had when they were laid out. */
void stk_forest_grow(StkForest *forest, double patience);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkForest, stk_forest_free)
