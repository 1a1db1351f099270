/* The rows of the couplings. */
#include "solver/award-rules.h"
#include "solver/milp/formulation-private.h"

typedef struct {
    StkFormulation *formulation;
    const StkSystem *system;
    StkGroup **group_of; /* by unit; NULL unless it is the first of its group */
    int *bus_of;         /* by member */
    /* Made when a coupling first needs them. */
    StkSum *injections; /* [t * n_buses + bus] */
    guint8 *has_injections;
} Writer;

static void add_member_terms(const Writer *writer, int member, int t, int amount, double factor)
{
    StkFormulation *formulation = writer->formulation;
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    if (member >= problem->n_units) {
        stk_add_resource_terms(formulation, member - problem->n_units, t, amount, factor);
        return;
    }
    const StkGroup *group = writer->group_of[member];
    if (!group)
        return;
    if (amount == STK_AMOUNT_POWER) {
        stk_add_power_terms(formulation, group, t, factor);
    } else if (amount == STK_AMOUNT_RUNNING) {
        stk_program_add_term(program, factor, group->cells[t].on);
    } else if (amount == STK_AMOUNT_STARTS) {
        stk_program_add_term(program, factor, group->cells[t].start);
    } else if (amount == STK_AMOUNT_FUEL) {
        stk_add_fuel_terms(formulation, group, t, factor);
    } else {
        const StkAward *award = stk_group_award(problem, group, t, amount - STK_AMOUNT_AWARD);
        stk_program_add_term(program, factor, award->running);
        stk_program_add_term(program, factor, award->offline);
    }
}

static void add_injection(const Writer *writer, int t, int bus)
{
    StkFormulation *formulation = writer->formulation;
    const StkProblem *problem = formulation->problem;
    StkSupplyRange range = {0};
    for (int member = 0; member < writer->system->n_members; member++) {
        if (writer->bus_of[member] != bus)
            continue;
        StkSupplyRange own =
            member < problem->n_units
                ? (StkSupplyRange){.most = problem->units[member].pmax[t]}
                : stk_resource_supply(writer->system, member - problem->n_units, t);
        range.least += own.least;
        range.most += own.most;
        add_member_terms(writer, member, t, STK_AMOUNT_POWER, 1);
    }
    StkSum injection = stk_program_add_column(formulation->program, STK_COLUMN_REAL, range.least,
                                              range.most, (StkLabel){"bus", bus, t, -1});
    stk_program_add_term(formulation->program, -1, injection);
    stk_program_end_row(formulation->program, 0, 0);
    writer->injections[t * problem->n_buses + bus] = injection;
}

/* The weight of each bus, if a coupling weighs all power at a bus alike; else NULL. Its rows then
 * need one term a bus in place of several for each member. */
static double *weigh_buses(const Writer *writer, const StkCoupling *coupling)
{
    const StkSystem *system = writer->system;
    if (coupling->amount != STK_AMOUNT_POWER || system->problem->n_buses == 1)
        return NULL;
    g_autofree double *by_bus = g_new0(double, system->problem->n_buses);
    g_autofree double *by_member = g_new0(double, system->n_members);
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        StkShare share = system->shares[k];
        by_bus[writer->bus_of[share.member]] = by_member[share.member] = share.weight;
    }
    for (int member = 0; member < system->n_members; member++)
        if (by_member[member] != by_bus[writer->bus_of[member]])
            return NULL;
    return g_steal_pointer(&by_bus);
}

/* The schedule that frozen periods come from keeps it, and pays nothing for it. */
static gboolean is_settled(const StkFormulation *formulation, const StkCouplingRow *row)
{
    for (int t = row->first; t < row->end; t++)
        if (!stk_period_is_frozen(formulation, t))
            return FALSE;
    return formulation->options.goal != STK_GOAL_LOSS ||
           (isinf(row->shortfall_price) && isinf(row->excess_price) && row->income == 0);
}

static void add_row(const Writer *writer, const StkCouplingRow *row, const double *bus_weights)
{
    StkFormulation *formulation = writer->formulation;
    const StkCoupling *coupling = &writer->system->couplings[row->coupling];
    int n_buses = formulation->problem->n_buses;
    for (int t = row->first; t < row->end && bus_weights; t++) {
        for (int bus = 0; bus < n_buses && !writer->has_injections[t]; bus++)
            add_injection(writer, t, bus);
        writer->has_injections[t] = TRUE;
    }
    for (int t = row->first; t < row->end; t++) {
        for (int bus = 0; bus < n_buses && bus_weights; bus++)
            stk_program_add_term(formulation->program, bus_weights[bus],
                                 writer->injections[t * n_buses + bus]);
        for (int k = coupling->first_share; k < coupling->end_share && !bus_weights; k++)
            add_member_terms(writer, writer->system->shares[k].member, t, coupling->amount,
                             writer->system->shares[k].weight);
    }
    if (formulation->options.goal == STK_GOAL_LOSS)
        stk_program_add_row_cost(formulation->program, -formulation->problem->step * row->income);
    /* A product that the market takes too much of can always be cut back. */
    double penalty = stk_coupling_penalty(writer->system, coupling);
    double excess_penalty = stk_coupling_product(coupling) >= 0 ? INFINITY : penalty;
    if (isfinite(row->low))
        stk_add_miss_term(formulation, 1, row->shortfall_price, penalty, row->first, row->end,
                          (StkLabel){"under", row->coupling, row->first, -1});
    if (isfinite(row->high))
        stk_add_miss_term(formulation, -1, row->excess_price, excess_penalty, row->first, row->end,
                          (StkLabel){"over", row->coupling, row->first, -1});
    gboolean is_kept = formulation->frozen && formulation->program->open_terms->len == 0;
    stk_program_end_row(formulation->program, is_kept ? -INFINITY : row->low,
                        is_kept ? INFINITY : row->high);
}

void stk_formulate_coupling_rows(StkFormulation *formulation, StkSearch *search)
{
    const StkSystem *system = formulation->system;
    const StkProblem *problem = formulation->problem;
    g_autofree StkGroup **group_of = g_new0(StkGroup *, problem->n_units + 1);
    g_autofree int *bus_of = g_new0(int, system->n_members + 1);
    g_autofree StkSum *injections = g_new0(StkSum, (gsize)problem->n_periods * problem->n_buses);
    g_autofree guint8 *has_injections = g_new0(guint8, problem->n_periods);
    Writer writer = {formulation, system, group_of, bus_of, injections, has_injections};
    for (int g = 0; g < formulation->n_groups; g++)
        group_of[formulation->groups[g].index] = &formulation->groups[g];
    for (int member = 0; member < system->n_members; member++)
        bus_of[member] = member < problem->n_units
                             ? problem->units[member].bus
                             : system->resources[member - problem->n_units].bus;
    for (int c = 0; c < system->n_couplings && !(search && stk_search_interrupted(search)); c++) {
        const StkCoupling *coupling = &system->couplings[c];
        g_autofree double *bus_weights = weigh_buses(&writer, coupling);
        for (int r = coupling->first_row; r < coupling->end_row; r++)
            if (!is_settled(formulation, &system->rows[r]))
                add_row(&writer, &system->rows[r], bus_weights);
    }
}
