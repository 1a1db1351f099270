#include "solver/methods/solution/solution.h"

#include <math.h>
#include <string.h>

StkWorkspace *stk_workspace_new(const StkRules *rules, StkDispatchRoutine routine,
                                StkSearch *search, const StkCorrections *corrections)
{
    StkWorkspace *work = g_new(StkWorkspace, 1);
    *work = (StkWorkspace){
        .rules = rules,
        .search = search,
        .corrections = corrections,
        .pricer = stk_pricer_new(rules, routine, search),
        .repairer = stk_row_repairer_new(rules),
        .row = g_malloc0(rules->n_periods),
        .barred = g_malloc0(rules->n_periods),
        .ranges = g_new0(StkOutputRange, rules->n_periods),
    };
    return work;
}

void stk_workspace_free(StkWorkspace *work)
{
    stk_pricer_free(work->pricer);
    stk_row_repairer_free(work->repairer);
    g_free(work->row);
    g_free(work->barred);
    g_free(work->ranges);
    g_free(work->journal);
    g_free(work);
}

gboolean stk_workspace_interrupted(const StkWorkspace *work)
{
    return work->search != NULL && stk_search_interrupted(work->search);
}

gboolean stk_workspace_chance(StkWorkspace *work, double probability)
{
    return stk_random_unit(&work->random) < probability;
}

/* A solution's arrays lie in one block, which `periods` begins, so that one memcpy() copies it. */
gsize stk_solution_bytes(const StkRules *rules)
{
    gsize per_period = sizeof(StkSolutionPeriod) + rules->n_plants * sizeof(int) +
                       rules->n_units * (1 + (rules->ramps ? sizeof(StkOutputRange) : 0));
    return rules->n_periods * per_period + rules->n_units * sizeof(StkSolutionUnit);
}

static StkSolution *allocate(const StkRules *rules)
{
    StkSolution *solution = g_new0(StkSolution, 1);
    solution->rules = rules;
    solution->periods = g_malloc0(stk_solution_bytes(rules));
    solution->units = (StkSolutionUnit *)(solution->periods + rules->n_periods);
    StkOutputRange *ranges = (StkOutputRange *)(solution->units + rules->n_units);
    solution->ranges = rules->ramps ? ranges : NULL;
    solution->starts = (int *)(ranges + (rules->ramps ? rules->n_units * rules->n_periods : 0));
    solution->on = (guint8 *)(solution->starts + (gsize)rules->n_plants * rules->n_periods);
    return solution;
}

void stk_solution_assign(StkSolution *solution, const StkSolution *source)
{
    memcpy(solution->periods, source->periods, stk_solution_bytes(solution->rules));
    solution->n_excess_starts = source->n_excess_starts;
    solution->n_empty_rows = source->n_empty_rows;
    solution->edition = source->edition;
    solution->is_new = source->is_new;
    solution->loss = source->loss;
    solution->violation = source->violation;
    solution->score = source->score;
}

StkSolution *stk_solution_copy(const StkSolution *solution)
{
    StkSolution *copy = allocate(solution->rules);
    stk_solution_assign(copy, solution);
    return copy;
}

void stk_solution_free(StkSolution *solution)
{
    if (solution == NULL)
        return;
    g_free(solution->periods);
    g_free(solution);
}

static gboolean starts_at(const StkUnitRules *unit, const guint8 *row, int t)
{
    return row[t] && !(t > 0 ? row[t - 1] : unit->begins_on);
}

/* `sign` is 1 to add the row's starts and -1 to take them away. */
static void count_starts(StkSolution *solution, const StkUnitRules *unit, const guint8 *row,
                         int sign)
{
    const StkRules *rules = solution->rules;
    int *starts = solution->starts + (gsize)unit->plant * rules->n_periods;
    for (int t = 0; t < rules->n_periods; t++) {
        if (!starts_at(unit, row, t))
            continue;
        if (MAX(starts[t], starts[t] + sign) > rules->problem->max_starts_per_plant)
            solution->n_excess_starts += sign;
        starts[t] += sign;
    }
}

static void count_range(StkSolution *solution, int u, int t, StkOutputRange range, int sign)
{
    StkSolutionPeriod *period = &solution->periods[t];
    period->key += (guint64)sign * stk_running_key(solution->rules, u, range);
    period->total.low += sign * range.low;
    period->total.high += sign * range.high;
    period->total.top += sign * range.top;
}

/* A unit rises most from its lowest output and falls most from its highest. */
static void count_reach(StkSolution *solution, int u, int t, const guint8 *row,
                        const StkOutputRange *ranges, int sign)
{
    const StkGenerator *data = solution->rules->units[u].data;
    StkOutputRange before = ranges[t - 1];
    double ceiling = solution->rules->problem->ramp_limits_reserve ? ranges[t].top : ranges[t].high;
    double ground = ranges[t].low;
    if (row[t - 1] && row[t]) {
        ceiling = MIN(ceiling, before.low + data->ramp_up);
        ground = MAX(ground, before.high - data->ramp_down);
    }
    solution->periods[t].rise += sign * (ceiling - before.low);
    solution->periods[t].fall += sign * (before.high - ground);
}

static void recount_with_ramps(StkSolution *solution, StkWorkspace *work, int u, const guint8 *row)
{
    const StkRules *rules = solution->rules;
    const guint8 *old_row = stk_solution_row(solution, u);
    StkOutputRange *old = solution->ranges + (gsize)u * rules->n_periods;
    StkOutputRange *ranges = work->ranges;
    solution->n_empty_rows -= solution->units[u].empty_mw > 0;
    solution->units[u].empty_mw = stk_row_ranges(rules, &rules->units[u], row, ranges);
    solution->n_empty_rows += solution->units[u].empty_mw > 0;

    gboolean changed_before = FALSE;
    for (int t = 0; t < rules->n_periods; t++) {
        gboolean changed = row[t] != old_row[t] || ranges[t].high != old[t].high ||
                           ranges[t].low != old[t].low || ranges[t].top != old[t].top;
        if (changed && old_row[t])
            count_range(solution, u, t, old[t], -1);
        if (changed && row[t])
            count_range(solution, u, t, ranges[t], 1);
        if (t > 0 && (changed || changed_before)) {
            count_reach(solution, u, t, old_row, old, -1);
            count_reach(solution, u, t, row, ranges, 1);
        }
        changed_before = changed;
    }
    memcpy(old, ranges, rules->n_periods * sizeof *old);
}

/* What an undo restores. In the journal each is followed by the unit's row. */
typedef struct {
    int unit;
    gboolean was_new;
    StkSolutionUnit record;
} JournalEntry;

static void write_journal(const StkSolution *solution, StkWorkspace *work, int u)
{
    JournalEntry entry = {u, solution->is_new, solution->units[u]};
    gsize length = sizeof entry + solution->rules->n_periods;
    if (work->journal_length + length > work->journal_size) {
        work->journal_size = 2 * (work->journal_length + length);
        work->journal = g_realloc(work->journal, work->journal_size);
    }
    guint8 *place = work->journal + work->journal_length;
    memcpy(place, &entry, sizeof entry);
    memcpy(place + sizeof entry, stk_solution_row(solution, u), solution->rules->n_periods);
    work->journal_length += length;
}

static void replace_row(StkSolution *solution, StkWorkspace *work, int u, const guint8 *row)
{
    const StkRules *rules = solution->rules;
    guint8 *old_row = solution->on + (gsize)u * rules->n_periods;
    if (rules->units[u].plant >= 0) {
        count_starts(solution, &rules->units[u], old_row, -1);
        count_starts(solution, &rules->units[u], row, 1);
    }
    if (solution->ranges != NULL) {
        recount_with_ramps(solution, work, u, row);
    } else {
        for (int t = 0; t < rules->n_periods; t++) {
            if (row[t] != old_row[t])
                count_range(solution, u, t, stk_full_range(rules, u, t), row[t] - old_row[t]);
        }
    }
    memcpy(old_row, row, rules->n_periods);
}

static gboolean set_costed_row(StkSolution *solution, StkWorkspace *work, int u, const guint8 *row,
                               double cost)
{
    int n_periods = solution->rules->n_periods;
    if (memcmp(row, stk_solution_row(solution, u), n_periods) == 0)
        return FALSE;
    stk_solution_update_surcharges(solution, work->corrections);
    if (work->n_open_trials > 0)
        write_journal(solution, work, u);
    replace_row(solution, work, u, row);
    solution->units[u].switching_cost = cost;
    solution->units[u].surcharge = stk_solution_surcharge(solution, work->corrections, u);
    solution->units[u].hash = stk_row_hash(row, n_periods);
    solution->is_new = TRUE;
    return TRUE;
}

gboolean stk_solution_set_row(StkSolution *solution, StkWorkspace *work, int unit,
                              const guint8 *row)
{
    const StkRules *rules = solution->rules;
    return set_costed_row(solution, work, unit, row, stk_row_cost(rules, &rules->units[unit], row));
}

/* Marks the periods in which the other units take up the crew. Returns whether `work->row` starts
 * in one. */
static gboolean bar_busy_periods(const StkSolution *solution, StkWorkspace *work, int u)
{
    const StkRules *rules = solution->rules;
    const StkUnitRules *unit = &rules->units[u];
    const int *starts = solution->starts + (gsize)unit->plant * rules->n_periods;
    gboolean clashes = FALSE;
    for (int t = 0; t < rules->n_periods; t++) {
        int others = starts[t] - starts_at(unit, stk_solution_row(solution, u), t);
        work->barred[t] = others + 1 > rules->problem->max_starts_per_plant;
        clashes |= work->barred[t] && starts_at(unit, work->row, t);
    }
    return clashes;
}

gboolean stk_solution_set_nearest_row(StkSolution *solution, StkWorkspace *work, int unit,
                                      StkRowPreference preference)
{
    const StkUnitRules *rules_of_unit = &solution->rules->units[unit];
    gboolean has_crew = rules_of_unit->plant >= 0;
    if (!has_crew || !bar_busy_periods(solution, work, unit)) {
        double cost = stk_row_cost(solution->rules, rules_of_unit, work->row);
        if (isfinite(cost))
            return set_costed_row(solution, work, unit, work->row, cost);
    }
    preference.barred = has_crew ? work->barred : NULL;
    return stk_row_repair(work->repairer, rules_of_unit, &preference, work->row) &&
           stk_solution_set_row(solution, work, unit, work->row);
}

gboolean stk_solution_switch(StkSolution *solution, StkWorkspace *work, int unit, StkSpan span,
                             guint8 state)
{
    int n_periods = solution->rules->n_periods;
    span = (StkSpan){MAX(span.from, 0), MIN(span.to, n_periods)};
    memcpy(work->row, stk_solution_row(solution, unit), n_periods);
    memset(work->row + span.from, state, MAX(0, span.to - span.from));
    return stk_solution_set_nearest_row(
        solution, work, unit, (StkRowPreference){span, state, stk_workspace_chance(work, 0.5)});
}

gboolean stk_solution_switch_exactly(StkSolution *solution, StkWorkspace *work, int unit,
                                     StkSpan span, guint8 state)
{
    const StkRules *rules = solution->rules;
    memcpy(work->row, stk_solution_row(solution, unit), rules->n_periods);
    memset(work->row + span.from, state, span.to - span.from);
    double cost = stk_row_cost(rules, &rules->units[unit], work->row);
    return isfinite(cost) && set_costed_row(solution, work, unit, work->row, cost);
}

void stk_solution_set_commitment(StkSolution *solution, StkWorkspace *work, const guint8 *on)
{
    const StkRules *rules = solution->rules;
    /* Crews are left to the repair: the rows still to be replaced would stand in the way. */
    for (int u = 0; u < rules->n_units; u++) {
        for (int t = 0; t < rules->n_periods; t++)
            work->row[t] = on[(gsize)u * rules->n_periods + t] != 0;
        if (stk_row_repair(work->repairer, &rules->units[u], &(StkRowPreference){.state = 1},
                           work->row))
            stk_solution_set_row(solution, work, u, work->row);
    }
}

StkSolution *stk_solution_new(StkWorkspace *work)
{
    const StkRules *rules = work->rules;
    g_autoptr(StkSolution) solution = allocate(rules);
    for (int t = 0; t < rules->n_periods; t++)
        solution->periods[t].key = stk_period_key(t);
    for (int u = 0; u < rules->n_units; u++) {
        memset(work->row, 0, rules->n_periods);
        if (!stk_row_repair(work->repairer, &rules->units[u], &(StkRowPreference){0}, work->row))
            return NULL;
        stk_solution_set_row(solution, work, u, work->row);
        /* A row of zeros is no change to the new solution, yet may cost a stop. */
        solution->units[u].switching_cost = stk_row_cost(rules, &rules->units[u], work->row);
    }
    return g_steal_pointer(&solution);
}

gsize stk_solution_begin(StkWorkspace *work)
{
    work->n_open_trials++;
    return work->journal_length;
}

void stk_solution_keep(StkWorkspace *work)
{
    if (--work->n_open_trials == 0)
        work->journal_length = 0;
}

void stk_solution_undo(StkSolution *solution, StkWorkspace *work, gsize trial)
{
    while (work->journal_length > trial) {
        JournalEntry entry;
        work->journal_length -= sizeof entry + solution->rules->n_periods;
        const guint8 *place = work->journal + work->journal_length;
        memcpy(&entry, place, sizeof entry);
        replace_row(solution, work, entry.unit, place + sizeof entry);
        solution->units[entry.unit] = entry.record;
        solution->is_new = entry.was_new;
    }
    work->n_open_trials--;
}
