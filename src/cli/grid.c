#include "cli/grid.h"

#include "model/text.h"

#include <string.h>

#define GUTTER 2

struct CliGrid {
    const char *alignments;
    GPtrArray *rows; /* each an array of strings */
    GArray *widths;
};

CliGrid *cli_grid_new(const char *alignments)
{
    CliGrid *grid = g_new(CliGrid, 1);

    *grid = (CliGrid){alignments, g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref),
                      g_array_new(FALSE, TRUE, sizeof(int))};
    return grid;
}

void cli_grid_free(CliGrid *grid)
{
    g_ptr_array_unref(grid->rows);
    g_array_unref(grid->widths);
    g_free(grid);
}

static int width_on_terminal(const char *text)
{
    int width = 0;

    for (; *text; text = g_utf8_next_char(text)) {
        gunichar c = g_utf8_get_char(text);
        width += g_unichar_iszerowidth(c) ? 0 : 1 + g_unichar_iswide(c);
    }
    return width;
}

void cli_grid_row(CliGrid *grid, const char *text)
{
    g_ptr_array_add(grid->rows, g_ptr_array_new_with_free_func(g_free));
    cli_grid_add(grid, text);
}

void cli_grid_add(CliGrid *grid, const char *text)
{
    cli_grid_take(grid, g_strdup(text));
}

void cli_grid_take(CliGrid *grid, char *text)
{
    GPtrArray *row = grid->rows->pdata[grid->rows->len - 1];

    g_ptr_array_add(row, text);
    g_array_set_size(grid->widths, MAX(grid->widths->len, row->len));
    int *width = &g_array_index(grid->widths, int, row->len - 1);
    *width = MAX(*width, width_on_terminal(text));
}

void cli_grid_add_number(CliGrid *grid, double value, int decimals)
{
    gboolean is_money = decimals == 2;
    cli_grid_take(grid, stk_format_locale_number(
                            value, is_money ? decimals : stk_quantity_decimals(value, decimals)));
}

void cli_grid_print(const CliGrid *grid)
{
    size_t last_letter = strlen(grid->alignments) - 1;

    for (guint i = 0; i < grid->rows->len; i++) {
        const GPtrArray *row = grid->rows->pdata[i];
        g_autoptr(GString) line = g_string_new(NULL);
        for (guint column = 0; column < row->len; column++) {
            const char *text = row->pdata[column];
            int spare = g_array_index(grid->widths, int, column) - width_on_terminal(text);
            int before = grid->alignments[MIN(column, last_letter)] == 'r' ? spare : 0;
            g_string_append_printf(line, "%*s%s%*s", before, "", text, spare - before + GUTTER, "");
        }
        g_print("%s\n", g_strchomp(line->str));
    }
}
