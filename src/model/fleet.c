#include "model/fleet.h"

#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define POWER .measure = "MW", .high = STK_MAX_POWER
#define HOURS .measure = "h", .high = STK_MAX_HOURS
#define MONEY .measure = "¤", .high = STK_MAX_MONEY
#define SIGNED_MONEY .low = -STK_MAX_MONEY, .high = STK_MAX_MONEY
#define NO_LIMIT .fallback = INFINITY, .high = INFINITY

static const StkField unit_fields[] = {
    {STK_FIELD(StkUnit, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the unit is called; no two units may share a name.")},
    {STK_FIELD(StkUnit, fuel, TEXT), .label = N_("Fuel"),
     .help = N_("What the unit burns, for display and grouping.")},
    {STK_FIELD(StkUnit, plant, TEXT), .label = N_("Plant"),
     .help = N_("Units of one plant share a crew, which limits their starts in one period.")},
    {STK_FIELD(StkUnit, bus, TEXT), .label = N_("Bus"),
     .help = N_("Where the unit feeds the network; required if there are lines.")},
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
    {STK_FIELD(StkUnit, fuel_price, NUMBER), .label = N_("Fuel price"), .measure = "¤/GJ",
     .high = STK_MAX_MONEY,
     .help = N_("The price of the fuel, in the measure that the heat rate uses.")},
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
    {STK_FIELD(StkUnit, startup_limit, NUMBER), .label = N_("Start-up limit"), .measure = "MW",
     NO_LIMIT, .help = N_("The most output in the first period after a start.")},
    {STK_FIELD(StkUnit, shutdown_limit, NUMBER), .label = N_("Shut-down limit"), .measure = "MW",
     NO_LIMIT, .help = N_("The most output in the last period before a stop.")},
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
    {STK_FIELD(StkUnit, derating_slope, NUMBER), .label = N_("Derating slope"), .measure = "MW/°C",
     .high = STK_MAX_POWER,
     .help = N_("Maximum output lost for each degree of air above the derating temperature.")},
    {STK_FIELD(StkUnit, derating_temperature, NUMBER), .label = N_("Derating temperature"),
     .measure = "°C", .fallback = 15, .low = -100, .high = 100,
     .help = N_("The air temperature up to which the unit gives its full output.")},
};

static const StkField bus_fields[] = {
    {STK_FIELD(StkBus, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the bus is called; no two buses may share a name.")},
    {STK_FIELD(StkBus, load_share, NUMBER), .label = N_("Load share"), .high = STK_MAX_POWER,
     .help = N_("The load is drawn at the buses in proportion to these shares.")},
};

static const StkField line_fields[] = {
    {STK_FIELD(StkLine, name, TEXT), .label = N_("Name"), .required = TRUE,
     .help = N_("What the line is called; no two lines may share a name.")},
    {STK_FIELD(StkLine, from, TEXT), .label = N_("From bus"), .required = TRUE,
     .help = N_("The bus that a positive flow leaves.")},
    {STK_FIELD(StkLine, to, TEXT), .label = N_("To bus"), .required = TRUE,
     .help = N_("The bus that a positive flow reaches.")},
    {STK_FIELD(StkLine, reactance, NUMBER), .label = N_("Reactance"), .fallback = NAN, .low = 1e-6,
     .high = 1e6, .required = TRUE, .help = N_("In any measure that all the lines share.")},
    {STK_FIELD(StkLine, limit, NUMBER), .label = N_("Limit"), .measure = "MW", NO_LIMIT,
     .help = N_("The most flow in either direction.")},
};

const StkRecordType stk_unit_type = {"units", sizeof(StkUnit), unit_fields,
                                     G_N_ELEMENTS(unit_fields)};
const StkRecordType stk_bus_type = {"buses", sizeof(StkBus), bus_fields, G_N_ELEMENTS(bus_fields)};
const StkRecordType stk_line_type = {"lines", sizeof(StkLine), line_fields,
                                     G_N_ELEMENTS(line_fields)};

StkFleet *stk_fleet_new(void)
{
    StkFleet *fleet = g_new(StkFleet, 1);

    *fleet = (StkFleet){stk_records_new(), stk_records_new(), stk_records_new()};
    return fleet;
}

StkFleet *stk_fleet_copy(const StkFleet *fleet)
{
    StkFleet *copy = g_new(StkFleet, 1);

    *copy = (StkFleet){stk_records_copy(fleet->units), stk_records_copy(fleet->buses),
                       stk_records_copy(fleet->lines)};
    return copy;
}

void stk_fleet_free(StkFleet *fleet)
{
    if (!fleet)
        return;
    g_ptr_array_unref(fleet->units);
    g_ptr_array_unref(fleet->buses);
    g_ptr_array_unref(fleet->lines);
    g_free(fleet);
}

gboolean stk_fleet_equal(const StkFleet *a, const StkFleet *b)
{
    return stk_records_equal(a->units, b->units) && stk_records_equal(a->buses, b->buses) &&
           stk_records_equal(a->lines, b->lines);
}
