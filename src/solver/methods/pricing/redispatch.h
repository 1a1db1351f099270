/* What keeping the limits on one period's outputs, such as those of lines, adds to its cost.
 *
 * It is a small linear programme, solved by the dual simplex method with a row for each limit that
 * turns out to be broken. It starts afresh each time, so that its answer never depends on what a
 * thread solved before; a search asks for many thousands, which is why it does not use Clp. */
#pragma once

#include "solver/methods/units/rules.h"

typedef struct StkRedispatch StkRedispatch;

typedef struct {
    double cost;     /* per hour */
    double overload; /* MW by which limits are broken even so */
} StkRedispatchCost;

StkRedispatch *stk_redispatch_new(const StkRules *rules);
void stk_redispatch_free(StkRedispatch *self);

/* Begins period `t`, with the resources and without any unit. */
void stk_redispatch_begin(StkRedispatch *self, int t);
/* Adds a running unit at its least output, then each stretch of output above that. */
void stk_redispatch_add_unit(StkRedispatch *self, int unit, double low);
void stk_redispatch_add_piece(StkRedispatch *self, int unit, StkCostPiece piece);
/* `most_power` is what the units may give together, with their reserve deducted. */
StkRedispatchCost stk_redispatch_solve(StkRedispatch *self, double most_power);
