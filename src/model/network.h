/* Lossless DC flows. */
#pragma once

#include "model/problem.h"

/* [line * n_buses + bus]: the flow caused by 1 MW put in there and drawn by the loads. */
double *stk_network_dense_factors(const StkProblem *problem);
