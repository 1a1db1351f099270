/* What the running units must cover between them in a period, whatever their outputs. Each such
 * rule is a knapsack: a size for each unit by how it runs, and a need. */
#pragma once

#include "solver/auto/lagrangian.h"

/* How a unit runs in a period, which decides the most that it can reach. */
typedef enum {
    STK_MODE_MIDDLE,
    STK_MODE_FIRST,
    STK_MODE_LAST,
    STK_N_MODES,
    STK_MODE_OFF = STK_N_MODES,
} StkMode;

/* Later products are in no knapsack. */
#define STK_KNAPSACK_PRODUCTS 31

/* It covers some products of one direction, or else the spinning reserve, and perhaps the demand.
 */
typedef struct {
    int period;
    guint32 products; /* a bit for each */
    gboolean with_demand;
    /* For the spinning reserve alone. Units whose ramp caps it are taken to have sat at their
     * minimum in the period before, and each MW by which they were above it counts on top. */
    gboolean from_minimum;
} StkKnapsack;

#define STK_MOST_KNAPSACKS (3 + 3 * STK_KNAPSACK_PRODUCTS)

/* Lists those of period `t` that may bind at the products' prices and the other
 * multipliers. Returns their number. */
int stk_knapsacks_list(const StkLagrangian *lagrangian, int t, const double *multipliers,
                       const double *product_prices, StkKnapsack *list);
/* Whether it is one of this problem's. */
gboolean stk_knapsack_exists(const StkLagrangian *lagrangian, StkKnapsack knapsack);
/* Sets a unit's size in each mode, STK_MODE_OFF included. */
void stk_knapsack_sizes(const StkLagrangian *lagrangian, StkKnapsack knapsack, int unit,
                        double *sizes);
/* MW that the sizes add up to in every schedule, together with the slack's last resorts if it has
 * the demand, and with what its products fall short by. */
double stk_knapsack_need(const StkLagrangian *lagrangian, StkKnapsack knapsack);

/* Whether a commitment, [unit * n_periods + t], covers the need with `beside` MW more. */
gboolean stk_knapsack_is_covered(const StkLagrangian *lagrangian, StkKnapsack knapsack,
                                 const guint8 *commitment, double beside);

static inline gboolean stk_knapsack_has(StkKnapsack knapsack, int product)
{
    return product < STK_KNAPSACK_PRODUCTS && (knapsack.products >> product & 1);
}

/* The coupling row that requires a product in period `t`, or -1. */
int stk_requirement_row(const StkSystem *system, int product, int t);

/* For a period in which the unit is on. */
static inline StkMode stk_mode_of(const StkUnitModel *unit, const guint8 *on, int t, int n_periods)
{
    gboolean first = stk_starts_at(unit, on, t);
    gboolean last = t + 1 < n_periods && !on[t + 1];
    if (first && (!last || unit->data->startup_limit < unit->data->shutdown_reserve_limit))
        return STK_MODE_FIRST;
    return last ? STK_MODE_LAST : STK_MODE_MIDDLE;
}
