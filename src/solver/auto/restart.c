#include "solver/auto/restart.h"

#include <string.h>

enum {
    HEAD_UNITS,
    HEAD_PERIODS,
    HEAD_PRICES,
    HEAD_PROFIT,
    HEAD_SIZE,
};

/* Each cut is these, then each unit's usual size. */
enum {
    CUT_PERIOD,
    CUT_KIND,
    CUT_DIVISOR,
    CUT_PRICE,
    CUT_SIZE,
};

static void describe_shape(const StkMarket *market, double *head)
{
    head[HEAD_UNITS] = market->problem->n_units;
    head[HEAD_PERIODS] = market->problem->n_periods;
    head[HEAD_PRICES] = market->at.count;
    head[HEAD_PROFIT] = market->problem->for_profit;
}

GArray *stk_restart_save(const StkCampaign *campaign)
{
    const StkMarket *market = campaign->market;
    GArray *saved = g_array_new(FALSE, FALSE, sizeof(double));
    double head[HEAD_SIZE];
    describe_shape(market, head);
    g_array_append_vals(saved, head, HEAD_SIZE);
    g_array_append_vals(saved, campaign->plain_prices, market->at.count);
    g_array_append_vals(saved, campaign->ascent->prices, market->at.count);
    const GArray *cuts = campaign->ascent->relaxation->cuts->list;
    for (guint k = 0; k < cuts->len; k++) {
        const StkCut *cut = &g_array_index(cuts, StkCut, k);
        if (cut->price <= 0)
            continue;
        double terms[CUT_SIZE] = {cut->period, cut->kind, cut->divisor, cut->price};
        g_array_append_vals(saved, terms, CUT_SIZE);
        for (int i = 0; i < market->problem->n_units; i++)
            g_array_append_val(saved, cut->usual[market->units[i].twin]);
    }
    return saved;
}

/* A price on a limit that is gone would be charged and never paid back. */
static void drop_idle_prices(const StkMarket *market, double *prices)
{
    const StkProblem *problem = market->problem;
    for (int k = 0; k < problem->n_lines * problem->n_periods; k++)
        if (problem->lines[k / problem->n_periods].limit > G_MAXDOUBLE)
            prices[market->at.lines + k] = 0;
    for (int k = market->at.crews; k < market->at.count; k++)
        prices[k] = MAX(prices[k], 0);
    for (int i = 0; i < problem->n_units; i++) {
        if (problem->units[i].max_energy > G_MAXDOUBLE)
            prices[market->at.energy + i] = 0;
        if (problem->units[i].max_switches > G_MAXDOUBLE)
            prices[market->at.switches + i] = 0;
    }
}

gboolean stk_restart_load(StkCampaign *campaign, const GArray *saved)
{
    const StkMarket *market = campaign->market;
    if (!saved)
        return FALSE;
    double *next = &g_array_index(saved, double, 0);
    const double *end = next + saved->len;
    double head[HEAD_SIZE];
    describe_shape(market, head);
    for (int k = 0; k < HEAD_SIZE; k++)
        if (*next++ != head[k])
            return FALSE;
    double *vectors[] = {campaign->plain_prices, campaign->ascent->prices};
    for (gsize k = 0; k < G_N_ELEMENTS(vectors); k++, next += market->at.count) {
        memcpy(vectors[k], next, sizeof(double) * market->at.count);
        drop_idle_prices(market, vectors[k]);
    }
    for (; next < end; next += CUT_SIZE + market->problem->n_units) {
        StkCut old = {.period = (int)next[CUT_PERIOD],
                      .kind = (StkKnapsackKind)next[CUT_KIND],
                      .divisor = next[CUT_DIVISOR],
                      .usual = next + CUT_SIZE,
                      .price = next[CUT_PRICE]};
        stk_cuts_restore(campaign->ascent->relaxation->cuts, &old);
    }
    return TRUE;
}
