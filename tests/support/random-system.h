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

    /* With any of these, a grid of four to eight buses takes the place of the case's own. */
    STK_TEST_BUS_DEMAND = 1 << 12,
    STK_TEST_LINKS = 1 << 13, /* one of which may be all that joins an island */
    STK_TEST_LINE_OUTAGES = 1 << 14,
    STK_TEST_LINE_RATINGS = 1 << 15,
    STK_TEST_NEGATIVE_REACTANCE = 1 << 16,
    STK_TEST_SECURITY = 1 << 17,
    STK_TEST_OVERLOADS = 1 << 18,
    STK_TEST_WHOLE_GRID = (1 << 19) - (1 << 12),
} StkTestSystemRules;

/* Adds `rules` (StkTestSystemRules, or-ed) to a case of support/random-case.h, which stays valid.
 * Most such cases have a schedule, but by design not all. */
void stk_test_add_system(StkCase *input, guint32 seed, guint rules);
/* The grid alone, with at least two buses. The resources are put at buses drawn at random. */
void stk_test_add_grid(StkCase *input, guint32 seed, int n_buses, guint rules);
