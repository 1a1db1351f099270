#include "solver/milp/zone-cuts.h"

#include "model/sizes.h"
#include "solver/milp/formulation-private.h"
#include "solver/unit-rules.h"

#include <math.h>

#define BISECTIONS 40
#define MAX_NODES 200
#define HIGHEST_PRICE (1e3 * STK_MAX_MONEY)
/* The cut rests on the balance of power and the running costs alone. */
#define ZONE_CUT_FEATURES                                                                          \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)
/* A cut needs a solution less than this far from one commitment, in units on or off. */
#define FURTHEST_COMMITMENT 0.9
/* A premium above this share of the period's cost would spoil the row's scale. */
#define HIGHEST_PREMIUM 0.1
/* A cut is worth adding if the solution misses it by this share of its premium. */
#define LEAST_VIOLATION 0.02

/* A group, a resource's variable, or the demand that a profit run leaves unsold. */
typedef struct {
    const StkGenerator *unit; /* NULL if it simply costs `price` */
    const StkCurve *cost;
    double price;
    int count;
    double low, high;
} Supplier;

/* One period alone, without ramps, couplings or the resources' constraints. */
typedef struct {
    Supplier *suppliers; /* the groups first */
    int n_suppliers;
    double demand;
    double least_cost; /* among the parts of the search that are closed */
    int nodes;
} Period;

static double net_cost(const Supplier *supplier, double power, double price)
{
    double cost = supplier->unit ? stk_curve_cost(supplier->cost, power) : supplier->price * power;
    return cost - price * power;
}

static double output_without_zones(const Supplier *supplier, double price)
{
    const StkCurve *cost = supplier->cost;
    if (!cost)
        return price > supplier->price ? INFINITY : -INFINITY;
    double from = -INFINITY;
    for (int k = 1;; k++) {
        const StkPoint *point = cost->n_points > 1 ? &cost->points[k] : NULL;
        double margin = price - cost->linear -
                        (point ? (point->y - point[-1].y) / (point->x - point[-1].x) : 0);
        double power = cost->quadratic > 0 ? margin / (2 * cost->quadratic)
                       : margin > 0        ? INFINITY
                                           : -INFINITY;
        if (!point || k + 1 == cost->n_points || power <= point->x)
            return MAX(power, from);
        from = point->x;
    }
}

/* A zone within the supplier's range that reaches into the stretch from `from` to `to`, or NULL. */
static const StkPoint *find_zone(const Supplier *supplier, double from, double to)
{
    for (int k = 0; supplier->unit && k < supplier->unit->n_zones; k++) {
        const StkPoint *zone = &supplier->unit->zones[k];
        if (from < zone->y && zone->x < to && supplier->low <= zone->x && zone->y <= supplier->high)
            return zone;
    }
    return NULL;
}

static double best_output(const Supplier *supplier, double price)
{
    double power = fmin(fmax(output_without_zones(supplier, price), supplier->low), supplier->high);
    const StkPoint *zone = find_zone(supplier, power, power);
    if (!zone)
        return power;
    return net_cost(supplier, zone->x, price) <= net_cost(supplier, zone->y, price) ? zone->x
                                                                                    : zone->y;
}

static double least_net_cost(const Supplier *supplier, double price)
{
    return net_cost(supplier, best_output(supplier, price), price);
}

static double supply_at(const Period *period, double price)
{
    double supply = 0;
    for (int k = 0; k < period->n_suppliers; k++) {
        if (period->suppliers[k].count > 0)
            supply += period->suppliers[k].count * best_output(&period->suppliers[k], price);
    }
    return supply;
}

/* Two close prices between which supply meets demand; FALSE if it never does. */
static gboolean bracket_price(const Period *period, double *low, double *high)
{
    for (*low = -1; supply_at(period, *low) > period->demand + STK_MW_TOLERANCE; *low *= 8) {
        if (*low < -HIGHEST_PRICE)
            return FALSE;
    }
    for (*high = 1; supply_at(period, *high) < period->demand - STK_MW_TOLERANCE; *high *= 8) {
        if (*high > HIGHEST_PRICE)
            return FALSE;
    }
    for (int k = 0; k < BISECTIONS; k++) {
        double middle = (*low + *high) / 2;
        *(supply_at(period, middle) < period->demand ? low : high) = middle;
    }
    return TRUE;
}

/* No dispatch costs less, whatever the price. */
static double bound_at(const Period *period, double price)
{
    double bound = price * period->demand;
    for (int k = 0; k < period->n_suppliers; k++) {
        if (period->suppliers[k].count > 0)
            bound += period->suppliers[k].count * least_net_cost(&period->suppliers[k], price);
    }
    return bound;
}

/* Branches on a unit that jumps over a zone just where supply meets demand. */
static void search_zones(Period *period)
{
    double low;
    double high;
    if (!bracket_price(period, &low, &high))
        return;
    double bound = bound_at(period, low);
    for (int k = 0; k < period->n_suppliers && bound < period->least_cost; k++) {
        Supplier *supplier = &period->suppliers[k];
        const StkPoint *zone =
            find_zone(supplier, best_output(supplier, low), best_output(supplier, high));
        if (!zone || supplier->count == 0 || period->nodes++ > MAX_NODES)
            continue;
        Supplier whole = *supplier;
        supplier->high = zone->x;
        search_zones(period);
        *supplier = whole;
        supplier->low = zone->y;
        search_zones(period);
        *supplier = whole;
        return;
    }
    period->least_cost = MIN(period->least_cost, bound);
}

/* Returns how far the solution is from the nearest commitment, or INFINITY if that has only some
 * units of a group on, for which the cut has no linear form. */
static double load_period(const StkFormulation *formulation, const double *solution, int t,
                          Period *period)
{
    const StkProblem *problem = formulation->problem;
    Supplier *supplier = period->suppliers;
    double distance = 0;
    for (int g = 0; g < formulation->n_groups; g++, supplier++) {
        const StkGroup *group = &formulation->groups[g];
        double on = stk_sum_value(group->cells[t].on, solution);
        *supplier =
            (Supplier){.unit = group->unit, .cost = group->unit->cost[t], .count = (int)lround(on)};
        stk_unit_output_range(group->unit, t, &supplier->low, &supplier->high);
        distance += supplier->count % group->size == 0 ? fabs(on - supplier->count) : INFINITY;
    }
    const StkSystem *system = formulation->system;
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * problem->n_periods + t];
        for (const StkVariable *v = system->variables + from[0]; v < system->variables + from[1];
             v++)
            if (v->amount == STK_AMOUNT_POWER)
                *supplier++ = (Supplier){.price = v->cost / v->factor,
                                         .count = 1,
                                         .low = MIN(v->factor * v->lower, v->factor * v->upper),
                                         .high = MAX(v->factor * v->lower, v->factor * v->upper)};
    }
    *supplier++ = (Supplier){.price = problem->price[t],
                             .count = !problem->must_serve,
                             .high = problem->demand[t] - MIN(system->supply[t].least, 0)};
    period->n_suppliers = (int)(supplier - period->suppliers);
    period->demand = problem->demand[t];
    period->least_cost = INFINITY;
    period->nodes = 0;
    return distance;
}

/* The period costs at least its bound at `price`, and `premium` more under the loaded commitment.
 */
static void write_cut(StkFormulation *formulation, const Period *period, int t, double price,
                      double premium, StkRows *cuts)
{
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    double unsold_price = problem->must_serve ? 0 : problem->price[t];
    double least = bound_at(period, price) + premium - unsold_price * period->demand;
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGroup *group = &formulation->groups[g];
        const Supplier *supplier = &period->suppliers[g];
        if (stk_sum_is_zero(group->cells[t].on))
            continue;
        double factor =
            (supplier->count > 0 ? -premium : premium) - least_net_cost(supplier, price);
        stk_add_running_cost_terms(formulation, group, t);
        stk_add_power_terms(formulation, group, t, -unsold_price);
        stk_program_add_term(program, factor, group->cells[t].on);
        least += factor * supplier->count;
    }
    const StkSystem *system = formulation->system;
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * problem->n_periods + t];
        for (int v = from[0]; v < from[1]; v++)
            if (system->variables[v].amount == STK_AMOUNT_POWER)
                stk_program_add_term(
                    program, system->variables[v].cost - unsold_price * system->variables[v].factor,
                    formulation->variables[v]);
    }
    stk_program_move_row(program, cuts, least, INFINITY);
}

static gboolean has_open_zone(const StkFormulation *formulation, const Period *period,
                              const double *solution, int t)
{
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkCell *cell = &formulation->groups[g].cells[t];
        const Supplier *supplier = &period->suppliers[g];
        if (supplier->count == 0)
            continue;
        double power = supplier->unit->pmin[t] +
                       stk_sum_value(cell->above, solution) / stk_sum_value(cell->on, solution);
        if (find_zone(supplier, power + STK_MW_TOLERANCE, power - STK_MW_TOLERANCE))
            return TRUE;
    }
    return FALSE;
}

static void add_if_broken(const StkRows *candidate, const double *solution, double margin,
                          StkRows *cuts)
{
    if (candidate->rows->len == 0)
        return;
    const StkRow *row = stk_rows_get(candidate, 0);
    const StkTerm *terms = stk_rows_terms(candidate, row);
    double value = 0;
    for (int k = 0; k < row->count; k++)
        value += terms[k].factor * solution[terms[k].column];
    if (value < row->lower - margin)
        stk_rows_append(cuts, terms, row->count, row->lower, row->upper);
}

void stk_separate_zone_cuts(StkFormulation *formulation, const double *solution, StkRows *cuts)
{
    const StkProblem *problem = formulation->problem;
    if (!formulation->has_zones || problem->call_probability >= 1 ||
        !stk_system_has_only(formulation->system, ZONE_CUT_FEATURES))
        return;
    /* A resource has at most two variables of power in a period. */
    int n_suppliers = formulation->n_groups + 2 * formulation->system->n_resources + 1;
    g_autofree Supplier *suppliers = g_new(Supplier, n_suppliers);
    Period period = {suppliers};
    g_autoptr(StkRows) candidate = stk_rows_new();
    for (int t = 0; t < problem->n_periods; t++) {
        double price;
        if (!isfinite(problem->demand[t]) || stk_period_is_frozen(formulation, t) ||
            load_period(formulation, solution, t, &period) > FURTHEST_COMMITMENT ||
            !has_open_zone(formulation, &period, solution, t) ||
            !bracket_price(&period, &price, &(double){0}))
            continue;
        search_zones(&period);
        double bound = bound_at(&period, price);
        double premium =
            MIN(period.least_cost - bound, HIGHEST_PREMIUM * fabs(bound)) - 1e-9 * fabs(bound);
        if (premium <= 0)
            continue;
        stk_rows_clear(candidate);
        write_cut(formulation, &period, t, price, premium, candidate);
        add_if_broken(candidate, solution, LEAST_VIOLATION * premium + 1e-9 * fabs(bound), cuts);
    }
}
