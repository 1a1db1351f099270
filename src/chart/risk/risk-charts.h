/* Charts of what random draws do to a schedule. Without data each is empty and says why. Arguments
 * are copied. */
#pragma once

#include "chart/chart.h"
#include "model/problem.h"

/* The ends are those of a 95% interval, and may be NAN. */
typedef struct {
    double value, low, high;
} StkInterval;

/* The chance of lost load in each of the first `n_periods`. It aligns with the case's other charts
 * over time. */
StkChart *stk_chance_chart_new(const StkCase *input, const StkInterval *chances, int n_periods);

typedef struct {
    const char *label;
    gboolean is_planned; /* the others are joined by a line, in their order */
    StkInterval unserved, extra_cost, chance;
} StkRiskPoint;

/* What each level of reserve costs beyond the plan, against the energy that it leaves unserved. */
StkChart *stk_frontier_chart_new(const StkRiskPoint *points, int n_points, const char *currency);

typedef struct {
    const char *name;
    int unit; /* -1 if it is none */
    double mean, standard_error;
} StkRiskCause;

/* The greatest comes first. They are MWh unserved, or money in a run with no load to serve. */
StkChart *stk_cause_chart_new(const StkProblem *problem, const StkRiskCause *causes, int n_causes);

typedef struct {
    gboolean for_profit;
    const char *currency;
    const double *values, *unserved; /* by draw; NAN is passed over */
    int n_draws;
    double planned, mean, p5, p95;
} StkSpreadPlot;

/* A histogram of the cost or the profit. */
StkChart *stk_spread_chart_new(const StkSpreadPlot *plot);
