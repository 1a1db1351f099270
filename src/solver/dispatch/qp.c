#include "solver/dispatch/qp.h"

#include "solver/vectors.h"

#include <math.h>
#include <string.h>

#define ENSURE_ROOM(array, count, room)                                                            \
    G_STMT_START                                                                                   \
    {                                                                                              \
        if ((count) > (room)) {                                                                    \
            (room) = 2 * (count) + 62;                                                             \
            (array) = g_realloc_n((array), (room), sizeof *(array));                               \
        }                                                                                          \
    }                                                                                              \
    G_STMT_END

void stk_qp_reset(StkQp *qp)
{
    qp->n_columns = qp->n_rows = qp->n_terms = 0;
    qp->offset = 0;
    qp->has_guess = FALSE;
}

void stk_qp_clear(StkQp *qp)
{
    g_free(qp->columns);
    g_free(qp->rows);
    g_free(qp->terms);
    *qp = (StkQp){0};
}

StkQp stk_qp_copy(const StkQp *qp)
{
    StkQp copy = *qp;
    copy.columns = g_memdup2(qp->columns, sizeof(StkQpColumn) * qp->n_columns);
    copy.rows = g_memdup2(qp->rows, sizeof(StkQpRow) * qp->n_rows);
    copy.terms = g_memdup2(qp->terms, sizeof(StkQpTerm) * qp->n_terms);
    copy.column_room = qp->n_columns;
    copy.row_room = qp->n_rows;
    copy.term_room = qp->n_terms;
    return copy;
}

int stk_qp_add_column(StkQp *qp, double width, double slope, double curvature)
{
    ENSURE_ROOM(qp->columns, qp->n_columns + 1, qp->column_room);
    qp->columns[qp->n_columns] = (StkQpColumn){width, slope, curvature, 0};
    return qp->n_columns++;
}

StkQpSum stk_qp_add_flat(StkQp *qp, double low, double high, double slope)
{
    StkQpSum sum = {low, qp->n_columns, qp->n_columns};
    qp->offset += slope * low;
    if (high - low > STK_QP_NARROWEST)
        sum.end = stk_qp_add_column(qp, high - low, slope, 0) + 1;
    return sum;
}

void stk_qp_guess(StkQp *qp, StkQpSum sum, double value)
{
    value -= sum.constant;
    for (int j = sum.first; j < sum.end; j++) {
        qp->columns[j].value = CLAMP(value, 0, qp->columns[j].width);
        value -= qp->columns[j].value;
    }
}

int stk_qp_add_row(StkQp *qp, double low, double high)
{
    ENSURE_ROOM(qp->rows, qp->n_rows + 1, qp->row_room);
    qp->rows[qp->n_rows] = (StkQpRow){low, high, qp->n_terms, qp->n_terms, NAN};
    return qp->n_rows++;
}

void stk_qp_add_terms(StkQp *qp, double factor, double constant, int first, int end)
{
    StkQpRow *row = &qp->rows[qp->n_rows - 1];
    row->low -= factor * constant;
    row->high -= factor * constant;
    ENSURE_ROOM(qp->terms, qp->n_terms + end - first, qp->term_room);
    g_assert(first >= end || qp->terms != NULL);
    for (int column = first; column < end; column++)
        qp->terms[qp->n_terms++] = (StkQpTerm){column, factor, 0};
    row->end_term = qp->n_terms;
}

void stk_qp_add_curved_term(StkQp *qp, int column, double factor, double curvature)
{
    stk_qp_add_terms(qp, factor, 0, column, column + 1);
    qp->terms[qp->n_terms - 1].curvature = curvature;
}

static double term_at(StkQpTerm term, double x)
{
    return (term.factor + term.curvature * x / 2) * x;
}

/* Bounds on the row's value. */
static void find_reach(const StkQp *qp, const StkQpRow *row, double *least, double *most)
{
    *least = *most = 0;
    for (int k = row->first_term; k < row->end_term; k++) {
        double width = qp->columns[qp->terms[k].column].width;
        double full = term_at(qp->terms[k], width);
        *least += MIN(qp->terms[k].factor * width, 0);
        *most += MAX(full, 0);
    }
}

void stk_qp_price_row(StkQp *qp, double shortfall_price, double excess_price, double income)
{
    StkQpRow row = qp->rows[qp->n_rows - 1];
    for (int k = row.first_term; k < row.end_term; k++)
        qp->columns[qp->terms[k].column].slope -= income * qp->terms[k].factor;
    double least;
    double most;
    find_reach(qp, &row, &least, &most);
    /* Twice the widest miss, so that only its price, and never its limit, sets the dual. */
    if (isfinite(shortfall_price))
        stk_qp_add_sum(qp, 1, stk_qp_add_flat(qp, 0, 2 * (row.low - least), shortfall_price));
    if (isfinite(excess_price))
        stk_qp_add_sum(qp, -1, stk_qp_add_flat(qp, 0, 2 * (most - row.high), excess_price));
}

double stk_qp_value(const StkQp *qp, StkQpSum sum)
{
    double value = sum.constant;
    for (int j = sum.first; j < sum.end; j++)
        value += qp->columns[j].value;
    return value;
}

double stk_qp_row_value(const StkQp *qp, int row)
{
    double value = 0;
    for (int k = qp->rows[row].first_term; k < qp->rows[row].end_term; k++)
        value += term_at(qp->terms[k], qp->columns[qp->terms[k].column].value);
    return value;
}

double stk_qp_term_slope(const StkQp *qp, int term)
{
    const StkQpTerm *self = &qp->terms[term];
    return self->factor + self->curvature * qp->columns[self->column].value;
}

double stk_qp_cost(const StkQp *qp)
{
    double cost = qp->offset;
    for (const StkQpColumn *column = qp->columns; column < qp->columns + qp->n_columns; column++)
        cost += (column->slope + column->curvature * column->value / 2) * column->value;
    return cost;
}

/* Narrows the row to what its columns can reach. FALSE if that leaves nothing. */
static gboolean narrow_row(const StkQp *qp, StkQpRow *row, gboolean *redundant)
{
    double least;
    double most;
    find_reach(qp, row, &least, &most);
    if (row->low > most + STK_QP_SLACK || row->high < least - STK_QP_SLACK)
        return FALSE;
    *redundant = least == most || (row->low <= least && row->high >= most);
    /* A side that cannot bind is kept clear of the solution, so that it takes no share of a dual.
     */
    row->low = CLAMP(row->low, least - 1, most);
    row->high = CLAMP(row->high, least, most + 1);
    return TRUE;
}

/* Neighbouring columns that are in one row alone, and are alike but for their widths, become one.
 * A fleet of wind and solar farms is most of a programme otherwise. */
static void copy_columns(const StkQp *qp, StkQp *equalities, int *copy_of_column)
{
    enum {
        NONE = -1,
        SEVERAL = -2
    };
    g_autofree int *only_term = g_new(int, qp->n_columns + 1);
    g_autofree guint8 *begins_row = g_new0(guint8, qp->n_terms + 1);
    memset(only_term, NONE, sizeof(int) * qp->n_columns);
    for (int r = 0; r < qp->n_rows; r++)
        begins_row[qp->rows[r].first_term] = TRUE;
    for (int k = 0; k < qp->n_terms; k++) {
        int j = qp->terms[k].column;
        gboolean is_straight = qp->terms[k].curvature == 0 && qp->columns[j].curvature == 0;
        only_term[j] = only_term[j] == NONE && is_straight ? k : SEVERAL;
    }
    for (int j = 0; j < qp->n_columns; j++) {
        const StkQpColumn *column = &qp->columns[j];
        int k = only_term[j];
        if (j > 0 && k > 0 && only_term[j - 1] == k - 1 && !begins_row[k] &&
            qp->terms[k].factor == qp->terms[k - 1].factor && column->slope == column[-1].slope) {
            copy_of_column[j] = copy_of_column[j - 1];
            equalities->columns[copy_of_column[j]].width += column->width;
        } else {
            copy_of_column[j] =
                stk_qp_add_column(equalities, column->width, column->slope, column->curvature);
        }
        equalities->columns[copy_of_column[j]].value += column->value;
    }
}

/* Copies the rows that can bind as equalities, each range with a column for its slack. */
static gboolean copy_rows(StkQp *qp, StkQp *equalities, const int *copy_of_column, int *copy_of_row)
{
    for (int r = 0; r < qp->n_rows; r++) {
        StkQpRow *row = &qp->rows[r];
        gboolean redundant = FALSE;
        if (!narrow_row(qp, row, &redundant))
            return FALSE;
        copy_of_row[r] = redundant ? -1 : stk_qp_add_row(equalities, row->low, row->low);
        if (redundant)
            continue;
        for (int k = row->first_term; k < row->end_term; k++) {
            StkQpTerm term = qp->terms[k];
            int copy = copy_of_column[term.column];
            if (term.column == 0 || copy != copy_of_column[term.column - 1])
                stk_qp_add_curved_term(equalities, copy, term.factor, term.curvature);
        }
        if (row->high - row->low > STK_QP_NARROWEST) {
            int slack = stk_qp_add_column(equalities, row->high - row->low, 0, 0);
            stk_qp_add_terms(equalities, -1, 0, slack, slack + 1);
            if (qp->has_guess)
                stk_qp_guess(equalities, (StkQpSum){row->low, slack, slack + 1},
                             stk_qp_row_value(qp, r));
        }
    }
    return TRUE;
}

static gboolean solve_general(StkQp *qp, StkSearch *search)
{
    /* With room for a slack in each row, so that nothing is copied as it grows. */
    StkQp equalities = {.column_room = qp->n_columns + qp->n_rows + STK_VECTOR_SIZE,
                        .term_room = qp->n_terms + qp->n_rows + 1,
                        .has_guess = qp->has_guess};
    equalities.columns = g_new(StkQpColumn, equalities.column_room);
    equalities.terms = g_new(StkQpTerm, equalities.term_room);
    g_autofree int *copy_of_row = g_new(int, qp->n_rows);
    g_autofree int *copy_of_column = g_new0(int, qp->n_columns + 1);
    copy_columns(qp, &equalities, copy_of_column);
    gboolean solved = copy_rows(qp, &equalities, copy_of_column, copy_of_row) &&
                      stk_qp_solve_equalities(&equalities, search);
    for (int j = 0; solved && j < qp->n_columns; j++) {
        const StkQpColumn *copy = &equalities.columns[copy_of_column[j]];
        double width = qp->columns[j].width;
        qp->columns[j].value =
            width == copy->width ? copy->value : copy->value / copy->width * width;
    }
    for (int r = 0; solved && r < qp->n_rows; r++)
        qp->rows[r].dual = copy_of_row[r] < 0 ? NAN : equalities.rows[copy_of_row[r]].dual;
    stk_qp_clear(&equalities);
    return solved;
}

static gboolean is_one_balance(const StkQp *qp)
{
    if (qp->n_rows != 1 || qp->rows[0].low != qp->rows[0].high || qp->n_terms != qp->n_columns)
        return FALSE;
    for (int k = 0; k < qp->n_terms; k++)
        if (fabs(qp->terms[k].factor) != 1)
            return FALSE;
    return TRUE;
}

gboolean stk_qp_solve(StkQp *qp, StkSearch *search)
{
    if (!is_one_balance(qp))
        return solve_general(qp, search);
    gboolean redundant = FALSE;
    if (!narrow_row(qp, &qp->rows[0], &redundant))
        return FALSE;
    if (!redundant)
        stk_qp_walk_merit_order(qp);
    return TRUE;
}
