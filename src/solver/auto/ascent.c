#include "solver/auto/ascent.h"
#include "tune.h"

#include <math.h>

#define MOMENTUM TUNE(MOM, 0.8)
#define MEMORY TUNE(MEM, 0.83)
#define GAIN_UP TUNE(GUP, 1.14)
#define GAIN_DOWN TUNE(GDN, 0.55)
#define MOST_GAIN TUNE(GMAX, 50)
#define STEADY TUNE(GTH, 0.2)
#define NOISE TUNE(NOISE, 0.1)
#define STEPS_BETWEEN_PROOFS 20

StkAscent *stk_ascent_new(const StkMarket *market, const double *prices, StkWorkers *workers,
                          int n_threads)
{
    StkAscent *ascent = g_new0(StkAscent, 1);
    ascent->relaxation = stk_relaxation_new(market, workers, n_threads);
    ascent->prices = prices ? g_memdup2(prices, sizeof(double) * market->at.count)
                            : stk_market_first_prices(market);
    ascent->paces = g_new0(StkPace, market->at.count);
    ascent->unsold = g_new0(double, market->problem->n_periods);
    ascent->bound = -INFINITY;
    return ascent;
}

void stk_ascent_free(StkAscent *ascent)
{
    stk_relaxation_free(ascent->relaxation);
    g_free(ascent->prices);
    g_free(ascent->paces);
    g_free(ascent->unsold);
    g_free(ascent);
}

static void follow(double *mean, double value, double memory, gboolean first)
{
    *mean = first ? value : memory * *mean + (1 - memory) * value;
}

/* The step per unit of subgradient for a price whose subgradient is now `slope` and has lately been
 * `trend`. A price that keeps going one way speeds up. */
static double step_for(StkPace *pace, double slope, double trend, double noise)
{
    follow(&pace->magnitude, slope * slope, MEMORY, pace->gain == 0);
    gboolean steady = slope * trend > 0 && fabs(trend) > STEADY * sqrt(pace->magnitude);
    pace->gain *= steady ? GAIN_UP : GAIN_DOWN;
    pace->gain = CLAMP(pace->gain, 1, MOST_GAIN);
    return pace->gain / sqrt(pace->magnitude + noise * noise);
}

static double follow_trend(StkPace *pace, double amount)
{
    follow(&pace->trend, amount, MOMENTUM, pace->gain == 0);
    return pace->trend;
}

static void move_period_prices(StkAscent *ascent, int t, double pace, double noise)
{
    const StkMarket *market = ascent->relaxation->market;
    const double *amounts = ascent->relaxation->amounts;
    const StkSlack *slack = &ascent->relaxation->slack[t];
    int p = market->at.power + t;
    int q = market->at.reach + t;
    double power = follow_trend(&ascent->paces[p], amounts[p]);
    double reach = follow_trend(&ascent->paces[q], amounts[q]);

    /* A trial step shows what the slack will take up, and so what is really short. */
    StkClearing from = {.power_price = ascent->prices[p], .reach_price = ascent->prices[q]};
    double trial = pace / (sqrt(ascent->paces[p].magnitude) + market->typical_size);
    StkClearing to = stk_market_clear(slack, from, power, reach, trial, trial);
    double need = to.net_demand + to.reserve;
    double reach_short = from.reach_price > 0 ? need - amounts[q] : MAX(need - amounts[q], 0);
    pace *= 1 + TUNE(REL, 1.2) * from.reach_price / market->typical_price;
    double power_step = pace * step_for(&ascent->paces[p], to.net_demand - amounts[p],
                                        to.net_demand - power, noise);
    double reach_step =
        TUNE(RS, 2.5) * pace * step_for(&ascent->paces[q], reach_short, need - reach, noise);
    to = stk_market_clear(slack, from, power, reach, power_step, reach_step);
    StkCuts *cuts = ascent->relaxation->cuts;
    ascent->unsold[t] = stk_unsold(slack, to.net_demand);
    follow(&cuts->unsold[t], ascent->unsold[t], 1 - cuts->share_step, FALSE);
    ascent->prices[p] = to.power_price;
    ascent->prices[q] = to.reach_price;
}

/* For a rule whose `excess` may not be positive. */
static void move_limit_price(double *price, StkPace *own, double excess, double pace, double noise)
{
    double trend = follow_trend(own, excess);
    double step = pace * step_for(own, *price > 0 ? excess : MAX(excess, 0), trend, noise);
    *price = MAX(*price + step * trend, 0);
}

static void move_line_price(StkAscent *ascent, int k, double limit, double pace, double noise)
{
    double flow = ascent->relaxation->amounts[k];
    double price = ascent->prices[k];
    double trend = follow_trend(&ascent->paces[k], flow);
    double aim = price != 0 ? copysign(limit, price) : CLAMP(flow, -limit, limit);
    double step = pace * step_for(&ascent->paces[k], flow - aim, trend - aim, noise);
    price += step * trend;
    ascent->prices[k] = price - CLAMP(price, -step * limit, step * limit);
}

static void move_prices(StkAscent *ascent, double pace)
{
    const StkMarket *market = ascent->relaxation->market;
    const StkProblem *problem = market->problem;
    const StkPriceLayout *at = &market->at;
    const double *amounts = ascent->relaxation->amounts;
    double noise = NOISE * market->typical_size;
    pace *= market->typical_price;
    for (int t = 0; t < problem->n_periods; t++)
        move_period_prices(ascent, t, pace, noise);
    for (int k = at->lines; k < at->crews; k++) {
        double limit = problem->lines[(k - at->lines) / problem->n_periods].limit;
        if (isfinite(limit))
            move_line_price(ascent, k, limit, pace, noise);
    }
    for (int k = at->crews; k < at->count; k++) {
        /* Crews and switches are counted in starts, each worth about a unit's size. */
        double size = k >= at->energy && k < at->switches ? 1 : market->typical_size;
        move_limit_price(&ascent->prices[k], &ascent->paces[k], amounts[k], pace * size,
                         noise / size);
    }
    GArray *cuts = ascent->relaxation->cuts->list;
    for (guint k = 0; k < cuts->len; k++) {
        StkCut *cut = &g_array_index(cuts, StkCut, k);
        move_limit_price(&cut->price, &cut->pace,
                         cut->shortfall - cut->unsold_weight * ascent->unsold[cut->period],
                         (cut->unsold_weight > 0 ? TUNE(US, 1) / cut->unsold_weight : 1) *
                             TUNE(CS, 5) * pace,
                         noise);
    }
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
        relaxation->cuts->share_step =
            (float)MAX(1.0 / (ascent->steps_taken + 1), TUNE(SHARE, 0.04));
        double value = stk_relaxation_evaluate(relaxation, ascent->prices, effort);
        if ((proves && value > ascent->bound) || value == INFINITY) {
            ascent->bound = value;
            stk_search_prove_bound(search, value);
        }
        if (value == INFINITY)
            return;
        if (TUNE(V, 0) > 1 && left % 20 == 0)
            TRACE("  %d %.2f cuts %d\n", left, value, relaxation->cuts->list->len);
        move_prices(ascent, pace);
        if (climb.steps_between_cuts > 0 && left > climb.steps * TUNE(CEND, 0.08) &&
            (climb.steps - left) % climb.steps_between_cuts == 1)
            stk_cuts_renew(relaxation->cuts, ascent->prices);
    }
}
