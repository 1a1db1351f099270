#include "solver/methods/units/rules.h"

#include "solver/system/lazy-rows.h"

#include <math.h>

/* The papers set their parameters on ten units over 24 hours. */
#define PAPER_UNIT_HOURS 240.0

/* A unit that begins above its shut-down limit runs until it has ramped down to it. */
static int periods_to_ramp_down(const StkProblem *problem, const StkGenerator *data)
{
    double above = data->initial_power - data->shutdown_limit;
    if (isnan(above) || above <= 0 || data->forced[0] == STK_FORCED_OFF)
        return 0;
    return (int)fmin(ceil(above / data->ramp_down - 1e-9), problem->n_periods);
}

static void describe_unit(const StkRules *rules, const StkGenerator *data, StkUnitRules *unit)
{
    const StkProblem *problem = rules->problem;
    unit->data = data;
    unit->begins_on = data->initial_hours > 0;
    unit->min_up = stk_min_up_periods(problem, data);
    unit->min_down = stk_min_down_periods(problem, data);
    unit->hold = MAX(stk_initial_hold_periods(problem, data), periods_to_ramp_down(problem, data));
    unit->plant = rules->n_plants > 0 ? data->plant : -1;
    unit->low = INFINITY;
    for (int t = 0; t < problem->n_periods; t++) {
        unit->is_forced |= data->forced[t] != STK_FORCED_FREE;
        unit->low = fmin(unit->low, data->pmin[t]);
        unit->high = fmax(unit->high, data->pmax[t]);
    }
    unit->ramps = stk_ramps_can_bind(problem, data) || data->startup_limit < unit->high ||
                  data->shutdown_limit < unit->high;
    unit->average_costs = g_new(double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        unit->average_costs[t] =
            unit->high > 0 ? stk_curve_cost(data->cost[t], unit->high) / unit->high : G_MAXFLOAT;
        unit->average_cost += (unit->average_costs[t] - unit->average_cost) / (t + 1);
    }
    unit->energy_limit = INFINITY;
}

static int compare_merit(gconstpointer a, gconstpointer b, gpointer user_data)
{
    const StkUnitRules *units = user_data;
    const StkUnitRules *first = &units[*(const int *)a];
    const StkUnitRules *second = &units[*(const int *)b];
    if (first->average_cost != second->average_cost)
        return first->average_cost < second->average_cost ? -1 : 1;
    return first->kind - second->kind;
}

static int find_kind(StkRules *rules, int rank)
{
    const StkUnitRules *unit = &rules->units[rules->merit[rank]];
    for (int earlier = rank - 1; earlier >= 0; earlier--) {
        const StkUnitRules *other = &rules->units[rules->merit[earlier]];
        if (other->average_cost != unit->average_cost)
            break;
        if (stk_system_units_alike(rules->system, rules->merit[rank], rules->merit[earlier]))
            return other->kind;
    }
    return rules->n_kinds++;
}

static void rank_units(StkRules *rules)
{
    for (int u = 0; u < rules->n_units; u++)
        rules->merit[u] = u;
    g_qsort_with_data(rules->merit, rules->n_units, sizeof(int), compare_merit, rules->units);
    for (int rank = 0; rank < rules->n_units; rank++) {
        StkUnitRules *unit = &rules->units[rules->merit[rank]];
        unit->kind = find_kind(rules, rank);
        unit->key = stk_hash_mix(1, unit->kind);
    }
    g_qsort_with_data(rules->merit, rules->n_units, sizeof(int), compare_merit, rules->units);
}

static void describe_period(StkRules *rules, int t)
{
    const StkProblem *problem = rules->problem;
    rules->least[t] = problem->demand[t] - rules->system->supply[t].most;
    rules->most[t] = problem->demand[t] - rules->system->supply[t].least;
    gboolean costs_change = FALSE;
    for (int u = 0; t > 0 && u < rules->n_units; u++)
        costs_change |= problem->units[u].cost[t] != problem->units[u].cost[t - 1];
    rules->cost_epoch[t] = t > 0 ? rules->cost_epoch[t - 1] + costs_change : 0;
    if (problem->must_serve)
        rules->reserve[t] = problem->reserve[t];
    else
        rules->least[t] = 0;
}

static int compare_offers(gconstpointer a, gconstpointer b, gpointer user_data)
{
    double first = ((const StkPowerOffer *)a)->cost;
    double second = ((const StkPowerOffer *)b)->cost;
    return (first > second) - (first < second);
}

/* The resources that these methods accept are single variables of power in each period. */
static void list_offers(StkRules *rules)
{
    const StkSystem *system = rules->system;
    rules->offers = g_new0(StkPowerOffer, system->n_variables + 1);
    rules->offers_from = g_new0(int, rules->n_periods + 1);
    for (int t = 0, n = 0; t < rules->n_periods; t++) {
        for (int r = 0; r < system->n_resources; r++) {
            const int *from = &system->variables_from[r * rules->n_periods + t];
            for (const StkVariable *v = system->variables + from[0];
                 v < system->variables + from[1]; v++)
                rules->offers[n++] =
                    (StkPowerOffer){rules->n_units + r, v->lower, v->upper - v->lower, v->cost};
        }
        int count = n - rules->offers_from[t];
        g_qsort_with_data(rules->offers + n - count, count, sizeof *rules->offers, compare_offers,
                          NULL);
        rules->most_offers = MAX(rules->most_offers, count);
        rules->offers_from[t + 1] = n;
    }
}

/* These methods take only lazy rows that are the same in every period, and write them all down.
 * Each has a twin for the other direction. The shares of the loads are read where they are largest.
 */
static void list_lazy_limits(const StkSystem *system, GArray *limits)
{
    g_autoptr(StkLazyRows) rows = stk_lazy_rows_new_unbalanced(system);
    const double *demand = system->problem->demand;
    int t = 0;
    for (int other = 1; other < system->problem->n_periods; other++)
        t = demand[other] > demand[t] ? other : t;
    if (rows)
        stk_lazy_rows_add_period(rows, t);
    for (int k = 0; k + 1 < stk_lazy_count(rows, t); k += 2) {
        const StkLazyRow *row = stk_lazy_row(rows, t, k);
        StkPeriodLimit limit = {g_new0(double, system->n_members), -row[1].high, row->high};
        for (int member = 0; member < system->n_members; member++) {
            double weight = stk_lazy_weight(row, stk_system_bus(system, member));
            limit.weights[member] = fabs(weight) > STK_LEAST_WEIGHT ? weight : 0;
        }
        g_array_append_val(limits, limit);
    }
}

/* Crews are counted apart. A coupling of power is either within periods, or one unit's energy. */
static void list_limits(StkRules *rules)
{
    const StkSystem *system = rules->system;
    GArray *limits = g_array_new(FALSE, FALSE, sizeof(StkPeriodLimit));
    list_lazy_limits(system, limits);
    rules->limited_units = g_new(int, system->n_couplings + 1);
    for (int c = 0; c < system->n_couplings; c++) {
        const StkCoupling *coupling = &system->couplings[c];
        if (coupling->amount != STK_AMOUNT_POWER || coupling->first_row == coupling->end_row)
            continue;
        const StkCouplingRow *row = &system->rows[coupling->first_row];
        if (row->end - row->first == 1) {
            StkPeriodLimit limit = {g_new0(double, system->n_members), row->low, row->high};
            for (int k = coupling->first_share; k < coupling->end_share; k++)
                limit.weights[system->shares[k].member] = system->shares[k].weight;
            g_array_append_val(limits, limit);
            continue;
        }
        StkShare share = system->shares[coupling->first_share];
        StkUnitRules *unit = &rules->units[share.member];
        double most = 0;
        for (int t = 0; t < rules->n_periods; t++)
            most += unit->data->forced[t] == STK_FORCED_OFF ? 0 : unit->data->pmax[t];
        if (most * share.weight > row->high) {
            unit->energy_limit = row->high / share.weight;
            rules->limited_units[rules->n_limited_units++] = share.member;
        }
    }
    rules->n_period_limits = (int)limits->len;
    rules->period_limits = (StkPeriodLimit *)(gpointer)g_array_free(limits, FALSE);
    rules->estimate_is_exact &= rules->n_period_limits + rules->n_limited_units == 0;
}

static double greatest_difference(const StkRules *rules)
{
    const StkProblem *problem = rules->problem;
    double prices = 0;
    for (int t = 0; t < rules->n_periods; t++)
        prices += fabs(problem->price[t]) + fabs(problem->reserve_income[t]);

    double sum = 1;
    for (int u = 0; u < rules->n_units; u++) {
        const StkUnitRules *unit = &rules->units[u];
        const StkGenerator *data = unit->data;
        double running = 0;
        for (int t = 0; t < rules->n_periods; t++)
            running = fmax(running, fabs(stk_curve_cost(data->cost[t], unit->low)) +
                                        fabs(stk_curve_cost(data->cost[t], unit->high)) +
                                        data->start_fuel_cost[t]);
        double per_period =
            running + fabs(stk_start_cost(data, INFINITY)) + fabs(data->shutdown_cost);
        sum += per_period * rules->n_periods + prices * unit->high;
    }
    for (int i = 0; i < rules->offers_from[rules->n_periods]; i++) {
        sum += fabs(rules->offers[i].cost) * rules->offers[i].width;
    }
    return sum;
}

StkRules *stk_rules_new(const StkSystem *system)
{
    const StkProblem *problem = system->problem;
    StkRules *rules = g_new0(StkRules, 1);
    rules->problem = problem;
    rules->system = system;
    rules->n_units = problem->n_units;
    rules->n_periods = problem->n_periods;
    rules->n_plants = isfinite(problem->max_starts_per_plant) ? problem->n_plants : 0;
    rules->periods_per_hour = (int)lround(1 / problem->step);
    rules->size = fmax(1, problem->step * problem->n_periods * problem->n_units / PAPER_UNIT_HOURS);

    rules->units = g_new0(StkUnitRules, rules->n_units);
    rules->merit = g_new(int, rules->n_units);
    rules->estimate_is_exact = TRUE;
    for (int u = 0; u < rules->n_units; u++) {
        describe_unit(rules, &problem->units[u], &rules->units[u]);
        rules->ramps |= rules->units[u].ramps;
        rules->most_pieces += problem->units[u].cost[0]->n_points + 1;
        rules->estimate_is_exact &= !rules->units[u].ramps && problem->units[u].n_zones == 0;
    }
    rank_units(rules);
    list_offers(rules);
    list_limits(rules);

    rules->cost_epoch = g_new0(int, rules->n_periods);
    rules->least = g_new0(double, rules->n_periods);
    rules->most = g_new0(double, rules->n_periods);
    rules->reserve = g_new0(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++)
        describe_period(rules, t);
    rules->penalty = greatest_difference(rules);
    return rules;
}

void stk_rules_free(StkRules *rules)
{
    for (int u = 0; u < rules->n_units; u++)
        g_free(rules->units[u].average_costs);
    g_free(rules->units);
    g_free(rules->merit);
    g_free(rules->least);
    g_free(rules->most);
    g_free(rules->reserve);
    g_free(rules->offers);
    g_free(rules->offers_from);
    g_free(rules->cost_epoch);
    for (int k = 0; k < rules->n_period_limits; k++)
        g_free(rules->period_limits[k].weights);
    g_free(rules->period_limits);
    g_free(rules->limited_units);
    g_free(rules);
}

double stk_wanted_capacity(const StkRules *rules, int t)
{
    if (rules->problem->must_serve)
        return rules->least[t] + rules->reserve[t];
    double paying = 0;
    for (const StkUnitRules *unit = rules->units; unit < rules->units + rules->n_units; unit++) {
        if (unit->average_costs[t] < rules->problem->price[t] &&
            unit->data->forced[t] != STK_FORCED_OFF)
            paying += unit->data->pmax[t];
    }
    return MIN(paying, rules->most[t]);
}
