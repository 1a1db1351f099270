#include "solver/methods/genetic/population.h"

#include <math.h>

/* A population shrinks to this size, so that a huge case does not fill the memory. */
#define MOST_BYTES (96 << 20)
#define FEWEST_MEMBERS 4

StkPopulation *stk_population_new(StkHeuristic *heuristic, int size, const StkSolution *model)
{
    gsize affordable = MAX(FEWEST_MEMBERS, MOST_BYTES / stk_solution_bytes(heuristic->rules));
    size = (int)MIN((gsize)size, affordable);
    StkPopulation *population = g_new(StkPopulation, 1);
    *population = (StkPopulation){heuristic, g_new(StkSolution *, size), 0, g_new0(double, size)};
    do
        population->members[population->size++] = stk_solution_copy(model);
    while (population->size < size && !stk_search_interrupted(heuristic->search));
    return population;
}

void stk_population_free(StkPopulation *population)
{
    for (int i = 0; i < population->size; i++)
        stk_solution_free(population->members[i]);
    g_free(population->members);
    g_free(population->wheel);
    g_free(population);
}

typedef struct {
    StkSolution **members;
    StkCreateFunc create;
} Creation;

static void create_member(int index, StkWorkspace *work, gpointer user_data)
{
    const Creation *creation = user_data;
    creation->create(creation->members[index], work);
    stk_solution_score(creation->members[index], work);
}

StkPopulation *stk_population_create(StkHeuristic *heuristic, int size, StkCreateFunc create)
{
    /* One solution comes first, so that there is a schedule should the run be stopped early. */
    g_autoptr(StkSolution) first =
        stk_solution_copy(heuristic->start != NULL ? heuristic->start : heuristic->blank);
    if (heuristic->start == NULL)
        create(first, heuristic->work);
    stk_heuristic_make_feasible(heuristic, first);

    StkPopulation *population = stk_population_new(heuristic, size, heuristic->blank);
    stk_solution_assign(population->members[0], first);
    stk_heuristic_for_each(heuristic, population->size - 1, create_member,
                           &(Creation){population->members + 1, create});
    stk_population_rank(population, population->size);
    return population;
}

void stk_population_rank(StkPopulation *population, int effort)
{
    StkHeuristic *heuristic = population->heuristic;
    for (int i = 0; i < population->size; i++) {
        stk_solution_score(population->members[i], heuristic->work);
        stk_heuristic_note(heuristic, population->members[i], 0);
    }
    if (stk_heuristic_spend(heuristic, effort)) {
        for (int i = 0; i < population->size; i++)
            stk_solution_score(population->members[i], heuristic->work);
    }
    stk_solutions_sort(population->members, population->size);
}

void stk_population_admit(StkPopulation *population, const StkSolution *solution)
{
    StkSolution *worst = population->members[0];
    for (int i = 0; i < population->size; i++) {
        StkSolution *member = population->members[i];
        if (stk_same_score(solution->score, member->score))
            return;
        if (member->score > worst->score)
            worst = member;
    }
    if (solution->score < worst->score)
        stk_solution_assign(worst, solution);
}

void stk_population_count_generation(const StkPopulation *population)
{
    stk_heuristic_count_iteration(population->heuristic, population->members[population->size / 2]);
}

void stk_population_swap(StkPopulation *a, StkPopulation *b)
{
    StkSolution **members = a->members;
    a->members = b->members;
    b->members = members;
}

double stk_population_fitness(const StkPopulation *population, int index)
{
    double best = population->members[0]->score;
    double behind = population->members[index]->score - best;
    int typical = population->size / 2;
    while (typical < population->size - 1 && population->members[typical]->score == best)
        typical++;
    return behind > 0 ? 1 / (1 + behind / (population->members[typical]->score - best)) : 1;
}

double stk_published_fitness(double score, double best_score)
{
    if (best_score == 0)
        return score == 0;
    return best_score > 0 ? 1 / score : fmax(0, -score);
}

void stk_population_weigh(StkPopulation *population, const double *weights)
{
    double sum = 0;
    for (int i = 0; i < population->size; i++)
        population->wheel[i] = sum += weights[i];
}

void stk_population_scale_linearly(StkPopulation *population, double multiple)
{
    double *fitness = population->wheel;
    double mean = 0;
    for (int i = 0; i < population->size; i++) {
        fitness[i] = stk_population_fitness(population, i);
        mean += fitness[i] / population->size;
    }
    double slope = stk_same_score(mean, 1) ? 0 : (multiple - 1) * mean / (1 - mean);
    for (int i = 0; i < population->size; i++)
        fitness[i] = fmax(0, mean + slope * (fitness[i] - mean));
    stk_population_weigh(population, fitness);
}

void stk_population_scale_as_published(StkPopulation *population, double multiple)
{
    double *fitness = population->wheel;
    double mean = 0;
    for (int i = 0; i < population->size; i++) {
        fitness[i] =
            stk_published_fitness(population->members[i]->score, population->members[0]->score);
        mean += fitness[i] / population->size;
    }
    double best = fitness[0];
    double worst = fitness[population->size - 1];
    double a = stk_same_score(best, worst) ? 0 : (multiple - 1) * mean / (best - worst);
    double b = (1 - a) * mean;
    for (int i = 0; i < population->size; i++)
        fitness[i] = fmax(0, a * fitness[i] + b);
    stk_population_weigh(population, fitness);
}

int stk_population_spin(const StkPopulation *population, StkWorkspace *work)
{
    int low = 0;
    int high = population->size - 1;
    double mark = stk_random_unit(&work->random) * population->wheel[high];
    while (low < high) {
        int middle = (low + high) / 2;
        if (population->wheel[middle] > mark)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void stk_inherit_rows(StkSolution *child, StkWorkspace *work, const StkSolution *parent, int from,
                      int to)
{
    for (int u = from; u < to; u++) {
        if (child->units[u].hash != parent->units[u].hash)
            stk_solution_set_row(child, work, u, stk_solution_row(parent, u));
    }
}
