/* The grid written out in full, for a solver that cannot ask for rows as it needs them. */
#pragma once

#include "solver/milp/formulation.h"

/* Adds angles, flows and the balance of each bus. If `chosen` is not NULL, the limits after a loss
 * are only those of a line and a loss that it has together in some period. */
void stk_formulate_network(StkFormulation *formulation, const StkLazyRows *chosen);
/* The number of limits after a loss, over all periods. */
double stk_count_loss_limits(const StkProblem *problem);
