/* Makes an earlier schedule valid for changed inputs by solving again only where it is not. */
#include "solver/auto/campaign.h"

#include <math.h>

/* Damage that spans more than half the horizon and more than this is not worth mending. */
#define LONGEST_HOURS 48

static void find_damage(const StkProblem *problem, const StkSchedule *schedule, int margin,
                        int *first, int *end)
{
    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    *first = problem->n_periods;
    *end = 0;
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        *first = MIN(*first, fault->period - margin);
        *end = MAX(*end, fault->period < 0 ? problem->n_periods : fault->period + 1 + margin);
    }
    *first = MAX(*first, 0);
    *end = MIN(*end, problem->n_periods);
}

static void dispatch_as_forced(StkSearch *search, const StkSchedule *start)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkSchedule) schedule = stk_schedule_copy(start);
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            if (problem->units[i].forced[t] != STK_FORCED_FREE)
                schedule->on[i * problem->n_periods + t] = problem->units[i].forced[t];
    stk_search_dispatch_and_offer(search, schedule);
}

static void solve_afresh(StkCampaign *campaign, const StkSlice *slice, StkSearch *branch,
                         StkMending mending)
{
    int n_threads = MIN(stk_search_threads(branch), mending.n_settles);
    g_autoptr(StkCampaign) part =
        stk_campaign_for_slice(campaign, slice, branch, n_threads, campaign->random);
    stk_campaign_climb(part, (StkClimb){mending.steps, 0.03, 0.002, STK_PLAN_NEARBY, 0});
    stk_campaign_settle(part, mending.n_settles, mending.growth);
    stk_slice_return_prices(slice, part->market, part->ascent->prices, campaign->market,
                            campaign->plain_prices, campaign->ascent->prices);
}

void stk_campaign_mend(StkCampaign *campaign, const StkSchedule *start, StkMending mending)
{
    StkSearch *search = campaign->search;
    const StkProblem *problem = campaign->market->problem;
    if (stk_search_should_stop(search))
        return;
    int first = 0;
    int end = 0;
    find_damage(problem, start, (int)(mending.margin_hours / problem->step), &first, &end);
    if (first >= end ||
        end - first > fmax(problem->n_periods / 2.0, LONGEST_HOURS / problem->step)) {
        if (mending.n_settles == 0)
            dispatch_as_forced(search, start);
        return;
    }
    g_autoptr(StkSlice) slice = stk_slice_new(campaign->market, start, first, end);
    g_autoptr(StkSearch) branch = stk_search_new_branch(search, &slice->problem, 0);
    if (mending.n_settles == 0)
        dispatch_as_forced(branch, slice->schedule);
    else
        solve_afresh(campaign, slice, branch, mending);
    g_autoptr(StkSchedule) mended = stk_search_copy_best(branch);
    if (!mended)
        return;
    g_autoptr(StkSchedule) whole = stk_schedule_copy(start);
    stk_slice_splice(slice, mended, whole);
    stk_search_offer(search, whole);
}
