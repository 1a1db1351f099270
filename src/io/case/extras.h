/* Columns that are no fields of the model, but are other ways to give some. */
#pragma once

#include "io/case/case-tables.h"

#define STK_N_BANDS 6

/* Every number is NAN unless it is given. */
typedef struct {
    StkRecord record;
    double ramp;
    double efficiency, heating_value;
    double no_load_fuel, quadratic_fuel;
    double point[STK_N_BANDS + 1];     /* where the curve begins, and then where each band ends */
    double increment[STK_N_BANDS + 1]; /* the heat rate within each band, from 1 */
    double warm_start_cost, warm_start_fuel, cold_start_fuel, warm_after, cold_after;
    gboolean initially_on;
    double hours_on, hours_off;
    double count;
    gboolean in_service;
    double usable_share;
} StkUnitExtras;

typedef struct {
    StkRecord record;
    double round_trip, max_soc;
    gboolean fixed_speed, cyclic;
} StkStorageExtras;

typedef struct {
    StkRecord record;
    double max_flow;
} StkHydroExtras;

/* Links have only the first of these. */
typedef struct {
    StkRecord record;
    gboolean in_service;
    double voltage, length, count;
} StkLineExtras;

typedef struct {
    StkRecord record;
    double duration, lost;
} StkAvailabilityExtras;

/* NULL if the kind has none. For settings and periods it only describes columns. */
const StkRecordType *stk_extras_type(StkTableKind kind);
