/* Tables that run over pages, repeating their headers. Text wraps and figures shrink before
 * anything is cut off. */
#pragma once

#include "report/pages.h"

typedef struct StkPageTable StkPageTable;

typedef enum {
    STK_GRID_TEXT,
    STK_GRID_FIGURES,
} StkPageColumn;

/* The pages own the table. `title` heads each page of it, and may be NULL. */
StkPageTable *stk_page_table_new(StkPages *pages, const char *title);
void stk_page_table_free(StkPageTable *table);
void stk_page_table_add_column(StkPageTable *table, const char *header, StkPageColumn kind);

/* Begins a row with its first cell. A `tint` that is not zero puts a chip before that cell. */
void stk_page_table_add_row(StkPageTable *table, const char *text, StkTint tint);
void stk_page_table_add_total_row(StkPageTable *table, const char *text);
/* Adds the row's next cell. The second takes `text`. */
void stk_page_table_add_cell(StkPageTable *table, const char *text);
void stk_page_table_take_cell(StkPageTable *table, char *text);

/* Shades the figures of each row that has a tint, so that they also read as a picture. */
void stk_page_table_shade_figures(StkPageTable *table);
void stk_page_table_set_bookmark(StkPageTable *table, const char *title);
/* The height that must be free where it begins: all of it, if it fits on a page. */
double stk_page_table_measure(StkPageTable *table, int n_panels);
/* Sets its rows closer together if that is enough for one panel to fit into `height`. */
void stk_page_table_squeeze(StkPageTable *table, double height);
/* Puts it on the pages, in `n_panels` side by side. */
void stk_page_table_flow(StkPageTable *table, int n_panels);
