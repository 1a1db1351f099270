/* A battery, a pumped-storage plant, or a reservoir that is counted in MWh. */
#include "solver/resources/room.h"

#include <math.h>

/* Each period's variables begin with these. */
enum {
    DISCHARGE,
    CHARGE,
    SPILL,
    LEVEL,
};

/* Without losses or minimum powers, charging and discharging at once is the same as their net. */
static gboolean gains_by_both(const StkStore *store)
{
    return store->charge_efficiency * store->discharge_efficiency != 1 ||
           store->charge_cost + store->discharge_cost < 0 || store->min_charge > 0 ||
           store->min_discharge > 0;
}

/* Returns the first. */
static int add_variables(StkBuilder *builder, const StkProblem *problem, const StkStore *store,
                         int t)
{
    gboolean has_value = t == problem->n_periods - 1 && !store->cyclic;
    StkVariable variables[] = {
        [DISCHARGE] = {.amount = STK_AMOUNT_POWER,
                       .factor = 1,
                       .upper = store->max_discharge[t],
                       .cost = store->discharge_cost,
                       .least_used = store->min_discharge,
                       .excludes_next = gains_by_both(store)},
        [CHARGE] = {.amount = STK_AMOUNT_POWER,
                    .factor = -1,
                    .upper = store->max_charge[t],
                    .cost = store->charge_cost,
                    .least_used = store->min_charge},
        [SPILL] = {.amount = STK_AMOUNT_SPILL, .factor = 1, .upper = store->inflow[t]},
        [LEVEL] = {.amount = STK_AMOUNT_LEVEL,
                   .factor = 1,
                   .lower = store->min_level[t],
                   .upper = store->capacity[t],
                   .cost = has_value ? -store->end_value / problem->step : 0},
    };
    int last = 0;
    for (gsize k = 0; k < G_N_ELEMENTS(variables); k++) {
        variables[k].period = t;
        last = stk_builder_add_variable(builder, variables[k]);
    }
    return last - LEVEL;
}

/* `first` holds each period's first variable. */
static void add_balance(StkBuilder *builder, const StkProblem *problem, const StkStore *store,
                        StkConstraint balance, const int *first)
{
    int t = balance.period;
    int before = t > 0 ? t - 1 : store->cyclic ? problem->n_periods - 1 : -1;
    double kept = store->retention / problem->step;
    balance.low = balance.high = store->inflow[t] + (before < 0 ? kept * store->initial_level : 0);
    /* In a cycle of one period the level follows itself, and nothing is carried. */
    balance.is_balance = before != t;
    stk_builder_add_constraint(builder, balance);
    stk_builder_add_entry(builder, first[t] + LEVEL, 1 / problem->step - (before == t ? kept : 0));
    if (before >= 0 && before != t)
        stk_builder_add_entry(builder, first[before] + LEVEL, -kept);
    stk_builder_add_entry(builder, first[t] + DISCHARGE, 1 / store->discharge_efficiency);
    stk_builder_add_entry(builder, first[t] + CHARGE, -store->charge_efficiency);
    stk_builder_add_entry(builder, first[t] + SPILL, 1);
}

static void describe_store(StkBuilder *builder, const StkProblem *problem, int item)
{
    const StkStore *store = &problem->stores[item];
    int last = problem->n_periods - 1;
    int resource = stk_builder_add_resource(
        builder, (StkResource){.item = item, .name = store->name, .bus = store->bus});
    g_autofree int *first = g_new0(int, problem->n_periods);
    for (int t = 0; t <= last; t++) {
        first[t] = add_variables(builder, problem, store, t);
        stk_describe_room(builder, problem,
                          &(StkRoom){.resource = resource,
                                     .period = t,
                                     .discharge = first[t] + DISCHARGE,
                                     .charge = first[t] + CHARGE,
                                     .level = first[t] + LEVEL,
                                     .most_discharge = store->max_discharge[t],
                                     .most_charge = store->max_charge[t],
                                     .least_level = store->min_level[t],
                                     .most_level = store->capacity[t],
                                     .yield_up = store->discharge_efficiency,
                                     .yield_down = 1 / store->charge_efficiency});
    }
    StkConstraint constraint = {.resource = resource, .rule = STK_RULE_LEVEL};
    for (constraint.period = 0; constraint.period <= last; constraint.period++)
        add_balance(builder, problem, store, constraint, first);
    if (!store->cyclic)
        stk_builder_add_fixed_cost(builder,
                                   store->end_value * store->initial_level / problem->step);
    if (store->final_level > store->min_level[last]) {
        constraint.period = last;
        constraint.low = store->final_level;
        constraint.high = INFINITY;
        stk_builder_add_constraint(builder, constraint);
        stk_builder_add_entry(builder, first[last] + LEVEL, 1);
    }
}

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int item = 0; item < problem->n_stores; item++)
        describe_store(builder, problem, item);
}

static double *series(const StkSchedule *schedule, int item, int amount)
{
    switch (amount) {
    case STK_AMOUNT_POWER:
        return stk_schedule_row(schedule, STK_OUTPUT_STORAGE_POWER, item);
    case STK_AMOUNT_SPILL:
        return stk_schedule_row(schedule, STK_OUTPUT_STORAGE_SPILL, item);
    case STK_AMOUNT_LEVEL:
        return stk_schedule_row(schedule, STK_OUTPUT_STORAGE_LEVEL, item);
    default:
        return NULL;
    }
}

const StkResourceKind stk_storage_kind = {
    .name = "storage",
    .features = STK_FEATURE_STORAGE,
    .describe = describe,
    .series = series,
};
