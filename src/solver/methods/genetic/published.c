#include "solver/methods/genetic/published.h"

#include <math.h>

/* A period has a surplus if its capacity is over 10% above load and reserve (5.3.6.2). */
#define SURPLUS_CAPACITY 1.1

/* The children are the elite, then the neighbours, then those of crossover. */
typedef struct {
    StkBreeding *breeding;
    int n_elite, n_neighbours;
} Generation;

void stk_restore_feasibility(StkSolution *child, StkWorkspace *work, const StkSolution *parent)
{
    if (!stk_repair_at_random(child, work) && parent->violation == 0)
        stk_solution_assign(child, parent);
    stk_solution_score(child, work);
}

void stk_mutate_by_delay(StkSolution *solution, StkWorkspace *work)
{
    StkNeighbourhood neighbourhood = {.propose = stk_propose_delay, .may_be_short = TRUE};
    double violation = stk_solution_violation(solution, work);
    StkMove move;
    gsize trial = stk_solution_begin(work);
    /* Steps 2 and 3, then 4 and 5. */
    stk_draw_neighbour(solution, work, &neighbourhood, INFINITY, &move);
    if (stk_repair_at_random(solution, work) || violation > 0)
        stk_solution_keep(work);
    else
        stk_solution_undo(solution, work, trial);
    stk_solution_score(solution, work);
}

/* Steps 4 to 7 in one period. Returns whether a unit has stopped. */
static gboolean stop_one_unit(StkSolution *solution, StkWorkspace *work, int t)
{
    const StkRules *rules = solution->rules;
    g_autofree double *unloaded = g_new0(double, rules->n_units);
    for (int u = 0; u < rules->n_units; u++) {
        const StkGenerator *data = rules->units[u].data;
        double output =
            stk_solution_row(solution, u)[t] ? stk_solution_output(solution, work, u, t) : INFINITY;
        unloaded[u] =
            output < STK_LIGHT_LOADING * data->pmin[t] ? -output / data->pmax[t] : -INFINITY;
    }

    g_autofree int *units = stk_order_from_greatest(unloaded, rules->n_units);
    for (int i = 0; i < rules->n_units && isfinite(unloaded[units[i]]); i++) {
        gsize trial = stk_solution_begin(work);
        if (stk_solution_switch_exactly(solution, work, units[i], (StkSpan){t, t + 1}, 0) &&
            stk_solution_violation(solution, work) <= solution->violation) {
            stk_solution_keep(work);
            return TRUE;
        }
        stk_solution_undo(solution, work, trial);
    }
    return FALSE;
}

void stk_mutate_by_stopping(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    stk_solution_score(solution, work);
    /* Step 2. */
    g_autofree double *surplus = g_new(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++)
        surplus[t] = solution->periods[t].total.top - rules->least[t];
    g_autofree int *periods = stk_order_from_greatest(surplus, rules->n_periods);

    for (int i = 0; i < rules->n_periods; i++) {
        int t = periods[i];
        /* Step 3. */
        double needed = rules->least[t] + rules->reserve[t];
        if (solution->periods[t].total.top > SURPLUS_CAPACITY * needed &&
            stop_one_unit(solution, work, t))
            break;
    }
    /* Steps 8 and 9: the new solution stands, whatever it costs. */
    stk_solution_score(solution, work);
}

/* Tabu search starts from a random member (6.3.1); other operators select by roulette (5.3.4). */
static void breed_neighbour(int index, StkWorkspace *work, gpointer user_data)
{
    const Generation *generation = user_data;
    StkBreeding *breeding = generation->breeding;
    const StkPopulation *parents = breeding->parents;
    int parent = breeding->tabu_list != NULL ? stk_random_below(&work->random, parents->size)
                                             : stk_population_spin(parents, work);
    index += generation->n_elite;
    stk_solution_assign(breeding->children->members[index], parents->members[parent]);
    stk_breeding_move_to_neighbour(breeding, index, work);
}

/* Section 5.3.5: two parents exchange the units between two points. */
static void breed_pair(int pair, StkWorkspace *work, gpointer user_data)
{
    const Generation *generation = user_data;
    const StkBreeding *breeding = generation->breeding;
    const StkSolution *parents[2];
    int points[2];
    for (int i = 0; i < 2; i++) {
        parents[i] = breeding->parents->members[stk_population_spin(breeding->parents, work)];
        points[i] = stk_random_below(&work->random, work->rules->n_units + 1);
    }
    gboolean crosses = stk_workspace_chance(work, breeding->crossover);

    int first = generation->n_elite + generation->n_neighbours + 2 * pair;
    for (int i = 0; i < 2 && first + i < breeding->children->size; i++) {
        StkSolution *child = breeding->children->members[first + i];
        stk_solution_assign(child, parents[i]);
        if (!crosses)
            continue;
        stk_inherit_rows(child, work, parents[!i], MIN(points[0], points[1]),
                         MAX(points[0], points[1]));
        stk_restore_feasibility(child, work, parents[i]);
    }
}

/* Section 5.3.6. */
static void mutate_child(int index, StkWorkspace *work, gpointer user_data)
{
    const Generation *generation = user_data;
    const StkBreeding *breeding = generation->breeding;
    StkSolution *child = breeding->children->members[generation->n_elite + index];
    if (stk_workspace_chance(work, breeding->mutation))
        stk_mutate_by_delay(child, work);
    if (stk_workspace_chance(work, breeding->parameters->local_search))
        stk_mutate_by_stopping(child, work);
}

void stk_breed_as_published(StkBreeding *breeding)
{
    StkPopulation *parents = breeding->parents;
    StkHeuristic *heuristic = parents->heuristic;
    int size = MIN(parents->size, breeding->children->size);
    int n_elite = MIN((int)breeding->parameters->elite, size);
    int n_neighbours = MIN((int)lround(breeding->neighbour_share * size), size - n_elite);
    Generation generation = {breeding, n_elite, n_neighbours};

    stk_population_scale_as_published(parents, breeding->parameters->scaling);
    for (int i = 0; i < n_elite; i++)
        stk_solution_assign(breeding->children->members[i], parents->members[i]);
    stk_heuristic_for_each(heuristic, n_neighbours, breed_neighbour, &generation);
    stk_heuristic_for_each(heuristic, (size - n_elite - n_neighbours + 1) / 2, breed_pair,
                           &generation);
    stk_heuristic_for_each(heuristic, size - n_elite, mutate_child, &generation);
}
