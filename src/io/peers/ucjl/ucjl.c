/* An instance's parameters, network and reserves. */
#include "io/peers/ucjl/ucjl.h"

#include "io/peers/ucjl/entry.h"
#include "io/text/words.h"

#define NEWEST_VERSION 5
#define NO_FLOW_LIMIT 1e8 /* the format's own default */
#define BALANCE_PENALTY "Power balance penalty ($/MW)"
#define OLD_SHORTFALL_PENALTY "Reserve shortfall penalty ($/MW)"
#define OLD_RESERVE "Spinning (MW)"

gboolean stk_ucjl_is_instance(const StkJson *json)
{
    static const char *const names[] = {"Parameters", "Generators", "Buses"};
    const char *values[G_N_ELEMENTS(names)];

    stk_json_members(json->root, names, G_N_ELEMENTS(names), values);
    return values[0] || values[1] || values[2];
}

static StkUcjlEntry part_of_root(StkUcjl *instance, const char *key, const char *known)
{
    StkUcjlEntry entry = {instance, instance->peer, known, NULL, instance->json->root};
    const char *value = stk_ucjl_member(&entry, key);

    entry.object = value && *value == '{' ? value : NULL;
    return entry;
}

/* A negative penalty makes its rule hard. */
static double price_of_penalty(const StkUcjlEntry *entry, const char *key, double fallback)
{
    double penalty = stk_ucjl_steady(entry, key, fallback);
    return penalty < 0 ? NAN : penalty / entry->peer->step;
}

static void read_version(const StkUcjlEntry *parameters)
{
    StkUcjl *instance = parameters->instance;
    const char *given = stk_ucjl_member(parameters, "Version");
    StkUcjlEntry reserves = part_of_root(instance, "Reserves", NULL);
    double version = given ? g_ascii_strtod(given + (*given == '"'), NULL) : 0;

    if (version > 0.1 * NEWEST_VERSION + 0.05)
        stk_peer_fail(instance->peer, STK_ERROR_VERSION, NULL,
                      _("This is format %1$g of UnitCommitment.jl. Stoker reads up to 0.%2$d."),
                      version, NEWEST_VERSION);
    if (version > 0)
        instance->version = (int)lround(10 * fmin(version, 1));
    else if (reserves.object && stk_json_first(reserves.object) &&
             !stk_ucjl_member(&reserves, OLD_RESERVE))
        instance->version = 3;
    else
        instance->version = stk_ucjl_member(parameters, "Time (h)") ? 1 : 2;
}

static void read_parameters(StkUcjl *instance)
{
    StkPeer *peer = instance->peer;
    StkUcjlEntry entry = part_of_root(
        instance, "Parameters",
        "Version|Time horizon (min)|Time (h)|Time horizon (h)|Time step (min)|Scenario name|"
        "Scenario weight|Base MVA|Investment cost weight|" BALANCE_PENALTY
        "|" OLD_SHORTFALL_PENALTY);

    if (!entry.object) {
        stk_peer_fail(peer, STK_ERROR_INPUT, NULL, _("“%s” is missing."), "Parameters");
        return;
    }
    read_version(&entry);
    stk_ucjl_omit_unknown_keys(&entry);

    const char *in_hours = stk_ucjl_member(&entry, "Time (h)") ? "Time (h)" : "Time horizon (h)";
    double minutes = stk_ucjl_member(&entry, "Time horizon (min)")
                         ? stk_ucjl_number(&entry, "Time horizon (min)", NAN)
                         : 60 * stk_ucjl_number(&entry, in_hours, NAN);
    double step = stk_ucjl_number(&entry, "Time step (min)", 60);
    if (!stk_peer_set_periods(peer, round(1e6 * minutes / step) / 1e6, step))
        return;
    peer->input->settings->unserved_price = price_of_penalty(&entry, BALANCE_PENALTY, 1000);
    if (instance->version < 3)
        peer->input->settings->reserve_shortfall_price =
            price_of_penalty(&entry, OLD_SHORTFALL_PENALTY, -1);
    if (stk_ucjl_member(&entry, "Scenario weight"))
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("This is one scenario of several, and is planned as if it were certain."),
                      NULL);
}

static void read_buses(StkUcjl *instance, gboolean has_lines)
{
    StkPeer *peer = instance->peer;
    g_auto(StkUcjlEntry) entry = stk_ucjl_section(instance, "Buses", "Load (MW)");
    double *total = peer->input->profile->series[STK_SERIES_DEMAND];

    for (int t = 0; t < peer->n_periods; t++)
        total[t] = 0;
    while (stk_ucjl_next(&entry)) {
        g_autofree double *load = stk_ucjl_values(&entry, "Load (MW)", NAN);
        g_hash_table_add(instance->buses, g_strdup(entry.name));
        stk_peer_check_count(peer, STK_TABLE_BUSES, g_hash_table_size(instance->buses));
        for (int t = 0; t < peer->n_periods && !has_lines; t++)
            total[t] += load[t];
        if (!has_lines)
            continue;
        stk_peer_add_row(peer, STK_TABLE_BUSES, entry.name);
        if (load[0] != 0 || stk_peer_varies(peer, load) || g_hash_table_size(instance->buses) == 1)
            stk_peer_add_to_series(peer, "demand", entry.name, load, 1);
    }
    for (int t = 0; t < peer->n_periods && has_lines; t++)
        total[t] = NAN;
}

static double *flow_limits(const StkUcjlEntry *entry, const char *in_mw, const char *in_mva)
{
    double *limits =
        stk_ucjl_values(entry, stk_ucjl_member(entry, in_mva) ? in_mva : in_mw, NO_FLOW_LIMIT);

    for (int t = 0; t < entry->peer->n_periods; t++)
        limits[t] = limits[t] >= NO_FLOW_LIMIT ? INFINITY : limits[t];
    return limits;
}

static double read_reactance(const StkUcjlEntry *entry)
{
    const char *key =
        stk_ucjl_member(entry, "Susceptance (p.u.)") ? "Susceptance (p.u.)" : "Susceptance (S)";

    if (stk_ucjl_number(entry, "Phase shift (rad)", 0) != 0)
        stk_peer_omit(entry->peer, STK_COULD_MATTER, _("Phase shifts are left out."), entry->name);
    if (!stk_ucjl_member(entry, key) && stk_ucjl_member(entry, "Reactance (p.u.)"))
        return stk_ucjl_number(entry, "Reactance (p.u.)", 0) *
               stk_ucjl_number(entry, "Tap ratio (p.u.)", 1);

    double susceptance = stk_ucjl_number(entry, key, NAN);
    if (susceptance == 0)
        stk_ucjl_fail(entry, key, _("The susceptance cannot be 0."));
    return 1 / susceptance;
}

/* Returns whether it has a limit of either kind. */
static gboolean read_ratings(const StkUcjlEntry *entry, StkLine *line)
{
    StkPeer *peer = entry->peer;
    g_autofree double *normal =
        flow_limits(entry, "Normal flow limit (MW)", "Normal flow limit (MVA)");
    g_autofree double *emergency =
        flow_limits(entry, "Emergency flow limit (MW)", "Emergency flow limit (MVA)");

    stk_peer_set_varying(peer, line, "limit", normal);
    if (stk_series_equal(normal, emergency, peer->n_periods))
        return isfinite(stk_peer_least(peer, normal));
    line->emergency_limit = stk_peer_least(peer, emergency);
    if (stk_peer_varies(peer, emergency))
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("An emergency limit cannot vary by period, so the lowest is taken."),
                      entry->name);
    line->emergency_limit = fmin(line->emergency_limit, NO_FLOW_LIMIT);
    return TRUE;
}

/* `lines` gets each line under the file's name for it. */
static void read_lines(StkUcjl *instance, const char *section, GHashTable *lines)
{
    StkPeer *peer = instance->peer;
    g_auto(StkUcjlEntry) entry = stk_ucjl_section(
        instance, section,
        "Source bus|Target bus|Susceptance (S)|Reactance (ohms)|Normal flow limit (MW)|"
        "Emergency flow limit (MW)|Flow limit penalty ($/MW)|Normal flow limit (MVA)|"
        "Emergency flow limit (MVA)|Susceptance (p.u.)|Reactance (p.u.)|Tap ratio (p.u.)|"
        "Phase shift (rad)|Investment cost ($)|Max number of parallel circuits");
    double least = INFINITY, most = -INFINITY;

    while (stk_ucjl_next(&entry)) {
        const char *from = stk_ucjl_bus(&entry, "Source bus");
        const char *to = stk_ucjl_bus(&entry, "Target bus");
        StkLine *line = stk_peer_add_line(peer, entry.name, from, to, read_reactance(&entry));
        g_hash_table_insert(lines, g_strdup(entry.name), line);
        if (!line || !read_ratings(&entry, line))
            continue;
        double price = price_of_penalty(&entry, "Flow limit penalty ($/MW)", 5000);
        least = fmin(least, isnan(price) ? INFINITY : price);
        most = fmax(most, isnan(price) ? INFINITY : price);
    }
    peer->input->settings->overload_price = isfinite(most) ? most : NAN;
    if (least < most)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Overloads have one price, which is the highest of the lines’ penalties."),
                      NULL);
    if (least <= most)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Flows are exact, whereas UnitCommitment.jl drops small shift factors."),
                      NULL);
}

static void read_contingencies(StkUcjl *instance, GHashTable *lines)
{
    StkPeer *peer = instance->peer;
    g_auto(StkUcjlEntry) entry = stk_ucjl_section(instance, "Contingencies", NULL);
    const GPtrArray *rows = peer->input->fleet->lines;

    for (guint i = 0; entry.next && i < rows->len; i++)
        ((StkLine *)rows->pdata[i])->contingency = FALSE;
    while (stk_ucjl_next(&entry)) {
        const char *key =
            stk_ucjl_member(&entry, "Affected branches") ? "Affected branches" : "Affected lines";
        const char *first = stk_ucjl_first(&entry, key);
        g_autofree char *name = stk_json_string(first);
        StkLine *line = name ? g_hash_table_lookup(lines, name) : NULL;
        if (first && !(name && g_hash_table_contains(lines, name)))
            stk_ucjl_fail(&entry, key, _("There is no line named “%s”."), name ? name : "");
        if (line) {
            line->contingency = TRUE;
            peer->input->settings->security = STK_SECURITY_N_1;
        }
        if ((first && stk_json_next(first)) || stk_ucjl_first(&entry, "Affected generators") ||
            stk_ucjl_first(&entry, "Affected units"))
            stk_peer_omit(peer, instance->version < 5 ? STK_HARMLESS : STK_COULD_MATTER,
                          _("Of a contingency only the first line is lost, as in "
                            "UnitCommitment.jl 0.4."),
                          entry.name);
    }
}

static gboolean has_type(const StkUcjlEntry *entry, const char *types)
{
    g_autofree char *type = stk_json_string(stk_ucjl_member(entry, "Type"));
    return type && stk_word_in(type, types);
}

static void free_string(gpointer string)
{
    g_string_free(string, TRUE);
}

static void set_spinning_reserve(const StkUcjlEntry *entry, const char *key)
{
    g_autofree double *amount = stk_ucjl_values(entry, key, NAN);

    memcpy(entry->peer->input->profile->series[STK_SERIES_RESERVE], amount,
           sizeof *amount * (gsize)entry->peer->n_periods);
    entry->peer->input->settings->reserve_rule = STK_RESERVE_RAMP;
    entry->instance->has_reserve = stk_peer_most(entry->peer, amount) > 0;
}

/* Before the generators, which name the products that they may hold. */
static void list_products(StkUcjl *instance)
{
    StkUcjlEntry old = part_of_root(instance, "Reserves", NULL);
    if (stk_ucjl_member(&old, OLD_RESERVE)) {
        instance->version = MIN(instance->version, 2);
        set_spinning_reserve(&old, OLD_RESERVE);
        return;
    }

    g_auto(StkUcjlEntry) entry =
        stk_ucjl_section(instance, "Reserves", "Type|Amount (MW)|Shortfall penalty ($/MW)|Parent");
    for (guint count = 1; stk_ucjl_next(&entry); count++) {
        stk_peer_check_count(instance->peer, STK_TABLE_RESERVES, count);
        if (has_type(&entry, "spinning|non-spinning"))
            g_hash_table_insert(instance->holders, g_strdup(entry.name), g_string_new(NULL));
        else if (has_type(&entry, "flexiramp"))
            stk_peer_omit(instance->peer, STK_HARMLESS,
                          _("Flexiramp is left out. It constrains nothing in the default "
                            "formulation of UnitCommitment.jl either."),
                          entry.name);
        else
            stk_ucjl_fail(&entry, "Type", _("This is not a known type of reserve."));
    }
    instance->has_reserve = g_hash_table_size(instance->holders) > 0;
}

/* What its children hold counts for a parent too, so it asks only for the rest. */
static void take_children(const StkUcjlEntry *parent, double *amount, GString *members)
{
    g_auto(StkUcjlEntry) child = stk_ucjl_section(parent->instance, "Reserves", NULL);

    while (stk_ucjl_next(&child)) {
        g_autofree char *name = stk_json_string(stk_ucjl_member(&child, "Parent"));
        const GString *holders = g_hash_table_lookup(parent->instance->holders, child.name);
        if (!holders || holders == members || g_strcmp0(name, parent->name) != 0)
            continue;
        g_autofree double *own = stk_ucjl_values(&child, "Amount (MW)", NAN);
        for (int t = 0; t < parent->peer->n_periods; t++)
            amount[t] = fmax(amount[t] - own[t], 0);
        if (holders->len > 0 && !g_str_equal(child.name, parent->name))
            stk_add_member(members, holders->str);
    }
}

static void add_product(const StkUcjlEntry *entry, const GString *holders, double price)
{
    StkPeer *peer = entry->peer;
    g_autofree double *amount = stk_ucjl_values(entry, "Amount (MW)", NAN);
    g_autoptr(GString) members = g_string_new(holders->str);

    take_children(entry, amount, members);
    if (members->len == 0) {
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Reserve products that no thermal unit may hold are left out."),
                      entry->name);
        return;
    }
    StkReserve *product = stk_peer_add_row(peer, STK_TABLE_RESERVES, entry->name);
    stk_set_text(&product->members, members->str);
    stk_peer_set_varying(peer, product, "requirement", amount);
    product->offline = has_type(entry, "non-spinning");
    product->shortfall_price = price;
    stk_peer_omit(peer, STK_COULD_MATTER,
                  _("With several reserve products, a unit’s reserve is limited by its spare "
                    "capacity and not by its ramps."),
                  entry->name);
}

static void read_products(StkUcjl *instance)
{
    if (g_hash_table_size(instance->holders) == 0)
        return;

    g_auto(StkUcjlEntry) entry = stk_ucjl_section(instance, "Reserves", NULL);
    while (stk_ucjl_next(&entry)) {
        const GString *holders = g_hash_table_lookup(instance->holders, entry.name);
        double price = price_of_penalty(&entry, "Shortfall penalty ($/MW)", -1);
        if (holders && g_hash_table_size(instance->holders) == 1 && has_type(&entry, "spinning")) {
            set_spinning_reserve(&entry, "Amount (MW)");
            instance->peer->input->settings->reserve_shortfall_price = price;
        } else if (holders) {
            add_product(&entry, holders, price);
        }
    }
}

static void read_rest(StkUcjl *instance)
{
    StkPeer *peer = instance->peer;
    g_auto(StkUcjlEntry) interface = stk_ucjl_section(instance, "Interfaces", NULL);
    StkUcjlEntry root = {instance, peer,
                         "Parameters|Buses|Generators|Transmission lines|Branches|Contingencies|"
                         "Reserves|Storage units|Price-sensitive loads|Virtual transactions|"
                         "Interfaces|Shunt devices|SOURCE|LICENSE",
                         NULL, instance->json->root};

    stk_ucjl_omit_unknown_keys(&root);
    while (stk_ucjl_next(&interface))
        stk_peer_omit(peer, STK_COULD_MATTER, _("Limits on interfaces are left out."),
                      interface.name);
    if (stk_ucjl_member(&root, "Shunt devices"))
        stk_peer_omit(peer, STK_HARMLESS, _("What only an AC power flow needs is ignored."),
                      "Shunt devices");

    g_autofree char *title = g_filename_display_basename(peer->path);
    char *extension = strstr(title, ".json");
    if (extension)
        *extension = '\0';
    stk_set_text(&peer->input->settings->title, title);
    stk_set_text(&peer->input->settings->currency, "$");
}

void stk_ucjl_read(StkPeer *peer, const StkJson *json)
{
    g_autoptr(GHashTable) buses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) lines = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) holders =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_string);
    StkUcjl instance = {peer, json, 0, buses, holders};

    read_parameters(&instance);
    if (peer->error)
        return;

    const char *section =
        stk_json_member(json->root, "Branches") ? "Branches" : "Transmission lines";
    gboolean has_lines = stk_ucjl_section(&instance, section, NULL).next != NULL;
    read_buses(&instance, has_lines);
    list_products(&instance);
    stk_ucjl_read_generators(&instance);
    stk_ucjl_read_resources(&instance);
    read_products(&instance);
    read_lines(&instance, section, lines);
    read_contingencies(&instance, lines);
    stk_peer_join_islands(peer);
    read_rest(&instance);
}
