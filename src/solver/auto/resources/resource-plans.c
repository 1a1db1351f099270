#include "solver/auto/resources/resource-plans.h"

#include "solver/auto/resources/level-programme.h"

#include <string.h>

/* A price that is off by this share of a typical price moves a plan by the resource's size in one
 * pass. Less follows the prices more quickly, but finds its own multipliers more slowly. */
#define STIFFNESS 0.25
/* A resource that gives no power still needs a scale: this share of a typical unit. */
#define LEAST_SIZE 0.01

/* The state of a priced constraint, or of the link of a balance. */
typedef struct {
    double sum; /* for a link: what enters from elsewhere, less the arrival */
    double multiplier, weight;
    double arrival, marginal; /* of a balance */
} Priced;

struct StkResourcePlans {
    const StkLagrangian *lagrangian;
    const StkResourceModel *model;
    double *values;  /* by variable */
    double *counted; /* the same, but with as much reserve as the rest of the plan allows */
    Priced *priced;  /* by constraint */

    /* Working memory. The first two are for one resource, [amount * n_periods + t]. */
    double *prices, *fades;
    double *spare; /* by constraint: what `counted` adds to its sum */
    StkLevelProgramme *programme;
    StkLevelStage *stages;
    StkFlow *flows;
};

static gsize count_cells(const StkProblem *problem)
{
    return (gsize)(STK_AMOUNT_AWARD + problem->n_products) * problem->n_periods;
}

static const int *variables_of(const StkResourcePlans *self, int r)
{
    return &self->model->system->variables_from[r * self->lagrangian->problem->n_periods];
}

static void set_value(StkResourcePlans *self, int v, double value)
{
    const StkResourceModel *model = self->model;
    double change = value - self->values[v];
    self->values[v] = value;
    for (int k = model->incidences_from[v]; change != 0 && k < model->incidences_from[v + 1]; k++)
        self->priced[model->incidences[k].constraint].sum += model->incidences[k].factor * change;
}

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
        .priced = g_new0(Priced, system->n_constraints + 1),
        .prices = g_new0(double, count_cells(lagrangian->problem)),
        .fades = g_new0(double, count_cells(lagrangian->problem)),
        .spare = g_new0(double, system->n_constraints + 1),
        .programme = stk_level_programme_new(),
        .stages = g_new0(StkLevelStage, n_periods),
    };
    int most = 0;
    for (int r = 0; r < system->n_resources; r++)
        most = MAX(most, variables_of(self, r)[n_periods] - variables_of(self, r)[0]);
    self->flows = g_new0(StkFlow, most + n_periods);
    return self;
}

StkResourcePlans *stk_resource_plans_new(const StkLagrangian *lagrangian, const StkSchedule *start)
{
    const StkSystem *system = lagrangian->system;
    StkResourcePlans *self = allocate(lagrangian);
    for (int v = 0; v < system->n_variables; v++) {
        set_value(self, v, start ? stk_system_read(system, start, v) : self->model->lower[v]);
        self->counted[v] = self->values[v];
    }
    for (int c = 0; c < system->n_constraints; c++)
        if (system->constraints[c].is_balance)
            self->priced[c] = (Priced){.arrival = self->priced[c].sum};
    return self;
}

StkResourcePlans *stk_resource_plans_copy(const StkResourcePlans *plans)
{
    const StkSystem *system = plans->model->system;
    StkResourcePlans *copy = allocate(plans->lagrangian);
    memcpy(copy->values, plans->values, sizeof(double) * system->n_variables);
    memcpy(copy->counted, plans->counted, sizeof(double) * system->n_variables);
    memcpy(copy->priced, plans->priced, sizeof(Priced) * system->n_constraints);
    return copy;
}

void stk_resource_plans_free(StkResourcePlans *plans)
{
    g_free(plans->values);
    g_free(plans->counted);
    g_free(plans->priced);
    g_free(plans->prices);
    g_free(plans->fades);
    g_free(plans->spare);
    stk_level_programme_free(plans->programme);
    g_free(plans->stages);
    g_free(plans->flows);
    g_free(plans);
}

/* Adds a resource's amounts, which are in `prices`, to the sums of the rules. */
static void add_series(const StkResourcePlans *self, int r, double *amounts)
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

static gsize cell_of(const StkResourcePlans *self, const StkVariable *variable)
{
    return (gsize)variable->amount * self->lagrangian->problem->n_periods + variable->period;
}

void stk_resource_plans_add(StkResourcePlans *plans, double *amounts)
{
    const StkProblem *problem = plans->lagrangian->problem;
    for (int k = 0; k < plans->model->n_planned; k++) {
        const int *from = variables_of(plans, plans->model->planned[k]);
        memset(plans->prices, 0, sizeof(double) * count_cells(problem));
        for (int v = from[0]; v < from[problem->n_periods]; v++) {
            const StkVariable *variable = &plans->model->system->variables[v];
            plans->prices[cell_of(plans, variable)] += variable->factor * plans->counted[v];
        }
        add_series(plans, plans->model->planned[k], amounts);
    }
}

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
    memset(self->prices, 0, sizeof(double) * count_cells(problem));
    memset(self->fades, 0, sizeof(double) * count_cells(problem));
    for (gsize t = 0; t < n_periods; t++) {
        StkOffer offer = stk_penalty_offer(penalty, (int)t);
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

static double felt_multiplier(const StkResourcePlans *self, int c)
{
    const StkConstraint *constraint = &self->model->system->constraints[c];
    const Priced *priced = &self->priced[c];
    if (constraint->is_balance)
        return priced->multiplier - priced->weight * priced->sum;
    return stk_felt_multiplier(priced->multiplier, priced->weight, priced->sum, constraint->low,
                               constraint->high);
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
    gsize cell = cell_of(self, variable);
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
        if (felt != 0 || model->system->constraints[in.constraint].is_balance)
            flow.curvature += self->priced[in.constraint].weight * in.factor * in.factor;
    }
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
    set_value(self, system->entries[balance->first_entry].variable, stage->level.value);
    for (int k = balance->first_entry + 1; k < balance->end_entry; k++) {
        int v = system->entries[k].variable;
        if (system->variables[v].resource == balance->resource &&
            system->variables[v].period == balance->period)
            set_value(self, v, flow++->value);
    }
    Priced *link = &self->priced[c];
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
    const int *from = variables_of(self, r);
    double stiffness = stiffness_of(self, r);
    gather_prices(self, penalty, r);
    move_chain(self, r, stiffness);
    for (int v = from[0]; v < from[problem->n_periods]; v++) {
        if (self->model->chain_factor[v] != 0)
            continue;
        StkFlow flow = approximate(self, v, stiffness);
        double value = flow.value - flow.slope / flow.curvature;
        value = CLAMP(value, flow.lower, flow.upper);
        gsize cell = cell_of(self, &variables[v]);
        self->prices[cell] -= self->fades[cell] * variables[v].factor * (value - flow.value);
        set_value(self, v, value);
    }
    memset(self->prices, 0, sizeof(double) * count_cells(problem));
    for (int v = from[0]; v < from[problem->n_periods]; v++) {
        double counted = is_reserve(&variables[v]) ? count_reserve(self, v) : self->values[v];
        self->prices[cell_of(self, &variables[v])] +=
            variables[v].factor * (counted - self->counted[v]);
        self->counted[v] = counted;
    }
    add_series(self, r, penalty->amounts);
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

double stk_resource_plans_value(const StkResourcePlans *plans, const double *multipliers)
{
    const StkVariable *variables = plans->model->system->variables;
    double value = 0;
    for (int k = 0; k < plans->model->n_planned; k++) {
        const int *from = variables_of(plans, plans->model->planned[k]);
        for (int v = from[0]; v < from[plans->lagrangian->problem->n_periods]; v++)
            value += plans->counted[v] *
                     stk_variable_net_cost(plans->lagrangian, multipliers, &variables[v]);
    }
    return value;
}

void stk_resource_plans_write(const StkResourcePlans *plans, StkSchedule *schedule)
{
    stk_system_write(plans->model->system, plans->counted, 0, schedule->n_periods, schedule);
}
