/* Reading all the tables of a case, in the order in which they depend on each other. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/table-private.h"
#include "model/members.h"

/* A table that proves no decimal mark follows those that were saved in the same way. */
static StkDecimalMark shared_mark(const StkTable *const *tables, const StkDecimalMark *marks,
                                  int kind)
{
    StkDecimalMark mark = marks[kind];
    for (int other = 0; marks[kind] == STK_DECIMAL_DETECT && other < STK_N_TABLES; other++) {
        if (marks[other] == STK_DECIMAL_DETECT ||
            tables[other]->separator != tables[kind]->separator)
            continue;
        if (mark != STK_DECIMAL_DETECT && mark != marks[other])
            return STK_DECIMAL_DETECT;
        mark = marks[other];
    }
    return mark;
}

static void index_name(gpointer name, gpointer unused, gpointer names)
{
    char *folded = g_utf8_casefold(name, -1);
    g_hash_table_insert(names, folded, g_hash_table_contains(names, folded) ? NULL : name);
}

/* From each case-folded name to the name itself, or to NULL if several records share it. */
static GHashTable *index_names(const GPtrArray *records)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < records->len; i++)
        index_name((gpointer)stk_record_name(records->pdata[i]), NULL, names);
    return names;
}

static void respell(char **reference, GHashTable *names)
{
    g_autofree char *folded = g_utf8_casefold(*reference, -1);
    const char *name = g_hash_table_lookup(names, folded);
    if (name)
        stk_set_text(reference, name);
}

static void respell_list(char **members, GHashTable *known)
{
    g_auto(GStrv) entries = stk_members_split(*members);
    for (char **entry = entries; *entry; entry++) {
        g_autofree char *given = g_strdup(*entry);
        respell(entry, known);
        if (!g_str_equal(given, *entry)) {
            g_autofree char *mended = stk_members_replace(*members, given, *entry);
            stk_set_text(members, mended);
        }
    }
}

static void respell_members(StkCase *input)
{
    g_autoptr(StkRoster) roster = stk_roster_new(input);
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_foreach(stk_roster_entries(roster), index_name, known);
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        const StkField *field = stk_record_field(table->type, "members");
        for (guint i = 0; field && i < rows->len; i++)
            respell_list(G_STRUCT_MEMBER_P(rows->pdata[i], field->offset), known);
    }
}

static void respell_series(StkCase *input)
{
    g_autoptr(GArray) slots = stk_list_series_slots(input->fleet, input->profile);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) given = stk_profile_named_by_column(input->profile);
    for (guint k = 0; k < slots->len; k++) {
        const StkSeriesSlot *slot = &g_array_index(slots, StkSeriesSlot, k);
        g_ptr_array_add(columns, stk_named_series_column(slot->field->key, slot->name));
        index_name(columns->pdata[k], NULL, known);
    }
    for (guint i = 0; i < input->profile->named_series->len; i++) {
        StkNamedSeries *series = input->profile->named_series->pdata[i];
        g_autofree char *column = stk_named_series_column(series->key, series->name);
        respell(&column, known);
        if (*series->name && !g_hash_table_contains(given, column)) {
            stk_set_text(&series->name, strchr(column, ':') + 1);
            g_hash_table_insert(given, g_steal_pointer(&column), series);
        }
    }
}

/* A bus, a station, a member or the owner of a series may be referred to in another letter case, if
 * that leaves no doubt.
 */
static void respell_references(StkCase *input)
{
    g_autoptr(GHashTable) buses = index_names(input->fleet->buses);
    g_autoptr(GHashTable) stations = index_names(input->fleet->hydro);
    for (guint i = 0; i < input->profile->renewables->len; i++)
        respell(&((StkRenewable *)input->profile->renewables->pdata[i])->bus, buses);
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        for (const StkField *field = table->type->fields;
             field < table->type->fields + table->type->n_fields; field++) {
            gboolean is_bus = field->refers == STK_REFERS_TO_BUS;
            for (guint i = 0; (is_bus || field->refers == STK_REFERS_TO_STATION) && i < rows->len;
                 i++)
                respell(&G_STRUCT_MEMBER(char *, rows->pdata[i], field->offset),
                        is_bus ? buses : stations);
        }
    }
    respell_members(input);
    respell_series(input);
}

/* The periods name rows of the fleet, and dated rows need the periods. */
static int turn_of(StkTableKind kind)
{
    if (kind == STK_TABLE_SETTINGS)
        return 0;
    if (kind == STK_TABLE_LIMITS || kind == STK_TABLE_AVAILABILITY)
        return 3;
    return kind == STK_TABLE_PERIODS ? 2 : 1;
}

static void list_idle_rules(const StkCaseReading *reading)
{
    const GPtrArray *mapping = reading->options.mapping;
    for (guint i = 0; mapping && i < mapping->len; i++) {
        const StkMappingRule *rule = mapping->pdata[i];
        if (!g_hash_table_contains(reading->used_rules, rule) &&
            !g_str_equal(rule->table, "market"))
            stk_read_log_warn(reading->log,
                              _("The mapping of “%s” has no effect: nothing that is read has that "
                                "heading and can be taken for “%s”."),
                              rule->heading, *rule->key ? rule->key : rule->measure);
    }
}

static gboolean add_transformers(StkCaseReading *reading, StkDecimalMark chosen, GError **error)
{
    if (stk_table_decimal_mark(reading->transformers) != STK_DECIMAL_DETECT)
        reading->options.decimal_mark = chosen;
    stk_places_continue_table(reading->places, STK_TABLE_LINES);
    reading->adds_transformers = TRUE;
    gboolean read = stk_case_reading_take(reading, STK_TABLE_LINES, reading->transformers, error);
    reading->adds_transformers = FALSE;
    return read;
}

gboolean stk_case_reading_take_all(StkCaseReading *reading, const StkTable *const *tables,
                                   GError **error)
{
    StkDecimalMark marks[STK_N_TABLES] = {0}, chosen = reading->options.decimal_mark;
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        if (tables[kind])
            marks[kind] = stk_table_decimal_mark(tables[kind]);

    for (int i = 0; i < 4 * STK_N_TABLES; i++) {
        int kind = i % STK_N_TABLES;
        if (!tables[kind] || turn_of(kind) != i / STK_N_TABLES)
            continue;
        reading->options.decimal_mark =
            chosen == STK_DECIMAL_DETECT ? shared_mark(tables, marks, kind) : chosen;
        if (!stk_case_reading_take(reading, kind, tables[kind], error) ||
            (kind == STK_TABLE_LINES && reading->transformers &&
             !add_transformers(reading, chosen, error)))
            return FALSE;
        double step = reading->input->profile->settings->step_minutes;
        if (reading->step_used > 0 && reading->step_used != step)
            return STK_BAD_INPUT(
                error,
                _("%s: The times are %g minutes apart, and another table has a measure that "
                  "counts periods. State the step in the setting step_minutes too."),
                stk_table_source(tables[kind]), step);
    }
    respell_references(reading->input);
    list_idle_rules(reading);
    return TRUE;
}
