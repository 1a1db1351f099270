/* Exact lossless DC flows, intact and after the loss of a line, for the checker and the reasons. */
#pragma once

#include "model/flow/cache.h"
#include "model/schedule.h"

/* Some columns, all of one topology, of arrays [row * stride + column]. */
typedef struct {
    gsize stride;
    const int *columns;
    int n_columns;
    double *flow;       /* by line */
    double *worst_flow; /* as in StkVerdict, like the next */
    int *worst_loss;
    /* Both may be NULL. With these lines, and the period of each column, a worst flow is exact only
     * if it is beyond the line's emergency limit then, which takes far less work. */
    const StkBranch *limits;
    const int *periods;
    StkStopFunc should_stop; /* may be NULL */
    gpointer data;
} StkFlows;

/* Writes what each bus puts into its lines in `count` periods from `first` to
 * `injection[bus * count + t - first]`. */
void stk_flow_inject(const StkProblem *problem, const StkSchedule *schedule, int first, int count,
                     double *injection);
/* Fills `flow` from the injections by bus. The first bus of an island takes up any imbalance. */
void stk_flow_solve(const StkFlowModel *model, const double *injection, const StkFlows *flows);
/* Fills `worst_flow` and `worst_loss` from `flow`. FALSE if it was stopped. */
gboolean stk_flow_find_worst(StkFlowModel *model, const StkFlows *flows);
/* Per bus: the flow on `line`, after the loss of `lost` unless that is -1, that 1 MW causes if it
 * is put in there and taken out at the first bus of its island. Free with g_free(). */
double *stk_flow_sensitivity(const StkFlowModel *model, int line, int lost);
