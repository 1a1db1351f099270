/* The grid of a run in words and tables, for tooltips, the window and the report alike. */
#pragma once

#include "model/areas.h"
#include "model/congestion.h"

/* Appends lines on what a tie carries, intact and after its worst loss. */
void stk_say_loading(GString *text, const StkRun *run, int tie, int t);
const char *stk_area_label(const StkAreaBalance *area);

typedef struct {
    const char *title;
    const char *measure, *help; /* may be NULL */
    gboolean is_text;
    gboolean is_amount; /* a period is neither */
} StkGridHeading;

typedef struct {
    const char *text;
    double number; /* by which it sorts; NAN in a text column */
} StkGridCell;

typedef struct {
    const char *title;
    const char *summary; /* a sentence */
    GArray *columns;     /* StkGridHeading */
    GArray *cells;       /* StkGridCell, row by row */
    GArray *rows;        /* StkBindingLimit or StkAreaBalance */
    GPtrArray *words;
} StkGridTable;

/* The run must have a schedule. */
StkGridTable *stk_binding_table_new(const StkRun *run);
StkGridTable *stk_area_table_new(const StkRun *run);
void stk_grid_table_free(StkGridTable *table);
const StkGridCell *stk_grid_table_cell(const StkGridTable *table, int row, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkGridTable, stk_grid_table_free)
