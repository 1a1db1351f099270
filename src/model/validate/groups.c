/* Errors and warnings about limits, reserve products and their members. */
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>
#include <string.h>

/* Returns whether every entry fits something. */
static gboolean validate_members(StkValidator *validator, const char *owner, const char *members)
{
    GHashTable *known = stk_roster_entries(validator->roster);
    g_auto(GStrv) entries = stk_members_split(members);
    gboolean all_fit = TRUE;

    for (char **entry = entries; *entry; entry++) {
        if (g_hash_table_contains(known, *entry))
            continue;
        g_autofree char *unknown = g_strdup_printf(
            strchr(*entry, ',') ? _("%s: the member “%s” matches nothing. Separate members with "
                                    "semicolons.")
                                : _("%s: the member “%s” matches nothing."),
            owner, *entry);
        g_autofree char *as_fuel = g_strconcat("fuel=", *entry, NULL);
        if (g_hash_table_contains(known, as_fuel))
            stk_validator_error(
                validator, "members", "%s %s", unknown,
                stk_phrase(validator->words, g_strdup_printf(_("Did you mean “%s”?"), as_fuel)));
        else
            stk_validate_reference(validator, known, "members", *entry, unknown);
        all_fit = FALSE;
    }
    return all_fit;
}

static void warn_of_idle_limit(StkValidator *validator, const StkLimit *limit)
{
    const GPtrArray *units = validator->input->fleet->units;
    g_autofree guint8 *belongs = stk_roster_select(validator->roster, limit->members);
    const char *cause = _("It counts only units, and none of its members is one.");

    if (limit->quantity == STK_LIMIT_ENERGY || limit->quantity == STK_LIMIT_POWER)
        return;
    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        if (!belongs[i])
            continue;
        if (limit->quantity == STK_LIMIT_FUEL && !stk_unit_burns_fuel(unit))
            cause = _("None of its members has a fuel curve or a heat rate.");
        else if (limit->quantity == STK_LIMIT_CO2 && unit->co2_rate == 0)
            cause = _("None of its members has a CO₂ rate.");
        else
            return;
    }
    stk_validator_warn(validator, "members", _("The limit %s has nothing to count. %s"),
                       limit->name, cause);
}

static void validate_windows(StkValidator *validator, const StkLimit *limit)
{
    const StkProfile *profile = validator->input->profile;
    double n_steps = limit->every * 60 / profile->settings->step_minutes;

    if (limit->to < limit->from)
        stk_validator_error(validator, "to",
                            _("%s: the last period, %d, comes before the first, %d."), limit->name,
                            (int)limit->to, (int)limit->from);
    else if (limit->from > profile->n_periods)
        stk_validator_warn(validator, "from",
                           _("%s: period %d lies beyond the horizon, so this has no effect."),
                           limit->name, (int)limit->from);
    if (limit->every > 0 && stk_limit_is_momentary(limit->quantity))
        stk_validator_warn(validator, "every",
                           _("%s holds in each period, so its window is ignored."), limit->name);
    else if (limit->every > 0 && (n_steps < 0.5 || fabs(n_steps - round(n_steps)) > 0.01))
        stk_validator_error(validator, "every",
                            _("%s: a window of %s is not a whole number of periods of %d minutes."),
                            limit->name, stk_phrase_hours(validator->words, limit->every),
                            (int)profile->settings->step_minutes);
}

void stk_validate_limit(StkValidator *validator, gconstpointer row, gconstpointer state)
{
    const StkLimit *limit = row;

    if (isinf(limit->min) && isinf(limit->max))
        stk_validator_error(validator, "max", _("%s needs a minimum, a maximum or both."),
                            limit->name);
    else if (limit->min > limit->max)
        stk_validator_error(validator, "min",
                            _("%s: the minimum of %s is above the maximum of %s."), limit->name,
                            stk_phrase_number(validator->words, limit->min),
                            stk_phrase_number(validator->words, limit->max));
    else if (limit->quantity == STK_LIMIT_FUEL && isfinite(limit->min))
        stk_validator_error(validator, "min",
                            _("%s: a limit on fuel cannot have a minimum. Set a minimum on the "
                              "energy of these units instead."),
                            limit->name);
    validate_windows(validator, limit);
    if (validate_members(validator, limit->name, limit->members))
        warn_of_idle_limit(validator, limit);
}

static gboolean any_unit_starts_in_time(StkValidator *validator, const StkReserve *product)
{
    const GPtrArray *units = validator->input->fleet->units;
    g_autofree guint8 *belongs = stk_roster_select(validator->roster, product->members);

    for (guint i = 0; i < units->len; i++) {
        double minutes = ((const StkUnit *)units->pdata[i])->start_minutes;
        if (belongs[i] && isfinite(minutes) && minutes <= product->minutes)
            return TRUE;
    }
    return FALSE;
}

void stk_validate_product(StkValidator *validator, gconstpointer row, gconstpointer state)
{
    const StkReserve *product = row;

    if (validator->row == 0 && validator->input->settings->reserve_payment != STK_PAYMENT_NONE)
        stk_validator_error(validator, "name",
                            _("Reserve products cannot be used together with the setting "
                              "“reserve_payment”. Give each product a price instead."));
    if (!validate_members(validator, product->name, product->members) || !product->offline)
        return;
    if (product->direction == STK_DIRECTION_DOWN)
        stk_validator_error(validator, "offline",
                            _("%s: a unit that is off cannot hold downward reserve."),
                            product->name);
    else if (!any_unit_starts_in_time(validator, product))
        stk_validator_warn(validator, "offline",
                           _("%s may be held by units that are off, but none of them has a time "
                             "to start that is short enough."),
                           product->name);
}
