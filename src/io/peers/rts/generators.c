/* gen.csv, with storage.csv and initial_status.csv. */
#include "io/peers/rts/rts-private.h"
#include "io/text/words.h"

#define TONNES_PER_POUND 0.00045359237
#define NOT_GIVEN 9999 /* in place of a start time */
#define SETTLED_HOURS 168

typedef struct {
    StkPeer *peer;
    StkRtsSeries *series;
    StkCsv *csv, *stores, *initial;
    gboolean as_plexos;
    int row;
    const char *name, *bus, *type;
} RtsGenerator;

static double number(const RtsGenerator *gen, const char *heading, double fallback)
{
    return stk_csv_number(gen->csv, gen->row, heading, fallback);
}

static double numbered(const RtsGenerator *gen, const char *stem, int index)
{
    g_autofree char *heading = g_strdup_printf("%s%d", stem, index);
    return number(gen, heading, NAN);
}

/* Products of decimal figures come out with noise in their last digits. */
static double rounded(double value, double scale)
{
    return round(value * scale) / scale;
}

static double *limit_values(const RtsGenerator *gen, const char *parameter, double fallback)
{
    return stk_rts_values(gen->series, "Generator", gen->name, parameter, fallback);
}

static void read_fuel_curve(const RtsGenerator *gen, StkUnit *unit, double pmax)
{
    double power = 0, fuel = 0;

    for (int i = 0; i <= STK_MAX_POINTS; i++) {
        double point = rounded(numbered(gen, "Output_pct_", i) * pmax, 10);
        double rate = numbered(gen, i == 0 ? "HR_avg_" : "HR_incr_", i);
        if (isnan(point) || isnan(rate))
            break;
        if (i > 0 && point <= power)
            continue;
        fuel += (point - power) * rate / 1000;
        power = point;
        stk_add_point(unit->fuel_curve, power, rounded(fuel, 1e7));
    }
    /* One point is an average heat rate, which holds at every output. */
    if (unit->fuel_curve->len == 1 && power > 0 && unit->pmin < unit->pmax)
        g_array_prepend_vals(unit->fuel_curve, &(StkPoint){0, 0}, 1);
    if (unit->fuel_curve->len == 0)
        stk_peer_omit(gen->peer, STK_COULD_MATTER,
                      _("Thermal units without a heat rate burn no fuel."), gen->name);
    stk_peer_mend_curve(gen->peer, gen->name, unit->fuel_curve, unit->pmin, unit->pmax);
    for (guint i = 0; i < unit->fuel_curve->len; i++) {
        StkPoint *point = &g_array_index(unit->fuel_curve, StkPoint, i);
        point->y = fmax(point->y, 0);
    }

    const char *emissions = "Emissions CO2 Lbs/MMBTU";
    if (power > 0 && !stk_word_in(stk_csv_text(gen->csv, gen->row, emissions), "Unit-specific"))
        unit->co2_rate = rounded(number(gen, emissions, 0) * TONNES_PER_POUND * fuel / power, 1e4);
}

static void read_starts(const RtsGenerator *gen, StkUnit *unit)
{
    static const char *const columns[][2] = {
        {"Start Time Cold Hr", "Start Heat Cold MBTU"},
        {"Start Time Warm Hr", "Start Heat Warm MBTU"},
        {"Start Time Hot Hr", "Start Heat Hot MBTU"},
    };
    GArray *tiers = unit->start_tiers;
    double fixed = number(gen, "Non Fuel Start Cost $", 0);

    for (gsize i = 0; i < G_N_ELEMENTS(columns); i++) {
        double hours = number(gen, columns[i][0], 0), heat = number(gen, columns[i][1], NAN);
        StkPoint tier = {fmax(hours == NOT_GIVEN ? 0 : hours, unit->min_down),
                         rounded(heat * unit->fuel_price + fixed, 1e7)};
        const StkPoint *colder = tiers->len > 0 ? (const StkPoint *)tiers->data : NULL;
        if (isnan(heat) || (colder && (gen->as_plexos || tier.x >= colder->x)))
            continue;
        if (colder && tier.y > colder->y)
            stk_peer_omit(gen->peer, STK_COULD_MATTER,
                          _("A start that costs more than a colder one is priced as that."),
                          gen->name);
        else
            g_array_prepend_val(tiers, tier);
    }
    if (tiers->len == 0)
        unit->hot_start_cost = fixed;
    unit->shutdown_cost = gen->as_plexos && tiers->len > 0
                              ? g_array_index(tiers, StkPoint, 0).y
                              : number(gen, "Non Fuel Shutdown Cost $", 0);
}

static void read_initial_state(const RtsGenerator *gen, const StkUnit *unit)
{
    StkInitialState *state = stk_peer_add_state(gen->peer, STK_TABLE_UNITS, unit->name);
    int column = stk_csv_named_column(gen->initial, gen->name);
    double hours = stk_csv_cell_number(gen->initial, 0, column, 0);
    gboolean is_base = stk_word_in(gen->type, "NUCLEAR|CC") || stk_word_in(unit->fuel, "Coal|C");

    state->initial_hours = hours != 0 ? hours : is_base ? SETTLED_HOURS : -SETTLED_HOURS;
    if (hours > 0)
        state->initial_power = stk_csv_cell_number(gen->initial, 1, column, NAN);
    if (hours == 0)
        stk_peer_omit(gen->peer, STK_COULD_MATTER,
                      _("No initial state is given, so nuclear, coal and combined-cycle units "
                        "begin on and the others off."),
                      NULL);
}

static const StkUnit *read_thermal(const RtsGenerator *gen)
{
    StkUnit *unit = stk_peer_add_row(gen->peer, STK_TABLE_UNITS, gen->name);
    double rating = stk_csv_need_number(gen->csv, gen->row, "PMax MW");
    g_autofree double *pmin = limit_values(gen, "PMin MW", number(gen, "PMin MW", 0));
    g_autofree double *pmax = limit_values(gen, "PMax MW", rating);

    stk_set_text(&unit->bus, gen->bus);
    stk_set_text(&unit->fuel, stk_csv_text(gen->csv, gen->row, "Fuel"));
    for (int t = 0; t < gen->peer->n_periods; t++) {
        if (pmax[t] >= pmin[t] || pmin[t] > rating)
            continue;
        stk_peer_hold(gen->peer, unit->name, t, t, STK_STATUS_OUTAGE);
        pmax[t] = pmin[t];
    }
    stk_peer_set_unit_limits(gen->peer, unit, pmin, pmax);
    unit->fuel_price = number(gen, "Fuel Price $/MMBTU", 0);
    unit->variable_cost = number(gen, "VOM", 0);
    unit->min_up = number(gen, "Min Up Time Hr", 0);
    unit->min_down = number(gen, "Min Down Time Hr", 0);
    unit->ramp_up = unit->ramp_down = rounded(60 * number(gen, "Ramp Rate MW/Min", INFINITY), 1e7);
    if (unit->pmin > 0 && !gen->as_plexos)
        unit->startup_limit = unit->shutdown_limit = stk_peer_most(gen->peer, pmin);
    unit->holds_reserve = !stk_word_in(gen->type, "NUCLEAR");
    unit->forced_outage_rate = number(gen, "FOR", 0);
    if (number(gen, "MTTR Hr", 0) > 0)
        unit->repair_hours = number(gen, "MTTR Hr", 0);
    read_fuel_curve(gen, unit, rating);
    read_starts(gen, unit);
    read_initial_state(gen, unit);
    return unit;
}

static void read_renewable(const RtsGenerator *gen)
{
    gboolean has_series = stk_rts_has_series(gen->series, "Generator", gen->name, "PMax MW");
    g_autofree double *most = limit_values(gen, "PMax MW", number(gen, "PMax MW", 0));
    g_autofree double *least = limit_values(gen, "PMin MW", number(gen, "PMin MW", 0));
    g_autofree double *cost = stk_peer_new_values(gen->peer, number(gen, "VOM", 0));

    if (!has_series)
        stk_peer_omit(gen->peer, STK_COULD_MATTER,
                      _("Renewables without a series can give their full rating at all times."),
                      gen->name);
    for (int t = 0; t < gen->peer->n_periods; t++) {
        most[t] = fmax(most[t], 0);
        least[t] = CLAMP(least[t], 0, most[t]);
    }
    stk_peer_add_profiled(gen->peer, gen->name, gen->bus, least, most, cost);
}

static void read_store(const RtsGenerator *gen)
{
    int head = 0, n_rows = stk_csv_n_rows(gen->stores);
    while (head < n_rows && (!g_str_equal(stk_csv_text(gen->stores, head, "GEN UID"), gen->name) ||
                             stk_word_in(stk_csv_text(gen->stores, head, "position"), "tail")))
        head++;
    if (head == n_rows) {
        stk_peer_omit(gen->peer, STK_COULD_MATTER,
                      _("Storage that has no volume in storage.csv is left out."), gen->name);
        return;
    }

    StkStorage *store = stk_peer_add_row(gen->peer, STK_TABLE_STORAGE, gen->name);
    double efficiency = number(gen, "Storage Roundtrip Efficiency", 100);
    stk_set_text(&store->bus, gen->bus);
    store->max_discharge = stk_csv_need_number(gen->csv, gen->row, "PMax MW");
    store->max_charge = number(gen, "Pump Load MW", store->max_discharge);
    store->capacity = rounded(1000 * stk_csv_need_number(gen->stores, head, "Max Volume GWh"), 1e7);
    store->charge_efficiency = efficiency > 1 ? efficiency / 100 : efficiency;
    store->discharge_cost = number(gen, "VOM", 0);
    store->holds_reserve = FALSE;

    double level =
        rounded(1000 * stk_csv_number(gen->stores, head, "Initial Volume GWh", NAN), 1e7);
    if (!isnan(level) && level != store->capacity / 2) {
        StkStorageState *state = stk_peer_add_state(gen->peer, STK_TABLE_STORAGE, store->name);
        state->initial_level = level;
    }
}

static void read_generator(const RtsGenerator *gen, GHashTable *categories)
{
    StkPeer *peer = gen->peer;

    if (stk_word_in(gen->type, "CSP")) {
        stk_peer_omit(peer, STK_COULD_MATTER, _("Concentrating solar plants are left out."),
                      gen->name);
    } else if (stk_word_in(gen->type, "STORAGE")) {
        if (gen->as_plexos)
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("Storage is left out, as in the published PLEXOS run."), gen->name);
        else
            read_store(gen);
    } else if (stk_word_in(gen->type, "WIND|PV|RTPV|HYDRO|ROR|SOLAR")) {
        read_renewable(gen);
    } else if (number(gen, "PMax MW", NAN) == 0 &&
               !stk_rts_has_series(gen->series, "Generator", gen->name, "PMax MW")) {
        stk_peer_omit(peer, STK_HARMLESS,
                      _("Synchronous condensers and other units of 0 MW are left out."), gen->name);
    } else {
        g_hash_table_insert(categories, read_thermal(gen)->name,
                            g_strdup(stk_csv_text(gen->csv, gen->row, "Category")));
    }
}

void stk_rts_read_generators(StkPeer *peer, StkRtsSeries *series, GHashTable *categories)
{
    g_autoptr(StkCsv) csv = stk_csv_need(peer, "gen.csv", "GEN UID");
    g_autoptr(StkCsv) stores = stk_csv_open(peer, "storage.csv", "GEN UID");
    g_autoptr(StkCsv) initial = stk_csv_open(peer, "initial_status.csv", NULL);
    RtsGenerator gen = {peer,   series,  csv,
                        stores, initial, peer->options.conventions == STK_CONVENTIONS_PLEXOS};

    peer->input->settings->fuel_measure = STK_FUEL_IN_MMBTU;
    if (stk_csv_column(csv, "Unit Type") < 0)
        stk_csv_fail(csv, -1, NULL, _("The column “%s” is missing."), "Unit Type");
    stk_csv_check_names(csv, stk_csv_column(csv, "GEN UID"));
    for (gen.row = 0; gen.row < stk_csv_n_rows(csv); gen.row++) {
        gen.name = stk_csv_text(csv, gen.row, "GEN UID");
        gen.bus = stk_csv_bus(csv, gen.row, "Bus ID");
        gen.type = stk_csv_text(csv, gen.row, "Unit Type");
        read_generator(&gen, categories);
    }
    if (stk_csv_n_rows(stores) > 0)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Hydro plants follow their series, without the reservoirs of storage.csv."),
                      NULL);
    stk_peer_omit(peer, STK_HARMLESS,
                  _("Voltages, reactive power, resistances, inertia and emissions other than CO₂ "
                    "play no part."),
                  NULL);
}
