/* A population seen as antibodies, in the immune methods with additions: coded by run lengths, and
 * compared by entropy.
 *
 * Each day of each unit is a block of genes: the lengths of its runs off, on, off and so on. A
 * change to one length so moves the rest of its day, and not the rest of a long horizon. */
#pragma once

#include "solver/methods/genetic/population.h"

/* No unit switches more often in a day. */
#define STK_BLOCK_GENES 24
/* The papers give no number; this exchanges two stretches of genes. */
#define STK_CROSSOVER_POINTS 4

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
    double concentration_threshold, viability_threshold, fitness_power;
} StkRepertoire;

#define STK_THRESHOLD_PARAMETERS(Type)                                                             \
    STK_SHARE_PARAMETER(Type, concentration, 0.9, N_("Concentration threshold"),                   \
                        N_("The affinity from which two antibodies count as alike.")),             \
        STK_SHARE_PARAMETER(                                                                       \
            Type, viability, 0.85, N_("Viability threshold"),                                      \
            N_("The affinity from which a suppressor cell holds an antibody back.")),              \
        STK_NUMBER_PARAMETER(                                                                      \
            Type, fitness_power, 4, 1, 16, N_("Fitness power"),                                    \
            N_("Viability uses fitness to this power, which sharpens selection."))

/* Borrows the population. */
StkRepertoire *stk_repertoire_new(StkPopulation *population, double concentration_threshold,
                                  double viability_threshold, double fitness_power);
void stk_repertoire_free(StkRepertoire *repertoire);

/* Codes the members as they now are. */
void stk_repertoire_encode(StkRepertoire *repertoire);
/* Codes the ranked members, and finds each one's concentration and viability. */
void stk_repertoire_assess(StkRepertoire *repertoire);

/* Whether a crossover at these points exchanges the gene. */
gboolean stk_lies_between_points(const int *points, int gene);
/* Makes `child` from two members by multi-point crossover between whole genes. */
void stk_repertoire_cross(const StkRepertoire *repertoire, StkSolution *child, StkWorkspace *work,
                          int first, int second);

typedef void (*StkGeneMutation)(StkGeneBlock *block, int gene, int day_length, StkWorkspace *work);

/* Applies `mutation` to a random gene of the solution, and repairs it with other units. */
void stk_repertoire_mutate(const StkRepertoire *repertoire, StkSolution *solution,
                           StkWorkspace *work, StkGeneMutation mutation);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRepertoire, stk_repertoire_free)
