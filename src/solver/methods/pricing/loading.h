/* The papers' routines for sharing one period's output among the running units. */
#pragma once

#include "solver/unit-rules.h"

/* How much of the piece costs less than `lambda`. */
double stk_piece_share_at(const StkCostPiece *piece, double lambda);

/* Both take `mw`, which is at most the sum of the widths, from the pieces at the least cost, and
 * write each piece's share to `taken`. */
void stk_load_by_lambda_iteration(const StkCostPiece *pieces, int n_pieces, double mw,
                                  double *taken);
/* FALSE if the pivoting ends on a ray, or there are too many pieces for a tableau. */
gboolean stk_load_by_lemke_pivoting(const StkCostPiece *pieces, int n_pieces, double mw,
                                    double *taken);
