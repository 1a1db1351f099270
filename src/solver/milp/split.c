/* From a solution back to a schedule, sharing each group's counts among its units. */
#include "solver/milp/formulation.h"

#include <math.h>

/* The units of a group as they stand, while its periods are gone through in order. */
typedef struct {
    const StkGroup *group;
    const double *solution;
    gboolean *is_on;
    int *since;    /* the period of the last switch, or -1 */
    int *promised; /* [1 + stop]: units that stopped then and are matched to a later start */
    guint next_restart;
} Roster;

static int count_of(const Roster *roster, StkSum quantity)
{
    return (int)lround(stk_sum_value(quantity, roster->solution));
}

static void switch_member(Roster *roster, int member, int t)
{
    if (member < 0)
        return;
    roster->is_on[member] = !roster->is_on[member];
    roster->since[member] = t;
}

static int find_longest_on(const Roster *roster)
{
    int best = -1;
    for (int m = 0; m < roster->group->size; m++) {
        if (roster->is_on[m] && (best < 0 || roster->since[m] < roster->since[best]))
            best = m;
    }
    return best;
}

/* How many units have been off since `stop`; `member` is one of them. */
static int count_off_since(const Roster *roster, int stop, int *member)
{
    int count = 0;
    *member = -1;
    for (int m = 0; m < roster->group->size; m++) {
        if (!roster->is_on[m] && roster->since[m] == stop && count++ == 0)
            *member = m;
    }
    return count;
}

/* The unit longest off among those that are rested and not promised, else among all. */
static int find_unmatched(const Roster *roster, int t)
{
    int oldest = -1;
    int spare = -1;
    for (int m = 0; m < roster->group->size; m++) {
        int since = roster->since[m];
        if (roster->is_on[m] || (spare >= 0 && since >= roster->since[spare]))
            continue;
        if (oldest < 0 || since < roster->since[oldest])
            oldest = m;
        if ((since < 0 || t - since >= roster->group->min_down) &&
            count_off_since(roster, since, &(int){0}) > roster->promised[1 + since])
            spare = m;
    }
    return spare >= 0 ? spare : oldest;
}

static void switch_members(Roster *roster, int t)
{
    const StkGroup *group = roster->group;
    for (int n = count_of(roster, group->cells[t].stop); n > 0; n--)
        switch_member(roster, find_longest_on(roster), t);

    int starts = count_of(roster, group->cells[t].start);
    for (; roster->next_restart < group->restarts->len; roster->next_restart++) {
        const StkRestart *restart =
            &g_array_index(group->restarts, StkRestart, roster->next_restart);
        if (restart->start > t)
            break;
        for (int n = count_of(roster, restart->count); n > 0; n--) {
            int member;
            roster->promised[1 + restart->stop]--;
            if (starts > 0 && count_off_since(roster, restart->stop, &member) > 0) {
                switch_member(roster, member, t);
                starts--;
            }
        }
    }
    for (; starts > 0; starts--)
        switch_member(roster, find_unmatched(roster, t), t);
}

static void share_commitment(const StkGroup *group, const double *solution, StkSchedule *schedule)
{
    int n_periods = schedule->n_periods;
    g_autofree gboolean *is_on = g_new(gboolean, group->size);
    g_autofree int *since = g_new(int, group->size);
    g_autofree int *promised = g_new0(int, n_periods + 1);
    Roster roster = {group, solution, is_on, since, promised, 0};
    for (int m = 0; m < group->size; m++) {
        is_on[m] = group->unit->initial_hours > 0;
        since[m] = -1;
    }
    for (guint k = 0; k < group->restarts->len; k++) {
        const StkRestart *restart = &g_array_index(group->restarts, StkRestart, k);
        promised[1 + restart->stop] += count_of(&roster, restart->count);
    }
    for (int t = 0; t < n_periods; t++) {
        switch_members(&roster, t);
        for (int m = 0; m < group->size; m++)
            schedule->on[(gsize)g_array_index(group->members, int, m) * n_periods + t] = is_on[m];
    }
}

/* The reserve that a unit can hold at its output. */
static double find_room(const StkProblem *problem, const StkSchedule *schedule, int index, int t)
{
    const StkGenerator *unit = &problem->units[index];
    const guint8 *on = schedule->on + (gsize)index * problem->n_periods;
    const double *power = schedule->power + (gsize)index * problem->n_periods;
    double top = unit->pmax[t];
    if (problem->ramp_limits_reserve) {
        if (t > 0 ? on[t - 1] : unit->initial_hours > 0)
            top = fmin(top, (t > 0 ? power[t - 1] : unit->initial_power) + unit->ramp_up);
        else
            top = fmin(top, unit->startup_limit);
        if (t + 1 < problem->n_periods && !on[t + 1])
            top = fmin(top, unit->shutdown_reserve_limit);
    }
    return unit->holds_reserve ? MAX(0, top - power[t]) : 0;
}

/* Equal shares are the cheapest, since costs are convex. */
static void share_output(const StkFormulation *formulation, const StkGroup *group,
                         const double *solution, StkSchedule *schedule)
{
    const StkProblem *problem = formulation->problem;
    for (int t = 0; t < problem->n_periods; t++) {
        const StkCell *cell = &group->cells[t];
        double on = MAX(stk_sum_value(cell->on, solution), 1e-9);
        double range = group->unit->pmax[t] - group->unit->pmin[t];
        double above = fmin(fmax(stk_sum_value(cell->above, solution) / on, 0), range);
        double sold = fmax(stk_sum_value(cell->reach, solution) / on - above, 0);
        for (int m = 0; m < group->size; m++) {
            int index = g_array_index(group->members, int, m);
            gsize at = (gsize)index * problem->n_periods + t;
            if (!schedule->on[at])
                continue;
            schedule->power[at] = group->unit->pmin[t] + above;
            schedule->reserve[at] =
                problem->sells_reserve ? sold : find_room(problem, schedule, index, t);
        }
    }
}

static void share_awards(const StkFormulation *formulation, const StkGroup *group,
                         const double *solution, StkSchedule *schedule)
{
    const StkProblem *problem = formulation->problem;
    for (int k = 0; k < problem->n_periods * problem->n_products; k++) {
        int t = k / problem->n_products;
        double on = round(stk_sum_value(group->cells[t].on, solution));
        double running = stk_sum_value(group->awards[k].running, solution) / MAX(on, 1);
        double offline =
            stk_sum_value(group->awards[k].offline, solution) / MAX(group->size - on, 1);
        for (int m = 0; m < group->size; m++)
            stk_system_series(formulation->system, schedule, g_array_index(group->members, int, m),
                              STK_AMOUNT_AWARD + k % problem->n_products)[t] =
                fmax(schedule->on[stk_member_cell(problem, group, m, t)] ? running : offline, 0);
    }
}

static StkSchedule *new_schedule(const StkFormulation *formulation, const double *solution)
{
    const StkSystem *system = formulation->system;
    StkSchedule *schedule = stk_schedule_for(formulation->problem);
    g_autofree double *values = g_new(double, system->n_variables + 1);
    for (int v = 0; v < system->n_variables; v++)
        values[v] = fmin(
            fmax(stk_sum_value(formulation->variables[v], solution), system->variables[v].lower),
            system->variables[v].upper);
    stk_system_write(system, values, 0, schedule->n_periods, schedule);
    return schedule;
}

StkSchedule *stk_formulation_schedule(const StkFormulation *formulation, const double *solution)
{
    StkSchedule *schedule = new_schedule(formulation, solution);
    for (int g = 0; g < formulation->n_groups; g++) {
        share_commitment(&formulation->groups[g], solution, schedule);
        share_output(formulation, &formulation->groups[g], solution, schedule);
        share_awards(formulation, &formulation->groups[g], solution, schedule);
    }
    return schedule;
}

StkSchedule *stk_formulation_outputs(const StkFormulation *formulation, const double *solution)
{
    StkSchedule *schedule = new_schedule(formulation, solution);
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGroup *group = &formulation->groups[g];
        for (int t = 0; t < schedule->n_periods; t++)
            schedule->on[(gsize)group->index * schedule->n_periods + t] =
                stk_sum_value(group->cells[t].on, solution) > 1e-3;
        share_output(formulation, group, solution, schedule);
    }
    return schedule;
}
