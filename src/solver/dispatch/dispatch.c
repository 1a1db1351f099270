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
    copy->solved_blocks = prices->solved_blocks ? g_ptr_array_ref(prices->solved_blocks) : NULL;
    copy->lazy = stk_lazy_rows_copy(prices->lazy);
    return copy;
}

void stk_prices_free(StkPrices *prices)
{
    g_clear_pointer(&prices->solved_blocks, g_ptr_array_unref);
    stk_lazy_rows_free(prices->lazy);
    g_free(prices->energy);
    g_free(prices);
}

double stk_marginal_price(const StkPrices *prices, const StkProblem *problem, int t)
{
    if (!problem->must_serve || stk_lazy_count(prices->lazy, t) == 0)
        return prices->energy[t];
    double paid = 0;
    double load = 0;
    for (int bus = 0; bus < problem->n_buses; bus++) {
        double demand = MAX(problem->bus_demand[(gsize)bus * problem->n_periods + t], 0);
        paid += demand * stk_lazy_rows_price_at(prices->lazy, bus, t);
        load += demand;
    }
    return prices->energy[t] + (load > 0 ? paid / load : 0);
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

static gboolean dispatch(const StkSystem *system, StkSchedule *schedule, StkPrices *wanted,
                         StkSearch *search, gboolean keeps_sides)
{
    g_autoptr(StkPrices) unwanted = wanted ? NULL : stk_prices_new(system);
    StkPrices *prices = wanted ? wanted : unwanted;
    g_autofree StkRange *ranges = stk_ranges_new(system, schedule->on);
    for (gsize k = 0; k < prices->count; k++)
        prices->energy[k] = NAN;
    g_autoptr(StkConvex) convex = stk_convex_new(system, schedule, prices, search);
    convex->finds_loss = has_choices(system);
    g_clear_pointer(&prices->solved_blocks, g_ptr_array_unref);
    if (wanted)
        prices->solved_blocks = stk_solved_blocks_new(system->problem->n_periods);
    gboolean is_solved = !convex->finds_loss ? stk_convex_solve(convex, ranges)
                         : keeps_sides       ? stk_dispatch_as_hinted(convex, ranges)
                                             : stk_dispatch_with_choices(convex, ranges);
    stk_prices_complete(prices, system->problem);
    return is_solved;
}

gboolean stk_dispatch(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                      StkSearch *search)
{
    return dispatch(system, schedule, prices, search, FALSE);
}

gboolean stk_dispatch_near(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                           StkSearch *search)
{
    return dispatch(system, schedule, prices, search, TRUE);
}
