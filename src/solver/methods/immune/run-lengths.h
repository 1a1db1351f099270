/* The coding of Li et al. 2009 (figure 2), which is also that of Lakshmi and Vasantharathna 2013.
 * A unit's genes are the lengths of its runs in periods, from its initial state on. The last run
 * takes the rest of the horizon and has no gene, so a unit has as many genes as switches. */
#pragma once

#include "solver/methods/solution/solution.h"

typedef struct {
    const StkRules *rules;
    int n_genes;
    int *first_gene; /* per unit; the item after the last is `n_genes` */
    int *unit_of_gene;
    guint8 *always_on; /* per unit: it is base load, and has no genes */
} StkRunCoding;

/* With `fixes_base_load`, the units that the priority list needs in every period are always on. */
StkRunCoding *stk_run_coding_new(const StkRules *rules, gboolean fixes_base_load);
void stk_run_coding_free(StkRunCoding *coding);

/* The least length of the run that a gene describes. */
int stk_run_coding_shortest(const StkRunCoding *coding, int gene);
/* Writes a unit's genes. Switches for which it has no genes are lost. */
void stk_run_coding_encode(const StkRunCoding *coding, int unit, const guint8 *row, int *genes);
/* Writes a unit's row. A run that is shorter than its minimum time is dropped. */
void stk_run_coding_decode(const StkRunCoding *coding, int unit, const int *genes, guint8 *row);
/* Decodes the genes into the solution, and scores it. `before` are the genes that it stands for
 * now, or NULL. A rule that the coding does not know, such as an outage, changes the row. */
void stk_run_coding_express(const StkRunCoding *coding, const int *genes, const int *before,
                            StkSolution *solution, StkWorkspace *work);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRunCoding, stk_run_coding_free)
