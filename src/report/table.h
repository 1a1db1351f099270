/* Tables that run over pages, repeating their headers. Text wraps and figures shrink before
 * anything is cut off. */
#pragma once

#include "report/pages.h"

typedef struct StkGrid StkGrid;

typedef enum {
    STK_GRID_TEXT,
    STK_GRID_FIGURES,
} StkGridColumn;

/* The pages own the table. `title` heads each page of it, and may be NULL. */
StkGrid *stk_grid_new(StkPages *pages, const char *title);
void stk_grid_free(StkGrid *grid);
void stk_grid_add_column(StkGrid *grid, const char *header, StkGridColumn kind);

/* Begins a row with its first cell. A `tint` that is not zero puts a chip before that cell. */
void stk_grid_add_row(StkGrid *grid, const char *text, StkTint tint);
void stk_grid_add_total_row(StkGrid *grid, const char *text);
/* Adds the row's next cell. The second takes `text`. */
void stk_grid_add_cell(StkGrid *grid, const char *text);
void stk_grid_take_cell(StkGrid *grid, char *text);

/* Shades the figures of each row that has a tint, so that they also read as a picture. */
void stk_grid_shade_figures(StkGrid *grid);
void stk_grid_set_bookmark(StkGrid *grid, const char *title);
/* The height that must be free where it begins: all of it, if it fits on a page. */
double stk_grid_measure(StkGrid *grid, int n_panels);
/* Puts it on the pages, in `n_panels` side by side. */
void stk_grid_flow(StkGrid *grid, int n_panels);
