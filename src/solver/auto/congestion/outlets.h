/* The slack of a system with lazy rows, one variable at a time. Rows give each bus a price of its
 * own, so the steps that the slack has merged must be told apart again. Immutable. */
#pragma once

#include "solver/auto/slack.h"
#include "solver/system/lazy-row.h"

/* Up to `width` MW more at `bus`. They come from `source_bus`, or lower the net demand if that is
 * -1. Sales that are given up have neither a variable nor a bus. */
typedef struct {
    int variable, bus, source_bus;
    gboolean is_reversed; /* its variable falls as it is used */
    double width, price;
} StkOutlet;

typedef struct {
    int first, first_dear, end; /* among the outlets; dear ones are as in the slack */
    double least_dear_price;
} StkPeriodOutlets;

typedef struct {
    StkOutlet *all;
    int count;
    StkPeriodOutlets *in_period;
    double *least_injections; /* with no outlet used */
    guint8 *steers;           /* by bus: whether it has a member that is no last resort */
    double most_power;        /* no less than the sum of all injections' sizes in any period */
} StkOutlets;

StkOutlets *stk_outlets_new(const StkSystem *system, const guint8 *in_slack, const StkSlack *slack,
                            double dear_price);
void stk_outlets_free(StkOutlets *outlets);
/* The value of an outlet's variable when `used` MW of it are. */
double stk_outlet_value(const StkSystem *system, const StkOutlet *outlet, double used);

static inline double stk_outlet_weight(const StkOutlet *outlet, const StkLazyRow *row)
{
    if (outlet->bus < 0)
        return 0;
    return stk_lazy_weight(row, outlet->bus) -
           (outlet->source_bus < 0 ? 0 : stk_lazy_weight(row, outlet->source_bus));
}

/* `local` is by bus. */
static inline double stk_outlet_local_price(const StkOutlet *outlet, const double *local)
{
    return (outlet->bus < 0 ? 0 : local[outlet->bus]) -
           (outlet->source_bus < 0 ? 0 : local[outlet->source_bus]);
}
