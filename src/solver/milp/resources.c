/* The resources' variables and constraints, with whole numbers for their two kinds of choice. */
#include "solver/milp/formulation-private.h"

static StkLabel label_of(const StkSystem *system, const StkVariable *variable, int part)
{
    const StkResource *resource = &system->resources[variable->resource];
    return (StkLabel){resource->kind->name, resource->item, variable->period, part};
}

static void add_variable(StkFormulation *formulation, int v, int part)
{
    const StkProblem *problem = formulation->problem;
    const StkVariable *variable = &formulation->system->variables[v];
    /* A schedule does not keep the spinning reserve. */
    gboolean is_frozen = stk_period_is_frozen(formulation, variable->period) &&
                         variable->amount != STK_AMOUNT_SPINNING;
    gboolean is_unwanted = variable->amount == STK_AMOUNT_SPINNING &&
                           !stk_reserve_matters(formulation, variable->period);
    formulation->variables[v] =
        is_frozen ? stk_sum_constant(
                        stk_system_read(formulation->system, formulation->options.reference, v))
                  : stk_program_add_column(formulation->program, STK_COLUMN_REAL, variable->lower,
                                           is_unwanted ? variable->lower : variable->upper,
                                           label_of(formulation->system, variable, part));
    double cost = variable->cost;
    if (problem->for_profit && variable->amount == STK_AMOUNT_POWER)
        cost -= variable->factor * problem->price[variable->period];
    if (formulation->options.goal == STK_GOAL_LOSS)
        stk_program_add_cost(formulation->program, problem->step * cost, formulation->variables[v]);
}

/* Adds to the open row, as a share of the variable's most, what must be at most 1 for it and the
 * one that it excludes together. */
static void add_use_term(StkFormulation *formulation, int v, StkSum is_used)
{
    if (is_used.count > 0)
        stk_program_add_term(formulation->program, 1, is_used);
    else
        stk_program_add_term(formulation->program, 1 / formulation->system->variables[v].upper,
                             formulation->variables[v]);
}

/* A whole number that is 1 if the variable is above 0. */
static StkSum add_switch(StkFormulation *formulation, int v)
{
    StkProgram *program = formulation->program;
    const StkVariable *variable = &formulation->system->variables[v];
    StkSum value = formulation->variables[v];
    StkSum is_used = stk_program_add_column(
        program, variable->least_used > 0 ? STK_COLUMN_DECISION : STK_COLUMN_WHOLE, 0, 1,
        (StkLabel){"used", variable->resource, variable->period,
                   stk_program_column(program, value.first)->label.part});
    stk_program_add_term(program, 1, value);
    stk_program_add_term(program, -variable->upper, is_used);
    stk_program_end_row(program, variable->least_used == variable->upper ? 0 : -INFINITY, 0);
    if (variable->least_used > 0 && variable->least_used < variable->upper) {
        stk_program_add_term(program, 1, value);
        stk_program_add_term(program, -variable->least_used, is_used);
        stk_program_end_row(program, 0, INFINITY);
    }
    formulation->has_choices = TRUE;
    return is_used;
}

/* One switch is enough to keep two variables apart. */
static void add_choices(StkFormulation *formulation, int first, int end)
{
    const StkVariable *variables = formulation->system->variables;
    const StkSum *columns = formulation->variables;
    StkSum before = {0};
    for (int v = first; v < end; v++) {
        gboolean ends_pair = v > first && variables[v - 1].excludes_next &&
                             columns[v - 1].count > 0 && columns[v].count > 0;
        gboolean parts_pair =
            ends_pair && before.count == 0 && !formulation->options.relaxes_exclusions;
        StkSum is_used = {0};
        if (columns[v].count > 0 && (variables[v].least_used > 0 || parts_pair))
            is_used = add_switch(formulation, v);
        if (ends_pair) {
            add_use_term(formulation, v - 1, before);
            add_use_term(formulation, v, is_used);
            stk_program_end_row(formulation->program, -INFINITY, 1);
        }
        before = is_used;
    }
}

/* One of constants alone is kept, to within its tolerance, by the schedule that they come from. */
static void add_constraint(StkFormulation *formulation, int c)
{
    const StkSystem *system = formulation->system;
    const StkConstraint *constraint = &system->constraints[c];
    gboolean is_open = !formulation->frozen;
    for (int k = constraint->first_entry; k < constraint->end_entry; k++) {
        StkSum value = formulation->variables[system->entries[k].variable];
        stk_program_add_term(formulation->program, system->entries[k].factor, value);
        is_open |= value.count > 0;
    }
    const double *prices = formulation->options.constraint_prices;
    for (int side = 0; side < 2 && prices && isfinite(prices[c]); side++) {
        StkSum miss = stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0, INFINITY,
                                             (StkLabel){"miss", c, constraint->period, side});
        stk_program_add_cost(formulation->program, prices[c], miss);
        stk_program_add_term(formulation->program, side == 0 ? 1 : -1, miss);
    }
    stk_program_end_row(formulation->program, is_open ? constraint->low : -INFINITY,
                        is_open ? constraint->high : INFINITY);
}

void stk_formulate_resources(StkFormulation *formulation)
{
    const StkSystem *system = formulation->system;
    for (int cell = 0; cell < system->n_resources * formulation->problem->n_periods; cell++) {
        int first = system->variables_from[cell];
        int end = system->variables_from[cell + 1];
        for (int v = first; v < end; v++)
            add_variable(formulation, v, end - first > 1 ? v - first + 1 : -1);
        add_choices(formulation, first, end);
    }
    for (int c = 0; c < system->n_constraints; c++)
        add_constraint(formulation, c);
    if (formulation->options.goal == STK_GOAL_LOSS)
        formulation->program->offset += formulation->problem->step * system->fixed_cost;
}

void stk_add_resource_terms(StkFormulation *formulation, int resource, int t, int amount,
                            double factor)
{
    const StkSystem *system = formulation->system;
    const int *from = &system->variables_from[resource * formulation->problem->n_periods + t];
    for (int v = from[0]; v < from[1]; v++)
        if (system->variables[v].amount == amount)
            stk_program_add_term(formulation->program, factor * system->variables[v].factor,
                                 formulation->variables[v]);
}

gboolean stk_formulation_overlaps(const StkFormulation *formulation, const double *solution)
{
    const StkSum *columns = formulation->variables;
    for (int v = 0; v < formulation->system->n_variables; v++)
        if (formulation->system->variables[v].excludes_next &&
            stk_sum_value(columns[v], solution) > 0 && stk_sum_value(columns[v + 1], solution) > 0)
            return TRUE;
    return FALSE;
}
