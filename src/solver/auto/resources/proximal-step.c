/* One pass moves each plan to the least of a quadratic model of its cost around where it is. */
#include "solver/auto/resources/resource-plans-private.h"

#include <string.h>

/* A price that is off by this share of a typical price moves a plan by the resource's size in one
 * pass. Less follows the prices more quickly, but finds its own multipliers more slowly. */
#define STIFFNESS 0.25
/* A resource that gives no power still needs a scale: this share of a typical unit. */
#define LEAST_SIZE 0.01

static void gather_coupling(StkResourcePlans *self, const StkPenalty *penalty, StkMembership in)
{
    const StkSystem *system = self->model->system;
    const StkCoupling *coupling = &system->couplings[in.coupling];
    gsize first = (gsize)coupling->amount * self->lagrangian->problem->n_periods;
    for (int k = coupling->first_row; k < coupling->end_row; k++) {
        const StkCouplingRow *row = &system->rows[k];
        int at = self->lagrangian->at.rows + k;
        double felt = stk_penalty_row_multiplier(penalty, k, penalty->amounts[at]);
        double fade = felt == 0 ? 0 : penalty->weights[at] * (row->end - row->first);
        for (int t = row->first; felt + row->income != 0 && t < row->end; t++) {
            self->prices[first + t] += in.weight * (felt + row->income);
            self->fades[first + t] += in.weight * in.weight * fade;
        }
    }
}

/* What one more unit of each amount earns, and how quickly that fades. */
static void gather_prices(StkResourcePlans *self, const StkPenalty *penalty, int r)
{
    const StkProblem *problem = self->lagrangian->problem;
    const StkSystem *system = self->model->system;
    gsize n_periods = problem->n_periods;
    memset(self->prices, 0, sizeof(double) * stk_count_amount_cells(problem));
    memset(self->fades, 0, sizeof(double) * stk_count_amount_cells(problem));
    for (gsize t = 0; t < n_periods; t++) {
        StkOffer offer = stk_penalty_offer(penalty, (int)t);
        stk_congestion_offer_felt(penalty->congestion, problem->n_units + r, (int)t, 0, &offer);
        gsize spinning = STK_AMOUNT_SPINNING * n_periods + t;
        self->prices[spinning] = MAX(offer.reach, 0);
        self->fades[spinning] = offer.reach > 0 ? offer.reach_fade : 0;
        self->prices[STK_AMOUNT_POWER * n_periods + t] = offer.power + self->prices[spinning];
        self->fades[STK_AMOUNT_POWER * n_periods + t] = offer.power_fade + self->fades[spinning];
    }
    const int *from = &system->memberships_from[problem->n_units + r];
    for (int k = from[0]; k < from[1]; k++)
        gather_coupling(self, penalty, system->memberships[k]);
}

static inline double felt_multiplier(const StkResourcePlans *self, int c)
{
    const StkPricedConstraint *priced = &self->priced[c];
    return stk_felt_multiplier(priced->multiplier, priced->weight, priced->sum, priced->low,
                               priced->high);
}

static double stiffness_of(const StkResourcePlans *self, int r)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    return STIFFNESS * lagrangian->typical_price /
           fmax(self->model->size[r], LEAST_SIZE * lagrangian->typical_size);
}

/* A variable's cost near its value, with the constraints that bind taken to go on binding. A level
 * is held by nothing else, or the store could not shift energy between distant periods. */
static StkFlow approximate(const StkResourcePlans *self, int v, double stiffness)
{
    const StkResourceModel *model = self->model;
    const StkVariable *variable = &model->system->variables[v];
    gsize cell = stk_amount_cell(self, variable);
    StkFlow flow = {
        .value = self->values[v],
        .lower = model->lower[v],
        .upper = model->upper[v],
        .slope = variable->cost - variable->factor * self->prices[cell],
        .curvature = variable->factor * variable->factor * self->fades[cell] + stiffness,
    };
    for (int k = model->incidences_from[v]; k < model->incidences_from[v + 1]; k++) {
        StkIncidence in = model->incidences[k];
        double felt = felt_multiplier(self, in.constraint);
        flow.slope -= in.factor * felt;
        const StkPricedConstraint *priced = &self->priced[in.constraint];
        if (felt != 0 || priced->low == priced->high)
            flow.curvature += priced->weight * in.factor * in.factor;
    }
    if (self->sides[v] > 0)
        flow.lower = variable->least_used;
    else if (self->sides[v] < 0)
        flow.upper = 0;
    return flow;
}

/* The flows are the balance's own variables in order, and then the arrival. */
static void describe_stage(StkResourcePlans *self, int c, StkLevelStage *stage, double stiffness)
{
    const StkResourceModel *model = self->model;
    const StkConstraint *balance = &model->system->constraints[c];
    const StkEntry *entries = model->system->entries;
    double per_level = 1 / entries[balance->first_entry].factor;
    StkFlow arrival = {.value = self->priced[c].arrival,
                       .slope = felt_multiplier(self, c),
                       .curvature = self->priced[c].weight,
                       .gain = -per_level};
    stage->level = approximate(self, entries[balance->first_entry].variable, 0);
    stage->inflow = balance->low * per_level;
    stage->marginal = self->priced[c].marginal;
    for (int k = balance->first_entry + 1; k < balance->end_entry; k++) {
        int v = entries[k].variable;
        double factor = entries[k].factor;
        if (!stk_entry_is_chained(model->system, balance, entries[k])) {
            arrival.lower += factor * (factor > 0 ? model->lower[v] : model->upper[v]);
            arrival.upper += factor * (factor > 0 ? model->upper[v] : model->lower[v]);
        } else if (model->system->variables[v].period < balance->period) {
            stage->retention = -factor * per_level;
        } else {
            stage->flows[stage->n_flows] = approximate(self, v, stiffness);
            stage->flows[stage->n_flows++].gain = -factor * per_level;
        }
    }
    if (arrival.lower != 0 || arrival.upper != 0)
        stage->flows[stage->n_flows++] = arrival;
}

static void take_stage(StkResourcePlans *self, int c, const StkLevelStage *stage)
{
    const StkSystem *system = self->model->system;
    const StkConstraint *balance = &system->constraints[c];
    const StkFlow *flow = stage->flows;
    stk_set_planned_value(self, system->entries[balance->first_entry].variable, stage->level.value);
    for (int k = balance->first_entry + 1; k < balance->end_entry; k++) {
        int v = system->entries[k].variable;
        if (system->variables[v].resource == balance->resource &&
            system->variables[v].period == balance->period)
            stk_set_planned_value(self, v, flow++->value);
    }
    StkPricedConstraint *link = &self->priced[c];
    link->marginal = stage->marginal;
    if (flow < stage->flows + stage->n_flows) {
        link->sum -= flow->value - link->arrival;
        link->arrival = flow->value;
    }
}

static void move_chain(StkResourcePlans *self, int r, double stiffness)
{
    int n_periods = self->lagrangian->problem->n_periods;
    const int *balance_at = &self->model->balance_at[r * n_periods];
    StkFlow *flows = self->flows;
    int count = 0;
    for (; count < n_periods && balance_at[count] >= 0; count++) {
        self->stages[count] = (StkLevelStage){.flows = flows};
        describe_stage(self, balance_at[count], &self->stages[count], stiffness);
        flows += self->stages[count].n_flows;
    }
    stk_level_programme_solve(self->programme, self->stages, count);
    for (int t = 0; t < count; t++)
        take_stage(self, balance_at[t], &self->stages[t]);
}

static gboolean is_reserve(const StkVariable *variable)
{
    return variable->amount == STK_AMOUNT_SPINNING || variable->amount >= STK_AMOUNT_AWARD;
}

/* Reserve counts only as far as there is room for it. Room that is left over counts too where no
 * rule caps it, as a unit's does, or the others would think themselves needed. */
static double count_reserve(StkResourcePlans *self, int v)
{
    const StkResourceModel *model = self->model;
    gboolean is_capped = model->system->variables[v].amount >= STK_AMOUNT_AWARD &&
                         self->lagrangian->problem->for_profit;
    double more = is_capped ? 0 : model->upper[v] - self->values[v];
    const StkIncidence *first = model->incidences + model->incidences_from[v];
    const StkIncidence *end = model->incidences + model->incidences_from[v + 1];
    for (const StkIncidence *in = first; in < end; in++) {
        double room = model->system->constraints[in->constraint].high -
                      self->priced[in->constraint].sum - self->spare[in->constraint];
        more = MIN(more, room / in->factor);
    }
    more = MAX(more, model->lower[v] - self->values[v]);
    for (const StkIncidence *in = first; in < end; in++)
        self->spare[in->constraint] += in->factor * more;
    return self->values[v] + more;
}

static void move_plan(StkResourcePlans *self, StkPenalty *penalty, int r)
{
    const StkProblem *problem = self->lagrangian->problem;
    const StkVariable *variables = self->model->system->variables;
    const int *from = stk_planned_variables(self, r);
    double stiffness = stiffness_of(self, r);
    gather_prices(self, penalty, r);
    move_chain(self, r, stiffness);
    for (int v = from[0]; v < from[problem->n_periods]; v++) {
        if (self->model->chain_factor[v] != 0)
            continue;
        StkFlow flow = approximate(self, v, stiffness);
        double value = flow.value - flow.slope / flow.curvature;
        value = CLAMP(value, flow.lower, flow.upper);
        gsize cell = stk_amount_cell(self, &variables[v]);
        self->prices[cell] -= self->fades[cell] * variables[v].factor * (value - flow.value);
        stk_set_planned_value(self, v, value);
    }
    memset(self->prices, 0, sizeof(double) * stk_count_amount_cells(problem));
    for (int v = from[0]; v < from[problem->n_periods]; v++) {
        double counted = is_reserve(&variables[v]) ? count_reserve(self, v) : self->values[v];
        self->prices[stk_amount_cell(self, &variables[v])] +=
            variables[v].factor * (counted - self->counted[v]);
        self->counted[v] = counted;
    }
    stk_resource_plans_add_series(self, r, penalty->amounts);
    stk_congestion_add(penalty->congestion, problem->n_units + r,
                       self->prices + (gsize)STK_AMOUNT_POWER * problem->n_periods, NULL, 1);
}

void stk_resource_plans_respond(StkResourcePlans *plans, StkPenalty *penalty, int passes)
{
    const StkSystem *system = plans->model->system;
    const StkLayout *at = &plans->lagrangian->at;
    /* A resource's own rules must weigh as much as the system's, or it would break them. */
    for (int c = 0; c < system->n_constraints; c++) {
        int t = system->constraints[c].period;
        plans->priced[c].weight =
            stiffness_of(plans, system->constraints[c].resource) +
            MAX(penalty->weights[at->power + t], penalty->weights[at->reach + t]);
    }
    for (int pass = 0; pass < passes && plans->model->n_planned > 0; pass++) {
        memset(plans->spare, 0, sizeof(double) * system->n_constraints);
        for (int k = 0; k < plans->model->n_planned; k++)
            move_plan(plans, penalty, plans->model->planned[k]);
        for (int c = 0; c < system->n_constraints; c++)
            plans->priced[c].multiplier = felt_multiplier(plans, c);
        stk_penalty_clear_slack(penalty);
    }
}

/* The value of the variable that may not be above 0 together with `v`; 0 if there is none. */
static double excluded_value(const StkResourcePlans *self, int v)
{
    const StkVariable *variables = self->model->system->variables;
    if (variables[v].excludes_next)
        return self->values[v + 1];
    return v > 0 && variables[v - 1].excludes_next ? self->values[v - 1] : 0;
}

/* Frees a choice whose other side has become the better by far, as it does if the store cannot
 * keep its level with it. */
static void reconsider(StkResourcePlans *self, int r, int v)
{
    const StkResourceModel *model = self->model;
    const StkVariable *variable = &model->system->variables[v];
    int c = model->balance_at[r * self->lagrangian->problem->n_periods + variable->period];
    StkFlow flow = approximate(self, v, stiffness_of(self, r));
    if (c >= 0)
        flow.slope +=
            self->priced[c].marginal * model->chain_factor[v] * self->lagrangian->problem->step;
    double best = flow.value - flow.slope / flow.curvature;
    if (self->sides[v] > 0 ? best < 0 : best > variable->least_used && excluded_value(self, v) == 0)
        self->sides[v] = 0;
}

/* The side to which a variable is sent, or 0 if it breaks neither choice. `carried` is what the
 * choices so far have added to the resource's level, which the next one makes up for. */
static gint8 choose_side(const StkResourcePlans *self, int v, double *carried)
{
    const StkVariable *variable = &self->model->system->variables[v];
    const double *value = &self->values[v];
    if (*value > 0 && excluded_value(self, v) >= *value)
        return -1;
    if (*value <= 0 || *value >= variable->least_used)
        return 0;
    double drain = self->model->chain_factor[v];
    double if_used = *carried - drain * (variable->least_used - *value);
    double if_idle = *carried + drain * *value;
    gboolean is_used =
        drain != 0 ? fabs(if_used) < fabs(if_idle) : 2 * *value > variable->least_used;
    *carried = is_used ? if_used : if_idle;
    return is_used ? 1 : -1;
}

int stk_resource_plans_choose(StkResourcePlans *plans, const StkPenalty *penalty)
{
    int n_made = 0;
    for (int k = 0; k < plans->model->n_planned; k++) {
        int r = plans->model->planned[k];
        const int *from = stk_planned_variables(plans, r);
        double carried = 0;
        gather_prices(plans, penalty, r);
        for (int v = from[0]; v < from[plans->lagrangian->problem->n_periods]; v++) {
            if (plans->sides[v] != 0) {
                reconsider(plans, r, v);
            } else {
                plans->sides[v] = choose_side(plans, v, &carried);
                n_made += plans->sides[v] != 0;
            }
        }
    }
    return n_made;
}
