/* The Lagrangian relaxation: every unit and resource plans for itself at given multipliers. With
 * exact or relaxed plans its value, the dual function, is a bound on the loss at any of them. */
#pragma once

#include "model/parallel.h"
#include "solver/auto/congestion/congestion.h"
#include "solver/auto/cuts.h"
#include "solver/search.h"

typedef struct {
    const StkLagrangian *lagrangian;
    StkPlanner **planners; /* by worker; all but the first are made on their first use */
    int n_planners;
    int *leaders; /* the first of each set of identical units */
    int n_leaders;
    double effort_of_plans; /* nanoseconds, roughly */
    StkCuts *cuts;
    int n_evaluations;
    StkCongestion *congestion; /* NULL without lazy rows */

    /* Of the last evaluation. Only leaders have plans. */
    const double *multipliers;
    StkPlanEffort effort;
    StkPlans *plans;
    double *values;
    int *idle;       /* by unit: the evaluations in a row in which it has given nothing */
    StkSlack *slack; /* as the cuts discount it */
    double
        *amounts; /* by multiplier: the units' sums, and for switches the excess over the limit */
    double value; /* per hour, without the resources that are not in the slack */
} StkRelaxation;

StkRelaxation *stk_relaxation_new(const StkLagrangian *lagrangian);
void stk_relaxation_free(StkRelaxation *relaxation);
/* Plans the units. FALSE if one has no plan at all. */
gboolean stk_relaxation_evaluate(StkRelaxation *relaxation, const double *multipliers,
                                 StkPlanEffort effort);
/* Work that touches neither the units' plans nor anything that they are offered. */
typedef struct {
    void (*run)(gpointer data); /* may be NULL */
    gpointer data;
    double effort; /* nanoseconds, roughly */
} StkSideJob;

/* The same, doing `job` while the units plan. */
gboolean stk_relaxation_evaluate_beside(StkRelaxation *relaxation, const double *multipliers,
                                        StkPlanEffort effort, StkSideJob job);
/* The dual function at the last evaluation, as a loss. It costs a linear programme where resources
 * have constraints, and is -INFINITY if that fails. */
double stk_relaxation_dual_value(const StkRelaxation *relaxation, StkSearch *search);

/* Scratch space for a worker of a loop over the leaders. */
StkPlanner *stk_relaxation_planner(StkRelaxation *relaxation, int worker);
/* Prepares `planner` with what leader `i` was offered in the last evaluation. */
void stk_relaxation_make_offers(const StkRelaxation *relaxation, int i, StkPlanner *planner);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRelaxation, stk_relaxation_free)
