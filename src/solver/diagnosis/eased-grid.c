#include "solver/diagnosis/eased-grid.h"

static gpointer keep_copy(GPtrArray *memory, gconstpointer data, gsize bytes)
{
    g_ptr_array_add(memory, g_memdup2(data, bytes));
    return memory->pdata[memory->len - 1];
}

typedef struct {
    double surplus, load;
    int n_buses;
} IslandSurplus;

/* What an island misses is shared among its loads, as it is when its flows are worked out. */
static void ease_demand(StkProblem *eased, const double *injections, int t)
{
    const StkTopology *topology = &eased->topologies[eased->topology[t]];
    gsize n_periods = eased->n_periods;
    g_autofree IslandSurplus *islands = g_new0(IslandSurplus, topology->n_islands);
    for (int bus = 0; bus < eased->n_buses; bus++) {
        IslandSurplus *island = &islands[topology->island[bus]];
        island->surplus += injections[bus * n_periods + t] - eased->bus_demand[bus * n_periods + t];
        island->load += MAX(eased->bus_demand[bus * n_periods + t], 0);
        island->n_buses++;
    }
    for (int bus = 0; bus < eased->n_buses; bus++) {
        const IslandSurplus *island = &islands[topology->island[bus]];
        double *demand = &eased->bus_demand[bus * n_periods + t];
        *demand += island->surplus *
                   (island->load > 0 ? MAX(*demand, 0) / island->load : 1.0 / island->n_buses);
    }
}

static const double *ease_limit(GPtrArray *memory, const double *limit, const double *flow,
                                int n_periods)
{
    double *eased = keep_copy(memory, limit, sizeof(double) * n_periods);
    for (int t = 0; t < n_periods; t++)
        eased[t] = fmax(eased[t], fabs(flow[t]));
    return eased;
}

GPtrArray *stk_ease_grid(StkProblem *eased, const StkEvidence *evidence)
{
    GPtrArray *memory = g_ptr_array_new_with_free_func(g_free);
    const StkVerdict *verdict = evidence->verdict;
    int n_periods = eased->n_periods;
    if (eased->has_grid && eased->must_serve) {
        g_autofree double *injections = stk_system_injections(evidence->system, evidence->plan);
        eased->bus_demand =
            keep_copy(memory, eased->bus_demand, sizeof(double) * eased->n_buses * n_periods);
        for (int t = 0; t < n_periods; t++)
            ease_demand(eased, injections, t);
    }
    if (eased->n_lines == 0 || isfinite(eased->overload_price))
        return memory;
    eased->lines = keep_copy(memory, eased->lines, sizeof(StkBranch) * eased->n_lines);
    const double *worst =
        eased->features & STK_FEATURE_SECURITY ? verdict->worst_flow : verdict->flow;
    for (int l = 0; l < eased->n_lines; l++) {
        StkBranch *line = &eased->lines[l];
        gsize row = (gsize)l * n_periods;
        line->limit = ease_limit(memory, line->limit, verdict->flow + row, n_periods);
        line->emergency = ease_limit(memory, line->emergency, worst + row, n_periods);
    }
    return memory;
}
