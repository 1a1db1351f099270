/* A line's row holds nearly every column of its period, and all but a few of those end at a limit.
 * So a wide programme is solved on a working set, with the other columns held where the guess has
 * them. The duals then show which of those would rather move, until there is none. */
#include "model/order.h"
#include "solver/dispatch/normal.h"

#include <math.h>
#include <stdlib.h>

/* A programme is wide from this many columns, columns for a long row and for any, and terms for a
 * column. */
#define FEWEST_COLUMNS 600
#define COLUMNS_FOR_A_ROW 25
#define COLUMNS_FOR_ANY_ROW 12
#define TERMS_FOR_A_COLUMN 1.5
/* A row with no more terms, such as a ramp, has all its columns in the working set. */
#define SHORT_ROW 32
/* Of the columns, and for each long row: how many join the working set in a round. */
#define JOINING_SHARE 0.05
#define JOINING_FOR_A_ROW 2
#define MOST_ROUNDS 8
#define AT_LIMIT 1e-6 /* MW */
/* A row may be missed meanwhile, at this many times the steepest slope. */
#define MISS_PRICE 4
#define LEAST_MISS 1e-7
/* Of the mean slope: a smaller gain is rounding. */
#define LEAST_GAIN 1e-8

typedef struct {
    StkQp *qp;
    StkQp part;
    int *place;      /* by column: among those of the part, or -1 */
    guint8 *is_free; /* by column: whether it is in the working set */
    double *loss;    /* by column: what a unit of it costs if it leaves its limit */
    int n_free;
    double mean_slope, steepest;
} WorkingSet;

static gboolean is_short(const StkQpRow *row)
{
    return row->end_term - row->first_term <= SHORT_ROW;
}

static int count_long_rows(const StkQp *qp)
{
    int count = 0;
    for (int r = 0; r < qp->n_rows; r++)
        count += !is_short(&qp->rows[r]);
    return count;
}

static gboolean is_wide(const StkQp *qp)
{
    if (!qp->has_guess ||
        qp->n_columns < MAX(FEWEST_COLUMNS, COLUMNS_FOR_A_ROW * count_long_rows(qp)) ||
        qp->n_columns < COLUMNS_FOR_ANY_ROW * qp->n_rows ||
        qp->n_terms < TERMS_FOR_A_COLUMN * qp->n_columns)
        return FALSE;
    for (int k = 0; k < qp->n_terms; k++)
        if (qp->terms[k].curvature != 0)
            return FALSE;
    return TRUE;
}

static double slope_at(const StkQpColumn *column)
{
    return column->slope + column->curvature * column->value;
}

static void free_inner_columns(WorkingSet *self)
{
    for (int j = 0; j < self->qp->n_columns; j++) {
        StkQpColumn *column = &self->qp->columns[j];
        column->value = column->value < AT_LIMIT                   ? 0
                        : column->value > column->width - AT_LIMIT ? column->width
                                                                   : column->value;
        self->is_free[j] = column->value > 0 && column->value < column->width;
        self->mean_slope += fabs(column->slope) / self->qp->n_columns;
        self->steepest =
            MAX(self->steepest, fabs(column->slope) + column->curvature * column->width);
    }
}

/* The last column of a row is its slack, if it has one. */
static void free_short_rows(WorkingSet *self)
{
    for (const StkQpRow *row = self->qp->rows; row < self->qp->rows + self->qp->n_rows; row++) {
        for (int k = is_short(row) ? row->first_term : row->end_term - 1; k < row->end_term; k++)
            self->is_free[self->qp->terms[k].column] = TRUE;
    }
}

/* If `may_miss`, the columns as they stand are a solution of the part. */
static void make_part(WorkingSet *self, gboolean may_miss)
{
    const StkQp *qp = self->qp;
    StkQp *part = &self->part;
    stk_qp_reset(part);
    for (int j = 0; j < qp->n_columns; j++) {
        const StkQpColumn *column = &qp->columns[j];
        self->place[j] = self->is_free[j] ? stk_qp_add_column(part, column->width, column->slope,
                                                              column->curvature)
                                          : -1;
        if (self->is_free[j])
            part->columns[self->place[j]].value = column->value;
    }
    part->has_guess = TRUE;
    self->n_free = part->n_columns;
    for (const StkQpRow *row = qp->rows; row < qp->rows + qp->n_rows; row++) {
        double held = 0;
        double miss = row->low;
        stk_qp_add_row(part, row->low, row->low);
        for (const StkQpTerm *term = qp->terms + row->first_term; term < qp->terms + row->end_term;
             term++) {
            double amount = term->factor * qp->columns[term->column].value;
            if (self->place[term->column] < 0) {
                held += amount;
            } else {
                miss -= amount;
                stk_qp_add_curved_term(part, self->place[term->column], term->factor, 0);
            }
        }
        stk_qp_add_terms(part, 1, held, 0, 0);
        miss -= held;
        if (may_miss && fabs(miss) > LEAST_MISS)
            stk_qp_add_sum(
                part, miss > 0 ? 1 : -1,
                stk_qp_add_flat(part, 0, 2 * fabs(miss) + 1, MISS_PRICE * self->steepest));
    }
}

/* The duals at which the columns between their limits are nearest to gaining nothing. */
static gboolean guess_duals(WorkingSet *self, StkSearch *search)
{
    make_part(self, FALSE);
    StkQp *part = &self->part;
    g_autofree double *weight = g_new(double, part->n_columns + 1);
    g_autofree double *slopes = g_new(double, part->n_columns + 1);
    g_autofree double *duals = g_new0(double, part->n_rows);
    for (int j = 0; j < self->qp->n_columns; j++) {
        if (self->place[j] >= 0) {
            weight[self->place[j]] = 1;
            slopes[self->place[j]] = slope_at(&self->qp->columns[j]);
        }
    }
    for (int r = 0; r < part->n_rows; r++)
        for (int k = part->rows[r].first_term; k < part->rows[r].end_term; k++)
            duals[r] += part->terms[k].factor * slopes[part->terms[k].column];
    g_autoptr(StkNormal) normal = stk_normal_new(part);
    if (!stk_normal_factor(normal, weight, search))
        return FALSE;
    stk_normal_solve(normal, duals);
    for (int r = 0; r < part->n_rows; r++)
        self->qp->rows[r].dual = duals[r];
    return TRUE;
}

/* Returns whether any column that is held would gain by moving. */
static gboolean find_losses(WorkingSet *self)
{
    const StkQp *qp = self->qp;
    for (int j = 0; j < qp->n_columns; j++)
        self->loss[j] = slope_at(&qp->columns[j]);
    for (const StkQpRow *row = qp->rows; row < qp->rows + qp->n_rows; row++)
        for (int k = row->first_term; row->dual != 0 && k < row->end_term; k++)
            self->loss[qp->terms[k].column] -= row->dual * qp->terms[k].factor;
    gboolean gains = FALSE;
    for (int j = 0; j < qp->n_columns; j++) {
        self->loss[j] =
            self->is_free[j] ? INFINITY : (qp->columns[j].value > 0 ? -1 : 1) * self->loss[j];
        gains |= self->loss[j] < -LEAST_GAIN * self->mean_slope;
    }
    return gains;
}

/* A sample shows the loss below which about the right number of columns lie. */
static void free_likeliest(WorkingSet *self)
{
    enum {
        N_SAMPLES = 256
    };
    const StkQp *qp = self->qp;
    double samples[N_SAMPLES];
    for (gint64 k = 0; k < N_SAMPLES; k++)
        samples[k] = self->loss[k * 2654435761 % qp->n_columns];
    qsort(samples, N_SAMPLES, sizeof(double), stk_compare_doubles);
    double share = JOINING_SHARE + (double)JOINING_FOR_A_ROW * count_long_rows(qp) / qp->n_columns;
    for (int j = 0; j < qp->n_columns; j++)
        self->is_free[j] |= self->loss[j] <= samples[(int)(share * N_SAMPLES)];
}

/* Returns the most by which a row is missed. */
static double take_solution(const WorkingSet *self)
{
    double miss = 0;
    for (int j = 0; j < self->qp->n_columns; j++)
        if (self->place[j] >= 0)
            self->qp->columns[j].value = self->part.columns[self->place[j]].value;
    for (int r = 0; r < self->qp->n_rows; r++) {
        const StkQpRow *row = &self->part.rows[r];
        int last = self->part.terms[row->end_term - 1].column;
        self->qp->rows[r].dual = row->dual;
        miss = last >= self->n_free ? MAX(miss, self->part.columns[last].value) : miss;
    }
    return miss;
}

static gboolean solve_in_rounds(WorkingSet *self, StkSearch *search)
{
    free_inner_columns(self);
    if (!guess_duals(self, search))
        return FALSE;
    free_short_rows(self);
    find_losses(self);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        free_likeliest(self);
        make_part(self, TRUE);
        if (2 * self->n_free > self->qp->n_columns || !stk_qp_interior_point(&self->part, search))
            return FALSE;
        double miss = take_solution(self);
        if (!find_losses(self))
            return miss <= LEAST_MISS;
    }
    return FALSE;
}

gboolean stk_qp_solve_equalities(StkQp *qp, StkSearch *search)
{
    if (!is_wide(qp))
        return stk_qp_interior_point(qp, search);
    g_autofree int *place = g_new(int, qp->n_columns);
    g_autofree guint8 *is_free = g_new0(guint8, qp->n_columns);
    g_autofree double *loss = g_new0(double, qp->n_columns);
    WorkingSet self = {.qp = qp, .place = place, .is_free = is_free, .loss = loss};
    gboolean is_solved = solve_in_rounds(&self, search);
    stk_qp_clear(&self.part);
    /* Only the whole programme can show that there is no solution. */
    return is_solved ||
           (!(search && stk_search_interrupted(search)) && stk_qp_interior_point(qp, search));
}
