/* Every column has finite bounds, wide enough never to bind, because Cbc 2.10 can miss the optimum
 * of a programme with free columns. */
#include "solver/milp/network.h"

#include "solver/grid/grid.h"
#include "solver/milp/formulation-private.h"

#include <string.h>

typedef struct {
    StkFormulation *formulation;
    const StkProblem *problem;
    StkProgram *program;
    StkPowerGrid *grid;
    GHashTable *chosen;        /* pairs of a line and a loss; NULL for all */
    StkSum *flows, *overloads; /* [line * n_periods + t] */
    double typical_reactance;
    double swing; /* the most that a line carries of one MW sent between any two buses */
} Network;

/* One term of one bus's balance. */
typedef struct {
    int bus;
    double factor;
    StkSum sum;
} BusTerm;

static void add_bus_term(GArray *terms, int bus, double factor, StkSum sum)
{
    g_array_append_val(terms, ((BusTerm){bus, factor, sum}));
}

static int compare_buses(gconstpointer a, gconstpointer b)
{
    return ((const BusTerm *)a)->bus - ((const BusTerm *)b)->bus;
}

static StkSum add_either_way(const Network *self, const char *name, int owner, int t, double most)
{
    return stk_program_add_column(self->program, STK_COLUMN_REAL, -ceil(most), ceil(most),
                                  (StkLabel){name, owner, t, -1});
}

/* Only with a negative reactance can a line carry more than is sent. */
static double find_swing(const StkProblem *problem)
{
    double swing = 1;
    g_autofree StkEight *factors = g_new(StkEight, problem->n_buses);
    for (int k = 0;
         k < problem->n_topologies && (problem->features & STK_FEATURE_NEGATIVE_REACTANCE); k++) {
        StkCircuit *circuit = stk_circuit_new(problem, &problem->topologies[k]);
        for (int first = 0; circuit->has_flows && first < circuit->n_wires; first += STK_N_LANES) {
            memset(factors, 0, sizeof(StkEight) * problem->n_buses);
            for (int wire = first; wire < MIN(first + STK_N_LANES, circuit->n_wires); wire++)
                stk_circuit_add_transfer(circuit, wire, circuit->wires[wire].susceptance,
                                         wire - first, factors);
            stk_circuit_solve(circuit, factors);
            for (int bus = 0; bus < problem->n_buses; bus++)
                for (int lane = 0; lane < STK_N_LANES; lane++)
                    swing = MAX(swing, 2 * fabs(factors[bus].at[lane]));
        }
        stk_circuit_free(circuit);
    }
    return swing;
}

/* By bus: the reactance, in typical ones, of some path from the first bus of its island. */
static double *find_distances(const Network *self, const StkTopology *topology)
{
    const StkProblem *problem = self->problem;
    double *distances = g_new0(double, problem->n_buses);
    for (int bus = 0, n_islands = 0; bus < problem->n_buses; bus++) {
        distances[bus] = topology->island[bus] == n_islands ? 0 : INFINITY;
        n_islands += topology->island[bus] == n_islands;
    }
    for (gboolean has_grown = TRUE; has_grown;) {
        has_grown = FALSE;
        for (int l = 0; l < problem->n_lines; l++) {
            double *from = &distances[problem->lines[l].from];
            double *to = &distances[problem->lines[l].to];
            if (!topology->in_service[l] || isinf(*from) == isinf(*to))
                continue;
            *(isinf(*to) ? to : from) =
                MIN(*from, *to) + fabs(problem->lines[l].reactance) / self->typical_reactance;
            has_grown = TRUE;
        }
    }
    return distances;
}

/* Keeps `own` plus `share` of `other` within `limit` either way, but for the `overload`. */
static void add_limit(const Network *self, StkSum own, double share, StkSum other, double limit,
                      StkSum overload)
{
    for (int sign = -1; sign <= 1 && isfinite(limit); sign += 2) {
        stk_program_add_term(self->program, sign, own);
        stk_program_add_term(self->program, sign * share, other);
        stk_program_add_term(self->program, -1, overload);
        stk_program_end_row(self->program, -INFINITY, limit);
    }
}

static void add_line(const Network *self, int l, int t, const StkSum *angles, double most)
{
    const StkBranch *line = &self->problem->lines[l];
    gsize cell = (gsize)l * self->problem->n_periods + t;
    StkSum flow = self->flows[cell] = add_either_way(self, "flow", l, t, most);
    stk_program_add_term(self->program, line->reactance / self->typical_reactance, flow);
    stk_program_add_term(self->program, -1, angles[line->from]);
    stk_program_add_term(self->program, 1, angles[line->to]);
    stk_program_end_row(self->program, 0, 0);
    if (isfinite(self->problem->overload_price) && stk_line_is_limited(self->problem, l)) {
        self->overloads[cell] = stk_program_add_column(self->program, STK_COLUMN_REAL, 0, INFINITY,
                                                       (StkLabel){"overload", l, t, -1});
        stk_program_add_cost(self->program, self->problem->step * self->problem->overload_price,
                             self->overloads[cell]);
    }
    add_limit(self, flow, 0, flow, stk_grid_intact_limit(self->grid, l, t), self->overloads[cell]);
}

/* No line carries more than `most`. */
static void add_lines(const Network *self, int t, double most, GArray *terms)
{
    const StkProblem *problem = self->problem;
    const StkTopology *topology = &problem->topologies[problem->topology[t]];
    g_autofree StkSum *angles = g_new0(StkSum, problem->n_buses);
    g_autofree double *distances = find_distances(self, topology);
    for (int bus = 0; bus < problem->n_buses; bus++)
        angles[bus] = add_either_way(self, "angle", bus, t, most * distances[bus]);
    for (int l = 0; l < problem->n_lines; l++) {
        if (!topology->in_service[l])
            continue;
        add_line(self, l, t, angles, most);
        StkSum flow = self->flows[(gsize)l * problem->n_periods + t];
        add_bus_term(terms, problem->lines[l].from, -1, flow);
        add_bus_term(terms, problem->lines[l].to, 1, flow);
    }
}

static void list_members(const Network *self, int t, GArray *terms)
{
    const StkFormulation *formulation = self->formulation;
    const StkSystem *system = formulation->system;
    for (const StkGroup *group = formulation->groups;
         group < formulation->groups + formulation->n_groups; group++) {
        add_bus_term(terms, group->unit->bus, group->unit->pmin[t], group->cells[t].on);
        add_bus_term(terms, group->unit->bus, 1, group->cells[t].above);
    }
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * self->problem->n_periods + t];
        for (int v = from[0]; v < from[1]; v++) {
            const StkVariable *variable = &system->variables[v];
            if (variable->amount == STK_AMOUNT_POWER || variable->amount == STK_AMOUNT_TRANSFER)
                add_bus_term(terms, system->resources[r].bus, variable->factor,
                             formulation->variables[v]);
            if (variable->amount == STK_AMOUNT_TRANSFER)
                add_bus_term(terms, system->resources[r].source_bus, -variable->factor,
                             formulation->variables[v]);
        }
    }
}

/* No less than the sum of the sizes of what the members put in. */
static double most_put_in(const StkSystem *system, int t)
{
    const StkProblem *problem = system->problem;
    double most = 1;
    for (int i = 0; i < problem->n_units; i++)
        most += problem->units[i].pmax[t];
    for (int r = 0; r < system->n_resources; r++) {
        StkSupplyRange supply = stk_resource_supply(system, r, t);
        most += MAX(supply.most, -supply.least);
    }
    for (int k = 0; k < problem->n_links; k++)
        most += 2 * MAX(problem->links[k].limit[t], problem->links[k].reverse_limit[t]);
    return most;
}

static void add_period(const Network *self, int t)
{
    const StkProblem *problem = self->problem;
    g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(BusTerm));
    double put_in = most_put_in(self->formulation->system, t);
    double moved = put_in;
    for (int bus = 0; bus < problem->n_buses; bus++)
        moved += fabs(stk_grid_draw(self->grid, bus, t, put_in));
    add_lines(self, t, self->swing * moved / 2, terms);
    list_members(self, t, terms);
    g_array_sort(terms, compare_buses);
    StkSum drawn =
        problem->bus_share ? add_either_way(self, "sold", 0, t, put_in) : stk_sum_constant(1);
    guint k = 0;
    for (int bus = 0; bus < problem->n_buses; bus++) {
        for (; k < terms->len && g_array_index(terms, BusTerm, k).bus == bus; k++)
            stk_program_add_term(self->program, g_array_index(terms, BusTerm, k).factor,
                                 g_array_index(terms, BusTerm, k).sum);
        stk_program_add_term(self->program, -stk_grid_draw(self->grid, bus, t, 1), drawn);
        stk_program_end_row(self->program, 0, 0);
    }
}

static gpointer pair_of(const StkProblem *problem, int line, int lost)
{
    return GINT_TO_POINTER(line * (problem->n_lines + 1) + lost + 1);
}

static void add_loss(const Network *self, int topology, int line, int lost, double share)
{
    const StkProblem *problem = self->problem;
    gsize n_periods = problem->n_periods;
    if (fabs(share) <= STK_LEAST_WEIGHT ||
        (self->chosen && !g_hash_table_contains(self->chosen, pair_of(problem, line, lost))))
        return;
    for (gsize t = 0; t < n_periods; t++)
        if (problem->topology[t] == topology)
            add_limit(self, self->flows[line * n_periods + t], share,
                      self->flows[lost * n_periods + t], problem->lines[line].emergency[t],
                      self->overloads[line * n_periods + t]);
}

/* For all the periods that have the topology of `t`. */
static void add_losses(const Network *self, int t)
{
    const StkCircuit *circuit = stk_grid_circuit(self->grid, t);
    if (!circuit)
        return;
    const StkLosses *losses = stk_grid_losses(self->grid, t);
    g_autofree StkEight *work = g_new(StkEight, circuit->n_buses);
    g_autofree StkEight *shares = g_new(StkEight, circuit->n_wires + 1);
    for (int wire = 0; losses && wire < circuit->n_wires; wire++) {
        if (!circuit->wires[wire].is_limited)
            continue;
        stk_losses_find_shares(losses, &wire, 1, work, shares);
        for (int lost = 0; lost < circuit->n_wires; lost++)
            add_loss(self, self->problem->topology[t], circuit->wires[wire].line,
                     circuit->wires[lost].line, shares[lost].at[0]);
    }
}

static GHashTable *list_pairs(const StkProblem *problem, const StkLazyRows *rows)
{
    GHashTable *pairs = g_hash_table_new(NULL, NULL);
    for (int t = 0; t < rows->n_periods; t++)
        for (int k = 0; k < stk_lazy_count(rows, t); k++)
            g_hash_table_add(pairs, pair_of(problem, stk_lazy_row(rows, t, k)->key.item,
                                            stk_lazy_row(rows, t, k)->key.cause));
    return pairs;
}

void stk_formulate_network(StkFormulation *formulation, const StkLazyRows *chosen)
{
    const StkProblem *problem = formulation->problem;
    if (!formulation->system->lazy.grid || formulation->program->contradictory)
        return;
    gsize cells = (gsize)problem->n_lines * problem->n_periods + 1;
    g_autofree StkSum *flows = g_new0(StkSum, cells);
    g_autofree StkSum *overloads = g_new0(StkSum, cells);
    g_autoptr(GHashTable) pairs = chosen ? list_pairs(problem, chosen) : NULL;
    double logs = 0;
    for (int l = 0; l < problem->n_lines; l++)
        logs += log(fabs(problem->lines[l].reactance)) / problem->n_lines;
    Network self = {
        formulation, problem,   formulation->program, formulation->system->lazy.grid, pairs, flows,
        overloads,   exp(logs), find_swing(problem)};
    for (int t = 0; t < problem->n_periods; t++)
        add_period(&self, t);
    g_autofree guint8 *is_done = g_new0(guint8, problem->n_topologies);
    for (int t = 0; t < problem->n_periods; t++) {
        if (!is_done[problem->topology[t]])
            add_losses(&self, t);
        is_done[problem->topology[t]] = TRUE;
    }
}

double stk_count_loss_limits(const StkProblem *problem)
{
    double n_limited = 0;
    double n_studied = 0;
    for (int l = 0; l < problem->n_lines; l++)
        n_limited += stk_line_is_limited(problem, l);
    for (int t = 0; problem->has_grid && t < problem->n_periods; t++)
        n_studied += problem->topologies[problem->topology[t]].n_studied;
    return problem->features & STK_FEATURE_SECURITY ? n_limited * n_studied : 0;
}
