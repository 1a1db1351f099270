#include "solver/auto/window.h"

#include <math.h>
#include <string.h>

#define EDGE_HOURS 6

/* One unit's part in making a window. */
typedef struct {
    StkWindow *window;
    const StkProblem *whole;
    const StkUnitModel *model;
    const guint8 *on;
    const double *power, *reserve;
    StkGenerator *unit;
} Excerpt;

static gpointer keep_copy(StkWindow *window, gconstpointer items, gsize item_size)
{
    gpointer copy = g_memdup2((const char *)items + window->first * item_size,
                              window->problem.n_periods * item_size);
    g_ptr_array_add(window->memory, copy);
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
    int first = excerpt->window->first;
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
    if (t >= excerpt->window->first)
        excerpt->unit->forced[t - excerpt->window->first] =
            excerpt->on[t] ? STK_FORCED_ON : STK_FORCED_OFF;
}

/* Keeps the minimum times that cross the window's end, and keeps the next start from cooling. */
static void hold_states_at_end(const Excerpt *excerpt)
{
    int end = excerpt->window->end;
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

/* The period after the window only ties its ramps to what follows. */
static void hold_output_at_end(const Excerpt *excerpt)
{
    int end = excerpt->window->end;
    int last = end - excerpt->window->first;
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
    const StkWindow *window = excerpt->window;
    for (int t = 0; t < excerpt->whole->n_periods; t++) {
        if (t < window->first || t > window->end) {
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
    unit->pmin = keep_copy(excerpt->window, unit->pmin, sizeof(double));
    unit->pmax = keep_copy(excerpt->window, unit->pmax, sizeof(double));
    unit->forced = keep_copy(excerpt->window, unit->forced, sizeof(gint8));
    set_initial_state(excerpt);
    if (isfinite(unit->max_energy) || isfinite(unit->max_switches))
        leave_limits_for_the_rest(excerpt);
    if (excerpt->window->end < excerpt->whole->n_periods) {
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

static void cut_series(StkWindow *window, const StkProblem *whole)
{
    StkProblem *part = &window->problem;
    part->demand += window->first;
    part->price += window->first;
    part->reserve_income += window->first;
    part->reserve = keep_copy(window, whole->reserve, sizeof(double));
    part->renewables = g_memdup2(whole->renewables, sizeof(StkSource) * whole->n_renewables);
    g_ptr_array_add(window->memory, part->renewables);
    for (int w = 0; w < whole->n_renewables; w++) {
        part->renewables[w].low = keep_copy(window, whole->renewables[w].low, sizeof(double));
        part->renewables[w].high = keep_copy(window, whole->renewables[w].high, sizeof(double));
    }
    if (window->end == whole->n_periods)
        return;
    int last = part->n_periods - 1;
    part->reserve[last] = 0;
    for (int w = 0; w < part->n_renewables; w++)
        part->renewables[w].low[last] = part->renewables[w].high[last] =
            window->schedule->renewable[w * part->n_periods + last];
    for (int i = 0; i < part->n_units; i++)
        window->schedule->reserve[i * part->n_periods + last] = 0;
}

StkWindow *stk_window_cut(const StkMarket *whole, const StkSchedule *schedule, int first, int end)
{
    const StkProblem *problem = whole->problem;
    StkWindow *window = g_new0(StkWindow, 1);
    int length = MIN(end + 1, problem->n_periods) - first;
    *window = (StkWindow){*problem, first, end,
                          stk_schedule_new(problem->n_units, problem->n_renewables, length),
                          g_ptr_array_new_with_free_func(g_free)};
    window->problem.n_periods = length;
    window->problem.units = g_memdup2(problem->units, sizeof(StkGenerator) * problem->n_units);
    g_ptr_array_add(window->memory, window->problem.units);
    copy_periods(window->schedule, 0, schedule, first, length);
    cut_series(window, problem);
    for (int i = 0; i < problem->n_units; i++) {
        gsize row = (gsize)i * problem->n_periods;
        Excerpt excerpt = {window,
                           problem,
                           &whole->units[i],
                           schedule->on + row,
                           schedule->power + row,
                           schedule->reserve + row,
                           &window->problem.units[i]};
        cut_unit(&excerpt);
    }
    return window;
}

void stk_window_free(StkWindow *window)
{
    stk_schedule_free(window->schedule);
    g_ptr_array_unref(window->memory);
    g_free(window);
}

double *stk_window_prices(const StkWindow *window, const StkMarket *whole, const StkMarket *part,
                          const double *prices)
{
    gsize length = window->problem.n_periods;
    double *cut = g_new0(double, part->at.count);
    for (gsize row = 0; row < part->at.energy / length; row++)
        memcpy(cut + row * length, prices + row * whole->problem->n_periods + window->first,
               sizeof(double) * length);
    for (int i = 0; i < window->problem.n_units; i++) {
        cut[part->at.energy + i] = prices[whole->at.energy + whole->units[i].twin];
        cut[part->at.switches + i] = prices[whole->at.switches + whole->units[i].twin];
    }
    return cut;
}

void stk_window_return_prices(const StkWindow *window, const StkMarket *part, const double *prices,
                              const StkMarket *whole, double *plain, double *with_cuts)
{
    /* Near its ends a window's prices answer to what is held, and not to the whole. */
    int margin = (int)(EDGE_HOURS / whole->problem->step);
    for (int t = window->first + margin; t < window->end - margin; t++) {
        int p = whole->at.power + t;
        int q = whole->at.reach + t;
        double power = prices[part->at.power + t - window->first];
        double reach = prices[part->at.reach + t - window->first];
        with_cuts[p] += power - plain[p];
        with_cuts[q] = MAX(with_cuts[q] + reach - plain[q], 0);
        plain[p] = power;
        plain[q] = reach;
    }
}

void stk_window_splice(const StkWindow *window, const StkSchedule *part, StkSchedule *whole)
{
    copy_periods(whole, window->first, part, 0, window->end - window->first);
}
