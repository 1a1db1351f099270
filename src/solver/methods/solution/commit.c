#include "solver/methods/solution/commit.h"

#include "solver/methods/solution/neighbour.h"

#include <string.h>

/* Stops the unit in `span`, and keeps the change if the score falls. The solution is scored on
 * entry and on return. */
static gboolean try_stopping(StkSolution *solution, StkWorkspace *work, int unit, StkSpan span)
{
    if (!stk_solution_can_spare(solution, work, unit, span))
        return FALSE;
    double score = solution->score;
    gsize trial = stk_solution_begin(work);
    gboolean priced = stk_solution_switch(solution, work, unit, span, 0) &&
                      stk_solution_violation(solution, work) <= solution->violation;
    if (priced && stk_solution_score(solution, work) < score) {
        stk_solution_keep(work);
        return TRUE;
    }
    stk_solution_undo(solution, work, trial);
    if (priced)
        stk_solution_score(solution, work);
    return FALSE;
}

gboolean stk_try_shortening(StkSolution *solution, StkWorkspace *work, int unit, int t)
{
    const guint8 *row = stk_solution_row(solution, unit);
    if (!row[t] || !stk_solution_can_spare(solution, work, unit, (StkSpan){t, t + 1}))
        return FALSE;
    StkSpan run = stk_row_run_at(row, solution->rules->n_periods, t);
    StkSpan end = t - run.from < run.to - t - 1 ? (StkSpan){run.from, t + 1} : (StkSpan){t, run.to};
    return try_stopping(solution, work, unit, run) ||
           (end.to - end.from < run.to - run.from && try_stopping(solution, work, unit, end));
}

/* With less greed, a profit run also tries units that fall a little short of paying, and passes
 * over some that would pay. */
static gboolean is_wanted(const StkSolution *solution, StkWorkspace *work, int unit, int t,
                          double greed)
{
    const StkRules *rules = solution->rules;
    if (rules->problem->must_serve)
        return stk_solution_room_up(solution, work, t) < -STK_SOLUTION_TOLERANCE &&
               stk_solution_room_down(solution, work, t) >= rules->units[unit].data->pmin[t];
    double noise = 1 + (1 - greed) * (stk_random_unit(&work->random) - 0.5);
    return noise * rules->units[unit].average_costs[t] < rules->problem->price[t] &&
           noise * solution->periods[t].total.high < rules->most[t];
}

static void drop_losing_runs(StkSolution *solution, StkWorkspace *work, int unit)
{
    const guint8 *row = stk_solution_row(solution, unit);
    stk_solution_score(solution, work);
    for (int t = 0; t < solution->rules->n_periods;) {
        StkSpan run = stk_row_run_at(row, solution->rules->n_periods, t);
        if (row[t])
            try_stopping(solution, work, unit, run);
        t = run.to;
    }
}

void stk_commit_by_merit(StkSolution *solution, StkWorkspace *work, double greed)
{
    const StkRules *rules = solution->rules;
    for (int rank = 0; rank < rules->n_units && !stk_workspace_interrupted(work); rank++) {
        int unit = rules->merit[rank];
        for (int t = 0; t < rules->n_periods; t++)
            work->row[t] =
                stk_solution_row(solution, unit)[t] || is_wanted(solution, work, unit, t, greed);
        gboolean is_base_load = memchr(work->row, 0, rules->n_periods) == NULL;
        if ((!is_base_load && !stk_workspace_chance(work, greed)) ||
            !stk_solution_set_nearest_row(solution, work, unit,
                                          (StkRowPreference){.state = 1, .lean_late = TRUE}))
            continue;
        if (!rules->problem->must_serve)
            drop_losing_runs(solution, work, unit);
        else if (rules->units[unit].ramps)
            stk_allow_for_ramping(solution, work, unit);
    }
    stk_repair(solution, work, greed, -1);
}

void stk_commit_at_random(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    int day = 24 * rules->periods_per_hour;
    for (int t = 0; t < rules->n_periods && !stk_workspace_interrupted(work);
         t += rules->periods_per_hour) {
        int unit = stk_random_below(&work->random, rules->n_units);
        int length = 1 + stk_random_below(&work->random, MIN(day, rules->n_periods - t));
        stk_solution_switch(solution, work, unit, (StkSpan){t, t + length}, 1);
    }
    stk_repair(solution, work, STK_GREED_RANDOM, -1);
}

/* -1 if every unit is on. */
static int draw_unit_that_is_off(const StkSolution *solution, StkWorkspace *work, int t)
{
    int chosen = -1;
    for (int u = 0, n_off = 0; u < solution->rules->n_units; u++) {
        if (!stk_solution_row(solution, u)[t] && stk_random_below(&work->random, ++n_off) == 0)
            chosen = u;
    }
    return chosen;
}

void stk_commit_hour_by_hour(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    for (int t = 0; t < rules->n_periods && !stk_workspace_interrupted(work);
         t += rules->periods_per_hour) {
        /* Step 2. */
        int unit = draw_unit_that_is_off(solution, work, t);
        if (unit < 0)
            continue;
        /* Step 3. */
        StkSpan off = {t, stk_row_run_at(stk_solution_row(solution, unit), rules->n_periods, t).to};
        stk_solution_switch(solution, work, unit,
                            stk_draw_head_of_run(work, off, rules->units[unit].min_down), 1);
    }
    /* Step 5. */
    stk_repair_at_random(solution, work);
}
