/* Stores and reservoirs in a scenario. Nobody sheds load to end the week with a full reservoir, so
 * a final level that binds becomes the most that it may end with, and every MWh up to it is worth
 * the borrowing price. */
#include "model/sizes.h"
#include "studies/risk/scenario-private.h"

static double *with_last(StkScenario *scenario, const double *values, double last)
{
    double *copy = stk_scenario_copy(scenario, values, scenario->problem.n_periods);

    copy[scenario->problem.n_periods - 1] = last;
    return copy;
}

static void change_store(StkScenario *scenario, StkStore *store, double planned)
{
    int last = scenario->problem.n_periods - 1;

    if (store->cyclic) {
        store->cyclic = FALSE;
        store->initial_level = store->final_level = planned;
    }
    if (planned > store->final_level + STK_LEVEL_TOLERANCE ||
        store->final_level <= store->min_level[last])
        return;
    store->capacity = with_last(scenario, store->capacity, store->final_level);
    store->final_level = -INFINITY;
    store->end_value =
        fmax(store->end_value, scenario->stakes->borrowing_price * store->discharge_efficiency);
}

static void change_station(StkScenario *scenario, StkStation *station, double planned)
{
    const StkProblem *problem = &scenario->problem;
    double mw_per_flow = station->mw_per_flow;

    if (planned > station->final_volume + STK_LEVEL_TOLERANCE ||
        station->final_volume <= station->min_volume[problem->n_periods - 1])
        return;
    for (int below = station->downstream; below >= 0; below = problem->stations[below].downstream)
        mw_per_flow += problem->stations[below].mw_per_flow;
    station->max_volume = with_last(scenario, station->max_volume, station->final_volume);
    station->final_volume = -INFINITY;
    station->water_value = fmax(station->water_value, scenario->stakes->borrowing_price *
                                                          mw_per_flow / STK_HM3_PER_FLOW_HOUR);
}

void stk_scenario_change_stores(StkScenario *scenario, StkEase ease)
{
    StkProblem *problem = &scenario->problem;
    const StkSchedule *plan = scenario->stakes->run->result->schedule;
    int last = problem->n_periods - 1;

    problem->stores = stk_scenario_copy(scenario, problem->stores, problem->n_stores);
    problem->stations = stk_scenario_copy(scenario, problem->stations, problem->n_stations);
    for (int i = 0; i < problem->n_stores; i++) {
        StkStore *store = &problem->stores[i];
        change_store(scenario, store, stk_schedule_row(plan, STK_OUTPUT_STORAGE_LEVEL, i)[last]);
        if (ease >= STK_EASE_LIMITS)
            store->min_charge = store->min_discharge = 0;
    }
    for (int i = 0; i < problem->n_stations; i++) {
        StkStation *station = &problem->stations[i];
        change_station(scenario, station, stk_schedule_row(plan, STK_OUTPUT_HYDRO_VOLUME, i)[last]);
        if (ease >= STK_EASE_LIMITS)
            station->pmin = 0;
    }
}

StkVerdict *stk_scenario_check(const StkScenario *scenario, const StkSchedule *schedule,
                               double *borrowed)
{
    const StkProblem *planned = scenario->planned;
    StkProblem problem = scenario->problem;
    int last = problem.n_periods - 1;
    g_autofree StkStore *stores = g_new(StkStore, problem.n_stores + 1);
    g_autofree StkStation *stations = g_new(StkStation, problem.n_stations + 1);

    *borrowed = 0;
    for (int i = 0; i < problem.n_stores; i++) {
        stores[i] = problem.stores[i];
        stores[i].end_value = planned->stores[i].end_value;
        *borrowed += (problem.stores[i].end_value - stores[i].end_value) *
                     (stores[i].capacity[last] -
                      stk_schedule_row(schedule, STK_OUTPUT_STORAGE_LEVEL, i)[last]);
    }
    for (int i = 0; i < problem.n_stations; i++) {
        stations[i] = problem.stations[i];
        stations[i].water_value = planned->stations[i].water_value;
        *borrowed += (problem.stations[i].water_value - stations[i].water_value) *
                     (stations[i].max_volume[last] -
                      stk_schedule_row(schedule, STK_OUTPUT_HYDRO_VOLUME, i)[last]);
    }
    problem.stores = stores;
    problem.stations = stations;
    return stk_check_counting(&problem, schedule, stk_run_week_periods(scenario->stakes->run));
}
