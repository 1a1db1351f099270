#include "solver/auto/time-window.h"

#include <string.h>

/* One unit's part in making a window. */
typedef struct {
    StkTimeWindow *window;
    const StkProblem *whole;
    const StkUnitModel *model;
    const guint8 *on;
    const double *power, *reserve;
    StkGenerator *unit;
} Excerpt;

static gpointer keep_copy(StkTimeWindow *window, gconstpointer items, gsize item_size)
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
        unit->shutdown_reserve_limit < excerpt->model->data->pmax[first - 1])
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

static void leave_switches_for_the_rest(const Excerpt *excerpt)
{
    for (int t = 0; t < excerpt->whole->n_periods; t++)
        if (t < excerpt->window->first || t > excerpt->window->end)
            excerpt->unit->max_switches -=
                excerpt->on[t] != (t > 0 ? excerpt->on[t - 1] : excerpt->model->begins_on);
}

static void cut_unit(StkTimeWindow *window, int i)
{
    const StkProblem *whole = window->whole->problem;
    const StkSchedule *held = window->held;
    StkGenerator *unit = &window->problem.units[i];
    gsize row = (gsize)i * whole->n_periods;
    Excerpt excerpt = {window,
                       whole,
                       &window->whole->units[i],
                       held->on + row,
                       held->power + row,
                       held->reserve + row,
                       unit};
    unit->pmin = keep_copy(window, unit->pmin, sizeof(double));
    unit->pmax = keep_copy(window, unit->pmax, sizeof(double));
    unit->forced = keep_copy(window, unit->forced, sizeof(gint8));
    unit->cost += window->first;
    unit->start_fuel_cost += window->first;
    set_initial_state(&excerpt);
    if (isfinite(unit->max_switches))
        leave_switches_for_the_rest(&excerpt);
    if (window->end < whole->n_periods) {
        hold_states_at_end(&excerpt);
        hold_output_at_end(&excerpt);
        window->schedule->reserve[(i + 1) * window->problem.n_periods - 1] = 0;
    }
}

static double unit_loss(const StkProblem *problem, const StkSchedule *schedule, int i)
{
    const StkGenerator *unit = &problem->units[i];
    gboolean was_on = unit->initial_hours > 0;
    double hours_off = -unit->initial_hours;
    double loss = 0;
    for (int t = 0, cell = i * problem->n_periods; t < problem->n_periods; t++, cell++) {
        double power = schedule->power[cell];
        double sold = problem->sells_reserve ? schedule->reserve[cell] : 0;
        double call = problem->call_probability;
        if (schedule->on[cell] != was_on)
            loss += was_on ? unit->shutdown_cost
                           : stk_start_cost(unit, hours_off) + unit->start_fuel_cost[t];
        was_on = schedule->on[cell];
        hours_off = was_on ? 0 : hours_off + problem->step;
        if (was_on)
            loss += problem->step * ((1 - call) * stk_curve_cost(unit->cost[t], power) +
                                     call * stk_curve_cost(unit->cost[t], power + sold) -
                                     problem->for_profit * problem->price[t] * power -
                                     problem->reserve_income[t] * sold);
    }
    return loss;
}

/* The whole's loss less that of the window's own system, which its bounds refer to. */
static double find_loss_outside(const StkTimeWindow *window)
{
    const StkProblem *part = &window->problem;
    g_autoptr(StkVerdict) verdict = stk_search_check(window->search, window->held);
    double inside = stk_system_loss(window->system, window->schedule);
    for (int i = 0; i < part->n_units; i++)
        inside += unit_loss(part, window->schedule, i);
    for (int t = 0; isfinite(part->reserve_shortfall_price) && t < part->n_periods; t++)
        inside += part->step * part->reserve_shortfall_price *
                  MAX(part->reserve[t] - verdict->reserve[window->first + t], 0);
    return stk_verdict_loss(part, verdict) - inside;
}

StkTimeWindow *stk_time_window_new(const StkLagrangian *whole, StkSearch *search,
                                   const StkSchedule *held, int first, int end)
{
    const StkProblem *problem = whole->problem;
    StkTimeWindow *window = g_new(StkTimeWindow, 1);
    *window = (StkTimeWindow){
        .whole = whole,
        .search = search,
        .held = held,
        .first = first,
        .end = end,
        .problem = *problem,
        .whole_rows = g_array_new(FALSE, FALSE, sizeof(int)),
        .memory = g_ptr_array_new_with_free_func(g_free),
    };
    StkProblem *part = &window->problem;
    part->n_periods = MIN(end + 1, problem->n_periods) - first;
    part->units = g_memdup2(problem->units, sizeof(StkGenerator) * problem->n_units);
    g_ptr_array_add(window->memory, part->units);
    part->demand += first;
    part->price += first;
    part->reserve_income += first;
    part->reserve = keep_copy(window, problem->reserve, sizeof(double));
    if (end < problem->n_periods)
        part->reserve[end - first] = 0;
    window->schedule = stk_schedule_compact_for(part);
    stk_schedule_copy_periods(window->schedule, 0, held, first, part->n_periods);
    for (int i = 0; i < problem->n_units; i++)
        cut_unit(window, i);
    window->system = stk_system_restrict(whole->system, part, held, first, end, window->whole_rows);
    window->loss_outside = find_loss_outside(window);
    return window;
}

void stk_time_window_free(StkTimeWindow *window)
{
    stk_system_free(window->system);
    stk_schedule_free(window->schedule);
    g_array_unref(window->whole_rows);
    g_ptr_array_unref(window->memory);
    g_free(window);
}

void stk_time_window_splice(const StkTimeWindow *window, const StkSchedule *part,
                            StkSchedule *whole)
{
    stk_schedule_copy_periods(whole, window->first, part, 0, window->end - window->first);
}

StkVerdict *stk_time_window_check(const StkTimeWindow *window, const StkSchedule *part)
{
    g_autoptr(StkSchedule) whole = stk_schedule_copy(window->held);
    stk_time_window_splice(window, part, whole);
    return stk_search_check(window->search, whole);
}

static double judge(const StkSchedule *part, gconstpointer data)
{
    const StkTimeWindow *window = data;
    g_autoptr(StkVerdict) verdict = stk_time_window_check(window, part);
    return verdict->faults->len > 0
               ? INFINITY
               : stk_verdict_loss(&window->problem, verdict) - window->loss_outside;
}

StkSearch *stk_time_window_search(StkTimeWindow *window, double gap)
{
    return stk_search_new_part(window->search, window->system, judge, window, gap);
}
