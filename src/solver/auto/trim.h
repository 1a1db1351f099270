/* A penalty goes on rising until every rule is kept, so it tends to start a unit for a shortage
 * that an exact dispatch would have made up. Trimming tries to do without such units. */
#pragma once

#include "solver/auto/relaxation.h"

/* Takes runs and ends of runs out of the best schedule of `search`, one dispatch for each, where
 * they lose money at `multipliers` and the other units are large enough. It is for short horizons.
 */
void stk_trim_runs(const StkRelaxation *relaxation, const double *multipliers, StkSearch *search);
/* By period: whether it would try anything there. Free with g_free(). */
guint8 *stk_find_trimmable(const StkRelaxation *relaxation, const double *multipliers,
                           StkSearch *search);
