/* The sums of the rows follow the plans. */
#include "solver/auto/congestion/congestion.h"

/* The trend of a unit that has settled would otherwise be followed for ever. */
#define LEAST_CHANGE 1e-6
#define FOLLOWING_EFFORT 5 /* nanoseconds for one unit in one period */

static inline void add_power(StkCongestion *self, int bus, int t, double mw)
{
    self->injections[(gsize)bus * self->rows->n_periods + t] += mw;
    StkLazyRow *rows = stk_lazy_row(self->rows, t, 0);
    for (StkRowsAt at = stk_lazy_rows_at(self->rows, bus, t); stk_next_row(&at);)
        rows[at.k].sum += stk_lazy_weight(&rows[at.k], bus) * mw;
}

static void add_running(StkCongestion *self, int unit, int t, double change)
{
    self->running[unit * self->rows->n_periods + t] += change;
    int bus = self->lagrangian->problem->units[unit].bus;
    for (StkRowsAt at = stk_lazy_rows_at(self->rows, bus, t); stk_next_row(&at);)
        stk_lazy_row(self->rows, t, at.k)->sum -=
            change * stk_lifted_room(&stk_row_state(self, t, at.k)->lifting, unit);
}

void stk_congestion_add(StkCongestion *congestion, int member, const double *power,
                        const guint8 *on, double factor)
{
    if (!congestion)
        return;
    int bus = stk_system_bus(congestion->lagrangian->system, member);
    for (int t = 0; t < congestion->rows->n_periods; t++) {
        if (power[t] != 0)
            add_power(congestion, bus, t, factor * power[t]);
        if (on && on[t] && congestion->is_lifted[member])
            add_running(congestion, member, t, factor);
        else if (on && on[t])
            congestion->running[member * congestion->rows->n_periods + t] += factor;
    }
}

static void follow_unit(StkCongestion *self, int i, StkPlan plan, double share, int first, int end)
{
    gsize n_periods = self->rows->n_periods;
    const StkUnitModel *unit = &self->lagrangian->units[i];
    double *trend = self->trend + i * n_periods;
    double *running = self->running + i * n_periods;
    for (int t = first; t < end && unit->twin == i; t++) {
        double change = share * (plan.power[t] - trend[t]);
        if (fabs(change) < LEAST_CHANGE)
            continue;
        trend[t] += change;
        add_power(self, unit->data->bus, t, unit->n_twins * change);
    }
    for (int t = first; t < end; t++) {
        double change = share * (plan.on[t] - running[t]);
        if (fabs(change) < LEAST_CHANGE)
            continue;
        if (self->is_lifted[i])
            add_running(self, i, t, change);
        else
            running[t] += change;
    }
}

typedef struct {
    StkCongestion *congestion;
    const StkPlans *plans;
    double share;
} Following;

static void follow_periods(int first, int end, int worker, gpointer data)
{
    const Following *following = data;
    StkCongestion *self = following->congestion;
    const StkLagrangian *lagrangian = self->lagrangian;
    double share = following->share;
    for (int t = first; t < end; t++)
        for (int k = 0; k < stk_lazy_count(self->rows, t); k++)
            stk_row_state(self, t, k)->surprise = stk_lazy_row(self->rows, t, k)->sum;
    for (int i = 0; i < lagrangian->problem->n_units; i++)
        follow_unit(self, i, stk_plan_in(following->plans, lagrangian->units[i].twin), share, first,
                    end);
    for (int t = first; t < end; t++) {
        for (int k = 0; k < stk_lazy_count(self->rows, t); k++) {
            double *surprise = &stk_row_state(self, t, k)->surprise;
            *surprise = (stk_lazy_row(self->rows, t, k)->sum - *surprise) * (1 / share - 1);
        }
    }
}

void stk_congestion_follow(StkCongestion *congestion, const StkPlans *plans, double momentum)
{
    if (!congestion)
        return;
    int n_periods = congestion->rows->n_periods;
    gsize cells = (gsize)congestion->lagrangian->problem->n_units * n_periods;
    Following following = {congestion, plans, congestion->trend ? 1 - momentum : 1};
    if (!congestion->trend)
        congestion->trend = g_new0(double, cells + 1);
    stk_share_parts(n_periods, FOLLOWING_EFFORT * (double)cells, follow_periods, &following);
}
