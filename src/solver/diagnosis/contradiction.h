/* Units whose own rules leave them no schedule, whatever the demand. */
#pragma once

#include "solver/search.h"

/* Adds a fault for each such unit, naming the first period that it cannot get through and a set of
 * rules of which none is spare. */
void stk_report_contradictions(StkSearch *search, GPtrArray *faults);
