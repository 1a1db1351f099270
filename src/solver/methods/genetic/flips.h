/* The local searches 1-opt and 2-opt (Sudhakaran and Raj 2010, section 5): flipping one bit of a
 * solution, two units in one period, or two periods of one unit. */
#pragma once

#include "solver/methods/solution/solution.h"

/* A place in the round of all flips, so that a scan can go on where it left off. Begin with {0}. */
typedef struct {
    gint64 cell;        /* unit * n_periods + t, of the first bit */
    gint64 n_fruitless; /* cells scanned since the solution last changed */
    double score;       /* of that solution */
} StkFlipScan;

/* With additions: a flip that breaks a minimum time is widened. Tries about `most` flips on a
 * scored solution, and keeps the first that lowers its score. */
gboolean stk_flips_improve(StkFlipScan *scan, StkSolution *solution, StkWorkspace *work, int most);

/* As published: each scans all of its flips, passes over those that break a rule, and stops at the
 * first that lowers the score of the scored solution. Both return whether one did. */
gboolean stk_one_opt(StkSolution *solution, StkWorkspace *work);
gboolean stk_two_opt(StkSolution *solution, StkWorkspace *work);
