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

typedef enum {
    STK_KNAPSACK_CAPACITY, /* the running units reach demand plus reserve */
    STK_KNAPSACK_RESERVE,  /* their room above minimum output holds the reserve */
    STK_N_KNAPSACK_KINDS,
} StkKnapsackKind;

/* The weights of the running units, plus `unsold_weight` for each MW of demand that a profit run
 * leaves unserved, sum to at least `need`. Weights are of the order of MW. */
typedef struct {
    int period;
    double need, unsold_weight;
    float *weights;       /* [unit * STK_N_MODES + mode], for leaders */
    StkKnapsackKind kind; /* these three say how it was made: see rounding.c */
    double divisor, *usual;
    double price;
    double shortfall; /* in the last tally, with nothing unsold */
    StkPace pace;
} StkCut;

typedef struct {
    const StkMarket *market;
    GArray *list; /* StkCut */
    /* The recent share of tallies in each mode, [(unit * n_periods + t) * STK_N_MODES + mode]. */
    float *shares;
    double *unsold;   /* the recent MW of demand left unserved, by period */
    float share_step; /* the weight of the next tally in `shares`; 0 leaves them alone */
} StkCuts;

StkCuts *stk_cuts_new(const StkMarket *market);
void stk_cuts_free(StkCuts *cuts);

void stk_cuts_add_bonuses(const StkCuts *cuts, int unit, StkOffer *offers);
/* Puts in `slack` the market's, with sales worth less by what the cuts charge for them. */
void stk_cuts_discount_sales(const StkMarket *market, const StkCut *cuts, int count,
                             StkSlack *slack);
/* Returns the cuts' own part of the relaxation's value. */
double stk_cuts_begin_tally(StkCuts *cuts);
void stk_cuts_tally(StkCuts *cuts, int leader, const guint8 *on);

float *stk_cuts_shares(const StkCuts *cuts, int unit, int t);

/* Drops the cuts that have no price, and adds for each knapsack the one that the shares break most.
 */
void stk_cuts_renew(StkCuts *cuts, const double *prices);
/* Makes a cut of another problem again for this one, from its period, price and recipe. */
void stk_cuts_restore(StkCuts *cuts, const StkCut *old);

/* For a period in which the unit is on. */
static inline StkMode stk_mode_of(const StkUnitModel *unit, const guint8 *on, int t, int n_periods)
{
    gboolean first = stk_starts_at(unit, on, t);
    gboolean last = t + 1 < n_periods && !on[t + 1];
    if (first && (!last || unit->data->startup_limit < unit->data->shutdown_limit))
        return STK_MODE_FIRST;
    return last ? STK_MODE_LAST : STK_MODE_MIDDLE;
}
