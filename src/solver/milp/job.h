/* The state of one call of stk_milp_improve(), or of a neighbourhood search within it. */
#pragma once

#include "solver/linear/engine.h"
#include "solver/milp/formulation.h"

/* A neighbourhood search looks for any gain, however wide the search's own gap. */
#define STK_NEIGHBOURHOOD_GAP 1e-5

typedef struct {
    StkSearch *search;
    const StkProblem *problem;
    StkBudget *budget;
    gint8 *fixed;
    gboolean is_proved; /* whether what is fixed cuts off nothing below `ceiling` */
    double ceiling;
    double gap;
    double bound;

    /* Its own record of the best schedule, so that other threads cannot change its course. */
    double loss;
    StkSchedule *best;

    double tolerance;
    gboolean is_cautious;    /* does without Cbc's own cuts */
    gboolean has_overlapped; /* a solution has used two variables that exclude each other */
    GPtrArray *touching;     /* StkSchedule, for the next formulation */
    GPtrArray *latest;       /* StkSchedule: the last solution, as found and as dispatched */
    GHashTable *dispatched;  /* hashes of commitments */
    StkLazyRows *lazy_rows;  /* those met so far; may be NULL */
    gboolean has_new_rows;   /* which the formulation lacks */
    gboolean has_dived;
    double loss_at_neighbourhood;
    gint64 n_separations, next_neighbourhood;

    /* Of the round under way. */
    StkFormulation *formulation;
    StkEngine *engine;
} StkJob;

/* job.c. Borrows `budget`; `fixed` may be NULL. */
StkJob *stk_job_new(StkSearch *search, StkBudget *budget, const gint8 *fixed);
void stk_job_free(StkJob *job);
/* A schedule that is no better than this would not be worth finding. */
double stk_job_cutoff(gconstpointer job);
void stk_job_prove(double bound, gpointer job);
void stk_job_keep_if_better(StkJob *job, const StkSchedule *schedule, double loss);
void stk_job_take_solution(const double *solution, gpointer job);
void stk_job_fix_group(StkJob *job, const StkGroup *group, int t, gboolean is_on);

/* rounds.c. Returns whether the job was exhausted to within its gap. */
gboolean stk_job_run(StkJob *job);

/* heuristics.c. The first needs the relaxation solved, and returns whether it still is. */
gboolean stk_job_try_heuristics_at_root(StkJob *job);
void stk_job_try_heuristics_in_tree(StkJob *job, const double *solution);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkJob, stk_job_free)
