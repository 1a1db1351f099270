/* One generation of the genetic algorithm that Mantawy 1997 builds three methods on (5.3). A
 * chromosome has one gene for each unit: its row. */
#pragma once

#include "solver/methods/genetic/population.h"
#include "solver/methods/tabu/tabu-list.h"

typedef struct {
    StkParameters common;
    double population, generations, crossover, mutation, local_search, elite, scaling, exchange;
} StkGeneticParameters;

#define STK_GENETIC_PARAMETERS(default_mutation)                                                   \
    STK_POPULATION_PARAMETER(StkGeneticParameters, 50),                                            \
        STK_GENERATIONS_PARAMETER(StkGeneticParameters, 1000),                                     \
        STK_CROSSOVER_PARAMETER(StkGeneticParameters, 0.8),                                        \
        STK_MUTATION_PARAMETER(StkGeneticParameters, default_mutation),                            \
        STK_SHARE_PARAMETER(StkGeneticParameters, local_search, 0.1, N_("Local search rate"),      \
                            N_("The chance that a child has its lightly loaded units stopped.")),  \
        STK_COUNT_PARAMETER(StkGeneticParameters, elite, 2, 0, 100, N_("Elite copies"),            \
                            N_("How many of the best schedules pass on unchanged.")),              \
        STK_NUMBER_PARAMETER(                                                                      \
            StkGeneticParameters, scaling, 2, 1.2, 2, N_("Fitness scaling"),                       \
            N_("How many times likelier a parent the best schedule is than the mean.")),           \
        STK_EXCHANGE_PARAMETER(StkGeneticParameters)

typedef struct {
    const StkGeneticParameters *parameters;
    StkPopulation *parents, *children;
    double crossover, mutation; /* the rates now */
    /* This share of each generation are neighbours of parents: the best of `n_neighbours` that
     * `tabu_list` admits, or without a list any one. */
    double neighbour_share;
    StkTabuList *tabu_list;
    int n_neighbours;
    StkTabuEntry *moves; /* per child */
} StkBreeding;

/* Begins with random parents. */
StkBreeding *stk_breeding_new(StkHeuristic *heuristic, const StkGeneticParameters *parameters,
                              double neighbour_share);
void stk_breeding_use_tabu_list(StkBreeding *breeding, int size, int n_neighbours);
void stk_breeding_free(StkBreeding *breeding);

/* Fills `children`, each scored; the elite come first. */
void stk_breeding_breed(StkBreeding *breeding);
/* The children become the parents. */
void stk_breeding_advance(StkBreeding *breeding);

/* Makes child `index`, a copy of its parent, into one of its neighbours. */
void stk_breeding_move_to_neighbour(StkBreeding *breeding, int index, StkWorkspace *work);
/* Reverses a random unit about a random hour, and repairs the reserve with other units. */
void stk_mutate_by_reversal(StkSolution *solution, StkWorkspace *work);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkBreeding, stk_breeding_free)
