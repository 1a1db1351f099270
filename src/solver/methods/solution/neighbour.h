/* Random neighbours of a solution (Mantawy 1997, 2.4). */
#pragma once

#include "solver/methods/solution/solution.h"

/* Where a move was drawn, and the unit's state there before it. */
typedef struct {
    int unit, t;
    guint8 state;
} StkMove;

typedef struct StkNeighbourhood StkNeighbourhood;

/* Changes the solution by one random move, or returns FALSE. It may then have changed all the same.
 */
typedef gboolean (*StkProposeFunc)(StkSolution *solution, StkWorkspace *work,
                                   const StkNeighbourhood *neighbourhood, StkMove *move);

struct StkNeighbourhood {
    StkProposeFunc propose;
    double exchange;  /* the share of moves in which a second unit makes the opposite change */
    const int *units; /* those that may be drawn; NULL for all */
    int n_units;
    gboolean may_be_short; /* whether a neighbour may break the reserve */
};

/* Section 2.4 as published: reverses a run that has its minimum length, or else the head of the
 * run. So a start or a stop is only ever delayed. */
gboolean stk_propose_delay(StkSolution *solution, StkWorkspace *work,
                           const StkNeighbourhood *neighbourhood, StkMove *move);
/* Its steps 3 and 4: the part to reverse of a run whose minimum length is `shortest`. */
StkSpan stk_draw_head_of_run(StkWorkspace *work, StkSpan run, int shortest);
/* With additions: reverses a whole run, either of its ends or a stretch within it. */
gboolean stk_propose_reversal(StkSolution *solution, StkWorkspace *work,
                              const StkNeighbourhood *neighbourhood, StkMove *move);
/* Moves one start or stop by a period (Li et al. 2009, figure 5). */
gboolean stk_propose_boundary_shift(StkSolution *solution, StkWorkspace *work,
                                    const StkNeighbourhood *neighbourhood, StkMove *move);

/* Draws moves until one leaves a violation of at most `allowed`, and scores the solution. Returns
 * FALSE, with the solution unchanged, if many draws give none. */
gboolean stk_draw_neighbour(StkSolution *solution, StkWorkspace *work,
                            const StkNeighbourhood *neighbourhood, double allowed, StkMove *move);
