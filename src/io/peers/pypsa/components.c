/* The lists of components, with their static attributes and their series. */
#include "io/peers/pypsa/network.h"
#include "io/text/words.h"
#include "model/text.h"

#define OTHER_LISTS                                                                                \
    "network|snapshots|investment_periods|shunt_impedances|line_types|transformer_types|"          \
    "sub_networks|shapes|processes|converters|transport_links|stoker"

static const char *const list_names[STK_PYPSA_N_LISTS] = {
    "buses",  "carriers", "loads",        "generators", "storage_units",
    "stores", "lines",    "transformers", "links",      "global_constraints",
};

typedef struct {
    StkCsv *csv; /* NULL if there is no such file */
    int *rows;   /* for each snapshot; -1 if it has none */
} AttributeFile;

static void attribute_file_free(gpointer data)
{
    AttributeFile *file = data;
    stk_csv_free(file->csv);
    g_free(file->rows);
    g_free(file);
}

static int name_column(const StkCsv *csv)
{
    return MAX(stk_csv_column(csv, "name"), 0);
}

static void refuse_expansion(StkPypsa *network, StkPypsaList list)
{
    static const char *const flags[] = {"p_nom_extendable", "s_nom_extendable", "e_nom_extendable"};

    for (StkComponent part = stk_component_at(network, list, -1); stk_component_next(&part);)
        for (gsize i = 0; i < G_N_ELEMENTS(flags); i++)
            if (stk_csv_flag(part.csv, part.row, flags[i], FALSE))
                stk_csv_fail(part.csv, part.row, flags[i],
                             _("%s is extendable, so this is a study of capacity expansion. Stoker "
                               "schedules the plant that exists, and would misrepresent it. Fix "
                               "the capacities in PyPSA with n.optimize.fix_optimal_capacities(), "
                               "and export the network again."),
                             part.name);
}

void stk_pypsa_open_lists(StkPypsa *network)
{
    network->series = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, attribute_file_free);
    for (StkPypsaList list = 0; list < STK_PYPSA_N_LISTS; list++) {
        g_autofree char *file = g_strconcat(list_names[list], ".csv", NULL);
        StkCsv *csv =
            (list == STK_PYPSA_BUSES ? stk_csv_need : stk_csv_open)(network->peer, file, NULL);
        network->lists[list] = csv;
        network->rows[list] = g_hash_table_new(g_str_hash, g_str_equal);
        if (stk_csv_named_column(csv, "scenario") == 0)
            stk_csv_fail(csv, -1, "scenario",
                         _("This network has several scenarios, and Stoker plans for one. Export "
                           "one with n.get_scenario()."));
        /* The carrier without a name is a row too. */
        if (list != STK_PYPSA_CARRIERS)
            stk_csv_check_names(csv, name_column(csv));
        for (int row = 0; row < stk_csv_n_rows(csv); row++)
            g_hash_table_insert(network->rows[list],
                                (gpointer)stk_csv_cell(csv, row, name_column(csv)),
                                GINT_TO_POINTER(row + 1));
        refuse_expansion(network, list);
    }
}

static int compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void stk_pypsa_omit_strange_files(StkPeer *peer)
{
    g_autoptr(GDir) dir = g_dir_open(peer->path, 0, NULL);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);

    for (const char *entry; dir && (entry = g_dir_read_name(dir));) {
        g_autofree char *name = g_filename_display_name(entry), *list = g_ascii_strdown(name, -1);
        if (*list == '.' || !g_str_has_suffix(list, ".csv"))
            continue;
        list[MIN(strcspn(list, "-"), strlen(list) - strlen(".csv"))] = '\0';
        gboolean is_known = stk_word_in(list, OTHER_LISTS);
        for (int i = 0; i < STK_PYPSA_N_LISTS; i++)
            is_known |= g_str_equal(list, list_names[i]);
        if (!is_known)
            g_ptr_array_add(names, g_steal_pointer(&name));
    }
    g_ptr_array_sort(names, compare_names);
    for (guint i = 0; i < names->len; i++)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Tables whose names PyPSA does not know are ignored. A series needs a name "
                        "like loads-p_set.csv."),
                      names->pdata[i]);
}

void stk_pypsa_clear(StkPypsa *network)
{
    for (StkPypsaList list = 0; list < STK_PYPSA_N_LISTS; list++) {
        g_clear_pointer(&network->rows[list], g_hash_table_unref);
        stk_csv_free(network->lists[list]);
    }
    g_clear_pointer(&network->series, g_hash_table_unref);
    g_clear_pointer(&network->folded, g_hash_table_unref);
    g_clear_pointer(&network->members, g_hash_table_unref);
    stk_csv_free(network->snapshots);
    g_free(network->snapshot);
}

StkComponent stk_component_at(StkPypsa *network, StkPypsaList list, int row)
{
    StkCsv *csv = network->lists[list];
    return (StkComponent){network, network->peer,
                          list,    csv,
                          row,     row < 0 ? "" : stk_csv_cell(csv, row, name_column(csv))};
}

StkComponent stk_component_named(StkPypsa *network, StkPypsaList list, const char *name)
{
    return stk_component_at(network, list,
                            GPOINTER_TO_INT(g_hash_table_lookup(network->rows[list], name)) - 1);
}

gboolean stk_component_next(StkComponent *component)
{
    for (int row = component->row + 1; row < stk_csv_n_rows(component->csv); row++) {
        *component = stk_component_at(component->network, component->list, row);
        if (stk_csv_flag(component->csv, row, "active", TRUE))
            return TRUE;
    }
    return FALSE;
}

const char *stk_component_text(const StkComponent *component, const char *attribute)
{
    return component->row < 0 ? "" : stk_csv_text(component->csv, component->row, attribute);
}

double stk_component_number(const StkComponent *component, const char *attribute, double fallback)
{
    return component->row < 0 ? fallback
                              : stk_csv_number(component->csv, component->row, attribute, fallback);
}

/* The same however a number is spelt. */
static char *key_of(const char *cell)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    double number = 0;
    return g_strdup(stk_number_from_text(cell, &number) ? stk_number_to_text(buffer, number)
                                                        : cell);
}

/* Rows are keyed by the number of their snapshot or, in older folders, by its name. Returns how
 * many snapshots were found by what that column of snapshots.csv holds. */
static int match_rows(const StkPypsa *network, GHashTable *keys, int column, int *rows)
{
    int n_found = 0;
    for (int s = 0; s < network->n_listed; s++) {
        g_autofree char *key = key_of(stk_csv_cell(network->snapshots, s, column));
        rows[s] = GPOINTER_TO_INT(g_hash_table_lookup(keys, key)) - 1;
        n_found += rows[s] >= 0;
    }
    return n_found;
}

static void find_rows(const StkPypsa *network, AttributeFile *file, const char *name)
{
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    int n_rows = stk_csv_n_rows(file->csv), n_snapshots = network->n_listed;

    for (int row = 0; row < n_rows; row++)
        g_hash_table_insert(keys, key_of(stk_csv_cell(file->csv, row, 0)),
                            GINT_TO_POINTER(row + 1));
    file->rows = g_new(int, n_snapshots);
    int n_found = match_rows(network, keys, 0, file->rows);
    if (n_found < n_snapshots) {
        int other = stk_csv_column(network->snapshots, "snapshot");
        gboolean is_better = match_rows(network, keys, other, file->rows) > n_found;
        n_found = match_rows(network, keys, is_better ? other : 0, file->rows);
    }
    if (n_found == n_snapshots || stk_csv_n_columns(file->csv) < 2)
        return;
    for (int s = 0; n_rows == n_snapshots && s < n_snapshots; s++)
        file->rows[s] = s;
    if (n_rows != n_snapshots && n_found == 0)
        stk_csv_fail(file->csv, -1, NULL,
                     _("The number of rows is %1$d, but the number of snapshots is %2$d."), n_rows,
                     n_snapshots);
    else if (n_rows != n_snapshots)
        stk_peer_omit(network->peer, STK_COULD_MATTER,
                      _("Where a series lacks snapshots, the static value holds."), name);
    else if (network->snapshots)
        stk_peer_omit(network->peer, STK_COULD_MATTER,
                      _("Series whose first column does not match the snapshots are taken in the "
                        "order of their rows."),
                      name);
}

static const AttributeFile *attribute_file(const StkComponent *component, const char *attribute)
{
    StkPypsa *network = component->network;
    g_autofree char *name = g_strdup_printf("%s-%s.csv", list_names[component->list], attribute);
    AttributeFile *file = g_hash_table_lookup(network->series, name);
    if (file)
        return file;

    file = g_new0(AttributeFile, 1);
    file->csv = stk_csv_open(network->peer, name, NULL);
    if (file->csv)
        find_rows(network, file, name);
    for (int column = 1; column < stk_csv_n_columns(file->csv); column++) {
        const char *heading = stk_csv_heading(file->csv, column);
        g_autofree char *place = g_hash_table_contains(network->rows[component->list], heading)
                                     ? NULL
                                     : g_strconcat(name, ": ", heading, NULL);
        if (place)
            stk_peer_omit(network->peer, STK_COULD_MATTER,
                          _("Series that name no component are ignored."), place);
    }
    g_hash_table_insert(network->series, g_steal_pointer(&name), file);
    return file;
}

static double *series_over(const StkComponent *component, const char *attribute, double value)
{
    const AttributeFile *file = attribute_file(component, attribute);
    double *values = stk_peer_new_values(component->peer, value);
    int column = component->row < 0 ? -1 : stk_csv_named_column(file->csv, component->name);

    for (int t = 0; column > 0 && t < component->peer->n_periods; t++) {
        int row = file->rows[component->network->snapshot[t]];
        values[t] = row < 0 ? value : stk_csv_cell_number(file->csv, row, column, value);
    }
    return values;
}

double *stk_component_values(const StkComponent *component, const char *attribute, double fallback)
{
    return series_over(component, attribute, stk_component_number(component, attribute, fallback));
}

double stk_component_steady(const StkComponent *component, const char *attribute, double fallback)
{
    g_autofree double *values = stk_component_values(component, attribute, fallback);
    return stk_peer_steady(component->peer, values, attribute, component->name);
}

/* Before version 1 a static set point was only for the power flow, and so was a series of p_set in
 * the earliest versions. */
void stk_component_fix(const StkComponent *component, const char *attribute, double *least,
                       double *most)
{
    double version = component->network->version;
    g_autofree double *fixed = series_over(
        component, attribute, version >= 1 ? stk_component_number(component, attribute, NAN) : NAN);

    for (int t = 0; t < component->peer->n_periods; t++) {
        if (isnan(fixed[t]))
            continue;
        if (version < 0.16 && g_str_equal(attribute, "p_set")) {
            stk_peer_omit(component->peer, STK_HARMLESS,
                          _("Set points for the power flow are ignored."), component->name);
            return;
        }
        least[t] = most[t] = fixed[t];
    }
}

void stk_component_omit(const StkComponent *component, const char *attribute, double fallback)
{
    g_autofree double *values = stk_component_values(component, attribute, fallback);

    if (stk_numbers_equal(stk_peer_least(component->peer, values), fallback) &&
        stk_numbers_equal(stk_peer_most(component->peer, values), fallback))
        return;
    g_autofree char *sentence = g_strdup_printf(_("The attribute “%1$s” of %2$s is ignored."),
                                                attribute, list_names[component->list]);
    stk_peer_omit(component->peer, STK_COULD_MATTER, sentence, component->name);
}

void stk_component_enrol(const StkComponent *component, const char *name)
{
    const char *carrier = stk_component_text(component, "carrier");
    GString *members = g_hash_table_lookup(component->network->members, carrier);

    if (!members) {
        members = g_string_new(NULL);
        g_hash_table_insert(component->network->members, (gpointer)carrier, members);
    }
    stk_add_member(members, name);
}

double stk_component_carrier_number(const StkComponent *component, const char *attribute)
{
    StkComponent carrier = stk_component_named(component->network, STK_PYPSA_CARRIERS,
                                               stk_component_text(component, "carrier"));
    return stk_component_number(&carrier, attribute, 0);
}
