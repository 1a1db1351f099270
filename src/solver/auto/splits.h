/* What a tree may split on: counts of running units, and the resources' choices. */
#pragma once

#include "solver/auto/relaxation.h"

typedef enum {
    STK_SPLIT_COUNT, /* at least `count` of a set of units run in a period, or at most so many */
    STK_SPLIT_USE,   /* a variable is at least its least use, or it is 0 */
    STK_SPLIT_EXCLUSION, /* the variable after it is 0, or it is */
    STK_N_SPLIT_KINDS,
} StkSplitKind;

/* One side of a split: the first that its kind names if `sign` is 1, and the second if it is -1. */
typedef struct {
    int set; /* or the variable */
    int period;
    int sign, count;
    double price;
    double fraction, worth; /* when it was chosen */
    StkSplitKind kind;
} StkTreeSplit;

typedef struct StkSplits StkSplits;

/* `are_exact` says whether the shares will be those of a master programme. */
StkSplits *stk_splits_new(const StkLagrangian *lagrangian, gboolean are_exact);
void stk_splits_free(StkSplits *splits);
/* The most promising split that shuts out the relaxation's shares or the resources' `variables`,
 * which may be NULL, as its side with `sign` -1. FALSE if there is none. `path` has those made
 * before. */
gboolean stk_splits_choose(const StkSplits *splits, const StkRelaxation *relaxation,
                           const double *multipliers, const double *variables, const GArray *path,
                           StkTreeSplit *split);
/* Notes by how much a split raised the bound on its two sides. */
void stk_splits_learn(StkSplits *splits, StkTreeSplit split, const double gains[2]);
/* A set is known beyond one solve by its largest unit and its number of units. */
void stk_splits_describe_set(const StkSplits *splits, int set, int *unit, int *n_units);
/* The set that is most like that. */
int stk_splits_find_set(const StkSplits *splits, int unit, int n_units);
/* Whether a split on a resource's choice, which may come from a file, is one of this problem's. */
gboolean stk_splits_has_choice(const StkSplits *splits, StkTreeSplit split);
/* Appends the rule to the cuts, which keep it whatever its price. */
void stk_splits_add_cut(const StkSplits *splits, StkTreeSplit split, StkCuts *cuts);
