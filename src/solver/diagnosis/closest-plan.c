/* A small problem is given to the elastic programme whole. A large one begins with every unit on
 * that can be, and is opened up only around the periods that miss by more than they must. */
#include "solver/diagnosis/closest-plan.h"

#include "solver/auto/auto.h"
#include "solver/milp/closest.h"
#include "solver/unit-rules.h"

#include <math.h>
#include <string.h>

#define SMALL_UNIT_PERIODS 1000
#define ECONOMY_GAP 0.01
#define ECONOMY_SECONDS 2.0

gboolean stk_needs_windows(const StkProblem *problem)
{
    return (gsize)problem->n_units * problem->n_periods > SMALL_UNIT_PERIODS;
}

/* On whenever it can be, or free if that is not plainly a schedule. */
static void commit_fully(const StkProblem *problem, const StkEnvelope *envelope, int index,
                         gint8 *fixed)
{
    const StkGenerator *unit = &problem->units[index];
    const guint8 *may_run = envelope->highest->on + (gsize)index * problem->n_periods;
    gboolean was_on = unit->initial_hours > 0;
    int rested = 0;
    int switches = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        gboolean is_on = may_run[t] && t >= rested;
        if (was_on && !is_on)
            rested = t + stk_min_down_periods(problem, unit);
        switches += is_on != was_on;
        fixed[t] = (gint8)is_on;
        was_on = is_on;
    }
    g_autofree guint8 *states = g_new(guint8, problem->n_periods);
    if (switches > unit->max_switches || isfinite(unit->max_energy) ||
        !stk_unit_states(problem, unit, fixed, states))
        memset(fixed, STK_FORCED_FREE, problem->n_periods);
}

static StkSchedule *find_first_plan(StkSearch *search, const StkEnvelope *envelope,
                                    StkFormulationOptions options)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autofree gint8 *fixed = g_new(gint8, (gsize)problem->n_units * problem->n_periods);
    for (int i = 0; i < problem->n_units; i++)
        commit_fully(problem, envelope, i, fixed + (gsize)i * problem->n_periods);
    options.fixed = fixed;
    return stk_milp_find_closest(search, problem, &options, INFINITY).plan;
}

/* Marks the periods within `margin` of a miss that might be avoided, and returns their number. Adds
 * up the plan's misses in `distance`, roughly as the programme ranks them. */
static int find_doubtful_periods(const StkProblem *problem, const StkEnvelope *envelope,
                                 const double *blame, const StkSchedule *plan, int margin,
                                 guint8 *is_doubtful, double *distance)
{
    g_autoptr(StkVerdict) verdict = stk_check(problem, plan);
    /* Where fuel runs out, having fewer units on cannot make up for it. */
    gboolean lacks_fuel = stk_envelope_energy_shortage(problem, envelope) > 0;
    int count = 0;
    *distance = 0;
    memset(is_doubtful, FALSE, problem->n_periods);
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        int t = fault->period;
        if (t < 0 || blame[t] == 0)
            continue;
        *distance +=
            blame[t] * stk_breach_penalty(fault->rule) *
            (fault->rule == STK_RULE_CREW ? fault->units->len - floor(problem->max_starts_per_plant)
                                          : fault->mw);
        StkMiss miss = stk_miss_of_verdict(problem, verdict, t);
        gboolean is_unavoidable =
            stk_miss_total(miss) < stk_miss_total(envelope->misses[t]) + 1e-3 &&
            miss.unserved < envelope->misses[t].unserved + 1e-3;
        if ((fault->rule == STK_RULE_DEMAND || fault->rule == STK_RULE_RESERVE) &&
            (is_unavoidable || (lacks_fuel && miss.surplus == 0)))
            continue;
        for (int near = MAX(0, t - margin); near <= MIN(t + margin, problem->n_periods - 1);
             near++) {
            count += !is_doubtful[near];
            is_doubtful[near] = TRUE;
        }
    }
    return count;
}

/* Frees the commitment in the doubtful periods. Outputs stay free next to them, and everywhere if
 * energy can be moved there. */
static StkSchedule *solve_windows(StkSearch *search, StkFormulationOptions options,
                                  const StkSchedule *plan, const guint8 *is_doubtful)
{
    const StkProblem *problem = stk_search_problem(search);
    int n_periods = problem->n_periods;
    g_autofree gint8 *fixed = g_new(gint8, (gsize)problem->n_units * n_periods);
    g_autofree guint8 *frozen = g_new(guint8, n_periods);
    gboolean has_energy_limit = FALSE;
    for (int i = 0; i < problem->n_units; i++) {
        has_energy_limit |= isfinite(problem->units[i].max_energy);
        for (int t = 0; t < n_periods; t++) {
            gsize at = (gsize)i * n_periods + t;
            fixed[at] = (gint8)(is_doubtful[t] ? STK_FORCED_FREE : plan->on[at]);
        }
    }
    for (int t = 0; t < n_periods; t++)
        frozen[t] = !has_energy_limit && !is_doubtful[MAX(t - 1, 0)] && !is_doubtful[t] &&
                    !is_doubtful[MIN(t + 1, n_periods - 1)];
    options.fixed = fixed;
    options.frozen = frozen;
    options.reference = plan;
    return stk_milp_find_closest(search, problem, &options, INFINITY).plan;
}

StkSchedule *stk_find_closest_plan(StkSearch *search, const StkEnvelope *envelope,
                                   const double *blame, const StkSchedule *start, double hours)
{
    const StkProblem *problem = stk_search_problem(search);
    StkFormulationOptions options = {
        .goal = STK_GOAL_CLOSEST, .merge_identical = TRUE, .blame = blame};
    g_autoptr(StkSchedule) plan = NULL;
    if (stk_needs_windows(problem))
        plan = start ? stk_schedule_copy(start) : find_first_plan(search, envelope, options);
    if (!plan)
        return stk_milp_find_closest(search, problem, &options, INFINITY).plan;

    g_autofree guint8 *is_doubtful = g_new(guint8, problem->n_periods);
    int margin = (int)ceil(hours / problem->step);
    double before;
    double after = INFINITY;
    g_autoptr(StkSchedule) next = NULL;
    if (find_doubtful_periods(problem, envelope, blame, plan, margin, is_doubtful, &before) > 0)
        next = solve_windows(search, options, plan, is_doubtful);
    if (next)
        find_doubtful_periods(problem, envelope, blame, next, 0, is_doubtful, &after);
    return after < before ? g_steal_pointer(&next) : g_steal_pointer(&plan);
}

typedef struct {
    StkSearch *outer;
    GCancellable *cancellable;
} Relay;

static void relay_interruption(const StkProgress *progress, gpointer user_data)
{
    Relay *relay = user_data;
    if (stk_search_interrupted(relay->outer))
        g_cancellable_cancel(relay->cancellable);
}

/* The elastic programme knows no costs. With demand and reserve cut to what the plan gives, the
 * plan is a valid schedule, which `auto` can improve on. */
StkSchedule *stk_economise_plan(StkSearch *search, const StkSchedule *plan)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkVerdict) verdict = stk_check(problem, plan);
    g_autofree double *demand = g_new(double, problem->n_periods);
    g_autofree double *reserve = g_new(double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        StkMiss miss = stk_miss_of_verdict(problem, verdict, t);
        demand[t] = problem->demand[t] - miss.unserved + miss.surplus;
        reserve[t] = MAX(0, problem->reserve[t] - miss.missing_reserve);
    }
    StkProblem eased = *problem;
    eased.demand = demand;
    eased.reserve = reserve;

    g_autoptr(StkOptions) options = stk_record_copy(stk_search_options(search));
    options->gap = MAX(options->gap, ECONOMY_GAP);
    options->time_limit = MIN(ECONOMY_SECONDS, stk_search_seconds_left(search));
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Relay relay = {search, cancellable};
    StkSolveHooks hooks = {
        .cancellable = cancellable, .progress = relay_interruption, .user_data = &relay};
    g_autoptr(StkSearch) economy = stk_search_new(&eased, options, NULL, &hooks);
    if (stk_search_interrupted(search) || !isfinite(stk_search_offer(economy, plan)))
        return stk_schedule_copy(plan);
    stk_search_offer_commitment(economy, plan->on);
    stk_method_auto.run(economy);
    return stk_search_copy_best(economy);
}
