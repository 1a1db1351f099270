/* Warnings of units that can be solved, but cannot be what the planner meant. */
#include "model/demand.h"
#include "model/effects.h"
#include "model/lanes.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SLOWEST_RAMP_HOURS 24   /* from the least output to the greatest */
#define GREATEST_HEAT_RATE 1000 /* beyond any fuel's GJ, tonnes or m³ per MWh */
#define GREATEST_CO2_RATE 3
#define MOST_SHORTFALL 100 /* times by which the demand may exceed the capacity */
#define MOST_SURPLUS 200
#define MOST_ALIKE 5 /* warnings of one kind */

static void warn_of_idle_fields(StkValidator *validator, const StkUnit *unit)
{
    for (int f = 0; f < stk_unit_type.n_fields; f++) {
        const StkField *field = &stk_unit_type.fields[f];
        const char *reason =
            stk_field_is_default(field, unit) ? NULL : stk_unit_why_idle(unit, field->key);
        if (reason)
            stk_validator_warn(validator, field->key, _("%s: “%s” has no effect, because %s."),
                               unit->name, _(field->label), reason);
    }
}

static void warn_of_slow_ramp(StkValidator *validator, const StkUnit *unit)
{
    double ramp = fmin(unit->ramp_up, unit->ramp_down), range = unit->pmax - unit->pmin;
    const char *column = ramp == unit->ramp_up ? "ramp_up" : "ramp_down";
    if (ramp == 0 && range > 0)
        stk_validator_warn(validator, column,
                           _("%s has a ramp of zero, so its output cannot follow the demand. For "
                             "no limit, leave the cell empty."),
                           unit->name);
    else if (ramp > 0 && range > ramp * SLOWEST_RAMP_HOURS)
        stk_validator_warn(validator, column,
                           _("%s: at %s MW per hour it takes %s hours to cross its range of %s. Is "
                             "the ramp per minute, or a share of the capacity?"),
                           unit->name, stk_phrase_number(validator->words, ramp),
                           stk_phrase_number(validator->words, round(range / ramp)),
                           stk_phrase_mw(validator->words, range));
}

static void warn_of_rates(StkValidator *validator, const StkUnit *unit)
{
    double rate = unit->heat_rate->len > 0 ? g_array_index(unit->heat_rate, StkPoint, 0).y : 0;
    if (rate > GREATEST_HEAT_RATE)
        stk_validator_warn(
            validator, "heat_rate",
            _("%s: a heat rate of %s is too large to be in GJ/MWh. Is it in Btu or kJ per kWh?"),
            unit->name, stk_phrase_number(validator->words, rate));
    if (unit->fuel_curve->len > 0 && unit->fuel_price == 0 && unit->variable_cost > 0 &&
        unit->linear_cost == 0 && unit->cost_curve->len == 0 &&
        !stk_profile_find_named(validator->input->profile, "fuel_price", unit->fuel))
        stk_validator_warn(
            validator, "fuel_price",
            _("%s has a fuel curve but no fuel price, so only its maintenance cost counts."),
            unit->name);
    if (unit->co2_rate > GREATEST_CO2_RATE)
        stk_validator_warn(
            validator, "co2_rate",
            _("%s: no plant gives off %s tonnes of CO₂ per MWh. Is it in kg, or per unit of fuel?"),
            unit->name, stk_phrase_number(validator->words, unit->co2_rate));
}

/* What to enter in place of a unit with that fuel; NULL if a unit is right. */
static const char *better_than_unit(const StkUnit *unit)
{
    g_autofree char *fuel = g_ascii_strdown(unit->fuel, -1);
    if (strstr(fuel, "wind") || strstr(fuel, "solar") ||
        g_strv_contains((const char *const[]){"pv", "sun", "win", "wnd", NULL}, fuel))
        return _("Enter wind and solar as renewables, with a series.");
    if (isinf(unit->max_energy) &&
        (strstr(fuel, "pumped") || strstr(fuel, "batter") || strstr(fuel, "storage")))
        return _("Enter batteries and pumped storage as storage.");
    return NULL;
}

/* Only a wrong measure puts the units and the demand so far apart, unless there are others to
 * serve the demand or to buy the output. */
static void warn_of_size(StkValidator *validator)
{
    const StkCase *input = validator->input;
    g_autofree double *demand = stk_profile_total_demand(input->profile);
    double capacity = 0, peak = NAN;
    for (int t = 0; t < input->profile->n_periods; t++)
        peak = fmax(peak, demand[t]);
    double left = peak;
    for (guint i = 0; i < input->fleet->units->len; i++)
        capacity += ((const StkUnit *)input->fleet->units->pdata[i])->pmax;
    for (int r = 0; r < (int)input->profile->renewables->len; r++)
        left -= fmax(stk_profile_lane_peak(input->profile, stk_renewable_lane(r)), 0);
    if (!isfinite(capacity + peak) || capacity <= 0 || peak <= 0 || input->fleet->trades->len > 0)
        return;

    gboolean must_serve =
        input->settings->objective != STK_OBJECTIVE_PROFIT || input->settings->must_serve;
    if (capacity >= MOST_SURPLUS * peak)
        stk_validator_warn(validator, "pmax",
                           _("The units have %1$s in all, against a peak demand of only %2$s. Is "
                             "their output in kW, or the demand in GW or per unit? If so, give "
                             "that column its measure."),
                           stk_phrase_mw(validator->words, capacity),
                           stk_phrase_mw(validator->words, peak));
    else if (must_serve && input->fleet->hydro->len == 0 && left >= MOST_SHORTFALL * capacity)
        stk_validator_warn(validator, "pmax",
                           _("The units have only %1$s in all, against a peak demand of %2$s. Is "
                             "their output in GW or per unit, or the demand in kW? If so, give "
                             "that column its measure."),
                           stk_phrase_mw(validator->words, capacity),
                           stk_phrase_mw(validator->words, peak));
}

void stk_validate_sense(StkValidator *validator)
{
    const GPtrArray *units = validator->input->fleet->units;
    int n_free = 0, n_misplaced = 0;
    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        stk_validator_move(validator, "units", (int)i);
        warn_of_idle_fields(validator, unit);
        warn_of_slow_ramp(validator, unit);
        warn_of_rates(validator, unit);
        n_free += !stk_unit_has_running_cost(unit);
        const char *advice = *unit->fuel ? better_than_unit(unit) : NULL;
        if (advice && n_misplaced++ < MOST_ALIKE)
            stk_validator_warn(
                validator, "fuel",
                _("%s runs on “%s”, but a unit can give its full output at any hour. %s"),
                unit->name, unit->fuel, advice);
    }
    stk_validator_move(validator, "units", -1);
    warn_of_size(validator);
    if (units->len > 0 && n_free == (int)units->len)
        stk_validator_warn(validator, NULL,
                           _("No unit has any running cost, so all schedules cost alike and the "
                             "total means nothing."));
}
