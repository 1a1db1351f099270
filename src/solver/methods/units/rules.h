/* A problem as the papers' methods read it: whole periods, merit order and kinds of unit. It is
 * immutable, so all threads share one. */
#pragma once

#include "solver/random.h"
#include "solver/system/system.h"
#include "solver/unit-rules.h"

typedef struct {
    const StkGenerator *data;
    int kind; /* identical units have the same one */
    guint8 begins_on;
    int min_up, min_down;
    int hold;              /* periods for which the initial state must last */
    gboolean is_forced;    /* in some period */
    gboolean ramps;        /* whether a ramp, start-up or shut-down limit can narrow its range */
    int plant;             /* -1 unless it shares a crew that limits starts */
    double low, high;      /* its widest output limits */
    double *average_costs; /* per period: per MWh at full load */
    double average_cost;   /* the mean of those */
    double energy_limit;   /* on the sum of its MW over all periods; INFINITY if none can bind */
    guint64 key;           /* stands for a unit of its kind in a hash */
} StkUnitRules;

/* What a resource, such as a renewable, gives in one period: `low` MW, and up to `width` more. */
typedef struct {
    int member;
    double low, width, cost;
} StkPowerOffer;

/* A limit on a weighted sum of power that is the same in every period, as that of a line is. */
typedef struct {
    double *weights; /* by member */
    double low, high;
} StkPeriodLimit;

typedef struct {
    const StkProblem *problem;
    const StkSystem *system;
    int n_units, n_periods, n_kinds;
    int n_plants; /* 0 unless crews limit starts */
    int periods_per_hour;
    StkUnitRules *units;
    int *merit; /* units by rising average cost, identical ones side by side */
    gboolean ramps;
    gboolean estimate_is_exact; /* whether pricing each period alone gives the true cost */

    /* Per period: what the units must produce at least and may at most, given the renewables, and
     * the reserve that they must hold. */
    double *least, *most, *reserve;
    StkPowerOffer *offers;        /* by period, then by rising cost */
    int *offers_from;             /* per period, and one more */
    int most_offers, most_pieces; /* in one period, of the resources and of the units' costs */
    /* Per period: a number that rises whenever the cost of some unit changes. */
    int *cost_epoch;

    StkPeriodLimit *period_limits;
    int n_period_limits;
    int *limited_units; /* those with an energy limit */
    int n_limited_units;

    /* More than any two schedules differ by, so that breaking a rule never pays. */
    double penalty;
    /* The case's size in days of ten units, on which the papers set their parameters; at least 1.
     */
    double size;
} StkRules;

StkRules *stk_rules_new(const StkSystem *system); /* borrows it */
void stk_rules_free(StkRules *rules);
/* The capacity that a priority list commits in period `t`: demand and reserve or, where demand need
 * not be served, as much as sells at a price above its average cost. */
double stk_wanted_capacity(const StkRules *rules, int t);

static inline guint64 stk_hash_mix(guint64 hash, guint64 value)
{
    StkRandom mixer = {hash * 0xd1342543de82ef95U + value};
    return stk_random_bits(&mixer);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRules, stk_rules_free)
