/* The cheapest way to run one store, by dynamic programming over its level. The cost of reaching
 * each level is convex, so it is carried as the level reached at each marginal cost. */
#pragma once

#include <glib.h>

/* A variable whose cost has `slope` at `value`, and rises from there with `curvature`. */
typedef struct {
    double value, lower, upper, slope, curvature;
    double gain; /* for a flow: the level gained for each unit of it */
} StkFlow;

/* level = `retention` * the level before + `inflow` + the flows' gains. */
typedef struct {
    double retention, inflow;
    StkFlow level;
    StkFlow *flows; /* each with a curvature above 0 */
    int n_flows;
    double marginal; /* the cost of one more unit of level; on entry a guess */
} StkLevelStage;

/* Working memory for one thread. */
typedef struct StkLevelProgramme StkLevelProgramme;

StkLevelProgramme *stk_level_programme_new(void);
void stk_level_programme_free(StkLevelProgramme *programme);
/* Sets every value and marginal cost, from a level of 0 before the first stage. It is exact if the
 * guesses are near, and a level that cannot be kept is missed by as little as can be. */
void stk_level_programme_solve(StkLevelProgramme *programme, StkLevelStage *stages, int count);
