/* A convex programme with a separable quadratic objective, bounded columns and ranged rows. */
#pragma once

#include "solver/search.h"

/* A variable from 0 to `width` that costs slope * x + curvature * x² / 2. */
typedef struct {
    double width, slope, curvature;
    double value;
} StkQpColumn;

typedef struct {
    int column;
    double factor;
} StkQpTerm;

typedef struct {
    double low, high;
    int first_term, end_term;
    int rank; /* rows are eliminated in rising rank, which decides the fill of the factor */
    double dual;
} StkQpRow;

typedef struct {
    StkQpColumn *columns;
    StkQpRow *rows;
    StkQpTerm *terms;
    int n_columns, n_rows, n_terms;
    int column_room, row_room, term_room;
} StkQp;

/* By this much a row may be missed, well inside the checker's tolerance. */
#define STK_QP_SLACK 5e-6

void stk_qp_reset(StkQp *qp); /* keeps the memory */
void stk_qp_clear(StkQp *qp);
int stk_qp_add_column(StkQp *qp, double width, double slope, double curvature);
int stk_qp_add_row(StkQp *qp, double low, double high, int rank);
/* Adds factor * (constant + the columns from `first` to before `end`) to the last row. */
void stk_qp_add_terms(StkQp *qp, double factor, double constant, int first, int end);

/* Sets each column's value and each row's dual, which is NAN if the row decides nothing. FALSE if
 * there is no solution or `search`, which may be NULL, is interrupted. */
gboolean stk_qp_solve(StkQp *qp, StkSearch *search);

/* The two ways of solving, for equality rows only. The first takes one row whose factors are ±1
 * and which holds every column. */
void stk_qp_walk_merit_order(StkQp *qp);
gboolean stk_qp_interior_point(StkQp *qp, StkSearch *search);
