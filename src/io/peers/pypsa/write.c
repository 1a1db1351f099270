/* A case as PyPSA's components, from its resolved numbers. */
#include "io/peers/pypsa/pypsa.h"
#include "io/peers/pypsa/writer.h"

#define PYPSA_VERSION "1.0.0" /* whose layout this is */
#define BASE_MVA 100

void stk_pypsa_lose(const StkPypsaWriter *writer, const char *sentence, const char *name)
{
    stk_omissions_add(writer->omissions, STK_COULD_MATTER, sentence, name);
}

double stk_pypsa_most(const StkPypsaWriter *writer, const double *values)
{
    double most = -INFINITY;
    for (int t = 0; t < writer->problem->n_periods; t++)
        most = fmax(most, values[t]);
    return most;
}

double stk_per_nominal(double nominal)
{
    return nominal > 0 ? 1 / nominal : 0;
}

void stk_pypsa_put_at_bus(const StkPypsaWriter *writer, const char *list, const char *name, int bus,
                          const char *carrier)
{
    if (*carrier && !stk_pypsa_has_row(writer->folder, "carriers", carrier))
        stk_pypsa_put_row(writer->folder, "carriers", carrier);
    stk_pypsa_put_row(writer->folder, list, name);
    stk_pypsa_put_text(writer->folder, "bus", writer->problem->buses[bus].name);
    stk_pypsa_put_text(writer->folder, "carrier", carrier);
}

/* A generator without commitment. `least` may be NULL. */
static void put_range(const StkPypsaWriter *writer, const double *least, const double *most,
                      double sign)
{
    double p_nom = stk_pypsa_most(writer, most);

    stk_pypsa_put_text(writer->folder, "committable", "False");
    stk_pypsa_put_number(writer->folder, "p_nom", p_nom);
    stk_pypsa_put_values(writer->folder, sign > 0 ? "p_max_pu" : "p_min_pu", most,
                         sign * stk_per_nominal(p_nom));
    if (least)
        stk_pypsa_put_values(writer->folder, "p_min_pu", least, stk_per_nominal(p_nom));
    if (sign < 0)
        stk_pypsa_put_number(writer->folder, "p_max_pu", 0);
}

static void write_snapshots(const StkPypsaWriter *writer)
{
    static const char *const weights[] = {"objective", "stores", "generators"};
    const StkCase *input = writer->problem->input;

    stk_pypsa_put_row(writer->folder, "network", input->settings->title);
    stk_pypsa_put_text(writer->folder, "pypsa_version", PYPSA_VERSION);
    stk_pypsa_put_row(writer->folder, "stoker", "network");
    stk_pypsa_put_text(writer->folder, "written_by", "Stoker");
    for (int t = 0; t < writer->problem->n_periods; t++) {
        g_autoptr(GDateTime) local = stk_profile_period_start(input->profile, t);
        g_autoptr(GDateTime) time = local ? g_date_time_to_utc(local) : NULL;
        g_autofree char *number = g_strdup_printf("%d", t);
        g_autofree char *stamp = time ? g_date_time_format(time, "%F %T") : NULL;
        stk_pypsa_put_row(writer->folder, "snapshots", number);
        stk_pypsa_put_text(writer->folder, "snapshot", stamp ? stamp : number);
        for (gsize i = 0; i < G_N_ELEMENTS(weights); i++)
            stk_pypsa_put_number(writer->folder, weights[i], writer->problem->step);
    }
    if (*input->profile->settings->time_zone)
        stk_omissions_add(writer->omissions, STK_HARMLESS, _("The snapshots’ times are in UTC."),
                          NULL);
}

static void write_buses(const StkPypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;

    stk_pypsa_put_row(writer->folder, "carriers", "AC");
    for (int i = 0; i < problem->n_buses; i++) {
        const StkNode *bus = &problem->buses[i];
        gsize first = (gsize)i * problem->n_periods;
        stk_pypsa_put_row(writer->folder, "buses", bus->name);
        stk_pypsa_put_number(writer->folder, "x", bus->x);
        stk_pypsa_put_number(writer->folder, "y", bus->y);
        stk_pypsa_put_text(writer->folder, "area", bus->area < 0 ? "" : problem->areas[bus->area]);
        for (int t = 0; t < problem->n_periods; t++)
            writer->scratch[t] = fabs(problem->bus_demand[first + t]);
        if (stk_pypsa_most(writer, writer->scratch) == 0)
            continue;
        stk_pypsa_put_at_bus(writer, "loads", bus->name, i, "");
        stk_pypsa_put_values(writer->folder, "p_set", problem->bus_demand + first, 1);
        if (!problem->most_unserved)
            continue;
        g_autofree char *name = g_strconcat("Unserved at ", bus->name, NULL);
        stk_pypsa_put_at_bus(writer, "generators", name, i, "unserved");
        put_range(writer, NULL, problem->most_unserved + first, 1);
        stk_pypsa_put_number(writer->folder, "marginal_cost", problem->unserved_price);
    }
}

static void write_branches(const StkPypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;
    StkPypsaFolder *folder = writer->folder;

    for (int i = 0; i < problem->n_lines; i++) {
        const StkBranch *line = &problem->lines[i];
        gboolean is_ever_in = FALSE, is_ever_out = FALSE;
        for (int t = 0; t < problem->n_periods; t++) {
            gboolean is_in = problem->topologies[problem->topology[t]].in_service[i];
            is_ever_in |= is_in;
            is_ever_out |= !is_in;
            writer->scratch[t] = fmin(line->limit[t], STK_MAX_POWER);
        }
        stk_pypsa_put_row(folder, "lines", line->name);
        stk_pypsa_put_text(folder, "bus0", problem->buses[line->from].name);
        stk_pypsa_put_text(folder, "bus1", problem->buses[line->to].name);
        stk_pypsa_put_text(folder, "active", is_ever_in ? "True" : "False");
        stk_pypsa_put_number(folder, "x", line->reactance / BASE_MVA);
        stk_pypsa_put_number(folder, "s_nom", stk_pypsa_most(writer, writer->scratch));
        stk_pypsa_put_values(folder, "s_max_pu", writer->scratch,
                             stk_per_nominal(stk_pypsa_most(writer, writer->scratch)));
        if (is_ever_in && is_ever_out)
            stk_pypsa_lose(writer,
                           _("Lines stay in service during outages that last part of the time."),
                           line->name);
    }
    for (int i = 0; i < problem->n_links; i++) {
        const StkTransfer *link = &problem->links[i];
        double p_nom =
            fmax(stk_pypsa_most(writer, link->limit), stk_pypsa_most(writer, link->reverse_limit));
        stk_pypsa_put_row(folder, "links", link->name);
        stk_pypsa_put_text(folder, "bus0", problem->buses[link->from].name);
        stk_pypsa_put_text(folder, "bus1", problem->buses[link->to].name);
        stk_pypsa_put_number(folder, "p_nom", p_nom);
        stk_pypsa_put_values(folder, "p_max_pu", link->limit, stk_per_nominal(p_nom));
        stk_pypsa_put_values(folder, "p_min_pu", link->reverse_limit, -stk_per_nominal(p_nom));
    }
}

static void write_store(const StkPypsaWriter *writer, const StkStore *store)
{
    const StkProblem *problem = writer->problem;
    StkPypsaFolder *folder = writer->folder;
    double p_nom = fmax(stk_pypsa_most(writer, store->max_discharge),
                        stk_pypsa_most(writer, store->max_charge));
    double capacity = stk_pypsa_most(writer, store->capacity);

    stk_pypsa_put_at_bus(writer, "storage_units", store->name, store->bus, "storage");
    stk_pypsa_put_number(folder, "p_nom", p_nom);
    stk_pypsa_put_values(folder, "p_max_pu", store->max_discharge, stk_per_nominal(p_nom));
    stk_pypsa_put_values(folder, "p_min_pu", store->max_charge, -stk_per_nominal(p_nom));
    stk_pypsa_put_number(folder, "max_hours", capacity * stk_per_nominal(p_nom));
    stk_pypsa_put_number(folder, "efficiency_store", store->charge_efficiency);
    stk_pypsa_put_number(folder, "efficiency_dispatch", store->discharge_efficiency);
    stk_pypsa_put_number(folder, "standing_loss", 1 - pow(store->retention, 1 / problem->step));
    stk_pypsa_put_values(folder, "inflow", store->inflow, 1);
    stk_pypsa_put_number(folder, "marginal_cost", store->discharge_cost);
    stk_pypsa_put_text(folder, "cyclic_state_of_charge", store->cyclic ? "True" : "False");
    stk_pypsa_put_number(folder, "state_of_charge_initial",
                         store->initial_level * store->retention);

    gboolean has_floor = !store->cyclic && store->final_level > 0, is_narrowed = FALSE;
    for (int t = 0; t < problem->n_periods; t++) {
        writer->scratch[t] = has_floor && t == problem->n_periods - 1 ? store->final_level : NAN;
        is_narrowed |= store->min_level[t] > 0 || store->capacity[t] < capacity;
    }
    stk_pypsa_put_values(folder, "state_of_charge_set", writer->scratch, 1);
    if (has_floor)
        stk_pypsa_lose(writer, _("Storage ends at exactly its final level, and not above."),
                       store->name);
    if (is_narrowed || store->min_charge > 0 || store->min_discharge > 0 ||
        store->charge_cost != 0 || store->end_value != 0)
        stk_pypsa_lose(
            writer,
            _("Storage has no minimum level or power, changing capacity, charge cost or end "
              "value."),
            store->name);
    if (store->charge_efficiency * store->discharge_efficiency < 1)
        stk_pypsa_lose(writer, _("PyPSA lets storage charge and discharge at once."), store->name);
}

/* A reservoir in MWh, which is fed as if the stations above passed on what reaches them. */
static void write_stations(const StkPypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;
    gsize n_periods = (gsize)problem->n_periods;
    g_autofree double *water = g_new0(double, (problem->n_stations + 1) * n_periods);
    g_autofree double *capacity = g_new(double, n_periods), *least = g_new(double, n_periods);
    const double *zeros = water + problem->n_stations * n_periods;

    for (int k = 0; k < problem->n_stations; k++) {
        const StkStation *station = &problem->stations[problem->upstream_first[k]];
        double *inflow = water + problem->upstream_first[k] * n_periods;
        double mwh = station->mw_per_flow / STK_HM3_PER_FLOW_HOUR;
        for (gsize t = 0; t < n_periods; t++) {
            inflow[t] = fmax(inflow[t] + station->inflow[t] + station->in_transit[t], 0);
            if (station->downstream >= 0 && t + station->delay < n_periods)
                water[station->downstream * n_periods + t + station->delay] += inflow[t];
            inflow[t] *= station->mw_per_flow;
            capacity[t] = (station->max_volume[t] - station->min_volume[0]) * mwh;
            least[t] = (station->min_volume[t] - station->min_volume[0]) * mwh;
        }
        write_store(
            writer,
            &(StkStore){station->name, station->pmax, (double *)zeros, station->pmin, 0, capacity,
                        least, inflow, 1, 1, 1,
                        .initial_level =
                            fmax(station->initial_volume - station->min_volume[0], 0) * mwh,
                        .final_level = (station->final_volume - station->min_volume[0]) * mwh,
                        .end_value = station->water_value, .bus = station->bus});
        if (station->downstream >= 0 || stk_pypsa_most(writer, station->min_outflow) > 0)
            stk_pypsa_lose(
                writer,
                _("Hydro stations become separate reservoirs, fed by the river’s natural flow and "
                  "without a minimum outflow."),
                station->name);
    }
}

static void write_others(const StkPypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;

    for (int i = 0; i < problem->n_renewables; i++) {
        const StkSource *source = &problem->renewables[i];
        stk_pypsa_put_at_bus(writer, "generators", source->name, source->bus, "renewable");
        put_range(writer, source->low, source->high, 1);
        stk_pypsa_put_values(writer->folder, "marginal_cost", source->cost, 1);
    }
    for (int i = 0; i < 2 * problem->n_trades; i++) {
        const StkExchange *trade = &problem->trades[i / 2];
        const double *most = i % 2 ? trade->max_export : trade->max_import;
        g_autofree char *name = g_strconcat(trade->name, i % 2 ? " export" : " import", NULL);
        if (stk_pypsa_most(writer, most) <= 0)
            continue;
        stk_pypsa_put_at_bus(writer, "generators", name, trade->bus, "trade");
        put_range(writer, NULL, most, i % 2 ? -1 : 1);
        stk_pypsa_put_values(writer->folder, "marginal_cost",
                             i % 2 ? trade->export_price : trade->import_price, 1);
    }
    for (int i = 0; i < problem->n_stores; i++)
        write_store(writer, &problem->stores[i]);
    write_stations(writer);
}

/* A hard limit on all the CO2 of the whole horizon. */
static gboolean is_global(const StkProblem *problem, const StkGroupLimit *limit)
{
    int n_emitting = 0;

    if (limit->quantity != STK_LIMIT_CO2 || isfinite(limit->penalty) || limit->n_windows != 1 ||
        limit->windows->end - limit->windows->first < problem->n_periods)
        return FALSE;
    for (int i = 0; i < problem->n_units; i++)
        n_emitting += problem->units[i].co2_rate > 0;
    for (int i = 0; i < limit->n_members; i++)
        n_emitting -= problem->units[limit->members[i]].co2_rate > 0;
    return n_emitting == 0;
}

static void write_rules(const StkPypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;

    for (int i = 0; i < 2 * problem->n_limits; i++) {
        const StkGroupLimit *limit = &problem->limits[i / 2];
        if (!is_global(problem, limit)) {
            if (i % 2)
                stk_pypsa_lose(writer, _("Limits other than one on all the CO₂ are left out."),
                               limit->name);
        } else if (isfinite(i % 2 ? limit->windows->min : limit->windows->max)) {
            stk_pypsa_put_row(writer->folder, "global_constraints", limit->name);
            stk_pypsa_put_text(writer->folder, "type", "primary_energy");
            stk_pypsa_put_text(writer->folder, "carrier_attribute", "co2_emissions");
            stk_pypsa_put_text(writer->folder, "sense", i % 2 ? ">=" : "<=");
            stk_pypsa_put_number(writer->folder, "constant",
                                 i % 2 ? limit->windows->min : limit->windows->max);
        }
    }
    if (stk_pypsa_most(writer, problem->reserve) > 0)
        stk_pypsa_lose(writer, _("Reserve is left out, since PyPSA has none."), NULL);
    for (int i = 0; i < problem->n_products; i++)
        stk_pypsa_lose(writer, _("Reserve is left out, since PyPSA has none."),
                       problem->products[i].name);
    if (problem->n_plants > 0 && isfinite(problem->max_starts_per_plant))
        stk_pypsa_lose(writer, _("The limit on the starts of a plant is left out."), NULL);
    if (problem->n_lines > 0 && problem->input->settings->security == STK_SECURITY_N_1)
        stk_pypsa_lose(writer, _("N-1 security and emergency limits are left out."), NULL);
    if (problem->n_lines > 0 && isfinite(problem->overload_price))
        stk_pypsa_lose(writer, _("Lines may not be overloaded at any price."), NULL);
}

gboolean stk_pypsa_write(const StkCase *input, const char *folder, GPtrArray *omissions,
                         GError **error)
{
    if (input->settings->objective == STK_OBJECTIVE_PROFIT)
        return STK_BAD_INPUT(error, _("A PyPSA network serves its demand at least cost, so a case "
                                      "for profit cannot be written as one."));

    g_autoptr(StkProblem) problem = stk_problem_new(input, error);
    if (!problem)
        return FALSE;

    g_autoptr(StkPypsaFolder) files = stk_pypsa_folder_new(problem->n_periods);
    g_autoptr(GStringChunk) texts = g_string_chunk_new(256);
    g_autofree double *scratch = g_new0(double, problem->n_periods);
    StkPypsaWriter writer = {problem, files, omissions, texts, scratch};
    write_snapshots(&writer);
    for (int i = 0; i < problem->n_units; i++)
        stk_pypsa_write_unit(&writer, i);
    write_others(&writer);
    write_buses(&writer);
    write_branches(&writer);
    write_rules(&writer);
    return stk_pypsa_folder_save(files, folder, error);
}
