/* The work of `auto` on one system, which is the whole or a time window of it, and the moves that
 * it can make. Every move is measured in work and not in time, so that a seed gives one schedule.
 */
#pragma once

#include "solver/auto/subgradient.h"
#include "solver/auto/time-window.h"
#include "solver/random.h"

typedef struct {
    StkSearch *search;
    StkLagrangian *lagrangian;
    gboolean borrows_lagrangian;
    gboolean is_stage; /* and so has no schedules */
    StkSubgradient *subgradient;
    double *plain_multipliers; /* the best without cuts */
    double next_gain;          /* a guess at what one more ascent would add to the bound */
    StkRandom random;
    int n_augmented; /* so far, which decides the options of the next */
} StkDecomposition;

StkDecomposition *stk_decomposition_new(StkSearch *search, StkRandom random);
/* One for `window`, whose search is `branch`, that begins from the whole's multipliers. */
StkDecomposition *stk_decomposition_for_window(const StkDecomposition *whole,
                                               const StkTimeWindow *window, StkSearch *branch,
                                               StkRandom random);
/* Likewise for a stage that begins in period `first` and has the coupling rows `whole_rows` (int).
 */
StkDecomposition *stk_decomposition_for_stage(const StkDecomposition *whole, StkSearch *branch,
                                              int first, const GArray *whole_rows);
/* One for a node of a tree. Its multipliers begin at 0, and it keeps its bound to itself. */
StkDecomposition *stk_decomposition_for_node(const StkDecomposition *whole, StkSearch *search,
                                             StkRandom random);
void stk_decomposition_free(StkDecomposition *decomposition);

void stk_decomposition_ascend(StkDecomposition *decomposition, StkAscent ascent);
/* Solves `count` augmented Lagrangians side by side, each with other options. */
void stk_decomposition_augment(StkDecomposition *decomposition, int count, double growth);

typedef struct StkTree StkTree;

typedef struct {
    int most_free;           /* unit-periods left to Cbc; 0 is no limit */
    gint64 most_iterations;  /* 0 is no limit */
    gboolean only_for_proof; /* do nothing unless `most_free` is enough to prove the gap */
    StkTree *rival;          /* grows beside Cbc, which uses one thread; may be NULL */
} StkBranching;

/* fixing.c: fixes the unit-periods that the multipliers decide, and gives Cbc the rest. */
void stk_decomposition_branch(StkDecomposition *decomposition, StkBranching branching);

typedef struct {
    int periods;
    int n_augmented;        /* with none, the windows are only trimmed */
    StkBranching branching; /* Cbc is not used if `most_free` is 0 */
} StkWindowSearch;

/* window-search.c: solves time windows of the best schedule afresh, once across the horizon. */
void stk_decomposition_search_windows(StkDecomposition *decomposition, StkWindowSearch options);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkDecomposition, stk_decomposition_free)
