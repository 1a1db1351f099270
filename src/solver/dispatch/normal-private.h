/* Rows are known here by their position in the order of elimination. */
#pragma once

#include "solver/dispatch/normal.h"
#include "solver/vectors.h"

#define STK_WIDEST_PANEL 32
/* An update is worked out in tiles of so many columns and rows, which may overhang their panel. */
#define STK_TILE_WIDTH 4
#define STK_TILE_HEIGHT (2 * STK_VECTOR_SIZE)

/* Neighbouring columns of L that are kept as one dense block, by columns. Its rows rise, and begin
 * with the positions of its own columns. */
typedef struct {
    int first, width;
    int height;
    int stride; /* between its columns: whole vectors, if there are several */
    int rows;   /* where they begin in `panel_rows` */
    int first_update;
    gboolean is_sparse; /* it and all that update it have one column */
    gboolean is_top;    /* see normal-parts.c */
    gsize values;       /* where they begin in `l_value` */
} StkPanel;

/* The rows of an earlier panel, from `first` to before `end`, are columns of the one at hand. */
typedef struct {
    int panel, first, end;
} StkPanelUpdate;

/* A term of a row, as its entry among those of its column. */
typedef struct {
    int column, entry, end_entry;
} StkRowEntry;

struct StkNormal {
    const StkQp *qp;
    int *row_at;
    /* A by columns, each in rising position, and again by rows. */
    int *column_start, *column_position, *column_row, *column_term;
    double *column_factor;
    int *row_start;
    StkRowEntry *row_entries;

    StkPanel *panels; /* and one more, which only ends the updates */
    int n_panels;
    int *panel_rows;
    StkPanelUpdate *updates;

    /* The panels of each part in rising order, and then those at the top as one more. */
    int *in_parts, *part_start;
    int n_parts;
    double top_effort; /* nanoseconds, roughly */

    double *l_value; /* with the pivots on its diagonal */
    double *inverse_pivot;
    double *diagonal; /* of the normal equations */
    /* Working memory by position, for each worker. */
    double **work;
    int **place; /* among the rows of the panel at hand */
    int n_workers;
};

/* normal-pattern.c: fills in all up to the updates. */
void stk_normal_lay_out(StkNormal *normal);
/* normal-parts.c: and the parts. */
void stk_normal_divide(StkNormal *normal);
