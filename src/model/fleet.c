#include "model/fleet.h"

#include "model/fields-private.h"
#include "model/tables.h"

#include <glib/gi18n-lib.h>

static const StkField unit_fields[] = {
    {STK_FIELD(StkUnit, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the unit is called; no two units may share a name.")},
    {STK_FIELD(StkUnit, fuel, TEXT), .label = N_("Fuel"),
     .help = N_("What the unit burns. Units of one fuel can share a price and a limit.")},
    {STK_FIELD(StkUnit, plant, TEXT), .label = N_("Plant"),
     .help = N_("Units of one plant share a crew, which limits their starts in one period.")},
    {STK_FIELD(StkUnit, bus, TEXT), .label = N_("Bus"), .refers = STK_REFERS_TO_BUS,
     .help = N_("Where the unit feeds the network; required if there are lines or links.")},
    {STK_FIELD(StkUnit, pmin, NUMBER), .label = N_("Minimum output"), POWER,
     .help = N_("The least output while the unit is on.")},
    {STK_FIELD(StkUnit, pmax, NUMBER), .label = N_("Maximum output"), POWER, .fallback = NAN,
     .required = TRUE, .help = N_("The greatest output of the unit.")},
    {STK_FIELD(StkUnit, no_load_cost, NUMBER), .label = N_("No-load cost"), .measure = "¤/h",
     SIGNED_MONEY, .help = N_("The cost of each hour on, whatever the output.")},
    {STK_FIELD(StkUnit, linear_cost, NUMBER), .label = N_("Linear cost"), .measure = "¤/MWh",
     SIGNED_MONEY, .help = N_("The part of the hourly cost that grows with the output.")},
    {STK_FIELD(StkUnit, quadratic_cost, NUMBER), .label = N_("Quadratic cost"), .measure = "¤/MW²h",
     .high = STK_MAX_MONEY,
     .help = N_("The part of the hourly cost that grows with the square of the output.")},
    {STK_FIELD(StkUnit, cost_curve, POINTS), .label = N_("Cost curve"), .measure = "MW:¤/h",
     .help = N_("Convex points of output and hourly cost, in place of the three coefficients.")},
    {STK_FIELD(StkUnit, heat_rate, POINTS), .label = N_("Heat rate"), .measure = "MW:GJ/MWh",
     .help = N_("Points of output and average fuel use, to which a quadratic cost is fitted.")},
    {STK_FIELD(StkUnit, fuel_curve, POINTS), .label = N_("Fuel curve"), .measure = "MW:GJ/h",
     .help =
         N_("Convex points of output and fuel burnt per hour, paid for on top of other costs.")},
    {STK_FIELD(StkUnit, fuel_price, NUMBER), .label = N_("Fuel price"), .measure = "¤/GJ",
     .high = STK_MAX_MONEY,
     .help = N_("The price of the fuel, in the measure that the heat rate or fuel curve uses.")},
    {STK_FIELD(StkUnit, variable_cost, NUMBER), .label = N_("Maintenance cost"), .measure = "¤/MWh",
     SIGNED_MONEY, .help = N_("Maintenance and consumables, on top of any form of running cost.")},
    {STK_FIELD(StkUnit, co2_rate, NUMBER), .label = N_("CO₂ rate"), .measure = "t/MWh", .high = 100,
     .help = N_("Tonnes of CO₂ given off for each MWh.")},
    {STK_FIELD(StkUnit, min_up, NUMBER), .label = N_("Minimum up time"), HOURS,
     .help = N_("Once started, the unit stays on at least this long.")},
    {STK_FIELD(StkUnit, min_down, NUMBER), .label = N_("Minimum down time"), HOURS,
     .help = N_("Once stopped, the unit stays off at least this long.")},
    {STK_FIELD(StkUnit, ramp_up, NUMBER), .label = N_("Ramp up"), .measure = "MW/h", NO_LIMIT,
     .help = N_("How fast the output may rise while the unit is on.")},
    {STK_FIELD(StkUnit, ramp_down, NUMBER), .label = N_("Ramp down"), .measure = "MW/h", NO_LIMIT,
     .help = N_("How fast the output may fall while the unit is on.")},
    {STK_FIELD(StkUnit, startup_limit, NUMBER), .label = N_("Start limit"), .measure = "MW",
     NO_LIMIT, .help = N_("The most output in the first period after a start.")},
    {STK_FIELD(StkUnit, shutdown_limit, NUMBER), .label = N_("Stop limit"), .measure = "MW",
     NO_LIMIT, .help = N_("The most output in the last period before a stop.")},
    {STK_FIELD(StkUnit, shutdown_reserve_limit, NUMBER), .label = N_("Stop limit with reserve"),
     POWER, .fallback = NAN,
     .help = N_("Under the ramp reserve rule, the most output plus reserve in the last period "
                "before a stop; if empty, the stop limit.")},
    {STK_FIELD(StkUnit, hot_start_cost, NUMBER), .label = N_("Hot start cost"), MONEY,
     .help = N_("The cost of a start soon after a stop.")},
    {STK_FIELD(StkUnit, cold_start_cost, NUMBER), .label = N_("Cold start cost"), MONEY,
     .fallback = NAN, .help = N_("The cost of a start after a long stop; if empty, the hot cost.")},
    {STK_FIELD(StkUnit, cold_start_hours, NUMBER), .label = N_("Cold start hours"), HOURS,
     .help = N_("A start stays hot for this long beyond the minimum down time.")},
    {STK_FIELD(StkUnit, cooling_hours, NUMBER), .label = N_("Cooling time"), HOURS,
     .help = N_("If set, the start cost rises smoothly from hot to cold with this time constant.")},
    {STK_FIELD(StkUnit, start_tiers, POINTS), .label = N_("Start cost tiers"), .measure = "h:¤",
     .help = N_("Rising points of hours off and start cost, in place of hot and cold costs.")},
    {STK_FIELD(StkUnit, start_fuel, NUMBER), .label = N_("Start fuel"), .measure = "GJ",
     .high = STK_MAX_AMOUNT, .help = N_("Fuel burnt at each start, paid for on top of its cost.")},
    {STK_FIELD(StkUnit, shutdown_cost, NUMBER), .label = N_("Stop cost"), MONEY,
     .help = N_("The cost of each stop.")},
    {STK_FIELD(StkUnit, max_switches, WHOLE), .label = N_("Most starts and stops"), NO_LIMIT,
     .help = N_("The most starts plus stops over the whole horizon.")},
    {STK_FIELD(StkUnit, max_energy, NUMBER), .label = N_("Energy limit"), .measure = "MWh",
     NO_LIMIT, .help = N_("The most energy over the whole horizon: the fuel on hand.")},
    {STK_FIELD(StkUnit, prohibited_zones, POINTS), .label = N_("Prohibited zones"),
     .measure = "MW:MW", .help = N_("Ranges in which the output may not lie.")},
    {STK_FIELD(StkUnit, must_run, FLAG), .label = N_("Must run"),
     .help = N_("The unit is on in every period, except during an outage.")},
    {STK_FIELD(StkUnit, holds_reserve, FLAG), .label = N_("Holds reserve"), .fallback = TRUE,
     .help = N_("Whether its spare room counts as reserve of any kind.")},
    {STK_FIELD(StkUnit, start_minutes, NUMBER), .label = N_("Time to start"), .measure = "min",
     NO_LIMIT, .help = N_("If this is short enough, the unit can hold reserve while it is off.")},
    {STK_FIELD(StkUnit, derating_slope, NUMBER), .label = N_("Derating slope"), .measure = "MW/°C",
     .high = STK_MAX_POWER,
     .help = N_("Maximum output lost for each degree of air above the derating temperature.")},
    {STK_FIELD(StkUnit, derating_temperature, NUMBER), .label = N_("Derating temperature"),
     .measure = "°C", .fallback = 15, .low = -100, .high = 100,
     .help = N_("The air temperature up to which the unit gives its full output.")},
    {STK_FIELD(StkUnit, forced_outage_rate, NUMBER), .label = N_("Forced outage rate"), .high = 1,
     .is_share = TRUE,
     .help = N_("The share of the time for which the unit is broken down, in studies of risk.")},
    {STK_FIELD(StkUnit, repair_hours, NUMBER), .label = N_("Repair time"), HOURS, .fallback = 24,
     .low = 0.001, .help = N_("How long a breakdown lasts on average, in studies of risk.")},
};

#define COORDINATE .fallback = NAN, .low = -1e9, .high = 1e9

static const StkField bus_fields[] = {
    {STK_FIELD(StkBus, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the bus is called; no two buses may share a name.")},
    {STK_FIELD(StkBus, load_share, NUMBER), .label = N_("Demand share"), .high = STK_MAX_POWER,
     .help = N_("The demand is drawn at the buses in proportion to these shares.")},
    {STK_FIELD(StkBus, area, TEXT), .label = N_("Area"),
     .help = N_("Demand, limits and reserve products can name all that lies in one area.")},
    {STK_FIELD(StkBus, x, NUMBER), .label = N_("X"), COORDINATE,
     .help = N_("How far east the bus lies on the map, such as its longitude.")},
    {STK_FIELD(StkBus, y, NUMBER), .label = N_("Y"), COORDINATE,
     .help = N_("How far north the bus lies on the map, such as its latitude.")},
};

static const StkField line_fields[] = {
    {STK_FIELD(StkLine, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the line is called; no two lines may share a name.")},
    {STK_FIELD(StkLine, from, TEXT), .label = N_("From bus"), .required = TRUE,
     .refers = STK_REFERS_TO_BUS, .help = N_("The bus that a positive flow leaves.")},
    {STK_FIELD(StkLine, to, TEXT), .label = N_("To bus"), .required = TRUE,
     .refers = STK_REFERS_TO_BUS, .help = N_("The bus that a positive flow reaches.")},
    {STK_FIELD(StkLine, reactance, NUMBER), .label = N_("Reactance"), REQUIRED, .low = -1e6,
     .high = 1e6,
     .help = N_("In any measure that all the lines share; negative for a series capacitor.")},
    {STK_FIELD(StkLine, limit, NUMBER), .label = N_("Limit"), .measure = "MW", NO_LIMIT, VARIES,
     .help = N_("The most flow in either direction.")},
    {STK_FIELD(StkLine, emergency_limit, NUMBER), .label = N_("Emergency limit"), .measure = "MW",
     .fallback = NAN, .high = INFINITY,
     .help = N_("The most flow after another line is lost; if empty, the limit.")},
    {STK_FIELD(StkLine, contingency, FLAG), .label = N_("Contingency"), .fallback = TRUE,
     .help = N_("Whether N-1 security studies the loss of this line.")},
};

static const StkField link_fields[] = {
    {STK_FIELD(StkLink, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the link is called; nothing else may have the same name.")},
    {STK_FIELD(StkLink, from, TEXT), .label = N_("From bus"), .required = TRUE,
     .refers = STK_REFERS_TO_BUS, .help = N_("The bus that a positive flow leaves.")},
    {STK_FIELD(StkLink, to, TEXT), .label = N_("To bus"), .required = TRUE,
     .refers = STK_REFERS_TO_BUS, .help = N_("The bus that a positive flow reaches.")},
    {STK_FIELD(StkLink, limit, NUMBER), .label = N_("Limit"), POWER, VARIES,
     .help = N_("The most flow from the first bus to the second.")},
    {STK_FIELD(StkLink, reverse_limit, NUMBER), .label = N_("Reverse limit"), POWER, VARIES,
     .fallback = NAN, .help = N_("The most flow the other way; if empty, the limit.")},
};

const StkRecordType stk_unit_type = RECORD_TYPE("units", StkUnit, unit_fields);
const StkRecordType stk_bus_type = RECORD_TYPE("buses", StkBus, bus_fields);
const StkRecordType stk_line_type = RECORD_TYPE("lines", StkLine, line_fields);
const StkRecordType stk_link_type = RECORD_TYPE("links", StkLink, link_fields);

gboolean stk_unit_burns_fuel(const StkUnit *unit)
{
    return unit->fuel_curve->len > 0 || unit->heat_rate->len > 0 || unit->start_fuel > 0;
}

StkFleet *stk_fleet_new(void)
{
    StkFleet *fleet = g_new(StkFleet, 1);

    for (STK_EACH_TABLE(table))
        G_STRUCT_MEMBER(GPtrArray *, fleet, table->offset) = stk_records_new();
    return fleet;
}

StkFleet *stk_fleet_copy(const StkFleet *fleet)
{
    StkFleet *copy = g_new(StkFleet, 1);

    for (STK_EACH_TABLE(table))
        G_STRUCT_MEMBER(GPtrArray *, copy, table->offset) =
            stk_records_copy(stk_fleet_rows(fleet, table));
    return copy;
}

void stk_fleet_free(StkFleet *fleet)
{
    if (!fleet)
        return;
    for (STK_EACH_TABLE(table))
        g_ptr_array_unref(stk_fleet_rows(fleet, table));
    g_free(fleet);
}

gboolean stk_fleet_has_grid(const StkFleet *fleet)
{
    return fleet->lines->len + fleet->links->len > 0;
}

gboolean stk_fleet_equal(const StkFleet *a, const StkFleet *b)
{
    for (STK_EACH_TABLE(table))
        if (!stk_records_equal(stk_fleet_rows(a, table), stk_fleet_rows(b, table)))
            return FALSE;
    return TRUE;
}
