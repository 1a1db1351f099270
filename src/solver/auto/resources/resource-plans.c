#include "solver/auto/resources/resource-plans-private.h"

#include <string.h>

static StkResourcePlans *allocate(const StkLagrangian *lagrangian)
{
    const StkSystem *system = lagrangian->system;
    int n_periods = lagrangian->problem->n_periods;
    StkResourcePlans *self = g_new(StkResourcePlans, 1);
    *self = (StkResourcePlans){
        .lagrangian = lagrangian,
        .model = lagrangian->resources,
        .values = g_new0(double, system->n_variables + 1),
        .counted = g_new0(double, system->n_variables + 1),
        .sides = g_new0(gint8, system->n_variables + 1),
        .priced = g_new0(StkPricedConstraint, system->n_constraints + 1),
        .prices = g_new0(double, stk_count_amount_cells(lagrangian->problem)),
        .fades = g_new0(double, stk_count_amount_cells(lagrangian->problem)),
        .spare = g_new0(double, system->n_constraints + 1),
        .programme = stk_level_programme_new(),
        .stages = g_new0(StkLevelStage, n_periods),
    };
    int most = 0;
    for (int r = 0; r < system->n_resources; r++)
        most = MAX(most,
                   stk_planned_variables(self, r)[n_periods] - stk_planned_variables(self, r)[0]);
    self->flows = g_new0(StkFlow, most + n_periods);
    return self;
}

StkResourcePlans *stk_resource_plans_new(const StkLagrangian *lagrangian, const StkSchedule *start)
{
    const StkSystem *system = lagrangian->system;
    StkResourcePlans *self = allocate(lagrangian);
    for (int v = 0; v < system->n_variables; v++) {
        stk_set_planned_value(self, v,
                              start ? stk_system_read(system, start, v) : self->model->lower[v]);
        self->counted[v] = self->values[v];
    }
    for (int c = 0; c < system->n_constraints; c++) {
        const StkConstraint *constraint = &system->constraints[c];
        double sum = self->priced[c].sum;
        self->priced[c] = constraint->is_balance ? (StkPricedConstraint){.arrival = sum}
                                                 : (StkPricedConstraint){.sum = sum,
                                                                         .low = constraint->low,
                                                                         .high = constraint->high};
    }
    return self;
}

StkResourcePlans *stk_resource_plans_copy(const StkResourcePlans *plans)
{
    const StkSystem *system = plans->model->system;
    StkResourcePlans *copy = allocate(plans->lagrangian);
    memcpy(copy->values, plans->values, sizeof(double) * system->n_variables);
    memcpy(copy->counted, plans->counted, sizeof(double) * system->n_variables);
    memcpy(copy->priced, plans->priced, sizeof(StkPricedConstraint) * system->n_constraints);
    return copy;
}

void stk_resource_plans_free(StkResourcePlans *plans)
{
    g_free(plans->values);
    g_free(plans->counted);
    g_free(plans->sides);
    g_free(plans->priced);
    g_free(plans->prices);
    g_free(plans->fades);
    g_free(plans->spare);
    stk_level_programme_free(plans->programme);
    g_free(plans->stages);
    g_free(plans->flows);
    g_free(plans);
}

void stk_resource_plans_add_series(const StkResourcePlans *self, int r, double *amounts)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    const StkSystem *system = lagrangian->system;
    gsize n_periods = lagrangian->problem->n_periods;
    const double *power = self->prices + STK_AMOUNT_POWER * n_periods;
    const double *spinning = self->prices + STK_AMOUNT_SPINNING * n_periods;
    for (gsize t = 0; t < n_periods; t++) {
        amounts[lagrangian->at.power + t] += power[t];
        amounts[lagrangian->at.reach + t] += power[t] + spinning[t];
    }
    const int *from = &system->memberships_from[lagrangian->problem->n_units + r];
    for (const StkMembership *in = system->memberships + from[0];
         in < system->memberships + from[1]; in++)
        stk_lagrangian_add_series(lagrangian, in->coupling,
                                  self->prices + system->couplings[in->coupling].amount * n_periods,
                                  in->weight, amounts);
}

/* Puts a resource's amounts in `prices`. */
static void gather_amounts(StkResourcePlans *self, int r)
{
    const StkProblem *problem = self->lagrangian->problem;
    const int *from = stk_planned_variables(self, r);
    memset(self->prices, 0, sizeof(double) * stk_count_amount_cells(problem));
    for (int v = from[0]; v < from[problem->n_periods]; v++) {
        const StkVariable *variable = &self->model->system->variables[v];
        self->prices[stk_amount_cell(self, variable)] += variable->factor * self->counted[v];
    }
}

void stk_resource_plans_add(StkResourcePlans *plans, double *amounts)
{
    for (int k = 0; k < plans->model->n_planned; k++) {
        gather_amounts(plans, plans->model->planned[k]);
        stk_resource_plans_add_series(plans, plans->model->planned[k], amounts);
    }
}

void stk_resource_plans_inject(StkResourcePlans *plans, StkCongestion *congestion)
{
    const StkProblem *problem = plans->lagrangian->problem;
    for (int k = 0; congestion && k < plans->model->n_planned; k++) {
        gather_amounts(plans, plans->model->planned[k]);
        stk_congestion_add(congestion, problem->n_units + plans->model->planned[k],
                           plans->prices + (gsize)STK_AMOUNT_POWER * problem->n_periods, NULL, 1);
    }
}

double stk_resource_plans_value(const StkResourcePlans *plans, const double *multipliers,
                                const StkCongestion *congestion)
{
    const StkVariable *variables = plans->model->system->variables;
    double value = 0;
    for (int k = 0; k < plans->model->n_planned; k++) {
        const int *from = stk_planned_variables(plans, plans->model->planned[k]);
        for (int v = from[0]; v < from[plans->lagrangian->problem->n_periods]; v++)
            value += plans->counted[v] * stk_variable_net_cost(plans->lagrangian, multipliers,
                                                               congestion, &variables[v]);
    }
    return value;
}

void stk_resource_plans_write(const StkResourcePlans *plans, StkSchedule *schedule)
{
    stk_system_write(plans->model->system, plans->counted, 0, schedule->n_periods, schedule);
}
