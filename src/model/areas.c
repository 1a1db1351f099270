#include "model/areas.h"

#include "model/congestion.h"

#include <math.h>

const char *const stk_area_figure_keys[STK_N_AREA_FIGURES] = {
    "demand", "output", "unserved", "net_export", "price", "lowest_price", "highest_price",
};

/* A mean by weight, or a plain one if nothing has any. */
typedef struct {
    double weighted, weight, sum;
    int count;
} WeightedMean;

static void include(WeightedMean *mean, double value, double weight)
{
    if (isnan(value))
        return;
    mean->weighted += value * fmax(weight, 0);
    mean->weight += fmax(weight, 0);
    mean->sum += value;
    mean->count++;
}

static double value_of(const WeightedMean *mean)
{
    return mean->weight > 0 ? mean->weighted / mean->weight
           : mean->count    ? mean->sum / mean->count
                            : NAN;
}

double stk_run_bus_demand(const StkRun *run, int bus, int t)
{
    const StkProblem *problem = run->problem;
    gsize cell = (gsize)bus * problem->n_periods + t;

    return problem->bus_share ? problem->bus_share[cell] * run->verdict->generation[t]
                              : problem->bus_demand[cell];
}

static void area_clear(gpointer area)
{
    g_free(((StkAreaBalance *)area)->series[0]);
}

static void add_area(GArray *areas, const char *name, int n_periods)
{
    double *block = g_new0(double, (gsize)STK_N_AREA_FIGURES *n_periods);
    StkAreaBalance area = {name};

    for (int figure = 0; figure < STK_N_AREA_FIGURES; figure++)
        area.series[figure] = block + (gsize)figure * n_periods;
    for (int t = 0; t < n_periods; t++)
        area.series[STK_AREA_LOWEST_PRICE][t] = area.series[STK_AREA_HIGHEST_PRICE][t] = NAN;
    g_array_append_val(areas, area);
}

/* Returns the area of each bus. */
static int *add_areas(GArray *areas, const StkProblem *problem)
{
    gboolean by_bus = problem->n_areas == 0 && problem->n_lines == 0;
    g_autofree int *numbers = g_new0(int, problem->n_areas + 1); /* plus one, from no area on */
    int *area_of = g_new0(int, problem->n_buses);

    for (int bus = 0; bus < problem->n_buses; bus++) {
        const StkNode *node = &problem->buses[bus];
        if (by_bus || numbers[node->area + 1] == 0) {
            add_area(areas,
                     by_bus           ? node->name
                     : node->area < 0 ? ""
                                      : problem->areas[node->area],
                     problem->n_periods);
            numbers[node->area + 1] = (int)areas->len;
        }
        area_of[bus] = numbers[node->area + 1] - 1;
    }
    return area_of;
}

static void add_bus(StkAreaBalance *area, WeightedMean *prices, const StkRun *run, int bus)
{
    double **series = area->series;
    const double *unserved =
        run->problem->most_unserved ? stk_run_output(run, STK_OUTPUT_UNSERVED, bus) : NULL;

    for (int t = 0; t < run->problem->n_periods; t++) {
        double demand = stk_run_bus_demand(run, bus, t), price = stk_run_bus_price(run, bus, t);
        series[STK_AREA_DEMAND][t] += demand;
        series[STK_AREA_UNSERVED][t] += unserved ? unserved[t] : 0;
        series[STK_AREA_LOWEST_PRICE][t] = fmin(series[STK_AREA_LOWEST_PRICE][t], price);
        series[STK_AREA_HIGHEST_PRICE][t] = fmax(series[STK_AREA_HIGHEST_PRICE][t], price);
        include(&prices[t], price, demand);
    }
}

static void sum_up(StkAreaBalance *area, const WeightedMean *prices, const StkRun *run)
{
    double **series = area->series, *totals = area->totals;
    WeightedMean price = {0};

    for (int t = 0; t < run->problem->n_periods; t++) {
        series[STK_AREA_PRICE][t] = value_of(&prices[t]);
        series[STK_AREA_EXPORT][t] =
            series[STK_AREA_OUTPUT][t] + series[STK_AREA_UNSERVED][t] - series[STK_AREA_DEMAND][t];
    }
    totals[STK_AREA_LOWEST_PRICE] = totals[STK_AREA_HIGHEST_PRICE] = NAN;
    for (int t = 0, end = stk_run_week_periods(run); t < end; t++) {
        for (int figure = 0; figure <= STK_AREA_EXPORT; figure++)
            totals[figure] += series[figure][t] * run->problem->step;
        include(&price, series[STK_AREA_PRICE][t], prices[t].weight);
        totals[STK_AREA_LOWEST_PRICE] =
            fmin(totals[STK_AREA_LOWEST_PRICE], series[STK_AREA_LOWEST_PRICE][t]);
        totals[STK_AREA_HIGHEST_PRICE] =
            fmax(totals[STK_AREA_HIGHEST_PRICE], series[STK_AREA_HIGHEST_PRICE][t]);
    }
    totals[STK_AREA_PRICE] = value_of(&price);
}

GArray *stk_run_list_areas(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    GArray *areas = g_array_new(FALSE, FALSE, sizeof(StkAreaBalance));
    gsize n_periods = problem->n_periods;

    g_array_set_clear_func(areas, area_clear);
    if (!run->verdict || !problem->has_grid)
        return areas;

    g_autofree int *area_of = add_areas(areas, problem);
    if (areas->len < 2)
        return g_array_set_size(areas, 0);

    StkAreaBalance *all = (StkAreaBalance *)areas->data;
    g_autofree WeightedMean *prices = g_new0(WeightedMean, areas->len * n_periods);
    for (int bus = 0; bus < problem->n_buses; bus++)
        add_bus(&all[area_of[bus]], prices + area_of[bus] * n_periods, run, bus);
    for (int i = 0; i < problem->n_assets; i++) {
        const double *power = stk_schedule_power(run->result->schedule, &problem->assets[i]);
        for (gsize t = 0; t < n_periods; t++)
            all[area_of[problem->assets[i].bus]].series[STK_AREA_OUTPUT][t] += power[t];
    }
    for (guint i = 0; i < areas->len; i++)
        sum_up(&all[i], prices + i * n_periods, run);
    return areas;
}
