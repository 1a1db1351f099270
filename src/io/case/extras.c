#include "io/case/extras.h"

#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define AMOUNT(in) .measure = (in), .fallback = NAN, .high = STK_MAX_AMOUNT
#define SHARE .fallback = NAN, .high = 1, .is_share = TRUE
#define UNIT(member, type) STK_FIELD(StkUnitExtras, member, type)
#define BAND(member, n)                                                                            \
    .key = #member "_" #n, .type = STK_FIELD_NUMBER,                                               \
    .offset = offsetof(StkUnitExtras, member) + (n) * sizeof(double)
#define TYPE(name, size, fields)                                                                   \
    {                                                                                              \
        name, size, fields, G_N_ELEMENTS(fields)                                                   \
    }

static const StkField unit_fields[] = {
    {UNIT(ramp, NUMBER), .label = N_("Ramp, both ways"), .measure = "MW/h", .fallback = INFINITY,
     .high = INFINITY},
    {UNIT(efficiency, NUMBER), .label = N_("Efficiency"), SHARE},
    {UNIT(heating_value, NUMBER), .label = N_("Heating value"), AMOUNT("GJ/t")},
    {UNIT(no_load_fuel, NUMBER), .label = N_("No-load fuel"), AMOUNT("GJ/h")},
    {UNIT(quadratic_fuel, NUMBER), .label = N_("Quadratic fuel"), AMOUNT("GJ/MW²h")},
    {UNIT(warm_start_cost, NUMBER), .label = N_("Warm start cost"), AMOUNT("¤")},
    {UNIT(warm_start_fuel, NUMBER), .label = N_("Warm start fuel"), AMOUNT("GJ")},
    {UNIT(cold_start_fuel, NUMBER), .label = N_("Cold start fuel"), AMOUNT("GJ")},
    {UNIT(warm_after, NUMBER), .label = N_("Hours off until warm"), AMOUNT("h")},
    {UNIT(cold_after, NUMBER), .label = N_("Hours off until cold"), AMOUNT("h")},
    {UNIT(initially_on, FLAG), .label = N_("Initially on")},
    {UNIT(hours_on, NUMBER), .label = N_("Initial hours on"), AMOUNT("h")},
    {UNIT(hours_off, NUMBER), .label = N_("Initial hours off"), AMOUNT("h")},
    {UNIT(count, WHOLE), .label = N_("Number of units"), .fallback = NAN, .high = STK_MAX_UNITS},
    {UNIT(in_service, FLAG), .label = N_("In service"), .fallback = TRUE},
    {UNIT(usable_share, NUMBER), .label = N_("Usable share"), SHARE},
    {BAND(point, 0), .label = N_("Start of band 1"), AMOUNT("MW")},
    {BAND(point, 1), .label = N_("End of band 1"), AMOUNT("MW")},
    {BAND(point, 2), .label = N_("End of band 2"), AMOUNT("MW")},
    {BAND(point, 3), .label = N_("End of band 3"), AMOUNT("MW")},
    {BAND(point, 4), .label = N_("End of band 4"), AMOUNT("MW")},
    {BAND(point, 5), .label = N_("End of band 5"), AMOUNT("MW")},
    {BAND(point, 6), .label = N_("End of band 6"), AMOUNT("MW")},
    {BAND(increment, 1), .label = N_("Heat rate in band 1"), AMOUNT("GJ/MWh")},
    {BAND(increment, 2), .label = N_("Heat rate in band 2"), AMOUNT("GJ/MWh")},
    {BAND(increment, 3), .label = N_("Heat rate in band 3"), AMOUNT("GJ/MWh")},
    {BAND(increment, 4), .label = N_("Heat rate in band 4"), AMOUNT("GJ/MWh")},
    {BAND(increment, 5), .label = N_("Heat rate in band 5"), AMOUNT("GJ/MWh")},
    {BAND(increment, 6), .label = N_("Heat rate in band 6"), AMOUNT("GJ/MWh")},
};

static const StkField storage_fields[] = {
    {STK_FIELD(StkStorageExtras, round_trip, NUMBER), .label = N_("Round-trip efficiency"), SHARE},
    {STK_FIELD(StkStorageExtras, max_soc, NUMBER), .label = N_("Maximum state of charge"), SHARE},
    {STK_FIELD(StkStorageExtras, fixed_speed, FLAG), .label = N_("Fixed-speed pump")},
    {STK_FIELD(StkStorageExtras, cyclic, FLAG), .label = N_("Cyclic level")},
};

static const StkField hydro_fields[] = {
    {STK_FIELD(StkHydroExtras, max_flow, NUMBER), .label = N_("Maximum turbine flow"),
     AMOUNT("m³/s")},
};

static const StkField line_fields[] = {
    {STK_FIELD(StkLineExtras, in_service, FLAG), .label = N_("In service"), .fallback = TRUE},
    {STK_FIELD(StkLineExtras, voltage, NUMBER), .label = N_("Voltage"), AMOUNT(NULL)},
    {STK_FIELD(StkLineExtras, length, NUMBER), .label = N_("Length"), AMOUNT(NULL)},
    {STK_FIELD(StkLineExtras, count, WHOLE), .label = N_("Number of circuits"), .fallback = NAN,
     .high = STK_MAX_LINES},
};

static const StkField availability_fields[] = {
    {STK_FIELD(StkAvailabilityExtras, duration, NUMBER), .label = N_("Duration"), AMOUNT("h")},
    {STK_FIELD(StkAvailabilityExtras, lost, NUMBER), .label = N_("Output lost"), AMOUNT("MW")},
};

static const StkField time_fields[] = {
    {"period", N_("Period")},
    {"time", N_("Time")},
    {"date", N_("Date")},
};

static const StkField setting_fields[] = {
    {"key", N_("Setting"), .required = TRUE},
    {"value", N_("Value"), .required = TRUE},
    {"measure", N_("Measure")},
};

const StkRecordType *stk_extras_type(StkTableKind kind)
{
    static const StkRecordType units = TYPE("unit_extras", sizeof(StkUnitExtras), unit_fields),
                               storage =
                                   TYPE("storage_extras", sizeof(StkStorageExtras), storage_fields),
                               hydro = TYPE("hydro_extras", sizeof(StkHydroExtras), hydro_fields),
                               lines = TYPE("line_extras", sizeof(StkLineExtras), line_fields),
                               links = {"line_extras", sizeof(StkLineExtras), line_fields, 1},
                               availability =
                                   TYPE("availability_extras", sizeof(StkAvailabilityExtras),
                                        availability_fields),
                               times = TYPE("period_times", 0, time_fields),
                               settings = TYPE("setting_rows", 0, setting_fields);
    static const StkRecordType *const types[STK_N_TABLES] = {
        [STK_TABLE_UNITS] = &units,   [STK_TABLE_STORAGE] = &storage,
        [STK_TABLE_HYDRO] = &hydro,   [STK_TABLE_AVAILABILITY] = &availability,
        [STK_TABLE_LINES] = &lines,   [STK_TABLE_LINKS] = &links,
        [STK_TABLE_PERIODS] = &times, [STK_TABLE_SETTINGS] = &settings,
    };
    return types[kind];
}
