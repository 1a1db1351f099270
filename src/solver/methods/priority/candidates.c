#include "solver/methods/priority/candidates.h"

#include "solver/unit-rules.h"

#include <math.h>
#include <string.h>

/* The first list has the running units ahead of the others, so that units only start while the
 * load rises and only stop while it falls. The second is the plain merit order, and the third
 * has the reference's units ahead. */
enum {
    RUNNING_FIRST,
    MERIT_ORDER,
    REFERENCE_FIRST,
    N_LISTS,
};

typedef struct {
    guint64 key;
    double low, high, switching_cost;
} SetSums;

typedef enum {
    MUST_REST,
    MUST_RUN,
    MAY_RUN,
} Freedom;

/* What running a unit in this period would mean. */
typedef struct {
    Freedom freedom;
    gboolean bridges;
    SetSums sums; /* the switching cost is over that of not running it */
} UnitOption;

typedef struct {
    int *units;
    SetSums *before; /* the sums over the units ahead of each place */
} PriorityList;

struct StkCandidates {
    const StkRules *rules;
    int depth, width;
    const StkSolution *reference;
    int *wanted; /* per kind: how many more units of it the reference runs */
    int t;
    UnitOption *options; /* per unit */
    PriorityList lists[N_LISTS];
    int n_bound, n_listed; /* the lists begin with the units that must run */
    double cost_of_stopping_all;
    StkCandidate *sets;
    int n_sets;
    guint8 *combination;
};

StkFleetState *stk_fleet_state_new(const StkRules *rules)
{
    StkFleetState *state = g_new0(StkFleetState, 1);
    state->units = g_new(StkUnitState, rules->n_units);
    for (int u = 0; u < rules->n_units; u++)
        state->units[u] =
            (StkUnitState){rules->units[u].begins_on, FALSE, -1, rules->units[u].hold};
    return state;
}

void stk_fleet_state_assign(StkFleetState *state, const StkFleetState *source,
                            const StkRules *rules)
{
    memcpy(state->units, source->units, rules->n_units * sizeof *state->units);
    *state = (StkFleetState){source->t, source->loss, source->value, state->units};
}

void stk_fleet_state_free(StkFleetState *state)
{
    g_free(state->units);
    g_free(state);
}

StkCandidates *stk_candidates_new(const StkRules *rules, int depth, int width,
                                  const StkSolution *reference)
{
    StkCandidates *candidates = g_new(StkCandidates, 1);
    *candidates = (StkCandidates){rules,
                                  depth,
                                  width,
                                  reference,
                                  g_new(int, rules->n_kinds),
                                  .options = g_new(UnitOption, rules->n_units)};
    for (int i = 0; i < N_LISTS; i++)
        candidates->lists[i] =
            (PriorityList){g_new(int, rules->n_units), g_new0(SetSums, rules->n_units + 1)};
    candidates->sets = g_new(StkCandidate, (gsize)N_LISTS * (depth + 2) * (width + 2));
    candidates->combination = g_malloc(rules->n_units);
    return candidates;
}

void stk_candidates_free(StkCandidates *candidates)
{
    for (int i = 0; i < N_LISTS; i++) {
        g_free(candidates->lists[i].units);
        g_free(candidates->lists[i].before);
    }
    g_free(candidates->wanted);
    g_free(candidates->options);
    g_free(candidates->sets);
    g_free(candidates->combination);
    g_free(candidates);
}

static gboolean is_forced_within(const StkRules *rules, const StkUnitRules *unit, int t, int length,
                                 StkForced forced)
{
    return unit->is_forced &&
           memchr(unit->data->forced + t, forced, MIN(length, rules->n_periods - t)) != NULL;
}

static void weigh_staying_on(const StkRules *rules, const StkUnitRules *unit,
                             const StkUnitState *now, int t, UnitOption *option)
{
    const StkGenerator *data = unit->data;
    gboolean is_bound = t < now->free_from || now->switches >= data->max_switches ||
                        is_forced_within(rules, unit, t, unit->min_down, STK_FORCED_ON);
    option->freedom = is_bound ? MUST_RUN : MAY_RUN;
    option->sums.switching_cost = -data->shutdown_cost;
    if (unit->ramps && now->since >= 0)
        option->sums.high =
            MIN(option->sums.high, data->startup_limit + (t - now->since) * data->ramp_up);
}

/* Staying on since the stop would have cost the least output, less the power that this displaced.
 */
static void weigh_starting(const StkRules *rules, const StkUnitRules *unit,
                           const StkFleetState *state, const StkUnitState *now, UnitOption *option)
{
    const StkGenerator *data = unit->data;
    int t = state->t;
    double hours_off = now->since < 0 ? t * rules->problem->step - data->initial_hours
                                      : (t - now->since) * rules->problem->step;
    gboolean can_start = t >= now->free_from && now->switches < data->max_switches &&
                         data->pmin[t] <= data->startup_limit &&
                         !is_forced_within(rules, unit, t, unit->min_up, STK_FORCED_OFF);
    double start =
        can_start ? stk_start_cost(data, hours_off) + data->start_fuel_cost[t] : INFINITY;
    double bridge = INFINITY;
    if (now->can_bridge)
        bridge = hours_off * stk_curve_cost(data->cost[t], unit->low) -
                 unit->low * (state->value - now->value_at_stop) - data->shutdown_cost;

    option->bridges = now->can_bridge && (!can_start || bridge < start);
    option->freedom = can_start || now->can_bridge ? MAY_RUN : MUST_REST;
    option->sums.switching_cost = option->freedom == MAY_RUN ? MIN(start, bridge) : 0;
    if (!option->bridges)
        option->sums.high = MIN(option->sums.high, data->startup_limit);
}

static void weigh_options(StkCandidates *candidates, const StkFleetState *state)
{
    const StkRules *rules = candidates->rules;
    int t = candidates->t = state->t;
    candidates->cost_of_stopping_all = 0;
    for (int u = 0; u < rules->n_units; u++) {
        const StkUnitRules *unit = &rules->units[u];
        StkOutputRange range = stk_full_range(rules, u, t);
        UnitOption *option = &candidates->options[u];
        *option = (UnitOption){.sums = {stk_running_key(rules, u, range), range.low, range.high}};
        if (state->units[u].on) {
            weigh_staying_on(rules, unit, &state->units[u], t, option);
            candidates->cost_of_stopping_all += unit->data->shutdown_cost;
        } else {
            weigh_starting(rules, unit, state, &state->units[u], option);
        }
        if (unit->data->forced[t] != STK_FORCED_FREE)
            option->freedom = unit->data->forced[t] == STK_FORCED_ON ? MUST_RUN : MUST_REST;
    }
}

/* Of identical units, the one that is cheapest to have running comes first. */
static void append_unit(const StkCandidates *candidates, int *units, int first, int *length,
                        int unit)
{
    const StkUnitRules *rules = candidates->rules->units;
    double cost = candidates->options[unit].sums.switching_cost;
    int place = (*length)++;
    for (; place > first && rules[units[place - 1]].kind == rules[unit].kind &&
           candidates->options[units[place - 1]].sums.switching_cost > cost;
         place--)
        units[place] = units[place - 1];
    units[place] = unit;
}

static SetSums combine(SetSums a, SetSums b, int sign)
{
    return (SetSums){a.key + (guint64)sign * b.key, a.low + sign * b.low, a.high + sign * b.high,
                     a.switching_cost + sign * b.switching_cost};
}

static void sum_list(StkCandidates *candidates, PriorityList *list)
{
    for (int place = 0; place < candidates->n_listed; place++)
        list->before[place + 1] =
            combine(list->before[place], candidates->options[list->units[place]].sums, 1);
}

static void list_by_merit(StkCandidates *candidates)
{
    const StkRules *rules = candidates->rules;
    int *units = candidates->lists[MERIT_ORDER].units;
    candidates->n_bound = 0;
    for (int u = 0; u < rules->n_units; u++) {
        if (candidates->options[u].freedom == MUST_RUN)
            units[candidates->n_bound++] = u;
    }
    candidates->n_listed = candidates->n_bound;
    for (int rank = 0; rank < rules->n_units; rank++) {
        if (candidates->options[rules->merit[rank]].freedom == MAY_RUN)
            append_unit(candidates, units, candidates->n_bound, &candidates->n_listed,
                        rules->merit[rank]);
    }
}

/* The merit list with the units that `combination` marks moved to the front. Returns where they
 * end. */
static int list_marked_first(StkCandidates *candidates, PriorityList *list)
{
    const int *by_merit = candidates->lists[MERIT_ORDER].units;
    int n = 0;
    for (int place = 0; place < candidates->n_listed; place++) {
        if (place < candidates->n_bound || candidates->combination[by_merit[place]])
            list->units[n++] = by_merit[place];
    }
    int n_marked = n;
    for (int place = candidates->n_bound; place < candidates->n_listed; place++) {
        if (!candidates->combination[by_merit[place]])
            list->units[n++] = by_merit[place];
    }
    sum_list(candidates, list);
    return n_marked;
}

static int list_running_first(StkCandidates *candidates, const StkFleetState *state)
{
    for (int u = 0; u < candidates->rules->n_units; u++)
        candidates->combination[u] = state->units[u].on;
    return list_marked_first(candidates, &candidates->lists[RUNNING_FIRST]);
}

/* Any unit of the same kind will do for one of the reference's. */
static int list_reference_first(StkCandidates *candidates)
{
    const StkRules *rules = candidates->rules;
    memset(candidates->wanted, 0, rules->n_kinds * sizeof(int));
    for (int u = 0; u < rules->n_units; u++)
        candidates->wanted[rules->units[u].kind] +=
            stk_solution_row(candidates->reference, u)[candidates->t];
    for (int place = 0; place < candidates->n_listed; place++) {
        int u = candidates->lists[MERIT_ORDER].units[place];
        candidates->combination[u] = candidates->wanted[rules->units[u].kind]-- > 0;
    }
    return list_marked_first(candidates, &candidates->lists[REFERENCE_FIRST]);
}

static void write_combination(const StkCandidates *candidates, const StkCandidate *set,
                              guint8 *combination)
{
    const int *units = candidates->lists[set->list].units;
    memset(combination, 0, candidates->rules->n_units);
    for (int place = 0; place < set->base; place++)
        combination[units[place]] = 1;
    for (int place = set->from; place < set->to; place++)
        combination[units[place]] = 1;
}

static double shortfall(const StkCandidates *candidates, const StkWorkspace *work, double high)
{
    const StkRules *rules = candidates->rules;
    int t = candidates->t;
    return rules->least[t] + rules->reserve[t] + work->corrections->margins[t].up - high;
}

static void add_set(StkCandidates *candidates, StkWorkspace *work, StkCandidate set)
{
    const StkRules *rules = candidates->rules;
    const SetSums *before = candidates->lists[set.list].before;
    SetSums sums = combine(before[set.base], combine(before[set.to], before[set.from], -1), 1);
    set.key = sums.key + stk_period_key(candidates->t);
    set.switching_cost = candidates->cost_of_stopping_all + sums.switching_cost;
    for (const StkCandidate *other = candidates->sets;
         other < candidates->sets + candidates->n_sets; other++) {
        if (other->key == set.key &&
            fabs(other->switching_cost - set.switching_cost) < STK_SOLUTION_TOLERANCE)
            return;
    }

    double violation =
        MAX(shortfall(candidates, work, sums.high), sums.low - rules->most[candidates->t]);
    const StkPeriodPrice *known = stk_pricer_recall(stk_workspace_pricer(work), set.key);
    if (known == NULL)
        write_combination(candidates, &set, candidates->combination);
    set.price =
        known != NULL
            ? *known
            : stk_pricer_price(stk_workspace_pricer(work), set.key,
                               &(StkCombination){candidates->t, candidates->combination, NULL, 1});
    violation = MAX(violation, set.price.overload);
    set.penalty = violation > STK_SOLUTION_TOLERANCE ? rules->penalty * (1 + violation) : 0;
    candidates->sets[candidates->n_sets++] = set;
}

/* The place up to which units from `from` are needed or, in a profit run, worth running. */
static int fill_from(const StkCandidates *candidates, const StkWorkspace *work,
                     const PriorityList *list, int base, int from)
{
    const StkRules *rules = candidates->rules;
    int t = candidates->t;
    const SetSums *before = list->before;
    int to = from;
    if (rules->problem->must_serve) {
        while (
            to < candidates->n_listed &&
            shortfall(candidates, work, before[base].high + before[to].high - before[from].high) >
                STK_SOLUTION_TOLERANCE)
            to++;
        return to;
    }
    while (to < candidates->n_listed &&
           before[base].high + before[to].high - before[from].high < rules->most[t] &&
           rules->units[list->units[to]].average_costs[t] < rules->problem->price[t])
        to++;
    return to;
}

static gboolean are_alike(const StkCandidates *candidates, int a, int b)
{
    return candidates->rules->units[a].kind == candidates->rules->units[b].kind &&
           candidates->options[a].sums.switching_cost == candidates->options[b].sums.switching_cost;
}

/* Equations 10 and 12. */
static void add_sets_of_list(StkCandidates *candidates, StkWorkspace *work, int which)
{
    const PriorityList *list = &candidates->lists[which];
    int n_listed = candidates->n_listed;
    int enough = fill_from(candidates, work, list, candidates->n_bound, candidates->n_bound);
    add_set(candidates, work, (StkCandidate){which, enough});
    add_set(candidates, work, (StkCandidate){which, MIN(enough + 1, n_listed)});

    gboolean must_serve = candidates->rules->problem->must_serve;
    int fewest = MAX(candidates->n_bound, enough - candidates->depth);
    for (int base = enough - must_serve; base >= fewest; base--) {
        if (!must_serve)
            add_set(candidates, work, (StkCandidate){which, base});
        for (int from = base + 1, n_tried = 0; from < n_listed && n_tried < candidates->width;
             from++) {
            if (are_alike(candidates, list->units[from], list->units[from - 1]))
                continue;
            int to = MAX(from + 1, fill_from(candidates, work, list, base, from));
            add_set(candidates, work, (StkCandidate){which, base, from, to});
            n_tried++;
        }
    }
}

static void begin_period(StkCandidates *candidates, const StkFleetState *state)
{
    weigh_options(candidates, state);
    list_by_merit(candidates);
    candidates->n_sets = 0;
}

static void add_reference_set(StkCandidates *candidates, StkWorkspace *work)
{
    int base = list_reference_first(candidates);
    if (candidates->rules->problem->must_serve)
        base = fill_from(candidates, work, &candidates->lists[REFERENCE_FIRST], base, base);
    add_set(candidates, work, (StkCandidate){REFERENCE_FIRST, base});
}

StkCandidate *stk_candidates_list(StkCandidates *candidates, const StkFleetState *state,
                                  StkWorkspace *work, int *count)
{
    begin_period(candidates, state);
    if (candidates->reference != NULL) {
        add_reference_set(candidates, work);
        add_sets_of_list(candidates, work, REFERENCE_FIRST);
    }
    add_set(candidates, work, (StkCandidate){RUNNING_FIRST, list_running_first(candidates, state)});
    add_sets_of_list(candidates, work, RUNNING_FIRST);
    sum_list(candidates, &candidates->lists[MERIT_ORDER]);
    add_sets_of_list(candidates, work, MERIT_ORDER);
    *count = candidates->n_sets;
    return candidates->sets;
}

const StkCandidate *stk_candidates_follow(StkCandidates *candidates, const StkFleetState *state,
                                          StkWorkspace *work)
{
    begin_period(candidates, state);
    add_reference_set(candidates, work);
    return candidates->sets;
}

static void switch_unit(const StkCandidates *candidates, StkFleetState *state, int u, guint8 *row)
{
    const StkUnitRules *unit = &candidates->rules->units[u];
    StkUnitState *now = &state->units[u];
    int t = state->t;
    if (now->on) {
        *now = (StkUnitState){0, TRUE, t, t + unit->min_down, now->switches + 1, state->value};
    } else if (candidates->options[u].bridges) {
        if (row != NULL)
            memset(row + now->since, 1, t - now->since);
        *now = (StkUnitState){1, FALSE, -1, t, now->switches - 1};
    } else {
        *now = (StkUnitState){1, FALSE, t, t + unit->min_up, now->switches + 1};
    }
}

void stk_candidates_apply(const StkCandidates *candidates, const StkCandidate *chosen,
                          StkFleetState *state, guint8 *on)
{
    const StkRules *rules = candidates->rules;
    const int *units = candidates->lists[chosen->list].units;
    int t = state->t;
    for (int u = 0; u < rules->n_units; u++) {
        if (candidates->options[u].freedom != MUST_REST)
            continue;
        if (state->units[u].on)
            switch_unit(candidates, state, u, NULL);
        state->units[u].can_bridge = FALSE;
    }
    for (int place = 0; place < candidates->n_listed; place++) {
        int u = units[place];
        guint8 runs = place < chosen->base || (place >= chosen->from && place < chosen->to);
        guint8 *row = on != NULL ? on + (gsize)u * rules->n_periods : NULL;
        if (runs != state->units[u].on)
            switch_unit(candidates, state, u, row);
        if (row != NULL)
            row[t] = runs;
    }
    state->loss += stk_candidate_loss(chosen);
    state->value += rules->problem->step * chosen->price.lambda;
    state->t++;
}
