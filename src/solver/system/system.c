#include "solver/system/system.h"

#include "solver/unit-rules.h"

StkSupplyRange stk_resource_supply(const StkSystem *system, int resource, int t)
{
    const int *from = &system->variables_from[resource * system->problem->n_periods + t];
    StkSupplyRange supply = {0};
    for (const StkVariable *v = system->variables + from[0]; v < system->variables + from[1]; v++) {
        if (v->amount == STK_AMOUNT_POWER) {
            supply.least += MIN(v->factor * v->lower, v->factor * v->upper);
            supply.most += MAX(v->factor * v->lower, v->factor * v->upper);
        } else if (v->amount == STK_AMOUNT_SPINNING) {
            supply.spinning += v->factor * v->upper;
        }
    }
    return supply;
}

gboolean stk_system_units_alike(const StkSystem *system, int a, int b)
{
    const int *from = system->memberships_from;
    if (from[a + 1] - from[a] != from[b + 1] - from[b])
        return FALSE;
    for (int k = 0; k < from[a + 1] - from[a]; k++) {
        StkMembership of_a = system->memberships[from[a] + k];
        StkMembership of_b = system->memberships[from[b] + k];
        if (of_a.coupling != of_b.coupling || of_a.weight != of_b.weight)
            return FALSE;
    }
    const StkProblem *problem = system->problem;
    for (int t = 0; system->standby && t < problem->n_periods; t++)
        if (system->standby[a * problem->n_periods + t] !=
            system->standby[b * problem->n_periods + t])
            return FALSE;
    return stk_units_identical(problem, &problem->units[a], &problem->units[b]);
}

double *stk_system_series(const StkSystem *system, const StkSchedule *schedule, int member,
                          int amount)
{
    int n_units = system->problem->n_units;
    if (amount >= STK_AMOUNT_AWARD)
        return stk_schedule_row(schedule, STK_OUTPUT_AWARD,
                                (amount - STK_AMOUNT_AWARD) * system->problem->n_assets + member);
    if (member < n_units)
        return amount == STK_AMOUNT_POWER ? schedule->power + (gsize)member * schedule->n_periods
                                          : NULL;
    const StkResource *resource = &system->resources[member - n_units];
    return resource->kind->series(schedule, resource->item, amount);
}

static double *cell_of(const StkSystem *system, const StkSchedule *schedule,
                       const StkVariable *variable)
{
    double *series = stk_system_series(
        system, schedule, system->problem->n_units + variable->resource, variable->amount);
    return series ? series + variable->period : NULL;
}

void stk_resource_write(const StkSystem *system, int resource, const double *values, int first,
                        int end, StkSchedule *schedule)
{
    const int *from = &system->variables_from[(gsize)resource * system->problem->n_periods];
    for (int v = from[first]; v < from[end]; v++) {
        double *cell = cell_of(system, schedule, &system->variables[v]);
        if (cell)
            *cell = 0;
    }
    for (int v = from[first]; v < from[end]; v++) {
        double *cell = cell_of(system, schedule, &system->variables[v]);
        if (cell)
            *cell += system->variables[v].factor * values[v];
    }
}

void stk_system_write(const StkSystem *system, const double *values, int first, int end,
                      StkSchedule *schedule)
{
    for (int r = 0; r < system->n_resources; r++)
        stk_resource_write(system, r, values, first, end, schedule);
}

double stk_system_read(const StkSystem *system, const StkSchedule *schedule, int variable)
{
    const StkVariable *v = &system->variables[variable];
    /* The cell of a fixed one may lie in periods that another thread is dispatching. */
    const double *cell = v->lower < v->upper ? cell_of(system, schedule, v) : NULL;
    return fmin(fmax(cell ? *cell / v->factor : 0, v->lower), v->upper);
}

static double unit_amount(const StkProblem *problem, const StkSchedule *schedule, int i, int amount,
                          int t)
{
    const guint8 *on = schedule->on + (gsize)i * problem->n_periods;
    gboolean starts = on[t] && !(t > 0 ? on[t - 1] : problem->units[i].initial_hours > 0);
    if (amount == STK_AMOUNT_STARTS)
        return starts;
    if (amount != STK_AMOUNT_FUEL || !on[t])
        return on[t];
    const StkGenerator *unit = &problem->units[i];
    return stk_curve_cost(&unit->burn, schedule->power[i * problem->n_periods + t]) +
           starts * unit->start_fuel / problem->step;
}

double stk_system_sum(const StkSystem *system, const StkSchedule *schedule, int coupling, int first,
                      int end)
{
    const StkCoupling *self = &system->couplings[coupling];
    double sum = 0;
    for (int k = self->first_share; k < self->end_share; k++) {
        StkShare share = system->shares[k];
        const double *series = stk_system_series(system, schedule, share.member, self->amount);
        for (int t = first; t < end && (series || share.member < system->problem->n_units); t++)
            sum += share.weight *
                   (series ? series[t]
                           : unit_amount(system->problem, schedule, share.member, self->amount, t));
    }
    return sum;
}
