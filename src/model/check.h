/* The independent checker: prices a schedule and lists the rules that it breaks. It shares no code
 * with the solvers. */
#pragma once

#include "model/problem.h"
#include "model/schedule.h"

typedef enum {
    STK_RULE_AVAILABILITY,
    STK_RULE_MIN_UP,
    STK_RULE_MIN_DOWN,
    STK_RULE_OUTPUT,
    STK_RULE_RAMP,
    STK_RULE_STARTUP_LIMIT,
    STK_RULE_SHUTDOWN_LIMIT,
    STK_RULE_ZONE,
    STK_RULE_SWITCHES,
    STK_RULE_ENERGY,
    STK_RULE_RESERVE_SOLD,
    STK_RULE_CREW, /* this and those below tie units together: the system's rules */
    STK_RULE_DEMAND,
    STK_RULE_RESERVE,
    STK_RULE_RENEWABLE,
    STK_RULE_LINE,
} StkRule;

/* A broken rule, or a reason why no schedule exists. */
typedef struct {
    StkRule rule;
    int period;    /* from 0; -1 for the horizon as a whole */
    GArray *units; /* indices (int) of the units involved */
    double mw;     /* short or in excess, never negative; 0 if it is not a matter of power */
    char *message; /* whole sentences that begin with the period's label */
} StkFault;

extern const StkChoice stk_rule_choices[];

GPtrArray *stk_faults_new(void); /* owns its StkFault items */
/* Takes `message`. `unit` may be -1; append more to the fault that is returned. */
StkFault *stk_faults_add(GPtrArray *faults, StkRule rule, int period, int unit, double mw,
                         char *message);

typedef enum {
    STK_EVENT_NONE,
    STK_EVENT_HOT_START,
    STK_EVENT_COLD_START,
    STK_EVENT_STOP, /* in the first period off */
} StkEvent;

/* Sums over one unit, one period or everything. Income is 0 unless the case has prices. */
typedef struct {
    double running_cost, start_cost, stop_cost, co2_cost;
    double cost; /* the sum of those four */
    double energy_income, reserve_income;
    double income; /* the sum of those two */
    double energy; /* MWh */
    double co2;    /* tonnes */
    int starts;
} StkTotals;

/* Adds the parts of `more` to `totals`, and brings its `cost` and `income` up to date. */
static inline void stk_totals_add(StkTotals *totals, const StkTotals *more)
{
    totals->running_cost += more->running_cost;
    totals->start_cost += more->start_cost;
    totals->stop_cost += more->stop_cost;
    totals->co2_cost += more->co2_cost;
    totals->cost = totals->running_cost + totals->start_cost + totals->stop_cost + totals->co2_cost;
    totals->energy_income += more->energy_income;
    totals->reserve_income += more->reserve_income;
    totals->income = totals->energy_income + totals->reserve_income;
    totals->energy += more->energy;
    totals->co2 += more->co2;
    totals->starts += more->starts;
}

typedef struct {
    GPtrArray *faults; /* StkFault; empty if the schedule is valid */
    double value;      /* cost, or income less cost in a profit run */
    StkTotals total;
    StkTotals *by_unit;
    StkTotals *by_renewable;
    StkTotals *by_period; /* renewables included */
    guint8 *event;        /* a StkEvent, [unit * n_periods + t] */
    double *unit_reserve; /* held or sold, [unit * n_periods + t] */
    double *reserve;      /* the sum of those, per period */
    double *generation;   /* per period, renewables included */
    double *curtailed;    /* MW per period */
    double *flow;         /* [line * n_periods + t] */
    double lowest_margin; /* the least of reserve held less reserve required, MW */
    int lowest_margin_period;
} StkVerdict;

/* The schedule must have the problem's dimensions. */
StkVerdict *stk_check(const StkProblem *problem, const StkSchedule *schedule);
void stk_verdict_free(StkVerdict *verdict);
gboolean stk_schedule_fits(const StkSchedule *schedule, const StkProblem *problem);
/* Whether a claimed cost or profit is the true `value`, to within a cent and rounding. */
gboolean stk_values_agree(double claimed, double value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkVerdict, stk_verdict_free)
