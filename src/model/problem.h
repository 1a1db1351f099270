/* A valid case resolved into plain numbers: availability, derating, reserve policy, heat rates and
 * the CO2 price are applied and every name is an index. It is immutable, holds data only, and is
 * what the solvers and the checker each read. Periods count from 0 here. */
#pragma once

#include "model/case.h"

typedef enum {
    STK_FORCED_FREE = -1,
    STK_FORCED_OFF = 0,
    STK_FORCED_ON = 1,
} StkForced;

typedef struct {
    const char *name;
    double *pmin, *pmax; /* per period */
    gint8 *forced;       /* per period, a StkForced */

    /* Cost per hour, priced CO2 included: the upper envelope of the lines through neighbouring
     * points of `curve` if it has any (one point is a constant), else the quadratic. */
    double no_load, linear, quadratic;
    StkPoint *curve;
    int n_curve;
    double co2_rate;

    double min_up, min_down;   /* hours, as entered */
    double initial_hours;      /* on if positive; may be -INFINITY */
    double initial_power;      /* NAN if unknown, or if the unit begins off */
    double ramp_up, ramp_down; /* MW per PERIOD; may be INFINITY */
    double startup_limit, shutdown_limit;

    /* Start cost: `tiers` if any, else by `cooling_hours` if above 0, else hot or cold. */
    double hot, cold, cold_start_hours, cooling_hours;
    StkPoint *tiers;
    int n_tiers;
    double shutdown_cost;

    double max_switches; /* may be INFINITY */
    double max_energy;   /* MWh; may be INFINITY */
    StkPoint *zones;     /* sorted, with overlapping zones merged */
    int n_zones;
    int plant; /* -1: none */
    int bus;   /* 0 if there are no lines */
} StkGenerator;

/* A resource without commitment or cost. */
typedef struct {
    const char *name;
    double *low, *high; /* per period */
    int bus;
} StkSource;

typedef struct {
    const char *name;
    double limit;   /* may be INFINITY */
    double *factor; /* per bus: flow caused by 1 MW put in there and drawn by the loads */
} StkBranch;

typedef struct {
    StkCase *input; /* the problem's own copy, in the same order */
    int n_periods;
    double step; /* hours */

    StkGenerator *units;
    int n_units;
    StkSource *renewables;
    int n_renewables;
    StkBranch *lines;
    int n_lines;
    int n_buses; /* 1 if there are no lines */
    const char **plants;
    int n_plants;
    double max_starts_per_plant; /* may be INFINITY */

    double *demand;  /* losses included; INFINITY where the market takes any amount */
    double *reserve; /* required if `must_serve`; the most that is bought if `sells_reserve` */
    double *price;   /* zeros unless `has_prices` */
    double *reserve_income; /* per MW sold for one hour; zeros unless `sells_reserve` */

    gboolean for_profit;
    gboolean has_prices;
    gboolean must_serve; /* demand is met exactly and reserve in full; true of every cost run */
    gboolean sells_reserve;
    gboolean ramp_limits_reserve;
    double call_probability; /* 0 unless `sells_reserve` */
} StkProblem;

/* Fails if the case is not valid. */
StkProblem *stk_problem_new(const StkCase *input, GError **error);
StkProblem *stk_problem_ref(const StkProblem *problem);
void stk_problem_unref(StkProblem *problem);

/* Per period of a case that need not be valid, for showing a shortage while it is edited. */
typedef struct {
    double demand;   /* losses included; 0 if not given */
    double reserve;  /* by the policy */
    double capacity; /* of the units not on outage, after derating */
    double renewable;
} StkOutlook;

StkOutlook *stk_case_outlook(const StkCase *input); /* free with g_free() */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkProblem, stk_problem_unref)
