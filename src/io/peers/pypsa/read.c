/* A network's buses, loads and global constraints, and the order in which the rest is read. */
#include "io/peers/pypsa/network.h"
#include "io/peers/pypsa/pypsa.h"
#include "io/text/words.h"

#define OTHER_ENERGY "heat|heating|cooling|steam|H2|hydrogen|gas|methane|oil|coal|biomass|co2"
#define ELECTRICITY "AC|DC|HVDC|HVAC|electricity|electric|electrical|power|voltage|battery"

gboolean stk_pypsa_is_folder(const char *folder)
{
    if (!stk_folder_has(folder, "buses.csv"))
        return FALSE;
    if (stk_folder_has(folder, "network.csv") || stk_folder_has(folder, "snapshots.csv"))
        return TRUE;

    g_autoptr(StkPeer) peer = stk_peer_new(folder, NULL, NULL);
    g_autoptr(StkCsv) generators = stk_csv_open(peer, "generators.csv", "p_nom");
    return generators && !stk_folder_has(folder, "periods.csv");
}

static void read_buses(StkPypsa *network)
{
    const char *first = NULL;
    gboolean is_mixed = FALSE;

    for (StkComponent bus = stk_component_at(network, STK_PYPSA_BUSES, -1);
         stk_component_next(&bus);) {
        first = first ? first : stk_component_text(&bus, "carrier");
        is_mixed |= !g_str_equal(first, stk_component_text(&bus, "carrier"));
    }
    for (StkComponent part = stk_component_at(network, STK_PYPSA_BUSES, -1);
         stk_component_next(&part);) {
        const char *carrier = stk_component_text(&part, "carrier");
        gboolean is_folded = g_hash_table_contains(network->folded, part.name);
        if (stk_has_word(carrier, OTHER_ENERGY) ||
            (is_mixed && *carrier && !is_folded && !stk_has_word(carrier, ELECTRICITY)))
            stk_csv_fail(part.csv, part.row, "carrier",
                         _("The bus %1$s carries “%2$s”. Stoker balances only electricity, and "
                           "would misrepresent it."),
                         part.name, carrier);
        if (is_folded)
            continue;

        StkBus *bus = stk_peer_add_row(network->peer, STK_TABLE_BUSES, part.name);
        const char *country = stk_component_text(&part, "country");
        const char *area = *country ? country : stk_component_text(&part, "area");
        /* The demand of a bus and that of an area both go by name. */
        g_autofree char *apart = g_strconcat("Area ", area, NULL);
        stk_set_text(&bus->area,
                     g_hash_table_contains(network->rows[STK_PYPSA_BUSES], area) ? apart : area);
        bus->x = stk_component_number(&part, "x", 0);
        bus->y = stk_component_number(&part, "y", 0);
        if (bus->x == 0 && bus->y == 0 && stk_csv_column(part.csv, "x") < 0)
            bus->x = bus->y = NAN;
    }
}

static void read_loads(StkPypsa *network)
{
    StkPeer *peer = network->peer;
    g_autofree double *total = stk_peer_new_values(peer, 0);
    double peak = 0;

    for (StkComponent load = stk_component_at(network, STK_PYPSA_LOADS, -1);
         stk_component_next(&load);) {
        g_autofree double *power = stk_peer_scale(peer, stk_component_values(&load, "p_set", 0),
                                                  -stk_component_number(&load, "sign", -1));
        const char *bus = stk_csv_bus(load.csv, load.row, "bus");
        if (peer->input->fleet->buses->len > 1 || stk_peer_least(peer, power) < 0)
            stk_peer_add_to_series(peer, "demand", bus, power, 1);
        else
            for (int t = 0; t < peer->n_periods; t++)
                total[t] += power[t];
        peak += fmax(stk_peer_most(peer, power), -stk_peer_least(peer, power));
    }
    if (g_hash_table_size(peer->series) == 0 || stk_peer_most(peer, total) > 0) {
        memcpy(peer->input->profile->series[STK_SERIES_DEMAND], total,
               sizeof *total * (gsize)peer->n_periods);
        for (guint i = 0; i < peer->input->fleet->buses->len; i++)
            ((StkBus *)peer->input->fleet->buses->pdata[i])->load_share = 1;
    }
    network->ample = CLAMP(10 * peak, 1e6, STK_MAX_POWER);
}

void stk_pypsa_add_limit(StkPypsa *network, const char *name, StkLimitQuantity quantity,
                         const char *members, double least, double most)
{
    least *= network->share / network->energy_weight;
    most *= network->share / network->energy_weight;
    if (least <= -STK_MAX_AMOUNT && most >= STK_MAX_AMOUNT)
        return;
    if (network->share < 1)
        stk_peer_omit(network->peer, STK_COULD_MATTER,
                      _("Limits over all the snapshots shrink in proportion to the days that are "
                        "taken."),
                      name);

    StkLimit *limit = stk_peer_add_row(network->peer, STK_TABLE_LIMITS, name);
    limit->quantity = quantity;
    stk_set_text(&limit->members, members);
    limit->min = least <= -STK_MAX_AMOUNT ? -INFINITY : least;
    limit->max = most >= STK_MAX_AMOUNT ? INFINITY : most;
}

static gboolean is_co2_limit(const StkComponent *rule)
{
    const char *type = stk_component_text(rule, "type");
    const char *attribute = stk_component_text(rule, "carrier_attribute");

    return (!*type || stk_word_in(type, "primary_energy")) &&
           (!*attribute || stk_word_in(attribute, "co2_emissions"));
}

static void read_constraint(const StkComponent *rule)
{
    StkPypsa *network = rule->network;
    const char *type = stk_component_text(rule, "type"), *sense = stk_component_text(rule, "sense");
    const char *carrier = stk_component_text(rule, "carrier_attribute");
    const GString *members = g_hash_table_lookup(network->members, carrier);
    double constant = stk_component_number(rule, "constant", 0);
    double least = *sense == '<' ? -INFINITY : constant, most = *sense == '>' ? INFINITY : constant;

    if (*sense && !stk_word_in(sense, "<=|>=|==|="))
        stk_csv_fail(rule->csv, rule->row, "sense", _("The sense must be <=, >= or ==."));
    if (is_co2_limit(rule)) {
        stk_pypsa_add_limit(network, rule->name, STK_LIMIT_CO2, "", least, most);
    } else if (stk_word_in(type, "operational_limit") && members) {
        stk_pypsa_add_limit(network, rule->name, STK_LIMIT_ENERGY, members->str, least, most);
        for (guint i = 0; i < rule->peer->input->fleet->storage->len; i++)
            if (strstr(members->str, stk_record_name(rule->peer->input->fleet->storage->pdata[i])))
                stk_peer_omit(rule->peer, STK_COULD_MATTER,
                              _("A limit on a carrier counts the net output of its storage, and "
                                "not the fall of its level."),
                              rule->name);
    } else if (strstr(type, "expansion")) {
        stk_peer_omit(rule->peer, STK_HARMLESS, _("Limits on expansion are ignored."), rule->name);
    } else {
        stk_peer_omit(rule->peer, STK_COULD_MATTER, _("Some global constraints are left out."),
                      rule->name);
    }
}

static void look_at_other_files(StkPeer *peer)
{
    static const char *const refused[] = {"processes.csv", "converters.csv", "transport_links.csv"};
    g_autoptr(StkCsv) periods = stk_csv_open(peer, "investment_periods.csv", NULL);
    g_autoptr(GDir) dir = g_dir_open(peer->path, 0, NULL);

    if (stk_csv_n_rows(periods) > 0)
        stk_csv_fail(periods, 0, NULL,
                     _("This network has several investment periods. Stoker schedules the plant of "
                       "one, and would misrepresent it."));
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(StkCsv) csv = stk_csv_open(peer, refused[i], NULL);
        if (stk_csv_n_rows(csv) > 0)
            stk_csv_fail(csv, 0, NULL,
                         _("Stoker has no such components, and would misrepresent the network "
                           "without them."));
    }
    for (const char *entry; dir && (entry = g_dir_read_name(dir));) {
        g_autofree char *name = g_filename_display_name(entry);
        if (g_str_has_suffix(name, "-pw.csv"))
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("Piecewise curves are ignored, and the static values hold."), name);
        else if (g_str_has_prefix(name, "shunt_impedances"))
            stk_peer_omit(peer, STK_HARMLESS, _("What only an AC power flow needs is ignored."),
                          "shunt_impedances");
        else if (g_str_equal(name, "generators-p.csv"))
            stk_peer_omit(peer, STK_HARMLESS, _("The results of PyPSA’s own run are ignored."),
                          NULL);
    }
}

/* Returns the CO2 limit of the earliest folders; INFINITY if there is none. */
static double read_heading(StkPypsa *network)
{
    g_autoptr(StkCsv) csv = stk_csv_open(network->peer, "network.csv", NULL);
    g_autofree char *whole = g_canonicalize_filename(network->peer->path, NULL);
    g_autofree char *folder = g_filename_display_basename(whole);
    const char *name = stk_csv_text(csv, 0, "name"),
               *version = stk_csv_text(csv, 0, "pypsa_version");
    char *rest = NULL;

    network->version = (double)g_ascii_strtoull(version, &rest, 10);
    network->version +=
        *rest == '.' ? fmin((double)g_ascii_strtoull(rest + 1, NULL, 10), 99) / 100 : 0;
    /* The column "now" is of old. A folder that says nothing was written by hand, for today. */
    if (!*version && stk_csv_column(csv, "now") < 0)
        network->version = 1;
    stk_set_text(&network->peer->input->settings->title,
                 *name && !g_str_equal(name, "Unnamed Network") ? name : folder);
    return stk_csv_number(csv, 0, "co2_limit", INFINITY);
}

static void free_string(gpointer string)
{
    g_string_free(string, TRUE);
}

void stk_pypsa_read(StkPeer *peer)
{
    g_auto(StkPypsa) network = {
        .peer = peer,
        .members = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_string),
    };
    double co2_limit = read_heading(&network);

    look_at_other_files(peer);
    stk_pypsa_omit_strange_files(peer);
    stk_pypsa_open_lists(&network);
    stk_pypsa_read_snapshots(&network);
    /* Loads are summed by bus, so no table of the case limits their number. */
    if ((double)stk_csv_n_rows(network.lists[STK_PYPSA_LOADS]) * peer->n_periods >
        STK_MAX_GRID_PERIODS)
        stk_peer_fail(peer, STK_ERROR_LIMIT, NULL,
                      _("The series have more than the limit of %d values."), STK_MAX_GRID_PERIODS);
    if (peer->error)
        return;

    StkComponent rule = stk_component_at(&network, STK_PYPSA_CONSTRAINTS, -1);
    network.counts_co2 = isfinite(co2_limit);
    while (stk_component_next(&rule))
        network.counts_co2 |= is_co2_limit(&rule);
    stk_pypsa_fold_stores(&network);
    read_buses(&network);
    read_loads(&network);
    stk_pypsa_read_generators(&network);
    stk_pypsa_read_storage(&network);
    stk_pypsa_read_branches(&network);
    stk_pypsa_add_limit(&network, "co2_limit", STK_LIMIT_CO2, "", -INFINITY, co2_limit);
    for (rule.row = -1; stk_component_next(&rule);)
        read_constraint(&rule);
    stk_peer_join_islands(peer);
}
