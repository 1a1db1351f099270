/* The programme for a block of neighbouring periods. Costs are per hour, so duals are prices. */
#pragma once

#include "solver/dispatch/convex.h"

typedef struct {
    StkQpSum power;
    StkQpSum reach; /* output plus reserve */
} StkUnitSums;

/* A row of the programme whose dual is wanted. */
typedef struct {
    int row;
    int price; /* its place among all the prices, or -1 less that among the lazy rows of `period` */
    int period;
} StkPricedRow;

static inline double *stk_price_of_row(const StkPrices *prices, const StkPricedRow *priced)
{
    return priced->price >= 0
               ? &prices->energy[priced->price]
               : &stk_lazy_row(prices->lazy, priced->period, -1 - priced->price)->price;
}

typedef struct {
    StkConvex *convex;
    const StkSystem *system;
    const StkProblem *problem;
    StkQp *qp;
    int first, end;
    StkUnitSums *units;  /* [(t - first) * n_units + unit] */
    StkQpSum *awards;    /* by period, and then as the convex's `held` */
    StkQpSum *variables; /* by resource, those of the block's periods */
    int *variable_shift; /* by resource: from a variable's number to its place in `variables` */
    GArray *priced_rows; /* StkPricedRow */
    StkCostPiece *pieces;
} StkBlock;

static inline StkUnitSums *stk_block_unit(const StkBlock *block, int i, int t)
{
    return &block->units[(t - block->first) * block->problem->n_units + i];
}

static inline StkQpSum *stk_block_awards(const StkBlock *block, int t)
{
    return block->awards +
           (gsize)(t - block->first) * block->convex->held_from[block->problem->n_units];
}

/* block-units.c: the units' columns in period `t`, and their own rows. */
void stk_block_add_units(const StkBlock *block, int t);
/* Adds `weight` times an amount of one unit to the last row. */
void stk_block_add_unit_terms(const StkBlock *block, int i, int t, int amount, double weight);
void stk_block_read_units(const StkBlock *block, int t);

/* lazy.c */
void stk_block_add_lazy_rows(const StkBlock *block, int t);

/* prices.c: keeps the solved block with the prices, if they ask for that. */
void stk_block_keep(const StkBlock *block);
