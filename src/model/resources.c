#include "model/resources.h"

#include "model/fields-private.h"

#include <glib/gi18n-lib.h>

#define HOURS_TOLERANCE 1e-9

#define NAME(Struct)                                                                               \
    STK_FIELD(Struct, name, TEXT),                                                                 \
        .label = N_("Name"), .required = TRUE,                                                     \
        .help = N_("What it is called; nothing else may have this name.")
#define BUS(Struct)                                                                                \
    STK_FIELD(Struct, bus, TEXT),                                                                  \
        .label = N_("Bus"), .refers = STK_REFERS_TO_BUS,                                           \
        .help = N_("Where it meets the network; required if there are lines.")
#define HOLDS_RESERVE(Struct)                                                                      \
    STK_FIELD(Struct, holds_reserve, FLAG),                                                        \
        .label = N_("Holds reserve"), .fallback = TRUE,                                            \
        .help = N_("Whether its spare room counts as reserve of any kind.")
#define MEMBERS(Struct)                                                                            \
    STK_FIELD(Struct, members, TEXT),                                                              \
        .label = N_("Members"), .refers = STK_REFERS_TO_MEMBERS,                                   \
        .help = N_("Names, fuel=Gas, plant=Riverside or area=North, separated by semicolons; if "  \
                   "empty, all.")
#define EFFICIENCY .fallback = 1, .low = 0.01, .high = 1, .is_share = TRUE

static const StkField storage_fields[] = {
    {NAME(StkStorage)},
    {BUS(StkStorage)},
    {STK_FIELD(StkStorage, max_discharge, NUMBER), .label = N_("Maximum discharge"), POWER,
     REQUIRED, VARIES, .help = N_("The most power that it gives to the grid.")},
    {STK_FIELD(StkStorage, max_charge, NUMBER), .label = N_("Maximum charge"), POWER, VARIES,
     .help = N_("The most power that it takes from the grid.")},
    {STK_FIELD(StkStorage, capacity, NUMBER), .label = N_("Capacity"), ENERGY, REQUIRED, VARIES,
     .help = N_("The most energy that it holds.")},
    {STK_FIELD(StkStorage, min_level, NUMBER), .label = N_("Minimum level"), ENERGY, VARIES,
     .help = N_("The least energy that it must keep.")},
    {STK_FIELD(StkStorage, charge_efficiency, NUMBER), .label = N_("Charge efficiency"), EFFICIENCY,
     .help = N_("The share of the power taken that reaches the store, such as 0.9.")},
    {STK_FIELD(StkStorage, discharge_efficiency, NUMBER), .label = N_("Discharge efficiency"),
     EFFICIENCY, .help = N_("The share of the energy drawn that reaches the grid, such as 0.9.")},
    {STK_FIELD(StkStorage, min_discharge, NUMBER), .label = N_("Minimum discharge"), POWER,
     .help = N_("The least power while it discharges.")},
    {STK_FIELD(StkStorage, min_charge, NUMBER), .label = N_("Minimum charge"), POWER,
     .help = N_("The least power while it charges; for a fixed-speed pump, the maximum.")},
    {STK_FIELD(StkStorage, loss_per_hour, NUMBER), .label = N_("Loss per hour"), .high = 0.99,
     .is_share = TRUE, .help = N_("The share of the level that leaks away in an hour.")},
    {STK_FIELD(StkStorage, inflow, NUMBER), .label = N_("Inflow"), POWER, VARIES,
     .help = N_("Power that flows into the store by itself, and may be spilled.")},
    {STK_FIELD(StkStorage, discharge_cost, NUMBER), .label = N_("Discharge cost"),
     .measure = "¤/MWh", .high = STK_MAX_MONEY,
     .help = N_("The cost of wear for each MWh given to the grid.")},
    {STK_FIELD(StkStorage, charge_cost, NUMBER), .label = N_("Charge cost"), .measure = "¤/MWh",
     .high = STK_MAX_MONEY, .help = N_("The cost of wear for each MWh taken from the grid.")},
    {STK_FIELD(StkStorage, end_value, NUMBER), .label = N_("End value"), .measure = "¤/MWh",
     SIGNED_MONEY, .fallback = NAN,
     .help = N_("What a MWh left at the end is worth; if empty, it must end as full as it began.")},
    {HOLDS_RESERVE(StkStorage)},
};

static const StkChoice cyclic = {"cyclic", N_("cyclic")};

static const StkField storage_state_fields[] = {
    {NAME(StkStorageState)},
    {STK_FIELD(StkStorageState, initial_level, NUMBER), .label = N_("Initial level"), ENERGY,
     .fallback = NAN, .word = &cyclic,
     .help = N_("The level before the first period; if empty, half the capacity. With “cyclic” "
                "the run chooses it, and ends at it.")},
    {STK_FIELD(StkStorageState, final_level, NUMBER), .label = N_("Final level"), ENERGY,
     .fallback = NAN,
     .help = N_("The least level at the end; if empty, the initial level, unless there is an end "
                "value.")},
};

static const StkField hydro_fields[] = {
    {NAME(StkHydro)},
    {BUS(StkHydro)},
    {STK_FIELD(StkHydro, pmax, NUMBER), .label = N_("Maximum output"), POWER, REQUIRED, VARIES,
     .help = N_("The greatest output of the station.")},
    {STK_FIELD(StkHydro, pmin, NUMBER), .label = N_("Minimum output"), POWER,
     .help = N_("The least output while the turbines run.")},
    {STK_FIELD(StkHydro, mw_per_flow, NUMBER), .label = N_("Output per flow"),
     .measure = "MW/(m³/s)", .low = 1e-6, .high = STK_MAX_POWER, REQUIRED,
     .help = N_("The MW that each m³/s through the turbines gives.")},
    {STK_FIELD(StkHydro, max_volume, NUMBER), .label = N_("Maximum volume"), VOLUME, VARIES,
     .help = N_("The most water in the reservoir; if empty, the station is run-of-river.")},
    {STK_FIELD(StkHydro, min_volume, NUMBER), .label = N_("Minimum volume"), VOLUME, VARIES,
     .help = N_("The least water that the reservoir must keep.")},
    {STK_FIELD(StkHydro, inflow, NUMBER), .label = N_("Inflow"), FLOW, .low = -STK_MAX_POWER,
     VARIES, .help = N_("Water from its own catchment, without that of the stations above.")},
    {STK_FIELD(StkHydro, min_outflow, NUMBER), .label = N_("Minimum outflow"), FLOW, VARIES,
     .help = N_("The least water that must pass, through the turbines or spilled.")},
    {STK_FIELD(StkHydro, downstream, TEXT), .label = N_("Downstream"),
     .refers = STK_REFERS_TO_STATION, .help = N_("The station that receives the outflow.")},
    {STK_FIELD(StkHydro, delay_hours, NUMBER), .label = N_("Delay"), .measure = "h", .high = 8784,
     .help = N_("How long the outflow takes to reach the station downstream.")},
    {STK_FIELD(StkHydro, water_value, NUMBER), .label = N_("Water value"), .measure = "¤/hm³",
     SIGNED_MONEY, .fallback = NAN,
     .help = N_("What a hm³ left at the end is worth; if empty, it must end as full as it began.")},
    {HOLDS_RESERVE(StkHydro)},
};

static const StkField hydro_state_fields[] = {
    {NAME(StkHydroState)},
    {STK_FIELD(StkHydroState, initial_volume, NUMBER), .label = N_("Initial volume"), VOLUME,
     .fallback = NAN, .help = N_("The volume before the first period; if empty, midway.")},
    {STK_FIELD(StkHydroState, final_volume, NUMBER), .label = N_("Final volume"), VOLUME,
     .fallback = NAN,
     .help = N_("The least volume at the end; if empty, the initial volume, unless there is a "
                "water value.")},
    {STK_FIELD(StkHydroState, initial_outflow, NUMBER), .label = N_("Initial outflow"), FLOW,
     .help = N_("The outflow before the first period, which is still on its way.")},
    {STK_FIELD(StkHydroState, recent_outflow, POINTS), .label = N_("Recent outflow"),
     .measure = "h:m³/s",
     .help = N_("Hours before the first period and the outflow from then, if it was not steady.")},
};

static const StkField trade_fields[] = {
    {NAME(StkTrade)},
    {BUS(StkTrade)},
    {STK_FIELD(StkTrade, max_import, NUMBER), .label = N_("Maximum import"), POWER, VARIES,
     .help = N_("The most power that can be bought, or demand that can be interrupted.")},
    {STK_FIELD(StkTrade, import_price, NUMBER), .label = N_("Import price"), .measure = "¤/MWh",
     SIGNED_MONEY, VARIES, .help = N_("What each MWh bought costs.")},
    {STK_FIELD(StkTrade, max_export, NUMBER), .label = N_("Maximum export"), POWER, VARIES,
     .help = N_("The most power that can be sold.")},
    {STK_FIELD(StkTrade, export_price, NUMBER), .label = N_("Export price"), .measure = "¤/MWh",
     SIGNED_MONEY, .fallback = NAN, VARIES,
     .help = N_("What each MWh sold fetches; if empty, the import price.")},
};

const StkChoice stk_limit_quantity_choices[] = {
    {"energy", N_("Energy")},
    {"fuel", N_("Fuel")},
    {"co2", N_("CO₂")},
    {"starts", N_("Starts")},
    {"power", N_("Power")},
    {"running", N_("Units running")},
    {NULL},
};

#define AMOUNT .low = -STK_MAX_AMOUNT, .high = STK_MAX_AMOUNT
#define PERIOD .fallback = NAN, .low = 1, .high = 1e9

static const StkField limit_fields[] = {
    {STK_FIELD(StkLimit, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the limit is called; no two limits may share a name.")},
    {STK_FIELD(StkLimit, quantity, CHOICE), .label = N_("Quantity"), .required = TRUE,
     .choices = stk_limit_quantity_choices,
     .help = N_("Energy, fuel, CO₂ and starts are summed over a window; power and units running "
                "hold in each period.")},
    {MEMBERS(StkLimit)},
    {STK_FIELD(StkLimit, min, NUMBER), .label = N_("Minimum"), .fallback = -INFINITY, AMOUNT,
     .help = N_("The least that the members must come to together.")},
    {STK_FIELD(StkLimit, max, NUMBER), .label = N_("Maximum"), .fallback = INFINITY, AMOUNT,
     .help = N_("The most that the members may come to together.")},
    {STK_FIELD(StkLimit, every, NUMBER), .label = N_("Window"), HOURS,
     .help = N_("The limit holds afresh for every so many hours; if empty, once for all.")},
    {STK_FIELD(StkLimit, from, WHOLE), .label = N_("First period"), PERIOD,
     .help = N_("The first period concerned, counted from 1; if empty, the first of all.")},
    {STK_FIELD(StkLimit, to, WHOLE), .label = N_("Last period"), PERIOD,
     .help = N_("The last period concerned; if empty, the last of all.")},
    {STK_FIELD(StkLimit, penalty, NUMBER), .label = N_("Penalty"), MONEY, .fallback = NAN,
     .help = N_("The price of each unit beyond the limit; if empty, it may not be broken.")},
};

const StkChoice stk_direction_choices[] = {
    {"up", N_("Upward")},
    {"down", N_("Downward")},
    {NULL},
};

static const StkField reserve_fields[] = {
    {NAME(StkReserve)},
    {STK_FIELD(StkReserve, direction, CHOICE), .label = N_("Direction"),
     .choices = stk_direction_choices,
     .help = N_("Whether it is room to give more power, or to give less.")},
    {STK_FIELD(StkReserve, requirement, NUMBER), .label = N_("Requirement"), POWER, VARIES,
     .help = N_("How much must be held, or in a profit run the most that the market buys.")},
    {STK_FIELD(StkReserve, minutes, NUMBER), .label = N_("Delivery time"), .measure = "min",
     NO_LIMIT, .help = N_("How soon it must be delivered, which limits what a slow unit holds.")},
    {MEMBERS(StkReserve)},
    {STK_FIELD(StkReserve, offline, FLAG), .label = N_("Offline units count"),
     .help = N_("A unit that is off may hold it, if it can start within the delivery time.")},
    {STK_FIELD(StkReserve, shortfall_price, NUMBER), .label = N_("Shortfall price"),
     .measure = "¤/MWh", .high = STK_MAX_MONEY, .fallback = NAN,
     .help = N_("The price of each MW missed for an hour; if empty, none may be missed.")},
    {STK_FIELD(StkReserve, price, NUMBER), .label = N_("Price"), .measure = "¤/MWh", SIGNED_MONEY,
     VARIES, .help = N_("In a profit run, the income for each MW held for an hour.")},
};

const StkRecordType stk_storage_type = RECORD_TYPE("storage", StkStorage, storage_fields);
const StkRecordType stk_hydro_type = RECORD_TYPE("hydro", StkHydro, hydro_fields);
const StkRecordType stk_trade_type = RECORD_TYPE("trades", StkTrade, trade_fields);
const StkRecordType stk_limit_type = RECORD_TYPE("limits", StkLimit, limit_fields);
const StkRecordType stk_reserve_type = RECORD_TYPE("reserves", StkReserve, reserve_fields);
const StkRecordType stk_storage_state_type =
    RECORD_TYPE("storage_states", StkStorageState, storage_state_fields);
const StkRecordType stk_hydro_state_type =
    RECORD_TYPE("hydro_states", StkHydroState, hydro_state_fields);

double stk_hydro_outflow_before(const StkHydroState *state, double hours)
{
    if (!state)
        return 0;
    for (guint i = 0; i < state->recent_outflow->len; i++) {
        StkPoint point = g_array_index(state->recent_outflow, StkPoint, i);
        if (point.x > hours + HOURS_TOLERANCE)
            return point.y;
    }
    return state->initial_outflow;
}

int stk_hydro_delay(const StkHydro *station, double step)
{
    return (int)ceil(station->delay_hours / step - HOURS_TOLERANCE);
}

gboolean stk_limit_is_momentary(StkLimitQuantity quantity)
{
    return quantity == STK_LIMIT_POWER || quantity == STK_LIMIT_RUNNING;
}

const char *stk_limit_measure(StkLimitQuantity quantity)
{
    static const char *const measures[] = {"MWh", "GJ", "t", NULL, "MW", NULL};

    return measures[quantity];
}
