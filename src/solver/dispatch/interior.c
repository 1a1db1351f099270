/* Mehrotra's predictor-corrector interior-point method. Every column is bounded, so duals that
 * diverge soon prove that there is no solution. A curved term is replaced by its tangent at each
 * step, and its curvature joins its column's.
 *
 * The more columns there are, the sooner one of them cuts a step short. So the first attempt is
 * hasty: it steps on past such columns, and holds each of them clear of its bound. That has no
 * guarantee, so if it does not end in a proof, the plain method begins afresh. */
#include "solver/dispatch/interior-private.h"

#include <math.h>
#include <string.h>

#define MAX_ITERATIONS 100
#define MOST_HASTY_ITERATIONS 50
/* The gap should be this share of the cost of loading every column. Where a price for missing a
 * rule is so high that this says little, it is a share of so many times the cost at hand instead.
 */
#define GAP_TOLERANCE 1e-11
#define COSTS_AT_HAND 100
#define LEAST_COST_SHARE 1e-6
#define STEP_SHARE 0.9995 /* of the way to the nearest bound */
#define SHORT_STEP_SHARE 0.95
/* A hasty step is this many times the plain one, up to this length. Each distance from a bound and
 * each dual keeps this share of itself. The step aims at no more than this share of the gap, and is
 * taken until the gap is below this share of the cost. */
#define HASTE 5
#define HASTY_LENGTH 0.8
#define HASTY_KEPT 0.2
#define HASTY_CENTRE 0.05
#define HASTY_UNTIL 1e-7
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
    now.infeasible = unreachable - totals.reachable > y_size * STK_QP_SLACK;
    return now;
}

static StkStep choose_step(double speed, gboolean is_hasty)
{
    double length = MIN((1 / speed > 0.9 ? STEP_SHARE : SHORT_STEP_SHARE) / speed, 1);
    if (is_hasty && length < HASTY_LENGTH)
        return (StkStep){MIN(HASTE * length, HASTY_LENGTH), HASTY_KEPT};
    return (StkStep){length, 0};
}

static void predict_and_correct(StkInterior *state, double gap, gboolean is_hasty, gboolean refines)
{
    StkColumnTotals step = stk_interior_find_direction(state, FALSE);
    double primal = MIN(1 / step.primal_speed, 1);
    double dual = MIN(1 / step.dual_speed, 1);
    double change = primal * step.by_primal + dual * step.by_dual + primal * dual * step.by_both;
    double ratio = fmax(1 + change / gap, 0);
    double centre =
        fmin(ratio * ratio * ratio, is_hasty ? HASTY_CENTRE : 1) * gap / (2 * state->qp->n_columns);
    /* After a short predictor its second-order term is a poor guide. */
    stk_interior_aim(state, centre, MIN(primal, dual) < 0.1 ? MIN(primal, dual) : 1);
    step = stk_interior_find_direction(state, refines);
    stk_interior_take_step(state, choose_step(step.primal_speed, is_hasty),
                           choose_step(step.dual_speed, is_hasty));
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

typedef enum {
    ENDING_SOLVED,
    ENDING_UNSOLVED,
    ENDING_IN_DOUBT, /* only after haste */
} Ending;

static Ending iterate(StkInterior *state, gboolean is_hasty, StkSearch *search)
{
    /* Rounding can spoil the last steps, so the best point that meets the rows is kept. */
    double least_error = INFINITY;
    int most = is_hasty ? MOST_HASTY_ITERATIONS : MAX_ITERATIONS;
    for (int iteration = 0, idle = 0; iteration < most; iteration++) {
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
        if (now.infeasible && isinf(least_error))
            return ENDING_UNSOLVED;
        gboolean spent = !(now.gap >= 1e-5 * GAP_TOLERANCE * scale) || idle >= MOST_IDLE_STEPS;
        if (now.infeasible || spent ||
            (now.row_error <= state->row_tolerance && error <= GAP_TOLERANCE))
            break;
        if ((search && stk_search_interrupted(search)) ||
            !stk_normal_factor(state->normal, state->weight, search))
            return ENDING_UNSOLVED;
        predict_and_correct(state, now.gap, is_hasty && error >= HASTY_UNTIL, error < REFINED_FROM);
    }
    if (is_hasty && least_error >= NEAR_ENOUGH * GAP_TOLERANCE)
        return ENDING_IN_DOUBT;
    return isfinite(least_error) ? ENDING_SOLVED : ENDING_UNSOLVED;
}

static Ending attempt(StkInterior *state, gboolean is_hasty, StkSearch *search)
{
    gboolean has_started = is_hasty && stk_interior_has_near_guess(state)
                               ? stk_interior_start_at_guess(state, search)
                               : stk_interior_start_afresh(state, search);
    return has_started ? iterate(state, is_hasty, search) : ENDING_UNSOLVED;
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
    stk_interior_find_scales(&state);
    Ending ending = attempt(&state, TRUE, search);
    if (ending == ENDING_IN_DOUBT)
        ending = attempt(&state, FALSE, search);
    return ending == ENDING_SOLVED;
}
