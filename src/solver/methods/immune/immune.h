/* The parameters of `immune` and `immune-tabu`, and their published form. */
#pragma once

#include "solver/methods/heuristic.h"

typedef struct {
    StkParameters common;
    double population, generations, crossover, mutation, selection, memory;
    double concentration, viability, fitness_power;
    /* All 0 without tabu search. */
    double tabu_interval, tabu_steps, tabu_size, neighbours, exchange;
} StkImmuneParameters;

void stk_immune_as_published(StkHeuristic *heuristic, const StkImmuneParameters *parameters);
