#pragma once

#include "solver/search.h"

/* Adds a fault for each resource that cannot keep its own rules, whatever the demand. */
void stk_report_reservoirs(StkSearch *search, GPtrArray *faults);
