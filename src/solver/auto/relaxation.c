#include "solver/auto/relaxation.h"

#include <math.h>
#include <string.h>

#define TASKS_PER_THREAD 6
/* Below this many unit-periods, waking a thread costs more than it saves. */
#define LEAST_PARALLEL_WORK 6000

StkRelaxation *stk_relaxation_new(const StkMarket *market, StkWorkers *workers, int n_threads)
{
    const StkProblem *problem = market->problem;
    StkRelaxation *relaxation = g_new0(StkRelaxation, 1);
    relaxation->market = market;
    relaxation->leaders = g_new(int, problem->n_units + 1);
    gint64 work = 0;
    for (int i = 0; i < problem->n_units; i++) {
        if (market->units[i].twin == i) {
            relaxation->leaders[relaxation->n_leaders++] = i;
            work += (gint64)problem->n_periods * (market->units[i].ramped ? 6 : 1);
        }
    }
    relaxation->workers = n_threads > 1 && work >= LEAST_PARALLEL_WORK ? workers : NULL;
    relaxation->n_planners = relaxation->workers ? n_threads : 1;
    relaxation->planners = g_new(StkPlanner *, relaxation->n_planners);
    for (int k = 0; k < relaxation->n_planners; k++)
        relaxation->planners[k] = stk_planner_new(problem);
    relaxation->cuts = stk_cuts_new(market);
    relaxation->plans = stk_schedule_new(problem->n_units, 0, problem->n_periods);
    relaxation->values = g_new0(double, problem->n_units + 1);
    relaxation->bus_price = g_new0(double, (gsize)problem->n_buses * problem->n_periods);
    relaxation->slack = g_new0(StkSlack, problem->n_periods);
    relaxation->amounts = g_new0(double, market->at.count);
    return relaxation;
}

void stk_relaxation_free(StkRelaxation *relaxation)
{
    for (int k = 0; k < relaxation->n_planners; k++)
        stk_planner_free(relaxation->planners[k]);
    g_free(relaxation->planners);
    g_free(relaxation->leaders);
    stk_cuts_free(relaxation->cuts);
    stk_schedule_free(relaxation->plans);
    g_free(relaxation->values);
    g_free(relaxation->bus_price);
    g_free(relaxation->slack);
    g_free(relaxation->amounts);
    g_free(relaxation);
}

void stk_relaxation_make_offers(const StkRelaxation *relaxation, int i, StkOffer *offers)
{
    const StkMarket *market = relaxation->market;
    const StkUnitModel *unit = &market->units[i];
    gsize n_periods = market->problem->n_periods;
    const double *prices = relaxation->prices;
    const double *bus_price = relaxation->bus_price + unit->data->bus * n_periods;
    const double *reach_price = prices + market->at.reach;
    double energy_price = prices[market->at.energy + i];
    for (gsize t = 0; t < n_periods; t++)
        offers[t] = (StkOffer){.power = bus_price[t] - energy_price, .reach = reach_price[t]};
    if (market->n_crews > 0 && unit->data->plant >= 0)
        for (gsize t = 0; t < n_periods; t++)
            offers[t].start_price = prices[market->at.crews + unit->data->plant * n_periods + t];
    stk_cuts_add_bonuses(relaxation->cuts, i, offers);
}

static void plan_leader(StkRelaxation *relaxation, StkPlanner *planner, int i)
{
    const StkMarket *market = relaxation->market;
    stk_relaxation_make_offers(relaxation, i, stk_planner_offers(planner));
    relaxation->values[i] =
        stk_plan_unit(planner, &market->units[i], relaxation->prices[market->at.switches + i],
                      relaxation->effort, stk_plan_in(relaxation->plans, i));
}

static int count_tasks(const StkRelaxation *relaxation)
{
    return relaxation->workers ? TASKS_PER_THREAD * relaxation->n_planners : 1;
}

static void plan_share(int task, int worker, gpointer data)
{
    StkRelaxation *relaxation = data;
    int n_tasks = count_tasks(relaxation);
    int end = relaxation->n_leaders * (task + 1) / n_tasks;
    for (int k = relaxation->n_leaders * task / n_tasks; k < end; k++)
        plan_leader(relaxation, relaxation->planners[worker], relaxation->leaders[k]);
}

static void inject(StkRelaxation *relaxation, int bus, const double *power, double count)
{
    const StkMarket *market = relaxation->market;
    const StkProblem *problem = market->problem;
    for (int t = 0; t < problem->n_periods; t++)
        relaxation->amounts[market->at.power + t] += count * power[t];
    for (int l = 0; l < problem->n_lines; l++) {
        double *flow = relaxation->amounts + market->at.lines + (gsize)l * problem->n_periods;
        double share = count * problem->lines[l].factor[bus];
        for (int t = 0; t < problem->n_periods; t++)
            flow[t] += share * power[t];
    }
}

/* Adds a leader and its twins to the amounts, and returns their part of the value. */
static double tally_leader(StkRelaxation *relaxation, int i)
{
    const StkMarket *market = relaxation->market;
    const StkUnitModel *unit = &market->units[i];
    int n_periods = market->problem->n_periods;
    double *amounts = relaxation->amounts;
    StkPlan plan = stk_plan_in(relaxation->plans, i);
    double value = relaxation->values[i];
    inject(relaxation, unit->data->bus, plan.power, unit->n_twins);
    for (int t = 0; t < n_periods; t++)
        amounts[market->at.reach + t] += unit->n_twins * plan.reach[t];
    if (market->n_crews > 0 && unit->data->plant >= 0)
        for (int t = 0; t < n_periods; t++)
            amounts[market->at.crews + unit->data->plant * n_periods + t] +=
                unit->n_twins * stk_starts_at(unit, plan.on, t);
    if (isfinite(unit->data->max_energy)) {
        double limit = unit->data->max_energy / market->problem->step;
        amounts[market->at.energy + i] = -limit;
        for (int t = 0; t < n_periods; t++)
            amounts[market->at.energy + i] += plan.power[t];
        value -= relaxation->prices[market->at.energy + i] * limit;
    }
    if (isfinite(unit->data->max_switches)) {
        amounts[market->at.switches + i] =
            stk_count_switches(unit, plan.on, n_periods) - unit->data->max_switches;
        value -= relaxation->prices[market->at.switches + i] * unit->data->max_switches;
    }
    stk_cuts_tally(relaxation->cuts, i, plan.on);
    return unit->n_twins * value;
}

static double tally_placed_renewables(StkRelaxation *relaxation)
{
    const StkMarket *market = relaxation->market;
    const StkProblem *problem = market->problem;
    g_autofree double *taken = g_new0(double, problem->n_periods);
    double value = 0;
    for (int w = 0; w < problem->n_renewables; w++) {
        const StkSource *source = &problem->renewables[w];
        for (int t = 0; t < problem->n_periods; t++) {
            double price = relaxation->bus_price[source->bus * problem->n_periods + t] +
                           relaxation->prices[market->at.reach + t];
            taken[t] = price > 0 ? source->high[t] : source->low[t];
            relaxation->amounts[market->at.reach + t] += taken[t];
            value -= price * taken[t];
        }
        inject(relaxation, source->bus, taken, 1);
    }
    return value;
}

static double least_of_range(double price, double low, double high)
{
    return price * (price > 0 ? low : high);
}

static double tally_system(StkRelaxation *relaxation)
{
    const StkMarket *market = relaxation->market;
    const StkProblem *problem = market->problem;
    const double *prices = relaxation->prices;
    double value = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        const StkSlack *slack = &relaxation->slack[t];
        double reach_price = prices[market->at.reach + t];
        double price = prices[market->at.power + t] + reach_price;
        value += least_of_range(-price, slack->renewable_low, slack->renewable_high) +
                 least_of_range(price - slack->sales_price, slack->sales_low, slack->sales_high) +
                 least_of_range(reach_price - slack->reserve_price, slack->reserve_low,
                                slack->reserve_high);
    }
    for (int k = 0; k < problem->n_lines * problem->n_periods; k++)
        if (prices[market->at.lines + k] != 0)
            value -=
                fabs(prices[market->at.lines + k]) * problem->lines[k / problem->n_periods].limit;
    for (int k = market->at.crews; k < market->at.energy; k++) {
        relaxation->amounts[k] -= problem->max_starts_per_plant;
        value -= prices[k] * problem->max_starts_per_plant;
    }
    return value;
}

double stk_relaxation_evaluate(StkRelaxation *relaxation, const double *prices,
                               StkPlanEffort effort)
{
    const StkMarket *market = relaxation->market;
    const StkProblem *problem = market->problem;
    relaxation->prices = prices;
    relaxation->effort = effort;
    for (int b = 0; b < problem->n_buses; b++)
        for (int t = 0; t < problem->n_periods; t++)
            relaxation->bus_price[b * problem->n_periods + t] =
                prices[market->at.power + t] + stk_market_line_income(market, prices, b, t);
    if (relaxation->workers)
        stk_workers_run(relaxation->workers, count_tasks(relaxation), plan_share, relaxation);
    else
        plan_share(0, 0, relaxation);

    memset(relaxation->amounts, 0, sizeof(double) * market->at.count);
    const GArray *cuts = relaxation->cuts->list;
    stk_cuts_discount_sales(market, (const StkCut *)(gconstpointer)cuts->data, (int)cuts->len,
                            relaxation->slack);
    double value = stk_cuts_begin_tally(relaxation->cuts);
    for (int k = 0; k < relaxation->n_leaders; k++)
        value += tally_leader(relaxation, relaxation->leaders[k]);
    if (problem->n_lines > 0)
        value += tally_placed_renewables(relaxation);
    return (value + tally_system(relaxation)) * problem->step;
}
