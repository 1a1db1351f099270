#include "solver/methods/solution/shortlist.h"

#include <math.h>
#include <string.h>

/* An estimate can misjudge the order, so the runners-up are kept too, as far as memory allows. */
#define LENGTH_IF_ESTIMATED 32
#define MOST_BYTES (64 << 20)

struct StkShortlist {
    StkSearch *search;
    StkWorkspace *work;
    StkCorrections *corrections;
    StkSolution **solutions; /* by rising score; those beyond `length` are spare */
    int length, capacity;
    double best_loss;
    GHashTable *dispatched; /* the keys of the solutions that have been dispatched */
};

StkShortlist *stk_shortlist_new(StkSearch *search, StkWorkspace *work, StkCorrections *corrections)
{
    const StkRules *rules = work->rules;
    int affordable = (int)CLAMP(MOST_BYTES / stk_solution_bytes(rules), 1, LENGTH_IF_ESTIMATED);
    int capacity = rules->estimate_is_exact ? 1 : affordable;
    StkShortlist *shortlist = g_new(StkShortlist, 1);
    *shortlist = (StkShortlist){
        .search = search,
        .work = work,
        .corrections = corrections,
        .solutions = g_new0(StkSolution *, capacity),
        .capacity = capacity,
        .best_loss = INFINITY,
        .dispatched = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
    };
    return shortlist;
}

void stk_shortlist_free(StkShortlist *shortlist)
{
    for (int i = 0; i < shortlist->capacity; i++)
        stk_solution_free(shortlist->solutions[i]);
    g_hash_table_unref(shortlist->dispatched);
    g_free(shortlist->solutions);
    g_free(shortlist);
}

/* The same for solutions that differ only in which of two identical units runs. */
static guint64 solution_key(const StkSolution *solution)
{
    guint64 key = 0;
    for (int u = 0; u < solution->rules->n_units; u++)
        key += stk_hash_mix(solution->rules->units[u].key, solution->units[u].hash);
    return key;
}

void stk_shortlist_add(StkShortlist *shortlist, const StkSolution *solution)
{
    StkSolution **solutions = shortlist->solutions;
    if (solution->violation > 0 || solution->loss >= shortlist->best_loss ||
        stk_same_score(solution->loss, shortlist->best_loss))
        return;
    int place = shortlist->length;
    while (place > 0 && solution->score < solutions[place - 1]->score)
        place--;
    if (place == shortlist->capacity ||
        (place > 0 && stk_same_score(solution->score, solutions[place - 1]->score)) ||
        (place < shortlist->length && stk_same_score(solution->score, solutions[place]->score)))
        return;
    guint64 key = solution_key(solution);
    if (g_hash_table_contains(shortlist->dispatched, &key))
        return;

    shortlist->length = MIN(shortlist->length + 1, shortlist->capacity);
    StkSolution *copy = solutions[shortlist->length - 1];
    if (copy != NULL)
        stk_solution_assign(copy, solution);
    memmove(&solutions[place + 1], &solutions[place],
            (shortlist->length - 1 - place) * sizeof(StkSolution *));
    solutions[place] = copy != NULL ? copy : stk_solution_copy(solution);
}

static StkSolution *take_best(StkShortlist *shortlist)
{
    StkSolution **solutions = shortlist->solutions;
    StkSolution *best = solutions[0];
    shortlist->length--;
    memmove(&solutions[0], &solutions[1], shortlist->length * sizeof(StkSolution *));
    return solutions[shortlist->length] = best;
}

static void dispatch_and_correct(StkShortlist *shortlist, const StkSolution *solution)
{
    const StkProblem *problem = solution->rules->problem;
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    g_autoptr(StkPrices) prices = stk_prices_new(stk_search_system(shortlist->search));
    memcpy(schedule->on, solution->on, (gsize)problem->n_units * problem->n_periods);
    double loss = INFINITY;
    if (stk_dispatch(stk_search_system(shortlist->search), schedule, prices, shortlist->search))
        loss = stk_search_offer(shortlist->search, schedule);
    shortlist->best_loss = MIN(shortlist->best_loss, loss);

    if (stk_search_interrupted(shortlist->search))
        return;
    if (isinf(loss))
        stk_corrections_add_margin(shortlist->corrections, solution, shortlist->work);
    else if (!solution->rules->estimate_is_exact)
        stk_corrections_add_surcharges(shortlist->corrections, solution, schedule, prices, loss);
    if (isfinite(loss))
        stk_corrections_value_energy(shortlist->corrections, solution, schedule, prices);
    for (int i = 0; i < shortlist->length; i++)
        stk_solution_score(shortlist->solutions[i], shortlist->work);
    stk_solutions_sort(shortlist->solutions, shortlist->length);
}

void stk_shortlist_dispatch(StkShortlist *shortlist, int most)
{
    while (most > 0 && shortlist->length > 0) {
        const StkSolution *solution = take_best(shortlist);
        if (solution->loss >= shortlist->best_loss || solution->violation > 0)
            continue;
        guint64 key = solution_key(solution);
        g_hash_table_add(shortlist->dispatched, g_memdup2(&key, sizeof key));
        dispatch_and_correct(shortlist, solution);
        most = stk_search_interrupted(shortlist->search) ? 0 : most - 1;
    }
}

double stk_shortlist_best_loss(const StkShortlist *shortlist)
{
    if (shortlist->length > 0 && shortlist->work->rules->estimate_is_exact)
        return MIN(shortlist->best_loss, shortlist->solutions[0]->loss);
    return shortlist->best_loss;
}
