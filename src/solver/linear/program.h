/* A mixed-integer linear programme, built row by row. Constants never become columns, and rows
 * that cannot bind are never stored. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* A constant plus the sum of `count` neighbouring columns. All zeros is the number 0. */
typedef struct {
    int first, count;
    double constant;
} StkSum;

typedef enum {
    STK_COLUMN_REAL,
    STK_COLUMN_WHOLE,
    STK_COLUMN_DECISION, /* a whole number that is branched on before the others */
} StkColumnKind;

/* What a column stands for. `part` tells apart several of one kind, and is otherwise -1. */
typedef struct {
    const char *name;
    int owner, period, part;
} StkLabel;

typedef struct {
    double lower, upper, cost;
    StkColumnKind kind;
    StkLabel label;
} StkColumn;

typedef struct {
    int column;
    double factor;
} StkTerm;

typedef struct {
    int first, count; /* its terms */
    double lower, upper;
} StkRow;

typedef struct {
    GArray *rows;  /* StkRow */
    GArray *terms; /* StkTerm */
} StkRows;

StkRows *stk_rows_new(void);
void stk_rows_free(StkRows *rows);
void stk_rows_clear(StkRows *rows);
void stk_rows_append(StkRows *rows, const StkTerm *terms, int count, double lower, double upper);

static inline const StkRow *stk_rows_get(const StkRows *rows, guint index)
{
    return &g_array_index(rows->rows, StkRow, index);
}

static inline const StkTerm *stk_rows_terms(const StkRows *rows, const StkRow *row)
{
    return &g_array_index(rows->terms, StkTerm, row->first);
}

typedef struct {
    GArray *columns; /* StkColumn */
    StkRows *rows;
    double offset;          /* the constant part of the objective, which is minimised */
    gboolean contradictory; /* a row or a bound that nothing can meet was added */

    GArray *open_terms; /* the row being written */
    GArray *slots;      /* per column, 1 + its place in `open_terms`, or 0 */
    double open_constant;
} StkProgram;

StkProgram *stk_program_new(void);
void stk_program_free(StkProgram *program);

static inline StkColumn *stk_program_column(const StkProgram *program, int index)
{
    return &g_array_index(program->columns, StkColumn, index);
}

/* A constant if the bounds meet. */
StkSum stk_program_add_column(StkProgram *program, StkColumnKind kind, double lower, double upper,
                              StkLabel label);
void stk_program_add_cost(StkProgram *program, double factor, StkSum sum);

/* Adds to the row being written, which stk_program_end_row() or _move_row() ends. */
void stk_program_add_term(StkProgram *program, double factor, StkSum sum);
/* Adds `factor` times the row so far to the objective. */
void stk_program_add_row_cost(StkProgram *program, double factor);
/* Makes it a constraint; a row of one column becomes that column's bounds. */
void stk_program_end_row(StkProgram *program, double lower, double upper);
/* Moves it to `rows` as it stands, unless the columns' bounds already imply it. */
void stk_program_move_row(StkProgram *program, StkRows *rows, double lower, double upper);

static inline StkSum stk_sum_constant(double value)
{
    StkSum sum = {0, 0, value};
    return sum;
}

static inline gboolean stk_sum_is_zero(StkSum sum)
{
    return sum.count == 0 && sum.constant == 0;
}

static inline double stk_sum_value(StkSum sum, const double *solution)
{
    double value = sum.constant;
    for (int k = 0; k < sum.count; k++)
        value += solution[sum.first + k];
    return value;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkProgram, stk_program_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRows, stk_rows_free)

G_END_DECLS
