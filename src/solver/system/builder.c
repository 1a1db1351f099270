#include "solver/system/builder.h"

#include "solver/grid/grid.h"

#include <string.h>

#define NEW_ARRAY(type) g_array_sized_new(FALSE, FALSE, sizeof(type), 1)
#define LAST(array, type) (&g_array_index(array, type, (array)->len - 1))

StkBuilder *stk_builder_new(const StkProblem *problem)
{
    /* Lost load has most of the variables of a large grid, which would be copied as they grow. */
    guint n_loads = problem->most_unserved ? problem->n_buses : 0;
    StkBuilder *builder = g_new(StkBuilder, 1);
    *builder = (StkBuilder){
        .problem = problem,
        .resources = NEW_ARRAY(StkResource),
        .variables = g_array_sized_new(
            FALSE, FALSE, sizeof(StkVariable),
            (n_loads + problem->n_assets - problem->n_units) * problem->n_periods + 1),
        .constraints = NEW_ARRAY(StkConstraint),
        .entries = NEW_ARRAY(StkEntry),
        .couplings = NEW_ARRAY(StkCoupling),
        .shares = NEW_ARRAY(StkShare),
        .rows = NEW_ARRAY(StkCouplingRow),
    };
    return builder;
}

gboolean stk_builder_is_cancelled(const StkBuilder *builder)
{
    return g_cancellable_is_cancelled(builder->cancellable);
}

int stk_builder_add_resource(StkBuilder *builder, StkResource resource)
{
    resource.kind = builder->kind;
    return (int)g_array_append_val(builder->resources, resource)->len - 1;
}

int stk_builder_add_variable(StkBuilder *builder, StkVariable variable)
{
    variable.resource = (int)builder->resources->len - 1;
    if (variable.least_used > variable.upper)
        variable.upper = variable.least_used = 0;
    return (int)g_array_append_val(builder->variables, variable)->len - 1;
}

void stk_builder_add_constraint(StkBuilder *builder, StkConstraint constraint)
{
    constraint.first_entry = constraint.end_entry = (int)builder->entries->len;
    constraint.first_period = constraint.period;
    g_array_append_val(builder->constraints, constraint);
}

void stk_builder_add_entry(StkBuilder *builder, int variable, double factor)
{
    StkConstraint *constraint = LAST(builder->constraints, StkConstraint);
    StkEntry entry = {variable, factor};
    int period = g_array_index(builder->variables, StkVariable, variable).period;
    constraint->end_entry = (int)g_array_append_val(builder->entries, entry)->len;
    constraint->first_period = MIN(constraint->first_period, period);
}

void stk_builder_add_fixed_cost(StkBuilder *builder, double cost)
{
    builder->fixed_cost += cost;
}

void stk_builder_add_coupling(StkBuilder *builder, StkCoupling coupling)
{
    coupling.first_share = coupling.end_share = (int)builder->shares->len;
    coupling.first_row = coupling.end_row = (int)builder->rows->len;
    g_array_append_val(builder->couplings, coupling);
}

void stk_builder_add_share(StkBuilder *builder, int member, double weight)
{
    StkShare share = {member, weight};
    if (weight != 0)
        LAST(builder->couplings, StkCoupling)->end_share =
            (int)g_array_append_val(builder->shares, share)->len;
}

void stk_builder_copy_coupling(StkBuilder *builder, const StkSystem *whole,
                               const StkCoupling *coupling)
{
    stk_builder_add_coupling(builder, *coupling);
    for (int k = coupling->first_share; k < coupling->end_share; k++)
        stk_builder_add_share(builder, whole->shares[k].member, whole->shares[k].weight);
}

void stk_builder_add_row(StkBuilder *builder, StkCouplingRow row)
{
    row.coupling = (int)builder->couplings->len - 1;
    LAST(builder->couplings, StkCoupling)->end_row =
        (int)g_array_append_val(builder->rows, row)->len;
}

int stk_builder_count_members(const StkBuilder *builder)
{
    return builder->problem->n_units + (int)builder->resources->len;
}

void stk_builder_take_grid(StkBuilder *builder, StkPowerGrid *grid)
{
    builder->own_grid = grid;
    builder->lazy = (StkLazySource){grid, 0, builder->problem->n_periods};
}

/* Turns counts, each held one place to the right, into starts. */
static void accumulate(int *from, int count)
{
    for (int k = 0; k < count; k++)
        from[k + 1] += from[k];
}

static void index_resources(StkSystem *system)
{
    int n_periods = system->problem->n_periods;
    system->variables_from = g_new0(int, (gsize)system->n_resources *n_periods + 1);
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        system->variables_from[variable->resource * n_periods + variable->period + 1]++;
        if (variable->least_used > 0 || variable->excludes_next ||
            variable->lower > variable->upper)
            system->first_plain_variable = v + 1 + (variable->excludes_next != 0);
    }
    accumulate(system->variables_from, system->n_resources * n_periods);

    system->constraints_from = g_new0(int, n_periods + 1);
    for (int c = 0; c < system->n_constraints; c++)
        system->constraints_from[system->constraints[c].period + 1]++;
    accumulate(system->constraints_from, n_periods);

    system->supply = g_new0(StkSupplyRange, n_periods);
    for (int r = 0; r < system->n_resources; r++) {
        for (int t = 0; t < n_periods; t++) {
            StkSupplyRange own = stk_resource_supply(system, r, t);
            system->supply[t].least += own.least;
            system->supply[t].most += own.most;
            system->supply[t].spinning += own.spinning;
        }
    }
}

static void index_couplings(StkSystem *system, int n_shares)
{
    int n_periods = system->problem->n_periods;
    gsize cells = (gsize)system->n_couplings * n_periods + 1;
    system->row_at = memset(g_new(int, cells), -1, cells * sizeof(int));
    for (int k = 0; k < system->n_rows; k++)
        for (int t = system->rows[k].first; t < system->rows[k].end; t++)
            system->row_at[system->rows[k].coupling * n_periods + t] = k;

    int *from = system->memberships_from = g_new0(int, system->n_members + 1);
    for (int k = 0; k < n_shares; k++)
        from[system->shares[k].member + 1]++;
    accumulate(from, system->n_members);
    g_autofree int *next = g_memdup2(from, sizeof(int) * (system->n_members + 1));
    system->memberships = g_new0(StkMembership, n_shares + 1);
    for (int c = 0; c < system->n_couplings; c++)
        for (int k = system->couplings[c].first_share; k < system->couplings[c].end_share; k++)
            system->memberships[next[system->shares[k].member]++] =
                (StkMembership){c, system->shares[k].weight};
}

static void index_buses(StkSystem *system)
{
    int n_buses = system->problem->n_buses;
    int *from = system->bus_members_from = g_new0(int, n_buses + 1);
    for (int member = 0; member < system->n_members; member++)
        from[stk_system_bus(system, member) + 1]++;
    accumulate(from, n_buses);
    g_autofree int *next = g_memdup2(from, sizeof(int) * (n_buses + 1));
    system->bus_members = g_new0(int, system->n_members + 1);
    for (int member = 0; member < system->n_members; member++)
        system->bus_members[next[stk_system_bus(system, member)]++] = member;
}

static double *find_standby(const StkProblem *problem)
{
    double *standby = g_new0(double, (gsize)problem->n_units * problem->n_periods + 1);
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        for (int t = 0; t < problem->n_periods; t++)
            if (unit->forced[t] != STK_FORCED_OFF)
                standby[i * problem->n_periods + t] = MIN(unit->pmax[t], unit->startup_limit);
    }
    return standby;
}

static int compare_periods(gconstpointer a, gconstpointer b)
{
    return ((const StkConstraint *)a)->period - ((const StkConstraint *)b)->period;
}

static gpointer unwrap(GArray *array, int *count)
{
    *count = (int)array->len;
    return g_array_free(array, FALSE);
}

StkSystem *stk_builder_finish(StkBuilder *builder)
{
    StkSystem *system = g_new0(StkSystem, 1);
    int n_shares = 0;
    g_array_sort(builder->constraints, compare_periods);
    system->problem = builder->problem;
    system->n_members = stk_builder_count_members(builder);
    system->fixed_cost = builder->fixed_cost;
    system->lazy = builder->lazy;
    system->own_grid = builder->own_grid;
    system->resources = unwrap(builder->resources, &system->n_resources);
    system->variables = unwrap(builder->variables, &system->n_variables);
    system->constraints = unwrap(builder->constraints, &system->n_constraints);
    system->entries = unwrap(builder->entries, &(int){0});
    system->couplings = unwrap(builder->couplings, &system->n_couplings);
    system->shares = unwrap(builder->shares, &n_shares);
    system->rows = unwrap(builder->rows, &system->n_rows);
    g_free(builder);
    index_resources(system);
    index_couplings(system, n_shares);
    if (system->lazy.grid)
        index_buses(system);
    if (system->problem->n_products > 0)
        system->standby = find_standby(system->problem);
    return system;
}

void stk_system_free(StkSystem *system)
{
    g_clear_pointer(&system->own_grid, stk_grid_free);
    gpointer arrays[] = {system->resources,
                         system->variables,
                         system->constraints,
                         system->entries,
                         system->couplings,
                         system->shares,
                         system->variables_from,
                         system->rows,
                         system->constraints_from,
                         system->row_at,
                         system->memberships_from,
                         system->memberships,
                         system->bus_members,
                         system->bus_members_from,
                         system->supply,
                         system->standby,
                         system};
    for (gsize k = 0; k < G_N_ELEMENTS(arrays); k++)
        g_free(arrays[k]);
}
