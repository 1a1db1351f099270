/* Each pass does all that it can with a chunk of columns while that is in the cache, and a large
 * programme's chunks are shared among threads. */
#include "solver/dispatch/interior-private.h"

#include "model/parallel.h"

/* Nanoseconds in one pass, less what it takes to bring the results to another processor. For the
 * rows that leaves nothing. */
#define COLUMN_EFFORT 1.0
#define TERM_EFFORT 0.5

typedef struct Pass {
    StkInterior *state;
    void (*work)(const struct Pass *pass, int first, int end, StkColumnTotals *totals);
    const double *by_row; /* its sum over each column's terms is found first, unless it is NULL */
    double centre, trust;
    StkStep primal, dual;
} Pass;

static void pass_chunks(int first_chunk, int end_chunk, int worker, gpointer data)
{
    const Pass *pass = data;
    StkInterior *state = pass->state;
    for (int chunk = first_chunk; chunk < end_chunk; chunk++) {
        int first = chunk * STK_CHUNK_GROUPS;
        int end = MIN(first + STK_CHUNK_GROUPS, state->n_groups);
        if (pass->by_row)
            stk_normal_sum_columns(state->normal, pass->by_row, first * STK_VECTOR_SIZE,
                                   end * STK_VECTOR_SIZE, state->column_sum);
        state->chunks[chunk] = (StkColumnTotals){0};
        pass->work(pass, first, end, &state->chunks[chunk]);
    }
}

static StkColumnTotals pass_columns(Pass pass)
{
    const StkInterior *state = pass.state;
    int n_chunks = (state->n_groups + STK_CHUNK_GROUPS - 1) / STK_CHUNK_GROUPS;
    double effort =
        COLUMN_EFFORT * state->qp->n_columns + (pass.by_row ? TERM_EFFORT * state->qp->n_terms : 0);
    stk_share_stretches(n_chunks, effort, pass_chunks, &pass);
    StkColumnTotals all = {.primal_speed = 1e-9, .dual_speed = 1e-9};
    for (const StkColumnTotals *chunk = state->chunks; chunk < state->chunks + n_chunks; chunk++) {
        all.cost += chunk->cost;
        all.gap += chunk->gap;
        all.dual_error += chunk->dual_error;
        all.reachable += chunk->reachable;
        all.primal_speed = MAX(all.primal_speed, chunk->primal_speed);
        all.dual_speed = MAX(all.dual_speed, chunk->dual_speed);
        all.by_primal += chunk->by_primal;
        all.by_dual += chunk->by_dual;
        all.by_both += chunk->by_both;
    }
    return all;
}

/* Puts in `rest` what `pull` leaves of each row's residual. */
static void find_rest(const StkInterior *state, double *rest)
{
    for (int r = 0; r < state->qp->n_rows; r++)
        rest[r] = state->residual[r] - stk_qp_row_sum(state->qp, r, state->pull);
}

STK_VECTORISED static void measure_columns(const Pass *pass, int first, int end,
                                           StkColumnTotals *totals)
{
    const StkInterior state = *pass->state;
    const StkVector zero = {0};
    const StkVector *sums = (StkVector *)state.column_sum;
    StkVector *weight = (StkVector *)state.weight;
    gboolean has_curves = state.curved->len > 0;
    StkVector cost = zero, gap = zero, dual_error = zero, reachable = zero;
    for (int k = first; k < end; k++) {
        StkColumnGroup *v = &state.variables[k];
        v->reduced_cost = v->slope + v->curvature * v->x - sums[k];
        v->lower_aim = v->upper_aim = zero;
        v->per_x = 1 / v->x;
        v->per_room = 1 / v->room;
        weight[k] = 1 / ((has_curves ? weight[k] : zero) + v->curvature + v->lower * v->per_x +
                         v->upper * v->per_room);
        ((StkVector *)state.x)[k] = v->x;
        ((StkVector *)state.pull)[k] = -weight[k] * v->reduced_cost;
        cost += (STK_VECTOR_ABS(v->slope) + v->curvature * v->x) * v->x;
        gap += v->x * v->lower + v->room * v->upper;
        dual_error += STK_VECTOR_ABS(v->reduced_cost - v->lower + v->upper) * v->width;
        reachable += STK_VECTOR_MAX(sums[k], zero) * v->width;
    }
    totals->cost = STK_VECTOR_SUM(cost);
    totals->gap = STK_VECTOR_SUM(gap);
    totals->dual_error = STK_VECTOR_SUM(dual_error);
    totals->reachable = STK_VECTOR_SUM(reachable);
}

StkColumnTotals stk_interior_measure(StkInterior *state)
{
    StkColumnTotals totals = pass_columns((Pass){state, measure_columns, state->y});
    const StkQp *qp = state->qp;
    for (int r = 0; r < qp->n_rows; r++) {
        double sum = 0;
        double pull = 0;
        for (const StkQpTerm *term = qp->terms + qp->rows[r].first_term;
             term < qp->terms + qp->rows[r].end_term; term++) {
            sum += term->factor * state->x[term->column];
            pull += term->factor * state->pull[term->column];
        }
        state->residual[r] -= sum;
        state->dy[r] = state->residual[r] - pull;
    }
    return totals;
}

STK_VECTORISED static void aim_columns(const Pass *pass, int first, int end,
                                       StkColumnTotals *totals)
{
    const StkInterior state = *pass->state;
    double centre = pass->centre;
    double trust = pass->trust;
    for (int k = first; k < end; k++) {
        StkColumnGroup *v = &state.variables[k];
        v->lower_aim = centre - trust * v->dx * v->dlower;
        v->upper_aim = centre + trust * v->dx * v->dupper;
        ((StkVector *)state.pull)[k] =
            ((StkVector *)state.weight)[k] *
            (v->lower_aim * v->per_x - v->upper_aim * v->per_room - v->reduced_cost);
    }
}

void stk_interior_aim(StkInterior *state, double centre, double trust)
{
    pass_columns((Pass){state, aim_columns, .centre = centre, .trust = trust});
    find_rest(state, state->dy);
}

static void add_to_pull(const Pass *pass, int first, int end, StkColumnTotals *totals)
{
    const StkInterior *state = pass->state;
    for (int j = first * STK_VECTOR_SIZE; j < end * STK_VECTOR_SIZE; j++)
        state->pull[j] += state->weight[j] * state->column_sum[j];
}

STK_VECTORISED static void direct_columns(const Pass *pass, int first, int end,
                                          StkColumnTotals *totals)
{
    const StkInterior state = *pass->state;
    const StkVector zero = {0};
    const StkVector *sums = (StkVector *)state.column_sum;
    const StkVector *weight = (StkVector *)state.weight;
    const StkVector *pull = (StkVector *)state.pull;
    StkVector primal_speed = zero, dual_speed = zero;
    StkVector by_primal = zero, by_dual = zero, by_both = zero;
    for (int k = first; k < end; k++) {
        StkColumnGroup *v = &state.variables[k];
        v->dx = pull[k] + weight[k] * sums[k];
        v->dlower = (v->lower_aim - v->lower * v->dx) * v->per_x - v->lower;
        v->dupper = (v->upper_aim + v->upper * v->dx) * v->per_room - v->upper;
        StkVector primal = STK_VECTOR_MAX(-v->dx * v->per_x, v->dx * v->per_room);
        StkVector dual = STK_VECTOR_MAX(-v->dlower / v->lower, -v->dupper / v->upper);
        primal_speed = STK_VECTOR_MAX(primal, primal_speed);
        dual_speed = STK_VECTOR_MAX(dual, dual_speed);
        by_primal += v->dx * (v->lower - v->upper);
        by_dual += v->x * v->dlower + v->room * v->dupper;
        by_both += v->dx * (v->dlower - v->dupper);
    }
    totals->primal_speed = STK_VECTOR_MOST(primal_speed);
    totals->dual_speed = STK_VECTOR_MOST(dual_speed);
    totals->by_primal = STK_VECTOR_SUM(by_primal);
    totals->by_dual = STK_VECTOR_SUM(by_dual);
    totals->by_both = STK_VECTOR_SUM(by_both);
}

/* Near the end the weights span so many powers of ten that one solve misses the rows. Refining
 * solves again for what `pull` and the first answer leave. */
StkColumnTotals stk_interior_find_direction(StkInterior *state, gboolean refines)
{
    stk_normal_solve(state->normal, state->dy);
    if (!refines)
        return pass_columns((Pass){state, direct_columns, state->dy});
    pass_columns((Pass){state, add_to_pull, state->dy});
    find_rest(state, state->correction);
    stk_normal_solve(state->normal, state->correction);
    for (int r = 0; r < state->qp->n_rows; r++)
        state->dy[r] += state->correction[r];
    return pass_columns((Pass){state, direct_columns, state->correction});
}

STK_VECTORISED static void step_columns(const Pass *pass, int first, int end,
                                        StkColumnTotals *totals)
{
    const StkVector zero = {0};
    StkStep primal = pass->primal;
    StkStep dual = pass->dual;
    StkColumnGroup *variables = pass->state->variables;
    for (StkColumnGroup *v = variables + first; v < variables + end; v++) {
        StkVector dx = STK_VECTOR_MAX(primal.length * v->dx, (primal.kept - 1) * v->x);
        dx = STK_VECTOR_MIN(dx, (1 - primal.kept) * v->room);
        v->x += dx;
        v->room -= dx;
        /* The reduced cost is the difference of the two duals, so both are raised alike. */
        StkVector lower = v->lower + dual.length * v->dlower;
        StkVector upper = v->upper + dual.length * v->dupper;
        StkVector rise = STK_VECTOR_MAX(dual.kept * v->lower - lower, dual.kept * v->upper - upper);
        rise = STK_VECTOR_MAX(rise, zero);
        v->lower = lower + rise;
        v->upper = upper + rise;
    }
}

void stk_interior_take_step(StkInterior *state, StkStep primal, StkStep dual)
{
    pass_columns((Pass){state, step_columns, .primal = primal, .dual = dual});
    for (int r = 0; r < state->qp->n_rows; r++)
        state->y[r] += dual.length * state->dy[r];
}
