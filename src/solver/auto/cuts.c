#include "solver/auto/cuts.h"

#include <math.h>
#include <string.h>

static void clear_cut(gpointer data)
{
    StkCut *cut = data;
    g_free(cut->weights);
    g_free(cut->usual);
}

StkCuts *stk_cuts_new(const StkLagrangian *lagrangian)
{
    StkCuts *cuts = g_new0(StkCuts, 1);
    cuts->lagrangian = lagrangian;
    cuts->product_prices =
        g_new0(double, (gsize)lagrangian->problem->n_periods * lagrangian->problem->n_products + 1);
    cuts->list = g_array_new(FALSE, FALSE, sizeof(StkCut));
    cuts->last_resort = g_new0(double, lagrangian->problem->n_periods);
    cuts->above_minimum = g_new0(double, lagrangian->problem->n_periods);
    g_array_set_clear_func(cuts->list, clear_cut);
    cuts->shares = g_new0(
        float,
        (gsize)lagrangian->problem->n_units * lagrangian->problem->n_periods * STK_N_MODES + 1);
    return cuts;
}

void stk_cuts_free(StkCuts *cuts)
{
    g_free(cuts->product_prices);
    g_array_unref(cuts->list);
    g_free(cuts->shares);
    g_free(cuts->last_resort);
    g_free(cuts->above_minimum);
    g_free(cuts);
}

void stk_cuts_limit_prices(StkCuts *cuts, const double *multipliers)
{
    const StkLagrangian *lagrangian = cuts->lagrangian;
    const StkSystem *system = lagrangian->system;
    int n_products = lagrangian->problem->n_products;
    for (int t = 0; t < lagrangian->problem->n_periods; t++) {
        for (int p = 0; p < n_products; p++) {
            int row = stk_requirement_row(system, p, t);
            cuts->product_prices[t * n_products + p] =
                row >= 0 ? multipliers[lagrangian->at.rows + row] : 0;
        }
    }
    for (guint k = 0; k < cuts->list->len; k++) {
        StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        double *prices = cuts->product_prices + (gsize)cut->period * n_products;
        for (int p = 0; p < n_products; p++) {
            if (!stk_knapsack_has(cut->knapsack, p))
                continue;
            double most = system->rows[stk_requirement_row(system, p, cut->period)].shortfall_price;
            cut->price = MIN(cut->price, MAX(most - prices[p], 0) / cut->scale);
        }
        for (int p = 0; p < n_products; p++)
            prices[p] += stk_knapsack_has(cut->knapsack, p) ? cut->price * cut->scale : 0;
    }
}

void stk_cuts_add_bonuses(const StkCuts *cuts, int unit, StkOffer *offers)
{
    for (guint k = 0; k < cuts->list->len; k++) {
        const StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        if (cut->price == 0)
            continue;
        const float *weights = &cut->weights[(gsize)unit * STK_N_MODES];
        offers[cut->period].bonus += cut->price * weights[STK_MODE_MIDDLE];
        offers[cut->period].first_bonus += cut->price * weights[STK_MODE_FIRST];
        offers[cut->period].last_bonus += cut->price * weights[STK_MODE_LAST];
        stk_cut_pay_output(cut, &cuts->lagrangian->units[unit], offers);
    }
}

void stk_cuts_discount_slack(const StkLagrangian *lagrangian, const StkCut *cuts, int count,
                             StkSlack *slack)
{
    memcpy(slack, lagrangian->slack, sizeof(StkSlack) * lagrangian->problem->n_periods);
    for (const StkCut *cut = cuts; cut < cuts + count; cut++)
        stk_slack_discount(&slack[cut->period], cut->price * cut->resort_weight);
}

double stk_cuts_begin_tally(StkCuts *cuts)
{
    double value = 0;
    for (int t = 0; t < cuts->lagrangian->problem->n_periods; t++)
        cuts->above_minimum[t] = cuts->above_minimum[t] * (1 - cuts->share_step) + 1e-20;
    for (guint k = 0; k < cuts->list->len; k++) {
        StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        cut->shortfall = cut->need;
        value += cut->price * cut->need;
    }
    return value;
}

float *stk_cuts_shares(const StkCuts *cuts, int unit, int t)
{
    return &cuts->shares[((gsize)unit * cuts->lagrangian->problem->n_periods + t) * STK_N_MODES];
}

float stk_cuts_running_share(const StkCuts *cuts, int unit, int t)
{
    const float *shares = stk_cuts_shares(cuts, unit, t);
    return shares[STK_MODE_MIDDLE] + shares[STK_MODE_FIRST] + shares[STK_MODE_LAST];
}

void stk_cuts_tally(StkCuts *cuts, int leader, StkPlan plan)
{
    const guint8 *on = plan.on;
    const StkUnitModel *unit = &cuts->lagrangian->units[leader];
    int n_periods = cuts->lagrangian->problem->n_periods;
    for (guint k = 0; k < cuts->list->len; k++) {
        StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        cut->shortfall -= unit->n_twins * stk_cut_amount(cut, unit, plan, n_periods);
    }
    if (cuts->share_step == 0)
        return;
    float *shares = stk_cuts_shares(cuts, leader, 0);
    /* The tiny term keeps a fading share from becoming a slow subnormal number. */
    for (int k = 0; k < n_periods * STK_N_MODES; k++)
        shares[k] = shares[k] * (1 - cuts->share_step) + 1e-20F;
    for (int t = 0; t < n_periods; t++)
        if (on[t])
            shares[t * STK_N_MODES + stk_mode_of(unit, on, t, n_periods)] += cuts->share_step;
    for (int t = 0; t < n_periods && unit->ramp_caps_reserve; t++)
        cuts->above_minimum[t] +=
            stk_above_minimum(unit, plan, t) * unit->n_twins * cuts->share_step;
}
