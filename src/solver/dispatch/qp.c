#include "solver/dispatch/qp.h"

#include <math.h>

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
}

void stk_qp_clear(StkQp *qp)
{
    g_free(qp->columns);
    g_free(qp->rows);
    g_free(qp->terms);
    *qp = (StkQp){0};
}

int stk_qp_add_column(StkQp *qp, double width, double slope, double curvature)
{
    ENSURE_ROOM(qp->columns, qp->n_columns + 1, qp->column_room);
    qp->columns[qp->n_columns] = (StkQpColumn){width, slope, curvature, 0};
    return qp->n_columns++;
}

int stk_qp_add_row(StkQp *qp, double low, double high, int rank)
{
    ENSURE_ROOM(qp->rows, qp->n_rows + 1, qp->row_room);
    qp->rows[qp->n_rows] = (StkQpRow){low, high, qp->n_terms, qp->n_terms, rank, NAN};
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
        qp->terms[qp->n_terms++] = (StkQpTerm){column, factor};
    row->end_term = qp->n_terms;
}

/* Narrows the row to what its columns can reach. FALSE if that leaves nothing. */
static gboolean narrow_row(const StkQp *qp, StkQpRow *row, gboolean *redundant)
{
    double least = 0;
    double most = 0;
    for (int k = row->first_term; k < row->end_term; k++) {
        double reach = qp->terms[k].factor * qp->columns[qp->terms[k].column].width;
        least += MIN(reach, 0);
        most += MAX(reach, 0);
    }
    if (row->low > most + STK_QP_SLACK || row->high < least - STK_QP_SLACK)
        return FALSE;
    *redundant = least == most || (row->low <= least && row->high >= most);
    /* A side that cannot bind is kept clear of the solution, so that it takes no share of a dual.
     */
    row->low = CLAMP(row->low, least - 1, most);
    row->high = CLAMP(row->high, least, most + 1);
    return TRUE;
}

/* Copies the rows that can bind as equalities, each range with a column for its slack. */
static gboolean make_equalities(StkQp *qp, StkQp *equalities, int *copy_of_row)
{
    for (int j = 0; j < qp->n_columns; j++)
        stk_qp_add_column(equalities, qp->columns[j].width, qp->columns[j].slope,
                          qp->columns[j].curvature);
    for (int r = 0; r < qp->n_rows; r++) {
        StkQpRow *row = &qp->rows[r];
        gboolean redundant = FALSE;
        if (!narrow_row(qp, row, &redundant))
            return FALSE;
        copy_of_row[r] = redundant ? -1 : stk_qp_add_row(equalities, row->low, row->low, row->rank);
        if (redundant)
            continue;
        for (int k = row->first_term; k < row->end_term; k++)
            stk_qp_add_terms(equalities, qp->terms[k].factor, 0, qp->terms[k].column,
                             qp->terms[k].column + 1);
        if (row->high - row->low > 1e-9) {
            int slack = stk_qp_add_column(equalities, row->high - row->low, 0, 0);
            stk_qp_add_terms(equalities, -1, 0, slack, slack + 1);
        }
    }
    return TRUE;
}

static gboolean solve_general(StkQp *qp, StkSearch *search)
{
    StkQp equalities = {0};
    g_autofree int *copy_of_row = g_new(int, qp->n_rows);
    gboolean solved =
        make_equalities(qp, &equalities, copy_of_row) && stk_qp_interior_point(&equalities, search);
    for (int j = 0; solved && j < qp->n_columns; j++)
        qp->columns[j].value = equalities.columns[j].value;
    for (int r = 0; solved && r < qp->n_rows; r++)
        qp->rows[r].dual = copy_of_row[r] < 0 ? NAN : equalities.rows[copy_of_row[r]].dual;
    stk_qp_clear(&equalities);
    return solved;
}

gboolean stk_qp_solve(StkQp *qp, StkSearch *search)
{
    if (qp->n_rows != 1 || qp->rows[0].low != qp->rows[0].high || qp->n_terms != qp->n_columns)
        return solve_general(qp, search);
    gboolean redundant = FALSE;
    if (!narrow_row(qp, &qp->rows[0], &redundant))
        return FALSE;
    if (!redundant)
        stk_qp_walk_merit_order(qp);
    return TRUE;
}
