/* What the programmes see of fuel prices, reserve products and a unit that holds no reserve: each
 * is a convex function of output, which is added to the period's cost. */
#include "solver/auto/units/plan-private.h"

#include <string.h>

/* A price that fades is offered in this many tranches, each at its mean price. */
#define TRANCHES 3

struct StkTranche {
    int rank; /* among the unit's products of one direction */
    double price, size;
};

StkTranche *stk_tranches_new(const StkProblem *problem)
{
    return g_new0(StkTranche, (gsize)problem->n_products * (TRANCHES + 1) + 1);
}

StkOffer *stk_planner_begin_offers(StkPlanner *planner)
{
    const StkProblem *problem = planner->problem;
    memset(planner->award_offers, 0,
           sizeof(StkAwardOffer) * problem->n_products * problem->n_periods);
    return planner->offers;
}

StkOffer *stk_planner_offers(StkPlanner *planner)
{
    return planner->offers;
}

StkAwardOffer *stk_planner_award_offers(StkPlanner *planner, int t)
{
    return planner->award_offers + (gsize)t * planner->problem->n_products;
}

/* One direction of one period, running or not. */
typedef struct {
    int period;
    StkDirection direction;
    gboolean is_on;
    double room;
    gboolean with_spare; /* whether room that earns nothing is awarded too */
} Holding;

/* By falling price. Products come the quickest first, and keep that order at one price. */
static inline void insert_tranche(StkTranche *tranches, int count, StkTranche tranche)
{
    for (; count > 0 && tranche.price > tranches[count - 1].price; count--)
        tranches[count] = tranches[count - 1];
    tranches[count] = tranche;
}

static inline int list_tranches(StkPlanner *planner, Holding holding)
{
    const StkAwardOffer *offers = stk_planner_award_offers(planner, holding.period);
    const StkHeldProduct *held = planner->unit->held[holding.direction];
    int count = 0;
    for (int rank = 0; rank < planner->unit->n_held[holding.direction]; rank++) {
        const StkAwardOffer *offer = &offers[held[rank].product];
        double size = holding.is_on ? MIN(holding.room, held[rank].cap) : holding.room;
        planner->deliverable[rank] = size;
        if (!holding.is_on && !held[rank].while_off)
            continue;
        if (holding.with_spare && offer->takes_spare)
            insert_tranche(planner->tranches, count++, (StkTranche){rank, 0, size});
        if (offer->price <= 0 || offer->most <= 0)
            continue;
        int parts = offer->fade > 0 ? TRANCHES : 1;
        if (offer->fade > 0)
            size = MIN(size, offer->price / offer->fade) / TRANCHES;
        for (int k = 0; k < parts; k++) {
            double price = offer->price - offer->fade * size * (k + 0.5);
            insert_tranche(planner->tranches, count++,
                           (StkTranche){rank, MIN(price, offer->most), size});
        }
    }
    return count;
}

/* Cuts each tranche to what is awarded of it, and returns the number of those that get any. The
 * limits on delivery are nested, so taking the best price first is exact for every smaller room
 * too. */
static inline int award(StkPlanner *planner, Holding holding)
{
    int count = holding.room > 0 ? list_tranches(planner, holding) : 0;
    int n_held = planner->unit->n_held[holding.direction];
    double *left = planner->deliverable;
    int kept = 0;
    for (int k = 0; k < count; k++) {
        StkTranche tranche = planner->tranches[k];
        for (int rank = tranche.rank; rank < n_held; rank++)
            tranche.size = MIN(tranche.size, left[rank]);
        for (int rank = tranche.rank; rank < n_held; rank++)
            left[rank] -= tranche.size;
        planner->tranches[kept] = tranche;
        kept += tranche.size > 0;
    }
    return kept;
}

static void add_charge(StkPlanner *planner, int t)
{
    StkFunction *sum = &planner->scratch;
    stk_function_add(sum, planner->costs[t], &planner->charge);
    StkFunction free = planner->charged[t];
    planner->charged[t] = *sum;
    planner->costs[t] = &planner->charged[t];
    *sum = free;
}

/* Room is the distance from `edge`, which is pmax upwards and pmin downwards. */
static void charge_for_awards(StkPlanner *planner, int t, StkDirection direction)
{
    const StkGenerator *data = planner->unit->data;
    int count = award(planner, (Holding){t, direction, TRUE, data->pmax[t] - data->pmin[t], FALSE});
    if (count == 0)
        return;
    gboolean up = direction == STK_DIRECTION_UP;
    double sign = up ? -1 : 1;
    double edge = up ? data->pmax[t] : data->pmin[t];
    double income = 0;
    stk_function_begin(&planner->charge, -INFINITY, count + 1);
    planner->charge.count = count + 1;
    for (int k = 0; k <= count; k++) {
        StkTranche tranche = k < count ? planner->tranches[k] : (StkTranche){.size = INFINITY};
        double slope = -sign * tranche.price;
        planner->charge.pieces[up ? count - k : k] =
            (StkPiece){up ? edge : edge + tranche.size, -income - slope * edge, slope, 0};
        if (k < count) {
            income += tranche.price * tranche.size;
            edge += sign * tranche.size;
        }
    }
    add_charge(planner, t);
}

static Holding standing_by(const StkPlanner *planner, int t, gboolean with_spare)
{
    return (Holding){t, STK_DIRECTION_UP, FALSE, planner->unit->standby[t], with_spare};
}

/* What the unit earns while off is counted for every period, and lost by running. */
static void offer_products(StkPlanner *planner, int t)
{
    charge_for_awards(planner, t, STK_DIRECTION_UP);
    charge_for_awards(planner, t, STK_DIRECTION_DOWN);
    if (isinf(planner->unit->data->start_minutes))
        return;
    double income = 0;
    for (int k = award(planner, standing_by(planner, t, FALSE)); k-- > 0;)
        income += planner->tranches[k].price * planner->tranches[k].size;
    planner->standby_income += income;
    planner->offers[t].bonus -= income;
    planner->offers[t].first_bonus -= income;
    planner->offers[t].last_bonus -= income;
}

void stk_planner_end_offers(StkPlanner *planner, const StkUnitModel *unit)
{
    planner->unit = unit;
    planner->standby_income = 0;
    planner->costs = unit->costs;
}

/* No less than running in period `t` can gain. */
static inline double most_gain(StkPlanner *planner, int t)
{
    const StkUnitModel *unit = planner->unit;
    const StkOffer *offer = &planner->offers[t];
    double pmin = unit->data->pmin[t];
    double pmax = unit->data->pmax[t];
    double margin = offer->power - unit->least_rate;
    double bonus = MAX(offer->first_bonus, offer->last_bonus);
    double gain =
        MAX(margin * pmin, margin * pmax) + MAX(offer->reach, 0) * pmax + MAX(bonus, offer->bonus);
    for (int d = 0; d < 2; d++) {
        for (const StkHeldProduct *held = unit->held[d]; held < unit->held[d] + unit->n_held[d];
             held++) {
            double price = stk_planner_award_offers(planner, t)[held->product].price;
            gain += MAX(price, 0) * MIN(held->cap, pmax - pmin);
        }
    }
    return gain;
}

gboolean stk_no_run_pays(StkPlanner *planner)
{
    const StkUnitModel *unit = planner->unit;
    if (isnan(unit->least_rate) || planner->switch_price < 0 || planner->costs != unit->costs)
        return FALSE;
    double best_run = -INFINITY;
    for (int t = 0; t < planner->problem->n_periods; t++) {
        double start = unit->least_start_cost + planner->offers[t].start_price;
        best_run = MAX(best_run, -start) + most_gain(planner, t);
        if (!(best_run <= 0) || planner->offers[t].fuel_price < 0)
            return FALSE;
    }
    return TRUE;
}

void stk_add_charges(StkPlanner *planner)
{
    const StkProblem *problem = planner->problem;
    const StkUnitModel *unit = planner->unit;
    const StkGenerator *data = unit->data;
    if (!unit->has_charges || planner->costs == planner->charged_costs)
        return;
    planner->costs =
        memcpy(planner->charged_costs, unit->costs, sizeof(StkFunction *) * problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        StkOffer *offer = &planner->offers[t];
        offer->start_price +=
            (data->start_fuel_cost[t] + offer->fuel_price * data->start_fuel) / problem->step;
        if (offer->fuel_price != 0) {
            stk_function_clip(&planner->charge, &unit->burn, -INFINITY, INFINITY, 0);
            stk_function_scale(&planner->charge, offer->fuel_price, (StkPiece){0});
            add_charge(planner, t);
        }
        if (!data->holds_reserve && offer->reach > 0) {
            stk_describe_reach_income(&planner->charge, offer, data->pmin[t], data->pmax[t]);
            add_charge(planner, t);
            offer->reach = 0;
        }
        if (problem->n_products > 0)
            offer_products(planner, t);
    }
}

static void write_awards(StkPlanner *planner, Holding holding, double *awards)
{
    const StkHeldProduct *held = planner->unit->held[holding.direction];
    for (int k = award(planner, holding); k-- > 0;)
        awards[held[planner->tranches[k].rank].product * planner->problem->n_periods +
               holding.period] += planner->tranches[k].size;
}

void stk_plan_reserves(StkPlanner *planner, StkPlan plan)
{
    const StkProblem *problem = planner->problem;
    const StkGenerator *data = planner->unit->data;
    if (!data->holds_reserve)
        memcpy(plan.reach, plan.power, sizeof(double) * problem->n_periods);
    memset(plan.awards, 0, sizeof(double) * problem->n_products * problem->n_periods);
    for (int t = 0; problem->n_products > 0 && t < problem->n_periods; t++) {
        double up = data->pmax[t] - plan.power[t];
        double down = plan.power[t] - data->pmin[t];
        if (plan.on[t]) {
            write_awards(planner, (Holding){t, STK_DIRECTION_UP, TRUE, up, TRUE}, plan.awards);
            write_awards(planner, (Holding){t, STK_DIRECTION_DOWN, TRUE, down, TRUE}, plan.awards);
        } else if (isfinite(data->start_minutes)) {
            write_awards(planner, standing_by(planner, t, TRUE), plan.awards);
        }
    }
}
