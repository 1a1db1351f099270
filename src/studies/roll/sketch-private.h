/* The horizon is cut into stages, at whose ends the levels are known. The periods of a stage are
 * sorted by how tight they are and gathered into blocks, in each of which an asset has one power.
 */
#pragma once

#include "solver/linear/program.h"
#include "studies/roll/sketch.h"

#define UNIT_PIECES 4

/* As multiples of a high price of energy. */
#define SHORTAGE_PRICE 50
#define BREACH_PRICE 5000
#define STRAYING_PRICE 1e-3

/* One asset in one block. A store's first column is its discharge, and its second its charge. */
typedef struct {
    StkSum power, out, in, spill;
    double fuel;                    /* per hour, at the least power */
    double fuel_rates[UNIT_PIECES]; /* for each column of a unit's `power` */
} SketchCell;

typedef struct {
    const StkCourse *course;
    const StkProblem *problem;
    double price;
    StkProgram *program;
    GArray *stage_ends; /* int */
    int *block_of;      /* per period */
    GArray *cells;      /* [block * n_assets + asset] */
    GArray *levels;     /* StkSum, [level * (n_stages + 1) + stage], before that stage */
} Sketch;

static inline StkSum add_column(const Sketch *sketch, double lower, double upper, double cost)
{
    StkSum column = stk_program_add_column(sketch->program, STK_COLUMN_REAL, lower, upper,
                                           (StkLabel){"sketch", 0, 0, -1});

    stk_program_add_cost(sketch->program, cost, column);
    return column;
}

/* Ends a row that may be missed at a price. */
static inline void end_soft_row(const Sketch *sketch, double lower, double upper, double price)
{
    if (isfinite(lower))
        stk_program_add_term(sketch->program, 1, add_column(sketch, 0, INFINITY, price));
    if (isfinite(upper))
        stk_program_add_term(sketch->program, -1, add_column(sketch, 0, INFINITY, price));
    stk_program_end_row(sketch->program, lower, upper);
}

static inline const SketchCell *cell_at(const Sketch *sketch, int asset, int t)
{
    return &g_array_index(sketch->cells, SketchCell,
                          (gsize)sketch->block_of[t] * sketch->problem->n_assets + asset);
}

static inline int stage_first(const Sketch *sketch, guint stage)
{
    return stage > 0 ? g_array_index(sketch->stage_ends, int, stage - 1) : 0;
}

/* Lays out the stages, and adds the columns and the balance of each block. */
void stk_sketch_add_blocks(Sketch *sketch);
