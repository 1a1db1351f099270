/* What the checker keeps of a problem's topologies from one schedule to the next. */
#pragma once

#include "model/problem.h"

typedef struct StkFlowCache StkFlowCache;

StkFlowCache *stk_flow_cache_new(const StkProblem *problem);
void stk_flow_cache_free(StkFlowCache *cache);
