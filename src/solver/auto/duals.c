#include "solver/auto/duals.h"

#include "solver/auto/relaxation.h"
#include "solver/dispatch.h"

static double or_zero(double price)
{
    return isnan(price) ? 0 : price;
}

/* The dispatch pays for reserve, and the Lagrangian for reach, of which output is a part. */
static double *multipliers_of(const StkLagrangian *lagrangian, const StkPrices *prices)
{
    const StkLayout *at = &lagrangian->at;
    double *multipliers = g_new0(double, at->count);
    for (int t = 0; t < lagrangian->problem->n_periods; t++) {
        multipliers[at->reach + t] = MAX(or_zero(prices->reserve[t]), 0);
        multipliers[at->power + t] = or_zero(prices->energy[t]) - multipliers[at->reach + t];
    }
    for (int k = 0; k < lagrangian->system->n_rows; k++)
        multipliers[at->rows + k] =
            stk_row_multiplier(&lagrangian->system->rows[k], or_zero(prices->row[k]));
    return multipliers;
}

void stk_prove_with_duals(const StkLagrangian *lagrangian, StkSearch *search)
{
    g_autoptr(StkPrices) prices =
        stk_search_should_stop(search) ? NULL : stk_search_copy_prices(search);
    if (!prices)
        return;
    g_autoptr(StkRelaxation) relaxation = stk_relaxation_new(lagrangian);
    g_autoptr(GArray) known = g_array_new(FALSE, FALSE, sizeof(StkKnownRow));
    for (int t = 0; t < lagrangian->problem->n_periods; t++) {
        for (int k = 0; k < stk_lazy_count(prices->lazy, t); k++) {
            const StkLazyRow *row = stk_lazy_row(prices->lazy, t, k);
            if (row->price < 0 || isfinite(row->low))
                g_array_append_val(known, ((StkKnownRow){row->key, row->price}));
        }
    }
    stk_congestion_restore(relaxation->congestion, known);
    g_autofree double *multipliers = multipliers_of(lagrangian, prices);
    if (!stk_search_interrupted(search) &&
        stk_relaxation_evaluate(relaxation, multipliers, STK_PLAN_EXACT))
        stk_search_prove_bound(search, stk_relaxation_dual_value(relaxation, search));
}

void stk_solve_if_committed(const StkLagrangian *lagrangian, StkSearch *search)
{
    const StkProblem *problem = lagrangian->problem;
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            if (problem->units[i].forced[t] == STK_FORCED_FREE)
                return;
    const StkSchedule *start = stk_search_start(search);
    g_autoptr(StkSchedule) schedule =
        start ? stk_schedule_copy(start) : stk_schedule_compact_for(problem);
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            schedule->on[i * problem->n_periods + t] = problem->units[i].forced[t];
    stk_search_dispatch_and_offer(search, schedule);
    stk_prove_with_duals(lagrangian, search);
}
