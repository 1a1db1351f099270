#include "solver/auto/slice.h"

#include <math.h>
#include <string.h>

#define EDGE_HOURS 6

/* One unit's part in making a slice. */
typedef struct {
    StkSlice *slice;
    const StkProblem *whole;
    const StkUnitModel *model;
    const guint8 *on;
    const double *power, *reserve;
    StkGenerator *unit;
} Excerpt;

static gpointer keep_copy(StkSlice *slice, gconstpointer items, gsize item_size)
{
    gpointer copy = g_memdup2((const char *)items + slice->first * item_size,
                              slice->problem.n_periods * item_size);
    g_ptr_array_add(slice->memory, copy);
    return copy;
}

/* The first period of the run or the time off that holds `t`. */
static int state_begins(const guint8 *on, int t)
{
    while (t > 0 && on[t - 1] == on[t])
        t--;
    return t;
}

static double hours_in_state(const Excerpt *excerpt, int end)
{
    int begins = state_begins(excerpt->on, end - 1);
    gboolean carried = begins == 0 && excerpt->on[0] == excerpt->model->begins_on;
    return (end - begins) * excerpt->whole->step +
           (carried ? fabs(excerpt->model->data->initial_hours) : 0);
}

/* What no longer matters is evened out, so that identical units stay identical. */
static void set_initial_state(const Excerpt *excerpt)
{
    int first = excerpt->slice->first;
    StkGenerator *unit = excerpt->unit;
    if (first == 0)
        return;
    double hours = hours_in_state(excerpt, first);
    if (excerpt->on[first - 1]) {
        gboolean matters =
            excerpt->model->ramped || excerpt->power[first - 1] > unit->shutdown_limit;
        unit->initial_hours = MIN(hours, unit->min_up + 1);
        unit->initial_power = matters ? excerpt->power[first - 1] : NAN;
    } else {
        gboolean cold = hours > excerpt->model->cold_lag * excerpt->whole->step &&
                        excerpt->model->cold_lag < excerpt->whole->n_periods;
        unit->initial_hours = cold ? -INFINITY : -hours;
        unit->initial_power = NAN;
    }
    /* Stopping at once would make the period before a last one, which holds less reserve. */
    if (excerpt->on[first - 1] && excerpt->on[first] && excerpt->whole->ramp_limits_reserve &&
        unit->shutdown_limit < excerpt->model->data->pmax[first - 1])
        unit->forced[0] = STK_FORCED_ON;
}

static void hold(const Excerpt *excerpt, int t)
{
    if (t >= excerpt->slice->first)
        excerpt->unit->forced[t - excerpt->slice->first] =
            excerpt->on[t] ? STK_FORCED_ON : STK_FORCED_OFF;
}

/* Keeps the minimum times that cross the slice's end, and keeps the next start from cooling. */
static void hold_states_at_end(const Excerpt *excerpt)
{
    int end = excerpt->slice->end;
    int change = end;
    while (change < excerpt->whole->n_periods && excerpt->on[change] == excerpt->on[end])
        change++;
    hold(excerpt, end);
    hold(excerpt, end - 1);
    if (change == excerpt->whole->n_periods)
        return;
    int begins = state_begins(excerpt->on, end);
    int least = excerpt->on[end] ? excerpt->model->min_up : excerpt->model->min_down;
    for (int t = MAX(change - least, begins); t < end; t++)
        hold(excerpt, t);
    if (!excerpt->on[end] && change - begins < excerpt->model->cold_lag)
        hold(excerpt, begins - 1);
}

/* The period after the slice only ties its ramps to what follows. */
static void hold_output_at_end(const Excerpt *excerpt)
{
    int end = excerpt->slice->end;
    int last = end - excerpt->slice->first;
    if (!excerpt->on[end])
        return;
    excerpt->unit->pmin[last] = excerpt->unit->pmax[last] = excerpt->power[end];
    if (excerpt->model->ramped && excerpt->whole->ramp_limits_reserve && excerpt->on[end - 1]) {
        double needed = excerpt->power[end] + excerpt->reserve[end] - excerpt->unit->ramp_up;
        excerpt->unit->pmin[last - 1] =
            fmax(excerpt->unit->pmin[last - 1], fmin(needed, excerpt->power[end - 1]));
    }
}

static void leave_limits_for_the_rest(const Excerpt *excerpt)
{
    const StkSlice *slice = excerpt->slice;
    for (int t = 0; t < excerpt->whole->n_periods; t++) {
        if (t < slice->first || t > slice->end) {
            excerpt->unit->max_energy -= excerpt->power[t] * excerpt->whole->step;
            excerpt->unit->max_switches -=
                excerpt->on[t] != (t > 0 ? excerpt->on[t - 1] : excerpt->model->begins_on);
        }
    }
    excerpt->unit->max_energy = MAX(excerpt->unit->max_energy, 0);
}

static void cut_unit(const Excerpt *excerpt)
{
    StkGenerator *unit = excerpt->unit;
    unit->pmin = keep_copy(excerpt->slice, unit->pmin, sizeof(double));
    unit->pmax = keep_copy(excerpt->slice, unit->pmax, sizeof(double));
    unit->forced = keep_copy(excerpt->slice, unit->forced, sizeof(gint8));
    set_initial_state(excerpt);
    if (isfinite(unit->max_energy) || isfinite(unit->max_switches))
        leave_limits_for_the_rest(excerpt);
    if (excerpt->slice->end < excerpt->whole->n_periods) {
        hold_states_at_end(excerpt);
        hold_output_at_end(excerpt);
    }
}

static void copy_periods(StkSchedule *to, int to_first, const StkSchedule *from, int from_first,
                         int count)
{
    for (gsize i = 0; i < (gsize)to->n_units; i++) {
        gsize a = i * to->n_periods + to_first;
        gsize b = i * from->n_periods + from_first;
        memcpy(to->on + a, from->on + b, count);
        memcpy(to->power + a, from->power + b, sizeof(double) * count);
        memcpy(to->reserve + a, from->reserve + b, sizeof(double) * count);
    }
    for (gsize w = 0; w < (gsize)to->n_renewables; w++)
        memcpy(to->renewable + w * to->n_periods + to_first,
               from->renewable + w * from->n_periods + from_first, sizeof(double) * count);
}

static void cut_series(StkSlice *slice, const StkProblem *whole)
{
    StkProblem *part = &slice->problem;
    part->demand += slice->first;
    part->price += slice->first;
    part->reserve_income += slice->first;
    part->reserve = keep_copy(slice, whole->reserve, sizeof(double));
    part->renewables = g_memdup2(whole->renewables, sizeof(StkSource) * whole->n_renewables);
    g_ptr_array_add(slice->memory, part->renewables);
    for (int w = 0; w < whole->n_renewables; w++) {
        part->renewables[w].low = keep_copy(slice, whole->renewables[w].low, sizeof(double));
        part->renewables[w].high = keep_copy(slice, whole->renewables[w].high, sizeof(double));
    }
    if (slice->end == whole->n_periods)
        return;
    int last = part->n_periods - 1;
    part->reserve[last] = 0;
    for (int w = 0; w < part->n_renewables; w++)
        part->renewables[w].low[last] = part->renewables[w].high[last] =
            slice->schedule->renewable[w * part->n_periods + last];
    for (int i = 0; i < part->n_units; i++)
        slice->schedule->reserve[i * part->n_periods + last] = 0;
}

StkSlice *stk_slice_new(const StkMarket *whole, const StkSchedule *schedule, int first, int end)
{
    const StkProblem *problem = whole->problem;
    StkSlice *slice = g_new0(StkSlice, 1);
    int length = MIN(end + 1, problem->n_periods) - first;
    *slice = (StkSlice){*problem, first, end,
                        stk_schedule_new(problem->n_units, problem->n_renewables, length),
                        g_ptr_array_new_with_free_func(g_free)};
    slice->problem.n_periods = length;
    slice->problem.units = g_memdup2(problem->units, sizeof(StkGenerator) * problem->n_units);
    g_ptr_array_add(slice->memory, slice->problem.units);
    copy_periods(slice->schedule, 0, schedule, first, length);
    cut_series(slice, problem);
    for (int i = 0; i < problem->n_units; i++) {
        gsize row = (gsize)i * problem->n_periods;
        Excerpt excerpt = {slice,
                           problem,
                           &whole->units[i],
                           schedule->on + row,
                           schedule->power + row,
                           schedule->reserve + row,
                           &slice->problem.units[i]};
        cut_unit(&excerpt);
    }
    return slice;
}

void stk_slice_free(StkSlice *slice)
{
    stk_schedule_free(slice->schedule);
    g_ptr_array_unref(slice->memory);
    g_free(slice);
}

double *stk_slice_prices(const StkSlice *slice, const StkMarket *whole, const StkMarket *part,
                         const double *prices)
{
    gsize length = slice->problem.n_periods;
    double *cut = g_new0(double, part->at.count);
    for (gsize row = 0; row < part->at.energy / length; row++)
        memcpy(cut + row * length, prices + row * whole->problem->n_periods + slice->first,
               sizeof(double) * length);
    for (int i = 0; i < slice->problem.n_units; i++) {
        cut[part->at.energy + i] = prices[whole->at.energy + whole->units[i].twin];
        cut[part->at.switches + i] = prices[whole->at.switches + whole->units[i].twin];
    }
    return cut;
}

void stk_slice_return_prices(const StkSlice *slice, const StkMarket *part, const double *prices,
                             const StkMarket *whole, double *plain, double *with_cuts)
{
    /* Near its ends a slice's prices answer to what is held, and not to the whole. */
    int margin = (int)(EDGE_HOURS / whole->problem->step);
    for (int t = slice->first + margin; t < slice->end - margin; t++) {
        int p = whole->at.power + t;
        int q = whole->at.reach + t;
        double power = prices[part->at.power + t - slice->first];
        double reach = prices[part->at.reach + t - slice->first];
        with_cuts[p] += power - plain[p];
        with_cuts[q] = MAX(with_cuts[q] + reach - plain[q], 0);
        plain[p] = power;
        plain[q] = reach;
    }
}

void stk_slice_splice(const StkSlice *slice, const StkSchedule *part, StkSchedule *whole)
{
    copy_periods(whole, slice->first, part, 0, slice->end - slice->first);
}
