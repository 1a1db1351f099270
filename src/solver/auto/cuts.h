/* Rounding cuts. Multipliers alone meet a knapsack with fractions of units. Mixed-integer rounding
 * of it gives rules that every schedule keeps, and they are priced like any other. */
#pragma once

#include "solver/auto/knapsacks.h"

/* How one multiplier has been moving. */
typedef struct {
    double trend, square; /* running means of its rule's sum, and of the square of its miss */
    double gain;          /* 0 before the first step */
} StkStepMemory;

/* The weights of the running units, plus `resort_weight` for each MW that the slack's last resorts
 * give and `scale` for each MW that its knapsack counts beside the sizes, sum to at least `need`.
 * Weights are of the order of MW. */
typedef struct {
    int period;
    double need, resort_weight, scale;
    float *weights;       /* [unit * STK_N_MODES + mode], for leaders */
    StkKnapsack knapsack; /* these three say how it was made: see rounding.c */
    double divisor, *usual;
    /* A node's own rule may count a resource's variable too. Only a master can price that. */
    int variable;
    double variable_weight;
    double price;
    double shortfall; /* in the last tally, with no last resort */
    StkStepMemory memory;
} StkCut;

typedef struct {
    const StkLagrangian *lagrangian;
    GArray *list; /* StkCut */
    int n_splits; /* the first of them are a node's own rules, which come from no knapsack */
    /* The recent share of tallies in each mode, [(unit * n_periods + t) * STK_N_MODES + mode]. */
    float *shares;
    double *last_resort;    /* its recent MW, by period */
    double *above_minimum;  /* by period: the recent MW that count in a knapsack from there */
    double *product_prices; /* [t * n_products + p]: its multiplier, and what the cuts add */
    float share_step;       /* the weight of the next tally in `shares`; 0 leaves them alone */
} StkCuts;

StkCuts *stk_cuts_new(const StkLagrangian *lagrangian);
void stk_cuts_free(StkCuts *cuts);

/* Finds the products' prices, and lowers those of cuts that would make missing a product pay. */
void stk_cuts_limit_prices(StkCuts *cuts, const double *multipliers);
void stk_cuts_add_bonuses(const StkCuts *cuts, int unit, StkOffer *offers);
/* Puts in `slack` the Lagrangian's, with last resorts cheaper by what the cuts pay for them. */
void stk_cuts_discount_slack(const StkLagrangian *lagrangian, const StkCut *cuts, int count,
                             StkSlack *slack);
/* Returns the cuts' own part of the relaxation's value. */
double stk_cuts_begin_tally(StkCuts *cuts);
void stk_cuts_tally(StkCuts *cuts, int leader, StkPlan plan);

float *stk_cuts_shares(const StkCuts *cuts, int unit, int t);
/* The share in which it runs, in any mode. */
float stk_cuts_running_share(const StkCuts *cuts, int unit, int t);

/* Drops the cuts without a price, and adds for each knapsack the one that the shares break most. */
void stk_cuts_renew(StkCuts *cuts, const double *multipliers);
/* Makes a cut of another problem again for this one, from its period, price and recipe. */
void stk_cuts_restore(StkCuts *cuts, const StkCut *old);

/* Does that for the priced cuts of `whole`, whose period `first` is its first. */
void stk_cuts_take_window(StkCuts *cuts, const StkCuts *whole, int first);

static inline double stk_above_minimum(const StkUnitModel *unit, StkPlan plan, int t)
{
    return unit->ramp_caps_reserve && plan.on[t] ? plan.power[t] - unit->data->pmin[t] : 0;
}

/* What one unit's plan adds to a cut's sum. */
static inline double stk_cut_amount(const StkCut *cut, const StkUnitModel *unit, StkPlan plan,
                                    int n_periods)
{
    int t = cut->period;
    double amount =
        cut->knapsack.from_minimum ? cut->scale * stk_above_minimum(unit, plan, t - 1) : 0;
    if (plan.on[t])
        amount += cut->weights[unit->twin * STK_N_MODES + stk_mode_of(unit, plan.on, t, n_periods)];
    return amount;
}

/* Offers a unit the cut's price for what it gives above its minimum, if that counts. */
static inline void stk_cut_pay_output(const StkCut *cut, const StkUnitModel *unit, StkOffer *offers)
{
    if (!cut->knapsack.from_minimum || !unit->ramp_caps_reserve)
        return;
    StkOffer *before = &offers[cut->period - 1];
    double at_minimum = cut->price * cut->scale * unit->data->pmin[cut->period - 1];
    before->power += cut->price * cut->scale;
    before->bonus -= at_minimum;
    before->first_bonus -= at_minimum;
    before->last_bonus -= at_minimum;
}
