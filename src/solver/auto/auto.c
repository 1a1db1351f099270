/* The order of `auto`'s moves: quick ones first, then ever more patient ones. Each move does
 * nothing once the gap is proved or the time is up. */
#include "solver/auto/auto.h"

#include "solver/auto/restart.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Without a time limit the solver stops once it has tried every kind of move and this many rounds
 * in a row have closed less than this share of the gap. */
#define STALL_ROUNDS 2
#define STALL_SHARE 0.1
#define FIRST_BRANCHING_ROUND 2
/* Problems of up to this many distinct unit-periods go to Cbc whole. */
#define SMALL_PROBLEM 1000
#define HASTY_GROWTH 1.3
#define USUAL_GROWTH 1.05

static const StkClimb first_climb = {40, 0.02, 0.035, STK_PLAN_RELAXED, 0};
static const StkClimb plain_climb = {60, 0.035, 0.002, STK_PLAN_NEARBY, 0};
static const StkClimb resumed_climb = {20, 0.002, 0.0005, STK_PLAN_NEARBY, 0};
static const StkClimb one_proof = {1, 1e-6, 1e-6, STK_PLAN_EXACT, 0};

static const StkMending dispatch_only = {.margin_hours = 3};
static const StkMending quick_mending = {5, 15, 1, 1.25};
static const StkMending careful_mending = {12, 40, 2, 1.08};

static StkClimb climb_with_cuts(int steps, double first_pace)
{
    return (StkClimb){steps, first_pace, 0.0004, STK_PLAN_NEARBY, STK_STEPS_BETWEEN_CUTS};
}

static gboolean has_schedule(const StkCampaign *campaign)
{
    return stk_search_best_loss(campaign->search) < INFINITY;
}

static void open_cold(StkCampaign *campaign)
{
    const StkSchedule *start = stk_search_start(campaign->search);
    stk_campaign_climb(campaign, first_climb);
    if (start) {
        stk_campaign_mend(campaign, start, dispatch_only);
        stk_campaign_mend(campaign, start, careful_mending);
    }
    if (!has_schedule(campaign))
        stk_campaign_settle(campaign, 1, HASTY_GROWTH);
    stk_campaign_climb(campaign, plain_climb);
}

static void open_warm(StkCampaign *campaign)
{
    const StkProblem *problem = campaign->market->problem;
    const StkSchedule *start = stk_search_start(campaign->search);
    stk_campaign_climb(campaign, one_proof);
    stk_campaign_mend(campaign, start, dispatch_only);
    stk_campaign_mend(campaign, start, quick_mending);
    stk_campaign_climb(campaign, resumed_climb);
    /* On a short horizon the wider slice would be most of the problem. */
    if (problem->n_periods * problem->step > 6 * careful_mending.margin_hours) {
        stk_campaign_mend(campaign, start, careful_mending);
        stk_campaign_climb(campaign, resumed_climb);
    }
    if (!has_schedule(campaign))
        stk_campaign_settle(campaign, 1, HASTY_GROWTH);
}

static gboolean is_small(const StkCampaign *campaign)
{
    return campaign->ascent->relaxation->n_leaders * campaign->market->problem->n_periods <=
           SMALL_PROBLEM;
}

static gboolean goes_whole_to_cbc(const StkCampaign *campaign)
{
    return is_small(campaign) || !has_schedule(campaign);
}

static StkPolish polish_for_round(const StkProblem *problem, int round, int patience)
{
    static const double hours[] = {24, 16, 36};
    int periods = (int)(hours[round % G_N_ELEMENTS(hours)] / problem->step);
    StkPolish polish = {.periods = CLAMP(problem->n_periods * 2 / 3, 2, periods), .n_settles = 3};
    if (round >= FIRST_BRANCHING_ROUND)
        polish.branching = (StkBranching){150 * MIN(patience, 4), (gint64)2000 * patience, FALSE};
    return polish;
}

static void play_round(StkCampaign *campaign, int round)
{
    int patience = 1 << MIN(round / 2, 12);
    if (goes_whole_to_cbc(campaign)) {
        stk_campaign_settle(campaign, 4, USUAL_GROWTH);
        stk_campaign_branch(campaign,
                            (StkBranching){.most_iterations = (gint64)60000 << MIN(2 * round, 30)});
    }
    stk_campaign_polish(campaign, polish_for_round(campaign->market->problem, round, patience));
    if (round % 2 == 0) {
        stk_campaign_climb(campaign, climb_with_cuts(400 * MIN(patience, 8), 0.02));
    } else {
        stk_campaign_settle(campaign, 2, USUAL_GROWTH);
        stk_campaign_branch(campaign,
                            (StkBranching){1000 * patience, (gint64)5000 * patience, TRUE});
    }
}

static double open_gap(StkSearch *search)
{
    return stk_search_best_loss(search) - stk_search_bound(search);
}

static void play_rounds(StkCampaign *campaign)
{
    StkSearch *search = campaign->search;
    double gap_before = open_gap(search);
    for (int round = 0, idle = 0; !stk_search_should_stop(search); round++) {
        play_round(campaign, round);
        idle++;
        if (open_gap(search) < (1 - STALL_SHARE) * gap_before) {
            gap_before = open_gap(search);
            idle = 0;
        }
        gboolean tried_all = round > FIRST_BRANCHING_ROUND || goes_whole_to_cbc(campaign);
        if (tried_all && idle >= STALL_ROUNDS && isinf(stk_search_seconds_left(search))) {
            stk_search_note_stall(search);
            return;
        }
    }
}

static StkCampaign *new_campaign(StkSearch *search)
{
    return stk_campaign_new(search, stk_market_new(stk_search_problem(search)), NULL,
                            stk_search_threads(search),
                            stk_random_seeded((guint64)stk_search_options(search)->seed, 0));
}

static void run_auto(StkSearch *search)
{
    g_autoptr(StkCampaign) campaign = new_campaign(search);
    if (stk_search_start(search) && stk_restart_load(campaign, stk_search_get_restart(search)))
        open_warm(campaign);
    else
        open_cold(campaign);
    stk_campaign_climb(campaign, climb_with_cuts(200, 0.04));
    stk_campaign_settle(campaign, 2, USUAL_GROWTH);
    play_rounds(campaign);
    stk_search_set_restart(search, stk_restart_save(campaign));
}

double stk_auto_prove_bound(StkSearch *search)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkSearch) branch = stk_search_new_branch(search, problem, 1e-4);
    stk_search_limit_time(branch, stk_search_seconds_left(search) / 3);
    g_autoptr(StkCampaign) campaign = new_campaign(branch);
    open_cold(campaign);
    stk_campaign_climb(campaign, climb_with_cuts(400, 0.04));
    if (is_small(campaign))
        play_round(campaign, 0);
    return MIN(stk_search_bound(branch), stk_search_best_loss(branch));
}

const StkMethod stk_method_auto = {
    .name = "auto",
    .summary = N_("Prices, local search and Cbc together; proves its gap"),
    .proves_bound = TRUE,
    .run = run_auto,
};
