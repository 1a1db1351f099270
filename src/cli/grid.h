/* Text in aligned columns. */
#pragma once

#include <glib.h>

typedef struct CliGrid CliGrid;

/* One letter for each column: 'l' aligns it left and 'r' right. The last letter repeats. */
CliGrid *cli_grid_new(const char *alignments);
void cli_grid_free(CliGrid *grid);

/* Begins a row with its first cell. */
void cli_grid_row(CliGrid *grid, const char *text);
void cli_grid_add(CliGrid *grid, const char *text);
void cli_grid_take(CliGrid *grid, char *text);
/* Two decimals are cents. Any other number is the usual one, and a small value gets more. */
void cli_grid_add_number(CliGrid *grid, double value, int decimals);
void cli_grid_print(const CliGrid *grid);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CliGrid, cli_grid_free)
