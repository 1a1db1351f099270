#include "model/schedule.h"

#include <string.h>

StkSchedule *stk_schedule_new(int n_units, int n_renewables, int n_periods)
{
    StkSchedule *schedule = g_new(StkSchedule, 1);
    gsize cells = (gsize)n_units * (gsize)n_periods;

    /* One spare item keeps an empty array from being NULL, which memcpy() forbids. */
    *schedule = (StkSchedule){
        .n_units = n_units,
        .n_renewables = n_renewables,
        .n_periods = n_periods,
        .on = g_new0(guint8, cells + 1),
        .power = g_new0(double, cells + 1),
        .reserve = g_new0(double, cells + 1),
        .renewable = g_new0(double, (gsize)n_renewables *(gsize)n_periods + 1),
    };
    return schedule;
}

StkSchedule *stk_schedule_copy(const StkSchedule *schedule)
{
    int n_periods = schedule->n_periods;
    StkSchedule *copy = stk_schedule_new(schedule->n_units, schedule->n_renewables, n_periods);
    gsize cells = (gsize)schedule->n_units * (gsize)n_periods;

    memcpy(copy->on, schedule->on, cells);
    memcpy(copy->power, schedule->power, cells * sizeof(double));
    memcpy(copy->reserve, schedule->reserve, cells * sizeof(double));
    memcpy(copy->renewable, schedule->renewable,
           sizeof(double) * schedule->n_renewables * n_periods);
    return copy;
}

void stk_schedule_free(StkSchedule *schedule)
{
    if (!schedule)
        return;
    g_free(schedule->on);
    g_free(schedule->power);
    g_free(schedule->reserve);
    g_free(schedule->renewable);
    g_free(schedule);
}
