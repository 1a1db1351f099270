#include "solver/auto/market.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int unit;
    double cost; /* per MWh at full load */
} Merit;

static int compare_merit(const void *a, const void *b)
{
    const Merit *x = a;
    const Merit *y = b;
    return x->cost != y->cost ? (x->cost > y->cost) - (x->cost < y->cost) : x->unit - y->unit;
}

static Merit *merit_order(const StkMarket *market)
{
    int n_units = market->problem->n_units;
    Merit *order = g_new0(Merit, n_units + 1);
    for (int i = 0; i < n_units; i++) {
        const StkFunction *cost = &market->units[i].cost;
        double high = stk_function_high(cost);
        order[i] = (Merit){i, stk_function_at(cost, high) / MAX(high, 1e-3)};
    }
    qsort(order, n_units, sizeof *order, compare_merit);
    return order;
}

static double merit_price(const StkMarket *market, const Merit *order, int t)
{
    const StkProblem *problem = market->problem;
    double need = market->slack[t].sales_high;
    for (int w = 0; w < problem->n_renewables; w++)
        need -= problem->renewables[w].high[t];
    double price = 0;
    for (int k = 0; k < problem->n_units && need > 0; k++) {
        const StkGenerator *unit = &problem->units[order[k].unit];
        if (unit->forced[t] != STK_FORCED_OFF) {
            need -= unit->pmax[t];
            price = order[k].cost;
        }
    }
    return problem->must_serve ? price : MIN(price, problem->price[t]);
}

double *stk_market_first_prices(const StkMarket *market)
{
    double *prices = g_new0(double, market->at.count);
    g_autofree Merit *order = merit_order(market);
    for (int t = 0; t < market->problem->n_periods; t++)
        prices[market->at.power + t] = merit_price(market, order, t);
    return prices;
}

static StkSlack slack_in_period(const StkProblem *problem, int t)
{
    StkSlack slack = {.sales_price = problem->for_profit ? problem->price[t] : 0,
                      .reserve_price = problem->reserve_income[t]};
    double capacity = 0;
    for (int i = 0; i < problem->n_units; i++)
        capacity += problem->units[i].pmax[t];
    for (int w = 0; w < problem->n_renewables; w++) {
        capacity += problem->renewables[w].high[t];
        if (problem->n_lines == 0) {
            slack.renewable_low += problem->renewables[w].low[t];
            slack.renewable_high += problem->renewables[w].high[t];
        }
    }
    if (problem->must_serve) {
        slack.sales_low = slack.sales_high = problem->demand[t];
        slack.reserve_low = slack.reserve_high = problem->reserve[t];
    } else {
        /* Wider than can happen, so that the price leaves the market's only at a real cap. */
        slack.sales_low = -capacity;
        slack.sales_high = MIN(problem->demand[t], 2 * capacity);
        slack.reserve_high = problem->sells_reserve ? problem->reserve[t] : 0;
    }
    return slack;
}

static void find_scales(StkMarket *market)
{
    const StkProblem *problem = market->problem;
    g_autofree Merit *order = merit_order(market);
    double capacity = 1e-3;
    double squares = 1e-3;
    for (int i = 0; i < problem->n_units; i++) {
        double size = stk_function_high(&market->units[i].cost);
        capacity += size;
        squares += size * size;
        market->has_ramps |= market->units[i].ramped;
    }
    market->typical_size = squares / capacity;

    /* Where free power sets most prices, the cost a third of the way up the fleet gives the scale.
     */
    double passed = 0;
    double floor_price = 1e-6;
    for (int k = 0; k < problem->n_units && (passed < capacity / 3 || floor_price <= 1e-6); k++) {
        passed += stk_function_high(&market->units[order[k].unit].cost);
        floor_price = MAX(floor_price, fabs(order[k].cost));
    }
    for (int t = 0; t < problem->n_periods; t++)
        market->typical_price +=
            fmax(fabs(merit_price(market, order, t)), floor_price) / problem->n_periods;
}

static double most_loss(const StkMarket *market)
{
    const StkProblem *problem = market->problem;
    double hourly = 1;
    for (const StkUnitModel *unit = market->units; unit < market->units + problem->n_units;
         unit++) {
        const StkFunction *cost = &unit->cost;
        hourly +=
            fabs(stk_function_at(cost, cost->low)) +
            fabs(stk_function_at(cost, stk_function_high(cost))) + fabs(unit->stop_cost) +
            fabs(unit->start_cost[unit->cold_lag]) + unit->start_cost_spread +
            (unit->begins_on ? 0 : fabs(stk_start_cost(unit->data, INFINITY)) / problem->step);
    }
    double total = 0;
    for (const StkSlack *slack = market->slack; slack < market->slack + problem->n_periods; slack++)
        total += hourly + fabs(slack->sales_price) * slack->sales_high +
                 fabs(slack->reserve_price) * slack->reserve_high;
    return 2 * total * problem->step;
}

StkMarket *stk_market_new(const StkProblem *problem)
{
    int n_periods = problem->n_periods;
    StkMarket *market = g_new0(StkMarket, 1);
    market->problem = problem;
    market->units = stk_unit_models_new(problem);
    market->slack = g_new(StkSlack, n_periods);
    for (int t = 0; t < n_periods; t++)
        market->slack[t] = slack_in_period(problem, t);
    market->n_crews = isfinite(problem->max_starts_per_plant) ? problem->n_plants : 0;
    StkPriceLayout *at = &market->at;
    at->reach = at->power + n_periods;
    at->lines = at->reach + n_periods;
    at->crews = at->lines + problem->n_lines * n_periods;
    at->energy = at->crews + market->n_crews * n_periods;
    at->switches = at->energy + problem->n_units;
    at->count = at->switches + problem->n_units;
    market->most_loss = most_loss(market);
    find_scales(market);
    return market;
}

void stk_market_free(StkMarket *market)
{
    stk_unit_models_free(market->units, market->problem->n_units);
    g_free(market->slack);
    g_free(market);
}

typedef struct {
    const StkSlack *slack;
    double power_price, reach_price; /* what they would be with no net demand and no reserve */
    double power_step, reach_step;
} Response;

static StkClearing respond(const Response *response, double net_demand)
{
    const StkSlack *slack = response->slack;
    double unreserved = response->reach_price + response->reach_step * net_demand;
    double reserve = slack->reserve_low;
    if (slack->reserve_high > reserve) {
        double wanted = (slack->reserve_price - unreserved) / response->reach_step;
        reserve = slack->reserve_price > 0 ? CLAMP(wanted, reserve, slack->reserve_high) : reserve;
    }
    double reach_price = unreserved + response->reach_step * reserve;
    return (StkClearing){net_demand,
                         reserve,
                         response->power_price + response->power_step * net_demand,
                         MAX(reach_price, 0),
                         net_demand,
                         net_demand,
                         0};
}

static double total_price(StkClearing clearing)
{
    return clearing.power_price + clearing.reach_price;
}

/* The net demand between two at which the total price is `price`. The price is piecewise linear in
 * it, so a few halvings and one interpolation find it. */
static StkClearing clear_at_price(const Response *response, StkClearing low, StkClearing high,
                                  double price)
{
    double least = low.net_demand;
    double most = high.net_demand;
    for (int halving = 0; halving < 24; halving++) {
        if ((low.reach_price > 0) == (high.reach_price > 0) && low.reserve == high.reserve)
            break;
        StkClearing middle = respond(response, (low.net_demand + high.net_demand) / 2);
        *(total_price(middle) < price ? &low : &high) = middle;
    }
    double share = (price - total_price(low)) / (total_price(high) - total_price(low));
    StkClearing clearing =
        respond(response, low.net_demand + share * (high.net_demand - low.net_demand));
    clearing.power_price = price - clearing.reach_price;
    clearing.least = least;
    clearing.most = most;
    clearing.slack_price = price;
    return clearing;
}

StkClearing stk_market_clear(const StkSlack *slack, StkClearing from, double power, double reach,
                             double power_step, double reach_step)
{
    Response response = {slack, from.power_price - power_step * power,
                         from.reach_price - reach_step * reach, power_step, reach_step};
    /* As the price rises, net demand falls in two steps: renewables come in at 0 and sales go. */
    StkPoint steps[] = {{0, slack->renewable_high - slack->renewable_low},
                        {slack->sales_price, slack->sales_high - slack->sales_low}};
    int first = steps[1].x < steps[0].x;
    StkClearing clearing = respond(&response, slack->sales_high - slack->renewable_low);
    for (int k = 0; k < 2; k++) {
        StkPoint step = steps[(first + k) % 2];
        if (step.y <= 0)
            continue;
        if (total_price(clearing) <= step.x)
            break;
        StkClearing beyond = respond(&response, clearing.net_demand - step.y);
        if (total_price(beyond) < step.x)
            return clear_at_price(&response, beyond, clearing, step.x);
        clearing = beyond;
    }
    return clearing;
}

double stk_market_line_income(const StkMarket *market, const double *prices, int bus, int t)
{
    const StkProblem *problem = market->problem;
    double income = 0;
    for (int l = 0; l < problem->n_lines; l++)
        income -=
            prices[market->at.lines + l * problem->n_periods + t] * problem->lines[l].factor[bus];
    return income;
}
