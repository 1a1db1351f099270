#include "solver/diagnosis/restraint.h"

#include "model/text.h"
#include "solver/milp/states.h"
#include "solver/unit-rules.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define AT_LIMIT 1e-3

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

static gboolean lacks_energy(const Spot *spot, double power)
{
    return spot->evidence->verdict->by_unit[spot->index].energy + power * spot->problem->step >
           spot->unit->max_energy;
}

static gboolean crew_is_busy(const Spot *spot, int t)
{
    const StkProblem *problem = spot->problem;
    if (t >= problem->n_periods || spot->unit->plant < 0 ||
        !isfinite(problem->max_starts_per_plant))
        return FALSE;
    int starts = 0;
    for (int i = 0; i < problem->n_units; i++) {
        StkEvent event = spot->evidence->verdict->event[(gsize)i * problem->n_periods + t];
        starts += problem->units[i].plant == spot->unit->plant &&
                  (event == STK_EVENT_HOT_START || event == STK_EVENT_COLD_START);
    }
    return starts + 1 > problem->max_starts_per_plant;
}

/* A line at its limit that more output from the unit would load further, or NULL. */
static const StkBranch *find_full_line(const Spot *spot)
{
    const StkProblem *problem = spot->problem;
    for (int l = 0; l < problem->n_lines; l++) {
        const StkBranch *line = &problem->lines[l];
        double flow = spot->evidence->verdict->flow[l * problem->n_periods + spot->t];
        if (fabs(flow) > line->limit - AT_LIMIT && flow * line->factor[spot->unit->bus] > 0)
            return line;
    }
    return NULL;
}

static char *say_energy(const Spot *spot)
{
    g_autofree char *energy = stk_format_short(spot->unit->max_energy, 2);
    return g_strdup_printf(_("%s is held back by its energy limit of %s MWh."), spot->unit->name,
                           energy);
}

static char *say_line(const Spot *spot, const StkBranch *line)
{
    return g_strdup_printf(_("%s is held back by the line %s."), spot->unit->name, line->name);
}

static char *say_why_it_cannot_start(const Spot *spot)
{
    const StkProblem *problem = spot->problem;
    const StkGenerator *unit = spot->unit;
    g_autofree char *least = stk_format_power(unit->pmin[spot->t]);
    g_autofree char *min_up = stk_format_hours(unit->min_up);
    const StkBranch *line = find_full_line(spot);
    if (!stk_unit_output_range(unit, spot->t, &(double){0}, &(double){0}))
        return g_strdup_printf(_("%s has prohibited zones over its whole range."), unit->name);
    if (unit->startup_limit < unit->pmin[spot->t] - AT_LIMIT)
        return g_strdup_printf(_("%s cannot start: its start-up limit is below its minimum of %s."),
                               unit->name, least);
    if (find_forced(spot, STK_FORCED_OFF, stk_min_up_periods(problem, unit)) >= 0)
        return g_strdup_printf(_("%s cannot run its minimum up time of %s before its outage."),
                               unit->name, min_up);
    if (lacks_switches(spot))
        return g_strdup_printf(_("%s is kept off by its limit on starts and stops."), unit->name);
    if (lacks_energy(spot, unit->pmin[spot->t] * stk_min_up_periods(problem, unit) + AT_LIMIT))
        return say_energy(spot);
    if (crew_is_busy(spot, spot->t))
        return g_strdup_printf(_("%s cannot start: the crew of %s can manage no more starts."),
                               unit->name, problem->plants[unit->plant]);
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
        return g_strdup_printf(_("%s is on outage."), unit->name);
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
        if (fabs((sign > 0 ? zone.x : zone.y) - spot->power[spot->t]) < AT_LIMIT)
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
    const StkBranch *line = find_full_line(spot);
    level += AT_LIMIT;
    if (!is_on(spot, t - 1) && level > unit->startup_limit)
        return g_strdup_printf(_("%s is starting, and held to its start-up limit of %s."),
                               unit->name, power);
    if (is_on(spot, t - 1) && level > power_at(spot, t - 1) + unit->ramp_up)
        return g_strdup_printf(_("%s can ramp up only to %s."), unit->name, power);
    if (has_next && !is_on(spot, t + 1) && level > unit->shutdown_limit)
        return g_strdup_printf(_("%s is stopping, and held to its shut-down limit of %s."),
                               unit->name, power);
    if (has_next && is_on(spot, t + 1) && level > spot->power[t + 1] + unit->ramp_down)
        return g_strdup_printf(_("%s is held to %s so that it can ramp down in time."), unit->name,
                               power);
    if (lacks_energy(spot, AT_LIMIT / spot->problem->step))
        return say_energy(spot);
    if (line)
        return say_line(spot, line);
    if (is_beside_zone(spot, 1))
        return g_strdup_printf(_("%s is held to %s by a prohibited zone."), unit->name, power);
    return NULL;
}

StkRestraint stk_find_upper_restraint(const StkEvidence *evidence, int index, int t,
                                      gboolean output_counts)
{
    Spot spot = make_spot(evidence, index, t);
    const StkProblem *problem = evidence->problem;
    const StkUnit *entered = problem->input->fleet->units->pdata[index];
    double top = spot.unit->pmax[t];
    if (!spot.on[t])
        return (StkRestraint){index, top, say_why_off(&spot)};

    double level = spot.power[t];
    double held = level + evidence->verdict->unit_reserve[(gsize)index * problem->n_periods + t];
    if (problem->ramp_limits_reserve && held < top - AT_LIMIT)
        level = held;
    StkRestraint restraint = {index, top - level, NULL};
    if (output_counts && level < top - AT_LIMIT)
        restraint.sentence = say_why_not_higher(&spot, level);
    if (!restraint.sentence && top < entered->pmax - AT_LIMIT) {
        g_autofree char *power = stk_format_power(top);
        restraint.mw = entered->pmax - top;
        restraint.sentence = g_strdup_printf(top == spot.unit->pmin[t] ? _("%s is fixed at %s.")
                                                                       : _("%s is derated to %s."),
                                             spot.unit->name, power);
    }
    return restraint;
}

/* NULL if it is at its minimum. */
static char *say_why_not_lower(const Spot *spot, const char *power)
{
    const StkGenerator *unit = spot->unit;
    int t = spot->t;
    double level = spot->power[t] - AT_LIMIT;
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
        return g_strdup_printf(_("%s must run, at no less than %s."), unit->name, power);
    if (is_on(spot, t - 1) && power_at(spot, t - 1) > unit->shutdown_limit + AT_LIMIT)
        return g_strdup_printf(_("%s gives at least %s: it is above its shut-down limit, and "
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
    if (!is_on(spot, t - 1) && crew_is_busy(spot, t + 1))
        return g_strdup_printf(_("%s has to start now, at no less than %s: the crew of %s is busy "
                                 "in the next period."),
                               unit->name, power, problem->plants[unit->plant]);
    if (stk_min_down_periods(problem, unit) > 1 && t + 1 < problem->n_periods && spot->on[t + 1])
        return g_strdup_printf(_("%s gives at least %s: after a stop, its minimum down time would "
                                 "keep it off when it is needed."),
                               unit->name, power);
    return g_strdup_printf(_("%s is needed, and gives at least %s."), unit->name, power);
}

StkRestraint stk_find_lower_restraint(const StkEvidence *evidence, int index, int t)
{
    Spot spot = make_spot(evidence, index, t);
    StkRestraint restraint = {index, spot.power[t], NULL};
    if (spot.power[t] < AT_LIMIT)
        return restraint;
    g_autofree char *power = stk_format_power(spot.power[t]);
    restraint.sentence = say_why_not_lower(&spot, power);
    if (!restraint.sentence)
        restraint.sentence = say_why_on(&spot, power);
    return restraint;
}
