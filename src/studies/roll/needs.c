#include "studies/roll/needs.h"

#include "solver/unit-rules.h"

typedef struct {
    double least, most;
} Extremes;

static Extremes power_range(const StkProblem *problem, int asset, int t)
{
    int i = problem->assets[asset].index;

    switch (problem->assets[asset].kind) {
    case STK_ASSET_UNIT:
        return (Extremes){
            problem->units[i].forced[t] == STK_FORCED_ON ? problem->units[i].pmin[t] : 0,
            problem->units[i].forced[t] == STK_FORCED_OFF ? 0 : problem->units[i].pmax[t]};
    case STK_ASSET_RENEWABLE:
        return (Extremes){problem->renewables[i].low[t], problem->renewables[i].high[t]};
    case STK_ASSET_STORE:
        return (Extremes){-problem->stores[i].max_charge[t], problem->stores[i].max_discharge[t]};
    case STK_ASSET_STATION:
        return (Extremes){0, problem->stations[i].pmax[t]};
    default:
        return (Extremes){-problem->trades[i].max_export[t], problem->trades[i].max_import[t]};
    }
}

double *stk_course_spare_power(const StkCourse *course)
{
    const StkProblem *problem = course->problem;
    double *spare = g_new(double, problem->n_periods);

    for (int t = 0; t < problem->n_periods; t++) {
        spare[t] =
            problem->must_serve && isinf(problem->unserved_price) ? -problem->demand[t] : INFINITY;
        for (int asset = 0; asset < problem->n_assets; asset++)
            spare[t] += power_range(problem, asset, t).most;
        spare[t] = fmax(spare[t], 0);
    }
    return spare;
}

/* The least before period `t` from which a level can end it at `after`. */
static double level_needed(const StkCourse *course, int level, int t, double spare, double after)
{
    const StkProblem *problem = course->problem;

    if (level < problem->n_stores) {
        const StkStore *store = &problem->stores[level];
        double power = fmax(store->max_discharge[t] - spare, -store->max_charge[t]);
        double taken =
            power > 0 ? power / store->discharge_efficiency : power * store->charge_efficiency;
        return (after - problem->step * (store->inflow[t] - taken)) / fmax(store->retention, 1e-9);
    }

    const StkStation *station = &problem->stations[level - problem->n_stores];
    double outflow = fmax(course->least_outflow[level - problem->n_stores][t],
                          (station->pmax[t] - spare) / station->mw_per_flow);
    return after - STK_HM3_PER_FLOW_HOUR * problem->step * (station->inflow[t] - outflow);
}

void stk_course_level_floors(const StkCourse *course, int level, double final, const double *spare,
                             double *floors)
{
    const StkProblem *problem = course->problem;
    StkLevel bounds = stk_course_level(course, level);
    /* The stations above may send any amount at any time. */
    gboolean is_fed = level >= problem->n_stores &&
                      stk_course_count_stations_above(course, level - problem->n_stores) > 0;
    double needed = final;

    for (int t = problem->n_periods; t > 0; t--) {
        floors[t] = CLAMP(needed, bounds.least[t - 1], bounds.most[t - 1]);
        needed = is_fed ? 0 : level_needed(course, level, t - 1, spare[t - 1], floors[t]);
    }
    floors[0] = fmax(needed, 0);
}

/* What an asset adds to a limit in an hour at some power. */
static double hourly_use(const StkProblem *problem, StkLimitQuantity quantity, int asset,
                         double power)
{
    if (quantity == STK_LIMIT_ENERGY)
        return power;
    if (quantity == STK_LIMIT_CO2)
        return power * problem->units[asset].co2_rate;
    return power > 0 ? stk_curve_cost(&problem->units[asset].burn, power) : 0;
}

/* The members must give what all the others cannot. */
static Extremes use_range(const StkProblem *problem, const StkGroupLimit *limit, int t,
                          double spare)
{
    Extremes use = {0, 0}, power = {0, 0};
    double least_rate = INFINITY;

    for (const int *member = limit->members; member < limit->members + limit->n_members; member++) {
        Extremes own = power_range(problem, *member, t);
        double most = hourly_use(problem, limit->quantity, *member, own.most);
        use.least += hourly_use(problem, limit->quantity, *member, own.least);
        use.most += most;
        power.most += own.most;
        least_rate = own.most > 0 ? fmin(least_rate, most / own.most) : least_rate;
    }
    if (isfinite(least_rate) && isfinite(spare))
        use.least = fmax(use.least, (power.most - spare) * least_rate);
    return (Extremes){problem->step * use.least, problem->step * use.most};
}

/* Counts the starts, or the starts and stops, that the availability of a unit forces. */
static void count_forced_changes(const StkProblem *problem, const StkGenerator *unit,
                                 gboolean with_stops, double *counts)
{
    int state = unit->initial_hours > 0 ? STK_FORCED_ON : STK_FORCED_OFF;

    for (int t = 0; t < problem->n_periods; t++) {
        if (unit->forced[t] == STK_FORCED_FREE || unit->forced[t] == state)
            continue;
        state = (int)unit->forced[t];
        counts[t + 1] += with_stops || state == STK_FORCED_ON;
    }
}

void stk_course_use_range(const StkCourse *course, const StkAllowance *allowance,
                          const double *spare, double *least, double *most)
{
    const StkProblem *problem = course->problem;
    const StkGroupLimit *limit = &allowance->limit;
    gboolean counts = limit->quantity == STK_LIMIT_STARTS;

    for (int m = 0; m < limit->n_members && counts; m++)
        count_forced_changes(problem, &problem->units[limit->members[m]],
                             allowance->kind == STK_ALLOWANCE_SWITCHES, least);
    for (int t = 0; t < problem->n_periods; t++) {
        Extremes use = counts ? (Extremes){least[t + 1], limit->n_members}
                              : use_range(problem, limit, t, spare[t]);
        least[t + 1] = least[t] + use.least;
        most[t + 1] = most[t] + use.most;
    }
}
