/* Walks one unit through the horizon. */
#include "model/availability.h"
#include "model/check/checker.h"
#include "model/curve.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define HOURS_TOLERANCE 1e-9

typedef struct {
    StkChecker *checker;
    const StkGenerator *unit;
    int index;
    const guint8 *on;
    const double *power, *sold;

    int t;
    gboolean was_on;
    double held;   /* hours in that state */
    double before; /* output in the period before; NAN if unknown */
    int switches;
} UnitWalk;

#define FAULT(walk, rule, mw, ...)                                                                 \
    stk_checker_fault((walk)->checker, rule, (walk)->t, (walk)->index, mw, __VA_ARGS__)

static const char *mw(const UnitWalk *walk, double power)
{
    return stk_phrase_mw(walk->checker->words, power);
}

static const char *hours(const UnitWalk *walk, double time)
{
    return stk_phrase_hours(walk->checker->words, time);
}

gboolean stk_checker_starts(const StkChecker *checker, int unit, int t)
{
    StkEvent event = checker->verdict->event[(gsize)unit * checker->problem->n_periods + t];

    return event == STK_EVENT_HOT_START || event == STK_EVENT_COLD_START;
}

double stk_checker_fuel(const StkChecker *checker, int unit, int t)
{
    const StkProblem *problem = checker->problem;
    double power = checker->schedule->power[(gsize)unit * problem->n_periods + t];

    return problem->step * stk_curve_at(&problem->units[unit].burn, power) +
           problem->units[unit].start_fuel * stk_checker_starts(checker, unit, t);
}

static double price_start(const StkGenerator *unit, double hours_off, gboolean *is_cold)
{
    if (unit->n_tiers > 0) {
        int tier = 0;
        while (tier + 1 < unit->n_tiers && hours_off >= unit->tiers[tier + 1].x)
            tier++;
        *is_cold = tier > 0 && tier == unit->n_tiers - 1;
        return unit->tiers[tier].y;
    }
    if (unit->cooling_hours > 0) {
        *is_cold = hours_off > unit->cooling_hours;
        return unit->cold - (unit->cold - unit->hot) * exp(-hours_off / unit->cooling_hours);
    }
    *is_cold = hours_off > unit->min_down + unit->cold_start_hours;
    return *is_cold ? unit->cold : unit->hot;
}

static void check_availability(const UnitWalk *walk)
{
    const StkGenerator *unit = walk->unit;
    gboolean is_on = walk->on[walk->t] != 0;

    if (unit->forced[walk->t] != (is_on ? STK_FORCED_OFF : STK_FORCED_ON))
        return;
    if (stk_profile_is_pinned(walk->checker->problem->input->profile, unit->name, walk->t))
        FAULT(walk, STK_RULE_AVAILABILITY, 0,
              is_on ? _("%s is on, but is pinned off.") : _("%s is off, but is pinned on."),
              unit->name);
    else
        FAULT(walk, STK_RULE_AVAILABILITY, 0,
              is_on ? _("%s is on during an outage.") : _("%s is off, but must run."), unit->name);
}

static StkEvent check_start(const UnitWalk *walk, StkTotals *cell)
{
    const StkGenerator *unit = walk->unit;
    gboolean is_cold = FALSE;

    if (walk->held < unit->min_down - HOURS_TOLERANCE)
        FAULT(walk, STK_RULE_MIN_DOWN, 0, _("%s starts after %s off; its minimum down time is %s."),
              unit->name, hours(walk, walk->held), hours(walk, unit->min_down));
    cell->start_cost = price_start(unit, walk->held, &is_cold) + unit->start_fuel_cost[walk->t];
    cell->starts = 1;
    return is_cold ? STK_EVENT_COLD_START : STK_EVENT_HOT_START;
}

static StkEvent check_stop(const UnitWalk *walk, StkTotals *cell)
{
    const StkGenerator *unit = walk->unit;
    gboolean outage = unit->forced[walk->t] == STK_FORCED_OFF;

    if (walk->held < unit->min_up - HOURS_TOLERANCE && !(outage && walk->switches == 0))
        FAULT(walk, STK_RULE_MIN_UP, 0, _("%s stops after %s on; its minimum up time is %s."),
              unit->name, hours(walk, walk->held), hours(walk, unit->min_up));
    if (walk->t == 0 && !outage && walk->before > unit->shutdown_limit + STK_MW_TOLERANCE)
        FAULT(walk, STK_RULE_SHUTDOWN_LIMIT, walk->before - unit->shutdown_limit,
              _("%s stops from %s; its stop limit is %s."), unit->name, mw(walk, walk->before),
              mw(walk, unit->shutdown_limit));
    cell->stop_cost = unit->shutdown_cost;
    return STK_EVENT_STOP;
}

static void check_output(const UnitWalk *walk)
{
    const StkGenerator *unit = walk->unit;
    double power = walk->power[walk->t], pmin = unit->pmin[walk->t], pmax = unit->pmax[walk->t];

    if (!(power >= pmin - STK_MW_TOLERANCE && power <= pmax + STK_MW_TOLERANCE))
        FAULT(walk, STK_RULE_OUTPUT, fmax(pmin - power, power - pmax),
              _("%s gives %s, outside its output limits of %s to %s."), unit->name, mw(walk, power),
              mw(walk, pmin), mw(walk, pmax));
    for (const StkPoint *zone = unit->zones; zone && zone < unit->zones + unit->n_zones; zone++)
        if (power > zone->x + STK_MW_TOLERANCE && power < zone->y - STK_MW_TOLERANCE)
            FAULT(walk, STK_RULE_ZONE, fmin(power - zone->x, zone->y - power),
                  _("%s gives %s, inside its prohibited zone from %s to %s."), unit->name,
                  mw(walk, power), mw(walk, zone->x), mw(walk, zone->y));
}

/* Returns the most output that the period before allows. */
static double check_rise_and_fall(const UnitWalk *walk)
{
    const StkGenerator *unit = walk->unit;
    double power = walk->power[walk->t], before = walk->before;

    if (!walk->was_on) {
        if (power > unit->startup_limit + STK_MW_TOLERANCE)
            FAULT(walk, STK_RULE_STARTUP_LIMIT, power - unit->startup_limit,
                  _("%s starts at %s; its start limit is %s."), unit->name, mw(walk, power),
                  mw(walk, unit->startup_limit));
        return unit->startup_limit;
    }
    if (isnan(before))
        return INFINITY;
    if (power < before - unit->ramp_down - STK_MW_TOLERANCE)
        FAULT(walk, STK_RULE_RAMP, before - unit->ramp_down - power,
              _("%s falls by %s; its ramp limit is %s a period."), unit->name,
              mw(walk, before - power), mw(walk, unit->ramp_down));
    if (power > before + unit->ramp_up + STK_MW_TOLERANCE)
        FAULT(walk, STK_RULE_RAMP, power - before - unit->ramp_up,
              _("%s rises by %s; its ramp limit is %s a period."), unit->name,
              mw(walk, power - before), mw(walk, unit->ramp_up));
    return before + unit->ramp_up;
}

/* Returns the reserve that the running unit can hold. */
static double check_running(const UnitWalk *walk)
{
    const StkProblem *problem = walk->checker->problem;
    const StkGenerator *unit = walk->unit;
    int t = walk->t;
    double power = walk->power[t];

    check_output(walk);
    double reach = check_rise_and_fall(walk);
    if (t + 1 < problem->n_periods && !walk->on[t + 1]) {
        reach = MIN(reach, unit->shutdown_reserve_limit);
        if (power > unit->shutdown_limit + STK_MW_TOLERANCE)
            FAULT(walk, STK_RULE_SHUTDOWN_LIMIT, power - unit->shutdown_limit,
                  _("%s stops from %s; its stop limit is %s."), unit->name, mw(walk, power),
                  mw(walk, unit->shutdown_limit));
    }
    double top = problem->ramp_limits_reserve ? MIN(reach, unit->pmax[t]) : unit->pmax[t];
    return top > power && unit->holds_reserve ? top - power : 0;
}

static void price_running(const UnitWalk *walk, double sold, StkTotals *cell)
{
    const StkProblem *problem = walk->checker->problem;
    double power = walk->power[walk->t], called = problem->call_probability;
    const StkCurve *cost = walk->unit->cost[walk->t];
    double hourly = stk_curve_at(cost, power);

    if (called > 0)
        hourly = (1 - called) * hourly + called * stk_curve_at(cost, power + sold);
    cell->co2 = problem->step * walk->unit->co2_rate * (power + called * sold);
    cell->co2_cost = cell->co2 * problem->co2_price[walk->t];
    cell->running_cost = problem->step * hourly - cell->co2_cost;
    cell->fuel = stk_checker_fuel(walk->checker, walk->index, walk->t);
    if (walk->unit->fuel >= 0)
        walk->checker->verdict->fuel[(gsize)walk->unit->fuel * problem->n_periods + walk->t] +=
            cell->fuel;
}

static void check_awards(const UnitWalk *walk)
{
    const StkGenerator *unit = walk->unit;
    int t = walk->t;
    double power = walk->power[t];

    if (walk->on[t])
        stk_check_awards(walk->checker, walk->index, t, unit->pmax[t] - power,
                         power - unit->pmin[t]);
    else if (unit->forced[t] == STK_FORCED_OFF)
        stk_check_awards(walk->checker, walk->index, t, 0, 0);
    else
        stk_check_awards(walk->checker, walk->index, t, fmin(unit->pmax[t], unit->startup_limit),
                         0);
}

static void check_period(const UnitWalk *walk, StkTotals *cell)
{
    const StkProblem *problem = walk->checker->problem;
    int t = walk->t;
    double power = walk->power[t], sold = problem->sells_reserve ? walk->sold[t] : 0, room = 0;

    if (walk->on[t]) {
        room = check_running(walk);
        price_running(walk, sold, cell);
    } else if (!(fabs(power) <= STK_MW_TOLERANCE)) {
        FAULT(walk, STK_RULE_OUTPUT, fabs(power), _("%s gives %s while it is off."),
              walk->unit->name, mw(walk, power));
    }
    if (!(sold >= -STK_MW_TOLERANCE && sold <= room + STK_MW_TOLERANCE))
        FAULT(walk, STK_RULE_RESERVE_SOLD, fmax(-sold, sold - room),
              _("%s sells %s of reserve, but can hold %s."), walk->unit->name, mw(walk, sold),
              mw(walk, room));
    if (problem->n_products > 0)
        check_awards(walk);
    cell->reserve_income = problem->step * sold * problem->reserve_income[t];
    stk_checker_supply(walk->checker, walk->index, t, power, problem->sells_reserve ? sold : room,
                       cell);
}

static void check_horizon(UnitWalk *walk)
{
    const StkGenerator *unit = walk->unit;
    StkPhrases *words = walk->checker->words;
    double energy = 0;

    for (int t = 0; t < walk->checker->problem->n_periods; t++)
        energy += walk->checker->problem->step * walk->power[t];
    walk->t = -1;
    if (walk->switches > unit->max_switches)
        FAULT(walk, STK_RULE_SWITCHES, 0, _("%s: starts and stops come to %d; the limit is %s."),
              unit->name, walk->switches, stk_phrase_number(words, unit->max_switches));
    if (energy > unit->max_energy + STK_MW_TOLERANCE * walk->checker->problem->n_periods)
        FAULT(walk, STK_RULE_ENERGY, 0, _("%s gives %s MWh; its energy limit is %s MWh."),
              unit->name, stk_phrase_number(words, energy),
              stk_phrase_number(words, unit->max_energy));
}

void stk_check_unit(StkChecker *checker, int unit)
{
    const StkProblem *problem = checker->problem;
    StkVerdict *verdict = checker->verdict;
    gsize first = (gsize)unit * (gsize)problem->n_periods;
    UnitWalk walk = {
        .checker = checker,
        .unit = &problem->units[unit],
        .index = unit,
        .on = checker->schedule->on + first,
        .power = checker->schedule->power + first,
        .sold = checker->schedule->reserve + first,
        .was_on = problem->units[unit].initial_hours > 0,
        .held = fabs(problem->units[unit].initial_hours),
        .before = problem->units[unit].initial_power,
    };

    for (int t = 0; t < problem->n_periods; t++) {
        gboolean is_on = walk.on[t] != 0;
        StkTotals cell = {0};

        walk.t = t;
        check_availability(&walk);
        if (is_on != walk.was_on) {
            verdict->event[first + t] =
                is_on ? check_start(&walk, &cell) : check_stop(&walk, &cell);
            walk.held = 0;
            walk.switches++;
        }
        check_period(&walk, &cell);

        walk.was_on = is_on;
        walk.held += problem->step;
        walk.before = walk.power[t];
    }
    check_horizon(&walk);
}
