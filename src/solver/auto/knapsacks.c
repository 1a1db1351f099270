#include "solver/auto/knapsacks.h"

#include "solver/award-rules.h"

/* These are shares of a typical price. Below the first, units tend to sit at their minimum. Below
 * the second a product's price is no more than the wobble of the steps. */
#define PLENTIFUL_PRICE 0.7
#define NEGLIGIBLE_PRICE 0.02
#define ROUNDING_MW 1e-6

int stk_requirement_row(const StkSystem *system, int product, int t)
{
    for (int c = 0; c < system->n_couplings && system->problem->must_serve; c++)
        if (stk_coupling_product(&system->couplings[c]) == product)
            return system->row_at[c * system->problem->n_periods + t];
    return -1;
}

static gboolean is_up(const StkProblem *problem, StkKnapsack knapsack)
{
    return stk_product_is_up(problem, g_bit_nth_lsf(knapsack.products, -1));
}

/* Products share the units' room, so every set of them is a knapsack. Those that bind together are
 * the dearest few. */
static int list_products(const StkLagrangian *lagrangian, int t, const double *prices, gboolean up,
                         StkKnapsack *list)
{
    const StkProblem *problem = lagrangian->problem;
    StkKnapsack dearest = {.period = t};
    int count = 0;
    for (;;) {
        int next = -1;
        for (int p = 0; p < MIN(problem->n_products, STK_KNAPSACK_PRODUCTS); p++)
            if (stk_product_is_up(problem, p) == up && !stk_knapsack_has(dearest, p) &&
                prices[p] >
                    (next < 0 ? NEGLIGIBLE_PRICE * lagrangian->typical_price : prices[next]))
                next = p;
        if (next < 0)
            return count;
        if (dearest.products != 0)
            list[count++] = (StkKnapsack){t, 1U << next, FALSE};
        dearest.products |= 1U << next;
        list[count++] = dearest;
        if (up)
            list[count++] = (StkKnapsack){t, dearest.products, TRUE};
    }
}

int stk_knapsacks_list(const StkLagrangian *lagrangian, int t, const double *multipliers,
                       const double *product_prices, StkKnapsack *list)
{
    int count = 0;
    list[count++] = (StkKnapsack){t, 0, TRUE};
    StkKnapsack spinning = {t, 0, FALSE};
    double price = multipliers[lagrangian->at.power + t] + multipliers[lagrangian->at.reach + t];
    if (price < PLENTIFUL_PRICE * lagrangian->typical_price &&
        stk_knapsack_need(lagrangian, spinning) > 0) {
        list[count++] = spinning;
        spinning.from_minimum = TRUE;
        if (t > 0 && lagrangian->has_ramps && lagrangian->problem->ramp_limits_reserve)
            list[count++] = spinning;
    }
    count += list_products(lagrangian, t, product_prices, TRUE, list + count);
    return count + list_products(lagrangian, t, product_prices, FALSE, list + count);
}

gboolean stk_knapsack_exists(const StkLagrangian *lagrangian, StkKnapsack knapsack)
{
    const StkProblem *problem = lagrangian->problem;
    for (int p = STK_KNAPSACK_PRODUCTS; p-- > 0;)
        if (stk_knapsack_has(knapsack, p) &&
            (stk_requirement_row(lagrangian->system, p, knapsack.period) < 0 ||
             stk_product_is_up(problem, p) != (knapsack.with_demand || is_up(problem, knapsack))))
            return FALSE;
    return TRUE;
}

static void find_spinning_sizes(const StkLagrangian *lagrangian, StkKnapsack knapsack,
                                const StkUnitModel *model, double *sizes)
{
    const StkGenerator *unit = model->data;
    int t = knapsack.period;
    gboolean holds = unit->holds_reserve && lagrangian->slack[t].reserve_need > 0;
    const double limits[] = {INFINITY, unit->startup_limit,
                             holds ? unit->shutdown_reserve_limit : unit->shutdown_limit};
    for (int m = 0; m < STK_N_MODES; m++) {
        double top = holds && !lagrangian->problem->ramp_limits_reserve
                         ? unit->pmax[t]
                         : MIN(unit->pmax[t], limits[m]);
        if (knapsack.from_minimum && model->ramp_caps_reserve && m != STK_MODE_FIRST) {
            /* A run of one period may count as a last one. */
            double if_started = m == STK_MODE_LAST && model->min_up == 1 ? unit->startup_limit : 0;
            top = MIN(top, MAX(unit->pmin[t - 1] + unit->ramp_up, if_started));
        }
        sizes[m] = knapsack.with_demand ? top : holds ? MAX(top - unit->pmin[t], 0) : 0;
    }
}

void stk_knapsack_sizes(const StkLagrangian *lagrangian, StkKnapsack knapsack, int unit,
                        double *sizes)
{
    const StkUnitModel *model = &lagrangian->units[unit];
    const StkGenerator *data = model->data;
    int t = knapsack.period;
    sizes[STK_MODE_OFF] = 0;
    if (knapsack.products == 0) {
        find_spinning_sizes(lagrangian, knapsack, model, sizes);
        return;
    }
    gboolean up = is_up(lagrangian->problem, knapsack);
    StkDirection direction = up ? STK_DIRECTION_UP : STK_DIRECTION_DOWN;
    double cap = 0;
    for (int k = 0; k < model->n_held[direction]; k++) {
        StkHeldProduct held = model->held[direction][k];
        if (!stk_knapsack_has(knapsack, held.product))
            continue;
        cap = held.cap;
        if (held.while_off)
            sizes[STK_MODE_OFF] = model->standby[t];
    }
    const double limits[] = {INFINITY, data->startup_limit, data->shutdown_limit};
    for (int m = 0; m < STK_N_MODES; m++) {
        double top = MIN(up ? limits[m] + cap : limits[m], data->pmax[t]);
        sizes[m] = knapsack.with_demand ? top : CLAMP(top - data->pmin[t], 0, cap);
    }
}

/* A resource that holds a product is never in the slack. */
static double most_from_resources(const StkLagrangian *lagrangian, StkKnapsack knapsack)
{
    const StkSystem *system = lagrangian->system;
    double most = 0;
    for (int k = 0; k < lagrangian->resources->n_planned; k++) {
        int r = lagrangian->resources->planned[k].resource;
        const int *from = &system->variables_from[r * system->problem->n_periods + knapsack.period];
        for (const StkVariable *v = system->variables + from[0]; v < system->variables + from[1];
             v++)
            if (v->amount >= STK_AMOUNT_AWARD &&
                stk_knapsack_has(knapsack, v->amount - STK_AMOUNT_AWARD))
                most += v->factor * v->upper;
    }
    return most;
}

double stk_knapsack_need(const StkLagrangian *lagrangian, StkKnapsack knapsack)
{
    const StkSystem *system = lagrangian->system;
    const StkSlack *slack = &lagrangian->slack[knapsack.period];
    const StkSupplyRange *supply = &system->supply[knapsack.period];
    double demand = slack->sales - (supply->most - slack->dear_supply);
    if (knapsack.products == 0)
        return knapsack.with_demand ? demand + slack->reserve_need
                                    : slack->reserve_low - supply->spinning;
    double need = knapsack.with_demand ? demand : -most_from_resources(lagrangian, knapsack);
    for (int p = 0; p < system->problem->n_products; p++)
        if (stk_knapsack_has(knapsack, p))
            need += system->rows[stk_requirement_row(system, p, knapsack.period)].low;
    return need;
}

gboolean stk_knapsack_is_covered(const StkLagrangian *lagrangian, StkKnapsack knapsack,
                                 const guint8 *commitment, double beside)
{
    int n_periods = lagrangian->problem->n_periods;
    int t = knapsack.period;
    double need = stk_knapsack_need(lagrangian, knapsack) - beside;
    for (int i = 0; i < lagrangian->problem->n_units && need > ROUNDING_MW; i++) {
        const guint8 *on = commitment + (gsize)i * n_periods;
        double sizes[STK_N_MODES + 1];
        stk_knapsack_sizes(lagrangian, knapsack, i, sizes);
        need -= sizes[on[t] ? stk_mode_of(&lagrangian->units[i], on, t, n_periods) : STK_MODE_OFF];
    }
    return need <= ROUNDING_MW;
}
