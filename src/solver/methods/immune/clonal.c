/* Clonal selection after a genetic stage (Lakshmi and Vasantharathna 2013), with additions. */
#include "solver/methods/immune/clonal.h"

#include "solver/methods/immune/repertoire.h"
#include "solver/methods/methods.h"
#include "solver/methods/solution/repair.h"

#include <math.h>
#include <string.h>

/* One for each unit of the paper’s case. More on a larger case would ruin every child. */
#define MUTATION_CHANCES 10
/* The best antibody gets twice the mean number of clones. */
#define FITNESS_SCALING 2
/* The weakest antibody's clones get this many mutations more than the best one's. */
#define EXTRA_MUTATIONS 3
/* Most mutations move the end of a cycle, which costs no new start. */
#define SPLIT_CHANCE 0.3

typedef struct {
    const StkClonalParameters *parameters;
    StkRepertoire *repertoire;
    StkPopulation *offspring, *clones;
    int *edited; /* the members that make way for newcomers */
} ClonalSelection;

/* Equations 10 to 13: each unit's cycles have random lengths that keep its minimum times. */
static void create_antibody(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    int longest = MIN(rules->n_periods, 24 * rules->periods_per_hour);
    for (int u = 0; u < rules->n_units && !stk_workspace_interrupted(work); u++) {
        const StkUnitRules *unit = &rules->units[u];
        guint8 state = unit->begins_on;
        for (int t = 0, shortest = unit->hold; t < rules->n_periods; state = !state) {
            int length = shortest + stk_random_below(&work->random, MAX(0, longest - shortest) + 1);
            memset(work->row + t, state, MIN(length, rules->n_periods - t));
            t += length;
            shortest = state ? unit->min_down : unit->min_up;
        }
        stk_solution_set_nearest_row(solution, work, u, (StkRowPreference){.state = 1});
    }
    stk_repair(solution, work, STK_GREED_EFFICIENT, -1);
}

/* A random length from 1, mostly a short one. */
static int draw_length(StkWorkspace *work, int most)
{
    double share = stk_random_unit(&work->random);
    return 1 + (int)(share * share * share * most);
}

/* Cuts a cycle in two with one of the other state. */
static void split_cycle(StkGeneBlock *block, int gene, StkWorkspace *work)
{
    guint16 *lengths = block->lengths + gene;
    memmove(lengths + 2, lengths, (STK_BLOCK_GENES - gene - 2) * sizeof *lengths);
    lengths[0] = stk_random_below(&work->random, lengths[2]);
    lengths[1] = draw_length(work, lengths[2] - lengths[0]);
    lengths[2] = MAX(0, lengths[2] - lengths[0] - lengths[1]);
}

/* Splits a cycle, or moves its end; the other cycles keep their times. */
static void change_cycle(StkGeneBlock *block, int gene, int day_length, StkWorkspace *work)
{
    if (gene + 2 >= STK_BLOCK_GENES)
        return;
    if (stk_workspace_chance(work, SPLIT_CHANCE)) {
        split_cycle(block, gene, work);
        return;
    }
    int later = stk_workspace_chance(work, 0.5);
    int change = draw_length(work, day_length);
    change = MIN(change, block->lengths[gene + later]);
    block->lengths[gene + later] -= change;
    block->lengths[gene + !later] += change;
}

static void breed_offspring(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSelection *selection = user_data;
    const StkPopulation *antibodies = selection->repertoire->population;
    StkSolution *child = selection->offspring->members[index];
    int first = stk_population_spin(antibodies, work);
    stk_repertoire_cross(selection->repertoire, child, work, first,
                         stk_population_spin(antibodies, work));
    for (int i = 0; i < MUTATION_CHANCES; i++) {
        if (stk_workspace_chance(work, selection->parameters->mutation))
            stk_repertoire_mutate(selection->repertoire, child, work, change_cycle);
    }
    stk_solution_score(child, work);
}

/* The clones are shared out along the wheel, so that a fitter antibody gets more of them. */
static void hypermutate_clone(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSelection *selection = user_data;
    const StkPopulation *antibodies = selection->repertoire->population;
    double mark = (index + 0.5) / selection->clones->size * antibodies->wheel[antibodies->size - 1];
    int parent = 0;
    while (parent < antibodies->size - 1 && antibodies->wheel[parent] < mark)
        parent++;

    StkSolution *clone = selection->clones->members[index];
    stk_solution_assign(clone, antibodies->members[parent]);
    double weakness = 1 - stk_population_fitness(antibodies, parent);
    int n_mutations = 1 + (int)(stk_random_unit(&work->random) * (1 + EXTRA_MUTATIONS * weakness));
    for (int i = 0; i < n_mutations; i++)
        stk_repertoire_mutate(selection->repertoire, clone, work, change_cycle);
    stk_solution_score(clone, work);
}

static void run_stage(ClonalSelection *selection, StkPopulation *made, StkTaskFunc make)
{
    StkPopulation *antibodies = selection->repertoire->population;
    stk_population_scale_linearly(antibodies, FITNESS_SCALING);
    stk_heuristic_for_each(antibodies->heuristic, made->size, make, selection);
    for (int i = 0; i < made->size; i++)
        stk_population_admit(antibodies, made->members[i]);
    stk_population_rank(antibodies, made->size);
}

static void replace_by_newcomer(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSelection *selection = user_data;
    const StkPopulation *antibodies = selection->repertoire->population;
    StkSolution *antibody = antibodies->members[selection->edited[index]];
    stk_solution_assign(antibody, antibodies->heuristic->blank);
    create_antibody(antibody, work);
    stk_solution_score(antibody, work);
}

static int compare_viability(gconstpointer a, gconstpointer b, gpointer user_data)
{
    const double *viability = user_data;
    double first = viability[*(const int *)a];
    double second = viability[*(const int *)b];
    return (first > second) - (first < second);
}

/* The least viable antibodies go, but never the best. */
static void edit_receptors(ClonalSelection *selection)
{
    StkPopulation *antibodies = selection->repertoire->population;
    int n_others = antibodies->size - 1;
    stk_repertoire_assess(selection->repertoire);
    for (int i = 0; i < n_others; i++)
        selection->edited[i] = i + 1;
    g_qsort_with_data(selection->edited, n_others, sizeof(int), compare_viability,
                      selection->repertoire->viability);
    int n_edited = (int)lround(selection->parameters->editing * n_others);
    stk_heuristic_for_each(antibodies->heuristic, n_edited, replace_by_newcomer, selection);
    stk_population_rank(antibodies, n_edited);
}

static void select_clones(StkHeuristic *heuristic, gconstpointer record)
{
    const StkClonalParameters *parameters = record;
    if (heuristic->as_published) {
        stk_clonal_as_published(heuristic, parameters);
        return;
    }
    g_autoptr(StkPopulation) antibodies =
        stk_population_create(heuristic, (int)parameters->antibodies, create_antibody);
    const StkSolution *model = antibodies->members[0];
    g_autoptr(StkPopulation) offspring =
        stk_population_new(heuristic, (int)parameters->population, model);
    g_autoptr(StkPopulation) clones = stk_population_new(heuristic, (int)parameters->clones, model);
    g_autoptr(StkRepertoire) repertoire = stk_repertoire_new(
        antibodies, parameters->concentration, parameters->viability, parameters->fitness_power);
    g_autofree int *edited = g_new(int, antibodies->size);
    ClonalSelection selection = {parameters, repertoire, offspring, clones, edited};

    for (int i = 0; i < parameters->generations && stk_heuristic_continues(heuristic); i++) {
        stk_repertoire_encode(repertoire);
        run_stage(&selection, offspring, breed_offspring);
        run_stage(&selection, clones, hypermutate_clone);
        edit_receptors(&selection);
        stk_population_count_generation(antibodies);
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, select_clones);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_POPULATION_PARAMETER(StkClonalParameters, 30),
    STK_COUNT_PARAMETER(StkClonalParameters, antibodies, 50, 4, 2000, N_("Antibodies"),
                        N_("The number of schedules in the repertoire.")),
    STK_COUNT_PARAMETER(StkClonalParameters, clones, 200, 4, 10000, N_("Clones"),
                        N_("The number of clones in a generation.")),
    STK_GENERATIONS_PARAMETER(StkClonalParameters, 200),
    STK_MUTATION_PARAMETER(StkClonalParameters, 0.05),
    STK_SHARE_PARAMETER(
        StkClonalParameters, editing, 0.1, N_("Receptor editing"),
        N_("The share of the repertoire that newcomers replace in each generation.")),
    STK_THRESHOLD_PARAMETERS(StkClonalParameters),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(StkClonalParameters, fields);

const StkMethod stk_method_clonal = {
    .name = "clonal",
    .summary = N_("Clonal selection after a genetic stage, made for profit runs"),
    .source = "Lakshmi and Vasantharathna 2013",
    .parameters = &parameters_type,
    .published = "fitness_power=1",
    .additions = "fitness_power",
    .features = stk_heuristic_features,
    .run = run,
};
