/* The modified priority list (Wu et al. 2017, algorithms 1 and 2). */
#include "solver/methods/mpl.h"

#include "solver/methods/candidates.h"
#include "solver/methods/methods.h"
#include "solver/methods/repair.h"

#include <math.h>

typedef struct {
    const StkMplParameters *parameters;
    const StkFleetState *state;
    const StkCandidates *candidates;
    StkCandidate *sets;
    double *outcomes; /* per set: the loss at the end of its simulation */
} Choice;

static const StkCandidate *cheapest(const StkCandidate *sets, int count)
{
    const StkCandidate *best = sets;
    for (int i = 1; i < count; i++) {
        if (stk_candidate_loss(&sets[i]) < stk_candidate_loss(best))
            best = &sets[i];
    }
    return best;
}

/* Algorithm 1: after one candidate, takes the cheapest set in each period ahead. */
static void simulate(int index, StkWorkspace *work, gpointer user_data)
{
    const Choice *choice = user_data;
    const StkMplParameters *parameters = choice->parameters;
    const StkRules *rules = work->rules;
    g_autoptr(StkCandidates) candidates =
        stk_candidates_new(rules, (int)parameters->depth, (int)parameters->width);
    g_autoptr(StkFleetState) state = stk_fleet_state_new(rules);
    stk_fleet_state_assign(state, choice->state, rules);
    state->loss = 0;
    stk_candidates_apply(choice->candidates, &choice->sets[index], state, NULL);

    int end =
        MIN(rules->n_periods, state->t + (int)parameters->look_ahead * rules->periods_per_hour);
    while (state->t < end && !stk_workspace_interrupted(work)) {
        int count = 0;
        const StkCandidate *sets = stk_candidates_list(candidates, state, work, &count);
        stk_candidates_apply(candidates, cheapest(sets, count), state, NULL);
    }
    choice->outcomes[index] = state->loss;
}

/* A start that pays only later counts in part, so that its set is still simulated. */
static int compare_promise(gconstpointer a, gconstpointer b, gpointer user_data)
{
    const StkCandidate *first = a;
    const StkCandidate *second = b;
    double difference = stk_candidate_loss(first) - stk_candidate_loss(second) -
                        0.75 * (first->switching_cost - second->switching_cost);
    return (difference > 0) - (difference < 0);
}

static const StkCandidate *choose(StkHeuristic *heuristic, Choice *choice, int count)
{
    g_qsort_with_data(choice->sets, count, sizeof *choice->sets, compare_promise, NULL);
    count = MIN(count, (int)choice->parameters->candidates);
    while (count > 1 && choice->sets[count - 1].penalty > choice->sets[0].penalty)
        count--;
    if (count > 1)
        stk_heuristic_for_each(heuristic, count, simulate, choice);
    int best = 0;
    for (int i = 1; i < count; i++) {
        if (choice->outcomes[i] < choice->outcomes[best] - STK_DRAFT_TOLERANCE)
            best = i;
    }
    return &choice->sets[best];
}

/* Algorithm 2. Returns how many periods it decided before any interruption. */
static int decide_periods(StkHeuristic *heuristic, const StkMplParameters *parameters, guint8 *on)
{
    const StkRules *rules = heuristic->rules;
    g_autoptr(StkCandidates) candidates =
        stk_candidates_new(rules, (int)parameters->depth, (int)parameters->width);
    g_autoptr(StkFleetState) state = stk_fleet_state_new(rules);
    g_autofree double *outcomes = g_new0(double, (gsize)parameters->candidates);
    while (state->t < rules->n_periods && stk_heuristic_continues(heuristic)) {
        int count = 0;
        StkCandidate *sets = stk_candidates_list(candidates, state, heuristic->work, &count);
        Choice choice = {parameters, state, candidates, sets, outcomes};
        stk_candidates_apply(candidates, choose(heuristic, &choice, count), state, on);
    }
    return state->t;
}

static StkDraft *draft_by_simulation(StkHeuristic *heuristic, const StkMplParameters *parameters)
{
    const StkRules *rules = heuristic->rules;
    g_autofree guint8 *on = g_malloc0((gsize)rules->n_units * rules->n_periods);
    StkDraft *draft = stk_draft_copy(heuristic->blank);
    if (decide_periods(heuristic, parameters, on) == rules->n_periods) {
        stk_draft_set_commitment(draft, heuristic->work, on);
        stk_heuristic_secure(heuristic, draft);
    }
    return draft;
}

StkDraft *stk_mpl_draft(StkHeuristic *heuristic, const StkMplParameters *parameters)
{
    /* A pass without look-ahead takes no time, and leaves a schedule should the run be stopped. */
    StkMplParameters hasty = *parameters;
    hasty.candidates = 1;
    stk_draft_free(draft_by_simulation(heuristic, &hasty));
    return draft_by_simulation(heuristic, parameters);
}

static void commit_by_simulation(StkHeuristic *heuristic, gconstpointer parameters)
{
    stk_draft_free(stk_mpl_draft(heuristic, parameters));
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, commit_by_simulation);
}

static const StkField fields[] = {STK_MPL_PARAMETERS, STK_DISPATCH_PARAMETER};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(StkMplParameters, fields);

const StkMethod stk_method_mpl = {
    .name = "mpl",
    .summary = N_("A modified priority list: candidate sets for each period, judged by look-ahead"),
    .source = "Wu et al. 2017",
    .parameters = &parameters_type,
    .supports = stk_heuristic_supports,
    .run = run,
};
