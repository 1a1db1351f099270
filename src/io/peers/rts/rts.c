/* The network, the load and the reserve products. */
#include "io/peers/rts/rts.h"

#include "io/peers/rts/rts-private.h"
#include "io/text/words.h"

/* The tables give no prices for what cannot be met. */
#define UNSERVED_PRICE 10000
#define OVERLOAD_PRICE 5000
#define SHORTFALL_PRICE 4000

char *stk_rts_find_tables(const char *folder)
{
    static const char *const within[] = {"", "SourceData", "RTS_Data/SourceData"};

    for (gsize i = 0; i < G_N_ELEMENTS(within); i++) {
        g_autofree char *path = stk_find_file(folder, within[i]);
        if (path && stk_folder_has(path, "gen.csv") && stk_folder_has(path, "bus.csv"))
            return g_steal_pointer(&path);
    }
    return NULL;
}

/* Areas are numbered like buses, and the demand of either goes by its name. */
static char *area_name(const char *area)
{
    return *area ? g_strconcat("Area ", area, NULL) : g_strdup("");
}

/* The buses that share a value in `column` share its series, by their loads. */
static void spread_load(StkPeer *peer, StkRtsSeries *series, StkCsv *csv, const char *column,
                        gboolean *has_series)
{
    const GPtrArray *buses = peer->input->fleet->buses;
    g_autoptr(GHashTable) done = g_hash_table_new(g_str_hash, g_str_equal);
    int index = stk_csv_column(csv, column);

    for (int first = 0; first < stk_csv_n_rows(csv); first++) {
        const char *group = stk_csv_cell(csv, first, index);
        const char *category = g_str_equal(column, "Bus ID") ? "Bus" : column;
        if (!stk_rts_has_series(series, category, group, "MW Load") ||
            !g_hash_table_add(done, (gpointer)group))
            continue;
        g_autofree double *load = stk_rts_values(series, category, group, "MW Load", 0);
        double total = 0;
        int count = 0;
        for (int row = first; row < stk_csv_n_rows(csv); row++) {
            gboolean belongs = g_str_equal(stk_csv_cell(csv, row, index), group);
            total += belongs ? ((StkBus *)buses->pdata[row])->load_share : 0;
            count += belongs;
        }
        gboolean as_area = g_str_equal(column, "Area") && total > 0;
        if (as_area)
            stk_peer_add_to_series(peer, "demand", ((StkBus *)buses->pdata[first])->area, load, 1);
        for (int row = first; row < stk_csv_n_rows(csv); row++) {
            const StkBus *bus = buses->pdata[row];
            if (!g_str_equal(stk_csv_cell(csv, row, index), group))
                continue;
            has_series[row] = TRUE;
            if (!as_area)
                stk_peer_add_to_series(peer, "demand", bus->name, load,
                                       total > 0 ? bus->load_share / total : 1.0 / count);
        }
    }
}

static void read_buses(StkPeer *peer, StkRtsSeries *series)
{
    static const char *const groupings[] = {"Area", "Zone", "Bus ID"};
    g_autoptr(StkCsv) csv = stk_csv_need(peer, "bus.csv", "Bus ID");
    g_autofree gboolean *has_series = g_new0(gboolean, stk_csv_n_rows(csv) + 1);

    stk_csv_check_names(csv, stk_csv_column(csv, "Bus ID"));
    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        StkBus *bus = stk_peer_add_row(peer, STK_TABLE_BUSES, stk_csv_text(csv, row, "Bus ID"));
        g_autofree char *area = area_name(stk_csv_text(csv, row, "Area"));
        stk_set_text(&bus->area, area);
        bus->load_share = fmax(stk_csv_number(csv, row, "MW Load", 0), 0);
        bus->x = stk_csv_number(csv, row, "lng", NAN);
        bus->y = stk_csv_number(csv, row, "lat", NAN);
    }
    /* Some sets give the same load by area and again by zone. */
    for (gsize i = 0; i < G_N_ELEMENTS(groupings) && g_hash_table_size(peer->series) == 0; i++)
        spread_load(peer, series, csv, groupings[i], has_series);
    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        const char *name = stk_csv_text(csv, row, "Bus ID");
        g_autofree double *load = stk_peer_new_values(peer, stk_csv_number(csv, row, "MW Load", 0));
        if (has_series[row] && load[0] < 0)
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("Buses with a negative load take no share of their area’s."), name);
        if (!has_series[row] && load[0] != 0)
            stk_peer_add_to_series(peer, "demand", name, load, 1);
    }
}

/* As in MATPOWER, from which such sets are made, a rating of 0 is none. */
static double rating(StkCsv *csv, int row, const char *heading, double fallback)
{
    double value = stk_csv_number(csv, row, heading, 0);
    return value == 0 ? fallback : value;
}

static void read_branches(StkPeer *peer)
{
    g_autoptr(StkCsv) csv = stk_csv_open(peer, "branch.csv", "UID");

    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        const char *name = stk_csv_text(csv, row, "UID");
        const char *from = stk_csv_bus(csv, row, "From Bus"), *to = stk_csv_bus(csv, row, "To Bus");
        StkLine *line = stk_peer_add_line(peer, name, from, to, stk_csv_need_number(csv, row, "X"));
        if (!line)
            continue;
        line->limit = rating(csv, row, "Cont Rating", INFINITY);
        line->emergency_limit = rating(csv, row, "STE Rating", NAN);
        if (rating(csv, row, "Tr Ratio", 1) != 1)
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("Transformers keep their reactance, without their tap ratio."), name);
    }
}

static void read_dc_branches(StkPeer *peer)
{
    g_autoptr(StkCsv) csv = stk_csv_open(peer, "dc_branch.csv", "UID");

    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        StkLink *link = stk_peer_add_row(peer, STK_TABLE_LINKS, stk_csv_text(csv, row, "UID"));
        stk_set_text(&link->from, stk_csv_bus(csv, row, "From Bus"));
        stk_set_text(&link->to, stk_csv_bus(csv, row, "To Bus"));
        link->limit = stk_csv_need_number(csv, row, "MW Load");
    }
}

/* The entries of "(a, b)", as a set. */
static GHashTable *split_list(const char *text)
{
    GHashTable *set = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GStrv) entries = g_strsplit_set(text, "(),;", -1);

    for (char **entry = entries; *entry; entry++)
        if (*g_strstrip(*entry))
            g_hash_table_add(set, g_strdup(*entry));
    return set;
}

/* By area or not at all if that says the same as a list of units. NULL if none is eligible. */
static char *eligible_members(StkPeer *peer, const char *regions_text, const char *kinds_text,
                              GHashTable *categories)
{
    g_autoptr(GHashTable) regions = split_list(regions_text), kinds = split_list(kinds_text);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) units = g_string_new(NULL), areas = g_string_new(NULL);
    gboolean all_regions = TRUE, all_kinds = TRUE;

    for (guint i = 0; i < peer->input->fleet->units->len; i++) {
        const StkUnit *unit = peer->input->fleet->units->pdata[i];
        const char *area = ((const StkBus *)g_hash_table_lookup(peer->buses, unit->bus))->area;
        const char *kind = g_hash_table_lookup(categories, unit->name);
        gboolean in_region = g_hash_table_size(regions) == 0 ||
                             (*area && g_hash_table_contains(regions, strchr(area, ' ') + 1));
        gboolean of_kind =
            g_hash_table_size(kinds) == 0 || !*kind || g_hash_table_contains(kinds, kind);
        if (!unit->holds_reserve)
            continue;
        all_regions &= in_region;
        all_kinds &= of_kind || !in_region;
        if (in_region && of_kind)
            stk_add_member(units, unit->name);
        if (in_region && g_hash_table_add(seen, (gpointer)area))
            g_string_append_printf(areas, "%sarea=%s", areas->len ? "; " : "", area);
    }
    return units->len == 0 ? NULL
                           : g_strdup(!all_kinds    ? units->str
                                      : all_regions ? ""
                                                    : areas->str);
}

static void read_reserve(StkPeer *peer, StkRtsSeries *series, StkCsv *csv, int row,
                         GHashTable *categories)
{
    const char *name = stk_csv_text(csv, row, "Reserve Product");
    const char *regions = stk_csv_text(csv, row, "Eligible Regions");
    const char *direction = stk_csv_text(csv, row, "Direction"), *suffix = g_strrstr(name, "_R");
    /* Prescient's sets have no such columns, and say it in the name, as in Reg_Down_R2. */
    g_autofree char *members = eligible_members(
        peer, stk_csv_column(csv, "Eligible Regions") < 0 && suffix ? suffix + 2 : regions,
        stk_csv_text(csv, row, "Eligible Device SubCategories"), categories);
    if (!members) {
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Reserve products that no thermal unit may hold are left out."), name);
        return;
    }

    StkReserve *product = stk_peer_add_row(peer, STK_TABLE_RESERVES, name);
    g_autofree double *required = stk_rts_values(series, "Reserve", name, "Requirement",
                                                 stk_csv_number(csv, row, "Requirement (MW)", 0));
    gboolean is_down = *direction ? stk_word_in(direction, "Down") : strstr(name, "Down") != NULL;
    product->direction = is_down ? STK_DIRECTION_DOWN : STK_DIRECTION_UP;
    product->minutes = stk_csv_number(csv, row, "Timeframe (sec)", INFINITY) / 60;
    product->shortfall_price = SHORTFALL_PRICE;
    stk_set_text(&product->members, members);
    if (stk_rts_has_series(series, "Reserve", name, "Requirement"))
        stk_peer_add_to_series(peer, "requirement", product->name, required, 1);
    else
        product->requirement = required[0];
    stk_peer_omit(peer, STK_COULD_MATTER,
                  _("Only thermal units other than nuclear ones hold reserve."), NULL);
}

static void read_reserves(StkPeer *peer, StkRtsSeries *series, GHashTable *categories)
{
    g_autoptr(StkCsv) csv = stk_csv_open(peer, "reserves.csv", "Reserve Product");

    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        if (peer->options.conventions == STK_CONVENTIONS_PLEXOS)
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("Reserve is left out, as in the published PLEXOS run."),
                          stk_csv_text(csv, row, "Reserve Product"));
        else
            read_reserve(peer, series, csv, row, categories);
    }
}

/* The nearest folder that has a name of its own. */
static char *name_of_set(const char *path)
{
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    g_autofree char *name = g_filename_display_basename(whole);
    g_autofree char *parent = g_path_get_dirname(whole);

    return stk_word_in(name, "SourceData|RTS_Data") ? name_of_set(parent) : g_steal_pointer(&name);
}

void stk_rts_read(StkPeer *peer)
{
    StkSettings *settings = peer->input->settings;
    g_autoptr(StkRtsSeries) series = stk_rts_series_new(peer);
    g_autoptr(GHashTable) categories = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);

    read_buses(peer, series);
    stk_rts_read_generators(peer, series, categories);
    read_branches(peer);
    read_dc_branches(peer);
    read_reserves(peer, series, categories);
    stk_rts_omit_unused_series(series);
    if (stk_fleet_has_grid(peer->input->fleet))
        stk_peer_join_islands(peer);

    const char *start = peer->input->profile->settings->start;
    g_autofree char *name = name_of_set(peer->path), *date = g_strndup(start, strcspn(start, "T"));
    const char *shown = stk_word_in(name, "RTS-GMLC") ? "RTS-GMLC" : name;
    g_autofree char *title = g_strdup_printf(_("%1$s from %2$s"), shown, date);
    stk_set_text(&settings->title, *date ? title : shown);
    stk_set_text(&settings->currency, "$");
    settings->unserved_price = UNSERVED_PRICE;
    settings->overload_price = peer->input->fleet->lines->len > 0 ? OVERLOAD_PRICE : NAN;
}
