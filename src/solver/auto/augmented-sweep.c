#include "solver/auto/augmented-private.h"

/* Cuts repeat what the reach asks for, so they take a smaller penalty. */
#define CUT_PENALTY_SHARE 0.3
/* A price on switches or starts rises from this share of an hour at full load, ever faster, and
 * eases in each sweep so that it stays no higher than it needs to be. */
#define FIRST_SWITCH_PRICE 0.02
#define SWITCH_PRICE_GROWTH 1.25
#define SWITCH_PRICE_EASING 0.8
#define SWITCH_TRIES 14
/* Nearby plans alone would never find a start far from both the last plan and the relaxed one. */
#define SWEEPS_BETWEEN_EXACT_PLANS 5
/* Most of a fleet's peakers never run, so one that has been idle this often is asked less often. */
#define IDLE_PLANS 2
#define SWEEPS_BETWEEN_IDLE_PLANS 3
/* In a sweep. Responding after every unit would take longer than planning the units. */
#define SLACK_RESPONSES 8
#define SLACK_RESPONSES_PER_PASS 2 /* of the other resources, which take longer still */

/* Adds to the amounts, or with `sign` -1 takes away. */
static void count_unit(StkAugmented *self, int i, double sign)
{
    const StkUnitModel *unit = &self->lagrangian->units[i];
    StkPlan plan = stk_plan_in(self->plans, i);
    if (stk_plan_is_idle(self->planner, unit, plan))
        return;
    stk_lagrangian_add_plan(self->lagrangian, self->planner, i, plan, sign, self->penalty->amounts);
    stk_congestion_add(self->congestion, i, plan.power, plan.on, sign);
    for (StkCut *cut = self->cuts; cut < self->cuts + self->n_cuts; cut++)
        cut->shortfall -= sign * stk_cut_amount(cut, unit, plan, self->problem->n_periods);
}

/* Where the slack sets the price it makes room for a unit as that starts, and closes up as it
 * stops. Left to follow later, it would hold every unit where it is. */
static void let_slack_yield(StkAugmented *self, int t, double pmin, gboolean was_on,
                            StkOffer *offer)
{
    StkClearing *wanted = &self->penalty->wanted[t];
    double room = was_on ? wanted->net_demand - wanted->least : wanted->most - wanted->net_demand;
    double yielded = CLAMP(room, 0, pmin);
    if (was_on) {
        wanted->net_demand -= yielded;
    } else {
        offer->power += offer->power_fade * yielded;
        offer->reach += offer->reach_fade * yielded;
    }
    double bonus =
        (wanted->slack_price - offer->power + offer->power_fade * yielded / 2) * yielded -
        stk_reach_income(offer, yielded);
    offer->bonus = offer->first_bonus = offer->last_bonus = bonus;
    self->yielded[t] = yielded;
}

/* A cut that unsold power can meet keeps the price that it came with. */
static inline StkOffer felt_cut(const StkAugmented *self, const StkCut *cut)
{
    const StkPenalty *penalty = self->penalty;
    int t = cut->period;
    if (!self->problem->must_serve)
        return (StkOffer){.reach = cut->price};
    double weight = CUT_PENALTY_SHARE * penalty->weights[self->lagrangian->at.reach + t];
    double resort = cut->resort_weight * stk_last_resort(&self->slack[t], &penalty->wanted[t]);
    return (StkOffer){.reach = cut->price + weight * (cut->shortfall - resort),
                      .reach_fade = weight};
}

static void offer_cut_bonuses(const StkAugmented *self, const StkUnitModel *unit, StkOffer *offers)
{
    for (const StkCut *cut = self->cuts; cut < self->cuts + self->n_cuts; cut++) {
        StkOffer felt = felt_cut(self, cut);
        stk_cut_pay_output(cut, unit, offers);
        if (felt.reach <= 0)
            continue;
        const float *weights = &cut->weights[(gsize)unit->twin * STK_N_MODES];
        offers[cut->period].bonus += stk_reach_income(&felt, weights[STK_MODE_MIDDLE]);
        offers[cut->period].first_bonus += stk_reach_income(&felt, weights[STK_MODE_FIRST]);
        offers[cut->period].last_bonus += stk_reach_income(&felt, weights[STK_MODE_LAST]);
    }
}

/* One price for all of a unit's starts would swing it between too many and none. So where the plan
 * takes a budget of starts past its limit, starts there cost `price` more. Returns whether it does.
 */
static gboolean charge_excess_starts(StkAugmented *self, int i, StkPlan plan, double price)
{
    const StkSystem *system = self->lagrangian->system;
    gboolean exceeds = FALSE;
    for (int m = system->memberships_from[i]; m < system->memberships_from[i + 1]; m++) {
        const StkCoupling *coupling = &system->couplings[system->memberships[m].coupling];
        for (int k = coupling->first_row;
             coupling->amount == STK_AMOUNT_STARTS && k < coupling->end_row; k++) {
            const StkCouplingRow *row = &system->rows[k];
            double left = row->high - self->penalty->amounts[self->lagrangian->at.rows + k];
            if (left < 1 || isfinite(row->excess_price))
                continue;
            for (int t = row->first; t < row->end; t++)
                left -= stk_starts_at(&self->lagrangian->units[i], plan.on, t);
            for (int t = row->first; left < 0 && t < row->end; t++)
                stk_planner_offers(self->planner)[t].start_price += price;
            exceeds |= left < 0;
        }
    }
    return exceeds;
}

/* Raises the price of a switch or a start until the plan keeps the limits on them. */
static void plan_within_switch_limits(StkAugmented *self, int i)
{
    const StkUnitModel *unit = &self->lagrangian->units[i];
    StkPlan plan = stk_plan_in(self->plans, i);
    double *price = &self->multipliers[self->lagrangian->at.switches + i];
    double least = FIRST_SWITCH_PRICE * self->lagrangian->typical_price * unit->size + 1e-9;
    gboolean exact = (self->sweeps + i) % SWEEPS_BETWEEN_EXACT_PLANS == 0;
    *price *= SWITCH_PRICE_EASING;
    for (int attempt = 0; attempt < SWITCH_TRIES; attempt++) {
        stk_plan_unit(self->planner, unit, *price, exact ? STK_PLAN_EXACT : STK_PLAN_NEARBY, plan);
        if (unit->data->n_zones > 0)
            stk_plan_out_of_zones(self->planner, plan);
        if (isfinite(unit->data->max_switches) &&
            stk_count_switches(unit, plan.on, self->problem->n_periods) > unit->data->max_switches)
            *price = (*price + least) * (SWITCH_PRICE_GROWTH + attempt);
        else if (!self->is_late || !charge_excess_starts(self, i, plan, ldexp(least, attempt)))
            return;
    }
}

static void replan_unit(StkAugmented *self, int i)
{
    const StkUnitModel *unit = &self->lagrangian->units[i];
    StkClearing *wanted = self->penalty->wanted;
    StkPlan plan = stk_plan_in(self->plans, i);
    if (self->idle[i] >= IDLE_PLANS && (self->sweeps + i) % SWEEPS_BETWEEN_IDLE_PLANS != 0)
        return;
    StkOffer *offers = stk_planner_offers(self->planner);
    count_unit(self, i, -1);
    for (int t = 0; t < self->problem->n_periods; t++) {
        offers[t] = stk_penalty_offer(self->penalty, t);
        self->yielded[t] = 0;
        if (wanted[t].most > wanted[t].least)
            let_slack_yield(self, t, unit->data->pmin[t], plan.on[t], &offers[t]);
    }
    offer_cut_bonuses(self, unit, offers);
    stk_offer_felt_prices(self->penalty, i, plan, self->planner);
    stk_planner_end_offers(self->planner, unit);
    plan_within_switch_limits(self, i);
    for (int t = 0; t < self->problem->n_periods; t++)
        wanted[t].net_demand += plan.on[t] * self->yielded[t];
    count_unit(self, i, 1);
    self->idle[i] = stk_plan_is_idle(self->planner, unit, plan) ? self->idle[i] + 1 : 0;
}

/* Each unit's own choice at the multipliers, with nothing yet felt of the others. */
static void plan_alone(StkAugmented *self)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    for (int i = 0; i < self->problem->n_units; i++) {
        stk_offer_multipliers(lagrangian, self->multipliers, i, self->planner);
        stk_congestion_offer(self->congestion, i, stk_planner_offers(self->planner));
        stk_planner_end_offers(self->planner, &lagrangian->units[i]);
        stk_plan_unit(self->planner, &lagrangian->units[i],
                      self->multipliers[lagrangian->at.switches + i], STK_PLAN_RELAXED,
                      stk_plan_in(self->plans, i));
        count_unit(self, i, 1);
    }
}

StkAugmented *stk_augmented_new(const StkLagrangian *lagrangian, const StkAugmentedOptions *options)
{
    const StkProblem *problem = lagrangian->problem;
    const GArray *cuts = options->cuts;
    StkAugmented *self = g_new(StkAugmented, 1);
    *self = (StkAugmented){
        .lagrangian = lagrangian,
        .problem = problem,
        .planner = stk_planner_new(problem),
        .plans = stk_plans_new(problem),
        .resources = stk_resource_plans_copy(options->resources),
        .congestion = stk_congestion_restart(options->congestion),
        .multipliers = g_memdup2(options->multipliers, sizeof(double) * lagrangian->at.count),
        .cuts = g_new0(StkCut, cuts ? cuts->len + 1 : 1),
        .slack = g_new0(StkSlack, problem->n_periods),
        .yielded = g_new0(double, problem->n_periods),
        .idle = g_new0(int, problem->n_units + 1),
        .order = g_new0(int, problem->n_units + 1),
    };
    self->penalty = stk_penalty_new(lagrangian, self->slack, self->multipliers, self->congestion);
    for (guint k = 0; cuts && k < cuts->len; k++) {
        StkCut cut = g_array_index(cuts, StkCut, k);
        cut.shortfall = cut.need;
        if (cut.price > 0)
            self->cuts[self->n_cuts++] = cut;
    }
    stk_cuts_discount_slack(lagrangian, self->cuts, self->n_cuts, self->slack);
    for (int i = 0; i < problem->n_units; i++)
        self->order[i] = i;
    stk_resource_plans_add(self->resources, self->penalty->amounts);
    stk_resource_plans_inject(self->resources, self->congestion);
    plan_alone(self);
    return self;
}

void stk_augmented_free(StkAugmented *augmented)
{
    stk_planner_free(augmented->planner);
    stk_plans_free(augmented->plans);
    stk_resource_plans_free(augmented->resources);
    stk_penalty_free(augmented->penalty);
    stk_congestion_free(augmented->congestion);
    g_free(augmented->multipliers);
    g_free(augmented->cuts);
    g_free(augmented->slack);
    g_free(augmented->yielded);
    g_free(augmented->idle);
    g_free(augmented->order);
    g_free(augmented);
}

gboolean stk_augmented_sweep(StkAugmented *augmented, StkSearch *search,
                             StkAugmentedOptions *options)
{
    int n_units = augmented->problem->n_units;
    StkPenalty *penalty = augmented->penalty;
    if (stk_search_interrupted(search))
        return FALSE;
    stk_random_shuffle(&options->random, augmented->order, n_units);
    stk_penalty_clear_slack(penalty);
    stk_resource_plans_respond(augmented->resources, penalty, 1);
    int stride = MAX(n_units / SLACK_RESPONSES, 1);
    for (int k = 1; k <= n_units; k++) {
        replan_unit(augmented, augmented->order[k - 1]);
        if (k % stride != 0 && k < n_units)
            continue;
        if (stk_search_interrupted(search))
            return FALSE;
        stk_penalty_clear_slack(penalty);
        if (k % (stride * SLACK_RESPONSES_PER_PASS) == 0 || k == n_units)
            stk_resource_plans_respond(augmented->resources, penalty, 1);
    }
    for (StkCut *cut = augmented->cuts; cut < augmented->cuts + augmented->n_cuts; cut++)
        cut->price += options->step * (fmax(felt_cut(augmented, cut).reach, 0) - cut->price);
    stk_penalty_move_multipliers(penalty, options->step);
    augmented->sweeps++;
    return TRUE;
}
