#include "solver/methods/units/row.h"

#include "solver/unit-rules.h"

#include <math.h>
#include <string.h>

/* Each weight outweighs any likely sum of the lesser ones. */
#define WEIGHT_LEAN_LIMIT 100
#define WEIGHT_CHANGE ((gint64)1 << 10)
#define WEIGHT_AGAINST_STATE ((gint64)1 << 15)
#define WEIGHT_KEEP ((gint64)1 << 22)
#define WEIGHT_BARRED ((gint64)1 << 32)
#define WEIGHT_SWITCH_LIMIT ((gint64)1 << 38)
#define WEIGHT_FORCED ((gint64)1 << 45)
#define UNREACHABLE ((gint64)1 << 62)

/* Far below what the checker allows. */
#define ROUNDING_MW 1e-7

struct StkRowRepairer {
    const StkRules *rules;
    /* Per state and period t: the weight of holding the state before t; the least weight with
     * which a run of the state begins at t; and where the run before that one began. */
    gint64 *held[2], *entered[2];
    int *previous[2];
};

/* The best run so far that may end now. `from` is -1 for the run carried in. */
typedef struct {
    gint64 weight;
    int from;
} OpenRun;

static int run_end(const guint8 *row, int n_periods, int t, guint8 state)
{
    const guint8 *other = memchr(row + t, !state, n_periods - t);
    return other != NULL ? (int)(other - row) : n_periods;
}

StkSpan stk_row_run_at(const guint8 *row, int n_periods, int t)
{
    StkSpan run = {t, run_end(row, n_periods, t, row[t])};
    while (run.from > 0 && row[run.from - 1] == row[t])
        run.from--;
    return run;
}

guint64 stk_row_hash(const guint8 *row, int n_periods)
{
    guint64 hash = 0;
    for (int t = run_end(row, n_periods, 0, 0); t < n_periods;
         t = run_end(row, n_periods, t, row[t]))
        hash = stk_hash_mix(hash, t);
    return hash;
}

static gboolean can_switch(const StkGenerator *data, int t, guint8 to_state)
{
    if (to_state)
        return data->pmin[t] <= data->startup_limit + ROUNDING_MW;
    return t == 0 || data->pmin[t - 1] <= data->shutdown_limit + ROUNDING_MW;
}

static gboolean keeps_availability(const StkGenerator *data, const guint8 *row, int n_periods)
{
    for (int t = 0; t < n_periods; t++) {
        if (data->forced[t] == !row[t])
            return FALSE;
    }
    return TRUE;
}

double stk_row_cost(const StkRules *rules, const StkUnitRules *unit, const guint8 *row)
{
    const StkGenerator *data = unit->data;
    int n_periods = rules->n_periods;
    if (unit->is_forced && !keeps_availability(data, row, n_periods))
        return INFINITY;

    guint8 state = unit->begins_on;
    double hours_before = fabs(data->initial_hours);
    double cost = 0;
    int shortest = unit->hold;
    int switches = 0;
    for (int from = 0, t; (t = run_end(row, n_periods, from, state)) < n_periods; from = t) {
        state = !state;
        if (t - from < shortest || !can_switch(data, t, state))
            return INFINITY;
        cost += state ? stk_start_cost(data, hours_before + (t - from) * rules->problem->step) +
                            data->start_fuel_cost[t]
                      : data->shutdown_cost;
        hours_before = 0;
        shortest = state ? unit->min_up : unit->min_down;
        switches++;
    }
    return switches <= data->max_switches ? cost : INFINITY;
}

static void narrow_forwards(const StkRules *rules, const StkUnitRules *unit, const guint8 *row,
                            StkOutputRange *ranges)
{
    const StkGenerator *data = unit->data;
    gboolean known = !isnan(data->initial_power);
    StkOutputRange before = {known ? data->initial_power : 0,
                             known ? data->initial_power : INFINITY};
    guint8 was_on = unit->begins_on;
    for (int t = 0; t < rules->n_periods; was_on = row[t], before = ranges[t], t++) {
        if (!row[t]) {
            ranges[t] = (StkOutputRange){0};
            continue;
        }
        double ceiling = was_on ? before.high + data->ramp_up : data->startup_limit;
        double top = MIN(data->pmax[t], ceiling);
        if (t + 1 < rules->n_periods && !row[t + 1]) {
            ceiling = MIN(ceiling, data->shutdown_limit);
            top = MIN(top, data->shutdown_reserve_limit);
        }
        ranges[t].low = was_on ? MAX(data->pmin[t], before.low - data->ramp_down) : data->pmin[t];
        ranges[t].high = MIN(data->pmax[t], ceiling);
        ranges[t].top = rules->problem->ramp_limits_reserve ? top : data->pmax[t];
    }
}

double stk_row_ranges(const StkRules *rules, const StkUnitRules *unit, const guint8 *row,
                      StkOutputRange *ranges)
{
    narrow_forwards(rules, unit, row, ranges);
    if (!unit->ramps)
        return 0;

    double empty = 0;
    for (int t = rules->n_periods - 1; t >= 0; t--) {
        StkOutputRange *range = &ranges[t];
        if (row[t] && t + 1 < rules->n_periods && row[t + 1]) {
            range->low = MAX(range->low, range[1].low - unit->data->ramp_up);
            range->high = MIN(range->high, range[1].high + unit->data->ramp_down);
        }
        if (range->low > range->high + ROUNDING_MW)
            empty += range->low - range->high;
        range->low = MIN(range->low, range->high);
    }
    return empty;
}

StkRowRepairer *stk_row_repairer_new(const StkRules *rules)
{
    StkRowRepairer *repairer = g_new(StkRowRepairer, 1);
    repairer->rules = rules;
    for (int state = 0; state < 2; state++) {
        repairer->held[state] = g_new0(gint64, rules->n_periods + 1);
        repairer->entered[state] = g_new0(gint64, rules->n_periods);
        repairer->previous[state] = g_new0(int, rules->n_periods);
    }
    return repairer;
}

void stk_row_repairer_free(StkRowRepairer *repairer)
{
    for (int state = 0; state < 2; state++) {
        g_free(repairer->held[state]);
        g_free(repairer->entered[state]);
        g_free(repairer->previous[state]);
    }
    g_free(repairer);
}

static void weigh_changes(StkRowRepairer *repairer, const StkUnitRules *unit,
                          const StkRowPreference *preference, const guint8 *row)
{
    for (int t = 0; t < repairer->rules->n_periods; t++) {
        int lateness = CLAMP(t - preference->keep.from, -WEIGHT_LEAN_LIMIT, WEIGHT_LEAN_LIMIT);
        gint64 weight[2] = {0, 0};
        if (t >= preference->keep.from && t < preference->keep.to)
            weight[!row[t]] = WEIGHT_KEEP;
        else if (row[t] == preference->state)
            weight[!row[t]] = WEIGHT_AGAINST_STATE;
        else
            weight[!row[t]] = WEIGHT_CHANGE + (preference->lean_late ? -lateness : lateness);
        if (unit->data->forced[t] != STK_FORCED_FREE)
            weight[!unit->data->forced[t]] = WEIGHT_FORCED;
        repairer->held[0][t + 1] = repairer->held[0][t] + weight[0];
        repairer->held[1][t + 1] = repairer->held[1][t] + weight[1];
    }
}

static void consider_run(const StkRowRepairer *repairer, int state, int from, OpenRun *best)
{
    gint64 entered = from < 0 ? 0 : repairer->entered[state][from];
    gint64 weight = entered - repairer->held[state][MAX(from, 0)];
    if (entered < UNREACHABLE && weight < best->weight)
        *best = (OpenRun){weight, from};
}

/* A shortest path over runs. Returns the state and the beginning of the last run. */
static int find_runs(StkRowRepairer *repairer, const StkUnitRules *unit, const guint8 *barred,
                     gint64 per_switch, int *last_from)
{
    int n_periods = repairer->rules->n_periods;
    const int shortest[2] = {unit->min_down, unit->min_up};
    OpenRun open[2] = {{UNREACHABLE}, {UNREACHABLE}};
    for (int t = 0; t < n_periods; t++) {
        if (t == unit->hold)
            consider_run(repairer, unit->begins_on, -1, &open[unit->begins_on]);
        for (int state = 0; state < 2; state++) {
            if (t >= shortest[state])
                consider_run(repairer, state, t - shortest[state], &open[state]);
            gint64 weight = UNREACHABLE;
            if (open[state].weight < UNREACHABLE && can_switch(unit->data, t, !state)) {
                weight = open[state].weight + repairer->held[state][t] + per_switch;
                weight += state == 0 && barred != NULL && barred[t] ? WEIGHT_BARRED : 0;
            }
            repairer->entered[!state][t] = weight;
            repairer->previous[!state][t] = open[state].from;
        }
    }

    consider_run(repairer, unit->begins_on, -1, &open[unit->begins_on]);
    for (int state = 0; state < 2; state++) {
        for (int from = MAX(0, n_periods - shortest[state]); from < n_periods; from++)
            consider_run(repairer, state, from, &open[state]);
        open[state].weight += repairer->held[state][n_periods];
    }
    int last = open[1].weight < open[0].weight;
    *last_from = open[last].from;
    return last;
}

/* Returns the number of switches. */
static int write_runs(const StkRowRepairer *repairer, int state, int from, guint8 *row)
{
    int to = repairer->rules->n_periods;
    int switches = 0;
    for (; from >= 0; switches++) {
        memset(row + from, state, to - from);
        to = from;
        from = repairer->previous[state][from];
        state = !state;
    }
    memset(row, state, to);
    return switches;
}

gboolean stk_row_repair(StkRowRepairer *repairer, const StkUnitRules *unit,
                        const StkRowPreference *preference, guint8 *row)
{
    weigh_changes(repairer, unit, preference, row);
    /* A rising weight on switches meets their limit without a table for each count. */
    for (gint64 per_switch = 0; per_switch <= WEIGHT_SWITCH_LIMIT;
         per_switch = MAX(WEIGHT_CHANGE, per_switch * 4)) {
        int from = 0;
        int state = find_runs(repairer, unit, preference->barred, per_switch, &from);
        if (write_runs(repairer, state, from, row) <= unit->data->max_switches)
            break;
    }
    return isfinite(stk_row_cost(repairer->rules, unit, row));
}
