#include "solver/methods/draft.h"

#include <math.h>
#include <string.h>

/* A start too many counts as this much missing power. */
#define EXCESS_START_MW 1000
#define SAME_SCORE 1e-11

StkWorkspace *stk_workspace_new(const StkRules *rules, StkDispatchRoutine routine,
                                StkSearch *search, const StkLessons *lessons)
{
    StkWorkspace *work = g_new(StkWorkspace, 1);
    *work = (StkWorkspace){
        .rules = rules,
        .search = search,
        .lessons = lessons,
        .pricer = stk_pricer_new(rules, routine, search),
        .mender = stk_row_mender_new(rules),
        .row = g_malloc0(rules->n_periods),
        .barred = g_malloc0(rules->n_periods),
        .ranges = g_new0(StkLimits, rules->n_periods),
    };
    return work;
}

void stk_workspace_free(StkWorkspace *work)
{
    stk_pricer_free(work->pricer);
    stk_row_mender_free(work->mender);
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

/* A draft's arrays lie in one block, which `periods` begins, so that one memcpy() copies it. */
gsize stk_draft_bytes(const StkRules *rules)
{
    gsize per_period = sizeof(StkDraftPeriod) + rules->n_plants * sizeof(int) +
                       rules->n_units * (1 + (rules->ramps ? sizeof(StkLimits) : 0));
    return rules->n_periods * per_period + rules->n_units * sizeof(StkDraftUnit);
}

static StkDraft *allocate(const StkRules *rules)
{
    StkDraft *draft = g_new0(StkDraft, 1);
    draft->rules = rules;
    draft->periods = g_malloc0(stk_draft_bytes(rules));
    draft->units = (StkDraftUnit *)(draft->periods + rules->n_periods);
    StkLimits *ranges = (StkLimits *)(draft->units + rules->n_units);
    draft->ranges = rules->ramps ? ranges : NULL;
    draft->starts = (int *)(ranges + (rules->ramps ? rules->n_units * rules->n_periods : 0));
    draft->on = (guint8 *)(draft->starts + (gsize)rules->n_plants * rules->n_periods);
    return draft;
}

void stk_draft_assign(StkDraft *draft, const StkDraft *source)
{
    memcpy(draft->periods, source->periods, stk_draft_bytes(draft->rules));
    draft->n_excess_starts = source->n_excess_starts;
    draft->n_empty_rows = source->n_empty_rows;
    draft->edition = source->edition;
    draft->loss = source->loss;
    draft->violation = source->violation;
    draft->score = source->score;
}

StkDraft *stk_draft_copy(const StkDraft *draft)
{
    StkDraft *copy = allocate(draft->rules);
    stk_draft_assign(copy, draft);
    return copy;
}

void stk_draft_free(StkDraft *draft)
{
    if (draft == NULL)
        return;
    g_free(draft->periods);
    g_free(draft);
}

static gboolean starts_at(const StkUnitRules *unit, const guint8 *row, int t)
{
    return row[t] && !(t > 0 ? row[t - 1] : unit->begins_on);
}

/* `sign` is 1 to add the row's starts and -1 to take them away. */
static void count_starts(StkDraft *draft, const StkUnitRules *unit, const guint8 *row, int sign)
{
    const StkRules *rules = draft->rules;
    int *starts = draft->starts + (gsize)unit->plant * rules->n_periods;
    for (int t = 0; t < rules->n_periods; t++) {
        if (!starts_at(unit, row, t))
            continue;
        if (MAX(starts[t], starts[t] + sign) > rules->problem->max_starts_per_plant)
            draft->n_excess_starts += sign;
        starts[t] += sign;
    }
}

static void count_range(StkDraft *draft, int u, int t, StkLimits range, int sign)
{
    StkDraftPeriod *period = &draft->periods[t];
    period->key += (guint64)sign * stk_running_key(draft->rules, u, range);
    period->total.low += sign * range.low;
    period->total.high += sign * range.high;
    period->total.top += sign * range.top;
}

/* A unit rises most from its lowest output and falls most from its highest. */
static void count_reach(StkDraft *draft, int u, int t, const guint8 *row, const StkLimits *ranges,
                        int sign)
{
    const StkGenerator *data = draft->rules->units[u].data;
    StkLimits before = ranges[t - 1];
    double ceiling = draft->rules->problem->ramp_limits_reserve ? ranges[t].top : ranges[t].high;
    double ground = ranges[t].low;
    if (row[t - 1] && row[t]) {
        ceiling = MIN(ceiling, before.low + data->ramp_up);
        ground = MAX(ground, before.high - data->ramp_down);
    }
    draft->periods[t].rise += sign * (ceiling - before.low);
    draft->periods[t].fall += sign * (before.high - ground);
}

static void recount_with_ramps(StkDraft *draft, StkWorkspace *work, int u, const guint8 *row)
{
    const StkRules *rules = draft->rules;
    const guint8 *old_row = stk_draft_row(draft, u);
    StkLimits *old = draft->ranges + (gsize)u * rules->n_periods;
    StkLimits *ranges = work->ranges;
    draft->n_empty_rows -= draft->units[u].empty_mw > 0;
    draft->units[u].empty_mw = stk_row_ranges(rules, &rules->units[u], row, ranges);
    draft->n_empty_rows += draft->units[u].empty_mw > 0;

    gboolean changed_before = FALSE;
    for (int t = 0; t < rules->n_periods; t++) {
        gboolean changed = row[t] != old_row[t] || ranges[t].high != old[t].high ||
                           ranges[t].low != old[t].low || ranges[t].top != old[t].top;
        if (changed && old_row[t])
            count_range(draft, u, t, old[t], -1);
        if (changed && row[t])
            count_range(draft, u, t, ranges[t], 1);
        if (t > 0 && (changed || changed_before)) {
            count_reach(draft, u, t, old_row, old, -1);
            count_reach(draft, u, t, row, ranges, 1);
        }
        changed_before = changed;
    }
    memcpy(old, ranges, rules->n_periods * sizeof *old);
}

/* A journal entry is a unit's index, its record and its row. */
static void write_journal(const StkDraft *draft, StkWorkspace *work, int u)
{
    gsize length = sizeof u + sizeof(StkDraftUnit) + draft->rules->n_periods;
    if (work->journal_length + length > work->journal_size) {
        work->journal_size = 2 * (work->journal_length + length);
        work->journal = g_realloc(work->journal, work->journal_size);
    }
    guint8 *entry = work->journal + work->journal_length;
    memcpy(entry, &u, sizeof u);
    memcpy(entry + sizeof u, &draft->units[u], sizeof(StkDraftUnit));
    memcpy(entry + sizeof u + sizeof(StkDraftUnit), stk_draft_row(draft, u),
           draft->rules->n_periods);
    work->journal_length += length;
}

static void replace_row(StkDraft *draft, StkWorkspace *work, int u, const guint8 *row)
{
    const StkRules *rules = draft->rules;
    guint8 *old_row = draft->on + (gsize)u * rules->n_periods;
    if (rules->units[u].plant >= 0) {
        count_starts(draft, &rules->units[u], old_row, -1);
        count_starts(draft, &rules->units[u], row, 1);
    }
    if (draft->ranges != NULL) {
        recount_with_ramps(draft, work, u, row);
    } else {
        for (int t = 0; t < rules->n_periods; t++) {
            if (row[t] != old_row[t])
                count_range(draft, u, t, stk_full_range(rules, u, t), row[t] - old_row[t]);
        }
    }
    memcpy(old_row, row, rules->n_periods);
}

static double surcharge_of(const StkDraft *draft, const StkLessons *lessons, int u)
{
    if (lessons->surcharges == NULL)
        return 0;
    int n_periods = draft->rules->n_periods;
    const guint8 *row = stk_draft_row(draft, u);
    double sum = 0;
    for (int t = 0; t < n_periods; t++)
        sum += row[t] * lessons->surcharges[(gsize)u * n_periods + t];
    return sum;
}

static void update_surcharges(StkDraft *draft, const StkLessons *lessons)
{
    for (int u = 0; draft->edition != lessons->edition && u < draft->rules->n_units; u++)
        draft->units[u].surcharge = surcharge_of(draft, lessons, u);
    draft->edition = lessons->edition;
}

static gboolean set_costed_row(StkDraft *draft, StkWorkspace *work, int u, const guint8 *row,
                               double cost)
{
    int n_periods = draft->rules->n_periods;
    if (memcmp(row, stk_draft_row(draft, u), n_periods) == 0)
        return FALSE;
    update_surcharges(draft, work->lessons);
    if (work->n_open_trials > 0)
        write_journal(draft, work, u);
    replace_row(draft, work, u, row);
    draft->units[u].switching_cost = cost;
    draft->units[u].surcharge = surcharge_of(draft, work->lessons, u);
    draft->units[u].hash = stk_row_hash(row, n_periods);
    return TRUE;
}

gboolean stk_draft_set_row(StkDraft *draft, StkWorkspace *work, int unit, const guint8 *row)
{
    const StkRules *rules = draft->rules;
    return set_costed_row(draft, work, unit, row, stk_row_cost(rules, &rules->units[unit], row));
}

/* Marks the periods in which the other units take up the crew. Returns whether `work->row` starts
 * in one. */
static gboolean bar_busy_periods(const StkDraft *draft, StkWorkspace *work, int u)
{
    const StkRules *rules = draft->rules;
    const StkUnitRules *unit = &rules->units[u];
    const int *starts = draft->starts + (gsize)unit->plant * rules->n_periods;
    gboolean clashes = FALSE;
    for (int t = 0; t < rules->n_periods; t++) {
        int others = starts[t] - starts_at(unit, stk_draft_row(draft, u), t);
        work->barred[t] = others + 1 > rules->problem->max_starts_per_plant;
        clashes |= work->barred[t] && starts_at(unit, work->row, t);
    }
    return clashes;
}

gboolean stk_draft_wish_row(StkDraft *draft, StkWorkspace *work, int unit, StkWish wish)
{
    const StkUnitRules *rules_of_unit = &draft->rules->units[unit];
    gboolean has_crew = rules_of_unit->plant >= 0;
    if (!has_crew || !bar_busy_periods(draft, work, unit)) {
        double cost = stk_row_cost(draft->rules, rules_of_unit, work->row);
        if (isfinite(cost))
            return set_costed_row(draft, work, unit, work->row, cost);
    }
    wish.barred = has_crew ? work->barred : NULL;
    return stk_row_mend(work->mender, rules_of_unit, &wish, work->row) &&
           stk_draft_set_row(draft, work, unit, work->row);
}

gboolean stk_draft_switch(StkDraft *draft, StkWorkspace *work, int unit, StkSpan span, guint8 state)
{
    int n_periods = draft->rules->n_periods;
    span = (StkSpan){MAX(span.from, 0), MIN(span.to, n_periods)};
    memcpy(work->row, stk_draft_row(draft, unit), n_periods);
    memset(work->row + span.from, state, MAX(0, span.to - span.from));
    return stk_draft_wish_row(draft, work, unit,
                              (StkWish){span, state, stk_workspace_chance(work, 0.5)});
}

void stk_draft_set_commitment(StkDraft *draft, StkWorkspace *work, const guint8 *on)
{
    const StkRules *rules = draft->rules;
    /* Crews are left to the repair: the rows still to be replaced would stand in the way. */
    for (int u = 0; u < rules->n_units; u++) {
        for (int t = 0; t < rules->n_periods; t++)
            work->row[t] = on[(gsize)u * rules->n_periods + t] != 0;
        if (stk_row_mend(work->mender, &rules->units[u], &(StkWish){.state = 1}, work->row))
            stk_draft_set_row(draft, work, u, work->row);
    }
}

StkDraft *stk_draft_new(StkWorkspace *work)
{
    const StkRules *rules = work->rules;
    g_autoptr(StkDraft) draft = allocate(rules);
    for (int t = 0; t < rules->n_periods; t++)
        draft->periods[t].key = stk_period_key(t);
    for (int u = 0; u < rules->n_units; u++) {
        memset(work->row, 0, rules->n_periods);
        if (!stk_row_mend(work->mender, &rules->units[u], &(StkWish){0}, work->row))
            return NULL;
        stk_draft_set_row(draft, work, u, work->row);
        /* A row of zeros is no change to the new draft, yet may cost a stop. */
        draft->units[u].switching_cost = stk_row_cost(rules, &rules->units[u], work->row);
    }
    return g_steal_pointer(&draft);
}

gsize stk_draft_begin(StkWorkspace *work)
{
    work->n_open_trials++;
    return work->journal_length;
}

void stk_draft_keep(StkWorkspace *work)
{
    if (--work->n_open_trials == 0)
        work->journal_length = 0;
}

void stk_draft_undo(StkDraft *draft, StkWorkspace *work, gsize trial)
{
    while (work->journal_length > trial) {
        int u = 0;
        work->journal_length -= sizeof u + sizeof(StkDraftUnit) + draft->rules->n_periods;
        const guint8 *entry = work->journal + work->journal_length;
        memcpy(&u, entry, sizeof u);
        replace_row(draft, work, u, entry + sizeof u + sizeof(StkDraftUnit));
        memcpy(&draft->units[u], entry + sizeof u, sizeof(StkDraftUnit));
    }
    work->n_open_trials--;
}

static inline double room_up(const StkDraft *draft, int t)
{
    const StkRules *rules = draft->rules;
    const StkDraftPeriod *period = &draft->periods[t];
    double output = MAX(rules->least[t], period->total.low);
    double room = period->total.top - rules->reserve[t] - output;
    if (draft->ranges == NULL)
        return room;
    room = MIN(room, period->total.high - rules->least[t]);
    if (t == 0)
        return room;
    double needed = output + (rules->problem->ramp_limits_reserve ? rules->reserve[t] : 0);
    return MIN(room, rules->most[t - 1] + period->rise - needed);
}

static inline double room_down(const StkDraft *draft, int t)
{
    const StkRules *rules = draft->rules;
    double output = draft->periods[t].total.low;
    if (draft->ranges != NULL && t > 0)
        output = MAX(output, rules->least[t - 1] - draft->periods[t].fall);
    return rules->most[t] - output;
}

double stk_draft_room_up(const StkDraft *draft, const StkWorkspace *work, int t)
{
    return room_up(draft, t) - work->lessons->margins[t].up;
}

double stk_draft_room_down(const StkDraft *draft, const StkWorkspace *work, int t)
{
    return room_down(draft, t) - work->lessons->margins[t].down;
}

gboolean stk_draft_can_spare(const StkDraft *draft, const StkWorkspace *work, int unit,
                             StkSpan span)
{
    const StkRules *rules = draft->rules;
    if (!rules->problem->must_serve)
        return TRUE;
    for (int t = span.from; t < span.to; t++) {
        gsize cell = (gsize)unit * rules->n_periods + t;
        double top =
            draft->ranges != NULL ? draft->ranges[cell].top : rules->units[unit].data->pmax[t];
        double room = draft->periods[t].total.top - rules->reserve[t] - rules->least[t];
        if (draft->on[cell] && top > room - work->lessons->margins[t].up + STK_DRAFT_TOLERANCE)
            return FALSE;
    }
    return TRUE;
}

double stk_draft_violation(const StkDraft *draft, const StkWorkspace *work)
{
    double violation = draft->n_excess_starts * EXCESS_START_MW;
    for (int u = 0; draft->n_empty_rows > 0 && u < draft->rules->n_units; u++)
        violation += draft->units[u].empty_mw;
    for (int t = 0; t < draft->rules->n_periods; t++) {
        double up = room_up(draft, t) - work->lessons->margins[t].up;
        double down = room_down(draft, t) - work->lessons->margins[t].down;
        if (up < -STK_DRAFT_TOLERANCE)
            violation -= up;
        if (down < -STK_DRAFT_TOLERANCE)
            violation -= down;
    }
    return violation;
}

double stk_draft_score(StkDraft *draft, StkWorkspace *work)
{
    const StkRules *rules = draft->rules;
    double loss = 0;
    for (int t = 0; t < rules->n_periods; t++) {
        StkDraftPeriod *period = &draft->periods[t];
        if (period->priced_key != period->key) {
            StkLineup lineup = {t, draft->on + t, draft->ranges != NULL ? draft->ranges + t : NULL,
                                rules->n_periods};
            period->price = stk_pricer_price(work->pricer, period->key, &lineup);
            period->priced_key = period->key;
        }
        loss += period->price.loss;
    }
    update_surcharges(draft, work->lessons);
    double surcharge = 0;
    for (int u = 0; u < rules->n_units; u++) {
        loss += draft->units[u].switching_cost;
        surcharge += draft->units[u].surcharge;
    }

    draft->loss = loss;
    draft->violation = stk_draft_violation(draft, work);
    draft->score =
        loss + surcharge + (draft->violation > 0 ? rules->penalty * (1 + draft->violation) : 0);
    return draft->score;
}

gboolean stk_same_score(double a, double b)
{
    return fabs(a - b) <= SAME_SCORE * fabs(a);
}

static int compare_scores(gconstpointer a, gconstpointer b, gpointer user_data)
{
    double first = (*(StkDraft *const *)a)->score;
    double second = (*(StkDraft *const *)b)->score;
    return (first > second) - (first < second);
}

void stk_drafts_sort(StkDraft **drafts, int count)
{
    g_qsort_with_data(drafts, count, sizeof(StkDraft *), compare_scores, NULL);
}
