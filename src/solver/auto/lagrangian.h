/* The Lagrangian of a system: its units, its slack, the other resources, and a multiplier for each
 * rule that ties them together. See docs/solver.md for the formula.
 *
 * A multiplier is what a member is paid for each unit that it adds to the rule's sum, so that of an
 * upper limit is negative. Only the multiplier of a unit's switches is a charge. */
#pragma once

#include "solver/auto/congestion/outlets.h"
#include "solver/auto/resources/resource-model.h"
#include "solver/auto/slack.h"
#include "solver/auto/units/plan.h"

/* Where each kind of multiplier begins in a vector of them. The same places serve for the amounts
 * that the rules sum. */
typedef struct {
    int power, reach; /* by period */
    int rows;         /* by coupling row */
    int switches;     /* by unit */
    int count;
} StkLayout;

/* Immutable, and shared by all of a solve's threads. */
typedef struct {
    const StkSystem *system;
    const StkProblem *problem;
    StkUnitModel *units;
    StkSlack *slack;
    StkOutlets *outlets;         /* NULL unless the system has lazy rows */
    StkResourceModel *resources; /* those that are not in the slack */
    StkLayout at;
    gboolean has_ramps; /* whether any unit is ramped */
    double most_loss; /* more than any schedule has, so a bound above it proves that none exists */

    /* Scales, which make step sizes and penalties independent of the case's measures. */
    double typical_price; /* per MWh */
    double dear_price;    /* above it, power is a last resort */
    double typical_size;  /* MW of a unit */
    double *mw_per_unit;  /* by coupling: the MW that one unit of its sum stands for */
} StkLagrangian;

StkLagrangian *stk_lagrangian_new(const StkSystem *system);
/* For a stage whose system begins in the whole's period `first`. */
StkLagrangian *stk_lagrangian_for_stage(const StkLagrangian *whole, const StkSystem *system,
                                        int first);
void stk_lagrangian_free(StkLagrangian *lagrangian);
/* Multipliers read off the merit order. Free with g_free(). */
double *stk_lagrangian_first_multipliers(const StkLagrangian *lagrangian);

/* The whole's multipliers laid out for `part`, which begins in its period `first` and has the rows
 * `whole_rows` (int) of it. Free with g_free(). */
double *stk_lagrangian_cut_multipliers(const StkLagrangian *whole, const StkLagrangian *part,
                                       int first, const GArray *whole_rows,
                                       const double *multipliers);

/* The nearest multiplier to `value` at which the row's part of the dual function is finite. */
static inline double stk_row_multiplier(const StkCouplingRow *row, double value)
{
    double most = row->low > -INFINITY ? row->shortfall_price : 0;
    double least = row->high < INFINITY ? -row->excess_price : 0;
    return CLAMP(value, least, most);
}

/* Whether a coupling counts whole units, and so cannot be met by a small change of outputs. */
static inline gboolean stk_coupling_counts(const StkCoupling *coupling)
{
    return coupling->amount == STK_AMOUNT_RUNNING || coupling->amount == STK_AMOUNT_STARTS;
}

/* The number of a coupling's rows if row t is period t, as for a crew, and otherwise 0. */
static inline int stk_count_rows_by_period(const StkSystem *system, const StkCoupling *coupling)
{
    int count = coupling->end_row - coupling->first_row;
    return count > 0 && system->rows[coupling->end_row - 1].end == count ? count : 0;
}

/* Adds `factor` times a member's amounts, by period, to the sums of one coupling's rows. */
void stk_lagrangian_add_series(const StkLagrangian *lagrangian, int coupling, const double *series,
                               double factor, double *amounts);
/* Adds `count` times a unit's plan to every sum but that of its switches. */
void stk_lagrangian_add_plan(const StkLagrangian *lagrangian, StkPlanner *planner, int unit,
                             StkPlan plan, double count, double *amounts);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkLagrangian, stk_lagrangian_free)
