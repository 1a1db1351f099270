#include "model/network.h"

/* The susceptance matrix. Bus 0 holds angle zero, so its row and column are never read. */
static double *susceptances(const StkFleet *fleet, gsize n)
{
    double *matrix = g_new0(double, n *n);

    for (guint i = 0; i < fleet->lines->len; i++) {
        const StkLine *line = fleet->lines->pdata[i];
        gsize from = (gsize)stk_records_find(fleet->buses, line->from);
        gsize to = (gsize)stk_records_find(fleet->buses, line->to);
        matrix[from * n + from] += 1 / line->reactance;
        matrix[to * n + to] += 1 / line->reactance;
        matrix[from * n + to] -= 1 / line->reactance;
        matrix[to * n + from] -= 1 / line->reactance;
    }
    return matrix;
}

/* Gauss-Jordan in place. The matrix is positive definite, so it needs no pivoting. */
static void invert_grounded(double *matrix, gsize n)
{
    for (gsize k = 1; k < n; k++) {
        double *pivot_row = matrix + k * n, pivot = pivot_row[k];
        pivot_row[k] = 1;
        for (gsize j = 1; j < n; j++)
            pivot_row[j] /= pivot;
        for (gsize i = 1; i < n; i++) {
            double *row = matrix + i * n, multiple = row[k];
            if (i == k || multiple == 0)
                continue;
            row[k] = 0;
            for (gsize j = 1; j < n; j++)
                row[j] -= multiple * pivot_row[j];
        }
    }
    for (gsize k = 0; k < n; k++)
        matrix[k] = matrix[k * n] = 0;
}

static void shift_factors(const StkFleet *fleet, const StkLine *line, const double *angles,
                          double *factor)
{
    gsize n = fleet->buses->len;
    const double *from = angles + n * (gsize)stk_records_find(fleet->buses, line->from);
    const double *to = angles + n * (gsize)stk_records_find(fleet->buses, line->to);
    double drawn = 0, total_share = 0;

    for (gsize bus = 0; bus < n; bus++) {
        double share = ((const StkBus *)fleet->buses->pdata[bus])->load_share;
        factor[bus] = (from[bus] - to[bus]) / line->reactance;
        drawn += share * factor[bus];
        total_share += share;
    }
    for (gsize bus = 0; bus < n; bus++)
        factor[bus] -= drawn / total_share;
}

double *stk_network_dense_factors(const StkProblem *problem)
{
    const StkFleet *fleet = problem->input->fleet;

    if (problem->n_lines == 0)
        return NULL;

    double *factors = g_new(double, (gsize)problem->n_lines * problem->n_buses);
    g_autofree double *angles = susceptances(fleet, fleet->buses->len);

    invert_grounded(angles, fleet->buses->len);
    for (gsize i = 0; i < fleet->lines->len; i++)
        shift_factors(fleet, fleet->lines->pdata[i], angles, factors + i * problem->n_buses);
    return factors;
}
