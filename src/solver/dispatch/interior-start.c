/* The scales of a programme, and the point from which the interior-point method sets out. */
#include "solver/dispatch/interior-private.h"

#include <math.h>
#include <string.h>

/* A row's error should be below this many MW, and this share of the mean width of a column. */
#define ROW_TOLERANCE 1e-7
#define ROW_SHARE 1e-8
#define LOPSIDED 100 /* times the typical width: no unit or line makes a column so wide */
/* A guess is moved this share of the typical width clear of its bounds, and each distance times its
 * dual is this share of the typical cost of a column. */
#define GUESS_EDGE 0.01
#define GUESS_CENTRE 0.001
/* From a guess that misses the rows by more than this share of the typical width for each column,
 * the steps jam. */
#define GUESS_MISS 0.02
/* In fitting duals to a guess, a column at a bound counts as this share of its width away. */
#define AT_BOUND_SHARE 0.001

/* The geometric mean of the slopes that are not 0, roughly. */
static double typical_slope(const StkQp *qp)
{
    double logs = 0;
    int count = 0;
    for (const StkQpColumn *column = qp->columns; column < qp->columns + qp->n_columns; column++) {
        logs += column->slope != 0 ? logb(column->slope) : 0;
        count += column->slope != 0;
    }
    return count > 0 ? exp2(logs / count) : 0;
}

void stk_interior_find_scales(StkInterior *state)
{
    const StkQp *qp = state->qp;
    double width = 0;
    double log_width = 0;
    for (const StkQpColumn *column = qp->columns; column < qp->columns + qp->n_columns; column++) {
        width += column->width;
        log_width += log(column->width) / qp->n_columns;
        state->cost_scale +=
            column->width * (fabs(column->slope) + column->curvature * column->width);
    }
    state->cost_scale = state->cost_scale > 0 ? state->cost_scale : MAX(width, 1);
    state->slope_scale = state->cost_scale / MAX(width, STK_QP_NARROWEST);
    state->row_tolerance = MIN(ROW_TOLERANCE, ROW_SHARE * width / MAX(qp->n_columns, 1));
    state->typical_width = exp(log_width);
    state->typical_slope = typical_slope(qp);
    /* A reservoir's level costs nothing, but its duals are as large as any. From smaller ones the
     * steps jam. */
    state->first_centre =
        MAX(state->cost_scale, state->typical_slope * width) / MAX(qp->n_columns, 1);
}

/* `paid` is what the rows' duals pay for a unit of the column. */
static void start_at(StkInterior *state, int j, double x, double paid, double centre)
{
    const StkQpColumn *column = &state->qp->columns[j];
    double slope = column->slope + column->curvature * x - paid;
    StkColumnGroup *v = &state->variables[j / STK_VECTOR_SIZE];
    int lane = j % STK_VECTOR_SIZE;
    v->width[lane] = column->width;
    v->slope[lane] = column->slope;
    v->curvature[lane] = column->curvature;
    v->x[lane] = x;
    v->room[lane] = column->width - x;
    v->lower[lane] = MAX(slope, 0) + centre / x;
    v->upper[lane] = MAX(-slope, 0) + centre / (column->width - x);
}

/* Solves the normal equations for `by_row` in place, and sums the answer over each column. */
static gboolean fit(StkInterior *state, double *by_row, StkSearch *search)
{
    if (!stk_normal_factor(state->normal, state->weight, search))
        return FALSE;
    stk_normal_solve(state->normal, by_row);
    stk_normal_sum_columns(state->normal, by_row, 0, state->qp->n_columns, state->column_sum);
    return TRUE;
}

/* From the middle of a column as wide as a reservoir's spill, the steps can jam before they meet
 * the rows. So such a programme begins near the point of its rows that is closest to the middle. */
gboolean stk_interior_start_afresh(StkInterior *state, StkSearch *search)
{
    const StkQp *qp = state->qp;
    double widest = 0;
    memset(state->y, 0, sizeof(double) * qp->n_rows);
    for (int j = 0; j < qp->n_columns; j++) {
        double width = qp->columns[j].width;
        start_at(state, j, width / 2, 0, state->first_centre);
        state->weight[j] = width * width;
        state->pull[j] = width / 2;
        widest = MAX(widest, width);
    }
    if (widest < LOPSIDED * state->typical_width || state->curved->len > 0)
        return TRUE;
    for (int r = 0; r < qp->n_rows; r++)
        state->dy[r] = qp->rows[r].low - stk_qp_row_sum(qp, r, state->pull);
    if (!fit(state, state->dy, search))
        return FALSE;
    for (int j = 0; j < qp->n_columns; j++) {
        double width = qp->columns[j].width;
        double edge = MIN(width / 4, state->typical_width);
        double x = state->pull[j] + state->weight[j] * state->column_sum[j];
        start_at(state, j, CLAMP(x, edge, width - edge), 0, state->first_centre);
    }
    return TRUE;
}

gboolean stk_interior_has_near_guess(const StkInterior *state)
{
    const StkQp *qp = state->qp;
    double miss = 0;
    for (int r = 0; qp->has_guess && r < qp->n_rows; r++)
        miss += fabs(qp->rows[r].low - stk_qp_row_value(qp, r));
    return qp->has_guess && miss <= GUESS_MISS * state->typical_width * qp->n_columns;
}

/* The duals are those at which the columns between their bounds are nearest to gaining nothing. */
gboolean stk_interior_start_at_guess(StkInterior *state, StkSearch *search)
{
    const StkQp *qp = state->qp;
    for (int j = 0; j < qp->n_columns; j++) {
        const StkQpColumn *column = &qp->columns[j];
        double distance = MIN(column->value, column->width - column->value);
        distance = MAX(distance, AT_BOUND_SHARE * column->width);
        state->weight[j] = distance * distance;
        state->pull[j] = state->weight[j] * (column->slope + column->curvature * column->value);
    }
    for (int r = 0; r < qp->n_rows; r++)
        state->y[r] = stk_qp_row_sum(qp, r, state->pull);
    if (!fit(state, state->y, search))
        return FALSE;
    double slope = state->typical_slope > 0 ? state->typical_slope : state->slope_scale;
    for (int j = 0; j < qp->n_columns; j++) {
        const StkQpColumn *column = &qp->columns[j];
        double edge = MIN(column->width / 4, GUESS_EDGE * state->typical_width);
        start_at(state, j, CLAMP(column->value, edge, column->width - edge), state->column_sum[j],
                 GUESS_CENTRE * state->typical_width * slope);
    }
    return TRUE;
}
