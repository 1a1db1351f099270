/* A programme loaded into Clp and Cbc. Engines share nothing, so each thread may have its own. The
 * solvers see it scaled, but all numbers here are the programme's own, its offset included. */
#pragma once

#include "solver/linear/program.h"

G_BEGIN_DECLS

typedef struct StkEngine StkEngine;

/* What several engines in turn may use. */
typedef struct {
    gint64 iterations;
    gint64 nodes;
    gboolean (*should_stop)(gpointer user_data);
    gpointer user_data;
} StkBudget;

gboolean stk_budget_is_spent(const StkBudget *budget);

/* Borrows `budget`, and counts it down. */
StkEngine *stk_engine_new(const StkProgram *program, StkBudget *budget);
/* For a programme whose numbers are near 1 already, but whose bounds may be far from that. */
StkEngine *stk_engine_new_unscaled(const StkProgram *program, StkBudget *budget);
void stk_engine_free(StkEngine *engine);

typedef enum {
    STK_LP_OPTIMAL,
    STK_LP_INFEASIBLE,
    STK_LP_UNKNOWN, /* stopped, or in numerical trouble */
} StkLpStatus;

/* Solves the linear relaxation, beginning where the last one ended. Until one has come out
 * optimal, nothing below may be called. */
StkLpStatus stk_engine_relax(StkEngine *engine);
/* The same, but STK_LP_INFEASIBLE has been confirmed by a second solve that ignores the costs. */
StkLpStatus stk_engine_relax_for_proof(StkEngine *engine);
double stk_engine_value(const StkEngine *engine);
const double *stk_engine_solution(const StkEngine *engine);

/* These four are for whole-number columns only. */
double stk_engine_reduced_cost(const StkEngine *engine, int column);
const double *stk_engine_lower(const StkEngine *engine);
const double *stk_engine_upper(const StkEngine *engine);
void stk_engine_set_bounds(StkEngine *engine, int column, double lower, double upper);

void stk_engine_add_cuts(StkEngine *engine, const StkRows *cuts);
void stk_engine_drop_slack_cuts(StkEngine *engine);

/* One saved set of bounds, with its basis. */
void stk_engine_save(StkEngine *engine);
void stk_engine_restore(StkEngine *engine);

typedef struct {
    gboolean general_cuts; /* Cbc's own */
    /* Only solutions below this are of interest. It may fall as the search goes on. */
    double (*cutoff)(gconstpointer user_data);
    void (*found)(const double *solution, gpointer user_data);
    /* These two may be NULL. Cuts must hold in the whole tree. */
    void (*proved)(double bound, gpointer user_data);
    void (*separate)(const double *solution, StkRows *cuts, gpointer user_data);
    gpointer user_data;
} StkTreeHooks;

/* Branch and cut from a solved relaxation. Returns whether it came to its end without
 * numerical trouble, and has then proved the least of the cutoffs and the values of the solutions.
 */
gboolean stk_engine_branch(StkEngine *engine, const StkTreeHooks *hooks);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkEngine, stk_engine_free)

G_END_DECLS
