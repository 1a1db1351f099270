#include "solver/auto/campaign.h"

#include "solver/auto/settle.h"

#include <string.h>

StkCampaign *stk_campaign_new(StkSearch *search, StkMarket *market, const double *prices,
                              int n_threads, StkRandom random)
{
    StkCampaign *campaign = g_new0(StkCampaign, 1);
    campaign->search = search;
    campaign->market = market;
    campaign->workers = stk_workers_new(n_threads);
    campaign->ascent = stk_ascent_new(market, prices, campaign->workers, n_threads);
    campaign->plain_prices = g_memdup2(campaign->ascent->prices, sizeof(double) * market->at.count);
    campaign->random = random;
    return campaign;
}

StkCampaign *stk_campaign_for_slice(const StkCampaign *whole, const StkSlice *slice,
                                    StkSearch *branch, int n_threads, StkRandom random)
{
    StkMarket *market = stk_market_new(&slice->problem);
    g_autofree double *prices = stk_slice_prices(slice, whole->market, market, whole->plain_prices);
    return stk_campaign_new(branch, market, prices, n_threads, random);
}

void stk_campaign_free(StkCampaign *campaign)
{
    stk_ascent_free(campaign->ascent);
    stk_workers_free(campaign->workers);
    stk_market_free(campaign->market);
    g_free(campaign->plain_prices);
    g_free(campaign);
}

void stk_campaign_climb(StkCampaign *campaign, StkClimb climb)
{
    StkAscent *ascent = campaign->ascent;
    stk_ascent_climb(ascent, campaign->search, climb);
    if (ascent->relaxation->cuts->list->len == 0)
        memcpy(campaign->plain_prices, ascent->prices, sizeof(double) * campaign->market->at.count);
}

typedef struct {
    const StkMarket *market;
    StkSearch *branch;
    StkSettling settling;
} SettleTask;

static void settle_one(int index, int worker, gpointer data)
{
    const SettleTask *task = (const SettleTask *)data + index;
    stk_settle(task->market, task->branch, task->settling);
}

/* No one manner is best on every fleet, so they take turns. */
static StkSettling next_manner(StkCampaign *campaign, double growth)
{
    static const struct {
        double first_penalty, power_share;
        gboolean with_cuts;
    } manners[] = {
        {0.003, 0.3, TRUE}, {0.01, 1, TRUE},   {0.003, 0.1, TRUE},
        {0.01, 0.5, FALSE}, {0.03, 0.3, TRUE}, {0.003, 1, TRUE},
    };
    gsize turn = campaign->n_settled++ % G_N_ELEMENTS(manners);
    gboolean with_cuts = manners[turn].with_cuts;
    return (StkSettling){
        .first_penalty = manners[turn].first_penalty,
        .growth = growth,
        .power_share = manners[turn].power_share,
        .prices = with_cuts ? campaign->ascent->prices : campaign->plain_prices,
        .cuts = with_cuts ? campaign->ascent->relaxation->cuts->list : NULL,
        .random = {stk_random_bits(&campaign->random)},
    };
}

void stk_campaign_settle(StkCampaign *campaign, int count, double growth)
{
    if (stk_search_should_stop(campaign->search))
        return;
    g_autofree SettleTask *tasks = g_new0(SettleTask, count);
    for (int k = 0; k < count; k++)
        tasks[k] = (SettleTask){
            campaign->market, stk_search_new_branch(campaign->search, campaign->market->problem, 0),
            next_manner(campaign, growth)};
    stk_workers_run(campaign->workers, count, settle_one, tasks);
    for (int k = 0; k < count; k++) {
        stk_search_adopt(campaign->search, tasks[k].branch);
        stk_search_free(tasks[k].branch);
    }
}
