/* What is kept of the losses. */
#pragma once

#include "solver/grid/districts.h"
#include "solver/grid/losses.h"

#include <math.h>

/* The losses that are kept for each line. */
#define STK_N_KEPT_LOSSES 24
/* Covers the rounding in a bound on shares. */
#define STK_BOUND_MARGIN (1 + 1e-9)
/* MW. A loss that adds less to a flow adds only rounding. */
#define STK_LEAST_ADDED 1e-9

typedef struct {
    int lost;
    double share;
} StkLossShare;

typedef struct {
    StkLossShare kept[STK_N_KEPT_LOSSES];
    int n_kept;
    double rest; /* no other loss adds more MW than this while the flows are as usual */
} StkExposure;

/* In a district where no power is put in, no loss has a weight above `by_difference` times the most
 * that an angle on its border differs from the first, plus `by_angle` times the size of that one.
 */
typedef struct {
    double by_difference, by_angle;
} StkSway;

struct StkLosses {
    const StkCircuit *circuit;
    double *gain, *usual; /* by wire */
    int *studied;         /* the wires whose gain is not 0 */
    int n_studied;
    StkExposure *exposures; /* by wire */
    double *heaviest;       /* by wire: the greatest weight of any loss */
    StkDistricts *districts;
    StkSway *sways; /* by district */
};

static inline double stk_loss_weight(const StkLosses *self, StkLossShare share)
{
    return fabs(share.share) * self->usual[share.lost];
}

/* For up to eight wires, the losses whose weight is above `least`, which `take` may raise. */
typedef struct StkShareSearch {
    int wires[STK_N_LANES];
    int count;
    StkEight least;
    void (*take)(struct StkShareSearch *search, int lane, StkLossShare share);
    gpointer data;
} StkShareSearch;

/* shares.c. Sets the gains, the sways and the wires that are studied. FALSE if it was stopped. */
gboolean stk_losses_find_gains(StkLosses *self, StkStopFunc should_stop, gpointer data);
void stk_losses_search_shares(const StkLosses *losses, StkSurroundings *around,
                              StkShareSearch *search);
