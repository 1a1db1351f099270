#include "solver/milp/states.h"

#include "model/sizes.h"
#include "solver/unit-rules.h"

#include <math.h>

#define BEYOND_HORIZON (G_MAXINT / 2)
#define NEVER G_MAXINT

gboolean stk_unit_output_range(const StkGenerator *unit, int t, double *least, double *most)
{
    *least = unit->pmin[t];
    *most = unit->pmax[t];
    for (int k = 0; k < unit->n_zones; k++) {
        StkPoint zone = unit->zones[k];
        if (zone.x + STK_MW_TOLERANCE < *least && *least < zone.y - STK_MW_TOLERANCE)
            *least = zone.y;
        if (zone.x + STK_MW_TOLERANCE < *most && *most < zone.y - STK_MW_TOLERANCE)
            *most = zone.x;
    }
    return *least <= *most;
}

/* What the rules of period `t` allow, taken alone. */
static guint8 allowed_states(const StkGenerator *unit, const gint8 *fixed, int t)
{
    int pinned = fixed ? fixed[t] : STK_FORCED_FREE;
    double least;
    double most;
    guint8 flags = 0;
    if (unit->forced[t] != STK_FORCED_ON && pinned != STK_FORCED_ON) {
        flags |= STK_MAY_BE_OFF;
        if (t == 0 || unit->pmin[t - 1] <= unit->shutdown_limit + STK_MW_TOLERANCE)
            flags |= STK_MAY_STOP;
    }
    if (unit->forced[t] != STK_FORCED_OFF && pinned != STK_FORCED_OFF &&
        stk_unit_output_range(unit, t, &least, &most)) {
        flags |= STK_MAY_BE_ON;
        if (least <= unit->startup_limit + STK_MW_TOLERANCE)
            flags |= STK_MAY_START;
    }
    return flags;
}

/* In both passes a state is 0 for off and 1 for on, so flags shift by it. */
static guint8 being(int state)
{
    return STK_MAY_BE_OFF << state;
}

static guint8 entering(int state)
{
    return STK_MAY_STOP << state;
}

/* Notes for each period and state the first period in which a unit there may have left it, and
 * strikes out the switches that no past leads to. */
static void pass_forward(const StkProblem *problem, const StkGenerator *unit, const int least[2],
                         guint8 *states, int (*earliest_exit)[2])
{
    int earliest[2] = {NEVER, NEVER};
    earliest[unit->initial_hours > 0] = stk_initial_hold_periods(problem, unit);
    for (int t = 0; t < problem->n_periods; t++) {
        for (int state = 0; state < 2; state++) {
            if (earliest[1 - state] > t)
                states[t] &= ~entering(state);
        }
        for (int state = 0; state < 2; state++) {
            if (!(states[t] & being(state)))
                earliest[state] = NEVER;
            else if (states[t] & entering(state))
                earliest[state] = MIN(earliest[state], t + least[state]);
            earliest_exit[t][state] = earliest[state];
        }
    }
}

/* Strikes out what has no future. */
static void pass_backward(const StkProblem *problem, const int least[2], guint8 *states,
                          int (*earliest_exit)[2])
{
    int latest[2] = {BEYOND_HORIZON, BEYOND_HORIZON};
    for (int t = problem->n_periods - 1; t >= 0; t--) {
        for (int state = 0; state < 2; state++) {
            if (!(states[t] & being(state)))
                latest[state] = -1;
            if (latest[state] < earliest_exit[t][state])
                states[t] &= ~being(state);
            if (latest[state] < t + least[state])
                states[t] &= ~entering(state);
        }
        for (int state = 0; state < 2; state++) {
            if (states[t] & entering(1 - state))
                latest[state] = MAX(latest[state], t);
        }
    }
}

gboolean stk_unit_states(const StkProblem *problem, const StkGenerator *unit, const gint8 *fixed,
                         guint8 *states)
{
    const int least[2] = {stk_min_down_periods(problem, unit), stk_min_up_periods(problem, unit)};
    int(*earliest_exit)[2] = g_malloc_n(problem->n_periods, sizeof *earliest_exit);
    for (int t = 0; t < problem->n_periods; t++)
        states[t] = allowed_states(unit, fixed, t);
    pass_forward(problem, unit, least, states, earliest_exit);
    pass_backward(problem, least, states, earliest_exit);
    g_free(earliest_exit);
    return (states[0] & (STK_MAY_BE_OFF | STK_MAY_BE_ON)) != 0;
}
