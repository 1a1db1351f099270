#include "solver/auto/ascent.h"

#include <math.h>

/* These were fitted together on a mix of fleets; the bound is true whatever they are. */
#define MOMENTUM 0.8
#define MEMORY 0.83
#define STEADY 0.2 /* a trend this large beside the usual subgradient is no mere wobble */
#define GAIN_UP 1.14
#define GAIN_DOWN 0.55
#define MOST_GAIN 50
#define NOISE 0.1 /* of a typical unit: shortfalls below this take shorter steps */
#define SCARCITY_PACE 1.2
#define REACH_PACE 2.5
#define CUT_PACE 5
#define SHARE_STEP 0.04
#define LAST_CUTS_AT 0.08 /* of a climb from its end, which leaves them time to find a price */
#define STEPS_BETWEEN_PROOFS 5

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
    pace *= 1 + SCARCITY_PACE * from.reach_price / market->typical_price;
    double power_step = pace * step_for(&ascent->paces[p], to.net_demand - amounts[p],
                                        to.net_demand - power, noise);
    double reach_step =
        REACH_PACE * pace * step_for(&ascent->paces[q], reach_short, need - reach, noise);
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
        double shortfall = cut->shortfall - cut->unsold_weight * ascent->unsold[cut->period];
        double scale = cut->unsold_weight > 0 ? cut->unsold_weight : 1;
        move_limit_price(&cut->price, &cut->pace, shortfall, CUT_PACE * pace / scale, noise);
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
        relaxation->cuts->share_step = (float)MAX(1.0 / (ascent->steps_taken + 1), SHARE_STEP);
        double value = stk_relaxation_evaluate(relaxation, ascent->prices, effort);
        if (proves && value > relaxation->market->most_loss)
            value = INFINITY;
        if ((proves && value > ascent->bound) || value == INFINITY) {
            ascent->bound = value;
            stk_search_prove_bound(search, value);
        }
        if (value == INFINITY)
            return;
        move_prices(ascent, pace);
        if (climb.steps_between_cuts > 0 && left > climb.steps * LAST_CUTS_AT &&
            (climb.steps - left) % climb.steps_between_cuts == 1)
            stk_cuts_renew(relaxation->cuts, ascent->prices);
    }
}
