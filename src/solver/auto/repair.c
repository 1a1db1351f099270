#include "solver/auto/repair.h"

#include "solver/auto/augmented.h"
#include "solver/auto/restriction.h"
#include "solver/auto/warm-start.h"

#include <math.h>
#include <string.h>

/* Damage that spans more than half the horizon and more than this is not worth repairing. */
#define LONGEST_HOURS 48
/* Prices in the window may have to move as far as from a cold start. */
#define FIRST_STEP_SIZE 0.03
#define LAST_STEP_SIZE 0.002
/* Typical prices for each MW of its size that a unit gives up to keep a period as it was. */
#define LOYALTY 10
/* A window also holds the period after it, and answers for the ramps into both ends. */
#define SEAM_PERIODS 2
/* Of the gap: a smaller gain is not worth another dispatch of the whole. */
#define LEAST_GAIN 0.002
/* And this much it may gain, beyond what the last one did. */
#define DISPATCH_HOPE 0.02

struct StkRepair {
    StkDecomposition *whole;
    /* By period: whether the change touches it, and whether `best` is not yet repaired there. */
    guint8 *is_touched, *is_broken;
    int first, end;       /* round all that it touches */
    StkSchedule *best;    /* of the attempts; at first the start */
    double loss;          /* that it is likely to have */
    gboolean is_due;      /* for a dispatch */
    gboolean is_new;      /* to the search */
    double dispatch_gain; /* of the last one */
    StkRandom random;
};

typedef struct {
    StkTimeWindow *window;
    GArray *priced; /* its rows that have an income in place of their limits (int) */
    gboolean is_broken_elsewhere;
} Attempt;

static double allowed_gap(const StkSearch *search, double loss)
{
    return stk_search_allowed_gap(search, stk_search_options(search)->gap, loss);
}

static void touch(StkRepair *self, int first, int end)
{
    self->first = MIN(self->first, first);
    self->end = MAX(self->end, end);
    memset(self->is_touched + first, TRUE, end - first);
}

static gboolean is_broken_within(const StkRepair *self, int first, int end)
{
    return memchr(self->is_broken + first, TRUE, end - first) != NULL;
}

static gboolean is_broken(const StkRepair *self)
{
    return is_broken_within(self, 0, self->best->n_periods);
}

/* A pin that is lifted breaks no rule, but is a change too. */
static void find_lifted(StkRepair *self, const StkProblem *before)
{
    const StkProblem *problem = self->whole->lagrangian->problem;
    if (before->n_units != problem->n_units || before->n_periods != problem->n_periods)
        return;
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            if (problem->units[i].forced[t] == STK_FORCED_FREE &&
                before->units[i].forced[t] != STK_FORCED_FREE)
                touch(self, t, t + 1);
}

static gboolean breaks_pin_or_outage(const StkGenerator *unit, const guint8 *on, int n_periods)
{
    for (int t = 0; t < n_periods; t++)
        if (unit->forced[t] == (on[t] ? STK_FORCED_OFF : STK_FORCED_ON))
            return TRUE;
    return FALSE;
}

/* Gives a unit the nearest plan that keeps its own rules. With its minimum times, that may differ
 * long before and after the pin or outage. */
static void replan_unit(StkRepair *self, int i, StkPlanner *planner, StkPlan plan)
{
    const StkLagrangian *lagrangian = self->whole->lagrangian;
    const StkUnitModel *unit = &lagrangian->units[i];
    const double *multipliers = self->whole->plain_multipliers;
    gsize n_periods = lagrangian->problem->n_periods;
    guint8 *on = self->best->on + i * n_periods;
    double *power = self->best->power + i * n_periods;
    stk_offer_multipliers(lagrangian, multipliers, i, planner);
    for (gsize t = 0; t < n_periods; t++) {
        StkOffer *offer = &stk_planner_offers(planner)[t];
        offer->bonus = offer->first_bonus = offer->last_bonus =
            (on[t] ? LOYALTY : -LOYALTY) * lagrangian->typical_price * unit->size;
    }
    stk_planner_end_offers(planner, unit);
    if (isinf(stk_plan_unit(planner, unit, multipliers[lagrangian->at.switches + unit->twin],
                            STK_PLAN_EXACT, plan)))
        return;
    for (gsize t = 0; t < n_periods; t++) {
        if (plan.on[t] == on[t])
            continue;
        on[t] = plan.on[t];
        power[t] = plan.power[t];
        touch(self, (int)t, (int)t + 1);
    }
}

static void replan_units(StkRepair *self)
{
    const StkProblem *problem = self->whole->lagrangian->problem;
    g_autoptr(StkPlanner) planner = stk_planner_new(problem);
    g_autoptr(StkPlans) plans = stk_plans_new(problem);
    for (int i = 0; i < problem->n_units; i++)
        if (breaks_pin_or_outage(&problem->units[i], self->best->on + (gsize)i * problem->n_periods,
                                 problem->n_periods))
            replan_unit(self, i, planner, stk_plan_in(plans, i));
}

StkRepair *stk_repair_new(StkDecomposition *whole)
{
    const StkProblem *problem = whole->lagrangian->problem;
    StkRepair *self = g_new(StkRepair, 1);
    *self = (StkRepair){.whole = whole,
                        .is_touched = g_new0(guint8, problem->n_periods),
                        .is_broken = g_new0(guint8, problem->n_periods),
                        .first = problem->n_periods,
                        .best = stk_schedule_copy(stk_search_start(whole->search)),
                        .loss = INFINITY,
                        .random = {stk_random_bits(&whole->random)}};
    g_autoptr(StkVerdict) verdict = stk_search_check(whole->search, self->best);
    for (guint k = 0; k < verdict->faults->len; k++) {
        int t = ((const StkFault *)verdict->faults->pdata[k])->period;
        touch(self, MAX(t, 0), t < 0 ? problem->n_periods : t + 1);
    }
    if (verdict->faults->len == 0) {
        self->loss = stk_search_offer(whole->search, self->best);
        self->is_due = TRUE;
        find_lifted(self, stk_search_start_run(whole->search)->problem);
    }
    replan_units(self);
    if (verdict->faults->len > 0)
        memcpy(self->is_broken, self->is_touched, problem->n_periods);
    return self;
}

void stk_repair_free(StkRepair *repair)
{
    stk_schedule_free(repair->best);
    g_free(repair->is_touched);
    g_free(repair->is_broken);
    g_free(repair);
}

static gboolean is_budget(const StkSystem *system, const StkCouplingRow *row, double multiplier)
{
    return multiplier != 0 && row->end > row->first + 1 &&
           isinf(multiplier > 0 ? row->shortfall_price : row->excess_price) &&
           !stk_coupling_counts(&system->couplings[row->coupling]);
}

/* What a dispatch of the whole is likely to pay to bring the budgets back to their limits. */
static double cost_of_budgets(const StkDecomposition *whole, const StkSchedule *schedule)
{
    const StkSystem *system = whole->lagrangian->system;
    const double *prices = whole->subgradient->multipliers + whole->lagrangian->at.rows;
    double cost = 0;
    for (int k = 0; k < system->n_rows; k++) {
        const StkCouplingRow *row = &system->rows[k];
        if (is_budget(system, row, prices[k]))
            cost +=
                prices[k] * ((prices[k] > 0 ? row->low : row->high) -
                             stk_system_sum(system, schedule, row->coupling, row->first, row->end));
    }
    return cost * system->problem->step;
}

/* A budget that is used up, such as a week's CO2, leaves a window nothing to answer the change
 * with. So the window may buy and sell it at its multiplier, and the dispatch of the whole makes up
 * the difference in the other hours. */
static void price_budgets(const Attempt *attempt, const double *multipliers)
{
    const StkTimeWindow *window = attempt->window;
    const StkLagrangian *whole = window->whole;
    for (int k = 0; k < window->system->n_rows; k++) {
        int in_whole = g_array_index(window->whole_rows, int, k);
        const StkCouplingRow *budget = &whole->system->rows[in_whole];
        double price = multipliers[whole->at.rows + in_whole];
        if (!is_budget(whole->system, budget, price) ||
            (budget->first >= window->first && budget->end <= window->end))
            continue;
        StkCouplingRow *row = &window->system->rows[k];
        *row = (StkCouplingRow){row->coupling, row->first, row->end, -INFINITY,
                                INFINITY,      INFINITY,   INFINITY, row->income + price};
        g_array_append_val(attempt->priced, k);
    }
}

static double income_from_budgets(const Attempt *attempt, const StkSchedule *part)
{
    const StkSystem *system = attempt->window->system;
    double income = 0;
    for (guint k = 0; k < attempt->priced->len; k++) {
        const StkCouplingRow *row = &system->rows[g_array_index(attempt->priced, int, k)];
        income += row->income * stk_system_sum(system, part, row->coupling, row->first, row->end);
    }
    return income * system->problem->step;
}

/* As a window's own judge, but the budgets that have a price may be missed, and other stretches
 * may still wait for their repair. */
static double judge(const StkSchedule *part, gconstpointer data)
{
    const Attempt *attempt = data;
    const StkTimeWindow *window = attempt->window;
    g_autoptr(StkVerdict) verdict = stk_time_window_check(window, part);
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        gboolean is_of_budget = fault->rule == STK_RULE_LIMIT || fault->rule == STK_RULE_ENERGY;
        gboolean is_elsewhere = fault->period < window->first - 1 || fault->period > window->end;
        if (!(is_of_budget && attempt->priced->len > 0) &&
            !(is_elsewhere && attempt->is_broken_elsewhere))
            return INFINITY;
    }
    return stk_verdict_loss(&window->problem, verdict) - window->loss_outside -
           income_from_budgets(attempt, part);
}

static void solve_afresh(StkRepair *self, const Attempt *attempt, StkSearch *branch,
                         StkRepairEffort effort)
{
    const StkDecomposition *whole = self->whole;
    g_autoptr(StkDecomposition) part = stk_decomposition_for_window(
        whole, attempt->window, branch, (StkRandom){stk_random_bits(&self->random)});
    for (guint k = 0; k < attempt->priced->len; k++) {
        int at = part->lagrangian->at.rows + g_array_index(attempt->priced, int, k);
        part->plain_multipliers[at] = part->subgradient->multipliers[at] = 0;
    }
    stk_decomposition_ascend(part, (StkAscent){.steps = effort.steps,
                                               .first_size = FIRST_STEP_SIZE,
                                               .last_size = LAST_STEP_SIZE,
                                               .effort = STK_PLAN_NEARBY,
                                               .adds_cuts = effort.adds_cuts});
    stk_decomposition_augment(part, effort.n_augmented, effort.growth);
}

static void try_window(StkRepair *self, StkFocus span, StkRepairEffort effort)
{
    StkDecomposition *whole = self->whole;
    g_autoptr(StkTimeWindow) window =
        stk_time_window_new(whole->lagrangian, whole->search, self->best, span.first, span.end);
    g_autoptr(GArray) priced = g_array_new(FALSE, FALSE, sizeof(int));
    Attempt attempt = {window, priced,
                       is_broken_within(self, 0, span.first) ||
                           is_broken_within(self, span.end, self->best->n_periods)};
    price_budgets(&attempt, whole->subgradient->multipliers);
    g_autoptr(StkSearch) branch =
        stk_search_new_part(whole->search, window->system, judge, &attempt, 0);
    if (effort.n_augmented == 0) {
        g_autoptr(StkSchedule) part = stk_schedule_copy(window->schedule);
        stk_search_dispatch_and_offer(branch, part);
    } else {
        if (!is_broken_within(self, span.first, span.end))
            stk_search_offer(branch, window->schedule);
        solve_afresh(self, &attempt, branch, effort);
    }
    if (!stk_search_has_schedule(branch))
        return;
    g_autoptr(StkSchedule) part = stk_search_copy_best(branch);
    g_autoptr(StkSchedule) spliced = stk_schedule_copy(self->best);
    stk_time_window_splice(window, part, spliced);
    double loss = stk_search_best_loss(branch) + window->loss_outside +
                  income_from_budgets(&attempt, part) + cost_of_budgets(whole, spliced);
    if (!is_broken_within(self, span.first, span.end) &&
        !(loss + LEAST_GAIN * allowed_gap(whole->search, loss) < self->loss))
        return;
    stk_schedule_free(self->best);
    self->best = g_steal_pointer(&spliced);
    self->loss = loss;
    memset(self->is_broken + span.first, FALSE, span.end - span.first);
    self->is_due = self->is_new = !is_broken(self);
}

static void take_best(StkRepair *self)
{
    stk_schedule_free(self->best);
    self->best = stk_search_copy_best(self->whole->search);
    self->loss = stk_search_best_loss(self->whole->search);
    self->is_due = FALSE;
    memset(self->is_broken, FALSE, self->best->n_periods);
}

static gboolean is_short(const StkProblem *problem, int n_periods)
{
    return n_periods <= fmax(problem->n_periods / 2.0, LONGEST_HOURS / problem->step);
}

gboolean stk_repair_is_local(const StkRepair *repair)
{
    const StkProblem *problem = repair->whole->lagrangian->problem;
    const StkRun *earlier = stk_search_start_run(repair->whole->search);
    int n_touched = 0;
    for (int t = repair->first; t < repair->end; t++)
        n_touched += repair->is_touched[t];
    return is_short(problem, n_touched) &&
           stk_cases_equal_but_for_availability(problem->input, earlier->problem->input);
}

/* One for each stretch of touched periods with its margins, unless those meet. */
static GArray *list_windows(const StkRepair *self, int margin, int *n_periods)
{
    int horizon = self->whole->lagrangian->problem->n_periods;
    GArray *windows = g_array_new(FALSE, FALSE, sizeof(StkFocus));
    for (int t = self->first; t < self->end; t++) {
        if (!self->is_touched[t])
            continue;
        StkFocus next = {MAX(t - margin, 0), MIN(t + 1 + margin, horizon)};
        StkFocus *last = windows->len ? &g_array_index(windows, StkFocus, windows->len - 1) : NULL;
        gboolean meets = last && next.first <= last->end + SEAM_PERIODS;
        *n_periods += next.end - (meets ? last->end : next.first);
        if (meets)
            last->end = next.end;
        else
            g_array_append_val(windows, next);
    }
    return windows;
}

typedef struct {
    StkRepair *repair;
    const GArray *windows;
    StkRepairEffort effort;
    StkSideJob job;
} Turn;

/* The windows leave the whole's search alone, so the job finds it the same on any thread. */
static void take_turn(int index, int worker, gpointer data)
{
    const Turn *turn = data;
    if (index > 0) {
        turn->job.run(turn->job.data);
        return;
    }
    for (guint k = 0;
         k < turn->windows->len && !stk_search_interrupted(turn->repair->whole->search); k++)
        try_window(turn->repair, g_array_index(turn->windows, StkFocus, k), turn->effort);
}

void stk_repair_try(StkRepair *repair, StkRepairEffort effort, StkSideJob job)
{
    const StkLagrangian *lagrangian = repair->whole->lagrangian;
    const StkProblem *problem = lagrangian->problem;
    StkSearch *search = repair->whole->search;
    if (stk_search_should_stop(search))
        return;
    int n_periods = 0;
    g_autoptr(GArray) windows =
        list_windows(repair, (int)(effort.margin_hours / problem->step), &n_periods);
    if (stk_search_has_schedule(search) &&
        (is_broken(repair) || stk_search_best_loss(search) <
                                  repair->loss - LEAST_GAIN * allowed_gap(search, repair->loss)))
        take_best(repair);
    if (!stk_system_has_only(lagrangian->system, STK_WINDOWS_VALID_FOR) ||
        !is_short(problem, n_periods)) {
        g_array_set_size(windows, 0);
        repair->is_due |= effort.n_augmented == 0 && is_broken(repair);
    }
    stk_share_tasks(job.run ? 2 : 1, take_turn, &(Turn){repair, windows, effort, job});
    if (repair->is_new)
        stk_search_offer(search, repair->best);
    repair->is_new = FALSE;
}

void stk_repair_focus(const StkRepair *repair, double margin_hours, StkAscent *ascent)
{
    int margin = (int)(margin_hours / repair->whole->lagrangian->problem->step);
    if (repair->first >= repair->end)
        return;
    ascent->first = repair->first - margin;
    ascent->end = repair->end + margin;
}

gboolean stk_repair_wants_dispatch(const StkRepair *repair)
{
    StkSearch *search = repair->whole->search;
    return !stk_search_has_schedule(search) ||
           repair->loss - repair->dispatch_gain - stk_search_best_bound(search) <=
               (1 + DISPATCH_HOPE) * allowed_gap(search, repair->loss);
}

void stk_repair_dispatch(StkRepair *repair)
{
    StkSearch *search = repair->whole->search;
    if (!repair->is_due || stk_search_should_stop(search))
        return;
    repair->is_due = FALSE;
    g_autoptr(StkSchedule) schedule = stk_schedule_copy(repair->best);
    double loss =
        stk_dispatch_planned(repair->whole->lagrangian, search, schedule, stk_search_bound(search));
    repair->dispatch_gain = isfinite(repair->loss) ? fmax(repair->loss - loss, 0) : 0;
    repair->loss = INFINITY;
    if (stk_search_has_schedule(search))
        take_best(repair);
}
