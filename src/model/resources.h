/* Storage, hydro stations and trades, and the limits and reserve products that span resources, as
 * the planner enters them. docs/model.md gives their rules. */
#pragma once

#include "model/record.h"

/* A battery, pumped storage, or a reservoir counted in MWh. */
typedef struct {
    StkRecord record;
    char *name, *bus;
    double max_discharge, max_charge; /* MW at the grid */
    double min_discharge, min_charge; /* while it does so */
    double capacity, min_level;       /* MWh */
    double charge_efficiency, discharge_efficiency;
    double loss_per_hour; /* a share of the level */
    double inflow;        /* MW */
    double discharge_cost, charge_cost;
    double end_value; /* per MWh; NAN: none, and the store must end as full as it began */
    gboolean holds_reserve;
} StkStorage;

/* A station on a river. Flows are in m³/s and volumes in hm³. */
typedef struct {
    StkRecord record;
    char *name, *bus;
    double pmax, pmin;
    double mw_per_flow;
    double max_volume, min_volume;
    double inflow, min_outflow;
    char *downstream; /* a station's name, or empty */
    double delay_hours;
    double water_value; /* per hm³; NAN as for `end_value` */
    gboolean holds_reserve;
} StkHydro;

/* An interconnector, a contract, or load that answers to the price. */
typedef struct {
    StkRecord record;
    char *name, *bus;
    double max_import, max_export;
    double import_price;
    double export_price; /* NAN: the import price */
} StkTrade;

typedef enum {
    STK_LIMIT_ENERGY, /* these four are summed over a window */
    STK_LIMIT_FUEL,
    STK_LIMIT_CO2,
    STK_LIMIT_STARTS,
    STK_LIMIT_POWER, /* these two hold in each period */
    STK_LIMIT_RUNNING,
} StkLimitQuantity;

typedef struct {
    StkRecord record;
    char *name;
    StkLimitQuantity quantity;
    char *members;   /* see model/members.h */
    double min, max; /* may be infinite */
    double every;    /* hours in a window; 0: one window */
    double from, to; /* periods from 1, inclusive; NAN: the first, the last */
    double penalty;  /* NAN: it may not be broken */
} StkLimit;

typedef enum {
    STK_DIRECTION_UP,
    STK_DIRECTION_DOWN,
} StkDirection;

/* A reserve product. */
typedef struct {
    StkRecord record;
    char *name;
    StkDirection direction;
    double requirement;
    double minutes; /* may be INFINITY */
    char *members;
    gboolean offline;
    double shortfall_price; /* NAN: it may not fall short */
    double price;
} StkReserve;

#define STK_CYCLIC STK_WORD

/* How a store enters and must leave a profile. In a case folder these are columns of its table. */
typedef struct {
    StkRecord record;
    char *name;
    double initial_level; /* NAN: half the capacity. May be STK_CYCLIC. */
    double final_level;   /* NAN: the initial level, or none if there is an end value */
} StkStorageState;

typedef struct {
    StkRecord record;
    char *name;
    double initial_volume; /* NAN: midway */
    double final_volume;   /* NAN as for `final_level` */
    double initial_outflow;
    /* hours:m³/s, in rising hours. Each point is the outflow from that many hours before period 1
     * until the point before it. Earlier than the last point, it was `initial_outflow`. */
    GArray *recent_outflow;
} StkHydroState;

extern const StkRecordType stk_storage_type, stk_hydro_type, stk_trade_type, stk_limit_type,
    stk_reserve_type, stk_storage_state_type, stk_hydro_state_type;
extern const StkChoice stk_limit_quantity_choices[], stk_direction_choices[];

/* The outflow in the period that ends `hours` before period 1. `state` may be NULL. */
double stk_hydro_outflow_before(const StkHydroState *state, double hours);
/* The periods that the station's outflow takes to arrive, for a step in hours. */
int stk_hydro_delay(const StkHydro *station, double step);
/* Whether the quantity holds in each period, as opposed to being summed over a window. */
gboolean stk_limit_is_momentary(StkLimitQuantity quantity);
/* Such as "MWh"; NULL for a count. */
const char *stk_limit_measure(StkLimitQuantity quantity);
