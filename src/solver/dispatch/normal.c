/* AMD orders the rows. The factorisation is not CHOLMOD's, which took twice as long on these
 * matrices, cannot be interrupted, and cannot pass over a row that the others imply. */
#include "solver/dispatch/normal.h"

#include <stdlib.h>
#include <string.h>
#include <suitesparse/amd.h>

/* A pivot this small beside its diagonal belongs to a row that the others imply. */
#define DEPENDENT_PIVOT 1e-15
#define ENTRIES_BETWEEN_POLLS 200000

/* Rows are known here by their position in the order of elimination. */
struct StkNormal {
    const StkQp *qp;
    int *row_at;
    /* A by columns, each in rising position. */
    int *column_start, *column_position, *column_term;
    double *column_factor;
    /* L by columns, and the same pattern by rows with the place of each entry. */
    int *l_start, *l_position;
    double *l_value;
    int *pattern_start, *pattern_column, *pattern_place;
    double *inverse_pivot, *work;
};

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* Turns counts held one place to the right into starts, and returns a copy to fill from. */
static int *accumulate(int *start, int count)
{
    for (int k = 0; k < count; k++)
        start[k + 1] += start[k];
    return g_memdup2(start, sizeof(int) * (count + 1));
}

static void transpose(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    memset(normal->column_start, 0, sizeof(int) * (qp->n_columns + 1));
    for (int k = 0; k < qp->n_terms; k++)
        normal->column_start[qp->terms[k].column + 1]++;
    g_autofree int *next = accumulate(normal->column_start, qp->n_columns);
    for (int position = 0; position < qp->n_rows; position++) {
        const StkQpRow *row = &qp->rows[normal->row_at[position]];
        for (int k = row->first_term; k < row->end_term; k++) {
            int place = next[qp->terms[k].column]++;
            normal->column_position[place] = position;
            normal->column_term[place] = k;
        }
    }
}

/* Approximate minimum degree on the pattern of A·Aᵀ. The rows must be in their own order still. */
static void order_rows(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    g_autofree int *start = g_new0(int, qp->n_rows + 1);
    g_autofree int *seen_by = g_new0(int, qp->n_rows + 1); /* a row plus one */
    g_autoptr(GArray) earlier = g_array_sized_new(FALSE, FALSE, sizeof(int), qp->n_terms + 1);
    for (int r = 0; r < qp->n_rows; r++) {
        for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++) {
            const int *other = &normal->column_position[normal->column_start[qp->terms[k].column]];
            for (; *other < r; seen_by[*other++] = r + 1)
                if (seen_by[*other] != r + 1)
                    g_array_append_val(earlier, *other);
        }
        start[r + 1] = (int)earlier->len;
    }
    /* If it runs out of memory, it leaves the order as it is. */
    amd_order(qp->n_rows, start, (int *)(gpointer)earlier->data, normal->row_at, NULL, NULL);
}

/* A row of L holds the paths up the elimination tree from the entries of that row of A·Aᵀ. The rows
 * that share a column lie on one path, so the first of them stands for all. */
static void find_pattern(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    g_autofree int *parent = g_new0(int, qp->n_rows + 1);
    g_autofree int *seen_by = g_new0(int, qp->n_rows + 1);
    GArray *pattern = g_array_sized_new(FALSE, FALSE, sizeof(int), 16);
    normal->pattern_start = g_new0(int, qp->n_rows + 1);
    for (int position = 0; position < qp->n_rows; position++) {
        const StkQpRow *row = &qp->rows[normal->row_at[position]];
        parent[position] = -1;
        seen_by[position] = position;
        for (int k = row->first_term; k < row->end_term; k++) {
            int node = normal->column_position[normal->column_start[qp->terms[k].column]];
            for (; seen_by[node] != position; node = parent[node]) {
                if (parent[node] < 0)
                    parent[node] = position;
                seen_by[node] = position;
                g_array_append_val(pattern, node);
            }
        }
        int first = normal->pattern_start[position];
        qsort(&g_array_index(pattern, int, first), pattern->len - first, sizeof(int), compare_ints);
        normal->pattern_start[position + 1] = (int)pattern->len;
    }
    normal->pattern_column = (int *)(gpointer)g_array_free(pattern, FALSE);
}

static void lay_out_factor(StkNormal *normal)
{
    int n_rows = normal->qp->n_rows;
    int entries = normal->pattern_start[n_rows];
    normal->l_start = g_new0(int, n_rows + 1);
    normal->l_position = g_new(int, entries);
    normal->l_value = g_new(double, entries);
    normal->pattern_place = g_new(int, entries);
    for (int k = 0; k < entries; k++)
        normal->l_start[normal->pattern_column[k] + 1]++;
    g_autofree int *next = accumulate(normal->l_start, n_rows);
    for (int position = 0; position < n_rows; position++) {
        for (int k = normal->pattern_start[position]; k < normal->pattern_start[position + 1];
             k++) {
            normal->pattern_place[k] = next[normal->pattern_column[k]]++;
            normal->l_position[normal->pattern_place[k]] = position;
        }
    }
}

StkNormal *stk_normal_new(const StkQp *qp)
{
    StkNormal *normal = g_new0(StkNormal, 1);
    normal->qp = qp;
    normal->row_at = g_new0(int, qp->n_rows + 1);
    for (int r = 0; r < qp->n_rows; r++)
        normal->row_at[r] = r;
    normal->column_start = g_new(int, qp->n_columns + 1);
    normal->column_position = g_new0(int, qp->n_terms + 1);
    normal->column_term = g_new0(int, qp->n_terms + 1);
    normal->column_factor = g_new(double, qp->n_terms + 1);
    transpose(normal);
    order_rows(normal);
    transpose(normal);
    find_pattern(normal);
    lay_out_factor(normal);
    normal->inverse_pivot = g_new(double, qp->n_rows);
    normal->work = g_new0(double, qp->n_rows);
    return normal;
}

void stk_normal_free(StkNormal *normal)
{
    g_free(normal->row_at);
    g_free(normal->column_start);
    g_free(normal->column_position);
    g_free(normal->column_term);
    g_free(normal->column_factor);
    g_free(normal->l_start);
    g_free(normal->l_position);
    g_free(normal->l_value);
    g_free(normal->pattern_start);
    g_free(normal->pattern_column);
    g_free(normal->pattern_place);
    g_free(normal->inverse_pivot);
    g_free(normal->work);
    g_free(normal);
}

/* Puts one row of A·diag(weight)·Aᵀ, left of the diagonal, in `work` and returns the diagonal. */
static double scatter_row(StkNormal *normal, int position, const double *weight)
{
    const StkQp *qp = normal->qp;
    const StkQpRow *row = &qp->rows[normal->row_at[position]];
    double diagonal = 0;
    for (int k = row->first_term; k < row->end_term; k++) {
        StkQpTerm term = qp->terms[k];
        double weighted = term.factor * weight[term.column];
        diagonal += weighted * term.factor;
        for (int e = normal->column_start[term.column]; normal->column_position[e] < position; e++)
            normal->work[normal->column_position[e]] += weighted * normal->column_factor[e];
    }
    return diagonal;
}

gboolean stk_normal_factor(StkNormal *normal, const double *weight, StkSearch *search)
{
    double *work = normal->work;
    int polled_at = 0;
    for (int e = 0; e < normal->qp->n_terms; e++)
        normal->column_factor[e] = normal->qp->terms[normal->column_term[e]].factor;
    for (int position = 0; position < normal->qp->n_rows; position++) {
        double diagonal = scatter_row(normal, position, weight);
        double pivot = diagonal;
        int end = normal->pattern_start[position + 1];
        for (int k = normal->pattern_start[position]; k < end; k++) {
            int column = normal->pattern_column[k];
            int place = normal->pattern_place[k];
            double entry = work[column];
            work[column] = 0;
            for (int e = normal->l_start[column]; e < place; e++)
                work[normal->l_position[e]] -= normal->l_value[e] * entry;
            normal->l_value[place] = entry * normal->inverse_pivot[column];
            pivot -= normal->l_value[place] * entry;
        }
        normal->inverse_pivot[position] = pivot > DEPENDENT_PIVOT * diagonal ? 1 / pivot : 0;
        if (search && end - polled_at > ENTRIES_BETWEEN_POLLS) {
            polled_at = end;
            if (stk_search_interrupted(search))
                return FALSE;
        }
    }
    return TRUE;
}

void stk_normal_solve(StkNormal *normal, double *b)
{
    int n_rows = normal->qp->n_rows;
    double *work = normal->work;
    for (int position = 0; position < n_rows; position++) {
        double value = work[position] + b[normal->row_at[position]];
        for (int e = normal->l_start[position]; e < normal->l_start[position + 1]; e++)
            work[normal->l_position[e]] -= normal->l_value[e] * value;
        work[position] = value * normal->inverse_pivot[position];
    }
    for (int position = n_rows - 1; position >= 0; position--) {
        double value = work[position];
        for (int e = normal->l_start[position]; e < normal->l_start[position + 1]; e++)
            value -= normal->l_value[e] * work[normal->l_position[e]];
        b[normal->row_at[position]] = work[position] = value;
    }
    for (int position = 0; position < n_rows; position++)
        work[position] = 0;
}
