/* The limits of lines and the balance of islands are lazy rows, which the grid gives on demand. */
#include "solver/grid/grid.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    stk_builder_take_grid(builder, stk_grid_new(problem));
}

const StkCouplingKind stk_line_kind = {.features = STK_FEATURES_GRID, .describe = describe};
