#include "solver/dispatch/convex.h"

#include <math.h>

static double *absent_prices(gsize count)
{
    double *prices = g_new(double, count);
    for (gsize k = 0; k < count; k++)
        prices[k] = NAN;
    return prices;
}

StkPrices *stk_prices_new(const StkProblem *problem)
{
    StkPrices *prices = g_new(StkPrices, 1);
    prices->energy = absent_prices(problem->n_periods);
    prices->reserve = absent_prices(problem->n_periods);
    prices->bus = absent_prices((gsize)problem->n_buses * problem->n_periods);
    return prices;
}

StkPrices *stk_prices_copy(const StkProblem *problem, const StkPrices *prices)
{
    gsize bytes = sizeof(double) * problem->n_periods;
    StkPrices *copy = g_new(StkPrices, 1);
    copy->energy = g_memdup2(prices->energy, bytes);
    copy->reserve = g_memdup2(prices->reserve, bytes);
    copy->bus = g_memdup2(prices->bus, bytes * problem->n_buses);
    return copy;
}

void stk_prices_free(StkPrices *prices)
{
    g_free(prices->energy);
    g_free(prices->reserve);
    g_free(prices->bus);
    g_free(prices);
}

static gboolean has_zones(const StkProblem *problem)
{
    for (int i = 0; i < problem->n_units; i++)
        if (problem->units[i].n_zones > 0)
            return TRUE;
    return FALSE;
}

gboolean stk_dispatch(const StkProblem *problem, StkSchedule *schedule, StkPrices *prices,
                      StkSearch *search)
{
    g_autoptr(StkPrices) unwanted = prices ? NULL : stk_prices_new(problem);
    g_autofree StkRange *ranges = stk_ranges_new(problem, schedule->on);
    if (!prices)
        prices = unwanted;
    g_autoptr(StkConvex) convex = stk_convex_new(problem, schedule, prices, search);
    return has_zones(problem) ? stk_dispatch_around_zones(convex, ranges)
                              : stk_convex_solve(convex, ranges);
}
