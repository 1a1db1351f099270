#include "solver/auto/ascent.h"
#include "tune.h"

#include <math.h>

#define MOMENTUM TUNE(MOM, 0.7)
#define MEMORY TUNE(MEM, 0.9)
#define GAIN_UP TUNE(GUP, 1.15)
#define GAIN_DOWN TUNE(GDN, 0.8)
#define MOST_GAIN TUNE(GMAX, 30)
#define STEPS_BETWEEN_PROOFS 20

StkAscent *stk_ascent_new(const StkMarket *market, const double *prices, StkWorkers *workers,
                          int n_threads)
{
    StkAscent *ascent = g_new0(StkAscent, 1);
    ascent->relaxation = stk_relaxation_new(market, workers, n_threads);
    ascent->prices = prices ? g_memdup2(prices, sizeof(double) * market->at.count)
                            : stk_market_first_prices(market);
    ascent->trend = g_new0(double, market->at.count);
    ascent->magnitude = g_new0(double, market->at.count);
    ascent->gain = g_new0(double, market->at.count);
    ascent->bound = -INFINITY;
    return ascent;
}

void stk_ascent_free(StkAscent *ascent)
{
    stk_relaxation_free(ascent->relaxation);
    g_free(ascent->prices);
    g_free(ascent->trend);
    g_free(ascent->magnitude);
    g_free(ascent->gain);
    g_free(ascent);
}

static void follow(double *mean, double value, double memory, gboolean first)
{
    *mean = first ? value : memory * *mean + (1 - memory) * value;
}

/* The step per unit of subgradient for price `k`, whose subgradient is now `slope` and which is
 * heading the way of `trend`. A price that keeps going one way speeds up. */
static double step_for(StkAscent *ascent, int k, double slope, double trend, double noise)
{
    follow(&ascent->magnitude[k], slope * slope, MEMORY, ascent->steps_taken == 0);
    double gain = ascent->gain[k] * (slope * trend > 0 && fabs(trend) > TUNE(GTH, 0.7) * sqrt(ascent->magnitude[k]) ? GAIN_UP : GAIN_DOWN);
    ascent->gain[k] = CLAMP(gain, 1, MOST_GAIN);
    return ascent->gain[k] / sqrt(ascent->magnitude[k] + noise * noise);
}

static void move_period_prices(StkAscent *ascent, int t, double pace)
{
    const StkMarket *market = ascent->relaxation->market;
    const double *amounts = ascent->relaxation->amounts;
    const StkSlack *slack = &market->slack[t];
    int p = market->at.power + t;
    int q = market->at.reach + t;
    double noise = TUNE(NOISE, 0.1) * market->typical_size;
    follow(&ascent->trend[p], amounts[p], MOMENTUM, ascent->steps_taken == 0);
    follow(&ascent->trend[q], amounts[q], MOMENTUM, ascent->steps_taken == 0);

    /* A trial step shows what the slack will take up, and so what is really short. */
    StkClearing from = {.power_price = ascent->prices[p], .reach_price = ascent->prices[q]};
    double trial = pace / sqrt(ascent->magnitude[p] + noise * noise + (ascent->steps_taken == 0) * market->typical_size * market->typical_size);
    StkClearing to = stk_market_clear(slack, from, ascent->trend[p], ascent->trend[q], trial, trial);
    double power_short = to.net_demand - amounts[p];
    double reach_need = to.net_demand + to.reserve;
    double reach_short = from.reach_price > 0 ? reach_need - amounts[q] : MAX(reach_need - amounts[q], 0);
    double power_step =
        pace * step_for(ascent, p, power_short, to.net_demand - ascent->trend[p], noise);
    double reach_step = pace * TUNE(RS, 1) *
                        step_for(ascent, q, reach_short, reach_need - ascent->trend[q], noise);
    to = stk_market_clear(slack, from, ascent->trend[p], ascent->trend[q], power_step, reach_step);
    gboolean wants_reach = market->problem->must_serve || slack->reserve_high > 0;
    ascent->prices[p] = to.power_price + (wants_reach ? 0 : to.reach_price);
    ascent->prices[q] = wants_reach ? to.reach_price : 0;
}

/* For a rule whose `excess` may not be positive. */
static void move_limit_price(StkAscent *ascent, int k, double excess, double pace, double noise)
{
    follow(&ascent->trend[k], excess, MOMENTUM, ascent->steps_taken == 0);
    double felt = ascent->prices[k] > 0 ? excess : MAX(excess, 0);
    double step = pace * step_for(ascent, k, felt, ascent->trend[k], noise);
    ascent->prices[k] = MAX(ascent->prices[k] + step * ascent->trend[k], 0);
}

static void move_line_price(StkAscent *ascent, int k, double limit, double pace, double noise)
{
    double flow = ascent->relaxation->amounts[k];
    double price = ascent->prices[k];
    follow(&ascent->trend[k], flow, MOMENTUM, ascent->steps_taken == 0);
    double aim = price != 0 ? copysign(limit, price) : CLAMP(flow, -limit, limit);
    double step = pace * step_for(ascent, k, flow - aim, ascent->trend[k] - aim, noise);
    price += step * ascent->trend[k];
    ascent->prices[k] = price - CLAMP(price, -step * limit, step * limit);
}

static void move_cut_prices(StkAscent *ascent, double pace, double noise)
{
    GArray *cuts = ascent->relaxation->cuts->list;
    for (guint k = 0; k < cuts->len; k++) {
        StkCut *cut = &g_array_index(cuts, StkCut, k);
        gboolean fresh = cut->magnitude == 0;
        follow(&cut->trend, cut->shortfall, MOMENTUM, fresh);
        follow(&cut->magnitude, cut->shortfall * cut->shortfall + noise * noise, MEMORY, fresh);
        cut->price = MAX(cut->price + TUNE(CS, 1) * pace * cut->trend / sqrt(cut->magnitude), 0);
    }
}

static void move_prices(StkAscent *ascent, double pace)
{
    const StkMarket *market = ascent->relaxation->market;
    const StkProblem *problem = market->problem;
    const StkPriceLayout *at = &market->at;
    const double *amounts = ascent->relaxation->amounts;
    double size = market->typical_size;
    pace *= market->typical_price;
    for (int t = 0; t < problem->n_periods; t++)
        move_period_prices(ascent, t, pace);
    for (int k = at->lines; k < at->crews; k++) {
        double limit = problem->lines[(k - at->lines) / problem->n_periods].limit;
        if (isfinite(limit))
            move_line_price(ascent, k, limit, pace, 0.1 * size);
    }
    for (int k = at->crews; k < at->energy; k++)
        move_limit_price(ascent, k, amounts[k], pace * size / problem->step, 0.5);
    for (int k = at->energy; k < at->switches; k++)
        move_limit_price(ascent, k, amounts[k], pace, 0.1 * size);
    for (int k = at->switches; k < at->count; k++)
        move_limit_price(ascent, k, amounts[k], pace * size / problem->step, 0.5);
    move_cut_prices(ascent, pace, 0.1 * size);
    ascent->steps_taken++;
}

void stk_ascent_climb(StkAscent *ascent, StkSearch *search, StkClimb climb)
{
    StkRelaxation *relaxation = ascent->relaxation;
    double fade = pow(climb.last_pace / climb.first_pace, 1.0 / climb.steps);
    double pace = climb.first_pace;
    for (int left = climb.steps; left-- > 0 && !stk_search_should_stop(search); pace *= fade) {
        /* Nearby plans are quicker but prove nothing. */
        gboolean proves = climb.effort != STK_PLAN_NEARBY || !relaxation->market->has_ramps;
        StkPlanEffort effort = climb.effort;
        if (!proves && left % STEPS_BETWEEN_PROOFS == 0) {
            effort = STK_PLAN_EXACT;
            proves = TRUE;
        }
        relaxation->cuts->share_step = (float)MAX(1.0 / (ascent->steps_taken + 1), TUNE(SHARE, 0.04));
        double value = stk_relaxation_evaluate(relaxation, ascent->prices, effort);
        if ((proves && value > ascent->bound) || value == INFINITY) {
            ascent->bound = value;
            stk_search_prove_bound(search, value);
        }
        if (value == INFINITY)
            return;
        if (TUNE(V, 0) > 1 && left % 20 == 0) TRACE("  %d %.2f cuts %d\n", left, value, relaxation->cuts->list->len);
        move_prices(ascent, pace);
        if (climb.steps_between_cuts > 0 && left > climb.steps / 4 &&
            (climb.steps - left) % climb.steps_between_cuts == 1)
            stk_cuts_renew(relaxation->cuts, ascent->prices);
    }
}
