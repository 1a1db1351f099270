/* Dispatch by halving the interval that holds the marginal cost (Sudhakaran and Raj 2010). */
#include "solver/methods/pricing/loading.h"

#include <math.h>

/* So many halvings exhaust the digits of a double. */
#define LAMBDA_STEPS 64
#define LAMBDA_TOLERANCE_MW 1e-9

double stk_piece_share_at(const StkCostPiece *piece, double lambda)
{
    if (lambda <= piece->slope)
        return 0;
    return piece->curvature > 0 ? fmin(piece->width, (lambda - piece->slope) / piece->curvature)
                                : piece->width;
}

static double output_at(const StkCostPiece *pieces, int n_pieces, double lambda)
{
    double mw = 0;
    for (int i = 0; i < n_pieces; i++)
        mw += stk_piece_share_at(&pieces[i], lambda);
    return mw;
}

void stk_load_by_lambda_iteration(const StkCostPiece *pieces, int n_pieces, double mw,
                                  double *taken)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < n_pieces; i++) {
        low = fmin(low, pieces[i].slope);
        high = fmax(high, pieces[i].slope + pieces[i].curvature * pieces[i].width + 1);
    }
    double mw_low = 0;
    double mw_high = output_at(pieces, n_pieces, high);
    for (int step = 0; step < LAMBDA_STEPS && mw_high - mw_low > LAMBDA_TOLERANCE_MW; step++) {
        double lambda = (low + high) / 2;
        double output = output_at(pieces, n_pieces, lambda);
        if (output < mw) {
            low = lambda;
            mw_low = output;
        } else {
            high = lambda;
            mw_high = output;
        }
    }

    /* Output jumps at the price of a flat piece, so no lambda alone gives the total. */
    double blend = mw_high > mw_low ? (mw - mw_low) / (mw_high - mw_low) : 0;
    for (int i = 0; i < n_pieces; i++) {
        double below = stk_piece_share_at(&pieces[i], low);
        taken[i] = below + blend * (stk_piece_share_at(&pieces[i], high) - below);
    }
}
