/* Rounding cuts on capacity. In each period the running units must between them reach demand plus
 * reserve, which is a knapsack that multipliers alone meet with fractions of units. Mixed-integer
 * rounding of it gives rules that every schedule keeps, and they are priced like any other. */
#pragma once

#include "solver/auto/lagrangian.h"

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

/* How one multiplier has been moving. */
typedef struct {
    double trend, square; /* running means of its rule's sum, and of the square of its miss */
    double gain;          /* 0 before the first step */
} StkStepMemory;

/* The weights of the running units, plus `resort_weight` for each MW that the slack's last resorts
 * give, sum to at least `need`. Weights are of the order of MW. */
typedef struct {
    int period;
    double need, resort_weight;
    float *weights;       /* [unit * STK_N_MODES + mode], for leaders */
    StkKnapsackKind kind; /* these three say how it was made: see rounding.c */
    double divisor, *usual;
    double price;
    double shortfall; /* in the last tally, with no last resort */
    StkStepMemory memory;
} StkCut;

typedef struct {
    const StkLagrangian *lagrangian;
    GArray *list; /* StkCut */
    /* The recent share of tallies in each mode, [(unit * n_periods + t) * STK_N_MODES + mode]. */
    float *shares;
    double *last_resort; /* its recent MW, by period */
    float share_step;    /* the weight of the next tally in `shares`; 0 leaves them alone */
} StkCuts;

StkCuts *stk_cuts_new(const StkLagrangian *lagrangian);
void stk_cuts_free(StkCuts *cuts);

void stk_cuts_add_bonuses(const StkCuts *cuts, int unit, StkOffer *offers);
/* Puts in `slack` the Lagrangian's, with last resorts cheaper by what the cuts pay for them. */
void stk_cuts_discount_slack(const StkLagrangian *lagrangian, const StkCut *cuts, int count,
                             StkSlack *slack);
/* Returns the cuts' own part of the relaxation's value. */
double stk_cuts_begin_tally(StkCuts *cuts);
void stk_cuts_tally(StkCuts *cuts, int leader, const guint8 *on);

float *stk_cuts_shares(const StkCuts *cuts, int unit, int t);

/* Drops the cuts that have no price, and adds for each knapsack the one that the shares break most.
 */
void stk_cuts_renew(StkCuts *cuts, const double *multipliers);
/* Makes a cut of another problem again for this one, from its period, price and recipe. */
void stk_cuts_restore(StkCuts *cuts, const StkCut *old);

/* For a period in which the unit is on. */
static inline StkMode stk_mode_of(const StkUnitModel *unit, const guint8 *on, int t, int n_periods)
{
    gboolean first = stk_starts_at(unit, on, t);
    gboolean last = t + 1 < n_periods && !on[t + 1];
    if (first && (!last || unit->data->startup_limit < unit->data->shutdown_reserve_limit))
        return STK_MODE_FIRST;
    return last ? STK_MODE_LAST : STK_MODE_MIDDLE;
}
