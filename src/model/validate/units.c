/* Errors and warnings about each unit and the state in which it begins. */
#include "model/availability.h"
#include "model/sizes.h"
#include "model/text.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define POOR_FIT 0.02

static const char *mw(StkValidator *validator, double power)
{
    return stk_phrase_mw(validator->words, power);
}

static const char *number(StkValidator *validator, double value)
{
    return stk_phrase_number(validator->words, value);
}

static gboolean points_rise(StkValidator *validator, const StkUnit *unit, const char *column,
                            const GArray *points)
{
    for (guint i = 1; i < points->len; i++) {
        double before = g_array_index(points, StkPoint, i - 1).x;
        double after = g_array_index(points, StkPoint, i).x;
        if (after <= before) {
            stk_validator_error(validator, column,
                                _("%s: the points must be in rising order, but %s follows %s."),
                                unit->name, number(validator, after), number(validator, before));
            return FALSE;
        }
    }
    return TRUE;
}

/* Costs rounded to a cent can put a point of a straight curve just above its neighbours' chord. */
static gboolean bulges(const StkPoint *point)
{
    double share = (point->x - point[-1].x) / (point[1].x - point[-1].x);
    double chord = point[-1].y + share * (point[1].y - point[-1].y);

    return point->y - chord > fmin(0.011, 1e-4 * fabs(point->y)) + 1e-9 * (1 + fabs(point->y));
}

static void validate_curve(StkValidator *validator, const StkUnit *unit, const GArray *curve)
{
    const StkPoint *points = (const StkPoint *)curve->data;
    gboolean is_fuel = curve == unit->fuel_curve;
    const char *column = is_fuel ? "fuel_curve" : "cost_curve";
    int n = (int)curve->len;

    if (n == 0 || !points_rise(validator, unit, column, curve))
        return;
    if (points[0].x > unit->pmin + STK_MW_TOLERANCE ||
        points[n - 1].x < unit->pmax - STK_MW_TOLERANCE)
        stk_validator_error(validator, column,
                            is_fuel ? _("%s: the fuel curve runs from %s to %s, but must cover the "
                                        "outputs from %s to %s.")
                                    : _("%s: the cost curve runs from %s to %s, but must cover the "
                                        "outputs from %s to %s."),
                            unit->name, mw(validator, points[0].x), mw(validator, points[n - 1].x),
                            mw(validator, unit->pmin), mw(validator, unit->pmax));
    for (const StkPoint *p = points + 1; p < points + n - 1; p++) {
        if (bulges(p)) {
            stk_validator_error(
                validator, column,
                is_fuel
                    ? _("%s: the fuel curve is not convex. At %s its slope falls from %s to %s.")
                    : _("%s: the cost curve is not convex. At %s its slope falls from %s to %s."),
                unit->name, mw(validator, p->x),
                number(validator, (p->y - p[-1].y) / (p->x - p[-1].x)),
                number(validator, (p[1].y - p->y) / (p[1].x - p->x)));
            return;
        }
    }
}

static gboolean has_fuel_price(const StkValidator *validator, const StkUnit *unit)
{
    return unit->fuel_price != 0 ||
           stk_profile_find_named(validator->input->profile, "fuel_price", unit->fuel);
}

static void validate_fuel_curve(StkValidator *validator, const StkUnit *unit)
{
    validate_curve(validator, unit, unit->fuel_curve);
    for (guint i = 0; i < unit->fuel_curve->len; i++) {
        if (g_array_index(unit->fuel_curve, StkPoint, i).y < 0) {
            stk_validator_error(validator, "fuel_curve",
                                _("%s: the fuel burnt cannot be negative."), unit->name);
            return;
        }
    }
    if (unit->heat_rate->len > 0)
        stk_validator_error(validator, "fuel_curve",
                            _("%s has both a fuel curve and a heat rate. Keep one of them."),
                            unit->name);
    else if (!has_fuel_price(validator, unit) && !(stk_unit_hourly_cost(unit, unit->pmax) > 0))
        stk_validator_warn(validator, "fuel_price",
                           _("%s has a fuel curve but no fuel price, so it runs for nothing."),
                           unit->name);
}

static void validate_heat_rate(StkValidator *validator, const StkUnit *unit)
{
    StkCostFit fit;

    if (!points_rise(validator, unit, "heat_rate", unit->heat_rate) ||
        !stk_unit_fit_heat_rate(unit, &fit))
        return;
    for (guint i = 0; i < unit->heat_rate->len; i++) {
        if (g_array_index(unit->heat_rate, StkPoint, i).y <= 0) {
            stk_validator_error(validator, "heat_rate", _("%s: a heat rate must be above zero."),
                                unit->name);
            return;
        }
    }
    if (unit->cost_curve->len > 0)
        return;
    if (!has_fuel_price(validator, unit))
        stk_validator_warn(validator, "fuel_price",
                           _("%s has a heat rate but no fuel price, so it runs for nothing."),
                           unit->name);
    else if (fit.worst_error > POOR_FIT)
        stk_validator_warn(validator, "heat_rate",
                           _("%s: the fitted cost misses a heat-rate point by %s."), unit->name,
                           stk_phrase(validator->words, stk_format_percent(fit.worst_error)));
}

static void validate_running_cost(StkValidator *validator, const StkUnit *unit)
{
    validate_curve(validator, unit, unit->cost_curve);
    if (unit->fuel_curve->len > 0)
        validate_fuel_curve(validator, unit);
    validate_heat_rate(validator, unit);
}

static void validate_start_cost(StkValidator *validator, const StkUnit *unit)
{
    const GArray *tiers = unit->start_tiers;

    if (tiers->len == 0 && unit->cold_start_cost < unit->hot_start_cost)
        stk_validator_warn(validator, "cold_start_cost",
                           _("%s: a cold start at %s costs less than a hot start at %s."),
                           unit->name, number(validator, unit->cold_start_cost),
                           number(validator, unit->hot_start_cost));
    if (!points_rise(validator, unit, "start_tiers", tiers))
        return;
    /* A tier at 0 hours may repeat the last, for a start that is too early for the others. */
    guint first =
        tiers->len > 2 && g_array_index(tiers, StkPoint, 0).x == 0 &&
        g_array_index(tiers, StkPoint, 0).y == g_array_index(tiers, StkPoint, tiers->len - 1).y;
    for (guint i = first; i < tiers->len; i++) {
        double before = i > first ? g_array_index(tiers, StkPoint, i - 1).y : 0;
        double after = g_array_index(tiers, StkPoint, i).y;
        if (after < before) {
            stk_validator_error(validator, "start_tiers",
                                _("%s: the start costs must rise, but %s follows %s."), unit->name,
                                number(validator, after), number(validator, before));
            return;
        }
    }
}

static void validate_zones(StkValidator *validator, const StkUnit *unit)
{
    for (guint i = 0; i < unit->prohibited_zones->len; i++) {
        StkPoint zone = g_array_index(unit->prohibited_zones, StkPoint, i);
        if (zone.x > zone.y) {
            stk_validator_error(validator, "prohibited_zones",
                                _("%s: a prohibited zone begins at %s, above its end at %s."),
                                unit->name, mw(validator, zone.x), mw(validator, zone.y));
            return;
        }
    }

    g_autoptr(GArray) zones = stk_unit_merged_zones(unit);
    for (guint i = 0; i < zones->len; i++) {
        StkPoint zone = g_array_index(zones, StkPoint, i);
        if (zone.x > unit->pmin || zone.y < unit->pmax)
            continue;
        const char *effect = zone.x < unit->pmin && zone.y > unit->pmax
                                 ? _("The unit can never run.")
                                 : _("The unit can run only at an end of its range.");
        stk_validator_warn(
            validator, "prohibited_zones",
            _("%s: prohibited zones from %s to %s cover the whole range from %s to %s. %s"),
            unit->name, mw(validator, zone.x), mw(validator, zone.y), mw(validator, unit->pmin),
            mw(validator, unit->pmax), effect);
    }
}

static void warn_of_tight_limits(StkValidator *validator, const StkUnit *unit)
{
    double least = unit->pmin - STK_MW_TOLERANCE;
    double step = validator->input->profile->settings->step_minutes / 60;

    if (unit->startup_limit < least)
        stk_validator_warn(validator, "startup_limit",
                           _("%s can never start: its start limit of %s is below its minimum "
                             "output of %s."),
                           unit->name, mw(validator, unit->startup_limit),
                           mw(validator, unit->pmin));
    if (unit->shutdown_limit < least)
        stk_validator_warn(validator, "shutdown_limit",
                           _("%s can never stop: its stop limit of %s is below its minimum "
                             "output of %s."),
                           unit->name, mw(validator, unit->shutdown_limit),
                           mw(validator, unit->pmin));
    if (unit->max_energy < least * step)
        stk_validator_warn(validator, "max_energy",
                           _("%s can never run: its energy limit of %s MWh is less than one period "
                             "at its minimum output of %s."),
                           unit->name, number(validator, unit->max_energy),
                           mw(validator, unit->pmin));
}

static void validate_initial_state(StkValidator *validator, const StkUnit *unit,
                                   const StkInitialState *state)
{
    double power = state->initial_power;

    if (!stk_validate_fields(validator, unit->name, state))
        return;
    if (state->initial_hours == 0)
        stk_validator_error(
            validator, "initial_hours",
            _("%s: zero initial hours is ambiguous. Give the hours on as a positive "
              "number, or the hours off as a negative one."),
            unit->name);
    else if (state->initial_hours < 0 && power > 0)
        stk_validator_warn(validator, "initial_power",
                           _("%s begins off, so its initial output of %s is ignored."), unit->name,
                           mw(validator, power));
    else if (state->initial_hours > 0 && power < unit->pmin - STK_MW_TOLERANCE)
        stk_validator_warn(validator, "initial_power",
                           _("%s: the initial output of %s is below the minimum output of %s."),
                           unit->name, mw(validator, power), mw(validator, unit->pmin));
    else if (state->initial_hours > 0 && power > unit->pmax + STK_MW_TOLERANCE)
        stk_validator_warn(validator, "initial_power",
                           _("%s: the initial output of %s is above the maximum output of %s."),
                           unit->name, mw(validator, power), mw(validator, unit->pmax));
}

static void validate_unit(StkValidator *validator, const StkUnit *unit,
                          const StkInitialState *state)
{
    if (!stk_validate_fields(validator, unit->name, unit))
        return;
    if (unit->pmin > unit->pmax) {
        stk_validator_error(validator, "pmin",
                            _("%s: the minimum output (pmin) of %s is above the maximum output "
                              "(pmax) of %s."),
                            unit->name, mw(validator, unit->pmin), mw(validator, unit->pmax));
        return;
    }
    validate_running_cost(validator, unit);
    validate_start_cost(validator, unit);
    validate_zones(validator, unit);
    warn_of_tight_limits(validator, unit);
    if (state)
        validate_initial_state(validator, unit, state);
}

void stk_validate_units(StkValidator *validator)
{
    const StkFleet *fleet = validator->input->fleet;
    const GPtrArray *units = fleet->units;
    g_autoptr(GHashTable) states = stk_records_by_name(validator->input->profile->initial_states);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

    stk_validator_move(validator, "units", -1);
    if (units->len + fleet->storage->len + fleet->hydro->len + fleet->trades->len == 0)
        stk_validator_error(validator, NULL, _("There are no units."));
    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        stk_validator_move(validator, "units", (int)i);
        stk_validate_unique(validator, seen, "name", unit->name);
        validate_unit(validator, unit, g_hash_table_lookup(states, unit->name));
    }
}
