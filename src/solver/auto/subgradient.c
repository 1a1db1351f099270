#include "solver/auto/subgradient.h"

#include <string.h>

/* These were fitted together on a mix of fleets; the bound is true whatever they are. */
#define MOMENTUM 0.8 /* the weight of the past in a subgradient's trend */
#define MEMORY 0.83  /* and in its mean square */
#define STEADY 0.2   /* a trend this large beside the usual subgradient is no mere wobble */
#define GAIN_UP 1.14 /* a steady multiplier speeds up slowly, and one that turns slows at once */
#define GAIN_DOWN 0.55
#define MOST_GAIN 50
#define NOISE 0.1           /* of a typical unit: shortfalls below this take shorter steps */
#define SCARCITY_FACTOR 1.2 /* where reserve is dear, prices are far from typical */
#define REACH_FACTOR 2.5    /* reach changes only by whole units, so its price has further to go */
#define CUT_FACTOR 5        /* a cut has few steps in which to find its price */
#define LAZY_NOISE 0.05     /* of that of the other rules */
#define SHARE_STEP 0.04     /* cuts are made from about the last 25 plans */
#define STEPS_BETWEEN_CUTS 11
#define LAST_CUTS_AT 0.08 /* of an ascent from its end, which leaves them time to find a price */
/* A proof needs exact plans, which take longer. With stores it needs a linear programme too, which
 * is solved more often only if it promises to end the search. */
#define STEPS_BETWEEN_PROOFS 5
#define STEPS_BETWEEN_PROGRAMMES 200
/* The resources keep their plans from step to step, so a few passes let them keep up. */
#define RESOURCE_PASSES 2
#define RESOURCE_EFFORT 200 /* nanoseconds for one period in those passes */

StkSubgradient *stk_subgradient_new(const StkLagrangian *lagrangian, const double *multipliers,
                                    StkResourcePlans *resources)
{
    StkSubgradient *self = g_new0(StkSubgradient, 1);
    self->relaxation = stk_relaxation_new(lagrangian);
    self->multipliers = g_memdup2(multipliers, sizeof(double) * lagrangian->at.count);
    self->memories = g_new0(StkStepMemory, lagrangian->at.count);
    self->step = stk_penalty_new(lagrangian, self->relaxation->slack, self->multipliers,
                                 self->relaxation->congestion);
    self->resources = resources;
    stk_resource_plans_inject(self->resources, self->relaxation->congestion);
    self->bound = -INFINITY;
    return self;
}

void stk_subgradient_free(StkSubgradient *subgradient)
{
    stk_relaxation_free(subgradient->relaxation);
    stk_penalty_free(subgradient->step);
    stk_resource_plans_free(subgradient->resources);
    g_free(subgradient->multipliers);
    g_free(subgradient->memories);
    g_free(subgradient);
}

static void follow(double *mean, double value, double memory, gboolean first)
{
    *mean = first ? value : memory * *mean + (1 - memory) * value;
}

/* The factor on the step size of a multiplier whose subgradient is now `slope` and has lately been
 * `trend`. One that keeps going one way speeds up. */
static inline double adapt(StkStepMemory *memory, double slope, double trend, double noise)
{
    follow(&memory->square, slope * slope, MEMORY, memory->gain == 0);
    gboolean steady = slope * trend > 0 && fabs(trend) > STEADY * sqrt(memory->square);
    memory->gain *= steady ? GAIN_UP : GAIN_DOWN;
    memory->gain = CLAMP(memory->gain, 1, MOST_GAIN);
    return memory->gain / sqrt(memory->square + noise * noise);
}

static double follow_trend(StkStepMemory *memory, double amount)
{
    follow(&memory->trend, amount, MOMENTUM, memory->gain == 0);
    return memory->trend;
}

/* Adds the units' trend to the step's amount, which holds the resources', and returns the sum with
 * the units' last plans instead. */
static double add_units(StkSubgradient *self, int k)
{
    double now = self->step->amounts[k] + self->relaxation->amounts[k];
    self->step->amounts[k] += follow_trend(&self->memories[k], self->relaxation->amounts[k]);
    return now;
}

static void size_period_steps(StkSubgradient *self, int t, double size, double noise)
{
    const StkLagrangian *lagrangian = self->relaxation->lagrangian;
    StkPenalty *step = self->step;
    int p = lagrangian->at.power + t;
    int q = lagrangian->at.reach + t;
    double power = add_units(self, p);
    double reach = add_units(self, q);

    /* A trial step shows what the slack will take up, and so what is really short. */
    double reach_price = self->multipliers[q];
    double trial = size / (sqrt(self->memories[p].square) + lagrangian->typical_size);
    StkSlackResponse response = {.power_price = self->multipliers[p] - trial * step->amounts[p],
                                 .reach_price = reach_price - trial * step->amounts[q],
                                 .power_step = trial,
                                 .reach_step = trial};
    StkClearing to;
    stk_slack_clear(&step->slack[t], &response, &to);
    if (self->steps_taken > 0 && stk_congestion_is_priced(step->congestion, t))
        to = stk_slack_respond(&step->slack[t], &response, step->wanted[t].net_demand);
    double need = to.net_demand + to.reserve;
    double reach_short = reach_price > 0 ? need - reach : MAX(need - reach, 0);
    size *= 1 + SCARCITY_FACTOR * reach_price / lagrangian->typical_price;
    step->weights[p] = size * adapt(&self->memories[p], to.net_demand - power,
                                    to.net_demand - step->amounts[p], noise);
    step->weights[q] = REACH_FACTOR * size *
                       adapt(&self->memories[q], reach_short, need - step->amounts[q], noise);
}

static void size_row_step(StkSubgradient *self, int k, double size, double noise)
{
    const StkLagrangian *lagrangian = self->relaxation->lagrangian;
    const StkCouplingRow *row = &lagrangian->system->rows[k - lagrangian->at.rows];
    double mw = lagrangian->mw_per_unit[row->coupling];
    double amount = add_units(self, k);
    double multiplier = self->multipliers[k];
    double aim = multiplier > 0   ? row->low
                 : multiplier < 0 ? row->high
                                  : CLAMP(amount, row->low, row->high);
    self->step->weights[k] =
        size * mw *
        adapt(&self->memories[k], amount - aim, self->step->amounts[k] - aim, noise / mw);
}

/* A small line may be missed by a few MW until its price is hundreds of typical ones. So a small
 * miss counts in full, and the steps grow with the price. */
static void size_lazy_steps(StkCongestion *congestion, int t, double size, double noise)
{
    for (int k = 0; k < stk_congestion_count(congestion, t); k++) {
        const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
        StkRowState *state = stk_row_state(congestion, t, k);
        double amount = row->sum + state->surprise;
        double aim = row->price < 0 ? row->high : CLAMP(amount, row->low, row->high);
        double scale = state->mw + fabs(row->price) / congestion->lagrangian->typical_price;
        /* The step follows the trend, which may miss a row that the last plans keep. */
        double least = fmax(LAZY_NOISE * noise / state->mw,
                            fmax(row->sum - row->high, row->low - row->sum) / 2);
        state->weight = size * scale * adapt(&state->memory, amount - aim, row->sum - aim, least);
    }
}

/* For a rule of the units alone, whose `excess` may not be positive and is charged for. */
static void move_charge(double *charge, StkStepMemory *memory, double excess, double size,
                        double noise)
{
    double trend = follow_trend(memory, excess);
    size *= adapt(memory, *charge > 0 ? excess : MAX(excess, 0), trend, noise);
    *charge = MAX(*charge + size * trend, 0);
}

/* The size of one step, which is smaller for a rule that lies outside some periods. */
typedef struct {
    int first, end;
    double within, elsewhere;
} StepSize;

static double size_for(const StepSize *size, int first, int end)
{
    return first >= size->first && end <= size->end ? size->within : size->elsewhere;
}

static void move_cuts(StkSubgradient *self, const StepSize *sizes, double noise)
{
    const StkPenalty *step = self->step;
    const StkProblem *problem = step->lagrangian->problem;
    StkCuts *cuts = self->relaxation->cuts;
    for (int t = 0; t < problem->n_periods; t++)
        follow(&cuts->last_resort[t], stk_last_resort(&step->slack[t], &step->wanted[t]),
               1 - cuts->share_step, FALSE);
    for (guint k = 0; k < cuts->list->len; k++) {
        StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        double resort = stk_last_resort(&step->slack[cut->period], &step->wanted[cut->period]);
        gboolean moves_slack = cut->resort_weight > 0 && (!problem->must_serve || resort > 0);
        double size = size_for(sizes, cut->period, cut->period + 1);
        move_charge(&cut->price, &cut->memory, cut->shortfall - cut->resort_weight * resort,
                    CUT_FACTOR * size / (moves_slack ? cut->resort_weight : 1), noise);
    }
}

/* The units' plans stay as they are during a step, and so do the resources', while the slack
 * responds to the multipliers at its end. */
static void take_step(StkSubgradient *self, StkSearch *search, const StkAscent *ascent, double size)
{
    const StkLagrangian *lagrangian = self->relaxation->lagrangian;
    const StkLayout *at = &lagrangian->at;
    double noise = NOISE * lagrangian->typical_size;
    StepSize sizes = {ascent->first, ascent->end, size * lagrangian->typical_price,
                      (ascent->end > 0 ? MIN(size, ascent->size_elsewhere) : size) *
                          lagrangian->typical_price};
    memset(self->step->amounts, 0, sizeof(double) * at->count);
    stk_resource_plans_add(self->resources, self->step->amounts);
    StkCongestion *congestion = self->relaxation->congestion;
    stk_congestion_follow(congestion, self->relaxation->plans, MOMENTUM);
    for (int t = 0; t < lagrangian->problem->n_periods; t++) {
        size_period_steps(self, t, size_for(&sizes, t, t + 1), noise);
        size_lazy_steps(congestion, t, size_for(&sizes, t, t + 1), noise);
    }
    for (int k = at->rows; k < at->switches; k++) {
        const StkCouplingRow *row = &lagrangian->system->rows[k - at->rows];
        size_row_step(self, k, size_for(&sizes, row->first, row->end), noise);
    }
    stk_penalty_clear_slack(self->step);
    stk_congestion_look(congestion, self->step, FALSE, search);
    stk_penalty_move_multipliers(self->step, 1);

    /* A switch is worth about a unit's size. */
    for (int k = at->switches; k < at->count; k++)
        move_charge(&self->multipliers[k], &self->memories[k], self->relaxation->amounts[k],
                    sizes.elsewhere * lagrangian->typical_size, NOISE);
    move_cuts(self, &sizes, noise);
    self->steps_taken++;
}

/* The dual function at the last evaluation, or -INFINITY if that is not worth its time. */
static double prove(StkSubgradient *self, StkSearch *search, int left)
{
    const StkRelaxation *relaxation = self->relaxation;
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    if (lagrangian->system->n_constraints == 0)
        return stk_relaxation_dual_value(relaxation, search);
    if (left % STEPS_BETWEEN_PROOFS != 0)
        return -INFINITY;
    double guess = (relaxation->value + stk_resource_plans_value(self->resources, self->multipliers,
                                                                 relaxation->congestion)) *
                   lagrangian->problem->step;
    double enough = fmin(stk_search_enough(search), lagrangian->most_loss);
    gboolean is_due =
        left % STEPS_BETWEEN_PROGRAMMES == 0 && relaxation->effort != STK_PLAN_RELAXED;
    if (!is_due && guess - self->optimism < enough)
        return -INFINITY;
    double value = stk_relaxation_dual_value(relaxation, search);
    self->optimism = guess - value;
    return value;
}

/* A bound above the loss of any schedule proves that there is none. */
static double round_up_if_absurd(const StkRelaxation *relaxation, double bound)
{
    double most = relaxation->lagrangian->most_loss;
    return bound > most && bound > most + stk_congestion_most_loss(relaxation->congestion)
               ? INFINITY
               : bound;
}

double stk_subgradient_prove(StkSubgradient *subgradient, StkSearch *search)
{
    StkRelaxation *relaxation = subgradient->relaxation;
    relaxation->cuts->share_step = 0;
    double value = INFINITY;
    if (stk_relaxation_evaluate(relaxation, subgradient->multipliers, STK_PLAN_EXACT))
        value = round_up_if_absurd(relaxation, stk_relaxation_dual_value(relaxation, search));
    subgradient->bound = fmax(subgradient->bound, value);
    return value;
}

/* The resources answer the step that the units' last trend would cause next. That is as good as
 * waiting for their new plans, and can be done meanwhile. */
static void move_resources(gpointer data)
{
    StkSubgradient *self = data;
    stk_penalty_clear_slack(self->step);
    stk_resource_plans_respond(self->resources, self->step, RESOURCE_PASSES);
}

/* Returns whether a schedule that is worth finding may still exist. */
static gboolean evaluate(StkSubgradient *self, StkSearch *search, StkPlanEffort effort, int left,
                         StkSideJob job)
{
    StkRelaxation *relaxation = self->relaxation;
    /* Nearby plans are quicker but prove nothing. */
    gboolean is_nearby = effort == STK_PLAN_NEARBY;
    gboolean proves = !is_nearby || left % STEPS_BETWEEN_PROOFS == 0;
    if (proves && is_nearby)
        effort = STK_PLAN_EXACT;
    relaxation->cuts->share_step = (float)MAX(1.0 / (self->steps_taken + 1), SHARE_STEP);
    double value = INFINITY;
    if (stk_relaxation_evaluate_beside(relaxation, self->multipliers, effort, job))
        value = proves ? prove(self, search, left) : -INFINITY;
    value = round_up_if_absurd(relaxation, value);
    if (value > self->bound) {
        self->bound = value;
        if (!self->is_private)
            stk_search_prove_bound(search, value);
    }
    return value < stk_search_enough(search);
}

void stk_subgradient_ascend(StkSubgradient *subgradient, StkSearch *search, StkAscent ascent)
{
    double fade = pow(ascent.last_size / ascent.first_size, 1.0 / ascent.steps);
    double size = ascent.first_size;
    const StkLagrangian *lagrangian = subgradient->relaxation->lagrangian;
    double effort =
        (double)RESOURCE_EFFORT * lagrangian->resources->n_planned * lagrangian->problem->n_periods;
    StkSideJob job = {NULL, subgradient, effort};
    for (int left = ascent.steps; left-- > 0 && !stk_search_should_stop(search); size *= fade) {
        if (!evaluate(subgradient, search, ascent.effort, left, job))
            return;
        take_step(subgradient, search, &ascent, size);
        job.run = effort > 0 ? move_resources : NULL;
        if (ascent.adds_cuts && left > ascent.steps * LAST_CUTS_AT &&
            (ascent.steps - left) % STEPS_BETWEEN_CUTS == 1)
            stk_cuts_renew(subgradient->relaxation->cuts, subgradient->multipliers);
    }
}
