/* The changed orders of a re-plan. */
#include "cli/grid.h"
#include "cli/summary.h"
#include "model/weeks/replan.h"

void cli_print_changes(const StkProject *project, const StkRun *run)
{
    g_autoptr(StkChanges) changes = stk_run_changes(project, run);

    if (!changes)
        return;

    g_autofree char *summary = stk_changes_describe(changes, run);
    g_autoptr(CliGrid) grid = cli_grid_new("l");
    g_print("\n%s\n", summary);
    if (changes->orders->len == 0)
        return;
    for (int row = -1; row < (int)changes->orders->len; row++)
        for (int column = 0; column < STK_N_CHANGE_COLUMNS; column++)
            (column == 0 ? cli_grid_row : cli_grid_add)(
                grid, row < 0 ? stk_change_heading(column)
                              : g_array_index(changes->orders, StkOrderChange, row).cells[column]);
    g_print("\n");
    cli_grid_print(grid);
}
