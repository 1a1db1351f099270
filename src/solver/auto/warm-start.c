#include "solver/auto/warm-start.h"

#include <string.h>

enum {
    HEAD_UNITS,
    HEAD_PERIODS,
    HEAD_MULTIPLIERS,
    HEAD_PROFIT,
    HEAD_SIZE,
};

/* Each cut is these, then each unit's usual size. */
enum {
    CUT_PERIOD,
    CUT_PRODUCTS,
    CUT_WITH_DEMAND,
    CUT_FROM_MINIMUM,
    CUT_DIVISOR,
    CUT_PRICE,
    CUT_SIZE,
};

/* Before the cuts come the number of lazy rows that have a price, and these for each. */
enum {
    ROW_RULE,
    ROW_ITEM,
    ROW_CAUSE,
    ROW_DIRECTION,
    ROW_PERIOD,
    ROW_PRICE,
    ROW_SIZE,
};

static void save_lazy_rows(const StkCongestion *congestion, int n_periods, GArray *saved)
{
    guint counted_at = g_array_append_val(saved, (double){0})->len - 1;
    for (int t = 0; t < n_periods; t++) {
        for (int k = 0; k < stk_congestion_count(congestion, t); k++) {
            const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
            double terms[ROW_SIZE] = {
                row->key.rule, row->key.item, row->key.cause, row->key.direction, t, row->price};
            if (row->price == 0)
                continue;
            g_array_append_vals(saved, terms, ROW_SIZE);
            g_array_index(saved, double, counted_at)++;
        }
    }
}

/* If the grid has changed, a key may now mean another row. Its multiplier is then a poor guess, but
 * the bound holds at any. Returns what follows the rows. */
static double *load_lazy_rows(StkCongestion *congestion, double *next)
{
    for (int count = (int)*next++; count > 0; count--, next += ROW_SIZE) {
        StkRowKey key = {(StkRule)next[ROW_RULE], (int)next[ROW_ITEM], (int)next[ROW_CAUSE],
                         (int)next[ROW_DIRECTION], (int)next[ROW_PERIOD]};
        stk_congestion_restore(congestion, key, next[ROW_PRICE]);
    }
    return next;
}

static void describe_shape(const StkLagrangian *lagrangian, double *head)
{
    head[HEAD_UNITS] = lagrangian->problem->n_units;
    head[HEAD_PERIODS] = lagrangian->problem->n_periods;
    head[HEAD_MULTIPLIERS] = lagrangian->at.count;
    head[HEAD_PROFIT] = lagrangian->problem->for_profit;
}

GArray *stk_warm_start_save(const StkDecomposition *decomposition)
{
    const StkLagrangian *lagrangian = decomposition->lagrangian;
    GArray *saved = g_array_new(FALSE, FALSE, sizeof(double));
    double head[HEAD_SIZE];
    describe_shape(lagrangian, head);
    g_array_append_vals(saved, head, HEAD_SIZE);
    g_array_append_vals(saved, decomposition->plain_multipliers, lagrangian->at.count);
    g_array_append_vals(saved, decomposition->subgradient->multipliers, lagrangian->at.count);
    save_lazy_rows(decomposition->subgradient->relaxation->congestion,
                   lagrangian->problem->n_periods, saved);
    const StkCuts *cuts = decomposition->subgradient->relaxation->cuts;
    for (guint k = cuts->n_splits; k < cuts->list->len; k++) {
        const StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        if (cut->price <= 0)
            continue;
        double terms[CUT_SIZE] = {cut->period,
                                  cut->knapsack.products,
                                  cut->knapsack.with_demand,
                                  cut->knapsack.from_minimum,
                                  cut->divisor,
                                  cut->price};
        g_array_append_vals(saved, terms, CUT_SIZE);
        for (int i = 0; i < lagrangian->problem->n_units; i++)
            g_array_append_val(saved, cut->usual[lagrangian->units[i].twin]);
    }
    return saved;
}

/* A multiplier of a limit that is gone would be charged and never paid back. */
static void drop_idle_multipliers(const StkLagrangian *lagrangian, double *multipliers)
{
    double *of_rows = multipliers + lagrangian->at.rows;
    for (int k = 0; k < lagrangian->system->n_rows; k++)
        of_rows[k] = stk_row_multiplier(&lagrangian->system->rows[k], of_rows[k]);
    for (int i = 0; i < lagrangian->problem->n_units; i++)
        if (isinf(lagrangian->problem->units[i].max_switches))
            multipliers[lagrangian->at.switches + i] = 0;
}

gboolean stk_warm_start_load(StkDecomposition *decomposition, const GArray *saved)
{
    const StkLagrangian *lagrangian = decomposition->lagrangian;
    if (!saved)
        return FALSE;
    double *next = &g_array_index(saved, double, 0);
    const double *end = next + saved->len;
    double head[HEAD_SIZE];
    describe_shape(lagrangian, head);
    for (int k = 0; k < HEAD_SIZE; k++)
        if (*next++ != head[k])
            return FALSE;
    double *vectors[] = {decomposition->plain_multipliers, decomposition->subgradient->multipliers};
    for (gsize k = 0; k < G_N_ELEMENTS(vectors); k++, next += lagrangian->at.count) {
        memcpy(vectors[k], next, sizeof(double) * lagrangian->at.count);
        drop_idle_multipliers(lagrangian, vectors[k]);
    }
    next = load_lazy_rows(decomposition->subgradient->relaxation->congestion, next);
    for (; next < end; next += CUT_SIZE + lagrangian->problem->n_units) {
        StkCut old = {.knapsack = {(int)next[CUT_PERIOD], (guint32)next[CUT_PRODUCTS],
                                   next[CUT_WITH_DEMAND] != 0, next[CUT_FROM_MINIMUM] != 0},
                      .divisor = next[CUT_DIVISOR],
                      .usual = next + CUT_SIZE,
                      .price = next[CUT_PRICE]};
        stk_cuts_restore(decomposition->subgradient->relaxation->cuts, &old);
    }
    return TRUE;
}
