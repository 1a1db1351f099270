#include "model/problem.h"

#include "model/availability.h"
#include "model/curve.h"
#include "model/network.h"
#include "model/validate.h"

#include <math.h>

static double *filled_series(const double *cells, int n_periods)
{
    double *values = g_new(double, n_periods);

    for (int t = 0; t < n_periods; t++)
        values[t] = isnan(cells[t]) ? 0 : cells[t];
    return values;
}

/* Takes `points`. */
static StkPoint *unwrap_points(GArray *points, int *count)
{
    *count = (int)points->len;
    return (StkPoint *)g_array_free(points, FALSE);
}

static int bus_index(const StkProblem *problem, const char *name)
{
    return problem->n_lines > 0 ? stk_records_find(problem->input->fleet->buses, name) : 0;
}

static void resolve_running_cost(StkGenerator *to, const StkUnit *unit, double co2_price)
{
    double co2_cost = unit->co2_rate * co2_price;

    to->co2_rate = unit->co2_rate;
    if (unit->cost_curve->len > 0) {
        to->curve = unwrap_points(stk_curve_envelope(unit->cost_curve), &to->n_curve);
        for (int i = 0; i < to->n_curve; i++)
            to->curve[i].y += co2_cost * to->curve[i].x;
        return;
    }

    StkCostFit fit = {unit->no_load_cost, unit->linear_cost, unit->quadratic_cost};
    stk_unit_fit_heat_rate(unit, &fit);
    to->no_load = fit.no_load;
    to->linear = fit.linear + co2_cost;
    to->quadratic = fit.quadratic;
}

static StkGenerator resolve_unit(const StkProblem *problem, const StkUnit *unit,
                                 const StkInitialState *state, const StkLimits *limits)
{
    gsize n_periods = (gsize)problem->n_periods;
    StkGenerator generator = {
        .name = unit->name,
        .pmin = g_memdup2(limits->pmin, n_periods * sizeof(double)),
        .pmax = g_memdup2(limits->pmax, n_periods * sizeof(double)),
        .forced = g_memdup2(limits->forced, n_periods),
        .min_up = unit->min_up,
        .min_down = unit->min_down,
        .initial_hours = state ? state->initial_hours : -INFINITY,
        .initial_power = state && state->initial_hours > 0 ? state->initial_power : NAN,
        .ramp_up = unit->ramp_up * problem->step,
        .ramp_down = unit->ramp_down * problem->step,
        .startup_limit = unit->startup_limit,
        .shutdown_limit = unit->shutdown_limit,
        .hot = unit->hot_start_cost,
        .cold = isnan(unit->cold_start_cost) ? unit->hot_start_cost : unit->cold_start_cost,
        .cold_start_hours = unit->cold_start_hours,
        .cooling_hours = unit->cooling_hours,
        .tiers = g_memdup2(unit->start_tiers->data, unit->start_tiers->len * sizeof(StkPoint)),
        .n_tiers = (int)unit->start_tiers->len,
        .shutdown_cost = unit->shutdown_cost,
        .max_switches = unit->max_switches,
        .max_energy = unit->max_energy,
        .plant = -1,
        .bus = bus_index(problem, unit->bus),
    };

    generator.zones = unwrap_points(stk_unit_merged_zones(unit), &generator.n_zones);
    resolve_running_cost(&generator, unit, problem->input->settings->co2_price);
    return generator;
}

/* `numbers` holds each plant's index plus one. */
static int plant_index(StkProblem *problem, GHashTable *numbers, char *name)
{
    if (!g_hash_table_contains(numbers, name)) {
        problem->plants[problem->n_plants++] = name;
        g_hash_table_insert(numbers, name, GINT_TO_POINTER(problem->n_plants));
    }
    return GPOINTER_TO_INT(g_hash_table_lookup(numbers, name)) - 1;
}

static void resolve_units(StkProblem *problem)
{
    const GPtrArray *units = problem->input->fleet->units;
    g_autoptr(StkLimits) limits = stk_limits_new(problem->input->profile);
    g_autoptr(GHashTable) states = stk_records_by_name(problem->input->profile->initial_states);
    g_autoptr(GHashTable) plants = g_hash_table_new(g_str_hash, g_str_equal);

    problem->n_units = (int)units->len;
    problem->units = g_new(StkGenerator, units->len);
    problem->plants = g_new0(const char *, units->len + 1);
    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        stk_limits_resolve(limits, unit);
        problem->units[i] =
            resolve_unit(problem, unit, g_hash_table_lookup(states, unit->name), limits);
        if (*unit->plant)
            problem->units[i].plant = plant_index(problem, plants, unit->plant);
    }
}

static void resolve_renewables(StkProblem *problem)
{
    const GPtrArray *renewables = problem->input->profile->renewables;

    problem->n_renewables = (int)renewables->len;
    problem->renewables = g_new(StkSource, renewables->len);
    for (guint i = 0; i < renewables->len; i++) {
        const StkRenewable *renewable = renewables->pdata[i];
        problem->renewables[i] = (StkSource){
            .name = renewable->name,
            .low = filled_series(renewable->must_take, problem->n_periods),
            .high = filled_series(renewable->available, problem->n_periods),
            .bus = bus_index(problem, renewable->bus),
        };
    }
}

static double reserve_income(const StkProblem *problem, double price, double reserve_price)
{
    double called = problem->call_probability;

    if (!problem->sells_reserve)
        return 0;
    if (problem->input->settings->reserve_payment == STK_PAYMENT_DELIVERED)
        return called * reserve_price;
    return (1 - called) * reserve_price + called * price;
}

static void resolve_series(StkProblem *problem)
{
    double *const *series = problem->input->profile->series;
    int n_periods = problem->n_periods;
    g_autofree StkOutlook *outlook = stk_case_outlook(problem->input);

    problem->demand = g_new(double, n_periods);
    problem->reserve = g_new(double, n_periods);
    problem->price = filled_series(series[STK_SERIES_PRICE], n_periods);
    problem->reserve_income = filled_series(series[STK_SERIES_RESERVE_PRICE], n_periods);
    for (int t = 0; t < n_periods; t++) {
        problem->demand[t] = isnan(series[STK_SERIES_DEMAND][t]) ? INFINITY : outlook[t].demand;
        problem->reserve[t] = outlook[t].reserve;
        problem->reserve_income[t] =
            reserve_income(problem, problem->price[t], problem->reserve_income[t]);
    }
}

static void resolve_settings(StkProblem *problem)
{
    const StkSettings *settings = problem->input->settings;
    const StkProfile *profile = problem->input->profile;

    problem->n_periods = profile->n_periods;
    problem->step = profile->settings->step_minutes / 60;
    problem->max_starts_per_plant = settings->max_starts_per_plant;
    problem->for_profit = settings->objective == STK_OBJECTIVE_PROFIT;
    problem->has_prices = stk_profile_has_series(profile, STK_SERIES_PRICE);
    problem->must_serve = !problem->for_profit || settings->must_serve;
    problem->sells_reserve = problem->for_profit && settings->reserve_payment != STK_PAYMENT_NONE;
    problem->ramp_limits_reserve = settings->reserve_rule == STK_RESERVE_RAMP;
    problem->call_probability = problem->sells_reserve ? settings->reserve_call_probability : 0;
}

StkProblem *stk_problem_new(const StkCase *input, GError **error)
{
    if (!stk_case_check_valid(input, error))
        return NULL;

    StkProblem *problem = g_atomic_rc_box_new0(StkProblem);
    problem->input = stk_case_copy(input);
    problem->n_lines = (int)input->fleet->lines->len;
    problem->n_buses = problem->n_lines > 0 ? (int)input->fleet->buses->len : 1;
    if (problem->n_lines > 0)
        problem->lines = stk_network_branches(problem->input->fleet);
    resolve_settings(problem);
    resolve_series(problem);
    resolve_units(problem);
    resolve_renewables(problem);
    return problem;
}

StkProblem *stk_problem_ref(const StkProblem *problem)
{
    return g_atomic_rc_box_acquire((StkProblem *)problem);
}

static void problem_clear(gpointer data)
{
    StkProblem *problem = data;

    for (int i = 0; i < problem->n_units; i++) {
        StkGenerator *unit = &problem->units[i];
        g_free(unit->pmin);
        g_free(unit->pmax);
        g_free(unit->forced);
        g_free(unit->curve);
        g_free(unit->tiers);
        g_free(unit->zones);
    }
    for (int i = 0; i < problem->n_renewables; i++) {
        g_free(problem->renewables[i].low);
        g_free(problem->renewables[i].high);
    }
    for (int i = 0; i < problem->n_lines; i++)
        g_free(problem->lines[i].factor);
    g_free(problem->units);
    g_free(problem->renewables);
    g_free(problem->lines);
    g_free(problem->plants);
    g_free(problem->demand);
    g_free(problem->reserve);
    g_free(problem->price);
    g_free(problem->reserve_income);
    stk_case_free(problem->input);
}

void stk_problem_unref(StkProblem *problem)
{
    if (problem)
        g_atomic_rc_box_release_full(problem, problem_clear);
}
