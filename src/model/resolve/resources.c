/* Renewables, storage, hydro stations and trades, and the list of all assets. */
#include "model/resolve/resolver.h"

double *stk_resolver_most_power(StkResolver *resolver, gconstpointer record, const char *key)
{
    const GPtrArray *rows = resolver->profile->availability;
    double *most = stk_resolver_vary(resolver, record, key);

    for (guint i = 0; i < rows->len; i++) {
        const StkAvailability *row = rows->pdata[i];
        if (row->status == STK_STATUS_OUTAGE && g_str_equal(row->unit, stk_record_name(record)))
            for (int t = (int)row->from - 1; t < fmin(row->to, resolver->problem->n_periods); t++)
                most[t] = 0;
    }
    return most;
}

static double or_else(double value, double usual)
{
    return isnan(value) ? usual : value;
}

static void resolve_renewables(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *renewables = resolver->profile->renewables;

    problem->n_renewables = (int)renewables->len;
    problem->renewables = stk_resolver_new0(resolver, StkSource, renewables->len);
    for (guint i = 0; i < renewables->len; i++) {
        const StkRenewable *renewable = renewables->pdata[i];
        const double *cost = stk_resolver_cells(resolver, "renewable_cost", renewable->name);
        problem->renewables[i] = (StkSource){
            .name = renewable->name,
            .low = stk_resolver_fill(resolver, renewable->must_take, 0),
            .high = stk_resolver_fill(resolver, renewable->available, 0),
            .bus = stk_resolver_bus(resolver, renewable->bus),
            .cost = stk_resolver_fill(resolver, cost, 0),
        };
        for (int t = 0; t < problem->n_periods; t++)
            if (problem->renewables[i].cost[t] != 0)
                problem->features |= STK_FEATURE_RENEWABLE_COSTS;
    }
}

static StkStore resolve_store(StkResolver *resolver, const StkStorage *given,
                              const StkStorageState *state)
{
    StkStore store = {
        .name = given->name,
        .max_discharge = stk_resolver_most_power(resolver, given, "max_discharge"),
        .max_charge = stk_resolver_most_power(resolver, given, "max_charge"),
        .min_discharge = given->min_discharge,
        .min_charge = given->min_charge,
        .capacity = stk_resolver_vary(resolver, given, "capacity"),
        .min_level = stk_resolver_vary(resolver, given, "min_level"),
        .inflow = stk_resolver_vary(resolver, given, "inflow"),
        .charge_efficiency = given->charge_efficiency,
        .discharge_efficiency = given->discharge_efficiency,
        .retention = pow(1 - given->loss_per_hour, resolver->problem->step),
        .discharge_cost = given->discharge_cost,
        .charge_cost = given->charge_cost,
        .cyclic = state && state->initial_level == STK_CYCLIC,
        .end_value = or_else(given->end_value, 0),
        .holds_reserve = given->holds_reserve,
        .bus = stk_resolver_bus(resolver, given->bus),
    };

    store.initial_level =
        store.cyclic ? NAN : or_else(state ? state->initial_level : NAN, store.capacity[0] / 2);
    store.final_level =
        or_else(state ? state->final_level : NAN,
                store.cyclic || !isnan(given->end_value) ? -INFINITY : store.initial_level);
    return store;
}

static void resolve_storage(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->fleet->storage;
    g_autoptr(GHashTable) states = stk_records_by_name(resolver->profile->storage_states);

    problem->n_stores = (int)rows->len;
    problem->stores = stk_resolver_new0(resolver, StkStore, rows->len);
    for (guint i = 0; i < rows->len; i++)
        problem->stores[i] = resolve_store(
            resolver, rows->pdata[i], g_hash_table_lookup(states, stk_record_name(rows->pdata[i])));
}

static StkStation resolve_station(StkResolver *resolver, const StkHydro *given,
                                  const StkHydroState *state)
{
    StkStation station = {
        .name = given->name,
        .pmax = stk_resolver_most_power(resolver, given, "pmax"),
        .pmin = given->pmin,
        .mw_per_flow = given->mw_per_flow,
        .max_volume = stk_resolver_vary(resolver, given, "max_volume"),
        .min_volume = stk_resolver_vary(resolver, given, "min_volume"),
        .inflow = stk_resolver_vary(resolver, given, "inflow"),
        .min_outflow = stk_resolver_vary(resolver, given, "min_outflow"),
        .in_transit = stk_resolver_fill(resolver, NULL, 0),
        .downstream = stk_records_find(resolver->fleet->hydro, given->downstream),
        .water_value = or_else(given->water_value, 0),
        .holds_reserve = given->holds_reserve,
        .bus = stk_resolver_bus(resolver, given->bus),
    };

    station.delay = station.downstream >= 0 ? stk_hydro_delay(given, resolver->problem->step) : 0;
    station.initial_volume = or_else(state ? state->initial_volume : NAN,
                                     (station.min_volume[0] + station.max_volume[0]) / 2);
    station.final_volume = or_else(state ? state->final_volume : NAN,
                                   isnan(given->water_value) ? station.initial_volume : -INFINITY);
    return station;
}

/* Orders the stations from the springs down, and numbers the rivers by their mouths. */
static void trace_rivers(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    StkStation *stations = problem->stations;
    int *order = stk_resolver_new0(resolver, int, problem->n_stations), count = 0;
    g_autofree int *n_above = g_new0(int, problem->n_stations + 1);

    for (int i = 0; i < problem->n_stations; i++)
        if (stations[i].downstream >= 0)
            n_above[stations[i].downstream]++;
    for (int i = 0; i < problem->n_stations; i++) {
        for (int next = i; next >= 0 && n_above[next] == 0; next = stations[next].downstream) {
            order[count++] = next;
            n_above[next] = -1;
            if (stations[next].downstream >= 0)
                n_above[stations[next].downstream]--;
        }
        if (stations[i].downstream < 0)
            stations[i].river = problem->n_rivers++;
    }
    while (count-- > 0)
        if (stations[order[count]].downstream >= 0)
            stations[order[count]].river = stations[stations[order[count]].downstream].river;
    problem->upstream_first = order;
}

static void resolve_hydro(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->fleet->hydro;
    g_autoptr(GHashTable) states = stk_records_by_name(resolver->profile->hydro_states);

    problem->n_stations = (int)rows->len;
    problem->stations = stk_resolver_new0(resolver, StkStation, rows->len);
    for (guint i = 0; i < rows->len; i++)
        problem->stations[i] = resolve_station(
            resolver, rows->pdata[i], g_hash_table_lookup(states, stk_record_name(rows->pdata[i])));
    for (guint i = 0; i < rows->len; i++) {
        const StkStation *station = &problem->stations[i];
        const StkHydroState *state = g_hash_table_lookup(states, station->name);
        for (int t = 0; t < MIN(station->delay, problem->n_periods); t++)
            problem->stations[station->downstream].in_transit[t] +=
                stk_hydro_outflow_before(state, (station->delay - 1 - t) * problem->step);
    }
    trace_rivers(resolver);
}

static void resolve_trades(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->fleet->trades;

    problem->n_trades = (int)rows->len;
    problem->trades = stk_resolver_new0(resolver, StkExchange, rows->len);
    for (guint i = 0; i < rows->len; i++) {
        const StkTrade *given = rows->pdata[i];
        StkExchange *trade = &problem->trades[i];
        *trade = (StkExchange){
            .name = given->name,
            .max_import = stk_resolver_most_power(resolver, given, "max_import"),
            .max_export = stk_resolver_most_power(resolver, given, "max_export"),
            .import_price = stk_resolver_vary(resolver, given, "import_price"),
            .export_price = stk_resolver_vary(resolver, given, "export_price"),
            .bus = stk_resolver_bus(resolver, given->bus),
        };
        for (int t = 0; t < problem->n_periods; t++)
            trade->export_price[t] = or_else(trade->export_price[t], trade->import_price[t]);
    }
}

static void list_assets(StkResolver *resolver)
{
    StkProblem *p = resolver->problem;
    const int counts[STK_N_ASSET_KINDS] = {p->n_units, p->n_renewables, p->n_stores, p->n_stations,
                                           p->n_trades};

    for (int kind = 0; kind < STK_N_ASSET_KINDS; kind++) {
        p->first_asset[kind] = p->n_assets;
        p->n_assets += counts[kind];
    }
    StkAsset *next = p->assets = stk_resolver_new0(resolver, StkAsset, p->n_assets);
    for (int i = 0; i < p->n_units; i++)
        *next++ = (StkAsset){STK_ASSET_UNIT, i, p->units[i].name, p->units[i].bus,
                             p->units[i].holds_reserve};
    for (int i = 0; i < p->n_renewables; i++)
        *next++ = (StkAsset){STK_ASSET_RENEWABLE, i, p->renewables[i].name, p->renewables[i].bus};
    for (int i = 0; i < p->n_stores; i++)
        *next++ = (StkAsset){STK_ASSET_STORE, i, p->stores[i].name, p->stores[i].bus,
                             p->stores[i].holds_reserve};
    for (int i = 0; i < p->n_stations; i++)
        *next++ = (StkAsset){STK_ASSET_STATION, i, p->stations[i].name, p->stations[i].bus,
                             p->stations[i].holds_reserve};
    for (int i = 0; i < p->n_trades; i++)
        *next++ = (StkAsset){STK_ASSET_TRADE, i, p->trades[i].name, p->trades[i].bus};
}

void stk_resolve_resources(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;

    resolve_renewables(resolver);
    resolve_storage(resolver);
    resolve_hydro(resolver);
    resolve_trades(resolver);
    list_assets(resolver);
    problem->features |= (problem->n_renewables > 0 ? STK_FEATURE_RENEWABLES : 0) |
                         (problem->n_stores > 0 ? STK_FEATURE_STORAGE : 0) |
                         (problem->n_stations > 0 ? STK_FEATURE_HYDRO : 0) |
                         (problem->n_trades > 0 ? STK_FEATURE_TRADES : 0);
}
