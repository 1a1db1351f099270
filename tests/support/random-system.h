/* Seeded random storage, rivers, trades, limits, products and prices for property tests. */
#pragma once

#include "model/case.h"

typedef enum {
    STK_TEST_FUELS = 1 << 0,         /* fuel curves, start fuel and variable costs */
    STK_TEST_VARYING_COSTS = 1 << 1, /* fuel, CO2 and renewables' prices by period */
    STK_TEST_NO_RESERVE = 1 << 2,
    STK_TEST_STORAGE = 1 << 3,
    STK_TEST_HYDRO = 1 << 4,
    STK_TEST_LEAST_POWERS = 1 << 5, /* of storage and hydro, which make them not convex */
    STK_TEST_TRADES = 1 << 6,
    STK_TEST_LIMITS = 1 << 7,
    STK_TEST_PRODUCTS = 1 << 8, /* they take the place of a reserve payment */
    STK_TEST_UNSERVED = 1 << 9,
    STK_TEST_RESERVE_SHORTFALL = 1 << 10,

    STK_TEST_WHOLE_SYSTEM = (1 << 11) - 1,
    STK_TEST_BY_TOSS = 1 << 11, /* keep or drop each of the others by the toss of a coin */
} StkTestSystemRules;

/* Adds `rules` (StkTestSystemRules, or-ed) to a case of support/random-case.h, which stays valid.
 * Most such cases have a schedule, but by design not all. */
void stk_test_add_system(StkCase *input, guint32 seed, guint rules);
