/* What is kept of the losses. */
#pragma once

#include "solver/grid/losses.h"

#include <math.h>

/* The losses that are kept for each line. */
#define STK_N_KEPT_LOSSES 24

typedef struct {
    int lost;
    double share;
} StkLossShare;

typedef struct {
    StkLossShare kept[STK_N_KEPT_LOSSES];
    int n_kept;
    double rest; /* no other loss adds more MW than this while the flows are as usual */
} StkExposure;

struct StkLosses {
    const StkCircuit *circuit;
    double *gain, *usual; /* by wire */
    int *studied;         /* the wires whose gain is not 0 */
    int n_studied;
    StkExposure *exposures; /* by wire */
};

static inline double stk_loss_weight(const StkLosses *self, StkLossShare share)
{
    return fabs(share.share) * self->usual[share.lost];
}
