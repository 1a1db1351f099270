/* Charged system search in the unit cube (Wu et al. 2017, 3.2). */
#pragma once

#include "solver/random.h"

typedef double (*StkPositionFunc)(const double *position, gpointer user_data);

typedef struct {
    int n_dimensions, n_particles, n_iterations;
    StkPositionFunc loss; /* may be INFINITY */
    gpointer user_data;
    double goal; /* the search ends at the first position with a smaller loss */
} StkChargedSystem;

/* Returns the least loss found, and writes where to `best`. */
double stk_charged_system_search(const StkChargedSystem *system, StkRandom *random, double *best);
