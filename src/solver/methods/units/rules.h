/* A problem as the papers' methods read it: whole periods, merit order and kinds of unit. It is
 * immutable, so all threads share one. */
#pragma once

#include "model/problem.h"
#include "solver/random.h"

typedef struct {
    const StkGenerator *data;
    int kind; /* identical units have the same one */
    guint8 begins_on;
    int min_up, min_down;
    int hold;            /* periods for which the initial state must last */
    gboolean is_forced;  /* in some period */
    gboolean ramps;      /* whether a ramp, start-up or shut-down limit can narrow its range */
    int plant;           /* -1 unless it shares a crew that limits starts */
    double low, high;    /* its widest output limits */
    double average_cost; /* per MWh at full load */
    guint64 key;         /* stands for a unit of its kind in a hash */
} StkUnitRules;

typedef struct {
    const StkProblem *problem;
    int n_units, n_periods, n_kinds;
    int n_plants; /* 0 unless crews limit starts */
    int periods_per_hour;
    StkUnitRules *units;
    int *merit; /* units by rising average cost, identical ones side by side */
    gboolean ramps;

    /* Per period: what the units must produce at least and may at most, given the renewables, and
     * the reserve that they must hold. */
    double *least, *most, *reserve;
    /* More than any two schedules differ by, so that breaking a rule never pays. */
    double penalty;
    /* The case's size in days of ten units, on which the papers set their parameters; at least 1.
     */
    double size;
} StkRules;

StkRules *stk_rules_new(const StkProblem *problem);
void stk_rules_free(StkRules *rules);

static inline guint64 stk_hash_mix(guint64 hash, guint64 value)
{
    StkRandom mixer = {hash * 0xd1342543de82ef95U + value};
    return stk_random_bits(&mixer);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRules, stk_rules_free)
