#include "model/demand.h"
#include "model/flow/cache.h"
#include "model/resolve/resolver.h"
#include "model/validate.h"

gpointer stk_resolver_keep(StkResolver *resolver, gpointer memory)
{
    g_ptr_array_add(resolver->problem->memory, memory);
    return memory;
}

double *stk_resolver_fill(StkResolver *resolver, const double *cells, double usual)
{
    double *values = stk_resolver_new0(resolver, double, resolver->problem->n_periods);

    for (int t = 0; t < resolver->problem->n_periods; t++)
        values[t] = cells && !isnan(cells[t]) ? cells[t] : usual;
    return values;
}

const double *stk_resolver_cells(const StkResolver *resolver, const char *key, const char *name)
{
    g_autofree char *column = stk_named_series_column(key, name);
    const StkNamedSeries *series = g_hash_table_lookup(resolver->named, column);

    return series ? series->values : NULL;
}

double *stk_resolver_vary(StkResolver *resolver, gconstpointer record, const char *key)
{
    const StkField *field = stk_record_field(((const StkRecord *)record)->type, key);

    return stk_resolver_fill(resolver, stk_resolver_cells(resolver, key, stk_record_name(record)),
                             stk_field_get_number(field, record));
}

int stk_resolver_bus(const StkResolver *resolver, const char *name)
{
    return MAX(GPOINTER_TO_INT(g_hash_table_lookup(resolver->buses, name)) - 1, 0);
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

static void resolve_series(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    double *const *series = resolver->profile->series;
    int n_periods = problem->n_periods;
    g_autofree StkOutlook *outlook = stk_case_outlook(problem->input);
    g_autofree double *demand = stk_profile_total_demand(resolver->profile);

    problem->demand = stk_resolver_new0(resolver, double, n_periods);
    problem->reserve = stk_resolver_new0(resolver, double, n_periods);
    problem->price = stk_resolver_fill(resolver, series[STK_SERIES_PRICE], 0);
    problem->reserve_income = stk_resolver_fill(resolver, series[STK_SERIES_RESERVE_PRICE], 0);
    problem->co2_price = stk_resolver_fill(resolver, stk_resolver_cells(resolver, "co2_price", ""),
                                           problem->input->settings->co2_price);
    for (int t = 0; t < n_periods; t++) {
        problem->demand[t] = isnan(demand[t]) ? INFINITY : outlook[t].demand;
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
    problem->reserve_hours = settings->reserve_hours;
    problem->demand_error = settings->demand_error;
    problem->renewable_error = settings->renewable_error;
    problem->error_hours = settings->error_hours;
    problem->unserved_price =
        problem->must_serve ? stk_price_or_hard(settings->unserved_price) : INFINITY;
    problem->reserve_shortfall_price =
        problem->must_serve ? stk_price_or_hard(settings->reserve_shortfall_price) : INFINITY;
    problem->features |=
        (problem->for_profit ? STK_FEATURE_PROFIT : 0) |
        (problem->sells_reserve ? STK_FEATURE_RESERVE_SALES : 0) |
        (isfinite(problem->unserved_price) ? STK_FEATURE_UNSERVED : 0) |
        (isfinite(problem->reserve_shortfall_price) ? STK_FEATURE_RESERVE_SHORTFALL : 0);
}

StkProblem *stk_problem_new(const StkCase *input, GError **error)
{
    return stk_problem_new_until(input, NULL, NULL, error);
}

StkProblem *stk_problem_new_until(const StkCase *input, StkStopFunc should_stop, gpointer data,
                                  GError **error)
{
    if (!stk_case_check_valid_until(input, should_stop, data, error))
        return NULL;

    StkProblem *problem = g_atomic_rc_box_new0(StkProblem);
    problem->input = stk_case_copy(input);
    problem->memory = g_ptr_array_new_with_free_func(g_free);

    g_autoptr(GHashTable) named = stk_profile_named_by_column(problem->input->profile);
    g_autoptr(GHashTable) buses = g_hash_table_new(g_str_hash, g_str_equal);
    StkResolver resolver = {problem, problem->input->fleet, problem->input->profile, named, buses};
    resolve_settings(problem);
    stk_resolve_grid(&resolver);
    resolve_series(&resolver);
    stk_resolve_units(&resolver);
    stk_resolve_resources(&resolver);
    stk_resolve_demand(&resolver);
    stk_resolve_groups(&resolver);
    problem->flow_cache = stk_flow_cache_new(problem);
    return problem;
}

static StkProblem resolve_alone(const StkCase *input, void (*resolve)(StkResolver *resolver))
{
    StkProblem problem = {.input = (StkCase *)input,
                          .memory = g_ptr_array_new_with_free_func(g_free)};
    g_autoptr(GHashTable) named = stk_profile_named_by_column(input->profile);
    g_autoptr(GHashTable) buses = g_hash_table_new(g_str_hash, g_str_equal);

    resolve_settings(&problem);
    resolve(&(StkResolver){&problem, input->fleet, input->profile, named, buses});
    return problem;
}

StkProblem stk_resolve_resources_alone(const StkCase *input)
{
    return resolve_alone(input, stk_resolve_resources);
}

StkProblem stk_resolve_grid_alone(const StkCase *input)
{
    return resolve_alone(input, stk_resolve_grid);
}

StkProblem *stk_problem_ref(const StkProblem *problem)
{
    return g_atomic_rc_box_acquire((StkProblem *)problem);
}

static void problem_clear(gpointer data)
{
    StkProblem *problem = data;

    stk_flow_cache_free(problem->flow_cache);
    g_ptr_array_unref(problem->memory);
    stk_case_free(problem->input);
}

void stk_problem_unref(StkProblem *problem)
{
    if (problem)
        g_atomic_rc_box_release_full(problem, problem_clear);
}
