/* Geometric-mean scaling. Sizes are binary logarithms, and NAN while unknown. */
#include "solver/linear/scaling.h"

#include <math.h>

/* The first sizes the columns that have no bounds, and the second lets the others answer. */
#define PASSES 2
/* A term further below the largest of its row, such as a remote shift factor, counts as if it were
 * only this far below. */
#define WIDEST_ROW 12
/* The size of a typical cost, which leaves ten digits above Clp's dual tolerance. */
#define TYPICAL_COST 10
/* Clp takes costs from about 2^33 for infinite, so the dearest is kept to this size... */
#define DEAREST_COST 24
/* ...unless that would take the typical cost below this size. */
#define LEAST_TYPICAL_COST 0

typedef struct {
    double sum;
    int count;
} Mean;

static void add_to_mean(Mean *mean, double size)
{
    if (isfinite(size)) {
        mean->sum += size;
        mean->count++;
    }
}

static double mean_of(Mean mean)
{
    return mean.count > 0 ? mean.sum / mean.count : NAN;
}

static double power_of_two(double size)
{
    return isfinite(size) ? ldexp(1, (int)lround(size)) : 1;
}

static double size_of_row(const double *scale, const StkTerm *terms, int count)
{
    double largest = 0;
    for (int k = 0; k < count; k++) {
        double term = fabs(terms[k].factor) * scale[terms[k].column];
        largest = term > largest ? term : largest;
    }
    double least = ldexp(largest, -WIDEST_ROW);
    Mean mean = {0};
    for (int k = 0; k < count; k++) {
        double term = fabs(terms[k].factor) * scale[terms[k].column];
        add_to_mean(&mean, logb(term < least ? least : term));
    }
    return mean_of(mean);
}

static double size_of_bounds(const StkColumn *column)
{
    return logb(MAX(fabs(column->lower), fabs(column->upper)));
}

/* Gives each real column the mean of the sizes that its bounds and its rows suggest. */
static void balance_columns(const GArray *columns, const StkRows *rows, double *scale)
{
    g_autofree Mean *means = g_new0(Mean, columns->len + 1);
    for (guint r = 0; r < rows->rows->len; r++) {
        const StkRow *row = stk_rows_get(rows, r);
        const StkTerm *terms = stk_rows_terms(rows, row);
        double size = size_of_row(scale, terms, row->count);
        for (int k = 0; k < row->count; k++)
            add_to_mean(&means[terms[k].column], size - logb(terms[k].factor));
    }
    for (guint c = 0; c < columns->len; c++) {
        const StkColumn *column = &g_array_index(columns, StkColumn, c);
        add_to_mean(&means[c], size_of_bounds(column));
        if (column->kind == STK_COLUMN_REAL && means[c].count > 0)
            scale[c] = power_of_two(mean_of(means[c]));
    }
}

static double scale_objective(const GArray *columns, const double *scale)
{
    Mean mean = {0};
    double dearest = -INFINITY;
    for (guint c = 0; c < columns->len; c++) {
        double size = logb(g_array_index(columns, StkColumn, c).cost * scale[c]);
        add_to_mean(&mean, size);
        dearest = MAX(dearest, size);
    }
    double typical = mean_of(mean);
    return power_of_two(
        CLAMP(dearest - DEAREST_COST, typical - TYPICAL_COST, typical - LEAST_TYPICAL_COST));
}

StkScaling stk_scaling_find(const GArray *columns, const StkRows *rows)
{
    double *scale = g_new(double, columns->len + 1);
    for (guint c = 0; c < columns->len; c++) {
        const StkColumn *column = &g_array_index(columns, StkColumn, c);
        double size = column->kind == STK_COLUMN_REAL ? size_of_bounds(column) : 0;
        scale[c] = isfinite(size) ? power_of_two(size) : NAN;
    }
    for (int pass = 0; pass < PASSES; pass++)
        balance_columns(columns, rows, scale);
    for (guint c = 0; c < columns->len; c++)
        scale[c] = isnan(scale[c]) ? 1 : scale[c];
    return (StkScaling){scale, scale_objective(columns, scale)};
}

double stk_scaling_of_row(const StkScaling *scaling, const StkTerm *terms, int count)
{
    return power_of_two(size_of_row(scaling->column, terms, count));
}
