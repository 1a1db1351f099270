/* The immune algorithm, alone and with tabu search (Li et al. 2009), with additions. */
#include "solver/methods/immune/immune.h"

#include "solver/methods/immune/repertoire.h"
#include "solver/methods/methods.h"
#include "solver/methods/solution/repair.h"
#include "solver/methods/tabu/tabu-list.h"

#include <math.h>

/* One for each unit of the paper’s case. More on a larger case would ruin every child. */
#define MUTATION_CHANCES 10

typedef struct {
    const StkImmuneParameters *parameters;
    StkRepertoire *repertoire;
    StkPopulation *children;
} ImmuneResponse;

static void create_antibody(StkSolution *solution, StkWorkspace *work)
{
    stk_commit_by_merit(solution, work, STK_GREED_EFFICIENT);
}

/* Half the time the next run makes up the difference, so that the later ones keep their times. */
static void flip_bit(StkGeneBlock *block, int gene, int day_length, StkWorkspace *work)
{
    int before = block->lengths[gene];
    block->lengths[gene] ^= 1 << stk_random_below(&work->random, (int)g_bit_storage(day_length));
    if (gene + 1 < block->n_used && stk_workspace_chance(work, 0.5))
        block->lengths[gene + 1] = MAX(0, block->lengths[gene + 1] + before - block->lengths[gene]);
}

static void produce_antibody(int index, StkWorkspace *work, gpointer user_data)
{
    const ImmuneResponse *response = user_data;
    const StkImmuneParameters *parameters = response->parameters;
    const StkPopulation *parents = response->repertoire->population;
    StkSolution *child = response->children->members[index];
    if (index < parameters->memory) {
        stk_solution_assign(child, parents->members[index]);
        return;
    }

    if (index >= parameters->selection * parents->size) {
        /* Immune complementarity. */
        stk_solution_assign(child, parents->heuristic->blank);
        create_antibody(child, work);
    } else {
        int parent = stk_population_spin(parents, work);
        if (stk_workspace_chance(work, parameters->crossover))
            stk_repertoire_cross(response->repertoire, child, work, parent,
                                 stk_population_spin(parents, work));
        else
            stk_solution_assign(child, parents->members[parent]);
        for (int i = 0; i < MUTATION_CHANCES; i++) {
            if (stk_workspace_chance(work, parameters->mutation))
                stk_repertoire_mutate(response->repertoire, child, work, flip_bit);
        }
    }
    stk_solution_score(child, work);
}

/* Replaces a feasible antibody by the best that a tabu search on its run boundaries finds. */
static void refine_antibody(int index, StkWorkspace *work, gpointer user_data)
{
    const ImmuneResponse *response = user_data;
    const StkImmuneParameters *parameters = response->parameters;
    StkSolution *best = response->children->members[index];
    if (best->violation > 0)
        return;
    g_autoptr(StkSolution) solution = stk_solution_copy(best);
    g_autoptr(StkTabuList) list = stk_tabu_list_new(work->rules, STK_TABU_SWITCH_TIMES,
                                                    (int)parameters->tabu_size, STK_ASPIRE_TO_BEST);
    StkTabuStep step = {
        .neighbourhood = {.propose = stk_propose_boundary_shift, .exchange = parameters->exchange},
        .n_neighbours = (int)parameters->neighbours,
    };
    double n_steps = parameters->tabu_steps * sqrt(work->rules->size);
    for (int i = 0; i < n_steps && !stk_workspace_interrupted(work); i++) {
        stk_tabu_list_record(list, stk_tabu_move(list, solution, work, &step));
        if (solution->score < best->score)
            stk_solution_assign(best, solution);
    }
}

static void respond(StkHeuristic *heuristic, gconstpointer record)
{
    const StkImmuneParameters *parameters = record;
    if (heuristic->as_published) {
        stk_immune_as_published(heuristic, parameters);
        return;
    }
    g_autoptr(StkPopulation) antibodies =
        stk_population_create(heuristic, (int)parameters->population, create_antibody);
    g_autoptr(StkPopulation) children =
        stk_population_new(heuristic, antibodies->size, antibodies->members[0]);
    g_autoptr(StkRepertoire) repertoire = stk_repertoire_new(
        antibodies, parameters->concentration, parameters->viability, parameters->fitness_power);
    ImmuneResponse response = {parameters, repertoire, children};

    for (int i = 1; i <= parameters->generations && stk_heuristic_continues(heuristic); i++) {
        stk_repertoire_assess(repertoire);
        stk_population_weigh(antibodies, repertoire->viability);
        stk_heuristic_for_each(heuristic, children->size, produce_antibody, &response);
        if (parameters->tabu_interval > 0 && i % (int)parameters->tabu_interval == 0)
            stk_heuristic_for_each(heuristic, children->size, refine_antibody, &response);
        stk_population_swap(antibodies, children);
        stk_population_rank(antibodies, antibodies->size);
        stk_population_count_generation(antibodies);
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, respond);
}

#define IMMUNE_PARAMETERS                                                                          \
    STK_POPULATION_PARAMETER(StkImmuneParameters, 200),                                            \
        STK_GENERATIONS_PARAMETER(StkImmuneParameters, 100),                                       \
        STK_CROSSOVER_PARAMETER(StkImmuneParameters, 0.8),                                         \
        STK_MUTATION_PARAMETER(StkImmuneParameters, 0.05),                                         \
        STK_SHARE_PARAMETER(                                                                       \
            StkImmuneParameters, selection, 0.85, N_("Selection rate"),                            \
            N_("The share of each generation that is bred; the rest are newcomers.")),             \
        STK_COUNT_PARAMETER(StkImmuneParameters, memory, 10, 1, 1000, N_("Memory cells"),          \
                            N_("How many of the best schedules pass on unchanged.")),              \
        STK_THRESHOLD_PARAMETERS(StkImmuneParameters)

static const StkField plain_fields[] = {STK_AS_PUBLISHED_PARAMETER, IMMUNE_PARAMETERS,
                                        STK_DISPATCH_PARAMETER};
static const StkRecordType plain_type = STK_PARAMETERS_TYPE(StkImmuneParameters, plain_fields);

static const StkField tabu_fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    IMMUNE_PARAMETERS,
    STK_COUNT_PARAMETER(StkImmuneParameters, tabu_interval, 10, 1, 1e6, N_("Tabu interval"),
                        N_("The number of generations between two tabu searches.")),
    STK_COUNT_PARAMETER(StkImmuneParameters, tabu_steps, 2, 1, 1e4, N_("Tabu steps"),
                        N_("The number of moves in each antibody’s tabu search.")),
    STK_TABU_SIZE_PARAMETER(StkImmuneParameters),
    STK_NEIGHBOURS_PARAMETER(StkImmuneParameters, 80),
    STK_EXCHANGE_PARAMETER(StkImmuneParameters),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType tabu_type = STK_PARAMETERS_TYPE(StkImmuneParameters, tabu_fields);

const StkMethod stk_method_immune = {
    .name = "immune",
    .summary = N_("An immune algorithm on run lengths, kept diverse by entropy affinity"),
    .source = "Li et al. 2009",
    .parameters = &plain_type,
    .published = "fitness_power=1",
    .additions = "fitness_power",
    .features = stk_heuristic_features,
    .run = run,
};

const StkMethod stk_method_immune_tabu = {
    .name = "immune-tabu",
    .summary = N_("The immune algorithm with tabu search on run boundaries"),
    .source = "Li et al. 2009",
    .parameters = &tabu_type,
    /* The paper gives no number of steps. A search must outlast its tabu list for that to act. */
    .published = "fitness_power=1 exchange=0 tabu_steps=10",
    .additions = "fitness_power exchange",
    .features = stk_heuristic_features,
    .run = run,
};
