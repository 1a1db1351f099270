#include "model/weeks/carry.h"

#include "model/copied.h"
#include "model/sizes.h"
#include "model/tables.h"
#include "model/usage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Takes the solver's last digits off, which are far within the tolerance of any rule. */
static double tidy(double value)
{
    return round(value * 1e7) / 1e7;
}

static void carry_unit(const StkRun *run, int index, int t, gpointer record)
{
    const StkGenerator *unit = &run->problem->units[index];
    const guint8 *on = run->result->schedule->on + (gsize)index * run->problem->n_periods;
    gboolean began_on = unit->initial_hours > 0, is_on = t > 0 ? on[t - 1] != 0 : began_on;
    StkInitialState *state = record;
    int held = 0;

    while (held < t && (on[t - 1 - held] != 0) == is_on)
        held++;

    double hours = held * run->problem->input->profile->settings->step_minutes / 60;
    if (held == t && began_on == is_on)
        hours += fabs(unit->initial_hours);
    hours = isinf(hours) ? hours : fmin(hours, STK_MAX_HOURS);
    state->initial_hours = is_on ? hours : -hours;
    if (is_on)
        state->initial_power =
            t > 0 ? fmax(0, tidy(stk_run_output(run, STK_OUTPUT_POWER, index)[t - 1]))
                  : unit->initial_power;
}

/* The rules allow a level to stray a little beyond its limits, but not an initial level. */
static double level_before(const double *levels, int t, double initial, const double *least,
                           const double *most)
{
    return t > 0 ? CLAMP(tidy(levels[t - 1]), least[t - 1], most[t - 1]) : initial;
}

static void carry_store(const StkRun *run, int index, int t, gpointer record)
{
    const StkStore *store = &run->problem->stores[index];
    const double *levels = stk_run_output(run, STK_OUTPUT_STORAGE_LEVEL, index);
    double last =
        level_before(levels, run->problem->n_periods, NAN, store->min_level, store->capacity);
    StkStorageState *state = record;

    state->initial_level = level_before(levels, t, store->cyclic ? last : store->initial_level,
                                        store->min_level, store->capacity);
    if (store->cyclic || isfinite(store->final_level))
        state->final_level = store->cyclic ? last : store->final_level;
}

static void carry_outflow(const StkRun *run, int index, int t, StkHydroState *state)
{
    const StkProblem *problem = run->problem;
    const StkStation *station = &problem->stations[index];
    const StkHydroState *earlier = stk_profile_find_state(
        problem->input->profile, &stk_tables[STK_TABLE_HYDRO], station->name);
    const double *outflow = stk_run_output(run, STK_OUTPUT_OUTFLOW, index);
    GArray *points = state->recent_outflow;
    int delay = station->downstream >= 0 ? station->delay : 0;
    double sum = 0;

    for (int back = 1; back <= delay; back++) {
        double flow = back <= t ? fmax(0, tidy(outflow[t - back]))
                                : stk_hydro_outflow_before(earlier, (back - t - 1) * problem->step);
        sum += flow;
        if (points->len == 0 || g_array_index(points, StkPoint, points->len - 1).y != flow)
            g_array_set_size(points, points->len + 1);
        g_array_index(points, StkPoint, points->len - 1) = (StkPoint){back * problem->step, flow};
    }
    /* The mean holds the same water, and is all there is of a steady or a very long delay. */
    state->initial_outflow = delay > 0 ? tidy(sum / delay) : 0;
    if (points->len == 1 || points->len > STK_MAX_POINTS)
        g_array_set_size(points, 0);
}

static void carry_station(const StkRun *run, int index, int t, gpointer record)
{
    const StkStation *station = &run->problem->stations[index];
    StkHydroState *state = record;

    state->initial_volume =
        level_before(stk_run_output(run, STK_OUTPUT_HYDRO_VOLUME, index), t,
                     station->initial_volume, station->min_volume, station->max_volume);
    if (isfinite(station->final_volume))
        state->final_volume = station->final_volume;
    carry_outflow(run, index, t, state);
}

/* Each fills a state that is at its defaults. */
static void (*const carriers[STK_N_TABLES])(const StkRun *run, int index, int t, gpointer state) = {
    [STK_TABLE_UNITS] = carry_unit,
    [STK_TABLE_STORAGE] = carry_store,
    [STK_TABLE_HYDRO] = carry_station,
};

/* Where the run has row `row` of the fleet's table; -1 if nowhere. A row whose name is new, and
 * which stands in the place of one whose name is gone, has been renamed. */
static int find_in_run(const StkRun *run, const StkFleet *fleet, const StkTableType *table, int row)
{
    const GPtrArray *now = stk_fleet_rows(fleet, table);
    const GPtrArray *then = stk_fleet_rows(run->problem->input->fleet, table);
    const char *name = stk_record_name(now->pdata[row]);

    if (row < (int)then->len && g_str_equal(stk_record_name(then->pdata[row]), name))
        return row;

    int index = stk_records_find(then, name);
    if (index >= 0 || then->len != now->len ||
        stk_records_find(now, stk_record_name(then->pdata[row])) >= 0)
        return index;

    gpointer renamed = stk_record_copy(then->pdata[row]);
    stk_record_set_name(renamed, name);
    gboolean is_same = stk_record_equal(renamed, now->pdata[row]);
    stk_record_free(renamed);
    return is_same ? row : -1;
}

void stk_carry_state(const StkRun *run, int t, const StkFleet *fleet, StkProfile *next,
                     GPtrArray *notes)
{
    g_autoptr(GPtrArray) strangers = g_ptr_array_new();

    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(fleet, table);
        if (!table->state)
            continue;
        g_return_if_fail(carriers[table - stk_tables] != NULL);
        g_ptr_array_set_size(stk_profile_states(next, table), 0);
        for (int row = 0; row < (int)rows->len; row++) {
            const char *name = stk_record_name(rows->pdata[row]);
            int index = find_in_run(run, fleet, table, row);
            if (index < 0) {
                g_ptr_array_add(strangers, (gpointer)name);
                continue;
            }
            gpointer state = stk_record_new(table->state);
            stk_record_set_name(state, name);
            carriers[table - stk_tables](run, index, t, state);
            g_ptr_array_add(stk_profile_states(next, table), state);
        }
    }
    if (notes && strangers->len > 0) {
        g_autofree char *list = stk_list_titles(strangers);
        g_ptr_array_add(
            notes,
            g_strdup_printf(_("Not in the run, and so without an initial state: %s."), list));
    }
    g_ptr_array_set_size(next->usage, 0);
}

static void add_usage(StkProfile *profile, const char *name, StkUsageKind kind, double amount)
{
    StkUsage *usage = stk_record_new(&stk_usage_type);

    stk_set_text(&usage->name, name);
    usage->kind = kind;
    usage->amount = tidy(amount);
    g_ptr_array_add(profile->usage, usage);
}

static void carry_unit_usage(const StkRun *run, int index, int t, const StkUnit *unit,
                             StkProfile *next)
{
    const StkProblem *problem = run->problem;
    const char *name = problem->units[index].name;
    double energy = stk_profile_amount_used(problem->input->profile, name, STK_USAGE_ENERGY);
    double switches = stk_profile_amount_used(problem->input->profile, name, STK_USAGE_SWITCHES);

    for (int past = 0; past < t; past++) {
        energy += problem->step * stk_run_output(run, STK_OUTPUT_POWER, index)[past];
        switches += run->verdict->event[(gsize)index * problem->n_periods + past] != STK_EVENT_NONE;
    }
    if (isfinite(unit->max_energy))
        add_usage(next, unit->name, STK_USAGE_ENERGY, energy);
    if (isfinite(unit->max_switches))
        add_usage(next, unit->name, STK_USAGE_SWITCHES, switches);
}

/* `part` is the run's name for the limit, or for its later windows. */
static void carry_limit_usage(const StkRun *run, const char *part, int t, const char *name,
                              StkProfile *next)
{
    int index = stk_records_find(run->problem->input->fleet->limits, part);
    const StkGroupLimit *limit = index >= 0 ? &run->problem->limits[index] : NULL;

    for (int w = 0; limit && w < limit->n_windows; w++) {
        const StkLimitWindow *window = &limit->windows[w];
        if (t < window->first || t >= window->end)
            continue;
        double amount =
            w == 0 ? stk_profile_amount_used(run->problem->input->profile, part, STK_USAGE_LIMIT)
                   : 0;
        for (int past = window->first; past < t; past++)
            amount += stk_run_output(run, STK_OUTPUT_LIMIT_USE, index)[past];
        if (t > window->first || amount != 0)
            add_usage(next, name, STK_USAGE_LIMIT, amount);
    }
}

void stk_carry_usage(const StkRun *run, int t, const StkFleet *fleet, StkProfile *next)
{
    g_ptr_array_set_size(next->usage, 0);
    for (int row = 0; row < (int)fleet->units->len; row++) {
        int index = find_in_run(run, fleet, &stk_tables[STK_TABLE_UNITS], row);
        if (index >= 0)
            carry_unit_usage(run, index, t, fleet->units->pdata[row], next);
    }
    for (guint row = 0; row < fleet->limits->len; row++) {
        const StkLimit *limit = fleet->limits->pdata[row];
        g_autofree char *later = stk_later_windows_name(limit->name);
        if (stk_limit_is_momentary(limit->quantity))
            continue;
        carry_limit_usage(run, limit->name, t, limit->name, next);
        if (stk_records_find(fleet->limits, later) < 0)
            carry_limit_usage(run, later, t, limit->name, next);
    }
}

static void steady_outflow(StkProfile *profile, StkHydroState *state, int delay,
                           const StkHydro *below)
{
    double step = profile->settings->step_minutes / 60, steady = state->initial_outflow;
    double *inflow = stk_profile_ensure_named(profile, "inflow", below->name)->values;
    int count = MIN(delay, profile->n_periods);

    /* An inflow cannot be negative, so it may have to take more of the water. */
    for (int t = 0; t < count; t++) {
        inflow[t] = (isnan(inflow[t]) ? below->inflow : inflow[t]) +
                    stk_hydro_outflow_before(state, (delay - 1 - t) * step);
        steady = fmin(steady, inflow[t]);
    }
    for (int t = 0; t < count; t++)
        inflow[t] = tidy(inflow[t] - steady);
    state->initial_outflow = steady;
    g_array_set_size(state->recent_outflow, 0);
}

void stk_case_steady_outflows(StkCase *input)
{
    const GPtrArray *stations = input->fleet->hydro;

    for (guint i = 0; i < stations->len; i++) {
        const StkHydro *station = stations->pdata[i];
        StkHydroState *state =
            stk_profile_find_state(input->profile, &stk_tables[STK_TABLE_HYDRO], station->name);
        int below = stk_records_find(stations, station->downstream);
        if (state && state->recent_outflow->len > 0 && below >= 0)
            steady_outflow(input->profile, state,
                           stk_hydro_delay(station, input->profile->settings->step_minutes / 60),
                           stations->pdata[below]);
    }
}
