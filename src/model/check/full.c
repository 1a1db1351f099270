#include "model/check/full.h"

#include "model/check/checker.h"
#include "model/timeline.h"

#include <string.h>

/* Nanoseconds for one line in a period and in a topology, and from which a check is slow. */
#define PERIOD_EFFORT 100
#define TOPOLOGY_EFFORT 500
#define SLOW_EFFORT 1e8

/* Each step can be undone, so a change in any one item always shows. */
static guint64 mix(guint64 digest, guint64 item)
{
    digest = (digest ^ item) * G_GUINT64_CONSTANT(0x9E3779B97F4A7C15);
    return digest ^ (digest >> 32);
}

static guint64 digest_of(const StkSchedule *schedule)
{
    guint64 digest = 1;

    for (gsize cell = 0; cell < (gsize)schedule->n_units * schedule->n_periods; cell++)
        digest = mix(digest, schedule->on[cell]);
    for (int d = 0; d < STK_N_DECISIONS; d++) {
        for (int row = 0; row < schedule->n_rows[d]; row++) {
            const double *values = stk_schedule_row(schedule, d, row);
            int count = stk_schedule_keeps_row(schedule, d, row) ? schedule->n_periods : 0;
            for (int t = 0; t < count; t++) {
                guint64 bits;
                memcpy(&bits, &values[t], sizeof bits);
                digest = mix(digest, bits);
            }
        }
    }
    return digest;
}

StkFullCheck *stk_full_check_new(const StkProblem *problem, const StkSchedule *schedule,
                                 StkStopFunc should_stop, gpointer data)
{
    StkChecker checker = {problem, schedule, .should_stop = should_stop, .data = data};
    int n_counted = stk_profile_week_periods(problem->input->profile);

    if (stk_checker_is_stopped(&checker))
        return NULL;

    g_autoptr(StkFullCheck) check = g_new0(StkFullCheck, 1);
    check->problem = problem;
    check->digest = digest_of(schedule);
    checker.earlier = check->whole = stk_checker_run(checker, problem->n_periods);
    if (n_counted < problem->n_periods && !stk_checker_is_stopped(&checker)) {
        check->week = stk_checker_run(checker, n_counted);
        g_ptr_array_unref(check->week->faults);
        check->week->faults = g_ptr_array_ref(check->whole->faults);
    }
    return stk_checker_is_stopped(&checker) ? NULL : g_steal_pointer(&check);
}

void stk_full_check_free(StkFullCheck *check)
{
    if (!check)
        return;
    stk_verdict_free(check->whole);
    stk_verdict_free(check->week);
    g_free(check);
}

gboolean stk_full_check_is_of(const StkFullCheck *check, const StkProblem *problem,
                              const StkSchedule *schedule)
{
    return check && check->problem == problem && check->digest == digest_of(schedule);
}

gboolean stk_full_check_is_slow(const StkProblem *problem)
{
    return (double)problem->n_lines *
               (PERIOD_EFFORT * problem->n_periods + TOPOLOGY_EFFORT * problem->n_topologies) >
           SLOW_EFFORT;
}
