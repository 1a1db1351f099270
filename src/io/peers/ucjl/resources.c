/* Storage, price-sensitive loads and virtual transactions. */
#include "io/peers/ucjl/entry.h"
#include "io/text/words.h"

#define SIMULTANEOUS "Allow simultaneous charging and discharging"

static void set_varying(const StkUcjlEntry *entry, gpointer row, const char *field, const char *key,
                        double fallback, double factor)
{
    g_autofree double *values = stk_ucjl_values(entry, key, fallback);
    stk_peer_set_varying(entry->peer, row, field, stk_peer_scale(entry->peer, values, factor));
}

static double cost_per_mwh(const StkUcjlEntry *entry, const char *key)
{
    double cost = stk_ucjl_steady(entry, key, NAN);

    if (cost < 0)
        stk_peer_omit(entry->peer, STK_COULD_MATTER, _("Negative costs of storage are taken as 0."),
                      entry->name);
    return fmax(cost, 0) / entry->peer->step;
}

static void read_levels(const StkUcjlEntry *entry, StkStorage *store)
{
    StkPeer *peer = entry->peer;
    StkStorageState *state = stk_peer_add_state(peer, STK_TABLE_STORAGE, store->name);
    g_autofree double *most = stk_ucjl_values(entry, "Maximum level (MWh)", NAN);
    double *last = &most[peer->n_periods - 1], capacity = stk_peer_most(peer, most);

    *last = fmin(*last, stk_ucjl_number(entry, "Last period maximum level (MWh)", *last));
    stk_peer_set_varying(peer, store, "capacity", most);
    set_varying(entry, store, "min_level", "Minimum level (MWh)", 0, 1);
    if (store->capacity < capacity) {
        double *cells = stk_peer_series(peer, "capacity", store->name);
        if (cells)
            memcpy(cells, most, sizeof *most * (gsize)peer->n_periods);
        store->capacity = capacity;
    }
    state->initial_level = stk_ucjl_number(entry, "Initial level (MWh)", 0);
    state->final_level = stk_ucjl_number(entry, "Last period minimum level (MWh)", 0);
}

static void read_storage(StkUcjl *instance)
{
    StkPeer *peer = instance->peer;
    g_auto(StkUcjlEntry) entry = stk_ucjl_section(
        instance, "Storage units",
        "Bus|Minimum level (MWh)|Maximum level (MWh)|Charge cost ($/MW)|Discharge cost ($/MW)|"
        "Minimum charge rate (MW)|Maximum charge rate (MW)|Minimum discharge rate (MW)|"
        "Maximum discharge rate (MW)|Loss factor|Initial level (MWh)|Charge efficiency|"
        "Discharge efficiency|Last period minimum level (MWh)|Last period maximum level (MWh)|"
        "Investment cost ($)|" SIMULTANEOUS);

    while (stk_ucjl_next(&entry)) {
        StkStorage *store = stk_peer_add_row(peer, STK_TABLE_STORAGE, entry.name);
        stk_set_text(&store->bus, stk_ucjl_bus(&entry, "Bus"));
        set_varying(&entry, store, "max_charge", "Maximum charge rate (MW)", NAN, 1);
        set_varying(&entry, store, "max_discharge", "Maximum discharge rate (MW)", NAN, 1);
        store->min_charge = stk_ucjl_steady(&entry, "Minimum charge rate (MW)", 0);
        store->min_discharge = stk_ucjl_steady(&entry, "Minimum discharge rate (MW)", 0);
        store->charge_efficiency = stk_ucjl_steady(&entry, "Charge efficiency", 1);
        store->discharge_efficiency = stk_ucjl_steady(&entry, "Discharge efficiency", 1);
        store->charge_cost = cost_per_mwh(&entry, "Charge cost ($/MW)");
        store->discharge_cost = cost_per_mwh(&entry, "Discharge cost ($/MW)");
        store->loss_per_hour =
            1 - pow(1 - fmin(stk_ucjl_steady(&entry, "Loss factor", 0), 1), 1 / peer->step);
        store->holds_reserve = FALSE;
        read_levels(&entry, store);

        g_autofree double *at_once = stk_ucjl_values(&entry, SIMULTANEOUS, 1);
        if (stk_peer_most(peer, at_once) > 0)
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("Storage never charges and discharges at once. That pays only where "
                            "power has to be wasted."),
                          entry.name);
    }
}

static void add_trade(const StkUcjlEntry *entry, gboolean is_supply, const char *quantity,
                      const char *price)
{
    StkTrade *trade = stk_peer_add_row(entry->peer, STK_TABLE_TRADES, entry->name);

    stk_set_text(&trade->bus, stk_ucjl_bus(entry, "Bus"));
    set_varying(entry, trade, is_supply ? "max_import" : "max_export", quantity, NAN, 1);
    set_varying(entry, trade, is_supply ? "import_price" : "export_price", price, NAN,
                1 / entry->peer->step);
}

void stk_ucjl_read_resources(StkUcjl *instance)
{
    g_auto(StkUcjlEntry) load =
        stk_ucjl_section(instance, "Price-sensitive loads", "Bus|Revenue ($/MW)|Demand (MW)");
    g_auto(StkUcjlEntry) bid = stk_ucjl_section(instance, "Virtual transactions", NULL);

    read_storage(instance);
    while (stk_ucjl_next(&load))
        add_trade(&load, FALSE, "Demand (MW)", "Revenue ($/MW)");
    while (stk_ucjl_next(&bid)) {
        g_autofree char *type = stk_json_string(stk_ucjl_member(&bid, "Type"));
        if (type && stk_word_in(type, "INC"))
            add_trade(&bid, TRUE, "Maximum quantity (MW)", "Offer price ($/MW)");
        else if (type && stk_word_in(type, "DEC"))
            add_trade(&bid, FALSE, "Maximum quantity (MW)", "Bid price ($/MW)");
        else
            stk_peer_omit(instance->peer, STK_COULD_MATTER,
                          _("Virtual transactions between two buses are left out."), bid.name);
    }
}
