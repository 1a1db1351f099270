#include "solver/auto/tree.h"

#include "solver/auto/augmented.h"
#include "solver/auto/master/bundle.h"
#include "solver/auto/warm-start.h"

/* The nodes that are solved side by side number up to this share of the leaves, whatever the number
 * of threads. Nearly all of those would be split soon in any order. */
#define SHARE_AT_ONCE 0.5
#define NODES_BETWEEN_SCHEDULES 5
/* A leaf of an earlier tree is spoilt if it keeps less than this share of the tree's gain. Each has
 * to be solved again, so beyond a few and a share of them a new tree is quicker. */
#define KEPT_GAIN_SHARE 0.3
#define FEW_SPOILT 4
#define MOST_SPOILT_SHARE 0.4
#define MOST_CURVED 3
#define NODE_GROWTH 1.06
/* Iterations of the simplex that take as long as a node's work on each of these. */
#define UNIT_PERIOD_WORK 0.1
#define RAMPED_PERIOD_WORK 0.25
#define CONSTRAINT_WORK 0.6
#define EXACT_PLAN_WORK 2 /* beside a step, whose plans are mostly nearby ones */

static const StkAscent node_ascent = {.steps = 120,
                                      .first_size = 0.012,
                                      .last_size = 0.0004,
                                      .effort = STK_PLAN_NEARBY,
                                      .adds_cuts = TRUE};
/* A node that has no fraction to split on may only have stopped short of its best multipliers. */
static const StkAscent retry_ascent = {.steps = 200,
                                       .first_size = 0.02,
                                       .last_size = 0.0001,
                                       .effort = STK_PLAN_NEARBY,
                                       .adds_cuts = TRUE};

typedef struct {
    double bound;
    GArray *path;        /* StkTreeSplit, from the root */
    GArray *saved;       /* its multipliers and cuts */
    StkMixture *mixture; /* NULL unless a master has solved it */
    gboolean can_split;
    gboolean is_unexplored; /* its bound is proved, but it has no shares to split by */
    StkTreeSplit split;
} Node;

struct StkTree {
    const StkDecomposition *whole;
    StkRandom random;
    gboolean has_master;
    StkSplits *splits;
    GPtrArray *leaves; /* Node, by falling bound */
    double closed;     /* the lowest bound of the nodes that were dropped */
    GArray *kept;      /* StkLeaf: those nodes, while they are few */
    gsize n_doubles, n_closed_doubles;
    int n_unsearched; /* nodes since the last that looked for a schedule */
};

typedef struct {
    const StkTree *tree;
    StkSearch *search;
    Node *parent, *node;
    StkRandom random;
    gboolean is_due;      /* to look for a schedule */
    gboolean only_proves; /* at the multipliers as they are */
    StkSearch *schedules; /* has the one that it finds */
    double work;
} NodeTask;

static void node_free(gpointer data)
{
    Node *node = data;
    g_array_unref(node->path);
    g_clear_pointer(&node->saved, g_array_unref);
    g_clear_pointer(&node->mixture, stk_mixture_free);
    g_free(node);
}

static void take_state(const StkTree *tree, Node *node, const StkDecomposition *decomposition)
{
    const StkSubgradient *subgradient = decomposition->subgradient;
    const StkCuts *cuts = subgradient->relaxation->cuts;
    node->bound = MAX(node->bound, subgradient->bound);
    node->saved = stk_warm_start_save(decomposition);
    for (guint k = 0; k < node->path->len; k++)
        g_array_index(node->path, StkTreeSplit, k).price =
            g_array_index(cuts->list, StkCut, k).price;
    node->can_split = stk_splits_choose(
        tree->splits, subgradient->relaxation, subgradient->multipliers,
        node->mixture ? node->mixture->variables : NULL, node->path, &node->split);
}

static gsize count_doubles(const StkTree *tree, const Node *node)
{
    gsize n_plans = node->mixture ? node->mixture->parts->len : 0;
    return node->saved->len + n_plans * tree->whole->lagrangian->at.switches;
}

static void add_leaf(StkTree *tree, Node *node)
{
    guint place = tree->leaves->len;
    while (place > 0 && ((Node *)tree->leaves->pdata[place - 1])->bound < node->bound)
        place--;
    g_ptr_array_insert(tree->leaves, (int)place, node);
    tree->n_doubles += count_doubles(tree, node);
}

static Node *take_leaf(StkTree *tree, guint place)
{
    Node *node = g_ptr_array_steal_index(tree->leaves, place);
    tree->n_doubles -= count_doubles(tree, node);
    return node;
}

static void clear_leaf(gpointer data)
{
    StkLeaf *leaf = data;
    g_array_unref(leaf->path);
    g_array_unref(leaf->saved);
}

GArray *stk_leaves_new(void)
{
    GArray *leaves = g_array_new(FALSE, FALSE, sizeof(StkLeaf));
    g_array_set_clear_func(leaves, clear_leaf);
    return leaves;
}

void stk_leaves_add(GArray *leaves, GArray *path, GArray *saved)
{
    g_array_append_val(leaves, ((StkLeaf){g_array_ref(path), g_array_ref(saved)}));
}

static void keep_closed(StkTree *tree, GArray *path, GArray *saved)
{
    tree->n_closed_doubles += saved->len;
    if (tree->n_closed_doubles <= STK_MOST_KEPT_DOUBLES)
        stk_leaves_add(tree->kept, path, saved);
}

StkTree *stk_tree_new(const StkDecomposition *whole, StkRandom random)
{
    gboolean has_master = stk_master_suits(whole->subgradient->relaxation);
    StkTree *tree = g_new(StkTree, 1);
    *tree = (StkTree){.whole = whole,
                      .random = random,
                      .has_master = has_master,
                      .splits = stk_splits_new(whole->lagrangian, has_master),
                      .kept = stk_leaves_new(),
                      .leaves = g_ptr_array_new_with_free_func(node_free)};
    return tree;
}

void stk_tree_free(StkTree *tree)
{
    stk_splits_free(tree->splits);
    g_ptr_array_unref(tree->leaves);
    g_array_unref(tree->kept);
    g_free(tree);
}

/* A master needs many plans to follow a curved cost. */
gboolean stk_tree_is_exact(const StkTree *tree)
{
    const StkProblem *problem = tree->whole->lagrangian->problem;
    int n_curved = 0;
    for (int i = 0; i < problem->n_units; i++)
        n_curved += problem->units[i].cost[0]->quadratic > 0;
    return tree->has_master && n_curved <= MOST_CURVED && !(problem->features & STK_FEATURE_ZONES);
}

const StkDecomposition *stk_tree_root(const StkTree *tree)
{
    return tree->whole;
}

const StkSplits *stk_tree_splits(const StkTree *tree)
{
    return tree->splits;
}

static gboolean is_retry(const NodeTask *task)
{
    return task->node->path->len == task->parent->path->len;
}

/* A mixture without a fraction is a schedule already. */
static void find_schedule(const NodeTask *task, StkDecomposition *part)
{
    const Node *node = task->node;
    if (node->mixture && !node->can_split) {
        g_autoptr(StkSchedule) schedule = stk_schedule_compact_for(part->lagrangian->problem);
        stk_mixture_round(node->mixture, part->lagrangian, schedule);
        if (stk_dispatch_planned(part->lagrangian, task->schedules, schedule, node->bound) <
                INFINITY &&
            !task->is_due)
            return;
    }
    part->search = task->schedules;
    part->n_augmented = stk_random_below(&part->random, 1000);
    stk_decomposition_augment(part, 1, NODE_GROWTH);
}

static void solve_node(int index, int worker, gpointer data)
{
    NodeTask *task = (NodeTask *)data + index;
    const StkTree *tree = task->tree;
    Node *node = task->node;
    if (stk_search_interrupted(task->search)) {
        node->saved = g_array_ref(task->parent->saved);
        node->is_unexplored = TRUE;
        return;
    }
    g_autoptr(StkDecomposition) part =
        stk_decomposition_for_node(tree->whole, task->search, task->random);
    stk_warm_start_load(part, task->parent->saved);
    for (guint k = 0; k < node->path->len; k++)
        stk_splits_add_cut(tree->splits, g_array_index(node->path, StkTreeSplit, k),
                           part->subgradient->relaxation->cuts);
    if (task->only_proves)
        stk_subgradient_prove(part->subgradient, task->search);
    else if (tree->has_master)
        node->mixture =
            stk_bundle_ascend(part->subgradient, task->search, task->parent->mixture, &task->work);
    else
        stk_subgradient_ascend(part->subgradient, task->search,
                               is_retry(task) && !task->parent->is_unexplored ? retry_ascent
                                                                              : node_ascent);
    take_state(tree, node, part);
    node->is_unexplored = task->only_proves;
    node->can_split &= !node->is_unexplored;
    double steps = part->subgradient->relaxation->n_evaluations;
    task->work += stk_tree_node_work(tree) * steps / node_ascent.steps *
                  (tree->has_master ? EXACT_PLAN_WORK : 1);
    if (!task->only_proves && !tree->whole->is_stage && (task->is_due || !node->can_split) &&
        node->bound < stk_search_enough(task->search))
        find_schedule(task, part);
}

/* `sign` is the side of the parent's split, or 0 to try the parent again. */
static NodeTask make_task(StkTree *tree, StkSearch *search, Node *parent, int sign)
{
    Node *node = g_new(Node, 1);
    *node = (Node){.bound = parent->bound, .path = g_array_copy(parent->path)};
    StkTreeSplit split = parent->split;
    split.sign = sign;
    split.count += sign > 0;
    if (sign != 0)
        g_array_append_val(node->path, split);
    return (NodeTask){
        .tree = tree,
        .search = search,
        .parent = parent,
        .node = node,
        .random = {stk_random_bits(&tree->random)},
        .schedules = stk_search_new_branch(search, tree->whole->lagrangian->problem, 0),
    };
}

/* Of one parent. Returns their number. */
static int finish_tasks(StkTree *tree, const NodeTask *tasks)
{
    Node *parent = tasks->parent;
    int count = is_retry(tasks) ? 1 : 2;
    double room = stk_search_best_loss(tasks->search) - parent->bound;
    double gains[2] = {0, INFINITY};
    for (int k = 0; k < count; k++) {
        gains[k] = fmin(tasks[k].node->bound - parent->bound, room);
        add_leaf(tree, tasks[k].node);
        stk_search_adopt(tasks->search, tasks[k].schedules);
        stk_search_free(tasks[k].schedules);
    }
    if (isfinite(gains[0] + gains[1]))
        stk_splits_learn(tree->splits, parent->split, gains);
    node_free(parent);
    return count;
}

double stk_tree_bound(const StkTree *tree)
{
    const Node *lowest = tree->leaves->len > 0 ? tree->leaves->pdata[tree->leaves->len - 1] : NULL;
    return lowest ? MIN(lowest->bound, tree->closed) : tree->closed;
}

double stk_tree_gain(const StkTree *tree)
{
    return stk_tree_bound(tree) - tree->whole->subgradient->bound;
}

static void close_leaves(StkTree *tree, double enough)
{
    while (tree->leaves->len > 0 && ((Node *)tree->leaves->pdata[0])->bound >= enough) {
        Node *node = take_leaf(tree, 0);
        tree->closed = MIN(tree->closed, node->bound);
        keep_closed(tree, node->path, node->saved);
        node_free(node);
    }
}

gsize stk_tree_size(const StkTree *tree)
{
    return tree->n_doubles;
}

void stk_tree_clear(StkTree *tree)
{
    g_ptr_array_set_size(tree->leaves, 0);
    g_array_set_size(tree->kept, 0);
    tree->n_doubles = tree->n_closed_doubles = 0;
    tree->closed = INFINITY;
}

void stk_tree_follow_root(StkTree *tree)
{
    if (tree->leaves->len > 0 && stk_tree_bound(tree) >= tree->whole->subgradient->bound)
        return;
    stk_tree_clear(tree);
    Node *root = g_new(Node, 1);
    *root = (Node){.bound = -INFINITY, .path = g_array_new(FALSE, FALSE, sizeof(StkTreeSplit))};
    take_state(tree, root, tree->whole);
    /* A master finds a better bound and exact shares first. */
    root->can_split &= !tree->has_master;
    add_leaf(tree, root);
}

static void prove_least_bound(StkTree *tree, StkSearch *search)
{
    close_leaves(tree, stk_search_enough(search));
    /* A schedule may lean on the checker's tolerance, and so lie in no node. */
    stk_search_prove_bound(search, MIN(stk_tree_bound(tree), stk_search_best_loss(search)));
}

GArray *stk_tree_list_leaves(const StkTree *tree)
{
    GArray *leaves = stk_leaves_new();
    /* A master's tree of the whole is large, and its horizon so short that any change touches all
     * of it. */
    if ((tree->has_master && !tree->whole->is_stage) ||
        tree->n_doubles + tree->n_closed_doubles > STK_MOST_KEPT_DOUBLES)
        return leaves;
    for (guint k = 0; k < tree->kept->len; k++) {
        const StkLeaf *leaf = &g_array_index(tree->kept, StkLeaf, k);
        stk_leaves_add(leaves, leaf->path, leaf->saved);
    }
    for (guint k = 0; k < tree->leaves->len; k++) {
        const Node *node = tree->leaves->pdata[k];
        stk_leaves_add(leaves, node->path, node->saved);
    }
    return leaves;
}

gboolean stk_tree_replant(StkTree *tree, const GArray *leaves, double gain)
{
    StkSearch *search = tree->whole->search;
    const StkLeaf *first = (const StkLeaf *)(gconstpointer)leaves->data;
    g_autofree Node *earlier = g_new0(Node, leaves->len);
    g_autofree NodeTask *tasks = g_new0(NodeTask, leaves->len);
    for (guint k = 0; k < leaves->len; k++) {
        earlier[k] = (Node){tree->whole->subgradient->bound, first[k].path, first[k].saved};
        tasks[k] = make_task(tree, search, &earlier[k], 0);
        tasks[k].only_proves = TRUE;
    }
    stk_share_tasks((int)leaves->len, solve_node, tasks);
    int n_spoilt = 0;
    for (guint k = 0; k < leaves->len; k++) {
        n_spoilt += tasks[k].node->bound <= earlier[k].bound + KEPT_GAIN_SHARE * gain;
        add_leaf(tree, tasks[k].node);
        stk_search_free(tasks[k].schedules);
    }
    tree->closed = INFINITY;
    if (n_spoilt > FEW_SPOILT + MOST_SPOILT_SHARE * leaves->len)
        stk_tree_clear(tree);
    else
        prove_least_bound(tree, search);
    return tree->leaves->len + tree->kept->len > 0;
}

double stk_tree_grow(StkTree *tree, StkSearch *search, int most)
{
    NodeTask tasks[STK_MANY_NODES + 1];
    most =
        MIN(most, CLAMP((int)(SHARE_AT_ONCE * tree->leaves->len), STK_FEW_NODES, STK_MANY_NODES));
    int count = 0;
    while (count < most && tree->leaves->len > 0) {
        Node *parent = take_leaf(tree, tree->leaves->len - 1);
        gboolean splits = parent->can_split && tree->n_doubles < STK_MOST_TREE_DOUBLES;
        tasks[count++] = make_task(tree, search, parent, splits ? -1 : 0);
        if (splits)
            tasks[count++] = make_task(tree, search, parent, 1);
    }
    /* These take longest, so they go first, and in pairs. */
    int n_due = tree->n_unsearched / (2 * NODES_BETWEEN_SCHEDULES) * 2;
    for (int k = 0; k < MIN(n_due, count); k++) {
        tasks[k].is_due = TRUE;
        tree->n_unsearched -= NODES_BETWEEN_SCHEDULES;
    }
    tree->n_unsearched += count;
    stk_share_tasks(count, solve_node, tasks);
    for (int k = 0; k < count;)
        k += finish_tasks(tree, &tasks[k]);
    prove_least_bound(tree, search);
    double work = 1;
    for (int k = 0; k < count; k++)
        work += tasks[k].work;
    return work;
}

double stk_tree_node_work(const StkTree *tree)
{
    const StkLagrangian *lagrangian = tree->whole->lagrangian;
    double work = 1 + CONSTRAINT_WORK * lagrangian->system->n_constraints;
    for (int i = 0; i < lagrangian->problem->n_units; i++)
        if (lagrangian->units[i].twin == i)
            work += lagrangian->problem->n_periods *
                    (lagrangian->units[i].ramped ? RAMPED_PERIOD_WORK : UNIT_PERIOD_WORK);
    return work;
}
