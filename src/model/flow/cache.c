#include "model/flow/cache.h"

/* Further topologies are worked out afresh each time. */
#define MOST_BYTES ((gsize)1 << 30)

struct StkFlowCache {
    const StkProblem *owner; /* which outlives the copies that share this cache */
    GMutex lock;
    GPtrArray *models; /* by topology; an item may be NULL */
    gsize bytes;
};

static void model_clear(gpointer data)
{
    StkFlowModel *model = data;

    stk_flow_factor_free(model->factor);
    g_mutex_clear(&model->lock);
    g_clear_pointer(&model->shares, stk_shares_free);
    g_free(model->near);
}

void stk_flow_model_unref(StkFlowModel *model)
{
    if (model)
        g_atomic_rc_box_release_full(model, model_clear);
}

StkFlowCache *stk_flow_cache_new(const StkProblem *problem)
{
    StkFlowCache *cache = g_new0(StkFlowCache, 1);

    cache->owner = problem;
    g_mutex_init(&cache->lock);
    cache->models = g_ptr_array_new_with_free_func((GDestroyNotify)stk_flow_model_unref);
    g_ptr_array_set_size(cache->models, problem->n_topologies);
    return cache;
}

void stk_flow_cache_free(StkFlowCache *cache)
{
    g_ptr_array_unref(cache->models);
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

static StkFlowModel *model_new(const StkProblem *problem, const StkTopology *topology)
{
    int weak_bus;
    StkFlowFactor *factor = stk_flow_factor_new(problem, topology, &weak_bus);

    if (!factor)
        return NULL;

    StkFlowModel *model = g_atomic_rc_box_new0(StkFlowModel);
    *model = (StkFlowModel){problem, topology, factor};
    g_mutex_init(&model->lock);
    return model;
}

/* The tree of the shares is about twice as large as the factors. */
static gsize bytes_of(const StkFlowModel *model)
{
    gsize factor = stk_flow_factor_bytes(model->factor);
    gsize by_line = (sizeof(StkNearLosses) + sizeof(StkLoss)) * model->problem->n_lines;

    return model->topology->n_studied > 0 ? 3 * factor + by_line : factor;
}

StkFlowModel *stk_flow_model_get(const StkProblem *problem, int t)
{
    StkFlowCache *cache = problem->flow_cache;
    int index = problem->topology[t];

    g_mutex_lock(&cache->lock);
    StkFlowModel *model = cache->models->pdata[index];
    if (model) {
        g_atomic_rc_box_acquire(model);
    } else if ((model = model_new(cache->owner, &cache->owner->topologies[index])) &&
               cache->bytes < MOST_BYTES) {
        cache->bytes += bytes_of(model);
        cache->models->pdata[index] = g_atomic_rc_box_acquire(model);
    }
    g_mutex_unlock(&cache->lock);
    return model;
}
