/* A problem as the solver sees it: thermal units, resources and couplings. Only the units, the
 * demand, the spinning reserve and their prices may be read from `problem`, since nothing else in
 * it is right in a time window. Immutable, and shared between threads. */
#pragma once

#include "solver/system/coupling.h"

/* MW that the resources can give in one period, whatever the rest of the schedule. */
typedef struct {
    double least, most; /* of power; `most` also bounds power plus spinning reserve */
    double spinning;    /* the most */
} StkSupplyRange;

typedef struct {
    int coupling;
    double weight;
} StkMembership;

/* The lazy rows of a system's first `n_periods` are those of `grid` from its period `first` on. */
typedef struct {
    StkPowerGrid *grid; /* NULL if there are none */
    int first, n_periods;
} StkLazySource;

typedef struct {
    const StkProblem *problem;
    int n_members; /* units and resources: resource r is member problem->n_units + r */

    StkResource *resources;
    StkVariable *variables;     /* by resource, then by period */
    StkConstraint *constraints; /* by period */
    StkEntry *entries;
    int n_resources, n_variables, n_constraints;
    int first_plain_variable; /* from here on none is part of a choice, or has an empty range */
    double fixed_cost;        /* per hour */

    StkCoupling *couplings;
    StkShare *shares;
    StkCouplingRow *rows; /* by coupling */
    int n_couplings, n_rows;
    StkLazySource lazy;
    StkPowerGrid *own_grid; /* a part borrows that of the whole */

    /* Indices. What begins at an item of a `_from` array ends at the next item. */
    int *variables_from;        /* [resource * n_periods + t] */
    int *constraints_from;      /* by period */
    int *row_at;                /* [coupling * n_periods + t]: the row that covers it, or -1 */
    StkMembership *memberships; /* the shares again, by member */
    int *memberships_from;      /* by member */
    int *bus_members;           /* the members by the bus where they put power in */
    int *bus_members_from;      /* by bus */
    StkSupplyRange *supply;     /* by period; the one place for what is not a unit's */

    /* [unit * n_periods + t]: the MW of products that a unit has room for while off. It does not
     * follow from `forced`, by which a time window holds units off. NULL without products. */
    double *standby;
} StkSystem;

/* Borrows `problem`. */
StkSystem *stk_system_new(const StkProblem *problem);
/* The same, or NULL if `cancellable`, which may be NULL, is cancelled meanwhile. */
StkSystem *stk_system_new_unless(const StkProblem *problem, GCancellable *cancellable);
void stk_system_free(StkSystem *system);
/* The StkFeatures that some kind of resource or coupling describes. */
StkFeatures stk_system_features(void);

/* Whether a cut or a presolve step may be used that is valid for `features`, and that knows
 * resources and couplings only as this interface describes them. */
static inline gboolean stk_system_has_only(const StkSystem *system, StkFeatures features)
{
    return (system->problem->features & ~(features | stk_system_features())) == 0;
}

/* The system of `part`, a problem whose periods begin at `first`. Those before `end` may change,
 * and all else is as in `held`. Appends to `whole_rows` the whole's number for each coupling row.
 */
StkSystem *stk_system_restrict(const StkSystem *whole, const StkProblem *part,
                               const StkSchedule *held, int first, int end, GArray *whole_rows);

/* What the sums of the constraints and of the coupling rows are paid. Each row's price lies within
 * the range of its multiplier. */
typedef struct {
    const double *constraints, *rows;
} StkBorderPrices;

/* As stk_system_restrict(), but nothing is held: the rules that reach outside have `prices`. */
StkSystem *stk_system_stage(const StkSystem *whole, const StkProblem *part, int first,
                            StkBorderPrices prices, GArray *whole_rows);

static inline int stk_system_bus(const StkSystem *system, int member)
{
    int n_units = system->problem->n_units;
    return member < n_units ? system->problem->units[member].bus
                            : system->resources[member - n_units].bus;
}

StkSupplyRange stk_resource_supply(const StkSystem *system, int resource, int t);
/* Whether units `a` and `b` can swap schedules: the same data, and the same share in every rule. */
gboolean stk_system_units_alike(const StkSystem *system, int a, int b);

/* Where the schedule keeps a member's amount by period; NULL if nowhere, as for the power of a
 * resource that only transfers. */
double *stk_system_series(const StkSystem *system, const StkSchedule *schedule, int member,
                          int amount);
/* Puts `values`, by variable, into the periods from `first` to before `end`. */
void stk_system_write(const StkSystem *system, const double *values, int first, int end,
                      StkSchedule *schedule);
void stk_resource_write(const StkSystem *system, int resource, const double *values, int first,
                        int end, StkSchedule *schedule);
/* A variable's value in a schedule, within its bounds. Spinning reserve reads as 0. */
double stk_system_read(const StkSystem *system, const StkSchedule *schedule, int variable);
/* A coupling's sum over the periods from `first` to before `end`. */
double stk_system_sum(const StkSystem *system, const StkSchedule *schedule, int coupling, int first,
                      int end);

/* What the resources and the rows, lazy ones too, add to the loss of a schedule. */
double stk_system_loss(const StkSystem *system, const StkSchedule *schedule);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSystem, stk_system_free)
