#include "solver/auto/settler.h"

#include <math.h>

#define PRICE_STEP 0.4 /* of the way to the price that the penalty makes felt */
#define CUT_PENALTY_SHARE 0.3
#define SWITCH_TRIES 14
/* Nearby plans alone would never find a start far from both the last plan and the relaxed one. */
#define SWEEPS_BETWEEN_EXACT_PLANS 5
#define SLACK_RESPONSES 8 /* in a sweep */

/* Adds to the amounts, or with `sign` -1 takes away. */
static void count_power(StkSettler *settler, int bus, const double *power, const double *reach,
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
static int crew_of(const StkSettler *settler, const StkUnitModel *unit)
{
    if (settler->market->n_crews == 0 || unit->data->plant < 0)
        return -1;
    return settler->market->at.crews + unit->data->plant * settler->problem->n_periods;
}

static void count_unit(StkSettler *settler, int i, double sign)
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
static double felt_line_price(const StkSettler *settler, int l, int t, double flow)
{
    double penalty = settler->reach_penalty;
    double allowed = penalty * MAX(settler->problem->lines[l].limit - settler->margin[t], 0);
    double price =
        settler->prices[settler->market->at.lines + l * settler->problem->n_periods + t] +
        penalty * flow;
    return price - CLAMP(price, -allowed, allowed);
}

/* Each line that binds with the output at `power` adds its penalty, as if it always would. */
static void add_line_terms(const StkSettler *settler, int bus, int t, double power, StkOffer *offer)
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
static inline StkOffer offer_for(const StkSettler *settler, int bus, int t, double power)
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
static void let_slack_yield(StkSettler *settler, int t, double pmin, gboolean was_on,
                            StkOffer *offer)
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
static double cut_penalty(const StkSettler *settler)
{
    return settler->problem->must_serve ? CUT_PENALTY_SHARE * settler->reach_penalty : 0;
}

static void offer_cut_bonuses(const StkSettler *settler, const StkUnitModel *unit, StkOffer *offers)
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

static void offer_starts(const StkSettler *settler, int crew, StkOffer *offers)
{
    double size = settler->market->typical_size;
    for (int t = 0; t < settler->problem->n_periods; t++) {
        gboolean full = settler->amounts[crew + t] + 1 > settler->problem->max_starts_per_plant;
        offers[t].start_price =
            full ? 2 * settler->prices[crew + t] + settler->reach_penalty * size * size : 0;
    }
}

/* The energy limit is felt as if the unit raised its output in all its running periods at once. */
static void charge_for_energy(StkSettler *settler, int i, StkOffer *offers)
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
static void plan_within_switch_limit(StkSettler *settler, int i)
{
    const StkUnitModel *unit = &settler->market->units[i];
    StkPlan plan = stk_plan_in(settler->plans, i);
    double *price = &settler->prices[settler->market->at.switches + i];
    double least = 0.02 * settler->market->typical_price * stk_function_high(&unit->cost) + 1e-9;
    gboolean exact = (settler->sweeps + i) % SWEEPS_BETWEEN_EXACT_PLANS == 0;
    StkPlanEffort effort = exact ? STK_PLAN_EXACT : STK_PLAN_NEARBY;
    *price *= 0.8;
    for (int attempt = 0; attempt < SWITCH_TRIES; attempt++) {
        stk_plan_unit(settler->planner, unit, *price, effort, plan);
        if (unit->data->n_zones > 0)
            stk_plan_out_of_zones(settler->planner, plan);
        if (isinf(unit->data->max_switches) ||
            stk_count_switches(unit, plan.on, settler->problem->n_periods) <=
                unit->data->max_switches)
            return;
        *price = (*price + least) * (1.25 + attempt);
    }
}

static void replan_unit(StkSettler *settler, int i)
{
    const StkUnitModel *unit = &settler->market->units[i];
    StkPlan plan = stk_plan_in(settler->plans, i);
    StkOffer *offers = stk_planner_offers(settler->planner);
    count_unit(settler, i, -1);
    for (int t = 0; t < settler->problem->n_periods; t++) {
        offers[t] = offer_for(settler, unit->data->bus, t, plan.power[t]);
        settler->yielded[t] = 0;
        if (settler->wanted[t].most > settler->wanted[t].least)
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

static void replan_placed_renewable(StkSettler *settler, int w)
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

static void let_slack_respond(StkSettler *settler)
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

static void move_prices(StkSettler *settler)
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

/* Each unit's own choice at the prices, with nothing yet felt of the others. */
static void plan_alone(StkSettler *settler)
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
        count_unit(settler, i, 1);
    }
}

StkSettler *stk_settler_new(const StkMarket *market, const double *prices, const GArray *cuts)
{
    const StkProblem *problem = market->problem;
    StkSettler *settler = g_new(StkSettler, 1);
    *settler = (StkSettler){
        .market = market,
        .problem = problem,
        .planner = stk_planner_new(problem),
        .plans = stk_schedule_new(problem->n_units, problem->n_renewables, problem->n_periods),
        .prices = g_memdup2(prices, sizeof(double) * market->at.count),
        .amounts = g_new0(double, market->at.count),
        .cuts = g_new0(StkCut, cuts ? cuts->len + 1 : 1),
        .slack = g_new0(StkSlack, problem->n_periods),
        .wanted = g_new0(StkClearing, problem->n_periods),
        .margin = g_new0(double, problem->n_periods),
        .yielded = g_new0(double, problem->n_periods),
        .order = g_new0(int, problem->n_units + 1),
    };
    for (guint k = 0; cuts && k < cuts->len; k++) {
        StkCut cut = g_array_index(cuts, StkCut, k);
        cut.shortfall = cut.need;
        if (cut.price > 0)
            settler->cuts[settler->n_cuts++] = cut;
    }
    stk_cuts_discount_sales(market, settler->cuts, settler->n_cuts, settler->slack);
    for (int i = 0; i < problem->n_units; i++)
        settler->order[i] = i;
    plan_alone(settler);
    return settler;
}

void stk_settler_free(StkSettler *settler)
{
    stk_planner_free(settler->planner);
    stk_schedule_free(settler->plans);
    g_free(settler->prices);
    g_free(settler->amounts);
    g_free(settler->cuts);
    g_free(settler->slack);
    g_free(settler->wanted);
    g_free(settler->margin);
    g_free(settler->yielded);
    g_free(settler->order);
    g_free(settler);
}

gboolean stk_settler_sweep(StkSettler *settler, StkSearch *search, StkRandom *random)
{
    const StkProblem *problem = settler->problem;
    stk_random_shuffle(random, settler->order, problem->n_units);
    let_slack_respond(settler);
    for (int w = 0; problem->n_lines > 0 && w < problem->n_renewables; w++)
        replan_placed_renewable(settler, w);
    int stride = MAX(problem->n_units / SLACK_RESPONSES, 1);
    for (int k = 1; k <= problem->n_units; k++) {
        replan_unit(settler, settler->order[k - 1]);
        if (k % stride == 0 || k == problem->n_units) {
            if (stk_search_interrupted(search))
                return FALSE;
            let_slack_respond(settler);
        }
    }
    move_prices(settler);
    settler->sweeps++;
    return TRUE;
}
