/* What a problem makes use of. A method, cut or presolve step lists the features that it is valid
 * for, so that a new one is refused until someone allows it. */
#pragma once

#include <glib.h>

typedef enum {
    STK_FEATURE_PROFIT = 1 << 0,
    STK_FEATURE_RESERVE_SALES = 1 << 1,
    STK_FEATURE_RAMPS = 1 << 2, /* start-up and shut-down limits too */
    STK_FEATURE_ZONES = 1 << 3,
    STK_FEATURE_SWITCHES = 1 << 4,
    STK_FEATURE_UNIT_ENERGY = 1 << 5,
    STK_FEATURE_CREWS = 1 << 6,
    STK_FEATURE_RENEWABLES = 1 << 7,
    STK_FEATURE_LINES = 1 << 8,

    STK_FEATURE_VARYING_COSTS = 1 << 9, /* a unit's `cost` differs between periods */
    STK_FEATURE_MIXED_COSTS = 1 << 10,  /* a unit's `cost` has both points and a quadratic */
    STK_FEATURE_START_FUEL = 1 << 11,   /* a unit's `start_fuel_cost` is not all zero */
    STK_FEATURE_RENEWABLE_COSTS = 1 << 12,
    STK_FEATURE_NO_RESERVE = 1 << 13, /* a unit holds no reserve */
    STK_FEATURE_STORAGE = 1 << 14,
    STK_FEATURE_HYDRO = 1 << 15,
    STK_FEATURE_TRADES = 1 << 16,
    STK_FEATURE_LIMITS = 1 << 17,
    STK_FEATURE_PRODUCTS = 1 << 18,
    STK_FEATURE_UNSERVED = 1 << 19,
    STK_FEATURE_RESERVE_SHORTFALL = 1 << 20,

    STK_FEATURE_BUS_DEMAND = 1 << 21, /* on a grid, `bus_demand` is not in fixed shares */
    STK_FEATURE_LINKS = 1 << 22,      /* with these or with outages there may be islands */
    STK_FEATURE_LINE_OUTAGES = 1 << 23,
    STK_FEATURE_LINE_RATINGS = 1 << 24, /* a line's `limit` differs between periods */
    STK_FEATURE_NEGATIVE_REACTANCE = 1 << 25,
    STK_FEATURE_SECURITY = 1 << 26,
    STK_FEATURE_OVERLOADS = 1 << 27,
} StkFeature;

typedef guint32 StkFeatures;

/* Those of thermal units at steady costs, with free renewables and lines. */
#define STK_FEATURES_THERMAL ((StkFeatures)(STK_FEATURE_LINES << 1) - 1)
/* All the ways in which the cost of a unit or a renewable may differ by period. */
#define STK_FEATURES_COSTS                                                                         \
    (STK_FEATURE_VARYING_COSTS | STK_FEATURE_MIXED_COSTS | STK_FEATURE_START_FUEL |                \
     STK_FEATURE_RENEWABLE_COSTS)
/* All that a grid may have besides lines with steady limits. */
#define STK_FEATURES_GRID                                                                          \
    (STK_FEATURE_BUS_DEMAND | STK_FEATURE_LINKS | STK_FEATURE_LINE_OUTAGES |                       \
     STK_FEATURE_LINE_RATINGS | STK_FEATURE_NEGATIVE_REACTANCE | STK_FEATURE_SECURITY |            \
     STK_FEATURE_OVERLOADS)

/* "storage, trades and limits", in the user's language. */
char *stk_features_describe(StkFeatures features);
/* Fails with STK_ERROR_UNSUPPORTED, naming the features of `used` that are not `allowed`. `who`
 * is a method's name. */
gboolean stk_features_require(StkFeatures used, StkFeatures allowed, const char *who,
                              GError **error);
