#pragma once

#include "solver/search.h"

/* Whether it is proved that the resources' choices leave them no way to keep their own rules. A
 * tree over the whole problem would find that out anew for every commitment. */
gboolean stk_choices_are_impossible(StkSearch *search);

/* Adds a fault for each resource that cannot keep its own rules, whatever the demand. */
void stk_report_reservoirs(StkSearch *search, GPtrArray *faults);
