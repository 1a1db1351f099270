#include "solver/auto/augmented-private.h"

#include <string.h>

/* Past this penalty little is left to choose, so it rises quickly and margins are asked for. */
#define LATE_PENALTY 1.0
#define LATE_GROWTH 1.2
#define LAST_PENALTY 1e6
/* From here on the resources keep their minimum powers, while the units can still answer that. */
#define CHOOSING_PENALTY 0.05
/* Further from the bound, the sides that they chose are suspect, and the dispatch searches others.
 */
#define WELL_CHOSEN_GAP 0.02
/* Plans that keep swinging round a valid commitment would never be tried, so past this penalty the
 * tolerance widens in each sweep. It narrows after each dispatch that fails. */
#define LOOSENING_PENALTY 100.0
#define LOOSENING 1.1
#define TIGHTENING 0.7
/* In a dispatch the stores make up a miss of this share of their power. Waiting for the last period
 * of a long horizon to do better would drive the penalty so high that units start for nothing. */
#define STORES_SHARE 0.04
#define STORES_LOOSENING 1.6
/* These two are shares of a typical unit. */
#define FIRST_TOLERANCE 0.05
#define MARGIN_STEP 0.002
#define MARGIN_GROWTH 1.05
/* A dispatch can make up far less reach than output. */
#define REACH_TOLERANCE_SHARE 0.2
#define ROUNDING_MW 1e-6
/* A dispatch never fails where rules may be missed at a price. It counts as failed if it pays more
 * than this share of its distance from the bound for that, or for power far dearer than was felt.
 */
#define UNMEANT_SHARE 0.1
#define FAR_DEARER 3
/* But once so many dispatches in a row have been no better, a higher penalty will not mend it. */
#define MOST_VAIN_DISPATCHES 2
/* A unit feels no fading of the price of a row over several periods. At half the weight of the
 * balance, which does fade, it cannot overshoot that row. */
#define LONG_ROW_SHARE 0.5
/* A count is felt half a unit past its limit, so twice the weight prices one unit too many. */
#define COUNT_SHARE 2

static void set_weights(StkAugmented *self, double penalty, double power_share)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    double *weights = self->penalty->weights;
    double of_reach = penalty * lagrangian->typical_price / lagrangian->typical_size;
    double of_power = of_reach * fmin(power_share * (1 + penalty), 1);
    for (int t = 0; t < self->problem->n_periods; t++) {
        weights[lagrangian->at.power + t] = of_power;
        weights[lagrangian->at.reach + t] = of_reach;
    }
    for (int k = 0; k < lagrangian->system->n_rows; k++) {
        const StkCouplingRow *row = &lagrangian->system->rows[k];
        double mw = lagrangian->mw_per_unit[row->coupling];
        int length = row->end - row->first;
        double weight = length > 1 ? LONG_ROW_SHARE * of_power / length : of_reach;
        if (stk_coupling_counts(&lagrangian->system->couplings[row->coupling]))
            weight = COUNT_SHARE * of_reach;
        weights[lagrangian->at.rows + k] = weight * mw * mw;
    }
    stk_congestion_set_weights(self->congestion, of_reach);
    self->is_late = penalty > LATE_PENALTY;
}

/* MW by which the plans miss the rules of one period, once the slack has done all that it can do
 * for nothing, or wants to do at the prices. */
typedef struct {
    double reach, reserve, worst;
} PeriodMiss;

static PeriodMiss miss_in_period(const StkAugmented *self, int t)
{
    const StkSlack *slack = &self->slack[t];
    const StkClearing *wanted = &self->penalty->wanted[t];
    double power = self->penalty->amounts[self->lagrangian->at.power + t];
    double reach = self->penalty->amounts[self->lagrangian->at.reach + t];
    double least = fmin(slack->top - slack->free_width, wanted->least);
    double most = slack->has_priced_steps && self->problem->must_serve ? wanted->most : slack->top;
    double reserve = fmin(slack->reserve_need, wanted->reserve);
    PeriodMiss miss = {least + reserve - reach, reserve - (reach - power),
                       fmax(least - power, power - most)};
    miss.worst = fmax(miss.worst, miss.reserve);
    return miss;
}

static gboolean is_worth_missing(const StkAugmented *self, int k)
{
    const StkCouplingRow *row = &self->lagrangian->system->rows[k];
    double amount = self->penalty->amounts[self->lagrangian->at.rows + k];
    double felt = stk_penalty_row_multiplier(self->penalty, k, amount);
    return felt == row->shortfall_price || felt == -row->excess_price;
}

/* MW a period by which the plans miss a row, unless the price of missing it is worth paying. */
static double miss_of_row(const StkAugmented *self, int k)
{
    const StkCouplingRow *row = &self->lagrangian->system->rows[k];
    double amount = self->penalty->amounts[self->lagrangian->at.rows + k];
    if (is_worth_missing(self, k))
        return 0;
    return fmax(row->low - amount, amount - row->high) *
           self->lagrangian->mw_per_unit[row->coupling] / (row->end - row->first);
}

static gboolean row_counts(const StkSystem *system, int k)
{
    return stk_coupling_counts(&system->couplings[system->rows[k].coupling]);
}

static gboolean covers(const StkAugmented *self, StkKnapsack knapsack)
{
    int t = knapsack.period;
    double resort =
        knapsack.with_demand ? stk_last_resort(&self->slack[t], &self->penalty->wanted[t]) : 0;
    return stk_knapsack_is_covered(self->lagrangian, knapsack, self->plans->all.on, resort);
}

/* FALSE if no dispatch could meet the products that are not worth missing. */
static gboolean covers_products(const StkAugmented *self, int t)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    double prices[STK_KNAPSACK_PRODUCTS];
    for (int p = 0; p < MIN(self->problem->n_products, STK_KNAPSACK_PRODUCTS); p++) {
        int k = stk_requirement_row(lagrangian->system, p, t);
        prices[p] =
            k < 0 || is_worth_missing(self, k) ? 0 : self->multipliers[lagrangian->at.rows + k];
    }
    StkKnapsack list[STK_MOST_KNAPSACKS];
    for (int k = stk_knapsacks_list(lagrangian, t, self->multipliers, prices, list); k-- > 0;)
        if (list[k].products != 0 && !covers(self, list[k]))
            return FALSE;
    return TRUE;
}

/* Whether a dispatch of the commitment stands a fair chance. */
static gboolean is_nearly_valid(const StkAugmented *self, double tolerance)
{
    const StkProblem *problem = self->problem;
    const StkLagrangian *lagrangian = self->lagrangian;
    gboolean dispatch_moves_reach = (problem->ramp_limits_reserve && lagrangian->has_ramps) ||
                                    problem->call_probability > 0 ||
                                    lagrangian->resources->n_planned > 0;
    for (int t = 0; t < problem->n_periods; t++) {
        PeriodMiss miss = miss_in_period(self, t);
        if (miss.worst > tolerance ||
            miss.reach > (dispatch_moves_reach ? REACH_TOLERANCE_SHARE * tolerance : ROUNDING_MW))
            return FALSE;
    }
    for (int k = 0; k < lagrangian->system->n_rows; k++)
        if (miss_of_row(self, k) > (row_counts(lagrangian->system, k) ? ROUNDING_MW : tolerance))
            return FALSE;
    for (int t = 0; t < problem->n_periods && problem->n_products > 0; t++)
        if (!covers_products(self, t))
            return FALSE;
    return stk_congestion_worst_miss(self->congestion) <= tolerance;
}

/* What a dispatch pays per hour for missing rows and demand that the plans meant to meet. */
static double unmeant_payments(const StkAugmented *self, const StkSchedule *schedule)
{
    const StkSystem *system = self->lagrangian->system;
    double paid = fmax(
        stk_system_lazy_loss(system, schedule) - stk_congestion_meant_loss(self->congestion), 0);
    for (int k = 0; k < system->n_rows; k++) {
        const StkCouplingRow *row = &system->rows[k];
        if ((isinf(row->shortfall_price) && isinf(row->excess_price)) || is_worth_missing(self, k))
            continue;
        double sum = stk_system_sum(system, schedule, row->coupling, row->first, row->end);
        if (sum < row->low - ROUNDING_MW && isfinite(row->shortfall_price))
            paid += row->shortfall_price * (row->low - sum);
        if (sum > row->high + ROUNDING_MW && isfinite(row->excess_price))
            paid += row->excess_price * (sum - row->high);
    }
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        const StkClearing *wanted = &self->penalty->wanted[variable->period];
        double used = stk_system_read(system, schedule, v) - variable->lower;
        if (variable->amount != STK_AMOUNT_POWER || used == 0)
            continue;
        double felt =
            wanted->power_price + wanted->reach_price +
            stk_congestion_price(self->congestion, self->problem->n_units + variable->resource,
                                 variable->period);
        if (variable->cost > FAR_DEARER * fmax(felt, self->lagrangian->typical_price))
            paid += variable->cost * used;
    }
    return paid;
}

/* A shortfall of a fraction of a MW hardly feels a quadratic penalty, so where one lasts, more is
 * asked for. */
static void widen_margins(StkAugmented *self)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    double step = MARGIN_STEP * lagrangian->typical_size;
    double *margins = self->penalty->margins + lagrangian->at.reach;
    for (int t = 0; self->problem->must_serve && t < self->problem->n_periods; t++) {
        PeriodMiss miss = miss_in_period(self, t);
        gboolean curtails = self->penalty->wanted[t].most > self->penalty->wanted[t].least;
        if (miss.reach > ROUNDING_MW || (curtails && miss.reserve > ROUNDING_MW))
            margins[t] = MARGIN_GROWTH * margins[t] + step;
    }
    margins = self->penalty->margins + lagrangian->at.rows;
    for (int k = 0; k < lagrangian->system->n_rows; k++)
        if (!row_counts(lagrangian->system, k) && miss_of_row(self, k) > ROUNDING_MW)
            margins[k] = MARGIN_GROWTH * margins[k] +
                         step / lagrangian->mw_per_unit[lagrangian->system->rows[k].coupling];
    stk_congestion_widen_margins(self->congestion, MARGIN_GROWTH, step);
}

double stk_dispatch_planned(const StkLagrangian *lagrangian, StkSearch *search,
                            StkSchedule *schedule, double bound)
{
    double loss = INFINITY;
    if (lagrangian->resources->has_least_uses) {
        g_autoptr(StkSchedule) near = stk_schedule_copy(schedule);
        loss = stk_search_dispatch_near_and_offer(search, near);
        if (isfinite(loss) && loss - bound <= WELL_CHOSEN_GAP * fabs(loss))
            return loss;
    }
    return fmin(loss, stk_search_dispatch_and_offer(search, schedule));
}

typedef struct {
    StkSchedule *last; /* which is not tried again */
    int n_vain;
} Attempts;

static void attempts_clear(Attempts *attempts)
{
    g_clear_pointer(&attempts->last, stk_schedule_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Attempts, attempts_clear)

/* Returns whether the sweeps may end. */
static gboolean try_dispatch(const StkAugmented *self, StkSearch *search,
                             const StkAugmentedOptions *options, Attempts *tried)
{
    gsize cells = (gsize)self->problem->n_units * self->problem->n_periods;
    if (tried->last && memcmp(tried->last->on, self->plans->all.on, cells) == 0)
        return FALSE;
    attempts_clear(tried);
    StkSchedule *schedule = tried->last = stk_schedule_compact_for(self->problem);
    stk_plans_write(self->plans, self->problem, schedule);
    stk_resource_plans_write(self->resources, schedule);
    stk_congestion_write(self->congestion, schedule);
    double before = stk_search_best_loss(search);
    double loss = stk_dispatch_planned(self->lagrangian, search, schedule, options->bound);
    if (loss == INFINITY)
        return stk_search_interrupted(search);
    tried->n_vain = loss < before ? 0 : tried->n_vain + 1;
    if (loss - options->bound <= options->gap * fabs(loss) ||
        tried->n_vain >= MOST_VAIN_DISPATCHES || stk_search_interrupted(search))
        return TRUE;
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    return unmeant_payments(self, best) * self->problem->step <=
           UNMEANT_SHARE * fabs(stk_search_best_loss(search) - options->bound);
}

void stk_augmented_solve(const StkLagrangian *lagrangian, StkSearch *search,
                         StkAugmentedOptions options)
{
    g_autoptr(StkAugmented) self = stk_augmented_new(lagrangian, &options);
    g_auto(Attempts) tried = {0};
    double tolerance = FIRST_TOLERANCE * lagrangian->typical_size;
    double penalty = options.first_penalty;
    while (penalty < LAST_PENALTY) {
        set_weights(self, penalty, options.power_share);
        if (!stk_augmented_sweep(self, search, &options))
            return;
        gboolean is_near = is_nearly_valid(self, tolerance);
        if (stk_congestion_look(self->congestion, self->penalty, is_near, search))
            is_near = is_near && is_nearly_valid(self, tolerance);
        if ((is_near || penalty > CHOOSING_PENALTY) &&
            stk_resource_plans_choose(self->resources, self->penalty) > 0)
            is_near = is_near && self->is_late;
        if (is_near) {
            if (stk_search_interrupted(search) || try_dispatch(self, search, &options, &tried))
                return;
            tolerance *= TIGHTENING;
        }
        if (self->is_late && !tried.last)
            tolerance = fmax(tolerance, fmin(STORES_LOOSENING * tolerance,
                                             STORES_SHARE * lagrangian->resources->stored_power));
        if (penalty > LOOSENING_PENALTY)
            tolerance *= LOOSENING;
        if (self->is_late)
            widen_margins(self);
        penalty *= self->is_late ? fmax(options.growth, LATE_GROWTH) : options.growth;
    }
    try_dispatch(self, search, &options, &tried);
}
