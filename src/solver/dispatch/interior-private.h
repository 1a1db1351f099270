/* The state of the interior-point method, and its passes over the columns and the rows. */
#pragma once

#include "solver/dispatch/normal.h"
#include "solver/vectors.h"

/* Groups of columns. Sums are taken by chunk, so that any threads give the same rounding. */
#define STK_CHUNK_GROUPS 32

/* Of STK_VECTOR_SIZE neighbouring columns. */
typedef struct {
    StkVector width, slope, curvature;
    StkVector x, room;      /* distances from the lower and the upper bound */
    StkVector lower, upper; /* the duals of those bounds */
    StkVector dx, dlower, dupper;
    StkVector per_x, per_room; /* their reciprocals */
    StkVector reduced_cost;
    StkVector lower_aim, upper_aim; /* what the step wants x * lower and room * upper to be */
} StkColumnGroup;

typedef struct {
    double length;
    double kept; /* the share of its distance from a bound that the step leaves each variable */
} StkStep;

/* What a pass finds out about some columns. */
typedef struct {
    double cost, gap, dual_error;
    double reachable; /* the most that y·A·x can be */
    /* Of a direction: 1 over the steps that reach a bound, and what each step, and both together,
     * add to the gap. */
    double primal_speed, dual_speed;
    double by_primal, by_dual, by_both;
} StkColumnTotals;

typedef struct {
    StkQp *qp;
    GArray *curved;
    StkNormal *normal;
    StkColumnGroup *variables;
    int n_groups;
    StkColumnTotals *chunks;
    double *x, *weight, *pull, *column_sum; /* per column */
    double *y, *dy, *residual, *correction; /* per row */
    double slope_scale, cost_scale, row_tolerance, first_centre;
    double typical_width, typical_slope; /* geometric means */
} StkInterior;

static inline double stk_qp_row_sum(const StkQp *qp, int r, const double *values)
{
    double sum = 0;
    for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++)
        sum += qp->terms[k].factor * values[qp->terms[k].column];
    return sum;
}

/* interior-start.c. The last two are FALSE if `search`, which may be NULL, is interrupted. */
void stk_interior_find_scales(StkInterior *state);
gboolean stk_interior_has_near_guess(const StkInterior *state);
gboolean stk_interior_start_afresh(StkInterior *state, StkSearch *search);
gboolean stk_interior_start_at_guess(StkInterior *state, StkSearch *search);

/* Measures the point, with `residual` holding the rows' sides and `weight` any added curvature.
 * Both become what their names say, and `dy` the right-hand side of the predictor. */
StkColumnTotals stk_interior_measure(StkInterior *state);
/* Makes `dy` that of the corrector, which trusts that share of the predictor's second-order term.
 */
void stk_interior_aim(StkInterior *state, double centre, double trust);
/* Solves for the Newton step, once the normal equations are factored. */
StkColumnTotals stk_interior_find_direction(StkInterior *state, gboolean refines);
void stk_interior_take_step(StkInterior *state, StkStep primal, StkStep dual);
