/* Mehrotra's predictor-corrector interior-point method. Every column is bounded, so duals that
 * diverge soon prove that there is no solution. A curved term is replaced by its tangent at each
 * step, and its curvature joins its column's. */
#include "solver/dispatch/normal.h"

#include <math.h>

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
#define SNAP_DISTANCE 1e-8

typedef struct {
    double x, room;      /* distances from the lower and the upper bound */
    double lower, upper; /* the duals of those bounds */
    double dx, dlower, dupper;
    double per_x, per_room; /* their reciprocals */
    double reduced_cost;
    double lower_aim, upper_aim; /* what the step wants x * lower and room * upper to be */
} Variable;

typedef struct {
    int term, row;
    double factor; /* at 0 */
} CurvedTerm;

typedef struct {
    StkQp *qp;
    GArray *curved; /* CurvedTerm */
    StkNormal *normal;
    Variable *variables;
    double *weight, *pull, *column_sum; /* per column */
    double *y, *dy, *residual;          /* per row */
    double slope_scale, cost_scale, row_tolerance;
} Interior;

static double row_sum(const StkQp *qp, int r, const double *values)
{
    double sum = 0;
    for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++)
        sum += qp->terms[k].factor * values[qp->terms[k].column];
    return sum;
}

static void sum_columns(const StkQp *qp, const double *y, double *sums)
{
    for (int j = 0; j < qp->n_columns; j++)
        sums[j] = 0;
    for (int r = 0; r < qp->n_rows; r++)
        for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++)
            sums[qp->terms[k].column] += qp->terms[k].factor * y[r];
}

static void start_at(Interior *state, int j, double x)
{
    const StkQpColumn *column = &state->qp->columns[j];
    double slope = column->slope + column->curvature * x;
    double centre = state->cost_scale / state->qp->n_columns;
    state->variables[j] = (Variable){.x = x,
                                     .room = column->width - x,
                                     .lower = MAX(slope, 0) + centre / x,
                                     .upper = MAX(-slope, 0) + centre / (column->width - x)};
}

static void start_in_the_middle(Interior *state)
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
    for (int j = 0; j < qp->n_columns; j++)
        start_at(state, j, qp->columns[j].width / 2);
}

/* From the middle of a column as wide as a reservoir's spill, the steps can jam before they meet
 * the rows. So such a programme begins near the point of its rows that is closest to the middle. */
static gboolean start_near_the_rows(Interior *state, StkSearch *search)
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
        state->dy[r] = qp->rows[r].low - row_sum(qp, r, state->pull);
    if (!stk_normal_factor(state->normal, state->weight, search))
        return FALSE;
    stk_normal_solve(state->normal, state->dy);
    sum_columns(qp, state->dy, state->column_sum);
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
 * contact by what `residual` gets, and `weight` gets the curvature of each column. */
static void take_tangents(Interior *state)
{
    StkQp *qp = state->qp;
    for (int j = 0; j < qp->n_columns; j++)
        state->weight[j] = qp->columns[j].curvature;
    for (int r = 0; r < qp->n_rows; r++)
        state->residual[r] = 0;
    for (guint k = 0; k < state->curved->len; k++) {
        const CurvedTerm *curved = &g_array_index(state->curved, CurvedTerm, k);
        StkQpTerm *term = &qp->terms[curved->term];
        double x = state->variables[term->column].x;
        term->factor = curved->factor + term->curvature * x;
        state->residual[curved->row] += term->curvature * x * x / 2;
        state->weight[term->column] += term->curvature * fabs(state->y[curved->row]);
    }
}

static Measure measure(Interior *state)
{
    const StkQp *qp = state->qp;
    Measure now = {0};
    double unreachable = 0; /* y·b less the most that y·A·x can be */
    double y_size = 0;
    take_tangents(state);
    sum_columns(qp, state->y, state->column_sum);
    for (int j = 0; j < qp->n_columns; j++) {
        const StkQpColumn *column = &qp->columns[j];
        Variable *v = &state->variables[j];
        v->reduced_cost = column->slope + column->curvature * v->x - state->column_sum[j];
        v->lower_aim = v->upper_aim = 0;
        state->pull[j] = v->x;
        v->per_x = 1 / v->x;
        v->per_room = 1 / v->room;
        state->weight[j] = 1 / (state->weight[j] + v->lower * v->per_x + v->upper * v->per_room);
        now.cost += (fabs(column->slope) + column->curvature * v->x) * v->x;
        now.gap += v->x * v->lower + v->room * v->upper;
        now.dual_error += fabs(v->reduced_cost - v->lower + v->upper) * column->width;
        unreachable -= MAX(state->column_sum[j], 0) * column->width;
    }
    for (int r = 0; r < qp->n_rows; r++) {
        double side = qp->rows[r].low + state->residual[r];
        /* A tangent is a relaxation only of the upper side. */
        unreachable += state->residual[r] > 0 && state->y[r] > 0 ? -INFINITY : state->y[r] * side;
        state->residual[r] = side - row_sum(qp, r, state->pull);
        now.row_error = MAX(now.row_error, fabs(state->residual[r]));
        y_size = MAX(y_size, fabs(state->y[r]));
    }
    now.infeasible = unreachable > y_size * STK_QP_SLACK || isnan(now.gap);
    return now;
}

typedef struct {
    double primal, dual;
} Lengths;

/* The Newton step towards the aims. Returns how many such steps reach a bound. */
static Lengths find_direction(Interior *state)
{
    const StkQp *qp = state->qp;
    for (int j = 0; j < qp->n_columns; j++) {
        const Variable *v = &state->variables[j];
        state->pull[j] = state->weight[j] *
                         (v->lower_aim * v->per_x - v->upper_aim * v->per_room - v->reduced_cost);
    }
    for (int r = 0; r < qp->n_rows; r++)
        state->dy[r] = state->residual[r] - row_sum(qp, r, state->pull);
    stk_normal_solve(state->normal, state->dy);
    sum_columns(qp, state->dy, state->column_sum);
    double fastest = 1e-9;
    double dual_length = 1e9;
    for (int j = 0; j < qp->n_columns; j++) {
        Variable *v = &state->variables[j];
        v->dx = state->pull[j] + state->weight[j] * state->column_sum[j];
        v->dlower = (v->lower_aim - v->lower * v->dx) * v->per_x - v->lower;
        v->dupper = (v->upper_aim + v->upper * v->dx) * v->per_room - v->upper;
        double speed = MAX(-v->dx * v->per_x, v->dx * v->per_room);
        fastest = MAX(fastest, speed);
        if (v->lower + dual_length * v->dlower < 0)
            dual_length = -v->lower / v->dlower;
        if (v->upper + dual_length * v->dupper < 0)
            dual_length = -v->upper / v->dupper;
    }
    return (Lengths){1 / fastest, dual_length};
}

static double safe_length(double length)
{
    return MIN(length * (length > 0.9 ? STEP_SHARE : SHORT_STEP_SHARE), 1);
}

static void aim_corrector(Interior *state, double gap, Lengths lengths)
{
    int n_columns = state->qp->n_columns;
    double primal = MIN(lengths.primal, 1);
    double dual = MIN(lengths.dual, 1);
    double predicted = 0;
    for (int j = 0; j < n_columns; j++) {
        const Variable *v = &state->variables[j];
        predicted += (v->x + primal * v->dx) * (v->lower + dual * v->dlower) +
                     (v->room - primal * v->dx) * (v->upper + dual * v->dupper);
    }
    double ratio = predicted / gap;
    double centre = fmin(ratio * ratio * ratio, 1) * gap / (2 * n_columns);
    /* After a short predictor its second-order term is a poor guide. */
    double trust = MIN(primal, dual) < 0.1 ? MIN(primal, dual) : 1;
    for (int j = 0; j < n_columns; j++) {
        Variable *v = &state->variables[j];
        v->lower_aim = centre - trust * v->dx * v->dlower;
        v->upper_aim = centre + trust * v->dx * v->dupper;
    }
}

static void take_step(Interior *state, Lengths lengths)
{
    double primal = safe_length(lengths.primal);
    double dual = safe_length(lengths.dual);
    for (int j = 0; j < state->qp->n_columns; j++) {
        Variable *v = &state->variables[j];
        v->x += primal * v->dx;
        v->room -= primal * v->dx;
        v->lower += dual * v->dlower;
        v->upper += dual * v->dupper;
    }
    for (int r = 0; r < state->qp->n_rows; r++)
        state->y[r] += dual * state->dy[r];
}

static void keep_solution(const Interior *state)
{
    StkQp *qp = state->qp;
    for (int j = 0; j < qp->n_columns; j++) {
        const Variable *v = &state->variables[j];
        double value = v->room < SNAP_DISTANCE ? qp->columns[j].width : v->x;
        qp->columns[j].value = v->x < SNAP_DISTANCE ? 0 : value;
    }
    for (int r = 0; r < qp->n_rows; r++)
        qp->rows[r].dual = fabs(state->y[r]) < 1e-7 * state->slope_scale ? 0 : state->y[r];
}

static gboolean iterate(Interior *state, StkSearch *search)
{
    /* Rounding can spoil the last steps, so the best point that meets the rows is kept. */
    double least_error = INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        Measure now = measure(state);
        double scale = CLAMP(COSTS_AT_HAND * now.cost, LEAST_COST_SHARE * state->cost_scale,
                             state->cost_scale);
        double error = (now.gap + now.dual_error) / scale;
        if (now.row_error <= STK_QP_SLACK && error < least_error) {
            least_error = error;
            keep_solution(state);
        }
        gboolean spent = now.gap < 1e-5 * GAP_TOLERANCE * scale;
        if (now.infeasible || spent ||
            (now.row_error <= state->row_tolerance && error <= GAP_TOLERANCE))
            break;
        if ((search && stk_search_interrupted(search)) ||
            !stk_normal_factor(state->normal, state->weight, search))
            return FALSE;
        aim_corrector(state, now.gap, find_direction(state));
        take_step(state, find_direction(state));
    }
    return isfinite(least_error);
}

gboolean stk_qp_interior_point(StkQp *qp, StkSearch *search)
{
    g_autoptr(StkNormal) normal = stk_normal_new(qp);
    gsize n_columns = qp->n_columns;
    gsize n_rows = qp->n_rows;
    g_autofree Variable *variables = g_new0(Variable, n_columns + 1);
    g_autofree double *by_column = g_new0(double, 3 * n_columns + 1);
    g_autofree double *by_row = g_new0(double, 3 * n_rows + 1);
    g_autoptr(GArray) curved = g_array_new(FALSE, FALSE, sizeof(CurvedTerm));
    for (int r = 0; r < qp->n_rows; r++) {
        for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++) {
            CurvedTerm term = {k, r, qp->terms[k].factor};
            if (qp->terms[k].curvature != 0)
                g_array_append_val(curved, term);
        }
    }
    Interior state = {
        .qp = qp,
        .curved = curved,
        .normal = normal,
        .variables = variables,
        .weight = by_column,
        .pull = by_column + n_columns,
        .column_sum = by_column + 2 * n_columns,
        .y = by_row,
        .dy = by_row + n_rows,
        .residual = by_row + 2 * n_rows,
    };
    start_in_the_middle(&state);
    return start_near_the_rows(&state, search) && iterate(&state, search);
}
