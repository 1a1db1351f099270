/* The parameters of `clonal`, and its published form. */
#pragma once

#include "solver/methods/heuristic.h"

typedef struct {
    StkParameters common;
    double population, antibodies, clones, generations, mutation, editing;
    double concentration, viability, fitness_power;
} StkClonalParameters;

void stk_clonal_as_published(StkHeuristic *heuristic, const StkClonalParameters *parameters);
