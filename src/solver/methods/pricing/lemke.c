/* Dispatch as a linear complementarity problem (Mantawy 1997, 2.6 and appendix A): find w, z >= 0
 * with w = Mz + q and w'z = 0, where z holds the pieces' shares, the multipliers of their widths
 * and lambda. */
#include "solver/methods/pricing/loading.h"

#include <math.h>

/* The dense tableau then takes 10 MB. */
#define MAX_PIECES 400
#define PIVOT_TOLERANCE 1e-11
#define TIE_TOLERANCE 1e-10
/* Far more than a sound tableau needs; it ends cycling that rounding causes. */
#define PIVOTS_PER_ROW 20

/* Columns are w, then z, then the artificial variable, then the right-hand side. */
typedef struct {
    int n_rows, artificial, right;
    double *cells;
    int *basic; /* the column that is basic in each row */
} Tableau;

static double *row_of(const Tableau *tableau, int row)
{
    return tableau->cells + (gsize)row * (tableau->right + 1);
}

static void fill(Tableau *tableau, const StkCostPiece *pieces, int n_pieces, double mw)
{
    /* With every price above 0, "at least the demand" is met exactly, and one row will do. */
    double lowest = 0;
    for (int i = 0; i < n_pieces; i++)
        lowest = fmin(lowest, pieces[i].slope);

    int z = tableau->n_rows;
    double *demand = row_of(tableau, 2 * n_pieces);
    demand[tableau->right] = -mw;
    for (int i = 0; i < n_pieces; i++) {
        double *optimality = row_of(tableau, i);
        optimality[z + i] = -pieces[i].curvature;
        optimality[z + n_pieces + i] = -1;
        optimality[z + 2 * n_pieces] = 1;
        optimality[tableau->right] = pieces[i].slope - lowest + 1;

        double *width = row_of(tableau, n_pieces + i);
        width[z + i] = 1;
        width[tableau->right] = pieces[i].width;
        demand[z + i] = -1;
    }
    for (int row = 0; row < tableau->n_rows; row++) {
        row_of(tableau, row)[row] = 1;
        tableau->basic[row] = row;
    }
    /* Only the demand row begins below 0, so the artificial variable covers that one. */
    demand[tableau->artificial] = -1;
}

/* Returns the column that leaves the basis. */
static int pivot(Tableau *tableau, int row, int column)
{
    double *source = row_of(tableau, row);
    double divisor = source[column];
    for (int j = 0; j <= tableau->right; j++)
        source[j] /= divisor;
    for (int other = 0; other < tableau->n_rows; other++) {
        double *target = row_of(tableau, other);
        double factor = target[column];
        if (other == row || factor == 0)
            continue;
        for (int j = 0; j <= tableau->right; j++)
            target[j] -= factor * source[j];
    }
    int leaving = tableau->basic[row];
    tableau->basic[row] = column;
    return leaving;
}

/* The ratio test. Ties go to the artificial variable, then to the lexicographic rule, which keeps
 * identical units from making the pivoting cycle. */
static gboolean blocks_sooner(const Tableau *tableau, int row, int rival, int column)
{
    const double *a = row_of(tableau, row);
    const double *b = row_of(tableau, rival);
    double ratio = a[tableau->right] / a[column];
    double difference = ratio - b[tableau->right] / b[column];
    if (fabs(difference) > TIE_TOLERANCE * (1 + fabs(ratio)))
        return difference < 0;
    if (tableau->basic[row] == tableau->artificial || tableau->basic[rival] == tableau->artificial)
        return tableau->basic[row] == tableau->artificial;
    for (int j = 0; j < tableau->n_rows; j++) {
        difference = a[j] / a[column] - b[j] / b[column];
        if (fabs(difference) > TIE_TOLERANCE)
            return difference < 0;
    }
    return FALSE;
}

static int blocking_row(const Tableau *tableau, int column)
{
    int best = -1;
    for (int row = 0; row < tableau->n_rows; row++) {
        if (row_of(tableau, row)[column] > PIVOT_TOLERANCE &&
            (best < 0 || blocks_sooner(tableau, row, best, column)))
            best = row;
    }
    return best;
}

static gboolean pivot_to_solution(Tableau *tableau)
{
    int n_rows = tableau->n_rows;
    int leaving = pivot(tableau, n_rows - 1, tableau->artificial);
    for (int step = 0; step < PIVOTS_PER_ROW * n_rows; step++) {
        int complement = leaving < n_rows ? leaving + n_rows : leaving - n_rows;
        int row = blocking_row(tableau, complement);
        if (row < 0)
            return FALSE;
        leaving = pivot(tableau, row, complement);
        if (leaving == tableau->artificial)
            return TRUE;
    }
    return FALSE;
}

gboolean stk_load_by_lemke_pivoting(const StkCostPiece *pieces, int n_pieces, double mw,
                                    double *taken)
{
    if (n_pieces > MAX_PIECES)
        return FALSE;
    for (int i = 0; i < n_pieces; i++)
        taken[i] = 0;
    if (mw <= 0 || n_pieces <= 0)
        return TRUE;

    int n_rows = 2 * n_pieces + 1;
    g_autofree double *cells = g_new0(double, (gsize)n_rows *(2 * n_rows + 2));
    g_autofree int *basic = g_new0(int, n_rows);
    Tableau tableau = {n_rows, 2 * n_rows, 2 * n_rows + 1, cells, basic};
    fill(&tableau, pieces, n_pieces, mw);
    if (!pivot_to_solution(&tableau))
        return FALSE;
    for (int row = 0; row < n_rows; row++) {
        int piece = basic[row] - n_rows;
        if (piece >= 0 && piece < n_pieces)
            taken[piece] = row_of(&tableau, row)[tableau.right];
    }
    return TRUE;
}
