#include "model/schedule.h"

#include <string.h>

#define VALUES(schedule, decision) G_STRUCT_MEMBER(double *, schedule, stk_outputs[decision].offset)

static StkSchedule *schedule_with(const int n_rows[STK_N_DECISIONS], int n_periods)
{
    StkSchedule *schedule = g_new(StkSchedule, 1);

    schedule->n_units = n_rows[STK_OUTPUT_POWER];
    schedule->n_renewables = n_rows[STK_OUTPUT_RENEWABLE];
    schedule->n_periods = n_periods;
    /* One spare item keeps an empty array from being NULL, which memcpy() forbids. */
    schedule->on = g_new0(guint8, (gsize)schedule->n_units * n_periods + 1);
    for (int d = 0; d < STK_N_DECISIONS; d++) {
        schedule->n_rows[d] = n_rows[d];
        VALUES(schedule, d) = g_new0(double, (gsize)n_rows[d] * n_periods + 1);
    }
    return schedule;
}

StkSchedule *stk_schedule_for(const StkProblem *problem)
{
    int n_rows[STK_N_DECISIONS];

    for (int d = 0; d < STK_N_DECISIONS; d++)
        n_rows[d] = stk_problem_n_rows(problem, stk_outputs[d].rows);
    return schedule_with(n_rows, problem->n_periods);
}

StkSchedule *stk_schedule_new(int n_units, int n_renewables, int n_periods)
{
    int n_rows[STK_N_DECISIONS] = {[STK_OUTPUT_POWER] = n_units,
                                   [STK_OUTPUT_RESERVE] = n_units,
                                   [STK_OUTPUT_RENEWABLE] = n_renewables};

    return schedule_with(n_rows, n_periods);
}

StkSchedule *stk_schedule_copy(const StkSchedule *schedule)
{
    StkSchedule *copy = g_memdup2(schedule, sizeof *schedule);
    gsize n_periods = (gsize)schedule->n_periods;

    copy->on = g_memdup2(schedule->on, schedule->n_units * n_periods + 1);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        VALUES(copy, d) =
            g_memdup2(VALUES(schedule, d), (schedule->n_rows[d] * n_periods + 1) * sizeof(double));
    return copy;
}

void stk_schedule_free(StkSchedule *schedule)
{
    if (!schedule)
        return;
    g_free(schedule->on);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        g_free(VALUES(schedule, d));
    g_free(schedule);
}

gboolean stk_schedule_fits(const StkSchedule *schedule, const StkProblem *problem)
{
    for (int d = 0; d < STK_N_DECISIONS; d++)
        if (schedule->n_rows[d] != stk_problem_n_rows(problem, stk_outputs[d].rows))
            return FALSE;
    return schedule->n_periods == problem->n_periods;
}

double *stk_schedule_row(const StkSchedule *schedule, StkOutput decision, int row)
{
    return VALUES(schedule, decision) + (gsize)row * schedule->n_periods;
}

double *stk_schedule_power(const StkSchedule *schedule, const StkAsset *asset)
{
    static const StkOutput power_of[STK_N_ASSET_KINDS] = {STK_OUTPUT_POWER, STK_OUTPUT_RENEWABLE,
                                                          STK_OUTPUT_STORAGE_POWER,
                                                          STK_OUTPUT_HYDRO_POWER, STK_OUTPUT_TRADE};

    return stk_schedule_row(schedule, power_of[asset->kind], asset->index);
}

void stk_schedule_copy_periods(StkSchedule *to, int to_first, const StkSchedule *from,
                               int from_first, int count)
{
    for (gsize i = 0; i < (gsize)to->n_units; i++)
        memcpy(to->on + i * to->n_periods + to_first, from->on + i * from->n_periods + from_first,
               (gsize)count);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        for (int row = 0; row < to->n_rows[d]; row++)
            memcpy(stk_schedule_row(to, d, row) + to_first,
                   stk_schedule_row(from, d, row) + from_first, count * sizeof(double));
}
