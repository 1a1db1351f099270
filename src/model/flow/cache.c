#include "model/flow/cache.h"

struct StkFlowCache {
    GMutex lock;
};

StkFlowCache *stk_flow_cache_new(const StkProblem *problem)
{
    return g_new0(StkFlowCache, 1);
}

void stk_flow_cache_free(StkFlowCache *cache)
{
    g_free(cache);
}
