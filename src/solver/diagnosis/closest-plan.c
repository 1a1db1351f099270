/* A small problem is given to the elastic programme whole. A large one begins with every unit on
 * that can be, and is opened up only around the periods that miss by more than they must. */
#include "solver/diagnosis/closest-plan.h"

#include "solver/auto/auto.h"
#include "solver/diagnosis/eased-grid.h"
#include "solver/milp/closest.h"
#include "solver/unit-rules.h"

#include <math.h>
#include <string.h>

/* The elastic programme of a larger problem takes more than a second or so. */
#define SMALL_UNIT_PERIODS 1000
/* A plan that cannot be carried out need not be the cheapest, only not absurd. */
#define ECONOMY_GAP 0.01
#define ECONOMY_SECONDS 2.0

gboolean stk_needs_windows(const StkProblem *problem)
{
    return (gsize)problem->n_units * problem->n_periods > SMALL_UNIT_PERIODS;
}

/* On whenever it can be, or free if that is not plainly a schedule. */
static void commit_fully(const StkSystem *system, const StkEnvelope *envelope, int index,
                         gint8 *fixed)
{
    const StkProblem *problem = system->problem;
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
    if (switches > unit->max_switches || isfinite(stk_unit_most_energy(system, index)) ||
        !stk_unit_states(problem, unit, fixed, states))
        memset(fixed, STK_FORCED_FREE, problem->n_periods);
}

static StkSchedule *find_first_plan(StkSearch *search, const StkEnvelope *envelope,
                                    StkFormulationOptions options)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autofree gint8 *fixed = g_new(gint8, (gsize)problem->n_units * problem->n_periods);
    for (int i = 0; i < problem->n_units; i++)
        commit_fully(stk_search_system(search), envelope, i, fixed + (gsize)i * problem->n_periods);
    options.fixed = fixed;
    return stk_milp_find_closest(search, stk_search_system(search), &options, INFINITY).plan;
}

static void mark_doubtful(const StkProblem *problem, int first, int end, int margin,
                          guint8 *is_doubtful)
{
    first = MAX(0, first - margin);
    memset(is_doubtful + first, TRUE, MIN(end + margin, problem->n_periods) - first);
}

/* Marks the periods within `margin` of a miss that might be avoided. Returns the sum of the plan's
 * misses, as the programme ranks them. */
static double find_doubtful_periods(const StkSystem *system, const StkEnvelope *envelope,
                                    const double *blame, const StkSchedule *plan, int margin,
                                    guint8 *is_doubtful)
{
    const StkProblem *problem = system->problem;
    g_autoptr(StkEvidence) evidence = stk_evidence_new(system, plan);
    /* Where fuel runs out, having fewer units on cannot make up for it. */
    gboolean lacks_fuel = stk_envelope_energy_shortage(system, envelope) > 0;
    double distance = 0;
    memset(is_doubtful, FALSE, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        StkMiss miss = stk_miss_of_verdict(problem, evidence->verdict, t);
        distance +=
            blame[t] * (stk_breach_penalty(STK_RULE_DEMAND) * (miss.unserved + miss.surplus) +
                        stk_breach_penalty(STK_RULE_RESERVE) * miss.missing_reserve);
        gboolean is_unavoidable =
            stk_miss_total(miss) < stk_miss_total(envelope->misses[t]) + STK_AT_LIMIT &&
            miss.unserved < envelope->misses[t].unserved + STK_AT_LIMIT;
        for (int k = 0; k < stk_lazy_count(evidence->full, t); k++) {
            const StkLazyRow *row = stk_lazy_row(evidence->full, t, k);
            distance +=
                blame[t] * stk_breach_penalty(row->key.rule) * fabs(stk_evidence_lazy_miss(row));
            is_unavoidable &= stk_evidence_lazy_miss(row) == 0;
        }
        if (blame[t] > 0 && !is_unavoidable && !(lacks_fuel && miss.surplus == 0))
            mark_doubtful(problem, t, t + 1, margin, is_doubtful);
    }
    for (int r = 0; r < system->n_rows; r++) {
        const StkCouplingRow *row = &system->rows[r];
        double miss = fabs(stk_evidence_row_miss(evidence, r));
        double weight = stk_blame_of_periods(blame, row->first, row->end);
        if (miss == 0 || weight == 0)
            continue;
        distance += weight * miss * stk_coupling_penalty(system, &system->couplings[row->coupling]);
        mark_doubtful(problem, row->first, row->end, margin, is_doubtful);
    }
    return distance;
}

static gboolean can_move_energy(const StkSystem *system)
{
    for (int r = 0; r < system->n_rows; r++)
        if (system->rows[r].end > system->rows[r].first + 1)
            return TRUE;
    return system->n_constraints > 0;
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
    gboolean moves_energy = can_move_energy(stk_search_system(search));
    for (int i = 0; i < problem->n_units; i++) {
        for (int t = 0; t < n_periods; t++) {
            gsize at = (gsize)i * n_periods + t;
            fixed[at] = (gint8)(is_doubtful[t] ? STK_FORCED_FREE : plan->on[at]);
        }
    }
    for (int t = 0; t < n_periods; t++)
        frozen[t] = !moves_energy && !is_doubtful[MAX(t - 1, 0)] && !is_doubtful[t] &&
                    !is_doubtful[MIN(t + 1, n_periods - 1)];
    options.fixed = fixed;
    options.frozen = frozen;
    options.reference = plan;
    return stk_milp_find_closest(search, stk_search_system(search), &options, INFINITY).plan;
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
        return stk_milp_find_closest(search, stk_search_system(search), &options, INFINITY).plan;

    g_autofree guint8 *is_doubtful = g_new(guint8, problem->n_periods);
    int margin = (int)ceil(hours / problem->step);
    const StkSystem *system = stk_search_system(search);
    double before = find_doubtful_periods(system, envelope, blame, plan, margin, is_doubtful);
    g_autoptr(StkSchedule) next = NULL;
    if (memchr(is_doubtful, TRUE, problem->n_periods))
        next = solve_windows(search, options, plan, is_doubtful);
    double after =
        next ? find_doubtful_periods(system, envelope, blame, next, 0, is_doubtful) : INFINITY;
    return after < before ? g_steal_pointer(&next) : g_steal_pointer(&plan);
}

/* The checker's loss, for a schedule that misses no rows but those that `system` has eased. */
static double judge_eased(const StkSchedule *schedule, gconstpointer system)
{
    g_autoptr(StkEvidence) evidence = stk_evidence_new(system, schedule);
    for (guint k = 0; k < evidence->verdict->faults->len; k++)
        if (!stk_rule_is_coupling(system, ((StkFault *)evidence->verdict->faults->pdata[k])->rule))
            return INFINITY;
    for (int r = 0; r < evidence->system->n_rows; r++)
        if (stk_evidence_row_miss(evidence, r) != 0)
            return INFINITY;
    return evidence->problem->for_profit ? -evidence->verdict->value : evidence->verdict->value;
}

/* The elastic programme knows no costs. With demand, reserve and rows eased to what the plan gives,
 * the plan is a valid schedule, which `auto` can improve on. */
StkSchedule *stk_economise_plan(StkSearch *search, const StkSchedule *plan)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkEvidence) evidence = stk_evidence_new(stk_search_system(search), plan);
    g_autofree double *demand = g_new(double, problem->n_periods);
    g_autofree double *reserve = g_new(double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        StkMiss miss = stk_miss_of_verdict(problem, evidence->verdict, t);
        demand[t] = problem->demand[t] - miss.unserved + miss.surplus;
        reserve[t] = MAX(0, problem->reserve[t] - miss.missing_reserve);
    }
    StkProblem eased = *problem;
    eased.demand = demand;
    eased.reserve = reserve;
    g_autoptr(GPtrArray) memory = stk_ease_grid(&eased, evidence);

    g_autoptr(StkSystem) system = stk_system_new(&eased);
    for (int r = 0; r < system->n_rows; r++) {
        double miss = stk_evidence_row_miss(evidence, r);
        *(miss < 0 ? &system->rows[r].low : &system->rows[r].high) += miss;
    }

    g_autoptr(StkSearch) economy = stk_search_new_part(
        search, system, judge_eased, system, MAX(stk_search_options(search)->gap, ECONOMY_GAP));
    stk_search_limit_time(economy, ECONOMY_SECONDS);
    if (stk_search_interrupted(search) || !isfinite(stk_search_offer(economy, plan)))
        return stk_schedule_copy(plan);
    stk_search_offer_commitment(economy, plan->on);
    stk_method_auto.run(economy);
    return stk_search_copy_best(economy);
}
