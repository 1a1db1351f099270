/* Makes an earlier schedule valid for changed inputs by solving again only where it is not. */
#include "solver/auto/decomposition.h"

#include "model/check/offer.h"

#include <math.h>

/* Damage that spans more than half the horizon and more than this is not worth repairing. */
#define LONGEST_HOURS 48
/* Prices in the window may have to move as far as from a cold start. */
#define FIRST_STEP_SIZE 0.03
#define LAST_STEP_SIZE 0.002

static void find_damage(const StkProblem *problem, const StkSchedule *schedule, int margin,
                        int *first, int *end)
{
    g_autoptr(StkVerdict) verdict = stk_check_offer(problem, schedule);
    *first = problem->n_periods;
    *end = 0;
    for (guint k = 0; k < verdict->faults->len; k++) {
        const StkFault *fault = verdict->faults->pdata[k];
        *first = MIN(*first, fault->period - margin);
        *end = MAX(*end, fault->period < 0 ? problem->n_periods : fault->period + 1 + margin);
    }
    *first = MAX(*first, 0);
    *end = MIN(*end, problem->n_periods);
}

static void dispatch_as_forced(StkSearch *search, const StkSchedule *start)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkSchedule) schedule = stk_schedule_copy(start);
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            if (problem->units[i].forced[t] != STK_FORCED_FREE)
                schedule->on[i * problem->n_periods + t] = problem->units[i].forced[t];
    stk_search_dispatch_and_offer(search, schedule);
}

static void solve_afresh(StkDecomposition *decomposition, const StkTimeWindow *window,
                         StkSearch *branch, StkRepair repair)
{
    int n_threads = MIN(stk_search_threads(branch), repair.n_augmented);
    g_autoptr(StkDecomposition) part = stk_decomposition_for_window(
        decomposition, window, branch, n_threads, decomposition->random);
    stk_decomposition_ascend(part, (StkAscent){.steps = repair.steps,
                                               .first_size = FIRST_STEP_SIZE,
                                               .last_size = LAST_STEP_SIZE,
                                               .effort = STK_PLAN_NEARBY});
    stk_decomposition_augment(part, repair.n_augmented, repair.growth);
    stk_time_window_return_multipliers(window, part->lagrangian, part->subgradient->multipliers,
                                       decomposition->plain_multipliers,
                                       decomposition->subgradient->multipliers);
}

void stk_decomposition_repair(StkDecomposition *decomposition, const StkSchedule *start,
                              StkRepair repair)
{
    StkSearch *search = decomposition->search;
    const StkProblem *problem = decomposition->lagrangian->problem;
    if (stk_search_should_stop(search))
        return;
    int first = 0;
    int end = 0;
    find_damage(problem, start, (int)(repair.margin_hours / problem->step), &first, &end);
    if (first >= end ||
        !stk_system_has_only(decomposition->lagrangian->system, STK_WINDOWS_VALID_FOR) ||
        end - first > fmax(problem->n_periods / 2.0, LONGEST_HOURS / problem->step)) {
        if (repair.n_augmented == 0)
            dispatch_as_forced(search, start);
        return;
    }
    g_autoptr(StkTimeWindow) window =
        stk_time_window_new(decomposition->lagrangian, start, first, end);
    g_autoptr(StkSearch) branch = stk_time_window_search(window, search, 0);
    if (repair.n_augmented == 0)
        dispatch_as_forced(branch, window->schedule);
    else
        solve_afresh(decomposition, window, branch, repair);
    g_autoptr(StkSchedule) repaired = stk_search_copy_best(branch);
    if (!repaired)
        return;
    g_autoptr(StkSchedule) whole = stk_schedule_copy(start);
    stk_time_window_splice(window, repaired, whole);
    stk_search_offer(search, whole);
}
