/* Clears one period's outlets against the balance, the reach and the period's rows. Their cost plus
 * the penalties is convex and smooth, so moving one outlet at a time finds its least. They begin
 * where they last were, which is nearly right. */
#include "solver/auto/congestion/congestion.h"

#include <string.h>

#define MOST_PASSES 10
#define MOST_TRIALS 6
#define MOST_EXCESS_STEPS 4
/* An outlet is settled once its price is right to this share of a typical price. */
#define SETTLED 2e-5

typedef struct {
    StkCongestion *congestion;
    const StkSlack *slack;
    const StkPeriodOutlets *outlets;
    StkSlackResponse response;
    StkLazyRow *rows;
    StkRowState *states;
    int t, n_rows;
    StkClearing clearing;
    double tolerance;
} Market;

/* What one more MW of an outlet would gain. */
static inline double gain_of(const Market *self, int k)
{
    const StkOutlet *outlet = &self->congestion->outlets->all[k];
    double gain = (k < self->outlets->first_dear ? 0 : self->slack->discount) - outlet->price;
    if (outlet->source_bus < 0)
        gain += self->clearing.power_price + self->clearing.reach_price;
    for (int r = 0; r < self->n_rows; r++)
        if (self->states[r].felt != 0)
            gain += self->states[r].felt * stk_outlet_weight(outlet, &self->rows[r]);
    return gain;
}

static inline gboolean is_settled(const Market *self, int k, double gain)
{
    double used = self->congestion->used[k];
    return gain > 0 ? gain < self->tolerance || used >= self->congestion->outlets->all[k].width
                    : gain > -self->tolerance || used <= 0;
}

/* The outlet's weights are in the scratch. */
static void set_use(Market *self, int k, double used)
{
    StkCongestion *congestion = self->congestion;
    const StkOutlet *outlet = &congestion->outlets->all[k];
    gsize n_periods = congestion->rows->n_periods;
    double change = used - congestion->used[k];
    congestion->used[k] = used;
    if (outlet->bus >= 0)
        congestion->injections[outlet->bus * n_periods + self->t] += change;
    if (outlet->source_bus >= 0)
        congestion->injections[outlet->source_bus * n_periods + self->t] -= change;
    else
        self->clearing =
            stk_slack_respond(self->slack, &self->response, self->clearing.net_demand - change);
    for (int r = 0; r < self->n_rows; r++) {
        self->rows[r].sum += congestion->scratch[r] * change;
        stk_row_feel(&self->rows[r], &self->states[r], self->rows[r].sum);
    }
}

/* Newton's method, kept between the uses that are known to be too low and too high. */
static void settle(Market *self, int k, double gain)
{
    const StkOutlet *outlet = &self->congestion->outlets->all[k];
    double *weights = self->congestion->scratch;
    for (int r = 0; r < self->n_rows; r++)
        weights[r] = stk_outlet_weight(outlet, &self->rows[r]);
    double low = -INFINITY;
    double high = INFINITY;
    for (int trial = 0; trial < MOST_TRIALS && !is_settled(self, k, gain); trial++) {
        double used = self->congestion->used[k];
        double fade = G_MINFLOAT;
        if (outlet->source_bus < 0)
            fade += self->response.power_step +
                    (self->clearing.reach_price > 0 ? self->response.reach_step : 0);
        for (int r = 0; r < self->n_rows; r++)
            fade += self->states[r].fade * weights[r] * weights[r];
        *(gain > 0 ? &low : &high) = used;
        used = CLAMP(used + gain / fade, 0, outlet->width);
        set_use(self, k,
                used > low && used < high ? used : (MAX(low, 0) + MIN(high, outlet->width)) / 2);
        gain = gain_of(self, k);
    }
}

/* Rows that share an excess feel no more than its price between them. One alone needs no excess,
 * since stk_row_feel() holds it to the price. */
static void settle_excess(Market *self, int leader)
{
    double excess = 0;
    for (int step = 0; step < MOST_EXCESS_STEPS; step++) {
        double beyond = -self->rows[leader].excess_price;
        double fade = 0;
        int n_felt = 0;
        for (int r = leader; r < self->n_rows; r++) {
            const StkLazyRow *row = &self->rows[r];
            const StkRowState *state = &self->states[r];
            double felt =
                row->price + state->weight * (row->high - state->margin + excess - row->sum);
            if (state->leader == leader && felt < 0) {
                beyond -= felt;
                fade += state->weight;
                n_felt++;
            }
        }
        if (beyond <= 0 || fade == 0 || (n_felt < 2 && excess == 0))
            break;
        excess += beyond / fade;
    }
    for (int r = leader; r < self->n_rows; r++) {
        if (self->states[r].leader == leader) {
            self->states[r].excess = excess;
            stk_row_feel(&self->rows[r], &self->states[r], self->rows[r].sum);
        }
    }
}

static void feel_rows(Market *self)
{
    for (int r = 0; r < self->n_rows; r++)
        stk_row_feel(&self->rows[r], &self->states[r], self->rows[r].sum);
    for (int r = 0; r < self->n_rows; r++)
        if (self->states[r].leader != r && isfinite(self->rows[r].excess_price))
            settle_excess(self, self->states[r].leader);
}

/* Dear outlets are many and seldom used, so only those that would move now are listed. */
static int list_outlets(const Market *self)
{
    const StkCongestion *congestion = self->congestion;
    int count = 0;
    for (int k = self->outlets->first; k < self->outlets->first_dear; k++)
        congestion->unsettled[count++] = k;
    double most = self->clearing.power_price + self->clearing.reach_price + self->slack->discount +
                  stk_congestion_most_price(congestion, self->t, TRUE);
    if (most <= self->outlets->least_dear_price && !congestion->uses_dear[self->t])
        return count;
    for (int k = self->outlets->first_dear; k < self->outlets->end; k++)
        if (congestion->used[k] > 0 || gain_of(self, k) > 0)
            congestion->unsettled[count++] = k;
    return count;
}

static gboolean pass_over(Market *self, int count)
{
    gboolean has_moved = FALSE;
    for (const int *k = self->congestion->unsettled; k < self->congestion->unsettled + count; k++) {
        double gain = gain_of(self, *k);
        if (!is_settled(self, *k, gain)) {
            settle(self, *k, gain);
            has_moved = TRUE;
        }
    }
    return has_moved;
}

/* With more outlets between their limits than rows that are felt, the net demand can move at no
 * change in any price. */
static void find_leeway(Market *self, int count)
{
    StkClearing loose = self->clearing;
    int freedom = 0;
    for (const int *k = self->congestion->unsettled; k < self->congestion->unsettled + count; k++) {
        const StkOutlet *outlet = &self->congestion->outlets->all[*k];
        double used = self->congestion->used[*k];
        self->congestion->uses_dear[self->t] |= *k >= self->outlets->first_dear && used > 0;
        if (used <= 0 || used >= outlet->width)
            continue;
        freedom++;
        loose.least -= outlet->source_bus < 0 ? outlet->width - used : 0;
        loose.most += outlet->source_bus < 0 ? used : 0;
    }
    for (int r = 0; r < self->n_rows; r++)
        freedom -= self->states[r].fade != 0;
    loose.slack_price = loose.power_price + loose.reach_price;
    if (freedom > 0)
        self->clearing = loose;
}

void stk_congestion_clear(StkCongestion *congestion, const StkPenalty *penalty, int t,
                          StkClearing *wanted)
{
    Market self = {.congestion = congestion,
                   .slack = &penalty->slack[t],
                   .outlets = &congestion->outlets->in_period[t],
                   .response = stk_penalty_response(penalty, t),
                   .rows = stk_lazy_row(congestion->rows, t, 0),
                   .states = stk_row_state(congestion, t, 0),
                   .t = t,
                   .n_rows = stk_lazy_count(congestion->rows, t),
                   .tolerance = SETTLED * congestion->lagrangian->typical_price};
    double net_demand = self.slack->top;
    int end = congestion->uses_dear[t] ? self.outlets->end : self.outlets->first_dear;
    for (int k = self.outlets->first; k < end; k++)
        net_demand -= congestion->outlets->all[k].source_bus < 0 ? congestion->used[k] : 0;
    self.clearing = stk_slack_respond(self.slack, &self.response, net_demand);
    feel_rows(&self);
    int count = list_outlets(&self);
    for (int pass = 0; pass < MOST_PASSES && pass_over(&self, count); pass++)
        continue;
    congestion->uses_dear[t] = FALSE;
    find_leeway(&self, count);
    /* While no row is felt, the slack's own answer is the exact one. */
    for (int r = 0; r < self.n_rows; r++)
        if (self.states[r].felt != 0)
            *wanted = self.clearing;
}
