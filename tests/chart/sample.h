/* Runs to draw, scheduled by a merit order so that they do not depend on a solver. */
#pragma once

#include "chart/kinds.h"
#include "support/builder.h"

/* A dated case with prices, wind, an outage and units of five fuels named "Unit 1" and so on. */
StkCase *stk_sample_case(int n_units, int n_periods, int step_minutes);
/* Commits units in their order until `spare`, a share of the demand, is left over. If the units do
 * not suffice, the run is infeasible and its schedule is a closest plan. */
StkRun *stk_sample_run(const StkCase *input, double spare);
StkRun *stk_sample_run_without_schedule(const StkCase *input);

/* One of each kind, in an array that owns them. */
GPtrArray *stk_sample_charts(const StkRun *run, const StkRun *other);
