/* The loss of a line moves a *share* of its flow onto each other line. Most of those shares are
 * tiny. This finds a line's large ones, and proves of whole subtrees that they have none. */
#pragma once

#include "model/flow/tree.h"
#include "model/parallel.h"

/* A line whose loss is studied. */
typedef struct {
    int line;
    int from, to;  /* the nodes of their angles */
    double detour; /* the share of a transfer between its ends that the other lines carry */
    double weight; /* its usual flow over |detour| */
} StkLoss;

/* If no power is put into a subtree, then for each of its losses, weight × |the angle across it| is
 * at most `spread` × the range of the angles on the rim + `level` × the size of their middle. */
typedef struct {
    double spread, level;
} StkSubtreeBound;

/* Of one topology. Immutable. */
typedef struct {
    const StkBranch *lines; /* borrowed */
    StkFlowTree *tree;
    int *meshed; /* the lines in service that are part of a loop; neighbours are close together */
    int n_meshed;
    StkLoss *losses;
    int n_losses;
    int *loss_start;         /* by node, and one more */
    StkSubtreeBound *bounds; /* by node */
    double *usual;           /* by line */
} StkShares;

/* Takes `usual`: a guess above 0 at each line's flow, which bears on speed alone. NULL if
 * `should_stop` says so first. */
StkShares *stk_shares_new(const StkProblem *problem, const StkTopology *topology,
                          const StkFlowFactor *factor, double *usual, StkStopFunc should_stop,
                          gpointer data);
void stk_shares_free(StkShares *shares);

/* Returns the lane's new bar. */
typedef double (*StkShareFunc)(int lane, int lost, double share, gpointer data);

/* Calls `found` for each loss whose |share| × usual flow is above the bar of one of up to STK_LANES
 * lines, the nearest first. A share is the same to the last bit whatever the other lanes hold. */
void stk_shares_walk(const StkShares *shares, StkTransfers *transfers, const int *lines, int count,
                     StkLanes bars, StkShareFunc found, gpointer data);
