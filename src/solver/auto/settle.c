#include "solver/auto/settler.h"

#include <math.h>
#include <string.h>

/* Past this penalty little is left to choose, so it rises quickly and margins are asked for. */
#define LATE_PENALTY 1.0
#define LATE_GROWTH 1.2
#define LOOSENING_PENALTY 100.0
#define LAST_PENALTY 1e6
/* These two are shares of a typical unit. */
#define FIRST_TOLERANCE 0.05
#define MARGIN_STEP 0.002
#define MARGIN_GROWTH 1.05

/* MW by which the plans miss the rules of one period, once the slack has done all it can. */
typedef struct {
    double reach, reserve, worst;
} Miss;

static Miss miss_in_period(const StkSettler *settler, int t)
{
    const StkProblem *problem = settler->problem;
    const StkPriceLayout *at = &settler->market->at;
    const StkSlack *slack = &settler->slack[t];
    double power = settler->amounts[at->power + t];
    double reach = settler->amounts[at->reach + t];
    double least = slack->sales_low - slack->renewable_high;
    Miss miss = {least + slack->reserve_low - reach, slack->reserve_low - (reach - power),
                 fmax(least - power, power - (slack->sales_high - slack->renewable_low))};
    miss.worst = fmax(miss.worst, miss.reserve);
    for (int l = 0; l < problem->n_lines; l++)
        miss.worst =
            fmax(miss.worst, fabs(settler->amounts[at->lines + l * problem->n_periods + t]) -
                                 problem->lines[l].limit);
    return miss;
}

/* Whether a dispatch of the commitment stands a fair chance. */
static gboolean nearly_settled(const StkSettler *settler, double tolerance)
{
    const StkProblem *problem = settler->problem;
    const StkPriceLayout *at = &settler->market->at;
    gboolean dispatch_moves_reach = (problem->ramp_limits_reserve && settler->market->has_ramps) ||
                                    problem->call_probability > 0 || problem->n_lines > 0;
    for (int t = 0; t < problem->n_periods; t++) {
        Miss miss = miss_in_period(settler, t);
        if (miss.worst > tolerance || miss.reach > (dispatch_moves_reach ? tolerance / 5 : 1e-6))
            return FALSE;
    }
    for (int k = at->crews; k < at->energy; k++)
        if (settler->amounts[k] > problem->max_starts_per_plant)
            return FALSE;
    return TRUE;
}

/* A shortfall of a fraction of a MW hardly feels a quadratic penalty, so where one lasts, more is
 * asked for. */
static void widen_margins(StkSettler *settler)
{
    for (int t = 0; settler->problem->must_serve && t < settler->problem->n_periods; t++) {
        Miss miss = miss_in_period(settler, t);
        gboolean curtails = settler->wanted[t].most > settler->wanted[t].least;
        if (miss.reach > 1e-6 || (curtails && miss.reserve > 1e-6))
            settler->margin[t] =
                MARGIN_GROWTH * settler->margin[t] + MARGIN_STEP * settler->market->typical_size;
    }
}

/* `tried` is the schedule of the last attempt, which is not made again. */
static gboolean try_dispatch(const StkSettler *settler, StkSearch *search, StkSchedule **tried)
{
    gsize cells = (gsize)settler->problem->n_units * settler->problem->n_periods;
    if (*tried && memcmp((*tried)->on, settler->plans->on, cells) == 0)
        return FALSE;
    g_clear_pointer(tried, stk_schedule_free);
    StkSchedule *schedule = *tried = stk_schedule_copy(settler->plans);
    for (gsize cell = 0; cell < cells; cell++)
        schedule->reserve[cell] -= schedule->power[cell];
    return stk_search_dispatch_and_offer(search, schedule) < INFINITY;
}

void stk_settle(const StkMarket *market, StkSearch *search, StkSettling settling)
{
    g_autoptr(StkSettler) settler = stk_settler_new(market, settling.prices, settling.cuts);
    g_autoptr(StkSchedule) tried = NULL;
    double tolerance = FIRST_TOLERANCE * market->typical_size;
    double penalty = settling.first_penalty;
    while (penalty < LAST_PENALTY) {
        settler->reach_penalty = penalty * market->typical_price / market->typical_size;
        settler->power_penalty =
            settler->reach_penalty * fmin(settling.power_share * (1 + penalty), 1);
        if (!stk_settler_sweep(settler, search, &settling.random))
            return;
        if (nearly_settled(settler, tolerance)) {
            if (try_dispatch(settler, search, &tried))
                return;
            tolerance *= 0.7;
        }
        /* Plans that keep swinging round a valid commitment would else never be tried. */
        if (penalty > LOOSENING_PENALTY)
            tolerance *= 1.1;
        if (penalty > LATE_PENALTY)
            widen_margins(settler);
        penalty *= penalty > LATE_PENALTY ? fmax(settling.growth, LATE_GROWTH) : settling.growth;
    }
    try_dispatch(settler, search, &tried);
}
