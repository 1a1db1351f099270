#include "solver/auto/settle.h"
#include "tune.h"

#include "solver/auto/relaxation.h"

#include <math.h>
#include <string.h>

#define PRICE_STEP TUNE(PSTEP, 0.3)
#define LAST_PENALTY 1e6
#define SWITCH_TRIES 14

typedef struct {
    const StkMarket *market;
    const StkProblem *problem;
    StkSearch *search;
    StkPlanner *planner;
    StkSchedule *plans; /* `reserve` holds the reach */
    double *prices;
    double *amounts; /* by price: outputs, reaches, flows and starts, summed */
    StkSlack *slack;
    StkClearing *wanted; /* by period */
    double *margin;      /* by period: reach asked for beyond the rule */
    double *yielded;     /* by period: what the slack gives up if the unit being planned runs */
    double power_penalty, reach_penalty;
    StkCut *cuts; /* with prices and shortfalls of their own */
    int n_cuts;
    guint8 *tried; /* the commitment that was last dispatched */
} Settler;

/* Adds to the amounts, or with `sign` -1 takes away. */
static void count_power(Settler *settler, int bus, const double *power, const double *reach,
                        double sign)
{
    const StkProblem *problem = settler->problem;
    const StkPriceLayout *at = &settler->market->at;
    for (int t = 0; t < problem->n_periods; t++) {
        settler->amounts[at->power + t] += sign * power[t];
        settler->amounts[at->reach + t] += sign * reach[t];
    }
    for (int l = 0; l < problem->n_lines; l++) {
        double *flow = settler->amounts + at->lines + (gsize)l * problem->n_periods;
        double share = sign * problem->lines[l].factor[bus];
        for (int t = 0; t < problem->n_periods; t++)
            flow[t] += share * power[t];
    }
}

/* The place of the unit's plant among the crews' prices, or -1. */
static int crew_of(const Settler *settler, const StkUnitModel *unit)
{
    if (settler->market->n_crews == 0 || unit->data->plant < 0)
        return -1;
    return settler->market->at.crews + unit->data->plant * settler->problem->n_periods;
}

static void count_unit(Settler *settler, int i, double sign)
{
    const StkUnitModel *unit = &settler->market->units[i];
    StkPlan plan = stk_plan_in(settler->plans, i);
    count_power(settler, unit->data->bus, plan.power, plan.reach, sign);
    for (StkCut *cut = settler->cuts; cut < settler->cuts + settler->n_cuts; cut++)
        if (plan.on[cut->period])
            cut->shortfall -=
                sign *
                cut->weights[unit->twin * STK_N_MODES +
                             stk_mode_of(unit, plan.on, cut->period, settler->problem->n_periods)];
    int crew = crew_of(settler, unit);
    for (int t = 0; crew >= 0 && t < settler->problem->n_periods; t++)
        settler->amounts[crew + t] += sign * stk_starts_at(unit, plan.on, t);
}

/* A line's price once the penalty on `flow` is added; 0 if it is clear of its limit. */
static double felt_line_price(const Settler *settler, int l, int t, double flow)
{
    double penalty = settler->reach_penalty;
    double allowed = penalty * MAX(settler->problem->lines[l].limit - settler->margin[t], 0);
    double price =
        settler->prices[settler->market->at.lines + l * settler->problem->n_periods + t] +
        penalty * flow;
    return price - CLAMP(price, -allowed, allowed);
}

/* Each line that binds with the output at `power` adds its penalty, as if it always would. */
static void add_line_terms(const Settler *settler, int bus, int t, double power, StkOffer *offer)
{
    const StkProblem *problem = settler->problem;
    for (int l = 0; l < problem->n_lines; l++) {
        double factor = problem->lines[l].factor[bus];
        double others = settler->amounts[settler->market->at.lines + l * problem->n_periods + t];
        double price = felt_line_price(settler, l, t, others + factor * power);
        if (price != 0) {
            double fade = settler->reach_penalty * factor * factor;
            offer->power += fade * power - factor * price;
            offer->power_fade += fade;
        }
    }
}

/* What is offered to a source that is not in the amounts, and whose output was `power`. */
static inline StkOffer offer_for(const Settler *settler, int bus, int t, double power)
{
    const StkPriceLayout *at = &settler->market->at;
    const StkClearing *wanted = &settler->wanted[t];
    double power_short = wanted->net_demand - settler->amounts[at->power + t];
    double reach_short =
        wanted->net_demand + wanted->reserve + settler->margin[t] - settler->amounts[at->reach + t];
    StkOffer offer = {
        .power = settler->prices[at->power + t] + settler->power_penalty * power_short,
        .power_fade = settler->power_penalty,
        .reach = settler->prices[at->reach + t] + settler->reach_penalty * reach_short,
        .reach_fade = settler->reach_penalty,
    };
    if (settler->problem->n_lines > 0)
        add_line_terms(settler, bus, t, power, &offer);
    return offer;
}

/* Where the slack sets the price it makes room for a unit as that starts, and closes up as it
 * stops. Left to follow later, it would hold every unit where it is. */
static void let_slack_yield(Settler *settler, int t, double pmin, gboolean was_on, StkOffer *offer)
{
    StkClearing *wanted = &settler->wanted[t];
    double room = was_on ? wanted->net_demand - wanted->least : wanted->most - wanted->net_demand;
    double yielded = CLAMP(room, 0, pmin);
    if (was_on) {
        wanted->net_demand -= yielded;
    } else {
        offer->power += offer->power_fade * yielded;
        offer->reach += offer->reach_fade * yielded;
    }
    double bonus =
        (wanted->slack_price - offer->power + offer->power_fade * yielded / 2) * yielded -
        stk_reach_income(offer, yielded);
    offer->bonus = offer->first_bonus = offer->last_bonus = bonus;
    settler->yielded[t] = yielded;
}

/* A cut that unsold power can meet keeps the price that it came with. */
static double cut_penalty(const Settler *settler)
{
    return settler->problem->must_serve ? TUNE(CP, 0.3) * settler->reach_penalty : 0;
}

static void offer_cut_bonuses(const Settler *settler, const StkUnitModel *unit, StkOffer *offers)
{
    double penalty = cut_penalty(settler);
    for (const StkCut *cut = settler->cuts; cut < settler->cuts + settler->n_cuts; cut++) {
        StkOffer felt = {.reach = cut->price + penalty * cut->shortfall, .reach_fade = penalty};
        if (felt.reach <= 0)
            continue;
        const float *weights = &cut->weights[(gsize)unit->twin * STK_N_MODES];
        offers[cut->period].bonus += stk_reach_income(&felt, weights[STK_MODE_MIDDLE]);
        offers[cut->period].first_bonus += stk_reach_income(&felt, weights[STK_MODE_FIRST]);
        offers[cut->period].last_bonus += stk_reach_income(&felt, weights[STK_MODE_LAST]);
    }
}

static void offer_starts(const Settler *settler, int crew, StkOffer *offers)
{
    double size = settler->market->typical_size;
    for (int t = 0; t < settler->problem->n_periods; t++) {
        gboolean full = settler->amounts[crew + t] + 1 > settler->problem->max_starts_per_plant;
        offers[t].start_price =
            full ? 2 * settler->prices[crew + t] + settler->reach_penalty * size * size : 0;
    }
}

/* The energy limit is felt as if the unit raised its output in all its running periods at once. */
static void charge_for_energy(Settler *settler, int i, StkOffer *offers)
{
    const StkProblem *problem = settler->problem;
    StkPlan plan = stk_plan_in(settler->plans, i);
    double excess = -problem->units[i].max_energy / problem->step;
    int running = 1;
    for (int t = 0; t < problem->n_periods; t++) {
        excess += plan.power[t];
        running += plan.on[t];
    }
    double *price = &settler->prices[settler->market->at.energy + i];
    *price = MAX(*price + PRICE_STEP * settler->power_penalty * excess / running, 0);
    for (int t = 0; t < problem->n_periods; t++)
        offers[t].power -= *price;
}

/* Raises the price of a switch until the plan keeps the limit on them. */
static void plan_within_switch_limit(Settler *settler, int i)
{
    const StkUnitModel *unit = &settler->market->units[i];
    StkPlan plan = stk_plan_in(settler->plans, i);
    double *price = &settler->prices[settler->market->at.switches + i];
    double least = 0.02 * settler->market->typical_price * stk_function_high(&unit->cost) + 1e-9;
    *price *= 0.8;
    for (int attempt = 0; attempt < SWITCH_TRIES; attempt++) {
        stk_plan_unit(settler->planner, unit, *price, STK_PLAN_NEARBY, plan);
        if (isinf(unit->data->max_switches) ||
            stk_count_switches(unit, plan.on, settler->problem->n_periods) <=
                unit->data->max_switches)
            return;
        *price = (*price + least) * (1.25 + attempt);
    }
}

static void replan_unit(Settler *settler, int i)
{
    const StkUnitModel *unit = &settler->market->units[i];
    StkPlan plan = stk_plan_in(settler->plans, i);
    StkOffer *offers = stk_planner_offers(settler->planner);
    count_unit(settler, i, -1);
    for (int t = 0; t < settler->problem->n_periods; t++) {
        offers[t] = offer_for(settler, unit->data->bus, t, plan.power[t]);
        settler->yielded[t] = 0;
        if (settler->wanted[t].most > settler->wanted[t].least && TUNE(YIELD, 1))
            let_slack_yield(settler, t, unit->data->pmin[t], plan.on[t], &offers[t]);
    }
    offer_cut_bonuses(settler, unit, offers);
    if (crew_of(settler, unit) >= 0)
        offer_starts(settler, crew_of(settler, unit), offers);
    if (isfinite(unit->data->max_energy))
        charge_for_energy(settler, i, offers);
    plan_within_switch_limit(settler, i);
    for (int t = 0; t < settler->problem->n_periods; t++)
        settler->wanted[t].net_demand += plan.on[t] * settler->yielded[t];
    count_unit(settler, i, 1);
}

static void replan_placed_renewable(Settler *settler, int w)
{
    const StkSource *source = &settler->problem->renewables[w];
    double *taken = settler->plans->renewable + (gsize)w * settler->problem->n_periods;
    count_power(settler, source->bus, taken, taken, -1);
    for (int t = 0; t < settler->problem->n_periods; t++) {
        StkOffer offer = offer_for(settler, source->bus, t, taken[t]);
        double best = fmax(offer.power / offer.power_fade,
                           (offer.power + offer.reach) / (offer.power_fade + offer.reach_fade));
        taken[t] = CLAMP(best, source->low[t], source->high[t]);
    }
    count_power(settler, source->bus, taken, taken, 1);
}

static void let_slack_respond(Settler *settler)
{
    const StkPriceLayout *at = &settler->market->at;
    for (int t = 0; t < settler->problem->n_periods; t++) {
        StkClearing from = {.power_price = settler->prices[at->power + t],
                            .reach_price = settler->prices[at->reach + t]};
        settler->wanted[t] =
            stk_market_clear(&settler->slack[t], from, settler->amounts[at->power + t],
                             settler->amounts[at->reach + t] - settler->margin[t],
                             settler->power_penalty, settler->reach_penalty);
    }
}

static void move_prices(Settler *settler)
{
    const StkProblem *problem = settler->problem;
    const StkPriceLayout *at = &settler->market->at;
    double *prices = settler->prices;
    for (StkCut *cut = settler->cuts; cut < settler->cuts + settler->n_cuts; cut++) {
        double felt = cut->price + cut_penalty(settler) * cut->shortfall;
        cut->price += PRICE_STEP * (MAX(felt, 0) - cut->price);
    }
    for (int t = 0; t < problem->n_periods; t++) {
        prices[at->power + t] +=
            PRICE_STEP * (settler->wanted[t].power_price - prices[at->power + t]);
        prices[at->reach + t] +=
            PRICE_STEP * (settler->wanted[t].reach_price - prices[at->reach + t]);
        for (int l = 0; l < problem->n_lines; l++) {
            int k = at->lines + l * problem->n_periods + t;
            prices[k] +=
                PRICE_STEP * (felt_line_price(settler, l, t, settler->amounts[k]) - prices[k]);
        }
    }
}

/* The most MW by which a rule is missed in period `t`, once the slack has done all it can. */
static double worst_miss(const Settler *settler, int t, double *reach_short)
{
    const StkProblem *problem = settler->problem;
    const StkPriceLayout *at = &settler->market->at;
    const StkSlack *slack = &settler->market->slack[t];
    double power = settler->amounts[at->power + t];
    double least = slack->sales_low - slack->renewable_high;
    double miss = fmax(least - power, power - (slack->sales_high - slack->renewable_low));
    *reach_short = least + slack->reserve_low - settler->amounts[at->reach + t];
    miss = fmax(miss, slack->reserve_low - (settler->amounts[at->reach + t] - power));
    for (int l = 0; l < problem->n_lines; l++)
        miss = fmax(miss, fabs(settler->amounts[at->lines + l * problem->n_periods + t]) -
                              problem->lines[l].limit);
    return miss;
}

/* Whether a dispatch of the commitment stands a fair chance. */
static gboolean nearly_settled(const Settler *settler, double tolerance)
{
    const StkPriceLayout *at = &settler->market->at;
    gboolean exact_reach = !settler->problem->ramp_limits_reserve || !settler->market->has_ramps;
    exact_reach &= settler->problem->call_probability == 0 && settler->problem->n_lines == 0;
    for (int t = 0; t < settler->problem->n_periods; t++) {
        double reach_short = 0;
        double miss = worst_miss(settler, t, &reach_short);
        if (miss > tolerance || reach_short > (exact_reach ? 1e-6 : TUNE(RTOL, 0.2) * tolerance))
            return FALSE;
    }
    for (int k = at->crews; k < at->energy; k++)
        if (settler->amounts[k] > settler->problem->max_starts_per_plant)
            return FALSE;
    return TRUE;
}

/* A shortfall of a fraction of a MW hardly feels a quadratic penalty, so where one lasts, more is
 * asked for. */
static void widen_margins(Settler *settler)
{
    double step = TUNE(MARG, 0.002) * settler->market->typical_size;
    for (int t = 0; settler->problem->must_serve && t < settler->problem->n_periods; t++) {
        double reach_short = 0;
        worst_miss(settler, t, &reach_short);
        const StkPriceLayout *at = &settler->market->at;
        double held = settler->amounts[at->reach + t] - settler->amounts[at->power + t];
        gboolean curtails = settler->wanted[t].most > settler->wanted[t].least;
        if (reach_short > 1e-6 || (curtails && held < settler->problem->reserve[t] - 1e-6))
            settler->margin[t] += step + TUNE(MGR, 0.1) * settler->margin[t];
    }
}

static double try_dispatch(Settler *settler)
{
    const StkProblem *problem = settler->problem;
    gsize cells = (gsize)problem->n_units * problem->n_periods;
    if (settler->tried && memcmp(settler->tried, settler->plans->on, cells) == 0)
        return INFINITY;
    g_free(settler->tried);
    settler->tried = g_memdup2(settler->plans->on, cells);
    g_autoptr(StkSchedule) schedule = stk_schedule_copy(settler->plans);
    for (gsize cell = 0; cell < cells; cell++)
        schedule->reserve[cell] -= schedule->power[cell];
    double c0 = CPU;
    double loss = stk_search_dispatch_and_offer(settler->search, schedule);
    if (TUNE(V, 0) > 1)
        TRACE("   dispatch %.2f %.3f\n", loss, CPU - c0);
    return loss;
}

/* Each unit's own choice at the prices, with nothing yet felt of the others. */
static void plan_alone(Settler *settler)
{
    const StkPriceLayout *at = &settler->market->at;
    StkOffer *offers = stk_planner_offers(settler->planner);
    for (int i = 0; i < settler->problem->n_units; i++) {
        for (int t = 0; t < settler->problem->n_periods; t++)
            offers[t] = (StkOffer){.power = settler->prices[at->power + t] -
                                            settler->prices[at->energy + i],
                                   .reach = settler->prices[at->reach + t]};
        stk_plan_unit(settler->planner, &settler->market->units[i],
                      settler->prices[at->switches + i], STK_PLAN_RELAXED,
                      stk_plan_in(settler->plans, i));
    }
}

static gboolean sweep(Settler *settler, int *order, StkRandom *random)
{
    const StkProblem *problem = settler->problem;
    stk_random_shuffle(random, order, problem->n_units);
    for (int w = 0; problem->n_lines > 0 && w < problem->n_renewables; w++)
        replan_placed_renewable(settler, w);
    int stride = MAX(problem->n_units / (int)TUNE(SLK, 8), 1);
    for (int k = 0; k < problem->n_units; k++) {
        if (k % stride == 0) {
            if (stk_search_interrupted(settler->search))
                return FALSE;
            let_slack_respond(settler);
        }
        replan_unit(settler, order[k]);
    }
    let_slack_respond(settler);
    move_prices(settler);
    return TRUE;
}

static double run(Settler *settler, StkSettling *settling)
{
    const StkMarket *market = settler->market;
    g_autofree int *order = g_new0(int, settler->problem->n_units + 1);
    for (int i = 0; i < settler->problem->n_units; i++) {
        order[i] = i;
        count_unit(settler, i, 1);
    }
    double tolerance = TUNE(TOL, 0.05) * market->typical_size;
    double penalty = settling->first_penalty;
    int sweeps = 0;
    while (penalty < LAST_PENALTY) {
        settler->reach_penalty =
            MIN(penalty, TUNE(PCAP, 30)) * market->typical_price / market->typical_size;
        settler->power_penalty =
            settler->reach_penalty * MIN(settling->power_share * (1 + penalty), 1);
        if (!sweep(settler, order, &settling->random))
            break;
        sweeps++;
        if (TUNE(V, 0) > 2) {
            int wt = 0;
            double w = -1, wr = 0, r;
            for (int t = 0; t < settler->problem->n_periods; t++) {
                double m = worst_miss(settler, t, &r);
                if (m > w)
                    w = m, wt = t, wr = r;
            }
            TRACE("     pen %g miss %g at %d reach %g tol %g\n", penalty, w, wt, wr, tolerance);
        }
        if (nearly_settled(settler, tolerance)) {
            double loss = try_dispatch(settler);
            if (loss < INFINITY) {
                if (TUNE(V, 0) > 1)
                    TRACE("   %d sweeps, penalty %g\n", sweeps, penalty);
                return loss;
            }
            tolerance *= 0.7;
        }
        if (penalty > TUNE(PCAP, 30))
            tolerance *= TUNE(TG, 1.1);
        if (penalty > TUNE(MFROM, 0.3))
            widen_margins(settler);
        penalty *= penalty < TUNE(FAST, 1) ? settling->growth : MAX(settling->growth, 1.2);
    }
    return stk_search_interrupted(settler->search) ? INFINITY : try_dispatch(settler);
}

double stk_settle(const StkMarket *market, StkSearch *search, StkSettling settling)
{
    const StkProblem *problem = market->problem;
    g_autoptr(StkPlanner) planner = stk_planner_new(problem);
    g_autoptr(StkSchedule) plans =
        stk_schedule_new(problem->n_units, problem->n_renewables, problem->n_periods);
    g_autofree double *prices = g_memdup2(settling.prices, sizeof(double) * market->at.count);
    g_autofree double *amounts = g_new0(double, market->at.count);
    g_autofree StkClearing *wanted = g_new0(StkClearing, problem->n_periods);
    g_autofree double *margin = g_new0(double, problem->n_periods);
    g_autofree double *yielded = g_new0(double, problem->n_periods);
    Settler settler = {.market = market,
                       .problem = problem,
                       .search = search,
                       .planner = planner,
                       .plans = plans,
                       .prices = prices,
                       .amounts = amounts,
                       .wanted = wanted,
                       .margin = margin,
                       .yielded = yielded};
    g_autofree StkCut *cuts = g_new0(StkCut, settling.cuts ? settling.cuts->len + 1 : 1);
    settler.cuts = cuts;
    for (guint k = 0; settling.cuts && k < settling.cuts->len; k++) {
        StkCut cut = g_array_index(settling.cuts, StkCut, k);
        cut.shortfall = cut.need;
        if (cut.price > 0)
            cuts[settler.n_cuts++] = cut;
    }
    g_autofree StkSlack *slack = g_new0(StkSlack, problem->n_periods);
    stk_cuts_discount_sales(market, cuts, settler.n_cuts, slack);
    settler.slack = slack;
    plan_alone(&settler);
    double loss = run(&settler, &settling);
    g_free(settler.tried);
    return loss;
}
