/* A population seen as antibodies (Li et al. 2009): coded by run lengths, and compared by entropy.
 *
 * Each day of each unit is a block of genes: the lengths of its runs off, on, off and so on. A
 * change to one length so moves the rest of its day, and not the rest of a long horizon. */
#pragma once

#include "solver/methods/genetic/population.h"

#define STK_BLOCK_GENES 24

typedef struct {
    guint16 n_used; /* the genes that it takes to reach the day's end */
    guint16 lengths[STK_BLOCK_GENES];
} StkGeneBlock;

typedef struct {
    StkPopulation *population;
    int day_length, n_days, n_blocks;  /* an antibody's blocks are [unit * n_days + day] */
    StkGeneBlock *blocks;              /* [member * n_blocks + block] */
    int *n_genes;                      /* in use, per member */
    double *concentration, *viability; /* per member */
    double concentration_threshold, viability_threshold;
} StkRepertoire;

#define STK_THRESHOLD_PARAMETERS(Type)                                                             \
    STK_SHARE_PARAMETER(Type, concentration, 0.9, N_("Concentration threshold"),                   \
                        N_("The affinity from which two antibodies count as alike.")),             \
        STK_SHARE_PARAMETER(                                                                       \
            Type, viability, 0.85, N_("Viability threshold"),                                      \
            N_("The affinity from which a suppressor cell holds an antibody back."))

/* Borrows the population. */
StkRepertoire *stk_repertoire_new(StkPopulation *population, double concentration_threshold,
                                  double viability_threshold);
void stk_repertoire_free(StkRepertoire *repertoire);

/* Codes the members as they now are. */
void stk_repertoire_encode(StkRepertoire *repertoire);
/* Codes the ranked members, and finds each one's concentration and viability. */
void stk_repertoire_assess(StkRepertoire *repertoire);

/* Makes `child` from two members by multi-point crossover between whole genes. */
void stk_repertoire_cross(const StkRepertoire *repertoire, StkSolution *child, StkWorkspace *work,
                          int first, int second);

typedef void (*StkGeneMutation)(StkGeneBlock *block, int gene, int day_length, StkWorkspace *work);

/* Applies `mutation` to a random gene of the solution, and repairs it with other units. */
void stk_repertoire_mutate(const StkRepertoire *repertoire, StkSolution *solution,
                           StkWorkspace *work, StkGeneMutation mutation);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRepertoire, stk_repertoire_free)
