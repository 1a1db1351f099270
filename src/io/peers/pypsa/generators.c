/* A generator becomes a unit, a renewable or, if it can take power, a trade. */
#include "io/peers/pypsa/network.h"
#include "io/text/words.h"

/* In MW into the bus, and per MWh of that. */
typedef struct {
    const StkComponent *component;
    const char *bus;
    double sign, p_nom;
    double *least, *most, *cost;
    double quadratic, co2_rate;
} Supply;

static void supply_clear(Supply *supply)
{
    g_free(supply->least);
    g_free(supply->most);
    g_free(supply->cost);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Supply, supply_clear)

static Supply read_supply(const StkComponent *gen)
{
    StkPeer *peer = gen->peer;
    double sign = stk_component_number(gen, "sign", 1),
           p_nom = stk_component_number(gen, "p_nom", 0);
    double weight = gen->network->cost_weight, ample = gen->network->ample;
    double *least = stk_peer_scale(peer, stk_component_values(gen, "p_min_pu", 0), p_nom);
    double *most = stk_peer_scale(peer, stk_component_values(gen, "p_max_pu", 1), p_nom);

    if (sign == 0 || !isfinite(sign))
        stk_csv_fail(gen->csv, gen->row, "sign", _("The sign cannot be 0."));
    stk_component_fix(gen, "p_set", least, most);
    for (int t = 0; t < peer->n_periods; t++) {
        least[t] = CLAMP(least[t] * sign, -ample, ample);
        most[t] = CLAMP(most[t] * sign, -ample, ample);
    }
    double emissions = stk_component_carrier_number(gen, "co2_emissions");
    return (Supply){
        .component = gen,
        .bus = stk_csv_bus(gen->csv, gen->row, "bus"),
        .sign = sign,
        .p_nom = fmin(fabs(p_nom * sign), ample),
        .least = sign < 0 ? most : least,
        .most = sign < 0 ? least : most,
        .cost = stk_peer_scale(peer, stk_component_values(gen, "marginal_cost", 0), weight / sign),
        .quadratic = stk_component_steady(gen, "marginal_cost_quadratic", 0) * weight / sign / sign,
        .co2_rate =
            emissions == 0 ? 0 : emissions / sign / stk_component_steady(gen, "efficiency", 1),
    };
}

static gboolean has_ramps(const StkComponent *gen)
{
    g_autofree double *up = stk_component_values(gen, "ramp_limit_up", INFINITY);
    g_autofree double *down = stk_component_values(gen, "ramp_limit_down", INFINITY);

    return fmin(stk_peer_least(gen->peer, up), stk_peer_least(gen->peer, down)) < 1;
}

/* A cost that varies is that of a fuel which only this unit burns, one unit of it for each MWh. */
static void set_running_cost(const Supply *supply, StkUnit *unit)
{
    StkPeer *peer = supply->component->peer;

    unit->linear_cost = stk_peer_least(peer, supply->cost);
    unit->quadratic_cost = supply->quadratic;
    unit->co2_rate = fmax(supply->co2_rate, 0);
    stk_set_text(&unit->fuel, stk_component_text(supply->component, "carrier"));
    if (!stk_peer_varies(peer, supply->cost) || unit->pmax <= 0)
        return;

    g_autofree char *fuel =
        g_strdup_printf(*unit->fuel ? "%1$s (%2$s)" : "%1$s%2$s", unit->fuel, unit->name);
    double *price = stk_peer_series(peer, "fuel_price", fuel);
    unit->linear_cost = fmin(unit->linear_cost, 0);
    for (int t = 0; price && t < peer->n_periods; t++)
        price[t] = supply->cost[t] - unit->linear_cost;
    stk_set_text(&unit->fuel, fuel);
    stk_add_point(unit->fuel_curve, 0, 0);
    stk_add_point(unit->fuel_curve, unit->pmax, unit->pmax);
}

/* In MW for each snapshot; INFINITY if it cannot bind. */
static double ramp(const Supply *supply, const char *attribute)
{
    double share = stk_component_steady(supply->component, attribute, NAN);
    return share < 1 ? share * supply->p_nom : INFINITY;
}

static void set_ramps(const Supply *supply, StkUnit *unit)
{
    const StkComponent *gen = supply->component;
    double up = ramp(supply, "ramp_limit_up"), down = ramp(supply, "ramp_limit_down");

    unit->ramp_up = up / gen->network->hours;
    unit->ramp_down = down / gen->network->hours;
    if (gen->peer->n_periods > gen->network->n_snapshots && (!unit->must_run || has_ramps(gen)))
        stk_peer_omit(gen->peer, STK_COULD_MATTER,
                      _("Units ramp, start and stop from period to period, also within a long "
                        "snapshot."),
                      gen->name);
    if (unit->must_run)
        return;
    unit->startup_limit = ramp(supply, "ramp_limit_start_up");
    unit->shutdown_limit = ramp(supply, "ramp_limit_shut_down");
    if (fmin(unit->startup_limit, supply->p_nom) - up > unit->pmin + STK_MW_TOLERANCE ||
        fmin(unit->shutdown_limit, supply->p_nom) - down > unit->pmin + STK_MW_TOLERANCE)
        stk_peer_omit(gen->peer, STK_COULD_MATTER,
                      _("PyPSA’s ramp rows also force a high output before a stop and after a "
                        "start. Stoker does not, which can only lower the cost."),
                      gen->name);
}

static void set_commitment(const StkComponent *gen, StkUnit *unit, StkInitialState *state)
{
    double hours = gen->network->hours;
    double up = stk_component_number(gen, "up_time_before", 1);
    double down = stk_component_number(gen, "down_time_before", 0);

    unit->min_up = stk_component_number(gen, "min_up_time", 0) * hours;
    unit->min_down = stk_component_number(gen, "min_down_time", 0) * hours;
    unit->hot_start_cost = stk_component_number(gen, "start_up_cost", 0);
    unit->shutdown_cost = stk_component_number(gen, "shut_down_cost", 0);
    unit->no_load_cost = stk_component_steady(gen, "stand_by_cost", 0) * gen->network->cost_weight;
    state->initial_hours = up > 0 ? up * hours : down > 0 ? -down * hours : -INFINITY;

    /* PyPSA lets a unit have been both on and off before. It then stops at once. */
    double held = fmin((unit->min_down - down * hours) / gen->peer->step, gen->peer->n_periods);
    if (up > 0 && down > 0 && held >= 1)
        stk_peer_hold(gen->peer, unit->name, 0, (int)held - 1, STK_STATUS_OUTAGE);
}

static const char *add_unit(const Supply *supply, gboolean is_committable)
{
    const StkComponent *gen = supply->component;
    StkPeer *peer = gen->peer;
    StkUnit *unit = stk_peer_add_row(peer, STK_TABLE_UNITS, gen->name);
    StkInitialState *state = stk_peer_add_state(peer, STK_TABLE_UNITS, unit->name);

    stk_set_text(&unit->bus, supply->bus);
    unit->must_run = !is_committable;
    /* Limits that leave no output keep a committable unit off. */
    for (int t = 0; is_committable && t < peer->n_periods; t++) {
        if (supply->least[t] > supply->most[t]) {
            stk_peer_hold(peer, unit->name, t, t, STK_STATUS_OUTAGE);
            supply->most[t] = supply->least[t];
        }
    }
    stk_peer_set_unit_limits(peer, unit, supply->least, supply->most);
    set_running_cost(supply, unit);
    state->initial_hours = gen->network->hours;
    if (is_committable)
        set_commitment(gen, unit, state);
    set_ramps(supply, unit);
    if (state->initial_hours > 0)
        state->initial_power = stk_component_number(gen, "p_init", NAN) * supply->sign;
    return unit->name;
}

static const char *add_trade(const Supply *supply, gboolean is_committable)
{
    const StkComponent *gen = supply->component;
    StkPeer *peer = gen->peer;
    StkTrade *trade = stk_peer_add_row(peer, STK_TABLE_TRADES, gen->name);
    g_autofree double *forced = stk_peer_new_values(peer, 0);

    for (int t = 0; t < peer->n_periods; t++) {
        forced[t] = is_committable ? 0 : CLAMP(0, supply->least[t], supply->most[t]);
        supply->most[t] = fmax(supply->most[t] - forced[t], 0);
        supply->least[t] = fmax(forced[t] - supply->least[t], 0);
    }
    stk_set_text(&trade->bus, supply->bus);
    stk_peer_set_varying(peer, trade, "max_import", supply->most);
    stk_peer_set_varying(peer, trade, "max_export", supply->least);
    stk_peer_set_varying(peer, trade, "import_price", supply->cost);
    if (forced[0] != 0 || stk_peer_varies(peer, forced)) {
        stk_peer_add_to_series(peer, "demand", supply->bus, forced, -1);
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Power that a generator must take is added to the load, without its cost."),
                      gen->name);
    }
    if (is_committable || has_ramps(gen) || supply->quadratic != 0 ||
        (supply->co2_rate != 0 && gen->network->counts_co2))
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Generators that can take power become trades, without commitment, ramps, "
                        "quadratic costs or CO₂."),
                      gen->name);
    return trade->name;
}

static void read_generator(const StkComponent *gen)
{
    StkPeer *peer = gen->peer;
    g_auto(Supply) supply = read_supply(gen);
    gboolean is_committable = stk_csv_flag(gen->csv, gen->row, "committable", FALSE);
    const char *name = NULL;

    if (peer->error)
        return;
    if (stk_peer_least(peer, supply.least) < 0)
        name = add_trade(&supply, is_committable);
    else if (!is_committable && !has_ramps(gen) && supply.quadratic == 0 &&
             (supply.co2_rate == 0 || !gen->network->counts_co2) &&
             (stk_peer_varies(peer, supply.least) || stk_peer_varies(peer, supply.most)))
        name = stk_peer_add_profiled(peer, gen->name, supply.bus, supply.least, supply.most,
                                     supply.cost)
                   ->name;
    else
        name = add_unit(&supply, is_committable);
    stk_component_enrol(gen, name);

    double first = stk_component_number(gen, "e_sum_min", -INFINITY) * supply.sign;
    double second = stk_component_number(gen, "e_sum_max", INFINITY) * supply.sign;
    g_autofree char *label = g_strdup_printf(_("Energy of %s"), name);
    stk_pypsa_add_limit(gen->network, label, STK_LIMIT_ENERGY, name,
                        supply.sign < 0 ? second : first, supply.sign < 0 ? first : second);
    if (supply.co2_rate < 0 && gen->network->counts_co2)
        stk_peer_omit(peer, STK_COULD_MATTER, _("Negative emissions are taken as 0."), gen->name);
    if (stk_csv_flag(gen->csv, gen->row, "maintainable", FALSE))
        stk_peer_omit(peer, STK_COULD_MATTER, _("Maintenance is not scheduled."), gen->name);
    if (is_committable)
        stk_component_omit(gen, "p_nom_mod", 0);
}

static gboolean sheds_load(const StkComponent *gen)
{
    const char *carrier = stk_component_text(gen, "carrier");
    return stk_has_word(carrier, "unserved|shedding|shed|voll");
}

/* NULL if the bus has none. */
static const double *demand_at(const StkPeer *peer, const char *bus)
{
    g_autofree char *key = g_strconcat("demand:", bus, NULL);
    const StkNamedSeries *series = g_hash_table_lookup(peer->series, key);

    if (series)
        return series->values;
    return peer->input->fleet->buses->len == 1 ? peer->input->profile->series[STK_SERIES_DEMAND]
                                               : NULL;
}

/* Whether it does just what a price of unserved energy would do at its bus. More than the bus's
 * demand could relieve a line, which unserved energy cannot. */
static gboolean is_unserved_energy(const Supply *supply, double price)
{
    const StkComponent *gen = supply->component;
    const double *demand = demand_at(gen->peer, supply->bus);
    gboolean has_lines = stk_csv_n_rows(gen->network->lists[STK_PYPSA_LINES]) > 0 ||
                         stk_csv_n_rows(gen->network->lists[STK_PYPSA_TRANSFORMERS]) > 0;

    for (int t = 0; t < gen->peer->n_periods; t++) {
        double beyond = supply->most[t] - (demand ? fmax(demand[t], 0) : 0);
        if (supply->least[t] != 0 || supply->cost[t] != price || beyond < -STK_MW_TOLERANCE ||
            (has_lines && beyond > STK_MW_TOLERANCE))
            return FALSE;
    }
    for (StkComponent rule = stk_component_at(gen->network, STK_PYPSA_CONSTRAINTS, -1);
         stk_component_next(&rule);)
        if (g_str_equal(stk_component_text(&rule, "carrier_attribute"),
                        stk_component_text(gen, "carrier")))
            return FALSE;
    return price > 0 && supply->quadratic == 0 && supply->co2_rate == 0 && !has_ramps(gen) &&
           !stk_csv_flag(gen->csv, gen->row, "committable", FALSE) &&
           isinf(stk_component_number(gen, "e_sum_max", INFINITY)) &&
           stk_component_number(gen, "e_sum_min", 0) <= 0;
}

/* The one price at which generators shed the load of every bus; NAN if there is none. */
static double price_of_shedding(StkPypsa *network)
{
    const GPtrArray *buses = network->peer->input->fleet->buses;
    g_autoptr(GHashTable) covered = g_hash_table_new(g_str_hash, g_str_equal);
    double price = NAN;

    for (StkComponent gen = stk_component_at(network, STK_PYPSA_GENERATORS, -1);
         stk_component_next(&gen);) {
        if (!sheds_load(&gen))
            continue;
        g_auto(Supply) supply = read_supply(&gen);
        price = isnan(price) ? supply.cost[0] : price;
        if (network->peer->error || !is_unserved_energy(&supply, price))
            return NAN;
        g_hash_table_add(covered, (gpointer)supply.bus);
    }
    for (guint i = 0; i < buses->len && !isnan(price); i++) {
        const double *demand = demand_at(network->peer, stk_record_name(buses->pdata[i]));
        if (demand && stk_peer_most(network->peer, demand) > 0 &&
            !g_hash_table_contains(covered, stk_record_name(buses->pdata[i])))
            return NAN;
    }
    return price;
}

void stk_pypsa_read_generators(StkPypsa *network)
{
    StkComponent gen = stk_component_at(network, STK_PYPSA_GENERATORS, -1);

    while (stk_component_next(&gen))
        if (!sheds_load(&gen))
            read_generator(&gen);

    double price = price_of_shedding(network);
    if (!isnan(price)) {
        network->peer->input->settings->unserved_price = price;
        return;
    }
    for (gen.row = -1; stk_component_next(&gen);) {
        if (!sheds_load(&gen))
            continue;
        read_generator(&gen);
        stk_peer_omit(network->peer, STK_HARMLESS,
                      _("Generators that shed load stay generators, so what they give is not "
                        "reported as unserved energy."),
                      gen.name);
    }
}
