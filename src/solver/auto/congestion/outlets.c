#include "solver/auto/congestion/outlets.h"

#include "solver/system/lazy-rows.h"

double stk_outlet_value(const StkSystem *system, const StkOutlet *outlet, double used)
{
    const StkVariable *variable = &system->variables[outlet->variable];
    return (variable->factor > 0 ? variable->lower : variable->upper) + used / variable->factor;
}

static StkOutlet outlet_of(const StkSystem *system, int v)
{
    const StkVariable *variable = &system->variables[v];
    const StkResource *resource = &system->resources[variable->resource];
    return (StkOutlet){v,
                       resource->bus,
                       variable->amount == STK_AMOUNT_TRANSFER ? resource->source_bus : -1,
                       variable->factor < 0,
                       fabs(variable->factor) * (variable->upper - variable->lower),
                       variable->cost / variable->factor};
}

/* The width of sales is what the slack's steps have beyond the variables'. */
static StkOutlet find_sales(const StkSystem *system, const StkSlack *slack, int t)
{
    double width = -slack->dear_supply;
    for (int k = slack->n_cheap; k < slack->n_steps; k++)
        width += slack->steps[k].width;
    return (StkOutlet){-1, -1, -1, FALSE, width, system->problem->price[t]};
}

typedef struct {
    int cheap, dear;
} NextOutlets;

/* Moves each period's `next` on by its outlets. Once there is room for them, it puts them there. */
static void list_outlets(StkOutlets *self, const StkSystem *system, const guint8 *in_slack,
                         double dear_price, NextOutlets *next)
{
    for (int v = 0; v < system->n_variables; v++) {
        if (!in_slack[system->variables[v].resource])
            continue;
        StkOutlet outlet = outlet_of(system, v);
        int t = system->variables[v].period;
        if (self->all)
            stk_system_inject(system, v, stk_outlet_value(system, &outlet, 0),
                              self->least_injections);
        if (!(outlet.width > 0))
            continue;
        gboolean is_dear = outlet.source_bus < 0 && outlet.price > dear_price;
        int k = is_dear ? next[t].dear++ : next[t].cheap++;
        if (self->all)
            self->all[k] = outlet;
    }
}

static void find_steering_buses(StkOutlets *self, const StkSystem *system, const guint8 *in_slack)
{
    const StkProblem *problem = system->problem;
    guint8 *steers = self->steers = g_new0(guint8, problem->n_buses);
    for (int member = 0; member < system->n_members; member++)
        if (member < problem->n_units || !in_slack[member - problem->n_units])
            steers[stk_system_bus(system, member)] = TRUE;
    for (int t = 0; t < problem->n_periods; t++) {
        for (int k = self->in_period[t].first; k < self->in_period[t].first_dear; k++) {
            steers[self->all[k].bus] = TRUE;
            if (self->all[k].source_bus >= 0)
                steers[self->all[k].source_bus] = TRUE;
        }
    }
}

static double find_most_power(const StkSystem *system)
{
    const StkProblem *problem = system->problem;
    g_autofree double *sums = g_new0(double, problem->n_periods);
    for (const StkVariable *v = system->variables; v < system->variables + system->n_variables; v++)
        if (v->amount == STK_AMOUNT_POWER || v->amount == STK_AMOUNT_TRANSFER)
            sums[v->period] += fabs(v->factor) * (fabs(v->lower) + fabs(v->upper)) *
                               (v->amount == STK_AMOUNT_TRANSFER ? 2 : 1);
    double most = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        for (int i = 0; i < problem->n_units; i++)
            sums[t] += problem->units[i].pmax[t];
        most = MAX(most, sums[t]);
    }
    return most;
}

StkOutlets *stk_outlets_new(const StkSystem *system, const guint8 *in_slack, const StkSlack *slack,
                            double dear_price)
{
    const StkProblem *problem = system->problem;
    StkOutlets *self = g_new0(StkOutlets, 1);
    self->in_period = g_new0(StkPeriodOutlets, problem->n_periods);
    self->least_injections = g_new0(double, (gsize)problem->n_buses * problem->n_periods);
    g_autofree NextOutlets *next = g_new0(NextOutlets, problem->n_periods);
    list_outlets(self, system, in_slack, dear_price, next);
    for (int t = 0; t < problem->n_periods; t++) {
        int first = self->count;
        self->count += next[t].cheap + next[t].dear + !problem->must_serve;
        self->in_period[t] =
            (StkPeriodOutlets){first, first + next[t].cheap, self->count, INFINITY};
        next[t] = (NextOutlets){first, first + next[t].cheap};
    }
    self->all = g_new0(StkOutlet, self->count + 1);
    list_outlets(self, system, in_slack, dear_price, next);
    for (int t = 0; t < problem->n_periods; t++) {
        StkPeriodOutlets *period = &self->in_period[t];
        if (!problem->must_serve)
            self->all[period->end - 1] = find_sales(system, &slack[t], t);
        for (int k = period->first_dear; k < period->end; k++)
            period->least_dear_price = MIN(period->least_dear_price, self->all[k].price);
    }
    find_steering_buses(self, system, in_slack);
    self->most_power = find_most_power(system);
    return self;
}

void stk_outlets_free(StkOutlets *outlets)
{
    g_free(outlets->all);
    g_free(outlets->in_period);
    g_free(outlets->least_injections);
    g_free(outlets->steers);
    g_free(outlets);
}
