/* On, start and stop (Rajan and Takriti 2005), with each start matched to the stop before it
 * (Knueven, Ostrowski and Watson 2020). */
#include "solver/milp/formulation-private.h"

#include "solver/unit-rules.h"

#include <math.h>

/* A start or a stop, which is `change` if the counts on both sides of it are known. */
static StkSum add_switch(StkProgram *program, const StkGroup *group, gboolean is_possible,
                         double change, StkLabel label)
{
    if (!is_possible)
        return stk_sum_constant(0);
    if (!isnan(change))
        return stk_sum_constant(MAX(change, 0));
    return stk_program_add_column(program, STK_COLUMN_WHOLE, 0, group->size, label);
}

static void add_logic(StkProgram *program, StkGroup *group, int t)
{
    StkCell *cell = &group->cells[t];
    guint8 states = group->states[t];
    StkSum before = t > 0 ? group->cells[t - 1].on
                          : stk_sum_constant(group->unit->initial_hours > 0 ? group->size : 0);
    cell->on = stk_program_add_column(
        program, STK_COLUMN_DECISION, states & STK_MAY_BE_OFF ? 0 : group->size,
        states & STK_MAY_BE_ON ? group->size : 0, (StkLabel){"on", group->index, t, -1});
    double change = before.count + cell->on.count > 0 ? NAN : cell->on.constant - before.constant;
    cell->start = add_switch(program, group, states & STK_MAY_START, change,
                             (StkLabel){"start", group->index, t, -1});
    cell->stop = add_switch(program, group, states & STK_MAY_STOP, -change,
                            (StkLabel){"stop", group->index, t, -1});

    stk_program_add_term(program, 1, cell->on);
    stk_program_add_term(program, -1, before);
    stk_program_add_term(program, -1, cell->start);
    stk_program_add_term(program, 1, cell->stop);
    stk_program_end_row(program, 0, 0);
}

static void add_minimum_times(StkProgram *program, const StkGroup *group, int t)
{
    for (int k = MAX(0, t - group->min_up + 1); k <= t; k++)
        stk_program_add_term(program, 1, group->cells[k].start);
    stk_program_add_term(program, -1, group->cells[t].on);
    stk_program_end_row(program, -INFINITY, 0);

    for (int k = MAX(0, t - group->min_down + 1); k <= t; k++)
        stk_program_add_term(program, 1, group->cells[k].stop);
    stk_program_add_term(program, 1, group->cells[t].on);
    stk_program_end_row(program, -INFINITY, group->size);
}

/* Starts and stops alternate, so it is enough, and tighter, to count the kind that the first
 * switch too many would be. */
static void add_switch_limit(StkFormulation *formulation, const StkGroup *group)
{
    int n_periods = formulation->problem->n_periods;
    if (group->unit->max_switches >= n_periods)
        return;
    int allowed = (int)floor(group->unit->max_switches);
    int allowed_of_kind = allowed / 2;
    gboolean counts_stops = (group->unit->initial_hours > 0) == (allowed % 2 == 0);
    for (int t = 0; t < n_periods; t++) {
        const StkCell *cell = &group->cells[t];
        stk_program_add_term(formulation->program, 1, counts_stops ? cell->stop : cell->start);
    }
    stk_program_end_row(formulation->program, -INFINITY, allowed_of_kind);
}

/* Every start costs `base`, and one that comes soon after a stop differs from that. */
typedef struct {
    double base;
    int memory;         /* periods off after which a start costs `base` */
    int initial_memory; /* the period from which a unit that began off does */
    gboolean is_rising;
} StartCosts;

static double restart_cost(const StkProblem *problem, const StkGenerator *unit, int stop, int start)
{
    return stk_start_cost(unit, stop < 0 ? start * problem->step - unit->initial_hours
                                         : (start - stop) * problem->step);
}

/* The first period from which a start after `stop` always costs about `final`. Lowers `base` to
 * the least of those costs, so that none is overstated. */
static int find_memory(const StkFormulation *formulation, const StkGenerator *unit, int stop,
                       double final, double *base)
{
    /* Only a cost that never settles is cut off. */
    gboolean cools = unit->n_tiers == 0 && unit->cooling_hours > 0;
    double margin = cools ? formulation->options.tolerance * fabs(final) : 0;
    int memory = formulation->problem->n_periods;
    for (; memory > stop + 1; memory--) {
        double cost = restart_cost(formulation->problem, unit, stop, memory - 1);
        if (fabs(cost - final) > margin)
            break;
        *base = MIN(*base, cost);
    }
    return memory;
}

static StartCosts describe_start_costs(const StkFormulation *formulation, const StkGenerator *unit)
{
    const StkProblem *problem = formulation->problem;
    gboolean begins_off = unit->initial_hours < 0;
    double final = restart_cost(problem, unit, begins_off ? -1 : 0, problem->n_periods - 1);
    StartCosts costs = {.base = final, .is_rising = unit->n_tiers > 0 || unit->hot <= unit->cold};
    for (int k = 1; k < unit->n_tiers; k++)
        costs.is_rising &= unit->tiers[k - 1].y <= unit->tiers[k].y;
    costs.memory = find_memory(formulation, unit, 0, final, &costs.base);
    if (begins_off)
        costs.initial_memory = find_memory(formulation, unit, -1, final, &costs.base);
    return costs;
}

static void add_restart(StkFormulation *formulation, StkGroup *group, const StartCosts *costs,
                        int stop, int start)
{
    double extra = restart_cost(formulation->problem, group->unit, stop, start) - costs->base;
    if (costs->is_rising && extra >= 0)
        return;
    StkRestart restart = {
        stop, start,
        stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0, group->size,
                               (StkLabel){"restart", group->index, start, stop + 1})};
    stk_program_add_cost(formulation->program, extra, restart.count);
    stk_program_add_term(formulation->program, 1, restart.count);
    g_array_append_val(group->restarts, restart);
}

/* Each start follows at most one stop. */
static void add_restarts(StkFormulation *formulation, StkGroup *group, const StartCosts *costs)
{
    int last_on = -1; /* for certain */
    for (int t = 0; t < formulation->problem->n_periods; t++) {
        if (!stk_sum_is_zero(group->cells[t].start)) {
            if (last_on < 0 && t < costs->initial_memory)
                add_restart(formulation, group, costs, -1, t);
            for (int k = MAX(last_on + 1, t - costs->memory + 1); k <= t - group->min_down; k++) {
                if (!stk_sum_is_zero(group->cells[k].stop))
                    add_restart(formulation, group, costs, k, t);
            }
            stk_program_add_term(formulation->program, -1, group->cells[t].start);
            stk_program_end_row(formulation->program, -INFINITY, 0);
        }
        if (!(group->states[t] & STK_MAY_BE_OFF))
            last_on = t;
    }
}

/* Adds to the open row the units that stopped in period `stop` and are matched to no start.
 * `cursor` skips the restarts that began before it. */
static void add_unmatched_terms(StkProgram *program, const StkGroup *group, const StartCosts *costs,
                                int stop, guint *cursor)
{
    const StkRestart *restarts = (StkRestart *)group->restarts->data;
    int end = stop < 0 ? costs->initial_memory : stop + costs->memory;
    while (*cursor < group->restarts->len && restarts[*cursor].start < stop)
        ++*cursor;
    for (guint k = *cursor; k < group->restarts->len && restarts[k].start < end; k++) {
        if (restarts[k].stop == stop)
            stk_program_add_term(program, -1, restarts[k].count);
    }
    stk_program_add_term(program, 1,
                         stop < 0 ? stk_sum_constant(group->size) : group->cells[stop].stop);
}

/* Where an early start can be the dearer one, it must not pass for a late one: an unmatched start
 * needs a unit from the pool of those that have been off for long. */
static void add_cold_pool(StkFormulation *formulation, const StkGroup *group,
                          const StartCosts *costs)
{
    StkProgram *program = formulation->program;
    const StkRestart *restarts = (StkRestart *)group->restarts->data;
    StkSum before = stk_sum_constant(0);
    guint cursor = 0;
    guint next = 0;
    for (int t = 0; t < formulation->problem->n_periods; t++) {
        StkSum pool = stk_program_add_column(program, STK_COLUMN_REAL, 0, group->size,
                                             (StkLabel){"cold", group->index, t, -1});
        stk_program_add_term(program, -1, pool);
        stk_program_add_term(program, 1, before);
        if (t == costs->initial_memory && group->unit->initial_hours < 0)
            add_unmatched_terms(program, group, costs, -1, &(guint){0});
        if (t >= costs->memory)
            add_unmatched_terms(program, group, costs, t - costs->memory, &cursor);
        stk_program_add_term(program, -1, group->cells[t].start);
        for (; next < group->restarts->len && restarts[next].start == t; next++)
            stk_program_add_term(program, 1, restarts[next].count);
        stk_program_end_row(program, 0, 0);
        before = pool;
    }
}

static void add_switching_costs(StkFormulation *formulation, StkGroup *group)
{
    StkProgram *program = formulation->program;
    int n_periods = formulation->problem->n_periods;
    StartCosts costs = describe_start_costs(formulation, group->unit);
    for (int t = 0; t < n_periods; t++) {
        stk_program_add_cost(program, costs.base + group->unit->start_fuel_cost[t],
                             group->cells[t].start);
        stk_program_add_cost(program, group->unit->shutdown_cost, group->cells[t].stop);
    }
    add_restarts(formulation, group, &costs);
    guint cursor = 0;
    for (int stop = -1; stop < n_periods; stop++) {
        add_unmatched_terms(program, group, &costs, stop, &cursor);
        stk_program_end_row(program, 0, INFINITY);
    }
    if (!costs.is_rising)
        add_cold_pool(formulation, group, &costs);
}

void stk_formulate_status(StkFormulation *formulation, StkGroup *group)
{
    for (int t = 0; t < formulation->problem->n_periods; t++) {
        add_logic(formulation->program, group, t);
        add_minimum_times(formulation->program, group, t);
    }
    add_switch_limit(formulation, group);
    if (formulation->options.goal == STK_GOAL_LOSS)
        add_switching_costs(formulation, group);
}
