/* Units, with their costs by period. */
#include "model/availability.h"
#include "model/curve.h"
#include "model/resolve/resolver.h"

static StkPoint *keep_points(StkResolver *resolver, GArray *points, int *count)
{
    *count = (int)points->len;
    return stk_resolver_keep(resolver, g_array_free(points, FALSE));
}

static StkCurve curve_through(StkResolver *resolver, const GArray *points)
{
    StkCurve curve = {0};

    if (points->len > 0)
        curve.points = keep_points(resolver, stk_curve_envelope(points), &curve.n_points);
    return curve;
}

static StkCurve fit_at_price(const StkUnit *unit, double fuel_price)
{
    StkUnit priced = *unit;
    StkCostFit fit = {0};

    priced.fuel_price = fuel_price;
    stk_unit_fit_heat_rate(&priced, &fit);
    return (StkCurve){fit.no_load, fit.linear, fit.quadratic};
}

static double points_at(const StkCurve *curve, double x)
{
    return curve->n_points > 0 ? stk_curve_value(curve->points, curve->n_points, x) : 0;
}

/* The points of `a` plus `factor` times `b`, at the outputs of either. */
static StkCurve add_points(StkResolver *resolver, const StkCurve *a, const StkCurve *b,
                           double factor)
{
    StkCurve sum = {.points = stk_resolver_new0(resolver, StkPoint, a->n_points + b->n_points)};

    for (int i = 0, j = 0; i < a->n_points || j < b->n_points;) {
        double p = i < a->n_points ? a->points[i].x : INFINITY;
        double q = j < b->n_points ? b->points[j].x : INFINITY, x = fmin(p, q);
        /* Points that all but coincide would leave a piece whose slope is mostly rounding. */
        gboolean on_a = p - x < 1e-9, on_b = q - x < 1e-9;
        double own = on_a ? a->points[i++].y : points_at(a, x);
        double burnt = on_b ? b->points[j++].y : points_at(b, x);
        sum.points[sum.n_points++] = (StkPoint){x, own + factor * burnt};
    }
    return sum;
}

/* Leaves points or coefficients alone, wherever that can be done. */
static void simplify(StkCurve *curve)
{
    if (curve->n_points == 1 && (curve->linear != 0 || curve->quadratic != 0)) {
        curve->no_load += curve->points[0].y;
        curve->n_points = 0;
    }
    if (curve->n_points == 0 || curve->quadratic != 0)
        return;
    for (int i = 0; i < curve->n_points; i++)
        curve->points[i].y += curve->no_load + curve->linear * curve->points[i].x;
    curve->no_load = curve->linear = 0;
}

/* `given` is the unit's cost curve, which comes before its heat rate and its coefficients. */
static const StkCurve *cost_at_prices(StkResolver *resolver, const StkUnit *unit,
                                      const StkCurve *given, const StkCurve *burn,
                                      double fuel_price, double co2_price)
{
    StkCurve *cost = stk_resolver_new0(resolver, StkCurve, 0);

    if (given->n_points == 0 && unit->heat_rate->len > 0)
        *cost = fit_at_price(unit, fuel_price);
    else if (given->n_points == 0)
        *cost = (StkCurve){unit->no_load_cost, unit->linear_cost, unit->quadratic_cost};
    if (given->n_points + burn->n_points > 0) {
        StkCurve sum = add_points(resolver, given, burn, fuel_price);
        cost->points = sum.points;
        cost->n_points = sum.n_points;
    }
    cost->linear += unit->co2_rate * co2_price + unit->variable_cost;
    simplify(cost);
    return cost;
}

static void resolve_costs(StkResolver *resolver, StkGenerator *to, const StkUnit *unit)
{
    StkProblem *problem = resolver->problem;
    const double *prices = stk_resolver_cells(resolver, "fuel_price", unit->fuel);
    StkCurve given = curve_through(resolver, unit->cost_curve);
    gboolean pays_for_fuel =
        unit->fuel_curve->len > 0 || (unit->heat_rate->len > 0 && given.n_points == 0);
    double fuel_before = NAN, co2_before = NAN;

    to->burn = unit->heat_rate->len > 0 ? fit_at_price(unit, 1)
                                        : curve_through(resolver, unit->fuel_curve);
    to->cost = stk_resolver_new0(resolver, const StkCurve *, problem->n_periods);
    to->start_fuel_cost = stk_resolver_new0(resolver, double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        double price = prices && !isnan(prices[t]) ? prices[t] : unit->fuel_price;
        double fuel = pays_for_fuel ? price : 0;
        double co2 = unit->co2_rate > 0 ? problem->co2_price[t] : 0;
        to->cost[t] = fuel == fuel_before && co2 == co2_before
                          ? to->cost[t - 1]
                          : cost_at_prices(resolver, unit, &given, &to->burn, fuel, co2);
        to->start_fuel_cost[t] = unit->start_fuel * price;
        fuel_before = fuel;
        co2_before = co2;
        if (to->cost[t] != to->cost[0])
            problem->features |= STK_FEATURE_VARYING_COSTS;
        if (to->start_fuel_cost[t] != 0)
            problem->features |= STK_FEATURE_START_FUEL;
    }
}

static StkGenerator resolve_unit(StkResolver *resolver, const StkUnit *unit,
                                 const StkInitialState *state, const StkLimits *limits)
{
    gsize n_periods = (gsize)resolver->problem->n_periods;
    double step = resolver->problem->step;
    StkGenerator generator = {
        .name = unit->name,
        .pmin = stk_resolver_fill(resolver, limits->pmin, 0),
        .pmax = stk_resolver_fill(resolver, limits->pmax, 0),
        .forced = stk_resolver_keep(resolver, g_memdup2(limits->forced, n_periods)),
        .co2_rate = unit->co2_rate,
        .start_fuel = unit->start_fuel,
        .min_up = unit->min_up,
        .min_down = unit->min_down,
        .initial_hours = state ? state->initial_hours : -INFINITY,
        .initial_power = state && state->initial_hours > 0 ? state->initial_power : NAN,
        .ramp_up = unit->ramp_up * step,
        .ramp_down = unit->ramp_down * step,
        .startup_limit = unit->startup_limit,
        .shutdown_limit = unit->shutdown_limit,
        .shutdown_reserve_limit = fmax(unit->shutdown_reserve_limit, unit->shutdown_limit),
        .hot = unit->hot_start_cost,
        .cold = isnan(unit->cold_start_cost) ? unit->hot_start_cost : unit->cold_start_cost,
        .cold_start_hours = unit->cold_start_hours,
        .cooling_hours = unit->cooling_hours,
        .shutdown_cost = unit->shutdown_cost,
        .max_switches = unit->max_switches,
        .max_energy = unit->max_energy,
        .holds_reserve = unit->holds_reserve,
        .start_minutes = unit->start_minutes,
        .forced_outage_rate = unit->forced_outage_rate,
        .repair_hours = unit->repair_hours,
        .bus = stk_resolver_bus(resolver, unit->bus),
    };

    generator.tiers = keep_points(resolver, g_array_copy(unit->start_tiers), &generator.n_tiers);
    generator.zones = keep_points(resolver, stk_unit_merged_zones(unit), &generator.n_zones);
    resolve_costs(resolver, &generator, unit);
    return generator;
}

static StkFeatures features_of(const StkGenerator *unit)
{
    double least_ramp =
        fmin(fmin(unit->ramp_up, unit->ramp_down), fmin(unit->startup_limit, unit->shutdown_limit));

    return (isfinite(least_ramp) ? STK_FEATURE_RAMPS : 0) |
           (unit->n_zones > 0 ? STK_FEATURE_ZONES : 0) |
           (isfinite(unit->max_switches) ? STK_FEATURE_SWITCHES : 0) |
           (isfinite(unit->max_energy) ? STK_FEATURE_UNIT_ENERGY : 0) |
           (unit->cost[0]->n_points > 0 && unit->cost[0]->quadratic != 0 ? STK_FEATURE_MIXED_COSTS
                                                                         : 0) |
           (unit->holds_reserve ? 0 : STK_FEATURE_NO_RESERVE);
}

/* The place of `name` in `names`, to which it is added if it is new; -1 if it is empty. `numbers`
 * holds each place plus one. */
static int number_of(GHashTable *numbers, const char **names, int *count, char *name)
{
    if (*name && !g_hash_table_contains(numbers, name)) {
        names[(*count)++] = name;
        g_hash_table_insert(numbers, name, GINT_TO_POINTER(*count));
    }
    return GPOINTER_TO_INT(g_hash_table_lookup(numbers, name)) - 1;
}

void stk_resolve_units(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *units = resolver->fleet->units;
    g_autoptr(StkLimits) limits = stk_limits_new(resolver->profile);
    g_autoptr(GHashTable) states = stk_records_by_name(resolver->profile->initial_states);
    g_autoptr(GHashTable) plants = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) fuels = g_hash_table_new(g_str_hash, g_str_equal);

    problem->n_units = (int)units->len;
    problem->units = stk_resolver_new0(resolver, StkGenerator, units->len);
    problem->plants = stk_resolver_new0(resolver, const char *, units->len);
    problem->fuels = stk_resolver_new0(resolver, const char *, units->len);
    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        StkGenerator *to = &problem->units[i];
        stk_limits_resolve(limits, unit);
        *to = resolve_unit(resolver, unit, g_hash_table_lookup(states, unit->name), limits);
        to->plant = number_of(plants, problem->plants, &problem->n_plants, unit->plant);
        to->fuel = stk_unit_burns_fuel(unit)
                       ? number_of(fuels, problem->fuels, &problem->n_fuels, unit->fuel)
                       : -1;
        problem->features |= features_of(to);
    }
    if (problem->n_plants > 0 && isfinite(problem->max_starts_per_plant))
        problem->features |= STK_FEATURE_CREWS;
}
