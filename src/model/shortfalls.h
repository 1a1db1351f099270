/* What a valid schedule misses at a price. Wherever a run is shown, this comes first. */
#pragma once

#include "model/check.h"

typedef struct {
    StkRule rule;     /* STK_RULE_DEMAND, RESERVE, PRODUCT, LIMIT or LINE */
    const char *name; /* of the product, the limit or the line; else NULL */
    double amount;    /* MWh; for a limit, in its own measure */
    int n_periods;    /* in which something is missed; for a limit, windows */
    int worst_period;
    char *message; /* a whole sentence */
} StkShortfall;

/* An array that owns its StkShortfall items, unserved energy first; empty if nothing is missed. */
GPtrArray *stk_list_shortfalls(const StkProblem *problem, const StkSchedule *schedule,
                               const StkVerdict *verdict);
