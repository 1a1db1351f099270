#include "solver/methods/repair.h"

#include <math.h>
#include <string.h>

#define MOST_PASSES 4
#define WALK_STEPS 400
#define WALK_UPHILL_CHANCE 0.05

typedef struct {
    StkDraft *draft;
    StkWorkspace *work;
    int spared;
    double violation;
} Repair;

static gboolean is_short(const Repair *repair, int t)
{
    return stk_draft_room_up(repair->draft, repair->work, t) < -STK_DRAFT_TOLERANCE;
}

static gboolean is_over(const Repair *repair, int t)
{
    return stk_draft_room_down(repair->draft, repair->work, t) < -STK_DRAFT_TOLERANCE;
}

static gboolean try_switch(Repair *repair, int unit, StkSpan span, guint8 state)
{
    gsize trial = stk_draft_begin(repair->work);
    if (stk_draft_switch(repair->draft, repair->work, unit, span, state)) {
        double violation = stk_draft_violation(repair->draft, repair->work);
        if (violation < repair->violation - STK_DRAFT_TOLERANCE || violation == 0) {
            repair->violation = violation;
            stk_draft_keep(repair->work);
            return TRUE;
        }
    }
    stk_draft_undo(repair->draft, repair->work, trial);
    return FALSE;
}

static gboolean may_switch(const Repair *repair, int unit, int t)
{
    return unit != repair->spared &&
           repair->draft->rules->units[unit].data->forced[t] == STK_FORCED_FREE;
}

/* A unit that is still ramping up gives more if it starts sooner, and likewise before a stop. */
static void lengthen_run(Repair *repair, int unit, int t)
{
    const StkDraft *draft = repair->draft;
    int n_periods = draft->rules->n_periods;
    gsize cell = (gsize)unit * n_periods + t;
    while (is_short(repair, t) && draft->on[cell] &&
           draft->ranges[cell].high < draft->rules->units[unit].data->pmax[t]) {
        StkSpan run = stk_row_run_at(stk_draft_row(draft, unit), n_periods, t);
        if (!try_switch(repair, unit, (StkSpan){run.from - 1, run.to}, 1) &&
            !try_switch(repair, unit, (StkSpan){run.from, run.to + 1}, 1))
            return;
    }
}

static void cover_shortage(Repair *repair, int t, double greed)
{
    const StkRules *rules = repair->draft->rules;
    for (int rank = 0; rank < rules->n_units && is_short(repair, t); rank++) {
        int unit = rules->merit[rank];
        gboolean runs = stk_draft_row(repair->draft, unit)[t];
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

static void relieve_excess(Repair *repair, int t, double greed)
{
    const StkRules *rules = repair->draft->rules;
    for (int rank = rules->n_units - 1; rank >= 0 && is_over(repair, t); rank--) {
        int unit = rules->merit[rank];
        if (stk_draft_row(repair->draft, unit)[t] && may_switch(repair, unit, t) &&
            stk_workspace_chance(repair->work, greed) && !stk_workspace_interrupted(repair->work))
            try_switch(repair, unit, (StkSpan){t, t + 1}, 0);
    }
}

/* Setting a row afresh moves its starts to periods in which the crew is free. */
static void spread_starts(Repair *repair)
{
    StkDraft *draft = repair->draft;
    for (int u = 0; u < draft->rules->n_units && draft->n_excess_starts > 0; u++) {
        if (u != repair->spared && draft->rules->units[u].plant >= 0)
            try_switch(repair, u, (StkSpan){0, 0}, 1);
    }
}

gboolean stk_repair(StkDraft *draft, StkWorkspace *work, double greed, int spared)
{
    Repair repair = {draft, work, spared, stk_draft_violation(draft, work)};
    for (int pass = 0; pass < MOST_PASSES && repair.violation > 0; pass++) {
        double before = repair.violation;
        spread_starts(&repair);
        for (int t = 0; t < draft->rules->n_periods && repair.violation > 0; t++) {
            relieve_excess(&repair, t, greed);
            cover_shortage(&repair, t, greed);
        }
        if (repair.violation == before && greed == STK_GREED_STRICT)
            break;
        greed = STK_GREED_STRICT;
    }
    return repair.violation == 0;
}

static int random_bad_period(const Repair *repair)
{
    int n_periods = repair->draft->rules->n_periods;
    int first = stk_random_below(&repair->work->random, n_periods);
    for (int i = 0; i < n_periods; i++) {
        int t = (first + i) % n_periods;
        if (is_short(repair, t) || is_over(repair, t))
            return t;
    }
    return first;
}

/* Reverses a random unit near a period that is not served, and lets the others make up for it. */
static void walk_one_step(Repair *repair)
{
    StkDraft *draft = repair->draft;
    StkWorkspace *work = repair->work;
    const StkRules *rules = draft->rules;
    int unit = stk_random_below(&work->random, rules->n_units);
    int reach = MAX(rules->units[unit].min_up, rules->units[unit].min_down) + 1;
    int t = random_bad_period(repair);
    StkSpan span = {t, t + 1};
    if (stk_workspace_chance(work, 0.5))
        span.from -= stk_random_below(&work->random, reach + 1);
    if (stk_workspace_chance(work, 0.5))
        span.to += stk_random_below(&work->random, reach + 1);

    gsize trial = stk_draft_begin(work);
    if (stk_draft_switch(draft, work, unit, span, stk_workspace_chance(work, 0.5)))
        stk_repair(draft, work, STK_GREED_EFFICIENT, unit);
    double violation = stk_draft_violation(draft, work);
    if (violation <= repair->violation || stk_workspace_chance(work, WALK_UPHILL_CHANCE)) {
        repair->violation = violation;
        stk_draft_keep(work);
    } else {
        stk_draft_undo(draft, work, trial);
    }
}

gboolean stk_repair_thoroughly(StkDraft *draft, StkWorkspace *work)
{
    if (stk_repair(draft, work, STK_GREED_STRICT, -1))
        return TRUE;
    Repair repair = {draft, work, -1, stk_draft_violation(draft, work)};
    for (int step = 0;
         step < WALK_STEPS && repair.violation > 0 && !stk_workspace_interrupted(work); step++)
        walk_one_step(&repair);
    return repair.violation == 0;
}

/* Stops the unit in `span`, and keeps the change if the score falls. The draft is scored on entry
 * and on return. */
static gboolean try_stopping(StkDraft *draft, StkWorkspace *work, int unit, StkSpan span)
{
    if (!stk_draft_can_spare(draft, work, unit, span))
        return FALSE;
    double score = draft->score;
    gsize trial = stk_draft_begin(work);
    gboolean priced = stk_draft_switch(draft, work, unit, span, 0) &&
                      stk_draft_violation(draft, work) <= draft->violation;
    if (priced && stk_draft_score(draft, work) < score) {
        stk_draft_keep(work);
        return TRUE;
    }
    stk_draft_undo(draft, work, trial);
    if (priced)
        stk_draft_score(draft, work);
    return FALSE;
}

gboolean stk_try_shortening(StkDraft *draft, StkWorkspace *work, int unit, int t)
{
    const guint8 *row = stk_draft_row(draft, unit);
    if (!row[t] || !stk_draft_can_spare(draft, work, unit, (StkSpan){t, t + 1}))
        return FALSE;
    StkSpan run = stk_row_run_at(row, draft->rules->n_periods, t);
    StkSpan end = t - run.from < run.to - t - 1 ? (StkSpan){run.from, t + 1} : (StkSpan){t, run.to};
    return try_stopping(draft, work, unit, run) ||
           (end.to - end.from < run.to - run.from && try_stopping(draft, work, unit, end));
}

/* With less greed, a profit run also tries units that fall a little short of paying, and passes
 * over some that would pay. */
static gboolean is_wanted(const StkDraft *draft, StkWorkspace *work, int unit, int t, double greed)
{
    const StkRules *rules = draft->rules;
    if (rules->problem->must_serve)
        return stk_draft_room_up(draft, work, t) < -STK_DRAFT_TOLERANCE &&
               stk_draft_room_down(draft, work, t) >= rules->units[unit].data->pmin[t];
    double whim = 1 + (1 - greed) * (stk_random_unit(&work->random) - 0.5);
    return whim * rules->units[unit].average_cost < rules->problem->price[t] &&
           whim * draft->periods[t].total.high < rules->most[t];
}

static void drop_losing_runs(StkDraft *draft, StkWorkspace *work, int unit)
{
    const guint8 *row = stk_draft_row(draft, unit);
    stk_draft_score(draft, work);
    for (int t = 0; t < draft->rules->n_periods;) {
        StkSpan run = stk_row_run_at(row, draft->rules->n_periods, t);
        if (row[t])
            try_stopping(draft, work, unit, run);
        t = run.to;
    }
}

static void allow_for_ramping(StkDraft *draft, StkWorkspace *work, int unit)
{
    Repair repair = {draft, work, -1, stk_draft_violation(draft, work)};
    for (int t = 0; t < draft->rules->n_periods; t++)
        lengthen_run(&repair, unit, t);
}

void stk_commit_by_merit(StkDraft *draft, StkWorkspace *work, double greed)
{
    const StkRules *rules = draft->rules;
    for (int rank = 0; rank < rules->n_units && !stk_workspace_interrupted(work); rank++) {
        int unit = rules->merit[rank];
        for (int t = 0; t < rules->n_periods; t++)
            work->row[t] = stk_draft_row(draft, unit)[t] || is_wanted(draft, work, unit, t, greed);
        gboolean is_base_load = memchr(work->row, 0, rules->n_periods) == NULL;
        if ((!is_base_load && !stk_workspace_chance(work, greed)) ||
            !stk_draft_wish_row(draft, work, unit, (StkWish){.state = 1, .lean_late = TRUE}))
            continue;
        if (!rules->problem->must_serve)
            drop_losing_runs(draft, work, unit);
        else if (rules->units[unit].ramps)
            allow_for_ramping(draft, work, unit);
    }
    stk_repair(draft, work, greed, -1);
}

void stk_commit_at_random(StkDraft *draft, StkWorkspace *work)
{
    const StkRules *rules = draft->rules;
    int day = 24 * rules->periods_per_hour;
    for (int t = 0; t < rules->n_periods && !stk_workspace_interrupted(work);
         t += rules->periods_per_hour) {
        int unit = stk_random_below(&work->random, rules->n_units);
        int length = 1 + stk_random_below(&work->random, MIN(day, rules->n_periods - t));
        stk_draft_switch(draft, work, unit, (StkSpan){t, t + length}, 1);
    }
    stk_repair(draft, work, STK_GREED_RANDOM, -1);
}
