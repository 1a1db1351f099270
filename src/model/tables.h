/* The tables of a case, described as data. Files, comparison, renaming, the editing pages and the
 * library loop over these descriptions, and name no table. */
#pragma once

#include "model/fleet.h"
#include "model/profile.h"

/* In the order in which they are read. */
typedef enum {
    STK_TABLE_SETTINGS,
    STK_TABLE_UNITS, /* from here to the links: the tables of the fleet */
    STK_TABLE_STORAGE,
    STK_TABLE_HYDRO,
    STK_TABLE_TRADES,
    STK_TABLE_LIMITS,
    STK_TABLE_RESERVES,
    STK_TABLE_BUSES,
    STK_TABLE_LINES,
    STK_TABLE_LINKS,
    STK_TABLE_PERIODS,
    STK_TABLE_AVAILABILITY,
    STK_N_TABLES,
} StkTableKind;

/* The three tables outside the fleet have only a key, a label, a size and perhaps a type. */
typedef struct {
    const char *key;           /* its name in a case folder, such as "units" */
    const StkRecordType *type; /* of a row, whose first field is its name */
    const char *element;       /* one row, in a project file */
    const char *label;         /* "Storage"; this and the next two are marked with N_() */
    const char *row_label;     /* "Store", from which new rows are named */
    const char *help;          /* what belongs in it */
    size_t offset;             /* of its rows in StkFleet */
    int most_rows;

    /* What each profile keeps for a row, such as its initial level, found by the row's name. In a
     * case folder these fields are further columns of the table. NULL if there is none. */
    const StkRecordType *state;
    const char *state_element;
    size_t state_offset; /* in StkProfile */

    gboolean gives_power;  /* its rows can be members of a group */
    gboolean has_outages;  /* an availability row can name one of its rows */
    gboolean shares_names; /* with every other such table: no name may be used twice among them */
} StkTableType;

extern const StkTableType stk_tables[STK_N_TABLES];

/* `for (STK_EACH_TABLE(table))` loops over the tables of the fleet. */
#define STK_EACH_TABLE(table)                                                                      \
    const StkTableType *table = stk_tables + STK_TABLE_UNITS;                                      \
    (table) < stk_tables + STK_TABLE_PERIODS;                                                      \
    (table)++

static inline StkTableKind stk_table_kind(const StkTableType *table)
{
    return (StkTableKind)(table - stk_tables);
}

static inline gboolean stk_table_is_of_fleet(StkTableKind kind)
{
    return kind >= STK_TABLE_UNITS && kind < STK_TABLE_PERIODS;
}

const StkTableType *stk_table_type_find(const char *key); /* in the fleet; NULL if unknown */
/* The table whose rows or states are of this type; NULL if there is none. */
const StkTableType *stk_table_type_of(const StkRecordType *type);

GPtrArray *stk_fleet_rows(const StkFleet *fleet, const StkTableType *table);
/* The row of that name among the tables that share their names; NULL if there is none. */
gpointer stk_fleet_find(const StkFleet *fleet, const char *name);
/* The row that an availability row of that name is about; NULL if there is none. */
gpointer stk_fleet_find_outage_owner(const StkFleet *fleet, const char *name);
/* The rows, borrowed, of every table that gives power, units first. */
GPtrArray *stk_fleet_list_resources(const StkFleet *fleet);

GPtrArray *stk_profile_states(const StkProfile *profile, const StkTableType *table);
/* NULL if the row has none, which means that every field is at its default. */
gpointer stk_profile_find_state(const StkProfile *profile, const StkTableType *table,
                                const char *name);
gpointer stk_profile_ensure_state(StkProfile *profile, const StkTableType *table, const char *name);

/* The series that belong to no table: `fuel_price:FUEL`, `renewable_cost:NAME`, `co2_price`, and
 * `demand:NAME` for a bus or an area. */
typedef enum {
    STK_LOOSE_FUEL_PRICE,
    STK_LOOSE_RENEWABLE_COST,
    STK_LOOSE_CO2_PRICE,
    STK_LOOSE_DEMAND,
    STK_N_LOOSE_SERIES,
} StkLooseSeries;

extern const StkField stk_loose_series_fields[STK_N_LOOSE_SERIES];

/* What the named series KEY:NAME holds: the field of the row `name` if that varies, else any field
 * of that key that can vary. NULL if there is none. `fleet` may be NULL. */
const StkField *stk_named_series_field(const StkFleet *fleet, const char *key, const char *name);
/* "Upper Dam, Inflow". */
char *stk_named_series_label(const StkFleet *fleet, const char *key, const char *name);

/* A named series that a case could have. */
typedef struct {
    const StkField *field;
    const char *name;          /* borrowed; empty for the CO2 price */
    const StkTableType *table; /* NULL for a loose series */
} StkSeriesSlot;

/* Every one of them, as an array of StkSeriesSlot. */
GArray *stk_list_series_slots(const StkFleet *fleet, const StkProfile *profile);
