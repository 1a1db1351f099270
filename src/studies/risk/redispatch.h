/* Dispatching a commitment again under the events of a draw. */
#pragma once

#include "studies/risk/draw.h"

/* Failed units go off and quick ones start. `plan` has the commitment, and is the hint; its other
 * rows need not be the run's. The draw has no causes yet, and no cost of holding reserve. */
StkDraw *stk_redispatch(const StkStakes *stakes, const StkEvents *events, const StkSchedule *plan);
