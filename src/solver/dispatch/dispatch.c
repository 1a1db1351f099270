#include "solver/dispatch/convex.h"

static StkPrices *lay_out_prices(double *all, gsize count, gsize n_periods, gsize n_rows)
{
    StkPrices *prices = g_new0(StkPrices, 1);
    prices->energy = all;
    prices->reserve = prices->energy + n_periods;
    prices->row = prices->reserve + n_periods;
    prices->constraint = prices->row + n_rows;
    prices->count = count;
    return prices;
}

StkPrices *stk_prices_new(const StkSystem *system)
{
    gsize n_periods = system->problem->n_periods;
    gsize count = 2 * n_periods + system->n_rows + system->n_constraints;
    double *all = g_new(double, count);
    for (gsize k = 0; k < count; k++)
        all[k] = NAN;
    return lay_out_prices(all, count, n_periods, system->n_rows);
}

StkPrices *stk_prices_copy(const StkPrices *prices)
{
    StkPrices *copy =
        lay_out_prices(g_memdup2(prices->energy, prices->count * sizeof(double)), prices->count,
                       prices->reserve - prices->energy, prices->constraint - prices->row);
    copy->is_merit_order = prices->is_merit_order;
    return copy;
}

void stk_prices_free(StkPrices *prices)
{
    g_free(prices->energy);
    g_free(prices);
}

static gboolean has_choices(const StkSystem *system)
{
    for (int i = 0; i < system->problem->n_units; i++)
        if (system->problem->units[i].n_zones > 0)
            return TRUE;
    for (int v = 0; v < system->n_variables; v++)
        if (system->variables[v].least_used > 0 || system->variables[v].excludes_next)
            return TRUE;
    return FALSE;
}

/* A rule that never became a row has no price. */
static void complete_prices(const StkSystem *system, StkPrices *prices)
{
    const StkProblem *problem = system->problem;
    for (double *price = prices->reserve; price < prices->energy + prices->count; price++)
        *price = isnan(*price) ? 0 : *price;
    for (int t = 0; t < problem->n_periods; t++) {
        gboolean wanted =
            (problem->must_serve || problem->sells_reserve) && problem->reserve[t] > 0;
        prices->reserve[t] += wanted ? problem->reserve_income[t] : NAN;
    }
}

typedef enum {
    AIM_BEST,
    AIM_NEAR_HINT,
    AIM_PRICES,
} DispatchAim;

static gboolean used_merit_order_alone(const StkConvex *convex)
{
    const StkProblem *problem = convex->problem;
    return problem->must_serve && !(problem->features & STK_FEATURE_RAMPS) && !convex->finds_loss &&
           convex->system->n_constraints == 0 &&
           !memchr(convex->reserve_row, TRUE, problem->n_periods) &&
           !memchr(convex->coupling_row, TRUE, convex->system->n_rows);
}

static gboolean dispatch(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                         StkSearch *search, DispatchAim aim)
{
    g_autofree StkRange *ranges = stk_ranges_new(system, schedule->on);
    for (gsize k = 0; k < prices->count; k++)
        prices->energy[k] = NAN;
    g_autoptr(StkConvex) convex = stk_convex_new(system, schedule, prices, search);
    convex->finds_loss = has_choices(system);
    convex->settles_prices = aim == AIM_PRICES;
    gboolean is_solved = !convex->finds_loss ? stk_convex_solve(convex, ranges)
                         : aim != AIM_BEST   ? stk_dispatch_as_hinted(convex, ranges)
                                             : stk_dispatch_with_choices(convex, ranges);
    complete_prices(system, prices);
    prices->is_merit_order = used_merit_order_alone(convex);
    return is_solved;
}

gboolean stk_dispatch(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                      StkSearch *search)
{
    g_autoptr(StkPrices) unwanted = prices ? NULL : stk_prices_new(system);
    return dispatch(system, schedule, prices ? prices : unwanted, search, AIM_BEST);
}

gboolean stk_dispatch_near(const StkSystem *system, StkSchedule *schedule, StkSearch *search)
{
    g_autoptr(StkPrices) unwanted = stk_prices_new(system);
    return dispatch(system, schedule, unwanted, search, AIM_NEAR_HINT);
}

gboolean stk_dispatch_for_prices(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                                 StkSearch *search)
{
    return dispatch(system, schedule, prices, search, AIM_PRICES);
}
