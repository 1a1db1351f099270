/* Buses, lines and links, and where the demand lies. */
#include "model/demand.h"
#include "model/flow/factor.h"
#include "model/resolve/resolver.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>

#define LEAST_REACTANCE 1e-9
/* Positive reactances that differ by a smaller factor than this always give flows. */
#define SAFE_SPREAD 1e9
#define IDLE_LIMIT 50 /* times the peak demand */
#define MOST_ALIKE 5  /* warnings of one kind */

static void validate_bus_name(StkValidator *validator, GHashTable *buses, const char *column,
                              const char *owner, const char *bus)
{
    const StkFleet *fleet = validator->input->fleet;

    if (g_hash_table_contains(buses, bus) || (!stk_fleet_has_grid(fleet) && *bus == '\0'))
        return;

    g_autofree char *unknown =
        *bus ? g_strdup_printf(_("%s: there is no bus named “%s”."), owner, bus)
             : g_strdup_printf(fleet->lines->len > 0
                                   ? _("%s needs a bus, because the network has lines.")
                                   : _("%s needs a bus, because the network has links."),
                               owner);
    stk_validate_reference(validator, buses, column, bus, unknown);
}

static void validate_ends(StkValidator *validator, GHashTable *buses, const char *name,
                          const char *from, const char *to)
{
    validate_bus_name(validator, buses, "from", name, from);
    validate_bus_name(validator, buses, "to", name, to);
    if (g_str_equal(from, to))
        stk_validator_error(validator, "to", _("%s joins the bus “%s” to itself."), name, to);
}

static void validate_lines(StkValidator *validator, GHashTable *buses, GHashTable *names)
{
    const GPtrArray *lines = validator->input->fleet->lines;
    gboolean is_secure = validator->input->settings->security == STK_SECURITY_N_1;
    int n_lower = 0;

    for (guint i = 0; i < lines->len; i++) {
        const StkLine *line = lines->pdata[i];
        stk_validator_move(validator, "lines", (int)i);
        stk_validate_unique(validator, names, "name", line->name);
        if (!stk_validate_fields(validator, line->name, line))
            continue;
        validate_ends(validator, buses, line->name, line->from, line->to);
        if (fabs(line->reactance) < LEAST_REACTANCE)
            stk_validator_error(validator, "reactance",
                                _("%s: the reactance must not be zero. Give it a small one, or "
                                  "make its two buses one."),
                                line->name);
        if (is_secure && line->emergency_limit < line->limit && isfinite(line->limit) &&
            n_lower++ < MOST_ALIKE)
            stk_validator_warn(validator, "emergency_limit",
                               _("%s: the emergency limit of %s is below the limit of %s, so it is "
                                 "the lower one that binds."),
                               line->name, stk_phrase_mw(validator->words, line->emergency_limit),
                               stk_phrase_mw(validator->words, line->limit));
    }
}

/* `names` has those of the lines. */
static void validate_links(StkValidator *validator, GHashTable *buses, GHashTable *names)
{
    const StkCase *input = validator->input;
    g_autoptr(GHashTable) named = stk_profile_named_by_column(input->profile);

    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        for (guint i = 0; table->shares_names && table->type != &stk_link_type && i < rows->len;
             i++)
            g_hash_table_add(names, (gpointer)stk_record_name(rows->pdata[i]));
    }
    for (guint i = 0; i < input->profile->renewables->len; i++)
        g_hash_table_add(names, ((StkRenewable *)input->profile->renewables->pdata[i])->name);
    for (guint i = 0; i < input->fleet->links->len; i++) {
        const StkLink *link = input->fleet->links->pdata[i];
        g_autofree char *forward = stk_named_series_column("limit", link->name);
        g_autofree char *reverse = stk_named_series_column("reverse_limit", link->name);
        stk_validator_move(validator, "links", (int)i);
        stk_validate_unique(validator, names, "name", link->name);
        if (!stk_validate_fields(validator, link->name, link))
            continue;
        validate_ends(validator, buses, link->name, link->from, link->to);
        if (link->limit == 0 && isnan(link->reverse_limit) &&
            !g_hash_table_contains(named, forward) && !g_hash_table_contains(named, reverse))
            stk_validator_warn(validator, "limit",
                               _("%s carries nothing, because a link’s limit is zero unless it is "
                                 "given."),
                               link->name);
    }
}

static void validate_connections(StkValidator *validator, GHashTable *buses)
{
    const GPtrArray *renewables = validator->input->profile->renewables;

    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(validator->input->fleet, table);
        const StkField *bus = stk_record_field(table->type, "bus");
        for (guint i = 0; bus && i < rows->len; i++) {
            stk_validator_move(validator, table->key, (int)i);
            validate_bus_name(validator, buses, "bus", stk_record_name(rows->pdata[i]),
                              stk_field_get_text(bus, rows->pdata[i]));
        }
    }
    stk_validator_move(validator, "periods", -1);
    for (guint i = 0; i < renewables->len; i++) {
        const StkRenewable *renewable = renewables->pdata[i];
        g_autofree char *column = g_strconcat("renewable:", renewable->name, NULL);
        validate_bus_name(validator, buses, column, renewable->name, renewable->bus);
    }
}

static int find_root(int *parent, int bus)
{
    while (parent[bus] != bus) {
        parent[bus] = parent[parent[bus]];
        bus = parent[bus];
    }
    return bus;
}

static void join(int *parent, GHashTable *buses, const char *from, const char *to)
{
    int root = find_root(parent, GPOINTER_TO_INT(g_hash_table_lookup(buses, from)));

    parent[root] = find_root(parent, GPOINTER_TO_INT(g_hash_table_lookup(buses, to)));
}

static void validate_one_piece(StkValidator *validator)
{
    const StkFleet *fleet = validator->input->fleet;
    g_autoptr(GHashTable) numbers = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree int *parent = g_new0(int, fleet->buses->len + 1);

    for (int bus = 0; bus < (int)fleet->buses->len; bus++) {
        parent[bus] = bus;
        g_hash_table_insert(numbers, ((StkBus *)fleet->buses->pdata[bus])->name,
                            GINT_TO_POINTER(bus));
    }
    for (guint i = 0; i < fleet->lines->len; i++) {
        const StkLine *line = fleet->lines->pdata[i];
        join(parent, numbers, line->from, line->to);
    }
    for (guint i = 0; i < fleet->links->len; i++) {
        const StkLink *link = fleet->links->pdata[i];
        join(parent, numbers, link->from, link->to);
    }
    for (int bus = 1; bus < (int)fleet->buses->len; bus++) {
        if (find_root(parent, bus) == find_root(parent, 0))
            continue;
        stk_validator_move(validator, "buses", bus);
        stk_validator_error(
            validator, "name",
            fleet->links->len > 0
                ? _("The network is disconnected: no lines or links lead from “%s” to “%s”.")
                : _("The network is disconnected: no lines lead from “%s” to “%s”."),
            stk_record_name(fleet->buses->pdata[0]), stk_record_name(fleet->buses->pdata[bus]));
        return;
    }
}

/* Whether some demand, or some output of a profit run, is spread over all the buses. */
static gboolean needs_shares(const StkProfile *profile)
{
    for (int t = 0; t < profile->n_periods; t++)
        if (profile->series[STK_SERIES_DEMAND][t] > 0 || profile->series[STK_SERIES_LOSSES][t] > 0)
            return TRUE;
    return !stk_profile_has_local_demand(profile);
}

static void validate_shares(StkValidator *validator, GHashTable *buses)
{
    const StkProfile *profile = validator->input->profile;
    const GPtrArray *rows = validator->input->fleet->buses;
    g_autoptr(GHashTable) areas = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) shared = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; i < rows->len; i++) {
        StkBus *bus = rows->pdata[i];
        if (!g_str_equal(bus->area, bus->name))
            g_hash_table_add(areas, bus->area);
        if (bus->load_share > 0)
            g_hash_table_add(shared, bus->area);
    }
    stk_validator_move(validator, "buses", -1);
    if (rows->len > 0 && g_hash_table_size(shared) == 0 && needs_shares(profile))
        stk_validator_error(validator, "load_share", _("No bus has a share of the demand."));
    stk_validator_move(validator, "periods", -1);
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        if (!stk_series_is_demand(series) || !g_hash_table_contains(areas, series->name) ||
            !stk_cells_are_filled(series->values, profile->n_periods))
            continue;
        g_autofree char *column = stk_named_series_column(series->key, series->name);
        if (g_hash_table_contains(buses, series->name))
            stk_validator_warn(validator, column,
                               _("“%s” is both a bus and an area. This demand lies at the bus."),
                               series->name);
        else if (!g_hash_table_contains(shared, series->name))
            stk_validator_error(validator, column,
                                _("No bus of the area “%s” has a share of the demand, so this "
                                  "cannot be spread over them."),
                                series->name);
    }
}

static void doubt_total(StkValidator *validator, const StkNamedSeries *area, GHashTable *buses)
{
    if (!stk_profile_demand_repeats_parts(validator->input->profile, area, buses))
        return;
    g_autofree char *column = area ? stk_named_series_column(area->key, area->name) : NULL;
    stk_validator_warn(validator, area ? column : "demand",
                       _("This demand equals the sum of its parts, which have series of their own. "
                         "Both are served, so remove this series if it is only their total."));
}

static void doubt_totals(StkValidator *validator)
{
    const StkCase *input = validator->input;
    g_autoptr(GHashTable) areas =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_hash_table_unref);

    for (guint i = 0; i < input->fleet->buses->len; i++) {
        StkBus *bus = input->fleet->buses->pdata[i];
        if (!g_hash_table_contains(areas, bus->area))
            g_hash_table_insert(areas, bus->area, g_hash_table_new(g_str_hash, g_str_equal));
        g_hash_table_add(g_hash_table_lookup(areas, bus->area), bus->name);
    }
    stk_validator_move(validator, "periods", -1);
    doubt_total(validator, NULL, NULL);
    for (guint i = 0; i < input->profile->named_series->len; i++) {
        const StkNamedSeries *series = input->profile->named_series->pdata[i];
        GHashTable *buses = g_hash_table_lookup(areas, series->name);
        if (stk_series_is_demand(series) && buses && !g_hash_table_contains(buses, series->name))
            doubt_total(validator, series, buses);
    }
}

/* One great number for all the lines only stands for no limit. */
static void doubt_limits(StkValidator *validator)
{
    const StkCase *input = validator->input;
    g_autofree double *demand = stk_profile_total_demand(input->profile);
    double peak = 0, least = INFINITY, greatest = 0;

    for (int t = 0; t < input->profile->n_periods; t++)
        peak = fmax(peak, demand[t]);
    for (guint i = 0; i < input->fleet->lines->len; i++) {
        double limit = ((const StkLine *)input->fleet->lines->pdata[i])->limit;
        least = fmin(least, limit);
        greatest = isfinite(limit) ? fmax(greatest, limit) : greatest;
    }
    stk_validator_move(validator, "lines", -1);
    if (peak > 0 && least > IDLE_LIMIT * peak && greatest > least)
        stk_validator_warn(validator, "limit",
                           _("The lowest limit is %1$s, but the peak demand is only %2$s, so no "
                             "line will bind. Are the limits in kW?"),
                           stk_phrase_mw(validator->words, least),
                           stk_phrase_mw(validator->words, peak));
}

void stk_validate_grid(StkValidator *validator)
{
    const StkFleet *fleet = validator->input->fleet;
    g_autoptr(GHashTable) buses = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    int errors_before = validator->n_errors;
    gboolean has_areas = FALSE;

    for (guint i = 0; i < fleet->buses->len; i++) {
        const StkBus *bus = fleet->buses->pdata[i];
        stk_validator_move(validator, "buses", (int)i);
        stk_validate_fields(validator, bus->name, bus);
        stk_validate_unique(validator, buses, "name", bus->name);
        has_areas |= *bus->area != '\0';
    }
    doubt_totals(validator);
    doubt_limits(validator);
    stk_validator_move(validator, "settings", -1);
    if (validator->input->settings->security == STK_SECURITY_N_1 && fleet->lines->len == 0)
        stk_validator_warn(validator, "security",
                           _("There are no lines, so N-1 security has no effect."));
    if (!stk_fleet_has_grid(fleet)) {
        /* Buses then only give areas, in which a misspelt one would leave a resource out. */
        if (has_areas && fleet->limits->len + fleet->reserves->len > 0)
            validate_connections(validator, buses);
        return;
    }

    validate_lines(validator, buses, names);
    validate_links(validator, buses, names);
    if (validator->n_errors == errors_before)
        validate_one_piece(validator);
    validate_shares(validator, buses);
    validate_connections(validator, buses);
}

static gboolean may_be_singular(const GPtrArray *lines)
{
    double least = INFINITY, greatest = 0;

    for (guint i = 0; i < lines->len; i++) {
        least = fmin(least, ((const StkLine *)lines->pdata[i])->reactance);
        greatest = fmax(greatest, ((const StkLine *)lines->pdata[i])->reactance);
    }
    return least * SAFE_SPREAD <= greatest;
}

/* The line in service with the least reactance, which may be negative, in the island of `bus`. One
 * that ends at that bus comes first. */
static int suspect_line(const StkProblem *problem, const StkTopology *topology, int bus)
{
    int suspect = -1;
    double least = INFINITY;

    for (int i = 0; i < problem->n_lines; i++) {
        const StkBranch *line = &problem->lines[i];
        gboolean is_beside = line->reactance < 0 && (line->from == bus || line->to == bus);
        double rank = is_beside ? -INFINITY : line->reactance;
        if (topology->in_service[i] && topology->island[line->from] == topology->island[bus] &&
            rank < least) {
            least = rank;
            suspect = i;
        }
    }
    return suspect;
}

static gboolean is_stopped(const StkValidator *validator)
{
    return validator->should_stop && validator->should_stop(validator->data);
}

void stk_validate_flows(StkValidator *validator)
{
    if (!may_be_singular(validator->input->fleet->lines) || is_stopped(validator))
        return;

    g_auto(StkProblem) problem = stk_resolve_grid_alone(validator->input);
    for (int t = 0, n_seen = 0; t < problem.n_periods && !is_stopped(validator); t++) {
        if (problem.topology[t] < n_seen)
            continue;
        const StkTopology *topology = &problem.topologies[n_seen++];
        int bus = 0;
        g_autoptr(StkFlowFactor) factor = stk_flow_factor_new(&problem, topology, &bus);
        if (factor)
            continue;
        stk_validator_move(validator, "lines", suspect_line(&problem, topology, bus));
        stk_validator_error(validator, "reactance",
                            _("%s: the reactances around the bus “%s” cancel each other or are too "
                              "unlike, so the flows are not defined."),
                            stk_phrase_period(validator->words, validator->input->profile, t),
                            problem.buses[bus].name);
        return;
    }
}
