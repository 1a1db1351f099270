/* Seeded random cases for property tests. */
#pragma once

#include "model/case.h"

/* The rules that a case may use. Without any it has output limits, quadratic costs, one start cost,
 * initial states and demand. Rules of units go to some of the units, so that kinds mix. */
typedef enum {
    STK_TEST_RESERVE = 1 << 0,
    STK_TEST_MIN_TIMES = 1 << 1,
    STK_TEST_LINEAR_COSTS = 1 << 2,
    STK_TEST_COST_CURVES = 1 << 3,
    STK_TEST_HEAT_RATES = 1 << 4,
    STK_TEST_CO2 = 1 << 5,
    STK_TEST_COLD_STARTS = 1 << 6,
    STK_TEST_COOLING = 1 << 7,
    STK_TEST_START_TIERS = 1 << 8,
    STK_TEST_STOP_COSTS = 1 << 9,
    STK_TEST_RAMPS = 1 << 10,
    STK_TEST_START_STOP_LIMITS = 1 << 11,
    STK_TEST_RAMP_RESERVE = 1 << 12, /* reserve_rule = ramp */
    STK_TEST_MUST_RUN = 1 << 13,
    STK_TEST_AVAILABILITY = 1 << 14,
    STK_TEST_SWITCHES = 1 << 15,
    STK_TEST_CREWS = 1 << 16,
    STK_TEST_ZONES = 1 << 17,
    STK_TEST_ENERGY = 1 << 18,
    STK_TEST_LINES = 1 << 19,
    STK_TEST_RENEWABLES = 1 << 20,
    STK_TEST_LOSSES = 1 << 21,
    STK_TEST_SHORT_STEPS = 1 << 22,
    STK_TEST_TWINS = 1 << 23, /* the last unit is a copy of the one before */
    STK_TEST_PROFIT = 1 << 24,
    /* These three act only with STK_TEST_PROFIT. */
    STK_TEST_MUST_SERVE = 1 << 25,
    STK_TEST_RESERVE_SALES = 1 << 26,
    STK_TEST_PRICE_TAKER = 1 << 27, /* no demand; gives way to STK_TEST_MUST_SERVE */

    STK_TEST_COST_RULES = STK_TEST_PROFIT - 1,
    STK_TEST_ALL_RULES = (1 << 28) - 1,
} StkTestRules;

/* A valid case with all of `rules` (StkTestRules, or-ed). It has prices whatever its objective.
 * Most such cases have a schedule, but by design not all. */
StkCase *stk_test_random_case(guint32 seed, int n_units, int n_periods, guint rules);
/* The same, with each of `rules` kept or dropped by the toss of a coin. */
StkCase *stk_test_random_mix(guint32 seed, int n_units, int n_periods, guint rules);
