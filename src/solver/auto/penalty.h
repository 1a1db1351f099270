/* Multipliers with a quadratic penalty on what the rules miss. The price that a member feels is the
 * multiplier plus the penalty's weight times the miss. The augmented Lagrangian plans every member
 * at such prices. A subgradient step is the same thing with the step sizes as weights. */
#pragma once

#include "solver/auto/lagrangian.h"

typedef struct StkCongestion StkCongestion;

/* The arrays are laid out as the multipliers are. */
typedef struct {
    const StkLagrangian *lagrangian;
    const StkSlack *slack; /* by period, as the cuts discount it; borrowed */
    double *multipliers;   /* borrowed */
    double *weights;
    double *amounts;
    double *margins;           /* by how much more than a rule is asked for */
    StkClearing *wanted;       /* by period: the slack's last response */
    StkCongestion *congestion; /* the same for the lazy rows; borrowed, and may be NULL */
} StkPenalty;

/* Weights, amounts and margins begin at 0. */
StkPenalty *stk_penalty_new(const StkLagrangian *lagrangian, const StkSlack *slack,
                            double *multipliers, StkCongestion *congestion);
void stk_penalty_free(StkPenalty *penalty);
/* Lets the slack respond to the amounts. */
void stk_penalty_clear_slack(StkPenalty *penalty);
/* Moves every multiplier but the switches' by `share` of the way to the price that is felt. */
void stk_penalty_move_multipliers(StkPenalty *penalty, double share);

/* The multiplier of a rule low <= amount <= high once the penalty is added; 0 if it is clear. */
static inline double stk_felt_multiplier(double multiplier, double weight, double amount,
                                         double low, double high)
{
    double at_low = multiplier + weight * (low - amount);
    double at_high = multiplier + weight * (high - amount);
    return at_low > 0 ? at_low : MIN(at_high, 0);
}

/* That of a coupling row whose sum is `amount`. */
static inline double stk_penalty_row_multiplier(const StkPenalty *penalty, int row, double amount)
{
    const StkCouplingRow *self = &penalty->lagrangian->system->rows[row];
    int k = penalty->lagrangian->at.rows + row;
    double margin = MIN(penalty->margins[k], (self->high - self->low) / 2);
    double felt = stk_felt_multiplier(penalty->multipliers[k], penalty->weights[k], amount,
                                      self->low + margin, self->high - margin);
    return CLAMP(felt, -self->excess_price, self->shortfall_price);
}

/* What the slack of period `t` responds to. */
static inline StkSlackResponse stk_penalty_response(const StkPenalty *penalty, int t)
{
    int p = penalty->lagrangian->at.power + t;
    int q = penalty->lagrangian->at.reach + t;
    const double *weights = penalty->weights;
    return (StkSlackResponse){
        .power_price = penalty->multipliers[p] - weights[p] * penalty->amounts[p],
        .reach_price =
            penalty->multipliers[q] - weights[q] * (penalty->amounts[q] - penalty->margins[q]),
        .power_step = weights[p],
        .reach_step = weights[q],
    };
}

/* What the balance and the spinning reserve offer for more than the amounts. */
static inline StkOffer stk_penalty_offer(const StkPenalty *penalty, int t)
{
    int p = penalty->lagrangian->at.power + t;
    int q = penalty->lagrangian->at.reach + t;
    const StkClearing *wanted = &penalty->wanted[t];
    double power_short = wanted->net_demand - penalty->amounts[p];
    double reach_short =
        wanted->net_demand + wanted->reserve + penalty->margins[q] - penalty->amounts[q];
    return (StkOffer){
        .power = penalty->multipliers[p] + penalty->weights[p] * power_short,
        .power_fade = penalty->weights[p],
        .reach = penalty->multipliers[q] + penalty->weights[q] * reach_short,
        .reach_fade = penalty->weights[q],
    };
}

/* Begins the planner's offers to a unit with the multipliers alone. */
void stk_offer_multipliers(const StkLagrangian *lagrangian, const double *multipliers, int unit,
                           StkPlanner *planner);
/* Adds to its offers what the unit's couplings pay. `plan` is the unit's last, and has been taken
 * out of the amounts. */
void stk_offer_felt_prices(const StkPenalty *penalty, int unit, StkPlan plan, StkPlanner *planner);
