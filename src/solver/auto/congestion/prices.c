/* What the lazy rows pay the members, and add to the bound and to the penalty. */
#include "solver/auto/congestion/congestion.h"

#include "solver/vectors.h"

#include <string.h>

#define ROUNDING_MW 1e-6

double stk_congestion_price(const StkCongestion *congestion, int member, int t)
{
    if (!congestion)
        return 0;
    return stk_lazy_rows_price_at(congestion->rows,
                                  stk_system_bus(congestion->lagrangian->system, member), t);
}

static void add_bonus(StkOffer *offer, double bonus)
{
    offer->bonus += bonus;
    offer->first_bonus += bonus;
    offer->last_bonus += bonus;
}

void stk_congestion_offer(const StkCongestion *congestion, int unit, StkOffer *offers)
{
    if (!congestion)
        return;
    int bus = congestion->lagrangian->problem->units[unit].bus;
    for (int t = 0; t < congestion->rows->n_periods; t++) {
        offers[t].power += stk_lazy_rows_price_at(congestion->rows, bus, t);
        for (StkRowsAt at = stk_lazy_rows_at(congestion->rows, bus, t);
             congestion->is_lifted[unit] && stk_next_row(&at);)
            add_bonus(&offers[t],
                      -stk_lazy_row(congestion->rows, t, at.k)->price *
                          stk_lifted_room(&stk_row_state(congestion, t, at.k)->lifting, unit));
    }
}

/* The penalty of a row with an upper side, up to a constant. Its slope is what is felt. */
static double penalty_at(const StkLazyRow *row, const StkRowState *state, double sum)
{
    double push =
        MAX(state->weight * (sum - state->excess - row->high + state->margin) - row->price, 0);
    double felt = MIN(push, row->excess_price);
    return felt * (push - felt / 2) / state->weight;
}

/* Starting takes the unit's room out of the sum. One that is off would run up to the limit. */
static void offer_lifted(const StkLazyRow *row, StkRowState *state, double weight, double room,
                         double own, StkOffer *offer)
{
    double running = row->sum - room;
    if (isnan(own))
        own = weight > 0 ? MAX(row->high - running, 0) / weight : 0;
    running += weight * own;
    stk_row_feel(row, state, running);
    double fade = state->fade * weight * weight;
    offer->power += weight * state->felt + fade * own;
    offer->power_fade += fade;
    add_bonus(offer, penalty_at(row, state, row->sum) - penalty_at(row, state, running) -
                         (weight * state->felt + fade * own / 2) * own);
}

void stk_congestion_offer_felt(StkCongestion *congestion, int member, int t, double own,
                               StkOffer *offer)
{
    if (stk_congestion_count(congestion, t) == 0)
        return;
    const StkSystem *system = congestion->lagrangian->system;
    int bus = stk_system_bus(system, member);
    gboolean is_lifted = member < system->problem->n_units && congestion->is_lifted[member];
    double power = isnan(own) ? 0 : own;
    const StkLazyRow *rows = stk_lazy_row(congestion->rows, t, 0);
    StkRowState *states = stk_row_state(congestion, t, 0);
    double price = 0;
    double fade = 0;
    for (StkRowsAt at = stk_lazy_rows_at(congestion->rows, bus, t); stk_next_row(&at);) {
        const StkLazyRow *row = &rows[at.k];
        StkRowState *state = &states[at.k];
        double weight = stk_lazy_weight(row, bus);
        double room = is_lifted ? stk_lifted_room(&state->lifting, member) : 0;
        if (room > 0 && state->weight > 0) {
            offer_lifted(row, state, weight, room, own, offer);
            continue;
        }
        StkRowFeeling feeling = stk_row_feeling(row, state, row->sum + weight * power);
        price += weight * feeling.felt;
        fade += weight * weight * feeling.fade;
    }
    offer->power += price + fade * power;
    offer->power_fade += fade;
}

/* A bound holds only if the rows that share an excess are not paid more than it costs. */
static void move_period(StkCongestion *self, int t, double share)
{
    int count = stk_lazy_count(self->rows, t);
    self->watched[t].is_recent = FALSE;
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
        else if (stk_row_state(self, t, k)->is_always_paid && total == -row->price)
            row->price = -row->excess_price;
    }
}

void stk_congestion_move_multipliers(StkCongestion *congestion, double share)
{
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++)
        move_period(congestion, t, share);
}

STK_VECTORISED static void add_weights(const StkLazyRow *row, double price, int n_buses,
                                       double *sums)
{
    if (row->is_narrow) {
        for (int k = 0; k < row->factors->n_buses; k++)
            sums[row->factors->buses[k]] +=
                price * stk_row_factor(row->factors, row->factors->buses[k]);
        return;
    }
    int bus = 0;
    gboolean is_plain = !row->islands && row->factors->count == n_buses;
    for (; is_plain && bus + STK_VECTOR_SIZE <= n_buses; bus += STK_VECTOR_SIZE)
        *(StkVector *)(sums + bus) +=
            price * (*(const StkVector *)(row->factors->at + bus) + row->shift);
    for (; bus < n_buses; bus++)
        sums[bus] += price * stk_lazy_weight(row, bus);
}

void stk_congestion_find_local_prices(const StkCongestion *congestion, int t, gboolean as_felt)
{
    int n_buses = congestion->lagrangian->problem->n_buses;
    memset(congestion->local, 0, sizeof(double) * n_buses);
    for (int k = 0; k < stk_lazy_count(congestion->rows, t); k++) {
        const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
        double price = as_felt ? stk_row_state(congestion, t, k)->felt : row->price;
        if (price != 0)
            add_weights(row, price, n_buses, congestion->local);
    }
}

/* `price` is what the balance and the reach pay together. */
static double value_of_period(const StkCongestion *self, const StkSlack *slack, double price, int t)
{
    const StkPeriodOutlets *period = &self->outlets->in_period[t];
    double value = 0;
    double most = price + slack->discount;
    for (int k = 0; k < stk_lazy_count(self->rows, t); k++) {
        const StkLazyRow *row = stk_lazy_row(self->rows, t, k);
        const StkRowState *state = stk_row_state(self, t, k);
        if (row->price != 0)
            value += row->price * ((row->price > 0 ? row->low : row->high) - state->least_sum);
        most += row->price * (row->price > 0 ? state->most_weight : state->least_weight);
    }
    /* Dear outlets change nothing unless they pay with the rows' prices or without. */
    int end = most <= period->least_dear_price ? period->first_dear : period->end;
    if (end > period->first)
        stk_congestion_find_local_prices(self, t, FALSE);
    for (int k = period->first; k < end; k++) {
        const StkOutlet *outlet = &self->outlets->all[k];
        double cost = outlet->price - (k < period->first_dear ? 0 : slack->discount);
        double local = stk_outlet_local_price(outlet, self->local);
        cost -= outlet->source_bus < 0 ? price : 0;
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
        if (stk_congestion_is_priced(congestion, t))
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
                        (fabs(row->high) + (1 + STK_MOST_LIFTED) *
                                               (state->most_weight - state->least_weight) *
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
