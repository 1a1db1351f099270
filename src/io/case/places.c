#include "io/case/places.h"

#include "io/text/words.h"

#include <glib/gi18n-lib.h>

typedef struct {
    int line;
    char heading[];
} Key;

typedef struct {
    char *source;
    GArray *lines;    /* int, for each row */
    GHashTable *keys; /* key to Key */
} CellOrigin;

struct StkPlaces {
    gboolean is_document;
    CellOrigin tables[STK_N_TABLES];
    StkPlaces *first_parts; /* of the tables that come from two sources; may be NULL */
    GArray *calendar;       /* int: the line of each entry */
    GHashTable *profiles;   /* name to StkPlaces */
};

StkPlaces *stk_places_new(const char *source, gboolean is_document)
{
    StkPlaces *places = g_new0(StkPlaces, 1);
    places->is_document = is_document;
    places->calendar = g_array_new(FALSE, FALSE, sizeof(int));
    places->profiles =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)stk_places_free);
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        places->tables[kind] = (CellOrigin){
            g_strdup(source),
            g_array_new(FALSE, FALSE, sizeof(int)),
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        };
    return places;
}

void stk_places_free(StkPlaces *places)
{
    if (!places)
        return;
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        g_free(places->tables[kind].source);
        g_array_unref(places->tables[kind].lines);
        g_hash_table_unref(places->tables[kind].keys);
    }
    stk_places_free(places->first_parts);
    g_array_unref(places->calendar);
    g_hash_table_unref(places->profiles);
    g_free(places);
}

void stk_places_set_source(StkPlaces *places, StkTableKind kind, const char *source)
{
    if (!places)
        return;
    stk_set_text(&places->tables[kind].source, source);
}

void stk_places_continue_table(StkPlaces *places, StkTableKind kind)
{
    if (!places)
        return;
    if (!places->first_parts)
        places->first_parts = stk_places_new("", places->is_document);

    CellOrigin empty = places->first_parts->tables[kind];
    places->first_parts->tables[kind] = places->tables[kind];
    places->tables[kind] = empty;
}

void stk_places_add_row(StkPlaces *places, StkTableKind kind, int line)
{
    if (places)
        g_array_append_val(places->tables[kind].lines, line);
}

void stk_places_add_key(StkPlaces *places, StkTableKind kind, const char *key, const char *heading,
                        int line)
{
    if (!places)
        return;
    gsize size = strlen(heading) + 1;
    Key *entry = g_malloc(sizeof(Key) + size);
    entry->line = line;
    memcpy(entry->heading, heading, size);
    g_hash_table_insert(places->tables[kind].keys, g_strdup(key), entry);
}

gboolean stk_places_has_key(const StkPlaces *places, StkTableKind kind, const char *key)
{
    return places && g_hash_table_contains(places->tables[kind].keys, key);
}

void stk_places_add_calendar_entry(StkPlaces *places, int line)
{
    if (places)
        g_array_append_val(places->calendar, line);
}

void stk_places_move_to_calendar(StkPlaces *places, const char *profile, int row, gboolean is_first)
{
    const StkPlaces *own = places ? g_hash_table_lookup(places->profiles, profile) : NULL;
    GArray *lines = own ? own->tables[STK_TABLE_AVAILABILITY].lines : NULL;
    gboolean is_known = lines && row < (int)lines->len;
    if (is_first)
        stk_places_add_calendar_entry(places, is_known ? g_array_index(lines, int, row) : 0);
    if (is_known)
        g_array_remove_index(lines, (guint)row);
}

StkPlaces *stk_places_add_profile(StkPlaces *places, const char *name)
{
    if (!places)
        return NULL;
    StkPlaces *profile = stk_places_new(places->tables[STK_TABLE_PERIODS].source, TRUE);
    g_hash_table_insert(places->profiles, g_strdup(name), profile);
    return profile;
}

static int find_line(const StkPlaces *places, StkTableKind kind, const StkFinding *finding,
                     const char **heading)
{
    const CellOrigin *origin = &places->tables[kind];
    const Key *key = finding->column ? g_hash_table_lookup(origin->keys, finding->column) : NULL;
    if (key)
        *heading = key->heading;
    if (key && key->line > 0)
        return key->line;
    if (finding->row >= 0 && finding->row < (int)origin->lines->len)
        return g_array_index(origin->lines, int, finding->row);
    return 0;
}

char *stk_places_describe(const StkPlaces *places, const char *profile, const StkFinding *finding)
{
    StkTableKind kind = STK_TABLE_SETTINGS;
    for (int i = 0; i < STK_N_TABLES; i++)
        if (g_str_equal(stk_tables[i].key, finding->table))
            kind = i;

    StkFinding in_part = *finding;
    int n_first = places->first_parts ? (int)places->first_parts->tables[kind].lines->len : 0;
    if (n_first > 0 && finding->row < n_first)
        places = places->first_parts;
    else
        in_part.row -= n_first;

    const char *source = places->tables[kind].source, *heading = finding->column;
    const StkPlaces *own = g_hash_table_lookup(places->profiles, profile);
    int line = own ? find_line(own, kind, finding, &heading) : 0;
    if (line == 0)
        line = find_line(places, kind, &in_part, &heading);
    if (g_str_equal(finding->table, "calendar") && finding->row < (int)places->calendar->len)
        line = g_array_index(places->calendar, int, finding->row);

    /* A document holds a whole series in one place, and a setting is a row and not a column. */
    g_autofree char *in_period = NULL;
    if (places->is_document && kind == STK_TABLE_PERIODS && finding->row >= 0 && heading) {
        in_period = g_strdup_printf(_("%s, period %d"), heading, finding->row + 1);
        heading = in_period;
    }
    g_autofree char *place = NULL;
    if (places->is_document) {
        place = stk_place_in_document(source, line, heading);
    } else if (kind == STK_TABLE_SETTINGS) {
        g_autofree char *row = stk_place_in_table(source, line, NULL);
        place = stk_place_in_document(row, 0, heading);
    } else {
        place = stk_place_in_table(source, line, heading);
    }
    return g_strdup_printf("%s: %s", place, finding->message);
}
