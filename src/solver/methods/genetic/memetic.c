/* A genetic algorithm with tabu offspring and local search (Sudhakaran and Raj 2010). */
#include "solver/methods/genetic/flips.h"
#include "solver/methods/genetic/published.h"
#include "solver/methods/methods.h"
#include <math.h>
#include <string.h>

/* The paper gives neither figure; these are Mantawy’s, whose method it follows. */
#define N_ELITE 2
#define FITNESS_SCALING 2
/* About as much work as the rest of a generation. */
#define FLIPS_PER_GENERATION 200

typedef struct {
    StkParameters common;
    double population, generations, patience, crossover, mutation, swap;
    double tabu_share, tabu_size, neighbours, exchange;
} MemeticParameters;

typedef struct {
    const MemeticParameters *parameters;
    StkPopulation *parents, *children;
    StkTabuList *list;
    StkTabuStep step;
    StkTabuEntry *moves; /* per child */
    StkFlipScan scan;
    double fruitless_score; /* of the last solution that 1-opt and 2-opt could not improve */
} Memetic;

static StkSpan draw_window_side(StkWorkspace *work, int length)
{
    int size = 1 + stk_random_below(&work->random, length);
    int from = stk_random_below(&work->random, length - size + 1);
    return (StkSpan){from, from + size};
}

/* Section 3.3. The fitter parent gives the larger part: the window, or what lies outside it. */
static void cross_by_window(StkSolution *child, StkWorkspace *work, const StkSolution *fitter,
                            const StkSolution *other)
{
    const StkRules *rules = child->rules;
    StkSpan units = draw_window_side(work, rules->n_units);
    StkSpan hours = draw_window_side(work, rules->n_periods);
    gboolean is_larger =
        2 * (units.to - units.from) * (hours.to - hours.from) > rules->n_units * rules->n_periods;
    const StkSolution *inside = is_larger ? fitter : other;
    stk_solution_assign(child, is_larger ? other : fitter);
    for (int u = units.from; u < units.to; u++) {
        if (child->units[u].hash == inside->units[u].hash)
            continue;
        memcpy(work->row, stk_solution_row(child, u), rules->n_periods);
        memcpy(work->row + hours.from, stk_solution_row(inside, u) + hours.from,
               hours.to - hours.from);
        stk_solution_set_nearest_row(child, work, u, (StkRowPreference){hours, 1});
    }
}

/* Section 3.5. At a random hour, a unit that is off takes the place of one that is lower in the
 * merit order. */
static void mutate_by_swap(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    int t = stk_random_below(&work->random, rules->n_periods);
    int first = stk_random_below(&work->random, rules->n_units);
    for (int i = 0; i < rules->n_units; i++) {
        int dearer = (first + i) % rules->n_units;
        if (!stk_solution_row(solution, rules->merit[dearer])[t])
            continue;
        for (int cheaper = 0; cheaper < dearer; cheaper++) {
            if (stk_solution_row(solution, rules->merit[cheaper])[t] ||
                stk_workspace_chance(work, 0.5))
                continue;
            stk_solution_switch(solution, work, rules->merit[cheaper], (StkSpan){t, t + 1}, 1);
            stk_solution_switch(solution, work, rules->merit[dearer], (StkSpan){t, t + 1}, 0);
            return;
        }
    }
}

/* Steps 4 to 7 and 9 of section 6, for one member of the new population. */
static void breed_as_published(int index, StkWorkspace *work, gpointer user_data)
{
    Memetic *evolution = user_data;
    const MemeticParameters *parameters = evolution->parameters;
    const StkPopulation *parents = evolution->parents;
    StkSolution *child = evolution->children->members[index];
    /* Step 4. */
    if (index < N_ELITE) {
        stk_solution_assign(child, parents->members[index]);
        return;
    }

    int first = stk_population_spin(parents, work);
    int second = stk_population_spin(parents, work);
    if (index < N_ELITE + parameters->tabu_share * parents->size) {
        /* Step 5. */
        first = stk_random_below(&work->random, parents->size);
        stk_solution_assign(child, parents->members[first]);
        evolution->moves[index] = stk_tabu_move(evolution->list, child, work, &evolution->step);
    } else if (stk_workspace_chance(work, parameters->crossover)) {
        /* Step 6. */
        cross_by_window(child, work, parents->members[MIN(first, second)],
                        parents->members[MAX(first, second)]);
    } else {
        stk_solution_assign(child, parents->members[first]);
    }
    /* Step 7, with the two mutations of sections 3.4 and 3.5. */
    if (stk_workspace_chance(work, parameters->mutation))
        stk_mutate_by_delay(child, work);
    if (stk_workspace_chance(work, parameters->swap))
        mutate_by_swap(child, work);
    /* Step 9. */
    stk_restore_feasibility(child, work, parents->members[first]);
}

static void breed_with_additions(int index, StkWorkspace *work, gpointer user_data)
{
    Memetic *evolution = user_data;
    const MemeticParameters *parameters = evolution->parameters;
    const StkPopulation *parents = evolution->parents;
    StkSolution *child = evolution->children->members[index];
    int first = index < N_ELITE ? index : stk_population_spin(parents, work);
    stk_solution_assign(child, parents->members[first]);
    if (index < N_ELITE)
        return;
    if (index < N_ELITE + parameters->tabu_share * parents->size) {
        evolution->moves[index] = stk_tabu_move(evolution->list, child, work, &evolution->step);
        return;
    }

    int second = stk_population_spin(parents, work);
    if (stk_workspace_chance(work, parameters->crossover))
        cross_by_window(child, work, parents->members[MIN(first, second)],
                        parents->members[MAX(first, second)]);
    for (int u = 0; u < child->rules->n_units; u++) {
        if (stk_workspace_chance(work, parameters->mutation))
            stk_mutate_by_reversal(child, work);
    }
    if (stk_workspace_chance(work, parameters->swap))
        mutate_by_swap(child, work);
    stk_repair(child, work, STK_GREED_EFFICIENT, -1);
    stk_solution_score(child, work);
}

static void breed(Memetic *evolution)
{
    StkPopulation *parents = evolution->parents;
    gboolean as_published = parents->heuristic->as_published;
    if (as_published)
        stk_population_scale_as_published(parents, FITNESS_SCALING);
    else
        stk_population_scale_linearly(parents, FITNESS_SCALING);
    for (int i = 0; i < parents->size; i++)
        evolution->moves[i].unit = -1;
    stk_heuristic_for_each(parents->heuristic, parents->size,
                           as_published ? breed_as_published : breed_with_additions, evolution);
    for (int i = 0; i < parents->size; i++)
        stk_tabu_list_record(evolution->list, evolution->moves[i]);
    stk_population_swap(parents, evolution->children);
    stk_population_rank(parents, parents->size);
}

/* Step 8. Returns whether the solution gained. */
static gboolean search_locally(Memetic *evolution, StkSolution *best)
{
    StkHeuristic *heuristic = evolution->parents->heuristic;
    if (!heuristic->as_published)
        return stk_flips_improve(&evolution->scan, best, heuristic->work,
                                 stk_heuristic_scale(heuristic, FLIPS_PER_GENERATION));
    /* The same scan of the same solution would fail again. */
    if (best->score == evolution->fruitless_score)
        return FALSE;
    gboolean gained = stk_one_opt(best, heuristic->work);
    gained |= stk_two_opt(best, heuristic->work);
    if (!gained)
        evolution->fruitless_score = best->score;
    return gained;
}

static void evolve(StkHeuristic *heuristic, gconstpointer record)
{
    const MemeticParameters *parameters = record;
    g_autoptr(StkPopulation) parents =
        stk_population_create(heuristic, (int)parameters->population, heuristic->create_at_random);
    g_autoptr(StkPopulation) children =
        stk_population_new(heuristic, parents->size, parents->members[0]);
    g_autoptr(StkTabuList) list = stk_tabu_list_new(
        heuristic->rules, STK_TABU_ROW, (int)parameters->tabu_size, STK_ASPIRE_TO_ENTRY);
    g_autofree StkTabuEntry *moves = g_new(StkTabuEntry, parents->size);
    StkTabuStep step = {
        .neighbourhood = {.propose = heuristic->propose, .exchange = parameters->exchange},
        .n_neighbours = stk_heuristic_scale(heuristic, parameters->neighbours),
    };
    Memetic evolution = {
        parameters, parents, children, list, step, moves, .fruitless_score = INFINITY};

    int last_gain = 0;
    for (int i = 0; i < parameters->generations && i - last_gain < parameters->patience &&
                    stk_heuristic_continues(heuristic);
         i++) {
        double best_score = parents->members[0]->score;
        breed(&evolution);
        StkSolution *best = parents->members[0];
        if (search_locally(&evolution, best))
            stk_heuristic_note(heuristic, best, 1);
        stk_population_count_generation(parents);
        if (best->score < best_score)
            last_gain = i;
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, evolve);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_POPULATION_PARAMETER(MemeticParameters, 20),
    STK_GENERATIONS_PARAMETER(MemeticParameters, 1500),
    STK_COUNT_PARAMETER(MemeticParameters, patience, 1000, 1, 1e6, N_("Patience"),
                        N_("How many generations without a better schedule end the search.")),
    STK_CROSSOVER_PARAMETER(MemeticParameters, 0.55),
    STK_MUTATION_PARAMETER(MemeticParameters, 0.01),
    STK_SHARE_PARAMETER(MemeticParameters, swap, 0.3, N_("Swap mutation rate"),
                        N_("The chance that a cheaper unit replaces a dearer one in a child.")),
    STK_TABU_SHARE_PARAMETER(MemeticParameters, 0.15),
    STK_TABU_SIZE_PARAMETER(MemeticParameters),
    STK_NEIGHBOURS_PARAMETER(MemeticParameters, 20),
    STK_EXCHANGE_PARAMETER(MemeticParameters),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(MemeticParameters, fields);

const StkMethod stk_method_memetic = {
    .name = "memetic",
    .summary = N_("Window crossover and swap mutation, with tabu offspring, 1-opt and 2-opt"),
    .source = "Sudhakaran and Raj 2010",
    .parameters = &parameters_type,
    .published = "exchange=0",
    .features = stk_heuristic_features,
    .run = run,
};
