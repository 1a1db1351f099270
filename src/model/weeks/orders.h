/* The starts and stops of a schedule, as the control room is given them. */
#pragma once

#include "model/run.h"

typedef enum {
    STK_ORDER_CHOSEN, /* by the solver */
    STK_ORDER_FOR_OUTAGE,
    STK_ORDER_FOR_MUST_RUN,
    STK_ORDER_FOR_PIN,
} StkOrderCause;

typedef enum {
    STK_ORDER_STOP,
    STK_ORDER_HOT_START, /* these two are for units */
    STK_ORDER_COLD_START,
    STK_ORDER_GENERATE, /* and these for stores and hydro stations that have a minimum power */
    STK_ORDER_CHARGE,
} StkOrderKind;

extern const StkChoice stk_order_kind_choices[];
extern const StkChoice stk_order_cause_choices[];

typedef struct {
    int asset, period;
    const char *plant; /* the run's own text; may be empty */
    StkOrderKind kind;
    StkOrderCause cause;
    double output; /* MW in that period, negative when charging; NAN for a stop */
    double hours;  /* until its next order; NAN if the horizon has none */
} StkOrder;

/* StkOrder items of the week, without its look-ahead, in order of time. With `by_plant` they are
 * first sorted by plant, and those without one come last. The run must have a schedule. */
GArray *stk_run_orders(const StkRun *run, gboolean by_plant);
