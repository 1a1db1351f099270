/* The resources that are not in the slack, prepared for being planned many times.
 *
 * A resource's balances form a chain through the periods, which a programme over the level solves
 * exactly. Its other constraints get multipliers of their own. So does whatever enters a balance
 * from elsewhere, such as water from upstream: the balance takes an arrival in its place, and a
 * priced link asks the two to agree. */
#pragma once

#include "solver/system/system.h"

typedef struct {
    int constraint;
    double factor;
} StkIncidence;

typedef struct {
    const StkSystem *system;
    int *planned; /* the resources */
    int n_planned;
    gboolean has_least_uses;
    double *size;          /* by resource: the MW of its widest variable of power */
    double *lower, *upper; /* by variable, narrowed by the constraints that have one entry */
    int *balance_at;       /* [resource * n_periods + t]: the constraint in the chain, or -1 */
    /* By variable, the priced constraints and links that it is in. */
    StkIncidence *incidences;
    int *incidences_from;
    double *chain_factor; /* by variable: its factor in its own period's balance, or 0 */
} StkResourceModel;

StkResourceModel *stk_resource_model_new(const StkSystem *system, const guint8 *in_slack);
void stk_resource_model_free(StkResourceModel *model);
/* Whether an entry of a balance is the resource's own flow or level, or its level before. */
gboolean stk_entry_is_chained(const StkSystem *system, const StkConstraint *balance,
                              StkEntry entry);
