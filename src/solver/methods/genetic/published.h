/* Mantawy's genetic operators as his thesis gives them (1997, 5.3). */
#pragma once

#include "solver/methods/genetic/breeding.h"

/* A unit is lightly loaded at less than 20% above its minimum output (5.3.6.2). */
#define STK_LIGHT_LOADING 1.2

/* Fills the children, each scored, by the steps of section 5.3.1. */
void stk_breed_as_published(StkBreeding *breeding);

/* Repairs a changed copy of `parent` and scores it. One that is beyond repair is its parent again,
 * since the thesis has only feasible members. */
void stk_restore_feasibility(StkSolution *child, StkWorkspace *work, const StkSolution *parent);
/* Mutation operator 1 (5.3.6.1). */
void stk_mutate_by_delay(StkSolution *solution, StkWorkspace *work);
/* Mutation operator 2 (5.3.6.2). */
void stk_mutate_by_stopping(StkSolution *solution, StkWorkspace *work);
