/* Charged system search in the unit cube (Wu et al. 2017, 3.2). */
#pragma once

#include "solver/random.h"

typedef double (*StkPositionFunc)(const double *position, gpointer user_data);

typedef struct {
    int n_dimensions, n_particles, n_iterations;
    StkPositionFunc loss; /* may be INFINITY */
    gpointer user_data;
    double goal; /* the search ends at the first position with a smaller loss */
    /* Every particle is evaluated before the goal is tested, and equation 26 has two random numbers
     * for a particle, not two for each coordinate. */
    gboolean as_published;
} StkChargedSystem;

typedef struct {
    double *position, *velocity;
    double *pull; /* the force on it, divided by its mass */
    double loss, charge;
} StkParticle;

typedef struct {
    const StkChargedSystem *system;
    StkRandom *random;
    StkParticle *particles;
    double *memory; /* the charged memory: the best position so far */
    double memory_loss;
} StkSwarm;

/* Equation 21. */
void stk_swarm_charge(StkSwarm *swarm);
/* Equations 22 to 25. */
void stk_swarm_find_pull(StkSwarm *swarm, StkParticle *particle);
/* Equations 26 to 29, at a `progress` from 0 to 1. A coordinate that leaves the cube is drawn
 * afresh. */
void stk_swarm_move(StkSwarm *swarm, StkParticle *particle, double progress);

/* Returns the least loss found, and writes where to `best`. */
double stk_charged_system_search(const StkChargedSystem *system, StkRandom *random, double *best);
