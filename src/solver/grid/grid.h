/* The source of a system's lazy rows: the balance of each island, and the limits of each line,
 * intact and after the loss of another. Periods are those of the whole problem here. Any thread may
 * use it, and nothing that it keeps between calls bears on an answer. */
#pragma once

#include "solver/grid/losses.h"
#include "solver/system/coupling.h"
#include "solver/system/lazy-row.h"

/* Borrows `problem`. NULL if the grid restricts nothing. A topology is factored on first use. */
StkPowerGrid *stk_grid_new(const StkProblem *problem);
void stk_grid_free(StkPowerGrid *grid);
const StkProblem *stk_grid_problem(const StkPowerGrid *grid);

/* Does the work of every first use now. Returns early if `should_stop` says so. */
void stk_grid_prepare(StkPowerGrid *grid, StkStopFunc should_stop, gpointer data);
/* For period `t`. The first is NULL if no line has a limit, and the second if no loss is studied.
 */
const StkCircuit *stk_grid_circuit(StkPowerGrid *grid, int t);
const StkLosses *stk_grid_losses(StkPowerGrid *grid, int t);
/* The limit of a line in the intact grid. Under security it cannot exceed the emergency limit. */
double stk_grid_intact_limit(const StkPowerGrid *grid, int line, int t);
/* What a bus draws in period `t`, when the members put in `total` in all. */
double stk_grid_draw(const StkPowerGrid *grid, int bus, int t, double total);
/* That of every bus for a total of 1, side by side in memory. */
const double *stk_grid_draws(StkPowerGrid *grid, int t);

typedef enum {
    STK_ROWS_CERTAIN,       /* the balances of all islands but the largest */
    STK_ROWS_IMPLIED,       /* that of the largest, if there are others */
    STK_ROWS_WITHOUT_CAUSE, /* the limits in the intact grid */
} StkRowChoice;

/* rows.c. Appends StkRowKey. */
void stk_grid_list_rows(StkPowerGrid *grid, int t, StkRowChoice choice, GArray *keys);
/* FALSE if there is no such row. The caller releases its `factors`. If `is_balanced`, the row need
 * hold only for plans that keep the balance of power. */
gboolean stk_grid_make_row(StkPowerGrid *grid, StkRowKey key, gboolean is_balanced,
                           StkLazyRow *row);

/* screen.c. The StkBreach of each line and period that is overloaded, in `count` periods from
 * `first`. With a margin they are the intact row and the worst loss, each if it is within that
 * share of its limit. `injections` is [bus * stride + t - first]. */
GArray *stk_grid_screen(StkPowerGrid *grid, const double *injections, int stride, int first,
                        int count, const StkRowSearch *search);

/* For rows.c: the factors that were kept under a key, with a reference, or NULL. */
const StkRowFactors *stk_grid_recall_factors(StkPowerGrid *grid, StkRowKey key);
void stk_grid_keep_factors(StkPowerGrid *grid, StkRowKey key, const StkRowFactors *factors);
