#include "model/tables.h"

#include "model/fields-private.h"

#include <glib/gi18n-lib.h>

#define ROWS(member, most) .offset = offsetof(StkFleet, member), .most_rows = (most)
#define STATE(record_type, name, member)                                                           \
    .state = &(record_type), .state_element = (name), .state_offset = offsetof(StkProfile, member)
#define RESOURCE .gives_power = TRUE, .has_outages = TRUE, .shares_names = TRUE

const StkTableType stk_tables[STK_N_TABLES] = {
    [STK_TABLE_SETTINGS] = {"settings", .label = N_("Settings"), .most_rows = 1000},
    [STK_TABLE_UNITS] = {"units", &stk_unit_type, "unit", N_("Units"), N_("Unit"),
                         N_("Thermal plant that is started and stopped."),
                         ROWS(units, STK_MAX_UNITS), RESOURCE,
                         STATE(stk_initial_state_type, "initial_state", initial_states)},
    [STK_TABLE_STORAGE] = {"storage", &stk_storage_type, "store", N_("Storage"), N_("Store"),
                           N_("Batteries, pumped storage, and reservoirs counted in MWh."),
                           ROWS(storage, STK_MAX_UNITS), RESOURCE,
                           STATE(stk_storage_state_type, "store_state", storage_states)},
    [STK_TABLE_HYDRO] = {"hydro", &stk_hydro_type, "station", N_("Hydro"), N_("Station"),
                         N_("Stations on rivers, whose water passes from one to the next."),
                         ROWS(hydro, STK_MAX_UNITS), RESOURCE,
                         STATE(stk_hydro_state_type, "station_state", hydro_states)},
    [STK_TABLE_TRADES] = {"trades", &stk_trade_type, "trade", N_("Trades"), N_("Trade"),
                          N_("Interconnectors, contracts, and demand that answers to a price."),
                          ROWS(trades, STK_MAX_UNITS), RESOURCE},
    [STK_TABLE_LIMITS] = {"limits", &stk_limit_type, "limit", N_("Limits"), N_("Limit"),
                          N_("Gas nominations, emission caps and start budgets for a group."),
                          ROWS(limits, STK_MAX_LIMITS)},
    [STK_TABLE_RESERVES] = {"reserves", &stk_reserve_type, "product", N_("Reserve Products"),
                            N_("Product"),
                            N_("Upward and downward reserve that must be delivered in a set time."),
                            ROWS(reserves, STK_MAX_PRODUCTS), .shares_names = TRUE},
    [STK_TABLE_BUSES] = {"buses", &stk_bus_type, "bus", N_("Buses"), N_("Bus"),
                         N_("The places at which resources and demand meet the network."),
                         ROWS(buses, STK_MAX_BUSES)},
    [STK_TABLE_LINES] = {"lines", &stk_line_type, "line", N_("Lines"), N_("Line"),
                         N_("AC lines and transformers, whose flows follow from their reactances."),
                         ROWS(lines, STK_MAX_LINES), .has_outages = TRUE},
    [STK_TABLE_LINKS] = {"links", &stk_link_type, "link", N_("Links"), N_("Link"),
                         N_("HVDC cables, and transfer capacities between market zones."),
                         ROWS(links, STK_MAX_LINKS), .has_outages = TRUE, .shares_names = TRUE},
    [STK_TABLE_PERIODS] = {"periods", .label = N_("Periods"), .most_rows = STK_MAX_PERIODS},
    [STK_TABLE_AVAILABILITY] = {"availability", &stk_availability_type, .label = N_("Availability"),
                                .most_rows = STK_MAX_AVAILABILITY_ROWS},
};

#define LOOSE(name) .key = (name), .type = STK_FIELD_NUMBER, .fallback = NAN, VARIES

const StkField stk_loose_series_fields[STK_N_LOOSE_SERIES] = {
    {LOOSE("fuel_price"), .label = N_("Fuel price"), .measure = "¤/GJ", .high = STK_MAX_MONEY,
     .help = N_("The price for every unit that burns this fuel, in place of its own.")},
    {LOOSE("renewable_cost"), .label = N_("Cost"), .measure = "¤/MWh", SIGNED_MONEY,
     .help = N_("The cost of each MWh taken from the renewable; negative for a subsidy.")},
    {LOOSE("co2_price"), .label = N_("CO₂ price"), .measure = "¤/t", .high = STK_MAX_MONEY,
     .help = N_("The price of each tonne of CO₂ in this period, in place of the setting.")},
    {LOOSE("demand"), .label = N_("Demand"), POWER, .low = -STK_MAX_POWER,
     .help = N_("Demand at this bus or in this area, on top of that of the whole system.")},
};

const StkTableType *stk_table_type_find(const char *key)
{
    for (STK_EACH_TABLE(table))
        if (g_str_equal(table->key, key))
            return table;
    return NULL;
}

const StkTableType *stk_table_type_of(const StkRecordType *type)
{
    for (STK_EACH_TABLE(table))
        if (table->type == type || table->state == type)
            return table;
    return NULL;
}

GPtrArray *stk_fleet_rows(const StkFleet *fleet, const StkTableType *table)
{
    return G_STRUCT_MEMBER(GPtrArray *, fleet, table->offset);
}

static gpointer find_row(const GPtrArray *rows, const char *name)
{
    int index = stk_records_find(rows, name);

    return index >= 0 ? rows->pdata[index] : NULL;
}

gpointer stk_fleet_find(const StkFleet *fleet, const char *name)
{
    gpointer row = NULL;

    for (STK_EACH_TABLE(table))
        if (!row && table->shares_names)
            row = find_row(stk_fleet_rows(fleet, table), name);
    return row;
}

gpointer stk_fleet_find_outage_owner(const StkFleet *fleet, const char *name)
{
    gpointer row = NULL;

    for (STK_EACH_TABLE(table))
        if (!row && table->has_outages)
            row = find_row(stk_fleet_rows(fleet, table), name);
    return row;
}

GPtrArray *stk_fleet_list_resources(const StkFleet *fleet)
{
    GPtrArray *resources = g_ptr_array_new();

    for (STK_EACH_TABLE(table))
        if (table->gives_power)
            g_ptr_array_extend(resources, stk_fleet_rows(fleet, table), NULL, NULL);
    return resources;
}

GPtrArray *stk_profile_states(const StkProfile *profile, const StkTableType *table)
{
    g_return_val_if_fail(table->state, NULL);

    return G_STRUCT_MEMBER(GPtrArray *, profile, table->state_offset);
}

gpointer stk_profile_find_state(const StkProfile *profile, const StkTableType *table,
                                const char *name)
{
    return find_row(stk_profile_states(profile, table), name);
}

gpointer stk_profile_ensure_state(StkProfile *profile, const StkTableType *table, const char *name)
{
    gpointer state = stk_profile_find_state(profile, table, name);

    if (!state) {
        state = stk_record_new(table->state);
        stk_record_set_name(state, name);
        g_ptr_array_add(stk_profile_states(profile, table), state);
    }
    return state;
}

/* A file may have a name in another letter case. */
static gboolean has_row_like(const GPtrArray *rows, const char *name)
{
    g_autofree char *folded = g_utf8_casefold(name, -1);

    for (guint i = 0; i < rows->len; i++) {
        g_autofree char *other = g_utf8_casefold(stk_record_name(rows->pdata[i]), -1);
        if (g_str_equal(other, folded))
            return TRUE;
    }
    return FALSE;
}

static const StkField *varying_field(const StkTableType *table, const char *key)
{
    const StkField *field = stk_record_field(table->type, key);

    return field && field->varies ? field : NULL;
}

/* The longest table stands in for a name that no other has, so it is hardly ever searched. */
const StkField *stk_named_series_field(const StkFleet *fleet, const char *key, const char *name)
{
    const StkTableType *longest = NULL;

    for (int i = 0; i < STK_N_LOOSE_SERIES; i++)
        if (g_str_equal(stk_loose_series_fields[i].key, key))
            return &stk_loose_series_fields[i];
    for (STK_EACH_TABLE(table))
        if (varying_field(table, key) &&
            (!longest ||
             (fleet && stk_fleet_rows(fleet, table)->len > stk_fleet_rows(fleet, longest)->len)))
            longest = table;
    for (STK_EACH_TABLE(table)) {
        if (!fleet || table == longest || !varying_field(table, key))
            continue;
        const GPtrArray *rows = stk_fleet_rows(fleet, table);
        if (find_row(rows, name) ||
            (has_row_like(rows, name) && !find_row(stk_fleet_rows(fleet, longest), name)))
            return varying_field(table, key);
    }
    return longest ? varying_field(longest, key) : NULL;
}

char *stk_named_series_label(const StkFleet *fleet, const char *key, const char *name)
{
    const StkField *field = stk_named_series_field(fleet, key, name);

    return g_strconcat(name, *name ? ", " : "", field ? _(field->label) : key, NULL);
}

static void add_slot(GArray *list, const StkField *field, const char *name,
                     const StkTableType *table)
{
    StkSeriesSlot slot = {field, name, table};

    g_array_append_val(list, slot);
}

static void add_demand_slots(GArray *list, const GPtrArray *buses)
{
    const StkField *demand = &stk_loose_series_fields[STK_LOOSE_DEMAND];
    g_autoptr(GHashTable) names = stk_records_by_name(buses);

    for (guint i = 0; i < buses->len; i++) {
        const StkBus *bus = buses->pdata[i];
        if (*bus->area && g_hash_table_add(names, bus->area))
            add_slot(list, demand, bus->area, NULL);
    }
    for (guint i = 0; i < buses->len; i++)
        add_slot(list, demand, stk_record_name(buses->pdata[i]), NULL);
}

GArray *stk_list_series_slots(const StkFleet *fleet, const StkProfile *profile)
{
    const StkField *loose = stk_loose_series_fields;
    GArray *list = g_array_new(FALSE, FALSE, sizeof(StkSeriesSlot));
    g_autoptr(GHashTable) fuels = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < fleet->units->len; i++) {
        const StkUnit *unit = fleet->units->pdata[i];
        if (*unit->fuel && g_hash_table_add(fuels, unit->fuel))
            add_slot(list, &loose[STK_LOOSE_FUEL_PRICE], unit->fuel, NULL);
    }
    add_slot(list, &loose[STK_LOOSE_CO2_PRICE], "", NULL);
    for (guint i = 0; i < profile->renewables->len; i++)
        add_slot(list, &loose[STK_LOOSE_RENEWABLE_COST],
                 ((const StkRenewable *)profile->renewables->pdata[i])->name, NULL);
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(fleet, table);
        for (guint i = 0; i < rows->len; i++)
            for (int f = 0; f < table->type->n_fields; f++)
                if (table->type->fields[f].varies)
                    add_slot(list, &table->type->fields[f], stk_record_name(rows->pdata[i]), table);
    }
    add_demand_slots(list, fleet->buses);
    return list;
}
