#include "solver/auto/race.h"

#include <stdatomic.h>

/* Either of the two often wins at once. So Cbc has so many iterations before the tree counts at
 * all, and the tree then has so many nodes that cost it nothing. */
#define HEAD_START 1200
#define FREE_NODES 40

enum {
    RUNNER_CBC,
    RUNNER_TREE,
    N_RUNNERS,
};

typedef struct {
    StkMilpTask task;
    StkTree *tree;
    double tree_work;
    StkSearch *searches[N_RUNNERS];
    gint64 work[N_RUNNERS]; /* in iterations of the simplex */
    _Atomic gint64 proved_after[N_RUNNERS];
} Race;

static gboolean is_over_for(Race *race, int runner)
{
    if (!stk_search_should_stop(race->searches[runner]))
        return FALSE;
    if (!stk_search_interrupted(race->searches[runner]))
        race->proved_after[runner] = race->work[runner];
    return TRUE;
}

static void grow_tree_to(Race *race, gint64 limit)
{
    while (!is_over_for(race, RUNNER_TREE) &&
           race->work[RUNNER_TREE] < MIN(limit, race->proved_after[RUNNER_CBC])) {
        race->tree_work += stk_tree_grow(race->tree, race->searches[RUNNER_TREE], STK_MANY_NODES);
        double beyond_free = race->tree_work - FREE_NODES * stk_tree_node_work(race->tree);
        race->work[RUNNER_TREE] = HEAD_START + (gint64)fmax(beyond_free, 0);
    }
}

/* On one thread the two take turns. */
static gboolean tree_has_won(gint64 iterations, gpointer data)
{
    Race *race = data;
    if (stk_workers_count() == 1 && race->work[RUNNER_TREE] < iterations)
        grow_tree_to(race, MIN(iterations, race->task.max_iterations));
    return race->proved_after[RUNNER_TREE] < iterations;
}

static void run(int runner, int worker, gpointer data)
{
    Race *race = data;
    if (runner == RUNNER_TREE) {
        grow_tree_to(race, race->task.max_iterations);
        return;
    }
    StkMilpTask task = race->task;
    task.gives_way = tree_has_won;
    task.user_data = race;
    task.iterations_used = &race->work[runner];
    stk_milp_improve(race->searches[runner], &task);
    is_over_for(race, runner);
}

void stk_race(StkSearch *search, StkMilpTask task, StkTree *tree)
{
    Race race = {.task = task, .tree = tree, .work[RUNNER_TREE] = HEAD_START};
    stk_tree_follow_root(tree);
    for (int k = 0; k < N_RUNNERS; k++) {
        race.proved_after[k] = G_MAXINT64;
        race.searches[k] = stk_search_new_branch(search, stk_search_problem(search),
                                                 stk_search_options(search)->gap);
        stk_search_adopt(race.searches[k], search);
        stk_search_prove_bound(race.searches[k], stk_search_bound(search));
    }
    stk_share_tasks(N_RUNNERS, run, &race);
    /* How far the loser came depends on the clock, so nothing of it is kept. */
    gint64 least = MIN(race.proved_after[RUNNER_CBC], race.proved_after[RUNNER_TREE]);
    gboolean is_won = FALSE;
    if (race.proved_after[RUNNER_CBC] == least && least < G_MAXINT64)
        stk_tree_clear(tree);
    for (int k = 0; k < N_RUNNERS; k++) {
        if (race.proved_after[k] == least && !is_won) {
            stk_search_adopt(search, race.searches[k]);
            stk_search_prove_bound(search, stk_search_bound(race.searches[k]));
            is_won = least < G_MAXINT64;
        }
        stk_search_free(race.searches[k]);
    }
}
