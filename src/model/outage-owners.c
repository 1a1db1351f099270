#include "model/outage-owners.h"

#include "model/tables.h"

#define MOST_IDLE_BRANCHES 50

GPtrArray *stk_fleet_list_outage_owners(const StkFleet *fleet)
{
    GPtrArray *owners = g_ptr_array_new();

    for (STK_EACH_TABLE(table))
        if (table->has_outages)
            g_ptr_array_extend(owners, stk_fleet_rows(fleet, table), NULL, NULL);
    return owners;
}

GPtrArray *stk_case_list_timeline_rows(const StkCase *input)
{
    const StkFleet *fleet = input->fleet;
    GPtrArray *rows = stk_fleet_list_outage_owners(fleet);
    guint n_branches = fleet->lines->len + fleet->links->len, count = rows->len - n_branches;

    if (n_branches <= MOST_IDLE_BRANCHES)
        return rows;

    g_autoptr(GHashTable) named = stk_records_by_name(input->profile->availability);
    for (guint i = count; i < rows->len; i++)
        if (g_hash_table_contains(named, stk_record_name(rows->pdata[i])))
            rows->pdata[count++] = rows->pdata[i];
    g_ptr_array_set_size(rows, (int)count);
    return rows;
}
