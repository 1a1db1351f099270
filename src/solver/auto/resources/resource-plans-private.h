/* What the resources' plans consist of. */
#pragma once

#include "solver/auto/resources/level-programme.h"
#include "solver/auto/resources/resource-plans.h"

/* The state of a priced constraint, or of the link of a balance. */
typedef struct {
    double sum; /* for a link: what enters from elsewhere, less the arrival */
    double low, high, multiplier, weight;
    double arrival, marginal; /* of a balance */
} StkPricedConstraint;

struct StkResourcePlans {
    const StkLagrangian *lagrangian;
    const StkResourceModel *model;
    double *values;  /* by variable */
    double *counted; /* the same, but with as much reserve as the rest of the plan allows */
    gint8 *sides;    /* by variable: 1 if it is held at its least use or more, -1 if at 0 */
    StkPricedConstraint *priced; /* by constraint */

    /* Working memory. The first two are for one resource, [amount * n_periods + t]. */
    double *prices, *fades;
    double *spare; /* by constraint: what `counted` adds to its sum */
    StkLevelProgramme *programme;
    StkLevelStage *stages;
    StkFlow *flows;
};

static inline gsize stk_count_amount_cells(const StkProblem *problem)
{
    return (gsize)(STK_AMOUNT_AWARD + problem->n_products) * problem->n_periods;
}

static inline const int *stk_planned_variables(const StkResourcePlans *self, int r)
{
    return &self->model->system->variables_from[r * self->lagrangian->problem->n_periods];
}

static inline void stk_set_planned_value(StkResourcePlans *self, int v, double value)
{
    const StkResourceModel *model = self->model;
    double change = value - self->values[v];
    self->values[v] = value;
    for (int k = model->incidences_from[v]; change != 0 && k < model->incidences_from[v + 1]; k++)
        self->priced[model->incidences[k].constraint].sum += model->incidences[k].factor * change;
}

static inline gsize stk_amount_cell(const StkResourcePlans *self, const StkVariable *variable)
{
    return (gsize)variable->amount * self->lagrangian->problem->n_periods + variable->period;
}

/* Adds a resource's amounts, which are in `prices`, to the sums of the rules. */
void stk_resource_plans_add_series(const StkResourcePlans *self, int r, double *amounts);
