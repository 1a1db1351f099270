#include "solver/grid/grid.h"

#include <math.h>

/* Factors are kept so that the periods of one line and loss share them. Past this many bytes the
 * grid forgets them all, and only the rows that are in use hold theirs. */
#define MOST_KEPT_BYTES (64 << 20)
/* A line's usual flow is at most this many times its own and the mean in an even dispatch. */
#define USUAL_SWING 4
#define LEAST_MW 1e-3

/* Each is made on its first use, under the lock. */
typedef struct {
    GMutex lock;
    StkCircuit *circuit;
    StkLosses *losses;
} PreparedTopology;

struct StkPowerGrid {
    const StkProblem *problem;
    gboolean has_limits, is_secure;
    PreparedTopology *networks; /* by topology */
    GMutex lock;                /* guards what follows */
    double **draws;             /* by period */
    GHashTable *factors;
    gsize kept_bytes;
};

StkPowerGrid *stk_grid_new(const StkProblem *problem)
{
    gboolean has_limits = FALSE;
    gboolean has_islands = FALSE;
    for (int line = 0; line < problem->n_lines && !has_limits; line++)
        has_limits = stk_line_is_limited(problem, line);
    for (int k = 0; k < problem->n_topologies; k++)
        has_islands |= problem->topologies[k].n_islands > 1;
    if (!has_limits && !has_islands)
        return NULL;
    StkPowerGrid *grid = g_new(StkPowerGrid, 1);
    *grid = (StkPowerGrid){
        .problem = problem,
        .has_limits = has_limits,
        .is_secure = (problem->features & STK_FEATURE_SECURITY) != 0,
        .networks = g_new0(PreparedTopology, problem->n_topologies),
        .draws = g_new0(double *, problem->n_periods),
        .factors =
            g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, g_atomic_rc_box_release),
    };
    g_mutex_init(&grid->lock);
    for (int k = 0; k < problem->n_topologies; k++)
        g_mutex_init(&grid->networks[k].lock);
    return grid;
}

void stk_grid_free(StkPowerGrid *grid)
{
    for (int k = 0; k < grid->problem->n_topologies; k++) {
        g_clear_pointer(&grid->networks[k].losses, stk_losses_free);
        g_clear_pointer(&grid->networks[k].circuit, stk_circuit_free);
        g_mutex_clear(&grid->networks[k].lock);
    }
    for (int t = 0; t < grid->problem->n_periods; t++)
        g_free(grid->draws[t]);
    g_free(grid->draws);
    g_free(grid->networks);
    g_hash_table_unref(grid->factors);
    g_mutex_clear(&grid->lock);
    g_free(grid);
}

const StkProblem *stk_grid_problem(const StkPowerGrid *grid)
{
    return grid->problem;
}

static const StkCircuit *find_circuit(StkPowerGrid *grid, int topology)
{
    if (!grid->has_limits)
        return NULL;
    PreparedTopology *network = &grid->networks[topology];
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&network->lock);
    if (!network->circuit)
        network->circuit = stk_circuit_new(grid->problem, &grid->problem->topologies[topology]);
    return network->circuit->has_flows ? network->circuit : NULL;
}

const StkCircuit *stk_grid_circuit(StkPowerGrid *grid, int t)
{
    return find_circuit(grid, grid->problem->topology[t]);
}

/* A line seldom carries more than its limit. One without a limit is judged by its flow when every
 * unit gives the same share of its capacity. */
static double *find_usual_flows(const StkPowerGrid *grid, const StkCircuit *circuit)
{
    const StkProblem *problem = grid->problem;
    g_autofree StkEight *angles = g_new0(StkEight, problem->n_buses);
    double capacity = LEAST_MW;
    for (int i = 0; i < problem->n_units; i++)
        capacity += problem->units[i].pmax[0];
    double total = problem->must_serve ? problem->demand[0] : capacity;
    for (int i = 0; i < problem->n_units; i++)
        angles[circuit->power_at[problem->units[i].bus]].at[0] +=
            problem->units[i].pmax[0] * total / capacity;
    for (int bus = 0; bus < problem->n_buses; bus++)
        angles[circuit->power_at[bus]].at[0] -= stk_grid_draw(grid, bus, 0, total);
    stk_circuit_solve(circuit, angles);
    double *usual = g_new0(double, circuit->n_wires + 1);
    double mean = LEAST_MW;
    for (int w = 0; w < circuit->n_wires; w++) {
        usual[w] = fabs(circuit->wires[w].susceptance * stk_circuit_drop(circuit, angles, w).at[0]);
        mean += usual[w] / circuit->n_wires;
    }
    for (int w = 0; w < circuit->n_wires; w++) {
        double limit = problem->lines[circuit->wires[w].line].limit[0];
        usual[w] = MIN(MAX(limit, usual[w]), USUAL_SWING * (usual[w] + mean)) + LEAST_MW;
    }
    return usual;
}

static const StkLosses *find_losses(StkPowerGrid *grid, int topology, StkStopFunc should_stop,
                                    gpointer data)
{
    const StkCircuit *circuit = find_circuit(grid, topology);
    if (!circuit || !grid->is_secure || grid->problem->topologies[topology].n_studied == 0)
        return NULL;
    PreparedTopology *network = &grid->networks[topology];
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&network->lock);
    if (!network->losses) {
        g_autofree double *usual = find_usual_flows(grid, circuit);
        network->losses = stk_losses_new(circuit, usual, should_stop, data);
    }
    return network->losses;
}

const StkLosses *stk_grid_losses(StkPowerGrid *grid, int t)
{
    return find_losses(grid, grid->problem->topology[t], NULL, NULL);
}

typedef struct {
    StkPowerGrid *grid;
    StkStopFunc should_stop;
    gpointer data;
} Preparation;

static void prepare_topology(int topology, int worker, gpointer data)
{
    const Preparation *self = data;
    if (!self->should_stop(self->data))
        find_losses(self->grid, topology, self->should_stop, self->data);
}

void stk_grid_prepare(StkPowerGrid *grid, StkStopFunc should_stop, gpointer data)
{
    stk_share_tasks(grid->problem->n_topologies, prepare_topology,
                    &(Preparation){grid, should_stop, data});
}

double stk_grid_intact_limit(const StkPowerGrid *grid, int line, int t)
{
    const StkBranch *self = &grid->problem->lines[line];
    return grid->is_secure ? MIN(self->limit[t], self->emergency[t]) : self->limit[t];
}

double stk_grid_draw(const StkPowerGrid *grid, int bus, int t, double total)
{
    const StkProblem *problem = grid->problem;
    gsize cell = (gsize)bus * problem->n_periods + t;
    return problem->bus_share ? total * problem->bus_share[cell] : problem->bus_demand[cell];
}

const double *stk_grid_draws(StkPowerGrid *grid, int t)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&grid->lock);
    if (!grid->draws[t]) {
        grid->draws[t] = g_new(double, grid->problem->n_buses);
        for (int bus = 0; bus < grid->problem->n_buses; bus++)
            grid->draws[t][bus] = stk_grid_draw(grid, bus, t, 1);
    }
    return grid->draws[t];
}

static gint64 number_of(const StkPowerGrid *grid, StkRowKey key)
{
    gint64 n_lines = grid->problem->n_lines + 1;
    gint64 topology = grid->problem->topology[key.period];
    if (key.rule != STK_RULE_LINE)
        return -1;
    return ((topology * n_lines + key.cause + 1) * n_lines + key.item) * 2 + (key.direction > 0);
}

const StkRowFactors *stk_grid_recall_factors(StkPowerGrid *grid, StkRowKey key)
{
    gint64 number = number_of(grid, key);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&grid->lock);
    gpointer factors = g_hash_table_lookup(grid->factors, &number);
    return factors ? g_atomic_rc_box_acquire(factors) : NULL;
}

void stk_grid_keep_factors(StkPowerGrid *grid, StkRowKey key, const StkRowFactors *factors)
{
    gint64 number = number_of(grid, key);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&grid->lock);
    if (grid->kept_bytes > MOST_KEPT_BYTES) {
        g_hash_table_remove_all(grid->factors);
        grid->kept_bytes = 0;
    }
    grid->kept_bytes += g_atomic_rc_box_get_size((gpointer)factors);
    g_hash_table_replace(grid->factors, g_memdup2(&number, sizeof number),
                         g_atomic_rc_box_acquire((gpointer)factors));
}
