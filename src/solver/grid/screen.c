/* Finds the overloaded lines, eight periods at a time. */
#include "solver/grid/grid.h"

#include <math.h>
#include <string.h>

/* Blocks of periods whose flows are held at once. */
#define MOST_BLOCKS 6
/* MW by which a limit must be passed. */
#define BROKEN 1e-6

/* Neighbouring periods that have one topology. */
typedef struct {
    StkPowerGrid *grid;
    const StkProblem *problem;
    const StkCircuit *circuit;
    const double *injections; /* [bus * stride + t - first] */
    int stride, first, count, width;
    double margin;
    gboolean is_rough;
    StkEight *flows; /* [wire * width + block] */
    GArray *found;
} Stretch;

static double *lane_of(const Stretch *self, StkEight *values, int wire, int t)
{
    return &values[wire * self->width + t / STK_N_LANES].at[t % STK_N_LANES];
}

typedef struct {
    StkEight surplus, load;
} IslandLanes;

/* Lanes past the last period are 0. */
static inline StkEight take_lanes(const double *series, int count)
{
    StkEight lanes = {{0}};
    if (count == STK_N_LANES)
        memcpy(lanes.at, series, sizeof lanes);
    else
        for (int k = 0; k < count; k++)
            lanes.at[k] = series[k];
    return lanes;
}

/* Whatever an island is out of balance by is drawn at its loads, as the rows have it. `loads` is
 * working memory by bus. */
STK_VECTORISED static void place_power(const Stretch *self, int block, StkEight *values,
                                       StkEight *loads)
{
    const StkProblem *problem = self->problem;
    const StkTopology *topology = &problem->topologies[problem->topology[self->first]];
    gsize from = (gsize)block * STK_N_LANES;
    int lanes = MIN(self->count - block * STK_N_LANES, STK_N_LANES);
    const double *draws =
        (problem->bus_share ? problem->bus_share : problem->bus_demand) + self->first + from;
    g_autofree IslandLanes *islands = g_new0(IslandLanes, topology->n_islands);
    StkEight scale = {{0}};
    for (gsize bus = 0; problem->bus_share && bus < (gsize)problem->n_buses; bus++)
        for (int k = 0; k < lanes; k++)
            scale.at[k] += self->injections[bus * self->stride + from + k];
    for (int k = 0; k < lanes && !problem->bus_share; k++)
        scale.at[k] = 1;
    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++) {
        IslandLanes island = islands[topology->island[bus]];
        StkEight net = take_lanes(self->injections + bus * self->stride + from, lanes);
        StkEight draw = take_lanes(draws + bus * problem->n_periods, lanes);
        for (int k = 0; k < STK_N_LANES; k++) {
            net.at[k] -= scale.at[k] * draw.at[k];
            draw.at[k] = (draw.at[k] + fabs(draw.at[k])) / 2;
            island.surplus.at[k] += net.at[k];
            island.load.at[k] += draw.at[k];
        }
        islands[topology->island[bus]] = island;
        values[self->circuit->power_at[bus]] = net;
        loads[bus] = draw;
    }
    for (IslandLanes *island = islands; island < islands + topology->n_islands; island++)
        for (int k = 0; k < STK_N_LANES; k++)
            island->surplus.at[k] /= island->load.at[k] > 0 ? island->load.at[k] : 1;
    for (int bus = 0; bus < problem->n_buses; bus++) {
        StkEight share = islands[topology->island[bus]].surplus;
        StkEight load = loads[bus];
        for (int k = 0; k < STK_N_LANES; k++)
            values[self->circuit->power_at[bus]].at[k] -= share.at[k] * load.at[k];
    }
}

STK_VECTORISED static void read_flows(const Stretch *self, int block, const StkEight *angles)
{
    for (int wire = 0; wire < self->circuit->n_wires; wire++) {
        StkEight drop = stk_circuit_drop(self->circuit, angles, wire);
        double susceptance = self->circuit->wires[wire].susceptance;
        StkEight *flow = &self->flows[wire * self->width + block];
        for (int k = 0; k < STK_N_LANES; k++)
            flow->at[k] = susceptance * drop.at[k];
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
    stk_losses_screen(losses, self->flows, 1 - self->margin, self->is_rough, self->width, worst);
    for (guint k = 0; k < worst->len; k++) {
        const StkWorstLoss *loss = &g_array_index(worst, StkWorstLoss, k);
        const StkBranch *line = &self->problem->lines[self->circuit->wires[loss->wire].line];
        double *flow = lane_of(self, self->flows, loss->wire, loss->period);
        double emergency = line->emergency[self->first + loss->period];
        double floor =
            self->margin > 0
                ? (1 - self->margin) * emergency
                : emergency + MAX(fabs(*flow) - line->limit[self->first + loss->period], 0);
        if (fabs(loss->flow) <= MAX(floor, fabs(*flow)) + BROKEN)
            continue;
        add_breach(self, loss->wire, loss->lost, loss->period, loss->flow, emergency);
        if (self->margin == 0)
            *flow = 0;
    }
}

static void screen_wire(const Stretch *self, int wire)
{
    int line = self->circuit->wires[wire].line;
    for (int t = 0; t < self->count; t++) {
        double flow = *lane_of(self, self->flows, wire, t);
        double limit = stk_grid_intact_limit(self->grid, line, self->first + t);
        if (fabs(flow) > (1 - self->margin) * limit + BROKEN)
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
            (1 - self->margin) * MIN(wire->least_limit, wire->least_emergency))
            screen_wire(self, w);
    }
}

static void screen_stretch(Stretch *self)
{
    gsize cells = (gsize)self->circuit->n_wires * self->width + 1;
    g_autofree StkEight *values = g_new(StkEight, (gsize)2 * self->circuit->n_buses);
    g_autofree StkEight *flows = self->flows = g_new(StkEight, cells);
    for (int block = 0; block < self->width; block++) {
        place_power(self, block, values, values + self->circuit->n_buses);
        stk_circuit_solve(self->circuit, values);
        read_flows(self, block, values);
    }
    const StkLosses *losses = stk_grid_losses(self->grid, self->first);
    if (losses)
        screen_losses(self, losses);
    screen_intact(self);
}

GArray *stk_grid_screen(StkPowerGrid *grid, const double *injections, int stride, int first,
                        int count, double margin, gboolean is_rough)
{
    const StkProblem *problem = stk_grid_problem(grid);
    GArray *found = g_array_new(FALSE, FALSE, sizeof(StkBreach));
    for (int from = first, to = first + 1; from < first + count; from = to++) {
        while (to < first + count && to - from < MOST_BLOCKS * STK_N_LANES &&
               problem->topology[to] == problem->topology[from])
            to++;
        Stretch stretch = {.grid = grid,
                           .problem = problem,
                           .circuit = stk_grid_circuit(grid, from),
                           .injections = injections + (from - first),
                           .stride = stride,
                           .first = from,
                           .count = to - from,
                           .width = (to - from + STK_N_LANES - 1) / STK_N_LANES,
                           .margin = margin,
                           .is_rough = is_rough,
                           .found = found};
        if (stretch.circuit)
            screen_stretch(&stretch);
    }
    return found;
}
