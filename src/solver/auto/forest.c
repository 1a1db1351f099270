#include "solver/auto/forest.h"

#include "model/parallel.h"

/* Shorter stages lose more at their borders, and longer ones need larger trees. */
#define FIRST_STAGE_HOURS 42
#define FEWEST_STAGE_PERIODS 8
/* What is left over makes one more stage from this share of their length. */
#define SHORTEST_STAGE 0.7
/* A stretch of work is so many nodes of the whole. It counts against the patience if it closes less
 * than the first share of what is left to prove, and twice below the second. */
#define STRETCH_NODES 12
#define LEAST_STRETCH_WORK 600
#define GOOD_SHARE 0.07
#define USELESS_SHARE 0.003
/* Stages give way to longer ones after a stretch that closes less. */
#define SPENT_SHARE 0.005
/* The first stretch tends to close about this share of the gap. */
#define NEAR_SHARE 0.2
/* Of a tree's rate of gain, the weight of its past. A tree that has stalled may gain again, so a
 * share of its mean rate counts too. */
#define RATE_MEMORY 0.5
#define HOPE 0.3
/* What a tree once gained comes back about this much faster, since most of it came early. */
#define REGAIN_SPEED 4
/* At first a tree splits one leaf at a time, so that the work can soon follow the gains. */
#define SMALL_GROWTHS 12

/* The whole's multipliers suit the stage already. The steps find its shares. */
static const StkAscent stage_ascent = {.steps = 100,
                                       .first_size = 0.006,
                                       .last_size = 0.0003,
                                       .effort = STK_PLAN_NEARBY,
                                       .adds_cuts = TRUE};

typedef struct {
    StkStage *stage;
    StkTree *tree;
    double gain, work; /* so far */
    double rate;       /* of late */
    double last_work;
    double earlier_gain, earlier_work; /* of the tree that it had in the earlier run */
    int n_growths;
} Plot;

struct StkForest {
    const StkDecomposition *whole;
    StkTree *whole_tree;
    StkRandom random;
    double hours;      /* of a stage */
    GPtrArray *stages; /* NULL unless they are planted */
    Plot *plots;       /* by stage */
    double barren;     /* the last stretches that have closed next to nothing */
};

StkForest *stk_forest_new(const StkDecomposition *whole)
{
    guint64 seed = (guint64)stk_search_options(whole->search)->seed;
    StkForest *forest = g_new(StkForest, 1);
    *forest = (StkForest){.whole = whole,
                          .whole_tree = stk_tree_new(whole, stk_random_seeded(seed, 1)),
                          .random = stk_random_seeded(seed, 2),
                          .hours = FIRST_STAGE_HOURS};
    return forest;
}

static void clear_stages(StkForest *self)
{
    for (guint k = 0; self->stages && k < self->stages->len; k++)
        stk_tree_free(self->plots[k].tree);
    self->barren = 0;
    g_clear_pointer(&self->plots, g_free);
    g_clear_pointer(&self->stages, g_ptr_array_unref);
}

void stk_forest_free(StkForest *forest)
{
    clear_stages(forest);
    stk_tree_free(forest->whole_tree);
    g_free(forest);
}

void stk_forest_clear(StkForest *forest)
{
    clear_stages(forest);
    stk_tree_clear(forest->whole_tree);
}

StkTree *stk_forest_whole_tree(const StkForest *forest)
{
    return forest->whole_tree;
}

static int count_stages(const StkForest *self)
{
    const StkProblem *problem = self->whole->lagrangian->problem;
    return (int)(problem->n_periods / fmax(self->hours / problem->step, FEWEST_STAGE_PERIODS) + 1 -
                 SHORTEST_STAGE);
}

gboolean stk_forest_is_staged(const StkForest *forest)
{
    return forest->stages ||
           (count_stages(forest) > 1 && !stk_tree_is_exact(forest->whole_tree) &&
            stk_system_has_only(forest->whole->lagrangian->system, STK_WINDOWS_VALID_FOR));
}

gboolean stk_forest_has_stages(const StkForest *forest)
{
    return forest->stages != NULL;
}

int stk_forest_count_plots(const StkForest *forest)
{
    return forest->stages ? (int)forest->stages->len : 1;
}

StkPlot stk_forest_plot(const StkForest *forest, int k)
{
    return forest->stages ? (StkPlot){forest->plots[k].tree, forest->plots[k].stage->first}
                          : (StkPlot){forest->whole_tree, 0};
}

static double bound_of(const StkForest *self)
{
    if (!self->stages)
        return stk_tree_bound(self->whole_tree);
    double sum = 0;
    for (guint k = 0; k < self->stages->len; k++)
        sum += stk_search_bound(self->plots[k].stage->search);
    return sum;
}

/* A schedule may lean on the checker's tolerance, and so lie in no node. */
static void prove_bound(const StkForest *self)
{
    StkSearch *search = self->whole->search;
    stk_search_prove_bound(search, fmin(bound_of(self), stk_search_best_loss(search)));
}

static void plant_plot(int index, int worker, gpointer data)
{
    Plot *plot = (Plot *)data + index;
    stk_decomposition_ascend(plot->stage->decomposition, stage_ascent);
    stk_tree_follow_root(plot->tree);
}

gboolean stk_forest_lay_out(StkForest *forest, const GArray *borders)
{
    const StkProblem *problem = forest->whole->lagrangian->problem;
    clear_stages(forest);
    forest->hours = fmax(forest->hours, problem->n_periods * problem->step / (borders->len + 1));
    if (borders->len == 0)
        return TRUE;
    forest->stages = stk_stages_new(forest->whole, borders);
    if (!forest->stages) {
        forest->hours = INFINITY;
        return FALSE;
    }
    forest->plots = g_new0(Plot, forest->stages->len);
    for (guint k = 0; k < forest->stages->len; k++) {
        StkStage *stage = forest->stages->pdata[k];
        StkRandom random = {stk_random_bits(&forest->random)};
        forest->plots[k] = (Plot){stage, stk_tree_new(stage->decomposition, random)};
    }
    return TRUE;
}

static void plant(StkForest *self)
{
    g_autoptr(GArray) borders = stk_stages_choose_borders(self->whole, count_stages(self));
    if (!stk_forest_lay_out(self, borders) || !self->stages)
        return;
    stk_share_tasks((int)self->stages->len, plant_plot, self->plots);
    prove_bound(self);
}

typedef struct {
    Plot *plots;
    const StkKeptTree *trees;
    StkFocus changed;
} Replanting;

static void replant_plot(int index, int worker, gpointer data)
{
    const Replanting *self = data;
    Plot *plot = &self->plots[index];
    const StkKeptTree *kept = &self->trees[index];
    plot->earlier_gain = kept->gain;
    plot->earlier_work = 2 * kept->leaves->len * stk_tree_node_work(plot->tree);
    double before = stk_search_bound(plot->stage->search);
    if (kept->leaves->len == 0 || !stk_tree_replant(plot->tree, kept->leaves, kept->gain)) {
        plant_plot(index, worker, self->plots);
        return;
    }
    plot->gain = stk_search_bound(plot->stage->search) - before;
    /* A tree that has done no work is tried first. */
    gboolean is_touched = self->changed.end > plot->stage->first &&
                          self->changed.first < plot->stage->first + plot->stage->problem.n_periods;
    plot->work = is_touched ? 0 : plot->earlier_work;
    plot->rate = plot->work > 0 ? RATE_MEMORY * plot->gain / plot->work : 0;
}

void stk_forest_replant(StkForest *forest, const StkKeptTree *trees, StkFocus changed)
{
    if (forest->stages) {
        stk_share_tasks((int)forest->stages->len, replant_plot,
                        &(Replanting){forest->plots, trees, changed});
        prove_bound(forest);
    } else if (trees->leaves->len > 0) {
        stk_tree_replant(forest->whole_tree, trees->leaves, trees->gain);
    }
}

static void grow_plot(int index, int worker, gpointer data)
{
    Plot *plot = ((Plot **)data)[index];
    StkSearch *search = plot->stage->search;
    double before = stk_search_bound(search);
    double work = plot->last_work =
        stk_tree_grow(plot->tree, search, plot->n_growths++ < SMALL_GROWTHS ? 2 : STK_MANY_NODES);
    double gain = stk_search_bound(search) - before;
    plot->rate += (plot->work > 0 ? 1 - RATE_MEMORY : 1) * (gain / work - plot->rate);
    plot->gain += gain;
    plot->work += work;
}

/* What it is likely to gain for its next work. It will soon win back what it once had. */
static double promise_of(const Plot *plot, double usual_gain)
{
    if (plot->work == 0)
        return G_MAXDOUBLE;
    double lost = fmax(plot->earlier_gain - plot->gain, 0);
    return plot->rate + HOPE * (plot->gain + usual_gain) / plot->work +
           REGAIN_SPEED * lost / (plot->earlier_work + plot->work);
}

static int more_promising_first(gconstpointer a, gconstpointer b, gpointer usual_gain)
{
    double own = promise_of(*(Plot *const *)a, *(double *)usual_gain);
    double other = promise_of(*(Plot *const *)b, *(double *)usual_gain);
    return (own < other) - (own > other);
}

/* The most promising third of the trees grow side by side. Returns their work. */
static double grow_stages(StkForest *self)
{
    int count = (int)self->stages->len;
    g_autofree Plot **order = g_new(Plot *, count);
    double usual_gain = stk_search_resolution(self->whole->search);
    for (int k = 0; k < count; k++) {
        order[k] = &self->plots[k];
        usual_gain += self->plots[k].gain / count;
    }
    g_qsort_with_data(order, count, sizeof(Plot *), more_promising_first, &usual_gain);
    count = (count + 2) / 3;
    stk_share_tasks(count, grow_plot, order);
    prove_bound(self);
    double work = 0;
    for (int k = 0; k < count; k++)
        work += order[k]->last_work;
    return work;
}

/* FALSE if there is no point in growing. */
static gboolean follow_root(StkForest *self)
{
    if (stk_search_should_stop(self->whole->search) ||
        !stk_search_has_schedule(self->whole->search))
        return FALSE;
    if (!self->stages && stk_forest_is_staged(self))
        plant(self);
    if (!self->stages)
        stk_tree_follow_root(self->whole_tree);
    return TRUE;
}

/* Grows for at least so many stretches, and returns how many it took. */
static double grow_for(StkForest *self, double stretches)
{
    StkSearch *search = self->whole->search;
    double stretch = fmax(STRETCH_NODES * stk_tree_node_work(self->whole_tree), LEAST_STRETCH_WORK);
    double work = 0;
    while (work < stretches * stretch && !stk_search_should_stop(search))
        work += self->stages ? grow_stages(self)
                             : stk_tree_grow(self->whole_tree, search, STK_MANY_NODES);
    return work / stretch;
}

static double left_to_prove(const StkForest *self)
{
    return stk_search_enough(self->whole->search) - bound_of(self);
}

static gboolean is_spent(const StkForest *self)
{
    gsize size = 0;
    for (guint k = 0; k < self->stages->len; k++)
        size += stk_tree_size(self->plots[k].tree);
    return self->barren >= 1 || size >= STK_MOST_TREE_DOUBLES;
}

void stk_forest_grow(StkForest *forest, double patience)
{
    StkSearch *search = forest->whole->search;
    if (!follow_root(forest))
        return;
    double at_first = left_to_prove(forest);
    for (double idle = 0; idle < patience;) {
        double before = left_to_prove(forest);
        double stretches = grow_for(forest, 1);
        if (stk_search_should_stop(search))
            return;
        /* Stages find no schedules, and must not creep up on one that could be bettered. */
        double closed =
            (before - left_to_prove(forest)) / (forest->stages ? at_first : before) / stretches;
        if (!(closed >= GOOD_SHARE))
            idle += stretches * (closed > USELESS_SHARE ? 1 : 2);
        forest->barren = closed < SPENT_SHARE ? forest->barren + stretches : 0;
        if (forest->stages && is_spent(forest)) {
            clear_stages(forest);
            forest->hours *= 2;
            return;
        }
    }
}

void stk_forest_grow_for(StkForest *forest, double stretches)
{
    if (follow_root(forest))
        grow_for(forest, stretches);
}

void stk_forest_try(StkForest *forest, double stretches)
{
    StkSearch *search = forest->whole->search;
    if (stk_search_left_to_prove(search) < NEAR_SHARE * stk_search_absolute_gap(search))
        stk_forest_grow_for(forest, stretches);
}
