/* KLU factors the matrix, with pivoting, since a negative reactance makes it indefinite. The solves
 * are done here, eight at a time. */
#include "solver/grid/circuit.h"

#include <math.h>
#include <suitesparse/klu.h>

gboolean stk_line_is_limited(const StkProblem *problem, int line)
{
    gboolean is_secure = (problem->features & STK_FEATURE_SECURITY) != 0;
    for (int t = 0; t < problem->n_periods; t++)
        if (isfinite(problem->lines[line].limit[t]) ||
            (is_secure && isfinite(problem->lines[line].emergency[t])))
            return TRUE;
    return FALSE;
}

typedef struct {
    int column, row;
    double value;
} MatrixCell;

static int compare_entries(gconstpointer left, gconstpointer right)
{
    const MatrixCell *a = left;
    const MatrixCell *b = right;
    return a->column != b->column ? a->column - b->column : a->row - b->row;
}

static void add_entry(const StkCircuit *self, GArray *entries, MatrixCell entry)
{
    if (!self->is_grounded[entry.column] && !self->is_grounded[entry.row])
        g_array_append_val(entries, entry);
}

static StkTriangle new_columns(int n_columns, int n_entries)
{
    return (StkTriangle){g_new0(int, n_columns + 1), g_new0(int, n_entries + 1),
                         g_new0(double, n_entries + 1)};
}

static void free_columns(StkTriangle columns)
{
    g_free(columns.from);
    g_free(columns.row);
    g_free(columns.value);
}

/* The whole matrix, in which each island's first bus has only a 1 on the diagonal. */
static StkTriangle assemble(const StkCircuit *self)
{
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(MatrixCell));
    for (int bus = 0; bus < self->n_buses; bus++)
        g_array_append_val(entries, ((MatrixCell){bus, bus, self->is_grounded[bus]}));
    for (const StkWire *wire = self->wires; wire < self->wires + self->n_wires; wire++) {
        add_entry(self, entries, (MatrixCell){wire->from, wire->from, wire->susceptance});
        add_entry(self, entries, (MatrixCell){wire->to, wire->to, wire->susceptance});
        add_entry(self, entries, (MatrixCell){wire->from, wire->to, -wire->susceptance});
        add_entry(self, entries, (MatrixCell){wire->to, wire->from, -wire->susceptance});
    }
    g_array_sort(entries, compare_entries);
    StkTriangle matrix = new_columns(self->n_buses, (int)entries->len);
    int count = 0;
    for (guint k = 0; k < entries->len; k++) {
        const MatrixCell *entry = &g_array_index(entries, MatrixCell, k);
        count += k == 0 || compare_entries(entry - 1, entry) != 0;
        matrix.row[count - 1] = entry->row;
        matrix.value[count - 1] += entry->value;
        matrix.from[entry->column + 1] = count;
    }
    return matrix;
}

/* `inverse_diagonal` may be NULL. */
static void take_out_diagonal(StkTriangle *triangle, int size, double *inverse_diagonal)
{
    for (int column = 0, k = 0, kept = 0; column < size; column++) {
        for (; k < triangle->from[column + 1]; k++) {
            if (triangle->row[k] != column) {
                triangle->row[kept] = triangle->row[k];
                triangle->value[kept++] = triangle->value[k];
            } else if (inverse_diagonal) {
                inverse_diagonal[column] = 1 / triangle->value[k];
            }
        }
        triangle->from[column + 1] = kept;
    }
}

static void take_factors(StkCircuit *self, klu_symbolic *pattern, klu_numeric *factors,
                         klu_common *common)
{
    int n = self->n_buses;
    g_autofree int *rows = g_new0(int, n);
    g_autofree int *columns = g_new0(int, n);
    StkTriangle l = self->lower = new_columns(n, factors->lnz);
    StkTriangle u = self->upper = new_columns(n, factors->unz);
    self->has_flows = klu_extract(factors, pattern, l.from, l.row, l.value, u.from, u.row, u.value,
                                  NULL, NULL, NULL, rows, columns, NULL, NULL, common);
    self->inverse_pivot = g_new0(double, n);
    take_out_diagonal(&self->lower, n, NULL);
    take_out_diagonal(&self->upper, n, self->inverse_pivot);
    self->power_at = g_new0(int, n);
    self->angle_at = g_new0(int, n);
    for (int k = 0; k < n; k++) {
        self->power_at[rows[k]] = k;
        self->angle_at[columns[k]] = k;
        if (self->is_grounded[columns[k]])
            self->inverse_pivot[k] = 0;
    }
}

static void factor(StkCircuit *self)
{
    StkTriangle matrix = assemble(self);
    klu_common common;
    klu_defaults(&common);
    common.btf = FALSE;
    common.scale = 0;
    common.tol = 0.1;
    klu_symbolic *pattern = klu_analyze(self->n_buses, matrix.from, matrix.row, &common);
    klu_numeric *factors =
        pattern ? klu_factor(matrix.from, matrix.row, matrix.value, pattern, &common) : NULL;
    if (factors)
        take_factors(self, pattern, factors, &common);
    klu_free_numeric(&factors, &common);
    klu_free_symbolic(&pattern, &common);
    free_columns(matrix);
}

static double least_of(const double *series, int n_periods)
{
    double least = INFINITY;
    for (int t = 0; t < n_periods; t++)
        least = MIN(least, series[t]);
    return least;
}

StkCircuit *stk_circuit_new(const StkProblem *problem, const StkTopology *topology)
{
    StkCircuit *self = g_new(StkCircuit, 1);
    *self = (StkCircuit){.n_buses = problem->n_buses,
                         .wires = g_new0(StkWire, problem->n_lines + 1),
                         .is_grounded = g_new0(guint8, problem->n_buses)};
    for (int bus = 0, n_islands = 0; bus < problem->n_buses; bus++) {
        self->is_grounded[bus] = topology->island[bus] == n_islands;
        n_islands += self->is_grounded[bus];
    }
    for (int l = 0; l < problem->n_lines; l++) {
        const StkBranch *line = &problem->lines[l];
        if (topology->in_service[l])
            self->wires[self->n_wires++] =
                (StkWire){.line = l,
                          .from = line->from,
                          .to = line->to,
                          .susceptance = 1 / line->reactance,
                          .is_limited = stk_line_is_limited(problem, l),
                          .is_studied = topology->is_studied[l],
                          .least_limit = least_of(line->limit, problem->n_periods),
                          .least_emergency = least_of(line->emergency, problem->n_periods)};
    }
    factor(self);
    return self;
}

void stk_circuit_free(StkCircuit *circuit)
{
    free_columns(circuit->lower);
    free_columns(circuit->upper);
    g_free(circuit->wires);
    g_free(circuit->is_grounded);
    g_free(circuit->inverse_pivot);
    g_free(circuit->power_at);
    g_free(circuit->angle_at);
    g_free(circuit);
}

int stk_circuit_find_wire(const StkCircuit *circuit, int line)
{
    int low = 0;
    for (int high = circuit->n_wires - 1; low < high;) {
        int middle = (low + high) / 2;
        if (circuit->wires[middle].line < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

STK_INLINED void eliminate(const StkTriangle *triangle, int column, gsize width, StkEight *values)
{
    for (gsize block = 0; block < width; block++) {
        StkEight known = values[column * width + block];
        for (int e = triangle->from[column], end = triangle->from[column + 1]; e < end; e++) {
            StkEight *other = &values[triangle->row[e] * width + block];
            double factor = triangle->value[e];
            for (int k = 0; k < STK_N_LANES; k++)
                other->at[k] -= factor * known.at[k];
        }
    }
}

STK_VECTORISED static void substitute(const StkCircuit *self, gsize width, StkEight *values)
{
    for (int column = 0; column < self->n_buses; column++)
        eliminate(&self->lower, column, width, values);
    for (int column = self->n_buses; column-- > 0;) {
        double inverse = self->inverse_pivot[column];
        for (gsize block = 0; block < width; block++)
            for (int k = 0; k < STK_N_LANES; k++)
                values[column * width + block].at[k] *= inverse;
        eliminate(&self->upper, column, width, values);
    }
}

void stk_circuit_solve_blocks(const StkCircuit *circuit, int width, StkEight *values)
{
    substitute(circuit, width, values);
}

void stk_circuit_solve(const StkCircuit *circuit, StkEight *values)
{
    substitute(circuit, 1, values);
}

static void eliminate_one(const StkTriangle *triangle, int column, double *values)
{
    double known = values[column];
    for (int e = triangle->from[column]; known != 0 && e < triangle->from[column + 1]; e++)
        values[triangle->row[e]] -= triangle->value[e] * known;
}

void stk_circuit_solve_one(const StkCircuit *circuit, double *values)
{
    for (int column = 0; column < circuit->n_buses; column++)
        eliminate_one(&circuit->lower, column, values);
    for (int column = circuit->n_buses; column-- > 0;) {
        values[column] *= circuit->inverse_pivot[column];
        eliminate_one(&circuit->upper, column, values);
    }
}
