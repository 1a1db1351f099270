/* What the lazy rows pay the members, and add to the bound and to the penalty. */
#include "solver/auto/congestion/congestion.h"

#include <string.h>

#define ROUNDING_MW 1e-6

double stk_congestion_price(const StkCongestion *congestion, int member, int t)
{
    if (!congestion)
        return 0;
    return stk_lazy_rows_price_at(congestion->rows,
                                  stk_system_bus(congestion->lagrangian->system, member), t);
}

void stk_congestion_offer(const StkCongestion *congestion, int member, StkOffer *offers)
{
    if (!congestion)
        return;
    int bus = stk_system_bus(congestion->lagrangian->system, member);
    for (int t = 0; t < congestion->rows->n_periods; t++)
        offers[t].power += stk_lazy_rows_price_at(congestion->rows, bus, t);
}

void stk_congestion_offer_felt(StkCongestion *congestion, int member, int t, double own,
                               StkOffer *offer)
{
    int count = stk_congestion_count(congestion, t);
    if (count == 0)
        return;
    int bus = stk_system_bus(congestion->lagrangian->system, member);
    const StkLazyRow *row = stk_lazy_row(congestion->rows, t, 0);
    for (StkRowState *state = stk_row_state(congestion, t, 0); count-- > 0; row++, state++) {
        double weight = stk_lazy_weight(row, bus);
        stk_row_feel(row, state, row->sum + weight * own);
        double fade = state->fade * weight * weight;
        offer->power += weight * state->felt + fade * own;
        offer->power_fade += fade;
    }
}

/* A bound holds only if the rows that share an excess are not paid more than it costs. */
static void move_period(StkCongestion *self, int t, double share)
{
    int count = stk_lazy_count(self->rows, t);
    double *paid = memset(self->scratch, 0, sizeof(double) * count);
    for (int k = 0; k < count; k++) {
        StkLazyRow *row = stk_lazy_row(self->rows, t, k);
        StkRowState *state = stk_row_state(self, t, k);
        stk_row_feel(row, state, row->sum);
        row->price = share == 1 ? state->felt : row->price + share * (state->felt - row->price);
        paid[state->leader] -= row->price;
        state->idle_looks *= state->felt == 0;
    }
    for (int k = 0; k < count; k++) {
        StkLazyRow *row = stk_lazy_row(self->rows, t, k);
        double total = paid[stk_row_state(self, t, k)->leader];
        if (total > row->excess_price)
            row->price *= row->excess_price / total;
    }
}

void stk_congestion_move_multipliers(StkCongestion *congestion, double share)
{
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++)
        move_period(congestion, t, share);
}

double stk_congestion_most_price(const StkCongestion *congestion, int t, gboolean as_felt)
{
    double most = 0;
    for (int k = 0; k < stk_congestion_count(congestion, t); k++) {
        const StkRowState *state = stk_row_state(congestion, t, k);
        double price = as_felt ? state->felt : stk_lazy_row(congestion->rows, t, k)->price;
        most += price * (price > 0 ? state->most_weight : state->least_weight);
    }
    return most;
}

/* `price` is what the balance and the reach pay together. */
static double value_of_period(const StkCongestion *self, const StkSlack *slack, double price, int t)
{
    const StkPeriodOutlets *period = &self->outlets->in_period[t];
    double value = 0;
    gboolean is_priced = FALSE;
    for (int k = 0; k < stk_lazy_count(self->rows, t); k++) {
        const StkLazyRow *row = stk_lazy_row(self->rows, t, k);
        if (row->price != 0)
            value += row->price * ((row->price > 0 ? row->low : row->high) -
                                   stk_row_state(self, t, k)->least_sum);
        is_priced |= row->price != 0;
    }
    gboolean dear_is_idle = price + slack->discount + stk_congestion_most_price(self, t, FALSE) <=
                            period->least_dear_price;
    int end = dear_is_idle ? period->first_dear : period->end;
    for (int k = period->first; is_priced && k < end; k++) {
        const StkOutlet *outlet = &self->outlets->all[k];
        double cost = outlet->price - (k < period->first_dear ? 0 : slack->discount);
        double local = outlet->bus < 0 ? 0 : stk_lazy_rows_price_at(self->rows, outlet->bus, t);
        if (outlet->source_bus < 0)
            cost -= price;
        else
            local -= stk_lazy_rows_price_at(self->rows, outlet->source_bus, t);
        value += outlet->width * (MIN(cost - local, 0) - MIN(cost, 0));
    }
    return value;
}

double stk_congestion_value(const StkCongestion *congestion, const StkSlack *slack,
                            const double *multipliers)
{
    double value = 0;
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++) {
        const StkLayout *at = &congestion->lagrangian->at;
        value += value_of_period(congestion, &slack[t],
                                 multipliers[at->power + t] + multipliers[at->reach + t], t);
    }
    return value;
}

double stk_congestion_most_loss(const StkCongestion *congestion)
{
    double most = 0;
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++) {
        for (int k = 0; k < stk_lazy_count(congestion->rows, t); k++) {
            const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
            const StkRowState *state = stk_row_state(congestion, t, k);
            if (isfinite(row->excess_price))
                most -= congestion->lagrangian->problem->step * row->price *
                        (fabs(row->high) + (state->most_weight - state->least_weight) *
                                               congestion->outlets->most_power);
        }
    }
    return most;
}

void stk_congestion_set_weights(StkCongestion *congestion, double weight)
{
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++) {
        for (int k = 0; k < stk_lazy_count(congestion->rows, t); k++) {
            StkRowState *state = stk_row_state(congestion, t, k);
            state->weight = weight * state->mw * state->mw;
        }
    }
}

static double miss_of(StkCongestion *self, int t, int k)
{
    const StkLazyRow *row = stk_lazy_row(self->rows, t, k);
    StkRowState *state = stk_row_state(self, t, k);
    stk_row_feel(row, state, row->sum);
    if (state->felt == -row->excess_price || state->excess > 0)
        return 0;
    return MAX(row->low - row->sum, row->sum - row->high) * state->mw;
}

double stk_congestion_worst_miss(StkCongestion *congestion)
{
    double worst = 0;
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++)
        for (int k = 0; k < stk_lazy_count(congestion->rows, t); k++)
            worst = fmax(worst, miss_of(congestion, t, k));
    return worst;
}

double stk_congestion_meant_loss(const StkCongestion *congestion)
{
    double loss = 0;
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++) {
        for (int k = 0; k < stk_lazy_count(congestion->rows, t); k++) {
            const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
            const StkRowState *state = stk_row_state(congestion, t, k);
            if (state->felt == -row->excess_price || state->excess > 0)
                loss -= state->felt * MAX(row->sum - row->high, 0);
        }
    }
    return loss;
}

void stk_congestion_widen_margins(StkCongestion *congestion, double growth, double step)
{
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++) {
        for (int k = 0; k < stk_lazy_count(congestion->rows, t); k++) {
            StkRowState *state = stk_row_state(congestion, t, k);
            if (miss_of(congestion, t, k) > ROUNDING_MW)
                state->margin = growth * state->margin + step / state->mw;
        }
    }
}
