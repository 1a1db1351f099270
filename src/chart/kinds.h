/* Every kind of chart. None of these fails: without data, as for a run with no schedule, the chart
 * is empty and says why. Arguments are copied or referenced. */
#pragma once

#include "chart/chart.h"
#include "model/run.h"

/* One run, over time. A closest plan is marked as such, with the periods of its problems. */

StkChart *stk_gantt_chart_new(const StkRun *run);
/* Shows the pinned StkAvailability rows of `availability` in place of the run's own pins. */
void stk_gantt_chart_set_pins(StkChart *chart, const GPtrArray *availability);
StkChart *stk_dispatch_chart_new(const StkRun *run);
StkChart *stk_reserve_chart_new(const StkRun *run);
StkChart *stk_price_chart_new(const StkRun *run);
/* The loading of each line and link, a row each; in a large grid, of the most heavily loaded. The
 * map is in chart/network/map.h. */
StkChart *stk_line_chart_new(const StkRun *run);
StkChart *stk_area_price_chart_new(const StkRun *run);
StkChart *stk_area_balance_chart_new(const StkRun *run);

/* Money. */

typedef enum {
    STK_MONEY_COST,
    STK_MONEY_INCOME,
    STK_MONEY_PROFIT,
} StkMoney;

StkChart *stk_cost_breakdown_chart_new(const StkRun *run);
/* Cost is split into its parts. Units are ranked, and the smallest of a large fleet are folded
 * into one row. Income and profit are empty without prices. */
StkChart *stk_unit_money_chart_new(const StkRun *run, StkMoney money);
StkChart *stk_day_money_chart_new(const StkRun *run, StkMoney money);

/* Several runs. Units match by name, and differences are the second run less the first. */

typedef struct {
    const char *name;
    const StkRun *run;
} StkNamedRun;

/* The unit-hours in which one run has a unit on and the other has it off. */
StkChart *stk_difference_chart_new(const StkNamedRun *a, const StkNamedRun *b);
/* Cost, income and profit side by side. */
StkChart *stk_totals_comparison_chart_new(const StkNamedRun *a, const StkNamedRun *b);
StkChart *stk_unit_comparison_chart_new(const StkNamedRun *a, const StkNamedRun *b, StkMoney money);
StkChart *stk_day_comparison_chart_new(const StkNamedRun *a, const StkNamedRun *b, StkMoney money);
/* The best run first, and those without a valid schedule last. */
StkChart *stk_ranking_chart_new(const StkNamedRun *runs, int n_runs, StkMoney money);

/* Storage, rivers, limits, reserve products and fuel. `other` is NULL, or a second run whose series
 * are drawn beside the first's; they match by name. */

StkChart *stk_level_chart_new(const StkNamedRun *run, const StkNamedRun *other);
StkChart *stk_limit_chart_new(const StkNamedRun *run, const StkNamedRun *other);
/* What one more MWh in each store, or hm³ in each reservoir, is worth. */
StkChart *stk_stored_value_chart_new(const StkNamedRun *run, const StkNamedRun *other);
StkChart *stk_limit_value_chart_new(const StkNamedRun *run, const StkNamedRun *other);
StkChart *stk_product_price_chart_new(const StkNamedRun *run, const StkNamedRun *other);
StkChart *stk_fuel_chart_new(const StkNamedRun *run, const StkNamedRun *other,
                             int fuel);                          /* by day */
StkChart *stk_product_chart_new(const StkRun *run, int product); /* by holder */
StkChart *stk_river_chart_new(const StkRun *run);                /* a diagram of the stations */

typedef enum {
    STK_TOPIC_PRODUCTS,
    STK_TOPIC_STORAGE, /* with rivers */
    STK_TOPIC_LIMITS,
    STK_TOPIC_FUEL,
} StkTopic;

/* Appends those of the charts above that belong to the topic and have something to show. A plain
 * thermal fleet gets none. */
void stk_add_topic_charts(GPtrArray *charts, StkTopic topic, const StkNamedRun *run,
                          const StkNamedRun *other);

/* Convergence. */

typedef struct {
    const char *name; /* traces of one name share a colour and a legend entry */
    const StkProgress *points;
    int n_points;
} StkTrace;

/* One trace shows the best and the current value, the bound and the gap; several are overlaid. For
 * a live plot, make a new chart as the points grow. */
StkChart *stk_convergence_chart_new(const StkTrace *traces, int n_traces, StkObjective objective,
                                    const char *currency);

/* The same against iterations, and empty if no trace counts them. */
StkChart *stk_iteration_chart_new(const StkTrace *traces, int n_traces, StkObjective objective,
                                  const char *currency);

/* Studies. */

typedef struct {
    double value, bound; /* NAN if there is none */
} StkStudyPoint;

typedef struct {
    const char *title, *measure; /* the measure may be NULL */
    const char *input;
    const char *const *steps; /* the input's values, as numbers or words; ends with NULL */
    const char *const *lines; /* their names, of which an only one may be empty; ends with NULL */
    const StkStudyPoint *points; /* by line, then by step */
    double least_span;           /* of the values' axis, so that a trifle is not drawn as a trend */
} StkStudyPlot;

StkChart *stk_study_chart_new(const StkStudyPlot *plot);
/* The energy by fuel of runs of one fleet, at the `steps` of an input, which end with NULL. A step
 * has one of `runs`, or NULL. */
StkChart *stk_mix_chart_new(const char *input, const char *const *steps, const StkRun *const *runs);

/* Inputs, which need not be valid. */

/* Cost per hour against output, with any heat-rate points, their fit and prohibited zones. */
StkChart *stk_cost_curve_chart_new(const StkFleet *fleet, int unit, const char *currency);
/* One series with a handle on each point, where there is room; hits give period and value. */
StkChart *stk_series_chart_new(const StkCase *input, int lane); /* see model/lanes.h */
StkChart *stk_renewable_chart_new(const StkCase *input, int renewable);
/* Demand plus reserve against available capacity, with shortages marked. */
StkChart *stk_outlook_chart_new(const StkCase *input);
/* A row a unit, with its outages, must-runs, fixed outputs, deratings and pins. */
StkChart *stk_availability_chart_new(const StkCase *input);
