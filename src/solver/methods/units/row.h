/* A row is one unit's commitment: a 0 or 1 for each period. It is legal if it keeps the unit's
 * minimum times, availability and switch limit. */
#pragma once

#include "solver/methods/units/rules.h"

/* Periods from `from` up to, and not including, `to`. */
typedef struct {
    int from, to;
} StkSpan;

/* Limits on a unit's output in one period, and on output plus reserve. All are 0 while off. */
typedef struct {
    double low, high, top;
} StkOutputRange;

/* The run of equal states that holds period `t`. */
StkSpan stk_row_run_at(const guint8 *row, int n_periods, int t);
guint64 stk_row_hash(const guint8 *row, int n_periods);
/* The cost of its starts and stops, or INFINITY if the row is not legal. */
double stk_row_cost(const StkRules *rules, const StkUnitRules *unit, const guint8 *row);
/* The outputs that the unit can reach in each period, from its initial output and each start, and
 * still reach each stop. Returns the MW by which ranges are empty, which is 0 for a usable row. */
double stk_row_ranges(const StkRules *rules, const StkUnitRules *unit, const guint8 *row,
                      StkOutputRange *ranges);

/* What to give up last when a row has to change. */
typedef struct {
    StkSpan keep;         /* above all, these periods */
    guint8 state;         /* then the periods in this state */
    gboolean lean_late;   /* of equal changes, whether to take the later one */
    const guint8 *barred; /* per period, whether to avoid a start; may be NULL */
} StkRowPreference;

typedef struct StkRowRepairer StkRowRepairer;

StkRowRepairer *stk_row_repairer_new(const StkRules *rules);
void stk_row_repairer_free(StkRowRepairer *repairer);
/* Changes `row` into the nearest legal one. FALSE if the unit has none. */
gboolean stk_row_repair(StkRowRepairer *repairer, const StkUnitRules *unit,
                        const StkRowPreference *preference, guint8 *row);
