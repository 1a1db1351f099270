/* Scale factors that bring a programme's numbers near 1, so that the fixed tolerances of Clp and
 * Cbc mean the same in any currency and for any size of plant. They are read off the matrix, and
 * are powers of two, which add no rounding error. */
#pragma once

#include "solver/linear/program.h"

G_BEGIN_DECLS

/* Each is the true amount that the solver's 1 stands for. */
typedef struct {
    double *column; /* 1 for a whole number */
    double objective;
} StkScaling;

/* `columns` holds StkColumn. Free `column` with g_free(). */
StkScaling stk_scaling_find(const GArray *columns, const StkRows *rows);
/* The same for a row, which may be a later cut. */
double stk_scaling_of_row(const StkScaling *scaling, const StkTerm *terms, int count);

G_END_DECLS
