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
    STK_RULE_POWER, /* of a store, a station, a trade or a link, and spill */
    STK_RULE_AWARD,
    STK_RULE_CREW, /* this and those below are the system's rules, which a closest plan may break */
    STK_RULE_DEMAND,
    STK_RULE_RESERVE,
    STK_RULE_RENEWABLE,
    STK_RULE_LINE,
    STK_RULE_LEVEL, /* levels and volumes, the last ones too */
    STK_RULE_OUTFLOW,
    STK_RULE_LIMIT,
    STK_RULE_PRODUCT,
    STK_RULE_ISLAND, /* the balance of one of several islands */
} StkRule;

/* A broken rule, or a reason why no schedule exists. */
typedef struct {
    StkRule rule;
    int period;        /* from 0; -1 for the horizon as a whole */
    GArray *units;     /* indices (int) of the units involved */
    double mw;         /* short or in excess, never negative; 0 if it is not a matter of power */
    char *message;     /* whole sentences that begin with the period's label */
    GPtrArray *others; /* names (owned) of the stores, lines, limits and so on involved */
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

/* Sums over one asset, one period or everything. Income is 0 unless the case has prices. */
typedef struct {
    double running_cost; /* fuel, and the costs of storage and renewables, too */
    double start_cost;   /* start fuel too */
    double stop_cost, co2_cost;
    double trade_cost;                                  /* imports less exports */
    double unserved_cost, shortfall_cost, penalty_cost; /* of demand, reserve and limits missed */
    double overload_cost;
    double stored_value; /* of what storage and reservoirs have gained by the last period */
    double cost;         /* the sum of the costs above, less `stored_value` */
    double energy_income, reserve_income;
    double income; /* the sum of those two */
    double energy; /* net MWh */
    double co2;    /* tonnes */
    double fuel;
    double unserved, missed_reserve; /* MWh; the second of spinning reserve and products alike */
    double overload;                 /* MWh beyond the limits of lines, at a price */
    int starts;
} StkTotals;

/* Adds the parts of `more` to `totals`, and brings its `cost` and `income` up to date. */
static inline void stk_totals_add(StkTotals *totals, const StkTotals *more)
{
    totals->running_cost += more->running_cost;
    totals->start_cost += more->start_cost;
    totals->stop_cost += more->stop_cost;
    totals->co2_cost += more->co2_cost;
    totals->trade_cost += more->trade_cost;
    totals->unserved_cost += more->unserved_cost;
    totals->shortfall_cost += more->shortfall_cost;
    totals->penalty_cost += more->penalty_cost;
    totals->overload_cost += more->overload_cost;
    totals->stored_value += more->stored_value;
    totals->cost = totals->running_cost + totals->start_cost + totals->stop_cost +
                   totals->co2_cost + totals->trade_cost + totals->unserved_cost +
                   totals->shortfall_cost + totals->penalty_cost + totals->overload_cost -
                   totals->stored_value;
    totals->energy_income += more->energy_income;
    totals->reserve_income += more->reserve_income;
    totals->income = totals->energy_income + totals->reserve_income;
    totals->energy += more->energy;
    totals->co2 += more->co2;
    totals->fuel += more->fuel;
    totals->unserved += more->unserved;
    totals->missed_reserve += more->missed_reserve;
    totals->overload += more->overload;
    totals->starts += more->starts;
}

/* What is paid for all the rules that are missed at a price. */
static inline double stk_totals_missed_cost(const StkTotals *totals)
{
    return totals->unserved_cost + totals->shortfall_cost + totals->penalty_cost +
           totals->overload_cost;
}

/* The parts of a cost, so that what shows them need not list them. */
typedef struct {
    const char *key;   /* the member of StkTotals, and of a result file's totals */
    const char *label; /* marked with N_() */
    size_t offset;
    int sign;          /* -1 if it is taken off the cost */
    gboolean is_usual; /* worth showing even if it is zero */
} StkCostPart;

#define STK_N_COST_PARTS 10
extern const StkCostPart stk_cost_parts[STK_N_COST_PARTS];
/* With its sign, so that the parts add up to `cost`. */
double stk_totals_part(const StkTotals *totals, const StkCostPart *part);

typedef struct {
    GPtrArray *faults; /* StkFault; empty if the schedule is valid */
    double value;      /* cost, or income less cost in a profit run */
    int n_counted;     /* the periods that `value`, `total`, `by_asset` and the margin cover */
    StkTotals total;
    StkTotals *by_asset;
    StkTotals *by_unit, *by_renewable; /* those parts of `by_asset` */
    StkTotals *by_period; /* with the prices of what is missed, which belong to no asset */
    guint8 *event;        /* a StkEvent, [unit * n_periods + t] */
    double *unit_reserve; /* spinning reserve held or sold, [asset * n_periods + t] */
    double *reserve;      /* the sum of those, per period */
    double *generation;   /* per period: the net power of all assets */
    double *curtailed;    /* MW per period */
    /* These are outputs, by row and period. */
    double *flow; /* from the line's `from` to its `to`; 0 while it is out */
    /* The greatest flow either way, with its sign, after the loss of the line `worst_loss`. Where
     * no studied loss adds to the flow, these are the flow itself and -1. */
    double *worst_flow;
    int *worst_loss;   /* with the rows of `worst_flow`, but no output */
    double *overload;  /* MW: the worst, intact or after a loss */
    double *outflow;   /* m³/s */
    double *fuel;      /* burnt in the period, start fuel included */
    double *limit_use; /* what the period adds to its window's sum */
    double *product_held, *product_shortfall, *reserve_shortfall; /* MW */
    double lowest_margin; /* the least of reserve held less reserve required, MW */
    int lowest_margin_period;
} StkVerdict;

/* The schedule must have the problem's dimensions. */
StkVerdict *stk_check(const StkProblem *problem, const StkSchedule *schedule);
/* The same, but the sums, the value and the lowest margin are of the first `n_counted` periods. */
StkVerdict *stk_check_counting(const StkProblem *problem, const StkSchedule *schedule,
                               int n_counted);
void stk_verdict_free(StkVerdict *verdict);
/* Whether a claimed cost or profit is the true `value`, to within a cent and rounding. */
gboolean stk_values_agree(double claimed, double value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkVerdict, stk_verdict_free)
