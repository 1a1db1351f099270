#include "solver/methods/heuristic.h"

#include "model/parallel.h"
#include <math.h>

/* Exact dispatches are paced by effort and not by time, so that a seed gives one schedule. They
 * grow rarer as the search goes on. */
#define LEAST_EFFORT_BETWEEN_DISPATCHES 1000
#define INTERVAL_DIVISOR 8
/* During the search only the leaders are dispatched; at its end, most of the shortlist. */
#define DISPATCHED_AT_A_TIME 2
#define DISPATCHED_AT_THE_END 24
/* Each failed dispatch widens one margin, and a hard day can need one for every hour. */
#define REPAIR_ROUNDS 40
/* Fresh starts for a method that has ended without a schedule; larger cases get fewer. */
#define LAST_ATTEMPTS 12

StkFeatures stk_heuristic_features(void)
{
    return STK_FEATURES_COSTS;
}

gboolean stk_heuristic_continues(StkHeuristic *heuristic)
{
    return !stk_search_should_stop(heuristic->search);
}

static StkWorkspace *new_workspace(const StkHeuristic *heuristic)
{
    return stk_workspace_new(heuristic->rules, heuristic->routine, heuristic->search,
                             heuristic->corrections);
}

static StkRandom random_stream(const StkHeuristic *heuristic, guint64 stream)
{
    return stk_random_seeded((guint64)stk_search_options(heuristic->search)->seed, stream);
}

typedef struct {
    StkHeuristic *heuristic;
    StkTaskFunc task;
    gpointer user_data;
} TaskBatch;

static void run_task(int index, int worker, gpointer user_data)
{
    const TaskBatch *batch = user_data;
    StkHeuristic *heuristic = batch->heuristic;
    if (stk_search_interrupted(heuristic->search))
        return;
    if (heuristic->workspaces[worker] == NULL)
        heuristic->workspaces[worker] = new_workspace(heuristic);
    StkWorkspace *work = heuristic->workspaces[worker];
    work->random = random_stream(heuristic, heuristic->n_tasks + index + 1);
    batch->task(index, work, batch->user_data);
}

void stk_heuristic_for_each(StkHeuristic *heuristic, int count, StkTaskFunc task,
                            gpointer user_data)
{
    StkRandom own = heuristic->work->random;
    stk_share_tasks(count, run_task, &(TaskBatch){heuristic, task, user_data});
    heuristic->work->random = own;
    heuristic->n_tasks += count;
}

static void dispatch_shortlist(StkHeuristic *heuristic, int most)
{
    stk_shortlist_dispatch(heuristic->shortlist, most);
    heuristic->has_schedule = isfinite(stk_search_best_loss(heuristic->search));
}

static gint64 count_evaluations(const StkHeuristic *heuristic)
{
    gint64 count = 0;
    for (int i = 0; i < stk_workers_count(); i++)
        count += heuristic->workspaces[i] != NULL ? heuristic->workspaces[i]->n_evaluations : 0;
    return count;
}

void stk_heuristic_count_iteration(StkHeuristic *heuristic, const StkSolution *current)
{
    stk_search_count_iteration(heuristic->search,
                               current->violation > 0 ? INFINITY : current->score,
                               stk_shortlist_best_loss(heuristic->shortlist));
}

gboolean stk_heuristic_spend(StkHeuristic *heuristic, int effort)
{
    heuristic->effort += effort;
    if (heuristic->effort < heuristic->next_dispatch)
        return FALSE;
    heuristic->next_dispatch = heuristic->effort + MAX(LEAST_EFFORT_BETWEEN_DISPATCHES,
                                                       heuristic->effort / INTERVAL_DIVISOR);
    dispatch_shortlist(heuristic, DISPATCHED_AT_A_TIME);
    return TRUE;
}

void stk_heuristic_note(StkHeuristic *heuristic, StkSolution *solution, int effort)
{
    stk_shortlist_add(heuristic->shortlist, solution);
    if (!heuristic->has_schedule && solution->score < heuristic->nearest->score)
        stk_solution_assign(heuristic->nearest, solution);
    if (effort > 0 && stk_heuristic_spend(heuristic, effort))
        stk_solution_score(solution, heuristic->work);
}

void stk_heuristic_make_feasible(StkHeuristic *heuristic, StkSolution *solution)
{
    StkWorkspace *work = heuristic->work;
    for (int round = 0; round < REPAIR_ROUNDS && !stk_workspace_interrupted(work); round++) {
        gboolean repaired = stk_repair_thoroughly(solution, work);
        stk_solution_score(solution, work);
        stk_shortlist_add(heuristic->shortlist, solution);
        dispatch_shortlist(heuristic, 1);
        /* A failed dispatch leaves a margin that the solution breaks. */
        if (!repaired || stk_solution_violation(solution, work) == 0)
            break;
    }
    stk_solution_score(solution, work);
    stk_heuristic_note(heuristic, solution, 1);
}

void stk_heuristic_begin_solution(StkHeuristic *heuristic, StkSolution *solution, int index)
{
    gboolean resumes = index == 0 && heuristic->start != NULL;
    stk_solution_assign(solution, resumes ? heuristic->start : heuristic->blank);
    if (!resumes)
        heuristic->create_at_random(solution, heuristic->work);
    stk_heuristic_make_feasible(heuristic, solution);
}

static void commit_by_merit(StkHeuristic *heuristic, gconstpointer parameters)
{
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);
    stk_commit_by_merit(solution, heuristic->work, STK_GREED_STRICT);
    stk_heuristic_make_feasible(heuristic, solution);
}

void stk_heuristic_prepare_standby(StkHeuristic *heuristic)
{
    heuristic->standby = stk_search_new_branch(heuristic->search, heuristic->rules->problem, 0);
    stk_heuristic_run(heuristic->standby, commit_by_merit);
}

int stk_heuristic_scale(const StkHeuristic *heuristic, double count)
{
    double size = heuristic->as_published ? 1 : heuristic->rules->size;
    return (int)fmin(round(count * size), G_MAXINT / 2);
}

static void adopt_start(StkHeuristic *heuristic)
{
    const StkSchedule *start = stk_search_start(heuristic->search);
    if (start == NULL)
        return;
    /* As it stands it may be valid, with outputs between zones that no new dispatch would find. */
    stk_search_offer(heuristic->search, start);
    heuristic->start = stk_solution_copy(heuristic->blank);
    stk_solution_set_commitment(heuristic->start, heuristic->work, start->on);
    stk_heuristic_make_feasible(heuristic, heuristic->start);
}

/* Margins that were put in the wrong place can shut out every solution, so this begins without. */
static void find_any_schedule(StkHeuristic *heuristic)
{
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->nearest);
    double n_attempts = fmax(2, LAST_ATTEMPTS / heuristic->rules->size);
    for (int i = 0;
         i < n_attempts && !heuristic->has_schedule && stk_heuristic_continues(heuristic); i++) {
        stk_heuristic_make_feasible(heuristic, solution);
        stk_corrections_forget_margins(heuristic->corrections, heuristic->rules);
        stk_solution_assign(solution, heuristic->blank);
        stk_commit_at_random(solution, heuristic->work);
    }
}

static void search_with(StkHeuristic *heuristic, StkHeuristicFunc method)
{
    heuristic->shortlist =
        stk_shortlist_new(heuristic->search, heuristic->work, heuristic->corrections);
    stk_solution_score(heuristic->blank, heuristic->work);
    heuristic->nearest = stk_solution_copy(heuristic->blank);
    heuristic->work->n_evaluations = 0;
    heuristic->nearest->score = INFINITY;
    adopt_start(heuristic);
    method(heuristic, stk_search_parameters(heuristic->search));
    dispatch_shortlist(heuristic, DISPATCHED_AT_THE_END);
    stk_search_count_evaluations(heuristic->search, count_evaluations(heuristic));

    /* What follows is not the method's work, and so belongs to none of its iterations. */
    find_any_schedule(heuristic);
    if (!heuristic->has_schedule && heuristic->standby != NULL)
        stk_search_adopt(heuristic->search, heuristic->standby);
    g_clear_pointer(&heuristic->standby, stk_search_free);

    stk_solution_free(heuristic->start);
    stk_solution_free(heuristic->nearest);
    stk_shortlist_free(heuristic->shortlist);
}

void stk_heuristic_run(StkSearch *search, StkHeuristicFunc method)
{
    const StkParameters *parameters = stk_search_parameters(search);
    int n_threads = stk_workers_count();
    StkHeuristic heuristic = {
        .search = search,
        .rules = stk_rules_new(stk_search_system(search)),

        .as_published = parameters->as_published,
        .create_at_random =
            parameters->as_published ? stk_commit_hour_by_hour : stk_commit_at_random,
        .propose = parameters->as_published ? stk_propose_delay : stk_propose_reversal,
        .workspaces = g_new0(StkWorkspace *, n_threads),
        .routine = parameters->dispatch,
    };
    heuristic.corrections = stk_corrections_new(heuristic.rules);
    heuristic.work = heuristic.workspaces[0] = new_workspace(&heuristic);
    heuristic.work->random = random_stream(&heuristic, 0);
    heuristic.blank = stk_solution_new(heuristic.work);
    if (heuristic.blank != NULL)
        search_with(&heuristic, method);

    for (int i = 0; i < n_threads; i++)
        g_clear_pointer(&heuristic.workspaces[i], stk_workspace_free);
    g_free(heuristic.workspaces);
    stk_solution_free(heuristic.blank);
    stk_corrections_free(heuristic.corrections);
    stk_rules_free(heuristic.rules);
}
