/* One of a case's tables, with its headings found and its rows of data picked out. */
#pragma once

#include "io/case/places.h"

#define STK_RENEWABLE_PREFIX "renewable:"
#define STK_MUST_TAKE_PREFIX "renewable_min:"

typedef struct {
    const StkTable *table;
    StkTableKind kind;
    const StkReadOptions *options; /* never NULL */
    StkPlaces *places;             /* may be NULL */
    StkReadLog *log;

    int header;      /* -1 for settings without headings */
    int measure_row; /* a row such as ",MW,MW,h" below the headings; -1 if there is none */
    GPtrArray *keys; /* for each column, its key in a clean file; NULL if it is ignored */
    GArray *rows;    /* int */
    StkDecimalMark mark;
    gboolean warned_of_blank;
} StkGrid;

/* Fills in the rest of a grid whose first five members are set. */
gboolean stk_grid_open(StkGrid *grid, GError **error);
void stk_grid_clear(StkGrid *grid);

/* The type of a kind's rows; NULL for settings and periods. */
const StkRecordType *stk_table_kind_type(StkTableKind kind);

int stk_grid_find(const StkGrid *grid, const char *key); /* -1 if there is no such column */
int stk_grid_row(const StkGrid *grid, int index);
const char *stk_grid_heading(const StkGrid *grid, int column);
/* What turns the column's numbers into the field's measure. `step_minutes` is 0 where energy in a
 * period makes no sense. */
gboolean stk_grid_scale(const StkGrid *grid, int column, const StkField *field, double step_minutes,
                        double *scale, GError **error);
/* The mark to parse a cell with. Warns once of a cell such as "n/a", which counts as empty. */
gboolean stk_grid_prepare_cell(StkGrid *grid, int row, int column, StkDecimalMark *mark,
                               GError **error);
/* Puts the cell's place before the message, and notes a question of the decimal mark. */
gboolean stk_grid_blame(const StkGrid *grid, int row, int column, GError **error);

/* Renames the columns a, b and c of a units table to the cost coefficients that they are. */
gboolean stk_grid_settle_coefficients(StkGrid *grid, GError **error);
gboolean stk_grid_read_periods(StkGrid *grid, StkCase *input, GError **error);

/* As stk_case_read_table(), noting where the values came from. */
gboolean stk_case_read_placed_table(StkCase *input, StkTableKind kind, const StkTable *table,
                                    const StkReadOptions *options, StkPlaces *places,
                                    StkReadLog *log, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkGrid, stk_grid_clear)
