#include "support/random-case.h"

#include "support/builder.h"

#include <math.h>

typedef struct {
    GRand *random;
    guint rules;
    StkCase *input;
    int n_periods;
    double step, capacity;
} Maker;

static const char *const bus_names[] = {"North", "South", "East"};

static double between(Maker *maker, double low, double high)
{
    return g_rand_double_range(maker->random, low, high);
}

/* From `low` to `high`, inclusive. */
static int whole(Maker *maker, int low, int high)
{
    return g_rand_int_range(maker->random, low, high + 1);
}

static gboolean sometimes(Maker *maker, StkTestRules rule, double chance)
{
    return (maker->rules & rule) && between(maker, 0, 1) < chance;
}

static void add_point(GArray *points, double x, double y)
{
    StkPoint point = {x, y};

    g_array_append_val(points, point);
}

static void draw_running_cost(Maker *maker, StkUnit *unit)
{
    unit->no_load_cost = whole(maker, 0, 400);
    unit->linear_cost = whole(maker, 1000, 3000) / 100.0;
    if (!sometimes(maker, STK_TEST_LINEAR_COSTS, 0.4))
        unit->quadratic_cost = whole(maker, 10, 400) / 10000.0;
    if (sometimes(maker, STK_TEST_CO2, 0.7))
        unit->co2_rate = whole(maker, 3, 10) / 10.0;

    gboolean as_curve = sometimes(maker, STK_TEST_COST_CURVES, 0.5);
    if (!as_curve && !sometimes(maker, STK_TEST_HEAT_RATES, 0.4))
        return;

    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    int pieces = whole(maker, as_curve ? 1 : 2, 3);
    double low = as_curve ? unit->pmin : fmax(unit->pmin, 5);
    for (int i = 0; i <= pieces; i++) {
        double power = low + (unit->pmax - low) * i / pieces;
        double cost = stk_unit_hourly_cost(unit, power);
        add_point(points, power, as_curve ? cost : cost / power / 2);
    }
    g_array_append_vals(as_curve ? unit->cost_curve : unit->heat_rate, points->data, points->len);
    unit->fuel_price = as_curve ? 0 : 2;
    unit->no_load_cost = unit->linear_cost = unit->quadratic_cost = 0;
}

static void draw_start_cost(Maker *maker, StkUnit *unit)
{
    double hot = whole(maker, 0, 600), cold = hot + whole(maker, 50, 900);

    if (sometimes(maker, STK_TEST_STOP_COSTS, 0.6))
        unit->shutdown_cost = whole(maker, 10, 300);
    if (sometimes(maker, STK_TEST_START_TIERS, 0.35)) {
        int lag = whole(maker, 1, 2);
        add_point(unit->start_tiers, lag * maker->step, hot);
        add_point(unit->start_tiers, (lag + 1) * maker->step, (hot + cold) / 2);
        add_point(unit->start_tiers, (lag + whole(maker, 2, 4)) * maker->step, cold);
        return;
    }
    unit->hot_start_cost = hot;
    if (sometimes(maker, STK_TEST_COOLING, 0.4)) {
        unit->cold_start_cost = cold;
        unit->cooling_hours = whole(maker, 1, 4) * maker->step;
    } else if (sometimes(maker, STK_TEST_COLD_STARTS, 0.8)) {
        unit->cold_start_cost = cold;
        unit->cold_start_hours = whole(maker, 0, 2) * maker->step;
    }
}

/* Now and then not a whole number of periods, or longer than the horizon. */
static double draw_minimum_time(Maker *maker)
{
    if (!sometimes(maker, STK_TEST_MIN_TIMES, 0.8))
        return 0;

    int periods = whole(maker, 0, 11) == 0 ? maker->n_periods + 2 : whole(maker, 1, 3);
    return (periods - (whole(maker, 0, 4) == 0 ? 0.5 : 0)) * maker->step;
}

static void draw_limits(Maker *maker, StkUnit *unit)
{
    double range = unit->pmax - unit->pmin;

    unit->min_up = draw_minimum_time(maker);
    unit->min_down = draw_minimum_time(maker);
    if (sometimes(maker, STK_TEST_RAMPS, 0.7)) {
        unit->ramp_up = round(range * between(maker, 0.2, 0.8)) / maker->step;
        unit->ramp_down = round(range * between(maker, 0.2, 0.8)) / maker->step;
    }
    if (sometimes(maker, STK_TEST_START_STOP_LIMITS, 0.6))
        unit->startup_limit = unit->pmin + round(range * fmax(0, between(maker, -0.2, 0.9)));
    if (sometimes(maker, STK_TEST_START_STOP_LIMITS, 0.6))
        unit->shutdown_limit = unit->pmin + round(range * fmax(0, between(maker, -0.2, 0.9)));
    if (sometimes(maker, STK_TEST_SWITCHES, 0.5))
        unit->max_switches = whole(maker, 0, 3);
    if (sometimes(maker, STK_TEST_ENERGY, 0.4))
        unit->max_energy =
            round(unit->pmax * maker->n_periods * maker->step * between(maker, 0.3, 0.8));
    if (sometimes(maker, STK_TEST_ZONES, 0.5))
        add_point(unit->prohibited_zones, round(unit->pmin + range * 0.2),
                  round(unit->pmin + range * between(maker, 0.3, 0.5)));
    if (sometimes(maker, STK_TEST_ZONES, 0.25))
        add_point(unit->prohibited_zones, round(unit->pmin + range * 0.7),
                  round(unit->pmin + range * between(maker, 0.8, 1.1)));
}

static void draw_initial_state(Maker *maker, const StkUnit *unit, gboolean begins_on)
{
    StkInitialState *state = stk_profile_ensure_initial_state(maker->input->profile, unit->name);

    if (begins_on || whole(maker, 0, 4) > 0)
        state->initial_hours = whole(maker, 1, 5) * maker->step * (begins_on ? 1 : -1);
    if (begins_on && whole(maker, 0, 3) > 0)
        state->initial_power =
            round(unit->pmin + (unit->pmax - unit->pmin) * between(maker, 0, 0.8));
}

static void add_unit(Maker *maker, int index)
{
    g_autofree char *name = g_strdup_printf("G%d", index + 1);
    StkUnit *unit = stk_test_add_unit(maker->input, name, "");

    unit->pmax = whole(maker, 60, 200);
    unit->pmin = whole(maker, 0, 7) == 0 ? 0 : round(unit->pmax * between(maker, 0.1, 0.4));
    unit->must_run = sometimes(maker, STK_TEST_MUST_RUN, 0.15);
    if (sometimes(maker, STK_TEST_CREWS, 0.85))
        stk_set_text(&unit->plant, index % 6 < 4 ? "Harbour" : "Valley");
    if (maker->rules & STK_TEST_LINES)
        stk_set_text(&unit->bus, bus_names[index % 3]);
    draw_running_cost(maker, unit);
    draw_start_cost(maker, unit);
    draw_limits(maker, unit);
    draw_initial_state(maker, unit, index == 0 || unit->must_run || whole(maker, 0, 1));
    maker->capacity += unit->pmax;
}

static void add_twin(Maker *maker, int index)
{
    StkProfile *profile = maker->input->profile;
    StkUnit *twin = stk_record_copy(maker->input->fleet->units->pdata[index - 1]);
    StkInitialState *state = stk_record_copy(stk_profile_ensure_initial_state(profile, twin->name));
    g_autofree char *name = g_strdup_printf("G%d", index + 1);

    stk_set_text(&twin->name, name);
    stk_set_text(&state->unit, name);
    g_ptr_array_add(maker->input->fleet->units, twin);
    g_ptr_array_add(profile->initial_states, state);
    maker->capacity += twin->pmax;
}

static void add_availability(Maker *maker, const StkUnit *unit)
{
    int from = whole(maker, 1, maker->n_periods), to = from + whole(maker, 0, 2);
    StkAvailabilityStatus status = whole(maker, STK_STATUS_OUTAGE, STK_STATUS_DERATED);
    StkAvailability *row = stk_profile_add_availability(maker->input->profile, unit->name, from,
                                                        MIN(to, maker->n_periods), status);

    if (status == STK_STATUS_FIXED || status == STK_STATUS_DERATED)
        row->pmax = round(unit->pmin + (unit->pmax - unit->pmin) * between(maker, 0.3, 0.8));
    if (status == STK_STATUS_DERATED && whole(maker, 0, 2) == 0)
        row->pmin = round((unit->pmin + row->pmax) / 2);
}

static void add_network(Maker *maker)
{
    for (int i = 0; i < 3; i++)
        stk_test_add_bus(maker->input, bus_names[i], whole(maker, 1, 4));
    for (int i = 0; i < 3; i++) {
        double reactance = whole(maker, 1, 3) / 10.0;
        double limit = round(maker->capacity * between(maker, 0.1, 0.3));
        stk_test_add_line(maker->input, bus_names[i], bus_names[(i + 1) % 3], reactance,
                          i == 2 ? INFINITY : limit);
    }
}

static void add_wind(Maker *maker)
{
    StkRenewable *wind = stk_profile_add_renewable(
        maker->input->profile, "Wind", maker->rules & STK_TEST_LINES ? bus_names[2] : NULL);
    double must_take = whole(maker, 0, 1) ? 0.25 : 0;

    for (int t = 0; t < maker->n_periods; t++) {
        wind->available[t] = round(maker->capacity * between(maker, 0, 0.35));
        wind->must_take[t] = must_take * wind->available[t];
    }
}

static void draw_series(Maker *maker)
{
    double **series = maker->input->profile->series;
    gboolean sells = maker->input->settings->reserve_payment != STK_PAYMENT_NONE;
    double load = between(maker, 0.3, 0.5);

    for (int t = 0; t < maker->n_periods; t++) {
        load += between(maker, -0.14, 0.14);
        load = CLAMP(load, 0.22, 0.7);
        series[STK_SERIES_DEMAND][t] = round(maker->capacity * load);
        series[STK_SERIES_PRICE][t] = whole(maker, 0, 11) == 0 ? -5 : whole(maker, 12, 42);
        if (sells)
            series[STK_SERIES_RESERVE_PRICE][t] = whole(maker, 0, 60);
        if (sells || maker->rules & STK_TEST_RESERVE)
            series[STK_SERIES_RESERVE][t] =
                round(maker->capacity * load * between(maker, 0.03, 0.2));
        if (maker->rules & STK_TEST_LOSSES)
            series[STK_SERIES_LOSSES][t] = round(maker->capacity * load * 0.02);
    }
    if (maker->rules & STK_TEST_PROFIT && maker->rules & STK_TEST_PRICE_TAKER &&
        !maker->input->settings->must_serve)
        stk_test_set_series(maker->input, STK_SERIES_DEMAND, "-");
}

static void draw_settings(Maker *maker)
{
    StkSettings *settings = maker->input->settings;
    guint rules = maker->rules;

    if (rules & STK_TEST_SHORT_STEPS)
        maker->input->profile->settings->step_minutes = whole(maker, 0, 1) ? 15 : 30;
    maker->step = maker->input->profile->settings->step_minutes / 60;
    settings->reserve_rule =
        rules & STK_TEST_RAMP_RESERVE ? STK_RESERVE_RAMP : STK_RESERVE_HEADROOM;
    settings->max_starts_per_plant = rules & STK_TEST_CREWS ? 1 : INFINITY;
    settings->co2_price = rules & STK_TEST_CO2 ? 6 : 0;
    if (!(rules & STK_TEST_PROFIT))
        return;
    settings->objective = STK_OBJECTIVE_PROFIT;
    settings->must_serve = (rules & STK_TEST_MUST_SERVE) != 0;
    if (rules & STK_TEST_RESERVE_SALES) {
        settings->reserve_payment = whole(maker, STK_PAYMENT_DELIVERED, STK_PAYMENT_ALLOCATED);
        settings->reserve_call_probability = whole(maker, 0, 4) * 0.0625;
    }
}

StkCase *stk_test_random_case(guint32 seed, int n_units, int n_periods, guint rules)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Maker maker = {random, rules, stk_case_new(n_periods), n_periods};

    draw_settings(&maker);
    for (int i = 0; i < n_units; i++) {
        if (rules & STK_TEST_TWINS && i > 0 && i == n_units - 1)
            add_twin(&maker, i);
        else
            add_unit(&maker, i);
    }
    for (int i = 0; i < n_units; i++)
        if (sometimes(&maker, STK_TEST_AVAILABILITY, 0.45))
            add_availability(&maker, maker.input->fleet->units->pdata[i]);
    if (rules & STK_TEST_LINES)
        add_network(&maker);
    if (rules & STK_TEST_RENEWABLES)
        add_wind(&maker);
    draw_series(&maker);
    return maker.input;
}

StkCase *stk_test_random_mix(guint32 seed, int n_units, int n_periods, guint rules)
{
    g_autoptr(GRand) coins = g_rand_new_with_seed(~seed);

    return stk_test_random_case(seed, n_units, n_periods, rules & g_rand_int(coins));
}
