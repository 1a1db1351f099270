/* The antibodies of the published immune methods, with their affinity, concentration and viability
 * (Li et al. 2009, equations 9 to 13; Lakshmi and Vasantharathna 2013, 21 to 28). */
#pragma once

#include "solver/methods/genetic/population.h"
#include "solver/methods/immune/run-lengths.h"

typedef struct {
    int *genes;
    StkSolution *solution; /* what they decode to */
    double sufficiency;    /* the affinity with the antigen, which the method sets */
    double concentration, viability;
} StkAntibody;

typedef struct {
    const StkRunCoding *coding;
    StkAntibody *members;
    int size;
    /* Owns the solutions, in no order. Its wheel selects among `members`. */
    StkPopulation *population;
    int *genes;
} StkAntibodyPool;

/* Blank antibodies: `size` of them, or as many as stk_population_new() gives. */
StkAntibodyPool *stk_antibody_pool_new(StkHeuristic *heuristic, const StkRunCoding *coding,
                                       int size);
void stk_antibody_pool_free(StkAntibodyPool *pool);
/* Scores and notes the members, and sorts them from the best. */
void stk_antibody_pool_rank(StkAntibodyPool *pool);
/* Sets each member's concentration and viability from the genes and sufficiencies. */
void stk_antibody_pool_assess(StkAntibodyPool *pool, double concentration_threshold,
                              double viability_threshold);
/* Roulette-wheel selection, by the weights last given to the population. */
const StkAntibody *stk_antibody_pool_spin(const StkAntibodyPool *pool, StkWorkspace *work);

/* Equation 11. */
double stk_antibody_affinity(const int *a, const int *b, int n_genes);
void stk_antibody_assign(const StkRunCoding *coding, StkAntibody *antibody,
                         const StkAntibody *source);
/* Makes the antibody stand for a commitment, [unit * n_periods + t], as far as its genes can. */
void stk_antibody_encode(const StkRunCoding *coding, StkAntibody *antibody, const guint8 *on,
                         StkWorkspace *work);
/* Multi-point crossover (figure 4): the two exchange whole genes. `b` is only read unless `both`.
 */
void stk_antibody_cross(int *a, int *b, gboolean both, int n_genes, StkRandom *random);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkAntibodyPool, stk_antibody_pool_free)
