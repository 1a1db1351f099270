/* Rounding cuts on capacity. In each period the running units must between them reach demand plus
 * reserve, which is a knapsack that prices alone meet with fractions of units. Mixed-integer
 * rounding of it gives rules that every schedule keeps, and they are priced like any other. */
#pragma once

#include "solver/auto/market.h"

/* How a unit runs in a period, which decides the most that it can reach. */
typedef enum {
    STK_MODE_MIDDLE,
    STK_MODE_FIRST,
    STK_MODE_LAST,
    STK_N_MODES,
} StkMode;

/* The weights of the running units sum to at least `need`. Weights are of the order of MW. */
typedef struct {
    int period;
    double need;
    float *weights; /* [unit * STK_N_MODES + mode], for leaders */
    double divisor, *usual; /* how it was made: see cuts.c */
    double price;
    double shortfall;        /* in the last tally */
    StkPace pace;
} StkCut;

typedef struct {
    const StkMarket *market;
    GArray *list; /* StkCut */
    /* The recent share of tallies in each mode, [(unit * n_periods + t) * STK_N_MODES + mode]. */
    float *shares;
    float share_step; /* the weight of the next tally in `shares`; 0 leaves them alone */
} StkCuts;

StkCuts *stk_cuts_new(const StkMarket *market);
void stk_cuts_free(StkCuts *cuts);

void stk_cuts_add_bonuses(const StkCuts *cuts, int unit, StkOffer *offers);
/* Returns the cuts' own part of the relaxation's value. */
double stk_cuts_begin_tally(StkCuts *cuts);
void stk_cuts_tally(StkCuts *cuts, int leader, const guint8 *on);

/* Drops the cuts that have no price, and adds in each period the one that the shares break most.
 * Returns the number added. */
int stk_cuts_renew(StkCuts *cuts);
/* Makes a cut of another problem again for this one. `usual` is by unit. */
void stk_cuts_restore(StkCuts *cuts, int t, double divisor, const double *usual, double price);
/* The recent share of tallies in which the unit was on. */
double stk_cuts_share_on(const StkCuts *cuts, int unit, int t);

/* For a period in which the unit is on. */
static inline StkMode stk_mode_of(const StkUnitModel *unit, const guint8 *on, int t, int n_periods)
{
    gboolean first = stk_starts_at(unit, on, t);
    gboolean last = t + 1 < n_periods && !on[t + 1];
    if (first && (!last || unit->data->startup_limit < unit->data->shutdown_limit))
        return STK_MODE_FIRST;
    return last ? STK_MODE_LAST : STK_MODE_MIDDLE;
}
