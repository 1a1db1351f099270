/* Storage units, and stores with the links that charge and discharge them. */
#include "io/peers/pypsa/network.h"

typedef struct {
    const char *set, *initial, *cyclic;
} LevelAttributes;

static gboolean is_one_way(const StkComponent *link)
{
    g_autofree double *least = stk_component_values(link, "p_min_pu", 0);
    return stk_peer_least(link->peer, least) == 0 && stk_peer_most(link->peer, least) == 0 &&
           !*stk_component_text(link, "bus2");
}

static void note_link(StkPypsa *network, const StkComponent *link, const char *end)
{
    StkPypsaFold *fold = g_hash_table_lookup(network->folded, stk_component_text(link, end));
    if (!fold)
        return;

    int *row = g_str_equal(end, "bus1") ? &fold->charger : &fold->discharger;
    fold->is_shared |= *row >= 0 || !is_one_way(link);
    *row = link->row;
}

/* The bus from which a fold's links work; NULL unless they agree on an ordinary one. */
static const char *outer_bus(StkPypsa *network, const StkPypsaFold *fold)
{
    StkComponent in = stk_component_at(network, STK_PYPSA_LINKS, fold->charger);
    StkComponent out = stk_component_at(network, STK_PYPSA_LINKS, fold->discharger);
    const char *from = stk_component_text(&in, "bus0"), *to = stk_component_text(&out, "bus1");

    return !*to || (*from && !g_str_equal(from, to)) ? NULL : to;
}

void stk_pypsa_fold_stores(StkPypsa *network)
{
    static const char *const ends[] = {"bus", "bus0", "bus1"};
    g_autoptr(GPtrArray) kept_apart = g_ptr_array_new();

    network->folded = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    for (StkComponent store = stk_component_at(network, STK_PYPSA_STORES, -1);
         stk_component_next(&store);) {
        const char *bus = stk_component_text(&store, "bus");
        StkPypsaFold fold = {store.row, -1, -1, g_hash_table_contains(network->folded, bus)};
        g_hash_table_insert(network->folded, (gpointer)bus, g_memdup2(&fold, sizeof fold));
    }
    for (StkPypsaList list = STK_PYPSA_LOADS; list <= STK_PYPSA_LINKS; list++) {
        StkComponent part = stk_component_at(network, list, -1);
        while (list != STK_PYPSA_STORES && stk_component_next(&part)) {
            for (gsize i = 0; i < G_N_ELEMENTS(ends); i++) {
                if (list == STK_PYPSA_LINKS)
                    note_link(network, &part, ends[i]);
                else
                    g_ptr_array_add(kept_apart, (gpointer)stk_component_text(&part, ends[i]));
            }
        }
    }

    GHashTableIter iter;
    gpointer bus, fold;
    for (g_hash_table_iter_init(&iter, network->folded);
         g_hash_table_iter_next(&iter, &bus, &fold);) {
        const char *outer = outer_bus(network, fold);
        if (((StkPypsaFold *)fold)->is_shared || !outer)
            g_ptr_array_add(kept_apart, bus);
        else
            g_ptr_array_add(kept_apart, (gpointer)outer);
    }
    for (guint i = 0; i < kept_apart->len; i++)
        g_hash_table_remove(network->folded, kept_apart->pdata[i]);
}

static double running_cost(const StkComponent *part)
{
    double cost = stk_component_steady(part, "marginal_cost", 0) * part->network->cost_weight;

    if (cost < 0)
        stk_peer_omit(part->peer, STK_COULD_MATTER, _("Negative costs of storage are taken as 0."),
                      part->name);
    stk_component_omit(part, "marginal_cost_quadratic", 0);
    return fmax(cost, 0);
}

/* The greatest power, from a share of the component's p_nom. */
static void set_rate(const StkComponent *part, StkStorage *store, const char *key,
                     const char *attribute, double factor)
{
    double fallback = factor < 0 ? -1 : 1;
    g_autofree double *rate =
        stk_peer_scale(part->peer, stk_component_values(part, attribute, fallback),
                       stk_component_number(part, "p_nom", 0) * factor);

    if (stk_peer_least(part->peer, rate) < 0)
        stk_component_omit(part, attribute, fallback);
    for (int t = 0; t < part->peer->n_periods; t++)
        rate[t] = CLAMP(rate[t], 0, part->network->ample);
    stk_peer_set_varying(part->peer, store, key, rate);
}

/* `least` and `most` may be changed. */
static void set_levels(const StkComponent *part, StkStorage *store, const LevelAttributes *names,
                       double *least, double *most)
{
    StkPeer *peer = part->peer;
    StkStorageState *state = stk_peer_add_state(peer, STK_TABLE_STORAGE, store->name);
    g_autofree double *low = stk_peer_new_values(peer, NAN), *high = stk_peer_new_values(peer, NAN);

    stk_component_fix(part, names->set, low, high);
    if (stk_peer_least(peer, least) < 0)
        stk_csv_fail(part->csv, part->row, "e_min_pu", _("A level cannot be negative."));
    for (int t = 0; t < peer->n_periods; t++) {
        const int *snapshot = part->network->snapshot;
        gboolean ends_snapshot = t + 1 == peer->n_periods || snapshot[t + 1] != snapshot[t];
        most[t] = fmin(most[t], part->network->ample * peer->n_periods);
        if (ends_snapshot && !isnan(low[t]))
            least[t] = most[t] = low[t];
    }
    stk_peer_set_varying(peer, store, "capacity", most);
    stk_peer_set_varying(peer, store, "min_level", least);
    store->loss_per_hour = stk_component_steady(part, "standing_loss", 0);
    store->holds_reserve = FALSE;

    /* In PyPSA the initial level loses nothing in the first snapshot. */
    double initial = stk_component_number(part, names->initial, 0);
    double grossed = initial / pow(1 - store->loss_per_hour, peer->step);
    gboolean is_cyclic = stk_csv_flag(part->csv, part->row, names->cyclic, FALSE);
    state->initial_level = is_cyclic ? STK_CYCLIC : fmin(grossed, fmax(store->capacity, initial));
    state->final_level = is_cyclic ? NAN : 0;
    if (store->loss_per_hour > 0 && (peer->n_periods > part->network->n_snapshots ||
                                     (!is_cyclic && state->initial_level < grossed)))
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Standing losses are taken in every period, the first included."),
                      part->name);
    if (store->charge_efficiency * store->discharge_efficiency < 1 && store->max_charge > 0)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Storage never charges and discharges at once. That pays only where power "
                        "has to be wasted."),
                      part->name);
    if (part->network->counts_co2 && stk_component_carrier_number(part, "co2_emissions") != 0)
        stk_peer_omit(peer, STK_COULD_MATTER, _("The CO₂ of storage is not counted."), part->name);
    stk_component_omit(part, "marginal_cost_storage", 0);
    stk_component_omit(part, "sign", 1);
    if (!is_cyclic)
        stk_component_enrol(part, store->name);
}

static void omit_set_point(const StkComponent *part, const char *attribute)
{
    g_autofree double *fixed = stk_peer_new_values(part->peer, NAN);

    stk_component_fix(part, attribute, fixed, fixed);
    if (!isnan(stk_peer_most(part->peer, fixed)))
        stk_component_omit(part, attribute, NAN);
}

static void read_storage_unit(const StkComponent *part)
{
    static const LevelAttributes names = {"state_of_charge_set", "state_of_charge_initial",
                                          "cyclic_state_of_charge"};
    StkPeer *peer = part->peer;
    StkStorage *store = stk_peer_add_row(peer, STK_TABLE_STORAGE, part->name);
    g_autofree double *inflow = stk_component_values(part, "inflow", 0);
    g_autofree double *least = stk_peer_new_values(peer, 0);
    g_autofree double *most = stk_peer_new_values(peer, stk_component_number(part, "max_hours", 1) *
                                                            stk_component_number(part, "p_nom", 0));

    stk_set_text(&store->bus, stk_csv_bus(part->csv, part->row, "bus"));
    set_rate(part, store, "max_discharge", "p_max_pu", 1);
    store->discharge_efficiency = stk_component_steady(part, "efficiency_dispatch", 1);
    /* An efficiency of 0 is how a reservoir without pumps is often written. */
    double efficiency = stk_component_steady(part, "efficiency_store", 1);
    if (efficiency > 0) {
        store->charge_efficiency = efficiency;
        set_rate(part, store, "max_charge", "p_min_pu", -1);
    }
    store->discharge_cost = running_cost(part);
    stk_peer_set_varying(peer, store, "inflow", inflow);
    set_levels(part, store, &names, least, most);
    stk_component_omit(part, "spill_cost", 0);
    omit_set_point(part, "p_set");
    omit_set_point(part, "p_dispatch_set");
    omit_set_point(part, "p_store_set");
}

static void set_converters(StkPypsa *network, const StkPypsaFold *fold, StkStorage *store)
{
    StkComponent in = stk_component_at(network, STK_PYPSA_LINKS, fold->charger);
    StkComponent out = stk_component_at(network, STK_PYPSA_LINKS, fold->discharger);

    stk_set_text(&store->bus, stk_csv_bus(out.csv, out.row, "bus1"));
    store->charge_efficiency = stk_component_steady(&in, "efficiency", 1);
    store->discharge_efficiency = stk_component_steady(&out, "efficiency", 1);
    /* A link's rating and cost are those of what it takes in. */
    set_rate(&in, store, "max_charge", "p_max_pu", 1);
    set_rate(&out, store, "max_discharge", "p_max_pu", store->discharge_efficiency);
    store->charge_cost = running_cost(&in);
    store->discharge_cost = running_cost(&out) / store->discharge_efficiency;
    for (const StkComponent *link = &in; link; link = link == &in ? &out : NULL) {
        omit_set_point(link, "p_set");
        stk_pypsa_omit_link_rules(link);
    }
}

static void read_store(const StkComponent *part)
{
    static const LevelAttributes names = {"e_set", "e_initial", "e_cyclic"};
    StkPeer *peer = part->peer;
    StkStorage *store = stk_peer_add_row(peer, STK_TABLE_STORAGE, part->name);
    const StkPypsaFold *fold =
        g_hash_table_lookup(part->network->folded, stk_component_text(part, "bus"));
    double e_nom = stk_component_number(part, "e_nom", 0);
    g_autofree double *least =
        stk_peer_scale(peer, stk_component_values(part, "e_min_pu", 0), e_nom);
    g_autofree double *most =
        stk_peer_scale(peer, stk_component_values(part, "e_max_pu", 1), e_nom);

    if (fold) {
        set_converters(part->network, fold, store);
    } else {
        stk_set_text(&store->bus, stk_csv_bus(part->csv, part->row, "bus"));
        store->max_charge = store->max_discharge =
            fmin(fmax(stk_peer_most(peer, most), e_nom) / peer->step, part->network->ample);
    }
    set_levels(part, store, &names, least, most);
    /* Without a standing loss, the cost of its net output is that of the fall of its level. */
    g_autofree double *cost = stk_component_values(part, "marginal_cost", 0);
    if (store->loss_per_hour > 0 || stk_peer_varies(peer, cost))
        stk_component_omit(part, "marginal_cost", 0);
    else if (cost[0] != 0 && !stk_csv_flag(part->csv, part->row, names.cyclic, FALSE))
        store->end_value = cost[0] * part->network->cost_weight;
    stk_component_omit(part, "marginal_cost_quadratic", 0);
    omit_set_point(part, "p_set");
}

void stk_pypsa_read_storage(StkPypsa *network)
{
    for (StkComponent part = stk_component_at(network, STK_PYPSA_STORAGE_UNITS, -1);
         stk_component_next(&part);)
        read_storage_unit(&part);
    for (StkComponent part = stk_component_at(network, STK_PYPSA_STORES, -1);
         stk_component_next(&part);)
        read_store(&part);
}
