#include "solver/methods/genetic/flips.h"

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
