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
    copy->seconds = prices->seconds;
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

static gboolean has_choices(const StkSystem *system)
{
    for (int i = 0; i < system->problem->n_units; i++)
        if (system->problem->units[i].n_zones > 0)
            return TRUE;
    return system->first_plain_variable > 0;
}

static gboolean dispatch(const StkSystem *system, StkSchedule *schedule, StkPrices *wanted,
                         StkSearch *search, gboolean keeps_sides)
{
    gint64 began = g_get_monotonic_time();
    g_autoptr(StkPrices) unwanted = wanted ? NULL : stk_prices_new(system);
    StkPrices *prices = wanted ? wanted : unwanted;
    g_autofree StkRange *ranges = stk_ranges_new(system, schedule->on);
    g_autoptr(StkConvex) convex = stk_convex_new(system, schedule, prices, search);
    convex->finds_loss = has_choices(system);
    g_clear_pointer(&prices->solved_blocks, g_ptr_array_unref);
    if (wanted)
        prices->solved_blocks = stk_solved_blocks_new(system->problem->n_periods);
    gboolean is_solved = !convex->finds_loss ? stk_convex_solve(convex, ranges)
                         : keeps_sides       ? stk_dispatch_as_hinted(convex, ranges)
                                             : stk_dispatch_with_choices(convex, ranges);
    stk_prices_complete(prices, system->problem);
    prices->seconds = (double)(g_get_monotonic_time() - began) / G_USEC_PER_SEC;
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
