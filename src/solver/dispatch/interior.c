/* Mehrotra's predictor-corrector interior-point method. Every column is bounded, so duals that
 * diverge soon prove that there is no solution. A curved term is replaced by its tangent at each
 * step, and its curvature joins its column's. */
#include "solver/dispatch/interior-private.h"

#include <math.h>
#include <string.h>

#define MAX_ITERATIONS 100
/* A row's error should be below this many MW, and this share of the mean width of a column. */
#define ROW_TOLERANCE 1e-7
#define ROW_SHARE 1e-8
/* The gap should be this share of the cost of loading every column. Where a price for missing a
 * rule is so high that this says little, it is a share of so many times the cost at hand instead.
 */
#define GAP_TOLERANCE 1e-11
#define COSTS_AT_HAND 100
#define LEAST_COST_SHARE 1e-6
#define STEP_SHARE 0.9995 /* of the way to the nearest bound */
#define SHORT_STEP_SHARE 0.95
#define LOPSIDED 100 /* times the typical width: no unit or line makes a column so wide */
/* Steps are refined once the gap is below this share. */
#define REFINED_FROM 1e-6
#define SNAP_DISTANCE 1e-8
/* Within this many times the tolerance, so many steps that gain nothing mean that rounding has won.
 */
#define NEAR_ENOUGH 10
#define MOST_IDLE_STEPS 2

typedef struct {
    int term, row;
    double factor; /* at 0 */
} CurvedTerm;

static void start_at(StkInterior *state, int j, double x)
{
    const StkQpColumn *column = &state->qp->columns[j];
    double slope = column->slope + column->curvature * x;
    double centre = state->first_centre;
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

static void start_in_the_middle(StkInterior *state)
{
    const StkQp *qp = state->qp;
    double width = 0;
    state->cost_scale = 0;
    for (int j = 0; j < qp->n_columns; j++) {
        const StkQpColumn *column = &qp->columns[j];
        width += column->width;
        state->cost_scale +=
            column->width * (fabs(column->slope) + column->curvature * column->width);
    }
    state->cost_scale = state->cost_scale > 0 ? state->cost_scale : MAX(width, 1);
    state->slope_scale = state->cost_scale / MAX(width, STK_QP_NARROWEST);
    state->row_tolerance = MIN(ROW_TOLERANCE, ROW_SHARE * width / MAX(qp->n_columns, 1));
    /* A reservoir's level costs nothing, but its duals are as large as any. From smaller ones the
     * steps jam. */
    state->first_centre = MAX(state->cost_scale, typical_slope(qp) * width) / MAX(qp->n_columns, 1);
    for (int j = 0; j < qp->n_columns; j++)
        start_at(state, j, qp->columns[j].width / 2);
}

/* From the middle of a column as wide as a reservoir's spill, the steps can jam before they meet
 * the rows. So such a programme begins near the point of its rows that is closest to the middle. */
static gboolean start_near_the_rows(StkInterior *state, StkSearch *search)
{
    const StkQp *qp = state->qp;
    double typical = 0;
    double widest = 0;
    for (int j = 0; j < qp->n_columns; j++) {
        double width = qp->columns[j].width;
        state->weight[j] = width * width;
        state->pull[j] = width / 2;
        typical += log(width) / qp->n_columns;
        widest = MAX(widest, width);
    }
    typical = exp(typical);
    if (widest < LOPSIDED * typical || state->curved->len > 0)
        return TRUE;
    for (int r = 0; r < qp->n_rows; r++)
        state->dy[r] = qp->rows[r].low - stk_qp_row_sum(qp, r, state->pull);
    if (!stk_normal_factor(state->normal, state->weight, search))
        return FALSE;
    stk_normal_solve(state->normal, state->dy);
    stk_normal_sum_columns(state->normal, state->dy, 0, qp->n_columns, state->column_sum);
    for (int j = 0; j < qp->n_columns; j++) {
        double width = qp->columns[j].width;
        double edge = MIN(width / 4, typical);
        double x = state->pull[j] + state->weight[j] * state->column_sum[j];
        start_at(state, j, CLAMP(x, edge, width - edge));
    }
    return TRUE;
}

typedef struct {
    double row_error, gap, dual_error, cost;
    gboolean infeasible;
} Measure;

/* Puts the tangents in place of the curved terms. Each then overstates its term at the point of
 * contact by what `residual` gets, and `weight` gets the curvature that it adds to its column. */
static void take_tangents(StkInterior *state)
{
    StkQp *qp = state->qp;
    memset(state->residual, 0, sizeof(double) * qp->n_rows);
    if (state->curved->len == 0)
        return;
    memset(state->weight, 0, sizeof(double) * qp->n_columns);
    for (guint k = 0; k < state->curved->len; k++) {
        const CurvedTerm *curved = &g_array_index(state->curved, CurvedTerm, k);
        StkQpTerm *term = &qp->terms[curved->term];
        double x =
            state->variables[term->column / STK_VECTOR_SIZE].x[term->column % STK_VECTOR_SIZE];
        term->factor = curved->factor + term->curvature * x;
        state->residual[curved->row] += term->curvature * x * x / 2;
        state->weight[term->column] += term->curvature * fabs(state->y[curved->row]);
    }
    stk_normal_follow_factors(state->normal);
}

static Measure measure(StkInterior *state)
{
    const StkQp *qp = state->qp;
    double unreachable = 0; /* y·b less the most that y·A·x can be */
    take_tangents(state);
    for (int r = 0; r < qp->n_rows; r++) {
        /* A tangent is a relaxation only of the upper side. */
        gboolean is_unproved = state->residual[r] > 0 && state->y[r] > 0;
        state->residual[r] += qp->rows[r].low;
        unreachable += is_unproved ? -INFINITY : state->y[r] * state->residual[r];
    }
    StkColumnTotals totals = stk_interior_measure(state);
    Measure now = {0, totals.gap, totals.dual_error, totals.cost};
    double y_size = 0;
    for (int r = 0; r < qp->n_rows; r++) {
        now.row_error = MAX(now.row_error, fabs(state->residual[r]));
        y_size = MAX(y_size, fabs(state->y[r]));
    }
    now.infeasible = unreachable - totals.reachable > y_size * STK_QP_SLACK || isnan(now.gap);
    return now;
}

static double safe_length(double speed)
{
    return MIN((1 / speed > 0.9 ? STEP_SHARE : SHORT_STEP_SHARE) / speed, 1);
}

static void predict_and_correct(StkInterior *state, double gap, gboolean refines)
{
    StkColumnTotals step = stk_interior_find_direction(state, FALSE);
    double primal = MIN(1 / step.primal_speed, 1);
    double dual = MIN(1 / step.dual_speed, 1);
    double change = primal * step.by_primal + dual * step.by_dual + primal * dual * step.by_both;
    double ratio = fmax(1 + change / gap, 0);
    double centre = fmin(ratio * ratio * ratio, 1) * gap / (2 * state->qp->n_columns);
    /* After a short predictor its second-order term is a poor guide. */
    stk_interior_aim(state, centre, MIN(primal, dual) < 0.1 ? MIN(primal, dual) : 1);
    step = stk_interior_find_direction(state, refines);
    stk_interior_take_step(
        state, (StkStepLengths){safe_length(step.primal_speed), safe_length(step.dual_speed)});
}

static void keep_solution(const StkInterior *state)
{
    StkQp *qp = state->qp;
    for (int j = 0; j < qp->n_columns; j++) {
        const StkColumnGroup *v = &state->variables[j / STK_VECTOR_SIZE];
        double x = v->x[j % STK_VECTOR_SIZE];
        double value = v->room[j % STK_VECTOR_SIZE] < SNAP_DISTANCE ? qp->columns[j].width : x;
        qp->columns[j].value = x < SNAP_DISTANCE ? 0 : value;
    }
    for (int r = 0; r < qp->n_rows; r++)
        qp->rows[r].dual = fabs(state->y[r]) < 1e-7 * state->slope_scale ? 0 : state->y[r];
}

static gboolean iterate(StkInterior *state, StkSearch *search)
{
    /* Rounding can spoil the last steps, so the best point that meets the rows is kept. */
    double least_error = INFINITY;
    for (int iteration = 0, idle = 0; iteration < MAX_ITERATIONS; iteration++) {
        Measure now = measure(state);
        double scale = CLAMP(COSTS_AT_HAND * now.cost, LEAST_COST_SHARE * state->cost_scale,
                             state->cost_scale);
        double error = (now.gap + now.dual_error) / scale;
        idle += least_error <= GAP_TOLERANCE ||
                (error > least_error / 2 && least_error < NEAR_ENOUGH * GAP_TOLERANCE);
        if (now.row_error <= STK_QP_SLACK && error < least_error) {
            least_error = error;
            keep_solution(state);
        }
        gboolean spent = now.gap < 1e-5 * GAP_TOLERANCE * scale || idle >= MOST_IDLE_STEPS;
        if (now.infeasible || spent ||
            (now.row_error <= state->row_tolerance && error <= GAP_TOLERANCE))
            break;
        if ((search && stk_search_interrupted(search)) ||
            !stk_normal_factor(state->normal, state->weight, search))
            return FALSE;
        predict_and_correct(state, now.gap, error < REFINED_FROM);
    }
    return isfinite(least_error);
}

gboolean stk_qp_interior_point(StkQp *qp, StkSearch *search)
{
    /* Columns that are in no row fill the last lanes. */
    while (qp->n_columns % STK_VECTOR_SIZE != 0)
        stk_qp_add_column(qp, qp->columns[0].width, 0, 0);
    g_autoptr(StkNormal) normal = stk_normal_new(qp);
    gsize n_columns = qp->n_columns;
    gsize n_rows = qp->n_rows;
    g_autofree StkColumnGroup *variables = g_new(StkColumnGroup, n_columns / STK_VECTOR_SIZE + 1);
    g_autofree StkColumnTotals *chunks =
        g_new(StkColumnTotals, n_columns / STK_VECTOR_SIZE / STK_CHUNK_GROUPS + 1);
    g_autofree double *by_column = g_new0(double, 4 * n_columns + 1);
    g_autofree double *by_row = g_new0(double, 4 * n_rows + 1);
    g_autoptr(GArray) curved = g_array_new(FALSE, FALSE, sizeof(CurvedTerm));
    for (int r = 0; r < qp->n_rows; r++) {
        for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++) {
            CurvedTerm term = {k, r, qp->terms[k].factor};
            if (qp->terms[k].curvature != 0)
                g_array_append_val(curved, term);
        }
    }
    StkInterior state = {
        .qp = qp,
        .curved = curved,
        .normal = normal,
        .variables = variables,
        .n_groups = qp->n_columns / STK_VECTOR_SIZE,
        .chunks = chunks,
        .weight = by_column,
        .pull = by_column + n_columns,
        .column_sum = by_column + 2 * n_columns,
        .x = by_column + 3 * n_columns,
        .y = by_row,
        .dy = by_row + n_rows,
        .residual = by_row + 2 * n_rows,
        .correction = by_row + 3 * n_rows,
    };
    start_in_the_middle(&state);
    return start_near_the_rows(&state, search) && iterate(&state, search);
}
