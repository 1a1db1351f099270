/* Authors disagree on whether a or c is the quadratic term of a cost. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/table/measures.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"

#include <math.h>

/* No real unit's incremental cost rises by this factor from zero to full output. */
#define STEEPEST_RISE 20

static double number_or_zero(const StkGrid *grid, int row, int column)
{
    StkSpelling spelling = {0};
    stk_spell_number(stk_table_cell(grid->table, row, column), &spelling);
    gboolean typed = stk_table_cell_kind(grid->table, row, column) != STK_CELL_NUMBER;
    return typed && grid->mark == STK_DECIMAL_COMMA ? spelling.with_comma : spelling.with_point;
}

static gboolean could_be_quadratic(const StkGrid *grid, int column)
{
    int linear = stk_grid_find(grid, "b"), pmax = stk_grid_find(grid, "pmax");
    for (guint i = 0; i < grid->rows->len; i++) {
        int row = stk_grid_row(grid, (int)i);
        double rise = 2 * number_or_zero(grid, row, column) * number_or_zero(grid, row, pmax);
        if (rise < 0 || rise > STEEPEST_RISE * fmax(fabs(number_or_zero(grid, row, linear)), 1))
            return FALSE;
    }
    return TRUE;
}

static gboolean is_marked_quadratic(const StkGrid *grid, int column)
{
    g_autofree char *measure = stk_heading_measure(stk_grid_heading(grid, column));
    return measure && (strchr(measure, '2') || strstr(measure, "²"));
}

static StkCoefficientOrder detect_order(const StkGrid *grid, int a, int c)
{
    if (a < 0 && c < 0)
        return STK_COEFFICIENTS_CONSTANT_FIRST;
    gboolean by_a = is_marked_quadratic(grid, a), by_c = is_marked_quadratic(grid, c);
    if (by_a != by_c)
        return by_a ? STK_COEFFICIENTS_QUADRATIC_FIRST : STK_COEFFICIENTS_CONSTANT_FIRST;
    by_a = could_be_quadratic(grid, a);
    by_c = could_be_quadratic(grid, c);
    if (by_a == by_c)
        return STK_COEFFICIENTS_DETECT;

    g_autofree char *place = stk_table_place(grid->table, grid->header, NULL);
    stk_read_log_warn(grid->log,
                      _("%s: Going by the sizes of the numbers, the cost is read as %s."), place,
                      by_a ? "a·P² + b·P + c" : "a + b·P + c·P²");
    return by_a ? STK_COEFFICIENTS_QUADRATIC_FIRST : STK_COEFFICIENTS_CONSTANT_FIRST;
}

static gboolean rename_column(StkGrid *grid, int column, const char *key, GError **error)
{
    if (column < 0)
        return TRUE;
    if (stk_grid_find(grid, key) >= 0) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The columns %d and %d both give “%s”. Remove or rename one of them."),
                    stk_grid_find(grid, key) + 1, column + 1, key);
        return stk_grid_blame(grid, grid->header, column, error);
    }
    stk_grid_rekey(grid, grid->columns->pdata[column], key);
    return TRUE;
}

/* Textbooks give the curve in MBtu, beside a fuel price. */
static gboolean counts_fuel(const StkGrid *grid, int column)
{
    const char *measure =
        column >= 0 ? ((StkGridColumn *)grid->columns->pdata[column])->heading.measure : NULL;
    StkQuantity quantity;
    return measure && stk_measure_parse(measure, &quantity) && quantity.powers[STK_BASE_HEAT] > 0;
}

gboolean stk_grid_settle_coefficients(StkGrid *grid, GError **error)
{
    int a = stk_grid_find(grid, "a"), b = stk_grid_find(grid, "b"), c = stk_grid_find(grid, "c");
    if (a < 0 && b < 0 && c < 0)
        return TRUE;
    StkCoefficientOrder order = grid->reading->options.coefficient_order;
    if (order == STK_COEFFICIENTS_DETECT)
        order = detect_order(grid, a, c);
    if (order == STK_COEFFICIENTS_DETECT) {
        g_set_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS,
                    _("The columns a, b and c are ambiguous: the cost may be a + b·P + c·P² or "
                      "a·P² + b·P + c. Choose their order, or name them no_load_cost, linear_cost "
                      "and quadratic_cost."));
        stk_read_log_ask(grid->log, STK_QUESTION_COEFFICIENT_ORDER, error);
        return stk_table_blame(grid->table, grid->header, NULL, error);
    }
    gboolean constant_first = order == STK_COEFFICIENTS_CONSTANT_FIRST;
    gboolean in_fuel = counts_fuel(grid, b);
    return rename_column(grid, constant_first ? a : c, in_fuel ? "no_load_fuel" : "no_load_cost",
                         error) &&
           rename_column(grid, b, in_fuel ? "increment_1" : "linear_cost", error) &&
           rename_column(grid, constant_first ? c : a,
                         in_fuel ? "quadratic_fuel" : "quadratic_cost", error);
}
