/* The modified priority list (Wu et al. 2017, algorithms 1 and 2), with additions. */
#include "solver/methods/priority/mpl.h"

#include "solver/methods/methods.h"
#include "solver/methods/priority/candidates.h"

#include <math.h>

/* How a simulation decides the periods ahead. */
typedef struct {
    /* A start pays over the hours that follow, so one period's choice counts only a share of it. */
    double start_share;
    int free_hours; /* after these it follows the reference */
} RolloutPolicy;

/* No one policy suits every fleet and hour, so each candidate is simulated with several. */
#define N_POLICIES 3
#define FOR_EVER 10000
static const RolloutPolicy first_policies[N_POLICIES] = {
    {.start_share = 0, .free_hours = FOR_EVER},
    {.start_share = 0.25, .free_hours = FOR_EVER},
    {.start_share = 1, .free_hours = FOR_EVER},
};
static const RolloutPolicy later_policies[N_POLICIES] = {
    {.start_share = 0, .free_hours = 0},
    {.start_share = 0.25, .free_hours = 2},
    {.start_share = 1, .free_hours = 4},
};
/* The middle policy’s share decides which candidates are worth simulating. */
#define START_SHARE_IN_RANKING 0.25
/* Beyond this size, which is a day of 100 units, fewer candidates are simulated. */
#define FULL_EFFORT_SIZE 10
#define EFFORT_EXPONENT 1.5
/* A set seldom gains by replacing more than a fifth of the fleet. */
#define LEAST_DEPTH 4
#define UNITS_PER_DEPTH 5

typedef struct {
    const StkMplParameters *parameters;
    const StkSolution *reference; /* from the pass before; NULL in the first */
    const StkFleetState *state;
    const StkCandidates *candidates;
    StkCandidate *sets;
    double *outcomes; /* per set: the loss at the end of its best simulation */
} PeriodChoice;

static StkCandidates *new_candidates(const StkRules *rules, const StkMplParameters *parameters,
                                     const StkSolution *reference)
{
    int depth = MIN((int)parameters->depth, MAX(LEAST_DEPTH, rules->n_units / UNITS_PER_DEPTH));
    return stk_candidates_new(rules, depth, (int)parameters->width, reference);
}

static double immediate_loss(const StkCandidate *set, double start_share)
{
    return set->price.loss + start_share * set->switching_cost + set->penalty;
}

static const StkCandidate *cheapest(StkCandidates *candidates, const StkFleetState *state,
                                    StkWorkspace *work, double start_share)
{
    int count = 0;
    const StkCandidate *sets = stk_candidates_list(candidates, state, work, &count);
    const StkCandidate *best = sets;
    for (int i = 1; i < count; i++) {
        if (immediate_loss(&sets[i], start_share) < immediate_loss(best, start_share))
            best = &sets[i];
    }
    return best;
}

/* Algorithm 1: after one candidate, takes the cheapest set in each period ahead. */
static void simulate(int index, StkWorkspace *work, gpointer user_data)
{
    const PeriodChoice *choice = user_data;
    const StkRules *rules = work->rules;
    g_autoptr(StkCandidates) candidates =
        new_candidates(rules, choice->parameters, choice->reference);
    g_autoptr(StkFleetState) state = stk_fleet_state_new(rules);
    int next = choice->state->t + 1;
    int end =
        MIN(rules->n_periods, next + (int)choice->parameters->look_ahead * rules->periods_per_hour);

    choice->outcomes[index] = INFINITY;
    for (int i = 0; i < N_POLICIES; i++) {
        RolloutPolicy policy = choice->reference != NULL ? later_policies[i] : first_policies[i];
        stk_fleet_state_assign(state, choice->state, rules);
        state->loss = 0;
        stk_candidates_apply(choice->candidates, &choice->sets[index], state, NULL);
        while (state->t < end && !stk_workspace_interrupted(work)) {
            const StkCandidate *set = state->t < next + policy.free_hours * rules->periods_per_hour
                                          ? cheapest(candidates, state, work, policy.start_share)
                                          : stk_candidates_follow(candidates, state, work);
            stk_candidates_apply(candidates, set, state, NULL);
        }
        work->n_evaluations++;
        choice->outcomes[index] = fmin(choice->outcomes[index], state->loss);
    }
}

static int compare_immediate_loss(gconstpointer a, gconstpointer b, gpointer user_data)
{
    double first = immediate_loss(a, START_SHARE_IN_RANKING);
    double second = immediate_loss(b, START_SHARE_IN_RANKING);
    return (first > second) - (first < second);
}

static const StkCandidate *choose(StkHeuristic *heuristic, PeriodChoice *choice, int count)
{
    /* The reference's own set is first, and stays there so that it is always simulated. */
    int n_kept = choice->reference != NULL;
    g_qsort_with_data(choice->sets + n_kept, count - n_kept, sizeof *choice->sets,
                      compare_immediate_loss, NULL);
    count = MIN(count, (int)choice->parameters->candidates);
    while (count > 1 && choice->sets[count - 1].penalty > choice->sets[0].penalty)
        count--;
    if (count > 1)
        stk_heuristic_for_each(heuristic, count, simulate, choice);
    int best = 0;
    for (int i = 1; i < count; i++) {
        if (choice->outcomes[i] < choice->outcomes[best] - STK_SOLUTION_TOLERANCE)
            best = i;
    }
    return &choice->sets[best];
}

/* Algorithm 2. If the search is interrupted the solution is left blank. */
static StkSolution *run_pass(StkHeuristic *heuristic, const StkMplParameters *parameters,
                             const StkSolution *reference)
{
    const StkRules *rules = heuristic->rules;
    g_autoptr(StkCandidates) candidates = new_candidates(rules, parameters, reference);
    g_autoptr(StkFleetState) state = stk_fleet_state_new(rules);
    g_autofree double *outcomes = g_new0(double, (gsize)parameters->candidates);
    g_autofree guint8 *on = g_malloc0((gsize)rules->n_units * rules->n_periods);
    while (state->t < rules->n_periods && stk_heuristic_continues(heuristic)) {
        int count = 0;
        StkCandidate *sets = stk_candidates_list(candidates, state, heuristic->work, &count);
        PeriodChoice choice = {parameters, reference, state, candidates, sets, outcomes};
        stk_candidates_apply(candidates, choose(heuristic, &choice, count), state, on);
    }

    StkSolution *solution = stk_solution_copy(heuristic->blank);
    if (state->t == rules->n_periods) {
        stk_solution_set_commitment(solution, heuristic->work, on);
        stk_heuristic_make_feasible(heuristic, solution);
    }
    return solution;
}

/* Returns whether `rival` was the better. */
static gboolean keep_better(StkHeuristic *heuristic, StkSolution *best, StkSolution *rival)
{
    if (rival == NULL || stk_solution_score(rival, heuristic->work) >=
                             stk_solution_score(best, heuristic->work) - STK_SOLUTION_TOLERANCE)
        return FALSE;
    stk_solution_assign(best, rival);
    return TRUE;
}

StkSolution *stk_mpl_solution(StkHeuristic *heuristic, const StkMplParameters *parameters)
{
    /* A pass without look-ahead takes no time, and leaves a schedule should the run be stopped. */
    StkMplParameters greedy = *parameters;
    greedy.candidates = 1;
    StkSolution *best = run_pass(heuristic, &greedy, NULL);
    keep_better(heuristic, best, heuristic->start);

    StkMplParameters scaled = *parameters;
    double share = pow(fmin(1, FULL_EFFORT_SIZE / heuristic->rules->size), EFFORT_EXPONENT);
    scaled.candidates = fmin(parameters->candidates, 1 + ceil(share * parameters->candidates));
    for (int pass = 0; pass < parameters->passes; pass++) {
        g_autoptr(StkSolution) solution = run_pass(heuristic, &scaled, pass > 0 ? best : NULL);
        stk_solution_score(solution, heuristic->work);
        stk_heuristic_count_iteration(heuristic, solution);
        if (!keep_better(heuristic, best, solution) && pass > 0)
            break;
    }
    return best;
}

static void commit_by_simulation(StkHeuristic *heuristic, gconstpointer parameters)
{
    g_autofree guint8 *on = heuristic->as_published ? stk_mpl_commitment(heuristic) : NULL;
    stk_solution_free(on != NULL ? stk_mpl_keep_minimum_down_times(heuristic, on)
                                 : stk_mpl_solution(heuristic, parameters));
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, commit_by_simulation);
}

static const StkField fields[] = {STK_AS_PUBLISHED_PARAMETER, STK_MPL_PARAMETERS,
                                  STK_DISPATCH_PARAMETER};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(StkMplParameters, fields);

const StkMethod stk_method_mpl = {
    .name = "mpl",
    .summary = N_("A modified priority list: candidate sets for each period, judged by look-ahead"),
    .source = "Wu et al. 2017",
    .parameters = &parameters_type,
    .published = STK_MPL_PUBLISHED,
    .additions = STK_MPL_ADDITIONS,
    .features = stk_heuristic_features,
    .run = run,
};
