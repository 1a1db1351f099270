/* The starts and stops of a schedule, as the control room is given them. */
#pragma once

#include "model/run.h"

typedef enum {
    STK_ORDER_CHOSEN, /* by the solver */
    STK_ORDER_FOR_OUTAGE,
    STK_ORDER_FOR_MUST_RUN,
    STK_ORDER_FOR_PIN,
} StkOrderCause;

extern const StkChoice stk_order_cause_choices[];

typedef struct {
    int unit, period;
    const char *plant; /* the run's own text; may be empty */
    StkEvent event;
    StkOrderCause cause;
    double output; /* MW in that period; NAN for a stop */
    double hours;  /* until the unit's next order; NAN if the horizon has none */
} StkOrder;

/* StkOrder items of the week, without its look-ahead, in order of time. With `by_plant` they are
 * first sorted by plant, and those without one come last. The run must have a schedule. */
GArray *stk_run_orders(const StkRun *run, gboolean by_plant);
