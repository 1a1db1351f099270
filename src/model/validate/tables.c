/* What the descriptions of the tables say: ranges, distinct names, and the series by period. */
#include "model/tables.h"
#include "model/demand.h"
#include "model/text.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>

/* The rules of a row that its description cannot state. Units and the network have their own
 * passes. */
static const StkRowValidator row_rules[STK_N_TABLES] = {
    [STK_TABLE_STORAGE] = stk_validate_storage,
    [STK_TABLE_HYDRO] = stk_validate_hydro,
    [STK_TABLE_LIMITS] = stk_validate_limit,
    [STK_TABLE_RESERVES] = stk_validate_product,
};

static void validate_rows(StkValidator *validator, const StkTableType *table, GHashTable *shared)
{
    const GPtrArray *rows = stk_fleet_rows(validator->input->fleet, table);
    StkRowValidator rules = row_rules[stk_table_kind(table)];
    g_autoptr(GHashTable) own = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) states =
        table->state ? stk_records_by_name(stk_profile_states(validator->input->profile, table))
                     : NULL;

    for (guint i = 0; i < rows->len; i++) {
        const char *name = stk_record_name(rows->pdata[i]);
        gconstpointer state = states ? g_hash_table_lookup(states, name) : NULL;
        stk_validator_move(validator, table->key, (int)i);
        stk_validate_unique(validator, table->shares_names ? shared : own, "name", name);
        if (stk_validate_fields(validator, name, rows->pdata[i]) &&
            (!state || stk_validate_fields(validator, name, state)) && rules)
            rules(validator, rows->pdata[i], state);
    }
}

static gboolean fuel_is_burnt(const StkFleet *fleet, const char *fuel)
{
    for (guint i = 0; i < fleet->units->len; i++) {
        const StkUnit *unit = fleet->units->pdata[i];
        if (g_str_equal(unit->fuel, fuel) && stk_unit_burns_fuel(unit))
            return TRUE;
    }
    return FALSE;
}

/* A price list may well hold fuels that no unit burns, but a near miss is a slip of the pen. */
static void report_stray_fuel(StkValidator *validator, GHashTable *possible, GHashTable *given,
                              const char *column, const char *fuel)
{
    g_autoptr(GPtrArray) unpriced = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    GHashTableIter iter;
    gpointer key, value;

    g_hash_table_iter_init(&iter, possible);
    while (g_hash_table_iter_next(&iter, &key, &value)) {
        const StkSeriesSlot *slot = value;
        if (slot->field == &stk_loose_series_fields[STK_LOOSE_FUEL_PRICE] &&
            !g_hash_table_contains(given, key))
            g_ptr_array_add(unpriced, (gpointer)slot->name);
    }

    const char *nearest = stk_nearest_word(fuel, (const char *const *)unpriced->pdata);
    if (nearest)
        stk_validator_error(validator, column, _("No unit has the fuel “%s”. Did you mean “%s”?"),
                            fuel, nearest);
    else
        stk_validator_warn(validator, column,
                           _("No unit has the fuel “%s”, so its price has no effect."), fuel);
}

static void validate_series(StkValidator *validator, const StkNamedSeries *series,
                            GHashTable *possible, GHashTable *given)
{
    const StkFleet *fleet = validator->input->fleet;
    g_autofree char *column = stk_named_series_column(series->key, series->name);
    const StkSeriesSlot *slot = g_hash_table_lookup(possible, column);
    gboolean is_of_fuel = g_str_equal(series->key, "fuel_price") && *series->name;

    stk_validator_move(validator, "periods", -1);
    if (slot) {
        g_autofree char *label = stk_named_series_label(fleet, series->key, series->name);
        if (is_of_fuel && !fuel_is_burnt(fleet, series->name))
            stk_validator_warn(validator, column,
                               _("No unit of the fuel “%s” has a fuel curve or a heat rate, so its "
                                 "price has no effect."),
                               series->name);
        stk_validate_cells(validator, slot->field, column, label, series->values);
    } else if (is_of_fuel) {
        report_stray_fuel(validator, possible, given, column, series->name);
    } else {
        g_autofree char *unknown =
            stk_series_is_demand(series)
                ? g_strdup_printf(_("There is no bus or area named “%s”."), series->name)
                : g_strdup_printf(
                      _("Nothing named “%s” has a column “%s” that can vary by period."),
                      series->name, series->key);
        stk_validate_reference(validator, possible, column, column, unknown);
    }
}

static void validate_named_series(StkValidator *validator)
{
    const StkProfile *profile = validator->input->profile;

    if (profile->named_series->len == 0)
        return;

    g_autoptr(GArray) slots = stk_list_series_slots(validator->input->fleet, profile);
    g_autoptr(GHashTable) possible = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) given = stk_profile_named_by_column(profile);
    for (guint i = 0; i < slots->len; i++) {
        StkSeriesSlot *slot = &g_array_index(slots, StkSeriesSlot, i);
        g_hash_table_insert(possible, stk_named_series_column(slot->field->key, slot->name), slot);
    }
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        if (stk_cells_are_filled(series->values, profile->n_periods))
            validate_series(validator, series, possible, given);
    }
}

void stk_validate_tables(StkValidator *validator)
{
    const StkCase *input = validator->input;
    g_autoptr(GHashTable) names = stk_records_by_name(input->fleet->units);
    g_autoptr(GHashTable) stations = stk_records_by_name(input->fleet->hydro);
    g_autoptr(StkRoster) roster = stk_roster_new(input);

    validator->stations = stations;
    validator->roster = roster;
    for (guint i = 0; i < input->profile->renewables->len; i++)
        g_hash_table_add(names, ((StkRenewable *)input->profile->renewables->pdata[i])->name);
    for (int kind = STK_TABLE_UNITS + 1; kind < STK_TABLE_BUSES; kind++)
        validate_rows(validator, &stk_tables[kind], names);
    validate_named_series(validator);
    validator->stations = NULL;
    validator->roster = NULL;
}
