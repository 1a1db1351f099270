/* What an availability row or an entry of the calendar can name. */
#pragma once

#include "model/tables.h"

/* The rows, borrowed, of the resources, then the lines, then the links. */
static inline GPtrArray *stk_fleet_list_outage_owners(const StkFleet *fleet)
{
    GPtrArray *owners = g_ptr_array_new();

    for (STK_EACH_TABLE(table))
        if (table->has_outages)
            g_ptr_array_extend(owners, stk_fleet_rows(fleet, table), NULL, NULL);
    return owners;
}
