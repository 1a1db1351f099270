#include "model/members.h"

#include "model/tables.h"

#include <string.h>

struct StkRoster {
    GHashTable *entries;
    int size;
};

static void enter(StkRoster *roster, const char *prefix, const char *name)
{
    if (*name == '\0')
        return;

    g_autofree char *entry = g_strconcat(prefix, name, NULL);
    GArray *numbers = g_hash_table_lookup(roster->entries, entry);
    if (!numbers) {
        numbers = g_array_new(FALSE, FALSE, sizeof(int));
        g_hash_table_insert(roster->entries, g_steal_pointer(&entry), numbers);
    }
    g_array_append_val(numbers, roster->size);
}

static void add_resource(StkRoster *roster, GHashTable *buses, const char *name, const char *bus)
{
    const StkBus *place = g_hash_table_lookup(buses, bus);

    enter(roster, "", name);
    enter(roster, "area=", place ? place->area : "");
    roster->size++;
}

StkRoster *stk_roster_new(const StkCase *input)
{
    StkRoster *roster = g_new0(StkRoster, 1);
    g_autoptr(GHashTable) buses = stk_records_by_name(input->fleet->buses);

    roster->entries =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
    for (guint i = 0; i < input->fleet->units->len; i++) {
        const StkUnit *unit = input->fleet->units->pdata[i];
        enter(roster, "fuel=", unit->fuel);
        enter(roster, "plant=", unit->plant);
        add_resource(roster, buses, unit->name, unit->bus);
    }
    for (guint i = 0; i < input->profile->renewables->len; i++) {
        const StkRenewable *renewable = input->profile->renewables->pdata[i];
        add_resource(roster, buses, renewable->name, renewable->bus);
    }
    for (STK_EACH_TABLE(table)) {
        if (!table->gives_power || table->type == &stk_unit_type)
            continue;
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        const StkField *bus = stk_record_field(table->type, "bus");
        for (guint i = 0; i < rows->len; i++)
            add_resource(roster, buses, stk_record_name(rows->pdata[i]),
                         stk_field_get_text(bus, rows->pdata[i]));
    }
    return roster;
}

void stk_roster_free(StkRoster *roster)
{
    g_hash_table_unref(roster->entries);
    g_free(roster);
}

GHashTable *stk_roster_entries(const StkRoster *roster)
{
    return roster->entries;
}

guint8 *stk_roster_select(const StkRoster *roster, const char *members)
{
    g_auto(GStrv) entries = stk_members_split(members);
    guint8 *belongs = g_new(guint8, roster->size + 1);

    memset(belongs, entries[0] == NULL, (gsize)roster->size + 1);
    for (char **entry = entries; *entry; entry++) {
        const GArray *numbers = g_hash_table_lookup(roster->entries, *entry);
        for (guint i = 0; numbers && i < numbers->len; i++)
            belongs[g_array_index(numbers, int, i)] = TRUE;
    }
    return belongs;
}

static char *tidy_entry(const char *entry)
{
    static const char *const keys[] = {"fuel", "plant", "area"};
    g_auto(GStrv) halves = g_strsplit(entry, "=", 2);

    for (size_t i = 0; halves[1] && i < G_N_ELEMENTS(keys); i++)
        if (g_ascii_strcasecmp(g_strstrip(halves[0]), keys[i]) == 0)
            return g_strconcat(keys[i], "=", g_strstrip(halves[1]), NULL);
    return g_strdup(entry);
}

GStrv stk_members_split(const char *members)
{
    g_auto(GStrv) parts = g_strsplit(members, ";", -1);
    GPtrArray *entries = g_ptr_array_new();

    for (char **part = parts; *part; part++)
        if (*g_strstrip(*part))
            g_ptr_array_add(entries, tidy_entry(*part));
    g_ptr_array_add(entries, NULL);
    return (GStrv)g_ptr_array_free(entries, FALSE);
}

char *stk_members_replace(const char *members, const char *old_entry, const char *entry)
{
    g_auto(GStrv) entries = stk_members_split(members);
    g_autoptr(GString) text = g_string_new(NULL);

    if (!g_strv_contains((const char *const *)entries, old_entry))
        return g_strdup(members);
    for (char **each = entries; *each; each++) {
        const char *kept = g_str_equal(*each, old_entry) ? entry : *each;
        if (kept && *kept)
            g_string_append_printf(text, "%s%s", text->len ? ";" : "", kept);
    }
    /* An empty list would mean all. The last entry stays, for validation to report. */
    return g_strdup(text->len ? text->str : members);
}
