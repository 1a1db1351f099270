/* Finds the overloaded lines, eight periods at a time. */
#include "solver/grid/grid.h"

#include "model/parallel.h"

#include <math.h>
#include <string.h>

/* Blocks of periods whose flows are held at once. */
#define MOST_BLOCKS 3
/* Nanoseconds for one bus and period. */
#define CELL_EFFORT 15
/* MW by which a limit must be passed. */
#define BROKEN 1e-6

/* Neighbouring periods that have one topology. */
typedef struct {
    StkPowerGrid *grid;
    const StkProblem *problem;
    const StkCircuit *circuit;
    const double *injections; /* [bus * stride + t - first] */
    int stride, first, count, width;
    const StkRowSearch *search;
    StkEight *flows; /* [wire * width + block] */
    GArray *found;
} Stretch;

static double *lane_of(const Stretch *self, StkEight *values, int wire, int t)
{
    return &values[wire * self->width + t / STK_N_LANES].at[t % STK_N_LANES];
}

/* Lanes past the last period are 0. */
STK_INLINED StkEight take_lanes(const Stretch *self, const double *series, int block)
{
    StkEight lanes = {{0}};
    int count = self->count - block * STK_N_LANES;
    series += (gsize)block * STK_N_LANES;
    if (count >= STK_N_LANES)
        memcpy(lanes.at, series, sizeof lanes);
    else
        for (int k = 0; k < count; k++)
            lanes.at[k] = series[k];
    return lanes;
}

typedef struct {
    StkEight surplus, load;
} IslandLanes;

static const double *draws_at(const Stretch *self, gsize bus)
{
    const StkProblem *problem = self->problem;
    return (problem->bus_share ? problem->bus_share : problem->bus_demand) +
           bus * problem->n_periods + self->first;
}

/* By period: what the draws are multiplied by. */
static void find_scales(const Stretch *self, double *scales)
{
    for (int t = 0; t < self->count; t++)
        scales[t] = self->problem->bus_share ? 0 : 1;
    for (gsize bus = 0; self->problem->bus_share && bus < (gsize)self->problem->n_buses; bus++)
        for (int t = 0; t < self->count; t++)
            scales[t] += self->injections[bus * self->stride + t];
}

/* Whatever an island is out of balance by is drawn at its loads, as the rows have it. This finds
 * the share of each load that it comes to, in `surplus`. */
STK_VECTORISED static void balance_islands(const Stretch *self, const StkTopology *topology,
                                           const double *scales, IslandLanes *islands)
{
    for (gsize bus = 0; bus < (gsize)self->problem->n_buses; bus++) {
        for (int block = 0; block < self->width; block++) {
            IslandLanes *island = &islands[topology->island[bus] * self->width + block];
            IslandLanes sums = *island;
            StkEight power = take_lanes(self, self->injections + bus * self->stride, block);
            StkEight draw = take_lanes(self, draws_at(self, bus), block);
            for (int k = 0; k < STK_N_LANES; k++) {
                sums.surplus.at[k] += power.at[k] - scales[block * STK_N_LANES + k] * draw.at[k];
                sums.load.at[k] += (draw.at[k] + fabs(draw.at[k])) / 2;
            }
            *island = sums;
        }
    }
    for (int at = 0; at < topology->n_islands * self->width; at++)
        for (int k = 0; k < STK_N_LANES; k++)
            islands[at].surplus.at[k] /= islands[at].load.at[k] > 0 ? islands[at].load.at[k] : 1;
}

/* `values` is [place * width + block]. */
STK_VECTORISED static void place_power(const Stretch *self, StkEight *values)
{
    const StkProblem *problem = self->problem;
    const StkTopology *topology = &problem->topologies[problem->topology[self->first]];
    g_autofree IslandLanes *islands = g_new0(IslandLanes, (gsize)topology->n_islands * self->width);
    double scales[MOST_BLOCKS * STK_N_LANES] = {0};
    find_scales(self, scales);
    balance_islands(self, topology, scales, islands);
    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++) {
        for (int block = 0; block < self->width; block++) {
            StkEight share = islands[topology->island[bus] * self->width + block].surplus;
            StkEight power = take_lanes(self, self->injections + bus * self->stride, block);
            StkEight draw = take_lanes(self, draws_at(self, bus), block);
            for (int k = 0; k < STK_N_LANES; k++)
                power.at[k] = power.at[k] - scales[block * STK_N_LANES + k] * draw.at[k] -
                              share.at[k] * ((draw.at[k] + fabs(draw.at[k])) / 2);
            values[self->circuit->power_at[bus] * self->width + block] = power;
        }
    }
}

/* A wire that has no limit, and whose loss is not studied, is left out. */
STK_VECTORISED static void read_flows(const Stretch *self, const StkEight *angles)
{
    const StkCircuit *circuit = self->circuit;
    gsize width = self->width;
    for (int w = 0; w < circuit->n_wires; w++) {
        StkWire wire = circuit->wires[w];
        const StkEight *from = &angles[circuit->angle_at[wire.from] * width];
        const StkEight *to = &angles[circuit->angle_at[wire.to] * width];
        for (gsize block = 0; (wire.is_limited || wire.is_studied) && block < width; block++) {
            StkEight flow;
            for (int k = 0; k < STK_N_LANES; k++)
                flow.at[k] = wire.susceptance * (from[block].at[k] - to[block].at[k]);
            self->flows[w * width + block] = flow;
        }
    }
}

static void add_breach(const Stretch *self, int wire, int lost, int t, double flow, double limit)
{
    const StkWire *wires = self->circuit->wires;
    StkBreach breach = {{STK_RULE_LINE, wires[wire].line, lost < 0 ? -1 : wires[lost].line,
                         flow < 0 ? -1 : 1, self->first + t},
                        fabs(flow) - limit};
    g_array_append_val(self->found, breach);
}

/* With no margin a loss is of interest only if it is worse than none, and then takes its place. */
static void screen_losses(const Stretch *self, const StkLosses *losses)
{
    g_autoptr(GArray) worst = g_array_new(FALSE, FALSE, sizeof(StkWorstLoss));
    stk_losses_screen(losses, self->flows, 1 - self->search->margin, self->search->is_rough,
                      self->width, worst);
    for (guint k = 0; k < worst->len; k++) {
        const StkWorstLoss *loss = &g_array_index(worst, StkWorstLoss, k);
        const StkBranch *line = &self->problem->lines[self->circuit->wires[loss->wire].line];
        double *flow = lane_of(self, self->flows, loss->wire, loss->period);
        double emergency = line->emergency[self->first + loss->period];
        double floor =
            self->search->margin > 0
                ? (1 - self->search->margin) * emergency
                : emergency + MAX(fabs(*flow) - line->limit[self->first + loss->period], 0);
        if (fabs(loss->flow) <= MAX(floor, fabs(*flow)) + BROKEN)
            continue;
        add_breach(self, loss->wire, loss->lost, loss->period, loss->flow, emergency);
        if (self->search->margin == 0)
            *flow = 0;
    }
}

static void screen_wire(const Stretch *self, int wire)
{
    int line = self->circuit->wires[wire].line;
    for (int t = 0; t < self->count; t++) {
        double flow = *lane_of(self, self->flows, wire, t);
        double limit = stk_grid_intact_limit(self->grid, line, self->first + t);
        if (fabs(flow) > (1 - self->search->margin) * limit + BROKEN)
            add_breach(self, wire, -1, t, flow, limit);
    }
}

STK_VECTORISED static void screen_intact(const Stretch *self)
{
    for (int w = 0; w < self->circuit->n_wires; w++) {
        const StkWire *wire = &self->circuit->wires[w];
        StkEight most = {{0}};
        for (int block = 0; wire->is_limited && block < self->width; block++) {
            const StkEight *flow = &self->flows[w * self->width + block];
            for (int k = 0; k < STK_N_LANES; k++)
                most.at[k] = fabs(flow->at[k]) > most.at[k] ? fabs(flow->at[k]) : most.at[k];
        }
        if (stk_eight_most(&most) >
            (1 - self->search->margin) * MIN(wire->least_limit, wire->least_emergency))
            screen_wire(self, w);
    }
}

static void screen_stretch(Stretch *self)
{
    g_autofree char *memory = NULL;
    gsize n_values = (gsize)self->circuit->n_buses * self->width;
    StkEight *values =
        stk_eights_new(n_values + (gsize)self->circuit->n_wires * self->width, &memory);
    self->flows = values + n_values;
    place_power(self, values);
    stk_circuit_solve_blocks(self->circuit, self->width, values);
    read_flows(self, values);
    const StkLosses *losses = stk_grid_losses(self->grid, self->first);
    if (losses)
        screen_losses(self, losses);
    screen_intact(self);
}

static void screen_stretches(int first, int end, int worker, gpointer data)
{
    for (Stretch *self = (Stretch *)data + first; self < (Stretch *)data + end; self++) {
        self->found = g_array_new(FALSE, FALSE, sizeof(StkBreach));
        if (stk_row_search_is_stopped(self->search))
            continue;
        self->circuit = stk_grid_circuit(self->grid, self->first);
        if (self->circuit)
            screen_stretch(self);
    }
}

GArray *stk_grid_screen(StkPowerGrid *grid, const double *injections, int stride, int first,
                        int count, const StkRowSearch *search)
{
    const StkProblem *problem = stk_grid_problem(grid);
    g_autofree Stretch *stretches = g_new0(Stretch, count + 1);
    int n_stretches = 0;
    for (int from = first, to = first + 1; from < first + count; from = to++) {
        while (to < first + count && to - from < MOST_BLOCKS * STK_N_LANES &&
               problem->topology[to] == problem->topology[from])
            to++;
        stretches[n_stretches++] = (Stretch){.grid = grid,
                                             .problem = problem,
                                             .injections = injections + (from - first),
                                             .stride = stride,
                                             .first = from,
                                             .count = to - from,
                                             .width = (to - from + STK_N_LANES - 1) / STK_N_LANES,
                                             .search = search};
    }
    stk_share_stretches(n_stretches, (double)CELL_EFFORT * problem->n_buses * count,
                        screen_stretches, stretches);
    GArray *all = g_array_new(FALSE, FALSE, sizeof(StkBreach));
    for (int k = 0; k < n_stretches; k++) {
        g_autoptr(GArray) found = stretches[k].found;
        g_array_append_vals(all, found->data, found->len);
    }
    return all;
}
