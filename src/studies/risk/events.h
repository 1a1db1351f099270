/* What goes wrong in one draw: the outages and the errors of the forecasts. They depend only on the
 * seed, the draw's number and the name of the unit or source, so a draw is the same under every
 * schedule, on every thread, and after other units are added or moved. */
#pragma once

#include "model/problem.h"

typedef struct {
    guint8 *out;       /* [unit * n_periods + t]: whether it has failed */
    double *demand;    /* per period: the factor on the forecast */
    double *renewable; /* [source * n_periods + t]: the MW available */
    gboolean is_calm;  /* all is as forecast */
} StkEvents;

StkEvents *stk_events_new_calm(const StkProblem *problem);
StkEvents *stk_events_draw(const StkProblem *problem, guint64 seed, int draw);
void stk_events_free(StkEvents *events);

/* Whether any unit can fail or any forecast be wrong. */
gboolean stk_case_is_uncertain(const StkCase *input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkEvents, stk_events_free)
