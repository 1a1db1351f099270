#include "app/edits/fleet-edits.h"

#include "app/edits/record-edits.h"
#include "model/copied.h"
#include "model/lanes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#define NEW_LINE_REACTANCE 0.1

typedef struct {
    const StkFleet *fleet;
    const StkTableType *table;
} Scope;

gboolean stk_fleet_name_is_taken(const StkFleet *fleet, const StkTableType *table, const char *name)
{
    /* A file may give a line the name of a resource, but then it could have no outages. */
    if (table->has_outages && stk_fleet_find_outage_owner(fleet, name))
        return TRUE;
    return table->shares_names ? stk_fleet_find(fleet, name) != NULL
                               : stk_records_find(stk_fleet_rows(fleet, table), name) >= 0;
}

static gboolean is_taken(gconstpointer data, const char *name)
{
    const Scope *scope = data;
    return stk_fleet_name_is_taken(scope->fleet, scope->table, name);
}

char *stk_fleet_free_name(const StkFleet *fleet, const StkTableType *table, const char *wish)
{
    return stk_free_name(wish, is_taken, &(Scope){fleet, table});
}

static void join_next_buses(const StkFleet *fleet, StkRecord *branch)
{
    const GPtrArray *buses = fleet->buses;
    guint first = fleet->lines->len + fleet->links->len;
    for (guint end = 0; end < 2 && buses->len >= 2; end++)
        stk_field_from_text(stk_record_field(branch->type, end == 0 ? "from" : "to"), branch,
                            stk_record_name(buses->pdata[(first + end) % buses->len]), NULL);
}

gpointer stk_fleet_new_row(const StkFleet *fleet, const StkTableType *table)
{
    gpointer row = stk_record_new(table->type);
    g_autofree char *wish =
        g_strdup_printf("%s %u", _(table->row_label), stk_fleet_rows(fleet, table)->len + 1);
    g_autofree char *name = stk_fleet_free_name(fleet, table, wish);
    stk_record_set_name(row, name);
    if (table->type == &stk_bus_type)
        ((StkBus *)row)->load_share = fleet->buses->len == 0;
    if (table->type == &stk_line_type)
        ((StkLine *)row)->reactance = NEW_LINE_REACTANCE;
    if (table->type == &stk_line_type || table->type == &stk_link_type)
        join_next_buses(fleet, row);
    return row;
}

static gboolean is_referred_to(const StkTableType *table, StkReference refers)
{
    return (refers == STK_REFERS_TO_BUS && table->type == &stk_bus_type) ||
           (refers == STK_REFERS_TO_STATION && table->type == &stk_hydro_type) ||
           (refers == STK_REFERS_TO_RESOURCE && table->has_outages);
}

GStrv stk_fleet_list_referents(const StkFleet *fleet, const StkField *field)
{
    if (field->refers == STK_REFERS_TO_NOTHING || field->refers == STK_REFERS_TO_MEMBERS)
        return NULL;
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(fleet, table);
        for (guint i = 0; is_referred_to(table, field->refers) && i < rows->len; i++)
            g_strv_builder_add(names, stk_record_name(rows->pdata[i]));
    }
    return g_strv_builder_end(names);
}

static void copy_series(StkProfile *profile, const char *key, const char *original,
                        const char *copy)
{
    const StkNamedSeries *series = stk_profile_find_named(profile, key, original);
    if (series)
        memcpy(stk_profile_ensure_named(profile, key, copy)->values, series->values,
               sizeof(double) * profile->n_periods);
}

void stk_project_copy_row_data(StkProject *project, const StkTableType *table, const char *original,
                               const char *copy)
{
    for (guint i = 0; i < project->profiles->len; i++) {
        StkProfile *profile = project->profiles->pdata[i];
        gconstpointer state =
            table->state ? stk_profile_find_state(profile, table, original) : NULL;
        for (int f = 1; state && f < table->state->n_fields; f++)
            stk_field_copy(&table->state->fields[f], stk_profile_ensure_state(profile, table, copy),
                           state);
        for (int f = 0; f < table->type->n_fields; f++)
            if (table->type->fields[f].varies)
                copy_series(profile, table->type->fields[f].key, original, copy);
    }
}

void stk_profile_arrange_states(StkProfile *profile, const StkFleet *fleet,
                                const StkTableType *table)
{
    const GPtrArray *rows = stk_fleet_rows(fleet, table);
    GPtrArray **states = G_STRUCT_MEMBER_P(profile, table->state_offset);
    g_autoptr(GPtrArray) given = g_steal_pointer(states);
    g_autoptr(GHashTable) by_name = stk_records_by_name(given);
    *states = stk_records_new();
    for (guint i = 0; i < rows->len; i++) {
        gconstpointer known = g_hash_table_lookup(by_name, stk_record_name(rows->pdata[i]));
        gpointer state = known ? stk_record_copy(known) : stk_record_new(table->state);
        stk_record_set_name(state, stk_record_name(rows->pdata[i]));
        g_ptr_array_add(*states, state);
    }
}

void stk_profile_fill_named(StkProfile *profile, const char *key, const char *name, int first,
                            int end, double value)
{
    g_autofree char *column = stk_named_series_column(key, name);
    StkNamedSeries *series = stk_profile_ensure_named(profile, key, name);
    int lane = stk_profile_find_lane(profile, column);
    for (int t = first; t < end; t++)
        series->values[t] = value;
    stk_profile_confirm_periods(profile, lane, first, end);
    if (!stk_cells_are_filled(series->values, profile->n_periods)) {
        stk_profile_set_copied(profile, lane, NULL);
        g_ptr_array_remove(profile->named_series, series);
    }
}

StkCellRange stk_profile_named_range(const StkProfile *profile, const char *key, const char *name,
                                     int first, int end)
{
    const StkNamedSeries *series = stk_profile_find_named(profile, key, name);
    StkCellRange range = {NAN, NAN};
    for (int t = first; series && t < MIN(end, profile->n_periods); t++) {
        range.low = fmin(range.low, series->values[t]);
        range.high = fmax(range.high, series->values[t]);
        range.n_filled += !isnan(series->values[t]);
    }
    return range;
}

char *stk_cell_range_to_text(StkCellRange range, int least_decimals)
{
    if (range.n_filled == 0)
        return NULL;
    g_autofree char *low = stk_format_quantity(range.low, least_decimals);
    g_autofree char *high = stk_format_quantity(range.high, least_decimals);
    return g_str_equal(low, high) ? g_strdup(low) : g_strdup_printf("%s – %s", low, high);
}
