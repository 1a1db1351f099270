#include "solver/linear/program.h"

#include <math.h>

/* Rounding error, as opposed to a real miss. */
#define NOISE 1e-6
#define SMALLEST_FACTOR 1e-10

StkRows *stk_rows_new(void)
{
    StkRows *rows = g_new(StkRows, 1);
    rows->rows = g_array_new(FALSE, FALSE, sizeof(StkRow));
    rows->terms = g_array_new(FALSE, FALSE, sizeof(StkTerm));
    return rows;
}

void stk_rows_free(StkRows *rows)
{
    g_array_unref(rows->rows);
    g_array_unref(rows->terms);
    g_free(rows);
}

void stk_rows_clear(StkRows *rows)
{
    g_array_set_size(rows->rows, 0);
    g_array_set_size(rows->terms, 0);
}

void stk_rows_append(StkRows *rows, const StkTerm *terms, int count, double lower, double upper)
{
    StkRow row = {(int)rows->terms->len, count, lower, upper};
    g_array_append_val(rows->rows, row);
    g_array_append_vals(rows->terms, terms, count);
}

StkProgram *stk_program_new(void)
{
    StkProgram *program = g_new0(StkProgram, 1);
    program->columns = g_array_new(FALSE, FALSE, sizeof(StkColumn));
    program->rows = stk_rows_new();
    program->open_terms = g_array_new(FALSE, FALSE, sizeof(StkTerm));
    program->slots = g_array_new(FALSE, TRUE, sizeof(int));
    return program;
}

void stk_program_free(StkProgram *program)
{
    g_array_unref(program->columns);
    stk_rows_free(program->rows);
    g_array_unref(program->open_terms);
    g_array_unref(program->slots);
    g_free(program);
}

StkSum stk_program_add_column(StkProgram *program, StkColumnKind kind, double lower, double upper,
                              StkLabel label)
{
    if (upper <= lower)
        return stk_sum_constant(lower);
    StkColumn column = {lower, upper, 0, kind, label};
    g_array_append_val(program->columns, column);
    g_array_set_size(program->slots, program->columns->len);
    return (StkSum){(int)program->columns->len - 1, 1, 0};
}

void stk_program_add_cost(StkProgram *program, double factor, StkSum sum)
{
    program->offset += factor * sum.constant;
    for (int k = 0; k < sum.count; k++)
        stk_program_column(program, sum.first + k)->cost += factor;
}

void stk_program_add_term(StkProgram *program, double factor, StkSum sum)
{
    if (factor == 0 || stk_sum_is_zero(sum))
        return;
    program->open_constant += factor * sum.constant;
    for (int column = sum.first; column < sum.first + sum.count; column++) {
        int *slot = &g_array_index(program->slots, int, column);
        if (*slot > 0) {
            g_array_index(program->open_terms, StkTerm, *slot - 1).factor += factor;
        } else {
            StkTerm term = {column, factor};
            g_array_append_val(program->open_terms, term);
            *slot = (int)program->open_terms->len;
        }
    }
}

void stk_program_add_row_cost(StkProgram *program, double factor)
{
    program->offset += factor * program->open_constant;
    for (guint k = 0; k < program->open_terms->len; k++) {
        StkTerm term = g_array_index(program->open_terms, StkTerm, k);
        stk_program_column(program, term.column)->cost += factor * term.factor;
    }
}

/* Closes the open row, whose terms stay readable until the next is begun. A side that the columns'
 * bounds imply is made infinite. */
static StkRow close_row(StkProgram *program, double lower, double upper)
{
    StkRow row = {0, 0, lower - program->open_constant, upper - program->open_constant};
    StkTerm *terms = (StkTerm *)program->open_terms->data;
    double least = 0;
    double most = 0;
    for (guint k = 0; k < program->open_terms->len; k++) {
        StkTerm term = terms[k];
        g_array_index(program->slots, int, term.column) = 0;
        if (fabs(term.factor) < SMALLEST_FACTOR)
            continue;
        const StkColumn *column = stk_program_column(program, term.column);
        least += term.factor * (term.factor > 0 ? column->lower : column->upper);
        most += term.factor * (term.factor > 0 ? column->upper : column->lower);
        terms[row.count++] = term;
    }
    g_array_set_size(program->open_terms, 0);
    program->open_constant = 0;

    double slack = row.count > 0 ? SMALLEST_FACTOR : NOISE;
    gboolean lower_is_implied = least >= row.lower - slack;
    gboolean upper_is_implied = most <= row.upper + slack;
    if (least > row.upper + NOISE || most < row.lower - NOISE)
        program->contradictory = TRUE;
    if (lower == upper && lower_is_implied != upper_is_implied)
        return row;
    if (lower_is_implied)
        row.lower = -INFINITY;
    if (upper_is_implied)
        row.upper = INFINITY;
    return row;
}

static void store_row(const StkProgram *program, StkRows *rows, const StkRow *row)
{
    if (row->count > 0 && (isfinite(row->lower) || isfinite(row->upper)))
        stk_rows_append(rows, (StkTerm *)program->open_terms->data, row->count, row->lower,
                        row->upper);
}

static void tighten_column(StkProgram *program, StkTerm term, const StkRow *row)
{
    StkColumn *column = stk_program_column(program, term.column);
    double lower = (term.factor > 0 ? row->lower : row->upper) / term.factor;
    double upper = (term.factor > 0 ? row->upper : row->lower) / term.factor;
    if (column->kind != STK_COLUMN_REAL) {
        lower = ceil(lower - NOISE);
        upper = floor(upper + NOISE);
        if (lower > upper)
            program->contradictory = TRUE;
    }
    column->lower = CLAMP(lower, column->lower, column->upper);
    column->upper = CLAMP(upper, column->lower, column->upper);
}

void stk_program_end_row(StkProgram *program, double lower, double upper)
{
    StkRow row = close_row(program, lower, upper);
    if (row.count == 1)
        tighten_column(program, g_array_index(program->open_terms, StkTerm, 0), &row);
    else
        store_row(program, program->rows, &row);
}

void stk_program_move_row(StkProgram *program, StkRows *rows, double lower, double upper)
{
    StkRow row = close_row(program, lower, upper);
    store_row(program, rows, &row);
}
