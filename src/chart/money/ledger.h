/* A run's money by unit and by day, and two runs' side by side. Shared with the report. */
#pragma once

#include "chart/kinds.h"

typedef struct {
    char *name;
    int unit;            /* in the first run; -1 for a renewable, a day or a unit that it lacks */
    int renewable;       /* likewise */
    gboolean present[2]; /* in each run */
    StkTotals totals[2];
} StkAccount;

/* Arrays of StkAccount. `other` may be NULL; every run must have a schedule. Units and renewables
 * match by name and days by their order. */
GArray *stk_accounts_by_unit(const StkRun *run, const StkRun *other);
GArray *stk_accounts_by_day(const StkRun *run, const StkRun *other);

double stk_totals_money(const StkTotals *totals, StkMoney money);
/* NAN if the run has no schedule, or no prices to tell income and profit by. */
double stk_run_money(const StkRun *run, StkMoney money);
const char *stk_money_label(StkMoney money);
/* The run's name, or its objective if it has none. */
char *stk_named_run_label(const StkNamedRun *named);
