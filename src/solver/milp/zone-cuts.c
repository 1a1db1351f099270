#include "solver/milp/zone-cuts.h"

#include "model/sizes.h"
#include "solver/milp/formulation-private.h"
#include "solver/unit-rules.h"

#include <math.h>

#define BISECTIONS 40
#define MAX_NODES 200
#define HIGHEST_PRICE 1e9

/* A group, a renewable, or the demand that a profit run leaves unsold. */
typedef struct {
    const StkGenerator *unit; /* NULL if it simply costs `price` */
    double price;
    int count;
    double low, high;
} Supplier;

/* One period alone, without ramps, lines or energy limits. */
typedef struct {
    Supplier *suppliers; /* the groups first */
    int n_suppliers;
    double demand;
    double least_cost; /* among the parts of the search that are closed */
    int nodes;
} Period;

static double net_cost(const Supplier *supplier, double power, double price)
{
    double cost = supplier->unit ? stk_hourly_cost(supplier->unit, power) : supplier->price * power;
    return cost - price * power;
}

static double output_without_zones(const Supplier *supplier, double price)
{
    const StkGenerator *unit = supplier->unit;
    if (!unit || (unit->n_curve == 0 && unit->quadratic == 0))
        return price > (unit ? unit->linear : supplier->price) ? INFINITY : -INFINITY;
    if (unit->n_curve == 0)
        return (price - unit->linear) / (2 * unit->quadratic);
    for (int k = 1; k < unit->n_curve; k++) {
        StkPoint left = unit->curve[k - 1];
        if (unit->curve[k].y - left.y >= price * (unit->curve[k].x - left.x))
            return k > 1 ? left.x : -INFINITY;
    }
    return unit->n_curve > 1 || price > 0 ? INFINITY : -INFINITY;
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
        double on = stk_quantity_value(group->cells[t].on, solution);
        *supplier = (Supplier){.unit = group->unit, .count = (int)lround(on)};
        stk_unit_output_range(group->unit, t, &supplier->low, &supplier->high);
        distance += supplier->count % group->size == 0 ? fabs(on - supplier->count) : INFINITY;
    }
    for (int j = 0; j < problem->n_renewables; j++)
        *supplier++ =
            (Supplier){NULL, 0, 1, problem->renewables[j].low[t], problem->renewables[j].high[t]};
    *supplier = (Supplier){NULL, problem->price[t], !problem->must_serve, 0, problem->demand[t]};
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
        if (stk_quantity_is_zero(group->cells[t].on))
            continue;
        double factor =
            (supplier->count > 0 ? -premium : premium) - least_net_cost(supplier, price);
        stk_add_running_cost_terms(formulation, group, t);
        stk_add_power_terms(formulation, group, t, -unsold_price);
        stk_program_add_term(program, factor, group->cells[t].on);
        least += factor * supplier->count;
    }
    for (int j = 0; j < problem->n_renewables; j++)
        stk_program_add_term(program, -unsold_price,
                             formulation->renewables[(gsize)j * problem->n_periods + t]);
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
        double power = supplier->unit->pmin[t] + stk_quantity_value(cell->above, solution) /
                                                     stk_quantity_value(cell->on, solution);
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
    if (!formulation->has_zones || problem->call_probability >= 1)
        return;
    int n_suppliers = formulation->n_groups + problem->n_renewables + 1;
    g_autofree Supplier *suppliers = g_new(Supplier, n_suppliers);
    Period period = {suppliers, n_suppliers};
    g_autoptr(StkRows) candidate = stk_rows_new();
    for (int t = 0; t < problem->n_periods; t++) {
        double price;
        if (!isfinite(problem->demand[t]) || stk_period_is_frozen(formulation, t) ||
            load_period(formulation, solution, t, &period) > 0.9 ||
            !has_open_zone(formulation, &period, solution, t) ||
            !bracket_price(&period, &price, &(double){0}))
            continue;
        search_zones(&period);
        double bound = bound_at(&period, price);
        double premium = MIN(period.least_cost - bound, 0.1 * fabs(bound)) - 1e-9 * fabs(bound);
        if (premium <= 0)
            continue;
        stk_rows_clear(candidate);
        write_cut(formulation, &period, t, price, premium, candidate);
        add_if_broken(candidate, solution, 0.02 * premium + 1e-6, cuts);
    }
}
