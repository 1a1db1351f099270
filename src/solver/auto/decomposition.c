#include "solver/auto/decomposition.h"

#include "solver/auto/augmented.h"
#include "solver/auto/trim.h"

#include <string.h>

/* Of the gap: trimming seldom makes the best schedule of one that is further behind. */
#define TRIMMED_SHARE 0.1

/* Takes `lagrangian`, `multipliers` and `resources`. */
static StkDecomposition *begin(StkSearch *search, StkLagrangian *lagrangian, double *multipliers,
                               StkResourcePlans *resources, StkRandom random)
{
    StkDecomposition *self = g_new0(StkDecomposition, 1);
    self->search = search;
    self->lagrangian = lagrangian;
    self->subgradient = stk_subgradient_new(lagrangian, multipliers, resources);
    self->plain_multipliers = multipliers;
    self->random = random;
    return self;
}

StkDecomposition *stk_decomposition_new(StkSearch *search, StkRandom random)
{
    StkLagrangian *lagrangian = stk_lagrangian_new(stk_search_system(search));
    return begin(search, lagrangian, stk_lagrangian_first_multipliers(lagrangian),
                 stk_resource_plans_new(lagrangian, stk_search_start(search)), random);
}

static StkDecomposition *take_window(StkDecomposition *self, const StkDecomposition *whole,
                                     int first)
{
    stk_resource_plans_take_window(self->subgradient->resources, whole->subgradient->resources,
                                   first);
    stk_congestion_take_window(self->subgradient->relaxation->congestion,
                               whole->subgradient->relaxation->congestion, first);
    return self;
}

StkDecomposition *stk_decomposition_for_window(const StkDecomposition *whole,
                                               const StkTimeWindow *window, StkSearch *branch,
                                               StkRandom random)
{
    StkLagrangian *part = stk_lagrangian_new(window->system);
    double *multipliers = stk_lagrangian_cut_multipliers(
        whole->lagrangian, part, window->first, window->whole_rows, whole->plain_multipliers);
    return take_window(
        begin(branch, part, multipliers, stk_resource_plans_new(part, window->schedule), random),
        whole, window->first);
}

StkDecomposition *stk_decomposition_for_stage(const StkDecomposition *whole, StkSearch *branch,
                                              int first, const GArray *whole_rows)
{
    const double *multipliers = whole->subgradient->multipliers;
    StkLagrangian *part =
        stk_lagrangian_for_stage(whole->lagrangian, stk_search_system(branch), first);
    for (int i = 0; i < part->problem->n_units; i++)
        part->units[i].switch_price = multipliers[whole->lagrangian->at.switches + i];
    g_autoptr(StkSchedule) best = stk_search_copy_best(whole->search);
    g_autoptr(StkSchedule) start = stk_schedule_compact_for(part->problem);
    stk_schedule_copy_periods(start, 0, best, first, start->n_periods);
    double *own =
        stk_lagrangian_cut_multipliers(whole->lagrangian, part, first, whole_rows, multipliers);
    StkDecomposition *self = take_window(
        begin(branch, part, own, stk_resource_plans_new(part, start), whole->random), whole, first);
    stk_cuts_take_window(self->subgradient->relaxation->cuts, whole->subgradient->relaxation->cuts,
                         first);
    self->is_stage = TRUE;
    return self;
}

StkDecomposition *stk_decomposition_for_node(const StkDecomposition *whole, StkSearch *search,
                                             StkRandom random)
{
    StkDecomposition *self =
        begin(search, whole->lagrangian, g_new0(double, whole->lagrangian->at.count),
              stk_resource_plans_copy(whole->subgradient->resources), random);
    self->borrows_lagrangian = self->subgradient->is_private = TRUE;
    return self;
}

void stk_decomposition_free(StkDecomposition *decomposition)
{
    stk_subgradient_free(decomposition->subgradient);
    if (!decomposition->borrows_lagrangian)
        stk_lagrangian_free(decomposition->lagrangian);
    g_free(decomposition->plain_multipliers);
    g_free(decomposition);
}

void stk_decomposition_ascend(StkDecomposition *decomposition, StkAscent ascent)
{
    StkSubgradient *subgradient = decomposition->subgradient;
    stk_subgradient_ascend(subgradient, decomposition->search, ascent);
    if (subgradient->relaxation->cuts->list->len == 0)
        memcpy(decomposition->plain_multipliers, subgradient->multipliers,
               sizeof(double) * decomposition->lagrangian->at.count);
}

typedef struct {
    const StkDecomposition *decomposition;
    StkSearch *branch;
    StkAugmentedOptions options;
    double worth_trimming; /* below this loss */
} AugmentedTask;

static void augment_one(int index, int worker, gpointer data)
{
    const AugmentedTask *task = (const AugmentedTask *)data + index;
    const StkDecomposition *self = task->decomposition;
    stk_augmented_solve(self->lagrangian, task->branch, task->options);
    /* A dispatch of the whole takes too long, so that is trimmed in windows. */
    if (stk_search_is_part(self->search) &&
        stk_search_best_loss(task->branch) < task->worth_trimming)
        stk_trim_runs(self->subgradient->relaxation, self->subgradient->multipliers, task->branch);
}

typedef struct {
    double first_penalty, power_share, step;
    gboolean without_cuts;
} AugmentedTurn;

/* No one choice is best on every fleet, so they take turns. */
static const AugmentedTurn usual_turns[] = {
    {.first_penalty = 0.003, .power_share = 0.3, .step = 0.4},
    {.first_penalty = 0.01, .power_share = 1, .step = 0.4},
    {.first_penalty = 0.003, .power_share = 0.1, .step = 0.4},
    {.first_penalty = 0.01, .power_share = 0.5, .step = 0.4, .without_cuts = TRUE},
    {.first_penalty = 0.03, .power_share = 0.3, .step = 0.4},
    {.first_penalty = 0.003, .power_share = 1, .step = 0.4},
};
/* Reserve products spread a shortage over many rules, and each feels only its part. So the prices
 * need longer steps, and the cuts that see the whole of it. */
static const AugmentedTurn turns_with_products[] = {
    {.first_penalty = 0.01, .power_share = 1, .step = 0.8},
    {.first_penalty = 0.01, .power_share = 0.5, .step = 0.8},
    {.first_penalty = 0.005, .power_share = 1, .step = 0.9},
};

static StkAugmentedOptions next_options(StkDecomposition *self, double growth)
{
    gsize count = self->n_augmented++;
    AugmentedTurn turn = self->lagrangian->problem->n_products > 0
                             ? turns_with_products[count % G_N_ELEMENTS(turns_with_products)]
                             : usual_turns[count % G_N_ELEMENTS(usual_turns)];
    return (StkAugmentedOptions){
        .first_penalty = turn.first_penalty,
        .growth = growth,
        .power_share = turn.power_share,
        .step = turn.step,
        .gap = stk_search_options(self->search)->gap,
        .random = {stk_random_bits(&self->random)},
        .bound = self->subgradient->bound,
        .multipliers = turn.without_cuts ? self->plain_multipliers : self->subgradient->multipliers,
        .resources = self->subgradient->resources,
        .congestion = self->subgradient->relaxation->congestion,
        .cuts = turn.without_cuts ? NULL : self->subgradient->relaxation->cuts->list,
    };
}

void stk_decomposition_augment(StkDecomposition *decomposition, int count, double growth)
{
    StkSearch *search = decomposition->search;
    const StkLagrangian *lagrangian = decomposition->lagrangian;
    if (stk_search_should_stop(search))
        return;
    double best = stk_search_best_loss(search);
    double worth_trimming = best + TRIMMED_SHARE * (best - decomposition->subgradient->bound);
    g_autofree AugmentedTask *tasks = g_new0(AugmentedTask, count);
    for (int k = 0; k < count; k++)
        tasks[k] =
            (AugmentedTask){decomposition, stk_search_new_branch(search, lagrangian->problem, 0),
                            next_options(decomposition, growth), worth_trimming};
    stk_share_tasks(count, augment_one, tasks);
    for (int k = 0; k < count; k++) {
        stk_search_adopt(search, tasks[k].branch);
        stk_search_free(tasks[k].branch);
    }
}
