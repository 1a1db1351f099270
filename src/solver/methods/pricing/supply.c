#include "solver/methods/pricing/supply.h"

#include <math.h>

/* (3 − √5) / 2: each step of a golden-section search then needs one new point. */
#define GOLDEN_SHARE 0.3819660112501051
#define SALE_TOLERANCE_MW 1e-7

StkKnot stk_supply_at(const StkSupplyCurve *supply, double mw)
{
    const StkKnot *knot = &supply->knots[supply->n_knots - 1];
    double price = knot->price;
    if (mw < knot->mw) {
        while (knot > supply->knots && knot->mw > mw)
            knot--;
        if (mw <= knot->mw)
            return *knot;
        price =
            knot->price + (knot[1].price - knot->price) * (mw - knot->mw) / (knot[1].mw - knot->mw);
    }
    return (StkKnot){mw, price, knot->cost + (mw - knot->mw) * (knot->price + price) / 2};
}

/* INFINITY if all that there is costs less. */
static double output_at_price(const StkSupplyCurve *supply, double price)
{
    const StkKnot *knot = supply->knots;
    if (price <= knot->price)
        return knot->mw;
    for (; knot < &supply->knots[supply->n_knots - 1]; knot++) {
        if (knot[1].price >= price)
            return knot->mw +
                   (knot[1].mw - knot->mw) * (price - knot->price) / (knot[1].price - knot->price);
    }
    return INFINITY;
}

static gboolean is_worth_taking(const StkPowerOffer *offer, const StkRules *rules, int t)
{
    return rules->problem->must_serve || offer->cost < rules->problem->price[t];
}

double stk_sale_income(StkSale sale, const StkRules *rules, int t)
{
    const StkProblem *problem = rules->problem;
    double sold = sale.power + rules->system->supply[t].least;
    double cost = 0;
    for (const StkPowerOffer *offer = rules->offers + rules->offers_from[t];
         offer < rules->offers + rules->offers_from[t + 1]; offer++) {
        double taken = is_worth_taking(offer, rules, t)
                           ? CLAMP(problem->demand[t] - sold, 0, offer->width)
                           : 0;
        sold += taken;
        cost += offer->cost * (offer->low + taken);
    }
    if (!problem->for_profit)
        return -cost;
    sold = problem->must_serve ? problem->demand[t] : MIN(sold, problem->demand[t]);
    return problem->price[t] * sold + problem->reserve_income[t] * sale.reserve - cost;
}

/* Output follows the price until it would push out an offer, and from there that offer's cost. */
static double best_power(const StkSupplyCurve *supply, const StkRules *rules, int t)
{
    double room = rules->most[t];
    for (const StkPowerOffer *offer = rules->offers + rules->offers_from[t];
         offer < rules->offers + rules->offers_from[t + 1] && is_worth_taking(offer, rules, t);
         offer++) {
        double power = output_at_price(supply, offer->cost);
        if (isfinite(room) && power >= room - offer->width)
            return MIN(power, room);
        room -= offer->width;
    }
    if (rules->problem->must_serve)
        return rules->least[t];
    return MIN(room, output_at_price(supply, rules->problem->price[t]));
}

/* A period in which reserve is sold. Called reserve is produced along the same merit order, so the
 * loss depends on the two totals alone. */
typedef struct {
    const StkSupplyCurve *supply;
    const StkRules *rules;
    int t;
    double worth_calling; /* the output up to which reserve earns more than its expected cost */
} ReservePeriod;

static StkSale sale_with_reserve(const ReservePeriod *period, double power)
{
    const StkProblem *problem = period->rules->problem;
    double most = MAX(0, MIN(problem->reserve[period->t], period->supply->top - power));
    return (StkSale){power,
                     problem->must_serve ? most : CLAMP(period->worth_calling - power, 0, most)};
}

static double expected_loss(const ReservePeriod *period, double power)
{
    double called = period->rules->problem->call_probability;
    StkSale sale = sale_with_reserve(period, power);
    return (1 - called) * stk_supply_at(period->supply, power).cost +
           called * stk_supply_at(period->supply, power + sale.reserve).cost -
           stk_sale_income(sale, period->rules, period->t);
}

/* A golden-section search: the loss is convex in the output. */
static StkSale best_sale_with_reserve(const StkSupplyCurve *supply, const StkRules *rules, int t,
                                      double low, double high)
{
    double income = rules->problem->reserve_income[t];
    double called = rules->problem->call_probability;
    double break_even = called > 0 ? income / called : copysign(INFINITY, income);
    ReservePeriod period = {supply, rules, t, output_at_price(supply, break_even)};

    double best = low + GOLDEN_SHARE * (high - low);
    double best_loss = expected_loss(&period, best);
    while (high - low > SALE_TOLERANCE_MW * MAX(1, high / 1000)) {
        gboolean above = high - best > best - low;
        double trial = best + GOLDEN_SHARE * ((above ? high : low) - best);
        double loss = expected_loss(&period, trial);
        if (loss < best_loss) {
            *(above ? &low : &high) = best;
            best = trial;
            best_loss = loss;
        } else {
            *(above ? &high : &low) = trial;
        }
    }
    return sale_with_reserve(&period, best);
}

StkSale stk_supply_best_sale(const StkSupplyCurve *supply, const StkRules *rules, int t)
{
    double floor_mw = supply->knots[0].mw;
    double low = CLAMP(rules->least[t], floor_mw, supply->high);
    double high = MIN(MIN(rules->most[t], supply->high), supply->top - rules->reserve[t]);
    high = MAX(low, high);
    if (rules->problem->sells_reserve)
        return best_sale_with_reserve(supply, rules, t, low, high);
    double power = best_power(supply, rules, t);
    return (StkSale){CLAMP(power, low, high), 0};
}
