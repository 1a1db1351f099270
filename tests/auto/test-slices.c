#include "solver/auto/campaign.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

static StkCampaign *settled_campaign(StkSearch *search, guint32 seed, double growth)
{
    StkCampaign *campaign = stk_campaign_new(search, stk_market_new(stk_search_problem(search)),
                                             NULL, 1, stk_random_seeded(seed, 0));
    stk_campaign_climb(campaign, (StkClimb){30, 0.03, 0.01, STK_PLAN_NEARBY, 0});
    stk_campaign_settle(campaign, 1, growth);
    return campaign;
}

/* Returns whether the slice's new schedule differs in its loss. */
static gboolean assert_slice_fits(StkCampaign *whole, int first, int end, guint32 seed)
{
    g_autoptr(StkSchedule) schedule = stk_search_copy_best(whole->search);
    double loss = stk_search_best_loss(whole->search);
    g_autoptr(StkSlice) slice = stk_slice_new(whole->market, schedule, first, end);
    g_autoptr(StkSearch) old = stk_search_new_branch(whole->search, &slice->problem, 0);
    double before = stk_search_offer(old, slice->schedule);
    g_assert_true(isfinite(before));

    g_autoptr(StkSearch) fresh = stk_search_new_branch(whole->search, &slice->problem, 0);
    g_autoptr(StkCampaign) part = settled_campaign(fresh, seed, 1.1);
    g_autoptr(StkSchedule) found = stk_search_copy_best(fresh);
    if (!found)
        return FALSE;
    double change = stk_search_best_loss(fresh) - before;
    stk_slice_splice(slice, found, schedule);
    g_autoptr(StkVerdict) verdict = stk_check(whole->market->problem, schedule);
    if (verdict->faults->len > 0)
        g_error("seed %u, %d to %d: %s", seed, first, end,
                ((StkFault *)verdict->faults->pdata[0])->message);
    g_assert_cmpfloat(whole->market->problem->for_profit ? -verdict->value : verdict->value, <=,
                      loss + change + 0.01);
    return fabs(change) > 0.01;
}

static void test_any_slice_fits_back(void)
{
    int n_seeds = g_test_thorough() ? 3000 : 100;
    int changed = 0;
    for (int seed = 0; seed < n_seeds; seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 7, 16, STK_TEST_ALL_RULES);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
        g_autoptr(StkCampaign) whole = settled_campaign(search, seed, 2);
        int first = seed % 9;
        if (isfinite(stk_search_best_loss(search)))
            changed += assert_slice_fits(whole, first, MIN(first + 4 + seed % 7, 16), seed);
    }
    g_assert_cmpint(changed, >, n_seeds / 10);
}

static void assert_settles(guint32 seed, int n_units, int n_periods, guint rules)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(seed, n_units, n_periods,
                             rules | STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_RENEWABLES);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_autoptr(StkCampaign) campaign = settled_campaign(search, seed, 1.3);
    g_assert_cmpfloat(stk_relative_gap(stk_search_best_loss(search), stk_search_bound(search)), <,
                      0.08);
}

/* These are too large for Cbc to rescue, so the first settling must succeed. */
static void test_settles_without_cbc(void)
{
    guint ramps = STK_TEST_RAMPS | STK_TEST_START_STOP_LIMITS | STK_TEST_RAMP_RESERVE;
    assert_settles(2, 30, 72, ramps | STK_TEST_ZONES);
    assert_settles(4, 30, 72, ramps | STK_TEST_ZONES);
    assert_settles(1, 30, 72, ramps | STK_TEST_LINES);
    assert_settles(1, 40, 1000, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/slices/any-slice-fits-back", test_any_slice_fits_back);
    g_test_add_func("/slices/settles-without-cbc", test_settles_without_cbc);
    return g_test_run();
}
