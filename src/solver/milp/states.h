/* Which states and switches of a unit lie on some path through its own on/off rules: availability,
 * minimum times, initial state, and output limits that forbid a start, a stop or running at all. */
#pragma once

#include "model/problem.h"

typedef enum {
    STK_MAY_BE_OFF = 1 << 0,
    STK_MAY_BE_ON = 1 << 1,
    STK_MAY_STOP = 1 << 2, /* this being the first period off */
    STK_MAY_START = 1 << 3,
} StkStateFlags;

/* Fills in `states`, StkStateFlags per period. `fixed` is a StkForced per period, on top of the
 * unit's own, and may be NULL. FALSE if there is no such path. */
gboolean stk_unit_states(const StkProblem *problem, const StkGenerator *unit, const gint8 *fixed,
                         guint8 *states);

/* The least and most output in period `t` outside the prohibited zones; FALSE if there is none. */
gboolean stk_unit_output_range(const StkGenerator *unit, int t, double *least, double *most);
