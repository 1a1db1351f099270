/* A group's awards of reserve products: those of its running units, and those of the others. */
#include "solver/award-rules.h"
#include "solver/milp/formulation-private.h"

static StkSum frozen_award(const StkFormulation *formulation, const StkGroup *group, int t,
                           int product, gboolean is_on)
{
    const StkSchedule *reference = formulation->options.reference;
    double award = 0;
    for (int m = 0; m < group->size; m++)
        if (reference->on[stk_member_cell(formulation->problem, group, m, t)] == is_on)
            award += stk_system_series(formulation->system, reference,
                                       g_array_index(group->members, int, m),
                                       STK_AMOUNT_AWARD + product)[t];
    return stk_sum_constant(award);
}

static void add_columns(StkFormulation *formulation, StkGroup *group, int t, int product)
{
    StkAward *award = stk_group_award(formulation->problem, group, t, product);
    for (int is_on = FALSE; is_on <= TRUE; is_on++) {
        gboolean is_possible = group->states[t] & (is_on ? STK_MAY_BE_ON : STK_MAY_BE_OFF);
        double most = stk_most_award(formulation->system, group->index, t, product, is_on);
        *(is_on ? &award->running : &award->offline) =
            stk_period_is_frozen(formulation, t)
                ? frozen_award(formulation, group, t, product, is_on)
                : stk_program_add_column(
                      formulation->program, STK_COLUMN_REAL, 0,
                      is_possible ? most * group->size : 0,
                      (StkLabel){is_on ? "award" : "standby", group->index, t, product + 1});
    }
}

/* Adds to the open row the running awards in one direction, and returns whether there are any. */
static gboolean add_running_terms(StkFormulation *formulation, const StkGroup *group, int t,
                                  gboolean is_up)
{
    gboolean has_any = FALSE;
    for (int p = 0; p < formulation->problem->n_products; p++) {
        StkSum running = stk_group_award(formulation->problem, group, t, p)->running;
        if (running.count > 0 && stk_product_is_up(formulation->problem, p) == is_up) {
            stk_program_add_term(formulation->program, 1, running);
            has_any = TRUE;
        }
    }
    return has_any;
}

static void add_rooms(StkFormulation *formulation, const StkGroup *group, int t)
{
    StkProgram *program = formulation->program;
    const StkCell *cell = &group->cells[t];
    if (add_running_terms(formulation, group, t, TRUE)) {
        stk_program_add_term(program, 1, cell->above);
        stk_program_add_term(program, group->unit->pmin[t] - group->unit->pmax[t], cell->on);
        stk_program_end_row(program, -INFINITY, 0);
    }
    if (add_running_terms(formulation, group, t, FALSE)) {
        stk_program_add_term(program, -1, cell->above);
        stk_program_end_row(program, -INFINITY, 0);
    }
    double standby = 0;
    for (int p = 0; p < formulation->problem->n_products; p++) {
        StkSum offline = stk_group_award(formulation->problem, group, t, p)->offline;
        stk_program_add_term(program, 1, offline);
        if (offline.count > 0)
            standby = stk_most_award(formulation->system, group->index, t, p, FALSE);
    }
    stk_program_add_term(program, standby, cell->on);
    stk_program_end_row(program, -INFINITY, standby * group->size);
}

static void add_caps(StkFormulation *formulation, const StkGroup *group, int t)
{
    const StkProblem *problem = formulation->problem;
    for (int p = 0; p < problem->n_products; p++) {
        double cap = stk_award_cap(problem, group->index, p);
        if (stk_group_award(problem, group, t, p)->running.count == 0 ||
            cap >= group->unit->pmax[t] - group->unit->pmin[t])
            continue;
        for (int quicker = 0; quicker < problem->n_products; quicker++)
            if (stk_award_counts_against(problem, quicker, p))
                stk_program_add_term(formulation->program, 1,
                                     stk_group_award(problem, group, t, quicker)->running);
        stk_program_add_term(formulation->program, -cap, group->cells[t].on);
        stk_program_end_row(formulation->program, -INFINITY, 0);
    }
}

void stk_formulate_awards(StkFormulation *formulation, StkGroup *group)
{
    const StkSystem *system = formulation->system;
    int n_periods = formulation->problem->n_periods;
    gboolean has_any = FALSE;
    for (int k = system->memberships_from[group->index];
         k < system->memberships_from[group->index + 1]; k++) {
        int c = system->memberships[k].coupling;
        int product = stk_coupling_product(&system->couplings[c]);
        for (int t = 0; t < n_periods && product >= 0; t++)
            if (system->row_at[c * n_periods + t] >= 0)
                add_columns(formulation, group, t, product);
        has_any |= product >= 0;
    }
    for (int t = 0; t < n_periods && has_any; t++) {
        if (!stk_period_is_frozen(formulation, t)) {
            add_rooms(formulation, group, t);
            add_caps(formulation, group, t);
        }
    }
}
