/* Measures and ranges that the model's lists of fields share. */
#pragma once

#include "model/sizes.h"

#include <math.h>

#define POWER .measure = "MW", .high = STK_MAX_POWER
#define ENERGY .measure = "MWh", .high = STK_MAX_AMOUNT
#define FLOW .measure = "m³/s", .high = STK_MAX_POWER
#define VOLUME .measure = "hm³", .high = STK_MAX_POWER
#define HOURS .measure = "h", .high = STK_MAX_HOURS
#define MONEY .measure = "¤", .high = STK_MAX_MONEY
#define SIGNED_MONEY .low = -STK_MAX_MONEY, .high = STK_MAX_MONEY
#define NO_LIMIT .fallback = INFINITY, .high = INFINITY
#define REQUIRED .fallback = NAN, .required = TRUE
#define VARIES .varies = TRUE

#define RECORD_TYPE(table, Struct, fields)                                                         \
    {                                                                                              \
        (table), sizeof(Struct), (fields), G_N_ELEMENTS(fields)                                    \
    }
