/* Areas, and the demand spread over the buses. */
#include "model/demand.h"
#include "model/resolve/resolver.h"
#include "model/sizes.h"

/* Gives each bus of the case its area, or -1. */
static int *resolve_areas(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *buses = resolver->fleet->buses;
    g_autoptr(GHashTable) numbers = g_hash_table_new(g_str_hash, g_str_equal);
    int *area_of = g_new0(int, buses->len + 1);

    problem->areas = stk_resolver_new0(resolver, const char *, buses->len);
    for (guint i = 0; i < buses->len; i++) {
        char *area = ((const StkBus *)buses->pdata[i])->area;
        if (*area && !g_hash_table_contains(numbers, area)) {
            problem->areas[problem->n_areas++] = area;
            g_hash_table_insert(numbers, area, GINT_TO_POINTER(problem->n_areas));
        }
        area_of[i] = GPOINTER_TO_INT(g_hash_table_lookup(numbers, area)) - 1;
        if (problem->has_grid)
            problem->buses[i].area = area_of[i];
    }
    return area_of;
}

static void place_asset(StkAsset *asset, GHashTable *areas, const char *bus)
{
    asset->area = GPOINTER_TO_INT(g_hash_table_lookup(areas, bus)) - 1;
}

static void place_assets(StkResolver *resolver, const int *area_of)
{
    const GPtrArray *buses = resolver->fleet->buses, *renewables = resolver->profile->renewables;
    g_autoptr(GHashTable) areas = g_hash_table_new(g_str_hash, g_str_equal);
    StkAsset *next = resolver->problem->assets;

    for (guint i = 0; i < buses->len; i++)
        g_hash_table_insert(areas, ((StkBus *)buses->pdata[i])->name,
                            GINT_TO_POINTER(area_of[i] + 1));
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(resolver->fleet, table);
        const StkField *bus = stk_record_field(table->type, "bus");
        for (guint i = 0; table->gives_power && i < rows->len; i++)
            place_asset(next++, areas, stk_field_get_text(bus, rows->pdata[i]));
        for (guint i = 0; table->type == &stk_unit_type && i < renewables->len; i++)
            place_asset(next++, areas, ((const StkRenewable *)renewables->pdata[i])->bus);
    }
}

static void add_cells(double *sum, const double *cells, double share, int n_periods)
{
    for (int t = 0; cells && share > 0 && t < n_periods; t++)
        if (!isnan(cells[t]))
            sum[t] += cells[t] * share;
}

/* Each bus's share of what is spread over all of them. */
static double *list_shares(const GPtrArray *buses)
{
    double *shares = g_new0(double, buses->len + 1), total = 0;

    for (guint i = 0; i < buses->len; i++)
        total += shares[i] = ((const StkBus *)buses->pdata[i])->load_share;
    for (guint i = 0; i < buses->len; i++)
        shares[i] = total > 0 ? shares[i] / total : 1.0 / buses->len;
    return shares;
}

/* The demand of one bus of the case. A name that is both a bus's and an area's means the bus. */
static void spread(const StkResolver *resolver, GHashTable *by_name, const StkBus *bus,
                   double share, double area_shares, double *demand)
{
    const StkProblem *problem = resolver->problem;
    int n_periods = problem->n_periods;

    add_cells(demand, resolver->profile->series[STK_SERIES_DEMAND], share, n_periods);
    add_cells(demand, resolver->profile->series[STK_SERIES_LOSSES], share, n_periods);
    add_cells(demand, stk_resolver_cells(resolver, "demand", bus->name), 1, n_periods);
    if (area_shares > 0 && !g_hash_table_contains(by_name, bus->area))
        add_cells(demand, stk_resolver_cells(resolver, "demand", bus->area),
                  bus->load_share / area_shares, n_periods);
    for (int t = 0; t < n_periods; t++)
        if (isinf(problem->demand[t]))
            demand[t] = 0;
}

static void spread_all(StkResolver *resolver, const int *area_of, const double *shares)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *buses = resolver->fleet->buses;
    gsize n_periods = (gsize)problem->n_periods;
    g_autoptr(GHashTable) by_name = stk_records_by_name(buses);
    g_autofree double *area_shares = g_new0(double, problem->n_areas + 1);

    for (guint i = 0; i < buses->len; i++)
        if (area_of[i] >= 0)
            area_shares[area_of[i]] += ((const StkBus *)buses->pdata[i])->load_share;
    for (guint i = 0; i < buses->len; i++) {
        int area = area_of[i];
        g_autofree double *spare = problem->has_grid ? NULL : g_new0(double, n_periods);
        double *demand = spare ? spare : problem->bus_demand + i * n_periods;
        spread(resolver, by_name, buses->pdata[i], shares[i], area >= 0 ? area_shares[area] : 0,
               demand);
        if (area >= 0)
            add_cells(problem->area_demand + area * n_periods, demand, 1, problem->n_periods);
    }
}

static void resolve_bus_shares(StkResolver *resolver, const double *shares)
{
    StkProblem *problem = resolver->problem;
    gsize n_periods = (gsize)problem->n_periods, cells = n_periods * problem->n_buses;

    problem->bus_share = stk_resolver_new0(resolver, double, cells);
    for (gsize cell = 0; cell < cells; cell++) {
        double total = problem->demand[cell % n_periods];
        problem->bus_share[cell] = !problem->has_grid ? 1
                                   : isfinite(total) && fabs(total) > STK_MW_TOLERANCE
                                       ? problem->bus_demand[cell] / total
                                       : shares[cell / n_periods];
    }
}

void stk_resolve_demand(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    gsize n_periods = (gsize)problem->n_periods, cells = n_periods * problem->n_buses;
    g_autofree int *area_of = resolve_areas(resolver);
    g_autofree double *shares = list_shares(resolver->fleet->buses);

    place_assets(resolver, area_of);
    problem->bus_demand = stk_resolver_new0(resolver, double, cells);
    problem->area_demand = stk_resolver_new0(resolver, double, n_periods * problem->n_areas);
    spread_all(resolver, area_of, shares);
    for (gsize t = 0; !problem->has_grid && t < n_periods; t++)
        problem->bus_demand[t] = isinf(problem->demand[t]) ? 0 : problem->demand[t];
    if (problem->has_grid && stk_profile_has_local_demand(resolver->profile))
        problem->features |= STK_FEATURE_BUS_DEMAND;
    if (!problem->must_serve)
        resolve_bus_shares(resolver, shares);
    if (!(problem->features & STK_FEATURE_UNSERVED))
        return;
    problem->most_unserved = stk_resolver_new0(resolver, double, cells);
    for (gsize cell = 0; cell < cells; cell++)
        problem->most_unserved[cell] = fmax(0, problem->bus_demand[cell]);
}
