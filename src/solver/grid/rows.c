/* A line's row weighs each bus by the flow that one MW causes if it is put in there and drawn by
 * the loads of the island. While the island is in balance, it may as well be drawn anywhere else.
 * So where most units have one weight, as they have for a line that serves a corner of the grid,
 * that is made 0, which leaves a sparse row. */
#include "solver/grid/grid.h"

#include <math.h>
#include <string.h>

/* A row that weighs at most one bus in so many is handled bus by bus. */
#define NARROW_SHARE 16

static const StkTopology *topology_at(const StkProblem *problem, int t)
{
    return &problem->topologies[problem->topology[t]];
}

static int find_largest_island(const StkProblem *problem, const StkTopology *topology)
{
    g_autofree int *size = g_new0(int, topology->n_islands);
    int largest = 0;
    for (int bus = 0; bus < problem->n_buses; bus++)
        if (++size[topology->island[bus]] > size[largest])
            largest = topology->island[bus];
    return largest;
}

void stk_grid_list_rows(StkPowerGrid *grid, int t, StkRowChoice choice, GArray *keys)
{
    const StkProblem *problem = stk_grid_problem(grid);
    const StkTopology *topology = topology_at(problem, t);
    if (choice == STK_ROWS_WITHOUT_CAUSE) {
        for (int line = 0; line < problem->n_lines; line++)
            for (int direction = 1; direction >= -1; direction -= 2)
                g_array_append_val(keys, ((StkRowKey){STK_RULE_LINE, line, -1, direction, t}));
    } else if (topology->n_islands > 1) {
        int largest = find_largest_island(problem, topology);
        for (int island = 0; island < topology->n_islands; island++)
            if ((island == largest) == (choice == STK_ROWS_IMPLIED))
                g_array_append_val(keys, ((StkRowKey){STK_RULE_ISLAND, island, -1, 0, t}));
    }
}

/* The angles, by place, of a transfer across a line of as many MW as its susceptance. */
static double *solve_across(const StkCircuit *circuit, int line)
{
    const StkWire *wire = &circuit->wires[stk_circuit_find_wire(circuit, line)];
    double *angles = g_new0(double, circuit->n_buses);
    angles[circuit->power_at[wire->from]] += wire->susceptance;
    angles[circuit->power_at[wire->to]] -= wire->susceptance;
    stk_circuit_solve_one(circuit, angles);
    return angles;
}

/* The flow for one MW that is put in at each bus and taken out at the first of its island. A loss
 * acts as a transfer between the lost line's ends that just cancels its flow. */
static gboolean solve_factors(const StkCircuit *circuit, StkRowKey key, double *factors)
{
    g_autofree double *own = solve_across(circuit, key.item);
    if (key.cause >= 0) {
        g_autofree double *lost = solve_across(circuit, key.cause);
        const StkWire *wire = &circuit->wires[stk_circuit_find_wire(circuit, key.cause)];
        int from = circuit->angle_at[wire->from];
        int to = circuit->angle_at[wire->to];
        double detour = 1 - (lost[from] - lost[to]);
        if (fabs(detour) <= STK_LEAST_DETOUR)
            return FALSE;
        double share = (own[from] - own[to]) / detour;
        for (int place = 0; place < circuit->n_buses; place++)
            own[place] += share * lost[place];
    }
    for (int bus = 0; bus < circuit->n_buses; bus++)
        factors[bus] = key.direction * own[circuit->angle_at[bus]];
    return TRUE;
}

/* The factor that most of these buses have in an island, by the vote of Boyer and Moore; NAN if
 * there is none. The buses are those of the units, or if `units` is NULL all. */
static double commonest_factor(const StkProblem *problem, const StkGenerator *units,
                               const double *factors, const int *islands, int island)
{
    double leader = NAN;
    int lead = 0;
    for (int pass = 0; pass < 2; pass++) {
        lead = 0;
        for (int k = 0; k < (units ? problem->n_units : problem->n_buses); k++) {
            int bus = units ? units[k].bus : k;
            if (islands && islands[bus] != island)
                continue;
            if (lead == 0 && pass == 0)
                leader = factors[bus];
            lead += fabs(factors[bus] - leader) < STK_LEAST_WEIGHT ? 1 : -1;
        }
    }
    return lead > 0 ? leader : NAN;
}

static StkRowFactors *new_factors(int first, int count, int n_listed)
{
    StkRowFactors *factors = g_atomic_rc_box_alloc0(sizeof(StkRowFactors) + sizeof(double) * count +
                                                    sizeof(int) * n_listed);
    factors->first = first;
    factors->count = count;
    return factors;
}

/* NULL unless nearly all buses of the line's island have one factor. */
static StkRowFactors *narrow_factors(const StkProblem *problem, StkRowKey key, const double *solved)
{
    const int *islands = topology_at(problem, key.period)->island;
    int island = islands[problem->lines[key.item].from];
    double common = commonest_factor(problem, NULL, solved, islands, island);
    int most = problem->n_buses / NARROW_SHARE;
    if (isnan(common))
        return NULL;
    g_autofree int *buses = g_new0(int, most + 1);
    int count = 0;
    for (int bus = 0; bus < problem->n_buses && count <= most; bus++)
        if (islands[bus] == island && fabs(solved[bus] - common) >= STK_LEAST_WEIGHT)
            buses[count++] = bus;
    if (count > most)
        return NULL;
    StkRowFactors *factors =
        new_factors(buses[0], count > 0 ? buses[count - 1] - buses[0] + 1 : 0, count);
    factors->buses = memcpy(factors->at + factors->count, buses, sizeof(int) * count);
    factors->n_buses = count;
    for (int k = 0; k < count; k++)
        factors->at[buses[k] - factors->first] = solved[buses[k]] - common;
    gboolean is_narrow = TRUE;
    for (const StkTransfer *link = problem->links; link < problem->links + problem->n_links; link++)
        is_narrow &=
            stk_row_factor(factors, link->from) == 0 && stk_row_factor(factors, link->to) == 0;
    if (!is_narrow)
        g_clear_pointer(&factors, g_atomic_rc_box_release);
    return factors;
}

/* NULL if the line has no such row. */
static StkRowFactors *line_factors(StkPowerGrid *grid, StkRowKey key)
{
    const StkProblem *problem = stk_grid_problem(grid);
    const StkCircuit *circuit = stk_grid_circuit(grid, key.period);
    g_autofree double *solved = g_new0(double, problem->n_buses);
    if (!circuit || !solve_factors(circuit, key, solved))
        return NULL;
    StkRowFactors *factors = narrow_factors(problem, key, solved);
    if (factors)
        return factors;
    const int *islands = topology_at(problem, key.period)->island;
    factors = new_factors(0, problem->n_buses, 0);
    memcpy(factors->at, solved, sizeof(double) * problem->n_buses);
    factors->of_most_units = commonest_factor(problem, problem->units, solved, islands,
                                              islands[problem->lines[key.item].from]);
    return factors;
}

/* An island's are all zero. */
static const StkRowFactors *find_factors(StkPowerGrid *grid, StkRowKey key)
{
    const StkRowFactors *known = stk_grid_recall_factors(grid, key);
    if (known)
        return known;
    StkRowFactors *factors =
        key.rule == STK_RULE_LINE ? line_factors(grid, key) : new_factors(0, 0, 0);
    if (factors)
        stk_grid_keep_factors(grid, key, factors);
    return factors;
}

/* INFINITY if there is no such row. */
static double limit_of(const StkPowerGrid *grid, StkRowKey key)
{
    const StkProblem *problem = stk_grid_problem(grid);
    const StkTopology *topology = topology_at(problem, key.period);
    if (key.rule == STK_RULE_ISLAND)
        return key.item >= 0 && key.item < topology->n_islands ? 0 : INFINITY;
    if (key.rule != STK_RULE_LINE || key.item < 0 || key.cause == key.item ||
        MAX(key.item, key.cause) >= problem->n_lines || !topology->in_service[key.item])
        return INFINITY;
    if (key.cause < 0)
        return stk_grid_intact_limit(grid, key.item, key.period);
    return (problem->features & STK_FEATURE_SECURITY) && topology->is_studied[key.cause]
               ? problem->lines[key.item].emergency[key.period]
               : INFINITY;
}

/* What the island draws, and the same weighted by the factors: in all, and at its loads alone. */
typedef struct {
    double draw, weighted_draw, load, weighted_load;
} Drawn;

static Drawn sum_draws(const StkProblem *problem, const StkLazyRow *row, const double *draws)
{
    Drawn sums = {0};
    for (int k = 0; k < stk_lazy_width(row, problem); k++) {
        int bus = stk_lazy_bus(row, k);
        if (row->islands && row->islands[bus] != row->island)
            continue;
        double factor = stk_row_factor(row->factors, bus);
        double draw = draws[bus];
        double load = (draw + fabs(draw)) / 2;
        sums.draw += draw;
        sums.weighted_draw += draw * factor;
        sums.load += load;
        sums.weighted_load += load * factor;
    }
    return sums;
}

gboolean stk_grid_make_row(StkPowerGrid *grid, StkRowKey key, gboolean is_balanced, StkLazyRow *row)
{
    const StkProblem *problem = stk_grid_problem(grid);
    const StkTopology *topology = topology_at(problem, key.period);
    gboolean is_line = key.rule == STK_RULE_LINE;
    gboolean may_shift = is_line && is_balanced && problem->must_serve;
    double limit = limit_of(grid, key);
    const StkRowFactors *factors = isfinite(limit) ? find_factors(grid, key) : NULL;
    if (!factors)
        return FALSE;
    *row = (StkLazyRow){
        .key = key,
        .excess_price = is_line ? problem->overload_price : INFINITY,
        .factors = factors,
        .islands = topology->n_islands > 1 ? topology->island : NULL,
        .island = is_line ? topology->island[problem->lines[key.item].from] : key.item,
        .is_narrow = may_shift && factors->buses,
    };
    Drawn sums = sum_draws(problem, row, stk_grid_draws(grid, key.period));
    row->shift = !is_line ? 1 : sums.load > 0 ? -sums.weighted_load / sums.load : 0;
    double commonest = may_shift ? factors->of_most_units : NAN;
    if (!isnan(commonest))
        row->shift = 0 - commonest;
    double drawn = sums.weighted_draw + row->shift * sums.draw;
    /* Where the loads draw whatever is sold, each MW that is put in is drawn too. */
    if (problem->bus_share) {
        row->shift -= drawn;
        row->outside = -drawn;
        drawn = 0;
    }
    row->high = drawn + limit;
    row->low = is_line ? -INFINITY : drawn;
    return TRUE;
}
