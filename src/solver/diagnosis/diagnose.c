#include "solver/diagnose.h"

#include "model/text.h"
#include "solver/diagnosis/causes.h"
#include "solver/diagnosis/closest-plan.h"
#include "solver/diagnosis/contradiction.h"
#include "solver/diagnosis/reservoirs.h"
#include "solver/diagnosis/subsystem.h"
#include "solver/milp/closest.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Where a miss could lie in either of two periods, it goes to one that misses anyway, and else to
 * the later, which is when fuel or a ramp runs out. */
#define GUILTY_DISCOUNT 2e-3
#define LATE_DISCOUNT 1e-4
/* The commitment is freed this far to each side of a miss, at first and then if that is not enough.
 */
#define NARROW_HOURS 6
#define WIDE_HOURS 24
/* In MW of missing reserve. */
#define CERTAIN_BREACH 0.1

static gboolean is_plainly_guilty(const StkEnvelope *envelope, int t)
{
    return stk_miss_total(envelope->misses[t]) > 0;
}

gboolean stk_plainly_infeasible(const StkSystem *system)
{
    g_autoptr(StkEnvelope) envelope = stk_envelope_new(system);
    for (int t = 0; t < system->problem->n_periods; t++) {
        if (is_plainly_guilty(envelope, t))
            return TRUE;
    }
    for (int r = 0; r < system->n_rows; r++) {
        if (envelope->row_misses[r] != 0)
            return TRUE;
    }
    return envelope->has_broken_unit || stk_envelope_energy_shortage(system, envelope) > 0;
}

/* `guilty_weight` is for the periods that miss whatever happens in the others. */
static double *weigh_periods(const StkProblem *problem, const StkEnvelope *envelope,
                             double guilty_weight)
{
    /* Telling so many near ties apart would take most of the time. */
    double late_discount = stk_needs_windows(problem) ? 0 : LATE_DISCOUNT;
    double *blame = g_new(double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++)
        blame[t] = is_plainly_guilty(envelope, t) ? guilty_weight
                                                  : 1 - late_discount * t / problem->n_periods;
    return blame;
}

/* Whether the system's rules cannot be kept even in the few hours around the periods from `first`
 * to before `end` alone. */
static gboolean is_impossible_around(StkSearch *search, int first, int end)
{
    StkProblem start = *stk_search_problem(search);
    int margin = (int)ceil(NARROW_HOURS / start.step);
    start.n_periods = MIN(start.n_periods, end + margin);
    g_autofree double *blame = g_new(double, start.n_periods);
    for (int k = 0; k < start.n_periods; k++)
        blame[k] = k >= first - margin;
    g_autoptr(StkSystem) system =
        stk_subsystem_new(stk_search_system(search), &start, 0, TRUE, TRUE);
    StkFormulationOptions options = {
        .goal = STK_GOAL_CLOSEST, .merge_identical = TRUE, .blame = blame};
    StkClosest closest = stk_milp_find_closest(search, system, &options, CERTAIN_BREACH);
    g_clear_pointer(&closest.plan, stk_schedule_free);
    return closest.bound > CERTAIN_BREACH;
}

/* Returns whether that settles it. */
static gboolean probe_with_plan(StkSearch *search, StkSchedule *plan)
{
    const StkSystem *system = stk_search_system(search);
    g_autoptr(StkEvidence) evidence = stk_evidence_new(system, plan);
    const StkVerdict *verdict = evidence->verdict;
    const StkFault *worst = NULL;
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        if (!worst || fault->mw > worst->mw)
            worst = fault;
    }
    if (!worst) {
        stk_search_offer(search, plan);
        stk_search_dispatch_and_offer(search, plan);
        return TRUE;
    }
    int end = worst->period + 1;
    for (int r = 0; r < system->n_rows; r++)
        if (system->rows[r].first == worst->period && stk_evidence_row_miss(evidence, r) != 0)
            end = MAX(end, system->rows[r].end);
    if (worst->period < 0 || !is_impossible_around(search, worst->period, end))
        return FALSE;
    stk_search_prove_bound(search, INFINITY);
    return TRUE;
}

void stk_probe_feasibility(StkSearch *search)
{
    const StkProblem *problem = stk_search_problem(search);
    if (stk_search_is_part(search))
        return;
    if (stk_choices_are_impossible(search))
        stk_search_prove_bound(search, INFINITY);
    if (!stk_needs_windows(problem) || stk_search_should_stop(search))
        return;
    g_autoptr(StkEnvelope) envelope = stk_envelope_new(stk_search_system(search));
    g_autofree double *blame = weigh_periods(problem, envelope, 1);
    g_autoptr(StkSchedule) rough =
        stk_find_closest_plan(search, envelope, blame, NULL, NARROW_HOURS);
    if (!rough || probe_with_plan(search, rough))
        return;
    g_autoptr(StkSchedule) plan = stk_find_closest_plan(search, envelope, blame, rough, WIDE_HOURS);
    probe_with_plan(search, plan);
}

static gboolean spreads_beyond_guilty(const StkEnvelope *envelope, const StkVerdict *verdict)
{
    gboolean has_guilty = FALSE;
    gboolean has_other = FALSE;
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        gboolean is_guilty = fault->period >= 0 && is_plainly_guilty(envelope, fault->period);
        has_guilty |= is_guilty;
        has_other |= !is_guilty;
    }
    return has_guilty && has_other;
}

/* The closest plan may give up a little in one period to help a guilty one. Such a period is not
 * at fault, so the others are judged by a plan that leaves the guilty ones to their fate. */
static void report_plan(StkSearch *search, const StkEnvelope *envelope, const StkSchedule *plan,
                        GPtrArray *faults)
{
    const StkProblem *problem = stk_search_problem(search);
    const StkSystem *system = stk_search_system(search);
    g_autoptr(StkEvidence) closest = stk_evidence_new(system, plan);
    g_autoptr(StkSchedule) other_plan = NULL;
    if (spreads_beyond_guilty(envelope, closest->verdict)) {
        g_autofree double *blame = weigh_periods(problem, envelope, 0);
        other_plan = stk_find_closest_plan(search, envelope, blame, plan, WIDE_HOURS);
    }
    g_autoptr(StkEvidence) other = other_plan ? stk_evidence_new(system, other_plan) : NULL;
    for (int t = 0; t < problem->n_periods; t++) {
        const StkEvidence *evidence = other && !is_plainly_guilty(envelope, t) ? other : closest;
        StkMiss miss = stk_miss_of_verdict(problem, evidence->verdict, t);
        /* Islands tell their own misses, which the units of the others could not mend. */
        if (problem->must_serve && problem->has_grid &&
            problem->topologies[problem->topology[t]].n_islands > 1)
            miss.unserved = miss.surplus = 0;
        stk_report_shortage(evidence, t, miss, faults);
        stk_report_surplus(evidence, t, miss, faults);
        stk_report_broken_rows(evidence, t, NULL, 0, faults);
    }
}

static void report_energy(const StkSystem *system, const StkEnvelope *envelope, GPtrArray *faults)
{
    double shortage = stk_envelope_energy_shortage(system, envelope);
    if (shortage == 0)
        return;
    g_autofree char *energy = stk_format_short(shortage, 2);
    StkFault *fault = stk_faults_add(
        faults, STK_RULE_ENERGY, -1, -1, 0,
        g_strdup_printf(_("The energy limits leave at least %s MWh of demand unserved."), energy));
    for (int i = 0; i < system->problem->n_units; i++) {
        if (isfinite(stk_unit_most_energy(system, i)))
            g_array_append_val(fault->units, i);
    }
}

/* What can be said without a plan. */
static void report_envelope(const StkSystem *system, const StkEnvelope *envelope, GPtrArray *faults)
{
    g_autoptr(StkEvidence) highest = stk_evidence_new(system, envelope->highest);
    g_autoptr(StkEvidence) lowest = stk_evidence_new(system, envelope->lowest);
    for (int t = 0; t < system->problem->n_periods; t++) {
        stk_report_shortage(highest, t, envelope->misses[t], faults);
        stk_report_surplus(lowest, t, envelope->misses[t], faults);
        stk_report_broken_rows(highest, t, envelope->row_misses, -1, faults);
        stk_report_broken_rows(lowest, t, envelope->row_misses, 1, faults);
    }
    if (faults->len == 0)
        report_energy(system, envelope, faults);
    if (faults->len == 0)
        stk_faults_add(faults, STK_RULE_DEMAND, -1, -1, 0,
                       g_strdup(_("No schedule keeps all the rules, but the search ended before it "
                                  "found the periods at fault. Allow it more time.")));
}

static gboolean keeps_own_rules(const StkVerdict *verdict)
{
    for (guint k = 0; k < verdict->faults->len; k++) {
        if (stk_rule_is_own(((StkFault *)verdict->faults->pdata[k])->rule))
            return FALSE;
    }
    return TRUE;
}

/* Returns FALSE if there is no plan to offer. */
static gboolean offer_closest_plan(StkSearch *search, const StkEnvelope *envelope,
                                   StkResult *result)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autofree double *blame = weigh_periods(problem, envelope, 1 - GUILTY_DISCOUNT);
    g_autoptr(StkSchedule) plan =
        stk_find_closest_plan(search, envelope, blame, NULL, NARROW_HOURS);
    if (plan && stk_needs_windows(problem)) {
        g_autoptr(StkSchedule) rough = plan;
        plan = stk_find_closest_plan(search, envelope, blame, rough, WIDE_HOURS);
    }
    g_autoptr(StkVerdict) first_verdict = plan ? stk_check(problem, plan) : NULL;
    if (!plan || !keeps_own_rules(first_verdict))
        return FALSE;

    /* A lack of fuel can be spread over the periods in many ways; its total is certain. */
    if (first_verdict->faults->len > 1)
        report_energy(stk_search_system(search), envelope, result->problems);
    report_plan(search, envelope, plan, result->problems);
    result->schedule = stk_economise_plan(search, plan);
    g_autoptr(StkVerdict) verdict = stk_check(problem, result->schedule);
    if (verdict->faults->len == 0) {
        /* The proof was stricter than the checker: the case misses by less than its tolerance. */
        result->outcome = STK_OUTCOME_FEASIBLE;
        result->value = verdict->value;
        g_ptr_array_set_size(result->problems, 0);
        return TRUE;
    }
    return result->problems->len > 0;
}

static void find_problems(StkSearch *search, StkResult *result)
{
    stk_report_contradictions(search, result->problems);
    stk_report_reservoirs(search, result->problems);
    if (result->problems->len > 0)
        return;
    g_autoptr(StkEnvelope) envelope = stk_envelope_new(stk_search_system(search));
    if (envelope->has_broken_unit || !offer_closest_plan(search, envelope, result))
        report_envelope(stk_search_system(search), envelope, result->problems);
}

void stk_diagnose(StkSearch *search, StkResult *result)
{
    gint64 began = g_get_monotonic_time();
    find_problems(search, result);
    stk_merge_repeated_limits(stk_search_problem(search), result->problems);
    result->seconds += (double)(g_get_monotonic_time() - began) / G_USEC_PER_SEC;
}
