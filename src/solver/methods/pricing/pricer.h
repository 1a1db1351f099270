/* Prices one period for a set of running units, and remembers the answer. Without ramps, zones,
 * line limits and energy limits that is the exact dispatch; with them it is an estimate. One serves
 * one thread. */
#pragma once

#include "solver/methods/units/row.h"
#include "solver/search.h"

typedef enum {
    STK_DISPATCH_MERIT,
    STK_DISPATCH_LAMBDA,
    STK_DISPATCH_LEMKE,
} StkDispatchRoutine;

/* The units in one period. Unit u is at index u * stride. */
typedef struct {
    int t;
    const guint8 *on;
    const StkOutputRange *ranges; /* NULL: the period's own limits */
    int stride;
} StkCombination;

typedef struct {
    double loss;
    double lambda;     /* the marginal cost */
    double unbalanced; /* MW by which demand and reserve lie outside the units' range */
    double overload;   /* MW by which lines are overloaded at best */
} StkPeriodPrice;

typedef struct StkPricer StkPricer;

/* `search` may be NULL. Once it is interrupted, the slower routines give way to the merit walk. */
StkPricer *stk_pricer_new(const StkRules *rules, StkDispatchRoutine routine, StkSearch *search);
void stk_pricer_free(StkPricer *pricer);
/* Adds a value to each MWh of each unit, for what is left of its energy limit. If `edition` is
 * new, it forgets every price. Borrows `values`. */
void stk_pricer_value_energy(StkPricer *pricer, const double *values, int edition);

/* A combination's key is the sum of its period's key and those of its running units. Combinations
 * with one key have the same price to the last bit, so what a thread remembers never changes a
 * search. */
guint64 stk_period_key(int t);
guint64 stk_running_key(const StkRules *rules, int unit, StkOutputRange range);
StkOutputRange stk_full_range(const StkRules *rules, int unit, int t);

/* Whether these are the widest limits that the unit has in any period. */
static inline gboolean stk_range_is_usual(const StkUnitRules *unit, StkOutputRange range)
{
    return range.low == unit->low && range.high == unit->high;
}

/* The output within `range` at which the unit gains most from `price`. */
double stk_output_at_price(const StkCurve *cost, StkOutputRange range, double price);

/* NULL if the key is not remembered. */
const StkPeriodPrice *stk_pricer_recall(const StkPricer *pricer, guint64 key);
StkPeriodPrice stk_pricer_price(StkPricer *pricer, guint64 key, const StkCombination *combination);
