#include "io/examples.h"
#include "cli/cli.h"
#include "cli/grid.h"

static CliStatus run_examples(GOptionContext *context, GStrv *arguments, GError **error)
{
    if (!cli_parse(context, arguments, &cli_examples_command, error))
        return CLI_BAD_INPUT;

    g_autoptr(CliGrid) grid = cli_grid_new("l");
    for (const StkExample *example = stk_examples(); example->name; example++) {
        g_autofree char *operand = g_strconcat("example:", example->name, NULL);
        cli_grid_row(grid, operand);
        cli_grid_add(grid, _(example->description));
    }
    cli_grid_print(grid);
    return CLI_DONE;
}

const CliCommand cli_examples_command = {
    "examples", "", 0, 0, N_("List the built-in examples"), "", run_examples,
};
