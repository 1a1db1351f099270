/* What the two programmes share: the working memory, and the times off between runs. */
#pragma once

#include "solver/auto/units/states.h"

#include <math.h>

#define STK_FROM_BEFORE (-1) /* a run or a time off that began before the horizon */

typedef struct {
    double value;
    int from;
} StkPath;

/* The cheapest ways of being off, as the programme moves through the periods. */
typedef struct {
    StkPath *stops;  /* by first period off; `from` is the start of the run that ended */
    int *start_from; /* by first period on: the stop before it */
    int *warm;       /* the stops after which a start would not yet be cold */
    int warm_first, warm_end;
    StkPath cold;
    int off_since; /* stops before this are void, since the unit had to run after them */
    gboolean never_ran;
} StkOffTimes;

/* The value of a period by its place in a run. */
typedef struct {
    double middle, first, last, single;
} StkRunValues;

typedef struct StkRampMemory StkRampMemory;
typedef struct StkAwardMemory StkAwardMemory;

struct StkPlanner {
    const StkProblem *problem;
    StkOffer *offers;
    const StkUnitModel *unit;
    double switch_price;
    StkOffTimes off;
    gboolean starts_at_once, stops_at_end; /* which the plan's periods alone do not show */
    double *exit_costs; /* if not NULL, takes the least cost of each last state */
    guint8 *may_start;
    StkPoint *stretches; /* by period, low:high limits on output; may be NULL */
    double *by_period;   /* for the simple programme */
    StkRunValues *values;
    StkRampMemory *ramp;

    /* The offers as a cost of output by period: the unit's own, or one of `charged`. */
    const StkFunction **costs, **charged_costs;
    StkFunction *charged, charge, scratch;
    double standby_income; /* if the unit were off throughout */
    StkAwardMemory *awards;
};

/* The most output, and output plus reserve, that a start or a stop allows. */
typedef struct {
    double power, reach;
} StkCeiling;

static inline StkCeiling stk_ceiling(const StkGenerator *unit, gboolean first, gboolean last)
{
    double start = first ? unit->startup_limit : INFINITY;
    if (!last)
        return (StkCeiling){start, start};
    return (StkCeiling){MIN(start, unit->shutdown_limit), MIN(start, unit->shutdown_reserve_limit)};
}

/* A quick and cautious test, which spares most peakers their programme. */
gboolean stk_no_run_pays(StkPlanner *planner);
/* Turns the offers for fuel and reserve into `costs`, unless that has been done. */
void stk_add_charges(StkPlanner *planner);
/* Adds `charge` to the cost of period `t`. */
void stk_add_charge(StkPlanner *planner, int t);
/* Fills in the reserve and the awards that go with the plan's outputs. */
void stk_plan_reserves(StkPlanner *planner, StkPlan plan);
/* Less the income of a reach, from `low` to `high`. */
void stk_describe_reach_income(StkFunction *f, const StkOffer *offer, double low, double high);

StkAwardMemory *stk_award_memory_new(const StkProblem *problem);
void stk_award_memory_free(StkAwardMemory *memory);
/* Adds to each period's item no less than its awards could earn while the unit runs. */
void stk_add_award_gains(const StkPlanner *planner, double *gains);
/* Takes what the awards earn off `costs`. */
void stk_charge_for_awards(StkPlanner *planner);
/* Fills in the awards that go with the plan's outputs. */
void stk_plan_awards(StkPlanner *planner, StkPlan plan);

void stk_off_begin(StkPlanner *planner);
/* The cheapest way to stay off to the end; `from` is the stop. */
StkPath stk_off_finish(const StkPlanner *planner);
/* Marks the periods on. `last` is the run or the time off with which the horizon ends. */
void stk_trace_runs(StkPlanner *planner, int last, gboolean ends_on, guint8 *on);

/* `plan` may be empty. */
double stk_plan_without_ramps(StkPlanner *planner, StkPlan plan);
double stk_plan_with_ramps(StkPlanner *planner, StkPlan plan);
StkRampMemory *stk_ramp_memory_new(int n_periods);
void stk_ramp_memory_free(StkRampMemory *memory);

static inline double stk_exit_price(const StkUnitModel *unit, int state)
{
    return unit->exit_prices ? unit->exit_prices[state] : 0;
}

/* The value of a plan that costs so much and ends in `state`. */
static inline double stk_end_in(const StkPlanner *planner, int state, double cost)
{
    if (planner->exit_costs)
        planner->exit_costs[state] = MIN(planner->exit_costs[state], cost);
    return cost + stk_exit_price(planner->unit, state);
}

/* The same for a run whose last period may be `earliest_last`. */
static inline double stk_end_running(const StkPlanner *planner, int earliest_last, double cost)
{
    int hold = earliest_last + 1 - planner->problem->n_periods;
    return stk_end_in(planner, stk_state_on(planner->unit, hold), cost);
}

/* The price of coming in with a run that goes on for at least `hold` periods, which is above 0. */
static inline double stk_carry_price(const StkUnitModel *unit, int hold)
{
    if (unit->entry_prices)
        return hold <= stk_longest_hold(unit) ? unit->entry_prices[stk_state_on(unit, hold)]
                                              : INFINITY;
    return unit->begins_on && hold == MAX(unit->initial_hold, 1) ? 0 : INFINITY;
}

static inline gboolean stk_is_first(const StkPlanner *planner, const guint8 *on, int t)
{
    return t > 0 ? !on[t - 1] : planner->starts_at_once;
}

static inline gboolean stk_is_last(const StkPlanner *planner, const guint8 *on, int t)
{
    return t + 1 < planner->problem->n_periods ? !on[t + 1] : planner->stops_at_end;
}

static inline void stk_off_admit(StkOffTimes *off, const StkUnitModel *unit, int stop)
{
    double value = off->stops[stop].value;
    if (!(value < off->cold.value + unit->start_cost_spread))
        return;
    while (unit->start_cost_rises && off->warm_end > off->warm_first &&
           off->stops[off->warm[off->warm_end - 1]].value >= value)
        off->warm_end--;
    off->warm[off->warm_end++] = stop;
}

/* The cheapest way to start in period `t`, start cost included. Call it for each period in turn. */
static inline double stk_off_start(StkPlanner *planner, int t)
{
    StkOffTimes *off = &planner->off;
    const StkUnitModel *unit = planner->unit;
    if (t - unit->min_down >= off->off_since)
        stk_off_admit(off, unit, t - unit->min_down);
    if (off->warm_first < off->warm_end && t - off->warm[off->warm_first] >= unit->cold_lag) {
        int stop = off->warm[off->warm_first++];
        if (off->stops[stop].value < off->cold.value)
            off->cold = (StkPath){off->stops[stop].value, stop};
    }
    StkPath best = {off->cold.value + unit->start_cost[unit->cold_lag], off->cold.from};
    if (off->never_ran && t >= unit->initial_hold && unit->first_start_cost[t] < best.value)
        best = (StkPath){unit->first_start_cost[t], STK_FROM_BEFORE};
    for (int k = off->warm_first; k < off->warm_end; k++) {
        double value = off->stops[off->warm[k]].value + unit->start_cost[t - off->warm[k]];
        if (value < best.value)
            best = (StkPath){value, off->warm[k]};
    }
    off->start_from[t] = best.from;
    if (unit->data->forced[t] == STK_FORCED_ON) {
        off->warm_first = off->warm_end;
        off->cold.value = INFINITY;
        off->off_since = t + 1;
        off->never_ran = FALSE;
    }
    return best.value + planner->offers[t].start_price + planner->switch_price;
}

/* Records the cheapest run whose last period is `t`. */
static inline void stk_off_stop_after(StkPlanner *planner, int t, StkPath run)
{
    run.value += planner->unit->stop_cost + planner->switch_price;
    planner->off.stops[t + 1] = run;
}

/* NULL if `power` is in no zone. */
static inline const StkPoint *stk_zone_around(const StkGenerator *unit, double power)
{
    for (const StkPoint *zone = unit->zones; zone < unit->zones + unit->n_zones; zone++)
        if (power > zone->x + STK_POINT_SLACK && power < zone->y - STK_POINT_SLACK)
            return zone;
    return NULL;
}

/* The bonus for a run of one period follows the tighter of the two limits. */
static inline double stk_single_bonus(const StkOffer *offer, const StkGenerator *unit)
{
    return unit->startup_limit < unit->shutdown_reserve_limit ? offer->first_bonus
                                                              : offer->last_bonus;
}
