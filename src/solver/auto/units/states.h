/* The states in which a unit can pass from one period to the next, and their prices where a horizon
 * is divided into stages. A stage is paid for the state in which it hands a unit on, and the next
 * stage pays the same for it, so in a schedule of the whole the two cancel. */
#pragma once

#include "solver/auto/units/plan.h"

/* It has not run since the horizon began. */
#define STK_STATE_UNUSED 0

/* It has been off for so many periods. With 0 it has just had the last period of a run. */
static inline int stk_state_off(const StkUnitModel *unit, int periods)
{
    return 1 + MIN(periods, unit->cold_lag);
}

/* It runs, and goes on for at least so many periods, and at least one. */
static inline int stk_state_on(const StkUnitModel *unit, int periods)
{
    return 1 + unit->cold_lag + MAX(periods, 1);
}

static inline int stk_longest_hold(const StkUnitModel *unit)
{
    return MAX(unit->min_up - 1, 1);
}

static inline int stk_count_states(const StkUnitModel *unit)
{
    return stk_state_on(unit, stk_longest_hold(unit)) + 1;
}

/* One unit in one stage. */
typedef struct {
    StkUnitModel *unit;
    StkPlanner *planner; /* has its offers */
    int first;           /* among the whole's periods */
} StkUnitStage;

/* Sets the prices of the unit's states at each border between `stages`. Its best plans in them then
 * add up to its best in the whole at the same offers, but for the ramps across the borders. A plan
 * that is dearer by some amount shows half of that on either side. */
void stk_price_states(const StkUnitModel *whole, const StkUnitStage *stages, int count);
