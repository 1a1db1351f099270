#include "solver/auto/penalty.h"

#include "solver/auto/congestion/congestion.h"
#include "solver/award-rules.h"

#include <string.h>

StkPenalty *stk_penalty_new(const StkLagrangian *lagrangian, const StkSlack *slack,
                            double *multipliers, StkCongestion *congestion)
{
    StkPenalty *penalty = g_new(StkPenalty, 1);
    *penalty = (StkPenalty){
        .lagrangian = lagrangian,
        .slack = slack,
        .multipliers = multipliers,
        .weights = g_new0(double, lagrangian->at.count),
        .amounts = g_new0(double, lagrangian->at.count),
        .margins = g_new0(double, lagrangian->at.count),
        .wanted = g_new0(StkClearing, lagrangian->problem->n_periods),
        .congestion = congestion,
    };
    return penalty;
}

void stk_penalty_free(StkPenalty *penalty)
{
    g_free(penalty->weights);
    g_free(penalty->amounts);
    g_free(penalty->margins);
    g_free(penalty->wanted);
    g_free(penalty);
}

void stk_penalty_clear_slack(StkPenalty *penalty)
{
    for (int t = 0; t < penalty->lagrangian->problem->n_periods; t++) {
        StkSlackResponse response = stk_penalty_response(penalty, t);
        stk_slack_clear(&penalty->slack[t], &response, &penalty->wanted[t]);
        if (stk_congestion_count(penalty->congestion, t) > 0)
            stk_congestion_clear(penalty->congestion, penalty, t, &penalty->wanted[t]);
    }
}

/* A whole step lands exactly, so that a multiplier never passes its limit by rounding. */
static void approach(double *value, double aim, double share)
{
    *value = share == 1 ? aim : *value + share * (aim - *value);
}

void stk_penalty_move_multipliers(StkPenalty *penalty, double share)
{
    const StkLayout *at = &penalty->lagrangian->at;
    double *multipliers = penalty->multipliers;
    for (int t = 0; t < penalty->lagrangian->problem->n_periods; t++) {
        approach(&multipliers[at->power + t], penalty->wanted[t].power_price, share);
        approach(&multipliers[at->reach + t], penalty->wanted[t].reach_price, share);
    }
    for (int k = at->rows; k < at->switches; k++)
        approach(&multipliers[k],
                 stk_penalty_row_multiplier(penalty, k - at->rows, penalty->amounts[k]), share);
    stk_congestion_move_multipliers(penalty->congestion, share);
}

/* Offers `price` for each unit of an amount other than an award, in the periods of `row`. */
static inline void pay(StkOffer *offers, const StkCouplingRow *row, int amount, double price)
{
    for (StkOffer *offer = offers + row->first; offer < offers + row->end; offer++) {
        if (amount == STK_AMOUNT_POWER) {
            offer->power += price;
        } else if (amount == STK_AMOUNT_FUEL) {
            offer->fuel_price -= price;
        } else if (amount == STK_AMOUNT_STARTS) {
            offer->start_price -= price;
        } else {
            offer->bonus += price;
            offer->first_bonus += price;
            offer->last_bonus += price;
        }
    }
}

/* A product has at most one row in a period. */
static void pay_awards(const StkLagrangian *lagrangian, const double *multipliers, int c,
                       StkPlanner *planner)
{
    const StkSystem *system = lagrangian->system;
    int n_periods = lagrangian->problem->n_periods;
    const int *row_at = system->row_at + (gsize)c * n_periods;
    double *prices = stk_planner_award_prices(planner, stk_coupling_product(&system->couplings[c]));
    for (int t = 0; t < n_periods; t++) {
        int k = row_at[t];
        double price = k < 0 ? -1 : multipliers[lagrangian->at.rows + k] + system->rows[k].income;
        prices[t] = price > 0 ? price : k >= 0 && system->rows[k].high == INFINITY ? 0 : -1;
    }
}

static void offer_felt_awards(const StkPenalty *penalty, int c, StkPlanner *planner)
{
    const StkSystem *system = penalty->lagrangian->system;
    int n_periods = system->problem->n_periods;
    StkAwardOffer *offers =
        stk_planner_award_offers(planner, stk_coupling_product(&system->couplings[c]));
    memset(offers, 0, sizeof(StkAwardOffer) * n_periods);
    for (int k = system->couplings[c].first_row; k < system->couplings[c].end_row; k++) {
        const StkCouplingRow *row = &system->rows[k];
        int at = penalty->lagrangian->at.rows + k;
        double aim = isfinite(row->high) ? row->high : row->low + penalty->margins[at];
        double price =
            penalty->multipliers[at] + penalty->weights[at] * (aim - penalty->amounts[at]);
        offers[row->first] =
            (StkAwardOffer){.price = price + row->income,
                            .fade = penalty->weights[at],
                            .most = stk_row_multiplier(row, INFINITY) + row->income,
                            .takes_spare = isinf(row->high)};
    }
}

void stk_offer_multipliers(const StkLagrangian *lagrangian, const double *multipliers, int unit,
                           StkPlanner *planner)
{
    const StkSystem *system = lagrangian->system;
    StkOffer *offers = stk_planner_offers(planner);
    for (int t = 0; t < lagrangian->problem->n_periods; t++)
        offers[t] = (StkOffer){.power = multipliers[lagrangian->at.power + t],
                               .reach = multipliers[lagrangian->at.reach + t]};
    for (int m = system->memberships_from[unit]; m < system->memberships_from[unit + 1]; m++) {
        StkMembership in = system->memberships[m];
        const StkCoupling *coupling = &system->couplings[in.coupling];
        if (coupling->amount >= STK_AMOUNT_AWARD) {
            pay_awards(lagrangian, multipliers, in.coupling, planner);
            continue;
        }
        for (int k = coupling->first_row; k < coupling->end_row; k++) {
            const StkCouplingRow *row = &system->rows[k];
            double multiplier = multipliers[lagrangian->at.rows + k];
            if (multiplier + row->income != 0)
                pay(offers, row, coupling->amount, in.weight * (multiplier + row->income));
        }
    }
}

/* A row that binds with the unit's last plan adds its penalty as if it always would. Over several
 * periods only its price is felt, and a count feels the price of the unit's last one. */
static void offer_felt_row(const StkPenalty *penalty, const StkCoupling *coupling, int k,
                           double weight, const double *series, StkPlanner *planner)
{
    const StkCouplingRow *row = &penalty->lagrangian->system->rows[k];
    int at = penalty->lagrangian->at.rows + k;
    double others = penalty->amounts[at];
    double own = 0;
    for (int t = row->first; t < row->end; t++)
        own += series[t];
    if (stk_coupling_counts(coupling))
        own = MAX(own, 1) - 0.5;
    double felt = stk_penalty_row_multiplier(penalty, k, others + weight * own);
    StkOffer *offers = stk_planner_offers(planner);
    pay(offers, row, coupling->amount, weight * (felt + row->income));
    if (felt != 0 && coupling->amount == STK_AMOUNT_POWER && row->end == row->first + 1) {
        double fade = penalty->weights[at] * weight * weight;
        offers[row->first].power += fade * own;
        offers[row->first].power_fade += fade;
    }
}

void stk_offer_felt_prices(const StkPenalty *penalty, int unit, StkPlan plan, StkPlanner *planner)
{
    const StkSystem *system = penalty->lagrangian->system;
    for (int m = system->memberships_from[unit]; m < system->memberships_from[unit + 1]; m++) {
        StkMembership in = system->memberships[m];
        const StkCoupling *coupling = &system->couplings[in.coupling];
        if (coupling->amount >= STK_AMOUNT_AWARD) {
            offer_felt_awards(penalty, in.coupling, planner);
            continue;
        }
        const double *series =
            stk_plan_amounts(planner, &penalty->lagrangian->units[unit], plan, coupling->amount);
        for (int k = coupling->first_row; k < coupling->end_row; k++)
            offer_felt_row(penalty, coupling, k, in.weight, series, planner);
    }
    for (int t = 0; penalty->congestion && t < system->problem->n_periods; t++)
        stk_congestion_offer_felt(penalty->congestion, unit, t, plan.on[t] ? plan.power[t] : NAN,
                                  &stk_planner_offers(planner)[t]);
}
