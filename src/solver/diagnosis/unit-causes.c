/* Why a unit gives no more, or no less. */
#include "solver/diagnosis/evidence.h"

#include "model/availability.h"
#include "model/text.h"
#include "solver/milp/states.h"
#include "solver/unit-rules.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* One unit in one period of the plan. */
typedef struct {
    const StkEvidence *evidence;
    const StkProblem *problem;
    const StkGenerator *unit;
    int index, t;
    const guint8 *on;
    const double *power;
} Spot;

static Spot make_spot(const StkEvidence *evidence, int index, int t)
{
    const StkProblem *problem = evidence->problem;
    gsize first = (gsize)index * problem->n_periods;
    return (Spot){evidence,
                  problem,
                  &problem->units[index],
                  index,
                  t,
                  evidence->plan->on + first,
                  evidence->plan->power + first};
}

static gboolean is_on(const Spot *spot, int t)
{
    return t < 0 ? spot->unit->initial_hours > 0 : spot->on[t];
}

static double power_at(const Spot *spot, int t)
{
    return t < 0 ? spot->unit->initial_power : spot->power[t];
}

/* The first period in which the unit's minimum time lets it leave its present state. */
static int find_release(const Spot *spot)
{
    gboolean state = is_on(spot, spot->t);
    int since = spot->t;
    while (since >= 0 && is_on(spot, since - 1) == state)
        since--;
    if (since == spot->t) /* a switch is not its own cause */
        return since;
    if (since < 0)
        return stk_initial_hold_periods(spot->problem, spot->unit);
    return since + (state ? stk_min_up_periods(spot->problem, spot->unit)
                          : stk_min_down_periods(spot->problem, spot->unit));
}

/* The first of the next `count` periods in which the unit is forced into `state`, or -1. */
static int find_forced(const Spot *spot, StkForced state, int count)
{
    for (int t = spot->t; t < MIN(spot->t + count, spot->problem->n_periods); t++) {
        if (spot->unit->forced[t] == state)
            return t;
    }
    return -1;
}

static gboolean lacks_switches(const Spot *spot)
{
    int switches = 0;
    for (int t = 0; t < spot->problem->n_periods && isfinite(spot->unit->max_switches); t++)
        switches += is_on(spot, t) != is_on(spot, t - 1);
    return switches + 2 > spot->unit->max_switches;
}

static gboolean is_pinned(const Spot *spot, int t)
{
    return stk_profile_is_pinned(spot->problem->input->profile, spot->unit->name, t);
}

/* Whether `power` more, summed over periods, would break one of the unit's own couplings. */
static gboolean lacks_energy(const Spot *spot, double power)
{
    return stk_evidence_find_full_rule(spot->evidence, spot->index, spot->t, STK_AMOUNT_POWER,
                                       power, TRUE) != NULL;
}

/* The name of a rule of the system that has no room for `more` in period `t`, or NULL. */
static const char *find_full_rule(const Spot *spot, int t, StkAmount amount, double more)
{
    return stk_evidence_find_full_rule(spot->evidence, spot->index, t, amount, more, FALSE);
}

static char *say_energy(const Spot *spot)
{
    g_autofree char *energy =
        stk_format_short(stk_unit_most_energy(spot->evidence->system, spot->index), 2);
    return g_strdup_printf(_("%s is held back by its energy limit of %s MWh."), spot->unit->name,
                           energy);
}

static char *say_line(const Spot *spot, const char *line)
{
    return g_strdup_printf(_("%s is held back by the line %s."), spot->unit->name, line);
}

static char *say_why_it_cannot_start(const Spot *spot)
{
    const StkProblem *problem = spot->problem;
    const StkGenerator *unit = spot->unit;
    g_autofree char *least = stk_format_power(unit->pmin[spot->t]);
    g_autofree char *min_up = stk_format_hours(unit->min_up);
    const char *line = find_full_rule(spot, spot->t, STK_AMOUNT_POWER, STK_AT_LIMIT);
    if (!stk_unit_output_range(unit, spot->t, &(double){0}, &(double){0}))
        return g_strdup_printf(_("%s has prohibited zones over its whole range."), unit->name);
    if (unit->startup_limit < unit->pmin[spot->t] - STK_AT_LIMIT)
        return g_strdup_printf(_("%s cannot start: its start limit is below its minimum of %s."),
                               unit->name, least);
    int outage = find_forced(spot, STK_FORCED_OFF, stk_min_up_periods(problem, unit));
    if (outage >= 0)
        return g_strdup_printf(
            is_pinned(spot, outage)
                ? _("%s cannot run its minimum up time of %s before it is pinned off.")
                : _("%s cannot run its minimum up time of %s before its outage."),
            unit->name, min_up);
    if (lacks_switches(spot))
        return g_strdup_printf(_("%s is kept off by its limit on starts and stops."), unit->name);
    if (lacks_energy(spot, unit->pmin[spot->t] * stk_min_up_periods(problem, unit) + STK_AT_LIMIT))
        return say_energy(spot);
    const char *crew = find_full_rule(spot, spot->t, STK_AMOUNT_STARTS, 1);
    if (crew)
        return g_strdup_printf(_("%s cannot start: the crew of %s can manage no more starts."),
                               unit->name, crew);
    if (line)
        return say_line(spot, line);
    if (stk_min_up_periods(problem, unit) > 1)
        return g_strdup_printf(_("%s is off: there is no room for its minimum of %s over its "
                                 "minimum up time of %s."),
                               unit->name, least, min_up);
    return g_strdup_printf(_("%s is off: there is no room for its minimum of %s."), unit->name,
                           least);
}

static char *say_why_off(const Spot *spot)
{
    const StkGenerator *unit = spot->unit;
    if (unit->forced[spot->t] == STK_FORCED_OFF)
        return g_strdup_printf(
            is_pinned(spot, spot->t) ? _("%s is pinned off.") : _("%s is on outage."), unit->name);
    int release = find_release(spot);
    /* If it is fuel that made it stop, the minimum down time is not the cause. */
    if (spot->t >= stk_initial_hold_periods(spot->problem, unit) &&
        lacks_energy(spot, unit->pmin[spot->t]))
        return say_energy(spot);
    if (release <= spot->t)
        return say_why_it_cannot_start(spot);
    if (release >= spot->problem->n_periods)
        return g_strdup_printf(_("%s must stay off to the end (minimum down time)."), unit->name);
    g_autofree char *label = stk_profile_period_label(spot->problem->input->profile, release);
    return g_strdup_printf(_("%s must stay off until %s (minimum down time)."), unit->name, label);
}

/* Whether it runs at the side of a zone that lies in the direction of `sign`. */
static gboolean is_beside_zone(const Spot *spot, int sign)
{
    for (int k = 0; k < spot->unit->n_zones; k++) {
        StkPoint zone = spot->unit->zones[k];
        if (fabs((sign > 0 ? zone.x : zone.y) - spot->power[spot->t]) < STK_AT_LIMIT)
            return TRUE;
    }
    return FALSE;
}

/* `level` is its output, or that with the reserve that it holds. */
static char *say_why_not_higher(const Spot *spot, double level)
{
    const StkGenerator *unit = spot->unit;
    int t = spot->t;
    gboolean has_next = t + 1 < spot->problem->n_periods;
    g_autofree char *power = stk_format_power(level);
    const char *line = find_full_rule(spot, spot->t, STK_AMOUNT_POWER, STK_AT_LIMIT);
    level += STK_AT_LIMIT;
    if (!is_on(spot, t - 1) && level > unit->startup_limit)
        return g_strdup_printf(_("%s is starting, and held to its start limit of %s."), unit->name,
                               power);
    if (is_on(spot, t - 1) && level > power_at(spot, t - 1) + unit->ramp_up)
        return g_strdup_printf(_("%s can ramp up only to %s."), unit->name, power);
    if (has_next && !is_on(spot, t + 1) && level > unit->shutdown_limit)
        return g_strdup_printf(_("%s is stopping, and held to its stop limit of %s."), unit->name,
                               power);
    if (has_next && is_on(spot, t + 1) && level > spot->power[t + 1] + unit->ramp_down)
        return g_strdup_printf(_("%s is held to %s so that it can ramp down in time."), unit->name,
                               power);
    if (lacks_energy(spot, STK_AT_LIMIT / spot->problem->step))
        return say_energy(spot);
    if (line)
        return say_line(spot, line);
    if (is_beside_zone(spot, 1))
        return g_strdup_printf(_("%s is held to %s by a prohibited zone."), unit->name, power);
    return NULL;
}

StkBindingRule stk_unit_find_ceiling(const StkEvidence *evidence, int index, int t,
                                     gboolean output_counts)
{
    Spot spot = make_spot(evidence, index, t);
    const StkProblem *problem = evidence->problem;
    const StkUnit *entered = problem->input->fleet->units->pdata[index];
    double top = spot.unit->pmax[t];
    if (!spot.on[t])
        return (StkBindingRule){index, top, say_why_off(&spot)};

    double level = spot.power[t];
    double held = level + evidence->verdict->unit_reserve[(gsize)index * problem->n_periods + t];
    if (problem->ramp_limits_reserve && held < top - STK_AT_LIMIT)
        level = held;
    StkBindingRule rule = {index, top - level, NULL};
    if (output_counts && level < top - STK_AT_LIMIT)
        rule.sentence = say_why_not_higher(&spot, level);
    if (!rule.sentence && level < top - STK_AT_LIMIT && !spot.unit->holds_reserve)
        rule.sentence = g_strdup_printf(_("%s holds no reserve."), spot.unit->name);
    if (!rule.sentence && top < entered->pmax - STK_AT_LIMIT) {
        g_autofree char *power = stk_format_power(top);
        rule.mw = entered->pmax - top;
        rule.sentence = g_strdup_printf(top == spot.unit->pmin[t] ? _("%s is fixed at %s.")
                                                                  : _("%s is derated to %s."),
                                        spot.unit->name, power);
    }
    return rule;
}

/* NULL if it is at its minimum. */
static char *say_why_not_lower(const Spot *spot, const char *power)
{
    const StkGenerator *unit = spot->unit;
    int t = spot->t;
    double level = spot->power[t] - STK_AT_LIMIT;
    if (level < unit->pmin[t])
        return NULL;
    if (is_on(spot, t - 1) && level < power_at(spot, t - 1) - unit->ramp_down)
        return g_strdup_printf(_("%s can ramp down only to %s."), unit->name, power);
    if (t + 1 < spot->problem->n_periods && level < spot->power[t + 1] - unit->ramp_up)
        return g_strdup_printf(_("%s is held at %s so that it can ramp up in time."), unit->name,
                               power);
    if (is_beside_zone(spot, -1))
        return g_strdup_printf(_("%s is held at %s by a prohibited zone."), unit->name, power);
    return NULL;
}

static char *say_why_on(const Spot *spot, const char *power)
{
    const StkProblem *problem = spot->problem;
    const StkGenerator *unit = spot->unit;
    int t = spot->t;
    int release = find_release(spot);
    if (unit->forced[t] == STK_FORCED_ON)
        return g_strdup_printf(is_pinned(spot, t) ? _("%s is pinned on, at no less than %s.")
                                                  : _("%s must run, at no less than %s."),
                               unit->name, power);
    if (is_on(spot, t - 1) && power_at(spot, t - 1) > unit->shutdown_limit + STK_AT_LIMIT)
        return g_strdup_printf(_("%s gives at least %s: it is above its stop limit, and "
                                 "cannot stop."),
                               unit->name, power);
    if (release >= problem->n_periods)
        return g_strdup_printf(
            _("%s must stay on to the end (minimum up time), at no less than %s."), unit->name,
            power);
    if (release > t) {
        g_autofree char *label = stk_profile_period_label(problem->input->profile, release);
        return g_strdup_printf(_("%s must stay on until %s (minimum up time), at no less than %s."),
                               unit->name, label, power);
    }
    if (lacks_switches(spot))
        return g_strdup_printf(_("%s is kept on by its limit on starts and stops, at no less "
                                 "than %s."),
                               unit->name, power);
    const char *crew = find_full_rule(spot, t + 1, STK_AMOUNT_STARTS, 1);
    if (!is_on(spot, t - 1) && crew)
        return g_strdup_printf(_("%s has to start now, at no less than %s: the crew of %s is busy "
                                 "in the next period."),
                               unit->name, power, crew);
    if (stk_min_down_periods(problem, unit) > 1 && t + 1 < problem->n_periods && spot->on[t + 1])
        return g_strdup_printf(_("%s gives at least %s: after a stop, its minimum down time would "
                                 "keep it off when it is needed."),
                               unit->name, power);
    return g_strdup_printf(_("%s is needed, and gives at least %s."), unit->name, power);
}

StkBindingRule stk_unit_find_floor(const StkEvidence *evidence, int index, int t)
{
    Spot spot = make_spot(evidence, index, t);
    StkBindingRule rule = {index, spot.power[t], NULL};
    if (spot.power[t] < STK_AT_LIMIT)
        return rule;
    g_autofree char *power = stk_format_power(spot.power[t]);
    rule.sentence = say_why_not_lower(&spot, power);
    if (!rule.sentence)
        rule.sentence = say_why_on(&spot, power);
    return rule;
}
