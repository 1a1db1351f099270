/* The rows of the couplings. */
#include "solver/award-rules.h"
#include "solver/milp/formulation-private.h"

typedef struct {
    StkFormulation *formulation;
    const StkSystem *system;
    StkGroup **group_of; /* by unit; NULL unless it is the first of its group */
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

/* The schedule that frozen periods come from keeps it, and pays nothing for it. */
static gboolean is_settled(const StkFormulation *formulation, const StkCouplingRow *row)
{
    for (int t = row->first; t < row->end; t++)
        if (!stk_period_is_frozen(formulation, t))
            return FALSE;
    return formulation->options.goal != STK_GOAL_LOSS ||
           (isinf(row->shortfall_price) && isinf(row->excess_price) && row->income == 0);
}

static void add_row(const Writer *writer, const StkCouplingRow *row)
{
    StkFormulation *formulation = writer->formulation;
    const StkCoupling *coupling = &writer->system->couplings[row->coupling];
    for (int t = row->first; t < row->end; t++)
        for (int k = coupling->first_share; k < coupling->end_share; k++)
            add_member_terms(writer, writer->system->shares[k].member, t, coupling->amount,
                             writer->system->shares[k].weight);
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
    Writer writer = {formulation, system, group_of};
    for (int g = 0; g < formulation->n_groups; g++)
        group_of[formulation->groups[g].index] = &formulation->groups[g];
    for (int c = 0; c < system->n_couplings && !(search && stk_search_interrupted(search)); c++) {
        const StkCoupling *coupling = &system->couplings[c];
        for (int r = coupling->first_row; r < coupling->end_row; r++)
            if (!is_settled(formulation, &system->rows[r]))
                add_row(&writer, &system->rows[r]);
    }
}
