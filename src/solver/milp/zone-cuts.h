/* The relaxation lets a unit rest inside a prohibited zone, in every period at once, and branching
 * on one zone at a time multiplies across the periods. These cuts charge each period what its zones
 * really cost under the nearest commitment (Laporte and Louveaux 1993). */
#pragma once

#include "solver/milp/formulation.h"

void stk_separate_zone_cuts(StkFormulation *formulation, const double *solution, StkRows *cuts);
