#include "solver/unit-rules.h"

#include "model/sizes.h"

#include <math.h>
#include <string.h>

#define HOURS_TOLERANCE 1e-9

double stk_curve_cost(const StkCurve *curve, double power)
{
    double envelope = curve->n_points == 0 ? 0 : curve->points[0].y;
    for (int k = 1; k < curve->n_points; k++) {
        StkPoint a = curve->points[k - 1];
        StkPoint b = curve->points[k];
        double on_line = a.y + (b.y - a.y) * (power - a.x) / (b.x - a.x);
        envelope = k == 1 ? on_line : MAX(envelope, on_line);
    }
    return curve->no_load + (curve->linear + curve->quadratic * power) * power + envelope;
}

double stk_start_cost(const StkGenerator *unit, double hours_off)
{
    if (unit->n_tiers > 0) {
        int tier = unit->n_tiers - 1;
        while (tier > 0 && hours_off < unit->tiers[tier].x - HOURS_TOLERANCE)
            tier--;
        return unit->tiers[tier].y;
    }
    if (unit->cooling_hours > 0)
        return unit->cold - (unit->cold - unit->hot) * exp(-hours_off / unit->cooling_hours);
    gboolean hot = hours_off <= unit->min_down + unit->cold_start_hours + HOURS_TOLERANCE;
    return hot ? unit->hot : unit->cold;
}

static int whole_periods(const StkProblem *problem, double hours, int least)
{
    double periods = ceil((hours - HOURS_TOLERANCE) / problem->step);
    return (int)CLAMP(periods, least, problem->n_periods);
}

int stk_min_up_periods(const StkProblem *problem, const StkGenerator *unit)
{
    return whole_periods(problem, unit->min_up, 1);
}

int stk_min_down_periods(const StkProblem *problem, const StkGenerator *unit)
{
    return whole_periods(problem, unit->min_down, 1);
}

int stk_initial_hold_periods(const StkProblem *problem, const StkGenerator *unit)
{
    if (unit->initial_hours < 0)
        return whole_periods(problem, unit->min_down + unit->initial_hours, 0);
    gboolean too_high_to_stop = unit->initial_power > unit->shutdown_limit + STK_MW_TOLERANCE;
    int hold = whole_periods(problem, unit->min_up - unit->initial_hours, too_high_to_stop);
    for (int t = 0; t < hold; t++)
        if (unit->forced[t] == STK_FORCED_OFF)
            return t;
    return hold;
}

gboolean stk_ramps_can_bind(const StkProblem *problem, const StkGenerator *unit)
{
    double low_before = unit->initial_power;
    double high_before = unit->initial_power;
    for (int t = 0; t < problem->n_periods; t++) {
        /* Rounding in the data must not turn a unit that can just span its range into a slow one.
         */
        if (unit->pmax[t] - low_before > unit->ramp_up + 1e-9 ||
            high_before - unit->pmin[t] > unit->ramp_down + 1e-9)
            return TRUE;
        low_before = unit->pmin[t];
        high_before = unit->pmax[t];
    }
    return FALSE;
}

static gboolean same_points(const StkPoint *a, int n_a, const StkPoint *b, int n_b)
{
    for (int k = 0; n_a == n_b && k < n_a; k++)
        if (a[k].x != b[k].x || a[k].y != b[k].y)
            return FALSE;
    return n_a == n_b;
}

static gboolean same_curves(const StkCurve *a, const StkCurve *b)
{
    return a->no_load == b->no_load && a->linear == b->linear && a->quadratic == b->quadratic &&
           same_points(a->points, a->n_points, b->points, b->n_points);
}

static gboolean same_costs(const StkGenerator *a, const StkGenerator *b)
{
    return a->hot == b->hot && a->cold == b->cold && a->cold_start_hours == b->cold_start_hours &&
           a->cooling_hours == b->cooling_hours && a->shutdown_cost == b->shutdown_cost &&
           a->start_fuel == b->start_fuel && same_curves(&a->burn, &b->burn) &&
           same_points(a->tiers, a->n_tiers, b->tiers, b->n_tiers);
}

static gboolean same_rules(const StkGenerator *a, const StkGenerator *b)
{
    gboolean same_power = a->initial_power == b->initial_power ||
                          (isnan(a->initial_power) && isnan(b->initial_power));
    return same_power && a->min_up == b->min_up && a->min_down == b->min_down &&
           a->initial_hours == b->initial_hours && a->ramp_up == b->ramp_up &&
           a->ramp_down == b->ramp_down && a->startup_limit == b->startup_limit &&
           a->shutdown_limit == b->shutdown_limit && a->max_switches == b->max_switches &&
           a->shutdown_reserve_limit == b->shutdown_reserve_limit &&
           a->holds_reserve == b->holds_reserve && a->start_minutes == b->start_minutes &&
           a->max_energy == b->max_energy && a->bus == b->bus &&
           same_points(a->zones, a->n_zones, b->zones, b->n_zones);
}

gboolean stk_units_identical(const StkProblem *problem, const StkGenerator *a,
                             const StkGenerator *b)
{
    if (!same_costs(a, b) || !same_rules(a, b))
        return FALSE;
    if (a->plant != b->plant && isfinite(problem->max_starts_per_plant))
        return FALSE;
    for (int t = 0; t < problem->n_periods; t++)
        if (a->pmin[t] != b->pmin[t] || a->pmax[t] != b->pmax[t] || a->forced[t] != b->forced[t] ||
            a->start_fuel_cost[t] != b->start_fuel_cost[t] || !same_curves(a->cost[t], b->cost[t]))
            return FALSE;
    return TRUE;
}

int stk_curve_pieces(const StkCurve *curve, double low, double high, StkCostPiece *pieces)
{
    int count = 0;
    double from = low;
    for (int k = 1; k < MAX(curve->n_points, 2) && from < high; k++) {
        double to = k + 1 < curve->n_points ? MIN(curve->points[k].x, high) : high;
        if (to <= from)
            continue;
        double slope = curve->linear + 2 * curve->quadratic * from;
        if (k < curve->n_points)
            slope += (curve->points[k].y - curve->points[k - 1].y) /
                     (curve->points[k].x - curve->points[k - 1].x);
        pieces[count++] = (StkCostPiece){to - from, slope, 2 * curve->quadratic};
        from = to;
    }
    return count;
}

int stk_most_cost_pieces(const StkProblem *problem)
{
    int most = 1;
    for (const StkGenerator *unit = problem->units; unit < problem->units + problem->n_units;
         unit++)
        most = MAX(most, MAX(unit->cost[0]->n_points, unit->burn.n_points));
    return most;
}
