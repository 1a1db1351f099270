#include "model/curve.h"

#include <math.h>

static double piece_slope(const StkPoint *piece)
{
    return (piece[1].y - piece[0].y) / (piece[1].x - piece[0].x);
}

static double piece_value(const StkPoint *piece, double x)
{
    return piece[0].y + (piece[1].y - piece[0].y) * (x - piece[0].x) / (piece[1].x - piece[0].x);
}

double stk_curve_value(const StkPoint *points, int n_points, double x)
{
    double value = n_points == 1 ? points[0].y : -INFINITY;

    for (int i = 0; i + 1 < n_points; i++)
        value = fmax(value, piece_value(points + i, x));
    return value;
}

/* The steeper piece that first overtakes `top` to the right of `*x`, which it moves there. */
static const StkPoint *next_on_top(const StkPoint *points, int n, const StkPoint *top, double *x)
{
    const StkPoint *next = NULL;
    double from = *x;

    *x = points[n - 1].x;
    for (const StkPoint *piece = points; piece < points + n - 1; piece++) {
        double gain = piece_slope(piece) - piece_slope(top);
        if (gain <= 1e-12 * fabs(piece_slope(top)))
            continue;
        double crossing = from + fmax(0, piece_value(top, from) - piece_value(piece, from)) / gain;
        if (crossing < *x) {
            *x = crossing;
            next = piece;
        }
    }
    return next;
}

static gboolean slopes_rise(const StkPoint *points, int n)
{
    for (int i = 0; i + 2 < n; i++)
        if (piece_slope(points + i + 1) < piece_slope(points + i))
            return FALSE;
    return TRUE;
}

GArray *stk_curve_envelope(const GArray *points)
{
    const StkPoint *given = (const StkPoint *)points->data;
    int n = (int)points->len;
    GArray *envelope = g_array_new(FALSE, FALSE, sizeof(StkPoint));

    if (slopes_rise(given, n))
        return g_array_append_vals(envelope, given, points->len);

    double x = given[0].x, end = given[n - 1].x, least_width = 1e-7 * (end - x);
    const StkPoint *top = given;
    for (int i = 1; i + 1 < n; i++)
        if (piece_value(given + i, x) > piece_value(top, x))
            top = given + i;

    for (double kept = -INFINITY; top; top = next_on_top(given, n, top, &x)) {
        if (x - kept > least_width && end - x > least_width) {
            StkPoint corner = {x, stk_curve_value(given, n, x)};
            g_array_append_val(envelope, corner);
            kept = x;
        }
    }
    StkPoint last = {end, stk_curve_value(given, n, end)};
    return g_array_append_val(envelope, last);
}

static double point_cost(const StkUnit *unit, StkPoint rate)
{
    return rate.x * rate.y * unit->fuel_price;
}

static double fitted_cost(const StkCostFit *fit, double power)
{
    return fit->no_load + (fit->linear + fit->quadratic * power) * power;
}

/* Least squares on the orthogonal polynomials 1, d and d² − skew·d − spread, where d is the output
 * less its mean. Dropping the last, as convexity may require, leaves the others optimal. */
static StkCostFit fit_points(const StkUnit *unit, const StkPoint *rates, int n)
{
    double mean = 0, mean_cost = 0, squares = 0, cubes = 0, along = 0;

    for (int i = 0; i < n; i++) {
        mean += rates[i].x / n;
        mean_cost += point_cost(unit, rates[i]) / n;
    }
    for (int i = 0; i < n; i++) {
        double d = rates[i].x - mean;
        squares += d * d;
        cubes += d * d * d;
        along += d * point_cost(unit, rates[i]);
    }
    if (squares <= 0)
        return (StkCostFit){.linear = rates[0].y * unit->fuel_price};

    double skew = cubes / squares, spread = squares / n, bend_squares = 0, bend_along = 0;
    for (int i = 0; i < n; i++) {
        double d = rates[i].x - mean, bend = d * d - skew * d - spread;
        bend_squares += bend * bend;
        bend_along += bend * (point_cost(unit, rates[i]) - mean_cost);
    }
    double slope = along / squares;
    double quadratic = n > 2 && bend_squares > 0 ? fmax(0, bend_along / bend_squares) : 0;
    return (StkCostFit){
        .no_load = mean_cost - slope * mean + quadratic * (mean * mean + skew * mean - spread),
        .linear = slope - quadratic * (2 * mean + skew),
        .quadratic = quadratic,
    };
}

gboolean stk_unit_fit_heat_rate(const StkUnit *unit, StkCostFit *fit)
{
    const StkPoint *rates = (const StkPoint *)unit->heat_rate->data;
    int n = (int)unit->heat_rate->len;

    if (n == 0)
        return FALSE;
    *fit = fit_points(unit, rates, n);
    for (int i = 0; i < n; i++) {
        double cost = point_cost(unit, rates[i]);
        if (cost > 0)
            fit->worst_error =
                fmax(fit->worst_error, fabs(fitted_cost(fit, rates[i].x) / cost - 1));
    }
    return TRUE;
}

static double points_at(const GArray *points, double x)
{
    return points->len ? stk_curve_value((const StkPoint *)points->data, (int)points->len, x) : 0;
}

double stk_curve_at(const StkCurve *curve, double x)
{
    double quadratic = curve->no_load + (curve->linear + curve->quadratic * x) * x;

    return curve->n_points > 0 ? quadratic + stk_curve_value(curve->points, curve->n_points, x)
                               : quadratic;
}

double stk_unit_hourly_cost(const StkUnit *unit, double power)
{
    double extra =
        unit->variable_cost * power + unit->fuel_price * points_at(unit->fuel_curve, power);

    if (unit->cost_curve->len > 0)
        return points_at(unit->cost_curve, power) + extra;

    StkCostFit fit = {unit->no_load_cost, unit->linear_cost, unit->quadratic_cost};
    stk_unit_fit_heat_rate(unit, &fit);
    return fitted_cost(&fit, power) + extra;
}
