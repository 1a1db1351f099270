/* A case as PyPSA's components, from its resolved numbers. */
#include "io/peers/pypsa/folder.h"
#include "io/peers/pypsa/pypsa.h"
#include "model/curve.h"

#define PYPSA_VERSION "1.0.0" /* whose layout this is */
#define BASE_MVA 100
#define LONG_AGO 10000 /* snapshots */

typedef struct {
    const StkProblem *problem;
    StkPypsaFolder *folder;
    GPtrArray *omissions;
    GStringChunk *texts;
    double *scratch; /* per period */
} PypsaWriter;

static void omit(const PypsaWriter *writer, const char *sentence, const char *name)
{
    stk_omissions_add(writer->omissions, STK_COULD_MATTER, sentence, name);
}

static double most_of(const PypsaWriter *writer, const double *values)
{
    double most = -INFINITY;
    for (int t = 0; t < writer->problem->n_periods; t++)
        most = fmax(most, values[t]);
    return most;
}

static double per(double nominal)
{
    return nominal > 0 ? 1 / nominal : 0;
}

static void begin(const PypsaWriter *writer, const char *list, const char *name, int bus,
                  const char *carrier)
{
    if (*carrier && !stk_pypsa_has_row(writer->folder, "carriers", carrier))
        stk_pypsa_put_row(writer->folder, "carriers", carrier);
    stk_pypsa_put_row(writer->folder, list, name);
    stk_pypsa_put_text(writer->folder, "bus", writer->problem->buses[bus].name);
    stk_pypsa_put_text(writer->folder, "carrier", carrier);
}

/* A generator without commitment. `least` may be NULL. */
static void put_range(const PypsaWriter *writer, const double *least, const double *most,
                      double sign)
{
    double p_nom = most_of(writer, most);

    stk_pypsa_put_text(writer->folder, "committable", "False");
    stk_pypsa_put_number(writer->folder, "p_nom", p_nom);
    stk_pypsa_put_values(writer->folder, sign > 0 ? "p_max_pu" : "p_min_pu", most,
                         sign * per(p_nom));
    if (least)
        stk_pypsa_put_values(writer->folder, "p_min_pu", least, per(p_nom));
    if (sign < 0)
        stk_pypsa_put_number(writer->folder, "p_max_pu", 0);
}

static void write_snapshots(const PypsaWriter *writer)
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

static void write_buses(const PypsaWriter *writer)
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
        if (most_of(writer, writer->scratch) == 0)
            continue;
        begin(writer, "loads", bus->name, i, "");
        stk_pypsa_put_values(writer->folder, "p_set", problem->bus_demand + first, 1);
        if (!problem->most_unserved)
            continue;
        g_autofree char *name = g_strconcat("Unserved at ", bus->name, NULL);
        begin(writer, "generators", name, i, "unserved");
        put_range(writer, NULL, problem->most_unserved + first, 1);
        stk_pypsa_put_number(writer->folder, "marginal_cost", problem->unserved_price);
    }
}

static void write_branches(const PypsaWriter *writer)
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
        stk_pypsa_put_number(folder, "s_nom", most_of(writer, writer->scratch));
        stk_pypsa_put_values(folder, "s_max_pu", writer->scratch,
                             per(most_of(writer, writer->scratch)));
        if (is_ever_in && is_ever_out)
            omit(writer, _("Lines stay in service during outages that last part of the time."),
                 line->name);
    }
    for (int i = 0; i < problem->n_links; i++) {
        const StkTransfer *link = &problem->links[i];
        double p_nom = fmax(most_of(writer, link->limit), most_of(writer, link->reverse_limit));
        stk_pypsa_put_row(folder, "links", link->name);
        stk_pypsa_put_text(folder, "bus0", problem->buses[link->from].name);
        stk_pypsa_put_text(folder, "bus1", problem->buses[link->to].name);
        stk_pypsa_put_number(folder, "p_nom", p_nom);
        stk_pypsa_put_values(folder, "p_max_pu", link->limit, per(p_nom));
        stk_pypsa_put_values(folder, "p_min_pu", link->reverse_limit, -per(p_nom));
    }
}

/* The line through the cost at the least and at the greatest output, without the square term. */
static void put_running_cost(const PypsaWriter *writer, const StkGenerator *unit, gboolean is_on)
{
    int n_periods = writer->problem->n_periods;
    g_autofree double *fixed = g_new(double, n_periods), *slope = g_new(double, n_periods);

    for (int t = 0; t < n_periods; t++) {
        const StkCurve *cost = unit->cost[t];
        StkCurve lines = {.points = cost->points, .n_points = cost->n_points};
        double low = unit->pmin[t], high = unit->pmax[t], at_low = stk_curve_at(&lines, low);
        double rise = high > low ? (stk_curve_at(&lines, high) - at_low) / (high - low) : 0;
        fixed[t] = cost->no_load + at_low - rise * low;
        slope[t] = cost->linear + rise;
        writer->scratch[t] = cost->quadratic;
        if (at_low + rise * (high - low) / 2 - stk_curve_at(&lines, (low + high) / 2) >
            1e-6 * (1 + fabs(at_low)))
            omit(writer, _("A cost curve becomes the straight line between its ends."), unit->name);
    }
    stk_pypsa_put_values(writer->folder, "marginal_cost", slope, 1);
    if (most_of(writer, writer->scratch) > 0)
        stk_pypsa_put_values(writer->folder, "marginal_cost_quadratic", writer->scratch, 1);
    if (!is_on)
        stk_pypsa_put_values(writer->folder, "stand_by_cost", fixed, 1);
    else if (fabs(fixed[0]) > 1e-9)
        omit(writer,
             _("Units that always run lose their no-load cost, which only lowers the total."),
             unit->name);
}

static double snapshots_in(const PypsaWriter *writer, double hours)
{
    return fmin(ceil(hours / writer->problem->step - 1e-9), LONG_AGO);
}

static void put_commitment(const PypsaWriter *writer, const StkGenerator *unit, double p_nom)
{
    StkPypsaFolder *folder = writer->folder;
    double before =
        fmax(floor(fmin(fabs(unit->initial_hours) / writer->problem->step, LONG_AGO)), 1);
    double hot = unit->n_tiers > 0 ? unit->tiers[0].y : unit->hot;
    double cold = unit->n_tiers > 0 ? unit->tiers[unit->n_tiers - 1].y : unit->cold;
    double start = fmin(unit->startup_limit, p_nom), stop = fmin(unit->shutdown_limit, p_nom);

    stk_pypsa_put_number(folder, "min_up_time", snapshots_in(writer, unit->min_up));
    stk_pypsa_put_number(folder, "min_down_time", snapshots_in(writer, unit->min_down));
    stk_pypsa_put_number(folder, "up_time_before", unit->initial_hours > 0 ? before : 0);
    stk_pypsa_put_number(folder, "down_time_before", unit->initial_hours > 0 ? 0 : before);
    stk_pypsa_put_number(folder, "start_up_cost", cold + unit->start_fuel_cost[0]);
    stk_pypsa_put_number(folder, "shut_down_cost", unit->shutdown_cost);
    stk_pypsa_put_number(folder, "ramp_limit_start_up", start < p_nom ? start / p_nom : NAN);
    stk_pypsa_put_number(folder, "ramp_limit_shut_down", stop < p_nom ? stop / p_nom : NAN);
    if (hot != cold || most_of(writer, unit->start_fuel_cost) != unit->start_fuel_cost[0])
        omit(writer, _("Every start costs what a cold start does in the first period."),
             unit->name);
    if (fmax(start - unit->ramp_up, stop - unit->ramp_down) > unit->pmin[0] + STK_MW_TOLERANCE)
        omit(writer,
             _("PyPSA’s ramp rows will also force a high output before a stop and after a start."),
             unit->name);
    if (isfinite(unit->max_switches))
        omit(writer, _("Limits on the number of starts and stops are left out."), unit->name);
}

/* A unit's CO2 is that of its carrier, divided by its efficiency. */
static const char *put_carrier(const PypsaWriter *writer, const StkUnit *unit, double *efficiency)
{
    const GPtrArray *units = writer->problem->input->fleet->units;
    double least = INFINITY;
    gboolean has_clean = FALSE;

    for (guint i = 0; i < units->len; i++) {
        const StkUnit *other = units->pdata[i];
        if (!g_str_equal(other->fuel, unit->fuel))
            continue;
        has_clean |= other->co2_rate == 0;
        least = other->co2_rate > 0 ? fmin(least, other->co2_rate) : least;
    }
    *efficiency = unit->co2_rate > 0 ? least / unit->co2_rate : NAN;
    if (unit->co2_rate == 0)
        return unit->fuel;

    g_autofree char *own =
        g_strstrip(g_strconcat(unit->fuel, has_clean || !*unit->fuel ? " CO2" : "", NULL));
    if (!stk_pypsa_has_row(writer->folder, "carriers", own)) {
        stk_pypsa_put_row(writer->folder, "carriers", own);
        stk_pypsa_put_number(writer->folder, "co2_emissions", least);
    }
    return g_string_chunk_insert_const(writer->texts, own);
}

static void write_unit(const PypsaWriter *writer, int index)
{
    const StkGenerator *unit = &writer->problem->units[index];
    StkPypsaFolder *folder = writer->folder;
    double p_nom = most_of(writer, unit->pmax), efficiency = NAN;
    int n_periods = writer->problem->n_periods, n_held = 0, n_free = 0;

    begin(writer, "generators", unit->name, unit->bus,
          put_carrier(writer, writer->problem->input->fleet->units->pdata[index], &efficiency));
    for (int t = 0; t < n_periods; t++) {
        n_held += unit->forced[t] == STK_FORCED_ON;
        n_free += unit->forced[t] == STK_FORCED_FREE;
        writer->scratch[t] = unit->forced[t] == STK_FORCED_OFF ? 0 : unit->pmax[t];
    }
    stk_pypsa_put_text(folder, "committable", n_held == n_periods ? "False" : "True");
    stk_pypsa_put_number(folder, "p_nom", p_nom);
    stk_pypsa_put_values(folder, "p_min_pu", unit->pmin, per(p_nom));
    stk_pypsa_put_values(folder, "p_max_pu", writer->scratch, per(p_nom));
    stk_pypsa_put_number(folder, "efficiency", efficiency);
    stk_pypsa_put_number(folder, "ramp_limit_up",
                         unit->ramp_up < p_nom ? unit->ramp_up / p_nom : NAN);
    stk_pypsa_put_number(folder, "ramp_limit_down",
                         unit->ramp_down < p_nom ? unit->ramp_down / p_nom : NAN);
    stk_pypsa_put_number(folder, "p_init", unit->initial_power);
    stk_pypsa_put_number(folder, "e_sum_max", isfinite(unit->max_energy) ? unit->max_energy : NAN);
    put_running_cost(writer, unit, n_held == n_periods);
    if (n_held < n_periods)
        put_commitment(writer, unit, p_nom);
    else if (unit->initial_hours < 0)
        omit(writer, _("Units that must run throughout begin on, without a start."), unit->name);
    if (n_held > 0 && n_held < n_periods)
        omit(writer, _("Units that must run for part of the time are free to stop."), unit->name);
    if (n_held + n_free < n_periods)
        omit(writer, _("An outage becomes a maximum of 0 MW, and waives no other rule."),
             unit->name);
    if (unit->n_zones > 0)
        omit(writer, _("Prohibited zones are left out."), unit->name);
}

static void write_store(const PypsaWriter *writer, const StkStore *store)
{
    const StkProblem *problem = writer->problem;
    StkPypsaFolder *folder = writer->folder;
    double p_nom = fmax(most_of(writer, store->max_discharge), most_of(writer, store->max_charge));
    double capacity = most_of(writer, store->capacity);

    begin(writer, "storage_units", store->name, store->bus, "storage");
    stk_pypsa_put_number(folder, "p_nom", p_nom);
    stk_pypsa_put_values(folder, "p_max_pu", store->max_discharge, per(p_nom));
    stk_pypsa_put_values(folder, "p_min_pu", store->max_charge, -per(p_nom));
    stk_pypsa_put_number(folder, "max_hours", capacity * per(p_nom));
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
        omit(writer, _("Storage ends at exactly its final level, and not above."), store->name);
    if (is_narrowed || store->min_charge > 0 || store->min_discharge > 0 ||
        store->charge_cost != 0 || store->end_value != 0)
        omit(writer,
             _("Storage has no minimum level or power, changing capacity, charge cost or end "
               "value."),
             store->name);
    if (store->charge_efficiency * store->discharge_efficiency < 1)
        omit(writer, _("PyPSA lets storage charge and discharge at once."), store->name);
}

/* A reservoir in MWh, which is fed as if the stations above passed on what reaches them. */
static void write_stations(const PypsaWriter *writer)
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
        if (station->downstream >= 0 || most_of(writer, station->min_outflow) > 0)
            omit(writer,
                 _("Hydro stations become separate reservoirs, fed by the river’s natural flow and "
                   "without a minimum outflow."),
                 station->name);
    }
}

static void write_others(const PypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;

    for (int i = 0; i < problem->n_renewables; i++) {
        const StkSource *source = &problem->renewables[i];
        begin(writer, "generators", source->name, source->bus, "renewable");
        put_range(writer, source->low, source->high, 1);
        stk_pypsa_put_values(writer->folder, "marginal_cost", source->cost, 1);
    }
    for (int i = 0; i < 2 * problem->n_trades; i++) {
        const StkExchange *trade = &problem->trades[i / 2];
        const double *most = i % 2 ? trade->max_export : trade->max_import;
        g_autofree char *name = g_strconcat(trade->name, i % 2 ? " export" : " import", NULL);
        if (most_of(writer, most) <= 0)
            continue;
        begin(writer, "generators", name, trade->bus, "trade");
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

static void write_rules(const PypsaWriter *writer)
{
    const StkProblem *problem = writer->problem;

    for (int i = 0; i < 2 * problem->n_limits; i++) {
        const StkGroupLimit *limit = &problem->limits[i / 2];
        if (!is_global(problem, limit)) {
            if (i % 2)
                omit(writer, _("Limits other than one on all the CO₂ are left out."), limit->name);
        } else if (isfinite(i % 2 ? limit->windows->min : limit->windows->max)) {
            stk_pypsa_put_row(writer->folder, "global_constraints", limit->name);
            stk_pypsa_put_text(writer->folder, "type", "primary_energy");
            stk_pypsa_put_text(writer->folder, "carrier_attribute", "co2_emissions");
            stk_pypsa_put_text(writer->folder, "sense", i % 2 ? ">=" : "<=");
            stk_pypsa_put_number(writer->folder, "constant",
                                 i % 2 ? limit->windows->min : limit->windows->max);
        }
    }
    if (most_of(writer, problem->reserve) > 0)
        omit(writer, _("Reserve is left out, since PyPSA has none."), NULL);
    for (int i = 0; i < problem->n_products; i++)
        omit(writer, _("Reserve is left out, since PyPSA has none."), problem->products[i].name);
    if (problem->n_plants > 0 && isfinite(problem->max_starts_per_plant))
        omit(writer, _("The limit on the starts of a plant is left out."), NULL);
    if (problem->n_lines > 0 && problem->input->settings->security == STK_SECURITY_N_1)
        omit(writer, _("N-1 security and emergency limits are left out."), NULL);
    if (problem->n_lines > 0 && isfinite(problem->overload_price))
        omit(writer, _("Lines may not be overloaded at any price."), NULL);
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
    PypsaWriter writer = {problem, files, omissions, texts, scratch};
    write_snapshots(&writer);
    for (int i = 0; i < problem->n_units; i++)
        write_unit(&writer, i);
    write_others(&writer);
    write_buses(&writer);
    write_branches(&writer);
    write_rules(&writer);
    return stk_pypsa_folder_save(files, folder, error);
}
