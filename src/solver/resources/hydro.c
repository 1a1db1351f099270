/* Hydro stations on rivers. Each counts its water by what it would give in its own turbines: flows
 * in MW and the volume in MWh. */
#include "solver/resources/room.h"

#include <math.h>

/* Each period's variables begin with these. */
enum {
    TURBINES,
    SPILL,
    VOLUME,
};

typedef struct {
    StkBuilder *builder;
    const StkProblem *problem;
    /* [station * n_periods + t] */
    int *first;           /* the first variable */
    double *most_outflow; /* m³/s */
} Rivers;

static double mwh_per_hm3(const StkStation *station)
{
    return station->mw_per_flow / STK_HM3_PER_FLOW_HOUR;
}

/* Spill has no limit of its own, but no more can leave than was there or has come. */
static void find_most_outflows(const Rivers *rivers)
{
    const StkProblem *problem = rivers->problem;
    int n_periods = problem->n_periods;
    for (int k = 0; k < problem->n_stations; k++) {
        int item = problem->upstream_first[k];
        const StkStation *station = &problem->stations[item];
        for (int t = 0; t < n_periods; t++) {
            double before = t > 0 ? station->max_volume[t - 1] : station->initial_volume;
            double *most = &rivers->most_outflow[item * n_periods + t];
            *most += station->inflow[t] + station->in_transit[t] +
                     (before - station->min_volume[t]) / STK_HM3_PER_FLOW_HOUR / problem->step;
            *most = fmax(*most, station->min_outflow[t]);
            if (station->downstream >= 0 && t + station->delay < n_periods)
                rivers->most_outflow[station->downstream * n_periods + t + station->delay] += *most;
        }
    }
}

static void add_variables(const Rivers *rivers, int item, int resource, int t)
{
    const StkProblem *problem = rivers->problem;
    const StkStation *station = &problem->stations[item];
    int cell = item * problem->n_periods + t;
    double scale = mwh_per_hm3(station);
    double value = t == problem->n_periods - 1 ? station->water_value / scale : 0;
    StkVariable variables[] = {
        [TURBINES] = {.amount = STK_AMOUNT_POWER,
                      .factor = 1,
                      .upper = station->pmax[t],
                      .least_used = station->pmin},
        [SPILL] = {.amount = STK_AMOUNT_SPILL,
                   .factor = 1 / station->mw_per_flow,
                   .upper = rivers->most_outflow[cell] * station->mw_per_flow},
        [VOLUME] = {.amount = STK_AMOUNT_LEVEL,
                    .factor = 1 / scale,
                    .lower = station->min_volume[t] * scale,
                    .upper = station->max_volume[t] * scale,
                    .cost = -value / problem->step},
    };
    for (gsize k = 0; k < G_N_ELEMENTS(variables); k++) {
        variables[k].period = t;
        rivers->first[cell] = stk_builder_add_variable(rivers->builder, variables[k]) - (int)k;
    }
    stk_describe_room(rivers->builder, problem,
                      &(StkRoom){.resource = resource,
                                 .period = t,
                                 .discharge = rivers->first[cell] + TURBINES,
                                 .charge = -1,
                                 .level = rivers->first[cell] + VOLUME,
                                 .most_discharge = station->pmax[t],
                                 .least_level = variables[VOLUME].lower,
                                 .most_level = variables[VOLUME].upper,
                                 .yield_up = 1});
}

static void add_outflow(const Rivers *rivers, int item, int t, double factor)
{
    int first = rivers->first[item * rivers->problem->n_periods + t];
    stk_builder_add_entry(rivers->builder, first + TURBINES, factor);
    stk_builder_add_entry(rivers->builder, first + SPILL, factor);
}

static void add_balance(const Rivers *rivers, int item, int resource, int t)
{
    const StkProblem *problem = rivers->problem;
    const StkStation *station = &problem->stations[item];
    const int *first = &rivers->first[item * problem->n_periods];
    double inflow = station->mw_per_flow * (station->inflow[t] + station->in_transit[t]) +
                    (t == 0 ? station->initial_volume * mwh_per_hm3(station) / problem->step : 0);
    stk_builder_add_constraint(rivers->builder, (StkConstraint){.resource = resource,
                                                                .period = t,
                                                                .low = inflow,
                                                                .high = inflow,
                                                                .rule = STK_RULE_LEVEL,
                                                                .is_balance = TRUE});
    stk_builder_add_entry(rivers->builder, first[t] + VOLUME, 1 / problem->step);
    if (t > 0)
        stk_builder_add_entry(rivers->builder, first[t - 1] + VOLUME, -1 / problem->step);
    add_outflow(rivers, item, t, 1);
    for (int k = 0; k < problem->n_stations; k++) {
        const StkStation *above = &problem->stations[k];
        if (above->downstream == item && t >= above->delay)
            add_outflow(rivers, k, t - above->delay, -station->mw_per_flow / above->mw_per_flow);
    }
}

static void begin_minimum(const Rivers *rivers, int resource, int t, StkRule rule, double low)
{
    stk_builder_add_constraint(
        rivers->builder,
        (StkConstraint){
            .resource = resource, .period = t, .low = low, .high = INFINITY, .rule = rule});
}

static void add_constraints(const Rivers *rivers, int item, int resource)
{
    const StkProblem *problem = rivers->problem;
    const StkStation *station = &problem->stations[item];
    int last = problem->n_periods - 1;
    for (int t = 0; t <= last; t++) {
        add_balance(rivers, item, resource, t);
        if (station->min_outflow[t] > 0) {
            /* Turbines that run at all pass at least `pmin`. Counting no more of that than is
             * needed rules out no schedule, and keeps a bound from running them below it. */
            double least = station->min_outflow[t] * station->mw_per_flow;
            int first = rivers->first[item * problem->n_periods + t];
            begin_minimum(rivers, resource, t, STK_RULE_OUTFLOW, least);
            stk_builder_add_entry(rivers->builder, first + TURBINES,
                                  least / fmax(station->pmin, least));
            stk_builder_add_entry(rivers->builder, first + SPILL, 1);
        }
    }
    if (station->final_volume > station->min_volume[last]) {
        begin_minimum(rivers, resource, last, STK_RULE_LEVEL,
                      station->final_volume * mwh_per_hm3(station));
        stk_builder_add_entry(rivers->builder,
                              rivers->first[item * problem->n_periods + last] + VOLUME, 1);
    }
    stk_builder_add_fixed_cost(rivers->builder,
                               station->water_value * station->initial_volume / problem->step);
}

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    gsize cells = (gsize)problem->n_stations * problem->n_periods;
    g_autofree int *first = g_new0(int, cells + 1);
    g_autofree double *most_outflow = g_new0(double, cells + 1);
    Rivers rivers = {builder, problem, first, most_outflow};
    find_most_outflows(&rivers);
    int first_resource = 0;
    for (int item = 0; item < problem->n_stations; item++) {
        const StkStation *station = &problem->stations[item];
        int resource = stk_builder_add_resource(
            builder, (StkResource){.item = item, .name = station->name, .bus = station->bus});
        first_resource = resource - item;
        for (int t = 0; t < problem->n_periods; t++)
            add_variables(&rivers, item, resource, t);
    }
    for (int item = 0; item < problem->n_stations; item++)
        add_constraints(&rivers, item, first_resource + item);
}

static double *series(const StkSchedule *schedule, int item, int amount)
{
    switch (amount) {
    case STK_AMOUNT_POWER:
        return stk_schedule_row(schedule, STK_OUTPUT_HYDRO_POWER, item);
    case STK_AMOUNT_SPILL:
        return stk_schedule_row(schedule, STK_OUTPUT_HYDRO_SPILL, item);
    case STK_AMOUNT_LEVEL:
        return stk_schedule_row(schedule, STK_OUTPUT_HYDRO_VOLUME, item);
    default:
        return NULL;
    }
}

const StkResourceKind stk_hydro_kind = {
    .name = "hydro",
    .features = STK_FEATURE_HYDRO,
    .describe = describe,
    .series = series,
};
