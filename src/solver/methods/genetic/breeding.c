#include "solver/methods/genetic/breeding.h"

#include "solver/methods/genetic/published.h"
#include "solver/unit-rules.h"

#include <math.h>

StkBreeding *stk_breeding_new(StkHeuristic *heuristic, const StkGeneticParameters *parameters,
                              double neighbour_share)
{
    StkPopulation *parents =
        stk_population_create(heuristic, (int)parameters->population, heuristic->create_at_random);
    StkBreeding *breeding = g_new(StkBreeding, 1);
    *breeding = (StkBreeding){
        .parameters = parameters,
        .parents = parents,
        .children = stk_population_new(heuristic, parents->size, parents->members[0]),
        .crossover = parameters->crossover,
        .mutation = parameters->mutation,
        .neighbour_share = neighbour_share,
        .n_neighbours = 1,
        .moves = g_new(StkTabuEntry, parents->size),
    };
    return breeding;
}

void stk_breeding_use_tabu_list(StkBreeding *breeding, int size, int n_neighbours)
{
    const StkHeuristic *heuristic = breeding->parents->heuristic;
    breeding->tabu_list =
        stk_tabu_list_new(heuristic->rules, STK_TABU_ROW, size, STK_ASPIRE_TO_ENTRY);
    breeding->n_neighbours = stk_heuristic_scale(heuristic, n_neighbours);
}

void stk_breeding_free(StkBreeding *breeding)
{
    stk_population_free(breeding->parents);
    stk_population_free(breeding->children);
    g_clear_pointer(&breeding->tabu_list, stk_tabu_list_free);
    g_free(breeding->moves);
    g_free(breeding);
}

static void cross_at_two_points(StkSolution *child, StkWorkspace *work, const StkSolution *other)
{
    int first = stk_random_below(&work->random, child->rules->n_units + 1);
    int second = stk_random_below(&work->random, child->rules->n_units + 1);
    stk_inherit_rows(child, work, other, MIN(first, second), MAX(first, second));
    stk_repair(child, work, STK_GREED_RANDOM, -1);
}

void stk_mutate_by_reversal(StkSolution *solution, StkWorkspace *work)
{
    StkNeighbourhood neighbourhood = {stk_propose_reversal, .may_be_short = TRUE};
    StkMove move;
    if (stk_draw_neighbour(solution, work, &neighbourhood, INFINITY, &move) &&
        !stk_repair(solution, work, STK_GREED_RANDOM, move.unit))
        stk_repair(solution, work, STK_GREED_STRICT, -1);
}

/* Whether the marginal cost is below what would load the unit a fifth above its minimum. */
static gboolean is_lightly_loaded(const StkSolution *solution, int unit, int t)
{
    const StkGenerator *data = solution->rules->units[unit].data;
    double output = STK_LIGHT_LOADING * data->pmin[t];
    return stk_curve_cost(data->cost[t], output + 1) - stk_curve_cost(data->cost[t], output) >=
           solution->periods[t].price.lambda;
}

/* The second mutation with additions: it tries every period, and keeps the stops that save money.
 */
static void stop_lightly_loaded_units(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    g_autofree double *surplus = g_new(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++)
        surplus[t] = stk_solution_room_up(solution, work, t);
    g_autofree int *periods = stk_order_from_greatest(surplus, rules->n_periods);

    stk_solution_score(solution, work);
    for (int i = 0; i < rules->n_periods && !stk_workspace_interrupted(work); i++) {
        int t = periods[i];
        for (int rank = rules->n_units - 1; rank >= 0; rank--) {
            int unit = rules->merit[rank];
            if (stk_solution_row(solution, unit)[t] && is_lightly_loaded(solution, unit, t))
                stk_try_shortening(solution, work, unit, t);
        }
    }
}

void stk_breeding_move_to_neighbour(StkBreeding *breeding, int index, StkWorkspace *work)
{
    StkSolution *child = breeding->children->members[index];
    StkTabuStep step = {
        .neighbourhood = {.propose = breeding->parents->heuristic->propose,
                          .exchange = breeding->parameters->exchange},
        .n_neighbours = breeding->n_neighbours,
    };
    StkMove move;
    if (breeding->tabu_list != NULL)
        breeding->moves[index] = stk_tabu_move(breeding->tabu_list, child, work, &step);
    else
        stk_draw_neighbour(child, work, &step.neighbourhood, child->violation, &move);
}

static void breed_child(int index, StkWorkspace *work, gpointer user_data)
{
    StkBreeding *breeding = user_data;
    const StkGeneticParameters *parameters = breeding->parameters;
    const StkPopulation *parents = breeding->parents;
    StkSolution *child = breeding->children->members[index];
    if (index < parameters->elite) {
        stk_solution_assign(child, parents->members[index]);
        return;
    }

    stk_solution_assign(child, parents->members[stk_population_spin(parents, work)]);
    if (index < parameters->elite + breeding->neighbour_share * parents->size)
        stk_breeding_move_to_neighbour(breeding, index, work);
    else if (stk_workspace_chance(work, breeding->crossover))
        cross_at_two_points(child, work, parents->members[stk_population_spin(parents, work)]);
    if (stk_workspace_chance(work, breeding->mutation))
        stk_mutate_by_reversal(child, work);
    if (stk_workspace_chance(work, parameters->local_search))
        stop_lightly_loaded_units(child, work);
    stk_solution_score(child, work);
}

void stk_breeding_breed(StkBreeding *breeding)
{
    StkPopulation *parents = breeding->parents;
    for (int i = 0; i < parents->size; i++)
        breeding->moves[i].unit = -1;
    if (parents->heuristic->as_published) {
        stk_breed_as_published(breeding);
    } else {
        stk_population_scale_linearly(parents, breeding->parameters->scaling);
        stk_heuristic_for_each(parents->heuristic, parents->size, breed_child, breeding);
    }
    for (int i = 0; breeding->tabu_list != NULL && i < parents->size; i++)
        stk_tabu_list_record(breeding->tabu_list, breeding->moves[i]);
}

void stk_breeding_advance(StkBreeding *breeding)
{
    stk_population_swap(breeding->parents, breeding->children);
    stk_population_rank(breeding->parents, breeding->parents->size);
    stk_population_count_generation(breeding->parents);
}
