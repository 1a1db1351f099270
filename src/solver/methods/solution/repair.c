#include "solver/methods/solution/repair.h"

#include <math.h>

/* Each pass mends what minimum times undid in the last; more than a few seldom help. */
#define MOST_PASSES 4
/* The walk is a last resort. It takes an occasional step for the worse, to leave a dead end. */
#define WALK_STEPS 400
#define WALK_UPHILL_CHANCE 0.05

typedef struct {
    StkSolution *solution;
    StkWorkspace *work;
    int spared;
    double violation;
    int *shuffled; /* the order in which units are tried; NULL for the merit order */
} SystemRepair;

static int unit_at(const SystemRepair *repair, int rank)
{
    return (repair->shuffled != NULL ? repair->shuffled : repair->solution->rules->merit)[rank];
}

static gboolean is_short(const SystemRepair *repair, int t)
{
    return stk_solution_room_up(repair->solution, repair->work, t) < -STK_SOLUTION_TOLERANCE;
}

static gboolean is_over(const SystemRepair *repair, int t)
{
    return stk_solution_room_down(repair->solution, repair->work, t) < -STK_SOLUTION_TOLERANCE;
}

static gboolean try_switch(SystemRepair *repair, int unit, StkSpan span, guint8 state)
{
    gsize trial = stk_solution_begin(repair->work);
    if (stk_solution_switch(repair->solution, repair->work, unit, span, state)) {
        double violation = stk_solution_violation(repair->solution, repair->work);
        if (violation < repair->violation - STK_SOLUTION_TOLERANCE || violation == 0) {
            repair->violation = violation;
            stk_solution_keep(repair->work);
            return TRUE;
        }
    }
    stk_solution_undo(repair->solution, repair->work, trial);
    return FALSE;
}

static gboolean may_switch(const SystemRepair *repair, int unit, int t)
{
    return unit != repair->spared &&
           repair->solution->rules->units[unit].data->forced[t] == STK_FORCED_FREE;
}

/* A unit that is still ramping up gives more if it starts sooner, and likewise before a stop. */
static void lengthen_run(SystemRepair *repair, int unit, int t)
{
    const StkSolution *solution = repair->solution;
    int n_periods = solution->rules->n_periods;
    gsize cell = (gsize)unit * n_periods + t;
    while (is_short(repair, t) && solution->on[cell] &&
           solution->ranges[cell].high < solution->rules->units[unit].data->pmax[t]) {
        StkSpan run = stk_row_run_at(stk_solution_row(solution, unit), n_periods, t);
        if (!try_switch(repair, unit, (StkSpan){run.from - 1, run.to}, 1) &&
            !try_switch(repair, unit, (StkSpan){run.from, run.to + 1}, 1))
            return;
    }
}

static void cover_shortage(SystemRepair *repair, int t, double greed)
{
    const StkRules *rules = repair->solution->rules;
    for (int rank = 0; rank < rules->n_units && is_short(repair, t); rank++) {
        int unit = unit_at(repair, rank);
        gboolean runs = stk_solution_row(repair->solution, unit)[t];
        if (unit == repair->spared ||
            (runs ? !rules->units[unit].ramps : !may_switch(repair, unit, t)) ||
            !stk_workspace_chance(repair->work, greed))
            continue;
        if (stk_workspace_interrupted(repair->work))
            return;
        if (runs) {
            lengthen_run(repair, unit, t);
            continue;
        }
        StkSpan span = {t, t + 1};
        while (span.to < rules->n_periods && is_short(repair, span.to))
            span.to++;
        if (!try_switch(repair, unit, span, 1) && span.to > t + 1)
            try_switch(repair, unit, (StkSpan){t, t + 1}, 1);
    }
}

static void relieve_excess(SystemRepair *repair, int t, double greed)
{
    const StkRules *rules = repair->solution->rules;
    for (int rank = rules->n_units - 1; rank >= 0 && is_over(repair, t); rank--) {
        int unit = unit_at(repair, rank);
        if (stk_solution_row(repair->solution, unit)[t] && may_switch(repair, unit, t) &&
            stk_workspace_chance(repair->work, greed) && !stk_workspace_interrupted(repair->work))
            try_switch(repair, unit, (StkSpan){t, t + 1}, 0);
    }
}

/* Stops the unit in period `t`, if the violation is less once others have taken its place. */
static gboolean try_replacing(SystemRepair *repair, int unit, int t)
{
    StkSolution *solution = repair->solution;
    if (!stk_solution_row(solution, unit)[t] || !may_switch(repair, unit, t))
        return FALSE;
    gsize trial = stk_solution_begin(repair->work);
    if (stk_solution_switch(solution, repair->work, unit, (StkSpan){t, t + 1}, 0)) {
        SystemRepair others = {solution, repair->work, unit,
                               stk_solution_violation(solution, repair->work), repair->shuffled};
        for (int period = 0; period < solution->rules->n_periods; period++)
            cover_shortage(&others, period, STK_GREED_STRICT);
        if (others.violation < repair->violation - STK_SOLUTION_TOLERANCE) {
            repair->violation = others.violation;
            stk_solution_keep(repair->work);
            return TRUE;
        }
    }
    stk_solution_undo(solution, repair->work, trial);
    return FALSE;
}

static gboolean is_overloaded(const SystemRepair *repair, int t)
{
    return stk_solution_overload(repair->solution, repair->work, t) > 0 &&
           !stk_workspace_interrupted(repair->work);
}

static void try_starting(SystemRepair *repair, int unit, int t)
{
    if (!stk_solution_row(repair->solution, unit)[t] && may_switch(repair, unit, t))
        try_switch(repair, unit, (StkSpan){t, t + 1}, 1);
}

/* A line is relieved by a start beyond it, or by a stop before it. */
static void relieve_overload(SystemRepair *repair, int t)
{
    int n_units = repair->solution->rules->n_units;
    for (int rank = 0; rank < n_units && is_overloaded(repair, t); rank++)
        try_starting(repair, unit_at(repair, rank), t);
    for (int rank = n_units - 1; rank >= 0 && is_overloaded(repair, t); rank--)
        try_replacing(repair, unit_at(repair, rank), t);
}

static gboolean lacks_energy(const SystemRepair *repair, int unit)
{
    return stk_solution_excess_energy(repair->solution, unit) > 0 &&
           !stk_workspace_interrupted(repair->work);
}

/* The unit gets help where it must run above its minimum, and then rests where it is least needed.
 */
static void save_energy(SystemRepair *repair, int unit)
{
    StkSolution *solution = repair->solution;
    const StkRules *rules = solution->rules;
    if (!lacks_energy(repair, unit))
        return;
    for (int t = 0; t < rules->n_periods; t++) {
        for (int rank = 0; rank < rules->n_units && stk_solution_row(solution, unit)[t] &&
                           stk_solution_least_output(solution, unit, t) >
                               stk_solution_range(solution, unit, t).low &&
                           lacks_energy(repair, unit);
             rank++)
            try_starting(repair, unit_at(repair, rank), t);
    }

    g_autofree double *room = g_new(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++)
        room[t] = stk_solution_room_up(solution, repair->work, t);
    g_autofree int *periods = stk_order_from_greatest(room, rules->n_periods);
    for (int i = 0; i < rules->n_periods && lacks_energy(repair, unit); i++)
        try_replacing(repair, unit, periods[i]);
}

/* Setting a row afresh moves its starts to periods in which the crew is free. */
static void spread_starts(SystemRepair *repair)
{
    StkSolution *solution = repair->solution;
    for (int u = 0; u < solution->rules->n_units && solution->n_excess_starts > 0; u++) {
        if (u != repair->spared && solution->rules->units[u].plant >= 0)
            try_switch(repair, u, (StkSpan){0, 0}, 1);
    }
}

static gboolean is_unserved(const SystemRepair *repair, int t)
{
    return is_short(repair, t) || is_over(repair, t) || is_overloaded(repair, t);
}

static gboolean repair_in_passes(SystemRepair *repair, double greed)
{
    const StkRules *rules = repair->solution->rules;
    for (int pass = 0; pass < MOST_PASSES && repair->violation > 0; pass++) {
        double before = repair->violation;
        spread_starts(repair);
        for (int t = 0; t < rules->n_periods && repair->violation > 0; t++) {
            if (repair->shuffled != NULL && is_unserved(repair, t))
                stk_random_shuffle(&repair->work->random, repair->shuffled, rules->n_units);
            relieve_excess(repair, t, greed);
            cover_shortage(repair, t, greed);
            relieve_overload(repair, t);
        }
        for (int i = 0; i < rules->n_limited_units; i++)
            save_energy(repair, rules->limited_units[i]);
        if (repair->violation == before && greed == STK_GREED_STRICT)
            break;
        greed = STK_GREED_STRICT;
    }
    return repair->violation == 0;
}

gboolean stk_repair(StkSolution *solution, StkWorkspace *work, double greed, int spared)
{
    SystemRepair repair = {solution, work, spared, stk_solution_violation(solution, work)};
    return repair_in_passes(&repair, greed);
}

gboolean stk_repair_at_random(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    g_autofree int *units = g_memdup2(rules->merit, rules->n_units * sizeof(int));
    SystemRepair repair = {solution, work, -1, stk_solution_violation(solution, work), units};
    return repair_in_passes(&repair, STK_GREED_STRICT);
}

static int random_bad_period(const SystemRepair *repair)
{
    int n_periods = repair->solution->rules->n_periods;
    int first = stk_random_below(&repair->work->random, n_periods);
    for (int i = 0; i < n_periods; i++) {
        int t = (first + i) % n_periods;
        if (is_unserved(repair, t))
            return t;
    }
    return first;
}

/* Reverses a random unit near a period that is not served, and lets the others make up for it. */
static void walk_one_step(SystemRepair *repair)
{
    StkSolution *solution = repair->solution;
    StkWorkspace *work = repair->work;
    const StkRules *rules = solution->rules;
    int unit = stk_random_below(&work->random, rules->n_units);
    int reach = MAX(rules->units[unit].min_up, rules->units[unit].min_down) + 1;
    int t = random_bad_period(repair);
    StkSpan span = {t, t + 1};
    if (stk_workspace_chance(work, 0.5))
        span.from -= stk_random_below(&work->random, reach + 1);
    if (stk_workspace_chance(work, 0.5))
        span.to += stk_random_below(&work->random, reach + 1);

    gsize trial = stk_solution_begin(work);
    if (stk_solution_switch(solution, work, unit, span, stk_workspace_chance(work, 0.5)))
        stk_repair(solution, work, STK_GREED_EFFICIENT, unit);
    double violation = stk_solution_violation(solution, work);
    if (violation <= repair->violation || stk_workspace_chance(work, WALK_UPHILL_CHANCE)) {
        repair->violation = violation;
        stk_solution_keep(work);
    } else {
        stk_solution_undo(solution, work, trial);
    }
}

gboolean stk_repair_thoroughly(StkSolution *solution, StkWorkspace *work)
{
    if (stk_repair(solution, work, STK_GREED_STRICT, -1))
        return TRUE;
    SystemRepair repair = {solution, work, -1, stk_solution_violation(solution, work)};
    for (int step = 0;
         step < WALK_STEPS && repair.violation > 0 && !stk_workspace_interrupted(work); step++)
        walk_one_step(&repair);
    return repair.violation == 0;
}

void stk_allow_for_ramping(StkSolution *solution, StkWorkspace *work, int unit)
{
    SystemRepair repair = {solution, work, -1, stk_solution_violation(solution, work)};
    for (int t = 0; t < solution->rules->n_periods; t++)
        lengthen_run(&repair, unit, t);
}
