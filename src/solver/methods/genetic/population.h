/* A set of solutions, with fitness and selection. */
#pragma once

#include "solver/methods/heuristic.h"

typedef struct {
    StkHeuristic *heuristic;
    StkSolution **members;
    int size;
    double *wheel; /* the running sum of the members' weights in selection */
} StkPopulation;

/* Copies of `model`: `size` of them, or fewer if a huge case would fill the memory or the
 * search is interrupted. */
StkPopulation *stk_population_new(StkHeuristic *heuristic, int size, const StkSolution *model);
/* A first generation, ranked. The schedule to start from, if there is one, is a member. */
StkPopulation *stk_population_create(StkHeuristic *heuristic, int size, StkCreateFunc create);
void stk_population_free(StkPopulation *population);

/* Scores and notes the members, and sorts them from the best. `effort` is as for
 * stk_heuristic_spend(). */
void stk_population_rank(StkPopulation *population, int effort);
/* Puts a copy of the solution in place of the worst member, if it is better and not there already.
 */
void stk_population_admit(StkPopulation *population, const StkSolution *solution);
/* Counts a generation, with the median of the ranked members as its current solution. */
void stk_population_count_generation(const StkPopulation *population);
/* Exchanges the members of two populations of one size. */
void stk_population_swap(StkPopulation *a, StkPopulation *b);

/* For a ranked population: 1 for the best member, a half for the median one, and towards 0 beyond.
 * It is an addition: the papers' 1 / cost is nearly the same for all members. */
double stk_population_fitness(const StkPopulation *population, int index);
/* The papers' own fitness: 1 / cost, or the profit if the best score is one; never below 0. */
double stk_published_fitness(double score, double best_score);
/* Sets the wheel from a weight for each member. */
void stk_population_weigh(StkPopulation *population, const double *weights);
/* Sets it by fitness, scaled linearly so that the best member gets `multiple` times the mean. */
void stk_population_scale_linearly(StkPopulation *population, double multiple);
/* Sets it by the published fitness, scaled by equations 5.2 to 5.4 of Mantawy 1997. */
void stk_population_scale_as_published(StkPopulation *population, double multiple);
/* Roulette-wheel selection. Returns an index. */
int stk_population_spin(const StkPopulation *population, StkWorkspace *work);

/* Gives `child` the rows that `parent` has for the units from `from` up to `to`. */
void stk_inherit_rows(StkSolution *child, StkWorkspace *work, const StkSolution *parent, int from,
                      int to);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPopulation, stk_population_free)
