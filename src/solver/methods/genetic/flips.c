#include "solver/methods/genetic/flips.h"

#include <math.h>
#include <string.h>

typedef struct {
    StkSolution *solution;
    StkWorkspace *work;
    double score, violation; /* before any flip */
    int n_tried;
} Flipping;

static gboolean flip(Flipping *flipping, int unit, int t)
{
    guint8 state = stk_solution_row(flipping->solution, unit)[t];
    flipping->n_tried++;
    return stk_solution_switch(flipping->solution, flipping->work, unit, (StkSpan){t, t + 1},
                               !state);
}

static gboolean is_better(const Flipping *flipping)
{
    return stk_solution_violation(flipping->solution, flipping->work) <= flipping->violation &&
           stk_solution_score(flipping->solution, flipping->work) <
               flipping->score - STK_SOLUTION_TOLERANCE;
}

/* Keeps a second flip if the two together are better. */
static gboolean try_second(Flipping *flipping, int unit, int t)
{
    if (!stk_solution_can_spare(flipping->solution, flipping->work, unit, (StkSpan){t, t + 1}))
        return FALSE;
    gsize trial = stk_solution_begin(flipping->work);
    if (flip(flipping, unit, t) && is_better(flipping)) {
        stk_solution_keep(flipping->work);
        return TRUE;
    }
    stk_solution_undo(flipping->solution, flipping->work, trial);
    return FALSE;
}

static gboolean flip_from(Flipping *flipping, int unit, int t)
{
    const StkSolution *solution = flipping->solution;
    const StkRules *rules = solution->rules;
    if (!flip(flipping, unit, t))
        return FALSE;
    if (is_better(flipping))
        return TRUE;

    const guint8 *row = stk_solution_row(solution, unit);
    for (int other = 0; row[t] && other < rules->n_units; other++) {
        if (other != unit && stk_solution_row(solution, other)[t] && try_second(flipping, other, t))
            return TRUE;
    }
    if (stk_solution_room_up(solution, flipping->work, t) < -STK_SOLUTION_TOLERANCE)
        return FALSE;
    /* Flips more than a day apart hardly act on each other, and 1-opt finds them singly. */
    int end = MIN(rules->n_periods, t + 24 * rules->periods_per_hour);
    for (int later = t + 1; later < end; later++) {
        if (try_second(flipping, unit, later))
            return TRUE;
    }
    return FALSE;
}

gboolean stk_flips_improve(StkFlipScan *scan, StkSolution *solution, StkWorkspace *work, int most)
{
    int n_periods = solution->rules->n_periods;
    gint64 n_cells = (gint64)solution->rules->n_units * n_periods;
    Flipping flipping = {solution, work, solution->score, solution->violation};
    if (solution->score != scan->score)
        *scan = (StkFlipScan){scan->cell, 0, solution->score};

    while (flipping.n_tried < most && scan->n_fruitless < n_cells &&
           !stk_workspace_interrupted(work)) {
        scan->cell = (scan->cell + 1) % n_cells;
        scan->n_fruitless++;
        gsize trial = stk_solution_begin(work);
        if (flip_from(&flipping, (int)(scan->cell / n_periods), (int)(scan->cell % n_periods))) {
            stk_solution_keep(work);
            return TRUE;
        }
        stk_solution_undo(solution, work, trial);
    }
    stk_solution_score(solution, work);
    return FALSE;
}

/* Sets `work->row` to the unit's row with one period reversed, and a second unless that is -1.
 * Returns whether that row is legal. */
static gboolean flip_in_row(const Flipping *flipping, int unit, int t, int second)
{
    const StkRules *rules = flipping->solution->rules;
    guint8 *row = flipping->work->row;
    memcpy(row, stk_solution_row(flipping->solution, unit), rules->n_periods);
    row[t] = !row[t];
    if (second >= 0)
        row[second] = !row[second];
    return isfinite(stk_row_cost(rules, &rules->units[unit], row));
}

/* Sets that row, flips the unit `other` in period `t` too unless it is -1, and keeps a gain. */
static gboolean keep_if_better(Flipping *flipping, int unit, int other, int t)
{
    StkSolution *solution = flipping->solution;
    StkWorkspace *work = flipping->work;
    gsize trial = stk_solution_begin(work);
    stk_solution_set_row(solution, work, unit, work->row);
    if (other >= 0)
        stk_solution_switch_exactly(solution, work, other, (StkSpan){t, t + 1},
                                    !stk_solution_row(solution, other)[t]);
    if (is_better(flipping)) {
        stk_solution_keep(work);
        return TRUE;
    }
    stk_solution_undo(solution, work, trial);
    return FALSE;
}

gboolean stk_one_opt(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    Flipping flipping = {solution, work, solution->score, solution->violation};
    for (int u = 0; u < rules->n_units && !stk_workspace_interrupted(work); u++) {
        for (int t = 0; t < rules->n_periods; t++) {
            if (flip_in_row(&flipping, u, t, -1) && keep_if_better(&flipping, u, -1, t))
                return TRUE;
        }
    }
    stk_solution_score(solution, work);
    return FALSE;
}

static gboolean flip_two_units(Flipping *flipping, int t)
{
    int n_units = flipping->solution->rules->n_units;
    g_autofree int *free_units = g_new(int, n_units);
    int count = 0;
    for (int u = 0; u < n_units; u++) {
        if (flip_in_row(flipping, u, t, -1))
            free_units[count++] = u;
    }
    for (int i = 0; i < count && !stk_workspace_interrupted(flipping->work); i++) {
        for (int j = i + 1; j < count; j++) {
            flip_in_row(flipping, free_units[i], t, -1);
            if (keep_if_better(flipping, free_units[i], free_units[j], t))
                return TRUE;
        }
    }
    return FALSE;
}

static gboolean flip_two_periods(Flipping *flipping, int unit)
{
    int n_periods = flipping->solution->rules->n_periods;
    for (int t = 0; t < n_periods && !stk_workspace_interrupted(flipping->work); t++) {
        for (int later = t + 1; later < n_periods; later++) {
            if (flip_in_row(flipping, unit, t, later) && keep_if_better(flipping, unit, -1, t))
                return TRUE;
        }
    }
    return FALSE;
}

gboolean stk_two_opt(StkSolution *solution, StkWorkspace *work)
{
    Flipping flipping = {solution, work, solution->score, solution->violation};
    for (int t = 0; t < solution->rules->n_periods; t++) {
        if (flip_two_units(&flipping, t))
            return TRUE;
    }
    for (int u = 0; u < solution->rules->n_units; u++) {
        if (flip_two_periods(&flipping, u))
            return TRUE;
    }
    stk_solution_score(solution, work);
    return FALSE;
}
