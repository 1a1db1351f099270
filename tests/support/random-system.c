#include "support/random-system.h"

#include "model/validate.h"
#include "support/builder.h"

typedef struct {
    GRand *random;
    guint rules;
    StkCase *input;
    int n_periods;
    double step;
    double size; /* MW: the mean of the units' maximum outputs */
} Maker;

/* Rounded to thousandths, so that a case written to a file stays legible. */
static double between(Maker *maker, double low, double high)
{
    return round(1000 * g_rand_double_range(maker->random, low, high)) / 1000;
}

static int whole(Maker *maker, int low, int high)
{
    return g_rand_int_range(maker->random, low, high + 1);
}

static gboolean chance(Maker *maker, double share)
{
    return g_rand_double(maker->random) < share;
}

static gboolean sometimes(Maker *maker, StkTestSystemRules rule, double share)
{
    return (maker->rules & rule) && chance(maker, share);
}

/* A fifth of the cells stay empty. */
static void vary(Maker *maker, const char *key, const char *name, double low, double high)
{
    double *values = stk_profile_ensure_named(maker->input->profile, key, name)->values;

    for (int t = 0; t < maker->n_periods; t++)
        values[t] = chance(maker, 0.2) ? NAN : between(maker, low, high);
}

static gpointer add_resource(Maker *maker, StkTableKind kind, int number)
{
    const GPtrArray *buses = maker->input->fleet->buses;
    g_autofree char *name = g_strdup_printf("%s %d", stk_tables[kind].row_label, number + 1);
    gpointer row = stk_test_add(maker->input, stk_tables[kind].key, name, "");

    if (buses->len > 0)
        stk_records_set((gpointer[]){row, NULL}, "bus",
                        stk_record_name(buses->pdata[whole(maker, 0, (int)buses->len - 1)]), NULL);
    if (chance(maker, 0.15)) {
        int from = whole(maker, 1, maker->n_periods);
        stk_profile_add_availability(maker->input->profile, name, from,
                                     whole(maker, from, MIN(from + 1, maker->n_periods)),
                                     STK_STATUS_OUTAGE);
    }
    return row;
}

static void add_fuel_curve(Maker *maker, StkUnit *unit)
{
    int n_pieces = whole(maker, 1, 3);
    double rate = between(maker, 5, 8), low = chance(maker, 0.5) ? 0 : floor(0.9 * unit->pmin);
    StkPoint point = {low, low * rate + whole(maker, 0, 80)};

    g_array_append_val(unit->fuel_curve, point);
    for (int i = 1; i <= n_pieces; i++) {
        double x = low + (ceil(unit->pmax) + 3 - low) * i / n_pieces;
        point = (StkPoint){x, point.y + rate * (x - point.x)};
        g_array_append_val(unit->fuel_curve, point);
        rate += between(maker, 0.2, 2);
    }
    unit->fuel_price = between(maker, 1, 3);
    if (chance(maker, 0.6)) {
        unit->no_load_cost = unit->linear_cost = unit->quadratic_cost = 0;
        g_array_set_size(unit->cost_curve, 0);
    }
}

static void draw_units(Maker *maker)
{
    const GPtrArray *units = maker->input->fleet->units;

    for (guint i = 0; i < units->len; i++) {
        StkUnit *unit = units->pdata[i];
        stk_set_text(&unit->fuel, i % 2 ? "Coal" : "Gas");
        if (unit->heat_rate->len == 0 && sometimes(maker, STK_TEST_FUELS, 0.6))
            add_fuel_curve(maker, unit);
        if (sometimes(maker, STK_TEST_FUELS, 0.4))
            unit->start_fuel = whole(maker, 10, 200);
        if (sometimes(maker, STK_TEST_FUELS, 0.4))
            unit->variable_cost = between(maker, 0, 4);
        if (unit->co2_rate == 0 && sometimes(maker, STK_TEST_VARYING_COSTS | STK_TEST_LIMITS, 0.6))
            unit->co2_rate = between(maker, 0.3, 1);
        if (sometimes(maker, STK_TEST_PRODUCTS, 0.5))
            unit->start_minutes = 10 * whole(maker, 1, 3);
        unit->holds_reserve = !sometimes(maker, STK_TEST_NO_RESERVE, 0.3);
    }
}

static void draw_prices(Maker *maker)
{
    const GPtrArray *renewables = maker->input->profile->renewables;

    vary(maker, "fuel_price", "Gas", 0.5, 5);
    if (chance(maker, 0.6))
        vary(maker, "co2_price", "", 0, 20);
    for (guint i = 0; i < renewables->len; i++)
        vary(maker, "renewable_cost", ((StkRenewable *)renewables->pdata[i])->name, -25, 25);
}

static void draw_store_ends(Maker *maker, StkStorage *store)
{
    StkStorageState *state = stk_profile_ensure_state(maker->input->profile,
                                                      &stk_tables[STK_TABLE_STORAGE], store->name);

    if (chance(maker, 0.25))
        state->initial_level = STK_CYCLIC;
    else if (chance(maker, 0.5))
        state->initial_level = store->capacity * between(maker, 0.25, 0.7);
    if (chance(maker, 0.3))
        state->final_level = store->capacity * between(maker, 0, 0.6);
    if (chance(maker, 0.35))
        store->end_value = between(maker, 0, 35);
}

static void draw_store(Maker *maker, int number)
{
    StkStorage *store = add_resource(maker, STK_TABLE_STORAGE, number);

    store->max_discharge = ceil(maker->size * between(maker, 0.1, 0.6));
    store->max_charge = ceil(store->max_discharge * between(maker, 0.6, 1.2));
    store->capacity = ceil(store->max_discharge * maker->step * between(maker, 1, 5));
    store->min_level = chance(maker, 0.3) ? floor(0.2 * store->capacity) : 0;
    store->charge_efficiency = chance(maker, 0.8) ? between(maker, 0.7, 1) : 1;
    store->discharge_efficiency = chance(maker, 0.8) ? between(maker, 0.7, 1) : 1;
    store->loss_per_hour = chance(maker, 0.3) ? between(maker, 0, 0.03) : 0;
    store->discharge_cost = chance(maker, 0.5) ? between(maker, 0, 3) : 0;
    store->charge_cost = chance(maker, 0.2) ? between(maker, 0, 2) : 0;
    store->holds_reserve = !sometimes(maker, STK_TEST_NO_RESERVE, 0.3);
    if (sometimes(maker, STK_TEST_LEAST_POWERS, 0.5))
        store->min_discharge = floor(store->max_discharge * between(maker, 0.2, 0.6));
    if (sometimes(maker, STK_TEST_LEAST_POWERS, 0.5))
        store->min_charge = chance(maker, 0.5) ? store->max_charge : floor(store->max_charge / 3);
    if (chance(maker, 0.3))
        vary(maker, "inflow", store->name, 0, store->max_discharge / 2);
    if (chance(maker, 0.2))
        vary(maker, "max_discharge", store->name, 0, store->max_discharge);
    if (chance(maker, 0.2))
        vary(maker, "capacity", store->name, 0.75 * store->capacity, store->capacity);
    draw_store_ends(maker, store);
}

static void draw_station(Maker *maker, int number, int count)
{
    StkHydro *station = add_resource(maker, STK_TABLE_HYDRO, number);
    StkHydroState *state = stk_profile_ensure_state(maker->input->profile,
                                                    &stk_tables[STK_TABLE_HYDRO], station->name);

    station->pmax = ceil(maker->size * between(maker, 0.1, 0.5));
    station->mw_per_flow = between(maker, 0.4, 1.5);

    double flow = station->pmax / station->mw_per_flow;
    station->inflow = between(maker, 0.1 * flow, 0.6 * flow);
    station->min_outflow = chance(maker, 0.4) ? between(maker, 0, 0.1 * flow) : 0;
    station->holds_reserve = !sometimes(maker, STK_TEST_NO_RESERVE, 0.3);
    if (chance(maker, 0.7)) {
        station->max_volume = STK_HM3_PER_FLOW_HOUR * flow * maker->step * between(maker, 1, 8);
        station->min_volume = chance(maker, 0.3) ? station->max_volume / 5 : 0;
        if (chance(maker, 0.4))
            state->initial_volume = station->max_volume * between(maker, 0.25, 1);
        if (chance(maker, 0.3))
            state->final_volume = station->max_volume * between(maker, 0, 0.7);
        if (chance(maker, 0.35))
            station->water_value = round(station->mw_per_flow * between(maker, 0, 10000));
    }
    if (sometimes(maker, STK_TEST_LEAST_POWERS, 0.5))
        station->pmin = floor(station->pmax * between(maker, 0.2, 0.6));
    if (chance(maker, 0.3))
        vary(maker, "inflow", station->name, 0.1 * flow, flow);
    if (number + 1 < count && chance(maker, 0.85)) {
        g_free(station->downstream);
        station->downstream = g_strdup_printf("Station %d", whole(maker, number + 2, count));
        station->delay_hours = maker->step * whole(maker, 0, 5) / 2;
        state->initial_outflow = between(maker, 0, flow / 2);
    }
}

static void draw_trade(Maker *maker, int number)
{
    StkTrade *trade = add_resource(maker, STK_TABLE_TRADES, number);
    int ways = whole(maker, 1, 3);

    trade->max_import = ways & 1 ? ceil(maker->size * between(maker, 0.1, 0.6)) : 0;
    trade->max_export = ways & 2 ? ceil(maker->size * between(maker, 0.1, 0.6)) : 0;
    trade->import_price = between(maker, 15, 45);
    if (chance(maker, 0.5))
        trade->export_price = between(maker, ways == 3 ? -5 : 15, ways == 3 ? 15 : 50);
    if (chance(maker, 0.5))
        vary(maker, "import_price", trade->name, isnan(trade->export_price) ? -10 : 15, 50);
    if (trade->max_import > 0 && chance(maker, 0.2))
        vary(maker, "max_import", trade->name, 0, trade->max_import);
}

/* Returns the members' share of the units, roughly. */
static double draw_members(Maker *maker, char **members)
{
    const StkFleet *fleet = maker->input->fleet;
    int choice = whole(maker, 0, 3);

    if (choice < 2)
        return 1;
    g_free(*members);
    if (choice == 2)
        *members = g_strdup("fuel=Gas");
    else
        *members = g_strconcat(stk_record_name(fleet->units->pdata[fleet->units->len - 1]),
                               fleet->storage->len ? ";Store 1" : "",
                               fleet->hydro->len ? ";Station 1" : "",
                               fleet->trades->len ? ";Trade 1" : "", NULL);
    return choice == 2 ? 0.5 : 1.0 / fleet->units->len;
}

static void draw_limit(Maker *maker, int number)
{
    g_autofree char *name = g_strdup_printf("Limit %d", number + 1);
    StkLimit *limit = stk_test_add(maker->input, "limits", name, "");
    double n_units = draw_members(maker, &limit->members) * maker->input->fleet->units->len;
    int n_periods = maker->n_periods;

    limit->quantity = whole(maker, STK_LIMIT_ENERGY, STK_LIMIT_RUNNING);
    if (chance(maker, 0.3)) {
        limit->from = whole(maker, 1, n_periods);
        limit->to = whole(maker, (int)limit->from, n_periods);
        n_periods = (int)(limit->to - limit->from) + 1;
    }
    if (!stk_limit_is_momentary(limit->quantity) && chance(maker, 0.4)) {
        n_periods = whole(maker, 1, n_periods);
        limit->every = n_periods * maker->step;
    }

    double power = n_units * maker->size, energy = power * n_periods * maker->step;
    const double full[] = {energy, 7 * energy, 0.7 * energy, n_units, power, n_units};
    const double worth[] = {15, 3, 30, 500, 15, 300};
    if (limit->quantity != STK_LIMIT_FUEL && chance(maker, 0.35))
        limit->min = round(full[limit->quantity] * between(maker, 0.1, 0.5));
    if (isinf(limit->min) || chance(maker, 0.3))
        limit->max = ceil(full[limit->quantity] * between(maker, 0.5, 0.9));
    if (chance(maker, 0.5))
        limit->penalty = between(maker, 0, worth[limit->quantity]);
}

static void draw_product(Maker *maker, int number)
{
    g_autofree char *name = g_strdup_printf("Product %d", number + 1);
    StkReserve *product = stk_test_add(maker->input, "reserves", name, "");
    double share = draw_members(maker, &product->members);

    product->direction = chance(maker, 0.35) ? STK_DIRECTION_DOWN : STK_DIRECTION_UP;
    product->requirement = ceil(maker->size * share * between(maker, 0.03, 0.25));
    product->minutes = chance(maker, 0.3) ? INFINITY : 10.0 * whole(maker, 1, 3);
    product->offline = product->direction == STK_DIRECTION_UP && chance(maker, 0.4);
    product->price = between(maker, 0, 10);
    if (chance(maker, 0.5))
        product->shortfall_price = between(maker, 1, 100);
    if (chance(maker, 0.3))
        vary(maker, "requirement", name, 0, product->requirement);
    if (chance(maker, 0.3))
        vary(maker, "price", name, -2, 15);
    maker->input->settings->reserve_payment = STK_PAYMENT_NONE;
}

static int count_of(Maker *maker, StkTestSystemRules rule, int most)
{
    return maker->rules & rule ? whole(maker, 1, most) : 0;
}

static void draw_tables(Maker *maker)
{
    int n_stations = count_of(maker, STK_TEST_HYDRO, 3);

    for (int i = 0, count = count_of(maker, STK_TEST_STORAGE, 2); i < count; i++)
        draw_store(maker, i);
    for (int i = 0; i < n_stations; i++)
        draw_station(maker, i, n_stations);
    for (int i = 0, count = count_of(maker, STK_TEST_TRADES, 2); i < count; i++)
        draw_trade(maker, i);
    for (int i = 0, count = count_of(maker, STK_TEST_LIMITS, 2); i < count; i++)
        draw_limit(maker, i);
    for (int i = 0, count = count_of(maker, STK_TEST_PRODUCTS, 3); i < count; i++)
        draw_product(maker, i);
}

/* A final level that was drawn out of reach would be bad input. */
static void drop_final_levels(StkProfile *profile)
{
    for (guint i = 0; i < profile->storage_states->len; i++)
        ((StkStorageState *)profile->storage_states->pdata[i])->final_level = NAN;
    for (guint i = 0; i < profile->hydro_states->len; i++)
        ((StkHydroState *)profile->hydro_states->pdata[i])->final_volume = NAN;
}

void stk_test_add_system(StkCase *input, guint32 seed, guint rules)
{
    const GPtrArray *units = input->fleet->units;
    g_autoptr(GRand) random = g_rand_new_with_seed(~seed);
    Maker maker = {random, rules, input, input->profile->n_periods,
                   input->profile->settings->step_minutes / 60};

    if (rules & STK_TEST_BY_TOSS)
        maker.rules &= g_rand_int(random);
    for (guint i = 0; i < units->len; i++)
        maker.size += ((StkUnit *)units->pdata[i])->pmax / units->len;
    draw_units(&maker);
    if (maker.rules & STK_TEST_VARYING_COSTS)
        draw_prices(&maker);
    draw_tables(&maker);
    if (maker.rules & STK_TEST_UNSERVED)
        input->settings->unserved_price = chance(&maker, 0.5) ? 1000 : between(&maker, 25, 60);
    if (maker.rules & STK_TEST_RESERVE_SHORTFALL)
        input->settings->reserve_shortfall_price = between(&maker, 1, 60);
    if (sometimes(&maker, STK_TEST_STORAGE | STK_TEST_HYDRO, 0.4))
        input->settings->reserve_hours = 0.25 * whole(&maker, 1, 8);
    if (maker.rules & STK_TEST_WHOLE_GRID)
        stk_test_add_grid(input, seed, whole(&maker, 4, 8), maker.rules);
    if (!stk_case_check_valid(input, NULL))
        drop_final_levels(input->profile);
}
