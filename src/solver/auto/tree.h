/* Branch and bound on the Lagrangian. A node asks that at least, or at most, so many of some units
 * run in a period. That rule is priced like a cut, so every node is the same Lagrangian with other
 * multipliers. Counting units of like size leaves no way out through a near twin. */
#pragma once

#include "solver/auto/decomposition.h"
#include "solver/auto/splits.h"

/* What a leaf leaves for a later solve. */
typedef struct {
    GArray *path;  /* StkTreeSplit, from the root */
    GArray *saved; /* its multipliers and cuts */
} StkLeaf;

/* A node keeps its multipliers and cuts, so a tree stops growing at this size. */
#define STK_MOST_TREE_DOUBLES 30000000
/* A run keeps the leaves for the next if they come to no more. */
#define STK_MOST_KEPT_DOUBLES 4000000
#define STK_FEW_NODES 4
#define STK_MANY_NODES 20

/* An array that owns its StkLeaf items, and adding one that shares the two arrays. */
GArray *stk_leaves_new(void);
void stk_leaves_add(GArray *leaves, GArray *path, GArray *saved);

/* Borrows `whole`. It has no nodes until it follows its root. */
StkTree *stk_tree_new(const StkDecomposition *whole, StkRandom random);
void stk_tree_free(StkTree *tree);
/* Whether it solves its nodes exactly and quickly, and can split on all that makes them fall short.
 */
gboolean stk_tree_is_exact(const StkTree *tree);
/* That of its lowest leaf. */
double stk_tree_bound(const StkTree *tree);
gsize stk_tree_size(const StkTree *tree); /* in doubles */
void stk_tree_clear(StkTree *tree);
/* Begins again from `whole` as it stands, unless the tree has a better bound. */
void stk_tree_follow_root(StkTree *tree);
const StkDecomposition *stk_tree_root(const StkTree *tree);
const StkSplits *stk_tree_splits(const StkTree *tree);
/* All its leaves, closed ones too; none if they are too many to keep. */
GArray *stk_tree_list_leaves(const StkTree *tree);
/* What its splits add to the bound of its root. */
double stk_tree_gain(const StkTree *tree);
/* Gives a new tree the leaves of an earlier one, between which every schedule must lie, and proves
 * their bounds afresh at their multipliers. Returns FALSE, and has no leaves, if too many of them
 * have lost most of that tree's `gain`. */
gboolean stk_tree_replant(StkTree *tree, const GArray *leaves, double gain);
/* Splits the leaves with the lowest bounds into about `most` nodes, or fewer while it is small, and
 * returns their work, as the iterations of Clp that take about as long. It offers `search` the
 * schedules that it finds on the way, and proves its lowest bound to it. */
double stk_tree_grow(StkTree *tree, StkSearch *search, int most);
/* The work of one node that takes subgradient steps. */
double stk_tree_node_work(const StkTree *tree);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTree, stk_tree_free)
