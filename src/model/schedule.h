/* Which units run, and at what output. Arrays are indexed [unit * n_periods + t]. */
#pragma once

#include <glib.h>

typedef struct {
    int n_units, n_renewables, n_periods;
    guint8 *on;
    double *power;
    double *reserve;   /* sold, where reserve is paid for; otherwise what the unit can hold */
    double *renewable; /* power taken, [renewable * n_periods + t] */
} StkSchedule;

StkSchedule *stk_schedule_new(int n_units, int n_renewables, int n_periods); /* all off */
StkSchedule *stk_schedule_copy(const StkSchedule *schedule);
void stk_schedule_free(StkSchedule *schedule);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSchedule, stk_schedule_free)
