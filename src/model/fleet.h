/* Units, other resources and the network as the planner enters them. Power is in MW and time in
 * hours. */
#pragma once

#include "model/resources.h"

typedef struct {
    StkRecord record;
    char *name;
    char *fuel; /* its price may be a series, and groups may name it */
    char *plant;
    char *bus;
    double pmin, pmax;

    /* Running cost: `cost_curve` if given, else a fit to `heat_rate`, else the coefficients. */
    double no_load_cost, linear_cost, quadratic_cost;
    GArray *cost_curve;   /* MW:cost per hour */
    GArray *heat_rate;    /* MW:fuel per MWh, the average rate at that output */
    GArray *fuel_curve;   /* MW:fuel per hour, paid for on top of those */
    double fuel_price;    /* per unit of fuel */
    double variable_cost; /* per MWh, on top of any form of running cost */
    double co2_rate;      /* tonnes per MWh */

    double min_up, min_down;
    double ramp_up, ramp_down;
    double startup_limit, shutdown_limit;
    double shutdown_reserve_limit; /* of output plus reserve; NAN: the shut-down limit */

    double hot_start_cost;
    double cold_start_cost; /* NAN: the hot cost */
    double cold_start_hours;
    double cooling_hours; /* 0: not used */
    GArray *start_tiers;  /* hours off:cost */
    double start_fuel;
    double shutdown_cost;

    double max_switches;
    double max_energy;
    GArray *prohibited_zones; /* low:high */
    gboolean must_run;
    gboolean holds_reserve;
    double start_minutes; /* INFINITY: it holds no reserve while it is off */

    double derating_slope;       /* MW of pmax lost per °C above `derating_temperature` */
    double derating_temperature; /* °C */

    double forced_outage_rate, repair_hours; /* for studies of risk alone */
} StkUnit;

typedef struct {
    StkRecord record;
    char *name;
    double load_share;
    char *area;
    double x, y; /* for drawing; NAN: not given */
} StkBus;

typedef struct {
    StkRecord record;
    char *name, *from, *to;
    double reactance, limit;
    double emergency_limit; /* NAN: the limit */
    gboolean contingency;
} StkLine;

typedef struct {
    StkRecord record;
    char *name, *from, *to;
    double limit;
    double reverse_limit; /* NAN: the limit */
} StkLink;

extern const StkRecordType stk_unit_type, stk_bus_type, stk_line_type, stk_link_type;

/* model/tables.h describes these tables. */
typedef struct {
    GPtrArray *units;    /* StkUnit */
    GPtrArray *storage;  /* StkStorage */
    GPtrArray *hydro;    /* StkHydro */
    GPtrArray *trades;   /* StkTrade */
    GPtrArray *limits;   /* StkLimit */
    GPtrArray *reserves; /* StkReserve */
    GPtrArray *buses;    /* StkBus */
    GPtrArray *lines;    /* StkLine */
    GPtrArray *links;    /* StkLink */
} StkFleet;

StkFleet *stk_fleet_new(void);
StkFleet *stk_fleet_copy(const StkFleet *fleet);
void stk_fleet_free(StkFleet *fleet);
gboolean stk_fleet_equal(const StkFleet *a, const StkFleet *b);
/* Without lines or links the system is one node, and buses only give areas. */
gboolean stk_fleet_has_grid(const StkFleet *fleet);

typedef struct {
    double no_load, linear, quadratic; /* cost per hour; `quadratic` is never negative */
    double worst_error;                /* the largest miss at a point, as a share of its cost */
} StkCostFit;

/* The least-squares convex quadratic through a unit's heat-rate points at its fuel price. FALSE
 * if it has no points. */
gboolean stk_unit_fit_heat_rate(const StkUnit *unit, StkCostFit *fit);
/* Whether it is known how much fuel the unit burns, while it runs or as it starts. */
gboolean stk_unit_burns_fuel(const StkUnit *unit);
/* Cost per hour at `power`, in whichever forms the unit has, at its own fuel price and without
 * CO2. */
double stk_unit_hourly_cost(const StkUnit *unit, double power);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkFleet, stk_fleet_free)
