/* Starting the units that can start in time, where load would otherwise be lost. */
#pragma once

#include "studies/risk/scenario.h"

#define STK_QUICK_START_MINUTES 60

static inline gboolean stk_unit_is_quick(const StkGenerator *unit)
{
    return unit->start_minutes <= STK_QUICK_START_MINUTES;
}

/* Starts the cheapest idle quick units in the commitment `on` until they add `need[t]` MW in each
 * period, or none is left. A unit keeps its own minimum times, its crew's limit and every hard
 * limit that it counts towards. `useful` is by bus and period, and may be NULL. Uses up `need`, and
 * returns whether any unit was started. */
gboolean stk_start_quick_units(const StkStakes *stakes, const StkEvents *events, guint8 *on,
                               double *need, const guint8 *useful);
