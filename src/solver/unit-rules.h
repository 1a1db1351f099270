/* A unit's rules and costs in the terms that the solvers use: whole periods. */
#pragma once

#include "model/problem.h"

/* Of a unit's cost in some period, or of its burn. */
double stk_curve_cost(const StkCurve *curve, double power);
/* `hours_off` may be INFINITY. */
double stk_start_cost(const StkGenerator *unit, double hours_off);

/* Minimum times in periods, at least 1 and at most the horizon. */
int stk_min_up_periods(const StkProblem *problem, const StkGenerator *unit);
int stk_min_down_periods(const StkProblem *problem, const StkGenerator *unit);
/* The number of periods from the first in which the unit must keep its initial state: by a minimum
 * time that no outage cuts short, or by the shut-down limit in the first period. */
int stk_initial_hold_periods(const StkProblem *problem, const StkGenerator *unit);

/* Whether a ramp limit can ever bind on output or reserve between two periods of a run. */
gboolean stk_ramps_can_bind(const StkProblem *problem, const StkGenerator *unit);
/* Whether two units have the same data, names aside, and so can swap schedules. */
gboolean stk_units_identical(const StkProblem *problem, const StkGenerator *a,
                             const StkGenerator *b);

/* A stretch of output over which the incremental cost is `slope` + `curvature` * (MW into it). */
typedef struct {
    double width, slope, curvature;
} StkCostPiece;

/* Cuts a curve from `low` to `high` into pieces and returns their number, which is at most
 * stk_most_cost_pieces(). */
int stk_curve_pieces(const StkCurve *curve, double low, double high, StkCostPiece *pieces);
int stk_most_cost_pieces(const StkProblem *problem);
