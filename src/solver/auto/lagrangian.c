#include "solver/auto/lagrangian.h"

#include "solver/award-rules.h"

#include <stdlib.h>
#include <string.h>

/* These keep a scale positive where there is nothing to measure it by. */
#define LEAST_SIZE 1e-3
#define LEAST_PRICE 1e-6
/* Of a typical unit. */
#define TINY_SHARE 0.05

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

static Merit *merit_order(const StkLagrangian *lagrangian)
{
    int n_units = lagrangian->problem->n_units;
    Merit *order = g_new0(Merit, n_units + 1);
    for (int i = 0; i < n_units; i++) {
        const StkUnitModel *unit = &lagrangian->units[i];
        double cost = stk_curve_cost(unit->data->cost[0], unit->size);
        order[i] = (Merit){i, cost / MAX(unit->size, LEAST_SIZE)};
    }
    qsort(order, n_units, sizeof *order, compare_merit);
    return order;
}

/* By period: the demand that is left once the resources whose power is free and needs no store have
 * given all that they can. */
static double *find_needs(const StkSystem *system)
{
    int n_periods = system->problem->n_periods;
    double *needs = g_memdup2(system->problem->demand, sizeof(double) * n_periods);
    const int *from = system->variables_from;
    for (int r = 0; r < system->n_resources; r++)
        for (int t = 0; t < n_periods; t++, from++)
            if (from[1] == from[0] + 1 && system->variables[from[0]].cost <= 0)
                needs[t] -= stk_resource_supply(system, r, t).most;
    return needs;
}

static double merit_price(const StkProblem *problem, const Merit *order, double need, int t)
{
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

double *stk_lagrangian_first_multipliers(const StkLagrangian *lagrangian)
{
    double *multipliers = g_new0(double, lagrangian->at.count);
    g_autofree Merit *order = merit_order(lagrangian);
    g_autofree double *needs = find_needs(lagrangian->system);
    for (int t = 0; t < lagrangian->problem->n_periods; t++)
        multipliers[lagrangian->at.power + t] =
            merit_price(lagrangian->problem, order, needs[t], t);
    return multipliers;
}

static void find_scales(StkLagrangian *lagrangian, const Merit *order)
{
    const StkProblem *problem = lagrangian->problem;
    double capacity = LEAST_SIZE;
    double squares = LEAST_SIZE;
    for (const StkUnitModel *unit = lagrangian->units; unit < lagrangian->units + problem->n_units;
         unit++) {
        capacity += unit->size;
        squares += unit->size * unit->size;
        lagrangian->has_ramps |= unit->ramped;
    }
    lagrangian->typical_size = squares / capacity;

    /* Where free power sets most prices, the cost a third of the way up the fleet is the scale. */
    double passed = 0;
    double least = LEAST_PRICE;
    for (int k = 0; k < problem->n_units && (passed < capacity / 3 || least <= LEAST_PRICE); k++) {
        passed += lagrangian->units[order[k].unit].size;
        least = MAX(least, fabs(order[k].cost));
    }
    g_autofree double *needs = find_needs(lagrangian->system);
    for (int t = 0; t < problem->n_periods; t++)
        lagrangian->typical_price +=
            fmax(fabs(merit_price(problem, order, needs[t], t)), least) / problem->n_periods;
}

/* The cost at the top of the fleet. A few tiny units may cost more than lost load, which is a last
 * resort all the same. */
static double find_dear_price(const StkLagrangian *lagrangian, const Merit *order)
{
    int top = MAX(lagrangian->problem->n_units - 1, 0);
    for (double passed = 0; top > 0; top--) {
        passed += lagrangian->units[order[top].unit].size;
        if (passed > TINY_SHARE * lagrangian->typical_size)
            break;
    }
    return fmax(order[top].cost, 0);
}

/* A MW of award takes one MW of room, but where units must be started for it, it takes as many as
 * a unit is larger than its award. This is the geometric mean of the two. */
static double find_mw_per_award(const StkLagrangian *lagrangian, const StkCoupling *coupling)
{
    const StkSystem *system = lagrangian->system;
    double sizes = 0;
    double awards = 0;
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        int i = system->shares[k].member;
        if (i >= lagrangian->problem->n_units)
            continue;
        double size = lagrangian->units[i].size;
        sizes += size * size;
        awards += size * stk_most_award(system, i, 0, stk_coupling_product(coupling), TRUE);
    }
    return awards > 0 ? sqrt(sizes / awards) : 1;
}

static double find_mw_per_unit(const StkLagrangian *lagrangian, const StkCoupling *coupling)
{
    if (stk_coupling_product(coupling) >= 0)
        return find_mw_per_award(lagrangian, coupling);
    double most = 0;
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        StkShare share = lagrangian->system->shares[k];
        double per_mw = stk_coupling_counts(coupling) ? 1 / lagrangian->typical_size : 1;
        if (coupling->amount == STK_AMOUNT_FUEL) {
            const StkUnitModel *unit = &lagrangian->units[share.member];
            per_mw = stk_curve_cost(&unit->data->burn, unit->size) / MAX(unit->size, LEAST_SIZE);
        }
        most = fmax(most, fabs(share.weight * per_mw));
    }
    return most > 0 ? 1 / most : 1;
}

static double most_of_curve(const StkCurve *curve, const StkUnitModel *unit)
{
    return fabs(stk_curve_cost(curve, unit->burn.low)) + fabs(stk_curve_cost(curve, unit->size));
}

/* Returns the most that a unit can cost, and adds to `amount` more than any amount of one period.
 */
static double most_unit_loss(const StkProblem *problem, const StkUnitModel *unit, double *amount)
{
    const StkGenerator *data = unit->data;
    double switching = fabs(unit->stop_cost) + fabs(unit->start_cost[unit->cold_lag]) +
                       unit->start_cost_spread +
                       (unit->begins_on ? 0 : fabs(stk_start_cost(data, INFINITY)) / problem->step);
    double total = 0;
    double running = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        if (t == 0 || data->cost[t] != data->cost[t - 1])
            running = most_of_curve(data->cost[t], unit);
        total += running + switching + data->start_fuel_cost[t] / problem->step;
    }
    *amount += 1 + unit->size + most_of_curve(&data->burn, unit) + data->start_fuel / problem->step;
    return total;
}

static double finite_size(double value)
{
    return isfinite(value) ? fabs(value) : 0;
}

static double most_loss(const StkLagrangian *lagrangian)
{
    const StkProblem *problem = lagrangian->problem;
    const StkSystem *system = lagrangian->system;
    double total = problem->n_periods + fabs(system->fixed_cost);
    double amount = 0;
    for (int i = 0; i < problem->n_units; i++)
        total += most_unit_loss(problem, &lagrangian->units[i], &amount);
    for (const StkVariable *v = system->variables; v < system->variables + system->n_variables; v++)
        total += fabs(v->cost) * (fabs(v->lower) + fabs(v->upper));
    double supply = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        const StkSlack *slack = &lagrangian->slack[t];
        supply = fmax(supply, fabs(system->supply[t].least) + fabs(system->supply[t].most));
        total += (problem->for_profit ? fabs(problem->price[t]) * (amount + supply) : 0) +
                 fabs(slack->reserve_price) * slack->reserve_high;
    }
    for (const StkCouplingRow *row = system->rows; row < system->rows + system->n_rows; row++) {
        double price =
            finite_size(row->shortfall_price) + finite_size(row->excess_price) + fabs(row->income);
        double weight = 0;
        const StkCoupling *coupling = &system->couplings[row->coupling];
        for (int k = coupling->first_share; price > 0 && k < coupling->end_share; k++)
            weight = fmax(weight, fabs(system->shares[k].weight));
        total += price * (finite_size(row->low) + finite_size(row->high) +
                          weight * (amount + supply) * (row->end - row->first));
    }
    return 2 * total * problem->step;
}

/* Takes `units`. A stage has the scales of its `whole`, by which its cuts were made. */
static StkLagrangian *describe(const StkSystem *system, StkUnitModel *units,
                               const StkLagrangian *whole)
{
    const StkProblem *problem = system->problem;
    StkLagrangian *lagrangian = g_new0(StkLagrangian, 1);
    lagrangian->system = system;
    lagrangian->problem = problem;
    lagrangian->units = units;
    StkLayout *at = &lagrangian->at;
    at->reach = at->power + problem->n_periods;
    at->rows = at->reach + problem->n_periods;
    at->switches = at->rows + system->n_rows;
    at->count = at->switches + problem->n_units;

    g_autofree Merit *order = merit_order(lagrangian);
    g_autofree guint8 *in_slack = stk_slack_find_resources(system);
    find_scales(lagrangian, order);
    double dear_price = lagrangian->dear_price =
        whole ? whole->dear_price : find_dear_price(lagrangian, order);
    lagrangian->typical_price = whole ? whole->typical_price : lagrangian->typical_price;
    lagrangian->slack = stk_slack_new(system, in_slack, dear_price);
    if (system->lazy.grid)
        lagrangian->outlets = stk_outlets_new(system, in_slack, lagrangian->slack, dear_price);
    lagrangian->resources = stk_resource_model_new(system, in_slack);
    lagrangian->mw_per_unit = g_new0(double, system->n_couplings + 1);
    for (int c = 0; c < system->n_couplings; c++)
        lagrangian->mw_per_unit[c] = find_mw_per_unit(lagrangian, &system->couplings[c]);
    return lagrangian;
}

StkLagrangian *stk_lagrangian_new(const StkSystem *system)
{
    StkLagrangian *lagrangian = describe(system, stk_unit_models_new(system), NULL);
    lagrangian->most_loss = most_loss(lagrangian);
    return lagrangian;
}

StkLagrangian *stk_lagrangian_for_stage(const StkLagrangian *whole, const StkSystem *system,
                                        int first)
{
    StkLagrangian *part =
        describe(system, stk_unit_models_for_stage(whole->units, system, first), whole);
    part->most_loss = INFINITY;
    return part;
}

double *stk_lagrangian_cut_multipliers(const StkLagrangian *whole, const StkLagrangian *part,
                                       int first, const GArray *whole_rows,
                                       const double *multipliers)
{
    gsize bytes = sizeof(double) * part->problem->n_periods;
    double *cut = g_new0(double, part->at.count);
    memcpy(cut + part->at.power, multipliers + whole->at.power + first, bytes);
    memcpy(cut + part->at.reach, multipliers + whole->at.reach + first, bytes);
    for (int k = 0; k < part->system->n_rows; k++)
        cut[part->at.rows + k] =
            stk_row_multiplier(&part->system->rows[k],
                               multipliers[whole->at.rows + g_array_index(whole_rows, int, k)]);
    for (int i = 0; i < part->problem->n_units; i++)
        if (isfinite(part->problem->units[i].max_switches))
            cut[part->at.switches + i] = multipliers[whole->at.switches + whole->units[i].twin];
    return cut;
}

void stk_lagrangian_free(StkLagrangian *lagrangian)
{
    stk_unit_models_free(lagrangian->units, lagrangian->problem->n_units);
    stk_slack_free(lagrangian->slack, lagrangian->problem->n_periods);
    g_clear_pointer(&lagrangian->outlets, stk_outlets_free);
    stk_resource_model_free(lagrangian->resources);
    g_free(lagrangian->mw_per_unit);
    g_free(lagrangian);
}

void stk_lagrangian_add_series(const StkLagrangian *lagrangian, int coupling, const double *series,
                               double factor, double *amounts)
{
    const StkSystem *system = lagrangian->system;
    const StkCoupling *self = &system->couplings[coupling];
    int by_period = stk_count_rows_by_period(system, self);
    double *sums = amounts + lagrangian->at.rows;
    for (int t = 0; t < by_period; t++)
        sums[self->first_row + t] += factor * series[t];
    for (int k = self->first_row + by_period; k < self->end_row; k++)
        for (int t = system->rows[k].first; t < system->rows[k].end; t++)
            sums[k] += factor * series[t];
}

void stk_lagrangian_add_plan(const StkLagrangian *lagrangian, StkPlanner *planner, int unit,
                             StkPlan plan, double count, double *amounts)
{
    const StkSystem *system = lagrangian->system;
    int n_periods = lagrangian->problem->n_periods;
    const guint8 *first_on = memchr(plan.on, TRUE, n_periods);
    for (int t = first_on ? (int)(first_on - plan.on) : n_periods; t < n_periods; t++) {
        amounts[lagrangian->at.power + t] += count * plan.power[t];
        amounts[lagrangian->at.reach + t] += count * plan.reach[t];
    }
    for (int k = system->memberships_from[unit]; k < system->memberships_from[unit + 1]; k++) {
        StkMembership in = system->memberships[k];
        const double *series = stk_plan_amounts(planner, &lagrangian->units[unit], plan,
                                                system->couplings[in.coupling].amount);
        stk_lagrangian_add_series(lagrangian, in.coupling, series, count * in.weight, amounts);
    }
}
