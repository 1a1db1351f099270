/* What the programmes see of fuel prices, reserve products and a unit that holds no reserve: each
 * is a convex function of output, which is added to the period's cost. */
#include "solver/auto/units/plan-private.h"

#include "solver/award-rules.h"

#include <string.h>

/* A price that fades is offered in this many tranches, each at its mean price. */
#define TRANCHES 3

struct StkTranche {
    int product;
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

/* By falling price, and the quicker product first. */
static void insert_tranche(StkPlanner *planner, int count, StkTranche tranche)
{
    const StkProduct *products = planner->problem->products;
    StkTranche *place = planner->tranches + count;
    for (; place > planner->tranches; place--) {
        gboolean goes_first =
            place[-1].price == tranche.price
                ? products[tranche.product].minutes < products[place[-1].product].minutes
                : tranche.price > place[-1].price;
        if (!goes_first)
            break;
        *place = place[-1];
    }
    *place = tranche;
}

static int list_tranches(StkPlanner *planner, Holding holding)
{
    const StkProblem *problem = planner->problem;
    const StkAwardOffer *offers = stk_planner_award_offers(planner, holding.period);
    int count = 0;
    for (int p = 0; p < problem->n_products; p++) {
        const StkProduct *product = &problem->products[p];
        StkAwardOffer offer = offers[p];
        if (product->direction != holding.direction ||
            (!holding.is_on && !product->may_hold_off[planner->unit->index]))
            continue;
        double size = holding.is_on ? MIN(holding.room, planner->deliverable[p]) : holding.room;
        if (holding.with_spare && offer.takes_spare)
            insert_tranche(planner, count++, (StkTranche){p, 0, size});
        if (offer.price <= 0 || offer.most <= 0)
            continue;
        int parts = offer.fade > 0 ? TRANCHES : 1;
        size = (offer.fade > 0 ? MIN(size, offer.price / offer.fade) : size) / parts;
        for (int k = 0; k < parts; k++) {
            double price = offer.price - offer.fade * size * (k + 0.5);
            insert_tranche(planner, count++, (StkTranche){p, MIN(price, offer.most), size});
        }
    }
    return count;
}

/* Cuts each tranche to what is awarded of it, and returns their number. The limits on delivery are
 * nested, so taking the best price first is exact for every smaller room too. */
static int award(StkPlanner *planner, Holding holding)
{
    const StkProduct *products = planner->problem->products;
    int count = holding.room > 0 ? list_tranches(planner, holding) : 0;
    for (StkTranche *tranche = planner->tranches; tranche < planner->tranches + count; tranche++) {
        tranche->size = MIN(tranche->size, holding.room);
        for (int p = 0; holding.is_on && p < planner->problem->n_products; p++) {
            if (!stk_award_counts_against(planner->problem, tranche->product, p))
                continue;
            double left = planner->deliverable[p];
            for (const StkTranche *taken = planner->tranches; taken < tranche; taken++)
                left -= products[taken->product].minutes <= products[p].minutes ? taken->size : 0;
            tranche->size = CLAMP(left, 0, tranche->size);
        }
        holding.room -= tranche->size;
    }
    return count;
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
    const StkProblem *problem = planner->problem;
    const StkGenerator *data = unit->data;
    planner->unit = unit;
    planner->standby_income = 0;
    planner->costs = unit->costs;
    if (!unit->has_charges)
        return;
    planner->costs =
        memcpy(planner->charged_costs, unit->costs, sizeof(StkFunction *) * problem->n_periods);
    for (int p = 0; p < problem->n_products; p++)
        planner->deliverable[p] = stk_award_cap(problem, unit->index, p);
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
    for (int k = award(planner, holding); k-- > 0;)
        awards[planner->tranches[k].product * planner->problem->n_periods + holding.period] +=
            planner->tranches[k].size;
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
