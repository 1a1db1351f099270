/* The Lagrangian relaxation: every unit plans for itself at given prices. With exact or relaxed
 * plans its value is a bound on the loss, whatever the prices. */
#pragma once

#include "solver/auto/cuts.h"
#include "solver/parallel.h"

typedef struct {
    const StkMarket *market;
    StkWorkers *workers; /* NULL for one thread */
    StkPlanner **planners;
    int n_planners;
    int *leaders; /* the first of each set of identical units */
    int n_leaders;
    StkCuts *cuts;

    /* Of the last evaluation. Only leaders have plans. */
    const double *prices;
    StkPlanEffort effort;
    StkSchedule *plans; /* `reserve` holds the reach */
    double *values;
    StkSlack *slack;   /* as the cuts discount it */
    double *bus_price; /* [bus * n_periods + t], for output */
    /* By price: the sum of outputs or reaches, the flow, and for the rest the excess over the
     * limit. Renewables are in it only if there are lines. */
    double *amounts;
} StkRelaxation;

StkRelaxation *stk_relaxation_new(const StkMarket *market, StkWorkers *workers, int n_threads);
void stk_relaxation_free(StkRelaxation *relaxation);
/* The value as a loss; INFINITY if a unit has no plan at all. */
double stk_relaxation_evaluate(StkRelaxation *relaxation, const double *prices,
                               StkPlanEffort effort);

/* What leader `i` was offered in the last evaluation. */
void stk_relaxation_make_offers(const StkRelaxation *relaxation, int i, StkOffer *offers);

static inline StkPlan stk_plan_in(const StkSchedule *plans, int unit)
{
    gsize first = (gsize)unit * plans->n_periods;
    return (StkPlan){plans->on + first, plans->power + first, plans->reserve + first};
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRelaxation, stk_relaxation_free)
