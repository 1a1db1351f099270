/* A valid case resolved into plain numbers: availability, derating, reserve policy, heat rates and
 * fuel and CO2 prices are applied and every name is an index. It is immutable, holds data only, and
 * is what the solvers and the checker each read. Periods count from 0 here. */
#pragma once

#include "model/case.h"
#include "model/feature-set.h"
#include "model/parallel.h"

#define STK_HM3_PER_FLOW_HOUR 0.0036 /* 1 m³/s for an hour */

typedef enum {
    STK_FORCED_FREE = -1,
    STK_FORCED_OFF = 0,
    STK_FORCED_ON = 1,
} StkForced;

/* A convex function of output: the quadratic, plus the upper envelope of the lines through
 * neighbouring points (one point is a constant). Without STK_FEATURE_MIXED_COSTS a curve that has
 * points has no coefficients. */
typedef struct {
    double no_load, linear, quadratic;
    StkPoint *points;
    int n_points;
} StkCurve;

typedef struct {
    const char *name;
    double *pmin, *pmax; /* per period */
    gint8 *forced;       /* per period, a StkForced */

    /* Cost per hour by period, with fuel, CO2 and the variable cost. The points of all periods lie
     * at the same outputs, and neighbouring periods that are alike share one curve. */
    const StkCurve **cost;
    double co2_rate;
    StkCurve burn; /* fuel per hour while on; all zero if that is not known */
    double start_fuel;
    double *start_fuel_cost; /* per period, on top of the start cost below */
    int fuel;                /* index into `fuels`; -1: it burns none that has a name */

    double min_up, min_down;   /* hours, as entered */
    double initial_hours;      /* on if positive; may be -INFINITY */
    double initial_power;      /* NAN if unknown, or if the unit begins off */
    double ramp_up, ramp_down; /* MW per PERIOD; may be INFINITY */
    double startup_limit, shutdown_limit;
    double shutdown_reserve_limit; /* of output plus reserve; at least `shutdown_limit` */

    /* Start cost: `tiers` if any, else by `cooling_hours` if above 0, else hot or cold. */
    double hot, cold, cold_start_hours, cooling_hours;
    StkPoint *tiers;
    int n_tiers;
    double shutdown_cost;

    double max_switches; /* may be INFINITY */
    double max_energy;   /* MWh; may be INFINITY */
    StkPoint *zones;     /* sorted, with overlapping zones merged */
    int n_zones;
    gboolean holds_reserve;
    double start_minutes;                    /* may be INFINITY */
    double forced_outage_rate, repair_hours; /* bear on no schedule */
    int plant;                               /* -1: none */
    int bus;                                 /* 0 if there is no grid */
} StkGenerator;

/* A renewable: a resource without commitment. */
typedef struct {
    const char *name;
    double *low, *high; /* per period */
    int bus;
    double *cost; /* per period, per MWh */
} StkSource;

/* In the types below every pointer to doubles is per period, and an outage is a greatest power of
 * zero. A greatest power may then lie below the least, which leaves only zero. */
typedef struct {
    const char *name;
    double *max_discharge, *max_charge;
    double min_discharge, min_charge;
    double *capacity, *min_level;
    double *inflow;
    double charge_efficiency, discharge_efficiency;
    double retention; /* the share of the level that is left after one PERIOD */
    double discharge_cost, charge_cost;
    gboolean cyclic;      /* the level before the first period is the last level */
    double initial_level; /* NAN if cyclic */
    double final_level;   /* the least; -INFINITY if there is none */
    double end_value;     /* per MWh by which the last level exceeds the initial one */
    gboolean holds_reserve;
    int bus;
} StkStore;

typedef struct {
    const char *name;
    double *pmax, pmin;
    double mw_per_flow;
    double *max_volume, *min_volume;
    double *inflow, *min_outflow;
    double *in_transit; /* m³/s that arrive here, having left the stations above before period 0 */
    int downstream;     /* -1: none */
    int delay;          /* periods until the outflow arrives there */
    int river;          /* stations that water joins have the same number, counted from 0 */
    double initial_volume;
    double final_volume; /* the least; -INFINITY if there is none */
    double water_value;
    gboolean holds_reserve;
    int bus;
} StkStation;

/* A trade. Where both ways are open, `export_price` is at most `import_price`. */
typedef struct {
    const char *name;
    double *max_import, *max_export;
    double *import_price, *export_price;
    int bus;
} StkExchange;

typedef enum {
    STK_ASSET_UNIT,
    STK_ASSET_RENEWABLE,
    STK_ASSET_STORE,
    STK_ASSET_STATION,
    STK_ASSET_TRADE,
    STK_N_ASSET_KINDS,
} StkAssetKind;

/* Anything that gives or takes power. They are listed kind by kind, so a unit's number is the same
 * among the assets as among the units. */
typedef struct {
    StkAssetKind kind;
    int index; /* among those of its kind */
    const char *name;
    int bus;
    gboolean holds_reserve;
    int area; /* of its bus, even without a grid; -1: none */
} StkAsset;

typedef struct {
    int first, end;  /* the periods from `first` and before `end` */
    double min, max; /* of the sum over those periods and the members; may be infinite */
} StkLimitWindow;

/* Energy is power × step. Fuel is `burn` × step plus `start_fuel` for a start, and CO2 is
 * `co2_rate` × energy. Power and units running have a window for each period. */
typedef struct {
    const char *name;
    StkLimitQuantity quantity;
    int *members; /* assets, rising; only units, unless the quantity is energy or power */
    int n_members;
    StkLimitWindow *windows;
    int n_windows;
    double penalty; /* per unit by which a window is missed, step included; INFINITY: hard */
} StkGroupLimit;

typedef struct {
    const char *name;
    StkDirection direction;
    double *requirement;    /* the least if `must_serve`, and the most if `for_profit` */
    double *price;          /* income per MW and hour; zeros unless `for_profit` */
    double minutes;         /* may be INFINITY */
    double shortfall_price; /* per MW and hour; INFINITY: hard */
    guint8 *may_hold;       /* per asset: it is a member, and holds reserve */
    guint8 *may_hold_off;   /* per unit: it may also hold it while off, except in an outage */
} StkProduct;

/* A bus. */
typedef struct {
    const char *name;
    int area;    /* -1: none */
    double x, y; /* NAN if not given */
} StkNode;

/* A line. It carries (the angle at `from` - the angle at `to`) / `reactance` while in service. */
typedef struct {
    const char *name;
    int from, to;
    double reactance;        /* not zero */
    const double *limit;     /* per period, either way; may be INFINITY */
    const double *emergency; /* likewise, after another line is lost */
} StkBranch;

/* A link, whose flow lies between -`reverse_limit` and `limit`. Both are finite, and zero in an
 * outage. */
typedef struct {
    const char *name;
    int from, to;
    double *limit, *reverse_limit; /* per period */
} StkTransfer;

/* The lines that are in service in some periods. Their flows are well defined, also where
 * reactances are negative. */
typedef struct {
    guint8 *in_service; /* per line */
    /* Per line, all zero without STK_FEATURE_SECURITY: it is in service, is a contingency, and its
     * loss splits nothing. Its loss is still passed over if the other lines would carry no more
     * than STK_LEAST_DETOUR of a transfer between its ends. */
    guint8 *is_studied;
    int n_studied;
    int *island; /* per bus: numbered from 0, in the order of their first buses */
    int n_islands;
} StkTopology;

#define STK_LEAST_DETOUR 1e-7

typedef struct {
    StkCase *input; /* the problem's own copy, in the same order */
    int n_periods;
    double step; /* hours */
    StkFeatures features;

    StkGenerator *units;
    int n_units;
    StkSource *renewables;
    int n_renewables;
    StkStore *stores;
    int n_stores;
    StkStation *stations;
    int n_stations, n_rivers;
    int *upstream_first; /* the stations in an order in which each follows those above it */
    StkExchange *trades;
    int n_trades;
    StkAsset *assets;
    int n_assets;
    int first_asset[STK_N_ASSET_KINDS]; /* the number of the first of each kind */

    StkGroupLimit *limits;
    int n_limits;
    StkProduct *products;
    int n_products;
    const char **fuels; /* those that are burnt */
    int n_fuels;
    gboolean has_grid; /* lines or links */
    StkNode *buses;
    int n_buses; /* 1, named "system", if there is no grid */
    StkBranch *lines;
    int n_lines;
    StkTransfer *links;
    int n_links;
    StkTopology *topologies; /* none if there is no grid */
    int n_topologies;
    int *topology; /* per period */
    const char **areas;
    int n_areas;
    const char **plants;
    int n_plants;
    double max_starts_per_plant; /* may be INFINITY */

    double *demand; /* losses included; INFINITY where the market takes any amount */
    /* [bus * n_periods + t]. They add up to `demand`, and are 0 where that is infinite. */
    double *bus_demand;
    /* Likewise; NULL if `must_serve`. Otherwise each bus draws this share of the net output of all
     * assets in place of its demand. The shares add up to 1. */
    double *bus_share;
    double *area_demand; /* [area * n_periods + t], even without a grid */
    double *reserve;     /* required if `must_serve`; the most that is bought if `sells_reserve` */
    double *price;       /* zeros unless `has_prices` */
    double *reserve_income; /* per MW sold for one hour; zeros unless `sells_reserve` */
    double *co2_price;      /* already part of each unit's `cost` */

    /* Each price is INFINITY, and its rule hard, without its feature. */
    double unserved_price;          /* per MWh */
    double *most_unserved;          /* [bus * n_periods + t]; NULL without the feature */
    double reserve_shortfall_price; /* per MW and hour */
    double overload_price;          /* per MW and hour of each line's worst overload in a period */
    double reserve_hours;
    double demand_error, renewable_error, error_hours; /* bear on no schedule */

    gboolean for_profit;
    gboolean has_prices;
    gboolean must_serve; /* demand is met exactly and reserve in full; true of every cost run */
    gboolean sells_reserve;
    gboolean ramp_limits_reserve;
    double call_probability; /* 0 unless `sells_reserve` */

    struct StkFlowCache *flow_cache; /* the checker's own, which it guards with a lock */
    GPtrArray *memory;               /* owns the arrays above */
} StkProblem;

/* Fails if the case is not valid. */
StkProblem *stk_problem_new(const StkCase *input, GError **error);
/* The same with stk_case_check_valid_until(), for a solve that ends at once if it is stopped. */
StkProblem *stk_problem_new_until(const StkCase *input, StkStopFunc should_stop, gpointer data,
                                  GError **error);
StkProblem *stk_problem_ref(const StkProblem *problem);
void stk_problem_unref(StkProblem *problem);

/* Per period of a case that need not be valid, for showing a shortage while it is edited. */
typedef struct {
    double demand;   /* losses, buses and areas included; 0 if not given */
    double reserve;  /* by the policy */
    double capacity; /* of the units not on outage, after derating */
    double renewable;
    double other; /* the most that storage, hydro and imports can give */
} StkOutlook;

StkOutlook *stk_case_outlook(const StkCase *input); /* free with g_free() */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkProblem, stk_problem_unref)
