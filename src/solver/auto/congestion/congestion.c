/* The rows come and go. */
#include "solver/auto/congestion/congestion.h"

#include <string.h>

/* Many of the rows that are broken together are mended by the worst few. */
#define FEWEST_NEW_ROWS 6
#define BUSES_FOR_A_NEW_ROW 2000
#define SHORTEST_PAUSE 2
#define LONGEST_PAUSE 16
#define MOST_IDLE_LOOKS 3
/* A row on which the members have less hold than this is not scaled up any further. */
#define LEAST_HOLD 0.05
#define BUS_EFFORT 4 /* nanoseconds for one bus of a new row */

static StkCongestion *allocate(const StkLagrangian *lagrangian, StkLazyRows *rows)
{
    const StkProblem *problem = lagrangian->problem;
    const StkOutlets *outlets = lagrangian->outlets;
    StkCongestion *self = g_new(StkCongestion, 1);
    int most = 0;
    for (int t = 0; t < rows->n_periods; t++)
        most = MAX(most, outlets->in_period[t].end - outlets->in_period[t].first);
    *self = (StkCongestion){
        .lagrangian = lagrangian,
        .outlets = outlets,
        .rows = rows,
        .states = g_new(GArray *, rows->n_periods),
        .injections = g_memdup2(outlets->least_injections,
                                sizeof(double) * problem->n_buses * rows->n_periods),
        .running = g_new0(double, (gsize)problem->n_units * rows->n_periods + 1),
        .is_lifted = g_new0(guint8, problem->n_units + 1),
        .used = g_new0(double, outlets->count + 1),
        .watched = g_new0(StkWatchList, rows->n_periods),
        .local = g_new0(double, problem->n_buses),
        .pause = SHORTEST_PAUSE,
        .scratch = g_new(double, 1),
        .unsettled = g_new(int, most + 1),
    };
    for (int t = 0; t < rows->n_periods; t++) {
        self->states[t] = g_array_sized_new(FALSE, FALSE, sizeof(StkRowState), 1);
        self->watched[t] = (StkWatchList){g_array_sized_new(FALSE, FALSE, sizeof(int), 1), 0,
                                          outlets->in_period[t].least_dear_price};
    }
    return self;
}

static void inject_outlets(StkCongestion *self)
{
    const StkSystem *system = self->lagrangian->system;
    for (int k = 0; k < self->outlets->count; k++) {
        int v = self->outlets->all[k].variable;
        if (self->used[k] > 0 && v >= 0)
            stk_system_inject(system, v, self->used[k] / system->variables[v].factor,
                              self->injections);
    }
}

static void find_leader(StkCongestion *self, int t, int k)
{
    int leader = 0;
    while (!stk_lazy_rows_share_excess(stk_lazy_row(self->rows, t, leader),
                                       stk_lazy_row(self->rows, t, k)))
        leader++;
    stk_row_state(self, t, k)->leader = leader;
}

static StkRowState first_state(const StkCongestion *self, const StkLazyRow *row,
                               const double *least_injections)
{
    StkRowState state = {.lifting = stk_lift_row(self->lagrangian->system, row)};
    double hold = LEAST_HOLD;
    for (int k = 0; k < stk_lazy_width(row, self->lagrangian->problem); k++) {
        double weight = stk_lazy_weight(row, stk_lazy_bus(row, k));
        hold = self->outlets->steers[stk_lazy_bus(row, k)] ? MAX(hold, fabs(weight)) : hold;
        state.least_weight = MIN(state.least_weight, weight);
        state.most_weight = MAX(state.most_weight, weight);
    }
    state.mw = 1 / hold;
    state.is_always_paid =
        isfinite(row->excess_price) && stk_row_is_always_broken(self->lagrangian->system, row);
    state.least_sum = stk_lazy_row_weigh(self->rows, row, least_injections, 1);
    for (int m = 0; m < state.lifting.count; m++)
        state.least_sum += state.lifting.room[m];
    return state;
}

/* Gives a row that is new its sums and its state, of which `known` has the fixed part. */
static void take_up_row(StkCongestion *self, int t, const StkRowState *known,
                        const double *injections)
{
    int k = (int)self->states[t]->len;
    StkLazyRow *row = stk_lazy_row(self->rows, t, k);
    StkRowState state = {.mw = known->mw,
                         .least_weight = known->least_weight,
                         .most_weight = known->most_weight,
                         .lifting = known->lifting,
                         .is_always_paid = known->is_always_paid,
                         .least_sum = known->least_sum};
    row->sum = stk_lazy_row_weigh(self->rows, row, injections, 1);
    for (int m = 0; m < state.lifting.count; m++) {
        double running = self->running[state.lifting.units[m] * self->rows->n_periods + t];
        row->sum += state.lifting.room[m] * (1 - running);
    }
    g_array_append_val(self->states[t], state);
    find_leader(self, t, k);
}

/* Brings what all periods share up to date with the rows of one. */
static void make_room(StkCongestion *self, int t)
{
    int count = stk_lazy_count(self->rows, t);
    for (int k = 0; k < count; k++)
        for (int m = 0; m < stk_row_state(self, t, k)->lifting.count; m++)
            self->is_lifted[stk_row_state(self, t, k)->lifting.units[m]] = TRUE;
    if (count <= self->scratch_size)
        return;
    self->scratch = g_renew(double, self->scratch, self->scratch_size = 2 * count);
    self->weighing = g_renew(int, self->weighing, self->scratch_size);
}

typedef struct {
    StkCongestion *congestion;
    const StkCongestion *known; /* has the same rows; may be NULL */
} NewRows;

static void take_up_periods(int first, int end, int worker, gpointer data)
{
    const NewRows *new = data;
    StkCongestion *self = new->congestion;
    gsize n_buses = self->lagrangian->problem->n_buses;
    gsize n_periods = self->rows->n_periods;
    g_autofree double *now = g_new(double, n_buses);
    g_autofree double *least = g_new(double, n_buses);
    for (int t = first; t < end; t++) {
        gboolean has_all_buses = FALSE;
        for (int k = (int)self->states[t]->len; k < stk_lazy_count(self->rows, t); k++) {
            const StkLazyRow *row = stk_lazy_row(self->rows, t, k);
            for (int place = 0;
                 !has_all_buses && place < stk_lazy_width(row, self->lagrangian->problem);
                 place++) {
                gsize bus = stk_lazy_bus(row, place);
                now[bus] = self->injections[bus * n_periods + t];
                least[bus] = self->outlets->least_injections[bus * n_periods + t];
            }
            has_all_buses |= !row->is_narrow;
            StkRowState state =
                new->known ? *stk_row_state(new->known, t, k) : first_state(self, row, least);
            take_up_row(self, t, &state, now);
        }
    }
}

static void take_up_rows(StkCongestion *self, const StkCongestion *known)
{
    double n_buses = 0;
    for (int t = 0; t < self->rows->n_periods; t++)
        for (int k = (int)self->states[t]->len; k < stk_lazy_count(self->rows, t); k++)
            n_buses += stk_lazy_width(stk_lazy_row(self->rows, t, k), self->lagrangian->problem);
    stk_share_stretches(self->rows->n_periods, BUS_EFFORT * n_buses, take_up_periods,
                        &(NewRows){self, known});
    for (int t = 0; t < self->rows->n_periods; t++)
        make_room(self, t);
}

StkCongestion *stk_congestion_new(const StkLagrangian *lagrangian)
{
    if (!lagrangian->outlets)
        return NULL;
    StkCongestion *self = allocate(lagrangian, stk_lazy_rows_new(lagrangian->system));
    for (int t = 0; t < self->rows->n_periods; t++) {
        const StkPeriodOutlets *period = &self->outlets->in_period[t];
        for (int k = period->first; k < period->first_dear; k++) {
            const StkOutlet *outlet = &self->outlets->all[k];
            double idle = -stk_outlet_value(lagrangian->system, outlet, 0);
            self->used[k] = outlet->source_bus < 0 ? outlet->width : CLAMP(idle, 0, outlet->width);
        }
    }
    inject_outlets(self);
    take_up_rows(self, NULL);
    return self;
}

StkCongestion *stk_congestion_restart(const StkCongestion *congestion)
{
    if (!congestion)
        return NULL;
    StkCongestion *self = allocate(congestion->lagrangian, stk_lazy_rows_copy(congestion->rows));
    memcpy(self->used, congestion->used, sizeof(double) * self->outlets->count);
    for (int t = 0; t < self->rows->n_periods; t++) {
        const GArray *watched = congestion->watched[t].outlets;
        g_array_append_vals(self->watched[t].outlets, watched->data, watched->len);
    }
    inject_outlets(self);
    take_up_rows(self, congestion);
    return self;
}

void stk_congestion_free(StkCongestion *congestion)
{
    if (!congestion)
        return;
    for (int t = 0; t < congestion->rows->n_periods; t++) {
        g_array_unref(congestion->states[t]);
        g_array_unref(congestion->watched[t].outlets);
    }
    g_free(congestion->states);
    stk_lazy_rows_free(congestion->rows);
    g_free(congestion->injections);
    g_free(congestion->running);
    g_free(congestion->is_lifted);
    g_free(congestion->used);
    g_free(congestion->watched);
    g_free(congestion->local);
    g_free(congestion->trend);
    g_free(congestion->scratch);
    g_free(congestion->weighing);
    g_free(congestion->unsettled);
    g_free(congestion);
}

/* The price may have changed since the multipliers were found, so together they are held to it. */
static void restore_row(StkCongestion *congestion, StkRowKey key, double multiplier)
{
    StkLazyRow *row = stk_lazy_rows_add(congestion->rows, key);
    if (!row)
        return;
    double left = row->excess_price;
    row->price = 0;
    for (int k = 0; k < stk_lazy_count(congestion->rows, key.period); k++) {
        const StkLazyRow *other = stk_lazy_row(congestion->rows, key.period, k);
        left += stk_lazy_rows_share_excess(row, other) ? other->price : 0;
    }
    row->price = MAX(multiplier, -MAX(left, 0));
}

void stk_congestion_restore(StkCongestion *congestion, const GArray *known)
{
    if (!congestion)
        return;
    for (guint k = 0; k < known->len; k++) {
        const StkKnownRow *row = &g_array_index(known, StkKnownRow, k);
        restore_row(congestion, row->key, row->multiplier);
    }
    take_up_rows(congestion, NULL);
}

void stk_congestion_take_window(StkCongestion *congestion, const StkCongestion *whole, int first)
{
    g_autoptr(GArray) known = g_array_new(FALSE, FALSE, sizeof(StkKnownRow));
    for (int t = 0; congestion && t < congestion->rows->n_periods; t++) {
        for (int k = 0; k < stk_lazy_count(whole->rows, first + t); k++) {
            const StkLazyRow *in_whole = stk_lazy_row(whole->rows, first + t, k);
            StkKnownRow row = {in_whole->key, in_whole->price};
            row.key.period = t;
            g_array_append_val(known, row);
        }
    }
    stk_congestion_restore(congestion, known);
}

static void drop_idle_rows(StkCongestion *self, int t)
{
    int before = stk_lazy_count(self->rows, t);
    for (int k = before; k-- > 0;) {
        const StkLazyRow *row = stk_lazy_row(self->rows, t, k);
        if (row->price == 0 && row->low < row->high && row->sum < row->high &&
            ++stk_row_state(self, t, k)->idle_looks > MOST_IDLE_LOOKS) {
            if (stk_row_state(self, t, k)->felt_when_listed != 0)
                self->watched[t].leeway = -INFINITY;
            stk_lazy_rows_remove(self->rows, t, k);
            g_array_remove_index(self->states[t], k);
        }
    }
    for (int k = 0; stk_lazy_count(self->rows, t) < before && k < stk_lazy_count(self->rows, t);
         k++)
        find_leader(self, t, k);
}

gboolean stk_congestion_look(StkCongestion *congestion, const StkPenalty *penalty,
                             gboolean is_urgent, StkSearch *search)
{
    if (!congestion || (!is_urgent && ++congestion->waited < congestion->pause))
        return FALSE;
    /* Without rows a period is left to the slack, and its outlets have fallen behind. */
    for (int t = 0; t < congestion->rows->n_periods; t++) {
        if (stk_lazy_count(congestion->rows, t) == 0)
            stk_congestion_clear(congestion, penalty, t, &(StkClearing){0});
        else if (!is_urgent)
            drop_idle_rows(congestion, t);
    }
    int most = FEWEST_NEW_ROWS + congestion->lagrangian->problem->n_buses / BUSES_FOR_A_NEW_ROW;
    int found = stk_lazy_rows_search(
        congestion->rows, congestion->injections,
        (StkRowSearch){0, most, !is_urgent, stk_search_poll_interrupted, search});
    take_up_rows(congestion, NULL);
    int pause =
        4 * found > congestion->rows->n_periods ? congestion->pause / 2 : congestion->pause + 2;
    congestion->pause = CLAMP(pause, SHORTEST_PAUSE, LONGEST_PAUSE);
    congestion->waited = 0;
    return found > 0;
}

void stk_congestion_write(const StkCongestion *congestion, StkSchedule *schedule)
{
    for (int k = 0; congestion && k < congestion->outlets->count; k++) {
        const StkSystem *system = congestion->lagrangian->system;
        const StkOutlet *outlet = &congestion->outlets->all[k];
        double more = congestion->used[k] - (outlet->is_reversed ? outlet->width : 0);
        if (more == 0 || outlet->variable < 0)
            continue;
        const StkVariable *v = &system->variables[outlet->variable];
        stk_system_series(system, schedule, system->problem->n_units + v->resource,
                          v->amount)[v->period] += more;
    }
}
