#include "solver/unit-rules.h"
#include "studies/risk/scenario-private.h"

#include <string.h>

/* As multiples of the price of unserved energy. None of these is part of a draw's cost. */
#define SURPLUS_PRICE 2
#define OVERLOAD_PRICE 10
#define SHORTFALL_PRICE 0.1

gpointer stk_scenario_keep(StkScenario *scenario, gconstpointer items, gsize size)
{
    gpointer memory = items && size > 0 ? g_memdup2(items, size) : g_malloc0(size + 1);

    g_ptr_array_add(scenario->problem.memory, memory);
    return memory;
}

/* A copy with room for more at its end. */
static gpointer extend(StkScenario *scenario, gconstpointer items, gsize size, int count, int more)
{
    gpointer memory = stk_scenario_keep(scenario, NULL, size * (count + more));

    return count > 0 ? memcpy(memory, items, size * count) : memory;
}

double stk_dearest_energy(const StkProblem *problem)
{
    double dearest = 0;

    for (int t = 0; t < problem->n_periods; t++) {
        for (int i = 0; i < problem->n_units; i++) {
            const StkGenerator *unit = &problem->units[i];
            if (unit->pmax[t] > 0 && (t == 0 || unit->cost[t] != unit->cost[t - 1]))
                dearest =
                    fmax(dearest, stk_curve_cost(unit->cost[t], unit->pmax[t]) / unit->pmax[t]);
        }
        for (int i = 0; i < problem->n_trades; i++)
            if (problem->trades[i].max_import[t] > 0)
                dearest = fmax(dearest, problem->trades[i].import_price[t]);
    }
    return dearest;
}

static void change_demand(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;
    gsize n_periods = problem->n_periods, cells = problem->n_buses * n_periods;
    const double *factor = scenario->events->demand;

    problem->demand = stk_scenario_copy(scenario, problem->demand, n_periods);
    problem->bus_demand = stk_scenario_copy(scenario, problem->bus_demand, cells);
    for (gsize t = 0; t < n_periods; t++)
        problem->demand[t] *= isinf(problem->demand[t]) ? 1 : factor[t];
    for (gsize cell = 0; cell < cells; cell++)
        problem->bus_demand[cell] *= factor[cell % n_periods];
    if (!problem->must_serve)
        return;
    problem->features |= STK_FEATURE_UNSERVED;
    problem->unserved_price = scenario->stakes->unserved_price;
    problem->most_unserved = stk_scenario_new0(scenario, double, cells);
    for (gsize cell = 0; cell < cells; cell++)
        problem->most_unserved[cell] = fmax(0, problem->bus_demand[cell]);
}

static void change_renewables(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;
    gsize n_periods = problem->n_periods;

    problem->renewables = stk_scenario_copy(scenario, problem->renewables, problem->n_renewables);
    for (int i = 0; i < problem->n_renewables; i++) {
        StkSource *source = &problem->renewables[i];
        source->high = scenario->events->renewable + i * n_periods;
        source->low = stk_scenario_copy(scenario, source->low, n_periods);
        for (gsize t = 0; t < n_periods; t++)
            source->low[t] = fmin(source->low[t], source->high[t]);
    }
}

/* Reserve is there to be used. That of a run with no load to serve is only for sale, and stays. */
static void release_reserve(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;

    if (!problem->must_serve)
        return;
    problem->reserve = problem->reserve_income =
        stk_scenario_new0(scenario, double, problem->n_periods);
    problem->n_products = 0;
    problem->sells_reserve = problem->ramp_limits_reserve = FALSE;
    problem->call_probability = 0;
    problem->reserve_shortfall_price = INFINITY;
    problem->features &=
        ~(STK_FEATURE_PRODUCTS | STK_FEATURE_RESERVE_SALES | STK_FEATURE_RESERVE_SHORTFALL);
}

/* A new commitment holds the reserve where it can, but never at the cost of load. */
static void soften_reserve(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;
    double price = SHORTFALL_PRICE * scenario->stakes->unserved_price;

    if (!problem->must_serve)
        return;
    problem->features |= STK_FEATURE_RESERVE_SHORTFALL;
    problem->reserve_shortfall_price = fmin(problem->reserve_shortfall_price, price);
    problem->products = stk_scenario_copy(scenario, problem->products, problem->n_products);
    for (int p = 0; p < problem->n_products; p++)
        problem->products[p].shortfall_price = fmin(problem->products[p].shortfall_price, price);
}

/* The margin for losing a line is a reserve like the others. */
static void release_security(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;

    if (!(problem->features & STK_FEATURE_SECURITY) || !problem->must_serve)
        return;
    problem->features &= ~STK_FEATURE_SECURITY;
    problem->topologies = stk_scenario_copy(scenario, problem->topologies, problem->n_topologies);
    for (int k = 0; k < problem->n_topologies; k++) {
        problem->topologies[k].is_studied = stk_scenario_new0(scenario, guint8, problem->n_lines);
        problem->topologies[k].n_studied = 0;
    }
}

/* The most that a bus may have to give: that of its assets, and its negative demand. */
static double *find_most_surplus(StkScenario *scenario)
{
    const StkProblem *problem = &scenario->problem;
    gsize n_periods = problem->n_periods;
    double *most = stk_scenario_new0(scenario, double, problem->n_buses *n_periods);

    for (gsize cell = 0; cell < problem->n_buses * n_periods; cell++)
        most[cell] = fmax(0, -problem->bus_demand[cell]);
    for (const StkAsset *asset = problem->assets; asset < problem->assets + problem->n_assets;
         asset++) {
        const double *planned = stk_schedule_power(scenario->stakes->run->result->schedule, asset);
        for (gsize t = 0; t < n_periods; t++)
            most[asset->bus * n_periods + t] += asset->kind == STK_ASSET_UNIT
                                                    ? problem->units[asset->index].pmax[t]
                                                    : fmax(0, planned[t]);
    }
    return most;
}

/* Each bus gets an export that must be paid for dearly. Trades are the last of the assets, so no
 * other changes its number. */
static void allow_surplus(StkScenario *scenario)
{
    StkProblem *problem = &scenario->problem;
    gsize n_periods = problem->n_periods;
    int more = problem->n_buses;
    double *most = find_most_surplus(scenario);
    double *none = stk_scenario_new0(scenario, double, n_periods);
    double *price = stk_scenario_new0(scenario, double, n_periods);

    for (gsize t = 0; t < n_periods; t++)
        price[t] = -SURPLUS_PRICE * scenario->stakes->unserved_price;
    problem->features |= STK_FEATURE_TRADES;
    problem->products = stk_scenario_copy(scenario, problem->products, problem->n_products);
    for (StkProduct *product = problem->products; product < problem->products + problem->n_products;
         product++)
        product->may_hold = extend(scenario, product->may_hold, 1, problem->n_assets, more);
    problem->trades =
        extend(scenario, problem->trades, sizeof(StkExchange), problem->n_trades, more);
    problem->assets = extend(scenario, problem->assets, sizeof(StkAsset), problem->n_assets, more);
    for (int bus = 0; bus < more; bus++) {
        problem->assets[problem->n_assets++] =
            (StkAsset){STK_ASSET_TRADE, problem->n_trades, "surplus", bus, .area = -1};
        problem->trades[problem->n_trades++] =
            (StkExchange){"surplus", none, most + bus * n_periods, price, price, bus};
    }
}

static StkScenario *begin(const StkStakes *stakes, const StkEvents *events)
{
    StkScenario *scenario = g_new(StkScenario, 1);

    *scenario = (StkScenario){*stakes->run->problem, stakes->run->problem, stakes, events};
    scenario->problem.memory = g_ptr_array_new_with_free_func(g_free);
    change_demand(scenario);
    change_renewables(scenario);
    return scenario;
}

static StkScenario *finish(StkScenario *scenario, gboolean is_open, StkEase ease)
{
    StkProblem *problem = &scenario->problem;

    stk_scenario_change_limits(scenario, is_open, ease);
    stk_scenario_change_stores(scenario, ease);
    if (ease >= STK_EASE_SURPLUS)
        allow_surplus(scenario);
    if (ease >= STK_EASE_LIMITS && problem->n_lines > 0 && isinf(problem->overload_price)) {
        problem->features |= STK_FEATURE_OVERLOADS;
        problem->overload_price = OVERLOAD_PRICE * scenario->stakes->unserved_price;
    }
    return scenario;
}

StkScenario *stk_scenario_new(const StkStakes *stakes, const StkEvents *events, const guint8 *on,
                              StkEase ease)
{
    StkScenario *scenario = begin(stakes, events);

    release_reserve(scenario);
    release_security(scenario);
    stk_scenario_hold_units(scenario, on, ease);
    return finish(scenario, FALSE, ease);
}

StkScenario *stk_scenario_new_open(const StkStakes *stakes, const StkEvents *events, StkEase ease)
{
    StkScenario *scenario = begin(stakes, events);

    soften_reserve(scenario);
    stk_scenario_free_units(scenario);
    return finish(scenario, TRUE, ease);
}

void stk_scenario_free(StkScenario *scenario)
{
    g_ptr_array_unref(scenario->problem.memory);
    g_free(scenario);
}
