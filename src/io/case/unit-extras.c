/* Turning the other ways to describe a unit into its fields. */
#include "io/case/records.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define GJ_PER_MWH 3.6
#define LONG_RUN_HOURS 168 /* for a unit that is on since nobody says when */
#define PLACEHOLDER 9999   /* which stands for no figure in some tables */

static double or_else(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

static void add_point(GArray *points, double x, double y)
{
    g_array_append_val(points, ((StkPoint){x, y}));
}

/* The unit's heat rate if that is a single number; else NAN. */
static double single_rate(const StkUnit *unit)
{
    return unit->heat_rate->len == 1 ? g_array_index(unit->heat_rate, StkPoint, 0).y : NAN;
}

/* Fuel per hour at each end of a band. The last band reaches the maximum output. */
static GArray *burn_by_bands(const StkUnit *unit, const StkUnitExtras *extras, gboolean *is_convex)
{
    GArray *points = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    double rate = or_else(extras->increment[1], single_rate(unit));
    StkPoint at = {or_else(extras->point[0], 0)};
    at.y = or_else(extras->no_load_fuel, 0) + at.x * or_else(single_rate(unit), rate);
    if (at.x > unit->pmin)
        at = (StkPoint){unit->pmin, at.y - rate * (at.x - unit->pmin)};
    add_point(points, at.x, at.y);
    *is_convex = TRUE;
    for (int band = 1; band <= STK_N_BANDS + 1 && at.x < unit->pmax; band++) {
        double end = band <= STK_N_BANDS ? extras->point[band] : NAN;
        double own = band <= STK_N_BANDS ? extras->increment[band] : NAN;
        if (end <= at.x)
            continue;
        *is_convex &= !(own < rate);
        rate = or_else(own, rate);
        end = isnan(end) || end > unit->pmax * (1 - 1e-6) ? unit->pmax : end;
        at = (StkPoint){end, at.y + rate * (end - at.x)};
        add_point(points, at.x, at.y);
    }
    return points;
}

static void take_bands(StkUnit *unit, const StkUnitExtras *extras)
{
    gboolean is_convex;
    g_autoptr(GArray) points = burn_by_bands(unit, extras, &is_convex);
    g_array_set_size(unit->heat_rate, 0);
    g_array_set_size(unit->fuel_curve, 0);
    /* A curve that is not convex can only be fitted. */
    for (guint i = 0; i < points->len && g_array_index(points, StkPoint, points->len - 1).y > 0;
         i++) {
        StkPoint point = g_array_index(points, StkPoint, i);
        if (is_convex)
            add_point(unit->fuel_curve, point.x, point.y);
        else if (point.x > 0)
            add_point(unit->heat_rate, point.x, point.y / point.x);
    }
}

/* The quadratic that is fitted to three points of a quadratic is that one. */
static void take_quadratic(StkUnit *unit, const StkUnitExtras *extras)
{
    g_array_set_size(unit->heat_rate, 0);
    g_array_set_size(unit->fuel_curve, 0);
    for (int i = 2; i <= 4; i++) {
        double power = unit->pmax * i / 4;
        add_point(unit->heat_rate, power,
                  or_else(extras->no_load_fuel, 0) / power + or_else(extras->increment[1], 0) +
                      extras->quadratic_fuel * power);
    }
}

void stk_unit_take_fuel_use(const StkGrid *grid, StkRowDraft *draft)
{
    StkUnit *unit = draft->record;
    const StkUnitExtras *extras = draft->extras;
    gboolean in_heat =
        draft->basis.fuel.base == STK_BASE_HEAT || draft->basis.fuel.base == STK_BASE_MONEY;
    if (extras->efficiency > 0 && in_heat) {
        g_array_set_size(unit->heat_rate, 0);
        add_point(unit->heat_rate, unit->pmax,
                  GJ_PER_MWH / extras->efficiency / stk_grid_fuel_size(grid));
    } else if (extras->efficiency > 0) {
        stk_grid_warn(grid, draft->row, stk_grid_find(grid, "efficiency"),
                      _("This is ignored, because the fuel is priced by mass or volume and there "
                        "is no column “heating_value”."));
    }
    if (extras->quadratic_fuel > 0 && unit->pmax > 0)
        take_quadratic(unit, extras);
    else if (!isnan(extras->increment[1]) ||
             (extras->no_load_fuel > 0 && !isnan(single_rate(unit))))
        take_bands(unit, extras);

    if (!in_heat)
        return;
    const GArray *points = unit->heat_rate->len > 0 ? unit->heat_rate : unit->fuel_curve;
    StkPoint full =
        points->len > 0 ? g_array_index(points, StkPoint, points->len - 1) : (StkPoint){1, 0};
    draft->basis.fuel_per_mwh =
        stk_grid_fuel_size(grid) *
        (points == unit->fuel_curve && full.x > 0 ? full.y / full.x : full.y);
}

/* A heat rate overrides the cost coefficients. Beside a no-load cost, or without a price, that is
 * not what a single figure means, so it becomes a fuel curve, which is added to them. */
static void reconcile_costs(const StkGrid *grid, int row, StkUnit *unit)
{
    gboolean has_linear = unit->linear_cost != 0 || unit->quadratic_cost != 0;
    const char *cell = stk_table_cell(grid->table, row, stk_grid_find(grid, "heat_rate"));
    if (isnan(single_rate(unit)) || strchr(cell, ':') ||
        (!*cell && !stk_grid_column(grid, "efficiency")))
        return;
    if (has_linear ? unit->fuel_price != 0 : unit->no_load_cost == 0)
        return;
    g_array_set_size(unit->fuel_curve, 0);
    add_point(unit->fuel_curve, 0, 0);
    if (unit->pmax > 0)
        add_point(unit->fuel_curve, unit->pmax, unit->pmax * single_rate(unit));
    g_array_set_size(unit->heat_rate, 0);
}

static void add_tier(GArray *tiers, double hours, double cost)
{
    hours = hours >= PLACEHOLDER ? 0 : hours;
    /* The colder start wins a tie. */
    while (tiers->len > 0 && g_array_index(tiers, StkPoint, tiers->len - 1).x >= hours)
        g_array_set_size(tiers, tiers->len - 1);
    if (tiers->len == 0 || g_array_index(tiers, StkPoint, tiers->len - 1).y != cost)
        add_point(tiers, hours, cost);
}

/* The fuel of a hot start stays fuel. What a colder one burns beyond that becomes money. */
static void take_starts(StkUnit *unit, const StkUnitExtras *extras)
{
    if (unit->start_fuel == 0)
        unit->start_fuel = or_else(extras->warm_start_fuel, or_else(extras->cold_start_fuel, 0));
    double hot = unit->hot_start_cost, price = unit->fuel_price;
    double warm = or_else(extras->warm_start_cost, hot) +
                  price * (or_else(extras->warm_start_fuel, unit->start_fuel) - unit->start_fuel);
    double cold = or_else(unit->cold_start_cost, or_else(extras->warm_start_cost, hot)) +
                  price * (or_else(extras->cold_start_fuel, unit->start_fuel) - unit->start_fuel);
    if (isnan(extras->cold_after)) {
        unit->cold_start_cost = isnan(extras->cold_start_fuel) ? unit->cold_start_cost : cold;
        return;
    }
    g_array_set_size(unit->start_tiers, 0);
    add_tier(unit->start_tiers, 0, hot);
    if (!isnan(extras->warm_after))
        add_tier(unit->start_tiers, extras->warm_after, warm);
    add_tier(unit->start_tiers, extras->cold_after, cold);
    unit->hot_start_cost = 0;
    unit->cold_start_cost = NAN;
    if (unit->start_tiers->len == 1) {
        unit->hot_start_cost = cold;
        g_array_set_size(unit->start_tiers, 0);
    }
}

static void take_state(const StkGrid *grid, const StkRowDraft *draft)
{
    const StkUnitExtras *extras = draft->extras;
    StkInitialState *state = draft->state;
    if (extras->hours_on > 0)
        state->initial_hours = extras->hours_on;
    else if (extras->hours_off > 0)
        state->initial_hours = -extras->hours_off;
    if (!*stk_table_cell(grid->table, draft->row, stk_grid_find(grid, "initially_on")))
        return;
    double hours = fabs(state->initial_hours);
    if (extras->initially_on)
        state->initial_hours = isfinite(hours) && hours > 0
                                   ? hours
                                   : fmax(LONG_RUN_HOURS, ((StkUnit *)draft->record)->min_up);
    else
        state->initial_hours = hours > 0 ? -hours : -INFINITY;
}

void stk_unit_take_extras(const StkGrid *grid, StkRowDraft *draft)
{
    StkUnit *unit = draft->record;
    const StkUnitExtras *extras = draft->extras;
    if (stk_grid_column(grid, "ramp") && !stk_grid_column(grid, "ramp_up"))
        unit->ramp_up = extras->ramp;
    if (stk_grid_column(grid, "ramp") && !stk_grid_column(grid, "ramp_down"))
        unit->ramp_down = extras->ramp;
    reconcile_costs(grid, draft->row, unit);
    take_starts(unit, extras);
    take_state(grid, draft);
    unit->pmax *= or_else(extras->usable_share, 1);
}
