/* Lossless DC flows. Private to the model. */
#pragma once

#include "model/problem.h"

/* The first bus that no lines join to bus 0; -1 if the network is in one piece. */
int stk_network_find_island(const StkFleet *fleet);
/* The lines of a valid network with their shift factors. Names are borrowed. */
StkBranch *stk_network_branches(const StkFleet *fleet);
