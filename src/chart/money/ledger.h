/* A run's money by unit and over time, and two runs' side by side. Shared with the report. */
#pragma once

#include "chart/kinds.h"
#include "model/overview.h"

typedef struct {
    char *name;
    int asset; /* in the first run; -1 for a day, for what that run lacks and for what belongs to
                  none */
    gboolean present[2]; /* in each run */
    StkTotals totals[2];
} StkAccount;

/* Arrays of StkAccount. `other` may be NULL; every run must have a schedule. Assets match by name
 * and days by their order. The prices of what is missed belong to no asset, and get an account of
 * their own, so that the accounts add up. */
GArray *stk_accounts_by_unit(const StkRun *run, const StkRun *other);
/* By day, or by week or month if the first run is long. */
GArray *stk_accounts_by_time(const StkRun *run, const StkRun *other);
StkDivision stk_run_division(const StkRun *run);

/* The sum of one row of an output over a day, week or month; NAN if the run has no such row or
 * part. */
double stk_output_of_part(const StkRun *run, StkOutput output, int row, StkDivision division,
                          guint part);

/* Whether an amount would show as more than zero. Less is the noise of the dispatch. */
static inline gboolean stk_is_noticeable(double amount)
{
    return amount >= 0.005 || amount <= -0.005;
}

double stk_totals_money(const StkTotals *totals, StkMoney money);
/* NAN if the run has no schedule, or no prices to tell income and profit by. */
double stk_run_money(const StkRun *run, StkMoney money);
const char *stk_money_label(StkMoney money);
/* The run's name, or its objective if it has none. */
char *stk_named_run_label(const StkNamedRun *named);
