#include "solver/methods/units/rules.h"

#include "solver/unit-rules.h"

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
    unit->average_cost =
        unit->high > 0 ? stk_hourly_cost(data, unit->high) / unit->high : G_MAXFLOAT;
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
        if (stk_units_identical(rules->problem, unit->data, other->data))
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
    rules->least[t] = rules->most[t] = problem->demand[t];
    for (int r = 0; r < problem->n_renewables; r++) {
        rules->least[t] -= problem->renewables[r].high[t];
        rules->most[t] -= problem->renewables[r].low[t];
    }
    if (problem->must_serve)
        rules->reserve[t] = problem->reserve[t];
    else
        rules->least[t] = 0;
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
        double per_period = fabs(stk_hourly_cost(unit->data, unit->low)) +
                            fabs(stk_hourly_cost(unit->data, unit->high)) +
                            fabs(stk_start_cost(unit->data, INFINITY)) +
                            fabs(unit->data->shutdown_cost);
        sum += per_period * rules->n_periods + prices * unit->high;
    }
    return sum;
}

StkRules *stk_rules_new(const StkProblem *problem)
{
    StkRules *rules = g_new0(StkRules, 1);
    rules->problem = problem;
    rules->n_units = problem->n_units;
    rules->n_periods = problem->n_periods;
    rules->n_plants = isfinite(problem->max_starts_per_plant) ? problem->n_plants : 0;
    rules->periods_per_hour = (int)lround(1 / problem->step);
    rules->size = fmax(1, problem->step * problem->n_periods * problem->n_units / PAPER_UNIT_HOURS);

    rules->units = g_new0(StkUnitRules, rules->n_units);
    rules->merit = g_new(int, rules->n_units);
    for (int u = 0; u < rules->n_units; u++) {
        describe_unit(rules, &problem->units[u], &rules->units[u]);
        rules->ramps |= rules->units[u].ramps;
    }
    rank_units(rules);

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
    g_free(rules->units);
    g_free(rules->merit);
    g_free(rules->least);
    g_free(rules->most);
    g_free(rules->reserve);
    g_free(rules);
}
