#include "model/effects.h"

#include "model/tables.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_EDITS 20

#define IS(key, ...) g_strv_contains((const char *const[]){__VA_ARGS__, NULL}, key)

gboolean stk_unit_has_running_cost(const StkUnit *unit)
{
    return unit->no_load_cost != 0 || unit->linear_cost != 0 || unit->quadratic_cost != 0 ||
           unit->variable_cost != 0 || unit->cost_curve->len > 0 || unit->heat_rate->len > 0 ||
           unit->fuel_curve->len > 0;
}

gboolean stk_is_risk_key(const char *key)
{
    return IS(key, "forced_outage_rate", "repair_hours", "demand_error", "renewable_error",
              "error_hours");
}

static const char *why_cost_is_idle(const StkUnit *unit, const char *key)
{
    gboolean is_coefficient = IS(key, "no_load_cost", "linear_cost", "quadratic_cost");
    gboolean burns = unit->fuel_curve->len > 0 || unit->start_fuel > 0;
    if (unit->cost_curve->len > 0 &&
        (is_coefficient || IS(key, "heat_rate") ||
         (IS(key, "fuel_price") && !burns && unit->heat_rate->len > 0)))
        return _("there is a cost curve");
    if (unit->heat_rate->len > 0 && is_coefficient)
        return _("there is a heat rate; a cost on top of the fuel is a maintenance cost");
    if (IS(key, "fuel_price") && !burns && unit->heat_rate->len == 0)
        return _("there is no heat rate, fuel curve or start fuel, so nothing is burnt");
    return NULL;
}

const char *stk_unit_why_idle(const StkUnit *unit, const char *key)
{
    if (unit->start_tiers->len > 0 &&
        IS(key, "hot_start_cost", "cold_start_cost", "cold_start_hours", "cooling_hours"))
        return _("there are start cost tiers");
    if (unit->cooling_hours > 0 && IS(key, "cold_start_hours"))
        return _("there is a cooling time");
    return why_cost_is_idle(unit, key);
}

static gboolean any_unit_has(const StkCase *input, const char *key)
{
    const StkField *field = stk_record_field(&stk_unit_type, key);
    for (guint i = 0; i < input->fleet->units->len; i++)
        if (!stk_field_is_default(field, input->fleet->units->pdata[i]))
            return TRUE;
    return FALSE;
}

static gboolean is_given_throughout(const StkProfile *profile, const char *key, const char *name)
{
    const StkNamedSeries *series = stk_profile_find_named(profile, key, name);
    for (int t = 0; series && t < profile->n_periods; t++)
        if (isnan(series->values[t]))
            return FALSE;
    return series != NULL;
}

static const char *why_idle_in_unit(const StkCase *input, const StkUnit *unit, const char *key)
{
    if (IS(key, "fuel_price") && is_given_throughout(input->profile, key, unit->fuel))
        return _("the profile gives the fuel’s price for every period");
    if (IS(key, "derating_slope", "derating_temperature") &&
        !stk_profile_has_series(input->profile, STK_SERIES_TEMPERATURE))
        return _("the profile has no air temperatures");
    if (IS(key, "derating_temperature") && unit->derating_slope == 0)
        return _("there is no derating slope");
    if (IS(key, "cold_start_hours", "cooling_hours") && unit->start_tiers->len == 0 &&
        isnan(unit->cold_start_cost))
        return _("there is no cold start cost");
    return stk_unit_why_idle(unit, key);
}

static const char *why_setting_is_idle(const StkCase *input, const char *key)
{
    const StkSettings *settings = input->settings;
    if (IS(key, "co2_price") && !any_unit_has(input, "co2_rate"))
        return _("no unit has a CO₂ rate");
    if (IS(key, "max_starts_per_plant") && !any_unit_has(input, "plant"))
        return _("no unit belongs to a plant");
    if (IS(key, "must_serve", "reserve_payment", "reserve_call_probability") &&
        settings->objective != STK_OBJECTIVE_PROFIT)
        return _("it holds only for a profit run");
    if (IS(key, "reserve_call_probability") && settings->reserve_payment == STK_PAYMENT_NONE)
        return _("reserve is not paid for");
    return NULL;
}

const char *stk_field_why_idle(const StkCase *input, gconstpointer record, const StkField *field)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    const char *name = type == &stk_settings_type ? "" : stk_record_name(record);
    if ((field->varies || type == &stk_settings_type) &&
        is_given_throughout(input->profile, field->key, name))
        return _("the profile gives it for every period");
    if (type == &stk_unit_type)
        return why_idle_in_unit(input, record, field->key);
    if (type == &stk_initial_state_type && IS(field->key, "initial_power") &&
        ((const StkInitialState *)record)->initial_hours < 0)
        return _("the unit begins off");
    return type == &stk_settings_type ? why_setting_is_idle(input, field->key) : NULL;
}

static void add_edits(GPtrArray *edits, const StkCase *input, gconstpointer before,
                      gconstpointer after)
{
    const StkRecordType *type = ((const StkRecord *)after)->type;
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        if (edits->len == MOST_EDITS || stk_field_is_default(field, after) ||
            (before && stk_field_equal(field, before, after)))
            continue;
        const char *reason = stk_field_why_idle(input, after, field);
        if (reason && type == &stk_settings_type)
            g_ptr_array_add(edits, g_strdup_printf(_("“%s” has no effect, because %s."),
                                                   _(field->label), reason));
        else if (reason)
            g_ptr_array_add(edits,
                            g_strdup_printf(_("%s: “%s” has no effect, because %s."),
                                            stk_record_name(after), _(field->label), reason));
    }
}

static void add_row_edits(GPtrArray *edits, const StkCase *input, const GPtrArray *before,
                          const GPtrArray *after)
{
    g_autoptr(GHashTable) old = stk_records_by_name(before);
    for (guint i = 0; i < after->len; i++) {
        gconstpointer was = g_hash_table_lookup(old, stk_record_name(after->pdata[i]));
        if (was)
            add_edits(edits, input, was, after->pdata[i]);
    }
}

static void add_series_edit(GPtrArray *edits, const StkProfile *before, const StkProfile *after,
                            StkSeries series, const char *reason)
{
    if (stk_profile_has_series(after, series) &&
        (!stk_profile_has_series(before, series) ||
         (before->n_periods == after->n_periods &&
          memcmp(before->series[series], after->series[series],
                 after->n_periods * sizeof(double)) != 0)))
        g_ptr_array_add(edits, g_strdup_printf(_("“%s” has no effect, because %s."),
                                               _(stk_series_fields[series].label), reason));
}

GPtrArray *stk_case_idle_edits(const StkCase *before, const StkCase *after)
{
    GPtrArray *edits = g_ptr_array_new_with_free_func(g_free);
    add_edits(edits, after, before->settings, after->settings);
    for (STK_EACH_TABLE(table))
        add_row_edits(edits, after, stk_fleet_rows(before->fleet, table),
                      stk_fleet_rows(after->fleet, table));
    add_row_edits(edits, after, before->profile->initial_states, after->profile->initial_states);
    if (!any_unit_has(after, "derating_slope"))
        add_series_edit(edits, before->profile, after->profile, STK_SERIES_TEMPERATURE,
                        _("no unit has a derating slope"));
    if (after->settings->reserve_payment == STK_PAYMENT_NONE)
        add_series_edit(edits, before->profile, after->profile, STK_SERIES_RESERVE_PRICE,
                        _("reserve is not paid for"));
    return edits;
}
