/* A commitment under search. Its rows are always legal; it may break the rules that couple units.
 * It keeps sums for each period, so that a change costs only the periods that it touches. */
#pragma once

#include "solver/methods/pricing/pricer.h"

/* Less than this is rounding, not a broken rule. */
#define STK_SOLUTION_TOLERANCE 1e-6

/* MW to leave unused in one period, where exact dispatches have failed although the sums held. */
typedef struct {
    double up, down;
} StkSafetyMargin;

/* What exact dispatches have shown the estimate to miss. */
typedef struct {
    StkSafetyMargin *margins; /* per period */
    int *failures;            /* per period: how many dispatches broke down there */
    double *surcharges; /* for running a unit, [unit * n_periods + t]; NULL while there are none */
    /* Per unit: what a MWh of its energy limit is worth. NULL while no limit has been priced. */
    double *energy_values;
    int edition; /* rises whenever they change */
} StkCorrections;

/* One thread's tools for working on solutions. */
typedef struct {
    const StkRules *rules;
    StkSearch *search; /* may be NULL */
    const StkCorrections *corrections;
    StkRandom random;
    StkRowRepairer *repairer;
    guint8 *row;          /* scratch space for a row that is about to be set */
    gint64 n_evaluations; /* the new solutions that it has scored */

    /* Private. */
    StkPricer *pricer;
    guint8 *barred;
    StkOutputRange *ranges;
    guint8 *journal;
    gsize journal_length, journal_size;
    int n_open_trials;
} StkWorkspace;

typedef struct {
    guint64 key, priced_key;
    int priced_edition; /* of the energy values */
    StkPeriodPrice price;
    StkOutputRange total; /* of the running units */
    /* With ramps: how far above the last period's output the units can get, and how far below. */
    double rise, fall;
} StkSolutionPeriod;

typedef struct {
    guint64 hash; /* of the row */
    double switching_cost, surcharge;
    double empty_mw; /* see stk_row_ranges() */
} StkSolutionUnit;

typedef struct {
    const StkRules *rules;
    guint8 *on;             /* [unit * n_periods + t] */
    StkOutputRange *ranges; /* likewise; NULL without ramps */
    StkSolutionPeriod *periods;
    StkSolutionUnit *units;
    int *starts; /* [plant * n_periods + t] */

    int n_excess_starts, n_empty_rows;
    int edition;     /* of the units' surcharges */
    gboolean is_new; /* changed since it was last scored */
    /* As of the last stk_solution_score(). The score adds surcharges and a penalty for any
     * violation to the loss. */
    double loss, violation, score;
} StkSolution;

/* Borrows `search` and `corrections`. */
StkWorkspace *stk_workspace_new(const StkRules *rules, StkDispatchRoutine routine,
                                StkSearch *search, const StkCorrections *corrections);
void stk_workspace_free(StkWorkspace *work);
gboolean stk_workspace_interrupted(const StkWorkspace *work);
gboolean stk_workspace_chance(StkWorkspace *work, double probability);

/* Its pricer, up to date with the corrections. */
static inline StkPricer *stk_workspace_pricer(const StkWorkspace *work)
{
    if (work->corrections->energy_values != NULL)
        stk_pricer_value_energy(work->pricer, work->corrections->energy_values,
                                work->corrections->edition);
    return work->pricer;
}

/* Each unit runs as little as it may. NULL if a unit has no legal row. */
StkSolution *stk_solution_new(StkWorkspace *work);
StkSolution *stk_solution_copy(const StkSolution *solution);
void stk_solution_assign(StkSolution *solution, const StkSolution *source);
void stk_solution_free(StkSolution *solution);
gsize stk_solution_bytes(const StkRules *rules);

static inline const guint8 *stk_solution_row(const StkSolution *solution, int unit)
{
    return solution->on + (gsize)unit * solution->rules->n_periods;
}

/* `row` is legal. Each of these returns whether the solution changed. */
gboolean stk_solution_set_row(StkSolution *solution, StkWorkspace *work, int unit,
                              const guint8 *row);
/* Sets the legal row nearest to `work->row` that starts only when a crew is free. */
gboolean stk_solution_set_nearest_row(StkSolution *solution, StkWorkspace *work, int unit,
                                      StkRowPreference preference);
/* Puts the unit in `state` during `span`, and for as much longer as its rules demand. */
gboolean stk_solution_switch(StkSolution *solution, StkWorkspace *work, int unit, StkSpan span,
                             guint8 state);
/* The same for no longer than `span`. If the unit's rules forbid that, nothing changes. */
gboolean stk_solution_switch_exactly(StkSolution *solution, StkWorkspace *work, int unit,
                                     StkSpan span, guint8 state);
/* Takes the legal rows nearest to `on`. */
void stk_solution_set_commitment(StkSolution *solution, StkWorkspace *work, const guint8 *on);

/* Changes after stk_solution_begin() are kept or undone together. Trials may nest. After an undo
 * the solution's score is that of the trial until it is scored again. */
gsize stk_solution_begin(StkWorkspace *work);
void stk_solution_keep(StkWorkspace *work);
void stk_solution_undo(StkSolution *solution, StkWorkspace *work, gsize trial);

/* MW to spare in period `t`, margins deducted: of capacity over demand and reserve, and of demand
 * over the least output. Negative if the period cannot be served. */
double stk_solution_room_up(const StkSolution *solution, const StkWorkspace *work, int t);
double stk_solution_room_down(const StkSolution *solution, const StkWorkspace *work, int t);
/* A quick test of whether `span` could keep its reserve without the unit. */
gboolean stk_solution_can_spare(const StkSolution *solution, const StkWorkspace *work, int unit,
                                StkSpan span);
/* The limits of a running unit. */
StkOutputRange stk_solution_range(const StkSolution *solution, int unit, int t);
/* The least that a running unit can give in period `t`, since the others cannot give more. */
double stk_solution_least_output(const StkSolution *solution, int unit, int t);
/* By how much those sum to more than the unit's energy limit; else 0. */
double stk_solution_excess_energy(const StkSolution *solution, int unit);
/* MW by which the period overloads lines at best. This prices the period. */
double stk_solution_overload(const StkSolution *solution, const StkWorkspace *work, int t);
/* 0 if the solution seems to keep every rule; else about the MW by which it does not. */
double stk_solution_violation(const StkSolution *solution, const StkWorkspace *work);
/* What the corrections charge for a unit's row, and the same for all units if those have changed.
 */
double stk_solution_surcharge(const StkSolution *solution, const StkCorrections *corrections,
                              int u);
void stk_solution_update_surcharges(StkSolution *solution, const StkCorrections *corrections);
/* Prices the periods that have changed. */
double stk_solution_score(StkSolution *solution, StkWorkspace *work);

/* The output of a running unit at the period's marginal cost. */
double stk_solution_output(const StkSolution *solution, const StkWorkspace *work, int unit, int t);

/* Whether they differ by no more than rounding. */
gboolean stk_same_score(double a, double b);
/* A new array of indices, by falling value; equal ones keep their order. */
int *stk_order_from_greatest(const double *values, int count);
/* By rising score; equal ones keep their order. */
void stk_solutions_sort(StkSolution **solutions, int count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSolution, stk_solution_free)
