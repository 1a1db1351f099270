/* The duals that are valid for a solution are those under which no column would rather move. A
 * linear programme over the changes to the known duals finds the ones nearest to the aims. */
#include "solver/dispatch/qp.h"
#include "solver/linear/engine.h"

#include <math.h>

/* A value counts as at a limit within this share of its range, and within this many MW. */
#define NEAR_SHARE 1e-5
#define NEAR_MW 1e-4
/* A dual within this share of the typical price is at its aim already. */
#define SAME_PRICE 1e-9
/* With more work than this, the duals are left as they are. */
#define MOST_ITERATIONS 50000

typedef struct {
    double low, high;
} Interval;

typedef struct {
    StkQp *qp;
    const StkQpAim *aims;
    double scale; /* the typical price */
    /* The terms of each column, as lists that end with -1. */
    int *first_term, *next_term, *row_of_term;
    Interval *row_change;    /* by row: how its dual may change */
    Interval *column_change; /* by column: how the sum of factor times dual may change */
} Duals;

static gboolean is_near(double distance, double range)
{
    return distance <= MIN(NEAR_SHARE * range, NEAR_MW);
}

static gboolean is_pinned(Interval change)
{
    return change.low == 0 && change.high == 0;
}

static void describe_row(const Duals *duals, int r)
{
    const StkQp *qp = duals->qp;
    const StkQpRow *row = &qp->rows[r];
    double sum = stk_qp_row_value(qp, r);
    double range = 0;
    for (int k = row->first_term; k < row->end_term; k++) {
        int column = qp->terms[k].column;
        range += fabs(qp->terms[k].factor) * qp->columns[column].width;
        duals->row_of_term[k] = r;
        duals->next_term[k] = duals->first_term[column];
        duals->first_term[column] = k;
    }
    gboolean at_low = is_near(sum - row->low, range) || row->low == row->high;
    gboolean at_high = is_near(row->high - sum, range) || row->low == row->high;
    if (!isnan(row->dual) && (at_low || at_high))
        duals->row_change[r] = (Interval){at_high ? -INFINITY : MIN(-row->dual, 0),
                                          at_low ? INFINITY : MAX(-row->dual, 0)};
}

static void describe_column(const Duals *duals, int j)
{
    const StkQp *qp = duals->qp;
    const StkQpColumn *column = &qp->columns[j];
    double reduced_cost = column->slope + column->curvature * column->value;
    for (int k = duals->first_term[j]; k >= 0; k = duals->next_term[k]) {
        double dual = qp->rows[duals->row_of_term[k]].dual;
        reduced_cost -= isnan(dual) ? 0 : dual * stk_qp_term_slope(qp, k);
    }
    if (is_near(column->value, column->width))
        duals->column_change[j] = (Interval){-INFINITY, MAX(reduced_cost, 0)};
    else if (is_near(column->width - column->value, column->width))
        duals->column_change[j] = (Interval){MIN(reduced_cost, 0), INFINITY};
}

/* A column between its limits pins the dual of the one row in it that is still free. That settles
 * nearly all of them without a programme. */
static gboolean pin_rows(const Duals *duals)
{
    gboolean has_pinned = FALSE;
    for (int j = 0; j < duals->qp->n_columns; j++) {
        int n_free = 0;
        int last = -1;
        for (int k = duals->first_term[j]; k >= 0 && is_pinned(duals->column_change[j]);
             k = duals->next_term[k]) {
            if (!is_pinned(duals->row_change[duals->row_of_term[k]])) {
                n_free++;
                last = k;
            }
        }
        if (n_free == 1 && stk_qp_term_slope(duals->qp, last) != 0) {
            duals->row_change[duals->row_of_term[last]] = (Interval){0, 0};
            has_pinned = TRUE;
        }
    }
    return has_pinned;
}

static gboolean can_improve(const Duals *duals)
{
    for (int r = 0; r < duals->qp->n_rows; r++)
        if (duals->aims[r].weight > 0 && !is_pinned(duals->row_change[r]) &&
            fabs(duals->qp->rows[r].dual - duals->aims[r].dual) > SAME_PRICE * duals->scale)
            return TRUE;
    return FALSE;
}

/* The change of a dual, in typical prices: that which reaches its aim, and what it misses that by
 * to either side. */
static StkSum add_change(const Duals *duals, StkProgram *program, int r)
{
    StkQpAim aim = duals->aims[r];
    Interval allowed = duals->row_change[r];
    if (is_pinned(allowed))
        return stk_sum_constant(0);
    double to_aim = aim.weight > 0 ? aim.dual - duals->qp->rows[r].dual : 0;
    to_aim = CLAMP(to_aim, allowed.low, allowed.high);
    StkSum change = {(int)program->columns->len, 0, to_aim / duals->scale};
    for (int sign = -1; sign <= 1; sign += 2) {
        double most = ((sign < 0 ? allowed.low : allowed.high) - to_aim) / duals->scale;
        StkSum miss = stk_program_add_column(program, STK_COLUMN_REAL, MIN(most, 0), MAX(most, 0),
                                             (StkLabel){"miss"});
        stk_program_add_cost(program, sign * aim.weight, miss);
        change.count += miss.count;
    }
    return change;
}

static gboolean is_interrupted(gpointer search)
{
    return search && stk_search_interrupted(search);
}

static void find_nearest(const Duals *duals, StkSearch *search)
{
    StkQp *qp = duals->qp;
    g_autoptr(StkProgram) program = stk_program_new();
    g_autofree StkSum *changes = g_new0(StkSum, qp->n_rows);
    for (int r = 0; r < qp->n_rows; r++)
        changes[r] = add_change(duals, program, r);
    for (int j = 0; j < qp->n_columns; j++) {
        for (int k = duals->first_term[j]; k >= 0; k = duals->next_term[k])
            stk_program_add_term(program, stk_qp_term_slope(qp, k), changes[duals->row_of_term[k]]);
        stk_program_move_row(program, program->rows, duals->column_change[j].low / duals->scale,
                             duals->column_change[j].high / duals->scale);
    }
    StkBudget budget = {MOST_ITERATIONS, G_MAXINT64, is_interrupted, search};
    g_autoptr(StkEngine) engine = stk_engine_new_unscaled(program, &budget);
    if (stk_engine_relax(engine) != STK_LP_OPTIMAL)
        return;
    for (int r = 0; r < qp->n_rows; r++) {
        double *dual = &qp->rows[r].dual;
        *dual += stk_sum_value(changes[r], stk_engine_solution(engine)) * duals->scale;
        if (fabs(*dual - duals->aims[r].dual) < SAME_PRICE * duals->scale)
            *dual = duals->aims[r].dual;
    }
}

void stk_qp_move_duals(StkQp *qp, const StkQpAim *aims, StkSearch *search)
{
    g_autofree int *first_term = g_new(int, qp->n_columns + 1);
    g_autofree int *next_term = g_new0(int, qp->n_terms + 1);
    g_autofree int *row_of_term = g_new0(int, qp->n_terms + 1);
    g_autofree Interval *row_change = g_new0(Interval, qp->n_rows + 1);
    g_autofree Interval *column_change = g_new0(Interval, qp->n_columns + 1);
    Duals duals = {qp, aims, 0, first_term, next_term, row_of_term, row_change, column_change};
    double logs = 0;
    int n_costs = 0;
    for (int j = 0; j < qp->n_columns; j++) {
        first_term[j] = -1;
        logs += qp->columns[j].slope != 0 ? logb(qp->columns[j].slope) : 0;
        n_costs += qp->columns[j].slope != 0;
    }
    duals.scale = exp2(round(logs / MAX(n_costs, 1)));
    for (int r = 0; r < qp->n_rows; r++)
        describe_row(&duals, r);
    for (int j = 0; j < qp->n_columns; j++)
        describe_column(&duals, j);
    while (pin_rows(&duals))
        continue;
    if (can_improve(&duals))
        find_nearest(&duals, search);
}
