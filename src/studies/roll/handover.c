#include "studies/roll/handover.h"

#include "model/sizes.h"

#define POWER_AGREES 1e-5
#define VOLUME_AGREES 1e-8
/* After this many of its cooling times a unit is cold to the last digit. */
#define COOLING_TIMES 40

StkHandover *stk_handover_new(const StkCourse *course)
{
    StkHandover *handover = g_new(StkHandover, 1);
    gsize n_units = (gsize)course->problem->n_units;
    gsize n_arrivals = (gsize)course->problem->n_stations * course->longest_delay;

    handover->count = 3 * n_units + course->n_levels + n_arrivals + course->n_allowances + 1;
    handover->hours = g_new0(double, handover->count);
    handover->power = handover->hours + n_units;
    handover->stays_on = handover->power + n_units;
    handover->level = handover->stays_on + n_units;
    handover->arrivals = handover->level + course->n_levels;
    handover->used = handover->arrivals + n_arrivals;
    handover->grace = handover->used + course->n_allowances;
    return handover;
}

void stk_handover_free(StkHandover *handover)
{
    if (handover)
        g_free(handover->hours);
    g_free(handover);
}

StkHandover *stk_handover_initial(const StkCourse *course)
{
    const StkProblem *problem = course->problem;
    StkHandover *handover = stk_handover_new(course);

    for (int i = 0; i < problem->n_units; i++) {
        handover->hours[i] = problem->units[i].initial_hours;
        handover->power[i] = problem->units[i].initial_power;
    }
    for (int i = 0; i < course->n_levels; i++)
        handover->level[i] = stk_course_level(course, i).initial;
    for (int i = 0; i < problem->n_stations; i++)
        for (int t = 0; t < course->longest_delay; t++)
            handover->arrivals[i * course->longest_delay + t] = problem->stations[i].in_transit[t];
    return handover;
}

/* More than any station can store, pass through its turbines or be asked to let go. */
static double ample_flow(const StkProblem *problem)
{
    double flow = 0;

    for (const StkStation *station = problem->stations;
         station < problem->stations + problem->n_stations; station++) {
        double most = 0;
        for (int t = 0; t < problem->n_periods; t++)
            most =
                fmax(most, station->max_volume[t] / STK_HM3_PER_FLOW_HOUR / problem->step +
                               station->pmax[t] / station->mw_per_flow + station->min_outflow[t]);
        flow += most;
    }
    return fmin(flow, STK_MAX_POWER / 100);
}

StkHandover *stk_handover_unknown(const StkCourse *course)
{
    const StkProblem *problem = course->problem;
    StkHandover *handover = stk_handover_new(course);
    double flow = ample_flow(problem);

    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        handover->hours[i] = fmax(unit->min_up, problem->step);
        handover->power[i] = NAN;
    }
    for (int i = 0; i < course->n_levels; i++)
        handover->level[i] = NAN;
    for (const StkStation *above = problem->stations;
         above < problem->stations + problem->n_stations; above++)
        for (int t = 0; t < MIN(above->delay, course->longest_delay); t++)
            handover->arrivals[above->downstream * course->longest_delay + t] = flow;
    for (int i = 0; i < course->n_allowances; i++)
        handover->used[i] = NAN;
    *handover->grace = NAN;
    return handover;
}

/* Beyond so many hours off, a start is allowed and costs the same. */
static double hours_to_forget(const StkGenerator *unit)
{
    double hours = unit->min_down + fmax(unit->cold_start_hours, 0);

    hours = fmax(hours, COOLING_TIMES * unit->cooling_hours);
    return unit->n_tiers > 0 ? fmax(hours, unit->tiers[unit->n_tiers - 1].x) : hours;
}

/* What no longer matters is evened out, so that like units stay alike for the solver. */
static void hand_over_unit(StkHandover *after, const StkCourse *course, const StkHandover *before,
                           StkRollWindow window, const StkRun *run, int i)
{
    const StkProblem *problem = course->problem;
    const StkGenerator *unit = &problem->units[i];
    const guint8 *on = run->result->schedule->on + (gsize)i * run->problem->n_periods;
    int kept = window.keep - window.first, held = 0;
    gboolean is_on = on[kept - 1] != 0;

    while (held < kept && (on[kept - 1 - held] != 0) == is_on)
        held++;

    /* In minutes, so that a start tier is reached in the same period however the hours are cut. */
    double hours = held * problem->input->profile->settings->step_minutes / 60;
    if (held == kept && (before->hours[i] > 0) == is_on)
        hours += fabs(before->hours[i]);
    if (!is_on) {
        after->hours[i] = hours > fmin(hours_to_forget(unit), STK_MAX_HOURS) ? -INFINITY : -hours;
        after->power[i] = NAN;
        return;
    }

    double power = fmax(0, stk_run_output(run, STK_OUTPUT_POWER, i)[kept - 1]);
    double reach = power + stk_run_output(run, STK_OUTPUT_RESERVE, i)[kept - 1];
    int next = MIN(window.keep, problem->n_periods - 1);
    gboolean power_matters = power > unit->shutdown_limit ||
                             unit->pmax[next] - power > unit->ramp_up ||
                             power - unit->pmin[next] > unit->ramp_down;
    after->hours[i] = fmin(hours, fmax(unit->min_up, problem->step));
    after->power[i] = power_matters ? power : NAN;
    after->stays_on[i] = problem->ramp_limits_reserve && window.keep < window.end && on[kept] &&
                         power <= unit->shutdown_limit + STK_MW_TOLERANCE &&
                         reach > unit->shutdown_reserve_limit;
}

/* From the flows, as the checker finds it. */
static double store_level(const StkCourse *course, StkRollWindow window, const StkRun *run, int i,
                          double level)
{
    const StkStore *store = &course->problem->stores[i];
    const double *power = stk_run_output(run, STK_OUTPUT_STORAGE_POWER, i);
    const double *spill = stk_run_output(run, STK_OUTPUT_STORAGE_SPILL, i);

    for (int t = 0; t < window.keep - window.first; t++) {
        double taken = power[t] > 0 ? power[t] / store->discharge_efficiency
                                    : power[t] * store->charge_efficiency;
        level = level * store->retention +
                course->problem->step * (store->inflow[window.first + t] - spill[t] - taken);
    }
    return level;
}

static void hand_over_water(StkHandover *after, const StkCourse *course, const StkHandover *before,
                            StkRollWindow window, const StkRun *run)
{
    const StkProblem *problem = course->problem;
    int kept = window.keep - window.first, longest = course->longest_delay;
    double scale = STK_HM3_PER_FLOW_HOUR * problem->step;
    double *volume = after->level + problem->n_stores;

    for (int i = 0; i < problem->n_stations; i++) {
        const StkStation *station = &problem->stations[i];
        const double *outflow = stk_run_output(run, STK_OUTPUT_OUTFLOW, i);
        volume[i] += before->level[problem->n_stores + i];
        for (int t = 0; t < longest; t++) {
            if (t < kept)
                volume[i] += scale * before->arrivals[i * longest + t];
            else
                after->arrivals[i * longest + t - kept] += before->arrivals[i * longest + t];
        }
        for (int t = 0; t < kept; t++) {
            gint64 late = (gint64)t + station->delay - kept;
            volume[i] += scale * (station->inflow[window.first + t] - outflow[t]);
            if (station->downstream >= 0 && late < 0)
                volume[station->downstream] += scale * outflow[t];
            else if (station->downstream >= 0 && late < longest)
                after->arrivals[(gsize)station->downstream * longest + late] += outflow[t];
        }
    }
}

/* What period `t` of the run adds to an allowance. */
static double use_of(const StkAllowance *allowance, const StkRun *run, const GArray *limit_of,
                     int t)
{
    gsize cell = (gsize)allowance->index * run->problem->n_periods + t;
    double use = 0;

    if (allowance->kind == STK_ALLOWANCE_ENERGY)
        return run->problem->step * run->result->schedule->power[cell];
    if (allowance->kind == STK_ALLOWANCE_SWITCHES)
        return run->verdict->event[cell] != STK_EVENT_NONE;
    for (guint part = 0; part < limit_of->len; part++)
        if (g_array_index(limit_of, int, part) == allowance->index)
            use += stk_run_output(run, STK_OUTPUT_LIMIT_USE, (int)part)[t];
    return use;
}

StkHandover *stk_handover_after(const StkCourse *course, const StkHandover *before,
                                StkRollWindow window, const StkRun *run, const GArray *limit_of)
{
    StkHandover *after = stk_handover_new(course);

    for (int i = 0; i < course->problem->n_units; i++)
        hand_over_unit(after, course, before, window, run, i);
    for (int i = 0; i < course->problem->n_stores; i++)
        after->level[i] = store_level(course, window, run, i, before->level[i]);
    hand_over_water(after, course, before, window, run);
    for (int i = 0; i < course->n_allowances; i++) {
        const StkLimitWindow *open = stk_allowance_open_at(&course->allowances[i], window.keep);
        if (!open)
            continue;
        after->used[i] = open->first < window.first ? before->used[i] : 0;
        for (int t = MAX(open->first, window.first); t < window.keep; t++)
            after->used[i] += use_of(&course->allowances[i], run, limit_of, t - window.first);
    }
    return after;
}

gboolean stk_handovers_agree(const StkCourse *course, const StkHandover *a, const StkHandover *b)
{
    const double *volumes = a->level + course->problem->n_stores;

    for (gsize k = 0; k < a->count; k++) {
        const double *own = a->hours + k;
        double tolerance = own >= volumes && own < a->used ? VOLUME_AGREES : POWER_AGREES;
        if (!stk_numbers_equal(*own, b->hours[k]) && !(fabs(*own - b->hours[k]) <= tolerance))
            return FALSE;
    }
    return TRUE;
}
