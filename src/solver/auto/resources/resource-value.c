/* The resources' part of the dual function. Their constraints are priced at the duals of a linear
 * programme for each store or river, and each variable then takes its better limit. That is a bound
 * at any duals, so it does not rest on how well the programmes are solved. */
#include "solver/auto/resources/resource-plans.h"

#include "solver/dispatch/qp.h"
#include "solver/linear/engine.h"

#define CONSTRAINT_EFFORT 500 /* nanoseconds, in a linear programme */

double stk_variable_net_cost(const StkLagrangian *lagrangian, const double *multipliers,
                             const StkCongestion *congestion, const StkVariable *variable)
{
    const StkSystem *system = lagrangian->system;
    int t = variable->period;
    double price = 0;
    if (variable->amount == STK_AMOUNT_POWER)
        price +=
            multipliers[lagrangian->at.power + t] +
            stk_congestion_price(congestion, lagrangian->problem->n_units + variable->resource, t);
    if (variable->amount == STK_AMOUNT_POWER || variable->amount == STK_AMOUNT_SPINNING)
        price += multipliers[lagrangian->at.reach + t];
    const int *from = &system->memberships_from[lagrangian->problem->n_units + variable->resource];
    for (const StkMembership *in = system->memberships + from[0];
         in < system->memberships + from[1]; in++) {
        int row = system->row_at[in->coupling * lagrangian->problem->n_periods + t];
        if (row >= 0 && system->couplings[in->coupling].amount == variable->amount)
            price +=
                in->weight * (multipliers[lagrangian->at.rows + row] + system->rows[row].income);
    }
    return variable->cost - variable->factor * price;
}

/* Whether more of a variable would gain nothing and ease no constraint, as with reserve that has
 * no price. Leaving those at their least leaves most constraints redundant. Free with g_free(). */
static guint8 *find_useless(const StkSystem *system, const double *costs)
{
    guint8 *useless = g_new0(guint8, system->n_variables + 1);
    for (int v = 0; v < system->n_variables; v++)
        useless[v] = costs[v] >= 0;
    for (const StkConstraint *c = system->constraints;
         c < system->constraints + system->n_constraints; c++)
        for (const StkEntry *entry = system->entries + c->first_entry;
             entry < system->entries + c->end_entry; entry++)
            useless[entry->variable] &= isinf(entry->factor > 0 ? c->low : c->high) != 0;
    return useless;
}

/* The constraints of one store or one river, which have nothing to do with the others. */
typedef struct {
    const StkSystem *system;
    const int *constraints;
    int count;
    /* By variable. */
    double *costs;
    const guint8 *useless;
    int *place;    /* from 1, in the order in which the group meets them; 0 before that */
    double *duals; /* by constraint; may be NULL */
} ConstraintGroup;

/* The group's constraint k is row k. */
static void formulate(const ConstraintGroup *group, StkQp *qp)
{
    const StkSystem *system = group->system;
    g_autoptr(GArray) sums = g_array_new(FALSE, FALSE, sizeof(StkQpSum));
    for (int row = 0; row < group->count; row++) {
        const StkConstraint *c = &system->constraints[group->constraints[row]];
        stk_qp_add_row(qp, c->low, c->high);
        for (int k = c->first_entry; k < c->end_entry; k++) {
            int v = system->entries[k].variable;
            const StkVariable *variable = &system->variables[v];
            if (group->place[v] == 0) {
                double upper = group->useless[v] ? variable->lower : variable->upper;
                StkQpSum sum = stk_qp_add_flat(qp, variable->lower, upper, group->costs[v]);
                group->place[v] = (int)g_array_append_val(sums, sum)->len;
            }
            stk_qp_add_sum(qp, system->entries[k].factor,
                           g_array_index(sums, StkQpSum, group->place[v] - 1));
        }
    }
}

/* Slower, but it does not jam where an interior point does. Returns the least cost of `qp`. */
static double value_by_simplex(const StkQp *qp, StkSearch *search)
{
    g_autoptr(StkProgram) program = stk_program_new();
    g_autofree StkSum *sums = g_new0(StkSum, qp->n_columns + 1);
    for (int j = 0; j < qp->n_columns; j++) {
        sums[j] = stk_program_add_column(program, STK_COLUMN_REAL, 0, qp->columns[j].width,
                                         (StkLabel){.name = "resource"});
        stk_program_add_cost(program, qp->columns[j].slope, sums[j]);
    }
    for (const StkQpRow *row = qp->rows; row < qp->rows + qp->n_rows; row++) {
        for (int k = row->first_term; k < row->end_term; k++)
            stk_program_add_term(program, qp->terms[k].factor, sums[qp->terms[k].column]);
        stk_program_end_row(program, row->low, row->high);
    }
    if (program->contradictory || stk_search_interrupted(search))
        return -INFINITY;
    StkBudget budget = {.iterations = G_MAXINT64,
                        .nodes = G_MAXINT64,
                        .should_stop = stk_search_poll_interrupted,
                        .user_data = search};
    g_autoptr(StkEngine) engine = stk_engine_new(program, &budget);
    return stk_engine_relax(engine) == STK_LP_OPTIMAL ? qp->offset + stk_engine_value(engine)
                                                      : -INFINITY;
}

/* Takes the duals of `qp` off the costs, and returns the constraints' own part of the value. */
static double price_constraints(const ConstraintGroup *group, const StkQp *qp)
{
    const StkSystem *system = group->system;
    double value = 0;
    for (int row = 0; row < group->count; row++) {
        const StkConstraint *constraint = &system->constraints[group->constraints[row]];
        double dual = qp->rows[row].dual;
        double side = dual > 0 ? constraint->low : constraint->high;
        if (!isfinite(dual) || !isfinite(side))
            continue;
        value += dual * side;
        if (group->duals)
            group->duals[group->constraints[row]] = dual;
        for (int k = constraint->first_entry; k < constraint->end_entry; k++)
            group->costs[system->entries[k].variable] -= dual * system->entries[k].factor;
    }
    return value;
}

/* Returns the part of the group's value that it does not leave in the costs. */
static double value_of_group(const ConstraintGroup *group, StkQp *qp, StkSearch *search)
{
    const StkSystem *system = group->system;
    stk_qp_reset(qp);
    formulate(group, qp);
    if (stk_qp_solve(qp, search))
        return price_constraints(group, qp);
    for (int row = 0; row < group->count; row++) {
        const StkConstraint *constraint = &system->constraints[group->constraints[row]];
        for (int k = constraint->first_entry; k < constraint->end_entry; k++)
            group->costs[system->entries[k].variable] = 0;
    }
    return value_by_simplex(qp, search);
}

typedef struct {
    const ConstraintGroup *groups;
    double *values;
    StkSearch *search;
} AllGroups;

static void value_some_groups(int first, int end, int worker, gpointer data)
{
    const AllGroups *all = data;
    StkQp qp = {0};
    for (int k = first; k < end && (k == first || isfinite(all->values[k - 1])); k++)
        all->values[k] = value_of_group(&all->groups[k], &qp, all->search);
    stk_qp_clear(&qp);
}

static double value_of_groups(const StkResourceModel *model, double *costs, double *duals,
                              StkSearch *search)
{
    const StkSystem *system = model->system;
    g_autofree guint8 *useless = find_useless(system, costs);
    g_autofree int *place = g_new0(int, system->n_variables + 1);
    g_autofree ConstraintGroup *groups = g_new(ConstraintGroup, system->n_resources);
    g_autofree double *values = g_new0(double, system->n_resources);
    int count = 0;
    for (const int *from = model->grouped_from; from < model->grouped_from + system->n_resources;
         from++)
        if (from[1] > from[0])
            groups[count++] = (ConstraintGroup){
                system, model->grouped + from[0], from[1] - from[0], costs, useless, place, duals};
    stk_share_stretches(count, (double)CONSTRAINT_EFFORT * system->n_constraints, value_some_groups,
                        &(AllGroups){groups, values, search});
    double value = 0;
    for (int k = 0; k < count; k++)
        value += values[k];
    return value;
}

static double find_value(const StkCuts *cuts, const double *multipliers,
                         const StkCongestion *congestion, double *duals, StkSearch *search)
{
    const StkLagrangian *lagrangian = cuts->lagrangian;
    const StkResourceModel *model = lagrangian->resources;
    const StkSystem *system = lagrangian->system;
    int n_periods = lagrangian->problem->n_periods;
    if (model->n_planned == 0)
        return 0;
    g_autofree double *costs = g_new0(double, system->n_variables + 1);
    for (int k = 0; k < model->n_planned; k++) {
        const int *from = &system->variables_from[model->planned[k].resource * n_periods];
        for (int v = from[0]; v < from[n_periods]; v++)
            costs[v] =
                stk_variable_net_cost(lagrangian, multipliers, congestion, &system->variables[v]);
    }
    for (int k = 0; k < cuts->n_splits; k++) {
        const StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        costs[cut->variable] -= cut->price * cut->variable_weight;
    }
    double value = system->n_constraints > 0 ? value_of_groups(model, costs, duals, search) : 0;
    for (int v = 0; v < system->n_variables; v++)
        value +=
            costs[v] * (costs[v] > 0 ? system->variables[v].lower : system->variables[v].upper);
    return value;
}

double stk_resources_value(const StkCuts *cuts, const double *multipliers,
                           const StkCongestion *congestion, StkSearch *search)
{
    return find_value(cuts, multipliers, congestion, NULL, search);
}

double *stk_resources_find_duals(const StkCuts *cuts, const double *multipliers,
                                 const StkCongestion *congestion, StkSearch *search)
{
    double *duals = g_new0(double, cuts->lagrangian->system->n_constraints + 1);
    find_value(cuts, multipliers, congestion, duals, search);
    return duals;
}
