/* What people are told of runs, in the same words everywhere. Programs read the keys instead. */
#pragma once

#include "model/run.h"

/* "Within 0.1%" once the gap that was asked for is proved, since "optimal" would promise more.
 * Otherwise "Valid", "Stopped", "No valid schedule" or "No schedule found". */
char *stk_run_describe_status(const StkRun *run);

/* A sentence on which of two runs serves less energy, and by how much, since their costs are then
 * not for the same work. NULL if they serve the same, or if either has no schedule. */
char *stk_describe_energy_served(const char *name, const StkRun *run, const char *other_name,
                                 const StkRun *other);
