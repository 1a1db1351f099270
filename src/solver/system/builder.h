/* Gathers what the kinds describe into a system. Private to this folder. */
#pragma once

#include "solver/system/system.h"

struct StkBuilder {
    const StkProblem *problem;
    GCancellable *cancellable;   /* may be NULL */
    const StkResourceKind *kind; /* of the resources that are added next */
    GArray *resources, *variables, *constraints, *entries;
    GArray *couplings, *shares, *rows;
    double fixed_cost;
    StkLazySource lazy;
    StkPowerGrid *own_grid;
};

StkBuilder *stk_builder_new(const StkProblem *problem);
StkSystem *stk_builder_finish(StkBuilder *builder); /* frees it */
/* Begins a coupling like one of `whole`, with all its shares. */
void stk_builder_copy_coupling(StkBuilder *builder, const StkSystem *whole,
                               const StkCoupling *coupling);
