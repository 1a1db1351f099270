#pragma once

#include "model/run.h"
#include "solver/system/system.h"

/* A run's schedule in the dimensions of `system`, whose inputs may differ: rows match by name, and
 * the resources are brought within their limits. NULL if `run`, which may be NULL, has none. */
StkSchedule *stk_schedule_from_run(const StkSystem *system, const StkRun *run);
