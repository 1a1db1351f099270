/* Warnings of fuel prices, rivers, trades, limits and reserve products that can be solved, but are
 * hardly what the planner meant. */
#include "model/lanes.h"
#include "model/tables.h"
#include "model/timeline.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define GREATEST_MW_PER_FLOW 20 /* a head of more than 2,000 m */
#define GREATEST_VOLUME 250000  /* hm³, beyond any dam's */

/* The first period for which the series has no value; -1 if there is none. */
static int first_gap(const StkProfile *profile, const StkNamedSeries *series)
{
    for (int t = 0; t < profile->n_periods; t++)
        if (isnan(series->values[t]))
            return t;
    return -1;
}

/* An empty cell means the table's own price, which is nothing if that was left out. */
static void warn_of_gap(StkValidator *validator, const StkNamedSeries *series, const char *payer)
{
    const StkProfile *profile = validator->input->profile;
    g_autofree char *column = stk_named_series_column(series->key, series->name);
    int t = first_gap(profile, series);

    stk_validator_move(validator, "periods", t);
    if (t >= 0)
        stk_validator_warn(validator, column,
                           _("This price is empty at %s, and %s has none of its own, so it is zero "
                             "wherever it is empty. Give it for every period."),
                           stk_phrase_period(validator->words, profile, t), payer);
}

static void warn_of_free_fuel(StkValidator *validator)
{
    const GPtrArray *units = validator->input->fleet->units;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        if (unit->fuel_price != 0 || !stk_unit_burns_fuel(unit) ||
            !g_hash_table_add(seen, unit->fuel))
            continue;
        const StkNamedSeries *series =
            stk_profile_find_named(validator->input->profile, "fuel_price", unit->fuel);
        if (series)
            warn_of_gap(validator, series, unit->name);
    }
}

/* A figure for each day, typed only in the day's first row. */
static void warn_of_daily_cells(StkValidator *validator, const StkNamedSeries *series)
{
    const StkProfile *profile = validator->input->profile;
    int day = (int)(24 * 60 / profile->settings->step_minutes);

    for (int t = 0; t < profile->n_periods; t++)
        if ((t % day == 0) == (isnan(series->values[t]) != 0))
            return;

    g_autofree char *column = stk_named_series_column(series->key, series->name);
    stk_validator_move(validator, "periods", 1);
    if (profile->n_periods > day)
        stk_validator_warn(validator, column,
                           _("Only the first period of each day has a value, and it holds for that "
                             "period alone. To have it hold all day, fill it down."));
}

static void warn_of_free_import(StkValidator *validator, const StkTrade *trade)
{
    const StkProfile *profile = validator->input->profile;

    if (trade->import_price != 0 ||
        (trade->max_import == 0 && !stk_profile_find_named(profile, "max_import", trade->name)))
        return;

    const StkNamedSeries *series = stk_profile_find_named(profile, "import_price", trade->name);
    if (series)
        warn_of_gap(validator, series, trade->name);
    else
        stk_validator_warn(validator, "import_price",
                           _("%s has no import price, so its power costs nothing."), trade->name);
}

static void warn_of_station(StkValidator *validator, const StkHydro *station)
{
    const StkHydroState *state = stk_profile_find_state(
        validator->input->profile, &stk_tables[STK_TABLE_HYDRO], station->name);
    gboolean always_flows =
        station->min_outflow > 0 || (station->max_volume == 0 && station->inflow > 0);

    if (station->mw_per_flow > GREATEST_MW_PER_FLOW)
        stk_validator_warn(validator, "mw_per_flow",
                           _("%s: no station gives %s for each m³/s. Is it in kW, or the head?"),
                           station->name, stk_phrase_mw(validator->words, station->mw_per_flow));
    if (station->max_volume > GREATEST_VOLUME)
        stk_validator_warn(validator, "max_volume",
                           _("%s: no dam holds %s million m³. Is it in m³ or acre-feet?"),
                           station->name, stk_phrase_number(validator->words, station->max_volume));
    if (always_flows && *station->downstream && station->delay_hours > 0 &&
        (!state || (state->initial_outflow == 0 && state->recent_outflow->len == 0)))
        stk_validator_warn(validator, "initial_outflow",
                           _("%s has no initial outflow, so none of its water reaches %s in the "
                             "first %s."),
                           station->name, station->downstream,
                           stk_phrase_hours(validator->words, station->delay_hours));
}

static void warn_of_mixed_fuels(StkValidator *validator, const StkLimit *limit)
{
    const GPtrArray *units = validator->input->fleet->units;
    const char *first = NULL;

    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        if (!stk_unit_burns_fuel(unit) || !*unit->fuel)
            continue;
        if (first && !g_str_equal(first, unit->fuel)) {
            stk_validator_warn(validator, "members",
                               _("%s has no members, so it counts %s and %s together. To limit one "
                                 "fuel, write “fuel=%s”."),
                               limit->name, first, unit->fuel, first);
            return;
        }
        first = unit->fuel;
    }
}

static void warn_of_limit(StkValidator *validator, const StkLimit *limit)
{
    const StkProfile *profile = validator->input->profile;
    int week = profile->n_periods - stk_profile_look_ahead_periods(profile);

    if (limit->quantity == STK_LIMIT_FUEL && !*limit->members)
        warn_of_mixed_fuels(validator, limit);
    if (week < profile->n_periods && limit->every == 0 && isnan(limit->to) &&
        !(limit->from > week) && !stk_limit_is_momentary(limit->quantity))
        stk_validator_warn(validator, "to",
                           _("The limit %s counts the look-ahead too. To apply it to the week "
                             "alone, give it the last period %d."),
                           limit->name, week);
}

/* A renewable or a trade may be among the members by its area, but is named only in error. */
static void warn_of_idle_holders(StkValidator *validator, const StkReserve *product)
{
    const StkCase *input = validator->input;
    g_auto(GStrv) entries = stk_members_split(product->members);

    for (char **entry = entries; *entry; entry++) {
        const StkRecord *member = stk_fleet_find(input->fleet, *entry);
        const StkField *holds = member ? stk_record_field(member->type, "holds_reserve") : NULL;
        if (holds && stk_field_get_number(holds, member) == 0)
            stk_validator_warn(validator, "members",
                               _("%s is a member of %s, but is set to hold no reserve."), *entry,
                               product->name);
        else if (member ? !holds : stk_profile_find_renewable(input->profile, *entry) >= 0)
            stk_validator_warn(validator, "members",
                               _("%s is a member of %s, but only units, stores and hydro stations "
                                 "hold reserve."),
                               *entry, product->name);
    }
}

void stk_validate_system_sense(StkValidator *validator)
{
    const StkFleet *fleet = validator->input->fleet;
    const GPtrArray *series = validator->input->profile->named_series;

    warn_of_free_fuel(validator);
    for (guint i = 0; i < series->len; i++)
        warn_of_daily_cells(validator, series->pdata[i]);
    for (guint i = 0; i < fleet->hydro->len; i++) {
        stk_validator_move(validator, "hydro", (int)i);
        warn_of_station(validator, fleet->hydro->pdata[i]);
    }
    for (guint i = 0; i < fleet->trades->len; i++) {
        stk_validator_move(validator, "trades", (int)i);
        warn_of_free_import(validator, fleet->trades->pdata[i]);
    }
    for (guint i = 0; i < fleet->limits->len; i++) {
        stk_validator_move(validator, "limits", (int)i);
        warn_of_limit(validator, fleet->limits->pdata[i]);
    }
    for (guint i = 0; i < fleet->reserves->len; i++) {
        stk_validator_move(validator, "reserves", (int)i);
        warn_of_idle_holders(validator, fleet->reserves->pdata[i]);
    }
}
