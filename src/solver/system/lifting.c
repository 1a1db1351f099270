#include "solver/system/lifting.h"

/* MW by which the room is understated, so that rounding cannot make it false. */
#define ROOM_SLACK 1e-6

static double most_of_unit(const StkProblem *problem, const StkLazyRow *row, int i)
{
    const StkGenerator *unit = &problem->units[i];
    double weight = stk_lazy_weight(row, unit->bus);
    int t = row->key.period;
    return weight > 0 && unit->forced[t] != STK_FORCED_OFF ? weight * unit->pmax[t] : 0;
}

static double most_of_resources(const StkSystem *system, const StkLazyRow *row)
{
    double most = 0;
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * system->problem->n_periods + row->key.period];
        for (int v = from[0]; v < from[1]; v++) {
            double weight = stk_lazy_variable_weight(row, system, v);
            most += weight * (weight > 0 ? system->variables[v].upper : system->variables[v].lower);
        }
    }
    return most;
}

/* With everything at its worst the row is passed by `excess`. A unit that adds more than that
 * leaves the difference as room when it is off. */
StkLifting stk_lift_row(const StkSystem *system, const StkLazyRow *row)
{
    const StkProblem *problem = system->problem;
    StkLifting lifting = {0};
    if (isfinite(row->low))
        return lifting;
    double excess = ROOM_SLACK - row->high;
    double largest = 0;
    for (int i = 0; i < problem->n_units; i++) {
        double most = most_of_unit(problem, row, i);
        excess += most;
        largest = MAX(largest, most);
    }
    if (excess < largest)
        excess += most_of_resources(system, row);
    for (int i = 0; i < problem->n_units && excess > 0 && excess < largest; i++) {
        double room = most_of_unit(problem, row, i) - excess;
        if (room <= 0)
            continue;
        if (lifting.count == STK_MOST_LIFTED)
            return (StkLifting){0};
        lifting.units[lifting.count] = i;
        lifting.room[lifting.count++] = room;
    }
    return lifting;
}
