/* Lossless DC flows. */
#pragma once

#include "model/problem.h"

/* The first bus that no lines join to bus 0; -1 if the network is in one piece. */
int stk_network_find_island(const StkFleet *fleet);
/* [line * n_buses + bus]: the flow caused by 1 MW put in there and drawn by the loads. */
double *stk_network_dense_factors(const StkProblem *problem);
